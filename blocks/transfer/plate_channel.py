"""The channels between chevron plates."""

from dataclasses import dataclass

from blocks.correlations import GRAVITY, plates, tubes
from blocks.transfer import condensing
from blocks.transfer.boiling import boiling_regime
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.convection import wall_correction
from blocks.transfer.critical_heat_flux import with_dry_wall
from blocks.transfer.duct import drying_out
from blocks.transfer.films import CONDENSING, Film, FilmLaw
from blocks.transfer.nucleate import Nucleate, vapour_property
from blocks.transfer.passage import Passage
from props.models.base import Model
from props.state import State

PLATE_METHODS = ("martin", "longo", "nusselt", "amalfi")
_FIRST_VAPOUR = 0.01  # Amalfi's film vanishes with the quality


@dataclass(frozen=True, kw_only=True)
class PlateChannel(Passage):
    """`diameter` is twice the gap over the enlargement. Films are on the developed area."""

    gap: float
    chevron: float

    single_phase_methods = ("martin",)
    condensing_methods = ("longo", "nusselt")
    boiling_methods = ("amalfi",)
    friction_method = plates.MARTIN_FRICTION
    accelerates = True

    def darcy_friction(self, Re: float) -> float:
        return plates.martin_friction(Re, self.chevron)

    @property
    def laminar_Re(self) -> float:
        return 200.0  # the corrugations stir a flow far slower than a tube's

    def single_phase(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        Re, Pr = max(flow / self.flow_area * self.diameter / state.mu, 1e-9), state.Pr
        friction, scale = self.darcy_friction(Re), state.k / self.diameter
        # A trickle still conducts across the gap.
        Nu = max(plates.martin(Re, Pr, friction, self.chevron), tubes.developed_laminar())

        def law(wall_T: float) -> Film:
            K = wall_correction(model, state, wall_T)
            groups = {"Re": Re, "Pr": Pr, "f": friction, "K": K, "Nu": Nu * K}
            return Film(Nu * K * scale, plates.MARTIN, groups)

        return law

    def condensing(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        """With no method named: the larger of the films that shear and gravity would leave."""
        gravity = condensing.on_wall(model, state, self.length)
        if method == "nusselt":
            return gravity
        (liquid, vapour, _), x = model.phases(state), state.quality or 0.0
        flux = flow / self.flow_area * (1 - x + x * (liquid.rho / vapour.rho) ** 0.5)
        Re = flux * 2 * self.gap / liquid.mu
        Nu = plates.longo(Re, liquid.Pr)
        groups = {"x": x, "Re(eq)": Re, "Pr": liquid.Pr, "chevron": self.chevron, "Nu": Nu}
        shear = Film(Nu * liquid.k / (2 * self.gap), plates.LONGO, groups, None, CONDENSING)
        if method:
            return lambda wall_T: shear
        return lambda wall_T: max(gravity(wall_T), shear, key=lambda film: film.htc)

    def boiling(
        self, method: str | None, model: Model, state: State, flow: float, liquid: FilmLaw | None
    ) -> FilmLaw:
        saturation, diameter = model.phases(state), self.diameter
        wet, G = saturation.liquid, max(flow / self.flow_area, 1e-6)
        vapour_rho, x = vapour_property(saturation, "rho"), max(state.quality or 0, _FIRST_VAPOUR)
        Bd = (wet.rho - vapour_rho) * GRAVITY * diameter**2 / saturation.sigma
        We = G * G * diameter * (x / vapour_rho + (1 - x) / wet.rho) / saturation.sigma
        Re, vapour_Re = G * diameter / wet.mu, G * x * diameter / vapour_property(saturation, "mu")
        C, n = plates.amalfi(self.chevron, Bd, We, Re, vapour_Re, wet.rho / vapour_rho)
        per_flux = C * wet.k / diameter / (G * saturation.latent_heat) ** n
        groups = {"x": x, "G": G, "Re": Re, "Bd": Bd, "We": We, "chevron": self.chevron}
        bubbles = Nucleate(
            lambda superheat: float((per_flux * superheat) ** (1 / (1 - n))), plates.AMALFI, groups
        ).of_mixture(model, state)
        forced = liquid or self.single_phase(None, model, wet, flow)
        boiling_T, regime = boiling_point(model, state), boiling_regime(state)

        def law(wall_T: float) -> Film:
            superheat, htc = wall_T - boiling_T, forced(wall_T).htc
            if superheat > 0:
                htc = max(htc, bubbles.flux(superheat) / (wall_T - state.T))
            return Film(htc, bubbles.method, bubbles.groups, None, regime)

        ratio = self.critical_ratio(model, state, flow)
        wetted = with_dry_wall(law, self.blanket(model, state, flow), ratio)
        return wetted if method else drying_out(wetted, self, model, state, flow)
