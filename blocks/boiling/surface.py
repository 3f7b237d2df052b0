"""`BoilingSurface`: a heated plate, rod or wire in a pool of liquid."""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from math import inf, pi, sqrt
from typing import Annotated

from blocks.boiling.curve import CRITICAL_METHODS, PLATE_K, WETTED, BoilingCurve, Element, Point
from blocks.boiling.results import FIGURES, BoilingResults
from blocks.core.block import TRANSPORT, Block
from blocks.core.materials import Emissivity, Tabulated
from blocks.core.outcome import Outcome
from blocks.core.readers import (
    SI,
    AnyFluid,
    Area,
    Choice,
    Length,
    Measure,
    Pressure,
    SmallLength,
    Temperature,
)
from blocks.correlations.boiling import WALLS
from blocks.transfer.boiling import ROUNDED_BOILING_POINT
from blocks.transfer.boiling_range import beyond_strongest, dry_enthalpy
from blocks.transfer.films import HtcFactor
from blocks.transfer.nucleate import METHODS, Finish
from props.errors import InputError, SolveError
from props.messages import ResultWarning, warning
from props.models.base import Model
from props.roots import rising_root
from props.state import State
from props.stream import Stream
from props.units import show
from props.units.text import ATMOSPHERE

_Positive = Annotated[SI, Measure("number")]
_Difference = Annotated[SI, Measure("temperature difference", closed=True)]


class BoilingSurface(Block):
    """A plate that faces up, or a horizontal rod or wire, anywhere on its pool boiling curve.

    With `process` connected it is an evaporator, whose well-mixed pool has the state of its outlet.
    """

    sides = ()
    optional_sides = ("process",)
    alternatives = (
        ("wall_T", "superheat", "heat_flux", "power"),
        ("area", "length"),
        ("pool_T", "subcooling"),
    )
    figures = FIGURES

    fluid: AnyFluid | None = None
    """The liquid in the pool. It is required unless `process` is connected."""
    P: Pressure | None = None
    """Absolute pressure of the pool. If left out, it is 1 atm; with `process` connected it is the
    feed's, which a lower `P` throttles."""
    pool_T: Temperature | None = None
    """Bulk temperature of a subcooled pool. If this and `subcooling` are left out, the pool is
    saturated."""
    subcooling: _Difference | None = None
    """Saturation temperature minus the bulk temperature of the pool."""
    area: Area | None = None
    """Heated area: that of a plate, or with `diameter` that of a rod or wire. If left out, it
    follows from `diameter` and `length`."""
    diameter: SmallLength | None = None
    """Diameter of a horizontal rod or wire. If left out, the surface is a plate."""
    length: Length | None = None
    """Heated length of a rod or wire, in place of `area`."""
    wall_T: Temperature | None = None
    """Temperature of the heated surface. One of `wall_T`, `superheat`, `heat_flux` and `power` is
    required."""
    superheat: _Difference | None = None
    """Wall superheat, or excess temperature: the surface's minus the saturation temperature."""
    heat_flux: Annotated[SI, Measure("heat flux", closed=True)] | None = None
    """Heat flux into the pool. It is taken as raised from zero, so that above the critical heat
    flux the surface jumps to film boiling."""
    power: Annotated[SI, Measure("power", closed=True)] | None = None
    """Heat rate into the pool, which acts as a `heat_flux` spread evenly over the area."""
    emissivity: Emissivity = 0.8
    """Emissivity of the surface, or the name of its finish, for radiation in film boiling."""
    material: Annotated[str, Choice("isothermal", *WALLS)] | None = None
    """Metal of the surface, which sets the minimum film superheat. If left out, a surface whose
    temperature is given is isothermal, and any other is of stainless steel."""
    nucleate: Annotated[str, Choice(*METHODS)] | None = None
    """Nucleate boiling correlation. If left out, it is the one whose constants are given, or else
    Cooper's, or Kutateladze's for a fluid with no critical pressure or molar mass."""
    critical: Annotated[SI | str, Tabulated("heat flux", words=CRITICAL_METHODS)] | None = None
    """Correlation for the critical heat flux, or its value. If left out, it is Zuber's for a plate
    or with `zuber_K`, and otherwise Sun and Lienhard's."""
    Csf: _Positive | None = None
    """Surface-fluid constant in Rohsenow's correlation. If left out, it is 0.013, for water on
    copper."""
    n: _Positive | None = None
    """Exponent of the Prandtl number in Rohsenow's correlation. If left out, it is 1 for water and
    1.7 for other fluids."""
    reference_htc: Annotated[SI, Measure("coefficient")] | None = None
    """Reference coefficient h₀ in Gorenflo's correlation. If left out, it is from his table, or
    else estimated from the fluid's properties."""
    zuber_K: _Positive | None = None
    """Constant in Zuber's equation for the critical heat flux. If left out, it is 0.149, for a
    large plate."""
    process_htc_factor: HtcFactor = 1.0
    """Multiplier on the heat transfer coefficient in free convection and nucleate boiling. It does
    not change the critical heat flux."""

    def validate_together(self) -> None:
        self.require_one("wall_T", "superheat", "heat_flux", "power")
        if self.area is None and None in (self.diameter, self.length):
            raise InputError("give area for a plate, or diameter and length for a rod or wire")
        if self.area and self.diameter and self.area < pi * self.diameter**2:
            raise InputError(
                "diameter is that of a rod or wire, and this one would be shorter than it is "
                "thick. For a round plate, give its area alone"
            )
        if isinstance(self.critical, float) and self.critical < 1:
            raise InputError(
                f"critical is a method or a heat flux. For Zuber's constant, give "
                f"zuber_K={self.critical:g}"
            )
        if self.critical == "sun-lienhard" and self.diameter is None:
            raise InputError("critical='sun-lienhard' is for a rod or wire; give its diameter")
        for name, choice, method in (
            ("Csf", "nucleate", "rohsenow"),
            ("n", "nucleate", "rohsenow"),
            ("reference_htc", "nucleate", "gorenflo"),
            ("zuber_K", "critical", "zuber"),
        ):
            if getattr(self, name) is not None and getattr(self, choice) not in (None, method):
                raise InputError(f"{name} belongs to {choice}={method!r}")
        if self.reference_htc and (self.Csf or self.n):
            raise InputError("reference_htc is Gorenflo's, and Csf and n are Rohsenow's; give one")

    def properties_used(self, port: str) -> Collection[str]:
        return TRANSPORT if port == "process_out" else ()  # which has the state of the pool

    def compute(self, process_in: Stream | None = None) -> Outcome:
        if process_in is not None:
            return self._evaporator(process_in)
        if self.fluid is None:
            raise InputError("give fluid, or connect a stream to the process side")
        model = self.fluid.model
        curve = self._curve(model, self._pool(model, self.P or ATMOSPHERE))
        point = self._point(curve)
        power = point.flux * self._area
        # Bubbles collapse again in a subcooled pool.
        vapour = 0.0 if curve.subcooling else max(power, 0.0) / curve.saturation.latent_heat
        results = BoilingResults(curve, point, self._area, power, vapour, self._flux is not None)
        return Outcome(
            {},
            results.figures,
            warnings=results.warnings,
            steps=results.steps,
            profiles=results.profiles,
            methods=results.methods,
            film_boiling=point.regime not in WETTED,
        )

    @property
    def _area(self) -> float:
        return self.area or pi * (self.diameter or 0.0) * (self.length or 0.0)

    @property
    def _flux(self) -> float | None:
        return self.heat_flux if self.power is None else self.power / self._area

    def _pool(self, model: Model, P: float) -> State:
        liquid = model.require_boiling(P).liquid
        T = self.pool_T or liquid.T - (self.subcooling or 0.0)
        if T > liquid.T + ROUNDED_BOILING_POINT:
            raise InputError(
                f"pool_T, {show(T, 'temperature')}, is above the boiling point of {model.name} at "
                f"{show(P, 'pressure')}, {show(liquid.T, 'temperature')}. Leave it out for a "
                "saturated pool, or raise P"
            )
        return liquid if T >= liquid.T else model.state_TP(T, P)

    def _curve(self, model: Model, pool: State) -> BoilingCurve:
        implied = "rohsenow" if self.Csf or self.n else "gorenflo" if self.reference_htc else None
        usual = "isothermal" if self._flux is None else "stainless steel"
        element = Element(
            self.diameter or sqrt(self._area) / 4,
            self.diameter is None,
            self.emissivity,
            self.nucleate or implied,
            Finish(self.Csf, self.n, self.reference_htc),
            self.critical or ("zuber" if self.zuber_K else None),
            self.zuber_K or PLATE_K,
            self.process_htc_factor,
            WALLS.get(self.material or usual),
        )
        return BoilingCurve(model, pool, element)

    def _point(self, curve: BoilingCurve) -> Point:
        if self._flux is not None:
            return curve.at_flux(self._flux)
        if self.wall_T is not None:
            return curve.at_superheat(self.wall_T - curve.boiling_T)
        return curve.at_superheat(self.superheat or 0.0)

    def _evaporator(self, inlet: Stream) -> Outcome:
        P, model = self._pressure_for(inlet), inlet.fluid.model
        saturation = model.require_boiling(P)
        dry_h = dry_enthalpy(model, P)

        def curve_at(h: float) -> BoilingCurve:
            return self._curve(model, model.state_hP(min(h, dry_h), P))

        wanted = self._flux * self._area if self._flux is not None else inf
        most = max(inlet.flow * (dry_h - inlet.h), 0.0)
        if not inlet.flow:
            h = inlet.h
        elif self._flux is not None:
            h = inlet.h + min(wanted, most) / inlet.flow  # `verify` refuses any more
        else:
            h = inlet.h if inlet.h >= dry_h else self._balanced(inlet, P, curve_at)
        power = inlet.flow * (h - inlet.h)
        outlet = inlet.at(h=h, P=P)

        def warnings() -> Iterator[ResultWarning]:
            if self.P is not None and self.P > inlet.P * (1 + 1e-9):
                yield warning(
                    "pressure-setting",
                    "the feed is below P, so the pool is at {P}",
                    P=(P, "pressure"),
                )
            if not inlet.flow and wanted:
                yield warning("no-flow", "there is no flow, so no heat is delivered")
            elif self._flux is None and h >= dry_h:
                yield warning(
                    "dry-out",
                    "the pool boils dry: the feed takes only {power}, on part of the surface, and "
                    "leaves as vapour",
                    power=(power, "power"),
                )
            elif power < 0 and inlet.h > saturation.liquid.h:
                yield warning(
                    "not-modelled",
                    "the wall cools the feed, but condensation on it is not modelled",
                    subject="condensation",
                )

        def verify() -> None:
            if model.is_solution and inlet.flow and h >= dry_h - 1e-3:
                raise beyond_strongest(model, P)
            if inlet.flow and self._flux is not None and wanted > most * (1 + 1e-6):
                raise SolveError(
                    f"the pool boils dry: {show(wanted, 'power')} is supplied, but "
                    f"{show(most, 'power')} evaporates all of the feed. Lower the power or "
                    "raise the flow"
                )
            results()  # a fluid that lacks boiling data fails here, not when a figure is read

        @cache
        def results() -> BoilingResults:
            curve = curve_at(h)
            feed_vapour = curve_at(inlet.h).pool.quality or 0.0
            vapour = inlet.flow * ((curve.pool.quality or 0.0) - feed_vapour)
            imposed = self._flux is not None
            return BoilingResults(curve, self._point(curve), self._area, power, vapour, imposed)

        return Outcome(
            {"process_out": outlet},
            lambda: results().figures(),
            heat_added=power,
            warnings=lambda: [*warnings(), *(results().warnings() if inlet.flow else [])],
            steps=lambda: results().steps(),
            profiles=lambda: results().profiles(),
            methods=lambda: results().methods(),
            verify=verify,
            film_boiling=lambda: self._point(curve_at(h)).regime not in WETTED and power > 0,
        )

    def _pressure_for(self, inlet: Stream) -> float:
        if self.fluid is not None and self.fluid != inlet.fluid:
            raise InputError(f"holds {self.fluid.name}, but {inlet.fluid.name} arrives")
        if self.pool_T is not None or self.subcooling is not None:
            raise InputError(
                "with process connected, the pool's temperature is a result; "
                "leave out pool_T and subcooling"
            )
        return min(inlet.P, self.P or inf)

    def _balanced(
        self, inlet: Stream, P: float, curve_at: Callable[[float], BoilingCurve]
    ) -> float:
        """The pool's enthalpy at which the feed carries off what the wall gives."""
        model = inlet.fluid.model
        saturation = model.require_boiling(P)

        def excess(h: float) -> float:
            return h - inlet.h - self._point(curve_at(h)).flux * self._area / inlet.flow

        low, high = max(inlet.h, saturation.liquid.h), dry_enthalpy(model, P)
        gain = -excess(inlet.h)
        if not gain:
            return inlet.h
        if gain < 0:
            wall_T = self.wall_T or saturation.liquid.T
            low, high = model.enthalpy(max(wall_T, model.T_range(P)[0]), P), inlet.h
        elif excess(low) > 0:
            # Film boiling can balance a subcooled pool too, so a saturated one is tried first.
            low, high = inlet.h, low
        elif excess(high) <= 0:
            return high
        tolerance = 1e-11 * min(high - low, abs(gain))
        return rising_root(excess, inlet.h + gain, low, high, slope=1.0, tolerance=tolerance)
