"""`Pump`: a pressure rise that is given, or read from a curve."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any

from blocks.core.block import after_drop
from blocks.core.outcome import Outcome, Step
from blocks.core.readers import (
    SI,
    Measure,
    Pressure,
    PressureDrop,
)
from blocks.correlations import GRAVITY
from blocks.fittings.base import Fitting, past_setting
from blocks.fittings.pump_curve import Curve, CurvePoint, CurveReader
from props.errors import InputError, SolveError
from props.kinds import Figure, FigureTable, kinds_of
from props.messages import ResultWarning, warning
from props.stream import Stream
from props.units import show

_VISCOUS = 30e-6  # m²/s: by judgement, where a small centrifugal pump has lost some of its head
_ON_CURVE = {
    "head": Figure("length", "Head that a pump with a `curve` gives at its flow."),
    "volume_flow": Figure("volume flow", "Volume flow rate at the inlet of a pump with a `curve`."),
}


class Pump(Fitting):
    """Raises a liquid's pressure to `P`, by `dP`, or by the head on its `curve`.

    All of its power heats the liquid.
    """

    alternatives = (("P", "dP", "curve"),)
    figures = {
        "power": Figure("power", "Shaft power, all of which enters the liquid."),
        "P": Figure("pressure", "Absolute discharge pressure."),
        "dP": "pressure difference",
    }

    P: Pressure | None = None
    """Absolute discharge pressure; an inlet that is already above it passes unchanged. One of `P`,
    `dP` and `curve` is required."""
    dP: PressureDrop | None = None
    """Pressure rise from inlet to outlet."""
    efficiency: Annotated[SI, Measure("fraction", high=1.0)] = 0.7
    """Hydraulic power over shaft power, the same at any flow."""
    curve: Annotated[tuple[CurvePoint, ...] | Any, CurveReader()] | None = None
    """Characteristic curve: two or more points, whose head does not rise with the flow. Between and
    beyond them, the head is linear in the square of the flow. A head may be given as a pressure."""
    speed: Annotated[SI, Measure("fraction", high=2.0)] = 1.0
    """Speed, as a fraction of that at which `curve` holds. The curve follows the affinity laws."""

    def validate_together(self) -> None:
        self.require_one("P", "dP", "curve")
        if self.speed != 1 and not self.curve:
            raise InputError("speed scales a curve, which is not given")

    def curve_for(self, rho: float) -> Curve:
        """Its curve at its speed, for a liquid of this density."""
        return Curve.of(self.curve or (), self.speed, rho)

    @classmethod
    def possible_figures(cls) -> FigureTable:
        return {**cls.figures, **_ON_CURVE}

    def figure_kinds(self) -> Mapping[str, str | None]:
        return kinds_of(self.possible_figures() if self.curve else self.figures)

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho",) if port == "inlet" else ()

    def compute(self, inlet: Stream) -> Outcome:
        rise = self.dP if self.dP is not None else max(0.0, (self.P or 0.0) - inlet.P)
        on_curve: dict[str, float] = {}
        if curve := self.curve_for(inlet.state.rho) if self.curve else None:
            volume = inlet.volume_flow
            on_curve = {"head": curve.head_at(volume), "volume_flow": volume}
            rise = on_curve["head"] * inlet.state.rho * GRAVITY
            if -rise >= inlet.P:  # vapour is far off any curve, and is then the cause
                _require_liquid(inlet)
            after_drop(inlet.P, -rise, remedies=["or choose a larger pump"])
        work = max(rise, 0.0) / inlet.state.rho / self.efficiency if inlet.flow else 0.0
        outlet = inlet.at(h=inlet.h + work, P=inlet.P + rise)
        power = inlet.flow * work

        def warnings() -> list[ResultWarning]:
            if curve:
                return list(_curve_warnings(curve, inlet))
            if self.P is None or self.P >= inlet.P * (1 - 1e-9):
                return []
            return [past_setting(inlet, "already above P: it is idle")]

        return Outcome(
            {"outlet": outlet},
            {"power": power, "P": outlet.P, "dP": rise, **on_curve},
            heat_added=power,
            warnings=warnings,
            verify=lambda: _require_liquid(inlet),
            profiles=lambda: {"curve": curve.profile()} if curve else {},
            steps=lambda: [
                *[Step("Pump", "Head", "H(V)", on_curve.get("head"), "length")] * bool(on_curve),
                Step(
                    "Pump",
                    "Pressure rise",
                    "ΔP = ρ g H" if on_curve else "ΔP",
                    rise,
                    "pressure difference",
                ),
                Step("Pump", "Shaft power", "W = m ΔP/(ρ η)", power, "power"),
            ],
        )


def _require_liquid(inlet: Stream) -> None:
    if inlet.flow and inlet.phase in ("vapour", "two-phase") and inlet.quality != 0:
        raise SolveError(
            f"a pump needs liquid, but {inlet.fluid.name} arrives as {inlet.phase} at "
            f"{show(inlet.T, 'temperature')} and {show(inlet.P, 'pressure')}"
        )


def _curve_warnings(curve: Curve, inlet: Stream) -> Iterator[ResultWarning]:
    low, high, state = curve.flows[0], curve.flows[-1], inlet.state
    if not low * (1 - 1e-6) <= inlet.volume_flow <= high * (1 + 1e-6):
        yield warning(
            "pump-curve-range",
            "{flow} is off its curve, {low} to {high}, so the head is extrapolated",
            excess=max(low - inlet.volume_flow, inlet.volume_flow - high),
            flow=(inlet.volume_flow, "volume flow"),
            low=(low, "volume flow"),
            high=(high, "volume flow"),
        )
    if inlet.flow and (state.known_mu or 0.0) > _VISCOUS * state.rho:
        yield warning(
            "not-modelled",
            "the liquid's viscosity is {mu}, and the curve is not corrected for it. If the curve "
            "was measured with water, the real head, flow and efficiency are lower: give the "
            "maker's curve for this liquid",
            subject="viscosity",
            excess=state.mu,
            mu=(state.mu, "viscosity"),
        )
