"""The contents' properties, with the apparent viscosity of a power-law liquid."""

from props.messages import ResultWarning
from props.models.base import Model, Parting
from props.state import Saturation, State


class PowerLaw(Model):
    """A liquid about its `bulk` state, with one viscosity at every temperature."""

    def __init__(self, plain: Model, bulk: State, viscosity: float) -> None:
        self._copy_constants(plain)
        self._plain, self._bulk, self._viscosity = plain, bulk, viscosity
        self.is_constant, self.is_solution = plain.is_constant, plain.is_solution
        self.can_change_composition = plain.can_change_composition
        self.sources = self.sources | {"mu": "Metzner and Otto: K (ks n)^(flow index − 1)"}

    def sheared(self, state: State) -> State:
        return state._replace(known_mu=self._viscosity)

    def state_hP(self, h: float, P: float) -> State:
        return self.sheared(self._plain.state_hP(h, P))

    def state_TP(self, T: float, P: float) -> State:
        return self.sheared(self._plain.state_TP(T, P))

    def wall_state(self, bulk: State, wall_T: float) -> State:
        return self.sheared(self._plain.wall_state(self._bulk, wall_T))

    def saturation(self, P: float) -> Saturation | None:
        return self._plain.saturation(P)

    def require_boiling(self, P: float) -> Saturation:
        return self._plain.require_boiling(P)

    def phases(self, state: State) -> Saturation:
        return self._plain.phases(state)

    def parted(self, state: State) -> Parting | None:
        return self._plain.parted(state)

    def T_range(self, P: float) -> tuple[float, float]:
        return self._plain.T_range(P)

    def temperature(self, h: float, P: float) -> float:
        return self._plain.temperature(h, P)

    def enthalpy(self, T: float, P: float) -> float:
        return self._plain.enthalpy(T, P)

    def expansion(self, state: State) -> float:
        return self._plain.expansion(self._bulk)

    def wall_warnings(self, bulk: State, wall_T: float) -> list[ResultWarning]:
        return self._plain.wall_warnings(self._bulk, wall_T)

    def warnings(self, state: State) -> list[ResultWarning]:
        return self._plain.warnings(self._bulk)
