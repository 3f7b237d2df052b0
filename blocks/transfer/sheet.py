"""The lines of a calculation sheet for a film and for a wall's resistances."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from blocks.core.outcome import Column, Profile, Step, property_steps, saturation_steps
from blocks.transfer.films import CONDENSING, GIVEN
from blocks.transfer.passage import Passage, Station
from props.models.base import Model


class Resistance(NamedTuple):
    name: str
    equation: str
    value: float  # m² K/W, on the reference area


def film_steps(
    title: str, passage: Passage | None, model: Model, flow: float, station: Station
) -> Iterator[Step]:
    """From the fluid's properties to its film coefficient, at one station."""
    state, film = station.state, station.film
    if state.quality is not None:
        yield Step(
            title,
            "Quality",
            "x, by equilibrium" if model.can_change_composition else "x = (h − hl)/r",
            state.quality,
        )
    if film.method is not GIVEN:
        if state.phase == "two-phase" or film.regime == CONDENSING:
            yield from saturation_steps(title, model.phases(state), model.sources)
        else:
            yield from property_steps(title, state, model.sources)
    if passage and film.method is not GIVEN:
        yield Step(title, "Flow area", "S", passage.flow_area, "area")
        yield Step(title, "Mass flux", "G = m/S", flow / passage.flow_area, "mass flux")
        equation = "v = G (x/ρv + (1 − x)/ρl)" if state.phase == "two-phase" else "v = G/ρ"
        yield Step(title, "Velocity", equation, passage.velocity(state, flow), "velocity")
        yield Step(title, "Regime", "", passage.regime(model, station, flow))
    yield Step(title, "Wall temperature", "Tw = T + q/h", station.wall_T, "temperature")
    yield from film.steps(title)


def mean_htc(htcs: Sequence[float], conductances: Sequence[float]) -> float:
    """The mean of a film over stretches of these UA, such that mean resistances add up to 1/U."""
    if len(set(htcs)) == 1:
        return htcs[0]
    return sum(conductances) / sum(UA / htc for UA, htc in zip(conductances, htcs, strict=True))


def mean_htc_step(title: str, mean: float, index: int, count: int) -> Step:
    note = f"the lines above are for stretch {index + 1} of {count}"
    return Step(title, "Mean film coefficient", "h = Σ UA / Σ (UA/h)", mean, "coefficient", note)


def resistance_steps(title: str, resistances: Sequence[Resistance]) -> Iterator[Step]:
    total = sum(each.value for each in resistances)
    for name, equation, value in resistances:
        share = f"{100 * value / total:.1f} % of the total" if 0 < total < inf else ""
        yield Step(title, name.capitalize(), equation, value, "resistance", share)
    yield Step(title, "Overall coefficient", "U = 1/ΣR", 1 / total if total else inf, "coefficient")


def resistance_profile(resistances: Sequence[Resistance]) -> Profile:
    return {
        "name": Column(None, [each.name for each in resistances]),
        "resistance": Column("resistance", [each.value for each in resistances]),
    }
