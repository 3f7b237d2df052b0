"""A fluid's properties at one point, and at saturation."""

from typing import Literal, NamedTuple

from props.errors import PropertyError
from props.units import show

Phase = Literal["liquid", "vapour", "two-phase", "supercritical"]

PROPERTY_KINDS = {
    "cp": "heat capacity",
    "rho": "density",
    "mu": "viscosity",
    "k": "conductivity",
    "T_sat": "temperature",
    "latent_heat": "enthalpy",
    "sigma": "surface tension",
    "beta": "expansion",
    "molar_mass": "molar mass",
}
PROPERTY_NAMES = {
    "rho": "density",
    "cp": "heat capacity",
    "mu": "viscosity",
    "k": "thermal conductivity",
    "sigma": "surface tension",
}


class State(NamedTuple):
    """SI properties at one point. Reading one that the fluid lacks raises `PropertyError`."""

    fluid_name: str
    T: float
    P: float
    h: float
    phase: Phase
    quality: float | None  # vapour mass fraction; None away from saturation
    known_rho: float | None
    known_cp: float | None
    known_mu: float | None
    known_k: float | None

    @property
    def rho(self) -> float:
        """Density, kg/m³; the no-slip mean in the two-phase range."""
        return self.known_rho or self._missing("rho")

    @property
    def cp(self) -> float:
        """Specific heat capacity, J/kg/K."""
        return self.known_cp or self._missing("cp")

    @property
    def mu(self) -> float:
        """Dynamic viscosity, Pa s."""
        return self.known_mu or self._missing("mu")

    @property
    def k(self) -> float:
        """Thermal conductivity, W/m/K."""
        return self.known_k or self._missing("k")

    @property
    def Pr(self) -> float:
        """Prandtl number."""
        return self.cp * self.mu / self.k

    def _missing(self, symbol: str) -> float:
        what = f"{PROPERTY_NAMES[symbol]} ({symbol})"
        if self.phase == "two-phase" and symbol != "rho":
            raise PropertyError(
                f"two-phase {self.fluid_name} has no single {what}; ask at quality 0 or 1"
            )
        raise PropertyError(
            f"{self.fluid_name} has no {what} as {self.phase} at {show(self.T, 'temperature')}; "
            f"give {symbol}= when you define the fluid"
        )


class Saturation(NamedTuple):
    """The bubble point (`liquid`) and the dew point (`vapour`) at one pressure."""

    liquid: State
    vapour: State
    known_sigma: float | None

    @property
    def latent_heat(self) -> float:
        return self.vapour.h - self.liquid.h

    @property
    def sigma(self) -> float:
        """Surface tension, N/m."""
        return self.known_sigma or self.liquid._missing("sigma")

    def mix(self, quality: float) -> State:
        """The state at a vapour mass fraction, for a fluid that boils at one temperature."""
        liquid, vapour = self.liquid, self.vapour
        if quality <= 0 or quality >= 1:
            return liquid if quality <= 0 else vapour
        rho = None
        if liquid.known_rho and vapour.known_rho:
            rho = 1 / (quality / vapour.rho + (1 - quality) / liquid.rho)
        T = liquid.T + quality * (vapour.T - liquid.T)
        h = liquid.h + quality * self.latent_heat
        return State(liquid.fluid_name, T, liquid.P, h, "two-phase", quality, rho, None, None, None)
