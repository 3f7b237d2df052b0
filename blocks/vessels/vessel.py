"""`JacketedVessel` and `Coil`: one well-mixed vessel, and how its contents change in a run."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from math import inf, isclose
from typing import Self, cast

from blocks.core.block import BlockResult
from blocks.core.holdup import Change, Inventory, Moment, Peak
from blocks.transfer.boiling import ROUNDED_BOILING_POINT
from blocks.vessels import assessment, guesses
from blocks.vessels.balance import Held, heat_release
from blocks.vessels.base import Situation, VesselBase
from blocks.vessels.figures import FIGURES
from blocks.vessels.inventory import DRY, Stock
from blocks.vessels.liquid import liquid_of
from blocks.vessels.makeup import makeup_of
from blocks.vessels.parts import Helix, Jacket
from blocks.vessels.release import ReleaseTable
from blocks.vessels.totals import MEANS, PEAKS, TOTALS
from blocks.vessels.turnover import (
    DOSES,
    DRAIN,
    PRESSURE,
    VAPOUR,
    Boiling,
    Bulk,
    boiling,
    inflows,
    looped,
    surplus,
)
from blocks.vessels.warnings import wall_left_out
from props.composition import fraction_in, fraction_path
from props.errors import InputError, SolveError, naming
from props.kinds import FigureTable
from props.messages import ResultWarning, warning
from props.units import CertainSI, show, to_si

_NUDGE = 1e-5  # of a variable's scale, in a finite difference
_BOILS, _SETTLES, _TOO_COLD, _TOO_HOT = "boils", "stops boiling", "too cold", "too hot"
_SLIGHT_POWER = 1e-6  # W: keeps rounding from switching the boiling on and off
_SLIGHT_HEAT = 1.0  # J/kg
_LATENT_HEAT = 1e6  # J/kg: typical of what an error in a mass carries with it
_SLIGHT_RISE = 1e-3  # K, for each kg that boils off a kg
_OVERFLOWS, _EMPTY = "overflows", "empty"
_SPENT = 1e-3  # K: the adiabatic rise that is left when a reaction counts as over


class Vessel(VesselBase):
    """What the two vessel blocks share."""

    def implied_changes(self, changes: Mapping[str, object]) -> Mapping[str, object]:
        """Under a new pressure, the temperature that the run began at may not be a liquid's."""
        if "contents.P" not in changes:
            return {}
        with naming("contents.P"):
            saturation = self._liquid.model.saturation(to_si(changes["contents.P"], "pressure"))
        if saturation is None or saturation.liquid.T >= self._layout.start.T:
            return {}
        return {"contents.T": CertainSI(saturation.liquid.T), "contents.mass": self._layout.mass}

    def intended(self, figure: str, target: float, result: BlockResult) -> float:
        """A bubble point is a limit only if nothing moves it."""
        liquid = _held_in(result).liquid
        is_rounded = figure == "T" and 0 < target - liquid.highest_T <= ROUNDED_BOILING_POINT
        if not (is_rounded and liquid.bubble):
            return target
        state = liquid.bubble
        bulk = Bulk(liquid, state, liquid.highest_h, result["mass"], True)
        fresh = result.figures.get("dosing") or "process_in" in result.inlets
        arriving = inflows(result.inlets, bulk, _stock_of(result).makeup) if fresh else []
        refluxes = _is_dosed(result.inlets) and VAPOUR in result.outlets
        strengthens = liquid.effect(liquid.vapour.fractions, state, True).boiling_T < -_SLIGHT_RISE
        rises = (strengthens and not refluxes) or any(each.shift > 0 for each in arriving)
        return target if rises else liquid.highest_T

    def _stock(self, moment: Moment) -> Stock:
        fluids = self.contents.fluid, *moment.fluids
        liquid, rate = self._liquid, 0.0
        if moment.pressure:
            P, rate = moment.pressure
            liquid = liquid_of(liquid.fluid, P)
        return Stock(liquid, self._layout.mass, fluids, makeup_of(fluids), rate)

    def start(self, moment: Moment) -> Inventory:
        if self.contents.T is None:
            raise InputError("a batch needs contents.T, the temperature that it starts from")
        empty, (liquid, h, mass, *_) = dict.fromkeys(self.scales(moment), 0.0), self._start
        if "charge" in empty:
            empty["charge"] = self.contents.stoichiometric_dose or 0.0
        return empty | {"h": h} | self._stock(moment).masses(liquid.fractions, mass)

    def scales(self, moment: Moment) -> Inventory:
        mass = self._layout.mass
        dosed = {"pending": 1e5 * mass} if moment.is_dosed else {}
        if dosed and (needed := self.contents.stoichiometric_dose):
            dosed |= {"unreacted": needed / 10, "charge": needed / 10}
        components = dict.fromkeys(self._stock(moment).makeup.parts, mass)
        return {"h": 1e5, "mass": mass, "boiling": 1.0} | dosed | components

    @classmethod
    def possible_figures(cls) -> FigureTable:
        every = {**FIGURES, **TOTALS, **MEANS, **PEAKS}
        has_jacket = "jacket" in cls.sides
        return {x: every[x] for x in every if has_jacket or not x.startswith("jacket.")}

    def total_kinds(self, connected: Collection[str]) -> Mapping[str, str]:
        applies = {
            **{side: f"{side}_in" in connected for side in ("jacket", "coil", "loop", "process")},
            **dict.fromkeys(("dosed", "dose"), _is_dosed(connected)),
            "refluxed": _is_dosed(connected) and VAPOUR in connected,
            "drained": self.drain or DRAIN in connected,
            "released_energy": self.contents.heat_release or self._layout.kinetics.has_heat,
            "agitator": self.agitator and self.agitator.power,
            "lost_energy": self.loss_UA or self._loses_to_air,
            "stored_energy": True,
            **dict.fromkeys(("boiling_energy", "boiled_off"), self._liquid.bubble),
        }
        return {path: str(x.kind) for path, x in TOTALS.items() if applies[path.partition(".")[0]]}

    def peaks(self, connected: Collection[str]) -> Mapping[str, Peak]:
        has_tmr = bool(self.contents.activation_energy)
        return assessment.peaks(_is_dosed(connected), bool(self._liquid.bubble), has_tmr)

    def peak_values(self, inventory: Inventory, moment: Moment) -> Mapping[str, float]:
        return assessment.peak_values(self._stock(moment).held(inventory), self._layout.kinetics)

    def history_paths(self, connected: Collection[str]) -> list[str]:
        paths = ["T", "mass", *(["level"] if self._layout.level else [])]
        for side in ("jacket", "coil"):
            if f"{side}_in" in connected:
                paths += [f"{side}.duty", f"{side}.U", f"{side}.area"]
                paths += [f"{side}_in.T", f"{side}_out.T", f"{side}_in.flow"]
        for side in ("loop", "process"):
            paths += [f"{side}.duty", f"{side}_in.T"] if f"{side}_in" in connected else []
        if _is_dosed(connected):
            paths += ["dosing", *["failure_T"] * bool(self.contents.reaction_time)]
            paths += ["bubble_T"] * bool(self.contents.reaction_time and self._liquid.bubble)
            paths += ["tmr"] * bool(self.contents.activation_energy)
        paths += ["boil_off"] * (VAPOUR in connected) + ["drain"] * bool(self.drain)
        has_heat = self.contents.heat_release or self._layout.kinetics.has_heat
        return paths + ["heat_release"] * bool(has_heat) + ["loss"] * self._loses_to_air

    def _release_start(self, moment: Moment) -> float:
        is_own = self.contents.counts_from_step
        return moment.set_at.get("contents.heat_release", 0.0) if is_own else 0.0

    def holding(self, inventory: Inventory, moment: Moment) -> Self:
        stock = self._stock(moment)
        held = stock.held(inventory, moment.time - self._release_start(moment))
        return self._in(Situation(held, moment, stock=stock))

    def change(self, result: BlockResult) -> Change:
        now, stock, read, inlets = (
            _held_in(result),
            _stock_of(result),
            result.figures,
            result.inlets,
        )
        liquid, wall = now.liquid, self._wall_capacity
        bulk, feed, drain = now.bulk, inlets.get("process_in"), read.get("drain", 0.0)
        arriving = inflows(inlets, bulk, stock.makeup, now.P_rate)
        shaft, cp = read.get("agitator.power", 0.0), bulk.state.known_cp or inf
        heat = read["duty"] + read["heat_release"] + shaft - read["loss"]
        net = heat + sum([each.heat for each in arriving])
        boiled = boiling(bulk, net, arriving, wall) if now.boiling else Boiling(net)
        drawn = drain + (looped(inlets, result.outlets) if "loop_in" in inlets else 0.0)
        drawn += feed.flow - boiled.carried(feed) if feed else 0.0
        moving = [(each.flow, each.fractions, each.h) for each in arriving]
        moving += [(-drawn, liquid.fractions, now.h)] if drawn else []
        moving += [(-boiled.flow, *liquid.vapour)] if boiled.flow else []
        warming = boiled.stored / (now.mass + wall / cp)
        mixing = sum([each.mixing for each in arriving])
        rates = {
            "h": 0.0 if now.boiling else warming + mixing,
            **stock.rates(moving),
            "released_energy": read["heat_release"],
            "agitator.energy": shaft,
            "drained": drain,
            "lost_energy": read["loss"],
            "stored_energy": boiled.stored,
            "boiling_energy": read["boil_off"] * boiled.latent_heat,
            "boiled_off": read["boil_off"],
        }
        for port, stream in inlets.items():
            if (side := port.removesuffix("_in")) != port:
                rates |= {f"{side}.energy": read[f"{side}.duty"], f"{side}.used": stream.flow}
        if "dosing" in read:
            rates |= self._dose_rates(result, bulk)
        for_boiling = boiled.duty if now.boiling else surplus(bulk, net, arriving, wall)
        margins = _margins(now, stock, for_boiling)
        if "dosing" in read and read["level"] is not None:
            margins[_OVERFLOWS] = self._layout.top * (1 + 1e-6) - read["level"]
        margins[_EMPTY] = now.mass - DRY * stock.starting_mass * bool(drain)
        gain = heat + sum([flow * h for flow, _, h in moving])
        gain += sum([now.mass * each.mixing for each in arriving if each.port == PRESSURE])
        held_back = {"T": rates["boiling_energy"] / (now.mass * cp + wall)}
        heating = net + rates.get("pending", 0.0)
        return Change(rates, gain, margins, {"T": warming / cp}, held_back, heating)

    def _dose_rates(self, result: BlockResult, bulk: Bulk) -> dict[str, float]:
        read, left = result.figures, _held_in(result).unreacted
        rates = {"dosed": read["dosing"], "refluxed": read["reflux"]}
        rates["dose.energy"] = read["dose.duty"]
        if self.contents.reaction_time:
            reacts = self._layout.kinetics.rate(bulk.state.T, left.charge, bulk.mass)
            drains = read.get("drain", 0.0) / bulk.mass
            rates["pending"] = read["dose.reaction_heat"] - (reacts + drains) * left.heat
            rates["unreacted"] = read["dose.reagent"] - (reacts + drains) * left.dose
            rates["charge"] = -reacts * left.dose - drains * left.charge
        return rates

    def drift(self, result: BlockResult, rates: Mapping[str, float], figure: str) -> float:
        """Between two instants just ahead, since a pure liquid has a model of its own."""
        now, stock = _held_in(result), _stock_of(result)
        start = {"h": now.h, "boiling": float(now.boiling)}
        start |= stock.masses(now.liquid.fractions, now.mass)
        scales = self.scales(self._situation.moment)
        if not (fastest := max(abs(rates.get(name, 0.0)) / scales[name] for name in start)):
            return 0.0

        def after(time: float) -> float:
            held = stock.held({name: x + time * rates.get(name, 0.0) for name, x in start.items()})
            if path := fraction_path(figure):
                return fraction_in(held.liquid.fractions, path.basis, path.component) or 0.0
            if figure == "mass":
                return held.mass
            volume = held.mass / held.liquid.state(held.h).rho
            return volume if figure == "volume" else self._layout.level_of(volume) or 0.0

        step = _NUDGE / fastest
        return (after(1.1 * step) - after(0.1 * step)) / step

    def energy(self, result: BlockResult) -> float:
        now = _held_in(result)
        return now.mass * now.h + self._wall_capacity * now.liquid.state(now.h).T

    def energy_scale(self, result: BlockResult) -> float:
        return _held_in(result).mass * _LATENT_HEAT

    def resume(
        self, inventory: Inventory, result: BlockResult, limit: str | None, moment: Moment
    ) -> Inventory:
        before, stock = _held_in(result), self._stock(moment)
        liquid = before.liquid
        is_drained = result.figures.get("drain", 0.0) > result["boil_off"]
        if limit == _EMPTY or (limit == _TOO_HOT and before.boiling and is_drained):
            raise SolveError(
                f"the vessel is drained empty, down to {show(before.mass, 'mass')}, which is "
                f"{100 * DRY:g} % of its starting mass. End the step sooner, or set drain to 0"
            )
        if (
            limit == _TOO_HOT
            and before.boiling
            and stock.volatile_mass(before) < before.mass * (1 - 1e-9)
        ):
            raise SolveError(
                f"all of the {self.contents.fluid.name} has boiled off. Liquids that are mixed in "
                "by mass are taken not to boil, so the run cannot go on with them alone"
            )
        if limit in (_TOO_COLD, _TOO_HOT):
            what = liquid.lower_limit() if limit == _TOO_COLD else liquid.upper_limit()
            raise SolveError(f"the contents {what}")
        if limit == _OVERFLOWS:
            standard = "; give tank.height" * (self.tank is not None and self.tank.height is None)
            raise SolveError(
                f"the tank is overfilled: the contents reach the top of its side, at "
                f"{show(result['volume'], 'volume')}{standard}"
            )
        pending = abs(inventory.get("pending", 0.0))
        if pending > _SLIGHT_HEAT * result["mass"] and not self.contents.reaction_time:
            raise SolveError(
                f"reaction_time cannot fall to zero with {show(pending, 'energy')} yet to be "
                "released; give a short one"
            )
        if limit in (_BOILS, _SETTLES):
            return {**inventory, "h": liquid.highest_h, "boiling": float(limit == _BOILS)}
        if isclose(result["P"], stock.start.P, rel_tol=1e-9):
            return inventory
        return stock.at_new_pressure(inventory, before, self._wall_capacity)

    def forcing(self, result: BlockResult) -> Callable[[float], float] | None:
        if not callable(self.contents.heat_release):
            return None
        T, start = result["T"], self._release_start(_moment_of(result))
        return lambda time: heat_release(self.contents, time - start, T)

    def kinks(self, moment: Moment) -> Sequence[float]:
        table, start = self.contents.heat_release, self._release_start(moment)
        return [start + time for time in table.times] if isinstance(table, ReleaseTable) else ()

    def step_warnings(self, first: BlockResult, last: BlockResult) -> list[ResultWarning]:
        busiest = max(first, last, key=lambda result: abs(result["duty"]))
        services = {port: s for port, s in busiest.inlets.items() if port not in DOSES}
        vessel = cast(Vessel, busiest.block)
        balancer = vessel._balancer(services)._replace(liquid=_held_in(busiest).liquid)
        balance = balancer.at(_held_in(busiest))
        found = list(guesses.deciding(balance, balancer))
        if "wall_heat_capacity" not in self.model_fields_set:
            found += wall_left_out(balance, last["T"] - first["T"])
        if _is_dosed(first.inlets) and self.contents.heat_release:
            text = "mtsr counts the heat of what is dosed, and leaves heat_release out"
            found.append(warning("not-modelled", text, subject="mtsr"))
        return found

    def _heat_left(self, last: BlockResult) -> tuple[float, float]:
        """That of the doses, and that of a table in time."""
        now, table = _held_in(last), self.contents.heat_release
        timed = table.energy_after(now.time) if isinstance(table, ReleaseTable) else 0.0
        return max(self._layout.kinetics.pending(now.unreacted), 0.0), timed

    def run_warnings(
        self, course: Iterable[tuple[Self, Inventory, Moment]], last: BlockResult
    ) -> list[ResultWarning]:
        lagging = [
            (vessel._stock(moment).held(inventory), vessel._layout.kinetics)
            for vessel, inventory, moment in course
            if vessel._layout.kinetics.ignores_T
        ]
        unfinished = assessment.unfinished(sum(self._heat_left(last)), _held_in(last))
        return [*unfinished, *assessment.fixed_rate(lagging)]

    def varied_T_warnings(self) -> list[ResultWarning]:
        return [assessment.FIXED_RATE_IN_STUDY] * self._layout.kinetics.ignores_T

    def heat_to_come(self, last: BlockResult) -> Mapping[str, float]:
        pending, timed = self._heat_left(last)
        ends = {"time": self.kinks(_moment_of(last))[-1]} if timed else {}
        rise = assessment.rise_by(pending, _held_in(last))
        return ends | {"pending_heat": pending * _SPENT / rise} if rise > _SPENT else ends

    def undrained(self) -> Self:
        return self.replace(drain=0.0) if self.drain else self


class JacketedVessel(Vessel):
    """An agitated vessel with a jacket, and optionally a coil as well.

    With `process` connected it is continuous; without, it is a batch at `contents.T`.
    """

    sides = ("jacket",)
    optional_sides = ("coil", "process", "loop")

    jacket: Jacket = Jacket()
    """The jacket. If left out, it is a plain one of standard proportions, or none at all if
    no stream is connected to it."""


class Coil(Vessel):
    """An agitated vessel with a helical coil.

    With `process` connected it is continuous; without, it is a batch at `contents.T`.
    """

    sides = ("coil",)
    optional_sides = ("process", "loop")

    coil: Helix = Helix()
    """The helical coil. If left out, it has standard proportions."""


def _margins(now: Held, stock: Stock, for_boiling: float) -> dict[str, float]:
    """`for_boiling` is the power that raises vapour, or would at the bubble point."""
    liquid = now.liquid
    margins = {_TOO_COLD: now.h - liquid.lowest_h + 1e-6}
    if now.boiling:
        margins[_SETTLES] = for_boiling + _SLIGHT_POWER
        margins[_TOO_HOT] = stock.volatile_mass(now) - DRY * stock.starting_mass
    elif liquid.bubble:
        margins[_BOILS] = max(liquid.highest_h - now.h, _SLIGHT_POWER - for_boiling)
    elif liquid.highest_h < inf:
        margins[_TOO_HOT] = liquid.highest_h - now.h + 1e-6
    return margins


def _held_in(result: BlockResult) -> Held:
    return cast(Held, cast(Vessel, result.block)._situation.held)


def _stock_of(result: BlockResult) -> Stock:
    return cast(Stock, cast(Vessel, result.block)._situation.stock)


def _moment_of(result: BlockResult) -> Moment:
    return cast(Vessel, result.block)._situation.moment


def _is_dosed(connected: Collection[str]) -> bool:
    return any(port in DOSES for port in connected)
