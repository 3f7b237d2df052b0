"""What a fluid's name or definition means, and which source answers for it."""

from props.library.definitions import define
from props.library.grades import grade_words
from props.library.lookup import coolprop_aliases, coolprop_compounds
from props.library.names import ALIAS_WORDS, BRINES, CONCENTRATES, OILS, SOLUTES, name_key
from props.models.compounds.database import well_known
from props.models.liquids.solutes import SOLUTES as SOLUTE_DATA
from props.models.liquids.solutions import tabulated_solutes


def search(text: str = "") -> list[tuple[str, str, str]]:
    """Name, library and other names of the fluids that match `text`, best first; never none."""
    from props.models.mixtures.helmholtz import blend_names

    others: dict[str, list[str]] = {}
    for alias, target in ALIAS_WORDS.items():
        others.setdefault(name_key(target), []).extend(alias.split("; "))
    rows = []
    for compound, aliases in coolprop_aliases().items():
        words = [*aliases, *(w for alias in aliases for w in others.get(name_key(alias), []))]
        rows.append((compound.name, "CoolProp", words))
    rows += [(oil.name, "CoolProp INCOMP", [oil.code, oil.use]) for oil in OILS]
    pseudo_pure = {row[0] for row in rows}
    rows += [(name, "CoolProp", ["blend"]) for name in blend_names() if name not in pseudo_pure]
    tabulated = {name.lower(): [formula] for name, formula, _ in tabulated_solutes()}
    for solute in dict.fromkeys((*SOLUTES.values(), "MEA", "MDEA", *tabulated)):
        is_brine = solute in BRINES or solute in CONCENTRATES
        words = [*tabulated.get(solute, []), "brine" if is_brine else "solution"]
        words += SOLUTE_DATA[solute].words.split("; ") if solute in SOLUTE_DATA else []
        if solute != "seawater" and SOLUTES.get(name_key(solute), solute) == solute:
            percent = 40 if solute in CONCENTRATES else 20 if is_brine else 2
            library = "CoolProp INCOMP" if is_brine else "in water"
            rows.append((f"{percent}% {solute}", library, words))
    rows += [(first, "typical grade", rest) for first, *rest in grade_words()]
    patterns = ("35 API oil", "ISO VG 46", "SAE 30", "SAE 10W-40", "60 Brix sugar", "40% cream")
    rows += [(name, "typical grade", ["other numbers too"]) for name in patterns]
    for found in sorted(well_known()):
        if name_key(found.cas) not in coolprop_compounds():
            words = [w for word in found.synonyms for w in others.get(name_key(word), [])]
            rows.append((found.name, "thermo", [found.cas, found.formula, *words]))
    key = name_key(text)
    matches = [row for row in rows if any(key in name_key(word) for word in (row[0], *row[2]))]
    if not matches:
        model = define({"name": text, "base": text}).model  # or an error with suggestions
        return [(str(model.name), "", model.sources["fluid"])]
    matches.sort(key=lambda row: (key not in map(name_key, (row[0], *row[2])), row[0].lower()))
    return [(name, library, _distinct(name, words)) for name, library, words in matches]


def _distinct(name: str, words: list[str]) -> str:
    by_key = {name_key(word): word for word in reversed(words) if name_key(word) != name_key(name)}
    return ", ".join(reversed(by_key.values()))
