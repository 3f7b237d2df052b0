"""The film between a vessel's contents and its jacketed wall or its coil."""

from typing import NamedTuple

from blocks.correlations import agitation
from blocks.correlations.agitation import CLOSE_FITTING, Stirrer
from blocks.transfer.boiling import wetted_pool_law
from blocks.transfer.convection import WallLaw, corrected_law, free_law, has_expansion, largest_law
from blocks.transfer.films import Conditions, Film, FilmLaw, given_law
from blocks.transfer.nucleate import nucleate_boiling
from blocks.vessels.layout import Layout
from blocks.vessels.surface import Surface
from props.errors import InputError, PropertyError
from props.models.base import Model
from props.state import State

LIKELY_EXPANSION = 5e-4  # 1/K: between water's and a solvent's


class Pool(NamedTuple):
    """The contents at one instant."""

    model: Model
    state: State
    boiling: bool
    level: float | None
    layout: Layout

    @property
    def runs_dry(self) -> bool:
        """Whether the agitator turns with even its lowest impeller not wholly covered."""
        agitator, stirrer = self.layout.agitator, self.layout.stirrer(self.level)
        turns = bool(agitator and agitator.speed and self.level)
        return turns and (stirrer is None or stirrer.immersion < 1)

    @property
    def impeller_Re(self) -> float | None:
        """ρ n d²/μ, or None if something that it needs is not known."""
        agitator, state = self.layout.agitator, self.state
        diameter = self.layout.chosen.get("agitator.diameter")
        if not (agitator and diameter and state.known_rho and state.known_mu):
            return None
        return float(state.rho * agitator.speed * diameter**2 / state.mu)


def shaft_power(pool: Pool) -> float | None:
    """The power that the agitator draws, by Kamei and Hiraoka, if it can be estimated."""
    agitator, stirrer, Re = pool.layout.agitator, pool.layout.stirrer(pool.level), pool.impeller_Re
    if not (agitator and stirrer and Re):
        return 0.0 if agitator and (not agitator.speed or (pool.level and not stirrer)) else None
    diameter: float = pool.layout.chosen["agitator.diameter"]
    number = agitation.power_number(stirrer, Re) * stirrer.immersion
    return number * pool.state.rho * agitator.speed**3 * diameter**5


def process_law(pool: Pool, surface: Surface) -> FilmLaw:
    """With no method named: the largest of agitation, free convection and boiling."""
    model, bulk, choice = pool.model, pool.state, surface.part.process_htc
    if choice is not None and not isinstance(choice, str):
        diameter = pool.layout.tank.diameter if pool.layout.tank else None
        return given_law(choice, Conditions(bulk, bulk.T, diameter, known_Re=pool.impeller_Re))
    stirrer = None if choice == "free" else pool.layout.stirrer(pool.level)
    forced = _agitated(choice, pool, stirrer, surface.name) if stirrer else None
    laws = [corrected_law(forced, model, bulk)] if forced else []
    is_dry, buoyant = choice != "free" and pool.runs_dry, has_expansion(model, bulk)
    if not stirrer or is_dry or (choice is None and buoyant):
        beta = LIKELY_EXPANSION if is_dry and not buoyant else 0.0  # the vessel's warnings say so
        free = free_law(model, bulk, surface.free_length, surface.name == "coil", beta)
        laws.append(_unless_beaten(free, bulk.T, forced.htc) if forced else free)
    convection = largest_law(model, bulk, laws)
    return _with_bubbles(convection, pool) if pool.boiling and choice is None else convection


def _unless_beaten(free: WallLaw, bulk_T: float, forced_htc: float) -> WallLaw:
    """Free convection that is far weaker than the agitation is not worked out at every trial.

    It grows as the cube root of the difference, so it cannot win at half as much again. This
    saves a tenth of the time for a steam coil.
    """
    beaten: Film | None = None
    difference = 0.0

    def law(wall_T: float, wall: State) -> Film:
        nonlocal beaten, difference
        if beaten and 0 < (wall_T - bulk_T) / difference < 1.5:
            return beaten
        film = free(wall_T, wall)
        if film.htc < forced_htc / 2 and wall_T != bulk_T:
            beaten, difference = film, wall_T - bulk_T
        return film

    return law


def _with_bubbles(convection: FilmLaw, pool: Pool) -> FilmLaw:
    try:
        bubbles = nucleate_boiling(None, pool.model, pool.state)
    except PropertyError:
        return convection  # the vessel's warnings say so
    return wetted_pool_law(bubbles, convection, pool.state.T, pool.state.T)


def _agitated(choice: str | None, pool: Pool, stirrer: Stirrer, surface: str) -> Film:
    bulk, chosen = pool.state, pool.layout.chosen
    Re, Pr = pool.impeller_Re or bulk.rho * bulk.mu, bulk.Pr  # reading a missing property raises
    groups = {"impeller Re": Re, "Pr": Pr, "d/D": stirrer.diameter}
    if rows := _standard_rows(choice, stirrer, surface):
        Nu, used = agitation.standard(rows, _rated_as(stirrer, surface), Re, Pr)
        if choice is None and stirrer.kind not in CLOSE_FITTING:
            Nu, used, groups["B"] = agitation.proportioned(Nu, used, stirrer)
            groups["H/D"] = stirrer.depth
    else:
        Nu, used = agitation.nagata(stirrer, surface, pool.layout.helical(), Re, Pr)
    D = chosen["agitator.diameter"] / stirrer.diameter
    if stirrer.immersion < 1:
        Nu, groups["immersion"] = Nu * stirrer.immersion, stirrer.immersion
    return Film(Nu * bulk.k / D, used, groups | {"Nu": Nu})


def _rated_as(stirrer: Stirrer, surface: str) -> str:
    """No equation covers a coil with an anchor or a ribbon; the vessel's warnings say so."""
    return "paddle" if stirrer.kind in CLOSE_FITTING and surface == "coil" else stirrer.kind


def _standard_rows(choice: str | None, stirrer: Stirrer, surface: str) -> tuple[agitation.Row, ...]:
    """The equations for standard geometry, or none where Nagata's serve."""
    kind = _rated_as(stirrer, surface)
    if choice == "alternative":
        if kind != "turbine":
            raise InputError("process_htc='alternative' is for a coil with a turbine")
        return agitation.TURBINE_COIL_ALTERNATIVE
    if choice == "nagata" and stirrer.kind in CLOSE_FITTING:
        raise InputError(
            "Nagata's equations are not for an anchor or a ribbon; use process_htc='standard'"
        )
    # The standard equation for a propeller and a coil gives twice what two other sources do.
    if choice == "nagata" or (choice, kind, surface) == (None, "propeller", "coil"):
        return ()
    rows = agitation.standard_rows(kind, surface, stirrer.baffled)
    if choice == "standard" and not rows:
        raise InputError(
            f"no standard-geometry equation covers a {kind} agitator and a {surface} in "
            f"{'a baffled' if stirrer.baffled else 'an unbaffled'} tank; use process_htc='nagata'"
        )
    return rows
