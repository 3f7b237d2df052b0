"""Warn where a size that the user left out decides a vessel's duty."""

from collections.abc import Iterator
from math import expm1, inf

from blocks.core.guesses import MUCH, SUSPECT, Guess, decided
from blocks.vessels.balance import Balance, Balancer
from blocks.vessels.layout import Layout
from blocks.vessels.liquid import Liquid
from blocks.vessels.parts import Jacket
from blocks.vessels.service import Service, ServiceWall, main_cell, serve
from props.errors import HeatsheetError
from props.messages import Message, ResultWarning
from props.mixing import common_h
from props.roots import rising_root
from props.stream import Stream

# Another size that real vessels have, over the standard one.
_OTHER_SIZES = {
    "agitator.diameter": 1.3,
    "tank.wall": 1.6,
    "jacket.gap": 1.5,
    "jacket.pitch": 1.5,
    "jacket.nozzle": 1.4,
    "coil.tube_od": 0.75,
    "coil.length": 0.7,
}
_WIDEST_IMPELLER = 0.98  # of the tank's diameter
_TOLERANCE = 2e-3  # of the duty


def deciding(balance: Balance, balancer: Balancer) -> Iterator[ResultWarning]:
    """U at one place gives an estimate. With a change of phase, a second march confirms it."""
    layout, working = balance.pool.layout, [s for s in balance.services if s.cells and s.duty]
    feed = balancer.inlets.get("process_in")
    moved = sum(abs(service.duty) for service in working)
    for guess in _guesses(layout, working) if working else ():
        parts = {name: getattr(layout, name) for name in ("tank", "agitator", "jacket", "coil")}
        try:
            for path, value in guess.changes.items():
                owner, _, name = path.partition(".")
                parts[owner] = parts[owner].replace(**{name: value})
            other = Layout(contents=balancer.contents, **parts)
            gained = sum(abs(s.duty) * _change(s, balance, other, feed) for s in working)
            if abs(gained) > SUSPECT * moved and _changes_phase(balance, working):
                gained = _rerated(balance, working, other, balancer.liquid, feed) - moved
        except HeatsheetError:
            continue  # no such vessel could be built
        if abs(gained) > MUCH * moved:
            yield decided(guess, gained / moved)


def _guesses(layout: Layout, working: list[Service]) -> Iterator[Guess]:
    is_rated = any(service.surface.passage for service in working)
    for path, ratio in _OTHER_SIZES.items():
        owner, _, name = path.partition(".")
        part = getattr(layout, owner)
        if path not in layout.chosen or getattr(part, name) is not None:
            continue
        if (name == "length" and part.turns) or (name == "tube_od" and part.tube_id):
            continue
        size, kind = ratio * layout.chosen[path], "length" if name == "length" else "small length"
        if owner == "agitator" and layout.tank:
            size = min(size, _WIDEST_IMPELLER * layout.tank.diameter)
        if is_rated or owner == "coil":
            other = Message("with {other}", other=(size, kind))
            standard = Message("{standard}", standard=(layout.chosen[path], kind))
            yield Guess(path, other, {path: size}, standard)
    for service in working:
        part = service.surface.part
        if isinstance(part, Jacket) and part.kind == "plain" and service.surface.passage:
            is_open = not (part.nozzle or part.nozzles or part.htc or part.entry == "radial")
            if is_open and _is_slow_liquid(service):
                jets: dict[str, object] = {"jacket.nozzles": 2 * part.zones}
                yield Guess("jacket.nozzle", "with agitating nozzles", jets, "the jacket's inlet")


def _is_slow_liquid(service: Service) -> bool:
    """Whether its film is that of the inlet's jet or of buoyancy, and not of the ring's flow."""
    spot = main_cell(service.cells).spot
    return bool(spot.state.phase == "liquid" and spot.wall and "Ra" in spot.wall.first.groups)


def _changes_phase(balance: Balance, working: list[Service]) -> bool:
    """The supply of vapour or of feed may then set the duty, and the films depend on the flux."""
    spots = (cell.spot for service in working for cell in service.cells)
    return balance.pool.boiling or any(s.regime or s.state.quality is not None for s in spots)


def _rerated(
    balance: Balance, working: list[Service], other: Layout, liquid: Liquid, feed: Stream | None
) -> float:
    """The heat moved in the other layout. Contents with a feed settle at a new enthalpy."""
    pool = balance.pool._replace(layout=other)
    surfaces = {surface.name: surface for surface in other.surfaces(pool.level)}
    duties: list[float] = []

    def serve_all(T: float, boiling: bool) -> None:
        moved = pool._replace(state=pool.state._replace(T=T), boiling=boiling)
        duties[:] = (serve(surfaces[s.surface.name], moved, s.inlet).duty for s in working)

    serve_all(pool.state.T, pool.boiling)
    if feed and feed.flow:
        start = common_h(feed) - balance.heat_from("process_in") / feed.flow
        duty, offset = sum(s.duty for s in working), pool.state.T - _settled(liquid, start)[0]

        def excess(h: float) -> float:
            T, boiling = _settled(liquid, h)
            serve_all(T + offset, boiling)
            return h - start - (sum(duties) - duty) / feed.flow

        # As far as they would go if the duty did not answer, and no further than boiled dry.
        furthest = start + (sum(duties) - duty) / feed.flow
        furthest = min(max(furthest, liquid.lowest_h), liquid.driest_h)
        low, high = sorted((start, furthest))
        tolerance = _TOLERANCE * sum(map(abs, duties)) / feed.flow
        h = rising_root(excess, (low + high) / 2, low, high, slope=1.0, tolerance=tolerance)
        if len(working) == 1:  # by the feed's balance, which cuts short a duty that boils it dry
            return abs(duty + feed.flow * (h - start))
    return sum(map(abs, duties))


def _settled(liquid: Liquid, h: float) -> tuple[float, bool]:
    """The temperature of contents whose product has this enthalpy, and whether they boil."""
    left, own_h, boiling = liquid.left_at(h)
    return left.state(own_h).T, boiling


def _change(service: Service, balance: Balance, other: Layout, feed: Stream | None) -> float:
    pool, inlet = balance.pool._replace(layout=other), service.inlet
    assert inlet is not None
    surface = next(s for s in other.surfaces(pool.level) if s.name == service.surface.name)
    spot = main_cell(service.cells).spot
    U = ServiceWall(surface, pool, inlet).spot(spot.state, service.flow).U
    UA = sum(cell.UA for cell in service.cells)
    rate = service.flow * spot.state.cp if spot.state.quality is None else inf
    feed_rate = feed.flow * pool.state.cp if feed and feed.flow and not pool.boiling else inf

    def resistance(UA: float) -> float:
        """Between the service's inlet and the contents, or the feed that they follow."""
        return 1 / (UA if rate == inf else -rate * expm1(-UA / rate)) + 1 / feed_rate

    changed = UA * U * surface.area / (spot.U * service.surface.area)
    return resistance(UA) / resistance(changed) - 1 if changed else -1.0
