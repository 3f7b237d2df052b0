"""The heat balance of a vessel's contents: at one instant, or in a continuous steady state."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from blocks.correlations.agitation import IMPELLERS, apparent_viscosity
from blocks.vessels.heat_loss import Casing, Loss
from blocks.vessels.layout import Layout
from blocks.vessels.liquid import Liquid
from blocks.vessels.makeup import Makeup
from blocks.vessels.parts import ESTIMATE, Contents
from blocks.vessels.power_law import PowerLaw
from blocks.vessels.process_film import Pool, shaft_power
from blocks.vessels.reaction import Unreacted
from blocks.vessels.service import Service, serve
from blocks.vessels.surface import Surface
from blocks.vessels.turnover import DOSES, INFLOWS, Bulk, Inflow, inflows
from props.errors import HeatsheetError, InputError, SolveError, naming
from props.mixing import common_h
from props.roots import rising_root
from props.stream import Stream
from props.units import show, to_si

_TOLERANCE = 1e-4  # J/kg
_SEARCH_STEP = 1e4  # J/kg: a few kelvin
_SEARCH_STEPS = 100
RESTING_SHEAR = 1.0  # 1/s: about that of free convection


class Held(NamedTuple):
    """What a vessel holds at one instant. `h` is on the common datum."""

    liquid: Liquid
    h: float
    mass: float
    boiling: bool
    time: float = 0.0  # on the heat release's clock
    unreacted: Unreacted = Unreacted()
    P_rate: float = 0.0  # Pa/s

    @property
    def bulk(self) -> Bulk:
        return Bulk(self.liquid, self.liquid.state(self.h), self.h, self.mass, self.boiling)


class Dosing(NamedTuple):
    """What comes in by the dose inlets, in kg/s and W."""

    fresh: float = 0.0
    reflux: float = 0.0
    vented: float = 0.0  # vapour that a condenser sends back uncondensed
    heat: float = 0.0  # given up in coming to the contents' temperature and mixing with them
    reagent: float = 0.0  # the fresh doses that have a heat of reaction
    reaction_heat: float = 0.0  # that they bring, to be released now or later


_NO_DOSE = Dosing()


class Balance(NamedTuple):
    """Powers are in W, into the contents, except that `loss` is out of them."""

    pool: Pool
    bulk: Bulk
    volume: float | None
    services: list[Service]
    release: float
    shaft: float
    loss: float
    arriving: list[Inflow]
    dose: Dosing
    unreacted: Unreacted
    reaction: float  # the part of `release` that comes from doses
    through_casing: Loss | None

    @property
    def mass(self) -> float:
        return self.bulk.mass

    @property
    def duty(self) -> float:
        return sum(service.duty for service in self.services)

    @property
    def net(self) -> float:
        streams = sum([each.heat for each in self.arriving])
        return self.duty + self.release + self.shaft - self.loss + streams

    def heat_from(self, port: str) -> float:
        """What the stream at an inlet gives up in coming to the contents' state."""
        return sum([each.heat for each in self.arriving if each.port == port], 0.0)


class Balancer(NamedTuple):
    """A vessel with the streams that reach it. In a steady state, `liquid` is the feed's."""

    layout: Layout
    contents: Contents
    liquid: Liquid
    makeup: Makeup
    loss_UA: float
    ambient_T: float
    inlets: Mapping[str, Stream]
    returns: Mapping[str, float]  # the inlets that bring condensate back, with their fresh flows
    served: dict[tuple[str, Stream | None], Service] | None  # kept while the contents stay the same
    casing: Casing | None = None

    def at(self, held: Held, product_h: float | None = None) -> Balance:
        """With no mass, the contents keep the amount that they were given by, mass or volume.

        `product_h` is that of a steady state, in which the streams leave as they came.
        """
        layout, contents, liquid = self.layout, self.contents, held.liquid
        model, state = liquid.model, liquid.state(held.h)
        mass = held.mass or contents.mass or (layout.volume or 0.0) * state.rho
        bulk = Bulk(liquid, state, held.h, mass, held.boiling)
        if product_h is None:
            arriving = inflows(self.inlets, bulk, self.makeup, held.P_rate)
        else:
            arriving = self._passing({"loop_in": state.h + liquid.zero, "process_in": product_h})
        dose = _NO_DOSE if INFLOWS.isdisjoint(self.inlets) else self._dosing(arriving)
        if viscosity := _viscosity(contents, layout):
            model = PowerLaw(model, state, viscosity)
            state = model.sheared(state)
        volume = mass / state.rho if state.known_rho else None
        pool = Pool(model, state, held.boiling, layout.level_of(volume), layout)
        left, reaction = held.unreacted, dose.reaction_heat
        if contents.reaction_time:
            reaction = left.heat * layout.kinetics.rate(state.T, left.charge, mass)
        lost = self.casing.loss(state.T) if self.casing else None
        return Balance(
            pool,
            bulk,
            volume,
            [self._service(surface, pool) for surface in layout.surfaces(pool.level)],
            heat_release(contents, held.time, state.T) + reaction,
            _shaft_work(pool),
            self.loss_UA * (state.T - self.ambient_T) + (lost.heat if lost else 0.0),
            arriving,
            dose,
            left,
            reaction,
            lost,
        )

    def _passing(self, leaving_h: Mapping[str, float]) -> list[Inflow]:
        found = []
        for port, h in leaving_h.items():
            if stream := self.inlets.get(port):
                own = common_h(stream)
                found.append(Inflow(port, stream.flow, {}, own, stream.flow * (own - h)))
        return found

    def _dosing(self, arriving: list[Inflow]) -> Dosing:
        fresh = reflux = heat = reagent = reaction = 0.0
        vented = sum([stream.flow for port, stream in self.inlets.items() if port in DOSES], 0.0)
        for each in arriving:
            if each.port in DOSES:
                new = min(self.returns.get(each.port, each.flow), each.flow)
                fresh, reflux = fresh + new, reflux + each.flow - new
                vented, heat = vented - each.flow, heat + each.heat
                if new and (each_kg := self.layout.kinetics.heat_at(each.port)):
                    reagent, reaction = reagent + new, reaction + new * each_kg
        return Dosing(fresh, reflux, max(vented, 0.0), heat, reagent, reaction)

    def _service(self, surface: Surface, pool: Pool) -> Service:
        key = surface.name, self.inlets.get(f"{surface.name}_in")
        if self.served is None:
            return serve(surface, pool, key[1])
        if key not in self.served:
            self.served[key] = serve(surface, pool, key[1])
        return self.served[key]

    def flowing(self, h: float) -> Balance:
        """A continuous vessel whose product has this enthalpy, with any vapour in it."""
        liquid, own_h, boils = self.liquid.left_at(h)
        return self.at(Held(liquid, own_h, 0.0, boils), h)

    def steady(self) -> tuple[float, Balance, str | None]:
        """The product's enthalpy, the balance there, and what prevents a steady state, if any."""
        liquid, feed = self.liquid, self.inlets["process_in"]
        low, high = liquid.lowest_h, liquid.driest_h
        if self.contents.T is None:
            h = min(max(common_h(feed), low), high)
        elif (T := self.layout.start.T) >= liquid.highest_T:
            h = liquid.highest_h
        else:
            h = liquid.enthalpy(max(T, liquid.lowest_T))
        balance = self.flowing(h)
        conductance = self.loss_UA + sum(c.UA for each in balance.services for c in each.cells)
        slope = feed.flow + conductance / (balance.pool.state.known_cp or inf)

        def excess(trial: float) -> float:
            nonlocal balance
            balance = self.flowing(trial)
            return -balance.net

        # Walk the way that the contents would go, so as to stop at the first stable state. A
        # constant heat release has only one, and can take long strides.
        rising = balance.net > 0
        careful = callable(self.contents.heat_release)
        step = _SEARCH_STEP if careful else 1.5 * abs(balance.net) / slope + _TOLERANCE
        for count in range(2 * _SEARCH_STEPS):
            before, before_net = h, balance.net
            h = min(h + step, high) if rising else max(h - step, low)
            if (excess(h) >= 0) == rising:
                break
            if h in (low, high) or count == 2 * _SEARCH_STEPS - 1:
                own = balance.bulk.liquid
                return h, balance, own.upper_limit() if rising else own.lower_limit()
            step *= 1 if careful and count < _SEARCH_STEPS and not balance.pool.boiling else 2
        if balance.net and h != before:
            slope = (before_net - balance.net) / (h - before)
            low, high = min(before, h) - _TOLERANCE, max(before, h) + _TOLERANCE
            guess = before + before_net / slope
            h = rising_root(excess, guess, low, high, slope=slope, tolerance=_TOLERANCE)
        if abs(balance.net) > 1e3 * _TOLERANCE * abs(slope):
            at = show(balance.pool.state.T, "temperature")
            return h, balance, f"gain heat below {at} and lose it above, with a jump between"
        return h, balance, None

    def other_steady_states(self, h: float) -> list[float]:
        """Roughly the temperatures of other balances, which a reaction's heat can give."""
        liquid, feed = self.liquid, self.inlets["process_in"]
        reach = _SEARCH_STEP * _SEARCH_STEPS / 2
        low = max(min(h, common_h(feed)) - reach / 2, liquid.lowest_h)
        high = min(h + reach, liquid.highest_h)
        found, before = [], None
        for index in range(61):
            trial = low + (high - low) * index / 60
            try:
                balance = self.flowing(trial)
            except (HeatsheetError, ArithmeticError, ValueError):
                continue
            crossed = before is not None and (before > 0) != (balance.net > 0)
            runs_on = index == 60 and balance.net > 0
            if (crossed or runs_on) and abs(min(h, high) - trial) > 1.01 * (high - low) / 60:
                found.append(balance.pool.state.T)
            before = balance.net
        return found


def heat_release(contents: Contents, time: float, T: float) -> float:
    if not callable(contents.heat_release):
        return contents.heat_release
    with naming("heat_release"):
        try:
            return to_si(contents.heat_release(time, T), "power")
        except ArithmeticError as error:  # such as a runaway's exponential
            when = f"{show(time, 'time')} and {show(T, 'temperature')}"
            raise SolveError(f"the function fails at {when}: {error}") from error


def _shaft_work(pool: Pool) -> float:
    agitator = pool.layout.agitator
    if agitator is None or not agitator.speed:
        return 0.0
    if isinstance(agitator.power, float):
        return agitator.power
    power = shaft_power(pool)
    if power is None:
        raise InputError(
            f"agitator.power={ESTIMATE!r} needs a tank, and the contents' density and viscosity"
        )
    return power


def shear_rate(layout: Layout) -> float:
    """Metzner and Otto's mean for the vessel."""
    agitator = layout.agitator
    return IMPELLERS[agitator.kind].shear * agitator.speed if agitator else 0.0


def _viscosity(contents: Contents, layout: Layout) -> float | None:
    if not (contents.consistency and contents.flow_index):
        return None
    shear = shear_rate(layout) or RESTING_SHEAR
    return apparent_viscosity(contents.consistency, contents.flow_index, shear)
