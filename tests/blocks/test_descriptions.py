"""Every public parameter and result is described, and every listing comes from that."""

import inspect
import pydoc
import re
from typing import Annotated

import pytest
from pydantic import Field

import blocks
from blocks import Block, Heater, Measure, ShellAndTube
from blocks.core.descriptions import figures_of, parameter_paths, parameters_of
from blocks.core.parameters import Parameters
from flowsheet.output.catalogue import block_help
from props import Figure, Stream
from tests.combinations.rules import Case
from tests.combinations.test_combinations import SAMPLE

EXPORTED = [getattr(blocks, name) for name in blocks.__all__]
OWNERS = [each for each in EXPORTED if isinstance(each, type) and issubclass(each, Parameters)]


def is_sentence(text):
    return len(text) > 7 and text.endswith(".") and not text[0].islower()


@pytest.mark.parametrize("owner", OWNERS, ids=lambda owner: owner.__name__)
def test_every_parameter_and_result_has_a_description(owner):
    described = {**dict(parameter_paths(owner)), **figures_of(owner)}
    assert [path for path, each in described.items() if not is_sentence(each.description)] == []
    assert [path for path, x in parameter_paths(owner) if not is_sentence(x.description)] == []


@pytest.mark.parametrize("seed", SAMPLE)
def test_a_type_lists_every_result_that_its_blocks_have(seed):
    for unit in Case(seed, SAMPLE[seed]).plant.units.values():
        if isinstance(unit, Block):
            own = {re.sub(r"\.\d+", ".0", name): x for name, x in unit.figure_kinds().items()}
            listed = {name: each.kind for name, each in figures_of(type(unit)).items()}
            assert own.items() <= listed.items()


def test_help_the_signature_and_the_command_agree():
    [tubes] = (each for each in parameters_of(ShellAndTube) if each.name == "tubes")
    shown = pydoc.render_doc(ShellAndTube, renderer=pydoc.plaintext)
    assert "ShellAndTube(*, tube_od, length, " in shown
    assert "positional" not in shown.partition("run(")[0] and "model_dump" not in shown
    for text in (shown, block_help("ShellAndTube", "si")):
        assert tubes.description.replace("`", "")[:20] in text.replace("`", "")
        assert figures_of(ShellAndTube)["lmtd"].description[:20] in text
    assert set(inspect.signature(ShellAndTube).parameters) == set(ShellAndTube.model_fields)


class Trace(Heater):
    """A plugin."""

    figures = {**Heater.figures, "length": "length", "cost": Figure("number", "What it costs.")}

    length: Annotated[float, Measure("length")] = 2.0
    """Heated length,
    along the pipe."""
    strands: int = Field(1, description="Number of cables.")


def test_a_plugin_is_described_in_the_same_way():
    assert "length : length [m], default 2 m\n    Heated length, along the pipe." in Trace.__doc__
    assert "Number of cables." in Trace.__doc__ and "cost : number\n    What it" in Trace.__doc__
    assert figures_of(Trace)["length"].description == "Heated length, along the pipe."


def test_dir_lists_the_outputs_of_a_result():
    water = Stream("water", T=300, P=5e5, flow=5)
    unit = ShellAndTube(tubes=100, tube_od=0.019, length=3)
    result = unit.run(tube_in=water, shell_in=water.replace(T=350))
    public = [name for name in dir(result) if not name.startswith("_")]
    assert {"duty", "tube_out", "tubes", "warnings", "methods"} <= set(public)
    assert all(hasattr(result, name) for name in public)
