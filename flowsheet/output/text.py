"""Results as text tables."""

from collections.abc import Iterable, Sequence
from itertools import starmap, zip_longest

from flowsheet.network.routes import FEED_PORT
from flowsheet.solver.steady_state import Answer, SteadyState
from flowsheet.writing import legible, printable
from props.errors import InputError, unknown
from props.fluid import Fluid
from props.messages import ResultWarning, in_units
from props.stream import Stream
from props.units import System, display_unit, show, show_value, to_si

Rows = list[list[str]]
NO_VALUE = "–"
# Below these, in SI, a value is what a solver left of zero.
_NOISE = {
    "energy": 0.1,
    "power": 1e-5,
    "temperature difference": 1e-4,
    "pressure difference": 1e-6,
    "fraction": 1e-7,
    "mass": 1e-9,
    "mass flow": 1e-13,
}
_CONDITIONS = {"T": "temperature", "P": "pressure", "flow": "mass flow"}


def unit_system(units: object) -> System:
    """The system that a `units` argument names."""
    word = str(units).lower()
    if word not in ("si", "us"):
        raise unknown("system of units", units, ("si", "us"))
    return "us" if word == "us" else "si"


def unit_of(kind: str | None, system: System) -> str:
    """The display unit of a kind; none for text."""
    return display_unit(kind, system) if kind else ""


def heading(name: str, kind: str | None, system: System, gap: str = " ") -> str:
    """Such as "T [°C]", for a column or an axis."""
    return f"{name}{gap}[{unit}]" if (unit := unit_of(kind, system)) else name


def phase_text(stream: Stream) -> str:
    """Such as "liquid", "saturated vapour" or "x = 0.350"."""
    if stream.quality is None:
        return stream.phase
    return f"x = {stream.quality:.3f}" if 0 < stream.quality < 1 else f"saturated {stream.phase}"


def conditions(stream: Stream, system: System) -> list[str]:
    """A stream's temperature, pressure, flow and phase."""
    numbers = [show(getattr(stream, key), kind, system) for key, kind in _CONDITIONS.items()]
    return [*numbers, phase_text(stream)]


def cell(value: object, kind: str | None, system: System = "si") -> str:
    """One value in its display unit, without the unit."""
    if value is None:
        return "not computed"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        is_noise = abs(value) < _NOISE.get(kind or "", 0.0)
        return show_value(0.0 if is_noise else value, kind or "number", system)
    if isinstance(value, tuple):
        return ", ".join(getattr(item, "name", None) or cell(item, kind, system) for item in value)
    if isinstance(value, Fluid):
        return value.name
    return getattr(value, "__name__", "function") if callable(value) else str(value)


def amount(value: object, kind: str | None, system: System) -> str:
    """One value, with its unit if it is a number."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return f"{cell(value, kind, system)} {unit_of(kind, system) * is_number}".rstrip()


def applies(figure: str, value: object) -> bool:
    """A figure with no value does not apply, except that every side has a pressure drop."""
    return value is not None or figure.endswith("dP")


def titled(title: str, lines: Sequence[str], mark: str = "") -> str:
    """Lines under their title; nothing if there are none."""
    return "\n".join([title, *(f"  {mark}{line}" for line in lines)]) if lines else ""


def by_severity(warnings: Sequence[ResultWarning], system: System) -> dict[str, list[str]]:
    """The texts of the warnings and of the notes, by their titles."""
    return {
        title: [in_units(each, system) for each in warnings if each.severity == severity]
        for title, severity in (("Warnings", "warning"), ("Notes", "note"))
    }


def warnings_text(warnings: Sequence[ResultWarning], system: System) -> str:
    groups = zip(by_severity(warnings, system).items(), ("! ", "- "), strict=True)
    return paragraphs(titled(title, lines, mark) for (title, lines), mark in groups)


def spec_lines(subject: Answer, system: System) -> list[str]:
    """Such as "stm.P = 2.667 bar, varied to meet H.tube_out.T = 115.00 °C"."""
    specs = subject.final_state.specs

    def stated(path: str, value: float) -> str:
        return f"{path} = {amount(value, subject.kind(path), system)}"

    # The target, because a quality or a superheat of 0 is met just inside the edge.
    return [
        f"{stated(spec.vary, subject[spec.vary])}, varied to meet "
        f"{stated(spec.path, to_si(spec.value, subject.kind(spec.path) or 'number'))}"
        for spec in specs
    ]


def formula_rows(subject: Answer, system: System) -> Rows:
    """A header and a row for each formula; nothing if there are none."""
    rows = []
    for name, formula in subject.formulas.items():
        try:
            value, kind, note = subject[name], subject.kind(name), formula.text
        except InputError as error:  # such as one of a batch's totals, in a steady state
            value, kind, note = None, None, str(error)
        rows.append(
            [name, unit_of(kind, system), cell(value, kind, system), " ".join(note.split())]
        )
    return rows and [["Quantity", "", "Value", "Formula, in SI"], *rows]


def text_table(rows: Rows, left: Iterable[int] = (0,)) -> str:
    """Rows under the header in the first row. Columns not in `left` align right."""
    from rich.cells import cell_len  # rich's own tables add a tenth to the time of a whole run

    header_height = 1 + max(title.count("\n") for title in rows[0])
    header = ["\n" * (header_height - 1 - title.count("\n")) + title for title in rows[0]]
    lines = [
        line
        for row in (header, *rows[1:])
        for line in zip_longest(
            *(legible(printable(each)).split("\n") for each in row), fillvalue=""
        )
    ]
    widths = [max(map(cell_len, column)) for column in zip_longest(*lines, fillvalue="")]

    def padded(index: int, text: str) -> str:
        padding = " " * (widths[index] - cell_len(text))
        return text + padding if index in left else padding + text

    written = ["   ".join(starmap(padded, enumerate(line))).rstrip() for line in lines]
    written.insert(header_height, "─" * (sum(widths) + 3 * (len(widths) - 1)))
    return "\n".join(written)


def stream_rows(result: SteadyState, system: System = "si") -> Rows:
    """A header, and a row for each feed and outlet."""
    titles = [heading(name, kind, system) for name, kind in _CONDITIONS.items()]
    rows = [["Stream", "To", "Fluid", *titles, "Phase"]]
    links = result.links
    for path, stream in result.streams.items():
        name, _, port = path.partition(".")
        target = ".".join(links.get((name, port or FEED_PORT), ())).removesuffix(".inlet")
        phase = phase_text(stream)
        numbers = [cell(getattr(stream, key), kind, system) for key, kind in _CONDITIONS.items()]
        rows.append([path.removesuffix(".outlet"), target, stream.fluid.name, *numbers, phase])
    return rows


def composition_rows(result: SteadyState) -> Rows:
    """Mass per cents of the streams along each line on which the composition changes."""
    found = {path: stream.fluid.composition for path, stream in result.streams.items()}
    if len({tuple(each.items()) for each in found.values()}) < 2:
        return []
    sources = {inlet: outlet for outlet, inlet in result.links.items()}
    lines = {path: {path} for path in found}  # the streams that matter passes between
    for name, block in result.blocks.items():
        for inlet, outlet in block.block.passages(block.inlets):
            source, port = sources[name, inlet]
            before = source if source in found else f"{source}.{port}"
            smaller, larger = sorted((lines[before], lines[f"{name}.{outlet}"]), key=len)
            if smaller is not larger:
                larger |= smaller
                lines |= dict.fromkeys(smaller, larger)
    shown: set[str] = set()
    for line in {id(line): line for line in lines.values()}.values():
        shown |= line if len({tuple(found[path].items()) for path in line}) > 1 else set()
    names = list(dict.fromkeys(name for path in found if path in shown for name in found[path]))
    rows = [
        [path.removesuffix(".outlet"), *(cell(own.get(name, 0.0), "fraction") for name in names)]
        for path, own in found.items()
        if path in shown
    ]
    return [["Composition by mass", *(f"{name} [%]" for name in names)], *rows] if rows else []


def paragraphs(parts: Iterable[str]) -> str:
    return printable("\n\n".join(part for part in parts if part))
