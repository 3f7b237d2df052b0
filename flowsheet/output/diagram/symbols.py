"""What the diagram shows: a symbol for each feed and block, and a link for each stream.

Lengths are in points, and y grows downwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from textwrap import wrap
from typing import Literal, NamedTuple

import networkx as nx

from blocks.core.block import BlockResult
from blocks.fittings.circulator import Circulator
from flowsheet.network.routes import FEED_PORT, Port
from flowsheet.output.sheets import is_product
from flowsheet.output.text import phase_text
from flowsheet.solver.steady_state import SteadyState
from props.stream import Stream
from props.units import System, show

NAME_SIZE, TEXT_SIZE, LINE = 9.0, 7.5, 9.5
PADDING = 6.0
_NAME_LETTERS, _MOST_NAME_LINES = 16, 3
_HEADLINES = ("T", "duty", "power", "heat_loss")

Shape = Literal["box", "flag", "junction", "bend"]


@dataclass(eq=False)
class Pin:
    """Where a stream meets a symbol. `side` is -1 on the left and 1 on the right."""

    symbol: "Symbol"
    side: int = 0
    offset: float = 0.0  # below the symbol's top
    label: Sequence[str] = ()  # the first line stands above the stream, the rest below
    is_outlet: bool = False
    is_trunk: bool = False  # on the straight run of a header
    is_tap: bool = False  # a branch off a header, which need not run straight
    T: float = 0.0  # of the stream that leaves an outlet
    route: int = 0  # the same for all pins that one fluid passes
    joined: "Pin | None" = None  # the next pin along the line, across the gap beside this one

    @property
    def y(self) -> float:
        return self.symbol.top + self.offset

    @property
    def x(self) -> float:
        return self.symbol.centre + self.side * self.symbol.width / 2

    @property
    def reach(self) -> float:
        """The length of line that the label needs."""
        return max(text_width(text) for text in self.label) + 14 if self.label else 0.0


class Lane(NamedTuple):
    """The pins that one stream passes through a symbol by."""

    name: str
    inlets: list[Pin]
    outlets: list[Pin]

    @property
    def pins(self) -> list[Pin]:
        return [*self.inlets, *self.outlets]


@dataclass(eq=False)
class Symbol:
    shape: Shape
    title: Sequence[str] = ()
    details: Sequence[str] = ()
    lanes: list[Lane] = field(default_factory=list)
    width: float = 3.0
    height: float = 0.0
    column: int = 0
    centre: float = 0.0
    top: float = 0.0

    @property
    def pins(self) -> list[Pin]:
        return [pin for lane in self.lanes for pin in lane.pins]

    @property
    def heading(self) -> float:
        """The height of the text."""
        return len(self.title) * (LINE + 1.5) + len(self.details) * LINE

    @property
    def extent(self) -> tuple[float, float]:
        """The highest and lowest point, with labels, measured from the top."""
        labelled = [pin for pin in self.pins if pin.label]
        return (
            min([0.0, *(pin.offset - LINE - 2 for pin in labelled)]),
            max([self.height, *(pin.offset + LINE * (len(pin.label) - 1) + 3 for pin in labelled)]),
        )

    def room(self, side: int) -> float:
        """How far the symbol, its name, its labels and its arrowheads reach from its centre."""
        pins = [max(pin.reach, 7.0) for pin in self.pins if pin.side == side]
        name = [text_width(text) / 2 + 3 for text in self.title]
        return max([self.width / 2 + max(pins, default=0.0), *name])

    def space_pins(self) -> None:
        """Set the height, and each pin's place, for the present order of lanes and pins."""
        if self.shape == "bend":
            return
        if self.shape == "flag":
            self.height = self.heading + PADDING
            for pin in self.pins:
                pin.offset = self.height / 2
            return
        y, last_pitch = self.heading + PADDING, 0.0
        for lane in self.lanes:
            pitch = LINE * max([1, *(len(pin.label) for pin in lane.outlets)]) + (
                9 if lane.name else 14
            )
            rows = max(len(lane.inlets), len(lane.outlets))
            y += last_pitch or (14 if lane.name or self.shape == "junction" else 6)
            for pins in (lane.inlets, lane.outlets):
                for index, pin in enumerate(pins):
                    pin.offset = y + pitch * (index + (rows - len(pins)) / 2)
            for many, few in ((lane.inlets, lane.outlets), (lane.outlets, lane.inlets)):
                for trunk in [pin for pin in many if pin.is_trunk and len(many) > len(few)]:
                    few[0].offset = trunk.offset
            y, last_pitch = y + pitch * (rows - 1), pitch
        self.height = y + (9 if self.lanes else 0)


Link = tuple[Pin, Pin]  # from an outlet to an inlet


def read_symbols(result: SteadyState, system: System) -> tuple[list[Symbol], list[Link]]:
    """The symbols, not yet placed, and the links between their pins."""
    pins: dict[tuple[Port, bool], Pin] = {}
    symbols = []
    for name, stream in result.feeds.items():
        symbol = Symbol("flag", _wrapped(name), _wrapped(stream.fluid.name, 20))
        pin = Pin(symbol, label=_label(stream, None, system), is_outlet=True, T=stream.T)
        pins[(name, FEED_PORT), True] = pin
        symbol.lanes.append(Lane("", [], [pin]))
        symbols.append(symbol)
    for name, block in result.blocks.items():
        symbol = _block_symbol(name, block, system)
        for inlets, outlets in _passages(block):
            first = (inlets or outlets)[0]
            is_named = first.endswith("_in") or first in (
                *block.block.intakes,
                *block.block.origins,
            )
            lane = Lane(first.removesuffix("_in").removesuffix("_out") if is_named else "", [], [])
            for port in inlets:
                lane.inlets.append(pins.setdefault(((name, port), False), Pin(symbol)))
            starts_flow = len(inlets) != 1 or isinstance(block.block, Circulator)
            before = None if starts_flow else block.inlets[inlets[0]]
            for port in outlets:
                stream = block.outlets[port]
                pin = Pin(symbol, label=_label(stream, before, system), is_outlet=True, T=stream.T)
                lane.outlets.append(pins.setdefault(((name, port), True), pin))
            symbol.lanes.append(lane)
        symbols.append(symbol)
    for symbol in symbols:
        widths = [text_width(text, NAME_SIZE, bold=True) for text in symbol.title]
        widths += map(text_width, [*symbol.details, *(lane.name for lane in symbol.lanes)])
        if symbol.shape != "junction":
            symbol.width = max(max(widths) + 2 * PADDING + 6 * (symbol.shape == "flag"), 40.0)
        symbol.space_pins()
    links = [(pins[outlet, True], pins[inlet, False]) for outlet, inlet in result.links.items()]
    return symbols, links


def _block_symbol(name: str, result: BlockResult, system: System) -> Symbol:
    if is_product(result):
        return Symbol("flag", _wrapped(name))
    passages = _passages(result)
    if (
        len(passages) == 1
        and sum(map(len, passages[0])) > 2
        and not result.block.changes_composition
    ):
        return Symbol("junction", _wrapped(name, 10))
    kinds, details = result.block.figure_kinds(), [type(result.block).__name__]
    for figure in _HEADLINES:
        value, kind = result.figures.get(figure), kinds.get(figure)
        is_outlet_T = figure == "T" and "outlet" in result.outlets
        if isinstance(value, float) and kind and not is_outlet_T:
            details.append(show(value, kind, system))
    details += ["stalled"] * bool(result.figures.get("stalled"))
    return Symbol("box", _wrapped(name), list(dict.fromkeys(details)))


def _passages(result: BlockResult) -> list[tuple[list[str], list[str]]]:
    """The inlets and outlets of each stream through a block."""
    graph = nx.Graph(result.block.passages(result.inlets))
    graph.add_nodes_from([*result.inlets, *result.outlets])
    return [
        ([p for p in result.inlets if p in ports], [p for p in result.outlets if p in ports])
        for ports in nx.connected_components(graph)
    ]


def _label(stream: Stream, before: Stream | None, system: System) -> list[str]:
    """The conditions, with the flow only where it starts or changes."""
    lines = [show(stream.T, "temperature", system), show(stream.P, "pressure", system)]
    if before is None or abs(stream.flow - before.flow) > 1e-9 * before.flow:
        lines.append(show(stream.flow, "mass flow", system))
    if stream.quality is not None:
        lines.append(phase_text(stream).replace("saturated", "sat."))
    elif before is not None and stream.phase != before.phase:
        lines.append(stream.phase)
    return lines


def _wrapped(name: str, letters: int = _NAME_LETTERS) -> list[str]:
    """A name on a few lines, broken at its spaces and underscores."""
    parts = wrap(name.replace(" ", "\0").replace("_", "_ ").replace("\0", "\0 "), letters + 2)
    lines = [part.replace(" ", "").replace("\0", " ").strip() for part in parts] or [name]
    if len(lines) > _MOST_NAME_LINES and letters < 40:
        return _wrapped(name, letters + 6)
    return lines[:_MOST_NAME_LINES] + ["…"] * (len(lines) > _MOST_NAME_LINES)


def text_width(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    return size * sum(_letter_width(letter, bold) for letter in text)


@cache
def _letter_width(letter: str, bold: bool) -> float:
    """In ems, for matplotlib's own font, which is as wide as any that may stand in for it."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(
        findfont(FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal"))
    )
    if not font.get_char_index(ord(letter)):
        return 1.0
    font.set_size(100, 72)
    return float(font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100)
