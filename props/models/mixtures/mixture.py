"""A set of components at one composition: the exact properties of its phases, and its limits."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import log
from typing import NamedTuple

from props.errors import PropertyError
from props.messages import Message, ResultWarning, warning
from props.models.mixtures.component_set import ComponentSet, component_set
from props.models.mixtures.components import ROOM_T
from props.models.mixtures.equilibrium import Equilibrium
from props.models.mixtures.flash import Split
from props.models.mixtures.layers import Floats
from props.models.mixtures.solvents import Solvents
from props.models.mixtures.vapour import VAPOUR_SOURCES
from props.models.mixtures.warnings import liquid_warnings, uncounted_condensation, vapour_warnings
from props.models.sources.base import Source
from props.models.sources.override import overridden_sources
from props.models.warnings import about, in_family
from props.state import Phase, State
from props.units import show
from props.units.text import ATMOSPHERE

_DRY_MARGIN = 0.01  # K of steam beyond the end of a solution, which tiles need and no state has
_GIVEN_CP_T = 373.15  # K: where a given heat capacity leaves the latent heat as it was


class Local(NamedTuple):
    """A two-phase state and its phases. What varies most is a logarithm."""

    T: float
    h: float
    quality: float
    latent_heat: float
    liquid_rho: float
    liquid_cp: float
    liquid_log_mu: float
    liquid_k: float
    sigma: float
    vapour_log_rho: float
    vapour_cp: float
    vapour_mu: float
    vapour_k: float


class Mixture(Source):
    """`w` is mass fractions. `given` holds the user's constants, by keys such as "liquid.mu".

    Making one costs microseconds: all but its molar mass is worked out when it is first asked for.
    """

    max_P = 4e7
    zero = 0.0  # as a `Model`'s
    boils_at_one_T = False  # a solution that is taken not to strengthen

    def __init__(
        self,
        name: str,
        parts: ComponentSet,
        w: Floats,
        given: Mapping[str, float],
        notes: Sequence[ResultWarning] = (),
    ) -> None:
        self.name, self.parts, self.w = in_family(name, parts.family), parts, list(w)
        self.given, self.notes = given, notes
        self.equilibrium = Equilibrium(name, parts, self.w)
        self.ends_at_bubble_point = any(solute.evaporates for solute in parts.solutes)
        masses = [part.molar_mass for part in parts.components]
        self.molar_mass = given.get("molar_mass")
        if all(masses) and not self.molar_mass:
            self.molar_mass = 1 / sum([wi / M for wi, M in zip(w, masses, strict=True) if M])
        if parts.is_blend:
            self.critical_T, self.critical_P = parts.vapour.critical_point(self.w)

    @cached_property
    def freezing_T(self) -> float | None:  # type: ignore[override]
        if self.parts.carries_gas:
            return None
        [(layer, _, own)] = self.parts.by_layer(self.w)
        return layer.freezing_T(own)

    @cached_property
    def lowest_T(self) -> float:
        if self.parts.carries_gas:
            return self.equilibrium.lowest_gas_T
        [(layer, _, own)] = self.parts.by_layer(self.w)
        return layer.lowest_T(own) if layer.has_own_start else self.freezing_T or 0.0

    @cached_property
    def break_pressures(self) -> tuple[float, ...]:  # type: ignore[override]
        if self.parts.carries_gas:
            return ()
        turn = () if self.ends_at_bubble_point else self.equilibrium.turning_pressures()
        return (*turn, self.equilibrium.limits[1])

    @cached_property
    def sources(self) -> dict[str, str]:  # type: ignore[override]
        parts = self.parts
        pairs = zip(parts.components, self.w, strict=True)
        listed = ", ".join(f"{100 * wi:.6g} % {part.name}" for part, wi in pairs)
        found = {"fluid": f"{listed} by mass: {_description(parts)}"}
        vapour = VAPOUR_SOURCES | ({"rho": "CoolProp", "cp": "CoolProp"} if parts.is_blend else {})
        if parts.carries_gas:
            found |= vapour
        else:
            [(layer, _, own)] = parts.by_layer(self.w)
            liquid = layer.sources(own)
            if parts.solutes:
                found = liquid | found
            else:
                found |= liquid | {s: f"liquid: {liquid[s]}; vapour: {vapour[s]}" for s in vapour}
        found["fluid"] += "".join(f" ({x.description})" for x in parts.solutes if x.description)
        if parts.layers and "P_sat" not in found:
            found["equilibrium"] = " and ".join(dict.fromkeys(x.name for x in parts.layers))
        found |= {part.name: part.source.sources["fluid"] for part in parts.volatiles}
        if self.notes:
            grades = "; ".join(each.values["grade"] for each in self.notes)
            found["assumed"] = f"a typical grade: {grades}"
        return overridden_sources(found, self.given)

    def liquid_heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        """Enthalpy, from this fluid's own zero, and heat capacity."""
        if cp := self.given.get("liquid.cp"):
            return self.parts.liquid_heat(_GIVEN_CP_T, P, w)[0] + cp * (
                T - _GIVEN_CP_T
            ) - self.zero, cp
        h, cp = self.parts.liquid_heat(T, P, w)
        return h - self.zero, cp

    def liquid_values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        """Density, viscosity and conductivity."""
        (rho, mu, k), given = self.parts.liquid_values(T, P, w), self.given.get
        return given("liquid.rho", rho), given("liquid.mu", mu), given("liquid.k", k)

    def vapour_heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        h, _, cp = self.parts.vapour_caloric(T, P, w)
        return h - self.zero, cp

    def vapour_values(
        self, T: float, P: float, w: Floats
    ) -> tuple[float, float, float, float, float]:
        """Enthalpy, density, heat capacity, viscosity and conductivity."""
        (h, rho, cp), given = self.parts.vapour_caloric(T, P, w), self.given.get
        mu, k = self.parts.vapour_transport(T, rho, w)
        return (
            h - self.zero,
            given("vapour.rho", rho),
            cp,
            given("vapour.mu", mu),
            given("vapour.k", k),
        )

    def heat(self, split: Split, P: float) -> tuple[float, float]:
        """The enthalpy of both phases together, and their heat capacity without any boiling."""
        T, x = split.T, split.quality
        h, cp = self.liquid_heat(T, P, split.liquid) if x < 1 else (0.0, 0.0)
        vapour_h, vapour_cp = self.vapour_heat(T, P, split.vapour) if x else (0.0, 0.0)
        return h + x * (vapour_h - h), cp + x * (vapour_cp - cp)

    def local(self, split: Split, P: float) -> Local:
        T, x, parts = split.T, split.quality, self.parts
        h, cp = self.liquid_heat(T, P, split.liquid)
        rho, mu, k = self.liquid_values(T, P, split.liquid)
        vapour_h, vapour_rho, *vapour = self.vapour_values(T, P, split.vapour)
        if parts.carries_gas or parts.is_blend:  # that of the condensate
            ideal_h, own_ideal_h = (parts.vapour.ideal(T, parts.volatile(w))[0] for w in split[2:4])
            to_ideal_gas = ideal_h - self.zero - h
            latent_heat = max(
                to_ideal_gas + vapour_h + self.zero - own_ideal_h, 0.05 * to_ideal_gas
            )
        if parts.solutes or not (parts.carries_gas or parts.is_blend):  # that of the vapour
            w = parts.condensable(split.vapour)
            latent_heat = (
                parts.vapour.ideal(T, parts.volatile(w))[0] - parts.liquid_heat(T, P, w)[0]
            )
            latent_heat += (
                vapour_h + self.zero - parts.vapour.ideal(T, parts.volatile(split.vapour))[0]
            )
        sigma = self.given.get("sigma") or parts.surface_tension(T, split.liquid)
        liquid = rho, cp, log(mu), k, sigma
        return Local(T, h + x * (vapour_h - h), x, latent_heat, *liquid, log(vapour_rho), *vapour)

    def ends(self, P: float) -> tuple[Split, Split] | None:
        """Those of the two-phase range."""
        if self.ends_at_bubble_point and not self.parts.carries_gas:
            return None
        bottom, top = self.equilibrium.bottom(P), self.equilibrium.top(P)
        return (bottom, top) if bottom and top else None

    def highest_liquid_T(self, P: float) -> float:
        """Of a mixture without gas: its bubble point, or the end of its data."""
        highest_T, highest_P = self.equilibrium.limits
        bubble = self.equilibrium.bottom(P if highest_T else min(P, highest_P * (1 - 1e-12)))
        return bubble.T if bubble else highest_T or 0.0

    def edges(self, P: float) -> tuple[float, ...]:
        """Of a gas, those of its vapour alone, supercooled or not."""
        parts = self.parts
        if parts.carries_gas:
            return max(
                self.lowest_T, parts.vapour.lowest_T(P, parts.volatile(self.w))
            ), parts.highest_T
        if (bubble_T := self.highest_liquid_T(P)) <= self.lowest_T:
            raise PropertyError(self.why_no_liquid(P))
        if (ends := self.ends(P)) is None:
            return self.lowest_T, bubble_T
        dew_T = bubble_T if self.boils_at_one_T else max(ends[1].T, bubble_T)
        highest_T = dew_T + _DRY_MARGIN if parts.solutes else max(parts.highest_T, dew_T + 1)
        return self.lowest_T, bubble_T, dew_T, highest_T

    def only_phase(self, P: float) -> Phase:
        return "vapour" if self.parts.carries_gas else "liquid"

    def room_phase(self) -> Phase:
        if not self.parts.carries_gas:
            return "liquid" if self.highest_liquid_T(ATMOSPHERE) > ROOM_T else "vapour"
        is_wet = self.parts.layers and self.equilibrium.at_T(ROOM_T, ATMOSPHERE).quality < 0.1
        return "liquid" if is_wet else "vapour"

    @cached_property
    def as_vapour(self) -> list[float]:
        """What its vapour consists of, once all that can has evaporated."""
        own = self.parts.volatile(self.w)
        return [wi / sum(own) for wi in own] + [0.0] * len(self.parts.solutes)

    def caloric(self, T: float, P: float, phase: Phase) -> tuple[float, float, float]:
        if phase == "liquid":
            h, cp = self.liquid_heat(T, P, self.w)
            return h, self.liquid_values(T, P, self.w)[0], cp
        h, rho, cp = self.parts.vapour_caloric(T, P, self.as_vapour)
        return h - self.zero, self.given.get("vapour.rho", rho), cp

    def transport(self, T: float, P: float, rho: float, phase: Phase) -> tuple[float, float]:
        if phase == "liquid":
            return self.liquid_values(T, P, self.w)[1:]
        return self.vapour_values(T, P, self.as_vapour)[3:]

    def surface_tension(self, T: float) -> float:
        return self.given.get("sigma") or self.parts.surface_tension(T, self.w)

    def saturation_P(self, T: float, quality: float) -> float:
        if self.parts.carries_gas:
            raise PropertyError(f"{self.name} has no vapour-pressure curve; give P with quality")
        if self.ends_at_bubble_point or T < self.lowest_T:
            raise PropertyError(f"{self.name} has no boiling data at {show(T, 'temperature')}")
        return self.equilibrium.pressure(T, quality)

    def limit(self, T: float, P: float, upper: bool) -> str:
        parts, at = self.parts, {"T": (T, "temperature")}
        if not upper and not parts.layers and T > self.lowest_T:
            return Message("{T}, where it can no longer be treated as a gas", **at)
        if (
            not upper
            and self.freezing_T
            and not all(layer.is_freezing_known(own) for layer, _, own in parts.by_layer(self.w))
        ):
            return Message(
                "the start of its data, {T}, which is its estimated freezing point", **at
            )
        if upper and parts.solutes and parts.carries_gas:
            return Message("{T}, where its liquid has dried or its data end", **at)
        if upper and parts.solutes and T < (self.equilibrium.limits[0] or 0.0) - 1e-3:
            if self.ends_at_bubble_point:
                return Message("its bubble point, about {T}; raise the pressure", **at)
            return Message(
                "its highest boiling point, {T}, and so boiled dry; raise the pressure", **at
            )
        return super().limit(T, P, upper)

    def why_no_liquid(self, P: float) -> str:
        return (
            f"{self.name} has no liquid at {show(P, 'pressure')}: it would boil below the start of "
            f"its data, {show(self.lowest_T, 'temperature')}. Raise the pressure"
        )

    def why_no_boiling(self, P: float) -> str:
        if not self.parts.layers:
            return f"{self.name} is taken as a gas, and its condensation is not modelled"
        if self.parts.carries_gas:
            return f"{self.name} has no dew point at {show(P, 'pressure')}"
        if self.ends_at_bubble_point:
            return f"more than water would boil out of {self.name}, which is not modelled"
        end = show(self.equilibrium.limits[1], "pressure")
        return f"{self.name} has no boiling data at {show(P, 'pressure')}: they end at {end}"

    def uncounted_dew_point(self, T: float, P: float) -> tuple[float, str] | None:
        """Of a gas that is taken not to condense, if `T` is below it; with what would condense."""
        if self.parts.layers or T > max(part.critical.T for part in self.parts.volatiles):
            return None
        wet = self._condensing
        try:
            if wet.flash.at_T(T, P).quality == 1 or (dew := wet.top(P)) is None or dew.T <= T:
                return None
        except PropertyError:
            return None
        return dew.T, self.parts.volatiles[dew.liquid.index(max(dew.liquid))].name

    @cached_property
    def _condensing(self) -> Equilibrium:
        return Equilibrium(self.name, component_set(self.parts.volatiles, (), None), self.w)

    def warnings(self, state: State) -> Iterator[ResultWarning]:
        """With each phase at the composition of the whole."""
        yield from self.notes
        if state.phase != "vapour":
            yield from liquid_warnings(self.name, self.parts, state, self.w)
        else:
            yield from vapour_warnings(self.name, self.parts, state, self.as_vapour)
        if dew := self.uncounted_dew_point(state.T, state.P):
            text, values = "{name} is below its {dew}", about(self.name, "condensation")
            values["dew"] = uncounted_condensation(*dew)
            yield warning("dew-point", text, excess=dew[0] - state.T, **values)


def _description(parts: ComponentSet) -> str:
    if not parts.layers:
        return "a gas that does not condense"
    if parts.carries_gas:
        return "a gas that condenses below its dew point"
    if parts.solutes:
        return "a liquid that strengthens as it boils"
    is_solvent = isinstance(parts.layers[0], Solvents)
    return "a liquid that boils over a range" if is_solvent else "a blend in CoolProp's mixtures"
