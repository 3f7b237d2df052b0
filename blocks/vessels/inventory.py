"""Between the variables that a run integrates for a vessel, and what the vessel then holds."""

from collections.abc import Sequence
from typing import NamedTuple

from blocks.core.holdup import Inventory
from blocks.vessels.balance import Held
from blocks.vessels.letdown import flashed
from blocks.vessels.liquid import Liquid, liquid_of
from blocks.vessels.makeup import Makeup
from blocks.vessels.reaction import Unreacted
from props.composition import Amounts
from props.errors import InputError, SolveError
from props.fluid import Fluid
from props.units import show

DRY = 0.01  # of the starting mass
_FIRST_BUBBLE = 1e-9  # of the mass


class Stock(NamedTuple):
    """`start` is the starting fluid at the present pressure, and the first of `fluids`.

    The variables are the enthalpy `h`, `mass`, that of each component, `boiling`, and in a dosed
    vessel `pending`, `unreacted` and `charge`.
    """

    start: Liquid
    starting_mass: float
    fluids: tuple[Fluid, ...]
    makeup: Makeup
    P_rate: float = 0.0

    def masses(self, fractions: Amounts, mass: float) -> dict[str, float]:
        parts = self.makeup.parts.items()
        return {"mass": mass} | {name: mass * fractions.get(part, 0.0) for name, part in parts}

    def rates(self, flows: Sequence[tuple[float, Amounts, float]]) -> dict[str, float]:
        """Of the masses, from flows into the contents, each with its fractions and enthalpy."""
        rates, parts = {"mass": 0.0}, self.makeup.parts
        for flow, fractions, _ in flows:
            rates["mass"] += flow
            for part in () if fractions == self.start.fractions else fractions:
                if part not in parts.values():
                    raise InputError(f"{part.name} enters the vessel, but is in no feed at first")
            for name, part in parts.items():
                rates[name] = rates.get(name, 0.0) + flow * fractions.get(part, 0.0)
        return rates

    def held(self, inventory: Inventory, time: float = 0.0) -> Held:
        least = DRY / 10 * self.starting_mass  # a trial can overshoot
        liquid, h, boiling = self.start, inventory["h"], inventory["boiling"] > 0.5
        if self.makeup.parts:
            amounts = {part: max(inventory[name], 0.0) for name, part in self.makeup.parts.items()}
            first, *_ = volatile = self.makeup.volatile
            amounts[first] += max(least - sum([amounts[part] for part in volatile]), 0.0)
            liquid = self._liquid(amounts)
            if boiling and liquid.bubble and liquid.fluid is self.start.fluid:
                # A blend with data of its own must boil by its components' from the first bubble.
                for part, w in liquid.vapour.fractions.items():
                    amounts[part] *= 1 - _FIRST_BUBBLE * w / liquid.fractions[part]
                liquid = self._liquid(amounts)
            if boiling and not liquid.bubble:
                raise SolveError(
                    f"the contents, now {liquid.fluid.name}, are too strong to boil within their "
                    f"property data at {show(liquid.P, 'pressure')}"
                )
        h = liquid.highest_h if boiling else h
        mass = max(inventory["mass"], least)
        read = inventory.get
        left = Unreacted(read("pending", 0.0), read("unreacted", 0.0), read("charge", 0.0))
        return Held(liquid, h, mass, boiling, time, left, self.P_rate)

    def _liquid(self, amounts: Amounts) -> Liquid:
        start = self.start
        if len(self.fluids) > 1:
            start = liquid_of(start.fluid, start.P, self.fluids)
        return start.with_amounts(amounts)

    def volatile_mass(self, held: Held) -> float:
        """All of the contents but the liquids that are mixed in by mass."""
        if not self.makeup.parts:
            return held.mass
        fractions = held.liquid.fractions
        return held.mass * sum([fractions.get(part, 0.0) for part in self.makeup.volatile])

    def at_new_pressure(self, inventory: Inventory, before: Held, wall: float) -> Inventory:
        """The liquid keeps its temperature, or flashes down to its new boiling point."""
        settled = {**inventory, "boiling": 0.0}
        liquid, T = self.held(settled).liquid, before.liquid.state(before.h).T
        if liquid.bubble is None or T <= liquid.highest_T:
            return settled | {"h": liquid.enthalpy(T)}
        left, vapour, heat = flashed(liquid, inventory["mass"], before.h, T, wall)
        return {
            **settled,
            **self.masses(left.fractions, inventory["mass"] - vapour),
            "h": left.highest_h,
            "boiled_off": inventory.get("boiled_off", 0.0) + vapour,
            "boiling_energy": inventory.get("boiling_energy", 0.0) + heat,
            "stored_energy": inventory.get("stored_energy", 0.0) - heat,
        }
