"""What a name can mean. `sources.py` makes a source of properties from each."""

from typing import NamedTuple

from props.models.liquids.oils import Typical

Points = tuple[tuple[float, float], ...]
Fractions = tuple[tuple[str, float], ...]


class Compound(NamedTuple):
    """A pure compound, or a blend that CoolProp treats as one."""

    name: str
    cas: str  # empty for a blend
    coolprop_name: str = ""


class Blend(NamedTuple):
    """A refrigerant among CoolProp's mixtures."""

    name: str


class IncompLiquid(NamedTuple):
    """An oil or a brine in CoolProp's INCOMP library."""

    name: str
    code: str
    fraction: float | None = None
    remark: str = ""
    use: str = "heat transfer oil"


class Solution(NamedTuple):
    """A name such as '25 wt% propylene glycol', taken apart."""

    solute: str
    fraction: float  # or mol/L
    basis: str  # "mass", "volume", "mole" or "molarity"


class Oil(NamedTuple):
    name: str
    api: float
    watson_K: float | None = None
    viscosity: Points = ()  # K and m²/s
    first_boiling_T: float | None = None


class Foodstuff(NamedTuple):
    name: str
    fractions: Fractions
    viscosity: Points = ()  # K and Pa s
    alcohol: float = 0.0
    is_typical: bool = False


class Listed(NamedTuple):
    name: str
    values: Typical


class Mixture(NamedTuple):
    name: str
    fractions: Fractions
    basis: str = "mole"


class Solute(NamedTuple):
    """As a component: what is dissolved in water, and does not evaporate from it."""

    name: str


class Solids(NamedTuple):
    """As a component: all but the water of a food, which is described at its own strength."""

    food: Foodstuff

    @property
    def name(self) -> str:
        return "solids"


class Grade(NamedTuple):
    """A name that stands for a typical grade: what it is taken as, and how to state one's own."""

    name: str
    meaning: "str | Oil | Foodstuff | Listed | Mixture | Solution"  # text is another name
    assumed: str
    advice: str


Entry = Compound | Blend | IncompLiquid | Solution | Oil | Foodstuff | Listed | Mixture | Grade
