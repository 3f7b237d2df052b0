"""Write a flowsheet as a case file."""

import os
from collections.abc import Mapping
from math import isfinite
from pathlib import Path
from typing import Any

import tomli_w

from blocks.core.materials import NamedConductivity, solid_of
from blocks.core.parameters import Parameters, given_parameters
from blocks.core.readers import Measure, Reader, readers
from blocks.core.registry import type_name
from blocks.fittings.junctions import Splitter
from flowsheet.cases.reader import FORMAT
from flowsheet.network.files import is_same_file, require_unread, studies_in
from flowsheet.network.paths import own_fluid, unit_inputs
from flowsheet.network.plant import Plant
from flowsheet.network.routes import Stop, WiredParallel
from flowsheet.network.specs import Spec
from flowsheet.writing import write_atomically
from props.errors import InputError, naming
from props.fluid import Fluid, to_definition
from props.kinds import KINDS
from props.stream import Stream, stream_arguments
from props.units import split


def save(plant: Plant, path: Path) -> None:
    path = path.expanduser()
    if not (plant.file and is_same_file(path, plant.file)):
        require_unread(path, plant)
    writer = _Writer(plant)
    feeds, blocks = {}, {}
    for name, unit in plant.units.items():
        with naming(name):
            if isinstance(unit, Stream):
                inputs = unit_inputs(unit)
                arguments = stream_arguments(unit).items()
                feeds[name] = {key: writer.plain(v, inputs[key].reader) for key, v in arguments}
            elif name not in plant.junctions:
                blocks[name] = {"type": type_name(unit), **writer.plain(unit)}
    studies = writer.plain(studies_in(Path(os.path.realpath(path)).parent, plant))
    case = {
        "format": FORMAT,
        "name": plant.name,
        "routes": [[writer.stop(stop) for stop in route] for route in plant.routes],
        "fluids": {key: _as_table(to_definition(fluid)) for key, fluid in writer.fluids.items()},
        "feeds": feeds,
        "blocks": blocks,
        "quantities": {
            name: {"formula": each.text, "kind": each.kind} if each.kind else each.text
            for name, each in plant.formulas.items()
        },
        "specs": [writer.spec(spec) for spec in plant.specs],
    }
    filled = {key: value for key, value in case.items() if value}
    write_atomically(path, tomli_w.dumps(filled | studies).encode())


class _Writer:
    def __init__(self, plant: Plant) -> None:
        self._units = plant.units
        self.fluids = dict(plant.fluids)

    def plain(self, value: object, reader: Reader | None = None) -> Any:
        if isinstance(value, Fluid):
            return self._fluid(value)
        if isinstance(value, Parameters):
            own, given = readers(type(value)), given_parameters(value)
            return {k: self.plain(v, own[k]) for k, v in given.items() if v is not None}
        if isinstance(value, Mapping):
            return {str(key): self.plain(item, reader) for key, item in value.items()}
        if isinstance(value, tuple | list):
            return [self.plain(item, reader) for item in value]
        if isinstance(value, str | bool | int):
            return value
        if isinstance(value, NamedConductivity) and solid_of(value)[1:] != solid_of(+value)[1:]:
            return value.material  # the number alone would be read as another material
        if hasattr(value, "as_written"):
            return value.as_written()
        if callable(value):
            raise InputError("a case file cannot hold a function; give a value or a method's name")
        number, unit = split(value)
        if not unit and isinstance(reader, Measure) and isfinite(number):
            unit = KINDS[reader.kind].si
        return f"{number!r} {unit}" if unit else number

    def stop(self, stop: "Stop | None") -> object:
        if not isinstance(stop, WiredParallel):
            return stop
        chains = [[self.stop(inner) for inner in branch] for branch in stop.branches]
        branches = [c[0] if len(c) == 1 and isinstance(c[0], str) else c for c in chains]
        splitter = self._units.get(stop.splitter or "")
        shares = splitter.split if isinstance(splitter, Splitter) else None
        options = {key: v for key, v in (("split", shares), ("name", stop.name)) if v is not None}
        return {"branches": branches, **self.plain(options)} if options else branches

    def spec(self, spec: Spec) -> dict[str, object]:
        table = {"path": spec.path, "value": self.plain(spec.value), "vary": spec.vary}
        if any(end is not None for end in spec.bounds):
            table["bounds"] = ["" if end is None else self.plain(end) for end in spec.bounds]
        return table

    def _fluid(self, fluid: Fluid) -> str:
        """A library fluid's name, or the key of a [fluids] table for any other."""
        for key, known in self.fluids.items():
            if known == fluid and known.model.zero == fluid.model.zero:
                return key
        recipe = to_definition(fluid)
        if isinstance(recipe, str) and own_fluid(recipe, self.fluids) == recipe:
            return recipe
        # The suffix keeps a fluid of one's own called "water" from hiding the library's.
        key = f"{fluid.name}_data"
        while key in self.fluids:
            key += "_"
        self.fluids[key] = fluid
        return key


def _as_table(recipe: str | dict[str, object]) -> dict[str, object]:
    return {"name": recipe} if isinstance(recipe, str) else recipe
