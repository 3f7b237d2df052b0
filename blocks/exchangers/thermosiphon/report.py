"""A thermosiphon's own figures, warnings and sheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from blocks.core.outcome import Column, Figures, OnDemand, Profile, Step, T
from blocks.correlations import Method, boiling
from blocks.exchangers.shell_and_tube.construction import Construction
from blocks.exchangers.thermosiphon.circulation import Circuit, Loop, strengthens
from blocks.transfer.boiling_range import beyond_strongest, dry_enthalpy
from blocks.transfer.warnings import velocity_warnings
from props.composition import fractions
from props.errors import SolveError
from props.messages import ResultWarning, warning
from props.units import show

_DROP = "pressure difference"
_HIGHEST_QUALITY, _HIGHEST_FOR_WATER = 0.35, 0.1
_MOST_IN_OUTLET = 0.3  # of the head
_MUCH_PREHEATING, _MOST_PREHEATING = 0.4, 0.6  # of the tubes' length
_SLIGHT_HEAD = 0.1  # of the column's pressure
_WIDE_RANGE = 1.0  # K from bubble to dew point


def now(part: OnDemand[T]) -> T:
    return part() if callable(part) else part


@dataclass
class LoopReport:
    """What the loop adds to the rating of its tubes."""

    block: Construction
    loop: Loop
    circuit: Circuit

    def verify(self) -> None:
        circuit, feed = self.circuit, self.loop.feed
        most = feed.flow * (dry_enthalpy(feed.fluid.model, feed.P) - feed.h)
        if circuit.quality >= 1:
            raise SolveError(
                f"it cannot circulate: the {show(circuit.entering.flow, 'mass flow')} that the "
                "level drives into the tubes boils dry. Raise liquid_level, widen inlet_pipe and "
                "outlet_pipe, or lower the shell side's temperature"
            )
        if circuit.duty > most and feed.fluid.model.is_solution:
            raise beyond_strongest(feed.fluid.model, feed.P)
        if circuit.duty > most * (1 + 1e-5):
            raise SolveError(
                f"the feed boils away, so the level would fall: the unit passes "
                f"{show(circuit.duty, 'power')}, and {show(most, 'power')} boils all "
                f"{show(feed.flow, 'mass flow')}. Give more feed, or lower the shell side's "
                "temperature; a specification on the duty can find it"
            )
        if circuit.tubes.verify:
            circuit.tubes.verify()

    @cached_property
    def figures(self) -> Figures:
        circuit, feed, rated = self.circuit, self.loop.feed, now(self.circuit.tubes.figures)
        outlet = self.loop.net_outlet(circuit.duty)
        vapour = outlet.quality if outlet.quality is not None else float(outlet.phase == "vapour")
        own = {
            "duty": rated["duty"],
            "circulation": circuit.entering.flow,
            "exit_quality": circuit.quality,
            "circulation_ratio": 1 / circuit.quality - 1,
            "boilup": feed.flow * max(vapour - (feed.quality or 0.0), 0.0),
            "driving_head": circuit.head - circuit.submergence,
            "inlet_pipe_dP": circuit.inlet.dP,
            "outlet_pipe_dP": circuit.outlet.dP,
        }
        return own | dict(rated)

    def methods(self) -> list[Method]:
        """The pipes have the same methods for friction as the tubes."""
        limit = [boiling.PALEN_THERMOSIPHON] if self._fluxes[1] else []
        return [*now(self.circuit.tubes.methods), *limit]

    @property
    def _fluxes(self) -> tuple[float, float | None]:
        """On the inside of the tubes: the mean, and Palen's highest."""
        block, feed, bore = self.block, self.loop.feed, self.figures["tube_id"]
        critical_P = feed.fluid.model.critical_P
        most = critical_P and boiling.palen_thermosiphon(bore, block.length, feed.P, critical_P)
        return self.figures["heat_flux"] * block.tube_od / bore, most

    def warnings(self) -> Iterator[ResultWarning]:
        circuit, loop = self.circuit, self.loop
        yield from (*self._boiling_warnings(), *self._head_warnings(), *self._fluid_warnings())
        pipes = ("inlet", loop.inlet, circuit.inlet), ("outlet", loop.outlet, circuit.outlet)
        for name, line, march in pipes:
            states = [node.state for node in march.nodes]
            yield from velocity_warnings(line.duct, states, circuit.entering.flow, f"{name} pipe's")

    def _boiling_warnings(self) -> Iterator[ResultWarning]:
        quality, (flux, most_flux) = self.circuit.quality, self._fluxes
        highest = _HIGHEST_FOR_WATER if self.loop.feed.fluid.model.is_water else _HIGHEST_QUALITY
        if quality > highest:
            text = (
                "the exit quality is {quality:.2f}, above the usual {highest:g}: the top of the "
                "tubes may run dry and foul. Raise liquid_level, or widen the pipes"
            )
            yield warning("high-exit-quality", text, quality=quality, highest=highest)
        if most_flux and flux > most_flux:
            yield warning(
                "dry-out",
                "the heat flux in the tubes, {flux}, is above Palen's limit for a thermosiphon, "
                "{limit}: dry-out is likely, and the duty may be less. Use shorter or wider tubes, "
                "or a cooler shell side",
                subject="circulation",
                flux=(flux, "heat flux"),
                limit=(most_flux, "heat flux"),
            )
        if not self.figures["boilup"]:
            text = "no vapour leaves: the cold feed that passes the reboiler by condenses all of it"
            yield warning("no-boiling", text)

    def _head_warnings(self) -> Iterator[ResultWarning]:
        outlet, head = self.circuit.outlet, self.figures["driving_head"]
        lost = (outlet.dP or 0.0) - outlet.nodes[-1].lost.head
        if lost > _MOST_IN_OUTLET * head:
            yield warning(
                "flow-instability",
                "the flow is likely to be unstable: the outlet pipe takes {percent:.0f} % of the "
                "head, and over {limit} invites surging. Widen outlet_pipe, or throttle the inlet",
                subject="outlet_pipe",
                percent=100 * lost / head,
                limit=(_MOST_IN_OUTLET, "fraction"),
            )
        preheating = self.figures["preheating_length"] / self.block.length
        if preheating > _MOST_PREHEATING:
            text = (
                "the flow may be unstable: the liquid is below its boiling point over "
                "{percent:.0f} % of the tubes, and tends to boil in bursts. Lower liquid_level, or "
                "throttle the inlet"
            )
            yield warning("flow-instability", text, subject="preheating", percent=100 * preheating)
        if preheating > _MUCH_PREHEATING and "liquid_level" not in self.block.model_fields_set:
            text = (
                "the duty rests on a standard value for liquid_level, whose head keeps "
                "{percent:.0f} % of the tubes from boiling. Give the real one"
            )
            yield warning("default-decides", text, subject="liquid_level", percent=100 * preheating)
        if self.circuit.submergence:
            yield warning(
                "submerged-return",
                "the liquid stands {depth} above the return, so vapour blows through it and may "
                "flood the column; lower liquid_level or give outlet_rise",
                depth=(self.loop.level - self.loop.top, "length"),
            )

    def _fluid_warnings(self) -> Iterator[ResultWarning]:
        fluid, P, head = self.loop.feed.fluid, self.loop.feed.P, self.circuit.head
        if fluid.model.is_constant and head > _SLIGHT_HEAD * P:
            text = (
                "{fluid} has one boiling point, but the liquid's head adds {percent:.0f} % to its "
                "pressure and would raise it, so the duty is too high; use a library fluid"
            )
            yield warning("fixed-boiling-point", text, fluid=fluid.name, percent=100 * head / P)
        saturation = fluid.model.require_saturation(P)
        glide = saturation.vapour.T - saturation.liquid.T
        if glide > _WIDE_RANGE and not strengthens(self.loop.feed):
            yield warning(
                "not-modelled",
                "{fluid} boils over {glide}, and the liquid that circulates is taken as no heavier "
                "than the feed, so the duty is too high; give it as a mixture of its components",
                subject="circulating composition",
                fluid=fluid.name,
                glide=(glide, "temperature difference"),
            )

    @property
    def _uses_of_head(self) -> list[tuple[str, str, float]]:
        figures, pipe = self.figures, "∫ (f/d + ΣK/L) G²/(2ρ) dz"
        weight = figures["tube_static_head"]
        return [
            ("inlet pipe", pipe, figures["inlet_pipe_dP"]),
            ("weight in the tubes", "Σ ρ g Δz", weight),
            ("friction and acceleration in the tubes", "see below", figures["tube_dP"] - weight),
            ("outlet pipe", f"{pipe} + ρ g Δz + Δ(G²/ρ)", figures["outlet_pipe_dP"]),
        ]

    def steps(self) -> Iterator[Step]:
        circuit, figures, line = self.circuit, self.figures, partial(Step, "Circulation")
        flux, most_flux = self._fluxes
        note = "at which the losses equal the head"
        yield line("Circulation", "W", figures["circulation"], "mass flow", note)
        yield line("Driving head", "ρ g H", figures["driving_head"], _DROP)
        for name, equation, dP in self._uses_of_head:
            yield line(name.capitalize(), equation, dP, _DROP)
        yield line("Losses", "Σ ΔP", sum(dP for *_, dP in self._uses_of_head), _DROP)
        yield line("Into the tubes", "T", circuit.entering.T, "temperature", self._composition())
        yield line("At the lower tubesheet", "P", circuit.entering.P, "pressure")
        yield line("Below its boiling point for", "", figures["preheating_length"], "length")
        yield line("Exit quality", "x", circuit.quality, note="at the column's pressure")
        yield line("Liquid for each of vapour", "(1 − x)/x", figures["circulation_ratio"])
        yield line("Boil-up", "V", figures["boilup"], "mass flow")
        yield line("Flux inside the tubes", "q", flux, "heat flux")
        if most_flux:
            method = boiling.PALEN_THERMOSIPHON
            yield line("Highest flux", method.equation, most_flux, "heat flux", method.name)

    def _composition(self) -> str:
        entering, text = self.circuit.entering, "the feed with the liquid that returns"
        if not strengthens(self.loop.feed):
            return text
        shares = fractions(entering.fluid)
        return f"{text}: " + ", ".join(f"{100 * w:.1f} % {part.name}" for part, w in shares.items())

    def profiles(self) -> dict[str, Profile]:
        names, _, drops = zip(*self._uses_of_head, strict=True)
        uses = {"part": Column(None, names), "dP": Column(_DROP, drops)}
        return {**now(self.circuit.tubes.profiles), "loop losses": uses}
