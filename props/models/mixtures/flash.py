"""Vapour-liquid equilibrium of one composition, at a temperature, a quality or an enthalpy.

It is Boston and Britt's inside-out method. The inner problem takes each ratio K = y/x as
exp(u − B/T), with a fixed slope B, and then has one unknown in which every specification is
monotone. The outer iteration brings each u to the layers' own models, by Broyden's method.
"""

from collections.abc import Callable, Iterable
from math import exp, inf, log, nan
from operator import mul
from typing import NamedTuple

from props.errors import PropertyError
from props.models.mixtures.component_set import ComponentSet
from props.models.mixtures.layers import Floats
from props.roots import Broyden, rising_root
from props.units import show
from props.units.text import GAS_CONSTANT as R

_TOLERANCE, _NOISE = 1e-10, 1e-7
_SLOPE = 4000.0  # K: a usual B, which puts temperature and enthalpy on the scale of u
_ONE_PHASE = 8.0  # the size of ln K in a layer that is one phase with the vapour
_TRIES = ((1, 40, 1.0), (12, 150, 0.6), (3000, 3000, 0.5))  # plain steps, all steps, relaxation


class Split(NamedTuple):
    """Mass fractions by component. A phase that is absent has those of the first of it to form."""

    T: float
    quality: float
    liquid: list[float]
    vapour: list[float]
    u: list[float]  # this and `t` start a search nearby
    t: float


Enthalpy = Callable[[Split], tuple[float, float]]  # with a rough heat capacity


class Flash:
    """In the inner problem, a member of a layer has moles L c as liquid and t K c as vapour.

    There c = z/(L + t K). With one layer L = 1 − t, and with two each has the L at which Σc = 1.
    """

    def __init__(self, name: str, parts: ComponentSet, w: Floats) -> None:
        self._name, self._parts, self._layers = name, parts, parts.layers
        moles = [wi / M for wi, M in zip(w, parts.masses, strict=True)]
        self._M = 1 / sum(moles)
        self._all = z = [n * self._M for n in moles]
        self._members = [i for layer in parts.layers for i in layer.members]
        self._z = [z[i] for i in self._members]
        self._masses = [parts.masses[i] for i in self._members]
        self._slopes = [B for layer in parts.layers for B in layer.slopes]
        self._fixed = [sum([z[i] for i in layer.solutes]) for layer in parts.layers]
        self._gas = sum([z[i] for i in parts.insoluble])
        self.least_quality = sum([w[i] for i in parts.insoluble])
        self._spans, start = [], 0
        for layer in parts.layers:
            self._spans.append(slice(start, start := start + len(layer.members)))

    def at_T(self, T: float, P: float, near: Split | None = None) -> Split:
        return self._solve(P, near, T=T)

    def at_quality(self, quality: float, P: float, near: Split | None = None) -> Split:
        if len(self._parts.volatiles) == 1:
            return self._concentrated(quality, P, near)
        return self._solve(P, near, quality=quality)._replace(quality=quality)

    def _concentrated(self, quality: float, P: float, near: Split | None) -> Split:
        """Where only water evaporates, the quality fixes both compositions."""
        [layer], [B], masses = self._layers, self._slopes, self._parts.masses
        moles = [self._all[0] - quality * self._M / masses[0], *self._all[1:]]
        x = _normalised(moles)

        def excess(minus_inverse_T: float) -> float:
            ratios = layer.ratios(-1 / minus_inverse_T, P, x, ())
            return ratios[0] + log(x[0]) if ratios else nan

        guess = -1 / (near.T if near else self.typical_T(P, 0.0))
        T = -1 / rising_root(excess, guess, -1 / 150, -1 / 1000, slope=B, tolerance=1e-16)
        liquid, vapour = _normalised(list(map(mul, moles, masses))), [1.0] + [0.0] * len(x[1:])
        return Split(T, quality, liquid, vapour, [B / T - log(x[0])], quality)

    def at_enthalpy(self, h: float, P: float, near: Split, enthalpy: Enthalpy) -> Split:
        """Outside the two-phase range, this gives the nearer end of it."""
        return self._solve(P, near, h=h, enthalpy=enthalpy)

    def _solve(
        self,
        P: float,
        near: Split | None,
        T: float | None = None,
        quality: float | None = None,
        h: float = 0.0,
        enthalpy: Enthalpy | None = None,
    ) -> Split:
        for tries in _TRIES:
            try:
                if found := self._iterate(P, near, T, quality, h, enthalpy, *tries):
                    return found
            except (ArithmeticError, ValueError):  # a wild trial
                continue
        where = f"{show(T, 'temperature')} and " if T else ""
        raise PropertyError(
            f"no equilibrium was found for {self._name} at {where}{show(P, 'pressure')}; it may be "
            "near its critical point there, or its liquid may split in two"
        )

    def _iterate(
        self,
        P: float,
        near: Split | None,
        given_T: float | None,
        quality: float | None,
        h: float,
        enthalpy: Enthalpy | None,
        plain_steps: int,
        steps: int,
        relaxation: float,
    ) -> Split | None:
        slopes, count = self._slopes, len(self._z)
        T = given_T or (near.T if near else self.typical_T(P, quality or 0.0))
        t = near.t if near else 0.5 if quality is None else quality
        unknowns = [*(near.u if near else self._first_u(T, P)), _SLOPE / T]
        cp, least = 0.0, inf
        if near and enthalpy:
            # The simple enthalpy, over R, is cp T + Σ (moles as vapour) B. Its error is an unknown.
            own_h, cp = enthalpy(near)
            cp *= self._M / R
            unknowns.append(self._simple_h(near, cp) + (h - own_h) * self._M / R / _SLOPE)
        broyden, one_phase = Broyden(plain_steps, relaxation), dict[int, float]()
        for step in range(steps):
            T = given_T or _SLOPE / unknowns[count]
            K = [exp(u - B / T) for u, B in zip(unknowns, slopes, strict=False)]
            target = _SLOPE * unknowns[-1] - cp * T if enthalpy else None
            t, c, L, log_base = self._inner(K, t, T, quality, target, cp)
            if given_T is None:
                change = log_base / self._mean_slope(K, c, L) * T
                T /= 1 - min(max(change, -0.1), 0.1)
            x, y = self._fractions(K, c, L, t)
            found: list[float] = []
            for n, layer in enumerate(self._layers):
                ratios = None if n in one_phase else layer.ratios(T, P, x[n], y)
                if ratios is None:
                    if given_T is None and (len(x) == 1 or L[n]):
                        return None
                    if n not in one_phase:
                        own = self._z[self._spans[n]]
                        is_liquid = layer.is_liquid(T, P, [z / sum(own) for z in own])
                        one_phase[n] = -_ONE_PHASE if is_liquid else _ONE_PHASE
                        broyden = Broyden(plain_steps, 1.0)
                    ratios = [one_phase[n]] * len(layer.members)
                found += ratios
            image = [ratio + B / T for ratio, B in zip(found, slopes, strict=True)]
            image.append(_SLOPE / T)
            if enthalpy:
                split = self._split(T, K, c, L, t, unknowns[:count])
                error = (h - enthalpy(split)[0]) * self._M / R / _SLOPE
                image.append(self._simple_h(split, cp) + error)
            error = max([abs(a - b) for a, b in zip(image, unknowns, strict=True)])
            is_clearly_one = given_T and 20 * error < min(abs(log_base), 0.02) and not one_phase
            # With a trace of one phase, rounding can keep the error above the tolerance.
            if error < _TOLERANCE or (least <= error < _NOISE and step > 12) or is_clearly_one:
                u = image[:count]
                for n in one_phase:  # so that a search from here gives that layer its chance
                    u[self._spans[n]] = self._first_u(T, P)[self._spans[n]]
                if one_phase and given_T is None and (again := self._with_layer(T, P, one_phase)):
                    tries = plain_steps, steps // 2, relaxation
                    return self._iterate(P, again, None, quality, h, enthalpy, *tries)
                return self._split(T, K, c, L, t, u)
            unknowns, least = broyden.step(unknowns, image), min(least, error)
            if not unknowns[count] > 0:
                break
        return None

    def _with_layer(self, T: float, P: float, absent: Iterable[int]) -> Split | None:
        """The state at a temperature, if it has a layer that was ruled out at another."""
        found = self.at_T(T, P)
        members = [i for n in absent for i in self._layers[n].members]
        return found if found.quality < 1 and any(found.liquid[i] for i in members) else None

    def typical_T(self, P: float, quality: float) -> float:
        """A first guess at the bubble point or the dew point, or between, by Wilson's ratios."""
        critical = [self._parts.volatiles[i].critical for i in self._members]
        inverse = [
            1 / each.T - min(log(P / each.P), 0.0) / B
            for each, B in zip(critical, self._slopes, strict=True)
        ]
        mean = sum(map(mul, self._z, inverse)) / sum(self._z)
        if not self._parts.carries_gas or quality < 0.5:
            return 1 / mean
        terms = zip(inverse, self._z, self._slopes, strict=True)
        return 1 / min([own - log(z) / B for own, z, B in terms])

    def is_subcooled(self, T: float, P: float) -> bool:
        """Whether it is clearly below its bubble point. Its ratios must need no vapour."""
        ratios = self._layers[0].ratios(T, P, [self._all[i] for i in self._parts.indices[0]], ())
        return (
            sum([z * exp(ratio) for z, ratio in zip(self._z, ratios or (), strict=True)]) < 1 - 1e-7
        )

    def rough_bubble_T(self, P: float) -> float:
        """Of one layer, to about 0.1 K, for a third of the work of a flash."""
        [layer], T = self._layers, self.typical_T(P, 0.0)
        for _ in range(4):
            ratios = (
                layer.first_ratios(T, P)
                if self._parts.is_blend
                else layer.ratios(T, P, self._z, ())
            )
            y = [z * exp(ratio) for z, ratio in zip(self._z, ratios or (), strict=True)]
            before, T = T, 1 / (1 / T + log(sum(y)) * sum(y) / sum(map(mul, y, self._slopes)))
            if abs(T - before) < 1.5:
                break
        return T

    def _first_u(self, T: float, P: float) -> list[float]:
        ratios = [ratio for layer in self._layers for ratio in layer.first_ratios(T, P)]
        return [ratio + B / T for ratio, B in zip(ratios, self._slopes, strict=True)]

    def _simple_h(self, split: Split, cp: float) -> float:
        terms = zip(self._members, self._masses, self._slopes, strict=True)
        evaporated = sum([split.vapour[i] / M * B for i, M, B in terms])
        return (cp * split.T + split.quality * self._M * evaporated) / _SLOPE

    def _divide(self, K: Floats, t: float) -> tuple[list[float], list[float], float]:
        """Each member's c, each layer's L, and ln of the factor on K that this would need."""
        if len(self._spans) == 1:
            L = 1 - t
            c = [z / (L + t * k) for z, k in zip(self._z, K, strict=True)]
            amounts, total = [L], sum(c) + (self._fixed[0] and self._fixed[0] / L)
        else:
            c, amounts, total = [], [], 1.0
            for span, fixed in zip(self._spans, self._fixed, strict=True):
                pairs = [(z, t * k) for z, k in zip(self._z[span], K[span], strict=True)]
                amounts.append(L := _amount([*pairs, (fixed, 0.0)] if fixed else pairs))
                c += [z / (L + held) for z, held in pairs]
        return c, amounts, log(total / ((self._gas and self._gas / t) + sum(map(mul, K, c))))

    def _inner(
        self, K: Floats, guess: float, T: float, quality: float | None, h: float | None, cp: float
    ) -> tuple[float, list[float], list[float], float]:
        if quality is None and h is None and len(self._all) == len(K) == 2 > len(self._spans):
            t = _binary_vapour_fraction(self._z, K)
            return t, *self._divide(K, t)
        low, high = 1e-14 if self._gas else 0.0, 1 - 1e-13 if any(self._fixed) else 1.0
        if len(self._spans) > 1:
            ratios = [z / k for z, k in zip(self._z, K, strict=True)]
            high = 1e9 if any(self._fixed) else max(sum(ratios[span]) for span in self._spans)
        last: tuple[list[float], list[float], float] = [], [], 0.0
        weights = list(map(mul, K, self._slopes if quality is None else self._masses))
        slope = (
            0.0
            if h is None
            else self._mean_slope(K, *self._divide(K, min(max(guess, low), high))[:2])
        )

        def excess(t: float) -> float:
            nonlocal last
            c, _, log_base = last = self._divide(K, t)
            if quality is not None:
                return t * sum(map(mul, weights, c)) / self._M + self.least_quality - quality
            if h is not None:
                return (cp * T * T * log_base / slope + t * sum(map(mul, weights, c)) - h) / _SLOPE
            return log_base

        if quality == 0 or quality == 1:
            t = high if quality else low
            return t, *self._divide(K, t)
        if quality is None:
            for end, sign in ((low, 1), (high, -1)):
                if sign * excess(end) >= 0:
                    return end, *last
        t = rising_root(excess, guess, low, high, slope=1.0, tolerance=1e-14 if quality else 1e-15)
        return t, *last

    def _present(self, c: Floats, L: Floats) -> list[bool]:
        """The layers that are there; at or above the dew point, the one that is first to form."""
        if len(L) == 1:
            return [True]
        if max(L) > 1e-13:
            return [amount > 0 for amount in L]
        sums = [sum(c[span]) for span in self._spans]
        return [total == max(sums) for total in sums]

    def _mean_slope(self, K: Floats, c: Floats, L: Floats) -> float:
        """B of the members that decide the temperature."""
        weights = [k * ci * ci / z for k, ci, z in zip(K, c, self._z, strict=True)]
        for span, is_present in zip(self._spans, self._present(c, L), strict=True):
            if not is_present:
                weights[span] = [0.0] * len(weights[span])
        return sum(map(mul, weights, self._slopes)) / sum(weights)

    def _fractions(
        self, K: Floats, c: Floats, L: Floats, t: float
    ) -> tuple[list[list[float]], list[float]]:
        """Mole fractions in each layer, and in the vapour."""
        x = []
        for layer, span, amount in zip(self._layers, self._spans, L, strict=True):
            own = [*c[span], *[self._all[i] / amount for i in layer.solutes]]
            total = sum(own)
            x.append([each / total for each in own])
        return x, _normalised(self._vapour_moles(K, c, t)[: len(self._parts.volatiles)])

    def _vapour_moles(self, K: Floats, c: Floats, t: float) -> list[float]:
        """By component, over t."""
        moles = [0.0] * len(self._all)
        for i in self._parts.insoluble:
            moles[i] = self._all[i] / t
        for i, k, ci in zip(self._members, K, c, strict=True):
            moles[i] = k * ci
        return moles

    def _split(self, T: float, K: Floats, c: Floats, L: Floats, t: float, u: list[float]) -> Split:
        masses = self._parts.masses
        vapour = list(map(mul, self._vapour_moles(K, c, t), masses))
        is_dry = max(L) <= 1e-13 * (len(L) > 1)
        amounts = list(map(float, self._present(c, L))) if is_dry else L
        liquid = [0.0] * len(masses)
        for layer, span, amount in zip(self._layers, self._spans, amounts, strict=True):
            for i, ci in zip(layer.members, c[span], strict=True):
                liquid[i] = amount * ci * masses[i]
            for i in layer.solutes:
                liquid[i] = self._all[i] * masses[i]
        quality = 1.0 if is_dry else min(t * sum(vapour) / self._M, 1.0)
        return Split(T, quality, _normalised(liquid), _normalised(vapour), u, t)


def _amount(pairs: list[tuple[float, float]]) -> float:
    """The moles of a layer at which its fractions add up to 1; none if they cannot."""
    amount = max(0.0, *[z - held for z, held in pairs])
    for _ in range(100):  # Newton's method on the sum's reciprocal, which cannot overshoot
        total = slope = 0.0
        for z, held in pairs:
            x = z / (held + amount) if held + amount else inf
            total, slope = total + x, slope + x / (held + amount)
        if total < 1 + 1e-14:
            break
        amount += total * (total - 1) / slope
    return amount


def _normalised(amounts: Floats) -> list[float]:
    total = sum(amounts)
    return [amount / total for amount in amounts]


def _binary_vapour_fraction(z: Floats, K: Floats) -> float:
    """The root of the Rachford-Rice equation, which is linear for two components."""
    a, b = K[0] - 1, K[1] - 1
    at_zero = z[0] * a + z[1] * b
    if a * b >= 0:
        return float(at_zero > 0)
    return min(max(-at_zero / (a * b), 0.0), 1.0)
