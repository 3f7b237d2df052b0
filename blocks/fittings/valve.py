"""`Valve`: throttling, with the flow equations of IEC 60534."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass
from math import sqrt
from typing import Annotated, Self, cast

from blocks.core.block import after_drop
from blocks.core.outcome import Outcome, Step
from blocks.core.readers import (
    SI,
    Measure,
    Pressure,
    PressureDrop,
)
from blocks.fittings.base import Fitting, past_setting
from props.errors import InputError, SolveError
from props.kinds import Figure
from props.messages import ResultWarning, warning
from props.roots import rising_root
from props.stream import Stream
from props.units import show, to_si


@dataclass(frozen=True)
class _Opening(Measure):
    """Zero shuts a valve. The range stays open there, so that a search moves it by ratios."""

    def read(self, value: object) -> float:
        if (Kv := to_si(value, self.kind)) < 0:
            raise InputError("must be at least zero")
        return Kv


class Valve(Fitting):
    """Throttles at constant enthalpy to `P`, by `dP`, or through a flow coefficient `Kv`.

    With none of them, in a closed loop, it lets down to the pressure that closes the loop.
    """

    alternatives = (("P", "dP", "Kv"),)
    figures = {
        "P": Figure("pressure", "Absolute outlet pressure."),
        "dP": "pressure difference",
        "Kv": Figure(
            "volume flow",
            "Flow coefficient: as given, or else the one that passes this flow with this pressure "
            "drop.",
        ),
    }

    P: Pressure | None = None
    """Absolute outlet pressure; an inlet that is already below it passes unchanged. One of `P`,
    `dP` and `Kv` is required, except in a closed loop."""
    dP: PressureDrop | None = None
    """Pressure drop from inlet to outlet."""
    Kv: Annotated[SI, _Opening("volume flow")] | None = None
    """Flow coefficient: the volume flow of water, such as "10 m3/h", under a pressure drop of 1
    bar. Zero shuts the valve."""

    # Not annotated, or a type checker would take them for parameters.
    _lost_share = cast(float | None, None)
    _back_P = 0.0

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho",) if port == "inlet" else ()

    def losing(self, share: float) -> Self:
        """This valve at any flow losing a share of its inlet pressure, which a solver seeks."""
        twin = copy(self)
        twin._lost_share = share
        return twin

    def against(self, back_P: float) -> Self:
        """This valve before a heater whose condensate backs up to hold that pressure."""
        twin = copy(self)
        twin._back_P = back_P
        return twin

    def drop(self, inlet: Stream) -> float:
        """With nothing backed up behind it."""
        if self.Kv is not None:
            share = self._lost_share
            return _drop_through(self.Kv, inlet) if share is None else share * inlet.P
        return (self.dP or 0.0) if self.P is None else max(0.0, inlet.P - self.P)

    def capacity(self, inlet: Stream, share: float) -> float:
        """The mass flow that its `Kv` passes when it loses a share of the inlet pressure."""
        for_unit_flow = _Kv_for(share * inlet.P, inlet.at(flow=1.0))
        return self.Kv / for_unit_flow if self.Kv and for_unit_flow else 0.0

    def compute(self, inlet: Stream) -> Outcome:
        self.require_one("P", "dP", "Kv")
        if self.Kv == 0:
            return _shut(inlet)
        drop, equation = self.drop(inlet), "ΔP" if self.P is None else "ΔP = P(in) − P"
        if self.Kv is not None:
            equation = "ΔP = 1 bar · (ρ/1000) (V/Kv)², over Y² for a gas"
        outlet = inlet.at(P=after_drop(inlet.P, drop))
        back_P = min(self._back_P, inlet.P) if self.Kv else self._back_P
        if inlet.as_needed and outlet.P < back_P <= inlet.P:
            # A flooded heater takes whatever flow the valve lets through.
            outlet = inlet.at(P=back_P, as_needed=False)
            drop, equation = inlet.P - outlet.P, "ΔP = P(in) − the back pressure"

        def warnings() -> list[ResultWarning]:
            if self.P is not None and self.P > inlet.P * (1 + 1e-9):
                return [past_setting(inlet, "below P: it is wide open")]
            if self.Kv is not None and outlet.phase == "two-phase" and not _is_gas(inlet):
                text = "the flow flashes, so the real pressure drop through this Kv is larger"
                return [warning("flashing", text)]
            return []

        return Outcome(
            {"outlet": outlet},
            lambda: {"P": outlet.P, "dP": drop, "Kv": self.Kv or _Kv_for(drop, inlet)},
            warnings=warnings,
            steps=lambda: [
                Step("Valve", "Pressure drop", equation, drop, "pressure difference"),
                Step("Valve", "Outlet temperature", "T(h, P)", outlet.T, "temperature"),
            ],
        )


def _shut(inlet: Stream) -> Outcome:
    if inlet.flow:
        raise SolveError(
            f"its Kv is zero, so it is shut, but {show(inlet.flow, 'mass flow')} is sent through "
            "it. Set that flow to zero, or let split='pressure' or a pump's curve find it"
        )
    return Outcome(
        {"outlet": inlet.at(as_needed=False)},
        {"P": inlet.P, "dP": 0.0, "Kv": 0.0},
        steps=[Step("Valve", "Flow", "m", 0.0, "mass flow", "the valve is shut")],
    )


_CHOKED_DROP = 0.7  # of the inlet pressure: xT of a globe valve


def _is_gas(inlet: Stream) -> bool:
    return inlet.phase == "vapour" or (inlet.quality or 0.0) > 0.5


def _expansion(inlet: Stream) -> float:
    """1/xT: that of a gas, none for a liquid, and between the two without a jump."""
    return (1.0 if _is_gas(inlet) else 2 * (inlet.quality or 0.0)) / _CHOKED_DROP


def _Kv_for(drop: float, inlet: Stream) -> float | None:
    """The flow coefficient that gives a drop, with Y = 1 − x/(3 xT) for a gas (IEC 60534)."""
    if not (drop and inlet.state.known_rho):
        return None
    if expansion := _expansion(inlet):
        x = min(drop / inlet.P, 1 / expansion)
        drop = x * inlet.P * (1 - x * expansion / 3) ** 2
    return inlet.volume_flow * sqrt(100 * inlet.state.rho / drop)


def _drop_through(Kv: float, inlet: Stream) -> float:
    drop = 100 * inlet.state.rho * (inlet.volume_flow / Kv) ** 2
    if not (drop and (expansion := _expansion(inlet))):
        return drop
    # Y √x = √(drop/P) is a cubic in √(x/xT).
    load = sqrt(drop / inlet.P * expansion)
    if load > 2 / 3:
        most = show(inlet.flow * 2 / 3 / load, "mass flow")
        raise SolveError(f"the valve chokes: this Kv passes at most {most}")
    root = rising_root(lambda u: u - u**3 / 3 - load, load, 0, 1, slope=1, tolerance=1e-13 * load)
    return root**2 * inlet.P / expansion
