"""What `Pipe` and `HeatedTube` share: one straight run of tube, which may rise."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Annotated

from blocks.core.block import Block, after_drop
from blocks.core.outcome import Column
from blocks.core.readers import SI, Length, Measure, Orientation
from blocks.correlations import GRAVITY, Method
from blocks.correlations.standards import DRAWN_ROUGHNESS
from blocks.transfer.dryout import equilibrium_quality
from blocks.transfer.duct import Duct
from blocks.transfer.films import HtcChoice
from blocks.transfer.march import E, March
from blocks.transfer.methods import passage_methods
from blocks.transfer.passage import Station, circle, volumes
from blocks.transfer.warnings import passage_warnings, velocity_warnings
from props.errors import InputError
from props.messages import ResultWarning, warning
from props.models.base import Model
from props.state import State
from props.stream import Stream
from props.units import show


class TubeRun(Block):
    length: Length
    """Length of the straight run."""
    orientation: Orientation = "horizontal"
    """Whether the run is horizontal or vertical, which selects the correlations for the film
    coefficients. The static head follows from `rise` alone."""
    rise: Annotated[SI, Measure("length", low=-inf)] = 0.0
    """Height of the outlet above the inlet, negative for downflow. It gives the static head and the
    change in potential energy."""
    roughness: Annotated[SI, Measure("small length", closed=True)] = DRAWN_ROUGHNESS
    """Absolute roughness of the bore, for the friction factor. If left out, it is that of drawn
    tube."""

    def rise_to(self, outlet: str) -> float:
        return self.rise

    def _duct(self, bore: float) -> Duct:
        """Raises `InputError` for a tube that cannot be built."""
        if abs(self.rise) > self.length * (1 + 1e-9):
            rise, length = show(self.rise, "length"), show(self.length, "length")
            raise InputError(f"rise, {rise}, is more than the length of {length}")
        if self.roughness > bore / 4:
            raise InputError(
                f"roughness, {show(self.roughness, 'small length')}, is too large for a bore of "
                f"{show(bore, 'small length')}"
            )
        return Duct(
            flow_area=circle(bore),
            diameter=bore,
            length=self.length,
            roughness=self.roughness,
            vertical=self.orientation == "vertical",
        )

    def _standing(self, inlet: Stream) -> Stream:
        """The outlet when there is no flow."""
        head = (inlet.state.known_rho or 0.0) * GRAVITY * self.rise
        return inlet.at(P=after_drop(inlet.P, head, "static"))

    def _march(
        self,
        inlet: Stream,
        duct: Duct,
        choice: HtcChoice | None,
        wall: Callable[[State, float, float], E],
        steps: int,
        fittings: float = 0.0,
    ) -> March[E]:
        if isinstance(choice, str) and choice in duct.boiling_methods:
            model = inlet.fluid.model  # a fluid that cannot use the method raises here
            duct.boiling(choice, model, model.require_saturation(inlet.P).liquid, inlet.flow, None)
        rise = self.rise if "rise" in self.model_fields_set else None
        return March(inlet, duct, self.length, wall, steps=steps, rise=rise, fittings=fittings)


def vapour_share(model: Model, state: State) -> float:
    """The quality: 0 for any liquid, and 1 for any vapour."""
    if state.phase == "liquid":
        return 0.0
    return min(max(equilibrium_quality(model, state) or 0.0, 0.0), 1.0)


def run_columns(model: Model, stations: list[Station], **own: Column) -> dict[str, Column]:
    """A profile along the run, with the block's `own` columns."""
    found = {
        "position": Column("length", [each.position for each in stations]),
        "bulk_T": Column("temperature", [each.state.T for each in stations]),
        "wall_T": Column("temperature", [each.wall_T for each in stations]),
        "P": Column("pressure", [each.state.P for each in stations]),
        **own,
    }
    if any(each.state.quality is not None for each in stations):
        found["quality"] = Column("number", [vapour_share(model, s.state) for s in stations])
    return found


def run_warnings(duct: Duct, march: March[E], stations: list[Station]) -> Iterator[ResultWarning]:
    model, flow = march.outlet.fluid.model, march.outlet.flow
    states = [station.state for station in stations]
    yield from passage_warnings(duct, model, flow, stations)
    yield from velocity_warnings(duct, states, flow)
    if duct.vertical and march.rise is None and march.dP is not None:
        head = GRAVITY * duct.length / max(volumes(model, state)[1] for state in states)
        if head > max(0.1 * abs(march.dP), 1e-3 * states[0].P):
            yield warning(
                "default-decides",
                "the pressure drop leaves out a static head of at least {head}; give rise, "
                "negative for downflow",
                subject="rise",
                head=(head, "pressure difference"),
            )


def run_methods(duct: Duct, march: March[E], stations: list[Station], factor: str) -> list[Method]:
    model, flow = march.outlet.fluid.model, march.outlet.flow
    return passage_methods(duct, model, flow, stations, factor, march.dP is not None)
