"""A solvent swap at constant volume, with a new composition at every instant."""

from heatsheet import BatchRun, Contents, Flowsheet, Fluid, Jacket, JacketedVessel, Stream

_ISOTHERMAL = Fluid.constant("jacket fluid", rho=1000, cp=4000)


def still(fluid: Fluid | str, mass: float, jacket_T: str, UA: float, **vessel: object) -> Flowsheet:
    """A liquid at its boiling point under 1 atm, in a jacket at one temperature."""
    boiling_T = Stream(fluid, quality=0, flow=0).T
    fs = Flowsheet(
        heating=Stream(_ISOTHERMAL, T=jacket_T, flow=1e6),
        R1=JacketedVessel(
            contents=Contents(fluid=fluid, T=boiling_T, mass=mass),
            jacket=Jacket(U=UA / 5, area=5),
            **{"wall_heat_capacity": 0, **vessel},
        ),
    )
    fs.connect("heating", "R1.jacket")
    return fs


def solvent_swap() -> BatchRun:
    """Ethanol at 20 °C holds the volume of 2 t of boiling methanol, until 5 % of that is left."""
    fs = still("methanol", 2000, "120 degC", 1800)
    fs.add("solvent", Stream("ethanol", T="20 degC", flow="300 kg/h"))
    fs.connect("solvent", "R1.dose")
    until = {"R1.mass_fraction.methanol": "5 %"}
    return fs.simulate(steps=[{"hold": "R1.volume", "adjust": "solvent.flow", "until": until}])
