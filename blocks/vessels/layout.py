"""A vessel's parts put together: standard values filled in, and its surfaces at any level."""

from math import hypot, pi
from typing import Any

from blocks.core.block import TRANSPORT
from blocks.correlations.agitation import CLOSE_FITTING, IMPELLERS, Helical, Stirrer
from blocks.transfer.jacket import HelicalDuct
from blocks.transfer.passage import circle
from blocks.transfer.wall import tube_wall_resistance
from blocks.vessels.parts import ESTIMATE, Agitator, Contents, Helix, Jacket, Tank
from blocks.vessels.shape import Shape
from blocks.vessels.surface import Surface, jacket_surface
from props.errors import InputError
from props.units import show

_FREEBOARD = 1.25  # a standard tank's height over the starting level
_STEEL_HEAT_CAPACITY = 7900 * 490.0  # J/m³/K
_COVERED_BY = 0.1  # of an impeller's diameter: the liquid over it when it works fully
_REWOUND_BY = 0.1  # of the room for it: a coil this much too tall counts as wholly submerged


class Layout:
    """`chosen` holds, by path, the value in force of every dimension."""

    def __init__(
        self,
        tank: Tank | None,
        contents: Contents,
        agitator: Agitator | None,
        jacket: Jacket | None,
        coil: Helix | None,
    ) -> None:
        self.tank, self.agitator, self.jacket, self.coil = tank, agitator, jacket, coil
        self.shape = Shape(tank) if tank else None
        self.chosen: dict[str, Any] = {}
        self.start = start = contents.starting_state()
        self.level: float | None = None
        self.volume = contents.volume
        if contents.level is not None:
            self.volume = self._needs_shape("contents.level").volume(contents.level)
        elif contents.mass is not None and start.known_rho:
            self.volume = contents.mass / start.rho
        self.mass = contents.mass or (self.volume or 0.0) * start.rho
        self.kinetics = contents.kinetics(self.mass)
        if tank and self.shape:
            if self.volume is not None:
                self.level = contents.level or self.shape.level(self.volume)
            self._choose_tank(tank, self.shape)
            if agitator:
                self._choose_agitator(agitator, tank.diameter)
        if jacket:
            self._choose_jacket(jacket)
        if coil:
            self._choose_coil(coil)

    def _needs_shape(self, what: str) -> Shape:
        if self.shape is None:
            raise InputError(f"{what} needs a tank; give tank=Tank(diameter=...)")
        return self.shape

    def _needs_level(self, what: str) -> float:
        self._needs_shape(what)
        return self.level or self.start.rho  # with no level, reading the density raises

    def _choose(self, owner: str, **standard: float) -> list[float]:
        part = getattr(self, owner)
        for name, value in standard.items():
            given = getattr(part, name)
            self.chosen[f"{owner}.{name}"] = value if given is None else given
        return [self.chosen[f"{owner}.{name}"] for name in standard]

    def _choose_tank(self, tank: Tank, shape: Shape) -> None:
        D = tank.diameter
        height, _, _ = self._choose(
            "tank",
            height=max(D, _FREEBOARD * (self.level or 0.0) - shape.head_depth),
            wall=max(0.003, D / 150),
            baffled=not self.agitator or self.agitator.kind not in CLOSE_FITTING,
        )
        if tank.wall_conductivity != tank.wall_k:
            self.chosen["tank.wall_k"] = tank.wall_conductivity
        self.top = shape.head_depth + height
        self.chosen["tank.volume"] = capacity = shape.volume(self.top)
        if self.volume is not None and self.volume > capacity * (1 + 1e-9):
            raise InputError(
                f"the tank is overfilled: it holds {show(capacity, 'volume')}, up to a level of "
                f"{show(self.top, 'length')}, but the contents take {show(self.volume, 'volume')}"
            )

    def _choose_agitator(self, agitator: Agitator, D: float) -> None:
        ratio, blades, width, angle, _ = IMPELLERS[agitator.kind]
        (d,) = self._choose("agitator", diameter=ratio * D)
        if d >= D:
            raise InputError(
                f"the impeller, {show(d, 'length')} across, does not fit inside the tank's "
                f"diameter of {show(D, 'length')}"
            )
        # No impeller is hung lower than a retreat curve, however little there is in the tank.
        low = D / 10 if agitator.kind == "retreat" else max(min(D, self.level or D) / 3, D / 10)
        low = (D - d) / 2 if agitator.kind in CLOSE_FITTING else low
        self._choose(
            "agitator", blades=blades, blade_width=width * d, blade_angle=angle, clearance=low
        )

    def _choose_jacket(self, jacket: Jacket) -> None:
        if jacket.U is not None and jacket.area is not None:
            return
        D = self._needs_shape("a jacket without both U and area").diameter
        if jacket.area is None:
            self._needs_level("a jacket")
        (height,) = self._choose("jacket", height=self.top)
        if height > self.top * (1 + 1e-9):
            raise InputError(
                f"the jacket, {show(height, 'length')} high, is taller than the tank, "
                f"{show(self.top, 'length')} from its lowest point"
            )
        if jacket.area is None and not self.jacketed_area(height):
            raise InputError("the jacket covers nothing: it ends within a head that it leaves bare")
        if jacket.U is not None:
            return
        if jacket.nozzles:
            self._choose("jacket", nozzle=D / 70)
        if jacket.kind == "dimple":
            _, pitch = self._choose("jacket", gap=0.006, pitch=0.06)
            if self._choose("jacket", dimple_diameter=0.4 * pitch)[0] >= pitch:
                raise InputError(f"the dimples overlap at a pitch of {show(pitch, 'small length')}")
            return
        half_pipe = jacket.kind == "half-pipe"
        usual = min(D / 15, 0.1, 0.75 * (jacket.pitch or D)) if half_pipe else min(D / 25, 0.1)
        (gap,) = self._choose("jacket", gap=usual)
        if jacket.kind != "plain":
            (pitch,) = self._choose("jacket", pitch=gap * (4 / 3 if half_pipe else 3))
            if half_pipe and pitch < gap:
                raise InputError(
                    f"half-pipes of bore (gap) {show(gap, 'small length')} overlap at a pitch of "
                    f"{show(pitch, 'small length')}"
                )

    def _choose_coil(self, coil: Helix) -> None:
        if self.level is None and coil.U is not None and coil.tube_od:
            if coil.length:
                return
            if coil.turns and coil.diameter and coil.pitch:
                self.chosen["coil.length"] = coil.turns * hypot(pi * coil.diameter, coil.pitch)
                return
        level = self._needs_level("a coil without all of U, tube_od and length")
        shape = self._needs_shape("a coil")
        usual_od = coil.tube_id / 0.9 if coil.tube_id else shape.diameter / 30
        (tube,) = self._choose("coil", tube_od=usual_od)
        _, helix, pitch, clearance = self._choose(
            "coil",
            tube_id=0.9 * tube,
            diameter=0.7 * shape.diameter,
            pitch=2 * tube,
            clearance=max(shape.head_depth, tube),
        )
        if pitch < tube or helix < 2 * tube:
            what, size = ("pitch", pitch) if pitch < tube else ("diameter", helix)
            raise InputError(
                f"a tube of {show(tube, 'small length')} cannot be wound to a {what} of "
                f"{show(size, 'small length')}"
            )
        turn = hypot(pi * helix, pitch)
        turns = coil.turns or max(1.0, (0.9 * level - clearance) // pitch)
        (length,) = self._choose("coil", length=turns * turn)
        self.chosen |= {"coil.turns": length / turn, "coil.height": length / turn * pitch}

    @property
    def properties_used(self) -> frozenset[str]:
        """Of the contents, whose volume always takes their density."""
        parts = filter(None, (self.jacket, self.coil))
        if any(part.U is None and not isinstance(part.process_htc, float) for part in parts):
            return TRANSPORT
        is_estimated = self.agitator and self.agitator.power == ESTIMATE
        return frozenset(("rho", "mu") if is_estimated else ("rho",))

    def level_of(self, volume: float | None) -> float | None:
        return self.shape.level(volume) if self.shape and volume is not None else None

    def steel_heat_capacity(self) -> float:
        """That of the head and the side, J/K."""
        shape = self._needs_shape("wall_heat_capacity='steel'")
        return float(shape.wetted_area(self.top) * self.chosen["tank.wall"] * _STEEL_HEAT_CAPACITY)

    def stirrer(self, level: float | None) -> Stirrer | None:
        """The agitator's proportions, or None if there is none that turns in the liquid."""
        agitator, chosen = self.agitator, self.chosen
        if not (agitator and agitator.speed and self.shape and level):
            return None
        D, d = self.shape.diameter, chosen["agitator.diameter"]
        lowest = chosen["agitator.clearance"]
        depths = (level - lowest - number * d for number in range(agitator.count))
        covered = [min(depth / (_COVERED_BY * d), 1.0) for depth in depths if depth > 0]
        if not covered:
            return None
        count = max(sum(covered), 1.0)
        mean_height = lowest + (count - 1) / 2 * d
        return Stirrer(
            agitator.kind,
            chosen["tank.baffled"],
            d / D,
            level / D,
            mean_height / D,
            count * chosen["agitator.blade_width"] / D,
            chosen["agitator.blades"],
            chosen["agitator.blade_angle"],
            count,
            covered[0],
        )

    def helical(self) -> Helical | None:
        chosen = self.chosen
        if self.shape is None or "coil.diameter" not in chosen:
            return None
        D = self.shape.diameter
        above = chosen["coil.clearance"] > chosen.get("agitator.clearance", 0.0)
        return Helical(chosen["coil.tube_od"] / D, chosen["coil.diameter"] / D, above)

    def surfaces(self, level: float | None) -> list[Surface]:
        return [
            *([self._jacket_at(self.jacket, level or 0.0)] if self.jacket else []),
            *([self._coil_at(self.coil, level or 0.0)] if self.coil else []),
        ]

    def jacketed_area(self, level: float) -> float:
        """The wall that is both under the jacket and below this level."""
        shape = self._needs_shape("a jacket")
        area = shape.wetted_area(min(level, self.chosen.get("jacket.height", self.top)))
        bare = 0.0 if self.jacket is None or self.jacket.covers_head else shape.head_area
        return max(area - bare, 0.0)

    def _jacket_at(self, jacket: Jacket, level: float) -> Surface:
        area = jacket.area or self.jacketed_area(level)
        if "jacket.height" not in self.chosen or self.tank is None:
            return Surface("jacket", jacket, area)
        whole = jacket.area or self.jacketed_area(self.top)
        return jacket_surface(jacket, self.tank, self.chosen, level, area, whole)

    def coil_overflow(self) -> float:
        """How far the stack of turns stands above the tank."""
        return float(self.chosen["coil.clearance"] + self.chosen["coil.height"] - self.top)

    def submerged(self, level: float) -> float:
        """The share of the coil that the contents cover.

        A coil too tall for its tank could only be built as several banks, so it counts in full.
        That sets in gradually, for a solver to be able to vary the length.
        """
        if "coil.height" not in self.chosen:
            return 1.0
        bottom, height = self.chosen["coil.clearance"], self.chosen["coil.height"]
        if level <= bottom or self.top <= bottom:
            return 0.0
        covered = min((level - bottom) / height, 1.0)
        rewound = self.coil_overflow() / (_REWOUND_BY * (self.top - bottom))
        return float(covered + (1 - covered) * min(max(rewound, 0.0), 1.0))

    def _coil_at(self, coil: Helix, level: float) -> Surface:
        chosen = self.chosen
        outside = chosen.get("coil.tube_od") or coil.tube_od or 0.0
        length = chosen.get("coil.length") or coil.length or 0.0
        area = pi * outside * length * self.submerged(level)
        if coil.U is not None:
            return Surface("coil", coil, area)
        bore = chosen["coil.tube_id"]
        passage = HelicalDuct(
            flow_area=circle(bore),
            diameter=bore,
            length=length,
            curvature=bore / chosen["coil.diameter"],
            drained=pi * bore,
        )
        wall = tube_wall_resistance(bore, outside, coil.wall_k)
        return Surface("coil", coil, area, passage, outside, bore / outside, wall)
