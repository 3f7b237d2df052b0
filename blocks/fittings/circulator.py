"""`Circulator`: the anchor of a closed loop."""

from collections.abc import Collection, Mapping
from copy import copy
from functools import cached_property
from math import inf
from typing import Annotated, Self, cast

from blocks.core.block import BlockResult
from blocks.core.holdup import Change, Holdup, Inventory, Moment
from blocks.core.outcome import Outcome, Step
from blocks.core.readers import (
    SI,
    AnyFluid,
    LoopFlow,
    Measure,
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


class Circulator(Fitting, Holdup):
    """Anchors a closed loop: fixes its fluid, flow and pressure, and adds no heat."""

    stored_figures = ("T",)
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
    holdup: Annotated[SI, Measure("mass")] | None = None
    """Mass of fluid in the loop, which stores heat in a batch run. It is well mixed, and starts at
    `T`. If left out, the loop follows at once."""

    def validate_together(self) -> None:
        if self.holdup and self.T is None:
            raise InputError("holdup needs T, the temperature that the loop starts at")
        self.anchors(293.15)

    @cached_property
    def _situation(self) -> float | None:
        """The enthalpy of the holdup, in a run."""
        return None

    def replace(self, **changes: object) -> Self:
        """A solver that sets the flow leaves the holdup as it is."""
        changed = super().replace(**changes)
        changed._situation = self._situation
        return changed

    @property
    def has_contents(self) -> bool:
        return self.holdup is not None

    @property
    def is_tank(self) -> bool:
        return self._situation is not None

    @property
    def starting_parameters(self) -> tuple[str, ...]:
        return ("fluid", "T", "holdup") if self.holdup else ("holdup",)

    def start(self, moment: Moment) -> Inventory:
        return {"h": self._first_guess(293.15).h}

    def scales(self, moment: Moment) -> Inventory:
        return {"h": 1e5}

    def total_kinds(self, connected: Collection[str]) -> Mapping[str, str]:
        return {"stored_energy": "energy"}

    def history_paths(self, connected: Collection[str]) -> list[str]:
        return ["T"]

    def holding(self, inventory: Inventory, moment: Moment) -> Self:
        twin = copy(self)
        twin._situation = inventory["h"]
        return twin

    def change(self, result: BlockResult) -> Change:
        inlet, outlet = result.inlets["inlet"], result.outlets["outlet"]
        gain = outlet.flow * (common_h(inlet) - common_h(outlet))
        rate = gain / cast(float, self.holdup)
        drifts = {"T": rate / (outlet.state.known_cp or inf)}
        return Change({"h": rate, "stored_energy": gain}, gain, {}, drifts, heating=gain)

    def energy(self, result: BlockResult) -> float:
        return cast(float, self.holdup) * result.outlets["outlet"].h

    def energy_scale(self, result: BlockResult) -> float:
        return cast(float, self.holdup) * 1e5

    def resume(
        self, inventory: Inventory, result: BlockResult, limit: str | None, moment: Moment
    ) -> Inventory:
        return inventory

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho",) if isinstance(self.flow, str) else ()  # a flow by volume

    def anchors(self, typical_T: float) -> Mapping[str, Stream]:
        stream, h = self._first_guess(typical_T), self._situation
        return {"outlet": stream if h is None else stream.at(h=h)}

    def _first_guess(self, typical_T: float) -> Stream:
        model = self.fluid.model
        low, high = model.T_range(self.P)
        saturation = model.saturation(self.P)
        if saturation and saturation.liquid.T > 273.15:
            high = saturation.liquid.T
        margin = min(5.0, (high - low) / 2)
        T = self.T or min(max(typical_T, low + margin), high - margin)
        return Stream(self.fluid, T=CertainSI(T), P=self.P, flow=self.flow or 0.0)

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
        if self._situation is not None:
            outlet = outlet.at(h=self._situation)
        rise = self.P - inlet.P if abs(self.P - inlet.P) > 1e-6 * self.P else 0.0
        return Outcome(
            {"outlet": outlet},
            lambda: {"T": outlet.T, "flow": flow, "dP": rise},
            heat_added=flow * (outlet.h - inlet.h),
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
