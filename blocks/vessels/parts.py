"""The parts that a vessel is described by. What is left out gets a standard value."""

import re
from collections.abc import Mapping
from math import inf
from typing import Annotated, Literal

from blocks.core.materials import WALL_CONDUCTIVITY, Fouling, Tabulated, WallConductivity
from blocks.core.parameters import Parameters
from blocks.core.readers import (
    SI,
    AnyFluid,
    Area,
    Choice,
    Length,
    Measure,
    Pressure,
    SmallLength,
    Temperature,
    Whole,
)
from blocks.correlations.agitation import IMPELLERS
from blocks.transfer.boiling import ROUNDED_BOILING_POINT
from blocks.transfer.condensing import CONDENSING_METHODS
from blocks.transfer.films import Htc, HtcChoice, HtcFactor
from blocks.transfer.flow_boiling import FLOW_BOILING_METHODS
from blocks.transfer.jacket import CURVED_METHODS, PLAIN_METHODS
from blocks.vessels.reaction import DoseHeatReader, Kinetics
from blocks.vessels.release import HeatRelease, ReleaseReader, ReleaseTable
from props.errors import InputError
from props.state import State
from props.units import show
from props.units.text import ATMOSPHERE, GAS_CONSTANT

ESTIMATE = "estimate"
_EXPONENT = re.compile(r"(\^n|\*\*n|ⁿ)\s*$")
STAINLESS = WALL_CONDUCTIVITY["stainless steel"]


class _Consistency(Measure):
    def read(self, value: object) -> object:
        return super().read(_EXPONENT.sub("", value) if isinstance(value, str) else value)

    def describe(self) -> str:
        return "Pa sⁿ"


Thickness = Annotated[SI, Measure("small length", closed=True)]
Height = Annotated[SI, Measure("length", closed=True)]
Coefficient = Annotated[SI, Measure("coefficient", closed=True)]
Lining = Annotated[SI, Tabulated("small length", closed=True, table={"glass": 1.5e-3})]
ProcessHtc = Annotated[HtcChoice, Htc(methods=("standard", "nagata", "alternative", "free"))]
_HELICAL_METHODS = (*CURVED_METHODS, *CONDENSING_METHODS, *FLOW_BOILING_METHODS)


class Tank(Parameters):
    """An upright cylindrical tank on a bottom head."""

    diameter: Length
    """Inside diameter, within any lining."""
    height: Length | None = None
    """Height of the straight side. If left out, it equals the diameter, or is greater so that the
    whole tank stands 1.25 times as high as the starting level."""
    head: Annotated[str, Choice("flat", "dished", "elliptical", "hemispherical", "conical")] = (
        "dished"
    )
    """Shape of the bottom head. A dished head is torispherical with a 10 % knuckle radius, and an
    elliptical one is 2:1."""
    cone_angle: Annotated[SI, Measure("angle", low=10, high=170)] = 90.0
    """Included angle of a conical head."""
    wall: Thickness | None = None
    """Thickness of the metal wall. If left out, it is 1/150 of the diameter, and at least 3 mm."""
    wall_k: WallConductivity = STAINLESS
    """Thermal conductivity of the wall, or its material. If left out, it is that of stainless
    steel, or of carbon steel under a glass lining."""
    lining: Lining = 0.0
    """Thickness of a lining on the process side of the wall; "glass" stands for 1.5 mm."""
    lining_k: WallConductivity = WALL_CONDUCTIVITY["glass"]
    """Thermal conductivity of the lining, or its material. If left out, it is that of glass."""
    baffled: bool | None = None
    """Whether the tank has wall baffles. If left out, it has, unless the agitator is an anchor or a
    ribbon."""

    @property
    def wall_conductivity(self) -> float:
        """Glass is fused on to carbon steel, so that is the standard wall under it."""
        is_glass = self.lining and self.lining_k == WALL_CONDUCTIVITY["glass"]
        if is_glass and "wall_k" not in self.model_fields_set:
            return WALL_CONDUCTIVITY["carbon steel"]
        return self.wall_k

    def validate_together(self) -> None:
        if (self.wall or 0.0) + self.lining > self.diameter / 2:
            raise InputError(
                f"the wall and lining, {show((self.wall or 0.0) + self.lining, 'length')}, are "
                "thicker than the tank's radius. A bare number is in metres"
            )


class Contents(Parameters):
    """The well-mixed liquid in a vessel, and the heat that is released in it."""

    alternatives = (("mass", "volume", "level"),)

    fluid: AnyFluid
    """The liquid that the vessel holds at the start."""
    T: Temperature | None = None
    """Temperature of a batch, from which a run starts. A continuous vessel needs none, and uses it
    only as the start of a run and of the search for its steady state."""
    P: Pressure = ATMOSPHERE
    """Absolute pressure over the liquid, which sets its boiling point."""
    mass: Annotated[SI, Measure("mass")] | None = None
    """Mass of liquid at the start. One of `mass`, `volume` and `level` is required."""
    volume: Annotated[SI, Measure("volume")] | None = None
    """Volume of liquid at the starting temperature."""
    level: Length | None = None
    """Height of the liquid's surface above the tank's lowest point, at the start."""
    heat_release: Annotated[SI | HeatRelease, ReleaseReader("power", low=-inf)] = 0.0
    """Rate of heat generation in the liquid, negative if heat is absorbed. Pairs of time and power
    are joined by straight lines, with zero outside them; a function `f(t, T)` takes seconds and
    kelvin."""
    heat_release_from: Annotated[str, Choice("run", "step")] | None = None
    """Whether the time in `heat_release` counts from the start of the run, or of the step that set
    it. If left out, pairs count from the step and a function from the run."""
    dose_heat: Annotated[SI | Mapping[str, SI], DoseHeatReader("enthalpy", low=-inf)] = 0.0
    """Heat of reaction for each unit of mass that is dosed, positive if it is released. A table
    gives it by inlet, as in `{"dose": "400 kJ/kg", "dose2": 0}`."""
    reaction_time: Annotated[SI, Measure("time", closed=True)] = 0.0
    """Time constant of the first-order lag with which `dose_heat` is released, at `reaction_T` if
    that is given. Zero releases it at once."""
    activation_energy: Annotated[SI, Measure("molar energy")] | None = None
    """Activation energy in Arrhenius's law for the dose's reaction, given with `reaction_T`. If
    left out, `reaction_time` is the same at every temperature."""
    reaction_T: Temperature | None = None
    """Temperature at which `reaction_time` holds, given with `activation_energy`."""
    stoichiometric_dose: Annotated[SI, Measure("mass")] | None = None
    """Mass of dose that uses up the charge. The rate is then also proportional to the charge's
    concentration, over its first value. If left out, the reaction is of first order."""
    consistency: Annotated[SI, _Consistency("viscosity")] | None = None
    """Consistency index K of a power-law liquid, given with `flow_index`. If left out, the liquid
    is Newtonian, with the fluid's own viscosity."""
    flow_index: Annotated[SI, Measure("number", high=2.0)] | None = None
    """Flow behaviour index n of a power-law liquid, below 1 if it is shear-thinning. It is given
    with `consistency`."""

    def validate_together(self) -> None:
        self.require_one("mass", "volume", "level")
        if (self.consistency is None) != (self.flow_index is None):
            raise InputError("give consistency and flow_index together")
        if self.activation_energy and self.reaction_T is None:
            raise InputError(
                "activation_energy needs reaction_T, the temperature at which reaction_time holds"
            )
        if self.reaction_T and self.activation_energy is None:
            raise InputError("reaction_T needs activation_energy, to carry the rate from there")
        for name in ("activation_energy", "stoichiometric_dose"):
            if getattr(self, name) and not self.reaction_time:
                raise InputError(f"{name} needs a reaction_time above zero")
        self.starting_state()

    def kinetics(self, starting_mass: float) -> Kinetics:
        """The rate law of what is dosed. Not public."""
        return Kinetics(
            self.dose_heat,
            self.reaction_time,
            (self.activation_energy or 0.0) / GAS_CONSTANT,
            self.reaction_T or 0.0,
            (self.stoichiometric_dose or 0.0) / starting_mass,
        )

    @property
    def counts_from_step(self) -> bool:
        """Whether the heat release's clock starts with the step that set it."""
        usual = "step" if isinstance(self.heat_release, ReleaseTable) else "run"
        return (self.heat_release_from or usual) == "step"

    def starting_state(self) -> State:
        """The liquid as given; a continuous vessel with no `T` starts looking from 20 °C."""
        model, P = self.fluid.model, self.P
        saturation = model.require_boiling(P) if model.carries_gas else model.saturation(P)
        T = self.T
        if T is None:
            low, high = model.T_range(P)
            T = min(max(293.15, low), saturation.liquid.T if saturation else high)
        if saturation and T >= saturation.liquid.T:
            if T <= saturation.liquid.T + ROUNDED_BOILING_POINT:
                return saturation.liquid
            raise InputError(
                f"{self.fluid.name} boils at {show(saturation.liquid.T, 'temperature')} under "
                f"{show(P, 'pressure')}, so it is no liquid at {show(T, 'temperature')}. Raise P"
            )
        state = model.state_TP(T, P)
        if state.phase == "vapour":
            raise InputError(f"{self.fluid.name} is a gas here, but the contents must be liquid")
        return state


class Agitator(Parameters):
    """One or more like impellers on a central shaft."""

    kind: Annotated[str, Choice(*IMPELLERS)] = "turbine"
    """Type of impeller. `turbine` has flat blades, `pitched` is a pitched-blade turbine, `retreat`
    a retreat-curve impeller and `ribbon` a helical ribbon."""
    diameter: Length | None = None
    """Impeller diameter. If left out, it is a third of the tank's; or 0.5 of it for a paddle, 0.6
    for a retreat curve, 0.9 for an anchor and 0.95 for a ribbon."""
    speed: Annotated[SI, Measure("rotation", closed=True)]
    """Rotational speed. A bare number is in revolutions per second, and zero stops the agitator."""
    blades: Annotated[int, Whole(1, 24)] | None = None
    """Number of blades on each impeller. If left out, it is 6 for a turbine, 4 for a pitched-blade
    turbine, 2 for a paddle, an anchor or a ribbon, and otherwise 3."""
    blade_width: SmallLength | None = None
    """Width of a blade, or the height of an anchor's arms. If left out, it is 0.2 of the impeller
    diameter; or 0.25 for a propeller, 0.8 for an anchor, 0.12 for a retreat curve, 0.15 for a
    hydrofoil and 0.1 for a ribbon."""
    blade_angle: Annotated[SI, Measure("angle", low=5, high=90, closed=True)] | None = None
    """Angle of the blades to the horizontal. If left out, it is 90°; or 45° for a pitched-blade
    turbine, 30° for a propeller or a hydrofoil, and 20° for a ribbon."""
    clearance: Length | None = None
    """Height of the lowest impeller above the tank's lowest point. If left out, it is a third of
    the lesser of the tank diameter D and the starting level, and at least D/10; or D/10 for a
    retreat curve, and the gap to the wall for an anchor or a ribbon."""
    count: Annotated[int, Whole(1, 12)] = 1
    """Number of impellers, taken to be one impeller diameter apart. Only those below the liquid
    level count."""
    power: Annotated[
        SI | Literal["estimate"], Tabulated("power", closed=True, words=(ESTIMATE,))
    ] = 0.0
    """Shaft power that is dissipated as heat in the contents, or "estimate" to take it from the
    power number. If left out, the heat balance has none."""


class SurfacePart(Parameters):
    """What a jacket and a coil share."""

    U: Coefficient | None = None
    """Overall heat transfer coefficient on the process-side area, which replaces every resistance,
    fouling included; no pressure drop is then computed. If left out, it follows from the film
    coefficients, the wall and the fouling."""
    fouling: Fouling = 0.0
    """Fouling resistance on the service side, on that side's own area, or the name of a service
    with a typical value."""
    process_htc: ProcessHtc | None = None
    """Film coefficient on the side of the contents: a correlation, a value or a function. If left
    out, it is the largest of agitation, free convection and, once the contents boil, nucleate
    boiling."""
    process_fouling: Fouling = 0.0
    """Fouling resistance on the side of the contents, or the name of a service with a typical
    value."""
    htc_factor: HtcFactor = 1.0
    """Multiplier on the service-side film coefficient."""
    process_htc_factor: HtcFactor = 1.0
    """Multiplier on the process-side film coefficient."""


class Jacket(SurfacePart):
    """A jacket over a tank's bottom head and side."""

    kind: Annotated[str, Choice("plain", "spiral", "half-pipe", "dimple")] = "plain"
    """Construction: an open annulus (`plain`), an annulus with a spiral baffle, a half-pipe coil
    welded to the wall, or a dimpled sheet."""
    gap: SmallLength | None = None
    """Radial width of the jacket, or the bore of a half-pipe. If left out, it is 1/25 of the tank
    diameter (for a half-pipe 1/15, and at most 0.75 of `pitch`) up to 100 mm, or 6 mm for a dimple
    jacket."""
    pitch: SmallLength | None = None
    """Distance between the turns of the spiral baffle or the half-pipe, or between dimples. If left
    out, it is 3 gaps for a spiral, 4/3 of the bore for a half-pipe, and 60 mm for dimples."""
    nozzle: SmallLength | None = None
    """Bore of the inlet and outlet nozzles, or the throat of each agitating nozzle. If left out,
    that throat is 1/70 of the tank diameter; otherwise no nozzle loss is counted, and a liquid's
    jet into a plain jacket is that of a typical inlet."""
    entry: Annotated[str, Choice("tangential", "radial")] = "tangential"
    """Direction in which the service stream enters a plain jacket."""
    nozzles: Annotated[int, Whole(0, 100)] = 0
    """Number of agitating nozzles, over all zones, that drive the liquid round a plain jacket."""
    zones: Annotated[int, Whole(1, 100)] = 1
    """Number of equal bands, one above another, that are fed in parallel with equal flows."""
    dimple_diameter: SmallLength | None = None
    """Diameter of a dimple. If left out, it is 0.4 of `pitch`."""
    height: Length | None = None
    """Height of the jacket's top above the tank's lowest point. If left out, it reaches the top of
    the straight side."""
    covers_head: bool = True
    """Whether the jacket covers the bottom head as well as the side."""
    area: Area | None = None
    """Heat transfer area on the process side, used as given at any level. If left out, it is the
    jacketed wall that the contents wet."""
    htc: Annotated[HtcChoice, Htc(methods=(*PLAIN_METHODS, *_HELICAL_METHODS))] | None = None
    """Film coefficient on the service side: a correlation, a function, or a value, with which no
    pressure drop is computed. If left out, the correlation follows from the kind of jacket and the
    flow regime."""

    def validate_together(self) -> None:
        methods = PLAIN_METHODS if self.kind == "plain" else _HELICAL_METHODS
        if isinstance(self.htc, str) and (self.kind == "dimple" or self.nozzles):
            raise InputError("dimples and agitating nozzles have one method each; leave htc out")
        if self.nozzles and (self.kind != "plain" or self.entry == "radial"):
            raise InputError("agitating nozzles are for a plain jacket, and enter tangentially")
        if 0 < self.nozzles < self.zones:
            raise InputError("nozzles counts those of all zones, so give at least one for each")
        if self.dimple_diameter and self.kind != "dimple":
            raise InputError("dimple_diameter is for kind='dimple'")
        if isinstance(self.htc, str) and self.htc not in methods:
            raise InputError(
                f"htc={self.htc!r} is not for a {self.kind} jacket. Use one of {', '.join(methods)}"
            )
        if self.htc in ("lehrer", "stein-schmidt") and self.nozzle is None:
            raise InputError(f"htc={self.htc!r} needs nozzle, the bore of the jacket's inlet")
        if self.kind == "plain" and self.pitch is not None:
            raise InputError(
                "a plain jacket has no pitch. Give kind='spiral', 'half-pipe' or 'dimple'"
            )
        if self.process_htc == "alternative":
            raise InputError("process_htc='alternative' is for a coil with a turbine")


class Helix(SurfacePart):
    """A helical coil of tube in a tank. Only its submerged turns transfer heat."""

    alternatives = (("length", "turns"),)

    tube_od: SmallLength | None = None
    """Outside diameter of the tube. If left out, it is `tube_id`/0.9, or else 1/30 of the tank
    diameter."""
    tube_id: SmallLength | None = None
    """Inside diameter of the tube. If left out, it is 0.9 of `tube_od`."""
    diameter: Length | None = None
    """Diameter of the helix, between tube centres. If left out, it is 0.7 of the tank diameter."""
    pitch: SmallLength | None = None
    """Vertical distance between the centres of adjacent turns. If left out, it is twice
    `tube_od`."""
    length: Length | None = None
    """Length of tube in the coil. If left out, it follows from `turns`."""
    turns: Annotated[SI, Measure("number")] | None = None
    """Number of turns. If `length` is left out too, it is as many whole turns as fit below 90 % of
    the starting level, and at least one."""
    clearance: Height | None = None
    """Height of the lowest turn above the tank's lowest point. If left out, it is the depth of the
    head, and at least `tube_od`."""
    wall_k: WallConductivity = STAINLESS
    """Thermal conductivity of the tube wall, or its material. If left out, it is that of stainless
    steel."""
    htc: Annotated[HtcChoice, Htc(methods=_HELICAL_METHODS)] | None = None
    """Film coefficient inside the tube: a correlation, a function, or a value, with which no
    pressure drop is computed. If left out, the correlation follows from the flow regime."""

    def validate_together(self) -> None:
        if self.tube_id and self.tube_od and self.tube_id > self.tube_od:
            raise InputError(
                f"tube_id, {show(self.tube_id, 'small length')}, is larger than tube_od, "
                f"{show(self.tube_od, 'small length')}"
            )


def rates_service(part: Jacket | Helix) -> bool:
    """Whether the service's coefficient and pressure drop are worked out."""
    return part.U is None and not isinstance(part.htc, float)
