"""The numbers that a vessel reports."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from blocks.core.outcome import Figures
from blocks.correlations.jackets import SWIRL
from blocks.transfer.jacket import PlainJacket, SwirlJacket
from blocks.transfer.sheet import mean_htc
from blocks.transfer.wall import WallSolution
from blocks.vessels.balance import Balance
from blocks.vessels.layout import Layout
from blocks.vessels.liquid import Liquid
from blocks.vessels.makeup import Makeup
from blocks.vessels.parts import Contents
from blocks.vessels.process_film import shaft_power
from blocks.vessels.service import Cell, Service, main_cell
from blocks.vessels.turnover import DOSES, DRAIN, Boiling
from props.kinds import Figure, FigureTable, kinds_of
from props.mixing import common_h
from props.stream import Stream

_CONTENTS: FigureTable = {
    "T": Figure("temperature", "Bulk temperature of the contents."),
    "P": Figure("pressure", "Absolute pressure over the contents."),
    "mass": Figure("mass", "Mass of the contents, with all that has been dosed."),
    "volume": Figure("volume", "Volume of the contents at their temperature."),
    "level": Figure("length", "Height of the liquid's surface above the tank's lowest point."),
    "duty": Figure(
        "power", "Heat rate into the contents through the jacket and the coil together."
    ),
    "heat_release": Figure(
        "power",
        "Rate of heat generation in the contents, with the heat of reaction of what is dosed.",
    ),
    "loss": Figure("power", "Heat rate from the contents to the surroundings."),
    "process.duty": Figure(
        "power", "Heat rate that the process stream gives up between its inlet and its outlet."
    ),
    "loop.duty": Figure("power", "Heat rate that the external loop brings to the contents."),
    "circulation": "mass flow",
    "accumulation": Figure(
        "power", "Rate at which the contents and the wall store heat; zero in a steady state."
    ),
    "boil_off": Figure(
        "mass flow",
        "Flow of vapour from boiling contents, apart from any that leaves with the product.",
    ),
    "wall_heat_capacity": "thermal mass",
    "dosing": Figure("mass flow", "Flow of fresh doses into the vessel, without reflux."),
    "reflux": Figure(
        "mass flow", "Flow of the vessel's own vapour that returns to it as condensate."
    ),
    "dose.duty": Figure(
        "power",
        "Heat rate that doses and reflux give up in coming to the contents' temperature, with "
        "their heat of mixing.",
    ),
    "dose.reagent": Figure("mass flow", "Flow of the fresh doses that have a heat of reaction."),
    "dose.reaction_heat": Figure(
        "power", "Heat of reaction that the fresh doses bring, to be released now or later."
    ),
    "pending_heat": Figure("energy", "Heat of reaction that has been dosed but not yet released."),
    "failure_T": Figure(
        "temperature",
        "Temperature that the contents would reach adiabatically if cooling and dosing stopped "
        "now. It takes no credit for the wall or for boiling, and leaves out "
        "`contents.heat_release` and the agitator's work.",
    ),
    "tmr": Figure(
        "time",
        "Time to the maximum rate of the dose's reaction if cooling and dosing stopped now; zero "
        "if the rate would only fall. Of a whole run or step, it is that at the instant of `mtsr`.",
    ),
    "bubble_T": Figure("temperature", "Boiling point of dosed contents, as they now are."),
    "drain": "mass flow",
    "apparent_viscosity": Figure(
        "viscosity", "Viscosity of a power-law liquid at Metzner and Otto's mean shear rate."
    ),
}
_SURFACE = {
    "duty": Figure("power", "Heat rate from the service stream into the contents."),
    "U": Figure(
        "coefficient",
        "Overall heat transfer coefficient with fouling, as a mean over the process-side area.",
    ),
    "U_clean": Figure(
        "coefficient", "Overall heat transfer coefficient with both fouling resistances taken out."
    ),
    "area": Figure("area", "Heat transfer area in use, on the process side."),
    "UA": Figure("conductance", "Overall conductance between the service stream and the contents."),
    "lmtd": Figure(
        "temperature difference",
        "Mean temperature difference, duty over UA; negative if the contents are cooled.",
    ),
    "process_htc": Figure("coefficient", "Mean film coefficient on the side of the contents."),
    "htc": Figure(
        "coefficient", "Mean film coefficient on the service side, on that side's own area."
    ),
    "Re": Figure(
        "number",
        "Reynolds number of the service stream halfway along the surface, or of the condensate "
        "film where that sets the coefficient.",
    ),
    "velocity": Figure(
        "velocity",
        "Velocity of the service stream halfway along the surface, or at its inlet if it has two "
        "phases there. In a jacket with agitating nozzles it is that of the swirl.",
    ),
    "dP": Figure(
        "pressure difference",
        "Pressure drop of the service stream, without static head. It is not computed if `U` or "
        "`htc` is a given value.",
    ),
    "wall_T": Figure(
        "temperature", "Mean temperature of the surface that the service stream touches."
    ),
    "process_wall_T": Figure(
        "temperature", "Mean temperature of the surface that the contents touch."
    ),
}
_OF_PARTS: Mapping[str, FigureTable] = {
    "jacket": {f"jacket.{name}": figure for name, figure in _SURFACE.items()},
    "coil": {
        **{f"coil.{name}": figure for name, figure in _SURFACE.items()},
        "coil.submerged": Figure(
            "fraction", "Fraction of the coil's area that the contents cover."
        ),
    },
    "agitator": {
        "agitator.Re": Figure("number", "Impeller Reynolds number, ρ n d²/μ."),
        "agitator.power": "power",
        "agitator.estimated_power": Figure(
            "power",
            "Shaft power from the impeller's power number, whether or not the heat balance counts "
            "it.",
        ),
    },
}
_DIMENSIONS: FigureTable = {
    "tank.volume": Figure("volume", "Capacity of the tank, up to the top of its straight side."),
    "coil.height": Figure("length", "Height of the helix: its turns times its pitch."),
    "tank.baffled": None,
    "tank.wall_k": "conductivity",
    "agitator.blade_angle": "angle",
    **dict.fromkeys(("agitator.blades", "coil.turns"), "number"),
    **dict.fromkeys(("tank.height", "agitator.diameter", "agitator.clearance"), "length"),
    **dict.fromkeys(("jacket.height", "coil.diameter", "coil.clearance", "coil.length"), "length"),
    **dict.fromkeys(("tank.wall", "agitator.blade_width", "jacket.nozzle"), "small length"),
    **dict.fromkeys(("jacket.gap", "jacket.pitch", "jacket.dimple_diameter"), "small length"),
    **dict.fromkeys(("coil.pitch", "coil.tube_od", "coil.tube_id"), "small length"),
}
FIGURES: FigureTable = {
    **_CONTENTS,
    **{path: figure for own in _OF_PARTS.values() for path, figure in own.items()},
    **_DIMENSIONS,
    "contents.T": "temperature",
    "contents.mass": "mass",
    "contents.volume": "volume",
    "contents.level": "length",
}
_KINDS = kinds_of(FIGURES)


class View(NamedTuple):
    """One run of a vessel. `boiled` leaves out any vapour that goes with the product."""

    balance: Balance
    contents: Contents
    makeup: Makeup
    inlets: Mapping[str, Stream]
    outlets: Mapping[str, Stream]
    boiled: Boiling
    wall_capacity: float

    @property
    def liquid(self) -> Liquid:
        return self.balance.bulk.liquid

    @property
    def failure_T(self) -> float:
        """What the contents would reach if cooling and dosing stopped now, and nothing boiled."""
        balance = self.balance
        return balance.pool.layout.kinetics.failure_T(balance.bulk, balance.unreacted)

    @property
    def process_duty(self) -> float:
        """What the process stream leaves behind in the vessel."""
        feed = self.inlets.get("process_in")
        return feed.flow * (common_h(feed) - common_h(self.outlets["process_out"])) if feed else 0.0


def kinds(layout: Layout) -> dict[str, str | None]:
    of_parts = (own for part, own in _OF_PARTS.items() if getattr(layout, part))
    return {path: _KINDS[path] for path in chain(_CONTENTS, *of_parts, layout.chosen)}


def values(view: View) -> Figures:
    balance, pool = view.balance, view.balance.pool
    layout = pool.layout
    found: Figures = {
        **layout.chosen,
        "contents.T": view.contents.T or pool.state.T,
        "contents.mass": layout.mass,
        "contents.volume": layout.volume,
        "contents.level": layout.level,
        "T": pool.state.T,
        "P": view.liquid.P,
        "mass": balance.mass,
        "volume": balance.volume,
        "level": pool.level,
        "duty": balance.duty,
        "heat_release": balance.release,
        "loss": balance.loss,
        "accumulation": view.boiled.stored,
        "boil_off": view.boiled.flow,
    }
    if "process_in" in view.inlets:
        found["process.duty"] = view.process_duty
    if "loop_in" in view.inlets:
        found["loop.duty"] = balance.heat_from("loop_in")
        found["circulation"] = view.outlets["loop_out"].flow
    if not view.inlets.keys().isdisjoint(DOSES):
        dose = balance.dose
        found |= {"dosing": dose.fresh, "reflux": dose.reflux, "dose.duty": dose.heat}
        found |= {"dose.reagent": dose.reagent, "dose.reaction_heat": dose.reaction_heat}
        kinetics, left = layout.kinetics, balance.unreacted
        found |= {"pending_heat": kinetics.pending(left), "failure_T": view.failure_T}
        if view.liquid.bubble:
            found["bubble_T"] = view.liquid.highest_T
        if kinetics.activation_T:
            found["tmr"] = kinetics.time_to_maximum_rate(balance.bulk, left)
    if DRAIN in view.outlets:
        found["drain"] = view.outlets[DRAIN].flow
    if view.liquid.P != view.contents.P:  # which a ramp or a log has moved
        found["contents.P"] = view.liquid.P
    if view.contents.consistency:
        found["apparent_viscosity"] = pool.state.mu
    if view.wall_capacity:
        found["wall_heat_capacity"] = view.wall_capacity
    for service in balance.services:
        found |= {f"{service.surface.name}.{name}": v for name, v in _surface(service).items()}
    if layout.coil:
        found["coil.submerged"] = layout.submerged(pool.level or 0.0)
    if layout.agitator:
        found["agitator.Re"] = pool.impeller_Re
        found["agitator.power"] = balance.shaft
        found["agitator.estimated_power"] = shaft_power(pool)
    return found


def _surface(service: Service) -> dict[str, float | None]:
    surface, cells, part = service.surface, service.cells, service.surface.part
    found: dict[str, float | None] = dict.fromkeys(_SURFACE)
    found |= {"duty": service.duty, "area": surface.area, "dP": service.dP, "U": part.U}
    if not cells:
        return found
    UA, area = sum(cell.UA for cell in cells), sum(cell.area for cell in cells)
    found |= {"U": UA / area, "UA": UA, "lmtd": service.duty / UA}
    main, passage, inlet = main_cell(cells).spot, surface.passage, service.inlet
    if not (main.wall and passage and inlet):
        return found

    def mean(read: Callable[[WallSolution], float]) -> float:
        return sum(read(cell.spot.wall) * cell.area for cell in cells if cell.spot.wall) / area

    dirt = part.process_fouling / service.effective + part.fouling / surface.service_ratio
    Re = passage.reynolds(inlet.fluid.model, main.state, service.flow)
    if Re and isinstance(passage, PlainJacket):
        Re *= passage.heated_diameter / passage.diameter
    found["htc"], found["process_htc"] = mean_films(cells)
    flowing = main.state if main.state.quality is None else inlet.state
    velocity = passage.velocity(flowing, service.flow)
    if isinstance(passage, SwirlJacket) and Re and main.state.quality is None:
        film, per_velocity = main.wall.first, flowing.rho * passage.heated_diameter / flowing.mu
        if film.method is SWIRL:
            velocity = film.groups["Re"] / per_velocity
        else:
            velocity = passage.swirl_velocity(flowing, service.flow)
        Re = velocity * per_velocity
    return found | {
        "U_clean": 1 / max(area / UA - dirt, 1e-300),
        "wall_T": mean(lambda wall: wall.first_wall_T),
        "process_wall_T": mean(lambda wall: wall.second_wall_T),
        "Re": main.wall.first.groups.get("film Re") or Re,
        "velocity": velocity,
    }


def mean_films(cells: Sequence[Cell]) -> tuple[float, float]:
    """The coefficients of the service and of the contents."""
    walls, UAs = [cell.spot.wall for cell in cells if cell.spot.wall], [cell.UA for cell in cells]
    return mean_htc([w.first.htc for w in walls], UAs), mean_htc([w.second.htc for w in walls], UAs)
