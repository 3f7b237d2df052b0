"""`Pipe`: pressure drop, and heat lost or gained through a bare or insulated wall."""

from collections.abc import Collection, Hashable, Mapping
from functools import cache
from math import inf, pi
from typing import Annotated, Any, cast

from blocks.core.block import TRANSPORT
from blocks.core.materials import STEEL, Emissivity, NominalPipe, WallConductivity, pipe_diameters
from blocks.core.outcome import Outcome, Step
from blocks.core.readers import SI, AnyFluid, Area, Measure, SmallLength, Temperature
from blocks.correlations.radiation import exchange_factor
from blocks.correlations.standards import STEEL_ROUGHNESS
from blocks.pipes.pipe_results import FIGURES, LAYER_FIGURES, PipeResults
from blocks.pipes.pipe_wall import PipeWall
from blocks.pipes.run import TubeRun
from blocks.transfer.ambient import OUTSIDE_METHODS, USUAL_EMISSIVITY, Ambient, outside_law
from blocks.transfer.duct import IN_TUBE_METHODS
from blocks.transfer.films import Htc, HtcChoice, HtcFactor, scaled_law
from blocks.transfer.insulation import Layer, Layers, diameters
from props.errors import InputError
from props.kinds import FigureTable, kinds_of
from props.messages import note
from props.stream import Stream
from props.units import show
from props.units.text import ATMOSPHERE

_STEPS = 6

_IDLE_MAIN = note(
    "no-flow",
    "nothing draws on this supply, and the vapour that an idle main condenses is left out",
)


class Pipe(TubeRun):
    """A straight run of pipe in still air or wind, bare or under `layers` of insulation."""

    alternatives = (("size", "pipe_id"), ("size", "pipe_od"))
    figures = FIGURES

    size: NominalPipe | None = None
    """Nominal size of a steel pipe, such as "4 in sch 80" or "DN100"; the schedule is 40 unless
    stated. Either this or a diameter is required."""
    pipe_id: SmallLength | None = None
    """Inside diameter of the pipe. If left out, it is that of `size`, or else equals `pipe_od`, as
    for a thin wall."""
    pipe_od: SmallLength | None = None
    """Outside diameter of the bare pipe. If left out, it is that of `size`, or else equals
    `pipe_id`, as for a thin wall."""
    wall_k: WallConductivity = STEEL
    """Thermal conductivity of the pipe wall, or its material. If left out, it is that of carbon
    steel."""
    layers: Layers = ()
    """Layers of insulation, from the inside out. If left out, the pipe is bare."""
    ambient_T: Temperature = 293.15
    """Temperature of the air, or other fluid, round the pipe."""
    wind: Annotated[SI, Measure("velocity", closed=True)] = 0.0
    """Velocity of the ambient fluid across the pipe. At zero there is free convection alone."""
    ambient_fluid: AnyFluid | None = None
    """The fluid round the pipe, at 1 atm. If left out, it is air."""
    surroundings_T: Temperature | None = None
    """Temperature of the walls or sky with which the outer surface exchanges radiation. If left
    out, it is `ambient_T`."""
    emissivity: Emissivity | None = None
    """Emissivity of the outer surface, or the name of its finish. If left out, it is 0.9; or zero
    in a liquid, and where a given `outside_htc` covers radiation."""
    enclosure_area: Area | None = None
    """Inner area, over the whole length, of a duct that encloses the pipe. If left out, the
    surroundings are so large as to be black."""
    enclosure_emissivity: Emissivity = USUAL_EMISSIVITY
    """Emissivity of the enclosure's inner surface, or the name of its finish."""
    roughness: Annotated[SI, Measure("small length", closed=True)] = STEEL_ROUGHNESS
    """Absolute roughness of the bore, for the friction factor. If left out, it is that of
    commercial steel pipe."""
    fittings: Annotated[SI, Measure("number", closed=True)] = 0.0
    """Sum of the loss coefficients K of the bends and fittings, in velocity heads. They are spread
    evenly along the length."""
    inside_htc: Annotated[HtcChoice, Htc(methods=IN_TUBE_METHODS)] | None = None
    """Film coefficient in the bore: a correlation, a value or a function. If left out, the
    correlation follows from the flow regime."""
    outside_htc: Annotated[HtcChoice, Htc(closed=True, methods=OUTSIDE_METHODS)] | None = None
    """Convection coefficient on the outer surface; if left out, by Churchill and Chu, combined with
    cross flow in a wind. A value or a function covers radiation too, unless `emissivity`,
    `surroundings_T` or `enclosure_area` is given."""
    inside_htc_factor: HtcFactor = 1.0
    """Multiplier on the film coefficient in the bore."""
    outside_htc_factor: HtcFactor = 1.0
    """Multiplier on `outside_htc`, whether given or computed. It does not change
    `radiation_htc`."""

    def validate_together(self) -> None:
        self.require_one("size", "pipe_id", "pipe_od")
        bore, outside = self._diameters()
        if outside < bore:
            raise InputError(
                f"pipe_od, {show(outside, 'small length')}, is less than pipe_id, "
                f"{show(bore, 'small length')}"
            )
        self._duct(bore)
        surface = pi * diameters(self.layers, outside)[-1] * self.length
        if self.enclosure_area is not None and self.enclosure_area < surface:
            raise InputError(
                f"enclosure_area, {show(self.enclosure_area, 'area')}, is less than the pipe's "
                f"own {show(surface, 'area')}; give it for the whole length"
            )
        if "enclosure_emissivity" in self.model_fields_set and self.enclosure_area is None:
            raise InputError("enclosure_emissivity needs enclosure_area")
        if self.wind and isinstance(self.outside_htc, float):
            raise InputError("wind has no effect on a fixed outside_htc; give only one of them")

    @classmethod
    def possible_figures(cls) -> FigureTable:
        return _figures(cls, 1)

    def figure_kinds(self) -> Mapping[str, str | None]:
        return _kinds(cast(Hashable, type(self)), len(self.layers))

    def properties_used(self, port: str) -> Collection[str]:
        return ("rho", "mu") if isinstance(self.inside_htc, float) else TRANSPORT

    def compute(self, inlet: Stream) -> Outcome:
        bore, outside = self._diameters()
        outer = diameters(self.layers, outside)[-1]
        emissivity = self._emissivity()
        surroundings_T = self.surroundings_T or self.ambient_T
        given = {"pipe_id": bore, "pipe_od": outside, "outer_diameter": outer}
        given |= {"emissivity": emissivity, "surroundings_T": surroundings_T}
        if not inlet.flow:
            outlet = self._standing(inlet)
            idle = ("heat_loss", "loss_per_length", "convection", "radiation", "duty", "condensate")
            return Outcome(
                {"outlet": outlet},
                given | dict.fromkeys((*idle, "velocity"), 0.0) | {"dP": inlet.P - outlet.P},
                warnings=[_IDLE_MAIN] if inlet.as_needed else [],
                steps=[Step("Whole pipe", "Heat loss", "Q", 0.0, "power", "there is no flow")],
            )
        vertical = self.orientation == "vertical"
        height = (abs(self.rise) or self.length) if vertical else None
        area_ratio = pi * outer * self.length / (self.enclosure_area or inf)
        air = outside_law(
            self.outside_htc, self.ambient_fluid, self.ambient_T, self.wind, outer, height
        )
        ambient = Ambient(
            outer,
            self.ambient_T,
            surroundings_T,
            exchange_factor(emissivity, self.enclosure_emissivity, area_ratio),
            scaled_law(air, self.outside_htc_factor),
        )
        duct = self._duct(bore)
        metal = Layer(thickness=(outside - bore) / 2, k=self.wall_k)
        wall = PipeWall(
            duct, inlet, self.inside_htc, self.inside_htc_factor, (metal, *self.layers), ambient
        )
        march = self._march(inlet, duct, self.inside_htc, wall.across, _STEPS, self.fittings)
        results = PipeResults(wall, march, self.ambient_fluid)
        return Outcome(
            {"outlet": march.outlet},
            lambda: given | results.figures(),
            heat_added=march.heat_added,
            warnings=results.warnings,
            steps=results.steps,
            profiles=results.profiles,
            methods=results.methods,
        )

    def _diameters(self) -> tuple[float, float]:
        """Inside and outside. With only one of them given, the wall is thin."""
        if self.size:
            return pipe_diameters(self.size)
        return self.pipe_id or self.pipe_od or 0.0, self.pipe_od or self.pipe_id or 0.0

    def _emissivity(self) -> float:
        if self.emissivity is not None:
            return self.emissivity
        is_overall = self.outside_htc is not None and not isinstance(self.outside_htc, str)
        if is_overall and self.surroundings_T is None and self.enclosure_area is None:
            return 0.0
        is_submerged = (
            self.ambient_fluid is not None
            and self.ambient_fluid.model.state_TP(self.ambient_T, ATMOSPHERE).phase == "liquid"
        )
        return 0.0 if is_submerged else USUAL_EMISSIVITY


def _figures(pipe: type[Pipe], layers: int) -> FigureTable:
    own = {f"layers.{i}.{name}": x for i in range(layers) for name, x in LAYER_FIGURES.items()}
    return {**pipe.figures, **own}


@cache
def _kinds(pipe: Any, layers: int) -> Mapping[str, str | None]:
    return kinds_of(_figures(pipe, layers))
