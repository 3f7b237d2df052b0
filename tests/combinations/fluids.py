"""The families of fluids, each with the temperatures at which it is used."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from props import Fluid


class Family(NamedTuple):
    """Temperatures are in °C. A liquid stays liquid between them at `P`, in bar."""

    makers: tuple[Callable[[], Fluid], ...]
    low: float
    high: float
    P: float = 9.0
    is_gas: bool = False
    boils: bool = False  # and has the data for a boiling surface
    parts: bool = False  # its two phases differ in composition
    additive: str = "water"  # another fluid, with which it stays one phase


def named(*names):
    return tuple(partial(Fluid, name) for name in names)


def table_oil():
    columns = {
        "T [°C]": [0, 100, 200],
        "density [kg/m3]": [880, 820, 755],
        "cp [kJ/kg K]": [1.8, 2.17, 2.54],
        "viscosity [cSt]": [40, 3.4, 1.1],
    }
    return Fluid.table(columns, name="oil", k="0.13 W/mK")


def mixture(fractions, **more):
    return partial(Fluid.mixture, fractions, basis="mole", **more)


FAMILIES = {
    "equation of state": Family(
        named("water", "toluene", "methanol"), 10, 120, boils=True, additive="ethanol"
    ),
    "handbook compound": Family(
        named("MEK", "1-butanol", "ethyl acetate"), 15, 120, boils=True, additive="toluene"
    ),
    "pure gas": Family(
        named("nitrogen", "air", "CO2", "methane"), 0, 170, is_gas=True, additive="argon"
    ),
    "refrigerant blend": Family(
        named("R448A", "R454B"), -10, 35, 28, boils=True, parts=True, additive="R134a"
    ),
    "heat transfer oil": Family(named("Therminol 66", "Dowtherm Q"), 40, 170, additive="olive oil"),
    "brine": Family(
        named("30% ethylene glycol", "25% propylene glycol", "seawater", "20% CaCl2"),
        5,
        90,
        parts=True,
    ),
    "solution": Family(
        named("20% NaOH", "15% NaCl", "50% LiBr", "30 Brix sugar"), 25, 90, parts=True
    ),
    "strong acid": Family(named("96% sulfuric acid"), 20, 90, additive="80% sulfuric acid"),
    "solvent in water": Family(
        named("40% ethanol", "70% IPA", "15% ammonia"), 10, 110, boils=True, parts=True
    ),
    "petroleum": Family(named("35 API oil", "ISO VG 32"), 40, 140, additive="Therminol 66"),
    "food": Family(named("milk", "wort"), 10, 90, parts=True),
    "listed liquid": Family(named("olive oil"), 40, 160, additive="ISO VG 32"),
    "plant gas": Family(named("natural gas", "biogas"), 20, 150, is_gas=True, additive="nitrogen"),
    "liquid mixture": Family(
        (mixture({"benzene": 0.4, "toluene": 0.6}), mixture({"hexane": 0.5, "heptane": 0.5})),
        15,
        130,
        boils=True,
        parts=True,
        additive="cyclohexane",
    ),
    "gas that condenses": Family(
        (
            mixture({"N2": 0.76, "CO2": 0.12, "H2O": 0.08, "O2": 0.04}),
            partial(Fluid.humid_air, T="35 C", relative_humidity=0.7),
        ),
        25,
        170,
        3,
        is_gas=True,
        parts=True,
        additive="air",
    ),
    "dry gas mixture": Family(
        (mixture({"N2": 0.7, "CO2": 0.2, "H2": 0.1}, phase="gas"),),
        10,
        170,
        is_gas=True,
        additive="methane",
    ),
    "constant": Family(
        (partial(Fluid.constant, rho=950, cp=2600, mu=2e-3, k=0.2),), 5, 160, additive="Dowtherm Q"
    ),
    "table": Family((table_oil,), 20, 170, additive="Therminol 66"),
    "overridden": Family(
        (partial(Fluid, "water", mu="1.5 cP", k=0.5),), 10, 120, boils=True, additive="methanol"
    ),
}
