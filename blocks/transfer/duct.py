"""The inside of a straight tube or an annulus."""

from collections.abc import Callable
from dataclasses import dataclass

from blocks.correlations import GRAVITY, Method, boiling, flow_boiling, free_convection, tubes
from blocks.correlations.flow_boiling import GROENEVELD_QUALITY, KATTO_RANGE
from blocks.transfer import condensing
from blocks.transfer.boiling import critical_flux
from blocks.transfer.convection import has_expansion, lightness_law, wall_correction
from blocks.transfer.critical_heat_flux import Blanket, with_dry_wall
from blocks.transfer.films import Film, FilmLaw
from blocks.transfer.flow_boiling import FLOW_BOILING_METHODS, flow_boiling_law
from blocks.transfer.glide import DRYOUT_QUALITY
from blocks.transfer.nucleate import WATER_ONLY, vapour_property
from blocks.transfer.passage import Passage
from props.models.base import Model
from props.state import State

DEFAULT_METHOD = "gnielinski"
SINGLE_PHASE_METHODS: tuple[str, ...] = (
    DEFAULT_METHOD,
    "dittus-boelter",
    "sieder-tate",
    "sieder-tate-laminar",
    "hausen",
    "laminar",
)
IN_TUBE_METHODS = (*SINGLE_PHASE_METHODS, *condensing.CONDENSING_METHODS, *FLOW_BOILING_METHODS)
ONSET = "x(dry-out)"
_DRYING_OUT = Method(
    "drying out",
    f"; falling linearly to the vapour's h from x = {ONSET} to 1",
    reference="heatsheet's own interpolation",
)


@dataclass(frozen=True, kw_only=True)
class Duct(Passage):
    """`diameter` is the wetted one, 4 × area / perimeter."""

    imposed_flux: bool = False  # as by electricity, which goes on past the critical heat flux
    pool_method: str | None = None  # the nucleate part of "superposition"

    single_phase_methods = SINGLE_PHASE_METHODS
    condensing_methods = condensing.CONDENSING_METHODS
    boiling_methods = FLOW_BOILING_METHODS
    accelerates = has_transition = True

    def single_phase(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        if method not in (None, DEFAULT_METHOD):
            return self._textbook(method, model, state, flow)
        diameter, mu, k, ratio = self.diameter, state.mu, state.k, self.ratio
        Re, Pr = flow / self.flow_area * diameter / mu, state.cp * mu / k
        slenderness = self.length / diameter
        groups = {"Re": Re, "Pr": Pr, "L/d": slenderness}
        used = tubes.GNIELINSKI if Re >= tubes.TURBULENT_RE else tubes.GNIELINSKI_TRANSITION
        if Re <= tubes.LAMINAR_RE:
            used = tubes.LAMINAR_ANNULUS if ratio else tubes.DEVELOPING_LAMINAR
            groups["Gz"] = Re * Pr / slenderness

        buoyant = Re < tubes.TURBULENT_RE and has_expansion(model, state)
        lightness = lightness_law(model, state) if buoyant else None
        used = tubes.with_buoyancy(used) if buoyant else used
        forced = 0.0 if buoyant else tubes.all_regimes(Re, Pr, slenderness, ratio)

        def law(wall_T: float) -> Film:
            Nu, Ra, shown, wall = forced, 0.0, groups, None
            if lightness:
                lighter = lightness(wall_T, wall := model.wall_state(state, wall_T))
                Ra = Pr * free_convection.grashof(lighter, 1.0, diameter, state.rho, mu)
                Nu, shown = tubes.all_regimes(Re, Pr, slenderness, ratio, Ra), {**groups, "Ra": Ra}
            K = wall_correction(model, state, wall_T, wall)
            return Film(
                Nu * K * k / diameter,
                used,
                {**shown, "K": K, "Nu": Nu * K},
                lambda z: tubes.all_regimes(Re, Pr, z / diameter, ratio, Ra) * K * k / diameter,
            )

        return law

    def _textbook(self, method: str | None, model: Model, bulk: State, flow: float) -> FilmLaw:
        """The power laws take an annulus on its heated diameter, as Kern does."""
        diameter = self.diameter if method == "laminar" else self.heated_diameter
        Re, Pr, k = flow / self.flow_area * diameter / bulk.mu, bulk.Pr, bulk.k
        groups = {"Re": Re, "Pr": Pr, "L/d": self.length / diameter}
        if method == "sieder-tate-laminar":
            groups["Gz"] = Re * Pr / groups["L/d"]

        def law(wall_T: float) -> Film:
            if method in ("dittus-boelter", "laminar"):
                Nu, used = tubes.developed_laminar(self.ratio), tubes.DEVELOPED_LAMINAR
                if method == "dittus-boelter":
                    Nu, used = tubes.dittus_boelter(Re, Pr, wall_T >= bulk.T), tubes.DITTUS_BOELTER
                return Film(Nu * k / diameter, used, {**groups, "Nu": Nu})
            Vi = bulk.mu / model.wall_state(bulk, wall_T).mu
            if method == "sieder-tate":
                Nu = tubes.sieder_tate(Re, Pr, Vi)
                return Film(Nu * k / diameter, tubes.SIEDER_TATE, {**groups, "Vi": Vi, "Nu": Nu})

            def entry(length: float) -> float:
                if method != "hausen":
                    return tubes.sieder_tate_laminar(Re, Pr, length / diameter, Vi) * k / diameter
                # Hausen's equation turns negative in laminar flow; its range warning then applies.
                Nu = max(tubes.hausen(Re, Pr, length / diameter, Vi), tubes.developed_laminar())
                return Nu * k / diameter

            htc = entry(self.length)
            used = tubes.HAUSEN if method == "hausen" else tubes.SIEDER_TATE_LAMINAR
            return Film(htc, used, {**groups, "Vi": Vi, "Nu": htc * diameter / k}, entry)

        return law

    def condensing(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        """With no method named: the larger of the films that shear and gravity would leave."""
        gravity = self.gravity_film(model, state)
        if method == "nusselt":
            return gravity
        shear = condensing.shear_film(
            method, model, state, flow / self.flow_area, self.diameter, self.vertical
        )
        if method:
            return lambda wall_T: shear
        return lambda wall_T: max(gravity(wall_T), shear, key=lambda film: film.htc)

    def gravity_film(self, model: Model, state: State) -> FilmLaw:
        if self.vertical:
            return condensing.on_wall(model, state, self.length)
        return condensing.on_horizontal_tube(model, state, self.diameter, None)

    def boiling(
        self, method: str | None, model: Model, state: State, flow: float, liquid: FilmLaw | None
    ) -> FilmLaw:
        """With no method named, the film falls to the vapour's from `dryout_quality` on."""
        law = flow_boiling_law(
            method,
            model,
            state,
            flow / self.flow_area,
            self.heated_diameter,
            horizontal=not self.vertical,
            liquid=liquid,
            pool_method=self.pool_method,
        )
        if not method and (state.quality or 0.0) > DRYOUT_QUALITY:
            law = drying_out(law, self, model, state, flow, self.dryout_quality(model, state, flow))
        if self.imposed_flux:
            return law
        ratio = _of_their_data if method in WATER_ONLY else self.critical_ratio(model, state, flow)
        return with_dry_wall(law, self.blanket(model, state, flow), ratio)

    def dryout_quality(self, model: Model, state: State, flow: float) -> Callable[[float], float]:
        """Where the liquid film runs out under a flux, by Wojtan, Ursenbacher and Thome.

        Their equation is for gentle evaporation. Below `DRYOUT_QUALITY`, the critical heat flux
        decides.
        """
        liquid, vapour, sigma = saturation = model.phases(state)
        if not (sigma and liquid.known_rho and vapour.known_rho):
            return lambda flux: DRYOUT_QUALITY
        inertia, d = (flow / self.flow_area) ** 2 / vapour.rho, self.heated_diameter
        We, Fr = inertia * d / sigma, inertia / ((liquid.rho - vapour.rho) * GRAVITY * d)
        ratio, zuber = liquid.rho / vapour.rho, critical_flux(saturation)
        return lambda flux: max(
            flow_boiling.dryout_onset(We, Fr, ratio, max(flux, 0.0) / zuber), DRYOUT_QUALITY
        )

    def blanket(self, model: Model, state: State, flow: float) -> Blanket:
        def swept(wall_T: float) -> Film:
            vapour, x = _saturated_vapour(model, state), state.quality or 0.0
            density_ratio = model.phases(state).liquid.rho / vapour.rho
            Re = flow / self.flow_area * (x + (1 - x) / density_ratio) * self.diameter / vapour.mu
            Pr = model.wall_state(vapour, wall_T).Pr
            Nu = flow_boiling.groeneveld(Re, Pr, x, density_ratio)
            groups = {"Re": Re, "Pr(wall)": Pr, "x": x, "Nu": Nu}
            return Film(Nu * vapour.k / self.diameter, flow_boiling.GROENEVELD, groups)

        def into_vapour(wall_T: float) -> Film:
            return drying_out(swept, self, model, state, flow, lambda _: GROENEVELD_QUALITY)(wall_T)

        return Blanket(model, state, self.diameter, swept=into_vapour)

    def critical_ratio(self, model: Model, state: State, flow: float) -> Callable[[float], float]:
        """Katto and Ohno's, for the length of tube over which a flux would raise this quality."""
        saturation, of_pool = (
            model.phases(state),
            super().critical_ratio(model, state, flow),
        )
        rho, vapour_rho = saturation.liquid.rho, saturation.vapour.rho
        G, quality = max(flow / self.flow_area, 1e-6), min(state.quality or 0.0, DRYOUT_QUALITY)
        scale, weber = (
            G * saturation.latent_heat,
            G * G * self.heated_diameter / (saturation.sigma * rho),
        )

        def ratio(flux: float) -> float:
            slenderness = min(max(quality * scale / (4 * flux), KATTO_RANGE[0]), KATTO_RANGE[1])
            critical = scale * flow_boiling.katto_ohno(
                slenderness, weber * slenderness, rho / vapour_rho, 0.0
            )
            return flux / critical if quality else min(flux / critical, of_pool(flux))

        return ratio

    def critical_methods(self, state: State) -> list[Method]:
        of_pool = [] if state.quality or self.imposed_flux else super().critical_methods(state)
        onset = [flow_boiling.WOJTAN] if (state.quality or 0.0) > DRYOUT_QUALITY else []
        return [flow_boiling.KATTO_OHNO, *of_pool, *onset]


def drying_out(
    law: FilmLaw,
    passage: Passage,
    model: Model,
    state: State,
    flow: float,
    onset: Callable[[float], float] = lambda flux: DRYOUT_QUALITY,
) -> FilmLaw:
    """A film that falls to the vapour's, from the quality that `onset` gives for its flux."""
    quality = state.quality or 0.0
    if quality <= DRYOUT_QUALITY:
        return law
    vapour = _saturated_vapour(model, state)
    dry_htc = passage.single_phase(None, model, vapour, flow)(vapour.T).htc

    def drier(wall_T: float) -> Film:
        film = law(wall_T)
        start, used, groups = onset(film.htc * (wall_T - state.T)), film.method, film.groups
        if (share := (quality - start) / (1 - start)) > 0:
            film = film.changed(lambda htc: htc + share * (dry_htc - htc))
            used, groups = used.amended(_DRYING_OUT), {**groups, ONSET: start}
        ranges = {group: span for group, span in used.ranges.items() if group != "x"}
        return film._replace(method=used._replace(ranges=ranges), groups=groups)

    return drier


def _saturated_vapour(model: Model, state: State) -> State:
    saturation = model.phases(state)
    for symbol in ("cp", "mu", "k"):
        vapour_property(saturation, symbol)
    return saturation.vapour


def _of_their_data(flux: float) -> float:
    return flux / boiling.JENS_LOTTES_FLUX
