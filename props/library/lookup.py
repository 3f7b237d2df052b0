"""Find the one substance that a name means."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache

import props.library.names as names
from props.disk_cache import remembered
from props.errors import InputError
from props.library.compound_names import find_compound, loosely_called
from props.library.entries import Blend, Compound, Entry, IncompLiquid, Solution
from props.library.grades import find_grade, grade_words
from props.library.names import name_key
from props.models.base import STRONGEST_SOLUTION
from props.models.compounds.database import well_known
from props.models.liquids import solutes
from props.models.liquids.solutions import tabulated_solutes

_STRONGEST_BRINE = {"calcium chloride": 0.3, "sodium chloride": 0.23}  # in INCOMP
# Laliberté has these too, but as mixtures they can boil.
_BOILING_SOLUTES = ("64-17-5", "64-19-7", "64-18-6")
_ONLY_DISSOLVED = frozenset(
    [
        "naoh",
        "sodiumhydroxide",
        "caustic",
        "causticsoda",
        "causticpotash",
        "lye",
        "sodalye",
        "hydrochloricacid",
        "muriaticacid",
        "aquaammonia",
        "ammonialiquor",
        "ammoniumhydroxide",
        "nh4oh",
        "libr",
        "lithiumbromide",
        "sucrose",
        "sugar",
        "syrup",
        "peroxide",
        "alum",
    ]
)
_DESCRIBED = re.compile(
    r"^(?:liquid|liquefied|molten|gaseous|anhydrous|pure|dry|absolute|refrigerant)\s+"
    r"|\s+(?:liquid|vapou?r|gas|refrigerant)$",
    re.I,
)
_INCOMP = re.compile(
    r"(?i:(INCOMP::)?)(\w+)(?:\[(\d*\.?\d+)\](?:\|(?:mass|volume))?|(?(1)-(\d+\.?\d*)%|(?!)))"
)


@lru_cache(maxsize=1024)
def resolve(name: str) -> Entry:
    """What a name means. An unknown or ambiguous one is an error, never a near match."""
    key = name_key(name)
    if not key or len(name) > 200:
        raise InputError(f"{name!r:.80} is not a fluid's name; try 'water' or 'air'")
    if key in names.VAGUE:
        raise InputError(f"the fluid {name!r} is not one substance. {names.VAGUE[key]}")
    if name.strip() == "Co":
        raise InputError("'Co' is cobalt. Write 'CO' for carbon monoxide")
    if found := names.OILS_BY_KEY.get(key) or _coded(name.strip()) or find_grade(name):
        return found
    if solution := names.read_solution(name):
        return _solution(name, solution)
    spelling = names.ALIASES.get(key, name)
    _require_strength(name)
    if compound := coolprop_compounds().get(name_key(spelling)):
        return compound
    if re.fullmatch(r"r[45]\d\d[a-z]?", key):
        return _blend(name)
    if known := find_compound(spelling):
        return coolprop_compounds().get(name_key(known.cas)) or Compound(known.name, known.cas)
    if (bare := _DESCRIBED.sub("", name.strip())) != name.strip():
        return resolve(bare)
    raise InputError(f"unknown fluid {name!r}. {_suggestions(name)}")


def _require_strength(name: str) -> None:
    bare = name_key(names.without_filler(name))
    solute = names.SOLUTES.get(bare)
    if solute is None or solute == "seawater":
        return
    is_salt = solute in names.BRINES and "glycol" not in solute
    if is_salt or solute in names.CONCENTRATES or bare in _ONLY_DISSOLVED or bare != name_key(name):
        raise InputError(f"say how strong the solution {name!r} is, as in '20% {solute}'")


def _coded(name: str) -> IncompLiquid | Solution | None:
    """CoolProp's and TESPy's spellings, such as 'INCOMP::MEG-30%' and 'MEG[0.3]|mass'."""
    brine = _INCOMP.fullmatch(name)
    if not (brine or name.upper().startswith("INCOMP::")):
        return None
    from props.models.sources.coolprop_loading import CP

    code = brine[2] if brine else name.partition("::")[2]
    if code in CP.get_global_param_string("incompressible_list_solution").split(","):
        if brine is None:
            raise InputError(f"say how strong {name!r} is, as in 'INCOMP::{code}[0.3]'")
        if not code.startswith(("Ice", "Example")):
            fraction = float(brine[3]) if brine[3] else float(brine[4]) / 100
            for solute, codes in names.BRINES.items():
                if code in codes:
                    return _brine(solute, code, fraction, "mass" if code == codes[0] else "volume")
            return IncompLiquid(f"{100 * fraction:.10g}% {code}", code, fraction, use="brine")
    if brine:
        raise InputError(f"{code!r} is none of CoolProp's brines; give its data with Fluid.table")
    return next((oil for oil in names.OILS if oil.code == code), None)


def _blend(name: str) -> Blend:
    from props.models.mixtures.helmholtz import blend_names

    key = name_key(name)
    if found := [blend for blend in blend_names() if blend.lower() == key]:
        return Blend(found[0])
    kin = " or ".join(blend for blend in blend_names() if blend.lower().startswith(key[:4]))
    raise InputError(f"there are no data for the blend {name!r}. Use {kin or 'Fluid.mixture'}")


def _solution(name: str, solution: Solution) -> Entry:
    solute, fraction, basis = solution
    if not 0 < fraction <= (25 if basis == "molarity" else 1):
        raise InputError(f"the strength in {name!r} must be above 0 % and at most 100 %")
    known = names.SOLUTES.get(name_key(solute))
    if known in names.CONCENTRATES:
        if names.stated_basis(name) not in (None, "volume"):
            raise InputError(f"give the strength of {name!r} by volume, as its maker does")
        return _brine(known, names.CONCENTRATES[known], fraction, "volume")
    if fraction == 1 and basis != "molarity":
        return resolve(solute)
    if known in names.BRINES and basis != "molarity":
        by_mass, by_volume = names.BRINES[known]
        code = {"mass": by_mass, "volume": by_volume}.get(basis)
        is_stronger = fraction > _STRONGEST_BRINE.get(known, 1.0)
        is_stronger |= "glycol" in known and (fraction > STRONGEST_SOLUTION or basis == "mole")
        if code and not is_stronger:
            return _brine(known, code, fraction, basis)
        if not is_stronger:
            raise InputError(f"give the strength of {name!r} by mass, as in '20 wt% {known}'")
    known = _solute_name(name, known or solute)
    if is_dissolved_solid(known) and basis not in ("mass", "molarity"):
        raise InputError(f"give the strength of {name!r} by mass, as in '20 wt% {known}'")
    return Solution(known, fraction, basis)


def _brine(solute: str, code: str, fraction: float, basis: str) -> IncompLiquid:
    label = f"{100 * fraction:.10g}{' vol' * (basis == 'volume')}% {solute}"
    return IncompLiquid(label, code, fraction, f" (by {basis}, in water)")


def _solute_name(name: str, solute: str) -> str:
    """That of a solute with data of its own, or else of a compound to mix with water."""
    if solute in (*solutes.SOLUTES, *names.VOLATILE_SOLUTES, "lithium bromide", "sucrose"):
        return solute
    key = name_key(solute)
    for listed, formula, cas in tabulated_solutes():
        if key in (name_key(listed), name_key(formula)) and cas not in _BOILING_SOLUTES:
            return listed.lower()
    if key in names.VAGUE:
        resolve(solute)  # which says what to write
    try:
        compound = resolve(solute)
    except InputError:
        compound = None
    if not isinstance(compound, Compound) or compound.name == "water":
        raise InputError(
            f"there are no data for the solution {name!r}. `heatsheet fluids solution` lists the "
            "solutes; for others use Fluid.mixture or Fluid.table"
        )
    return compound.name


def is_dissolved_solid(solute: str) -> bool:
    """Whether a solution has a model of its own, and is not a mixture of two liquids."""
    return solute in ("lithium bromide", "sucrose") or solute_data(solute) is not None


def solute_data(solute: str) -> solutes.Solute | None:
    if solute in solutes.SOLUTES or solute in names.VOLATILE_SOLUTES:
        return solutes.SOLUTES.get(solute)
    for listed, _, cas in tabulated_solutes():
        if listed.lower() == solute and cas not in _BOILING_SOLUTES:
            return solutes.Solute(cas, "", is_volatile="acid" in solute or "cyanide" in solute)
    return None


@cache
def coolprop_aliases() -> dict[Compound, list[str]]:
    return {
        Compound(_readable(fluid), cas, fluid): [w for w in words if name_key(w) not in names.VAGUE]
        for fluid, (cas, words) in _coolprop_names().items()
    }


@remembered
def _coolprop_names() -> dict[str, tuple[str, list[str]]]:
    """Each fluid's CAS number, if it has one, and all that it is called."""
    from props.models.sources.coolprop_loading import CP

    found = {}
    for fluid in CP.get_global_param_string("fluids_list").split(","):
        cas = CP.get_fluid_param_string(fluid, "CAS")
        cas = cas if re.fullmatch(r"[\d-]+", cas) else ""
        found[fluid] = cas, [fluid, *CP.get_aliases(fluid), *filter(None, [cas])]
    return found


@cache
def coolprop_compounds() -> dict[str, Compound]:
    return {name_key(w): compound for compound, words in coolprop_aliases().items() for w in words}


def _readable(coolprop_name: str) -> str:
    """'carbon dioxide' from 'CarbonDioxide'. A code such as 'R134a' or 'MDM' stays."""
    if not re.search("[a-z]{2}", coolprop_name) or re.match(r"R\d", coolprop_name):
        return coolprop_name
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", coolprop_name).lower()
    return re.sub(r"\b(iso|cyclo|ortho|para|ethyl) ", r"\1", spaced)


def _suggestions(name: str) -> str:
    known = [
        *(found.name for found in sorted(well_known())),
        *(compound.name for compound in coolprop_aliases()),
        *(oil.name for oil in names.OILS),
        *(word for words in names.ALIAS_WORDS for word in words.split("; ") if len(word) > 4),
    ]
    known += [word for words in grade_words() for word in words if len(word) > 4]
    key, synonyms = name_key(name), loosely_called(name)
    if brand := names.BRANDS.search(key):
        products = [*(oil.name for oil in names.OILS), *(f"30% {c}" for c in names.CONCENTRATES)]
        known, synonyms = [each for each in products if brand[0] in name_key(each)], []
    by_key = {name_key(option): option for option in known}
    # A slip of the hand keeps the length, more or less; a longer name is another substance.
    alike = [other for other in by_key if brand or abs(len(other) - len(key)) < 3]
    near = [by_key[other] for other in get_close_matches(key, alike, n=3, cutoff=0.75)]
    options = list(dict.fromkeys([*synonyms, *near]))[:4]
    asked = f"Did you mean {' or '.join(map(repr, options))}? " if options else ""
    return f"{asked}`heatsheet fluids TEXT` searches the names; Fluid.table takes your own data"
