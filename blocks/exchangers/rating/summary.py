"""The figures and warnings of a rated exchanger."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from math import inf
from typing import NamedTuple

from blocks.core.outcome import Figures
from blocks.exchangers.rating import solve
from blocks.exchangers.rating.coupling import Rated
from blocks.exchangers.rating.geometry import BY_PASSES
from blocks.exchangers.rating.rated_side import RatedSide
from blocks.exchangers.rating.sections import Section, Sizing, pinch_of
from blocks.exchangers.rating.stream_path import throttling
from blocks.exchangers.rating.target import Target
from blocks.exchangers.rating.wet_wall import wet_wall_warnings
from blocks.exchangers.rating.zone_tables import ZONE_NAMES
from blocks.transfer.passage import Station
from blocks.transfer.wall import WallSolution
from blocks.transfer.warnings import in_film_boiling, passage_warnings, upflow_warnings
from props.kinds import Figure
from props.messages import ResultWarning, coded, warning
from props.state import State
from props.stream import Stream

LOWEST_F = 0.75
_MORE_SHELLS = "Use more shells in series, or counter-current flow"
_FOR_WARNINGS = 4e-3  # tolerance on a wall that only a warning reads
OVERALL_FIGURES = {
    "duty": Figure("power", "The rate at which heat passes from the hotter stream to the colder."),
    "U": Figure(
        "coefficient",
        "The overall heat transfer coefficient with fouling: the mean over `area`, to which it "
        "refers.",
    ),
    "U_clean": Figure(
        "coefficient",
        "The overall heat transfer coefficient with both fouling resistances taken out of `U`.",
    ),
    "UA": Figure("conductance", "The overall conductance: `U` times `area`."),
    "area": Figure(
        "area",
        "The heat transfer area. That of tubes is their bare outside, and that of plates is the "
        "developed area.",
    ),
    "lmtd": Figure(
        "temperature difference",
        "The mean temperature difference before correction, such that duty = UA F lmtd. It is the "
        "log mean of the terminal differences only where U and both heat capacities are constant.",
    ),
    "F": Figure(
        "number",
        "The correction factor on `lmtd` for the flow arrangement, which is 1 in pure "
        "counter-current or co-current flow.",
    ),
    "effectiveness": Figure(
        "fraction",
        "The duty over the most that the inlet temperatures allow. With one zone, it is the "
        "larger change of temperature over the difference between the inlets.",
    ),
    "ntu": Figure(
        "number", "The number of transfer units: `UA` over the smaller mean heat capacity rate."
    ),
    "pinch": Figure(
        "temperature difference",
        "The least temperature difference between the streams, at an end or inside. With several "
        "passes or cross flow, it is that of counter-current flow at the same duty.",
    ),
    "zones": Figure(
        None,
        "The parts in which neither stream passes a bubble or dew point, from the hot inlet on. "
        "Each has `name`, `duty`, `area`, `U`, `UA`, `lmtd`, `F`, `hot_in_T`, `hot_out_T`, "
        "`cold_in_T` and `cold_out_T`.",
    ),
}
# Each is named after its side, as in tube_htc.
SIDE_FIGURES = {
    "htc": Figure(
        "coefficient",
        "The mean heat transfer coefficient of the {side} side, with its factor and without "
        "fouling. It is averaged so that the mean resistances add up to 1/U.",
    ),
    "Re": Figure(
        "number",
        "The Reynolds number of the {side} side, as its correlation defines it, averaged over the "
        "area. It needs a flow passage.",
    ),
    "velocity": Figure(
        "velocity",
        "The velocity of the {side} side, averaged over the area, with no slip between phases. It "
        "needs a flow passage.",
    ),
    "dP": Figure(
        "pressure difference",
        "The inlet pressure of the {side} side less its outlet pressure, or None if that is "
        "neither given nor computed. It is negative where condensing or downflow regains more "
        "than friction takes.",
    ),
    "wall_T": Figure(
        "temperature",
        "The temperature of the surface that the {side} side's stream touches, which is that of "
        "any fouling, averaged over the area.",
    ),
}
CHECK_FIGURES = {
    "area_required": Figure("area", "With `check`, the area that would just meet its target."),
    "UA_required": Figure(
        "conductance", "With `check`, the overall conductance that would just meet its target."
    ),
    "excess_area": Figure(
        "fraction",
        "With `check`, the area over the area required, less one. It is negative if the unit is "
        "too small.",
    ),
    "adequate": Figure(None, "With `check`, whether the area is enough to meet its target."),
}


class Zone(NamedTuple):
    """A part of an exchanger in which neither stream changes its phase. Values are SI."""

    name: str
    duty: float
    area: float | None
    U: float | None
    UA: float
    lmtd: float
    F: float
    hot_in_T: float
    hot_out_T: float
    cold_in_T: float
    cold_out_T: float


class Summary:
    """Totals over the sections, taken so that duty = U · area · F · lmtd holds exactly."""

    def __init__(self, rated: Rated, target: Target | None) -> None:
        self.rated, (self.rating, self._solved, self.sides) = rated, rated[:3]
        self.geometry, self.target = self.rating.geometry, target
        self.sections, self.has_area = self._solved.sections, self.geometry.has_area
        self.has_films = self.geometry.U is None and self.sections[0].wall is not None

    @cached_property
    def sizing(self) -> Sizing:
        return self.rating.tidied(self._solved)

    @cached_property
    def checked(self) -> Figures:
        """How the area compares with what the target needs. Raises if that is out of reach."""
        if self.target is None:
            return {}
        needed = solve.needed(self.rated, self.target)
        excess = self.geometry.area / needed.area - 1 if needed.area else inf
        return {
            "area_required": needed.area if self.has_area else None,
            "UA_required": sum(
                needed.duty * (s.end - s.start) / (s.mean_difference * s.F) for s in needed.sections
            ),
            "excess_area": excess,
            "adequate": excess > -1e-7,
        }

    def totals(self, sections: Sequence[Section]) -> tuple[float, float, float, float]:
        """The duty, UA, mean difference and F of some sections."""
        duties = [self.sizing.duty * (s.end - s.start) for s in sections]
        duty, UA = sum(duties), sum(s.U * s.area for s in sections)
        if not duty:
            return 0.0, UA, 0.0, 1.0
        if any(not s.mean_difference for s in sections):
            return duty, UA, 0.0, min(s.F for s in sections)
        needs = [q / s.mean_difference for q, s in zip(duties, sections, strict=True)]
        if any(not s.F for s in sections):
            return duty, UA, duty / sum(needs), 0.0
        F = sum(needs) / sum(need / s.F for need, s in zip(needs, sections, strict=True))
        return duty, UA, duty / (UA * F), F

    @cached_property
    def zones(self) -> tuple[Zone, ...]:
        curves = self.sizing.zones
        changing = [
            heated
            for heated in (False, True)
            if any(curve.phases[heated] == "two-phase" for curve in curves)
        ]
        zones = []
        for index, curve in enumerate(curves):
            sections = [section for section in self.sections if section.zone == index]
            duty, UA, mean, F = self.totals(sections)
            area = sum(section.area for section in sections) if self.has_area else None
            name = " / ".join(ZONE_NAMES[heated, curve.phases[heated]] for heated in changing)
            hot_T, cold_T = curve.hot_T, curve.cold_T
            if self.geometry.arrangement != "cocurrent":
                cold_T = cold_T[::-1]
            U = (UA / area if area < inf else sections[0].U) if area else None
            ends = hot_T[0], hot_T[-1], cold_T[0], cold_T[-1]
            zones.append(Zone(name or "single-phase", duty, area, U, UA, mean, F, *ends))
        return tuple(zones)

    def overall(self) -> Figures:
        duty, UA, mean, F = self.totals(self.sections)
        rating, curves = self.rating, self.sizing.zones
        is_known = self.geometry.U is not None or self.has_films
        U = None
        if self.has_area and is_known and UA:
            uniform = all(section.U == self.sections[0].U for section in self.sections)
            U = self.sections[0].U if uniform else UA / self.sizing.area
        clean_resistance = 1 / U - self.geometry.fouling if U else 0.0
        effectiveness = ntu = None
        if len(curves) == 1:
            hot_T, cold_T = curves[0].hot_T, curves[0].cold_T
            if curves[0].phases != ("two-phase", "two-phase"):
                change = max(hot_T[0] - hot_T[-1], abs(cold_T[0] - cold_T[-1]))
                effectiveness, ntu = min(change / rating.span, 1.0), UA * change / duty
        if duty and effectiveness is None:
            effectiveness, ntu = duty / rating.most_duty, UA * rating.span / rating.most_duty
        return {
            "duty": duty,
            "U": U,
            "U_clean": U and (1 / clean_resistance if clean_resistance > 0 else inf),
            "UA": (UA if U is None else U * self.geometry.area) if is_known else None,
            "area": self.geometry.area if self.has_area else None,
            "lmtd": mean,
            "F": F,
            "effectiveness": effectiveness,
            "ntu": ntu,
            "pinch": max(pinch_of(curves), 0.0) if curves else rating.span,
            "zones": self.zones,
        }

    def figures(self) -> Figures:
        found = self.overall()
        for one in self.sides:
            found |= {f"{one.side.name}_{name}": v for name, v in self._side_figures(one).items()}
        return found | self.checked

    def _side_figures(self, one: RatedSide) -> Figures:
        figures: Figures = dict.fromkeys(SIDE_FIGURES)
        figures["dP"] = None if one.losses is None else one.path.P - one.outlet.P
        if self.has_films:
            figures |= {"htc": one.htc(self.sections), "wall_T": one.mean(lambda s: s.wall_T)}
        if self.has_films and one.side.passage:
            figures |= {"velocity": one.velocity, "Re": one.mean(one.reynolds)}
        return figures

    @property
    def is_reversed(self) -> bool:
        """Whether a side that is called hot is the one that is heated."""
        return self.sizing.duty > 0 and self.sides[1 - self.rating.hot_side].side.name == "hot"

    def warnings(self) -> Iterator[ResultWarning]:
        if self.is_reversed:
            yield warning(
                "reversed-duty",
                "the hot side enters colder ({hot_T}) than the cold side ({cold_T}), so heat flows "
                "from the cold side to the hot",
                hot_T=(self.rating.cold.inlet.T, "temperature"),
                cold_T=(self.rating.hot.inlet.T, "temperature"),
            )
        yield from self._arrangement_warnings()
        yield from wet_wall_warnings(self.rating, self.sizing)
        for one, other in (self.sides, self.sides[::-1]):
            if one.path.inlet.as_needed and not self.sizing.duty and other.flow:
                yield _stalled(one.path.inlet, other.path.inlet)
            if one.path.dP and not one.cell_stations and self.rating.span >= 0.1 and other.flow:
                yield from self._throttling(one)
            if self.has_films:
                yield from one.side.velocity_warnings(one.model, one.states, one.flow)
                stations, name = self._stations(one), f"{one.side.name} side"
                yield from passage_warnings(one.side.passage, one.model, one.flow, stations, name)
                if one.side.direction == "up" and one.side.runs == 1:
                    yield from (coded(each).at(name) for each in upflow_warnings(stations))

    def _arrangement_warnings(self) -> Iterator[ResultWarning]:
        geometry, zones = self.geometry, self.zones
        F, name = min(((zone.F, zone.name) for zone in zones), default=(1.0, ""))
        if geometry.arrangement == BY_PASSES:
            F, name = self.rated.least_F, ""
        # Next to the pinch F falls, though next to no duty is lost.
        if F < LOWEST_F and self.sizing.duty <= 0.98 * self.rating.most_duty:
            yield warning(
                "low-correction-factor",
                "F is {F:.2f}{where}, below {lowest}: area is wasted, and small errors move the "
                "result a lot. {remedy}",
                F=F,
                where=f" in the {name} zone" if name and len(zones) > 1 else "",
                lowest=LOWEST_F,
                remedy=geometry.pattern.remedy if geometry.pattern else _MORE_SHELLS,
            )
        crossed = len(zones) > 1 and zones[-1].hot_out_T < zones[0].cold_out_T
        has_no_tubes = geometry.arrangement in ("shell", "cross") and geometry.passes == 1
        if self.rated.needs_passes or (crossed and (has_no_tubes or not geometry.has_cells)):
            remedy = ". A ShellAndTube models it in an E or F shell" * has_no_tubes
            yield zones_in_passes("a stream changes its phase or its heat capacity", remedy)

    @cached_property
    def is_film_boiling(self) -> bool:
        [heated] = (one for one in self.sides if one.cold)
        dome = heated.path.saturations
        may_boil = dome and heated.path.h < dome[0].vapour.h
        if not (self.has_films and dome and may_boil):
            return False
        if self.rating.hot.inlet.T <= min(each.liquid.T for each in dome):
            return False
        return bool(in_film_boiling(self._stations(heated)))

    def _throttling(self, one: RatedSide) -> Iterator[ResultWarning]:
        """Heat is never taken to flow backwards, though a pressure drop can make it."""
        path, duty = one.path, self.sizing.duty
        h, outlet = path.h + path.change(duty), one.outlet
        if duty:
            end = 0 if one.runs_back else -1
            gap = self.sizing.zones[end].differences[end]
            # How far the stream's last temperature is moved towards the other's, by pressure alone.
            shift = path.model.temperature(h, path.P) - outlet.T
            if (-shift if path.heated else shift) < max(5 * gap, 1.0):
                return
        elif abs(shift := throttling(path.inlet, path.dP)) < 0.1:
            return
        yield warning(
            "not-modelled",
            "the {side}-side pressure drop moves that stream by {shift}, which is what limits the "
            "duty. Some heat may flow back, which is not modelled: the duty is {taken}",
            subject=f"{one.side.name} side: reverse heat flow",
            side=one.side.name,
            shift=(abs(shift), "temperature difference"),
            taken="approximate" if duty else "taken as zero",
        )

    def _stations(self, one: RatedSide) -> list[Station]:
        """From a side's inlet on, at the ends of the sections, where the walls are extreme."""
        if one.cell_stations:
            return one.cell_stations()
        found = [
            wall.station(one.cold, one.side.length * abs(one.runs_back - passed), states[one.cold])
            for passed, states, wall in self._section_ends
        ]
        return found[::-1] if one.runs_back else found

    @cached_property
    def _section_ends(self) -> list[tuple[float, tuple[State, State], WallSolution]]:
        """The share of the area passed, the states and the wall; on both sides of a zone's edge."""
        first, duty = self.sections[0], self.sizing.duty
        if not duty:
            return [(0.0, first.states, first.wall)] if first.states and first.wall else []
        found, covered = [], 0.0
        for section, following in zip_longest(self.sections, self.sections[1:]):
            margin, share = 1e-7 * (section.end - section.start), section.area / self.sizing.area
            ends = [(covered, section.start + margin)]
            covered += share
            if following is None or following.zone != section.zone:
                ends.append((covered, section.end - margin))
            for passed, at in ends:
                states = self.rating.states(at, duty)
                if states[0].T > states[1].T:
                    wall = self.rating.wall(states, duty, section.wall, _FOR_WARNINGS)
                    found.append((passed, states, wall))
        return found


def zones_in_passes(cause: str, remedy: str = "") -> ResultWarning:
    text = (
        "{cause}, so the duty depends on which pass meets which zone. This is not modelled; the "
        "duty may be wrong by 30 %{remedy}"
    )
    return warning("not-modelled", text, subject="zones in passes", cause=cause, remedy=remedy)


def _stalled(supply: Stream, other: Stream) -> ResultWarning:
    return warning(
        "stalled",
        "the {fluid} is stalled: it condenses at {condensing_T}, and the other side enters at {T}",
        fluid=supply.fluid.name,
        condensing_T=(supply.fluid.model.require_saturation(supply.P).liquid.T, "temperature"),
        T=(other.T, "temperature"),
    )
