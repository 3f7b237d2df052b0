"""Where the wall of a tube or an annulus loses its liquid."""

from collections.abc import Sequence
from typing import NamedTuple

from blocks.correlations.flow_boiling import KATTO_RANGE, katto_ohno
from blocks.transfer.critical_heat_flux import SAFE_RATIO
from blocks.transfer.duct import ONSET, Duct
from blocks.transfer.films import DRY_WALL, GIVEN, USER_FUNCTION, scaled_law
from blocks.transfer.glide import DRYOUT_QUALITY
from blocks.transfer.passage import Station
from blocks.transfer.wall import wall_for_flux
from props.errors import PropertyError
from props.messages import Message, ResultWarning, warning
from props.models.base import Model
from props.state import State

LOW_PRESSURE = 1e6  # Pa
_LOW_PRESSURE_EXCESS = 1.3  # Katto and Ohno's flux over that measured for water, below it
_LOW_PRESSURE_DENSITIES = 172.0  # water's ρl/ρv there, by which their equation scales
_GENTLE = 0.05  # in quality: a film that lasts this much longer is wholly in gentle evaporation
_DRYING = 0.05  # of the critical heat flux: the wall is fully dry this far beyond it


def equilibrium_quality(model: Model, state: State) -> float | None:
    """The quality, continued below 0 for subcooled liquid and above 1 for hot vapour."""
    saturation = model.saturation(state.P)
    if state.quality is not None or saturation is None:
        return state.quality
    if model.is_solution:
        saturation = model.phases(state)
    return (state.h - saturation.liquid.h) / saturation.latent_heat


class Dryout(NamedTuple):
    duct: Duct
    model: Model
    flow: float
    stations: Sequence[Station]  # from the inlet
    factor: float = 1.0  # on the film coefficient

    def critical_flux(self, station: Station, spared: float = 0.0) -> float | None:
        """The mean flux that would dry the wall by this station (Katto and Ohno).

        The length that makes the last `spared` of its quality is not counted.
        """
        inlet, saturation = self.stations[0].state, self.model.saturation(station.state.P)
        inlet_quality, gained = equilibrium_quality(self.model, inlet), station.state.h - inlet.h
        if saturation is None or inlet_quality is None or inlet_quality >= 1 or gained <= 0:
            return None
        if self.model.carries_gas:
            return None
        liquid, vapour, sigma = saturation = self.model.phases(station.state)
        if not (sigma and liquid.known_rho and vapour.known_rho and station.position):
            return None
        latent_heat, G = saturation.latent_heat, self.flow / self.duct.flow_area
        # Vapour in the feed counts as the length of tube that would have made it.
        length = station.position * (1 + (max(inlet_quality, 0.0) - spared) * latent_heat / gained)
        d, density_ratio = self.duct.heated_diameter, liquid.rho / vapour.rho

        def over(slenderness: float, subcooling: float) -> float:
            weber = G * G * slenderness * d / (sigma * liquid.rho)
            return G * latent_heat * katto_ohno(slenderness, weber, density_ratio, subcooling)

        critical = over(length / d, max(-inlet_quality, 0.0))
        if length / d <= KATTO_RANGE[1]:
            return critical
        # Beyond their longest tube the equation would fall without end.
        boils_dry = G * latent_heat * (1 + max(-inlet_quality, 0.0)) * d / (4 * length)
        return max(critical, min(over(KATTO_RANGE[1], 0.0), boils_dry))

    def excess(self, station: Station) -> float:
        """Positive where the wall is dry."""
        if not self.duct.imposed_flux:  # the film then knows
            return 1.0 if station.film.regime == DRY_WALL else self._dryness(station) - 1
        return max(self._critical_ratio(station), self._dryness(station)) - 1

    def first_dry(self) -> Station | None:
        return next((station for station in self._boiling() if self.excess(station) > 0), None)

    def dried(self, station: Station) -> Station:
        """A station under an imposed flux, with the wall temperature that it has once dry."""
        imposed = self.duct.imposed_flux and self._boils(station)
        share = min((self._critical_ratio(station) - 1) / _DRYING, 1.0) if imposed else 0.0
        if share <= 0 or station.film.method in (GIVEN, USER_FUNCTION):
            return station
        blanket, T = self.duct.blanket(self.model, station.state, self.flow), station.state.T
        law = scaled_law(lambda wall_T: blanket.dry(wall_T - blanket.boiling_T), self.factor)
        try:
            above, film = wall_for_flux(law, T, station.flux)
        except PropertyError:  # the warning then says that the wall is taken as wetted
            return station
        wall_T = station.wall_T + share * max(T + above - station.wall_T, 0.0)
        return station._replace(wall_T=wall_T, film=film._replace(htc=station.flux / (wall_T - T)))

    def warnings(self) -> list[ResultWarning]:
        """For an imposed flux, whose mean so far is what Katto and Ohno's equation is about."""
        dry = self.first_dry()
        if dry is None:
            stream = self.duct, self.model, self.flow
            inlet = min(equilibrium_quality(self.model, self.stations[0].state) or 0.0, 0.0)
            ratios = ((self._critical_ratio(each), each) for each in self._boiling())
            early = [(x, each) for x, each in ratios if x and dries_early(*stream, each, x, inlet)]
            ratio, worst = max(early, key=lambda pair: pair[0], default=(0.0, None))
            return near_dryout(self.model, worst, ratio) if worst else []
        cause = "the flux passes the critical heat flux (Katto and Ohno)"
        if self._critical_ratio(dry) <= self._dryness(dry):
            cause = "the liquid film runs out"
        beyond = [station for station in self.stations if station.position >= dry.position]
        outcome = "The wall temperatures beyond are for a wetted wall; a dry one risks burnout"
        if any(each.film.regime == DRY_WALL or ONSET in each.film.groups for each in beyond):
            walls = [station.wall_T for station in beyond]
            outcome = Message(
                "The dry wall reaches about {wall_T}", wall_T=(max(walls), "temperature")
            )
        found = warning(
            "dry-out",
            "dry-out is likely from {position}, at quality {quality:g}, where {cause}. {outcome}",
            excess=-dry.position,
            position=(round(dry.position, 6), "length"),
            quality=round(equilibrium_quality(self.model, dry.state) or 0.0, 2) + 0.0,
            cause=cause,
            outcome=outcome,
        )
        return [found]

    def _boiling(self) -> list[Station]:
        return list(filter(self._boils, self.stations))

    def _boils(self, station: Station) -> bool:
        """Whether it has liquid, or the last of it, beside a wall above its boiling point."""
        saturation = self.model.saturation(station.state.P)
        return bool(
            saturation
            and not self.model.carries_gas
            and station.flux > 0
            and station.wall_T > saturation.liquid.T
            and station.state.h <= saturation.vapour.h
            and (station.position or station.state.quality != 1)
        )

    def _critical_ratio(self, station: Station) -> float:
        """In gentle evaporation, where the film outlasts `DRYOUT_QUALITY`, no more counts."""
        state, spared = station.state, (station.state.quality or 0.0) - DRYOUT_QUALITY
        if spared > 0:
            onset = self.duct.dryout_quality(self.model, state, self.flow)(station.flux)
            spared *= min((onset - DRYOUT_QUALITY) / _GENTLE, 1.0)
        critical = self.critical_flux(station, max(spared, 0.0))
        if not critical:
            return 0.0
        heat = self.flow * (station.state.h - self.stations[0].state.h)
        area = 4 * self.duct.flow_area / self.duct.heated_diameter * station.position
        return heat / (area * critical)

    def _dryness(self, station: Station) -> float:
        """The quality over that at which the liquid film runs out."""
        state = station.state
        # A solution's latent heat is slow to find, and it is never a vapour.
        quality = (
            state.quality if self.model.is_solution else equilibrium_quality(self.model, state)
        )
        if quality is None or quality < DRYOUT_QUALITY / 2:  # far from it, any onset serves
            return (quality or 0.0) / DRYOUT_QUALITY
        return quality / self.duct.dryout_quality(self.model, state, self.flow)(station.flux)


def dries_early(
    duct: Duct, model: Model, flow: float, station: Station, ratio: float, inlet_quality: float = 0
) -> bool:
    """Whether the critical heat flux would dry the wall with liquid to spare.

    If not, and the evaporation is gentle, the `ratio` of the flux to it says only how much of the
    stream has boiled away.
    """
    quality = station.state.quality
    if quality is None or quality - inlet_quality < ratio * (DRYOUT_QUALITY - inlet_quality):
        return True
    return duct.dryout_quality(model, station.state, flow)(station.flux) <= DRYOUT_QUALITY


def near_dryout(model: Model, station: Station, ratio: float) -> list[ResultWarning]:
    """The warning for a flux at this share of the critical, if it is too near."""
    if ratio <= SAFE_RATIO / _LOW_PRESSURE_EXCESS:
        return []
    liquid, vapour, _ = model.phases(station.state)
    is_low = station.state.P < LOW_PRESSURE and liquid.rho > _LOW_PRESSURE_DENSITIES * vapour.rho
    if ratio <= SAFE_RATIO and not is_low:
        return []
    text = "the flux is {percent:.0f} % of the critical heat flux, at which dry-out is likely"
    found = warning("critical-heat-flux", text, excess=ratio, percent=100 * ratio)
    low = "{text}, and below {low_P} that limit tends to be 30 % too high"
    return [found.reworded(low, low_P=(LOW_PRESSURE, "pressure")) if is_low else found]
