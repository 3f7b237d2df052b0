"""`PlateExchanger`: a pack of chevron plates, gasketed or brazed."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import Annotated, Any, Self

from blocks.core.guesses import Guess
from blocks.core.materials import WALL_CONDUCTIVITY, Fouling, WallConductivity
from blocks.core.outcome import Figures, Step
from blocks.core.readers import SI, Choice, Length, Measure, SmallLength, Whole
from blocks.correlations.flow_patterns import channel_counts, cocurrent, counter_current, plate_pack
from blocks.exchangers.base import RatedExchanger
from blocks.exchangers.rating.geometry import Geometry
from blocks.exchangers.rating.pattern import Pattern
from blocks.exchangers.rating.side import Side
from blocks.exchangers.rating.summary import Summary, zones_in_passes
from blocks.exchangers.rating.zone_tables import ZonedHtc
from blocks.exchangers.tubing import Direction
from blocks.transfer.films import HtcChoice, HtcFactor
from blocks.transfer.plate_channel import PLATE_METHODS, PlateChannel
from props.errors import InputError
from props.kinds import Figure
from props.messages import Message, ResultWarning, note, warning
from props.stream import Stream
from props.units import Quantity, show

PlateHtc = Annotated[HtcChoice | Mapping[str, HtcChoice] | Any, ZonedHtc(methods=PLATE_METHODS)]
Passes = Annotated[int, Whole(1, 12)]

_USUAL_DUTY = {"gasketed": (453.15, 26e5), "brazed": (498.15, 46e5)}  # the highest T and P
_USUAL_IF_BRAZED = {"gap": 0.002, "thickness": 0.00035}
_SLOWEST = 0.1  # m/s
_WIDE_GAP = {"gasketed": 0.004, "brazed": 0.0025}
_PORT_SHARE = 0.4  # of a side's pressure drop


class PlateExchanger(RatedExchanger):
    """A pack of upright chevron plates, gasketed or brazed."""

    figures = {
        "hot_port_dP": Figure(
            "pressure difference", "The part of `hot_dP` that is lost in the ports."
        ),
        "cold_port_dP": Figure(
            "pressure difference", "The part of `cold_dP` that is lost in the ports."
        ),
        "hot_channels": Figure(
            "number", "The number of channels of the hot side, in all its passes."
        ),
        "cold_channels": Figure(
            "number", "The number of channels of the cold side, in all its passes."
        ),
        "port": "small length",
    }

    plates: Annotated[int, Whole(3, 2000)]
    """The number of plates, with the two at the ends, which pass no heat. With an even number, the
    cold side has one channel more."""
    length: Length
    """The length of a plate's corrugated field, in the direction of flow."""
    width: Length
    """The width of a plate's corrugated field."""
    gap: SmallLength = 0.0025
    """The mean gap of a channel, which is the pressing depth of a plate. Left out, it is 2.5 mm
    in a gasketed pack and 2 mm in a brazed one."""
    chevron: Annotated[SI, Measure("angle", low=10, high=80, closed=True)] = 60.0
    """The angle of the corrugations from the direction of flow, so that 60° is a hard plate and 30°
    a soft one. For a mixed pair, give the mean."""
    enlargement: Annotated[SI, Measure("number", low=1, high=2, closed=True)] = 1.18
    """The area enlargement factor: a plate's developed area over its flat area."""
    thickness: SmallLength = 0.0005
    """The thickness of the sheet that a plate is pressed from. Left out, it is 0.5 mm in a
    gasketed pack and 0.35 mm in a brazed one."""
    wall_k: WallConductivity = WALL_CONDUCTIVITY["stainless 316"]
    """The thermal conductivity of the plates, or the name of their material. Left out, it is that
    of stainless steel 316."""
    port: SmallLength | None = None
    """The diameter of each port. Left out, it is a third of `width`."""
    hot_passes: Passes = 1
    """The number of passes of the hot side, which share its channels equally."""
    cold_passes: Passes = 1
    """The number of passes of the cold side, which share its channels equally."""
    arrangement: Direction = "counter"
    """Whether the streams flow counter-current or co-current. Co-current flow needs one pass on
    each side."""
    construction: Annotated[str, Choice(*_USUAL_DUTY)] = "gasketed"
    """How the plates are joined. It sets the usual `gap` and `thickness`, the sizes that `design`
    tries, and the temperature and pressure above which the result warns."""
    hot_htc: PlateHtc | None = None
    """The heat transfer coefficient of the hot side, or the method for it; with one value, that
    side's pressure drop is not computed. Left out, it is Martin's in one phase, Amalfi's in
    boiling, and the larger of Longo's and Nusselt's in condensing."""
    cold_htc: PlateHtc | None = None
    """The heat transfer coefficient of the cold side, or the method for it; with one value, that
    side's pressure drop is not computed. Left out, it is Martin's in one phase, Amalfi's in
    boiling, and the larger of Longo's and Nusselt's in condensing."""
    hot_htc_factor: HtcFactor = 1.0
    """A factor that multiplies the heat transfer coefficient of the hot side, to calibrate it."""
    cold_htc_factor: HtcFactor = 1.0
    """A factor that multiplies the heat transfer coefficient of the cold side, to calibrate it."""
    hot_fouling: Fouling = 0.0
    """The fouling resistance of the hot side, on the developed area. A value in W/m²/K is taken as
    its inverse."""
    cold_fouling: Fouling = 0.0
    """The fouling resistance of the cold side, on the developed area. A value in W/m²/K is taken as
    its inverse."""

    def validate_together(self) -> None:
        if self.construction == "brazed":  # they stay defaults, so a copy chooses them anew
            for name in _USUAL_IF_BRAZED.keys() - self.model_fields_set:
                vars(self)[name] = _USUAL_IF_BRAZED[name]
        super().validate_together()
        for name, count, passes in zip(self.sides, self._channels, self._passes, strict=True):
            if count < passes:
                raise InputError(
                    f"{self.plates} plates give the {name} side {count} channel(s), "
                    f"too few for {name}_passes = {passes}"
                )
        if self.arrangement == "cocurrent" and self._passes != (1, 1):
            raise InputError("a pack with several passes is always piped counter-current")
        width = show(self.width, "small length")
        if 2 * self._port > self.width:
            port = show(self._port, "small length")
            raise InputError(f"two ports of {port} do not fit side by side in width = {width}")
        for name, size in (("gap", self.gap), ("thickness", self.thickness)):
            if size > min(self.width, self.length) / 5:
                raise InputError(
                    f"{name} = {show(size, 'small length')} is too large for a plate of "
                    f"{show(self.length, 'small length')} by {width}; a bare number is in metres"
                )

    @property
    def _channels(self) -> tuple[int, int]:
        return channel_counts(self.plates)

    @property
    def _passes(self) -> tuple[int, int]:
        return self.hot_passes, self.cold_passes

    @property
    def _port(self) -> float:
        return self.port or self.width / 3

    @property
    def outside_area(self) -> float:
        return (self.plates - 2) * self.length * self.width * self.enlargement

    def _side(self, index: int) -> Side:
        name, passes = self.sides[index], self._passes[index]
        channel = PlateChannel(
            flow_area=self.gap * self.width * self._channels[index] / passes,
            diameter=2 * self.gap / self.enlargement,
            length=self.length,
            vertical=True,
            slowest=_SLOWEST,
            gap=self.gap,
            chevron=self.chevron,
        )
        ports = {"nozzle": self._port, "nozzle_name": "port", "shells": passes}  # of each pass
        wider = "the pack, with more plates"
        return Side.of(self, name, channel, runs=passes, wider=wider, **ports)

    @cached_property
    def geometry(self) -> Geometry:
        counter, single = self.arrangement == "counter", self._passes == (1, 1)
        pattern = Pattern(
            f"{self.hot_passes} by {self.cold_passes} passes, plate by plate, with the end effects",
            partial(plate_pack, plates=self.plates, passes=self._passes, counter=counter),
            "Use counter-current flow, as many passes on each side, and more plates in a pass",
            counter_current if counter else cocurrent,
        )
        return Geometry(
            self.outside_area,
            self.arrangement,
            (self._side(0), self._side(1)),
            wall_resistance=self.thickness / self.wall_k,
            length=self.length if single else None,
            pattern=pattern,
        )

    def guesses(self, geometry: Geometry) -> Iterable[Guess]:
        if "chevron" not in self.model_fields_set:
            yield Guess("chevron", "with soft plates of 30°", {"chevron": 30})
        if "gap" not in self.model_fields_set:
            wide = _WIDE_GAP[self.construction]
            otherwise = Message("with {gap} between the plates", gap=(wide, "small length"))
            yield Guess("gap", otherwise, {"gap": wide})

    def own_figures(self, summary: Summary) -> Figures:
        figures: Figures = {"port": self._port}
        for one, count in zip(summary.sides, self._channels, strict=True):
            figures[f"{one.side.name}_channels"] = count
            figures[f"{one.side.name}_port_dP"] = one.dP_by("nozzle")
        return figures

    def own_warnings(self, summary: Summary) -> Iterator[ResultWarning]:
        inlets, zones = summary.rating.inlets, summary.zones
        found = max(inlet.T for inlet in inlets), max(inlet.P for inlet in inlets)
        limits = _USUAL_DUTY[self.construction]
        for value, most, kind in zip(found, limits, ("temperature", "pressure"), strict=True):
            if value > most:
                yield warning(
                    "construction-limit",
                    "{value} is more than usual {construction} plates stand, about {limit}",
                    subject=kind,
                    value=(value, kind),
                    construction=self.construction,
                    limit=(most, kind),
                )
        for one in summary.sides:
            ports, friction = one.dP_by("nozzle") or 0.0, one.dP_by("friction") or 0.0
            if ports > _PORT_SHARE * (ports + friction) and self.plates > 5:
                yield warning(
                    "maldistribution",
                    "the ports take {percent:.0f} % of the {side} side's friction, so the far "
                    "channels get less flow. This is not modelled, and lowers the duty: widen port",
                    subject=one.side.name,
                    percent=100 * ports / (ports + friction),
                    side=one.side.name,
                )
        has_drop = any(one.dP_by("friction") for one in summary.sides)
        if self.construction == "brazed" and has_drop and "chevron" not in self.model_fields_set:
            yield warning(
                "default-decides",
                "the pressure drops rest on an assumed pattern of 60° chevrons, and a maker's own "
                "may give a third or three times as much. Give chevron and gap, or fit them to one "
                "of the maker's ratings",
                subject="pattern",
            )
        if 4 < self.plates < 9 and len(zones) == 1 and zones[0].F < 0.75:
            text = "with so few plates the end effects are overstated: the duty may be 15 % higher"
            yield note("end-effects", text)
        if len(zones) > 1 and self.hot_passes != self.cold_passes:
            yield zones_in_passes("the passes are unequal")

    def own_steps(self, geometry: Geometry) -> Iterable[Step]:
        line = partial(Step, "Geometry")
        yield line("Area", "A = (plates − 2) L W Φ", geometry.area, "area")
        diameter = 2 * self.gap / self.enlargement
        yield line("Hydraulic diameter", "d = 2b/Φ", diameter, "small length")
        for name, count, passes in zip(self.sides, self._channels, self._passes, strict=True):
            yield line(f"Channels in a {name} pass", "n", count / passes)

    @classmethod
    def design(
        cls,
        *,
        hot_in: Stream,
        cold_in: Stream,
        target: Mapping[str, Quantity],
        limits: Mapping[str, Any] | None = None,
        margin: Quantity = 0.0,
        **fixed: object,
    ) -> list[Self]:
        """The smallest packs of typical plates that meet `target` within `limits`, the best first.

        `margin` is the least excess area. Any other parameter given is held fixed.
        """
        from blocks.exchangers.design.search import search
        from blocks.exchangers.plate.catalogue import plate_packs

        return search(cls, plate_packs, (hot_in, cold_in), target, limits, margin, fixed)
