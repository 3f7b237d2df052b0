"""The shell-and-tube units that a design chooses from, each with every size stated."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import ceil, floor, inf, sqrt
from typing import Any

from blocks.core.materials import INCH, STEEL, solid_of
from blocks.correlations.standards import BUNDLE_MOMENTUM, longest_span, shell_baffle_clearance
from blocks.exchangers.design.specification import DesignSpecification
from blocks.exchangers.design.standard_sizes import FOOT, Family, Tier, metres, options
from blocks.exchangers.shell_and_tube import entrances
from blocks.exchangers.shell_and_tube.construction import check_type
from blocks.exchangers.shell_and_tube.tema import Tema
from blocks.exchangers.shell_and_tube.tube_field import PLATE_GAP, TubeField
from blocks.transfer.bundle import EMPTY_WINDOWS, GAP_PITCH, SEGMENTAL, STANDARD_PITCH, SUPPORTS
from blocks.transfer.passage import circle
from props.errors import InputError
from props.state import State

_PIPE_SHELLS = (4.026, 6.065, 8.071, 10.02, 12, 13.25, 15.25, 17.25, 19.25, 21.25, 23.25)
_SHELLS = metres((*_PIPE_SHELLS, 25, 27, 29, 31, 33, 35, 37, 39, 42, 45, 48, 54, 60, 72), INCH)
_NOZZLES = metres(
    (1.049, 1.61, 2.067, 3.068, 4.026, *_PIPE_SHELLS[1:8], 19.25, 23.25, 29, 35), INCH
)
_TUBES = metres((0.75, 1.0), INCH)
_TUBE_LENGTHS = metres((4, 6, 8, 10, 12, 16, 20, 24), FOOT)
_PASSES = (1, 2, 4, 6, 8)
_BAFFLE_SPACINGS = (0.2, 0.3, 0.45, 0.7, 1.0)  # of the shell's bore
_MOST_SHELLS = 4
_STOUTEST, _SLIMMEST, _ANY_SHELL = 3.0, 15.0, 8 * FOOT  # length over bore; but any may be this long
_WIDEST_NOZZLE = 0.6  # of the shell's bore
_NOZZLE_MOMENTUM, _NOZZLE_DROP = 3000.0, 0.15  # ρv², and a head's share of the allowed drop
_SURPLUS = 1.25  # a unit with area to spare boils or condenses more than the target
_LEAST_EMPTY = {True: 0.7, False: 0.3}  # m of shell with empty windows, by whether it holds liquid


def shell_and_tubes(fixed: Mapping[str, Any], spec: DesignSpecification) -> Iterator[Tier]:
    if "tube_id" in fixed and "tube_od" not in fixed:
        raise InputError("with tube_id, give tube_od too")
    catalogue = _Catalogue(fixed, spec)
    most = 1 if catalogue.letters.is_kettle else _MOST_SHELLS
    is_narrowed = bool(fixed.keys() & {"shell_id", "tubes"}) or "shell_id" in spec.given_limits
    for shells in options(fixed, "shells", range(1, most + 1)):
        yield catalogue.families(shells, is_narrowed)
    if "shells" in fixed and not is_narrowed:
        yield catalogue.families(fixed["shells"], True)


class _Catalogue:
    def __init__(self, fixed: Mapping[str, Any], spec: DesignSpecification) -> None:
        self._fixed, self.letters = fixed, Tema(*fixed.get("tema", ""))
        self._tube, self._shell = spec.sides
        self._modulus = fixed.get("tube_modulus", solid_of(fixed.get("wall_k", STEEL)).modulus)
        self._layout = fixed.get("layout", 90 if self.letters.is_kettle else 30)
        vertical = fixed.get("orientation") == "vertical"
        changes = self._tube.path.inlet.quality is not None or self._tube.outlet.quality is not None
        most = 8 if not changes else 2 if self.letters.is_kettle else 4  # phases part in the heads
        passes = options(fixed, "tube_passes", [count for count in _PASSES if count <= most])
        kind = fixed.get("baffle_type")
        self._passes = [n for n in passes if not self.letters.refusal(n, kind, vertical)]
        if not self._passes:
            check_type(
                self.letters, self.letters.refusal(passes[0] + (len(passes) > 1), kind, vertical)
            )
        self._bores = dict(self._wanted_nozzles(spec))

    def _wanted_nozzles(self, spec: DesignSpecification) -> Iterator[tuple[str, float]]:
        for side in spec.sides:
            name, inlet, outlet = side.side.name, side.path.inlet.state, side.outlet.state
            most = min(_NOZZLE_MOMENTUM, 2 * _NOZZLE_DROP * spec.limits[f"{name}_dP"].high)
            flow, entering = side.flow * (_SURPLUS if side.path.inlet.as_needed else 1.0), most
            if name == "shell" and not self.letters.is_kettle:
                entering = min(most, entrances.limit_for(side) or most)
            leaving = flow * (0.5 if name == "shell" and self.letters.shell == "J" else 1.0)
            if side.cold and outlet.quality:
                share = min(_SURPLUS * outlet.quality, 1.0)
                if name == "shell" and self.letters.is_kettle:
                    share, leaving = 1.0, share * flow
                outlet = side.model.state_quality(share, outlet.P)
            if inlet.known_rho and outlet.known_rho:
                first, last = _bore(flow, inlet, entering), _bore(leaving, outlet, most)
                if inlet.phase == outlet.phase and leaving == flow:
                    first = last = max(first, last)
                yield from ((f"{name}_nozzle", first), (f"{name}_outlet_nozzle", last))

    def families(self, shells: int, slim: bool) -> Tier:
        """`slim` allows any length."""
        fixed = self._fixed
        bores = options(fixed, "shell_id", _SHELLS)
        if self.letters.is_kettle:  # these are its ports
            bores = [bore for bore in _SHELLS if bore < fixed.get("shell_id", 1e9)]
        for od, bore, passes in product(options(fixed, "tube_od", _TUBES), bores, self._passes):
            for kind in self._baffle_types(bore):
                if unit := self._bundle(od, bore, passes, kind):
                    yield from self._baffled({"shells": shells, **unit, **fixed}, bore, kind, slim)

    def _baffle_types(self, bore: float) -> Sequence[str]:
        """Empty windows halve the span, where a large flow would shake the tubes."""
        ends = self._shell.path.inlet, self._shell.outlet
        if self.letters.crosses_once:
            return [SUPPORTS]
        is_wide = bore > _LEAST_EMPTY[all(end.phase == "liquid" for end in ends)]
        return options(self._fixed, "baffle_type", [SEGMENTAL, EMPTY_WINDOWS][: 1 + is_wide])

    def _bundle(self, od: float, bore: float, passes: int, kind: str) -> dict[str, Any] | None:
        fixed, letters, shell = self._fixed, self.letters, self._shell
        widest = max(size for size in _NOZZLES if size <= max(_WIDEST_NOZZLE * bore, _NOZZLES[0]))
        nozzles = {
            name: size if letters.is_kettle and "shell" in name else min(size, widest)
            for name, size in self._bores.items()
        }
        nozzle = fixed.get("shell_nozzle", nozzles.get("shell_nozzle", bore / 3))
        entering = entrances.momentum(shell.flow, circle(nozzle), shell.path.inlet.state)
        plate = fixed.get("impingement", entering > entrances.limit_for(shell))
        plate = plate and not letters.is_kettle
        clearance = fixed.get("bundle_clearance", round(letters.bundle_clearance(bore), 4))
        cut = fixed.get("baffle_cut", 0.25) if kind == EMPTY_WINDOWS else 0.0
        pitch = fixed.get("pitch", STANDARD_PITCH * od)
        field = TubeField(letters, od, pitch, self._layout, passes, cut, PLATE_GAP * nozzle * plate)
        most = field.holes(bore, clearance) if pitch > od else 0
        tubes = fixed.get("tubes", most)
        if not 2 * passes <= tubes <= most:
            return None
        unit = {"tubes": tubes, "tube_od": od, "tube_passes": passes, "wall_k": "carbon steel"}
        unit |= {"tubesheet": round(max(0.1 * bore, INCH), 3), **nozzles}
        if not fixed.keys() & {"tube_id", "tube_gauge"}:
            unit["tube_gauge"] = 16
        if letters.is_kettle:
            return unit | {"layout": self._layout}
        unit |= {"shell_id": bore, "baffle_type": kind, "impingement": plate}
        unit["shell_baffle_clearance"] = round(shell_baffle_clearance(bore), 4)
        if "tubes" not in fixed:  # or the gap is what those tubes leave
            unit["bundle_clearance"] = clearance
        if letters.floats:  # a pair for every six rows between the baffle tips
            unit["sealing_strips"] = max(round(bore / 2 / pitch / 6), 1)
        if letters.shell == "E" and passes > 1 and "arrangement" not in fixed:
            unit["shell_inlet"] = "rear"
        return unit

    def _baffled(
        self, unit: dict[str, Any], bore: float, kind: str, slim: bool
    ) -> Iterator[Family]:
        fixed, span = self._fixed, longest_span(unit["tube_od"], self._modulus) - 0.02
        widest = span / 2 if kind == SEGMENTAL else span
        shares = _BAFFLE_SPACINGS[2:] if kind == EMPTY_WINDOWS else _BAFFLE_SPACINGS
        spacings = sorted({min(max(share * bore, 0.05), widest) for share in shares}, reverse=True)
        if kind == SUPPORTS:
            spacings = [0.6 * span] if self.letters.is_kettle else [0.6 * span, 0.3 * span]
        if fixed.keys() & {"baffles", "baffle_spacing"} or isinstance(
            fixed.get("shell_htc"), float
        ):
            spacings = [fixed.get("baffle_spacing", spacings[len(spacings) // 2])]
        longest = inf if slim else max(_SLIMMEST * bore, _ANY_SHELL)
        standard = [length for length in _TUBE_LENGTHS if _STOUTEST * bore <= length <= longest]
        lengths = options(fixed, "length", standard)
        sheets = unit["tubesheet"] * (1 if self.letters.has_u_tubes else 2)
        least_end = 0.0 if kind == SUPPORTS else self._end_space(unit, bore)
        for spacing in spacings:  # the widest first: of equal units, that with fewest baffles wins
            end = max(least_end, spacing)
            if len(spacings) > 1 and end + spacing * (kind == SEGMENTAL) > span:
                continue
            family = [
                {
                    **unit,
                    "length": length,
                    **self._baffles(length - sheets, spacing, end, kind),
                    **fixed,
                }
                for length in lengths
                if length - sheets > 2 * least_end or "length" in fixed
            ]
            if family:
                yield family

    def _end_space(self, unit: Mapping[str, Any], bore: float) -> float:
        """With room for the nozzle, and for the flow to enter the bundle within TEMA's limit."""
        nozzle, inlet = unit.get("shell_nozzle", 0.0), self._shell.path.inlet.state
        if not inlet.known_rho:
            return 0.0
        od = unit["tube_od"]
        pitch = unit.get("pitch", STANDARD_PITCH * od)
        area = _SURPLUS * self._shell.flow / sqrt(BUNDLE_MOMENTUM * inlet.rho)
        area += entrances.plate_shadow(nozzle, od, pitch) * unit["impingement"]
        width = bore * (1 - od / pitch) / GAP_PITCH[self._layout]
        widest = max(nozzle, unit.get("shell_outlet_nozzle", 0.0))
        return float(max(widest + 0.05, area / width * (2 if self.letters.shell == "F" else 1)))

    def _baffles(self, length: float, spacing: float, end: float, kind: str) -> dict[str, float]:
        """Whole baffles between the end spaces, at whole millimetres no further apart."""
        between = length - 2 * end
        if "baffles" in self._fixed:
            return {}
        if "baffle_spacing" in self._fixed:
            return {"baffles": max(floor(between / spacing + 1e-9), 0) + 1}
        if kind == SUPPORTS:
            return {"baffles": max(ceil(length / spacing) - 1, 1)}
        if between < 0.6 * spacing:
            count = 1 if length < 2 * end else 2
            return {"baffles": count, "baffle_spacing": floor(1000 * length / (count + 1)) / 1000}
        gaps = max(min(ceil(between / spacing), floor(between / 0.05)), 1)
        return {"baffles": gaps + 1, "baffle_spacing": ceil(1000 * between / gaps) / 1000}


def _bore(flow: float, state: State, momentum: float) -> float:
    """The smallest standard nozzle with no more than this ρv²."""
    enough = (x for x in _NOZZLES if entrances.momentum(flow, circle(x), state) <= momentum)
    return next(enough, _NOZZLES[-1])
