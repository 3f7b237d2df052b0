"""The block contract: declared parameters and ports, `compute`, and the result of a run."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any, ClassVar

from blocks.core.closure import require_closure
from blocks.core.data_sheet import DataSheet
from blocks.core.memory import IN_USE, Memory
from blocks.core.outcome import Outcome, Profile, Step
from blocks.core.parameters import Parameters, Setting, settings
from blocks.core.reading import read_in
from blocks.correlations import Method
from props.composition import BASES, fraction_in, fraction_path, fraction_paths, fractions
from props.errors import HeatsheetError, InputError, SolveError, naming, suggest, unknown
from props.fluid import Fluid
from props.kinds import FigureTable, kinds_of
from props.messages import ResultWarning, coded, merged
from props.stream import STREAM_KINDS, Stream, recall_phases, stream_value, stream_warnings
from props.units import show

_ON_DEMAND = ("figures", "warnings", "steps", "profiles", "film_boiling", "methods")
# The properties that a heat balance does not need.
TRANSPORT = frozenset(("rho", "mu", "k", "sigma"))


class Block(Parameters):
    """A unit operation. Subclass it, declare parameters as fields, and write `compute`."""

    # Side "x" is the ports x_in and x_out. The side "" is `inlet` and `outlet`.
    sides: ClassVar[tuple[str, ...]] = ("",)
    optional_sides: ClassVar[tuple[str, ...]] = ()
    # Of a block with contents: inlets whose matter stays, and outlets whose matter starts there.
    # A route to the first intake takes the next one that is free.
    intakes: ClassVar[tuple[str, ...]] = ()
    origins: ClassVar[tuple[str, ...]] = ()
    # Whether its outlets can have other compositions than what enters, as a separator's do.
    changes_composition: ClassVar[bool] = False
    # Whether it has the paths "mass_fraction.…" and "mole_fraction.…", from `Outcome.contents`.
    has_composition: ClassVar[bool] = False
    # Each figure that `compute` returns.
    figures: ClassVar[FigureTable] = {}

    def compute(self, *args: Any, **inlets: Any) -> Outcome:
        """The outlets and figures for these inlets, which arrive by port name."""
        raise InputError(f"{type(self).__name__} does not define compute()")

    def run(self, *positional: object, **inlets: Stream) -> "BlockResult":
        """Run the block alone, with a `Stream` for each inlet port."""
        with naming(type(self).__name__):
            ports = self.inlet_ports(inlets)
            if positional:
                raise InputError(f"give each stream by its inlet's name: {', '.join(ports)}")
            for port, stream in inlets.items():
                if port not in ports:
                    raise InputError(f"unknown inlet {port!r:.80}. Choose from {', '.join(ports)}")
                if not isinstance(stream, Stream):
                    raise InputError(f"{port} must be a Stream, not {stream!r:.80}")
            for port in self.open_inlets(inlets):
                raise InputError(f"inlet {port} has no stream")
            try:
                return verified(self, inlets, computed(self, inlets, {}))
            except HeatsheetError as error:
                recall_phases(error, inlets.values())
                raise

    def inlet_ports(self, connected: Collection[str] = ()) -> tuple[str, ...]:
        """Every inlet. A block with numbered inlets uses `connected` to offer one more."""
        return (*(side_ports(x)[0] for x in (*self.sides, *self.optional_sides)), *self.intakes)

    def outlet_ports(self) -> tuple[str, ...]:
        return (*(side_ports(x)[1] for x in (*self.sides, *self.optional_sides)), *self.origins)

    def open_inlets(self, connected: Collection[str]) -> list[str]:
        """The inlets that need a stream and have none."""
        return [port for port, _ in map(side_ports, self.sides) if port not in connected]

    def passages(self, connected: Collection[str]) -> list[tuple[str, str]]:
        """The (inlet, outlet) pairs that matter flows between, for the connected inlets."""
        return [
            pair for pair in _pairs((*self.sides, *self.optional_sides)) if pair[0] in connected
        ]

    def anchors(self, typical_T: float) -> Mapping[str, Stream]:
        """A starting stream for each outlet that drives a closed loop."""
        return {}

    def rise_to(self, outlet: str) -> float:
        """The height of an outlet above its inlet, as far as the pressure drop counts it."""
        return 0.0

    def inputs(self) -> dict[str, Setting]:
        """Every parameter that a path can set."""
        return settings(self)

    @classmethod
    def possible_figures(cls) -> FigureTable:
        """Every figure that a block of this type can have. Of a list, the first item's."""
        return cls.figures

    def figure_kinds(self) -> Mapping[str, str | None]:
        """This block's own figures, for a type to override if they depend on its parameters."""
        return kinds_of(self.possible_figures())

    def properties_used(self, port: str) -> Collection[str]:
        """Those of `TRANSPORT` that its result depends on, of the stream at an inlet or outlet."""
        return TRANSPORT

    def specification_sheet(self, result: "BlockResult") -> DataSheet | None:
        """A data sheet in the form of the block's own trade, if it has one. Only reports ask."""
        return None

    def path_kinds(self, connected: Collection[str]) -> dict[str, str | None]:
        """Every path of this block's result, with its kind."""
        ports = [*connected, *dict.fromkeys(outlet for _, outlet in self.passages(connected))]
        return {
            **{f"{port}.{name}": kind for port in ports for name, kind in STREAM_KINDS.items()},
            **{path: setting.kind for path, setting in settings(self).items()},
            **self.figure_kinds(),
        }


class BlockResult:
    """Ports, figures and parameters are attributes: `.tube_out.T`, `.duty`, `.jacket.U`."""

    __slots__ = ("_inlets", "_outcome", "_values", "block")
    block: Block
    _inlets: Mapping[str, Stream]
    _outcome: Outcome
    _values: dict[str, Any] | None

    def __init__(self, block: Block, inlets: Mapping[str, Stream], outcome: Outcome) -> None:
        if outcome.draws:
            inlets = {**inlets, **{p: inlets[p].at(flow=f) for p, f in outcome.draws.items()}}
        put = object.__setattr__
        put(self, "block", block)
        put(self, "_inlets", inlets)
        put(self, "_outcome", outcome)
        put(self, "_values", None)

    @property
    def inlets(self) -> Mapping[str, Stream]:
        return MappingProxyType(self._inlets)

    @property
    def outlets(self) -> Mapping[str, Stream]:
        return MappingProxyType(self._outcome.outlets)

    @property
    def figures(self) -> Mapping[str, Any]:
        return MappingProxyType(self._built("figures"))

    @property
    def warnings(self) -> list[ResultWarning]:
        """The block's own warnings and those about its fluids, each once, and then the notes."""
        ports = (*self._inlets, *self._outcome.outlets)
        return merged([*self._own_warnings(), *(w for x in ports for w in self._warnings_at(x))])

    @property
    def methods(self) -> tuple[Method, ...]:
        """The correlations that were used, each with its `reference`, `scatter` and `confirmed`."""
        return tuple({(x.name, x.factor): x for x in self._built("methods")}.values())

    @property
    def steps(self) -> tuple[Step, ...]:
        """The calculation sheet."""
        return tuple(self._built("steps"))

    @property
    def profiles(self) -> Mapping[str, Profile]:
        """Tables along the block, such as temperatures against duty."""
        return MappingProxyType(self._built("profiles"))

    def kind(self, path: str) -> str | None:
        """The kind of quantity at a path, or None for text."""
        kinds = self._kinds()
        if is_fraction(path, kinds, self.block.has_composition):
            return "fraction"
        if path not in kinds:
            raise unknown("result", path, kinds)
        return kinds[path]

    def fraction_paths(self) -> list[str]:
        """Those of the components that are there. Not public."""
        ports = {**self._inlets, **self._outcome.outlets}.items()
        found = [f"{port}.{x}" for port, s in ports for x in fraction_paths(fractions(s.fluid))]
        return [*fraction_paths(self._outcome.contents or {}), *found]

    def get(self, path: str, unit: str | None = None) -> Any:
        """The value at a path: SI, or in `unit`."""
        return read_in(self, path, unit)

    def __getitem__(self, path: str) -> Any:
        port, _, name = path.partition(".")
        stream = self._stream(port)
        if stream is not None and not name:
            return stream
        if stream is not None and name in STREAM_KINDS:
            return stream_value(stream, name)
        if (named := self._outcome.named) and path in STREAM_KINDS:
            return stream_value(named, path)
        if path in (figures := self._built("figures")):
            return figures[path]
        if path in (values := self._settings()):
            return values[path]
        self.kind(path)
        if found := fraction_path(path):
            amounts = fractions(stream.fluid) if stream else self._outcome.contents
            return fraction_in(amounts, found.basis, found.component) if amounts else None
        return None  # declared, but not computed in this case

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._attribute(name)

    def _attribute(self, path: str) -> Any:
        try:
            return self[path]
        except InputError:
            paths = self._kinds()
            is_basis = path in BASES and self.block.has_composition
            if is_basis or any(other.startswith(f"{path}.") for other in paths):
                return _Group(self, path)
            raise AttributeError(f"no result {path!r}. {suggest(path, paths)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_first_parts(self._kinds(), "")]

    def _own_warnings(self) -> list[ResultWarning]:
        return [coded(text) for text in self._built("warnings")]

    def _warnings_at(self, port: str) -> list[ResultWarning]:
        """About the fluid at a port."""
        stream = self._outcome.outlets.get(port) or self._inlets[port]
        return relevant(stream_warnings(stream), self.block.properties_used(port))

    def _kinds(self) -> dict[str, str | None]:
        drawn = [port for port in self.block.origins if port in self._outcome.outlets]
        return self.block.path_kinds([*self._inlets, *drawn])

    def _stream(self, port: str) -> Stream | None:
        return self._outcome.outlets.get(port) or self._inlets.get(port)

    def _settings(self) -> dict[str, Any]:
        values = self._values
        if values is None:
            values = {path: _plain(each.value) for path, each in settings(self.block).items()}
            object.__setattr__(self, "_values", values)
        return values

    def _built(self, part: str) -> Any:
        value = getattr(self._outcome, part)
        if callable(value):
            value = value()
            setattr(self._outcome, part, value)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        for part in _ON_DEMAND:
            self._built(part)
        return BlockResult, (self.block, self._inlets, self._outcome)

    def __repr__(self) -> str:
        kinds = self.block.figure_kinds()
        parts = [f"{port}={stream!r}" for port, stream in self.outlets.items()] + [
            f"{name}={show(value, kind)!r}"
            for name, value in self.figures.items()
            if isinstance(value, float) and (kind := kinds.get(name))
        ]
        return f"<{type(self.block).__name__} result: {', '.join(parts)}>"


class _Group:
    """The paths that share a prefix, such as `result.jacket`."""

    def __init__(self, result: BlockResult, prefix: str) -> None:
        self._result, self._prefix = result, prefix

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._result._attribute(f"{self._prefix}.{name}")

    def __dir__(self) -> list[str]:
        return _first_parts(self._result._kinds(), f"{self._prefix}.")


def is_fraction(path: str, kinds: Collection[str], has_composition: bool) -> bool:
    """Whether a path is a component's fraction, in a stream among `kinds` or in the unit itself."""
    found = None if path in kinds else fraction_path(path)
    return bool(found and (f"{found.owner}.dew_T" in kinds if found.owner else has_composition))


def _first_parts(paths: Collection[str], prefix: str) -> list[str]:
    own = (path.removeprefix(prefix) for path in paths if path.startswith(prefix))
    return sorted(filter(str.isidentifier, {path.partition(".")[0] for path in own}))


def relevant(warnings: Iterable[str], used: Collection[str]) -> list[ResultWarning]:
    """Of a fluid's warnings, those that matter where only these of `TRANSPORT` are used."""
    idle = TRANSPORT.difference(used)
    return [x for x in map(coded, warnings) if not (x.properties and x.properties <= idle)]


def computed(block: Block, inlets: Mapping[str, Stream], memory: Memory) -> Outcome:
    """Call `compute`, and catch a plugin's faulty answer before anything trips over it."""
    token = IN_USE.set(memory)
    try:
        outcome = block.compute(**inlets)
    finally:
        IN_USE.reset(token)
    if not isinstance(outcome, Outcome):
        raise InputError(f"compute() must return an Outcome, not {outcome!r:.80}")
    for _, port in block.passages(inlets):
        if not isinstance(outcome.outlets.get(port), Stream):
            raise InputError(f"compute() gave no stream for the outlet {port!r}")
    return outcome


def verified(block: Block, inlets: Mapping[str, Stream], outcome: Outcome) -> BlockResult:
    """The result of a run, provided that its streams exist and mass and energy close."""
    if outcome.verify is not None:
        outcome.verify()
        outcome.verify = None
    result = BlockResult(block, inlets, outcome)
    added = outcome.heat_added, outcome.mass_added, outcome.on_common_datum
    require_closure(result._inlets, outcome.outlets, block.passages(inlets), *added)
    return result


@cache
def side_ports(side: str) -> tuple[str, str]:
    """The inlet and the outlet of a side."""
    return (f"{side}_in", f"{side}_out") if side else ("inlet", "outlet")


@cache
def _pairs(sides: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    return tuple(map(side_ports, sides))


def after_drop(P: float, dP: float, where: str = "", remedies: Sequence[str] = ()) -> float:
    """The pressure left after a drop, or an error if there is none."""
    if dP < P:
        return P - dP
    advice = ", ".join(["Raise the inlet pressure", "lower the flow", *remedies])
    raise SolveError(
        f"the {where + ' ' if where else ''}pressure drop, {show(dP, 'pressure')} or more, "
        f"exhausts the inlet pressure of {show(P, 'pressure')}. {advice}"
    )


def _plain(value: object) -> object:
    if isinstance(value, Fluid):
        return value.name
    return getattr(value, "__name__", "function") if callable(value) else value
