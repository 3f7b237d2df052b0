"""A shell-and-tube unit as it is built: its parameters, and standard sizes for those left out."""

from collections.abc import Mapping
from functools import cached_property
from math import ceil, pi, sqrt
from typing import Annotated, Any

from blocks.core.materials import STEEL, Fouling, Solid, WallConductivity, gauge_thickness, solid_of
from blocks.core.readers import (
    SI,
    Choice,
    Count,
    FlowDirection,
    Length,
    Measure,
    Orientation,
    SmallLength,
    Whole,
)
from blocks.correlations.standards import (
    DRAWN_ROUGHNESS,
    longest_span,
    shell_baffle_clearance,
    tube_baffle_clearance,
)
from blocks.exchangers.base import RatedExchanger
from blocks.exchangers.rating.zone_tables import ZonedHtc
from blocks.exchangers.shell_and_tube.kettle import BUNDLE_SHARE
from blocks.exchangers.shell_and_tube.tema import Tema, TemaReader
from blocks.exchangers.shell_and_tube.tube_field import PLATE_GAP, TubeField
from blocks.exchangers.tubing import Direction, Roughness, TubeHtc, check_bore, check_direction
from blocks.transfer.bundle import (
    EMPTY_WINDOWS,
    LAYOUTS,
    SEGMENTAL,
    STANDARD_PITCH,
    SUPPORTS,
    Bundle,
    bundle_diameter,
)
from blocks.transfer.films import HtcChoice, HtcFactor
from blocks.transfer.shell import SHELL_METHODS
from props.errors import InputError
from props.units import show, to_si

Clearance = Annotated[SI, Measure("small length", closed=True)]
ShellHtc = Annotated[HtcChoice | Mapping[str, HtcChoice] | Any, ZonedHtc(methods=SHELL_METHODS)]
BaffleType = Annotated[str, Choice(SEGMENTAL, EMPTY_WINDOWS, SUPPORTS)]

LIQUID_SPACING = 0.4  # of the shell's bore


class _Layout(Whole):
    def read(self, value: object) -> int:
        names = {"triangular": 30, "rotated square": 45, "rotated triangular": 60, "square": 90}
        angle = names.get(str(value).lower()) or to_si(value, "angle")
        if angle not in LAYOUTS:
            raise InputError("must be 30 (triangular), 45, 60 or 90 (square)")
        return int(angle)

    def describe(self) -> str:
        return "30, 45, 60 or 90"


class _Gauge(Whole):
    def read(self, value: object) -> int:
        return super().read(value.upper().replace("BWG", "") if isinstance(value, str) else value)


def check_type(letters: Tema, refusal: str | None) -> None:
    if refusal:
        raise InputError(f"tema = {''.join(letters)!r}: {refusal}")


class Construction(RatedExchanger):
    """The parameters of a `ShellAndTube`, and the sizes that follow from them."""

    sides = ("tube", "shell")
    alternatives = (("tube_id", "tube_gauge"),)

    tubes: Count | None = None
    """The number of tube holes in one shell, in all its passes, so that a U-tube counts twice. Left
    out, it is as many as `shell_id` holds."""
    tube_od: SmallLength
    """The outside diameter of a tube, to which `area` and `U` refer."""
    length: Length
    """The length of a tube, with the part in any `tubesheet`. That of a U-tube is one straight
    leg."""
    tube_id: SmallLength | None = None
    """The inside diameter of a tube. Left out, it follows from `tube_gauge`."""
    tube_gauge: Annotated[int | Any, _Gauge(7, 26)] | None = None
    """The Birmingham wire gauge of the tube wall, in place of `tube_id`. With neither, it is 16."""
    tema: Annotated[str, TemaReader()] | None = None
    """TEMA's letters for the front head, the shell and the rear head. Left out, it is BEM: one
    shell pass, with fixed tubesheets."""
    tube_passes: Annotated[int, Whole(1, 32)] = 1
    """The number of tube passes in each shell."""
    tubesheet: Clearance | None = None
    """The thickness of each tubesheet, in which the tubes pass no heat. Left out, all of `length`
    is heated."""
    plugged: Annotated[int, Whole(0)] = 0
    """The number of tube holes in each shell that are plugged, and so have no flow and no area."""
    pitch: SmallLength | None = None
    """The distance between the centres of neighbouring tubes. Left out, it is 1.25 `tube_od`."""
    layout: Annotated[int | Any, _Layout()] = 30
    """The angle of the tube layout in degrees, or its name: 30 is triangular, 45 rotated square, 60
    rotated triangular and 90 square."""
    shell_id: SmallLength | None = None
    """The inside diameter of the shell; of a kettle, that of its wide part. Left out, it is the
    bundle's diameter plus its clearance, or what a kettle's vapour needs."""
    baffle_type: BaffleType | None = None
    """Segmental baffles with or without tubes in their windows, or supports that do not turn the
    flow. Left out, it is segmental, or supports in an X or K shell."""
    baffle_spacing: SmallLength | None = None
    """The distance between neighbouring baffles or supports. Left out, `baffles` are evenly spaced;
    with neither, baffles are 0.4 shell diameters apart for a liquid and one for a vapour, within
    TEMA's longest span, and supports at most 0.6 of that span apart."""
    baffles: Count | None = None
    """The number of baffles or supports in one shell. Left out, it is the heated length over
    `baffle_spacing`, less one."""
    baffle_cut: Annotated[SI, Measure("fraction", low=0.05, high=0.49, closed=True)] = 0.25
    """The height of a baffle's window, over the inside diameter of the shell."""
    bundle_clearance: Clearance | None = None
    """The diametral clearance between the outermost tubes and the shell. Left out, it is the usual
    one for the rear head; or, with both `tubes` and `shell_id` given, what the tubes leave of the
    shell."""
    tube_baffle_clearance: Clearance | None = None
    """The diametral clearance between a tube and its hole in a baffle. Left out, it is 0.8 mm,
    or 0.4 mm where a tube of up to 32 mm spans more than 914 mm."""
    shell_baffle_clearance: Clearance | None = None
    """The diametral clearance between a baffle and the shell. Left out, it is 3.1 mm plus 0.4 % of
    the shell's inside diameter."""
    sealing_strips: Annotated[SI, Measure("number", closed=True)] = 0.0
    """The number of pairs of sealing strips that block the bypass round the bundle, in one
    crossing."""
    tube_nozzle: SmallLength | None = None
    """The bore of the tube side's inlet nozzle. Left out, it has the flow area of one pass."""
    shell_nozzle: SmallLength | None = None
    """The bore of the shell's inlet nozzle. Left out, it is a third of the shell's inside diameter,
    or of a kettle's port."""
    tube_outlet_nozzle: SmallLength | None = None
    """The bore of the tube side's outlet nozzle. Left out, it is that of `tube_nozzle`."""
    shell_outlet_nozzle: SmallLength | None = None
    """The bore of the shell's outlet nozzle: each of a J shell's two, or a kettle's vapour nozzle.
    Left out, the outlet has the inlet's flow area, and a kettle's is at least 0.6 of its port."""
    impingement: bool | None = None
    """Whether an impingement plate lies under the shell's inlet nozzle, where it displaces tubes.
    Left out, the unit is rated without one."""
    shells: Annotated[int, Whole(1, 100)] = 1
    """The number of identical shells that both streams pass through in series."""
    orientation: Orientation = "horizontal"
    """Whether the tubes are horizontal or vertical, which affects condensing, boiling and the
    static head."""
    arrangement: Direction = "counter"
    """Whether the shell stream flows counter-current or co-current to the first tube pass. Only an
    E shell may be co-current."""
    shell_inlet: Annotated[str, Choice("front", "rear")] | None = None
    """The end at which the stream enters an E shell; the front is that of the tube side's inlet.
    Left out, it is the rear, or the front if `arrangement` is cocurrent."""
    tube_direction: FlowDirection | None = None
    """The direction of flow in the first pass of vertical tubes. Left out, a stream that boils
    flows up, one that condenses flows down, and any other has no static head."""
    wall_k: WallConductivity = STEEL
    """The thermal conductivity of the tubes, or the name of their material. Left out, it is that of
    carbon steel."""
    tube_modulus: Annotated[SI, Measure("pressure difference", low=1e7)] | None = None
    """Young's modulus of the tubes, for vibration and the longest span. Left out, it is that of the
    material of `wall_k` at room temperature, or else of steel."""
    tube_density: Annotated[SI, Measure("density")] | None = None
    """The density of the tubes' material, for vibration. Left out, it is that of the material of
    `wall_k`, or else of steel."""
    roughness: Roughness = DRAWN_ROUGHNESS
    """The absolute roughness inside the tubes, for friction. Left out, it is that of drawn
    tubing."""
    tube_htc: TubeHtc | None = None
    """The heat transfer coefficient in the tubes, on their inside area, or the method for it; with
    one value, that side's pressure drop is not computed. Left out, it is Gnielinski's in one phase,
    and each other zone has the default method for condensing or boiling."""
    shell_htc: ShellHtc | None = None
    """The heat transfer coefficient of the shell side, or the method for it; with one value, that
    side's pressure drop is not computed. Left out, it is Bell-Delaware's for one phase in cross
    flow, and any other zone or flow has its own default method."""
    tube_htc_factor: HtcFactor = 1.0
    """A factor that multiplies the heat transfer coefficient in the tubes, to calibrate it."""
    shell_htc_factor: HtcFactor = 1.0
    """A factor that multiplies the heat transfer coefficient of the shell side, to calibrate it."""
    tube_fouling: Fouling = 0.0
    """The fouling resistance in the tubes, on their inside area. A value in W/m²/K is taken as its
    inverse."""
    shell_fouling: Fouling = 0.0
    """The fouling resistance on the outside of the tubes. A value in W/m²/K is taken as its
    inverse."""

    def validate_together(self) -> None:
        super().validate_together()
        self._check_tubes()
        self._check_type()
        self._check_count()
        self._check_piping()
        length = self.heated_length
        spanned = (self.baffle_spacing or 0.0) * max((self.baffles or 0) - 1, 1)
        if spanned > length or (self.baffles and spanned == length):
            raise InputError(
                f"baffles at a baffle_spacing of {show(self.baffle_spacing or 0.0, 'length')} "
                f"span {show(spanned, 'length')}, more than length = {show(length, 'length')}"
                + (" between the tubesheets" if self.tubesheet else "")
            )

    def _check_tubes(self) -> None:
        od = show(self.tube_od, "small length")
        if self.bore <= 0:
            raise InputError(f"a tube of {od} is too thin for gauge {self.tube_gauge or 16}")
        check_bore(self.bore, self.tube_od, "tube_id", "tube_od")
        if self._pitch <= self.tube_od:
            pitch = show(self._pitch, "small length")
            raise InputError(f"pitch = {pitch} must be more than tube_od = {od}")
        if self.heated_length <= 0:
            thickness = show(self.tubesheet or 0.0, "small length")
            raise InputError(f"a tubesheet of {thickness} leaves none of the tubes' length")

    def _check_type(self) -> None:
        letters, vertical = self.letters, self.orientation == "vertical"
        reason = letters.refusal(self.tube_passes, self.baffle_type, vertical)
        if letters.is_kettle and self.shells > 1:
            reason = "kettles do not stand in series, so shells must be 1"
        if letters.has_u_tubes and (self.tubes or 0) % 2:
            reason = f"tubes counts holes, two for each U, so it cannot be {self.tubes}"
        if letters.shell != "E" and self.shell_inlet:
            reason = "only an E shell has a choice of shell_inlet"
        check_type(letters, reason)
        if self.baffling == SUPPORTS and self.by_kern:
            raise InputError("shell_htc = 'kern' is for baffles, and this shell has only supports")

    def _check_count(self) -> None:
        if self.tubes is None and self.shell_id is None:
            raise InputError("missing tubes; or give shell_id, and they are counted")
        if self.tubes is None and not self.holes:
            bore = show(self.shell_id or 0.0, "small length")
            raise InputError(f"shell_id = {bore} has no room for {self.tube_passes} pass(es)")
        if self.holes - self.plugged < self.tube_passes:
            raise InputError(
                f"{self.holes} tubes, {self.plugged} of them plugged, "
                f"cannot make {self.tube_passes} pass(es)"
            )
        if self.tubes is None or self.shell_id is None:
            return
        room = self.shell_id - (self.bundle_clearance or 0.0)
        needed = bundle_diameter(self.tubes, self.tube_od, self._pitch, 1, self.layout)
        if needed > room * 1.005:  # real layouts shift off centre to gain a few tubes
            raise InputError(
                f"{self.tubes} tubes on a pitch of {show(self._pitch, 'small length')} cannot fit "
                f"the shell: they need {show(needed, 'small length')}, and shell_id leaves "
                f"{show(room, 'small length')}"
            )

    def _check_piping(self) -> None:
        cocurrent = self.arrangement == "cocurrent"
        if cocurrent and self.tube_passes > 1 and self.shells > 1:
            raise InputError("multi-pass shells in series are always piped counter-current")
        if cocurrent and self.letters.shell != "E":
            raise InputError(f"tema = {self.tema!r}: only an E shell is rated co-current")
        check_direction(self.tube_direction, self.orientation, "tube_direction")
        says_both = self.shell_inlet and "arrangement" in self.model_fields_set
        if says_both and self.tube_passes == 1 and self.from_front != cocurrent:
            raise InputError(
                f"with one pass, shell_inlet = {self.shell_inlet!r} contradicts arrangement = "
                f"{self.arrangement!r}: the front is co-current and the rear counter-current"
            )

    @cached_property
    def letters(self) -> Tema:
        return Tema(*self.tema or "")

    @property
    def baffling(self) -> str:
        return self.baffle_type or (SUPPORTS if self.letters.crosses_once else SEGMENTAL)

    @property
    def by_kern(self) -> bool:
        choice = self.shell_htc
        return "kern" in (choice.values() if isinstance(choice, Mapping) else [choice])

    @cached_property
    def bore(self) -> float:
        return self.tube_id or self.tube_od - 2 * gauge_thickness(self.tube_gauge or 16)

    @property
    def from_front(self) -> bool:
        return self.shell_inlet == "front" if self.shell_inlet else self.arrangement == "cocurrent"

    @property
    def _pitch(self) -> float:
        return self.pitch or STANDARD_PITCH * self.tube_od

    @property
    def heated_length(self) -> float:
        return self.length - (self.tubesheet or 0.0) * (1 if self.letters.has_u_tubes else 2)

    @property
    def outside_area(self) -> float:
        return pi * self.tube_od * self.heated_length * (self.holes - self.plugged) * self.shells

    @cached_property
    def solid(self) -> Solid:
        """What the tubes are made of."""
        name, modulus, density = solid_of(self.wall_k)
        if self.tube_modulus:
            name = "the given material"
        return Solid(name, self.tube_modulus or modulus, self.tube_density or density)

    @property
    def longest_span(self) -> float:
        return longest_span(self.tube_od, self.solid.modulus)

    def _field(self, shell_id: float) -> TubeField:
        cut = self.baffle_cut if self.baffling == EMPTY_WINDOWS else 0.0
        has_plate = self.impingement and not self.letters.is_kettle
        depth = PLATE_GAP * (self.shell_nozzle or shell_id / 3) if has_plate else 0.0
        return TubeField(
            self.letters, self.tube_od, self._pitch, self.layout, self.tube_passes, cut, depth
        )

    @cached_property
    def holes(self) -> int:
        """`tubes`, or as many as the shell holds."""
        if self.tubes or not self.shell_id:
            return self.tubes or 0
        port = self.shell_id * (BUNDLE_SHARE if self.letters.is_kettle else 1.0)
        return self._field(port).holes(port, self._clearance(port))

    def _clearance(self, diameter: float) -> float:
        given = self.bundle_clearance
        return self.letters.bundle_clearance(diameter) if given is None else given

    @cached_property
    def needed_diameter(self) -> float:
        """Of the circle that holds the tubes, with their lanes."""
        about = self.shell_id or 1.1 * self._pitch * sqrt(self.holes)
        return self._field(about).diameter(self.holes, self.bundle_clearance)

    def _shell_and_gap(self) -> tuple[float, float]:
        """The bore round the bundle, which in a kettle is its port, and the bundle's clearance."""
        shell_id = None if self.letters.is_kettle else self.shell_id
        if shell_id and (self.tubes is None or self.bundle_clearance is not None):
            return shell_id, self._clearance(shell_id)
        tubes = self.needed_diameter
        standard = self._clearance(tubes)
        shell_id = shell_id or ceil((tubes + standard) * 1000 - 1e-6) / 1000
        if self.bundle_clearance is not None:
            return shell_id, standard
        # A bundle smaller than its shell leaves a gap that the flow bypasses it through.
        return shell_id, max(shell_id - tubes, min(standard, shell_id / 10))

    @cached_property
    def bundle(self) -> Bundle:
        (shell_id, clearance), length = self._shell_and_gap(), self.heated_length
        spacing = self.baffle_spacing
        if spacing is None and self.baffles:
            spacing = length / (self.baffles + 1)
        elif spacing is None and self.baffling == SUPPORTS:
            spacing = length / max(ceil(length / (0.6 * self.longest_span)), 2)
        elif spacing is None:
            spacing = self.standard_spacing(LIQUID_SPACING * shell_id)
        tube_gap, shell_gap = self.tube_baffle_clearance, self.shell_baffle_clearance
        # A tube in a window passes through every second baffle only.
        span = spacing if self.baffling in (SUPPORTS, EMPTY_WINDOWS) else 2 * spacing
        standard = tube_baffle_clearance(self.tube_od, span), shell_baffle_clearance(shell_id)
        return Bundle(
            tubes=self.holes,
            tube_od=self.tube_od,
            length=length,
            pitch=self._pitch,
            layout=self.layout,
            shell_id=shell_id,
            bundle_clearance=clearance,
            baffle_spacing=spacing,
            baffles=self.baffles or max(length / spacing - 1, 1.0),
            baffle_cut=self.baffle_cut,
            tube_baffle_clearance=standard[0] if tube_gap is None else tube_gap,
            shell_baffle_clearance=standard[1] if shell_gap is None else shell_gap,
            sealing_strips=self.sealing_strips,
            shell_type=self.letters.shell,
            baffle_type=self.baffling,
            includes_tubesheets=self.tubesheet is None,
        )

    def standard_spacing(self, wanted: float) -> float:
        return min(max(wanted, 0.05), self.longest_span / 2, self.heated_length / 2)

    @property
    def has_given_baffles(self) -> bool:
        return bool(self.baffle_spacing or self.baffles)

    @cached_property
    def nozzles(self) -> dict[str, float]:
        """Their bores. Left out, the tube side's have the flow area of one pass."""
        tube = self.tube_nozzle or self.bore * (self.holes / self.tube_passes) ** 0.5
        shell = self.shell_nozzle or self.bundle.shell_id / 3
        outlet = shell / sqrt(2) if self.letters.shell == "J" else shell  # J has two
        if self.letters.is_kettle:
            outlet = max(shell, 0.6 * self.bundle.shell_id)
        return {
            "tube_nozzle": tube,
            "shell_nozzle": shell,
            "tube_outlet_nozzle": self.tube_outlet_nozzle or tube,
            "shell_outlet_nozzle": self.shell_outlet_nozzle or outlet,
        }
