"""A liquid by Raoult's law with activity coefficients, and what dissolves in it.

With water in it, it is the mean by mass of its binary solutions at the same water content (Young's
rule), so that measured data count wherever a pair has them.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import exp, log

from props.messages import ResultWarning, warning
from props.models.base import ROUNDING_T
from props.models.mixtures.activity import Activity, activity_model
from props.models.mixtures.components import HYDROGEN_SULFIDE, ROOM_T, Volatile
from props.models.mixtures.layers import Floats, Layer, frozen_out, solid_appears
from props.models.mixtures.solutes import Dissolved
from props.models.mixtures.solvents_in_water import (
    RULES,
    SolventInWater,
    by_rules,
    estimated_viscosity,
    solvent_in_water,
)
from props.models.warnings import about
from props.state import State
from props.units.text import ATMOSPHERE
from props.units.text import GAS_CONSTANT as R

# Henry's constant in water at 25 °C, in Pa for each mole fraction, and its -d ln H/d(1/T) in K.
HENRY = {
    "124-38-9": (1.62e8, 2400.0),  # carbon dioxide
    HYDROGEN_SULFIDE: (5.48e7, 2100.0),
    "7446-09-5": (3.98e6, 2900.0),  # sulfur dioxide
    "7664-41-7": (9.35e4, 4200.0),  # ammonia
}
SOLUTE_MASS = 0.05  # kg/mol: a flash counts solutes so; it affects only how soon it converges
_HIGHEST_REDUCED_T = 0.88  # of the mean critical temperature
_COLDEST_ACTIVITY_T = 240.0  # K: activity models are not fitted below this
_MAY_SPLIT = 1e-4  # tangent-plane distance
_NOTICEABLE_RISE = 1.0  # K


class Solvents(Layer):
    """Its members are its solvents, with any water first, and then gases by Henry's law."""

    def __init__(
        self,
        parts: Sequence[Volatile],
        solvents: Sequence[int],
        gases: Sequence[int] = (),
        solutes: Sequence[Dissolved] = (),
    ) -> None:
        solvents = sorted(solvents, key=lambda i: not parts[i].is_water)
        super().__init__(parts, [*solvents, *gases])
        self.solutes, self._dissolved = range(len(parts), len(parts) + len(solutes)), solutes
        self._count = count = len(solvents)
        self.solvents, self._gases = self.parts[:count], self.parts[count:]
        self._henry = [HENRY[gas.cas] for gas in self._gases]
        self.slopes[count:] = [slope for _, slope in self._henry]
        self._masses = [part.molar_mass for part in self.parts] + [SOLUTE_MASS] * len(solutes)
        self.activity = activity_model(tuple(self.solvents))
        self.name = self.activity.name + " and Henry's law" * bool(gases)
        self._is_aqueous, self.may_split = self.solvents[0].is_water, self.activity.has_gap
        self._binaries: list[SolventInWater | Dissolved] = []
        if self._is_aqueous:
            pairs = (solvent_in_water(self.solvents[0], other) for other in self.solvents[1:])
            self._binaries = [*pairs, *solutes]
        self.has_own_start = self._is_aqueous

    def first_ratios(self, T: float, P: float) -> list[float]:
        gases = [log(H / P) + slope * (1 / ROOM_T - 1 / T) for H, slope in self._henry]
        return [log(part.P_sat(T) / P) for part in self.solvents] + gases

    def ratios(self, T: float, P: float, x: Floats, y: Floats) -> list[float]:
        found, count = self.first_ratios(T, P), self._count
        total = sum(x[:count])
        if count > 1:
            own = [xi / total for xi in x[:count]]
            for i, value in enumerate(self.activity.logarithms(T, P, own)):
                found[i] += value
        if self._dissolved:
            undissolved = log(sum(x[: len(found)]))  # the solutes lower only the water's pressure
            found[:count] = [value - undissolved for value in found[:count]]
            found[0] += self._log_activity(
                T, [xi * M for xi, M in zip(x, self._masses, strict=True)]
            )
        return found

    def _log_activity(self, T: float, masses: Floats) -> float:
        solutes = masses[len(self.parts) :]
        total = sum(solutes)
        strength = total / (total + masses[0])
        pairs = zip(self._dissolved, solutes, strict=True)
        return sum([mass / total * solute.log_activity(T, strength) for solute, mass in pairs])

    def _without_gas(self, w: Floats) -> tuple[Floats, float]:
        """The fractions of the solvents and the solutes among themselves, and their share."""
        if not self._gases:
            return w, 1.0
        own = [*w[: self._count], *w[len(self.parts) :]]
        share = sum(own)
        return [wi / share for wi in own], share

    def _shares(self, w: Floats) -> list[tuple[SolventInWater | Dissolved, float, float]]:
        """Each binary solution with its weight and its strength. `w` is without gas."""
        if not self._binaries or not (strength := sum(w[1:])):
            return []
        pairs = zip(self._binaries, w[1:], strict=True)
        return [(binary, wi / strength, min(strength, 1.0)) for binary, wi in pairs if wi]

    def heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        own, share = self._without_gas(w)
        h = cp = 0.0
        for binary, weight, strength in (shares := self._shares(own)):
            own_h, own_cp = binary.heat(T, P, strength)
            h, cp = h + weight * own_h, cp + weight * own_cp
        for part, wi in zip(self.solvents, own, strict=False) if not shares else ():
            own_h, own_cp = part.liquid_heat(T, P)
            h, cp = h + wi * own_h, cp + wi * own_cp
        if organic := self._organic:
            first = self._count - organic.count
            pairs = zip(own[first:], self.solvents[first:], strict=False)
            moles = [wi / part.molar_mass for wi, part in pairs]
            if total := sum(moles):
                h += total * (organic.heat_of_mixing([n / total for n in moles]) or 0.0)
        h, cp = share * h, share * cp
        for gas, wi, (_, slope) in zip(self._gases, w[self._count :], self._henry, strict=False):
            gas_h, gas_cp = gas.source.ideal_gas(T)
            h, cp = h + wi * (gas_h - R * slope / gas.molar_mass), cp + wi * gas_cp
        return h, cp

    @cached_property
    def _organic(self) -> Activity | None:
        """For the solvents other than water among themselves, if there are several."""
        others = tuple(self.solvents[self._is_aqueous :])
        return activity_model(others) if len(others) > 1 else None

    def values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        own, _ = self._without_gas(w)
        if not (shares := self._shares(own)):
            rho, mu, k = by_rules(self.solvents, own[: self._count], T)
            return rho, mu, k
        volume = log_mu = k = 0.0
        for binary, weight, strength in shares:
            rho, mu, own_k = binary.values(T, strength)
            volume, log_mu, k = volume + weight / rho, log_mu + weight * log(mu), k + weight * own_k
        return 1 / volume, exp(log_mu), k

    def surface_tension(self, T: float, w: Floats) -> float:
        """The surface is rich in whatever lowers its tension: a harmonic mean by volume."""
        volume = inverse = 0.0
        for part, wi in zip(self.solvents, w, strict=False):
            share = (wi or 1e-30) / part.liquid(T)[0]
            volume, inverse = volume + share, inverse + share / part.surface_tension(T)
        return volume / inverse

    def _own_strengths(self, w: Floats) -> list[tuple[SolventInWater | Dissolved, float]]:
        """Each binary solution that is there, with its strength in the water alone."""
        own, _ = self._without_gas(w)
        pairs = zip(self._binaries, own[1:], strict=False)
        return [(binary, wi / (wi + own[0])) for binary, wi in pairs if wi]

    def lowest_T(self, w: Floats) -> float:
        found = [
            (weight, binary.span(strength)[0])
            for binary, weight, strength in self._shares(self._without_gas(w)[0])
            if isinstance(binary, Dissolved)
        ]
        if found and self._count == 1:
            return sum(weight * T for weight, T in found)
        return self._solvents_freeze(w)

    def freezing_T(self, w: Floats) -> float | None:
        if len(strengths := self._own_strengths(w)) == 1:
            [(binary, strength)] = strengths
            data = binary if isinstance(binary, Dissolved) else binary.data
            if isinstance(data, Dissolved) and (data is binary or strength <= data.strongest):
                return data.freezing_T(strength)
        return self.lowest_T(w)

    def is_freezing_known(self, w: Floats) -> bool:
        if len(strengths := self._own_strengths(w)) != 1:
            return False
        [(binary, strength)] = strengths
        if isinstance(binary, Dissolved):
            return binary.nearest(strength).is_freezing_measured
        return binary.lowest_T(strength) is not None

    def _solvents_freeze(self, w: Floats) -> float:
        binary = self._binaries[0] if len(self._binaries) == 1 else None
        if isinstance(binary, SolventInWater) and (
            T := binary.lowest_T(self._without_gas(w)[0][1])
        ):
            return T
        x, found = self.moles(w[: self._count]), []
        for i, part in enumerate(self.solvents):
            T, fitted_T = part.melting_T, 0.0
            for _ in range(4):
                if fitted_T == (fitted_T := max(T, _COLDEST_ACTIVITY_T)):
                    break
                log_gamma = self.activity.logarithms(fitted_T, ATMOSPHERE, x)[i]
                T = solid_appears(part, x[i] * exp(log_gamma))
            found.append(T)
        if isinstance(binary, SolventInWater) and binary.data:
            # More of a solvent that melts lower still, such as methanol, cannot raise it.
            end_T = binary.data.span(binary.data.strongest)[0]
            return min(max(found), end_T) if binary.solvent.melting_T < end_T else max(found)
        return max(found)

    def top(self, w: Floats) -> tuple[float, float]:
        x = self.moles(w[: self._count])
        T = _HIGHEST_REDUCED_T * sum(
            xi * p.critical.T for xi, p in zip(x, self.solvents, strict=True)
        )
        for binary, strength in self._own_strengths(w):
            if isinstance(binary, Dissolved):
                T = min(T, binary.span(strength)[1])
        moles = [wi / M for wi, M in zip(w, self._masses, strict=True)]
        x = [n / sum(moles) for n in moles]
        ratios = self.ratios(T, ATMOSPHERE, x, ())
        return T, ATMOSPHERE * sum(xi * exp(ratio) for xi, ratio in zip(x, ratios, strict=False))

    def instability(self, w: Floats) -> float:
        if self._count == 1 or self._is_measured(w):
            return 0.0
        if self.activity.is_assumed and self._is_aqueous:
            pairs = zip(self.solvents, w, strict=False)
            return float(w[0] > 0.002 and any(wi > 0.01 and p.repels_water for p, wi in pairs))
        T = min(ROOM_T, *(part.high for part in self.solvents))
        return self.activity.instability(T, self.moles(w[: self._count]))

    def _is_measured(self, w: Floats) -> bool:
        strengths = self._own_strengths(w)
        return bool(strengths) and all(
            isinstance(binary, Dissolved) or binary.is_measured(strength)
            for binary, strength in strengths
        )

    @cached_property
    def _is_nearly_ideal(self) -> bool:
        """Water bonds with whatever it mixes with, even where the activities are near 1."""
        if self.activity.is_assumed or self._is_aqueous:
            return self._count == 1
        even = [1 / self._count] * self._count
        return max(map(abs, self.activity.logarithms(340.0, ATMOSPHERE, even))) < 0.12

    def unknown_heats(self) -> list[int]:
        indices = [*self.members[1 : self._count], *self.solutes]
        pairs = zip(indices, self._binaries, strict=False)
        found = [i for i, binary in pairs if not binary.is_heat_known]
        if self._organic and self._organic.heat_of_mixing([1.0] * self._organic.count) is None:
            found += self.members[self._is_aqueous : self._count]
        return found

    def sources(self, w: Floats) -> dict[str, str]:
        found = {"sigma": "the components' values, weighted to the lowest (an estimate)"}
        strengths = self._own_strengths(w)
        if len(strengths) == 1:
            binary, strength = strengths[0]
            if isinstance(binary, Dissolved):
                return found | binary.nearest(strength).sources
            return found | binary.sources(strength)
        if strengths:
            return found | dict.fromkeys(RULES, "the mean of its binary solutions (an estimate)")
        mark = "" if self._is_nearly_ideal else " (an estimate)"
        return found | {symbol: rule + mark for symbol, rule in RULES.items()}

    def warnings(self, name: str, state: State, w: Floats) -> Iterator[ResultWarning]:
        strengths = self._own_strengths(w)
        for binary, strength in strengths:
            if isinstance(binary, Dissolved):
                yield from _solute_warnings(name, state, binary, strength)
            else:
                yield from binary.warnings(name, state, strength)
        if sum(strength > 0.02 for _, strength in strengths) > 1:
            text = "the properties of {name} are estimates, from those of its binary solutions"
            yield warning(
                "property-estimate", text, **about(name, "mixing", "rho", "cp", "mu", "k")
            )
        if not (self._is_aqueous or self._is_nearly_ideal or max(w) > 0.98):
            yield estimated_viscosity(name, "two")
        if not self._is_measured(w):
            yield from self._pure_warnings(state, w[: self._count])
        yield from self._equilibrium_warnings(name, state, w)
        for part, wi in zip(self.solvents, w, strict=False):
            is_frost = wi > 0.9 and not strengths and state.T < part.melting_T - ROUNDING_T
            if is_frost and (self._count == 1 or state.T < self._solvents_freeze(w) - ROUNDING_T):
                yield frozen_out(name, part, part.melting_T - state.T)
        if (gas := sum(w[self._count : len(self.parts)])) > 0.05:
            text = "the liquid from {name} holds more gas than Henry's law is good for"
            yield warning("property-range", text, excess=gas, **about(name, "Henry's law"))

    def _equilibrium_warnings(self, name: str, state: State, w: Floats) -> Iterator[ResultWarning]:
        if self.activity.is_assumed and not self._is_measured(w):
            text = "there are no data on whether the liquids in {name} form two layers"
            yield warning("two-liquids", text, **about(name, "no data"))
        elif self.instability(w) > _MAY_SPLIT:
            text = "{name} may separate into two liquids, which is not modelled"
            yield warning("two-liquids", text, **about(name, "miscibility"))
        if self.activity.is_assumed and state.quality is not None:
            text = (
                "there are no activity data for {name}, so its bubble and dew points are estimates "
                "for an ideal mixture"
            )
            yield warning("property-estimate", text, **about(name, "equilibrium"))
        if self._dissolved and self._count > 1 and state.quality is not None:
            text = "what is dissolved in {name} may make its solvents more volatile than is counted"
            yield warning("property-estimate", text, **about(name, "salting out"))


def _solute_warnings(
    name: str, state: State, solute: Dissolved, w: float
) -> Iterator[ResultWarning]:
    yield from solute.warnings(state, w)
    if w > solute.strongest + 0.005:
        text = (
            "the liquid of {name} is stronger than {limit}, where its data end. The rest is "
            "counted as crystals that change neither its boiling point nor its viscosity"
        )
        limit = solute.strongest, "fraction"
        yield warning("property-range", text, limit=limit, excess=w, **about(name, "strength"))
    elif (freezing_T := solute.freezing_T(w)) and state.T < freezing_T - 1e-3:
        text = "the liquid of {name} forms ice or crystals below {limit}, which is not modelled"
        values = about(name, "crystals")
        values["limit"] = (freezing_T, "temperature")
        yield warning("freezing", text, excess=freezing_T - state.T, **values)
    if state.quality is not None and not solute.is_rise_known(w):
        rise = solute.nearest(w).rise
        text = "the boiling point rise of {name}, {rise} at 1 atm, is only an estimate"
        values = about(name, "boiling")
        values["rise"] = (round(rise, 1), "temperature difference")
        found = warning("boiling-point-rise", text, excess=rise, **values)
        yield found if rise > _NOTICEABLE_RISE else found.as_note()
