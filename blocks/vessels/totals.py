"""What a batch run adds up for a vessel, and the peaks that it keeps."""

from props.kinds import Figure

TOTALS = {
    "jacket.energy": Figure(
        "energy", "Heat into the contents through the jacket, over a batch run."
    ),
    "jacket.used": Figure(
        "mass", "Mass of service fluid that passes through the jacket, over a batch run."
    ),
    "coil.energy": Figure("energy", "Heat into the contents through the coil, over a batch run."),
    "coil.used": Figure(
        "mass", "Mass of service fluid that passes through the coil, over a batch run."
    ),
    "loop.energy": Figure(
        "energy", "Heat that the external loop brings to the contents, over a batch run."
    ),
    "process.energy": Figure(
        "energy", "Heat that the process stream gives up in the vessel, over a batch run."
    ),
    "dosed": Figure("mass", "Mass of fresh doses, over a batch run."),
    "drained": Figure("mass", "Mass that leaves by the drain, over a batch run."),
    "dose.energy": Figure(
        "energy",
        "Sensible heat and heat of mixing that doses and reflux bring, over a batch run.",
    ),
    "refluxed": Figure(
        "mass", "Mass of the vessel's own vapour that returns as condensate, over a batch run."
    ),
    "released_energy": Figure(
        "energy",
        "Heat generated in the contents, with that of the doses' reaction, over a batch run.",
    ),
    "agitator.energy": Figure("energy", "Shaft work dissipated in the contents, over a batch run."),
    "lost_energy": Figure("energy", "Heat lost to the surroundings, over a batch run."),
    "stored_energy": Figure(
        "energy", "Net sensible heat taken up by the contents and the wall, over a batch run."
    ),
    "boiling_energy": Figure(
        "energy", "Latent heat of the vapour that boils off, over a batch run."
    ),
    "boiled_off": Figure(
        "mass", "Mass of vapour that boils off over a batch run, with any that returns as reflux."
    ),
}
MEANS = {
    f"{source}.mean_duty": Figure(
        "power", f"Mean heat rate over a batch run: `{source}.energy` divided by the time."
    )
    for source in ("jacket", "coil", "loop", "process", "dose", "agitator")
}
PEAKS = {
    "peak_T": Figure("temperature", "Highest temperature of the contents in a batch run."),
    "mtsr": Figure(
        "temperature",
        "Maximum temperature of the synthesis reaction: the highest `failure_T` in a batch run.",
    ),
    "mtsr_process_T": Figure(
        "temperature", "Temperature of the contents at the instant of `mtsr`."
    ),
    "mtsr_bubble_T": Figure(
        "temperature", "Boiling point of the contents at the instant of `mtsr`."
    ),
    "boiling_margin": Figure(
        "temperature difference",
        "Least of `bubble_T` less `failure_T` in a batch run; negative if a cooling failure would "
        "boil the contents.",
    ),
}
