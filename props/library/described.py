"""Fluids described by an analysis: petroleum, foods and humid air. Values are checked here."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from props.errors import InputError, naming
from props.library.entries import Foodstuff, Oil, Points
from props.library.grades import checked_api
from props.library.matter import checked_fractions
from props.models.liquids.foods import CONSTITUENTS, Food
from props.models.liquids.oils import oil_density, specific_gravity
from props.models.liquids.viscosity import THINNEST
from props.units import measures, show, split, to_si
from props.units.text import ATMOSPHERE

Stored = dict[str, object]
_WATER_OVER_AIR = 0.621945  # molar masses


def petroleum(name: str, given: Mapping[str, object]) -> tuple[Stored, Oil]:
    stored: Stored = {}
    numbers = {}
    for key in filter(given.__contains__, ("api", "sg", "watson_K")):
        with naming(key):
            stored[key] = numbers[key] = to_si(given[key], "number")
    if not 0.6 < numbers.get("sg", 1.0) < 1.1:
        raise InputError("sg is the specific gravity at 60 °F, from 0.625 to 1.075")
    api = checked_api(numbers["api"] if "api" in numbers else 141.5 / numbers["sg"] - 131.5)
    if not 9.5 <= numbers.get("watson_K", 12) <= 13.2:
        raise InputError("watson_K is from about 10 for aromatic oils to 13 for paraffinic ones")

    def rho(T: float) -> float:
        return oil_density(specific_gravity(api), T)

    points = _viscosity_points(given, rho, "kinematic viscosity")
    if any(nu < THINNEST for _, nu in points):
        raise InputError("viscosity: no oil is thinner than 0.21 cSt")
    if points:
        stored["viscosity"] = {f"{T!r} K": f"{nu!r} m2/s" for T, nu in points}
    return stored, Oil(name, api, numbers.get("watson_K"), points)


def food(name: str, given: Mapping[str, object]) -> tuple[Stored, Foodstuff]:
    fractions = checked_fractions({key: given[key] for key in CONSTITUENTS if key in given})
    points = _viscosity_points(given, lambda T: Food(name, fractions, ()).rho(T), "viscosity")
    stored: Stored = {**fractions}
    if points:
        stored["viscosity"] = {f"{T!r} K": f"{mu!r} Pa s" for T, mu in points}
    return stored, Foodstuff(name, tuple(fractions.items()), points)


def humid_air(given: Mapping[str, object]) -> dict[str, float]:
    """Mole fractions. Below 0 °C the humidity is relative to ice."""
    if "humidity_ratio" in given:
        with naming("humidity_ratio"):
            ratio = to_si(given["humidity_ratio"], "fraction")
            if not 0 <= ratio <= 2:
                raise InputError("give kilograms of water for each of dry air, as in '12 g/kg'")
        water = ratio / (ratio + _WATER_OVER_AIR)
        return {"air": 1 - water, "water": water}
    from props.models.sources import coolprop_loading

    if "T" not in given:
        raise InputError("give the temperature T at which the air has this relative humidity")
    with naming("relative_humidity"):
        humidity = to_si(given["relative_humidity"], "fraction")
        if not 0 <= humidity <= 1:
            raise InputError(f"it is from 0 to 1, or as in '80 %', not {humidity:g}")
    T, P = to_si(given["T"], "temperature"), to_si(given.get("P", ATMOSPHERE), "pressure")
    try:
        water = coolprop_loading.humid_air("Y", "T", T, "P", P, "R", humidity)
    except ValueError:
        raise InputError(
            f"no air at {show(T, 'temperature')} and {show(P, 'pressure')} has a relative "
            f"humidity of {100 * humidity:g} %"
        ) from None
    return {"air": 1 - water, "water": water}


def _viscosity_points(
    given: Mapping[str, object], rho: Callable[[float], float], kind: str
) -> Points:
    """Pairs of T and a viscosity of this kind, from either kind."""
    table = given.get("viscosity", {})
    with naming("viscosity"):
        if not isinstance(table, Mapping) or len(table) > 50:
            raise InputError("give it by temperature, as in {'40 C': '5 cSt', '100 C': '1.8 cSt'}")
        points = []
        for key, value in table.items():
            T, unit = to_si(key, "temperature"), split(value)[1]
            if not unit:
                raise InputError(f"give {value!r} with its unit, such as cSt or cP")
            given_kind = "viscosity" if measures(unit, "viscosity") else "kinematic viscosity"
            number = to_si(value, given_kind)
            if number <= 0 or not 200 <= T <= 700:
                raise InputError(f"no liquid has {value!r} at {key!r}")
            if given_kind != kind:
                number = number * rho(T) if kind == "viscosity" else number / rho(T)
            points.append((float(T), float(number)))
        points.sort()
        if any(b[0] - a[0] < 0.5 or b[1] >= a[1] for a, b in pairwise(points)):
            raise InputError("it must fall as the temperature rises")
    return tuple(points)
