"""The components that a vessel may come to hold, from the fluids that may reach it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from props.composition import Amounts, Component, fluid_of, fractions, kept_apart, summed
from props.errors import HeatsheetError
from props.fluid import Fluid
from props.library.matter import Own

_SHARES = (0.5, 0.2, 0.8, 0.05, 0.95)  # at which two liquids are tried for two layers


class Makeup(NamedTuple):
    """`parts` are the components, by the variable that holds the mass of each.

    There are none if there is only one. A fluid that is `apart` would form a second layer, so it
    counts as one component, which mixes by mass.
    """

    parts: Mapping[str, Component]
    apart: Mapping[Fluid, Own]
    volatile: tuple[Component, ...]  # those of the liquid that boils, where some mix by mass

    def fractions(self, fluid: Fluid) -> Amounts:
        return {self.apart[fluid]: 1.0} if self.apart and fluid in self.apart else fractions(fluid)


@lru_cache(maxsize=32)
def makeup_of(fluids: tuple[Fluid, ...]) -> Makeup:
    """The first fluid is that of the starting contents."""
    mixed, apart = [fluids[0]], {}
    for fluid in fluids[1:]:
        is_new = not fractions(fluid).keys() <= fractions(fluids[0]).keys()
        if is_new and not all(_are_miscible(other, fluid) for other in mixed):
            apart[fluid] = kept_apart(fluid)
        else:
            mixed.append(fluid)
    parts = [*summed((fluid, 1.0) for fluid in fluids), *apart.values()]
    volatile = parts[:1] if isinstance(parts[0], Own) else [p for p in parts if not _is_own(p)]
    named = {f"component {index}": part for index, part in enumerate(parts)}
    return Makeup(named if len(parts) > 1 else {}, apart, tuple(volatile))


def _is_own(part: Component) -> bool:
    return isinstance(part, Own)


def _are_miscible(first: Fluid, second: Fluid) -> bool:
    try:
        for share in _SHARES:
            fluid_of(summed([(first, share), (second, 1 - share)]), (first, second))
    except HeatsheetError:
        return False
    return True
