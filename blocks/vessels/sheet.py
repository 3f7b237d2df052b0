"""A vessel's calculation sheet and profiles, from the numbers that its balance used."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from blocks.core.outcome import Column, Profile, Step, composition_steps, property_steps
from blocks.correlations.agitation import POWER_NUMBERS
from blocks.transfer.sheet import (
    Resistance,
    film_steps,
    mean_htc_step,
    resistance_profile,
    resistance_steps,
)
from blocks.vessels.balance import Balance
from blocks.vessels.figures import View, mean_films
from blocks.vessels.process_film import shaft_power
from blocks.vessels.service import Cell, Service, main_cell

_DIAMETERS = {
    "plain": "D2 − D1",
    "spiral": "1/De = 1/(2 gap) + 1/(2 pitch)",
    "half-pipe": "De = π d/(π + 2)",
    "dimple": "that of a dimple",
    "coil": "the bore",
}
_POINTS = 24  # of a profile, besides the march's own


def steps(view: View) -> list[Step]:
    found = list(_contents(view.balance))
    for service in view.balance.services:
        found += _surface(service, view.balance)
    if view.balance.through_casing:
        found += view.balance.through_casing.steps()
    return [*found, *_balance(view)]


def _contents(balance: Balance) -> Iterator[Step]:
    pool, section = balance.pool, "Contents"
    yield from property_steps(section, pool.state, pool.model.sources)
    yield Step(section, "Mass", "M", balance.mass, "mass")
    if balance.volume is not None:
        yield Step(section, "Volume", "V = M/ρ", balance.volume, "volume")
    if pool.level is not None and pool.layout.tank:
        head = f"{pool.layout.tank.head} head"
        yield Step(section, "Level", "H, from the lowest point", pool.level, "length", head)
    yield from composition_steps("Contents, by mass", balance.bulk.liquid.fluid)
    agitator = pool.layout.agitator
    if agitator and pool.impeller_Re is not None:
        yield Step("Agitator", "Speed", "n", agitator.speed, "rotation", agitator.kind)
        yield Step("Agitator", "Reynolds number", "Re = ρ n d²/μ", pool.impeller_Re)
        power = shaft_power(pool)
        note = "a typical Np" if agitator.kind in POWER_NUMBERS else "Kamei and Hiraoka"
        yield Step("Agitator", "Estimated power", "P = Np ρ n³ d⁵", power, "power", note)


def _surface(service: Service, balance: Balance) -> Iterator[Step]:
    surface, pool = service.surface, balance.pool
    title, passage = surface.name.capitalize(), surface.passage
    line = partial(Step, title)
    if surface.name == "coil":
        if "coil.turns" in pool.layout.chosen:
            turns, submerged = pool.layout.chosen["coil.turns"], pool.layout.submerged
            yield line("Turns", "N = L/√((π Dc)² + pitch²)", turns)
            yield line("Submerged", "s", submerged(pool.level or 0.0), "fraction")
        yield line("Area", "A = π do L s", surface.area, "area")
    else:
        how = "as given" if getattr(surface.part, "area", None) else "the wetted wall under it"
        yield line("Area", "A", surface.area, "area", how)
    if passage and service.cells:
        kind = getattr(surface.part, "kind", "coil")
        leak = "its flow area allows for the 40 % that leaks past" if kind == "spiral" else ""
        yield line("Hydraulic diameter", _DIAMETERS[kind], passage.diameter, "small length", leak)
        yield line("Length of the passage", "L", passage.length, "length")
        if surface.land:
            equation = "φ = (d + η (pitch − d))/pitch; η = tanh(m l)/(m l)"
            yield line("Effective share of the wall", equation, service.effective, "fraction")
    for regime, cells in groupby(service.cells, lambda cell: cell.regime):
        yield from _zone(f"{title}, {regime}", service, list(cells))
    if service.march and service.march.dP is not None and service.dP is not None:
        nozzles = service.dP - service.march.dP if surface.nozzle else None
        yield from service.march.pressure_steps(f"{title}: pressure drop", nozzles)
    title += " in all"
    yield Step(title, "Duty", "Q, into the contents", service.duty, "power")
    if service.inlet and service.outlet:
        if service.inlet.as_needed:
            equation = "m = Q/(h(in) − h(saturated liquid))"
            yield Step(title, "Vapour drawn", equation, service.flow, "mass flow")
        yield Step(title, "Outlet", "h(out) = h(in) − Q/m", service.outlet.T, "temperature")


def _zone(section: str, service: Service, cells: list[Cell]) -> Iterator[Step]:
    main = main_cell(cells)
    area, duty, UA = (sum(getattr(cell, name) for cell in cells) for name in ("area", "duty", "UA"))
    if (wall := main.spot.wall) and service.inlet:
        model, here = service.inlet.fluid.model, wall.station(False, 0.0, main.spot.state)
        process, means = f"{section}: process side", mean_films(cells)
        yield from film_steps(section, service.surface.passage, model, service.flow, here)
        if means[0] != wall.first.htc:
            yield mean_htc_step(section, means[0], cells.index(main), len(cells))
        yield Step(process, "Wall temperature", "Tw = T + q/h", wall.second_wall_T, "temperature")
        yield from wall.second.steps(process)
        if means[1] != wall.second.htc:
            yield mean_htc_step(process, means[1], cells.index(main), len(cells))
        section = f"{section}: overall"
        yield from resistance_steps(section, _resistances(service, cells))
    else:
        yield Step(section, "Overall coefficient", "U", UA / area, "coefficient")
    if len(cells) < len(service.cells):
        yield Step(section, "Area of this zone", "A", area, "area")
    yield Step(section, "Mean difference", "LMTD", duty / UA, "temperature difference")
    yield Step(section, "Duty", "Q = U A LMTD", duty, "power")


def _resistances(service: Service, cells: Sequence[Cell]) -> list[Resistance]:
    surface, part, share = service.surface, service.surface.part, service.effective
    over, (htc, process_htc) = "/φ" if surface.land else "", mean_films(cells)
    rows = [
        ("process film", f"(1/h){over}", 1 / (process_htc * share)),
        ("process fouling", f"Rf{over}", part.process_fouling / share),
        ("lining", f"D ln(Do/Di)/(2 k){over}", surface.lining / share),
        ("wall", f"D ln(Do/Di)/(2 k){over}", surface.wall / share),
        ("service fouling", "Rf A/A(service)", part.fouling / surface.service_ratio),
        ("service film", "A/(h A(service))", 1 / (htc * surface.service_ratio)),
    ]
    return [Resistance(*row) for row in rows if row[2]]


def _balance(view: View) -> Iterator[Step]:
    balance, section = view.balance, "Heat balance"
    yield Step(section, "Through the surfaces", "ΣQ", balance.duty, "power")
    terms = (
        ("Heat release", "Qr", balance.release),
        ("Agitator's work", "P", balance.shaft),
        ("Lost to the surroundings", "−UA (T − T(ambient))", -balance.loss),
        ("From the loop", "m (h(return) − h)", balance.heat_from("loop_in")),
        ("From the process stream", "m (h(in) − h(out))", view.process_duty),
        ("From the dose and the reflux", "Σ m (h(in) − h(in the contents))", balance.dose.heat),
        ("Raising vapour", "−m r", -view.boiled.duty),
    )
    yield from (Step(section, *term, "power") for term in terms if term[2])
    yield Step(
        section, "Accumulation", "their sum = (M cp + C(wall)) dT/dt", view.boiled.stored, "power"
    )


def profiles(balance: Balance) -> dict[str, Profile]:
    """For each surface: its resistances, and temperatures along it."""
    found: dict[str, Profile] = {}
    for service in balance.services:
        march, wall, name = service.march, service.wall, service.surface.name
        if not (march and wall and service.cells):
            continue
        if service.surface.passage:
            found[f"{name}.resistances"] = resistance_profile(_resistances(service, service.cells))
        between = (march.nodes[-1].position * index / _POINTS for index in range(_POINTS))
        positions = sorted({*between, *(node.position for node in march.nodes)})
        found[f"{name}.temperatures"] = {
            "area": Column("area", [position * wall.perimeter for position in positions]),
            "service_T": Column("temperature", [march.at(z).state.T for z in positions]),
            "contents_T": Column("temperature", [balance.pool.state.T] * len(positions)),
        }
    return found
