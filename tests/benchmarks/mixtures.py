"""Work in which the composition changes."""

from itertools import count

from blocks import Exchanger, Separator, Valve
from flowsheet import Flowsheet
from props import Fluid, Stream

# Mass fractions, and a temperature at which they are partly boiled at 1 atm.
FLASHES = {
    "two": ({"ethanol": 0.4, "water": 0.6}, "88 degC"),
    "five": (
        {"methanol": 0.1, "ethanol": 0.15, "isopropanol": 0.1, "acetone": 0.1, "water": 0.55},
        "85 degC",
    ),
}
RICH_GAS = {"methane": 85, "ethane": 6, "propane": 4, "butane": 3, "pentane": 2}


def new_flash(fractions, T):
    """Each call has a composition that no call had before."""
    steps, first = count(1), next(iter(fractions))

    def flash():
        masses = fractions | {first: fractions[first] * (0.9 + 0.2 * (0.618034 * next(steps) % 1))}
        total = sum(masses.values())
        fluid = Fluid.mixture({name: mass / total for name, mass in masses.items()})
        assert 0 < fluid.state(T=T, P="1 atm").quality < 1

    return flash


def dew_point_plant(flow):
    """Gas is cooled by its own vapour, from a separator after a valve."""
    gas = Fluid.mixture(RICH_GAS, basis="mole")
    fs = Flowsheet(
        gas=Stream(gas, T="35 degC", P="70 bar", flow=flow),
        E=Exchanger(UA="20 kW/K"),
        valve=Valve(P="35 bar"),
        drum=Separator(),
    )
    fs.connect("gas", "E.hot", "valve", "drum")
    fs.connect("drum.vapour", "E.cold")
    assert fs.solve()["drum.liquid.flow"] > 0
