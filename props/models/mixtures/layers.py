"""A liquid layer of a mixture, and the one that an equation of state describes.

Each component dissolves in one layer at most. `w` is a layer's mass fractions and `x` its mole
fractions, by member and then by solute. `y` is the vapour's mole fractions, by volatile component.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import exp, log

from props.messages import ResultWarning, warning
from props.models.compounds.cubic import Fugacity
from props.models.mixtures.components import Volatile, pseudocritical_T
from props.models.mixtures.vapour import LIQUID_SOURCE, VAPOUR_SOURCES, VapourPhase
from props.models.warnings import about
from props.state import State

Floats = Sequence[float]

MAJOR = 0.1  # mass fraction: warnings about a smaller component's data do not matter
_ALIKE = 0.02  # in ln(y/x): below this, the two phases have become one


class Layer(ABC):
    """`members` and `solutes` are indices among all components. Only members evaporate."""

    name: str  # of the method for equilibrium
    solutes: Sequence[int] = ()
    has_own_start = True  # its data may start above its freezing point
    may_split = False  # at some composition it would be two liquids

    def __init__(self, parts: Sequence[Volatile], members: Sequence[int]) -> None:
        self.members, self.parts = list(members), [parts[i] for i in members]
        self.slopes = [part.clausius_slope for part in self.parts]

    def first_ratios(self, T: float, P: float) -> list[float]:
        """A guess at `ratios` that needs no compositions."""
        return [log(part.P_sat(T) / P) for part in self.parts]

    @abstractmethod
    def ratios(self, T: float, P: float, x: Floats, y: Floats) -> list[float] | None:
        """ln(y/x) for each member, or None if the liquid and the vapour are one phase."""

    @abstractmethod
    def heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        """Enthalpy and heat capacity."""

    @abstractmethod
    def values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        """Density, viscosity and conductivity."""

    @abstractmethod
    def surface_tension(self, T: float, w: Floats) -> float: ...

    @abstractmethod
    def sources(self, w: Floats) -> dict[str, str]: ...

    @abstractmethod
    def warnings(self, name: str, state: State, w: Floats) -> Iterator[ResultWarning]:
        """About the liquid. `state.quality` says whether it is in equilibrium with a vapour."""

    def lowest_T(self, w: Floats) -> float:
        """Where its data start, if it is the whole of a liquid without gas."""
        return self.freezing_T(w) or 0.0

    def freezing_T(self, w: Floats) -> float | None:
        """Where the first pure solid appears, by Schröder and van Laar's equation."""
        return max(map(solid_appears, self.parts, self.moles(w)))

    def is_freezing_known(self, w: Floats) -> bool:
        """Whether `freezing_T` rests on measurements."""
        return False

    def top(self, w: Floats) -> tuple[float | None, float]:
        """The liquid's highest temperature, if it is given, and its highest boiling pressure."""
        raise NotImplementedError

    def instability(self, w: Floats) -> float:
        """Above zero, it would be two liquids."""
        return 0.0

    def unknown_heats(self) -> list[int]:
        """The components whose heat of mixing with the others is not known."""
        return []

    def is_liquid(self, T: float, P: float, x: Floats) -> bool:
        """Whether its members, as one dense phase, are better called a liquid."""
        return T < pseudocritical_T(self.parts, list(x))

    def moles(self, w: Floats) -> list[float]:
        moles = [wi / part.molar_mass for wi, part in zip(w, self.parts, strict=False)]
        total = sum(moles) or 1.0
        return [n / total for n in moles]

    def _pure_warnings(self, state: State, w: Floats) -> Iterator[ResultWarning]:
        for part, wi in zip(self.parts, w, strict=False):
            if wi > MAJOR and state.T < part.high:
                T = max(state.T, part.low)
                P = max(state.P, part.P_sat(T))
                pure = state._replace(T=T, P=P, phase="liquid", known_rho=part.liquid(T)[0])
                yield from part.source.warnings(pure)


def solid_appears(part: Volatile, activity: float) -> float:
    return 1 / (1 / part.melting_T - log(min(max(activity, 1e-30), 1.0)) / part.fusion_over_R)


class Hydrocarbons(Layer):
    """Both phases by Peng and Robinson's equation."""

    name = "Peng-Robinson"

    def __init__(self, parts: Sequence[Volatile], members: Sequence[int]) -> None:
        super().__init__(parts, members)
        self._fluid = VapourPhase(self.parts)

    @cached_property
    def _fugacity(self) -> Fugacity:
        return Fugacity([part.critical for part in self.parts], [part.cas for part in self.parts])

    def first_ratios(self, T: float, P: float) -> list[float]:
        """Wilson's."""
        return [
            log(part.critical.P / P) + part.clausius_slope * (1 / part.critical.T - 1 / T)
            for part in self.parts
        ]

    def ratios(self, T: float, P: float, x: Floats, y: Floats) -> list[float] | None:
        own = [y[i] for i in self.members]
        share = sum(own)  # the rest is steam, so these are at their partial pressure
        in_vapour = self._fugacity.logarithms(T, P * share, [yi / share for yi in own], False)
        in_liquid = self._fugacity.logarithms(T, P, x, liquid=True)
        found = [a - b for a, b in zip(in_liquid, in_vapour, strict=True)]
        return None if max(map(abs, found)) < _ALIKE else found

    def is_liquid(self, T: float, P: float, x: Floats) -> bool:
        w = [xi * part.molar_mass for xi, part in zip(x, self.parts, strict=True)]
        return super().is_liquid(T, P, x) and self._fluid.cubic(w).is_liquid_like(T, P)

    def heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        h, _, cp = self._fluid.caloric(T, P, w, liquid=True)
        return h, cp

    def values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        rho = self._fluid.caloric(T, P, w, liquid=True)[1]
        return rho, *self._fluid.transport(T, rho, w)

    def surface_tension(self, T: float, w: Floats) -> float:
        return self._fluid.as_liquid(T, w)[3]

    def sources(self, w: Floats) -> dict[str, str]:
        return VAPOUR_SOURCES | dict.fromkeys(("mu", "k", "sigma"), LIQUID_SOURCE)

    def warnings(self, name: str, state: State, w: Floats) -> Iterator[ResultWarning]:
        yield from self._pure_warnings(state, w)
        for part, x in zip(self.parts, self.moles(w), strict=True):
            if state.T < part.melting_T and x > exp(
                part.fusion_over_R * (1 / part.melting_T - 1 / state.T)
            ):
                yield frozen_out(name, part, part.melting_T - state.T)


def frozen_out(name: str, part: Volatile, excess: float) -> ResultWarning:
    text = "the {part} from {name} freezes, which is not modelled: it is counted as a liquid"
    return warning("freezing", text, part=part.name, excess=excess, **about(name, part.name))
