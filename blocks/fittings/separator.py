"""`Separator`: vapour from liquid, at equilibrium."""

from collections.abc import Collection, Iterator

from blocks.core.outcome import Outcome, Step, composition_steps
from blocks.core.readers import Pressure
from blocks.fittings.base import Fitting, past_setting
from props.composition import lost_overrides
from props.errors import InputError
from props.kinds import Figure
from props.messages import ResultWarning, warning
from props.mixing import parted
from props.stream import Stream

_NOTICEABLE_GLIDE = 1.0  # K


class Separator(Fitting):
    """Parts a stream into `vapour` and `liquid` at equilibrium, as an adiabatic flash drum does."""

    changes_composition = True
    figures = {
        "T": Figure("temperature", "Temperature at which the phases are in equilibrium."),
        "P": Figure("pressure", "Absolute pressure of both outlets."),
        "vapour_fraction": Figure("fraction", "Mass fraction of the inlet that leaves as vapour."),
    }

    P: Pressure | None = None
    """Absolute pressure to which the stream is first let down, at constant enthalpy. If left out,
    or above the inlet's, the inlet pressure holds."""

    def outlet_ports(self) -> tuple[str, ...]:
        return "vapour", "liquid"

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        return [("inlet", port) for port in self.outlet_ports()]

    def compute(self, inlet: Stream) -> Outcome:
        if inlet.as_needed:
            raise InputError("cannot part an 'as needed' supply; give that feed a flow")
        whole = inlet.at(P=min(self.P or inlet.P, inlet.P))
        vapour, liquid = parted(whole)
        share = float(whole.phase != "liquid") if whole.quality is None else whole.quality
        share = vapour.flow / whole.flow if whole.flow else share
        return Outcome(
            {"vapour": vapour, "liquid": liquid},
            lambda: {"T": whole.T, "P": whole.P, "vapour_fraction": share},
            warnings=lambda: list(self._warnings(inlet, whole, liquid)),
            steps=lambda: list(_steps(whole, share, vapour, liquid)),
        )

    def _warnings(self, inlet: Stream, whole: Stream, liquid: Stream) -> Iterator[ResultWarning]:
        if self.P is not None and self.P > inlet.P * (1 + 1e-9):
            yield past_setting(inlet, "below P, so it is not let down")
        if not inlet.flow:
            return
        if whole.quality is None:
            yield warning(
                "no-flow",
                "{fluid} is all {phase}, so the {empty} outlet has no flow",
                fluid=whole.fluid.name,
                phase=whole.phase,
                empty="vapour" if whole.phase == "liquid" else "liquid",
            )
        elif liquid.fluid != whole.fluid:
            yield from lost_overrides([whole.fluid], liquid.fluid)
        elif 0 < whole.quality < 1 and _glide(whole) > _NOTICEABLE_GLIDE:
            yield warning(
                "fixed-composition",
                "{fluid} has a given heat capacity or latent heat, so both outlets keep its "
                "composition. To follow how it separates, leave those out",
                fluid=whole.fluid.name,
            )


def _glide(stream: Stream) -> float:
    liquid, vapour, _ = stream.fluid.model.require_saturation(stream.P)
    return vapour.T - liquid.T


def _steps(whole: Stream, share: float, vapour: Stream, liquid: Stream) -> Iterator[Step]:
    yield Step("Flash", "Temperature", "T(h, P)", whole.T, "temperature")
    yield Step("Flash", "Vapour fraction", "x(h, P), by mass", share, "fraction")
    yield Step("Flash", "Vapour", "x m", vapour.flow, "mass flow")
    yield Step("Flash", "Liquid", "(1 − x) m", liquid.flow, "mass flow")
    if 0 < share < 1:
        yield from composition_steps("The liquid, by mass", liquid.fluid)
        yield from composition_steps("The vapour, by mass", vapour.fluid)
