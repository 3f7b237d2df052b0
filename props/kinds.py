"""The kinds of quantity, each with its SI unit and the units it is shown in."""

from collections.abc import Mapping
from typing import NamedTuple


class Kind(NamedTuple):
    si: str
    engineering: str
    us: str


KINDS: dict[str, Kind] = {
    "number": Kind("", "", ""),
    "fraction": Kind("", "%", "%"),
    "temperature": Kind("K", "°C", "°F"),
    "temperature difference": Kind("K", "K", "°F"),
    "temperature rate": Kind("K/s", "K/h", "°F/h"),
    "pressure": Kind("Pa", "bar", "psia"),
    "pressure difference": Kind("Pa", "kPa", "psi"),
    "pressure gradient": Kind("Pa/m", "kPa/m", "psi/ft"),
    "mass flow": Kind("kg/s", "kg/h", "lb/h"),
    "volume flow": Kind("m³/s", "m³/h", "gpm"),
    "molar flow": Kind("mol/s", "kmol/h", "lbmol/h"),
    "mass flux": Kind("kg/m²/s", "kg/m²/s", "lb/h/ft²"),
    "momentum flux": Kind("kg/m/s²", "kg/m/s²", "lb/ft/s²"),
    "mass": Kind("kg", "kg", "lb"),
    "molar mass": Kind("kg/mol", "g/mol", "lb/lbmol"),
    "length": Kind("m", "m", "ft"),
    "small length": Kind("m", "mm", "in"),
    "area": Kind("m²", "m²", "ft²"),
    "volume": Kind("m³", "m³", "gal"),
    "time": Kind("s", "min", "min"),
    "angle": Kind("deg", "deg", "deg"),
    "velocity": Kind("m/s", "m/s", "ft/s"),
    "frequency": Kind("Hz", "Hz", "Hz"),
    "rotation": Kind("rev/s", "rpm", "rpm"),
    "energy": Kind("J", "MJ", "Btu"),
    "power": Kind("W", "kW", "Btu/h"),
    "power per length": Kind("W/m", "W/m", "Btu/h/ft"),
    "heat flux": Kind("W/m²", "kW/m²", "Btu/h/ft²"),
    "enthalpy": Kind("J/kg", "kJ/kg", "Btu/lb"),
    "molar energy": Kind("J/mol", "kJ/mol", "Btu/lbmol"),
    "heat capacity": Kind("J/kg/K", "kJ/kg/K", "Btu/lb/°F"),
    "thermal mass": Kind("J/K", "kJ/K", "Btu/°F"),
    "conductance": Kind("W/K", "W/K", "Btu/h/°F"),
    "coefficient": Kind("W/m²/K", "W/m²/K", "Btu/h/ft²/°F"),
    "resistance": Kind("m² K/W", "m² K/W", "h ft² °F/Btu"),
    "conductivity": Kind("W/m/K", "W/m/K", "Btu/h/ft/°F"),
    "density": Kind("kg/m³", "kg/m³", "lb/ft³"),
    "viscosity": Kind("Pa s", "mPa s", "cP"),
    "kinematic viscosity": Kind("m²/s", "cSt", "cSt"),
    "surface tension": Kind("N/m", "mN/m", "dyn/cm"),
    "expansion": Kind("1/K", "1/K", "1/°F"),
}


class Figure(NamedTuple):
    """A result: its kind, which is None for text, and what it means."""

    kind: str | None
    description: str


# By name. A bare kind stands for a result with no description, or with that of its parameter.
FigureTable = Mapping[str, Figure | str | None]


def kinds_of(figures: FigureTable) -> dict[str, str | None]:
    return {name: x.kind if isinstance(x, Figure) else x for name, x in figures.items()}


def difference_kind(kind: str) -> str:
    """The kind of a residual or an uncertainty of this kind of quantity."""
    return f"{kind} difference" if kind in ("temperature", "pressure") else kind
