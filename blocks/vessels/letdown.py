"""The vapour that flashes from a vessel's contents when their pressure is lowered at once."""

from math import exp
from typing import NamedTuple

from blocks.vessels.liquid import Liquid
from blocks.vessels.turnover import Bulk, boiling
from props.composition import Component

_PORTIONS = 12


class Flashed(NamedTuple):
    """The liquid that is left, at its bubble point; the vapour's mass, and its latent heat in J."""

    liquid: Liquid
    mass: float
    heat: float


def flashed(liquid: Liquid, mass: float, h: float, T: float, wall: float) -> Flashed:
    """`liquid` is at the new pressure. The contents and the wall were at `T`, with `h`."""
    if len(liquid.fractions) == 1:
        # Each bit of vapour leaves with its latent heat, cooling what remains.
        latent_heat = liquid.driest_h - liquid.highest_h
        share = exp(-(h - liquid.highest_h) / latent_heat)
        vapour = min(mass * (1 - share) + wall * (T - liquid.highest_T) / latent_heat, mass)
        return Flashed(liquid, vapour, vapour * latent_heat)
    # A mixture's excess heat boils it off in portions, each by the midpoint rule.
    portion = (mass * (h - liquid.highest_h) + wall * (T - liquid.highest_T)) / _PORTIONS
    left, heat = mass, 0.0
    for _ in range(_PORTIONS):
        amounts = {part: left * w for part, w in liquid.fractions.items()}
        for share in (0.5, 1.0):
            bulk = Bulk(liquid, liquid.state(liquid.highest_h), liquid.highest_h, left, True)
            boiled = boiling(bulk, share * portion, (), wall)
            after: dict[Component, float] = {
                part: max(each - boiled.flow * liquid.vapour.fractions.get(part, 0.0), 1e-9 * each)
                for part, each in amounts.items()
            }
            liquid, left = liquid.with_amounts(after), sum(after.values())
        heat += boiled.duty
    return Flashed(liquid, mass - left, heat)
