"""The model of a library fluid, or of any composition."""

from copy import copy
from functools import lru_cache
from typing import TYPE_CHECKING

from props.errors import InputError
from props.library import zeros
from props.library.components import as_compound
from props.library.entries import Compound, Entry, Foodstuff, Grade, Solute
from props.library.lookup import resolve
from props.library.matter import Matter, Overrides, mixture_of, require_one_liquid
from props.library.sources import source_of
from props.messages import ResultWarning, joined, note
from props.models.base import Model
from props.models.sources.base import Source
from props.models.warnings import about

if TYPE_CHECKING:
    from props.models.mixtures.mixture import Mixture


def ungraded(entry: Entry) -> tuple[Entry, tuple[ResultWarning, ...]]:
    """What a typical grade stands for, with the note that says so."""
    if not isinstance(entry, Grade):
        return entry, ()
    meaning = resolve(entry.meaning) if isinstance(entry.meaning, str) else entry.meaning
    if isinstance(meaning, Grade):
        assumed = joined(": ", [meaning.name] * meaning.name[0].isupper() + [meaning.assumed])
        return ungraded(meaning._replace(name=entry.name, assumed=assumed))
    if isinstance(meaning, Foodstuff):
        meaning = meaning._replace(is_typical=True)
    text = "{name!r} is taken as {grade}. To state your own, use {advice}"
    values = about(entry.name, "grade")
    return meaning, (
        note("fluid-assumed", text, grade=entry.assumed, advice=entry.advice, **values),
    )


def only_compound(matter: Matter) -> Compound | None:
    """That of a matter with one component."""
    if len(matter.fractions) > 1:
        return None
    [(part, _)] = matter.fractions
    compound = as_compound(part) if isinstance(part, Solute) else part
    if not isinstance(compound, Compound):
        raise InputError(f"there are data for {part.name} only in liquid water")
    return compound


def moves_enthalpy(overrides: Overrides) -> list[str]:
    return [key for key, _ in overrides if key.endswith(("cp", "latent_heat"))]


@lru_cache(maxsize=256, typed=True)
def plain_model(entry: Entry, overrides: Overrides, notes: tuple[ResultWarning, ...]) -> Model:
    source = source_of(entry)
    for each in notes:
        source = copy(source)
        source.assumed = each
        source.sources = {**source.sources, "assumed": f"a typical grade: {each.values['grade']}"}
    return _fitted(source, overrides)


def _fitted(source: Source, overrides: Overrides) -> Model:
    from props.models.fitted.model import FittedModel
    from props.models.sources.override import OverriddenSource

    return FittedModel(OverriddenSource(source, dict(overrides)) if overrides else source)


@lru_cache(maxsize=256)
def mixture_model(name: str, matter: Matter, is_fixed: bool, zero_T: float | None = None) -> Model:
    """`is_fixed` if it is worth tables. `zero_T` is where its enthalpy is zero, if not as usual."""
    from props.models.mixtures.model import MixtureModel
    from props.models.mixtures.tabulated import TabulatedModel

    mixture = mixture_of(name, matter)
    require_one_liquid(mixture)
    moved = moves_enthalpy(matter.overrides)
    if moved and not (mixture.parts.solutes and moved == ["liquid.cp"]):
        return _as_one_substance(name, matter)
    mixture.zero = zeros.liquid_at(mixture, zero_T) if zero_T else zeros.usual_zero(mixture, matter)
    return TabulatedModel(mixture) if is_fixed else MixtureModel(mixture)


@lru_cache(maxsize=16)
def tabulated(model: Model) -> Model:
    """With tables, if it is a mixture that is flashed at every state."""
    from props.models.mixtures.model import MixtureModel
    from props.models.mixtures.tabulated import TabulatedModel

    return TabulatedModel(model.source) if type(model) is MixtureModel else model


def _as_one_substance(name: str, matter: Matter) -> Model:
    """A given heat capacity or latent heat fits no equilibrium, so its composition is fixed."""
    plain = matter._replace(overrides=())
    mixture: Mixture = mixture_of(name, plain)
    if mixture.parts.carries_gas:
        mixture = mixture_of(name, plain._replace(treatment="gas"))
    mixture.zero, mixture.boils_at_one_T = (
        zeros.usual_zero(mixture, plain),
        bool(mixture.parts.solutes),
    )
    return _fitted(mixture, matter.overrides)
