"""`Thermosiphon`: a vertical reboiler whose circulation follows from the liquid level."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import sqrt
from typing import Annotated, Any, ClassVar, NoReturn

from blocks.core.block import BlockResult
from blocks.core.data_sheet import DataSheet
from blocks.core.materials import pipe_diameters
from blocks.core.outcome import Figures, Outcome
from blocks.core.readers import SI, Length, Measure
from blocks.exchangers.rating.geometry import Geometry
from blocks.exchangers.rating.summary import Summary
from blocks.exchangers.rating.target import Target
from blocks.exchangers.shell_and_tube.as_built import AsBuilt
from blocks.exchangers.shell_and_tube.block import KETTLE_FIGURES, ShellAndTube
from blocks.exchangers.thermosiphon.circulation import Line, Loop, NoCirculation
from blocks.exchangers.thermosiphon.reboiler_sheet import specification
from blocks.exchangers.thermosiphon.report import LoopReport, now
from blocks.transfer.boiling_range import dry_enthalpy
from blocks.transfer.passage import circle
from props.errors import InputError, SolveError
from props.kinds import Figure
from props.stream import Stream
from props.units import show

_DROP = "pressure difference"
_NOT_OF_A_LOOP = ("tube_nozzle", "tube_outlet_nozzle", "tube_nozzle_dP", *KETTLE_FIGURES)


class _Bore(Measure):
    """A standard pipe, if given in inches or as DN; otherwise the bore itself."""

    def read(self, value: object) -> Any:
        if isinstance(value, str) and re.search(r"dn|nps|sch", value, re.IGNORECASE):
            return pipe_diameters(value)[0]
        if isinstance(value, str) and re.search(r'(in|inch|inches|")\s*$', value):
            with suppress(InputError):
                return pipe_diameters(value)[0]
        return super().read(value)

    def describe(self) -> str:
        return "bore, or nominal pipe size"


Bore = Annotated[SI, _Bore("small length", low=0.001)]
Heads = Annotated[SI, Measure("number", closed=True)]


class Thermosiphon(ShellAndTube):
    """A vertical reboiler that boils in its tubes, by natural circulation from a column's base.

    `tube_in` is the net feed, at the pressure over the liquid, and `tube_out` the liquid and the
    vapour that leave. The tubes are one straight pass in an E shell. Their results are for the
    whole circulation, whose pressure drop is always computed, so a value for `tube_htc` must be
    given by zone.
    """

    figures = {
        "circulation": Figure(
            "mass flow",
            "The flow through the tubes, at which the losses of the loop use up `driving_head`.",
        ),
        "exit_quality": Figure(
            "number",
            "The mass fraction of vapour in the stream that returns to the column, at the "
            "column's pressure.",
        ),
        "circulation_ratio": Figure(
            "number",
            "The mass of liquid over that of vapour, in the stream that returns to the column.",
        ),
        "boilup": Figure(
            "mass flow",
            "The net flow of vapour that is made: that in `tube_out`, less any in the feed.",
        ),
        "heat_flux": Figure("heat flux", "The mean heat flux: `duty` over `area`."),
        "preheating_length": Figure(
            "length",
            "The length of the tubes over which the liquid is still below its local boiling point.",
        ),
        "driving_head": Figure(
            _DROP,
            "The static pressure of the column's liquid above the lower tubesheet, counted no "
            "higher than the return. It equals the sum of `inlet_pipe_dP`, `tube_dP` and "
            "`outlet_pipe_dP`.",
        ),
        "inlet_pipe_dP": Figure(
            _DROP,
            "The pressure that friction and fittings take in the pipe from the column to the "
            "tubes.",
        ),
        "tube_static_head": Figure(
            _DROP, "The part of `tube_dP` that is the weight of the fluid in the tubes."
        ),
        "outlet_pipe_dP": Figure(
            _DROP,
            "The pressure drop from the tubes back to the column: friction, fittings, "
            "acceleration and static head.",
        ),
        "tube_dP": Figure(
            _DROP,
            "The pressure drop along the tubes at the whole circulation: friction, entry and "
            "exit, acceleration and static head.",
        ),
        **{name: x for name, x in ShellAndTube.figures.items() if name not in _NOT_OF_A_LOOP},
        **dict.fromkeys(("inlet_pipe", "outlet_pipe"), "small length"),
        **dict.fromkeys(
            ("liquid_level", "inlet_pipe_length", "outlet_pipe_length", "outlet_rise"), "length"
        ),
    }

    # What every thermosiphon has is no parameter of it.
    tube_passes: ClassVar[int] = 1  # type: ignore[misc]
    shells: ClassVar[int] = 1  # type: ignore[misc]
    orientation: ClassVar[str] = "vertical"  # type: ignore[misc]
    tube_direction: ClassVar[str] = "up"  # type: ignore[misc]
    tube_nozzle: ClassVar[None] = None  # type: ignore[misc]
    tube_outlet_nozzle: ClassVar[None] = None  # type: ignore[misc]

    liquid_level: Length | None = None
    """The height of the liquid in the column's base, above the lower tubesheet. Left out, it is
    `length`: level with the upper tubesheet."""
    inlet_pipe: Bore | None = None
    """The pipe from the column to the tubes: a standard size in inches or DN, or any other length
    as its bore. Left out, it has the flow area of the tubes."""
    outlet_pipe: Bore | None = None
    """The pipe from the tubes back to the column: a standard size in inches or DN, or any other
    length as its bore. Left out, it has the flow area of the tubes."""
    inlet_pipe_length: Length | None = None
    """The length of the inlet pipe, for its friction. Left out, it is `liquid_level` plus 2 m."""
    outlet_pipe_length: Length | None = None
    """The length of the outlet pipe, with its rise. Left out, it is `outlet_rise` plus 1 m."""
    outlet_rise: Annotated[SI, Measure("length", closed=True)] | None = None
    """The height of the return to the column, above the upper tubesheet. Left out, it is the bore
    of the outlet pipe."""
    inlet_fittings: Heads = 2.5
    """The sum of the loss coefficients of the inlet pipe's nozzles, bends and any valve, in
    velocity heads."""
    outlet_fittings: Heads = 1.5
    """The sum of the loss coefficients of the outlet pipe's nozzles and bends, in velocity heads at
    the no-slip density."""

    def validate_together(self) -> None:
        if self.letters.shell != "E" or self.letters.has_u_tubes:
            raise InputError(f"tema = {self.tema!r}: it needs straight tubes in an E shell, as BEM")
        super().validate_together()
        if isinstance(self.tube_htc, float):
            raise InputError(
                "one value for tube_htc leaves out the tubes' pressure drop, which sets the "
                "circulation; give it by zone, as in {'boiling': '3000 W/m2/K'}"
            )
        outlet = self._lines[1]
        if outlet.rise > outlet.length:
            raise InputError(
                f"outlet_rise, {show(outlet.rise, 'length')}, is more than outlet_pipe_length, "
                f"{show(outlet.length, 'length')}"
            )

    @property
    def _level(self) -> float:
        return self.liquid_level or self.length

    @property
    def _flow_area(self) -> float:
        passage = self.geometry.sides[0].passage
        assert passage is not None
        return passage.flow_area

    @cached_property
    def _lines(self) -> tuple[Line, Line]:
        as_the_tubes = sqrt(self._flow_area / circle(1.0))
        inlet = self.inlet_pipe or as_the_tubes
        outlet = self.outlet_pipe or as_the_tubes
        rise = outlet if self.outlet_rise is None else self.outlet_rise
        return (
            Line(inlet, self.inlet_pipe_length or self._level + 2.0, self.inlet_fittings),
            Line(outlet, self.outlet_pipe_length or rise + 1.0, self.outlet_fittings, rise),
        )

    def geometry_for(self, inlets: tuple[Stream, Stream]) -> Geometry:
        """The tubes' nozzles are among the fittings of the pipes."""
        geometry = super().geometry_for(inlets)
        tube, shell = geometry.sides
        return replace(geometry, sides=(replace(tube, nozzle=None, outlet_nozzle=None), shell))

    def compute(self, **inlets: Stream) -> Outcome:
        feed, hot = inlets["tube_in"], inlets["shell_in"]
        if feed.as_needed:
            raise InputError("tube_in is the liquid to be boiled; put the steam in the shell")
        bundle = self._for_the_tubes(feed)

        def heat(entering: Stream) -> Outcome:
            return ShellAndTube.compute(bundle, tube_in=entering, shell_in=hot)

        top = self.length + self._lines[1].rise
        loop = Loop(feed, self._level, top, *self._lines, self._flow_area, heat, hot.T)
        if not (hot.flow or hot.as_needed):
            return _at_rest(loop, None)
        try:
            _require_boiling(feed, hot)
            circuit = loop.solve()
        except NoCirculation as error:
            return _at_rest(loop, error)
        report, outlet = LoopReport(self, loop, circuit), loop.net_outlet(circuit.duty)
        model = feed.fluid.model
        # A little superheat lets a solver find its way back, but a solution can have none.
        superheat = 0.0 if model.is_solution else 0.2 * model.require_saturation(feed.P).latent_heat
        if outlet.h > dry_enthalpy(model, feed.P) + superheat:
            report.verify()
        return Outcome(
            {"tube_out": outlet, "shell_out": circuit.tubes.outlets["shell_out"]},
            lambda: report.figures,
            warnings=lambda: [*report.warnings(), *now(circuit.tubes.warnings)],
            steps=lambda: [*report.steps(), *now(circuit.tubes.steps)],
            profiles=report.profiles,
            draws=circuit.tubes.draws,
            verify=report.verify,
            film_boiling=circuit.tubes.film_boiling,
            methods=report.methods,
        )

    def _for_the_tubes(self, feed: Stream) -> "Thermosiphon":
        """A target on the net outlet is a duty to the tubes, which see another stream."""
        target = self.check and Target.read(self.check, self.sides)
        if not target or target.side != 0:
            return self
        model, h = feed.fluid.model, target.value
        if target.quantity == "T":
            h = model.enthalpy(target.value, feed.P)
        elif target.quantity == "quality":
            h = model.state_quality(target.value, feed.P).h
        if not feed.h < h <= dry_enthalpy(model, feed.P):
            raise InputError(
                f"check: {target.path} must lie between the feed and its dew point; for a pure "
                "fluid give tube_out.quality or duty"
            )
        return self.replace(check={"duty": feed.flow * (h - feed.h)})

    def own_figures(self, summary: Summary) -> Figures:
        tubes, (inlet, outlet) = summary.sides[0], self._lines
        zones = zip(summary.zones, summary.sizing.zones, strict=True)
        preheating = sum(zone.area or 0.0 for zone, curve in zones if curve.phases[1] == "liquid")
        figures = super().own_figures(summary) | {
            "heat_flux": summary.sizing.duty / summary.geometry.area,
            "preheating_length": self.heated_length * preheating / summary.geometry.area,
            "tube_static_head": tubes.dP_by("static head"),
            "liquid_level": self._level,
            "inlet_pipe": inlet.bore,
            "outlet_pipe": outlet.bore,
            "inlet_pipe_length": inlet.length,
            "outlet_pipe_length": outlet.length,
            "outlet_rise": outlet.rise,
        }
        return {name: value for name, value in figures.items() if name not in _NOT_OF_A_LOOP}

    def specification_sheet(self, result: BlockResult) -> DataSheet:
        return specification(AsBuilt(self, result))

    @classmethod
    def design(cls, **given: object) -> NoReturn:
        """Not offered."""
        raise InputError(
            "design does not search thermosiphons; sweep tubes and length, with a check on the duty"
        )


def _require_boiling(feed: Stream, hot: Stream) -> None:
    saturation = feed.fluid.model.require_boiling(feed.P)
    if not feed.flow or feed.h >= dry_enthalpy(feed.fluid.model, feed.P):
        raise NoCirculation("it cannot circulate: tube_in brings no liquid")
    if hot.T <= saturation.liquid.T:
        raise NoCirculation(
            f"it cannot circulate: the shell side enters at {show(hot.T, 'temperature')}, and "
            f"{feed.fluid.name} boils at {show(saturation.liquid.T, 'temperature')} at "
            f"{show(feed.P, 'pressure')}. Give a hotter stream, or a lower pressure"
        )


def _at_rest(loop: Loop, error: SolveError | None) -> Outcome:
    """No heat passes. An error waits for the converged state, which a solver may yet reach."""

    def verify() -> None:
        if error:
            raise error

    idle = loop.heat(loop.feed.at(flow=0.0))
    nothing = dict.fromkeys(("circulation", "exit_quality", "boilup"), 0.0)
    return replace(
        idle,
        outlets={**idle.outlets, "tube_out": loop.feed},
        figures=lambda: {**now(idle.figures), **nothing},
        verify=verify,
    )
