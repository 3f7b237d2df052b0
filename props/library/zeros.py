"""Where a mixture's enthalpy is zero, against the common datum on which it mixes.

Programs and case files hold enthalpies, so each kind of mixture keeps the zero that it was
released with. The functions give J/kg to add to its enthalpy, to come to the datum.
"""

from functools import cache
from typing import TYPE_CHECKING

from props.library.components import WATER, is_in_incomp
from props.library.matter import Matter
from props.models.base import ZERO_ENTHALPY_T
from props.models.compounds.cubic import Vapour
from props.models.compounds.curve import HeatCurve
from props.units.text import ATMOSPHERE

if TYPE_CHECKING:
    from props.models.mixtures.components import Volatile
    from props.models.mixtures.mixture import Mixture

INCOMP_ZERO_T = 293.15
_AMMONIA = "7664-41-7"


def liquid_at(mixture: "Mixture", T: float) -> float:
    return mixture.liquid_heat(T, ATMOSPHERE, mixture.w)[0]


def usual_zero(mixture: "Mixture", matter: Matter) -> float:
    parts = mixture.parts
    if matter.treatment == "blend":  # CoolProp's own
        return 0.0
    if parts.carries_gas:  # that of each component's ideal gas
        return sum(
            [
                w * part.source.gas_offset
                for part, w in zip(parts.volatiles, mixture.w, strict=False)
            ]
        )
    is_binary = len(matter.fractions) == 2 and WATER in dict(matter.fractions)
    if parts.solutes or (is_binary and parts.volatiles[0].cas == _AMMONIA):
        is_brine = is_binary and is_in_incomp(*matter.fractions[1])
        is_brine &= "liquid.cp" not in mixture.given
        return liquid_at(mixture, INCOMP_ZERO_T if is_brine else ZERO_ENTHALPY_T)
    # At its normal bubble point, the liquid has the sum of its components' enthalpies in thermo.
    T = mixture.equilibrium.flash.rough_bubble_T(ATMOSPHERE)
    pairs = zip(parts.volatiles, mixture.w, strict=True)
    P = ATMOSPHERE * (2 if parts.is_blend else 1)  # so that it is surely a liquid
    return mixture.liquid_heat(T, P, mixture.w)[0] - sum(
        [w * _thermo_liquid(part, T) for part, w in pairs]
    )


def _thermo_liquid(part: "Volatile", T: float) -> float:
    curve, offset = _thermo_zero(part)
    return float(curve(T)[0] + offset)


@cache
def _thermo_zero(part: "Volatile") -> tuple[HeatCurve, float]:
    data = part.source.data()
    data.require_boiling()
    gas, liquid = data.heat_curve("vapour"), data.heat_curve("liquid")
    T = max(data.boiling_T, data.melting_T)
    departure = Vapour([1.0], [data.critical]).departure(T, data.curve("P_sat")(T))[1]
    vapour_h = gas(T)[0] + departure / data.molar_mass
    return liquid, vapour_h - data.curve("latent_heat")(T) - liquid(T)[0]
