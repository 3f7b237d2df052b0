"""A vessel's parameters, and what it does to its streams at one instant or in a steady state."""

from collections.abc import Collection, Mapping
from copy import copy
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

from blocks.core.block import TRANSPORT
from blocks.core.holdup import Holdup, Moment
from blocks.core.materials import Emissivity, Tabulated
from blocks.core.outcome import Outcome
from blocks.core.readers import SI, LoopFlow, Measure, Temperature
from blocks.correlations import Method
from blocks.correlations.agitation import METZNER_OTTO, power_method
from blocks.transfer.ambient import USUAL_EMISSIVITY
from blocks.transfer.insulation import Layers
from blocks.transfer.methods import film_methods
from blocks.transfer.warnings import in_film_boiling
from blocks.vessels import figures, guesses, sheet
from blocks.vessels.balance import Balance, Balancer, Held
from blocks.vessels.heat_loss import Casing
from blocks.vessels.inventory import Stock
from blocks.vessels.layout import Layout
from blocks.vessels.liquid import Liquid, liquid_of
from blocks.vessels.makeup import makeup_of
from blocks.vessels.mixture_warnings import mixture_warnings
from blocks.vessels.parts import Agitator, Contents, Helix, Jacket, Tank, rates_service
from blocks.vessels.safety_warnings import safety_warnings
from blocks.vessels.service import Service
from blocks.vessels.turnover import DOSES, DRAIN, INFLOWS, VAPOUR, Boiling, boiling, looped
from blocks.vessels.warnings import vessel_warnings
from props.composition import fractions
from props.errors import InputError, SolveError
from props.fluid import Fluid
from props.messages import ResultWarning
from props.mixing import common_h
from props.stream import Stream, mass_flow
from props.units import show


class Situation(NamedTuple):
    """What a flowsheet and a run tell a vessel, beyond its parameters."""

    held: Held | None = None  # in a run
    moment: Moment = Moment(0.0)
    returns: Mapping[str, float] = {}
    served: dict[tuple[str, Stream | None], Service] | None = None
    stock: Stock | None = None  # in a run
    piped: Collection[str] = ()  # the origins that are connected


class VesselBase(Holdup):
    intakes = DOSES
    origins = (VAPOUR, DRAIN)
    mixing_inlets = INFLOWS
    has_composition = True
    stored_figures = ("T", "mass", "volume", "level")

    tank: Tank | None = None
    """The tank's shape and wall. It may be left out if each surface is given its `U` and its
    size."""
    contents: Contents
    """The liquid in the vessel."""
    agitator: Agitator | None = None
    """The agitator. If left out, the contents move by free convection alone."""
    coil: Helix | None = None
    """A helical coil in the tank. If left out, there is none."""
    circulation: Annotated[SI | str, LoopFlow("mass flow", closed=True)] | None = None
    """Flow of contents, by mass or by volume, that leaves by `loop_out` for an external loop and
    returns by `loop_in`. It is required if that loop is connected."""
    drain: Annotated[SI | str, LoopFlow("mass flow", closed=True)] = 0.0
    """Flow of contents, by mass or by volume, that leaves a batch by `drain_out`."""
    layers: Layers = ()
    """Layers of insulation on the tank, from the inside out. With any of `layers`, `wind` and
    `emissivity`, the tank loses heat to the air as a `Pipe` does, besides any by `loss_UA`."""
    wind: Annotated[SI, Measure("velocity", closed=True)] | None = None
    """Velocity of the air across the tank. At zero there is free convection alone."""
    emissivity: Emissivity | None = None
    """Emissivity of the tank's outer surface, or the name of its finish. If left out, it is 0.9."""
    loss_UA: Annotated[SI, Measure("conductance", closed=True)] = 0.0
    """Conductance from the contents to the surroundings, for their heat loss."""
    ambient_T: Temperature = 293.15
    """Temperature of the surroundings that heat is lost to."""
    wall_heat_capacity: Annotated[
        SI | Literal["steel"], Tabulated("thermal mass", closed=True, words=("steel",))
    ] = 0.0
    """Heat capacity of the metal that follows the temperature of the contents, or "steel" for that
    of the tank's head and side. If left out, the wall stores no heat."""

    def validate_together(self) -> None:
        _ = self._layout, self._wall_capacity
        self._drawn(self._start, self.circulation)
        self._drawn(self._start, self.drain)
        self._casing(self._layout)

    @property
    def starting_parameters(self) -> tuple[str, ...]:
        names = "fluid", "T", "mass", "volume", "level", "stoichiometric_dose"
        return tuple(f"contents.{name}" for name in names)

    @property
    def _loses_to_air(self) -> bool:
        return bool(self.layers) or self.wind is not None or self.emissivity is not None

    @cached_property
    def _casings(self) -> dict[Layout, Casing]:
        return {}

    def _casing(self, layout: Layout) -> Casing | None:
        if self._loses_to_air and layout not in self._casings:
            emissivity = USUAL_EMISSIVITY if self.emissivity is None else self.emissivity
            air = self.ambient_T, self.wind or 0.0, emissivity
            self._casings[layout] = Casing(layout, self.layers, *air)
        return self._casings.get(layout)

    def replace(self, **changes: object) -> Self:
        """A path may lead into the standard jacket or coil of a vessel that was given none."""
        entered = {path.partition(".")[0] for path in changes if "." in path}
        standard = {side: getattr(self, side) for side in self.sides if side in entered}
        return super().replace(**standard | changes)

    @cached_property
    def _situation(self) -> Situation:
        """Not a private attribute: pydantic's way of reading those took 6 % of a batch run."""
        return Situation()

    def _in(self, situation: Situation) -> Self:
        twin = copy(self)
        twin._situation = situation
        return twin

    @property
    def _may_lack_jacket(self) -> bool:
        return "jacket" in self.sides and "jacket" not in self.model_fields_set

    @cached_property
    def _layout(self) -> Layout:
        if self._may_lack_jacket and self.tank is None:
            return self._bare_layout
        jacket: Jacket | None = getattr(self, "jacket", None)
        return Layout(self.tank, self.contents, self.agitator, jacket, self.coil)

    @cached_property
    def _bare_layout(self) -> Layout:
        return Layout(self.tank, self.contents, self.agitator, None, self.coil)

    @cached_property
    def _liquid(self) -> Liquid:
        return Liquid(self.contents.fluid, self.contents.P)

    @cached_property
    def _start(self) -> Held:
        liquid = self._liquid
        h = self._layout.start.h + liquid.zero
        return Held(liquid, h, self._layout.mass, bool(liquid.bubble) and h >= liquid.highest_h)

    @property
    def starting_fluid(self) -> Fluid:
        return self.contents.fluid

    @cached_property
    def _wall_capacity(self) -> float:
        given = self.wall_heat_capacity
        return given if isinstance(given, float) else self._layout.steel_heat_capacity()

    def _drawn(self, held: Held, flow: float | str | None) -> Stream:
        liquid = held.liquid
        contents = liquid.stream(min(max(held.h, liquid.lowest_h), liquid.highest_h), 0.0)
        return contents.at(flow=mass_flow(flow, contents)) if flow else contents

    def open_inlets(self, connected: Collection[str]) -> list[str]:
        return [] if self._may_lack_jacket else super().open_inlets(connected)

    def wired(self, origins: Collection[str], returns: Mapping[str, float]) -> Self:
        held, moment, _, _, stock, _ = self._situation
        return self._in(Situation(held, moment, returns, {} if held else None, stock, origins))

    def anchors(self, typical_T: float) -> Mapping[str, Stream]:
        held = self._situation.held or self._start
        found, piped = {"loop_out": self._drawn(held, self.circulation)}, self._situation.piped
        if DRAIN in piped:
            found[DRAIN] = self._drawn(held, self.drain)
        return found | {VAPOUR: held.liquid.vapour_stream} if VAPOUR in piped else found

    def figure_kinds(self) -> Mapping[str, str | None]:
        return figures.kinds(self._layout)

    def properties_used(self, port: str) -> Collection[str]:
        """A stream of the contents needs none, since the vessel gives their own warnings."""
        if port in DOSES:
            return self._layout.properties_used
        side = port.partition("_")[0]
        part = getattr(self._layout, side) if side in ("jacket", "coil") else None
        return TRANSPORT if part and rates_service(part) else ()

    def _balancer(self, inlets: Mapping[str, Stream]) -> Balancer:
        is_bare = self._may_lack_jacket and "jacket_in" not in inlets
        layout = self._bare_layout if is_bare else self._layout
        _, _, returns, served, stock, _ = self._situation
        liquid, feed = self._liquid, inlets.get("process_in")
        if stock:
            makeup = stock.makeup
        elif feed and feed.flow:
            makeup = makeup_of((liquid.fluid,))
            liquid = liquid if feed.fluid == liquid.fluid else liquid_of(feed.fluid, liquid.P)
        else:
            entering = (stream.fluid for port, stream in inlets.items() if port in INFLOWS)
            new = [x for x in entering if not fractions(x).keys() <= liquid.fractions.keys()]
            makeup = makeup_of((liquid.fluid, *new))
        vessel = layout, self.contents, liquid, makeup
        casing = self._casing(layout)
        return Balancer(*vessel, self.loss_UA, self.ambient_T, inlets, returns, served, casing)

    def compute(self, **inlets: Stream) -> Outcome:
        self._check_inlets(inlets)
        held, balancer = self._situation.held, self._balancer(inlets)
        feed, obstacle, outlets = inlets.get("process_in"), None, {}
        steady = held is None and feed is not None and feed.flow > 0
        if feed and steady:
            h, balance, obstacle = balancer.steady()
            outlets["process_out"] = balancer.liquid.stream(h, feed.flow)
        else:
            balance = balancer.at(held or self._start)
        bulk, boiled = balance.bulk, Boiling(balance.net)
        if bulk.boiling and not steady:
            found = boiling(bulk, boiled.stored, balance.arriving, self._wall_capacity)
            boiled = found if held or found.flow > 0 else boiled
        carried = boiled.carried(feed)
        if feed and not steady:
            quality = carried / feed.flow if carried else 0.0
            outlets["process_out"] = bulk.liquid.product(bulk.h, feed.flow, quality)
        liquid_only = Held(bulk.liquid, bulk.h, 0.0, False)
        if "loop_in" in inlets:
            outlets["loop_out"] = self._drawn(liquid_only, self.circulation)
        if self.drain or DRAIN in self._situation.piped:
            outlets[DRAIN] = self._drawn(liquid_only, self.drain)
        if VAPOUR in self._situation.piped:
            outlets[VAPOUR] = bulk.liquid.vapour_stream.at(flow=max(boiled.flow, 0.0))
        heat = balance.release + balance.shaft - balance.loss - boiled.stored - boiled.duty
        exchanges_matter = bool(outlets or balance.dose.vented or balance.arriving) and not steady
        mass, enthalpy = _given_out(balance, inlets, outlets) if exchanges_matter else (0.0, 0.0)
        draws = {}
        for service in balance.services:
            if service.inlet and service.outlet:
                outlets[f"{service.surface.name}_out"] = service.outlet
                if service.inlet.as_needed:
                    draws[f"{service.surface.name}_in"] = service.flow
        if steady or carried:
            boiled = Boiling(0.0) if steady else boiled._replace(flow=boiled.flow - carried)
        view = figures.View(
            balance, self.contents, balancer.makeup, inlets, outlets, boiled, self._wall_capacity
        )

        def warnings() -> list[ResultWarning]:
            others = []
            if steady and callable(self.contents.heat_release):
                others = balancer.other_steady_states(h)
            found = [*vessel_warnings(view, self.circulation is not None, held is None, others)]
            found += safety_warnings(view, self._situation.returns)
            found += balance.through_casing.warnings() if balance.through_casing else ()
            found += mixture_warnings(view, self._situation.moment.fluids)
            # A run asks about standard values once a step, not at every row.
            return [*found, *(() if held else guesses.deciding(balance, balancer))]

        return Outcome(
            outlets,
            lambda: figures.values(view),
            heat_added=heat + enthalpy,
            mass_added=mass,
            on_common_datum=exchanges_matter,
            contents=bulk.liquid.fractions,
            warnings=warnings,
            steps=lambda: sheet.steps(view),
            profiles=lambda: sheet.profiles(balance),
            methods=lambda: self._methods(balance),
            draws=draws or None,
            verify=lambda: _verify(balance, obstacle),
            film_boiling=lambda: any(map(_is_film_boiling, balance.services)),
        )

    def _methods(self, balance: Balance) -> list[Method]:
        found = [method for each in balance.services for method in each.methods()]
        pool = balance.pool
        if balance.through_casing:
            found += film_methods([balance.through_casing.surface.film], "")
        if pool.impeller_Re and (stirrer := pool.layout.stirrer(pool.level)):
            found.append(power_method(stirrer.kind, stirrer.baffled))
        return found + [METZNER_OTTO] * bool(self.contents.consistency)

    def _check_inlets(self, inlets: Mapping[str, Stream]) -> None:
        if "coil_in" in inlets and self.coil is None:
            raise InputError("a stream enters the coil, but there is none; give coil=Helix(...)")
        if "jacket_in" in inlets and self._layout.jacket is None:
            raise InputError("a stream enters the jacket, so give a tank, or Jacket(U=…, area=…)")
        is_batch = self._situation.piped or self.drain or not inlets.keys().isdisjoint(DOSES)
        if is_batch and "process_in" in inlets:
            raise InputError(
                "drain, dose and vapour_out are for a batch. With process connected, join the "
                "feeds in a Mixer; any vapour leaves with the product"
            )
        if "loop_in" in inlets and self.circulation is None:
            raise InputError("the loop is connected, so give circulation, the flow round it")
        if self.contents.T is None and "process_in" not in inlets:
            raise InputError("give contents.T, or connect the process side to have it worked out")
        for port, stream in inlets.items():
            if port in DOSES:
                if port not in self._situation.returns:
                    _require_liquid(port, stream)
            elif port in INFLOWS and stream.as_needed:
                raise InputError(f"an 'as needed' supply cannot enter at {port}; give it a flow")


def _require_liquid(port: str, dose: Stream) -> None:
    if dose.as_needed or (dose.flow and dose.phase != "liquid" and dose.quality != 0):
        raise InputError(
            f"a dose must be liquid, but {dose.fluid.name} enters at {port} as "
            f"{'vapour' if dose.quality in (None, 1) else 'liquid and vapour'}, at "
            f"{show(dose.T, 'temperature')} and {show(dose.P, 'pressure')}. "
            "Condense it first, or raise its pressure"
        )


def _given_out(
    balance: Balance, inlets: Mapping[str, Stream], outlets: Mapping[str, Stream]
) -> tuple[float, float]:
    """The mass that the streams gain from the contents, and its enthalpy apart from their heat."""
    mass, enthalpy = 0.0, sum([each.heat for each in balance.arriving], 0.0)
    for port, stream in outlets.items():
        flow = looped(inlets, outlets) if port == "loop_out" else stream.flow
        mass, enthalpy = mass + flow, enthalpy + flow * common_h(stream)
    for port, stream in inlets.items():
        if port in INFLOWS:
            mass, enthalpy = mass - stream.flow, enthalpy - stream.flow * common_h(stream)
    return mass, enthalpy


def _is_film_boiling(service: Service) -> bool:
    return bool(in_film_boiling(station for station, _ in service.stations))


def _verify(balance: Balance, obstacle: str | None) -> None:
    if obstacle:
        raise SolveError(f"there is no steady state: the contents {obstacle}")
    for service in balance.services:
        if service.beyond_data and service.inlet and service.outlet:
            cooled, model = service.duty >= 0, service.inlet.fluid.model
            end_T = service.outlet.T
            freezes = cooled and model.freezing_T and model.freezing_T >= end_T - 0.5
            what = "freeze" if freezes else "leave the range of its property data"
            raise SolveError(
                f"{service.inlet.fluid.name} would {what} in the {service.surface.name}, at "
                f"{show(end_T, 'temperature')}. Raise its flow, or use another fluid"
            )
