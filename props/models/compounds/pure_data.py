"""One compound's properties as smooth functions of temperature alone, from thermo's data."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from math import ceil, nan

from props.errors import PropertyError
from props.messages import Message, ResultWarning
from props.models.compounds.curve import Curve, HeatCurve
from props.models.compounds.handbooks import changes_form
from props.models.compounds.thermo_fits import (
    HIGHEST_GAS_T,
    TRUSTED_MARGIN,
    CompoundSpans,
    Constants,
    fits_of,
    look_up_constants,
)
from props.models.warnings import described, doubtful, estimated, extrapolated
from props.state import Phase

__all__ = ["HIGHEST_GAS_T", "Constants", "PureData", "phase_keys", "pure_data"]

_LIQUID_KEYS = ("liquid.rho", "liquid.cp", "liquid.mu", "liquid.k")
_VAPOUR_KEYS = ("vapour.cp", "vapour.mu", "vapour.k")
_BOILING_KEYS = ("P_sat", "latent_heat", "liquid.rho", "liquid.cp", "vapour.cp")


class PureData(CompoundSpans):
    """Curves are in SI, by mass. Keys are "liquid.mu", "vapour.k", "sigma", "P_sat" and so on."""

    def __init__(self, name: str, cas: str, constants: Constants) -> None:
        super().__init__(cas, constants)
        self.name = name
        self._fits = fits_of(cas, constants)
        self._curves = {
            key: Curve(fit["terms"], *self.span(key)) for key, fit in self._fits.items()
        }

    def has(self, key: str) -> bool:
        return key in self._fits

    def curve(self, key: str) -> Callable[[float], float]:
        """The property against temperature; NaN throughout if there are no data for it."""
        return self._curves.get(key, _unknown)

    def heat_curve(self, phase: str) -> HeatCurve:
        return HeatCurve(self._fits[f"{phase}.cp"]["heat_terms"], *self.span(f"{phase}.cp"))

    def require_boiling(self) -> None:
        missing = [described(key) for key in _BOILING_KEYS if not self.has(key)]
        if missing:
            raise PropertyError(
                f"the libraries have no {', '.join(missing)} for {self.name}; "
                "give its data with Fluid.table or Fluid.constant"
            )

    def source(self, symbol: str) -> str:
        """Where a property comes from, for both phases if it has two."""
        if symbol not in ("rho", "cp", "mu", "k"):
            if not self.has(symbol):
                return "no data"
            return self._fits[symbol]["source"] + self._caveat(symbol)
        phases = ["liquid"] if symbol == "rho" else ["liquid", "vapour"]
        return "; ".join(f"{phase}: {self.source(f'{phase}.{symbol}')}" for phase in phases)

    def _caveat(self, key: str) -> str:
        """Where a liquid's property, though not marked as an estimate, gets a warning."""
        if key not in _LIQUID_KEYS or self._fits[key]["measured"] is None:
            return ""
        low, high = (T - 273.15 for T in self.span(key))
        steps = range(5 * ceil(low / 5), ceil(high), 5)
        runs = groupby(steps, lambda t: any(self.warnings(t + 273.15, key)))
        best = max((list(run) for warns, run in runs if not warns), key=len, default=[])
        if len(best) == len(steps):
            return ""
        return f" (doubtful outside {best[0]} to {best[-1]} °C)" if best else " (doubtful)"

    def is_estimated(self, symbol: str) -> bool:
        """Whether either phase's curve rests on one measurement, or on none."""
        keys = filter(self.has, (f"liquid.{symbol}", f"vapour.{symbol}"))
        return any(len(set(self._fits[key]["measured"] or ())) < 2 for key in keys)

    def warnings(self, T: float, *keys: str) -> Iterator[ResultWarning]:
        """For those of `keys` that rest on an estimate at this temperature."""
        for key in filter(self.has, keys):
            symbol, measured = key.rpartition(".")[2], self._fits[key]["measured"]
            advice = f"; give {symbol}= if you know it" if symbol != "P_sat" else ""
            if reason := changes_form(self.cas, key, T):
                yield doubtful(self.name, key, reason)
            elif measured is None:
                risk = " and may be wrong by ten times or more" * (key == "liquid.mu")
                yield estimated(self.name, key, f"only an estimate{risk}{advice}")
            elif not measured[0] - TRUSTED_MARGIN <= T <= measured[1] + TRUSTED_MARGIN:
                side, end = ("below", measured[0]) if T < measured[0] else ("above", measured[1])
                text = "an estimate {side} {limit}, where its measured data end"
                how = Message(text, side=side, limit=(end, "temperature"))
                yield extrapolated(self.name, key, how, abs(T - end))
            elif any(low <= T <= high for low, high in self._fits[key]["suspect"]):
                yield doubtful(self.name, key, f"doubtful, as its sources disagree{advice}")


def phase_keys(phase: Phase) -> tuple[str, ...]:
    """The keys of the curves that a state in this phase rests on."""
    return _LIQUID_KEYS * (phase != "vapour") + _VAPOUR_KEYS * (phase != "liquid")


@lru_cache(maxsize=256)
def pure_data(name: str, cas: str, constants: Constants | None = None) -> PureData:
    return PureData(name, cas, constants or look_up_constants(name, cas))


def _unknown(T: float) -> float:
    return nan
