"""Which source answers for a fluid that is no mixture. Each library loads when first needed."""

from functools import lru_cache

from props.library.entries import Compound, Entry, Foodstuff, IncompLiquid, Listed, Oil
from props.models.liquids.foods import Food
from props.models.liquids.oils import Petroleum, TypicalLiquid
from props.models.sources.base import PureSource, Source


@lru_cache(maxsize=256, typed=True)
def source_of(entry: Entry) -> Source:
    """The exact properties of what a name means."""
    match entry:
        case Compound():
            return pure_source(entry)
        case IncompLiquid():
            from props.models.sources.incompressible import IncompressibleSource

            return IncompressibleSource(*entry)
        case Oil():
            return Petroleum(*entry)
        case Foodstuff(name, fractions, viscosity):
            return Food(name, dict(fractions), viscosity)
        case Listed():
            return TypicalLiquid(*entry)
    raise TypeError(entry)


@lru_cache(maxsize=512)
def pure_source(compound: Compound) -> PureSource:
    if compound.coolprop_name:
        from props.models.sources.coolprop import CoolPropSource

        return CoolPropSource(compound.name, compound.coolprop_name, compound.cas)
    from props.models.sources.compound import CompoundSource

    return CompoundSource(compound.name, compound.cas)
