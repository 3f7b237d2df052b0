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
from tests.combinations.plants import ROUND, SECTIONS, STUDIES, UNKNOWNS, Recipe, recipe_of
from tests.combinations.rules import FRACTION, RULES, Case
from tests.combinations.studies import the_study_agrees

# Among the quicker, with every choice of every factor. Their recipes are written out, so that a new
# block does not change them.
SAMPLE = {
    11: Recipe("Mixer", "listed liquid", "as needed", "uncertainty", "flash"),
    20: Recipe("Thermosiphon", "handbook compound", "specification", "sweep", "none"),
    72: Recipe("Heater", "plant gas", "specification", "sweep", "dose"),
    371: Recipe("Pump", "plant gas", "pump curve", "uncertainty", "remix"),
    517: Recipe("Product", "overridden", "recycle", "pinch", "remix"),
    801: Recipe("PlateExchanger", "refrigerant blend", "specification", "uncertainty", "remix"),
    992: Recipe("Circulator", "gas that condenses", "specification", "sweep", "flash"),
    1008: Recipe("Exchanger", "food", "by pressure", "sweep", "dose and flash"),
    1094: Recipe("ShellAndTube", "constant", "by pressure", "pinch", "flash"),
    1352: Recipe("HeatedTube", "dry gas mixture", "specification", "sweep", "flash"),
    1669: Recipe("JacketedVessel", "liquid mixture", "specification", "pinch", "flash"),
    1897: Recipe("Evaporator", "pure gas", "recycle", "optimize", "dose and flash"),
    2338: Recipe("Evaporator", "heat transfer oil", "recycle", "simulate", "remix"),
    3109: Recipe("DoublePipe", "constant", "pump curve", "pinch", "flash"),
    4030: Recipe("Separator", "handbook compound", "as needed", "simulate", "dose and flash"),
    4164: Recipe("Coil", "gas that condenses", "by pressure", "optimize", "dose"),
    4974: Recipe("BoilingSurface", "strong acid", "as needed", "optimize", "flash"),
    5224: Recipe("Trap", "table", "as needed", "fit", "dose"),
    5745: Recipe("Pipe", "equation of state", "specification", "fit", "dose"),
    6951: Recipe("Exchanger", "solvent in water", "pump curve", "fit", "dose"),
    7207: Recipe("AirCooler", "brine", "recycle", "optimize", "flash"),
    7470: Recipe("Splitter", "petroleum", "recycle", "sweep", "remix"),
    7766: Recipe("Valve", "solution", "by pressure", "optimize", "flash"),
    1255: Recipe("Compressor", "pure gas", "by pressure", "sweep", "flash"),
    10760: Recipe("CoolingTower", "equation of state", "pump curve", "sweep", "flash"),
    403: Recipe("Turbine", "constant", "recycle", "pinch", "none"),
}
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
    for chosen, factor in zip(zip(*SAMPLE.values(), strict=True), FACTORS, strict=True):
        assert set(chosen) == set(factor)


@pytest.mark.parametrize("seed", SAMPLE)
def test_a_generated_plant_keeps_every_rule(seed):
    case = Case(seed, SAMPLE[seed])
    assert case.recipe.block in {type(unit).__name__ for unit in case.plant.units.values()}
    assert case.recipe.unknown in case.draft.unknowns
    for rule in (*RULES, the_study_agrees):
        rule(case)
    if seed in BY_FRACTION:
        assert all(FRACTION in path for path in case.levers[0])
