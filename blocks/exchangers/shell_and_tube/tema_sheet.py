"""A rated unit in the order of TEMA's specification sheet."""

from collections.abc import Callable, Iterator, Sequence

from blocks.core.data_sheet import DataSheet, Entry, Part, Section
from blocks.correlations.vibration import resonant_amplitude, shedding_frequency
from blocks.exchangers.shell_and_tube.as_built import AsBuilt, vapour_share
from blocks.exchangers.shell_and_tube.flow_pattern import bundle_of
from blocks.exchangers.shell_and_tube.side_view import SideView
from blocks.exchangers.shell_and_tube.tube_layout import lay_out, layout_drawing
from blocks.transfer.bundle import SUPPORTS
from blocks.transfer.passage import velocity_head
from props.state import PROPERTY_KINDS, PROPERTY_NAMES, State
from props.stream import Stream

_SIDES, _COLUMNS, _ENDS = ("shell", "tube"), ("Shell side", "Tube side"), ("In", "Out")
_PORTS = ("shell_in", "shell_out", "tube_in", "tube_out")
_NOZZLES = ("shell_nozzle", "shell_outlet_nozzle", "tube_nozzle", "tube_outlet_nozzle")
_SIZE = "small length"
_BONNET, _CHANNEL = "bonnet", "channel with a removable cover"
_FRONTS = {
    "A": _CHANNEL,
    "B": _BONNET,
    "C": "channel on a removable bundle",
    "N": "channel welded to the tubesheet",
    "D": "high-pressure closure",
}
_REARS = {
    "L": "fixed tubesheet, with a channel",
    "M": "fixed tubesheet, with a bonnet",
    "N": "fixed tubesheet, with a welded channel",
    "U": "U-tubes",
    "P": "outside-packed floating head",
    "S": "floating head with a backing ring",
    "T": "pull-through floating head",
    "W": "externally sealed floating tubesheet",
}
_SHELLS = {
    "E": "one pass",
    "F": "two passes",
    "J": "divided flow",
    "X": "cross flow",
    "K": "kettle",
}


def specification_of(
    built: AsBuilt,
    more: Sequence[Section] = (),
    piping: Callable[[SideView], Sequence[Part]] | None = None,
) -> DataSheet:
    """`more` follows the performance. `piping` draws what takes the tube nozzles' place."""
    sheet, layout = _Sheet(built, piping is not None), lay_out(built)
    view = SideView(built, layout, piping is not None)
    sections = [
        Section("The unit", list(sheet.unit())),
        Section("Performance of one unit", list(sheet.streams()), _COLUMNS, _ENDS),
        Section("Heat exchanged", list(sheet.heat())),
        *more,
        Section("Construction of one shell", list(sheet.connections()), _COLUMNS, _ENDS),
        Section("Tubes, shell and baffles", [*sheet.tubes(), *sheet.shell(), *sheet.baffles()]),
    ]
    if built.result["vibration_ratio"] is not None:
        sections.append(Section("Vibration: a screen, not an analysis", list(sheet.vibration())))
    drawings = [layout_drawing(built, layout), view.drawing(piping(view) if piping else ())]
    return DataSheet(sections, drawings)


class _Sheet:
    def __init__(self, built: AsBuilt, piped: bool) -> None:
        self._built, self._unit, self._result = built, built.unit, built.result
        self._nozzles = (*_NOZZLES[:2], "inlet_pipe", "outlet_pipe") if piped else _NOZZLES
        self._streams: list[Stream] = [built.result[port] for port in _PORTS]

    def _of(self, label: str, *paths: str) -> Entry:
        result = self._result
        return Entry(label, [result[path] for path in paths], result.kind(paths[0]), paths)

    def _by_side(self, label: str, name: str) -> Entry:
        return self._of(label, *(f"{side}_{name}" for side in _SIDES))

    def unit(self) -> Iterator[Entry]:
        unit = self._unit
        yield Entry("Size: shell bore", [self._built["shell_id"]], _SIZE, ["shell_id"])
        yield self._of("Size: tubes' length", "length")
        yield self._of("TEMA type", "tema")
        yield Entry("Position", [unit.orientation], None, ["orientation"])
        yield self._of("Surface of the unit", "area")
        yield Entry("Shells in series", [unit.shells], None, ["shells"])
        yield Entry("Surface of one shell", [self._built["area"] / unit.shells], "area")

    def streams(self) -> Iterator[Entry]:
        streams, inlets = self._streams, self._streams[::2]
        yield Entry("Fluid", [stream.fluid.name for stream in inlets])
        yield Entry("Flow, total", [stream.flow for stream in inlets], "mass flow")
        vapour = [vapour_share(self._result, port) for port in _PORTS]
        dense = [float(stream.phase == "supercritical") for stream in streams]
        liquid = [1 - a - b for a, b in zip(vapour, dense, strict=True)]
        shares = {"vapour": vapour, "liquid": liquid, "supercritical": dense}
        shares = {phase: each for phase, each in shares.items() if any(each)}
        for phase, each in shares.items():
            flows = [share * s.flow or None for share, s in zip(each, streams, strict=True)]
            yield Entry(phase.capitalize(), flows, "mass flow")
        yield Entry("Temperature", [stream.T for stream in streams], "temperature")
        for symbol in ("rho", "mu", "cp", "k"):
            for phase, each in shares.items():
                values = [
                    getattr(_phase_of(stream, phase), f"known_{symbol}") if share else None
                    for share, stream in zip(each, streams, strict=True)
                ]
                label = f"{PROPERTY_NAMES[symbol].capitalize()}, {phase}"
                yield from _if_known(Entry(label, values, PROPERTY_KINDS[symbol]))
        sides = list(zip(inlets, (vapour[:2], vapour[2:]), strict=True))
        masses = [s.fluid.model.molar_mass if any(x) else None for s, x in sides]
        yield from _if_known(Entry("Molar mass", masses, "molar mass"))
        heats = [_latent_heat(s) if x[0] != x[1] else None for s, x in sides]
        yield from _if_known(Entry("Latent heat", heats, "enthalpy"))
        yield Entry("Pressure, absolute", [stream.P for stream in streams], "pressure")
        yield self._by_side("Velocity", "velocity")
        yield self._by_side("Pressure drop, calculated", "dP")
        yield self._by_side("Fouling resistance", "fouling")
        yield self._by_side("Film coefficient", "htc")
        yield self._by_side("Wall temperature, mean", "wall_T")

    def heat(self) -> Iterator[Entry]:
        result = self._result
        yield self._of("Heat exchanged", "duty")
        yield Entry("Mean difference, corrected", [result.F * result.lmtd], result.kind("lmtd"))
        if self._unit.check and result.U:
            service = result.U * result.area_required / result.area
            yield Entry("Transfer rate, service", [service], "coefficient")
        yield self._of("Transfer rate, " + ("fouled" if self._unit.check else "service"), "U")
        yield self._of("Transfer rate, clean", "U_clean")
        if self._unit.check:
            yield self._of("Surface required", "area_required")
            yield self._of("Excess surface", "excess_area")

    def connections(self) -> Iterator[Entry]:
        """The blanks are the mechanical design's."""
        passes = [2 if self._unit.letters.shell == "F" else 1, self._unit.tube_passes]
        yield Entry("Design and test pressure", ["", ""], "pressure")
        yield Entry("Design temperature", ["", ""], "temperature")
        yield Entry("Passes in a shell", passes, None, ["", "tube_passes"])
        yield Entry("Corrosion allowance", ["", ""], _SIZE)
        yield self._of("Connections, bore", *self._nozzles)

    def tubes(self) -> Iterator[Entry]:
        unit = self._unit
        yield self._of("Tube holes", "tubes")
        if unit.letters.has_u_tubes:
            yield Entry("U-tubes", [unit.holes // 2])
        if unit.plugged:
            yield self._of("Plugged", "plugged")
        yield self._of("Tube outside diameter", "tube_od")
        yield Entry("Tube wall", [(unit.tube_od - unit.bore) / 2], _SIZE)
        yield self._of("Tube inside diameter", "tube_id")
        yield self._of("Tube length" + ", straight" * unit.letters.has_u_tubes, "length")
        yield self._of("Pitch", "pitch")
        yield Entry("Layout", [unit.layout], "angle", ["layout"])
        yield Entry("Tube type", ["plain"])
        named = getattr(unit.wall_k, "material", "")
        material = named if "wall_k" in unit.model_fields_set else "carbon steel"
        yield Entry("Tube material", [material], None, ["wall_k"])
        yield self._of("Tube conductivity", "wall_k")

    def shell(self) -> Iterator[Entry]:
        letters = self._unit.letters
        yield Entry("Shell", [f"{letters.shell}: {_SHELLS[letters.shell]}"])
        yield self._of("Shell inside diameter", "shell_id")
        if letters.is_kettle:
            yield self._of("Port inside diameter", "port_id")
            yield self._of("Weir height", "weir_height")
        yield Entry("Front head", [f"{letters.front}: {_FRONTS[letters.front]}"])
        yield Entry("Rear head", [f"{letters.rear}: {_REARS[letters.rear]}"])
        yield Entry("Impingement plate", [bool(self._result["impingement"])], None, ["impingement"])

    def baffles(self) -> Iterator[Entry]:
        unit, inlet = self._unit, self._streams[0]
        word = "Support" if unit.baffling == SUPPORTS else "Baffle"
        yield self._of("Cross baffles", "baffle_type")
        if unit.baffling != SUPPORTS:
            yield self._of("Baffle cut, of the diameter", "baffle_cut")
        yield self._of(f"{word}s", "baffles")
        yield self._of(f"{word} spacing", "baffle_spacing")
        yield self._of("Spacing at the ends", "end_spacing")
        yield Entry("Long baffle", [unit.letters.shell == "F"])
        yield self._of("Sealing strips, pairs", "sealing_strips")
        if inlet.state.known_rho:
            momentum = 2 * velocity_head(self._built["shell_nozzle"], inlet.state, inlet.flow)
            yield Entry("ρv², inlet nozzle", [momentum], "momentum flux")
        yield Entry("Code and TEMA class", [""])

    def vibration(self) -> Iterator[Entry]:
        """Frequencies and velocities are those of the span that is nearest to instability."""
        built, unit, (shell, _, tube, _) = self._built, self._unit, self._streams
        bundle = bundle_of(unit.geometry_for((tube, shell)))
        velocity = built["vibration_ratio"] * built["critical_velocity"]
        yield Entry("Longest unsupported span", [bundle.span], _SIZE)
        yield Entry("Longest that TEMA allows", [unit.longest_span], _SIZE)
        yield self._of("Natural frequency", "natural_frequency")
        yield Entry("Cross-flow velocity", [velocity], "velocity")
        yield self._of("Critical velocity", "critical_velocity")
        yield self._of("Ratio: a risk above 1", "vibration_ratio")
        if all(stream.phase != "two-phase" for stream in self._streams[:2]):
            shedding = shedding_frequency(velocity, bundle.pitch, bundle.layout)
            amplitude = resonant_amplitude(built["vibration_ratio"])
            yield Entry("Vortex shedding", [shedding], "frequency")
            yield Entry("Its amplitude over diameter: a risk above 2 %", [amplitude], "fraction")


def _phase_of(stream: Stream, phase: str) -> State:
    if stream.phase != "two-phase":
        return stream.state
    phases = stream.fluid.model.phases(stream.state)
    return phases.liquid if phase == "liquid" else phases.vapour


def _latent_heat(stream: Stream) -> float | None:
    model = stream.fluid.model
    saturation = None if model.carries_gas else model.saturation(stream.P)
    if saturation and model.is_solution:
        saturation = model.phases(stream.state)
    return saturation.latent_heat if saturation else None


def _if_known(entry: Entry) -> Iterator[Entry]:
    if any(value is not None for value in entry.values):
        yield entry
