"""Names that stand for a typical grade, such as 'diesel', 'SAE 30', '40% cream' or 'PG25'."""

import re
from collections.abc import Callable
from functools import partial
from math import exp, log, nan
from typing import Any

from props.errors import InputError
from props.library import typical
from props.library.entries import Entry, Foodstuff, Grade, Listed, Mixture, Oil, Points, Solution
from props.library.names import (
    SOLUTES,
    by_key,
    name_key,
    read_solution,
    stated_basis,
    without_filler,
)
from props.messages import Message, joined
from props.models.liquids.oils import Typical
from props.models.liquids.solutions import strong_sulfuric_acid, syrup_viscosity
from props.roots import rising_root

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_OWN_OIL = "Fluid.petroleum(api=…, viscosity={…})"
_OWN_FOOD = "Fluid.food(water=…, protein=…, fat=…, carbohydrate=…, ash=…, viscosity={…})"
_OIL_WORDS = (
    r"(?:crude|oil|gas|fuel|lube|lubricating|hydraulic|turbine|gear|engine|motor|mineral|"
    r"petroleum|distillate|kerosene|diesel|naphtha|gasoline|residue|light|heavy|compressor)*"
)
_CRUDE_BOILS_T = 333.15
_SAE_AT_100 = {20: 8.0, 30: 11.0, 40: 14.5, 50: 19.0, 60: 24.0, 90: 16.0, 140: 28.0}  # cSt
_SAE_INDEX = {0: 175, 5: 165, 10: 150, 15: 138, 20: 125, 75: 155, 80: 100, 85: 100}  # by W grade
_PER_CENT = {"mass": "wt%", "volume": "vol%", "mole": "mol%"}
_GLYCOL_BRANDS = by_key(typical.GLYCOL_BRANDS)
_SUGARS = ("", "sugar", "sucrose", "syrup", "sugarsyrup", "sucrosesyrup", "liquidsugar")


def find_grade(name: str) -> Entry | None:
    key = re.sub(r"^(?:fueloil|fuel)(?:no\.?|#)(\d)$", r"no.\1fueloil", name_key(name))
    key = re.sub(r"^(?:no\.?|#|number)(\d)(?:fuel)?oil$", r"no.\1fueloil", key)
    if key in _LISTED:
        return _LISTED[key]()
    patterns = (_by_gravity, _lubricant, _by_brix, _by_percent, _by_ratio)
    return next(filter(None, (pattern(name, key) for pattern in patterns)), None)


def grade_words() -> list[list[str]]:
    """The names of each listed grade, its usual one first."""
    return [words.split("; ") for table, _ in _TABLES for words in table]


def _oil(name: str, api: float, boils: float, *points: tuple[float, float]) -> Grade:
    oil = Oil(name, api, None, tuple((t + 273.15, 1e-6 * nu) for t, nu in points), boils + 273.15)
    viscosity = _points_text(oil.viscosity, "kinematic viscosity")
    return Grade(name, oil, joined(", ", [f"{api:.3g} °API", viscosity]), _OWN_OIL)


def _food(
    name: str, percents: tuple[float, ...], *points: tuple[float, float], remark: str = ""
) -> Grade:
    keys = ("water", "protein", "fat", "carbohydrate", "ash")
    parts = [(key, percent) for key, percent in zip(keys, percents, strict=True) if percent]
    food = Foodstuff(
        name,
        tuple((key, percent / 100) for key, percent in parts),
        tuple((t + 273.15, 1e-3 * mu) for t, mu in points),
        typical.ALCOHOL.get(name, 0.0),
    )
    listed = ", ".join(f"{percent:.3g} % {key}" for key, percent in parts)
    assumed = joined("", [listed, "; ", _points_text(food.viscosity, "viscosity"), remark])
    return Grade(name, food, assumed, _OWN_FOOD)


def _thick_food(name: str, percents: tuple[float, ...], *points: tuple[float, float]) -> Grade:
    remark = " at a shear rate of about 100/s; its thinning with shear is not modelled"
    return _food(name, percents, *points, remark=remark)


def _juice(name: str, brix: float, pulp: float) -> Grade:
    if not 0 < brix <= 80:
        raise InputError(f"the data for {name} cover 0 to 80 °Brix only")
    w = brix / 100
    points = [(t, 1e3 * syrup_viscosity(w, t + 273.15) * exp(pulp * w)) for t in (10, 40, 80)]
    make = _thick_food if pulp * w > 1 else _food
    return make(name, (100 - brix, 0.03 * brix, 0.0, 0.94 * brix, 0.03 * brix), *points)


def _cream(name: str, fat: float) -> Grade:
    """Skim milk with fat in it, whose viscosity is Phipps's."""
    if not 0 < fat <= 0.55:
        raise InputError(f"the data for {name} cover 0 to 55 % fat only")
    water, protein, carbohydrate, ash = ((1 - fat) * part for part in (90.9, 3.4, 5.0, 0.7))
    crowding = fat + fat ** (5 / 3)
    points = [
        (t, 10 ** ((1.2876 + 11.07e-4 * t) * crowding + 768.7 / (t + 273.15) - 2.437))
        for t in (40, 80)
    ]
    remark = " (cold cream may be much thicker)" * (fat > 0.1)
    return _food(name, (water, protein, 100 * fat, carbohydrate, ash), *points, remark=remark)


def _liquid(name: str, values: Typical) -> Grade:
    rho, cp, k = (line[0] + line[1] * (values.mu[0][0] - 20) for line in values[:3])
    listed = Message(
        "{rho}, {cp}, {k} and {mu}",
        rho=(round(rho), "density"),
        cp=(cp, "heat capacity"),
        k=(round(k, 2), "conductivity"),
        mu=_points_text(tuple((t + 273.15, 1e-3 * mu) for t, mu in values.mu), "viscosity"),
    )
    return Grade(name, Listed(name, values), listed, "Fluid.table")


def _gas(name: str, *percents: tuple[str, float]) -> Grade:
    listed = ", ".join(f"{percent:g} % {part}" for part, percent in percents)
    fractions = tuple((part, percent / 100) for part, percent in percents)
    advice = "Fluid.mixture({…}, basis='mole')"
    return Grade(name, Mixture(name, fractions), f"{listed} by the mole", advice)


def _humid_air(name: str) -> Grade:
    air = Mixture(name, (("air", 0.9843), ("water", 0.0157)))
    advice = "Fluid.humid_air(T=…, relative_humidity=…)"
    text = "a humidity ratio of 0.0099 (50 % at {T} and 1 atm)"
    return Grade(name, air, Message(text, T=(298.15, "temperature")), advice)


def _stand_in(name: str, other: str) -> Grade:
    return Grade(name, other, repr(other), "that name, or Fluid.mixture or Fluid.table")


def _points_text(points: Points, kind: str) -> Message:
    pairs = (((float(f"{value:.3g}"), kind), (T, "temperature")) for T, value in points)
    return joined(" and ", (Message("{viscosity} at {T}", viscosity=v, T=T) for v, T in pairs))


def _by_gravity(name: str, key: str) -> Entry | None:
    unit = r"(?:°|deg(?:rees?)?)?api"
    found = re.fullmatch(rf"{_OIL_WORDS},?(?:{_NUMBER}{unit}|api{_NUMBER}),?{_OIL_WORDS}", key)
    if found is None:
        return None
    api = checked_api(_number(found[1] or found[2]))
    return Oil(name.strip(), api, first_boiling_T=_CRUDE_BOILS_T if "crude" in key else None)


def checked_api(api: float) -> float:
    if not 0 <= api <= 95:
        raise InputError(f"petroleum is from 0 to 95 °API (1076 to 624 kg/m³), not {api:.4g}")
    return api


def _lubricant(name: str, key: str) -> Grade | None:
    if iso := re.fullmatch(rf"{_OIL_WORDS}(?:isovg|vg|iso|hlp|aw)(\d+){_OIL_WORDS}", key):
        at_40 = float(iso[1])
        if at_40 not in (10, 15, 22, 32, 46, 68, 100, 150, 220, 320, 460, 680, 1000):
            raise InputError(f"{name!r} is no ISO viscosity grade from 10 to 1000; use {_OWN_OIL}")
        at_100 = _root(lambda nu: _viscosity_index(at_40, nu) - 100, 2.0, at_40 / 2)
        label, api = f"ISO VG {iso[1]}", 39 - 2.1 * log(at_40)
    elif sae := re.fullmatch(rf"{_OIL_WORDS}(?:(?:sae)?(\d+)w|sae)(\d+){_OIL_WORDS}", key):
        index = _SAE_INDEX.get(int(sae[1])) if sae[1] else 100
        if index is None or int(sae[2]) not in _SAE_AT_100:
            raise InputError(f"there are no typical values for {name!r}; use {_OWN_OIL}")
        at_100 = _SAE_AT_100[int(sae[2])]
        at_40 = _root(lambda nu: index - _viscosity_index(nu, at_100), 2 * at_100, 30 * at_100)
        label = f"SAE {sae[1] + 'W-' if sae[1] else ''}{sae[2]}"
        api = 28 + (index - 100) / 12
    else:
        return None
    return _oil(label, round(api, 1), 320, (40, round(at_40, 1)), (100, round(at_100, 2)))


def _viscosity_index(at_40: float, at_100: float) -> float:
    from chemicals.viscosity import viscosity_index

    return float(viscosity_index(1e-6 * at_40, 1e-6 * at_100))


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return rising_root(function, nan, low, high, slope=0, tolerance=1e-4)


def _by_brix(name: str, key: str) -> Entry | None:
    found = re.search(
        rf"{_NUMBER}(?:(?:°|%|deg(?:rees?)?)?(?:brix|bx|plato)|°p)|brix{_NUMBER}", key
    )
    if found is None:
        return None
    brix = _number(found[1] or found[2])
    rest = re.sub("concentrated?|solution|,", "", key[: found.start()] + key[found.end() :])
    if rest in _SUGARS:
        return Solution("sucrose", brix / 100, "mass")
    for words, (_, pulp) in typical.JUICES.items():
        if rest in map(name_key, words.split("; ")):
            return _juice(f"{brix:g} °Brix {words.split('; ')[0]}", brix, pulp)
    raise InputError(f"there are no data for {name!r}; use '{brix:g} Brix sugar' or {_OWN_FOOD}")


def _by_percent(name: str, key: str) -> Entry | None:
    if code := re.fullmatch(r"(m?[ep]g)(\d\d)", key):
        return _glycol(name, SOLUTES[code[1]], float(code[2]) / 100)
    solution = read_solution(name)
    solute = name_key(solution.solute if solution else without_filler(name))
    if glycol := _GLYCOL_BRANDS.get(solute):
        if solution is None:
            raise InputError(f"say how strong the {name!r} is, as in '30 vol% {glycol}'")
        return _glycol(name, glycol, solution.fraction)
    if solution is None:
        return None
    percent = 100 * solution.fraction
    if solute in ("glucose", "dextrose", "fructose", "lactose"):
        _require_by_mass(name, solute, solution)
        return _stand_in(name.strip(), f"{percent:g}% sucrose")
    if solute.replace("fat", "") in ("cream", "milk"):
        _require_by_mass(name, solute, solution)
        return _cream(f"{percent:g}% fat {solute.replace('fat', '')}", solution.fraction)
    if SOLUTES.get(solute) == "sulfuric acid" and solution.basis == "mass" and 78.7 < percent < 100:
        grade = _liquid(f"{percent:g}% sulfuric acid", strong_sulfuric_acid(percent))
        return grade._replace(meaning=Solution("sulfuric acid", solution.fraction, "mass"))
    return None


def _require_by_mass(name: str, solute: str, solution: Solution) -> None:
    if solution.basis != "mass":
        raise InputError(f"give the strength of {name!r} by mass, as in '20 wt% {solute}'")


def _glycol(name: str, glycol: str, amount: float) -> Grade:
    """By volume, as it is sold, unless the name says otherwise."""
    basis = stated_basis(name) or "volume"
    strength = f"{amount:g} M" if basis == "molarity" else f"{100 * amount:g} {_PER_CENT[basis]}"
    other = f"{strength} {glycol}"
    advice = "a name such as '30 wt% propylene glycol', or Fluid.table"
    return Grade(name.strip(), other, f"{other!r} in water, with no additives", advice)


def _by_ratio(name: str, key: str) -> Grade | None:
    """'50/50 glycol' or 'ethanol/water 70:30'. The numbers go with the words in their order."""
    found = re.search(r"(?<![\d.,])(\d\d?)\s*[/:]\s*(\d\d?)(?![\d.%])", name)
    if found is None or int(found[1]) + int(found[2]) != 100:
        return None
    rest = f"{name[: found.start()]} {name[found.end() :]}".replace(":", "/")
    percent = int(found[2 if re.match(r"\W*water\b", rest, re.I) else 1])
    solute = without_filler(re.sub(r"\b(?:mix|mixture|and)\b", "", rest))
    key = name_key(solute)
    is_glycol = key in _GLYCOL_BRANDS or "glycol" in SOLUTES.get(key, key)
    basis = stated_basis(name) or ("volume" if is_glycol else "mass")
    if basis not in _PER_CENT:
        return None
    other = f"{percent} {_PER_CENT[basis]} {solute}"
    return Grade(name.strip(), other, f"{other!r} in water", "a name of that form")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


_TABLES: list[tuple[dict[str, Any], Callable[[str, Any], Grade]]] = [
    (typical.PETROLEUM, lambda name, values: _oil(name, *values)),
    (typical.FOODS, lambda name, values: _food(name, *values)),
    (typical.THICK_FOODS, lambda name, values: _thick_food(name, *values)),
    (typical.JUICES, lambda name, values: _juice(name, *values)),
    (typical.GASES, lambda name, values: _gas(name, *values)),
    ({"humid air; moist air; wet air": None}, lambda name, _: _humid_air(name)),
    (typical.LIQUIDS, _liquid),
    (typical.STAND_INS, _stand_in),
]
_LISTED = {
    name_key(word): partial(make, word, values)
    for table, make in _TABLES
    for words, values in table.items()
    for word in words.split("; ")
}
