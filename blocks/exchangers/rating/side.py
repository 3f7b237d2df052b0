"""One side of an exchanger: a passage, the turns and nozzles that it has, and its fouling."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf
from typing import Any, ClassVar, Literal, NamedTuple, Self

from blocks.correlations import GRAVITY
from blocks.correlations.standards import ERODING_MOMENTUM, INLET_HEADS, OUTLET_HEADS
from blocks.exchangers.rating.zone_tables import CONDENSING_KEYS, zone_keys
from blocks.transfer.duct import Duct
from blocks.transfer.films import Conditions, FilmLaw, HtcChoice, given_law, scaled_law
from blocks.transfer.glide import with_condensation
from blocks.transfer.passage import Passage, Station, circle, velocity_head, volumes
from blocks.transfer.warnings import fastest, velocity_warnings
from props.errors import InputError
from props.messages import ResultWarning, warning
from props.models.base import Model
from props.state import State

Cause = Literal["friction", "acceleration", "static head", "nozzle", "other"]


class Loss(NamedTuple):
    """One part of a pressure drop: `along` the sections, at one `place`, or else spread evenly.

    `label` and `equation` are for the calculation sheet.
    """

    label: str
    equation: str
    dP: float
    cause: Cause = "other"
    place: Literal["inlet", "outlet", ""] = ""
    along: Sequence[float] = ()
    friction: float | None = None  # the f of the equation


def lost_at(losses: Sequence[Loss], place: str) -> float:
    """The losses that arise at one place, or with "" those that are spread evenly."""
    return sum(
        x.dP for x in losses if x.place == place and not (x.along or x.cause == "acceleration")
    )


@dataclass
class Side:
    """One side of a `Geometry`. Make it with `Side.of`. Values are SI.

    passage
        Its shape, such as a `Duct`, which gives the heat transfer coefficient and the pressure
        drop in any phase. With none, `htc` must be given.
    area_ratio
        The area that this side's stream touches, over the geometry's `area`.
    runs
        How many times the stream runs the passage's length.
    heads
        The velocity heads that are lost in all its turns.
    nozzle, outlet_nozzle
        Their bores, if their losses are to count. Left out, the outlet's is as the inlet's.
    direction
        "up" or "down" in the first run of a vertical passage. Left out, a stream that boils flows
        up, one that condenses flows down, and any other has no static head.
    """

    name: str
    passage: Passage | None = None
    area_ratio: float = 1.0
    runs: float = 1
    heads: float = 0.0
    nozzle: float | None = None
    outlet_nozzle: float | None = None
    direction: str | None = None
    htc: HtcChoice | Mapping[str, HtcChoice] | None = None
    htc_factor: float = 1.0
    fouling: float = 0.0
    shells: int = 1  # in series, each with its nozzles
    wider: str = "the passage"  # what to widen when the pressure runs out
    nozzle_name: str = ""  # the parameter for its bore, unless that is `…_nozzle`
    is_pool: ClassVar[bool] = False  # a heated stream is mixed, and all at its outlet's state

    @classmethod
    def of(cls, block: object, name: str, passage: Passage | None = None, **more: Any) -> Self:
        """The side x of a block, with any `x_htc`, `x_htc_factor` and `x_fouling` that it has."""
        fields = "htc", "htc_factor", "fouling"
        given = {x: getattr(block, f"{name}_{x}", getattr(cls, x)) for x in fields}
        return cls(name, passage, **given | more)

    def law(self, model: Model, state: State, flow: float, heated: bool) -> FilmLaw:
        """The film beside a bulk state."""
        choice, key = self.htc, None
        if isinstance(choice, Mapping):
            key = next((key for key in (*zone_keys(state, heated), "default") if key in choice), "")
            choice = choice.get(key)
        if self.passage and not isinstance(choice, float):
            return scaled_law(self.passage.law(choice, model, state, flow), self.htc_factor)
        if choice is None or isinstance(choice, str):
            zone = zone_keys(state, heated)[0]
            raise InputError(f"{self.name}_htc has no value for the {zone} zone")
        law = given_law(choice, Conditions(state, state.T, flow=flow))
        # A function, or a value for the condensing zone, is taken to count the latent heat itself.
        if model.carries_gas and not (heated or callable(choice) or key in CONDENSING_KEYS):
            law = with_condensation(law, model, state)
        return scaled_law(law, self.htc_factor)

    @property
    def develops(self) -> bool:
        """Whether each section has the coefficient of its own distance from the inlet.

        Over several runs the entries average out, and a textbook method is the mean by definition.
        """
        is_one_duct = isinstance(self.passage, Duct) and self.runs == 1
        return is_one_duct and self.htc in (None, "gnielinski")

    @property
    def length(self) -> float:
        return self.passage.length * self.runs if self.passage else 1.0

    @property
    def has_losses(self) -> bool:
        return self.passage is not None and not isinstance(self.htc, float)

    @property
    def uses_properties(self) -> bool:
        """Whether a correlation, or a function of the user's, reads the fluid's properties."""
        choices = self.htc.values() if isinstance(self.htc, Mapping) else [self.htc]
        return bool(self.passage and self.has_losses) or any(map(callable, choices))

    @property
    def lacks_direction(self) -> bool:
        is_vertical = self.passage is not None and self.passage.vertical
        return is_vertical and self.has_losses and not self.direction

    def height(self, share: float) -> float:
        """Above the inlet, this share of the way along. The runs go up and down in turn."""
        run, within = divmod(share * self.runs, 1.0)
        length = self.passage.length if self.passage else 0.0
        return (1 - within if run % 2 else within) * (length if self.direction == "up" else -length)

    def losses(
        self,
        model: Model,
        stations: Sequence[tuple[Station, float]],
        ends: tuple[State, State],
        flow: float,
    ) -> list[Loss]:
        """The parts of the pressure drop, from stations that each stand for a share of the area."""
        passage = self.passage
        assert passage is not None
        run = self.length
        rows = [
            [share * run * term for term in passage.friction(model, s.state, flow, s.wall_T)]
            for s, share in stations
        ]
        terms = zip(passage.friction_terms, zip(*rows, strict=True), strict=True)
        found = [Loss(*term, sum(along), "friction", along=along) for term, along in terms]
        if passage.accelerates:
            flux = flow / passage.flow_area
            heads = [flux**2 * share / s.state.rho / 2 for s, share in stations]
            if sum(heads):
                friction = found[0].dP / sum(heads) * passage.diameter / run
                found[0] = found[0]._replace(friction=friction)
            turns = [self.heads * head for head in heads]
            entering, leaving = (passage.momentum(model, state, flow) for state in ends)
            found += [
                Loss("returns", f"ΔP = {self.heads:g} ρv²/2", sum(turns), along=turns),
                Loss("acceleration", "ΔP = Δ(G²/ρ)", leaving - entering, "acceleration"),
            ]
        if self.direction:
            heights = map(self.height, accumulate((share for _, share in stations), initial=0.0))
            columns = [
                GRAVITY * (top - bottom) / volumes(model, s.state)[1]
                for (bottom, top), (s, _) in zip(pairwise(heights), stations, strict=True)
            ]
            equation = f"ΔP = Σ ρ g Δz, flowing {self.direction}; Zivi's voidage"
            found.append(Loss("static head", equation, sum(columns), "static head", along=columns))
        if self.nozzle:
            bores = zip((self.nozzle, self.outlet_nozzle or self.nozzle), ends, strict=True)
            inlet, outlet = (self.shells * velocity_head(bore, end, flow) for bore, end in bores)
            nozzles = [
                Loss("inlet nozzle", "ΔP = ρv²/2", INLET_HEADS * inlet, "nozzle", "inlet"),
                Loss("outlet nozzle", "ΔP = ρv²/4", OUTLET_HEADS * outlet, "nozzle", "outlet"),
            ]
            # With shells in series the nozzles are all along the way.
            found += nozzles if self.shells == 1 else [x._replace(place="") for x in nozzles]
        return found

    def leaving(self, model: Model, outlet: State, flow: float) -> tuple[State, float]:
        """The state and the flow in the outlet nozzle."""
        return outlet, flow

    def velocity_warnings(
        self, model: Model, states: Sequence[State], flow: float
    ) -> Iterator[ResultWarning]:
        if not (self.passage and self.has_losses):
            return
        if not self.is_pool:
            yield from velocity_warnings(self.passage, states, flow, f"{self.name}-side")
        outlet = "nozzle" if self.outlet_nozzle in (None, self.nozzle) else "outlet_nozzle"
        for name, bore, (state, through) in (
            ("nozzle", self.nozzle, (states[0], flow)),
            (outlet, self.outlet_nozzle or self.nozzle, self.leaving(model, states[-1], flow)),
        ):
            velocity, limit = fastest(circle(bore or inf), ERODING_MOMENTUM, [state], through)
            if bore and velocity > limit:
                yield warning(
                    "erosion",
                    "the flow through a {side} nozzle of {bore} is too fast, at {velocity}; "
                    "raise {parameter}",
                    subject=f"{self.name} nozzle",
                    side=self.name,
                    bore=(bore, "small length"),
                    velocity=(velocity, "velocity"),
                    parameter=self.nozzle_name or f"{self.name}_{name}",
                )
                return
