"""`Compressor` and `Turbine`: adiabatic, with an isentropic efficiency."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from blocks.core.outcome import Outcome, Step
from blocks.core.readers import SI, Measure, Pressure
from blocks.fittings.base import Fitting, past_setting
from props.errors import InputError
from props.kinds import Figure
from props.messages import ResultWarning, warning
from props.models.isentropic import isentropic_enthalpy
from props.stream import Stream

_DRY = 1 - 1e-4  # a quality that is saturated vapour but for rounding
_WETTEST_EXHAUST = 0.88  # the usual limit for a steam turbine's last blades

Efficiency = Annotated[SI, Measure("fraction", high=1.0)]


class Machine(Fitting):
    """What a compressor and a turbine share."""

    alternatives = (("P", "ratio"),)
    compresses: ClassVar[bool]
    figures = {
        "P": Figure("pressure", "Absolute outlet pressure."),
        "ratio": Figure("number", "The higher absolute pressure over the lower."),
        "T": Figure("temperature", "Outlet temperature."),
    }

    P: Pressure | None = None
    """Absolute outlet pressure. With neither this nor `ratio`, a specification must vary one of
    them, or else the outlet has the pressure that closes its loop."""
    ratio: Annotated[SI, Measure("number", low=1.0, closed=True)] | None = None
    """The higher absolute pressure over the lower."""
    efficiency: Efficiency = 0.75
    """Isentropic efficiency, the same at any flow and pressure ratio."""

    def compute(self, inlet: Stream) -> Outcome:
        if self.ratio is not None:
            wanted = inlet.P * self.ratio if self.compresses else inlet.P / self.ratio
        elif self.P is not None:
            wanted = self.P
        else:
            raise InputError("give one of P, ratio")
        P = max(wanted, inlet.P) if self.compresses else min(wanted, inlet.P)
        ideal = rise = 0.0
        if inlet.flow or inlet.as_needed or inlet.phase != "liquid":
            ideal = isentropic_enthalpy(inlet.fluid.model, inlet.state, P) - inlet.h
            rise = ideal / self.efficiency if self.compresses else ideal * self.efficiency
        outlet = inlet.at(h=inlet.h + rise, P=P)
        power, ratio = inlet.flow * abs(rise), max(P / inlet.P, inlet.P / P)

        def warnings() -> Iterator[ResultWarning]:
            if abs(wanted / P - 1) > 1e-9:
                side = "above" if self.compresses else "below"
                yield past_setting(inlet, f"already {side} P: it is idle")
            elif inlet.flow:
                yield from self._liquid_warnings(inlet, outlet)

        def steps() -> list[Step]:
            part, real = type(self).__name__, "Δhs/η" if self.compresses else "η Δhs"
            return [
                Step(part, "Pressure ratio", "P(high)/P(low)", ratio),
                Step(part, "Isentropic change", "Δhs = h(s(in), P) − h(in)", ideal, "enthalpy"),
                Step(part, "Enthalpy change", f"Δh = {real}", rise, "enthalpy"),
                Step(part, "Shaft power", "W = m |Δh|", power, "power"),
                Step(part, "Outlet temperature", "T(h, P)", outlet.T, "temperature"),
            ]

        return Outcome(
            {"outlet": outlet},
            lambda: {"power": power, "P": P, "ratio": ratio, "T": outlet.T},
            heat_added=inlet.flow * rise,
            warnings=lambda: list(warnings()),
            steps=steps,
        )

    def _liquid_warnings(self, inlet: Stream, outlet: Stream) -> Iterator[ResultWarning]:
        raise NotImplementedError


class Compressor(Machine):
    """Compresses a vapour or a gas to `P`, or by a pressure `ratio`. It loses no heat."""

    compresses = True
    figures = {
        "power": Figure("power", "Shaft power that it takes, all of which enters the fluid."),
        **Machine.figures,
    }

    def _liquid_warnings(self, inlet: Stream, outlet: Stream) -> Iterator[ResultWarning]:
        for port, stream in (("inlet", inlet), ("outlet", outlet)):
            if (dry := _vapour_fraction(stream)) < _DRY:
                yield warning(
                    "wet-compression",
                    "{share} of the flow at its {port} is liquid, which can wreck a compressor. "
                    "Superheat the vapour more, or use a Pump for a liquid",
                    excess=1 - dry,
                    share=(1 - dry, "fraction"),
                    port=port,
                )
                return


class Turbine(Machine):
    """Expands a vapour or a gas to `P`, or by a pressure `ratio`. It loses no heat."""

    compresses = False
    figures = {
        "power": Figure("power", "Shaft power that it gives, as a positive number."),
        **Machine.figures,
    }

    def _liquid_warnings(self, inlet: Stream, outlet: Stream) -> Iterator[ResultWarning]:
        if (dry := min(_vapour_fraction(inlet), _vapour_fraction(outlet))) < _WETTEST_EXHAUST:
            yield warning(
                "wet-expansion",
                "up to {share} of the flow is liquid. More than about {limit} erodes the blades, "
                "and lowers the efficiency",
                excess=1 - dry,
                share=(1 - dry, "fraction"),
                limit=(1 - _WETTEST_EXHAUST, "fraction"),
            )


def _vapour_fraction(stream: Stream) -> float:
    return float(stream.phase != "liquid") if stream.quality is None else stream.quality
