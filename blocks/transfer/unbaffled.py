"""Shell sides with supports in place of baffles: flow along the tubes, and a kettle's pool."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log, pi
from typing import Self

from blocks.correlations import Method, boiling, shell_side
from blocks.transfer.boiling import boiling_regime, free_convection_law, wetted_pool_law
from blocks.transfer.boiling_range import boiling_point
from blocks.transfer.bundle import Bundle
from blocks.transfer.critical_heat_flux import with_dry_wall
from blocks.transfer.duct import Duct
from blocks.transfer.films import FilmLaw
from blocks.transfer.nucleate import Nucleate, nucleate_boiling
from blocks.transfer.passage import circle
from blocks.transfer.shell import Shell
from props.models.base import Model
from props.roots import rising_root
from props.state import State


@dataclass(frozen=True, kw_only=True)
class AlongTubes(Shell):
    """A duct of the bundle's hydraulic diameter. The supports neither stir nor hinder it."""

    friction_method = Duct.friction_method

    @classmethod
    def around(cls, bundle: Bundle, by_kern: bool, vertical: bool) -> Self:
        free = circle(bundle.shell_id) - bundle.tubes * circle(bundle.tube_od)
        wetted = pi * (bundle.shell_id + bundle.tubes * bundle.tube_od)
        across = super().around(bundle, False, vertical)
        return replace(across, flow_area=free * bundle.ways, diameter=4 * free / wetted)

    @cached_property
    def _duct(self) -> Duct:
        length = self.length / max(self.bundle.ways, 1.0)
        return Duct(
            flow_area=self.flow_area, diameter=self.diameter, length=length, vertical=self.vertical
        )

    def single_phase(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        return self._duct.single_phase(None, model, state, flow)

    def condensing(self, method: str | None, model: Model, state: State, flow: float) -> FilmLaw:
        return super().condensing("nusselt", model, state, flow)

    @property
    def friction_terms(self) -> Sequence[tuple[str, str]]:
        return self._duct.friction_terms

    def single_phase_friction(self, state: State, flow: float, Vi: float) -> list[float]:
        share = self._duct.length / self.length
        return [share * term for term in self._duct.single_phase_friction(state, flow, Vi)]


@dataclass(frozen=True, kw_only=True)
class Pool(Shell):
    """A bundle under the liquid of a kettle, which its own vapour stirs."""

    def friction_methods(self, state: State) -> list[Method]:
        """A pool loses only its head."""
        return []

    def boiling(
        self, method: str | None, model: Model, state: State, flow: float, liquid: FilmLaw | None
    ) -> FilmLaw:
        """Palen's method, whose single tube is Mostinski's."""
        b = self.bundle
        method = method or ("mostinski" if model.critical_P else None)
        one_tube = nucleate_boiling(method, model, state)
        free = free_convection_law(model, state, b.tube_od, plate=False)
        boiling_T = boiling_point(model, state)
        Fb = boiling.palen_bundle(b.diameter, b.tube_od, shell_side.cell_area(b.pitch, b.layout))

        def flux(superheat: float) -> float:
            """One tube's coefficient is taken at the bundle's flux, and so at a hotter wall."""
            convected, least = free(boiling_T + superheat).htc * superheat, Fb * superheat

            def excess(log_extra: float) -> float:
                extra = exp(log_extra)
                return log(one_tube.flux(least * (1 + extra)) * extra / (1 + extra) / convected)

            if not (convected and (boiled := one_tube.flux(least))):
                return convected
            guess = min(max(log(convected / boiled), -29.0), 0.0)
            extra = exp(rising_root(excess, guess, -30.0, 25.0, slope=1.3, tolerance=1e-10))
            return one_tube.flux(least * (1 + extra))

        used = one_tube.method.amended(boiling.PALEN_BUNDLE)
        bubbles = Nucleate(flux, used, {**one_tube.groups, "Fb": Fb})
        wetted, regime = wetted_pool_law(bubbles, free, state.T, boiling_T), boiling_regime(state)
        return with_dry_wall(
            lambda wall_T: wetted(wall_T)._replace(regime=regime),
            self.blanket(model, state, flow),
            self.critical_ratio(model, state, flow),
        )
