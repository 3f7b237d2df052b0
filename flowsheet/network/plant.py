"""`Plant`: feeds and blocks, the routes between them, and what is wanted of them."""

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from blocks.core.block import Block
from blocks.core.holdup import with_contents
from flowsheet.network.formulas import Formulas, WorkedOut
from flowsheet.network.paths import (
    Changes,
    Unit,
    Units,
    require_known,
    split_path,
    with_changes,
)
from flowsheet.network.routes import Port, Stop, Wiring, check_name
from flowsheet.network.specs import Spec, check_spec, read_bounds
from flowsheet.network.structure import Network
from props.errors import InputError
from props.fluid import Fluid
from props.stream import Stream
from props.units import Quantity

if TYPE_CHECKING:
    import networkx as nx

MOST_UNITS = 100_000


class Plant:
    """A description and the edits that keep it valid. An edit that fails changes nothing."""

    def __init__(self, name: str = "", **units: Unit) -> None:
        if not isinstance(name, str):
            raise InputError("name is the flowsheet's title; add a unit of that name with add()")
        self.name = name
        self.specs: tuple[Spec, ...] = ()
        self.formulas = Formulas()
        self.fluids: dict[str, Fluid] = {}  # a case file's own fluids, which `set` may name
        self.studies: dict[str, dict[str, Any]] = {}  # its tables such as [sweep] and [batch]
        self.file: Path | None = None  # the case file that it was loaded from
        self.folder: Path | None = None  # where the files that those tables name are found
        self.routes: list[list[Stop]] = []  # as connected, for a case file
        self.junctions: set[str] = set()  # the splitters and mixers that routes made
        self._units: dict[str, Unit] = {}
        self._links: dict[Port, Port] = {}
        self._network: Network | None = None
        for unit_name, unit in units.items():
            self.add(unit_name, unit)

    def add(self, name: str, unit: Unit) -> None:
        """Add a feed (a `Stream`) or a block."""
        if not isinstance(unit, Stream | Block):
            hint = "; call the class to make one" if isinstance(unit, type) else ""
            raise InputError(f"{name} must be a Stream or a block, not {unit!r:.80}{hint}")
        if len(self._units) >= MOST_UNITS:
            raise InputError(f"a flowsheet holds at most {MOST_UNITS} feeds and blocks")
        if name in self.formulas:
            raise InputError(f"there is already a formula named {name!r}")
        self._units[check_name(name, self._units)] = unit
        self._network = None

    def connect(self, *route: Stop) -> None:
        """Send a stream along these stops. A list or a `Parallel` among them divides it."""
        wiring = Wiring(self._units, self._links, route)
        self._units.update(wiring.junctions)
        self.junctions.update(wiring.junctions)
        self._links.update(wiring.links)
        self.routes.append(wiring.route)
        self._network = None

    def set(self, path: str | Changes, value: object = None) -> None:
        """Change one input, or a mapping of several that must change together."""
        changes = path if isinstance(path, Mapping) else {path: value}
        units = with_changes(self._units, changes, self.fluids)
        for name in {split_path(changed, units)[0] for changed in changes}:
            old, new = self._units[name], units[name]
            if isinstance(old, Block) and isinstance(new, Block):
                for port in old.outlet_ports():
                    if port not in new.outlet_ports() and (name, port) in self._links:
                        raise InputError(f"{name}: the change would remove {port}, which is in use")
                if old.outlet_ports() != new.outlet_ports():
                    self._network = None
        self._units = units

    def define(self, name: str, formula: str, *, kind: str | None = None) -> None:
        """Make a new path from arithmetic over others, in SI. Defining a name again replaces it.

        `kind`, such as "power", gives it units where they do not follow from the paths.
        """
        if not isinstance(name, str):
            raise InputError(f"a formula's name is text, not {name!r:.80}")
        self.define_all({name: (formula, kind)})

    def define_all(self, formulas: Mapping[str, tuple[object, object]]) -> None:
        """Texts and kinds by name, in any order. Not public."""
        self.formulas = self.formulas.added(formulas, self._units)
        self._network = None

    def check_formulas(self) -> None:
        """Refuse one that reads no result. With a vessel, it may be meant for a batch's totals."""
        known = WorkedOut()
        for name in () if with_contents(self._units) else self.formulas:
            self.network.kind(name, self._units, known)

    def specify(
        self,
        path: str,
        value: Quantity,
        *,
        vary: str,
        bounds: Sequence[Quantity | None] | None = None,
    ) -> None:
        """Require a result to have a value, by varying one input, optionally between `bounds`.

        Specifying the same path against the same input again changes the value.
        """
        spec = Spec(path, value, vary, read_bounds(bounds, vary))
        others = [other for other in self.specs if (other.path, other.vary) != (path, vary)]
        check_spec(spec, others, self._units, self.formulas)
        self.specs = (*others, spec)

    def unspecify(self, path: str) -> None:
        """Drop the specification of a result."""
        require_known("specification", [path], [spec.path for spec in self.specs])
        self.specs = tuple(spec for spec in self.specs if spec.path != path)

    def copy(self) -> Self:
        """An independent flowsheet with the same contents."""
        twin = copy(self)
        for name in ("fluids", "_units", "_links", "routes", "junctions"):
            setattr(twin, name, copy(getattr(self, name)))
        twin.studies = deepcopy(self.studies)
        return twin

    def __getitem__(self, name: str) -> Unit:
        """The feed or block of this name."""
        require_known("feed or block", [name], self._units)
        return self._units[name]

    @property
    def graph(self) -> "nx.MultiDiGraph":
        """A networkx MultiDiGraph: nodes hold `unit`, edges hold `outlet` and `inlet`."""
        import networkx as nx

        graph = nx.MultiDiGraph()
        graph.add_nodes_from((name, {"unit": unit}) for name, unit in self._units.items())
        for (source, outlet), (target, inlet) in self._links.items():
            graph.add_edge(source, target, outlet=outlet, inlet=inlet)
        return graph

    @property
    def units(self) -> Units:
        """The feeds and blocks by name."""
        return MappingProxyType(self._units)

    @property
    def network(self) -> Network:
        """The analysed structure, for solvers. Not public."""
        if self._network is None:
            self._network = Network(self._units, self._links, self.formulas)
        return self._network
