"""What all exchangers share: from a geometry and two inlets to an outcome."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Annotated, Any, ClassVar, NamedTuple, Self, cast

from blocks.core.block import TRANSPORT, Block, side_ports
from blocks.core.guesses import Guess
from blocks.core.outcome import Figures, Outcome, Profile, Step
from blocks.correlations import Method
from blocks.exchangers.rating import sheet
from blocks.exchangers.rating.coupling import Rated
from blocks.exchangers.rating.duty import filled_by
from blocks.exchangers.rating.geometry import Geometry
from blocks.exchangers.rating.guesses import deciding
from blocks.exchangers.rating.limits import EXCESS, LimitsReader, limit_warnings, side_limits
from blocks.exchangers.rating.plain_duty import plain_duty
from blocks.exchangers.rating.side import Side
from blocks.exchangers.rating.solve import rate
from blocks.exchangers.rating.summary import CHECK_FIGURES, OVERALL_FIGURES, SIDE_FIGURES, Summary
from blocks.exchangers.rating.target import Target, TargetReader
from blocks.exchangers.rating.zone_method import Rating
from props.errors import InputError, unknown
from props.fluid import with_tables
from props.kinds import Figure, FigureTable, kinds_of
from props.messages import ResultWarning
from props.stream import Stream, restated


class DesignRatio(NamedTuple):
    """A limit of a block's own on its designs. `name` is for an error."""

    name: str
    highest: float = 1.0
    unthrottled: bool = False  # it holds at the full duty, as well as at the target


class RatedExchanger(Block):
    """The base of every two-stream exchanger. A subclass has parameters, and a `geometry`.

    It is then rated by the zone method in any phase, with its pressure drops, warnings, methods,
    calculation sheet and plots. Its `sides` are hot and cold, unless it names two others.
    """

    sides = ("hot", "cold")

    # What else a design limits, by the keys of `design_values`.
    design_ratios: ClassVar[Mapping[str, DesignRatio]] = {}

    check: Annotated[dict[str, float] | Any, TargetReader()] | None = None
    """A target to compare the unit with: `duty`, or an outlet's `T`, `quality` or `h`. The outlets
    stay as rated, and the result gains the area that the target requires."""
    limits: Annotated[dict[str, float] | Any, LimitsReader()] | None = None
    """The highest `dP` or `velocity` of a side, each named as its result is, or with `check` the
    highest `excess_area`. A result above one of them warns, and is otherwise the same."""

    @cached_property
    def geometry(self) -> Geometry:
        """The area, the flow arrangement and the two sides, from the parameters."""
        raise InputError(f"{type(self).__name__} does not define geometry")

    def geometry_for(self, inlets: tuple[Stream, Stream]) -> Geometry:
        """`geometry`, unless a standard value depends on the service."""
        return self.geometry

    @property
    def outside_area(self) -> float:
        """The area, for less work than the whole geometry where a subclass can."""
        return self.geometry.area

    def own_figures(self, summary: Summary) -> Figures:
        return {}

    def own_warnings(self, summary: Summary) -> Iterable[ResultWarning]:
        return []

    def own_methods(self, summary: Summary) -> Iterable[Method]:
        return []

    def warnings_of(self, summary: Summary) -> list[ResultWarning]:
        exceeded = limit_warnings(self.limits, summary) if self.limits else ()
        guessed = self._guess_warnings(summary)
        return [*exceeded, *self.own_warnings(summary), *summary.warnings(), *guessed]

    @property
    def design_size(self) -> float:
        """What a design keeps small."""
        return self.outside_area

    def design_values(self, rated: Rated) -> dict[str, float | None]:
        return {}

    def as_designed(self, rated: Rated) -> Self:
        """With any size stated that follows from the rating, and does not change it."""
        return self

    def guesses(self, geometry: Geometry) -> Iterable[Guess]:
        if "wall_k" in type(self).model_fields and "wall_k" not in self.model_fields_set:
            otherwise = "with stainless in place of carbon steel"
            yield Guess("wall_k", otherwise, {"wall_k": "stainless"})

    def _guess_warnings(self, summary: Summary) -> Iterator[ResultWarning]:
        if summary.has_films and summary.sizing.duty:
            for guess in self.guesses(summary.geometry):
                with suppress(InputError):  # the other values do not suit this unit
                    other = self._replaced(**guess.changes).geometry_for(summary.rating.inlets)
                    yield from deciding(summary, guess, other)

    @cached_property
    def _replaced(self) -> Callable[..., Self]:
        """Copies are kept: a sweep asks for them at every point, and each costs a tenth of that."""
        return lru_cache(maxsize=8)(self.replace)

    def own_steps(self, geometry: Geometry) -> Iterable[Step]:
        """The geometry, as the start of the calculation sheet."""
        return []

    def closing_steps(self, summary: Summary) -> Iterable[Step]:
        return []

    def rise_to(self, outlet: str) -> float:
        side = self._side_at(outlet)
        return side.height(1.0) if side.direction and side.has_losses else 0.0

    def properties_used(self, port: str) -> Collection[str]:
        return TRANSPORT if self._side_at(port).uses_properties else ()

    def _side_at(self, port: str) -> Side:
        return self.geometry.sides[port in side_ports(self.sides[1])]

    def validate_together(self) -> None:
        if self.check is not None:
            Target.read(self.check, self.sides)
        for path in self.limits or ():
            if path not in (known := [*side_limits(self.sides), EXCESS]):
                raise unknown("limit", path, known)

    @classmethod
    def possible_figures(cls) -> FigureTable:
        by_side = {
            f"{side}_{name}": Figure(kind, description.format(side=side))
            for side in cls.sides
            for name, (kind, description) in SIDE_FIGURES.items()
        }
        return {**OVERALL_FIGURES, **by_side, **CHECK_FIGURES, **cls.figures}

    def absent_figures(self) -> tuple[str, ...]:
        """Those of `possible_figures` that this unit does not have."""
        return () if self.check else tuple(CHECK_FIGURES)

    def figure_kinds(self) -> Mapping[str, str | None]:
        return _kinds_without(cast(Hashable, type(self)), self.absent_figures())

    def compute(self, **inlets: Stream) -> Outcome:
        first, second = self.sides
        streams = inlets[f"{first}_in"], inlets[f"{second}_in"]
        geometry = self.geometry_for(streams)
        hot, cold = streams[::-1] if streams[1].T > streams[0].T else streams
        if duty := plain_duty(geometry, hot, cold):

            def rated() -> Rated:
                rating = Rating(geometry, streams)
                return Rated.at(rating, filled_by(rating, duty))

            outlets = [s.at(h=s.h + (-duty if s is hot else duty) / s.flow) for s in streams]
            report = _Report(self, rated)
        else:
            geometry.require_valid(self.sides)
            whole = rate(geometry, _for_rating(geometry, streams))
            outlets = [
                restated(x.outlet, s.fluid) for x, s in zip(whole.sides, streams, strict=True)
            ]
            report = _Report(self, lambda: whole)
        draws = None
        if streams[0].as_needed or streams[1].as_needed:
            sides = zip(self.sides, streams, outlets, strict=True)
            draws = {f"{x}_in": outlet.flow for x, inlet, outlet in sides if inlet.as_needed}
        return Outcome(
            {f"{first}_out": outlets[0], f"{second}_out": outlets[1]},
            report.figures,
            warnings=report.warnings,
            steps=report.steps,
            profiles=report.profiles,
            draws=draws,
            verify=(lambda: report.summary.checked) if self.check else None,
            film_boiling=False if duty else lambda: report.summary.is_film_boiling,
            methods=() if duty else report.methods,
        )


def _for_rating(geometry: Geometry, inlets: tuple[Stream, Stream]) -> tuple[Stream, Stream]:
    """Correlations ask for thousands of states, too many to flash if a mixture changes phase."""
    low, high = sorted(inlet.T for inlet in inlets)

    def prepared(inlet: Stream) -> Stream:
        model = inlet.fluid.model
        ends = model.saturation(inlet.P) if model.can_change_composition else None
        may_change_phase = ends and ends.liquid.T <= high and low <= ends.vapour.T
        return restated(inlet, with_tables(inlet.fluid)) if may_change_phase else inlet

    return inlets if geometry.U is not None else (prepared(inlets[0]), prepared(inlets[1]))


@cache
def _kinds_without(owner: type[Block], absent: tuple[str, ...]) -> Mapping[str, str | None]:
    return {k: kind for k, kind in kinds_of(owner.possible_figures()).items() if k not in absent}


@dataclass
class _Report:
    """All of an outcome that is worked out only if someone reads it."""

    block: RatedExchanger
    rated: Callable[[], Rated]

    @cached_property
    def summary(self) -> Summary:
        check, sides = self.block.check, self.block.sides
        return Summary(self.rated(), Target.read(check, sides) if check else None)

    def figures(self) -> Figures:
        return self.summary.figures() | self.block.own_figures(self.summary)

    def warnings(self) -> list[ResultWarning]:
        return self.block.warnings_of(self.summary)

    def methods(self) -> list[Method]:
        used = [x for one in self.summary.sides for x in one.methods(type(self.block).model_fields)]
        return [*used, *self.block.own_methods(self.summary)]

    def steps(self) -> list[Step]:
        own = self.block.own_steps(self.summary.geometry)
        rating = sheet.steps(self.summary, self.figures())
        return [*own, *rating, *self.block.closing_steps(self.summary)]

    def profiles(self) -> Mapping[str, Profile]:
        return sheet.profiles(self.summary)
