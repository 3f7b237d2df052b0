"""A quick sample of the generated plants, and that the whole of them leaves nothing out."""

import pkgutil
from importlib import import_module
from itertools import combinations, product
from typing import get_args

import pytest

import props.models
from blocks.core.registry import block_names, block_type
from props import Fluid, InputError
from props.composition import fluid_of, fractions, summed
from props.library.components import dissolved
from props.library.entries import Entry, Solids, Solute
from props.library.lookup import resolve
from props.library.matter import Component
from props.models.base import Model
from props.models.mixtures.layers import Layer
from props.models.mixtures.vapour import VapourPhase
from props.models.sources.base import Source
from tests.combinations.changes import CHANGES
from tests.combinations.fluids import FAMILIES
from tests.combinations.plants import ROUND, SECTIONS, STUDIES, UNKNOWNS, recipe_of
from tests.combinations.rules import FRACTION, RULES, Case
from tests.combinations.studies import the_study_agrees

# Among the quicker. Every choice of every factor is among them.
SAMPLE = (
    11,
    20,
    72,
    371,
    517,
    801,
    992,
    1008,
    1094,
    1352,
    1669,
    1897,
    2338,
    3109,
    4030,
    4164,
    4974,
    5224,
    5745,
    6951,
    7207,
    7470,
    7766,
)
BY_FRACTION = (1352, 1897)  # a feed's fraction is varied: to a specification, and round a recycle
FACTORS = (SECTIONS, FAMILIES, UNKNOWNS, STUDIES, CHANGES)


def test_every_block_has_a_section():
    own = [name for name in block_names() if block_type(name).__module__.startswith("blocks.")]
    assert sorted(SECTIONS) == own


def last_subclasses(base):
    own = [each for each in base.__subclasses__() if each.__module__.startswith("props.")]
    return {last for each in own for last in last_subclasses(each)} or {base}


def classes_within(value, seen):
    """Those of an object of `props`, and of all that it holds."""
    is_own = type(value).__module__.startswith("props.")
    if id(value) in seen or not (is_own or isinstance(value, list | tuple)):
        return set()
    seen[id(value)] = value
    held = value if isinstance(value, list | tuple) else getattr(value, "__dict__", {}).values()
    return {type(value)}.union(*(classes_within(each, seen) for each in held))


def classes_behind(fluid):
    parts = fractions(fluid)
    # A solute makes the data of a strength only when they are asked for.
    solutions = [
        dissolved(part)._liquid(part.name, w)
        for part, w in parts.items()
        if isinstance(part, Solute | Solids)
    ]
    try:
        entry = resolve(fluid.name)
    except InputError:  # it is not from the library
        entry = None
    return classes_within([fluid.model, *parts, solutions, entry], {})


def test_every_kind_of_fluid_has_a_family():
    for module in pkgutil.walk_packages(props.models.__path__, "props.models."):
        import_module(module.name)
    used = set()
    for family in FAMILIES.values():
        fluids = [make() for make in family.makers]
        pair = fluids[0], Fluid(family.additive)
        fluids.append(fluid_of(summed(zip(pair, (0.9, 0.1), strict=True)), pair))
        used = used.union(*map(classes_behind, fluids))
    bases = Model, Source, Layer, VapourPhase
    kinds = {*get_args(Entry), *get_args(Component)}.union(*map(last_subclasses, bases))
    assert kinds - used == set()


def test_one_round_holds_every_pair():
    recipes = [recipe_of(seed) for seed in range(ROUND)]
    for i, j in combinations(range(len(FACTORS)), 2):
        assert {(each[i], each[j]) for each in recipes} == set(product(FACTORS[i], FACTORS[j]))


def test_the_sample_holds_every_choice():
    for chosen, factor in zip(zip(*map(recipe_of, SAMPLE), strict=True), FACTORS, strict=True):
        assert set(chosen) == set(factor)


@pytest.mark.parametrize("seed", SAMPLE)
def test_a_generated_plant_keeps_every_rule(seed):
    case = Case(seed)
    assert case.recipe.block in {type(unit).__name__ for unit in case.plant.units.values()}
    assert case.recipe.unknown in case.draft.unknowns
    for rule in (*RULES, the_study_agrees):
        rule(case)
    if seed in BY_FRACTION:
        assert all(FRACTION in path for path in case.levers[0])
