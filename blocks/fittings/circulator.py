"""`Circulator`: the anchor of a closed loop."""

from collections.abc import Collection, Mapping
from typing import Annotated

from blocks.core.outcome import Outcome, Step
from blocks.core.readers import (
    SI,
    AnyFluid,
    LoopFlow,
    Pressure,
    Temperature,
)
from blocks.fittings.base import Fitting
from props.composition import fractions, same_composition
from props.errors import InputError
from props.fluid import Fluid
from props.kinds import Figure
from props.mixing import common_h, stream_of
from props.stream import Stream
from props.units import CertainSI
from props.units.text import ATMOSPHERE


class Circulator(Fitting):
    """Anchors a closed loop: fixes its fluid, flow and pressure, and adds no heat."""

    figures = {
        "T": Figure(
            "temperature", "Temperature that the loop settles to, at the circulator's outlet."
        ),
        "flow": Figure("mass flow", "Mass flow rate round the loop."),
        "dP": Figure(
            "pressure difference",
            "Net pressure drop round the loop, which the circulator makes up.",
        ),
    }

    fluid: AnyFluid
    """The fluid that fills the loop."""
    flow: Annotated[SI | str, LoopFlow("mass flow", closed=True)] | None = None
    """Flow round the loop, by mass or by volume. It is left out if a `Pump` on its curve in the
    loop sets it."""
    P: Pressure = ATMOSPHERE
    """Absolute pressure at the outlet, which is held as by an expansion tank."""
    T: Temperature | None = None
    """First guess of the temperature, which the loop finds for itself, and the temperature at which
    a flow by volume is measured. If left out, that flow is measured at the temperature found."""

    def validate_together(self) -> None:
        self.anchors(293.15)

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho",) if isinstance(self.flow, str) else ()  # a flow by volume

    def anchors(self, typical_T: float) -> Mapping[str, Stream]:
        model = self.fluid.model
        low, high = model.T_range(self.P)
        saturation = model.saturation(self.P)
        if saturation and saturation.liquid.T > 273.15:
            high = saturation.liquid.T
        margin = min(5.0, (high - low) / 2)
        T = self.T or min(max(typical_T, low + margin), high - margin)
        return {"outlet": Stream(self.fluid, T=CertainSI(T), P=self.P, flow=self.flow or 0.0)}

    def compute(self, inlet: Stream) -> Outcome:
        arriving = inlet.fluid
        if arriving is not self.fluid:
            # What a loop separates and mixes again is its own fluid only once it has converged.
            if not fractions(arriving).keys() <= fractions(self.fluid).keys():
                raise self._other_fluid(arriving)
            own = stream_of(self.fluid, common_h(inlet), inlet.P, inlet.flow)
            inlet = inlet if arriving == self.fluid and own.h == inlet.h else own
        if self.flow is None:
            raise InputError("give its flow, or put a Pump with a curve in its loop")
        if isinstance(self.flow, float):
            flow = self.flow
        elif self.T is not None:
            flow = self.anchors(self.T)["outlet"].flow
        else:
            flow = Stream(self.fluid, h=inlet.h, P=self.P, flow=self.flow).flow
        outlet = inlet.at(P=self.P, flow=flow)
        rise = self.P - inlet.P if abs(self.P - inlet.P) > 1e-6 * self.P else 0.0
        return Outcome(
            {"outlet": outlet},
            lambda: {"T": outlet.T, "flow": flow, "dP": rise},
            steps=[
                Step("Loop", "Pressure lost round it", "P − P(in)", rise, "pressure difference")
            ],
            verify=lambda: self._require_own(arriving),
        )

    def _require_own(self, fluid: Fluid) -> None:
        if fluid != self.fluid and (
            len(fractions(fluid)) == 1 or not same_composition(fluid, self.fluid, 1e-6)
        ):
            raise self._other_fluid(fluid)

    def _other_fluid(self, fluid: Fluid) -> InputError:
        return InputError(f"circulates {self.fluid.name}, but {fluid.name} arrives")
