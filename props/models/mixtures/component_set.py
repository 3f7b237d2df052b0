"""A set of components, and the phases that it can form. All that is costly is here, built once.

Fractions are by mass, and by component: the volatile ones, and then the solutes.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from props.models.compounds.thermo_fits import HIGHEST_GAS_T
from props.models.mixtures.activity import activity_model
from props.models.mixtures.components import AMMONIA, ROOM_T, Volatile
from props.models.mixtures.helmholtz import (
    HIGHEST_REFRIGERANT_T,
    HelmholtzFluid,
    LiquefiedGases,
    has_equation,
    is_refrigerant,
)
from props.models.mixtures.layers import Floats, Hydrocarbons, Layer
from props.models.mixtures.solutes import Dissolved
from props.models.mixtures.solvents import HENRY, SOLUTE_MASS, Solvents
from props.models.mixtures.vapour import OneVapour, VapourPhase

Component = Volatile | Dissolved
# "gas" never condenses. "blend" takes CoolProp's equation even with ethane or CO2 in it.
Treatment = Literal["gas", "blend"] | None

LOWEST_WET_GAS_T, _LOWEST_DRY_GAS_T, _HIGHEST_T = 200.0, 70.0, 2000.0
_LIQUEFIED_CRITICAL_T = 430.0  # K: butane, and what is lighter, is kept under pressure
_CRYOGENIC_CRITICAL_T = 220.0


class ComponentSet:
    def __init__(
        self, volatiles: tuple[Volatile, ...], solutes: tuple[Dissolved, ...], treatment: Treatment
    ) -> None:
        self.volatiles, self.solutes = volatiles, solutes
        self.components: tuple[Component, ...] = (*volatiles, *solutes)
        self.masses = [part.molar_mass for part in volatiles] + [SOLUTE_MASS] * len(solutes)
        self.layers: list[Layer] = []
        self.vapour: VapourPhase
        self.highest_T = HIGHEST_GAS_T
        self.is_blend = treatment != "gas" and not solutes and _is_blend(volatiles, treatment)
        if self.is_blend:
            self.vapour = HelmholtzFluid(volatiles)
            self.layers = [LiquefiedGases(self.vapour)]
            if any(map(is_refrigerant, volatiles)):
                self.highest_T = HIGHEST_REFRIGERANT_T
        else:
            self.layers = _layers(volatiles, solutes) if treatment != "gas" else []
            solvents = [x for x in self.layers if isinstance(x, Solvents)]
            associating = [i for x in solvents for i in x.members[: len(x.solvents)]]
            self.vapour = (VapourPhase if len(volatiles) > 1 else OneVapour)(volatiles, associating)
        self.indices = [[*layer.members, *layer.solutes] for layer in self.layers]
        self._is_in_order = self.indices == [list(range(len(self.components)))]
        dissolving = {i for layer in self.layers for i in layer.members}
        self.insoluble = [i for i in range(len(volatiles)) if i not in dissolving]
        self.carries_gas = not self.is_blend and (not self.layers or _has_gas(volatiles))
        self.lowest_gas_T = LOWEST_WET_GAS_T
        if self.carries_gas:
            self.highest_T = _HIGHEST_T
            if not self.insoluble and all(isinstance(x, Hydrocarbons) for x in self.layers):
                liquids = [part for part in volatiles if part.is_hydrocarbon] or volatiles
                coldest = min(part.melting_T for part in liquids)
                self.lowest_gas_T = min(max(coldest, _LOWEST_DRY_GAS_T), LOWEST_WET_GAS_T)
        self.family = (
            solutes[0].family
            if len(self.components) == 2 and solutes
            else " + ".join(part.name for part in self.components)
        )
        # Above this, no composition is frozen or short of its data.
        self.never_frozen_T = max(part.melting_T for part in volatiles) + 5
        if solutes or self.is_blend:
            self.never_frozen_T = 400.0
        self.warmest_liquid_T = max(part.critical.T for part in volatiles)

    def volatile(self, w: Floats) -> Floats:
        return w[: len(self.volatiles)]

    def condensable(self, w: Floats) -> list[float]:
        """A vapour's fractions without its non-condensable gases."""
        kept = [0.0 if part.is_gas else wi for part, wi in zip(self.components, w, strict=True)]
        return [wi / sum(kept) for wi in kept]

    def by_layer(self, w: Floats) -> list[tuple[Layer, float, Floats]]:
        """Each layer that is in a liquid, with its share of the mass and its own fractions."""
        if self._is_in_order:
            return [(self.layers[0], 1.0, w)]
        found: list[tuple[Layer, float, Floats]] = []
        for layer, indices in zip(self.layers, self.indices, strict=True):
            own = [w[i] for i in indices]
            if share := sum(own):
                found.append((layer, share, [wi / share for wi in own]))
        return found

    def liquid_heat(self, T: float, P: float, w: Floats) -> tuple[float, float]:
        """Enthalpy and heat capacity."""
        h = cp = 0.0
        for layer, share, own in self.by_layer(w):
            own_h, own_cp = layer.heat(T, P, own)
            h, cp = h + share * own_h, cp + share * own_cp
        return h, cp

    def liquid_values(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        """Density, viscosity and conductivity. Two layers have their means by mass."""
        volume, mu, k = 0.0, 1.0, 0.0
        for layer, share, own in self.by_layer(w):
            own_rho, own_mu, own_k = layer.values(T, P, own)
            volume, mu, k = volume + share / own_rho, mu * own_mu**share, k + share * own_k
        return 1 / volume, mu, k

    def surface_tension(self, T: float, w: Floats) -> float:
        return sum(share * layer.surface_tension(T, own) for layer, share, own in self.by_layer(w))

    def vapour_caloric(self, T: float, P: float, w: Floats) -> tuple[float, float, float]:
        """Enthalpy, density and heat capacity."""
        return self.vapour.caloric(T, P, self.volatile(w))

    def vapour_transport(self, T: float, rho: float, w: Floats) -> tuple[float, float]:
        return self.vapour.transport(T, rho, self.volatile(w))


component_set = lru_cache(128)(ComponentSet)


def _is_blend(parts: Sequence[Volatile], treatment: Treatment) -> bool:
    if treatment is None:
        lightest = min(part.critical.T for part in parts)
        if any(part.is_water for part in parts) or lightest < _CRYOGENIC_CRITICAL_T:
            return False
        is_liquefied = lightest < _LIQUEFIED_CRITICAL_T and not any(p.is_gas for p in parts)
        if not (is_liquefied or any(map(is_refrigerant, parts))):
            return False
    return has_equation(parts)


def _has_gas(parts: Sequence[Volatile]) -> bool:
    has_water = any(part.is_water for part in parts)
    return any(p.is_gas or (has_water and p.cas in HENRY and p.cas != AMMONIA) for p in parts)


def _layers(parts: Sequence[Volatile], solutes: Sequence[Dissolved]) -> list[Layer]:
    """Without gas, one liquid. With it, water with what mixes with that, and everything else."""
    indices = range(len(parts))
    water = [i for i in indices if parts[i].is_water]
    gases = [i for i in indices if water and parts[i].cas in HENRY]
    heavy = [i for i in indices if not parts[i].is_gas and i not in water + gases]
    miscible = heavy
    if _has_gas(parts):
        miscible = [i for i in heavy if water and _mixes_with_water(parts[i], parts[water[0]])]
    heavy = [i for i in heavy if i not in miscible]
    if not miscible:  # with water alone, ammonia has an equation for any strength
        miscible = [i for i in gases if parts[i].cas == AMMONIA]
        gases = [i for i in gases if i not in miscible]
    layers: list[Layer] = []
    if not all(parts[i].is_hydrocarbon for i in heavy):
        layers.append(Solvents(parts, heavy))
    elif heavy or not (water or miscible):
        gases = [i for i in gases if not heavy or parts[i].critical.T > 400]
        layers.append(
            Hydrocarbons(parts, [i for i in indices if i not in water + miscible + gases])
        )
    return (
        [*layers, Solvents(parts, water + miscible, gases, solutes)] if water + miscible else layers
    )


def _mixes_with_water(part: Volatile, water: Volatile) -> bool:
    if part.repels_water:
        return False
    return activity_model((water, part)).instability(ROOM_T, [0.7, 0.3]) < 0.05
