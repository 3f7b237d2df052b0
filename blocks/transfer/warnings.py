"""What is doubtful about a stream in a passage, from the stations along it."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf, sqrt

from blocks.correlations import tubes, two_phase
from blocks.correlations.boiling import capillary_length
from blocks.correlations.flow_boiling import WAVY_FROUDE, froude
from blocks.correlations.free_convection import grashof
from blocks.transfer.convection import has_expansion, nearness_to_critical
from blocks.transfer.critical_heat_flux import SAFE_RATIO, is_held
from blocks.transfer.dryout import Dryout, dries_early, near_dryout
from blocks.transfer.duct import Duct
from blocks.transfer.films import (
    CONDENSING,
    DRY_WALL,
    GIVEN,
    SATURATED_BOILING,
    USER_FUNCTION,
    range_warnings,
)
from blocks.transfer.glide import BUBBLE_SHARE, DRYOUT_QUALITY
from blocks.transfer.passage import Passage, Station
from props.errors import PropertyError
from props.messages import Message, ResultWarning, coded, merged, note, warning
from props.models.base import Model
from props.state import State

_SONIC_MOMENTUM = 0.3  # ρv²/P at about Mach 0.5
_FAST_MACH = 0.3
_RUNNING_DRY = 0.5  # past this quality a tube nears its critical heat flux just by boiling dry
_STEEP = 0.6  # of the density, across a film
_FORCED_ALONE = (tubes.DEVELOPING_LAMINAR, tubes.LAMINAR_ANNULUS, tubes.GNIELINSKI_TRANSITION)
_LIKELY_EXPANSION, _NOTICEABLE = 5e-4, 0.3


def passage_warnings(
    passage: Passage | None, model: Model, flow: float, stations: Sequence[Station], side: str = ""
) -> list[ResultWarning]:
    """`stations` run from the inlet to the outlet. `side` names the passage, if a block has two."""
    found: list[ResultWarning] = []
    if passage and stations:
        found += _dry_wall(passage, model, flow, stations)
    if isinstance(passage, Duct):
        found += _stratification(passage, model, flow, stations)
        found += _confinement(passage, model, stations)
        found += _kinetic_energy(passage, model, flow, stations)
        found += _buoyancy(passage, model, stations)
    found += [*range_warnings(station.film for station in stations), *_at_the_wall(model, stations)]
    return [each.at(side) if side else each for each in found]


def upflow_warnings(stations: Sequence[Station]) -> Iterator[ResultWarning]:
    """For a stream that flows upwards."""
    if any(s.film.regime == CONDENSING and s.state.phase == "two-phase" for s in stations):
        yield warning(
            "upflow-condensation",
            "the vapour condenses as it rises, but the methods are for downflow: slow vapour lets "
            "its condensate run back or flood the passage, which is not modelled",
        )


def boils(model: Model, station: Station) -> bool:
    """Whether a critical heat flux applies here."""
    changes_phase = bool(station.film.regime) or station.state.phase == "two-phase"
    return changes_phase and station.flux > 0 and not model.carries_gas


def critical_ratio(passage: Passage, model: Model, flow: float, station: Station) -> float:
    """The flux into a boiling stream, as a share of the critical heat flux."""
    state, film = station.state, station.film
    if not boils(model, station):
        return 0.0
    if isinstance(passage, Duct) and (state.quality or 0.0) > _RUNNING_DRY:
        return 0.0
    if film.regime == DRY_WALL:
        return 1.0
    try:
        ratio = passage.critical_ratio(model, state, flow)(station.flux)
    except PropertyError:  # possible only with a given coefficient
        return 0.0
    matters = not isinstance(passage, Duct) or dries_early(passage, model, flow, station, ratio)
    return ratio if matters else 0.0


def blanketing(flux: float, ratio: float) -> Iterator[ResultWarning]:
    if ratio >= SAFE_RATIO:
        yield warning(
            "critical-heat-flux",
            "the heat flux, {flux}, is near or above the critical heat flux of {critical_flux}: "
            "vapour may blanket the surface and cut the duty",
            excess=ratio,
            flux=(flux, "heat flux"),
            critical_flux=(flux / ratio, "heat flux"),
        )


def in_film_boiling(stations: Iterable[Station]) -> list[Station]:
    """Those past the critical heat flux with liquid to spare, unlike a stream that boils dry."""
    return [
        s for s in stations if s.film.regime == DRY_WALL and (s.state.quality or 0) < DRYOUT_QUALITY
    ]


def _dry_wall(
    passage: Passage, model: Model, flow: float, stations: Sequence[Station]
) -> Iterator[ResultWarning]:
    if model.carries_gas:
        if any(s.film.groups.get(BUBBLE_SHARE, 0) > 0.1 for s in stations):
            yield warning(
                "boiling-with-gas",
                "{fluid} boils with gas in it: that film coefficient is approximate, and dry-out "
                "is not checked",
                fluid=model.name,
            )
    elif isinstance(passage, Duct) and passage.imposed_flux:
        yield from Dryout(passage, model, flow, stations).warnings()
    elif dry := in_film_boiling(stations):
        how = "that of a dry or partly dry wall, so the duty is approximate, and falls as it heats"
        if is_held(dry[0].film):
            how = "held at that flux, for want of data on the vapour, so the duty is too high"
        yield warning(
            "film-boiling",
            "the wall at {wall_T} passes the critical heat flux, from quality {quality:.2f}. "
            "Film boiling is likely: the film coefficient is {how}",
            excess=dry[0].wall_T,
            wall_T=(dry[0].wall_T, "temperature"),
            quality=dry[0].state.quality or 0.0,
            how=how,
        )
    else:
        ratios = ((critical_ratio(passage, model, flow, s), s) for s in stations)
        ratio, worst = max(ratios, key=lambda pair: pair[0])
        is_duct = isinstance(passage, Duct)
        yield from near_dryout(model, worst, ratio) if is_duct else blanketing(worst.flux, ratio)


def _buoyancy(duct: Duct, model: Model, stations: Sequence[Station]) -> Iterator[ResultWarning]:
    """Free convection is counted in a slow flow, but only for a fluid whose expansion is known."""
    slow = [s for s in stations if s.film.method in _FORCED_ALONE and s.state.known_rho]
    if not slow or has_expansion(model, slow[0].state):
        return
    _, state, wall_T, _, film = max(slow, key=lambda s: abs(s.wall_T - s.state.T))
    Gr = grashof(_LIKELY_EXPANSION, wall_T - state.T, duct.diameter, state.rho, state.mu)
    groups = film.groups["Re"], state.Pr, duct.length / duct.diameter, duct.ratio
    gain = tubes.all_regimes(*groups, Gr * state.Pr) / tubes.all_regimes(*groups) - 1
    if gain > _NOTICEABLE:
        yield warning(
            "free-convection",
            "free convection is left out, and would add about {percent:.0f} % to this slow "
            "flow's coefficient: give {fluid} an expansion coefficient, beta",
            excess=gain,
            percent=100 * gain,
            fluid=model.name,
        )


def fastest(
    area: float, most_momentum: float, states: Sequence[State], flow: float
) -> tuple[float, float]:
    """The highest velocity through an area, and the limit for erosion there."""
    lightest = min((s for s in states if s.known_rho), key=lambda s: s.rho, default=None)
    if lightest is None:
        return 0.0, inf
    if lightest.phase != "liquid":
        most_momentum = min(most_momentum, _SONIC_MOMENTUM * lightest.P)
    return flow / area / lightest.rho, sqrt(most_momentum / lightest.rho)


def velocity_warnings(
    passage: Passage, states: Sequence[State], flow: float, side: str = ""
) -> Iterator[ResultWarning]:
    velocity, limit = fastest(passage.flow_area, passage.most_momentum, states, flow)
    if passage.slowest <= velocity <= limit:
        return
    whose = f"the {side}" if side else "the"
    speed = Message("{whose} velocity, {velocity},", whose=whose, velocity=(velocity, "velocity"))
    if velocity > limit:
        yield warning(
            "erosion",
            "{speed} may erode the surface or shake the tubes; keep it below {limit}",
            subject=side,
            excess=velocity / limit,
            speed=speed,
            limit=(limit, "velocity"),
        )
    if 0 < velocity < passage.slowest and all(state.phase == "liquid" for state in states):
        yield note(
            "low-velocity",
            "{speed} is low and invites fouling; {limit} or more is usual",
            subject=side,
            excess=-velocity,
            speed=speed,
            limit=(passage.slowest, "velocity"),
        )


def _at_the_wall(model: Model, stations: Sequence[Station]) -> list[ResultWarning]:
    """What the hottest and coldest walls do to the fluid."""
    exposed = [station for station in stations if station.flux]
    if any(station.flux > 0 and station.state.phase == "two-phase" for station in stations):
        # In a stream that is meant to boil, bubbles are news only if the film leaves them out.
        exposed = [
            s
            for s in exposed
            if s.state.phase != "liquid"
            or not (s.film.regime or s.film.method in (GIVEN, USER_FUNCTION))
        ]
    if model.carries_gas and any(station.state.phase == "two-phase" for station in stations):
        exposed = [s for s in exposed if s.state.phase != "vapour"]  # a wet wall is no news
    if not exposed:
        return []
    ends = (choose(exposed, key=lambda station: station.wall_T) for choose in (max, min))
    found = (coded(each) for end in ends for each in model.wall_warnings(end.state, end.wall_T))
    return [*_near_critical(model, exposed), *merged(found)]


def _near_critical(model: Model, stations: Sequence[Station]) -> Iterator[ResultWarning]:
    def spread(station: Station) -> float:
        state, wall_T = station.state, station.wall_T
        if "K" not in station.film.groups or not nearness_to_critical(model, state, wall_T):
            return 1.0
        low, high = sorted((state.rho, model.wall_state(state, wall_T).rho))
        return low / high

    worst = min(stations, key=spread)
    if spread(worst) < _STEEP:
        effect = "its correction is fitted to heating, so the coefficient is approximate"
        if worst.flux > 0:
            effect = "heat transfer may deteriorate, with a much hotter wall, above all in upflow"
        yield warning(
            "near-critical",
            "{fluid} is near its critical point and its density changes by {percent:.0f} % "
            "across the film: {effect}",
            excess=-spread(worst),
            fluid=model.name,
            percent=100 * (1 - spread(worst)),
            effect=effect,
        )


def _stratification(
    duct: Duct, model: Model, flow: float, stations: Sequence[Station]
) -> Iterator[ResultWarning]:
    """The default method allows for it."""
    wet = [
        s.state
        for s in stations
        if s.film.regime == SATURATED_BOILING and "Fr" not in s.film.groups
    ]
    rho = model.phases(wet[0]).liquid.rho if wet and not duct.vertical else None
    Fr = froude(flow / duct.flow_area, rho, duct.heated_diameter) if rho else inf
    if Fr < WAVY_FROUDE / 2:  # where the default is more Gungor and Winterton's than not
        yield warning(
            "stratified-flow",
            "at a Froude number of {Fr:.2g}, a horizontal flow stratifies: the top of the tube "
            "runs dry, and the coefficient is lower than this method gives",
            excess=-Fr,
            Fr=Fr,
        )


def _confinement(duct: Duct, model: Model, stations: Sequence[Station]) -> Iterator[ResultWarning]:
    mixed = [s.state for s in stations if s.state.phase == "two-phase"]
    if not mixed or duct.diameter >= two_phase.NARROWEST_BORE:
        return
    liquid, vapour, sigma = model.phases(mixed[0])
    if not (sigma and liquid.known_rho and vapour.known_rho and liquid.rho > vapour.rho):
        return
    least = capillary_length(sigma, liquid.rho, vapour.rho) / two_phase.CONFINED
    if duct.diameter < least:
        yield warning(
            "correlation-range",
            "two-phase friction is used in a bore of {bore}, outside its range (above {least} for "
            "this fluid): the pressure drop may be half as much again",
            subject="two-phase friction",
            excess=least - duct.diameter,
            bore=(duct.diameter, "small length"),
            least=(min(least, two_phase.NARROWEST_BORE), "small length"),
        )


def _kinetic_energy(
    duct: Duct, model: Model, flow: float, stations: Sequence[Station]
) -> Iterator[ResultWarning]:
    light = [s.state for s in stations if s.state.phase != "liquid" and s.state.known_rho]
    mach = max((sqrt(duct.momentum(model, state, flow) / state.P) for state in light), default=0.0)
    if mach > _FAST_MACH:
        yield warning(
            "kinetic-energy",
            "the flow reaches about {mach:.2g} of its choking speed; the kinetic energy is not "
            "taken from its enthalpy, so its temperature reads high",
            excess=mach,
            mach=mach,
        )
