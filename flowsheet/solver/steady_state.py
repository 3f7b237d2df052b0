"""`SteadyState`: a solved plant, read by path."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

from blocks.core.block import BlockResult, relevant
from blocks.core.reading import read_in
from flowsheet.network.formulas import Formulas, WorkedOut
from flowsheet.network.paths import Unit, split_path
from flowsheet.network.routes import FEED_PORT, Port
from flowsheet.network.specs import Spec
from flowsheet.network.structure import Network
from props.composition import fraction_path, fraction_paths, fractions
from props.errors import InputError, naming
from props.messages import ResultWarning, merged
from props.stream import STREAM_KINDS, Stream, is_given_by_volume, stream_value, stream_warnings


class Answer(ABC):
    """A steady state or a batch. A path holds a number, a text, a stream or a block's result."""

    @abstractmethod
    def __getitem__(self, path: str) -> Any: ...

    @abstractmethod
    def kind(self, path: str) -> str | None: ...

    @property
    @abstractmethod
    def final_state(self) -> "SteadyState": ...

    @property
    @abstractmethod
    def warnings(self) -> list[ResultWarning]: ...

    @property
    def formulas(self) -> Formulas:
        """What `define` made. Not public."""
        return self.final_state._network.formulas

    @cached_property
    def _worked_out(self) -> WorkedOut:
        return WorkedOut()

    @overload
    def get(self, path: str, unit: str) -> float | None: ...
    @overload
    def get(self, path: str, unit: None = None) -> Any: ...
    def get(self, path: str, unit: str | None = None) -> object:
        """The value at a path: SI, or in `unit`. None means not computed."""
        return read_in(self, path, unit)


@dataclass(frozen=True, eq=False, repr=False)
class SteadyState(Answer):
    """Every stream, figure and parameter, as SI values, and the `specs` that they meet."""

    name: str
    _solved: Mapping[str, Stream | BlockResult]
    _network: Network
    _notes: Sequence[ResultWarning]
    specs: tuple[Spec, ...] = ()

    @property
    def final_state(self) -> "SteadyState":
        return self

    @property
    def feeds(self) -> dict[str, Stream]:
        return {name: each for name, each in self._solved.items() if isinstance(each, Stream)}

    @property
    def blocks(self) -> dict[str, BlockResult]:
        return {name: each for name, each in self._solved.items() if isinstance(each, BlockResult)}

    @property
    def streams(self) -> dict[str, Stream]:
        """Each feed by its name, and each outlet by its path."""
        return self.feeds | {
            f"{name}.{port}": stream
            for name, block in self.blocks.items()
            for port, stream in block.outlets.items()
        }

    @property
    def links(self) -> dict[Port, Port]:
        """The (block, inlet) that each (block, outlet) feeds."""
        return dict(self._network.links)

    @property
    def sources(self) -> dict[str, dict[str, str]]:
        """For each fluid, what its name became and where each property comes from."""
        return {stream.fluid.name: stream.fluid.sources for stream in self.streams.values()}

    @property
    def warnings(self) -> list[ResultWarning]:
        """Methods and properties used out of range, and doubtful designs, each once; then notes."""
        of_streams = list(self._fluid_warnings())
        of_fluids = [found for found in of_streams if found[0].is_of_fluid]
        own = [each.of_block(*place) for each, *place in of_streams if not each.is_of_fluid]
        for name, block in self.blocks.items():
            for each in block._own_warnings():
                if each.is_of_fluid:  # such as a vessel's contents
                    of_fluids.append((each, name, name))
                else:
                    own.append(each.of_block(name))
        # A fluid's warning is given once, at the first stream where it is worst.
        places = {id(each): place for each, *place in reversed(of_fluids)}
        once = (x.of_block(*places[id(x)]) for x in merged(each for each, _, _ in of_fluids))
        return merged([*own, *self._notes, *once])

    def _fluid_warnings(self) -> Iterator[tuple[ResultWarning, str, str]]:
        """Each with the feed or block that its stream leaves, and that stream's path."""
        for path, stream in self.streams.items():
            name, _, port = path.partition(".")
            source, used = self._solved[name], set[str]()
            if isinstance(source, BlockResult):
                used.update(source.block.properties_used(port))
            elif is_given_by_volume(source):
                used.add("rho")
            if inlet := self._network.links.get((name, port or FEED_PORT)):
                used.update(self[inlet[0]].block.properties_used(inlet[1]))
            yield from ((each, name, path) for each in relevant(stream_warnings(stream), used))

    @property
    def values(self) -> dict[str, Any]:
        """The value at every path. None means not computed."""
        return {path: self[path] for path in self}

    def kind(self, path: str) -> str | None:
        """The kind of quantity at a path, such as "temperature"; None for text."""
        if path in self.formulas:
            return self.formulas.kind(path, self.kind, self._worked_out)
        name, _ = split_path(path, self._solved, self.formulas)
        return self._network.kind(path, {name: self._unit(name)})

    def __getitem__(self, path: str) -> Any:
        formulas = self._network.formulas
        if path in formulas:
            return formulas.value(path, self.__getitem__, self._worked_out)
        name, rest = split_path(path, self._solved, formulas)
        solved = self._solved[name]
        if not rest or (rest == FEED_PORT and isinstance(solved, Stream)):
            return solved
        if fraction_path(rest):
            self.kind(path)
            with naming(path):
                return (
                    solved[rest] if isinstance(solved, BlockResult) else stream_value(solved, rest)
                )
        try:
            if isinstance(solved, BlockResult):
                return solved[rest]
            if rest in STREAM_KINDS:
                return stream_value(solved, rest)
        except InputError:
            pass
        return self.kind(path)  # raises, with the nearest whole paths

    def __iter__(self) -> Iterator[str]:
        yield from self._network.paths({name: self._unit(name) for name in self._solved})
        for name, each in self._solved.items():
            if isinstance(each, Stream):
                own = fraction_paths(fractions(each.fluid))
            else:
                own = each.fraction_paths()
            yield from (f"{name}.{rest}" for rest in own)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def __contains__(self, path: str) -> bool:
        try:
            self[path]
        except InputError:
            return False
        return True

    def _unit(self, name: str) -> Unit:
        solved = self._solved[name]
        return solved if isinstance(solved, Stream) else solved.block
