"""What a vessel warns of when other fluids are mixed into its contents."""

from collections.abc import Iterator, Sequence

from blocks.vessels.figures import View
from blocks.vessels.turnover import DOSES
from props.composition import mixing_warnings
from props.fluid import Fluid
from props.messages import ResultWarning, warning

_FIRST_DROPS = 1e-3  # of the mass: they show what a dose that has only begun will make


def mixture_warnings(view: View, fluids: Sequence[Fluid]) -> Iterator[ResultWarning]:
    """`fluids` are all that may reach the vessel in a run; outside one, the doses are taken."""
    liquid, makeup, start = view.liquid, view.makeup, view.contents.fluid
    if not makeup.parts:
        return
    amounts = dict(liquid.fractions)
    for each in view.balance.arriving:
        for part, w in each.fractions.items():
            amounts.setdefault(part, _FIRST_DROPS * w)
    doses = (stream.fluid for port, stream in view.inlets.items() if port in DOSES)
    present = [f for f in fluids or doses if makeup.fractions(f).keys() <= amounts.keys()]
    for fluid in present:
        if fluid in makeup.apart:
            yield warning(
                "two-liquids",
                "{dosed} can form a second liquid layer in the contents, which is not modelled. It "
                "is mixed in by mass and taken not to boil; two layers boil sooner than either",
                subject=fluid.name,
                dosed=fluid.name,
            )
    yield from mixing_warnings([start, *present], liquid.fluid_of(amounts), True)
