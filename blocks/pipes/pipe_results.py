"""What a solved `Pipe` reports: figures, warnings, the calculation sheet and profiles."""

from functools import cached_property, partial
from itertools import pairwise
from math import inf, pi

from blocks.core.block import relevant
from blocks.core.outcome import Column, Figures, Profile, Step, property_steps
from blocks.correlations import Method
from blocks.pipes.pipe_wall import CrossSection, PipeWall
from blocks.pipes.run import run_columns, run_methods, run_warnings, vapour_share
from blocks.transfer.ambient import film_state
from blocks.transfer.films import GIVEN, USER_FUNCTION, range_warnings
from blocks.transfer.insulation import layer_name, layer_warnings
from blocks.transfer.march import March
from blocks.transfer.methods import film_methods
from blocks.transfer.passage import Station
from blocks.transfer.sheet import Resistance, film_steps, resistance_profile, resistance_steps
from props.fluid import Fluid
from props.kinds import Figure, FigureTable
from props.messages import ResultWarning
from props.units.text import ATMOSPHERE

FIGURES: FigureTable = {
    "heat_loss": Figure(
        "power", "Heat rate out of the fluid over the whole length, negative for a gain."
    ),
    "loss_per_length": Figure("power per length", "Mean heat loss for each unit of length."),
    "convection": Figure(
        "power", "The part of `heat_loss` that leaves the outer surface by convection."
    ),
    "radiation": Figure(
        "power", "The part of `heat_loss` that leaves the outer surface by radiation."
    ),
    "duty": Figure("power", "Heat rate into the fluid: the negative of `heat_loss`."),
    "surface_T": Figure(
        "temperature",
        "Temperature of the outer surface, at the place where it is furthest from `ambient_T`.",
    ),
    "wall_T": Figure(
        "temperature", "Temperature of the bore's surface, at the place of `surface_T`."
    ),
    "condensate": Figure(
        "mass flow", "Flow of vapour that condenses along the pipe. It travels on with the stream."
    ),
    "dP": Figure(
        "pressure difference", "Pressure drop by friction, fittings, static head and acceleration."
    ),
    "velocity": Figure("velocity", "Mean velocity at the inlet."),
    "Re": Figure("number", "Reynolds number at the inlet, on the inside diameter."),
    "U": Figure(
        "coefficient",
        "Overall heat transfer coefficient on the bare pipe's outside area, with radiation, at "
        "the place of `surface_T`.",
    ),
    "inside_htc": Figure(
        "coefficient", "Film coefficient in the bore, at the place of `surface_T`."
    ),
    "outside_htc": Figure(
        "coefficient",
        "Coefficient of the outer surface without `radiation_htc`, at the place of `surface_T`.",
    ),
    "radiation_htc": Figure(
        "coefficient",
        "Radiation heat transfer coefficient of the outer surface, at the place of `surface_T`.",
    ),
    "pipe_id": "small length",
    "pipe_od": "small length",
    "outer_diameter": Figure("small length", "Diameter over the insulation."),
    "emissivity": "number",
    "surroundings_T": "temperature",
}
LAYER_FIGURES = {
    "inner_T": Figure(
        "temperature", "Temperature of the layer's inner face, at the place of `surface_T`."
    ),
    "outer_T": Figure(
        "temperature", "Temperature of the layer's outer face, at the place of `surface_T`."
    ),
    "mean_k": Figure(
        "conductivity", "Mean thermal conductivity of the layer between those two faces."
    ),
}


class PipeResults:
    """Local values are those where the surface is furthest from the air's temperature."""

    def __init__(
        self, wall: PipeWall, march: March[CrossSection], ambient_fluid: Fluid | None
    ) -> None:
        self._wall, self._march, self._ambient_fluid = wall, march, ambient_fluid
        self._duct, self._model, self._flow = wall.duct, wall.model, wall.flow
        self._ambient = wall.ambient
        self._metal_perimeter = pi * (wall.duct.diameter + 2 * wall.layers[0].thickness)

    @cached_property
    def _sections(self) -> list[CrossSection]:
        """At each node, with the mean film of the whole length."""
        return [self._wall.across(node.state, 0, self._duct.length) for node in self._march.nodes]

    @cached_property
    def _stations(self) -> list[Station]:
        perimeter = pi * self._duct.diameter
        return [
            Station(node.position, node.state, each.wall_T, each.gain / perimeter, each.film)
            for node, each in zip(self._march.nodes, self._sections, strict=True)
        ]

    @cached_property
    def _extreme(self) -> int:
        excess = [abs(section.surface.T - self._ambient.T) for section in self._sections]
        # Of places that differ only by rounding, the first is reported.
        return next(index for index, each in enumerate(excess) if each > max(excess) - 1e-8)

    @cached_property
    def _radiation(self) -> float:
        """Each step's own, with its share of what the step lost beyond its middle's rate."""
        total = 0.0
        for (start, end), middle in zip(
            pairwise(self._march.nodes), self._march.middles, strict=True
        ):
            length, surface = end.position - start.position, middle.surface
            share = surface.radiation_htc / surface.htc if surface.htc else 0.0
            beyond = start.heat - end.heat - surface.loss * length
            total += surface.radiation * length + share * beyond
        return total

    def figures(self) -> Figures:
        march, section = self._march, self._sections[self._extreme]
        inlet, loss = march.nodes[0].state, 0.0 - march.heat
        entering, leaving = (vapour_share(self._model, s) for s in (inlet, march.nodes[-1].state))
        found = {
            "heat_loss": loss,
            "loss_per_length": loss / self._duct.length,
            "convection": loss - self._radiation,
            "radiation": self._radiation,
            "duty": march.heat,
            "surface_T": section.surface.T,
            "wall_T": section.faces[0],
            "condensate": self._flow * max(entering - leaving, 0.0),
            "dP": march.dP,
            "velocity": self._duct.velocity(inlet, self._flow),
            "Re": self._duct.reynolds(self._model, inlet, self._flow),
            "U": section.conductance / self._metal_perimeter,
            "inside_htc": section.film.htc,
            "outside_htc": self._ambient.law(section.surface.T).htc,
            "radiation_htc": section.surface.radiation_htc,
        }
        for index, k in enumerate(self._wall.stack.conductivities(section.faces)[1:]):
            found[f"layers.{index}.inner_T"] = section.faces[index + 1]
            found[f"layers.{index}.outer_T"] = section.faces[index + 2]
            found[f"layers.{index}.mean_k"] = k
        return found

    def warnings(self) -> list[ResultWarning]:
        sections, surface = self._sections, self._sections[self._extreme].surface
        found = [
            *run_warnings(self._duct, self._march, self._stations),
            *layer_warnings(self._wall.layers[1:], [section.faces[1:] for section in sections]),
        ]
        outside = range_warnings([surface.film])
        if self._ambient_fluid:
            model = self._ambient_fluid.model
            still = model.state_TP(self._ambient.T, ATMOSPHERE)
            outside += model.wall_warnings(still, surface.T)
            used = () if surface.film.method is GIVEN else ("rho", "mu", "k")
            found += relevant(model.warnings(still), used)
        return found + [each.at("outside") for each in outside]

    def methods(self) -> list[Method]:
        return [
            *run_methods(self._duct, self._march, self._stations, "inside_htc_factor"),
            *film_methods((each.surface.film for each in self._sections), "outside_htc_factor"),
        ]

    def steps(self) -> list[Step]:
        section, march, figures = self._sections[self._extreme], self._march, self.figures()
        station = self._stations[self._extreme]
        where = "the surface is furthest from ambient here"
        marched = f"in {len(march.middles)} steps, on local properties"
        whole = partial(Step, "Whole pipe")
        steps = [
            Step("Inside", "Position", "z", station.position, "length", where),
            *film_steps("Inside", self._duct, self._model, self._flow, station),
            *self._outside_steps(section),
            *self._wall_steps(section),
            whole("Convection", "∫ hc π D (Ts − Ta) dz", figures["convection"], "power"),
            whole("Radiation", "∫ hr π D (Ts − Tr) dz", figures["radiation"], "power"),
            whole("Heat loss", "Q = ∫ q′ dz", figures["heat_loss"], "power", marched),
            whole("Outlet temperature", "T(h, P)", march.outlet.T, "temperature"),
        ]
        if condensate := figures["condensate"]:
            steps.append(whole("Condensate", "m Δx", condensate, "mass flow"))
        return steps + march.pressure_steps("Pressure drop")

    def profiles(self) -> dict[str, Profile]:
        sections = self._sections
        surface_T = Column("temperature", [each.surface.T for each in sections])
        loss = Column("power per length", [each.surface.loss for each in sections])
        along = run_columns(self._model, self._stations, surface_T=surface_T, loss_per_length=loss)
        resistances = self._resistances(sections[self._extreme])
        if any(each.value == inf for each in resistances):
            return {"length": along}
        return {"length": along, "resistances": resistance_profile(resistances)}

    def _outside_steps(self, section: CrossSection) -> list[Step]:
        surface, ambient, title = section.surface, self._ambient, "Outside"
        steps = [Step(title, "Outer diameter", "D", ambient.diameter, "small length")]
        if surface.film.method not in (GIVEN, USER_FUNCTION):
            fluid = self._ambient_fluid or Fluid("air")
            steps += property_steps(title, film_state(fluid, ambient.T, surface.T), fluid.sources)
        factor, radiant = "F = 1/(1/ε1 + (A1/A2)(1/ε2 − 1))", "hr = F σ (Ts⁴ − Tr⁴)/(Ts − Tr)"
        return [
            *steps,
            *ambient.law(surface.T).steps(title),
            Step(title, "Radiation exchange factor", factor, ambient.exchange_factor),
            Step(title, "Radiation coefficient", radiant, surface.radiation_htc, "coefficient"),
        ]

    def _wall_steps(self, section: CrossSection) -> list[Step]:
        title, resistances = "Through the wall, on pipe_od", self._resistances(section)
        layers = [each.name for each in resistances[1:-1]]
        conductivities = self._wall.stack.conductivities(section.faces)
        faces = ["bore", *(f"outer face, {name}" for name in layers)]
        return [
            *(
                Step(title, f"Mean conductivity, {name}", "k = ∫k dT/ΔT", k, "conductivity")
                for name, k in zip(layers, conductivities, strict=True)
            ),
            *resistance_steps(title, resistances),
            Step(title, "Loss per length", "q′", section.surface.loss, "power per length"),
            *(
                Step(title, f"Temperature, {name}", "T", T, "temperature")
                for name, T in zip(faces, section.faces, strict=True)
            ),
        ]

    def _resistances(self, section: CrossSection) -> list[Resistance]:
        """On the outside area of the metal."""
        layers = [layer_name(index, layer) for index, layer in enumerate(self._wall.layers[1:])]
        rows = [
            ("inside film", "do/(di hi)"),
            *((name, "do ln(d2/d1)/(2 k)") for name in ("pipe wall", *layers)),
            ("outside surface", "do/(D (hc + hr))"),
        ]
        pairs = zip(rows, section.resistances, strict=True)
        return [Resistance(*row, resistance * self._metal_perimeter) for row, resistance in pairs]
