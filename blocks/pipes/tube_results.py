"""What a solved `HeatedTube` reports: figures, warnings, the calculation sheet and profiles."""

from collections.abc import Callable
from functools import cached_property
from math import pi

from blocks.core.outcome import Column, Figures, Profile, Step
from blocks.correlations import Method, uniform_flux
from blocks.pipes.run import run_columns, run_methods, run_warnings
from blocks.pipes.tube_wall import TubeWall
from blocks.transfer.dryout import LOW_PRESSURE, Dryout, equilibrium_quality
from blocks.transfer.march import Exchange, March
from blocks.transfer.passage import Station, past_onset
from blocks.transfer.sheet import film_steps
from blocks.transfer.warnings import in_film_boiling, upflow_warnings
from props.errors import PropertyError, SolveError
from props.kinds import Figure, FigureTable, kinds_of
from props.messages import Message, ResultWarning
from props.roots import rising_root
from props.units import show

FIGURES: FigureTable = {
    "duty": Figure("power", "Heat rate into the fluid over the whole tube."),
    "power": Figure("power", "Heat rate into the fluid over the whole tube, the same as `duty`."),
    "area": Figure("area", "Inside surface area of the tube."),
    "mean_heat_flux": Figure("heat flux", "Duty over the inside area."),
    "max_wall_T": Figure("temperature", "Highest temperature of the inner surface along the tube."),
    "dP": Figure("pressure difference", "Pressure drop by friction, static head and acceleration."),
    "velocity": Figure("velocity", "Mean velocity at the inlet."),
    "inlet_Re": Figure("number", "Reynolds number at the inlet, on the inside diameter."),
    "entry_length": Figure(
        "length",
        "Length in which both the velocity and the temperature profile develop, from the inlet's "
        "state.",
    ),
    "onset_position": Figure(
        "length", "Distance from the inlet to the onset of nucleate boiling, if that is reached."
    ),
    "saturation_position": Figure(
        "length", "Distance from the inlet at which the bulk is first saturated, if it ever is."
    ),
    "dryout_position": Figure(
        "length", "Distance from the inlet at which the wall is likely to dry out, if it does."
    ),
    "critical_flux": Figure(
        "heat flux",
        "Critical heat flux of a boiling stream: the uniform flux that would dry the wall at the "
        "outlet.",
    ),
    "position": "length",
    "regime": Figure(
        None,
        "Flow regime at `position`: laminar, transitional, turbulent, subcooled boiling, "
        "saturated boiling, dry-out, superheated vapour, condensing, or two-phase if no heat "
        "passes.",
    ),
    "development": Figure(
        None,
        "Whether the flow at `position` is developing, within `entry_length` of the inlet, or "
        "developed.",
    ),
    "bulk_T": Figure("temperature", "Bulk mean temperature at `position`."),
    "wall_T": Figure("temperature", "Temperature of the inner surface at `position`."),
    "heat_flux": Figure("heat flux", "Heat flux into the fluid at `position`."),
    "htc": Figure("coefficient", "Local heat transfer coefficient at `position`."),
    "tube_htc": Figure(
        "coefficient", "Local heat transfer coefficient at `position`, the same as `htc`."
    ),
    "quality": Figure(
        "number", "Vapour mass fraction at `position`, if the bulk is saturated there."
    ),
    "equilibrium_quality": Figure(
        "number",
        "Thermodynamic quality at `position`: below 0 in subcooled liquid, and above 1 in "
        "superheated vapour.",
    ),
    "P": Figure("pressure", "Absolute pressure at `position`."),
    "Re": Figure("number", "Reynolds number at `position`, on the inside diameter."),
}
_KINDS = kinds_of(FIGURES)
# Left out where they do not arise, which is not the same as "not computed".
_IF_IT_BOILS = (
    "onset_position",
    "saturation_position",
    "dryout_position",
    "critical_flux",
    "quality",
    "equilibrium_quality",
)


class TubeResults:
    def __init__(self, wall: TubeWall, march: March[Exchange], position: float) -> None:
        self._wall, self._march, self._position = wall, march, position
        self._duct, self._model, self._flow = wall.duct, wall.model, wall.flow
        self._inlet = march.nodes[0].state

    @cached_property
    def _stations(self) -> list[Station]:
        return list(map(self._dryout.dried, self._dryout.stations))

    @cached_property
    def _here(self) -> Station:
        return self._station_at(self._position)

    def _station_at(self, position: float) -> Station:
        return self._dryout.dried(self._wall.station(position, self._march.at(position).state))

    def is_film_boiling(self) -> bool:
        return bool(in_film_boiling(self._stations))

    def verify(self) -> None:
        if min(station.wall_T for station in self._stations) <= 0:
            raise SolveError(
                f"to take {show(-self._wall.flux, 'heat flux')} from the fluid, the wall would be "
                "below absolute zero. Cool less, or raise the flow"
            )

    def figures(self) -> Figures:
        march, here, duct = self._march, self._here, self._duct
        area, entry = pi * duct.diameter * duct.length, self._entry_length()
        saturated = (n.position for n in march.nodes if n.state.quality is not None)
        development = "developed" if here.position >= (entry or 0.0) else "developing"
        found = {
            "duty": march.heat,
            "power": march.heat,
            "area": area,
            "mean_heat_flux": march.heat / area,
            "max_wall_T": max(station.wall_T for station in (*self._stations, here)),
            "dP": march.dP,
            "velocity": duct.velocity(self._inlet, self._flow),
            "inlet_Re": self._duct.reynolds(self._model, self._inlet, self._flow),
            "entry_length": entry,
            "onset_position": self._onset_position(),
            "saturation_position": next(saturated, None),
            "dryout_position": self._dry_from,
            "critical_flux": self._dryout.critical_flux(self._stations[-1]),
            "position": here.position,
            "regime": self._regime(here),
            "development": None if entry is None else development,
            "bulk_T": here.state.T,
            "wall_T": here.wall_T,
            "heat_flux": here.flux,
            "htc": here.film.htc,
            "tube_htc": here.film.htc,
            "quality": here.state.quality,
            "equilibrium_quality": equilibrium_quality(self._model, here.state),
            "P": here.state.P,
            "Re": duct.reynolds(self._model, here.state, self._flow),
        }
        return {k: v for k, v in found.items() if v is not None or k not in _IF_IT_BOILS}

    def warnings(self) -> list[ResultWarning]:
        stations = self._stations
        if self._dry_from is not None:
            first_dry = self._station_at(min(self._dry_from * (1 + 1e-6), self._duct.length))
            stations = sorted([*stations, first_dry], key=lambda station: station.position)
        rises = self._duct.vertical and (self._march.rise or 0.0) > 0
        return [
            *run_warnings(self._duct, self._march, stations),
            *upflow_warnings(stations if rises else ()),
        ]

    def methods(self) -> list[Method]:
        stations = sorted([*self._stations, self._here], key=lambda station: station.position)
        return run_methods(self._duct, self._march, stations, "tube_htc_factor")

    def steps(self) -> list[Step]:
        values, here = self.figures(), self._here

        def row(section: str, label: str, equation: str, name: str, note: str = "") -> Step:
            return Step(section, label, equation, values.get(name), _KINDS[name] or "number", note)

        local, whole = Message("At {position}", position=(here.position, "length")), "Whole tube"
        entry = "0.05 Re max(Pr, 1) d if laminar, else 10 d"
        katto = "Katto and Ohno"
        if here.state.P < LOW_PRESSURE:
            katto = Message(katto + "; about 30 % high below {P}", P=(LOW_PRESSURE, "pressure"))
        marched = f"in {len(self._march.middles)} steps, on local properties"
        rows = [
            row("Inlet", "Velocity", "v = G/ρ", "velocity"),
            row("Inlet", "Reynolds number", "Re = G d/μ", "inlet_Re"),
            row("Inlet", "Entry length", entry, "entry_length"),
            row(local, "Pressure", "P", "P"),
            row(local, "Bulk temperature", "T(h, P); h = h(in) + ∫ q π d dz/m", "bulk_T"),
            row(local, "Profile", "", "development"),
            *film_steps(local, self._duct, self._model, self._flow, here),
            row(local, "Heat flux", "q = h (Tw − T)", "heat_flux"),
            row(whole, "Area", "A = π d L", "area"),
            row(whole, "Duty", "Q = ∫ q π d dz", "duty", marched),
            Step(whole, "Outlet temperature", "T(h, P)", self._march.outlet.T, "temperature"),
            row(whole, "Hottest wall", "max Tw", "max_wall_T"),
            row(whole, "Bubbles first form at", "Tw − Ts = onset superheat", "onset_position"),
            row(whole, "Saturation is reached at", "z", "saturation_position"),
            row(whole, "Critical heat flux", "q(G, L/d, ρv/ρl)", "critical_flux", katto),
            row(whole, "Dry-out is likely from", "z", "dryout_position"),
        ]
        return [step for step in rows if step.value is not None] + self._march.pressure_steps(
            "Pressure drop"
        )

    def profiles(self) -> dict[str, Profile]:
        stations = self._stations
        flux = Column("heat flux", [each.flux for each in stations])
        htc = Column("coefficient", [each.film.htc for each in stations])
        along = run_columns(self._model, stations, heat_flux=flux, htc=htc)
        return {"length": along | {"regime": Column(None, list(map(self._regime, stations)))}}

    def _entry_length(self) -> float | None:
        inlet, Re = self._inlet, self._duct.reynolds(self._model, self._inlet, self._flow)
        if Re is None or not (inlet.known_cp and inlet.known_k):
            return None
        return uniform_flux.entry_length(Re, inlet.Pr) * self._duct.diameter

    def _regime(self, station: Station) -> str:
        quality = equilibrium_quality(self._model, station.state)
        if quality is not None and station.flux > 0:
            if quality >= 1 >= (equilibrium_quality(self._model, self._inlet) or 0.0):
                return "superheated vapour"
            if quality < 1 and self._dry_from is not None and station.position >= self._dry_from:
                return "dry-out"
        return self._duct.regime(self._model, station, self._flow)

    def _onset_position(self) -> float | None:
        heated = [s for s in self._stations if s.flux > 0 and s.state.phase != "vapour"]
        try:
            first = next((s for s in heated if past_onset(self._model, s) > 0), None)
            if first is None or first is heated[0]:
                return first.position if first else None
            return self._first(first.position, lambda station: past_onset(self._model, station))
        except PropertyError:  # a fluid with no boiling data
            return None

    @cached_property
    def _dryout(self) -> Dryout:
        wetted = [self._wall.station(node.position, node.state) for node in self._march.nodes]
        return Dryout(self._duct, self._model, self._flow, wetted, self._wall.factor)

    @cached_property
    def _dry_from(self) -> float | None:
        first = self._dryout.first_dry()
        return first and self._first(first.position, self._dryout.excess)

    def _first(self, reached: float, excess: Callable[[Station], float]) -> float:
        """Where `excess` turns positive, in the step that ends at `reached`."""
        before = max((n.position for n in self._march.nodes if n.position < reached), default=0.0)
        return reached and rising_root(
            lambda position: excess(self._station_at(position)),
            (before + reached) / 2,
            before,
            reached,
            slope=0.0,
            tolerance=1e-9 * reached,
        )
