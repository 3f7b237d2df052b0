"""Activity coefficients of a liquid, from thermo's parameters. Fractions are by the mole.

thermo has these models too, but builds an object for each state, at ten times the cost.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import combinations, pairwise, permutations
from math import exp, log
from operator import mul
from typing import Any

from props.disk_cache import remembered
from props.models.compounds.curve import Curve
from props.models.mixtures.components import AMMONIA, ROOM_T, Volatile
from props.units.text import GAS_CONSTANT as R

Floats = Sequence[float]


class Activity:
    """Raoult's law, for one liquid or for want of data."""

    name = "Raoult's law"
    is_assumed = False

    def __init__(self, count: int) -> None:
        self.count = count

    def logarithms(self, T: float, P: float, x: Floats) -> list[float]:
        return [0.0] * self.count

    def heat_of_mixing(self, x: Floats) -> float | None:
        """J/mol at 25 °C, or None if it is not known."""
        return 0.0 if self.count == 1 else None

    def instability(self, T: float, x: Floats) -> float:
        """Michelsen's tangent-plane test: above zero, a second liquid would separate."""
        if not self.has_gap:
            return 0.0
        own = self.logarithms(T, 1e5, x)
        worst = 0.0
        for rich in range(len(x)):
            trial = [1.0 if i == rich else 1e-3 for i in range(len(x))]
            for _ in range(25):
                others = self.logarithms(T, 1e5, [amount / sum(trial) for amount in trial])
                trial = [xi * exp(a - b) for xi, a, b in zip(x, own, others, strict=True)]
            worst = max(worst, log(sum(trial)))
        return worst

    @cached_property
    def has_gap(self) -> bool:
        """A miscibility gap: in some pair, an activity falls as its fraction rises."""
        for i, j in combinations(range(self.count), 2):
            found = []
            for share in (1 / (1 + exp(-step / 3)) for step in range(-15, 16)):
                x = [1e-12] * self.count
                x[i], x[j] = share, 1 - share
                found.append(log(share) + self.logarithms(ROOM_T, 1e5, x)[i])
            if any(b < a for a, b in pairwise(found)):
                return True
        return False


class _Assumed(Activity):
    name = "Raoult's law (an estimate)"
    is_assumed = True


class _Unifac(Activity):
    """Subgroups of one main group interact alike, so only each main group's area counts."""

    name = "modified UNIFAC (Dortmund)"

    def __init__(self, r: Floats, areas: list[list[float]], pairs: list[list[Floats]]) -> None:
        super().__init__(len(r))
        self._r, self._r34, self._q = r, [each**0.75 for each in r], list(map(sum, areas))
        self._areas, self._by_group, self._pairs = areas, list(zip(*areas, strict=True)), pairs
        self._pure = [[(k, a / sum(row)) for k, a in enumerate(row) if a] for row in areas]
        self._last: tuple[float, list[list[float]], Sequence[Floats], Floats] = 0.0, [], (), ()

    def _pure_terms(self, psi: list[list[float]]) -> list[float]:
        """Minus the residual term of each pure liquid, in which all but the logarithms cancel."""
        found = []
        for q, own in zip(self._q, self._pure, strict=True):
            total = 0.0
            for k, share in own if len(own) > 1 else ():
                inner = 0.0
                for m, other in own:
                    inner += other * psi[m][k]
                total += share * log(inner)
            found.append(q * total)
        return found

    def _psi(self, T: float) -> list[list[float]]:
        return [[exp(-a / T - b - c * T) for a, b, c in row] for row in self._pairs]

    def logarithms(self, T: float, P: float, x: Floats) -> list[float]:
        last = self._last  # a search for a composition stays at one temperature
        if last[0] != T:
            psi = self._psi(T)
            last = self._last = T, psi, list(zip(*psi, strict=True)), self._pure_terms(psi)
        _, psi, columns, pure_terms = last
        r, r34 = sum(map(mul, x, self._r)), sum(map(mul, x, self._r34))
        theta = [sum(map(mul, x, column)) for column in self._by_group]
        q = sum(theta)
        sums = [sum(map(mul, theta, column)) for column in columns]
        shares = [t / s for t, s in zip(theta, sums, strict=True)]
        groups = [
            1 - log(s / q) - sum(map(mul, shares, row)) for s, row in zip(sums, psi, strict=True)
        ]
        found = []
        for ri, r34i, qi, areas, own in zip(
            self._r, self._r34, self._q, self._areas, pure_terms, strict=True
        ):
            V, ratio = r34i / r34, ri * q / (r * qi)
            value = 1 - V + log(V) - 5 * qi * (1 - ratio + log(ratio))
            found.append(value + sum(map(mul, areas, groups)) + own)
        return found

    def heat_of_mixing(self, x: Floats) -> float:
        theta = [sum(map(mul, x, column)) for column in self._by_group]
        return self._group_heat(theta) - sum(map(mul, x, self._pure_heats))

    def _group_heat(self, theta: Floats) -> float:
        return sum(
            t * sum(map(mul, theta, heats)) / sum(map(mul, theta, psi))
            for t, (psi, heats) in zip(theta, self._at_room_T, strict=True)
        )

    @cached_property
    def _at_room_T(self) -> list[tuple[Floats, Floats]]:
        """By column: ψ, and R T² dψ/dT."""
        columns = zip(
            *(zip(*m, strict=True) for m in (self._psi(ROOM_T), self._pairs)), strict=True
        )
        return [
            (psi, [R * p * (a - c * ROOM_T**2) for p, (a, _, c) in zip(psi, terms, strict=True)])
            for psi, terms in columns
        ]

    @cached_property
    def _pure_heats(self) -> list[float]:
        return list(map(self._group_heat, self._areas))


class _Nrtl(Activity):
    """ChemSep's parameters are fitted to boiling points alone, and give no heat of mixing."""

    name = "NRTL (ChemSep)"

    def __init__(self, b: list[Floats], alpha: list[Floats]) -> None:
        super().__init__(len(b))
        self._terms = [list(zip(*rows, strict=True)) for rows in zip(b, alpha, strict=True)]

    def logarithms(self, T: float, P: float, x: Floats) -> list[float]:
        G = [[exp(-alpha * b / T) for b, alpha in row] for row in self._terms]
        each = range(self.count)
        sums = [sum([x[k] * G[k][j] for k in each]) for j in each]
        means = [
            sum([x[k] * G[k][j] * self._terms[k][j][0] for k in each]) / T / sums[j] for j in each
        ]
        return [
            means[i] + sum([x[j] * G[i][j] / sums[j] * (row[j][0] / T - means[j]) for j in each])
            for i, row in enumerate(self._terms)
        ]


class _AmmoniaWater(Activity):
    """Ibrahim and Klein's excess Gibbs energy (1993), with real fugacities.

    In weak liquor its bubble points are 2 to 3 K high, so there both partial pressures are scaled
    to the bubble point of Pátek and Klomfar (1995).
    """

    name = "Ibrahim and Klein's equation, with Pátek and Klomfar's bubble point"
    # For each power of ln(2 MPa/P) in T/100 K: its terms, as a factor and a power of 1 − x.
    _BUBBLE_POINT = (
        ((3.22302, 0), (0.487755, 1), (7.85041, 4), (-11.5941, 5), (4.89596, 6)),
        ((-0.384206, 0), (-0.120108, 1), (-0.0523150, 5), (0.0421059, 13)),
        ((0.0460965, 0), (0.0106154, 1)),
        ((-0.00378945, 0), (-0.000533589, 2)),
        ((0.000135610, 0),),
    )
    # For each of three Redlich-Kister terms: the factors of 1, P, T, P T, 1/T and 1/T².
    _TERMS = (
        (-41.733398, 0.02414, 6.702285, -0.011475, 63.608967, -62.490768),
        (1.761064, 0.008626, 0.387983, -0.004772, -4.648107, 0.836376),
        (-3.553627, 0.000904, 0.0, 0.0, 24.361723, -20.736547),
    )

    def __init__(self, parts: Sequence[Volatile]) -> None:
        super().__init__(2)
        self._parts, self._ammonia = parts, int(parts[0].is_water)
        self._virials = [Curve(lambda T, p=p: _virial(p, T), p.low, p.high) for p in parts]  # type: ignore[misc]

    def logarithms(self, T: float, P: float, x: Floats) -> list[float]:
        t, p, a = T / 100, P / 1e6, x[self._ammonia]
        F1, F2, F3 = (sum(map(mul, row, (1, p, t, p * t, 1 / t, t**-2))) / t for row in self._TERMS)
        d = 2 * a - 1
        F, slope = F1 + d * (F2 + d * F3), 2 * F2 + 4 * d * F3
        of_ammonia, of_water = (1 - a) ** 2 * (F + a * slope), a * a * (F - (1 - a) * slope)
        found = (of_water, of_ammonia) if self._ammonia else (of_ammonia, of_water)
        pressures = [part.P_sat(T) for part in self._parts]
        terms = zip(found, self._virials, pressures, self._parts, strict=True)
        logs = [
            value + virial(T) * (P - min(own, 2 * part.critical.P))
            for value, virial, own, part in terms
        ]
        # The scaling fades towards the pure liquids, whose own vapour pressures are better.
        if not (weight := min(a / 0.02, (1 - a) / 0.3, 1.0)):
            return logs
        total = sum(
            [xi * exp(value) * own for xi, value, own in zip(x, logs, pressures, strict=True)]
        )
        scale = weight * self._log_scale(T, a, total)
        return [value + scale for value in logs]

    def _log_scale(self, T: float, a: float, pressure: float) -> float:
        """ln of Pátek and Klomfar's bubble pressure over `pressure`, by one Newton step."""
        u = min(max(log(2e6 / pressure), -0.7), 7.0)
        terms = [
            sum([factor * (1 - a) ** power for factor, power in row]) for row in self._BUBBLE_POINT
        ]
        own_T = 100 * sum([term * u**n for n, term in enumerate(terms)])
        slope = -100 * sum([n * term * u ** (n - 1) for n, term in enumerate(terms) if n])
        beyond = abs(log(2e6 / pressure) - u)  # their equation ends near 2 MPa
        return (T - own_T) / slope * max(1 - 5 * beyond, 0.0)

    def heat_of_mixing(self, x: Floats) -> float:
        t, p, a = ROOM_T / 100, 0.1, x[self._ammonia]
        F1, F2, F3 = (sum(map(mul, row, (1, p, 0, 0, 2 / t, 3 / t**2))) for row in self._TERMS)
        return 100 * R * a * (1 - a) * (F1 + (2 * a - 1) * (F2 + (2 * a - 1) * F3))


def _virial(part: Volatile, T: float) -> float:
    """(v − B)/RT in 1/Pa, with B such that the saturated vapour has about its real fugacity."""
    P = part.P_sat(T)
    liquid, vapour = (
        part.molar_mass / part.source.caloric(T, P, x)[1] for x in ("liquid", "vapour")
    )
    Z = P * vapour / (R * T)
    # For Z = 1 + B/V, ln φ is 2 (Z − 1) − ln Z.
    return liquid / (R * T) - (2 * (Z - 1) - log(Z)) / P


@cache
def activity_model(parts: tuple[Volatile, ...]) -> Activity:
    """Dortmund UNIFAC, or else NRTL, if it has every pair. thermo takes a missing pair as zero."""
    numbers = [part.cas for part in parts]
    if len(parts) == 1:
        return Activity(1)
    if len(parts) == 2 and AMMONIA in numbers and any(part.is_water for part in parts):
        return _AmmoniaWater(parts)
    if all(numbers) and (terms := _unifac_terms(numbers)):
        return _Unifac(*terms)
    if all(numbers) and (terms := _nrtl_terms(numbers)):
        return _Nrtl(*terms)
    return _Assumed(len(parts))


@remembered
def _unifac_terms(cas_numbers: list[str]) -> list[Any] | None:
    """Each compound's volume, its area in each main group, and the main groups' interactions."""
    from thermo import unifac

    counts = [unifac.UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC") for cas in cas_numbers]
    if not all(counts) or any(group not in unifac.DOUFSG for found in counts for group in found):
        return None
    compounds = [[(unifac.DOUFSG[group], n) for group, n in found.items()] for found in counts]
    main, pairs = (
        sorted({g.main_group_id for each in compounds for g, _ in each}),
        unifac.DOUFIP2016,
    )
    if any(second not in pairs.get(first, {}) for first, second in permutations(main, 2)):
        return None
    return [
        [sum(n * g.R for g, n in each) for each in compounds],
        [[sum(n * g.Q for g, n in c if g.main_group_id == m) for m in main] for c in compounds],
        [[pairs[m][k] if m != k else (0.0, 0.0, 0.0) for k in main] for m in main],
    ]


@remembered
def _nrtl_terms(cas_numbers: list[str]) -> list[Any] | None:
    from thermo.interaction_parameters import IPDB

    table = "ChemSep NRTL"
    if not all(IPDB.has_ip_specific(table, list(p), "bij") for p in permutations(cas_numbers, 2)):
        return None
    return [IPDB.get_ip_asymmetric_matrix(table, cas_numbers, key) for key in ("bij", "alphaij")]
