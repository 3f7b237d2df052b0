"""Film coefficients: how a user chooses one, and what a correlation hands back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import inf, isnan
from typing import Annotated, NamedTuple

from blocks.core.materials import read_word
from blocks.core.outcome import Step
from blocks.core.readers import SI, Measure
from blocks.correlations import Method
from props.errors import InputError
from props.messages import Message, ResultWarning, joined, warning
from props.state import State
from props.units import Quantity, to_si

GIVEN = Method("given by the user", "h", scatter=0.0, reference="the user")
USER_FUNCTION = Method(
    "the user's function", "h = f(conditions)", scatter=0.0, reference="the user"
)

CONDENSING = "condensing"
SUBCOOLED_BOILING = "subcooled boiling"
SATURATED_BOILING = "saturated boiling"
DRY_WALL = "dry-out"
WET_RATIO = "wet/dry"
LOCAL, FACTOR, SCATTER = "local/mean", "htc_factor", "σ(h)/h"

_GROUP_LABELS = {
    "Re": ("Reynolds number", "Re = ρ v d/μ"),
    "Pr": ("Prandtl number", "Pr = cp μ/k"),
    "Vi": ("Viscosity ratio", "Vi = μ/μ(wall)"),
    "K": (
        "Wall correction",
        "K = Vi^0.14 (liquid), (T/Tw)^0.45 (heated gas), Jackson's (near-critical)",
    ),
    "Gz": ("Graetz number", "Gz = Re Pr d/L"),
    "Gr": ("Grashof number", "Gr = g β ΔT L³/ν²"),
    "Ra": ("Rayleigh number", "Ra = Gr Pr"),
    "L/d": ("Length over diameter", "L/d"),
    "film Re": ("Film Reynolds number", "Ref = 4Γ/μ"),
    "pr": ("Reduced pressure", "pr = P/Pc"),
    "x": ("Quality", "x"),
    "x(dry-out)": ("Quality at the onset of dry-out", "x(dry-out)"),
    "Pr(wall)": ("Prandtl number of the vapour at the wall", "Pr(wall) = cp μ/k"),
    "impeller Re": ("Reynolds number", "Re = ρ n d²/μ"),
    "d/D": ("Impeller over tank diameter", "d/D"),
    "H/D": ("Level over tank diameter", "H/D"),
    "B": ("Covered blade area over the standard", "B"),
    "immersion": ("Share of the impeller that is covered", "multiplies Nu"),
    "d/Dc": ("Curvature", "d/Dc"),
    "h*": ("Condensation number", "h* = h (μ²/(k³ ρl (ρl − ρv) g))^(1/3)"),
    "pitch/d": ("Pitch ratio", "pitch/do"),
    "cut": ("Baffle cut", "cut/Ds"),
    "j": ("Colburn factor, ideal bank", "j = a1 (1.33 do/pitch)^a Re^a2"),
    "Jc": ("Baffle window", "Jc = 0.55 + 0.72 Fc"),
    "JL": ("Baffle leakage", "JL = 0.44 (1 − rs) + (0.56 + 0.44 rs) exp(−2.2 rl)"),
    "JB": ("Bundle bypass", "JB = exp(−C (Sb/Sm) (1 − (2 Nss/Nc)^(1/3)))"),
    "Js": ("Wider end spaces", "Js"),
    "Jr": ("Laminar temperature gradient", "Jr"),
    "Fb": ("Bundle factor", "Fb = 1 + 0.1 (0.785 Db do/(area of a cell) − 1)^0.75"),
    "N": ("Tubes in the mean column", "N = (2/3) Db/pitch"),
    "Z": ("Sensible share of the heat", "Z = x cp dT/dh"),
    "gas film's share": ("Share of the resistance in the gas", "(Z/h(vapour))/(1/h + Z/h(vapour))"),
    WET_RATIO: ("Wet-wall ratio", "1 + r x ln(x/x(wall))/(cp (T − Tw))"),
    "M": ("Molar mass, g/mol", "M"),
    "R/Lc": ("Radius over capillary length", "R/Lc"),
    "m/m(ref)": ("Flow ratio", "m/m(ref)"),
    "G": ("Mass flux, kg/m²/s", "G"),
    "two-phase Re": ("Two-phase Reynolds number", "Re = ρl u d/μl; u of the vapour in cross flow"),
    "Jg": ("Dimensionless vapour velocity", "Jg = x G/√(g d ρv Δρ)"),
    "Fr": ("Froude number", "Fr = G²/(ρl² g d)"),
    "f": ("Friction factor", "f"),
    "chevron": ("Chevron angle, degrees", "φ"),
    "Re(eq)": ("Equivalent Reynolds number", "Re(eq) = G (1 − x + x √(ρl/ρv)) 2b/μl"),
    "Bd": ("Bond number", "Bd = g Δρ d²/σ"),
    "We": ("Weber number", "We = G² d/(ρ σ)"),
    "finned/bare": ("Finned over bare area", "A/A(bare)"),
    "η": ("Fin efficiency", "η, of a round fin (Kern and Kraus)"),
    "Nu": ("Nusselt number", "Nu"),
}
_GROUP_KINDS = {"G": "mass flux"}  # the rest are numbers


class Film(NamedTuple):
    """A film coefficient, with the method and the dimensionless groups that gave it.

    Where the film thickens from the inlet on, `htc` is its mean over the passage's length, and
    `entry` gives the mean over any other length from the inlet. If the last of the groups is Nu,
    the method's equation is for that.
    """

    htc: float
    method: Method = GIVEN
    groups: Mapping[str, float] = {}
    entry: Callable[[float], float] | None = None
    regime: str = ""  # where the fluid boils or condenses on the wall
    held: float = 0.0  # past the critical heat flux: the coefficient that would still pass it

    def changed(self, change: Callable[[float], float]) -> "Film":
        """The film with its coefficient passed through a function."""
        htc, method, groups, entry, regime, held = self
        changed_entry = None if entry is None else lambda length: change(entry(length))
        return Film(change(htc), method, groups, changed_entry, regime, held and change(held))

    def mean_between(self, start: float, end: float) -> float:
        """The coefficient of one stretch, by its distances from the inlet."""
        if self.entry is None:
            return self.htc
        start = min(start, end * (1 - 1e-4))
        return (end * self.entry(end) - (start and start * self.entry(start))) / (end - start)

    def between(self, start: float, end: float) -> "Film":
        """The film of one stretch."""
        if self.entry is None:
            return self
        return self.local(self.mean_between(start, end))

    def local(self, htc: float) -> "Film":
        """The film at a place where its coefficient is `htc`, and not the mean."""
        groups = {**self.groups, LOCAL: htc / self.htc}
        return Film(htc, self.method, groups, None, self.regime)

    def steps(self, section: str) -> list[Step]:
        """The groups, the correlation with its range, and the coefficient."""
        shown = [name for name in self.groups if name not in (LOCAL, FACTOR)]
        steps = [Step(section, *_GROUP_LABELS.get(x, (x, x)), self.groups[x]) for x in shown]
        name, equation, ranges = self.method[:3]
        valid = joined("; ", (joined(" ", (x, _span(x, *span))) for x, span in ranges.items()))
        note = Message("{name}; valid for {valid}", name=name, valid=valid) if valid else name
        if shown[-1:] == ["Nu"]:
            steps[-1] = steps[-1]._replace(equation=equation, note=note)
            equation, note = "h = Nu k/(the length in Nu)", ""
        if LOCAL in self.groups:
            label = "Here, over the mean of the length"
            steps.append(Step(section, label, "φ = d(z h(z))/dz / h(L)", self.groups[LOCAL]))
            equation += ", times φ"
        if FACTOR in self.groups:
            steps.append(Step(section, "Factor given", FACTOR, self.groups[FACTOR]))
            equation += f", times {FACTOR}"
            if scatter := self.method.scatter:  # what the factor may be judged against
                label = "Scatter of the method"
                steps.append(Step(section, label, SCATTER, scatter, "fraction", name))
        return [*steps, Step(section, "Film coefficient", equation, self.htc, "coefficient", note)]


# A film as a function of the temperature of the surface that the fluid touches.
FilmLaw = Callable[[float], Film]


class Conditions(NamedTuple):
    """What a user's `htc` function is called with. It returns W/m²/K, or a text with a unit."""

    state: State
    wall_T: float
    diameter: float | None = None  # the length in Re and Nu
    velocity: float | None = None
    flow: float | None = None  # the whole side's, kg/s
    known_Re: float | None = None  # where Re is not ρ v d/μ

    @property
    def Re(self) -> float:
        if self.known_Re is not None:
            return self.known_Re
        if self.velocity is None or self.diameter is None:
            raise InputError("the htc function reads Re, but this surface has no flow passage")
        return self.state.rho * self.velocity * self.diameter / self.state.mu

    @property
    def Pr(self) -> float:
        return self.state.Pr


HtcFunction = Callable[[Conditions], Quantity]
HtcChoice = float | str | HtcFunction
HtcFactor = Annotated[SI, Measure("number")]


@dataclass(frozen=True)
class Htc(Measure):
    """An `…htc` parameter: one of `methods`, a fixed value ("inf" for none), or a function."""

    kind: str = "coefficient"
    infinite: bool = True
    methods: tuple[str, ...] = ()

    def read(self, value: object) -> object:
        if callable(value):
            return value
        method = read_word(value, self.methods, "a value such as '500 W/m2/K' nor a method")
        return method or super().read(value)

    def describe(self) -> str:
        return ", ".join([*self.methods, "a coefficient", "'inf'", "or a function"])


def given_law(choice: float | HtcFunction, conditions: Conditions) -> FilmLaw:
    """A user's value, or their function called with `conditions` at each wall temperature."""
    if not callable(choice):
        film = Film(choice)
        return lambda wall_T: film

    def law(wall_T: float) -> Film:
        returned = choice(conditions._replace(wall_T=wall_T))
        is_nan = isinstance(returned, float) and isnan(returned)
        htc = 0.0 if is_nan else to_si(returned, "coefficient", infinite=True)
        if htc <= 0:
            raise InputError(f"the htc function returned {returned!r}; it must be above zero")
        return Film(htc, USER_FUNCTION)

    return law


def scaled_law(law: FilmLaw, factor: float) -> FilmLaw:
    """With the user's `…htc_factor`."""
    if factor == 1:
        return law

    def scaled(wall_T: float) -> Film:
        film = law(wall_T).changed(lambda htc: htc * factor)
        return film._replace(groups={**film.groups, FACTOR: factor})

    return scaled


def range_warnings(films: Iterable[Film], prefix: str = "") -> list[ResultWarning]:
    """Once for each range of a group, where a method is used furthest outside it."""
    worst: dict[tuple[str, float, float], tuple[float, float, str]] = {}
    for film in films:
        for group, (low, high) in film.method.ranges.items():
            value = film.groups.get(group)
            if value is not None and not low <= value <= high:
                found = max(low - value, value - high), value, film.method.name
                worst[group, low, high] = max(worst.get((group, low, high), found), found)
    return [_outside(*key, *found, prefix) for key, found in worst.items()]


def _outside(
    group: str, low: float, high: float, beyond: float, value: float, name: str, prefix: str
) -> ResultWarning:
    found = warning(
        "correlation-range",
        "{prefix}{method} is used at {group} = {value}, outside its range ({span})",
        subject=f"{prefix}{group} {low:g} to {high:g}",
        excess=beyond,
        prefix=prefix,
        method=name,
        group=group,
        value=(value, _GROUP_KINDS.get(group, "number")),
        span=_span(group, low, high),
    )
    # No regime ends at a limit in Pr, and hot water lies just below Shah's.
    return found.as_note() if group == "Pr" and 0.8 * low <= value <= 1.2 * high else found


def _span(group: str, low: float, high: float) -> Message:
    kind = _GROUP_KINDS.get(group, "number")
    if high == inf:
        return Message("above {low}", low=(low, kind))
    template = "{low:bare} to {high}" if low else "below {high}"
    return Message(template, low=(low, kind), high=(high, kind))
