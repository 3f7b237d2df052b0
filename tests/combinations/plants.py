"""From a seed to a plant: one line of the chosen fluid, through the chosen block and others."""

import random
from functools import partial
from typing import NamedTuple

from blocks import (
    BoilingSurface,
    Compressor,
    Contents,
    CoolingTower,
    Heater,
    Jacket,
    JacketedVessel,
    Mixer,
    Product,
    Separator,
    ShellAndTube,
    Splitter,
    Thermosiphon,
    Turbine,
    Valve,
)
from props import Fluid, HeatsheetError, Stream
from props.mixing import joined
from tests.combinations import changes, equipment, services
from tests.combinations.changes import CHANGES
from tests.combinations.draft import Draft, End, Unsuitable, between, capacity_rate, name_of
from tests.combinations.fluids import FAMILIES
from tests.combinations.services import BY_PRESSURE, PUMP_CURVE, RECYCLE, SUPPLY

SPECIFICATION = "specification"
UNKNOWNS = (SPECIFICATION, SUPPLY, BY_PRESSURE, PUMP_CURVE, RECYCLE)
STUDIES = ("sweep", "fit", "optimize", "uncertainty", "pinch", "simulate")
EXCHANGERS = {
    "Exchanger": equipment.exchanger,
    "DoublePipe": equipment.double_pipe,
    "ShellAndTube": equipment.shell_and_tube,
    "PlateExchanger": equipment.plates,
}
_MOST_DRAWS = 200


class Line:
    """Builds the line. Each section takes its open end, and gives the next."""

    def __init__(self, rng, family, wanted):
        self.rng, self.family, self.draft = rng, family, Draft()
        self.wanted = set(wanted)  # the kinds of unknown
        self.low, self.high = family.low + 273.15, family.high + 273.15

    def lacks(self, unknown):
        return unknown in self.wanted - self.draft.unknowns

    def other_T(self, stream):
        """Within the fluid's range, and well away from the stream's own."""
        far = self.low if stream.T - self.low > self.high - stream.T else self.high
        return stream.T + (far - stream.T) * self.rng.uniform(0.4, 1)

    def served(self, end, block, side, other, size, service=None, T=None):
        """A two-sided block on the line, and what heats or cools it."""
        draft, rng, placed, levers = self.draft, self.rng, {}, len(self.draft.levers)

        def serve(utility):
            inlets = {f"{side}_in": end, f"{other}_in": utility}
            placed["name"], outlets = draft.place("E", block, **inlets)
            placed["end"] = outlets[f"{side}_out"]
            return outlets[f"{other}_out"]

        def try_out(supply):
            inlets = {f"{side}_in": end.stream, f"{other}_in": supply}
            return block.run(**inlets).outlets[f"{other}_out"]

        service = service or self.service()
        if service in ("steam", "trap"):
            T = T or min(max(end.stream.T + 20, rng.uniform(365, 420)), self.high + 20)
            is_throttled = rng.random() < (0.3 if isinstance(block, Thermosiphon) else 0.8)
            services.steam(draft, rng, T, serve, try_out, service == "trap", is_throttled)
        else:
            T = T or self.other_T(end.stream)
            service(services.utility(rng, T, capacity_rate(end.stream)), serve)
        result = f"{placed['end'].port}.h"
        draft.levers[levers:] = [(path, result) for path, _ in draft.levers[levers:]]
        draft.levers.append((f"{placed['name']}.{size}", result))
        return placed["end"]

    def service(self):
        draft, rng = self.draft, self.rng
        if self.lacks(SUPPLY):
            return "steam"
        if self.lacks(PUMP_CURVE):
            circuit = partial(services.closed_circuit, draft, rng, on_curve=True)
            return rng.choice([partial(services.pumped, draft, rng), circuit])
        return partial(services.once_through, draft, rng)

    def exchange(self, end, kind=None, service=None):
        maker = EXCHANGERS[kind or self.rng.choice([*EXCHANGERS, "Exchanger"])]
        return self.served(end, *maker(self.rng, end.stream), service)

    def cool_by_air(self, end):
        block, *rest = equipment.air_cooler(self.rng, end.stream)
        face = block.tubes_per_row * 0.064 * block.length
        air = Stream("air", T=self.other_T(end.stream), flow=face * self.rng.uniform(2, 4))
        blow = partial(services.once_through, self.draft, self.rng, air)
        return self.served(end, block, *rest, lambda _, serve: blow(serve))

    def stir(self, end, has_coil):
        """A liquid passes through the vessel, and a gas through its jacket or coil."""
        stream, rng = end.stream, self.rng
        if stream.phase == "liquid":
            block, side = equipment.vessel(rng, stream.fluid, stream.P, stream.T, has_coil)
            return self.served(end, block, "process", side, f"{side}.fouling")
        T = min(max(self.other_T(stream), 285), 400)
        water = Stream("water", T=T, P=8e5, flow=between(rng, 0.3, 3))
        block, side = equipment.vessel(rng, "water", water.P, T, has_coil)
        fill = partial(services.once_through, self.draft, rng, water)
        return self.served(end, block, side, "process", f"{side}.fouling", lambda _, x: fill(x))

    def circulate(self, end):
        """The circuit holds the line's own fluid."""
        stream = end.stream
        own = Stream(stream.fluid, T=self.other_T(stream), P=stream.P, flow=stream.flow)
        on_curve = self.lacks(PUMP_CURVE) and own.phase == "liquid"
        circuit = partial(services.closed_circuit, self.draft, self.rng, own, on_curve=on_curve)
        return self.exchange(end, service=lambda _, serve: circuit(serve))

    def heat(self, end):
        stream, T = end.stream, self.other_T(end.stream)
        duty = capacity_rate(stream) * (T - stream.T) / 3
        block = self.rng.choice([Heater(T=T), Heater(duty=duty, dP=0.01 * stream.P)])
        end = self.draft.through("heater", block, end)
        if block.duty:
            self.draft.levers.append((f"{name_of(end)}.duty", f"{end.port}.h"))
        return end

    def pipe(self, end):
        block = equipment.pipe(self.rng, end.stream, rise=self.rng.choice([0, 0, -3, 6]))
        end = self.draft.through("pipe", block, end)
        self.draft.levers.append((f"{name_of(end)}.pipe_id", f"{name_of(end)}.dP"))
        return end

    def tube(self, end):
        block = equipment.heated_tube(self.rng, end.stream, self.other_T(end.stream))
        name, outlets = self.draft.place("tube", block, tube_in=end)
        self.draft.levers.append((f"{name}.length", f"{name}.tube_out.h"))
        return outlets["tube_out"]

    def throttle(self, end):
        end = self.draft.throttle(end, end.stream.P * self.rng.uniform(0.85, 0.98))
        self.draft.levers.append((f"{name_of(end)}.Kv", f"{name_of(end)}.dP"))
        return end

    def pump(self, end):
        if end.stream.phase != "liquid":
            return self.exchange(end, service=partial(services.pumped, self.draft, self.rng))
        end = services.pump(self.draft, self.rng, end, self.rng.uniform(1e5, 3e5), False)
        self.draft.levers.append((f"{name_of(end)}.dP", f"{end.port}.P"))
        return end

    def compress(self, end, has_turbine):
        """A gas cycle serves the line. A line of gas is also compressed, or expanded, itself."""
        rng, T = self.rng, end.stream.T
        if self.family.is_gas and end.stream.phase == "vapour":
            machine = (Turbine if has_turbine else Compressor)(ratio=rng.uniform(1.05, 1.3))
            end = self.draft.through("machine", machine, end)
            self.draft.levers.append((f"{name_of(end)}.efficiency", f"{name_of(end)}.power"))
            end = self.draft.through("heater", Heater(T=T), end)
        cycle = partial(services.gas_cycle, self.draft, rng, has_turbine=has_turbine)
        return self.exchange(end, "Exchanger", cycle)

    def cool_by_tower(self, end):
        """Water that has served the line goes on to a tower."""
        draft, rng = self.draft, self.rng

        def service(utility, serve):
            water = Stream("water", T=max(utility.T, 280), P=utility.P, flow=utility.flow)
            warm = Heater(T=rng.uniform(305, 325))
            hot = draft.through("trim", warm, serve(draft.feed(water, "utility")))
            moist = Fluid.humid_air(humidity_ratio=rng.uniform(0.004, 0.012))
            air = Stream(moist, T=rng.uniform(292, 305), flow=water.flow * between(rng, 0.6, 1.5))
            tower = CoolingTower(merkel=between(rng, 0.7, 2.5), height=rng.choice([0, 5]))
            placed.append(draft.place("tower", tower, water_in=hot, air_in=draft.feed(air))[0])

        placed = []
        end = self.exchange(end, service=service)
        draft.levers.append((f"{placed[0]}.merkel", f"{placed[0]}.water_out.h"))
        return end

    def recover(self, end):
        """The stream is heated or cooled, and then meets itself."""
        block, side, other, _ = self.rng.choice([*EXCHANGERS.values()])(self.rng, end.stream)
        trim = Heater(T=self.other_T(end.stream))
        back = trim.run(inlet=end.stream).outlet
        for _ in range(6):
            result = block.run(**{f"{side}_in": end.stream, f"{other}_in": back})
            back = trim.run(inlet=result.outlets[f"{side}_out"]).outlet
        returning = End(f"{self.draft.add('trim', trim)}.outlet", back)
        _, outlets = self.draft.place("E", block, **{f"{side}_in": end, f"{other}_in": returning})
        self.draft.join(outlets[f"{side}_out"], f"{name_of(returning)}.inlet")
        return outlets[f"{other}_out"]

    def divide(self, end, first=None, by_pressure=False):
        """Branches, each with a valve that makes up the pressure drop of the others."""
        draft, rng = self.draft, self.rng
        weights = [between(rng, 0.15, 1) for _ in range(rng.choice([2, 2, 3]))]
        is_starved = by_pressure and end.stream.phase == "liquid" and rng.random() < 0.25
        given = Splitter(split=[w / sum(weights) for w in weights] + [0] * is_starved)
        posed = Splitter(split="pressure", branches=len(given.split)) if by_pressure else None
        draft.unknowns |= {BY_PRESSURE} if by_pressure else set()
        name, outlets = draft.place("header", given, posed, inlet=end)
        ends = list(outlets.values())
        for index in range(len(weights)):
            section = first if first and not index else rng.choice(_IN_BRANCHES)
            ends[index] = section(self, ends[index])
        if by_pressure:
            lowest = min(each.stream.P for each in ends[: len(weights)])
            P = lowest - max(abs(end.stream.P - lowest), 0.02 * lowest) * rng.uniform(0.3, 2)
            if is_starved:
                rise = 1.3 * max(end.stream.P - P, 1e4) / end.stream.state.rho / 9.81
                riser = equipment.pipe(rng, end.stream, rise=rise)
                ends[-1] = draft.through("riser", riser, ends[-1])
            ends[: len(weights)] = [draft.throttle(each, P) for each in ends[: len(weights)]]
            draft.levers.append((f"{name_of(ends[0])}.Kv", f"{name}.out1.flow"))
        inlets = {f"in{number}": each for number, each in enumerate(ends, 1)}
        return draft.place("join", Mixer(), **inlets)[1]["outlet"]

    def saturated(self, end):
        """The line at its bubble point if its fluid can boil; else a line of water beside it."""
        if self.family.boils:
            return self.draft.through("heater", Heater(quality=0), end)
        water = Stream("water", P=between(self.rng, 1e5, 4e5), quality=0, flow=end.stream.flow)
        return self.draft.feed(water)

    def boil_in_pool(self, end):
        liquid, rng = self.saturated(end), self.rng
        area = liquid.stream.flow * between(rng, 0.2, 1)
        wall = rng.choice([{"superheat": rng.uniform(5, 12)}, {"heat_flux": 3e4}])
        name, outlets = self.draft.place(
            "pool", BoilingSurface(area=area, **wall), process_in=liquid
        )
        self.draft.levers.append((f"{name}.{next(iter(wall))}", f"{name}.process_out.h"))
        return outlets["process_out"] if self.family.boils else end

    def reboil(self, end, is_kettle=False):
        liquid, rng = self.saturated(end), self.rng
        tubes = 2 * max(round(liquid.stream.flow * between(rng, 3, 8)), 6)
        sizes = {"tubes": tubes, "tube_od": 0.0254, "length": 2.44, "tube_fouling": 1e-4}
        block, sides = Thermosiphon(**sizes), ("tube", "shell")
        if is_kettle:
            block, sides = ShellAndTube(tema="BKU", tube_passes=2, **sizes), sides[::-1]
        T = liquid.stream.T + rng.uniform(15, 30)
        boiled = self.served(liquid, block, *sides, "tube_fouling", "steam", T)
        return boiled if self.family.boils else end

    def separate(self, end):
        if end.stream.phase == "liquid" and (self.family.boils or self.family.parts):
            if not self.family.boils or self.high < 320:  # its data end at a low temperature
                end = self.draft.through("valve", Valve(P=8e5 if self.family.boils else 1e5), end)
            end = self.draft.through("heater", Heater(quality=self.rng.uniform(0.05, 0.3)), end)
        _, outlets = self.draft.place("drum", Separator(), inlet=end)
        return max(outlets.values(), key=lambda each: each.stream.flow)

    def warm_a_batch(self, end):
        contents = Contents(fluid="water", T=300, mass=5000)
        vessel = JacketedVessel(contents=contents, jacket=Jacket(U=100, area=1))
        return self.draft.place("batch", vessel, jacket_in=end)[1]["jacket_out"]


_IN_BRANCHES = (Line.exchange, Line.exchange, Line.pipe, Line.heat, Line.throttle)
# The section that holds each block. The last three leave two phases, so they end the line.
SECTIONS = {
    **{kind: partial(Line.exchange, kind=kind) for kind in EXCHANGERS},
    "AirCooler": Line.cool_by_air,
    "Circulator": Line.circulate,
    "Coil": partial(Line.stir, has_coil=True),
    "Compressor": partial(Line.compress, has_turbine=False),
    "CoolingTower": Line.cool_by_tower,
    "Evaporator": changes.evaporate,
    "HeatedTube": Line.tube,
    "Heater": Line.heat,
    "JacketedVessel": partial(Line.stir, has_coil=False),
    "Mixer": Line.divide,
    "Pipe": Line.pipe,
    "Product": Line.recover,
    "Pump": Line.pump,
    "Splitter": Line.divide,
    "Trap": partial(Line.exchange, service="trap"),
    "Turbine": partial(Line.compress, has_turbine=True),
    "Valve": Line.throttle,
    "BoilingSurface": Line.boil_in_pool,
    "Separator": Line.separate,
    "Thermosiphon": Line.reboil,
}
_AT_THE_END = ("BoilingSurface", "Separator", "Thermosiphon")
_TANKS = ("Coil", "Evaporator", "JacketedVessel")  # which hold their own pressure


class Recipe(NamedTuple):
    block: str
    family: str
    unknown: str
    study: str
    change: str


ROUND = len(SECTIONS) * len(FAMILIES)  # so many seeds hold every pair


def recipe_of(seed):
    rounds, within = divmod(seed, ROUND)
    laps, block = divmod(within, len(SECTIONS))
    family = (block + laps) % len(FAMILIES)
    unknown, study = (block + 2 * laps + rounds) % len(UNKNOWNS), (laps + block // 3 + rounds) % 6
    change = [*CHANGES][(2 * block + laps + rounds + laps // 5) % len(CHANGES)]
    return Recipe(
        [*SECTIONS][block], [*FAMILIES][family], UNKNOWNS[unknown], STUDIES[study], change
    )


def draft_of(seed, recipe=None):
    """Sizes are drawn again until every block runs on what it gets."""
    recipe, rng = recipe or recipe_of(seed), random.Random(seed)
    wanted = {recipe.unknown, *(kind for kind in UNKNOWNS if rng.random() < 0.3)}
    for _ in range(_MOST_DRAWS):
        try:
            return _built(Line(rng, FAMILIES[recipe.family], wanted), recipe)
        except (Unsuitable, HeatsheetError) as error:
            last = error
    raise AssertionError(f"no plant could be built for {recipe}: {last!r}")


def _built(line, recipe):
    draft, rng, family = line.draft, line.rng, line.family
    flow = between(rng, 0.1, 1) if family.is_gas else between(rng, 0.5, 8)
    T = line.low + (line.high - line.low) * rng.uniform(0.05, 0.6)
    stream = Stream(rng.choice(family.makers)(), T=T, P=family.P * 1e5, flow=flow)
    origin, steps, is_recycled = stream.fluid, CHANGES[recipe.change], RECYCLE in line.wanted
    if is_recycled and changes.dose in steps:  # the recycle brings some of the additive back
        stream = joined([stream, changes.additive_for(line, stream)], stream.P)
    end = feed = draft.feed(stream)
    if is_recycled:
        mixer = draft.add("mix", Mixer())
        draft.join(feed, f"{mixer}.in1")
        end = End(f"{mixer}.outlet", stream)
    on_curve = PUMP_CURVE in line.wanted and not family.is_gas and rng.random() < 0.6
    on_curve = on_curve and recipe.block not in (*_AT_THE_END, *_TANKS)
    on_curve = on_curve and not steps  # a back pressure takes one feed, and no set pressure
    if on_curve or (is_recycled and not family.is_gas):
        end = services.pump(draft, rng, end, rng.uniform(3e5, 6e5), on_curve)
    early = rng.randint(0, len(steps))
    for step in steps[:early]:
        end = step(line, end)
    own = SECTIONS[recipe.block]
    section = rng.choice(_IN_BRANCHES) if recipe.block in _AT_THE_END else own
    if BY_PRESSURE in line.wanted:
        is_tank = recipe.block in _TANKS
        end = line.divide(
            section(line, end) if is_tank else end, None if is_tank else section, True
        )
    else:
        end = section(line, end)
    for step in steps[early:]:
        end = step(line, end)
    if recipe.study == "pinch":
        end = line.heat(end)
    while line.lacks(SUPPLY) or line.lacks(PUMP_CURVE) or not draft.levers:
        end = line.exchange(end)
    if rng.random() < 0.3:
        end = rng.choice([*_IN_BRANCHES, Line.recover])(line, end)
    if is_recycled:
        end = _recycled(line, feed, mixer, end, origin)
    fresh = End(feed.port, draft.units[feed.port])
    if steps and len(fresh.stream.fluid.composition) > 1:
        vary = changes.fraction_of(fresh)
        draft.levers.append((vary, end.port + vary.removeprefix(feed.port)))
    if recipe.block in _AT_THE_END:
        end = own(line, end)
    elif family.boils and not on_curve and rng.random() < 0.2:
        end = line.reboil(end, is_kettle=True)
    if recipe.study == "simulate":
        end = line.warm_a_batch(end)
    if on_curve:
        services.deliver(draft, rng, feed.port, end)
    else:
        draft.place("out", Product(), inlet=end)
    draft.unknowns |= line.wanted & {SPECIFICATION}
    return draft


def _recycled(line, feed, mixer, end, origin):
    """The fresh feed becomes what, with the recycle, gives the stream that the line began with."""
    draft, mixed, share = line.draft, feed.stream, line.rng.uniform(0.1, 0.8)
    if (most := changes.largest_return(mixed, end.stream)) < 0.8:
        share = line.rng.choice([most, share * most])  # at the most, the feed lacks a component
    for _ in range(8):
        fresh = changes.remainder(mixed, end.stream.at(flow=share * end.stream.flow), origin)
        coldest, hottest = (
            fresh.fluid.state(T=T, P=fresh.P).h for T in (line.low - 3, line.high + 3)
        )
        if coldest < fresh.h < hottest:
            break
        share /= 2
    else:
        raise Unsuitable
    _, outlets = draft.place("purge", Splitter(split=[1 - share, share]), inlet=end)
    draft.join(outlets["out2"], f"{mixer}.in2")
    if fresh.phase != mixed.phase:
        raise Unsuitable
    draft.units[feed.port] = Stream(fresh.fluid, h=fresh.h, P=fresh.P, flow=fresh.flow)
    draft.unknowns.add(RECYCLE)
    return outlets["out1"]
