"""Merkel's method for a counter-flow cooling tower, and the moist air that it needs.

Enthalpies and humidity ratios are per kilogram of dry air, from dry air and liquid water at 0 °C.
"""

from itertools import pairwise
from math import exp, expm1, inf, log, log1p

from blocks.correlations import Method
from props.roots import rising_root

MERKEL = Method(
    "Merkel's method",
    "Me = KaV/L = ∫ cp dT/(hs(T) − ha)",
    scatter=0.0,
    reference="Merkel (1925), with moist air as in the ASHRAE Handbook of Fundamentals",
    confirmed=True,
)
FILL = Method(
    "tower characteristic",
    "Me = Me(design) ((L/G)/(L/G)(design))^−n",
    {"L/G over its design value": (0.5, 2.0)},
    scatter=0.0,
    reference="the Cooling Technology Institute's form; n = 0.6 is a typical value",
)
ICE_POINT = 273.15
WATER_CP = 4186.0
_AIR_CP, _VAPOUR_CP, _LATENT_HEAT, _WATER_OVER_AIR = 1006.0, 1860.0, 2501e3, 0.621945
_SECTIONS = 32


def vapour_pressure(T: float) -> float:
    """Over liquid water, by Hyland and Wexler (1983). It carries on smoothly below 0 °C."""
    series = 1.3914993 + T * (-4.8640239e-2 + T * (4.1764768e-5 - T * 1.4452093e-8))
    return exp(-5.8002206e3 / T + series + 6.5459673 * log(T))


def saturated_humidity(T: float, P: float) -> float:
    """Infinite where water boils."""
    partial = vapour_pressure(T)
    return _WATER_OVER_AIR * partial / (P - partial) if partial < P else inf


def air_enthalpy(T: float, humidity: float, P: float) -> float:
    """Water beyond saturation is a mist."""
    t, vapour = T - ICE_POINT, min(humidity, saturated_humidity(T, P))
    return _enthalpy(t, vapour) + (humidity - vapour) * WATER_CP * t


def saturated_enthalpy(T: float, P: float) -> float:
    return _enthalpy(T - ICE_POINT, saturated_humidity(T, P))


def _enthalpy(t: float, humidity: float) -> float:
    return _AIR_CP * t + humidity * (_LATENT_HEAT + _VAPOUR_CP * t)


def wet_bulb(h: float, humidity: float, P: float) -> float:
    """The temperature of adiabatic saturation, over liquid water."""

    def excess(T: float) -> float:
        if (most := saturated_humidity(T, P)) == inf:
            return inf
        return saturated_enthalpy(T, P) - (most - humidity) * WATER_CP * (T - ICE_POINT) - h

    return rising_root(excess, 290.0, 170.0, 470.0, slope=3e3, tolerance=1e-9)


def saturation_T(h: float, P: float) -> float:
    """That of saturated air with this enthalpy, which the water can approach."""
    return rising_root(
        lambda T: saturated_enthalpy(T, P) - h, 290.0, 170.0, 470.0, slope=3e3, tolerance=1e-11
    )


def water_temperatures(in_T: float, out_T: float) -> list[float]:
    """At the ends of the sections, from the bottom up."""
    return [out_T + (in_T - out_T) * index / _SECTIONS for index in range(_SECTIONS + 1)]


def merkel_sections(
    in_T: float, out_T: float, air_h: float, ratio: float, cp: float, P: float
) -> list[float]:
    """Each section's part of the Merkel number, from the bottom up; [inf] beyond a pinch.

    `ratio` is L/G. A logarithmic mean in each section makes the sum grow without limit at a pinch.
    """
    step = cp * (in_T - out_T) / _SECTIONS
    gaps = [
        saturated_enthalpy(T, P) - air_h - ratio * cp * (T - out_T)
        for T in water_temperatures(in_T, out_T)
    ]
    if any(gap * step <= 0 for gap in gaps):
        return [inf]
    return [step / a if a == b else step * log1p((b - a) / a) / (b - a) for a, b in pairwise(gaps)]


def leaving_humidity(
    temperatures: list[float], sections: list[float], humidity: float, ratio: float, P: float
) -> float:
    """dW = (Ws − W) (L/G) dMe: the air takes up water as it takes up enthalpy."""
    surface = [saturated_humidity(T, P) for T in temperatures]
    for (low, high), part in zip(pairwise(surface), sections, strict=True):
        if units := part * ratio:
            closed = -expm1(-units)
            humidity += (low - humidity) * closed + (high - low) * (1 - closed / units)
    return humidity
