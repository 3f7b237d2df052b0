"""The words engineers use for fluids, where the libraries lack them or get them wrong."""

import re
import unicodedata
from functools import lru_cache

from props.library.entries import IncompLiquid, Solution
from props.models.liquids import solutes


def name_key(name: str) -> str:
    """A name without what does not matter: case, spaces, hyphens, brackets, trade marks."""
    text = unicodedata.normalize("NFKC", re.sub("[®™]", "", name)).lower().replace("sulph", "sulf")
    text = re.sub(r"[\s_()\-‐-―−]", "", text)
    text = text.removeprefix("incomp::")
    return re.sub(r"^(?:freon|refrigerantr?|hfc|hcfc|cfc|hfo)(?=\d)", "r", text)


def by_key(table: dict[str, str]) -> dict[str, str]:
    return {name_key(word): value for words, value in table.items() for word in words.split("; ")}


STEAM_WORDS = (
    "steam; water vapour; water vapor; saturated steam; superheated steam; LP steam; MP steam; "
    "HP steam; low pressure steam; medium pressure steam; high pressure steam; clean steam; "
    "pure steam; plant steam; culinary steam; flash steam; live steam"
)
STEAM_KEYS = frozenset(by_key({STEAM_WORDS: ""}))

_LIQUID_WORDS = r"\b(?:liquid|liquefied|molten|LN2|LOX|LH2|LIN|LAR|LCO2|LNG|LPG)\b"
_VAPOUR_WORDS = r"steam|\b(?:vapou?rs?|gas|gaseous)\b"


@lru_cache(maxsize=256)
def phase_named(name: str) -> str | None:
    """The phase that a name such as 'liquid nitrogen' or 'toluene vapour' states."""
    if re.search(_LIQUID_WORDS + "|condensate", name, re.I):
        return "liquid"
    return "vapour" if re.search(_VAPOUR_WORDS + "(?! ?oil)", name, re.I) else None


# Other words for a compound, and a name that the libraries know it by.
ALIAS_WORDS = {
    STEAM_WORDS: "water",
    "cooling water; chilled water; hot water; fresh water; feedwater; condensate": "water",
    "tap water; potable water; process water; cold water; boiler feed water; BFW": "water",
    "distilled water; deionized water; deionised water; DI water": "water",
    "demineralized water; demineralised water; demin water": "water",
    "purified water; water for injection; WFI; RO water; ultrapure water; UPW": "water",
    "ice water; condenser water; tower water; cooling tower water; steam condensate": "water",
    "CHW; CW; LTHW; heating water; heating hot water; tempered water; H20": "water",
    "LN2; LIN; GN2": "nitrogen",
    "LOX; 02": "oxygen",
    "LH2": "hydrogen",
    "LAr": "argon",
    "C02; LCO2": "carbon dioxide",
    "S02": "sulfur dioxide",
    "MeCN; ACN": "acetonitrile",
    "EtOAc": "ethyl acetate",
    "IPAc; iPrOAc": "isopropyl acetate",
    "BuOAc; nBuOAc": "butyl acetate",
    "2-MeTHF; MeTHF; 2-methyl THF": "96-47-9",
    "THF": "tetrahydrofuran",
    "Et2O": "diethyl ether",
    "nBuOH; BuOH": "1-butanol",
    "tBuOH; t-butanol": "75-65-0",
    "AcOH; HOAc": "acetic acid",
    "Et3N": "triethylamine",
    "PhMe": "toluene",
    "R1234ze": "R1234ze(E)",
    "R1233zd": "R1233zd(E)",
    "R507": "R507A",
    "cetane": "hexadecane",
    "caprolactam": "azepan-2-one",
    "limonene; d-limonene": "(+)-Limonene",
    "dry air; compressed air; instrument air; plant air": "air",
    "C2H5OH; CH3CH2OH; EtOH; ethyl alcohol": "ethanol",
    "CH3OH; MeOH; methyl alcohol": "methanol",
    "CH3COCH3": "acetone",
    "CH3OCH3": "dimethyl ether",
    "C6H6": "benzene",
    "C7H8; C6H5CH3": "toluene",
    "C2H4; ethene": "ethylene",
    "propene": "propylene",
    "i-butane": "isobutane",
    "isobutylene": "isobutene",
    "MPG; monopropylene glycol": "propylene glycol",
    "MEG; EG; monoethylene glycol": "ethylene glycol",
    "butadiene": "1,3-butadiene",
    "dioxane": "1,4-dioxane",
    "isobutanol": "2-methyl-1-propanol",
    "DEG": "diethylene glycol",
    "TEG": "triethylene glycol",
    "glycerin; glycerine": "glycerol",
    "IPA; iPrOH; isopropanol; isopropyl alcohol": "2-propanol",
    "MEK; methyl ethyl ketone": "2-butanone",
    "MIBK": "methyl isobutyl ketone",
    "MTBE; TBME": "methyl tert-butyl ether",
    "DMF": "N,N-dimethylformamide",
    "ETBE": "tert-butyl ethyl ether",
    "MMA": "methyl methacrylate",
    "EDC": "1,2-dichloroethane",
    "VCM": "vinyl chloride",
    "DMAc": "N,N-dimethylacetamide",
    "MDEA": "N-methyldiethanolamine",
    "DMSO": "dimethyl sulfoxide",
    "NMP": "N-methyl-2-pyrrolidone",
    "DCM; R30": "dichloromethane",
    "MEA; monoethanolamine": "ethanolamine",
    "CH3COOH; glacial acetic acid": "acetic acid",
    "HCOOH": "formic acid",
}
ALIASES = by_key(ALIAS_WORDS)

_DOWTHERM_A = ", the same biphenyl and diphenyl oxide eutectic as Therminol VP-1"
OILS = (
    IncompLiquid("Therminol 66", "T66"),
    IncompLiquid("Therminol 72", "T72"),
    IncompLiquid("Therminol D-12", "TD12"),
    IncompLiquid("Therminol VP-1", "TVP1"),
    IncompLiquid("Dowtherm A", "TVP1", remark=_DOWTHERM_A),
    IncompLiquid("Dowtherm J", "DowJ"),
    IncompLiquid("Dowtherm Q", "DowQ"),
    IncompLiquid("Syltherm 800", "S800"),
    IncompLiquid("Syltherm XLT", "XLT"),
    IncompLiquid("Paratherm CR", "PCR"),
    IncompLiquid("Paratherm GLT", "PGLT"),
    IncompLiquid("Paratherm HE", "PHE"),
    IncompLiquid("Paratherm HR", "PHR"),
    IncompLiquid("Paratherm LR", "PLR"),
    IncompLiquid("Paratherm MR", "PMR"),
    IncompLiquid("Paratherm NF", "PNF"),
    IncompLiquid("Texatherm 22", "TX22"),
    IncompLiquid("Dynalene SF", "DSF"),
    *(
        IncompLiquid(f"Dynalene HC-{grade}", f"HC{grade}", use="brine")
        for grade in (10, 20, 30, 40, 50)
    ),
    IncompLiquid(
        "solar salt",
        "NaK",
        remark=" (60 % sodium nitrate, 40 % potassium nitrate)",
        use="molten salt",
    ),
    IncompLiquid("sodium", "LiqNa", use="liquid metal"),
    IncompLiquid("seawater", "MITSW", 0.035, " (35 g of salt a kilogram)", "brine"),
)
# The library's code is a name too, except NaK, which means the alloy to anyone else.
OILS_BY_KEY = {name_key(oil.code): oil for oil in reversed(OILS) if oil.code != "NaK"}
OILS_BY_KEY |= {name_key(oil.name): oil for oil in OILS}

# Solute -> INCOMP codes by mass and by volume.
BRINES: dict[str, tuple[str, str | None]] = {
    "ethylene glycol": ("MEG", "AEG"),
    "propylene glycol": ("MPG", "APG"),
    "calcium chloride": ("MCA", None),
    "sodium chloride": ("MNA", None),
    "magnesium chloride": ("MMG", None),
    "lithium chloride": ("MLI", None),
    "potassium acetate": ("MKA", None),
    "potassium carbonate": ("MKC", None),
    "potassium formate": ("MKF", None),
    "seawater": ("MITSW", None),
}
# Makers' concentrates in INCOMP, by volume in water.
CONCENTRATES = {
    "Antifrogen N": "AN",
    "Antifrogen L": "AL",
    "Antifrogen KF": "AKF",
    "Glykosol N": "GKN",
    "Pekasol L": "PKL",
    "Pekasol 2000": "PK2",
    "Zitrec AC": "ZAC",
    "Zitrec FC": "ZFC",
    "Zitrec LC": "ZLC",
    "Zitrec M": "ZM",
    "Zitrec MC": "ZMC",
}
# A name with one of these in it is a product, which no compound of a like spelling stands for.
BRANDS = re.compile(
    "antifrogen|dowfrost|dowcal|therm|tyfo|glykosol|pekasol|zitrec|dynalene|temper|freezium|hycool|"
    "novec|galden|fluorinert|mobil|shell|castrol|opteon|solstice|genetron|forane|isopar|exxsol|"
    "selexol|cellosolve|downol|dowanol|jeffcool|kilfrost|coolflow|xceltherm|hitec"
)
# INCOMP's data for these end at 40 °C, so their solutions are mixtures that those data correct.
VOLATILE_SOLUTES = ("ethanol", "methanol", "glycerol")
SOLUTES = by_key(
    {
        **{name: name for name in (*BRINES, *VOLATILE_SOLUTES, *CONCENTRATES)},
        **{f"{name}; {solute.words}": name for name, solute in solutes.SOLUTES.items()},
        "lithium bromide; LiBr": "lithium bromide",
        "sucrose; sugar; syrup; sugar syrup": "sucrose",
        "DEA; diethanolamine": "diethanolamine",
        "MEG; EG; monoethylene glycol": "ethylene glycol",
        "MPG; PG; monopropylene glycol": "propylene glycol",
        "MgCl2": "magnesium chloride",
        "LiCl": "lithium chloride",
        "K2CO3": "potassium carbonate",
        "EtOH; ethyl alcohol; alcohol": "ethanol",
        "MeOH; methyl alcohol": "methanol",
        "glycerin; glycerine": "glycerol",
    }
)


def _oils(brand: str) -> str:
    return "Choose from " + ", ".join(repr(oil.name) for oil in OILS if oil.name.startswith(brand))


_OWN_DATA = "give its data with Fluid.table or Fluid.constant"

# Words that name no one substance, with what to write instead.
VAGUE = by_key(
    {
        "oil; thermal oil; hot oil; heat transfer oil; thermal fluid; mineral oil; HTF": (
            f"Name one, such as 'Therminol 66', 'Dowtherm Q' or 'Syltherm 800', or {_OWN_DATA}"
        ),
        "silicone oil; silicone": _oils("Syltherm"),
        **{brand: _oils(brand) for brand in ("Therminol", "Dowtherm", "Syltherm", "Paratherm")},
        "gas": "Use 'natural gas', 'flue gas' or Fluid.mixture",
        "amine": "Say which and how strong, as in '30% MEA' or '45% MDEA'",
        "fuel; fuel oil": "Use 'No. 2 fuel oil', 'heavy fuel oil' or Fluid.petroleum",
        "brine; salt water": (
            "Use 'seawater', or say which salt and how strong, as in '20% calcium chloride'"
        ),
        "molten salt": f"Use 'solar salt', or {_OWN_DATA}",
        "refrigerant; freon": "Give its number, such as 'R134a' or 'R410A'",
        "alcohol; spirit": "Use 'ethanol', 'methanol' or 'isopropanol'",
        "DEA": "Use 'diethanolamine' or 'diethylamine'",
        "ether": "Use 'diethyl ether' or 'dimethyl ether'",
        "C2H6O": "Use 'ethanol' or 'dimethyl ether'",
        "benzine; paraffin; petroleum ether; turpentine": (
            f"Its properties depend on the grade, so use Fluid.petroleum, or {_OWN_DATA}"
        ),
        "hydrofluoric acid; hydrobromic acid; formalin; bleach; oleum": (
            f"It is a solution of no fixed strength, so {_OWN_DATA}"
        ),
    }
)

_BASES = {
    "mass": r"wt\.?|weight|mass|w/w|m/m",
    "volume": r"vol\.?|volume|v/v|abv",
    "mole": r"mol|mole|molar",
}
_ANY_BASIS = "|".join(_BASES.values())
_STRENGTH = re.compile(
    rf"(?<![a-z\d.,])(?P<number>\d+(?:[.,]\d+)?)\s*(?:(?:{_ANY_BASIS})[\s-]*)?(?:%|percent\b)", re.I
)
_MOLARITY = re.compile(r"(?<![^\s(])(?P<number>\d+(?:\.\d+)?) ?(?P<unit>M|N|mol/[lL])(?![^\s)])")
_ONE_EQUIVALENT = ("sodium hydroxide", "potassium hydroxide", "hydrochloric acid", "nitric acid")
_FILLER = re.compile(
    rf"\b(?:(?:by\s+)?(?:{_ANY_BASIS})|(?:in\s+)?(?<!sea )water|aqueous|aq|solution|brine|lean|of)"
    r"(?![a-z])|(?<!\d),|,(?!\d)|[/.]",
    re.I,
)


def read_solution(name: str) -> Solution | None:
    """The parts of a name that gives a strength in per cent; by mass unless it says otherwise."""
    if molar := _MOLARITY.search(name):
        solute = without_filler(f"{name[: molar.start()]} {name[molar.end() :]}")
        is_normal = molar["unit"] == "N"
        if is_normal and SOLUTES.get(name_key(solute)) not in _ONE_EQUIVALENT:
            return None
        return Solution(solute, float(molar["number"]), "molarity")
    strength = _STRENGTH.search(name)
    if strength is None or re.match(r"\s*water", name[strength.end() :], re.I):
        return None
    solute = without_filler(f"{name[: strength.start()]} {name[strength.end() :]}")
    percent = float(strength["number"].replace(",", "."))
    solute = solute or "ethanol" * ("abv" in name.lower())
    return Solution(solute, round(percent / 100, 12), stated_basis(name) or "mass")


def stated_basis(name: str) -> str | None:
    """What a name says that its strength is by: "mass", "volume", "mole" or "molarity"."""
    if _MOLARITY.search(name):
        return "molarity"
    for basis, words in _BASES.items():
        if re.search(rf"(?<![a-z])(?:{words})(?![a-z])", name, re.I):
            return basis
    return None


def without_filler(name: str) -> str:
    """'calcium chloride' from 'aqueous calcium chloride brine'."""
    words = " ".join(_FILLER.sub(" ", name).split())
    return re.sub(r"\(\s*\)", "", words).strip(" -")
