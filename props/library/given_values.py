"""The properties that a user gives a fluid: checked, in SI, and as a definition stores them."""

from collections.abc import Mapping

from props.errors import InputError, naming, unknown
from props.kinds import KINDS
from props.state import PROPERTY_KINDS
from props.units import CertainSI, measures, split, to_si
from props.units.text import read_unit

PHASE_PROPERTIES = ("cp", "rho", "mu", "k")
# No fluid lies beyond these, so a bare number that does was meant in another unit.
_PLAUSIBLE = {
    "cp": (50.0, 1e9, "kJ/kg/K"),
    "latent_heat": (5e3, 1e9, "kJ/kg"),
    "molar_mass": (1e-3, 1.9, "g/mol"),
    "sigma": (0.0, 3.0, "mN/m"),
}


def si_values(given: Mapping[str, object], molar_mass: float | None = None) -> dict[str, float]:
    """The properties among `given`, in its order, by keys such as 'sigma' and 'liquid.mu'."""
    values: dict[str, float] = {}
    # Others may be given in terms of these two, so they come first.
    for key in sorted(given, key=lambda key: key not in ("rho", "molar_mass")):
        value, molar_mass = given[key], values.get("molar_mass", molar_mass)
        if value is None:
            continue
        with naming(key):
            if key in PROPERTY_KINDS:
                values[key] = _positive_si(key, _by_mass(key, value, values.get("rho"), molar_mass))
            elif key in ("liquid", "vapour"):
                if not isinstance(value, Mapping):
                    raise InputError(f"expected a table of rho, cp, mu and k, got {value!r:.80}")
                for symbol in value:
                    if symbol not in PHASE_PROPERTIES:
                        raise unknown("property", symbol, PHASE_PROPERTIES)
                values |= {f"{key}.{s}": si for s, si in si_values(value, molar_mass).items()}
    return {key: values[key] for head in given for key in values if key.split(".")[0] == head}


def as_stored(values: Mapping[str, float]) -> dict[str, object]:
    """`si_values` as a definition holds them. One that would be queried if bare keeps its unit."""
    fields: dict[str, object] = {}
    phases: dict[str, dict[str, object]] = {"": fields, "liquid": {}, "vapour": {}}
    for key, value in values.items():
        phase, _, symbol = key.rpartition(".")
        unit = KINDS[PROPERTY_KINDS[symbol]].si
        phases[phase][symbol] = (
            f"{float(value)!r} {unit}" if isinstance(value, CertainSI) else value
        )
        if phase:
            fields[phase] = phases[phase]
    return fields


def _by_mass(symbol: str, value: object, rho: float | None, molar_mass: float | None) -> object:
    """A kinematic viscosity as a dynamic one, and a heat by the mole as one by mass."""
    number, unit = split(value)
    if not unit:
        return value
    if symbol == "mu" and measures(unit, "kinematic viscosity"):
        if rho is None:
            raise InputError(f"{unit!r} is a kinematic viscosity; give rho= with it, or use 'cP'")
        return to_si(value, "kinematic viscosity") * rho
    molar = {"cp": "J/mol/K", "latent_heat": "J/mol"}.get(symbol)
    if molar and read_unit(unit).dimension == read_unit(molar).dimension:
        if molar_mass is None:
            raise InputError(f"{unit!r} is by the mole; give molar_mass= with it")
        number *= read_unit(unit).factor / molar_mass
        return f"{number!r} {KINDS[PROPERTY_KINDS[symbol]].si}"
    return value


def _positive_si(symbol: str, value: object) -> float:
    number = to_si(value, PROPERTY_KINDS[symbol])
    if number <= 0:
        raise InputError(f"{value!r} must be above zero")
    if symbol not in _PLAUSIBLE:
        return number
    low, high, likely_unit = _PLAUSIBLE[symbol]
    if low <= number <= high:
        return number
    if isinstance(value, int | float):
        raise InputError(
            f"a bare number is in SI, and no fluid has {number:g}. "
            f"Write it with its unit, as in '{number:g} {likely_unit}'"
        )
    return CertainSI(number)
