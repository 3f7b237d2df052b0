"""What a solved `BoilingSurface` reports: figures, warnings, the sheet and the boiling curve."""

from collections.abc import Iterator
from typing import NamedTuple

from blocks.boiling.curve import WETTED, BoilingCurve, Point
from blocks.core.outcome import Column, Figures, Profile, Step, property_steps, saturation_steps
from blocks.correlations import Method, boiling
from blocks.transfer.boiling import ASSUMED_EXPANSION
from blocks.transfer.critical_heat_flux import SAFE_RATIO
from blocks.transfer.films import Film, range_warnings
from blocks.transfer.methods import film_methods
from blocks.transfer.nucleate import is_water, onset_superheat
from props.kinds import Figure, FigureTable, kinds_of
from props.messages import ResultWarning, note, warning

_DIFFERENCE = "temperature difference"
FIGURES: FigureTable = {
    "regime": Figure(
        None, "Regime of pool boiling: free convection, nucleate, transition or film."
    ),
    "heat_flux": Figure("heat flux", "Heat flux from the surface into the pool."),
    "power": Figure("power", "Heat rate from the surface into the pool."),
    "duty": Figure("power", "Heat rate from the surface into the pool, the same as `power`."),
    "wall_T": Figure("temperature", "Temperature of the heated surface."),
    "htc": Figure(
        "coefficient",
        "Heat transfer coefficient: the heat flux over the wall's minus the pool's temperature.",
    ),
    "superheat": "temperature difference",
    "subcooling": "temperature difference",
    "vapour_rate": Figure(
        "mass flow",
        "Net rate of evaporation. It is zero in a subcooled pool, where the bubbles collapse.",
    ),
    "critical_flux": Figure(
        "heat flux",
        "Critical heat flux, at the peak of the boiling curve. A correlation's value allows for "
        "subcooling.",
    ),
    "critical_margin": Figure(
        "fraction",
        "One minus the heat flux over the critical heat flux; zero or less once the peak is "
        "passed.",
    ),
    "critical_superheat": Figure(
        "temperature difference", "Wall superheat at the critical heat flux."
    ),
    "onset_superheat": Figure(
        "temperature difference",
        "Wall superheat for the onset of nucleate boiling at this heat flux.",
    ),
    "cavity_radius": Figure(
        "small length", "Radius of the cavity that is the first to nucleate at this heat flux."
    ),
    "minimum_film_superheat": Figure(
        "temperature difference",
        "Wall superheat at the Leidenfrost point, where stable film boiling begins.",
    ),
    "minimum_film_flux": Figure(
        "heat flux", "Minimum heat flux of film boiling, at the Leidenfrost point."
    ),
    "conduction_htc": Figure(
        "coefficient", "Coefficient for conduction through the vapour film, in film boiling."
    ),
    "radiation_htc": Figure(
        "coefficient", "Coefficient for radiation across the vapour film, in film boiling."
    ),
    "area": "area",
    "P": "pressure",
    "pool_T": Figure("temperature", "Bulk temperature of the pool."),
    "saturation_T": Figure("temperature", "Boiling temperature of the pool at its pressure."),
}
_KINDS = kinds_of(FIGURES)
_BURNOUT = (
    "BURNOUT: {heat_flux} is above the critical heat flux of {critical_flux}. Vapour blankets the "
    "surface, and it jumps from {peak_T} to {wall_T}, if it does not melt first. Lower the flux or "
    "add area"
)
_PAST_PEAK = (
    "the wall is past the peak of the curve, {peak_T}, and in {regime} boiling: it passes "
    "{heat_flux} against the critical heat flux of {critical_flux}"
)


class BoilingResults(NamedTuple):
    curve: BoilingCurve
    point: Point
    area: float
    power: float
    vapour_rate: float
    flux_is_imposed: bool

    @property
    def _wall_T(self) -> float:
        return self.curve.boiling_T + self.point.superheat

    def figures(self) -> Figures:
        curve, point = self.curve, self.point
        margin = 1 - point.flux / curve.critical_flux
        found = {
            "regime": point.regime,
            "heat_flux": point.flux,
            "power": self.power,
            "duty": self.power,
            "wall_T": self._wall_T,
            "htc": point.film.htc,
            "superheat": point.superheat,
            "subcooling": curve.subcooling,
            "vapour_rate": self.vapour_rate,
            "critical_flux": curve.critical_flux,
            "critical_margin": margin if point.regime in WETTED else min(margin, 0.0),
            "critical_superheat": curve.peak.superheat,
            "area": self.area,
            "P": curve.pool.P,
            "pool_T": curve.pool.T,
            "saturation_T": curve.boiling_T,
        }
        if point.flux > 0:
            found["onset_superheat"] = onset = onset_superheat(curve.saturation, point.flux)
            k = curve.saturation.liquid.k
            found["cavity_radius"] = boiling.first_cavity_radius(point.flux, onset, k)
        if curve.has_film_data:
            found["minimum_film_superheat"] = curve.minimum.superheat
            found["minimum_film_flux"] = curve.minimum.flux
        if point.regime == "film":
            film = curve.blanket.vapour_film(point.superheat)
            found |= {"conduction_htc": film.conduction_htc, "radiation_htc": film.radiation_htc}
        return found

    def warnings(self) -> list[ResultWarning]:
        curve, point = self.curve, self.point
        return [
            *(self._wetted_warnings() if point.regime in WETTED else self._dry_warnings()),
            *range_warnings([point.film, self._bubbles]),
            *range_warnings([curve.critical_method], "for the critical heat flux, "),
            *curve.model.warnings(curve.pool),
        ]

    def methods(self) -> list[Method]:
        curve, point = self.curve, self.point
        found = film_methods([point.film], "process_htc_factor" if point.regime in WETTED else "")
        bounds = [self._bubbles] if point.regime != "nucleate" else []
        found += film_methods([*bounds, curve.critical_method])
        found += [boiling.IVEY_MORRIS] * (curve.subcooling_factor != 1)
        found += [boiling.MINIMUM_FILM] * curve.has_film_data
        found += [boiling.HENRY] * bool(curve.has_film_data and curve.element.wall)
        return found + [boiling.ONSET] * (point.flux > 0)

    @property
    def _bubbles(self) -> Film:
        """The nucleate method decides the regime, even where it is not the one in use."""
        return Film(0.0, self.curve.bubbles.method, self.curve.bubbles.groups)

    def _wetted_warnings(self) -> Iterator[ResultWarning]:
        curve, point, element = self.curve, self.point, self.curve.element
        if (ratio := point.flux / curve.critical_flux) > SAFE_RATIO:
            yield warning(
                "critical-heat-flux",
                "the flux is {percent:.0f} % of the critical heat flux of {critical_flux}, which "
                "is uncertain by about 30 %; designs stay below {safe_percent:.0f} %",
                excess=ratio,
                percent=100 * ratio,
                critical_flux=(curve.critical_flux, "heat flux"),
                safe_percent=100 * SAFE_RATIO,
            )
        if ASSUMED_EXPANSION in point.film.groups and point.flux:
            yield note(
                "fluid-assumed",
                "{fluid} has no expansion coefficient, so free convection assumes {beta}; give "
                "beta= when you define the fluid",
                subject="beta",
                fluid=curve.model.name,
                beta=(point.film.groups[ASSUMED_EXPANSION], "expansion"),
            )
        if element.nucleate == "rohsenow" and not (element.finish.Csf or is_water(curve.model)):
            yield warning(
                "default-decides",
                "Rohsenow's standard Csf is for water on copper; with {fluid} the superheat may "
                "be out by a factor of three. Give Csf",
                subject="Csf",
                fluid=curve.model.name,
            )
        if point.flux < 0:
            yield warning(
                "reversed-heat-flow", "the wall is colder than the pool, so it takes heat from it"
            )
            yield from curve.model.wall_warnings(curve.pool, self._wall_T)

    def _dry_warnings(self) -> Iterator[ResultWarning]:
        curve, point = self.curve, self.point
        yield warning(
            "film-boiling",
            _BURNOUT if self.flux_is_imposed else _PAST_PEAK,
            regime=point.regime,
            heat_flux=(point.flux, "heat flux"),
            critical_flux=(curve.critical_flux, "heat flux"),
            peak_T=(curve.boiling_T + curve.peak.superheat, "temperature"),
            wall_T=(self._wall_T, "temperature"),
        )
        minimum, berenson = curve.minimum.superheat, curve.blanket.rewetting_superheat
        if minimum != berenson and point.superheat < max(minimum, berenson):
            yield warning(
                "uncertain-regime",
                "{author}'s minimum film superheat, {berenson}, conflicts with {limit}; {minimum} "
                "is used, so the regime here is uncertain",
                author="Henry" if curve.element.wall else "Berenson",
                berenson=(berenson, _DIFFERENCE),
                limit="the critical temperature" if minimum < berenson else "nucleate boiling",
                minimum=(minimum, _DIFFERENCE),
            )
        if curve.element.wall is None and point.regime == "film":
            steel = curve.blanket._replace(wall=boiling.WALLS["stainless steel"])
            if point.superheat < (rewets := steel.minimum_superheat(curve.peak.superheat)):
                yield note(
                    "uncertain-regime",
                    "the surface is taken as isothermal. On stainless steel the vapour film would "
                    "collapse below a superheat of {superheat}, and pass more heat: give material",
                    subject="material",
                    superheat=(rewets, _DIFFERENCE),
                )
        if curve.subcooling > 1:
            yield note(
                "not-modelled",
                "film boiling is computed as in a saturated pool; subcooling adds to it",
                subject="subcooling",
            )
        highest = curve.model.T_range(curve.pool.P)[1]
        film_T = curve.boiling_T + max(point.superheat, minimum) / 2
        if film_T > highest and not (curve.model.is_constant or curve.model.is_solution):
            yield warning(
                "property-range",
                "the vapour film, at {T}, is beyond the data for {fluid}; its properties are "
                "taken at {limit}",
                subject="vapour film",
                T=(film_T, "temperature"),
                fluid=curve.model.name,
                limit=(highest, "temperature"),
            )

    def steps(self) -> list[Step]:
        curve, point, values = self.curve, self.point, self.figures()

        def row(section: str, label: str, equation: str, name: str, note: str = "") -> Step:
            return Step(section, label, equation, values.get(name), _KINDS[name] or "number", note)

        limits, here, critical = "Limits of the curve", "Operating point", curve.critical_method
        capillary = "Lc = √(σ/(g Δρ))"
        steps = [
            row("Pool", "Saturation temperature", "Ts(P)", "saturation_T"),
            row("Pool", "Subcooling", "Ts − T(pool)", "subcooling"),
            *saturation_steps("Pool", curve.saturation, curve.model.sources),
            Step("Pool", "Capillary length", capillary, curve.capillary_length, "small length"),
            *critical.steps(limits)[:-1],
            critical.steps(limits)[-1]._replace(
                label="Critical heat flux", value=curve.saturated_critical, kind="heat flux"
            ),
        ]
        if curve.subcooling_factor != 1:
            raised = "q (1 + 0.1 (ρl/ρv)^0.75 cp ΔTsub/r)"
            label = "Critical heat flux, subcooled"
            steps.append(row(limits, label, raised, "critical_flux", "Ivey and Morris"))
        berenson = "ΔT = 0.127 (r ρv/kv) (g Δρ/(ρl + ρv))^(2/3) Lc (μv/(g Δρ))^(1/3)"
        author = "Berenson"
        if curve.element.wall:
            berenson = f"{boiling.HENRY.equation}; ΔTB{berenson.removeprefix('ΔT')}"
            author = "Berenson, with Henry's correction for the wall"
        onset = "ΔT = √(8 σ Ts (vv − vl) q/(r kl))"
        steps += [
            row(limits, "Critical superheat", "ΔT(q critical)", "critical_superheat"),
            row(limits, "Minimum film superheat", berenson, "minimum_film_superheat", author),
            row(limits, "Minimum film flux", "q(ΔT minimum)", "minimum_film_flux"),
            row(limits, "Onset superheat", onset, "onset_superheat", "at the operating flux"),
            row(limits, "First active cavity", "radius = kl ΔT/(2q)", "cavity_radius"),
            row(here, "Regime", "", "regime"),
        ]
        if point.regime == "film":
            vapour = curve.blanket.vapour_film(point.superheat).vapour
            steps += [
                *property_steps(here, vapour, curve.model.sources),
                row(here, "Conduction through the film", "hc", "conduction_htc"),
                row(here, "Radiation", "hr = ε σ (Tw⁴ − Ts⁴)/ΔT", "radiation_htc"),
            ]
        return [
            *steps,
            *point.film.steps(here),
            row(here, "Superheat", "ΔT = Tw − Ts", "superheat"),
            row(here, "Wall temperature", "Tw", "wall_T"),
            row(here, "Heat flux", "q = h (Tw − T(pool))", "heat_flux"),
            row(here, "Margin to the critical heat flux", "1 − q/q(critical)", "critical_margin"),
            row(here, "Area", "A", "area"),
            row(here, "Power", "Q = q A", "power"),
            row(here, "Vapour made", "latent part of Q, over r", "vapour_rate"),
        ]

    def profiles(self) -> dict[str, Profile]:
        points = self.curve.points(self.point)
        return {
            "boiling curve": {
                "superheat": Column(_DIFFERENCE, [point.superheat for point in points]),
                "heat_flux": Column("heat flux", [point.flux for point in points]),
                "regime": Column(None, [point.regime for point in points]),
            }
        }
