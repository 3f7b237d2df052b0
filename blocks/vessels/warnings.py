"""What a vessel warns of: its contents, its agitator, and how its parts fit."""

from collections.abc import Iterator, Sequence
from math import pi

from blocks.core.block import relevant
from blocks.correlations.agitation import CLOSE_FITTING, MOST_PADDLE_BLADES
from blocks.transfer.boiling import critical_flux
from blocks.transfer.convection import has_expansion
from blocks.transfer.nucleate import nucleate_boiling
from blocks.transfer.warnings import blanketing
from blocks.vessels.balance import RESTING_SHEAR, Balance, shear_rate
from blocks.vessels.figures import View
from blocks.vessels.layout import Layout
from blocks.vessels.parts import Agitator, SurfacePart
from blocks.vessels.process_film import LIKELY_EXPANSION, Pool, shaft_power
from blocks.vessels.surface_warnings import surface_warnings
from blocks.vessels.turnover import DOSES
from props.errors import PropertyError
from props.messages import Message, ResultWarning, joined, note, warning

_NOTICEABLE_WARMING = 2 / 3600  # K/s, by an agitator whose work is left out
_FASTEST_TIP = 25.0  # m/s: that of a high-speed disperser
_GLIDE = 0.1  # K
_NOTICEABLE_CHANGE = 2.0  # K
_HEAVY_WALL = 0.1  # of the contents' heat capacity
_NOTICEABLE_WORK = 0.05  # of the duty


def vessel_warnings(
    view: View, circulates: bool, at_rest: bool, others: Sequence[float]
) -> Iterator[ResultWarning]:
    """`at_rest` is outside a batch run; `others` are the temperatures of other steady states."""
    pool, feed = view.balance.pool, view.inlets.get("process_in")
    yield from (*_fit(pool.layout, pool.level), *_agitation(view), *_boiling(view), *_dosing(view))
    for service in view.balance.services:
        yield from surface_warnings(service, pool)
    if circulates and "loop_in" not in view.inlets:
        yield _unused("circulation", "the loop is not connected")
    if feed and at_rest and not feed.flow:
        yield warning("no-flow", "there is no process flow, so this is the instant at contents.T")
    if feed and feed.flow and feed.P < view.liquid.P * (1 - 1e-6):
        yield warning(
            "pressure-setting",
            "the feed, at {feed_P}, is below the vessel's {P}; it needs a Pump",
            feed_P=(feed.P, "pressure"),
            P=(view.liquid.P, "pressure"),
        )
    if view.contents.consistency and not shear_rate(pool.layout):
        yield note(
            "fluid-assumed",
            "with no agitation, the viscosity is that at a shear of {shear:g}/s",
            subject="shear rate",
            shear=RESTING_SHEAR,
        )
    if others:
        yield warning(
            "second-steady-state",
            "the heat release allows other steady states, near {near}; contents.T chooses one",
            near=joined(" and ", (Message("{T}", T=(T, "temperature")) for T in others)),
        )
    idle = () if pool.boiling else ("sigma",)
    yield from relevant(
        pool.model.warnings(pool.state), pool.layout.properties_used.difference(idle)
    )


def wall_left_out(balance: Balance, change: float) -> Iterator[ResultWarning]:
    """For a step in which the contents' temperature changes by so much."""
    layout, cp = balance.pool.layout, balance.pool.state.known_cp
    if layout.shape and cp and abs(change) > _NOTICEABLE_CHANGE:
        share = layout.steel_heat_capacity() / (balance.mass * cp)
        if share > _HEAVY_WALL:
            yield warning(
                "default-decides",
                "the wall's heat capacity is left out, and would add about {percent:.0f} % to the "
                "time; give wall_heat_capacity='steel', or a value",
                subject="wall_heat_capacity",
                excess=share,
                percent=100 * share,
            )


def _unused(name: str, reason: str) -> ResultWarning:
    return warning(
        "unused-input", "{name} is given, but {why}", subject=name, name=name, why=reason
    )


def _dosing(view: View) -> Iterator[ResultWarning]:
    balance = view.balance
    if balance.pool.layout.kinetics.has_heat and view.inlets.keys().isdisjoint(DOSES):
        yield _unused("dose_heat", "nothing is connected to dose")
    if balance.dose.vented > 1e-6 * balance.dose.reflux:
        yield warning(
            "condenser-overloaded",
            "the condenser is overloaded: {vented} of vapour comes back uncondensed, and is taken "
            "to be vented",
            excess=balance.dose.vented,
            vented=(balance.dose.vented, "mass flow"),
        )


def _fit(layout: Layout, level: float | None) -> Iterator[ResultWarning]:
    if layout.shape is None or level is None:
        return
    chosen, jacket, D = layout.chosen, layout.jacket, layout.shape.diameter
    if level > layout.top * (1 + 1e-6):
        yield warning(
            "overfilled",
            "the contents have expanded to a level of {level}, above the top of the tank's side "
            "at {top}",
            excess=level,
            level=(level, "length"),
            top=(layout.top, "length"),
        )
    if jacket and jacket.area and jacket.area > 1.02 * layout.jacketed_area(level):
        yield warning(
            "not-submerged",
            "the jacket's area of {area} is used as given, but the contents wet only {wetted} of "
            "wall",
            subject="jacket",
            excess=-level,
            area=(jacket.area, "area"),
            wetted=(layout.jacketed_area(level), "area"),
        )
    if "coil.height" not in chosen:
        return
    bottom, height = chosen["coil.clearance"], chosen["coil.height"]
    helix, tube = chosen["coil.diameter"], chosen["coil.tube_od"]
    submerged = layout.submerged(level), "fraction"
    if layout.coil_overflow() > 0:
        yield warning(
            "does-not-fit",
            "the coil does not fit: its {turns:.0f} turns stand {height} high, where the tank has "
            "room for {room}. It is rated as if wound in several banks, with {submerged} "
            "submerged",
            subject="coil height",
            turns=chosen["coil.turns"],
            height=(height, "length"),
            room=(layout.top - bottom, "length"),
            submerged=submerged,
        )
    elif layout.submerged(level) < 1:
        yield warning(
            "not-submerged",
            "only {submerged} of the coil is submerged",
            subject="coil",
            excess=-level,
            submerged=submerged,
        )
    if helix + tube > D:
        yield warning(
            "does-not-fit",
            "the coil does not fit: it is {width} across, in a tank of {diameter}",
            subject="coil diameter",
            width=(helix + tube, "length"),
            diameter=(D, "length"),
        )
    if layout.agitator:
        d, lowest = chosen["agitator.diameter"], chosen["agitator.clearance"]
        highest = lowest + (layout.agitator.count - 1) * d + chosen["agitator.blade_width"]
        if d > helix - tube and highest > bottom and lowest < bottom + height:
            yield warning(
                "does-not-fit",
                "the coil does not fit round the impeller: {room} is free inside it, and the "
                "impeller is {diameter} across",
                subject="impeller",
                room=(helix - tube, "length"),
                diameter=(d, "length"),
            )


def _agitation(view: View) -> Iterator[ResultWarning]:
    pool = view.balance.pool
    agitator, chosen = pool.layout.agitator, pool.layout.chosen
    if not (agitator and agitator.speed and pool.level):
        return
    stirrer, lowest = pool.layout.stirrer(pool.level), chosen["agitator.clearance"]
    level = pool.level, "length"
    if pool.runs_dry and not has_expansion(pool.model, pool.state):
        yield note(
            "fluid-assumed",
            "free convection takes a likely beta of {beta}; give the fluid's",
            subject="beta",
            beta=(LIKELY_EXPANSION, "expansion"),
        )
    if stirrer is None:
        yield warning(
            "dry-impeller",
            "the impeller is dry: at {height} it is above the level of {level}, so the contents "
            "move by free convection alone",
            height=(lowest, "length"),
            level=level,
        )
        return
    highest = lowest + (agitator.count - 1) * chosen["agitator.diameter"]
    if stirrer.immersion < 1:
        yield warning(
            "not-submerged",
            "the impeller is nearly dry at the level of {level}, so the process-side coefficient "
            "is approximate",
            subject="impeller",
            level=level,
        )
    elif highest > pool.level:
        yield note(
            "not-submerged",
            "an impeller, at {height}, is above the level of {level}, and does not count",
            subject="upper impeller",
            height=(highest, "length"),
            level=level,
        )
    yield from _unused_blades(agitator, [s.surface.part for s in view.balance.services])
    tip = pi * chosen["agitator.diameter"] * agitator.speed
    if tip > _FASTEST_TIP:
        yield warning(
            "correlation-range",
            "the impeller's tip moves at {tip_speed}, far beyond the equations' data. Its speed "
            "is {speed}; a bare number is in rev/s",
            subject="tip speed",
            excess=tip,
            tip_speed=(tip, "velocity"),
            speed=(agitator.speed, "rotation"),
        )
    coil = pool.layout.coil
    by_equation = coil and coil.U is None and coil.process_htc in (None, "standard")
    if agitator.kind in CLOSE_FITTING and by_equation:
        yield warning(
            "correlation-range",
            "no equation covers a coil with {impeller}, so that of a paddle is used",
            subject="impeller and coil",
            impeller="an anchor" if agitator.kind == "anchor" else "a ribbon",
        )
    power, cp = shaft_power(pool), pool.state.known_cp
    left_out = "power" not in agitator.model_fields_set
    if left_out and power and cp and power > _NOTICEABLE_WARMING * view.balance.mass * cp:
        work = warning(
            "default-decides",
            "the agitator's work, about {power}, is left out of the balance; give its power, or "
            "power='estimate'",
            subject="agitator.power",
            power=(power, "power"),
        )
        yield work if power > _NOTICEABLE_WORK * abs(view.balance.duty) else work.as_note()


def _unused_blades(agitator: Agitator, parts: Sequence[SurfacePart]) -> Iterator[ResultWarning]:
    if not any(part.U is None and part.process_htc is None for part in parts):
        return
    unused = []
    if agitator.kind in CLOSE_FITTING:
        unused = ["count"] * (agitator.count > 1)
        unused += [name for name in ("blades", "blade_width") if getattr(agitator, name)]
    elif agitator.kind == "paddle" and (agitator.blades or 0) > MOST_PADDLE_BLADES:
        unused = ["blades"]
    if unused:
        yield note(
            "unused-input",
            "the {kind}'s process-side coefficient does not use its {names}",
            subject="agitator",
            kind=agitator.kind,
            names=" and ".join(unused),
        )


def _boiling(view: View) -> Iterator[ResultWarning]:
    pool, liquid = view.balance.pool, view.liquid
    if not pool.boiling:
        return
    if "vapour_out" not in view.outlets:  # with it, boiling is meant
        T, P = (pool.state.T, "temperature"), (view.liquid.P, "pressure")
        yield warning("contents-boil", "the contents boil, at {T} under {P}", T=T, P=P)
    saturation = liquid.model.saturation(liquid.P) if len(liquid.fractions) == 1 else None
    if saturation and saturation.vapour.T - saturation.liquid.T > _GLIDE:
        yield warning(
            "fixed-composition",
            "the contents are a mixture, but boil here at their bubble point with no change of "
            "composition; in a real still the lighter part leaves first and the temperature rises",
        )
    for service in view.balance.services:
        fluxes = [cell.duty / cell.area for cell in service.cells if cell.spot.wall]
        if max(fluxes, default=0.0) > 0 and service.surface.part.process_htc is None:
            yield from _bubbles(pool, max(fluxes), service.surface.name)


def _bubbles(pool: Pool, flux: float, name: str) -> Iterator[ResultWarning]:
    saturation = pool.model.require_boiling(pool.state.P)
    try:
        nucleate_boiling(None, pool.model, pool.state)
        critical = critical_flux(saturation)
    except PropertyError:
        yield warning(
            "missing-property",
            "{fluid} lacks boiling data, so the process-side coefficient may be underrated",
            subject="boiling",
            fluid=pool.model.name,
        )
        return
    for each in blanketing(flux, flux / critical):
        yield each.at(f"on the process side of the {name}")
