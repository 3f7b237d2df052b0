"""The vapour of a mixture: its components' ideal gases, and Peng and Robinson's departure."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import exp, log, sqrt
from operator import mul

from props.models.compounds.cubic import Vapour
from props.models.mixtures.components import Volatile, pseudocritical_T
from props.units.text import ATMOSPHERE
from props.units.text import GAS_CONSTANT as R

Floats = Sequence[float]
Transport = Callable[[float], tuple[float, float]]

VAPOUR_SOURCES = {
    "rho": "Peng-Robinson, with Péneloux's volume shift",
    "cp": "the components' ideal-gas values, with Peng-Robinson's departure",
    "mu": "Wilke's rule, with Jossi, Stiel and Thodos's term for density",
    "k": "Wassiljewa's rule, with Stiel and Thodos's term for density",
}
LIQUID_SOURCE = "the components' at the same reduced temperature"
_NEVER_DISSOLVES_CRITICAL_T = 50.0  # K: hydrogen, helium and neon
_GAS_LIKE, _LIQUID_LIKE = 1.7, 2.3  # reduced densities, between which the two methods are blended
_JOSSI = (0.0093324, -0.040758, 0.058533, 0.023364, 0.1023)


class VapourPhase:
    """Fractions are by mass, and so are the results. `associating` are indices among `parts`."""

    def __init__(
        self,
        parts: Sequence[Volatile],
        associating: Sequence[int] = (),
        dilute: Sequence[Transport] | None = None,
    ) -> None:
        self.parts = list(parts)
        self._masses = [part.molar_mass for part in parts]
        self._critical = [part.critical for part in parts]
        self._associating = [(i, parts[i].association) for i in associating]
        self._shifts = [p.volume_shift if p.is_gas or p.is_hydrocarbon else 0.0 for p in parts]
        functions = dilute or [part.source.dilute_transport for part in parts]
        self._dilute = lru_cache(8)(lambda T: [function(T) for function in functions])

    def moles(self, w: Floats) -> tuple[list[float], float]:
        """Mole fractions, and the molar mass."""
        moles = [wi / M for wi, M in zip(w, self._masses, strict=True)]
        total = sum(moles)
        return [n / total for n in moles], 1 / total

    def cubic(self, w: Floats) -> Vapour:
        return Vapour(self.moles(w)[0], self._critical)

    def ideal(self, T: float, w: Floats) -> tuple[float, float]:
        h = cp = 0.0
        for part, wi in zip(self.parts, w, strict=True):
            if wi:
                own_h, own_cp = part.source.ideal_gas(T)
                h, cp = h + wi * own_h, cp + wi * own_cp
        return h, cp

    def caloric(
        self, T: float, P: float, w: Floats, liquid: bool = False
    ) -> tuple[float, float, float]:
        """Enthalpy, density and heat capacity. `liquid` takes the cubic's other root."""
        y, M = self.moles(w)
        volume, extra_h, extra_cp = Vapour(y, self._critical).departure(T, P, liquid)
        if self._associating and not liquid:
            # As a second virial coefficient does, with the geometric mean for unlike molecules.
            share = root = slope = 0.0
            for i, terms in self._associating:
                share += y[i]
                if terms:
                    term = y[i] * exp((terms[0] + terms[1] / T) / 2)
                    root, slope = root + term, slope + term * terms[1]
            extra_h -= P * share * root * root
            extra_cp += P * share * root * slope / T**2
        h, cp = self.ideal(T, w)
        return h + extra_h / M, M / (volume + sum(map(mul, y, self._shifts))), cp + extra_cp / M

    def lowest_T(self, P: float, w: Floats) -> float:
        """Below any dew point, but not so far that there is no supercooled vapour."""
        y = self.moles(w)[0]
        found = Vapour(y, self._critical).lowest_T(P)
        for i, terms in self._associating:
            Tc, Pc, _ = self._critical[i]
            if terms:  # where it is about three times supersaturated
                log_ratio = log(min(y[i] * P / 3, Pc) / Pc)
                found = max(found, 0.97 / (1 / Tc - log_ratio / self.parts[i].clausius_slope))
        return found

    def critical_point(self, w: Floats) -> tuple[float, float]:
        """The pseudocritical temperature and pressure, by Kay's rule."""
        pairs = list(zip(self.moles(w)[0], self._critical, strict=True))
        T = sum([y * critical.T for y, critical in pairs])
        return T, T * sum([y * critical.P / critical.T for y, critical in pairs])

    def reduced_density(self, rho: float, w: Floats) -> float:
        return rho * sum(
            wi * p.critical_volume / p.molar_mass for wi, p in zip(w, self.parts, strict=True)
        )

    def transport(self, T: float, rho: float, w: Floats) -> tuple[float, float]:
        """Viscosity and conductivity at any density, from a dilute gas's to a liquid's."""
        reduced = self.reduced_density(rho, w)
        share = min(max((reduced - _GAS_LIKE) / (_LIQUID_LIKE - _GAS_LIKE), 0.0), 1.0)
        if share == 0:
            return self.gas_transport(T, rho, w)
        _, mu, k, _ = self.as_liquid(T, w)
        if share == 1:
            return mu, k
        gas_mu, gas_k = self.gas_transport(T, rho, w)
        return gas_mu * (mu / gas_mu) ** share, gas_k * (k / gas_k) ** share

    def gas_transport(self, T: float, rho: float, w: Floats) -> tuple[float, float]:
        (y, M), reduced = self.moles(w), self.reduced_density(rho, w)
        mu, k = _mixed_dilute(y, self._masses, self._dilute(T))
        Tc, Pc = self.critical_point(w)
        Zc = Pc * M * reduced / rho / (R * Tc)
        # Both terms are in their authors' units: K, g/mol and atm.
        scale = sqrt(1000 * M) * (Pc / ATMOSPHERE) ** (2 / 3) / Tc ** (1 / 6)
        jossi = 0.0
        for term in _JOSSI:
            jossi = jossi * reduced + term
        stiel = max(14 * (exp(0.535 * reduced) - 1), 13.1 * (exp(0.67 * reduced) - 1.069))
        mu += 1e-3 * scale * (jossi**4 - _JOSSI[-1] ** 4)
        return mu, k + 418.4e-8 * stiel * scale / (1000 * M) / Zc**5

    def as_liquid(self, T: float, w: Floats) -> tuple[float, float, float, float]:
        """A rough density, and mu, k and sigma, by corresponding states."""
        pairs = [
            (part, wi)
            for part, wi in zip(self.parts, w, strict=True)
            if wi and part.critical.T > _NEVER_DISSOLVES_CRITICAL_T
        ] or list(zip(self.parts, w, strict=True))
        mass, moles = sum(wi for _, wi in pairs), sum(wi / p.molar_mass for p, wi in pairs)
        x = [wi / part.molar_mass / moles for part, wi in pairs]
        reduced_T = T / pseudocritical_T([part for part, _ in pairs], x)
        volume = log_mu = log_k = sigma = 0.0
        for (part, wi), xi in zip(pairs, x, strict=True):
            own_T = max(reduced_T * part.critical.T, 0.6 * part.low)
            rho, mu, k, tension = (curve(own_T) for curve in part.curves)
            volume, log_mu = volume + wi / mass / rho, log_mu + xi * log(mu)
            log_k, sigma = log_k + wi / mass * log(k), sigma + xi * tension
        return 1 / volume, exp(log_mu), exp(log_k), sigma


class OneVapour(VapourPhase):
    """The steam from a solution is the pure fluid itself."""

    def caloric(
        self, T: float, P: float, w: Floats, liquid: bool = False
    ) -> tuple[float, float, float]:
        return self.parts[0].source.caloric(T, P, "vapour")

    def transport(self, T: float, rho: float, w: Floats) -> tuple[float, float]:
        return self.parts[0].source.transport(T, 0.0, rho, "vapour")


def _mixed_dilute(
    y: Floats, masses: Floats, values: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    """Viscosity (Wilke) and conductivity (Wassiljewa, Mason and Saxena), which share weights."""
    mu = k = 0.0
    present = [(yi, M, *own) for yi, M, own in zip(y, masses, values, strict=True) if yi]
    for yi, Mi, mu_i, k_i in present:
        weight = yi / sum(
            yj * (1 + sqrt(mu_i / mu_j) * (Mj / Mi) ** 0.25) ** 2 / sqrt(8 * (1 + Mi / Mj))
            for yj, Mj, mu_j, _ in present
        )
        mu, k = mu + weight * mu_i, k + weight * k_i
    return mu, k
