"""What must hold of any plant, with no expected value. Each rule raises `AssertionError`."""

import random
from collections import Counter
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from blocks import (
    BoilingSurface,
    Compressor,
    CoolingTower,
    Evaporator,
    Exchanger,
    HeatedTube,
    Heater,
    Mixer,
    Pipe,
    Product,
    Pump,
    Splitter,
    Turbine,
    Valve,
)
from blocks.exchangers.base import RatedExchanger
from blocks.vessels.base import VesselBase
from flowsheet import Flowsheet
from flowsheet.network.paths import find_input
from props import HeatsheetError
from props.mixing import common_h
from tests.combinations.plants import SPECIFICATION, draft_of, recipe_of

SAME = 2e-4  # of a flow, a pressure or 100 kJ/kg: a rating repeats itself to about 1e-5
FRACTION = ".mass_fraction."


class Case:
    def __init__(self, seed, recipe=None):
        self.seed, self.recipe, self.draft = seed, recipe or recipe_of(seed), draft_of(seed, recipe)
        self.plant, self._solved = self.draft.flowsheet(), {}

    def rng(self, purpose):
        return random.Random(f"{self.seed} {purpose}")

    @cached_property
    def result(self):
        return self.plant.solve()

    def value(self, path):
        """Of an input, as the plant has it."""
        return find_input(path, self.plant.units).value

    def solved_with(self, changes):
        if (key := tuple(changes.items())) not in self._solved:
            fs = self.plant.copy()
            fs.set(changes)
            self._solved[key] = fs.solve()
        return self._solved[key]

    @cached_property
    def levers(self):
        """One or two inputs, each with a result of its own that clearly follows it."""
        levers, found = list(self.draft.levers), []
        (rng := self.rng("levers")).shuffle(levers)
        if rng.random() < 0.6:
            levers.sort(key=lambda lever: FRACTION not in lever[1])
        for vary, path in levers:
            if len(found) == 1 + (SPECIFICATION in self.draft.unknowns):
                break
            if path.endswith(".h") and self.result[path[:-1] + "quality"] is None:
                path = path[:-1] + "T"
            # Two fractions along one line may be one and the same condition.
            if any(path == other or (FRACTION in path and FRACTION in other) for _, other in found):
                continue
            try:
                moved = self.solved_with({vary: 1.02 * self.value(vary)})[path]
            except HeatsheetError:  # the plant was drawn next to a limit
                continue
            if abs(moved - self.result[path]) > 2e-4 * scale_of(path, self.result[path]):
                found.append((vary, path))
        return found


def scale_of(path, value):
    return {"T": 100.0, "h": max(abs(value), 1e5)}.get(path.rpartition(".")[2], abs(value))


def require_same(streams, result, within=SAME):
    largest = max(stream.flow for stream in streams.values())
    for path, wanted in streams.items():
        got = result[path]
        assert abs(got.flow - wanted.flow) <= within * max(wanted.flow, 1e-3 * largest), (
            f"{path}: flow {got.flow} for {wanted.flow}"
        )
        if wanted.flow:
            assert abs(got.P - wanted.P) <= within * wanted.P, f"{path}: P {got.P} for {wanted.P}"
            h, wanted_h = common_h(got), common_h(wanted)
            assert abs(h - wanted_h) <= within * 1e5 * (1 if wanted.quality is None else 10), (
                f"{path}: h {h} for {wanted_h}"
            )
            shares, wanted_shares = got.fluid.composition, wanted.fluid.composition
            for name in shares | wanted_shares:
                w, wanted_w = shares.get(name, 0.0), wanted_shares.get(name, 0.0)
                assert abs(w - wanted_w) <= within, f"{path}: {name} {w} for {wanted_w}"


def blocks_one_by_one_agree(case):
    require_same(case.draft.streams, case.result)


def _heat_in(block):
    """What a block reports that its streams gain from outside."""
    kind = block.block
    if isinstance(kind, Heater | HeatedTube):
        return block.duty
    if isinstance(kind, Pump | BoilingSurface | Compressor):
        return block.power
    if isinstance(kind, Turbine):
        return -block.power
    if isinstance(kind, Pipe):
        return -block.heat_loss - 9.80665 * kind.rise * block.inlet.flow
    if isinstance(kind, VesselBase):
        is_continuous = "process_in" in block.inlets
        return block["agitator.power"] if is_continuous else -block["jacket.duty"]
    return 0.0


def _carried(streams):
    """The flow of each component, and that of enthalpy on the common datum."""
    masses = Counter()
    for stream in streams:
        masses.update({name: w * stream.flow for name, w in stream.fluid.composition.items()})
    return masses, sum(stream.flow * common_h(stream) for stream in streams)


def mass_and_energy_close(case):
    result, linked = case.result, case.result.links
    ends = [block.inlet for block in result.blocks.values() if isinstance(block.block, Product)]
    ends += [
        stream
        for name, block in result.blocks.items()
        for port, stream in block.outlets.items()
        if (name, port) not in linked
    ]
    towers = [block for block in result.blocks.values() if isinstance(block.block, CoolingTower)]
    starts = [*result.feeds.values(), *(x.water_out.at(flow=x.evaporation) for x in towers)]
    (entering, brought), (leaving, taken) = _carried(starts), _carried(ends)
    fed, gained = entering.total(), taken - brought
    assert abs(leaving.total() - fed) <= 1e-6 * fed
    for name in entering | leaving:
        assert abs(leaving[name] - entering[name]) <= 1e-6 * fed, (
            f"{entering[name]} kg/s of {name} enter, and {leaving[name]} kg/s leave"
        )
    blocks = result.blocks.values()
    heats = [_heat_in(block) for block in blocks]
    moved = [b.duty for b in blocks if isinstance(b.block, RatedExchanger | Evaporator)]
    assert abs(gained - sum(heats)) <= 1e-5 * sum(map(abs, heats + moved)) + 1e-2 * fed, (
        f"the streams gain {gained} W, and the blocks report {sum(heats)} W"
    )


def heat_flows_from_hot_to_cold(case):
    for name, block in case.result.blocks.items():
        if isinstance(block.block, Evaporator) and block.duty > 0:
            cooled_T = block.outlets["hot_out"].T
            assert cooled_T >= block.T - 1e-3, f"{name} cools its hot side below its liquid"
        if isinstance(block.block, CoolingTower):
            assert block.approach > -0.2, f"{name} cools its water below the wet bulb"
            continue
        sides = [port[:-3] for port in block.inlets if port.endswith("_in")]
        if len(sides) != 2:
            continue
        pairs = [(block.inlets[f"{side}_in"], block.outlets[f"{side}_out"]) for side in sides]
        cold, hot = sorted(pairs, key=lambda pair: pair[0].T)
        stirred = _heat_in(block)
        assert (hot[1].h - hot[0].h) * hot[1].flow <= stirred + 1e-6, f"{name} heats its hot stream"
        assert cold[1].h >= cold[0].h - 1e-6, f"{name} cools its cold stream"
        # At either pressure: a pressure drop may take a stream past the other's temperature.
        hot_T, cold_T = ([out.T, out.at(P=inlet.P).T] for inlet, out in (hot, cold))
        assert max(hot_T) >= cold[0].T - 1e-3, f"{name} cools below the cold inlet"
        assert min(cold_T) <= hot[0].T + 1e-3 or stirred, f"{name} heats above the hot inlet"


def a_valve_of_one_pascal_changes_nothing(case):
    draft = case.draft.copy()
    outlet, inlet = draft.links.pop(case.rng("valve").randrange(len(draft.links)))
    name = draft.add("slight", Valve(dP=1.0))
    draft.links += [(outlet, f"{name}.inlet"), (f"{name}.outlet", inlet)]
    require_same(case.result.streams, draft.flowsheet().solve(), 5 * SAME)


def a_shut_branch_changes_nothing(case):
    """It joins a header, if there is one; or it bypasses a link, or leaves a supply."""
    draft, rng = case.draft.copy(), case.rng("branch")
    shut = draft.add("shut", Valve(Kv=0))
    headers = [n for n, unit in draft.units.items() if getattr(unit, "split", "") == "pressure"]
    if headers and rng.random() < 0.7:
        name = headers[-1]
        count = len(draft.units[name].outlet_ports()) + 1
        draft.units[name] = Splitter(split="pressure", branches=count)
        join = _join_of(case, name)
        draft.links += [(f"{name}.out{count}", shut), (shut, f"{join}.in{count}")]
    else:
        supplies = [name for name, feed in case.result.feeds.items() if feed.as_needed]
        plain = [link for link in draft.links if case.result[link[0]].fluid.name != "steam"]
        link = rng.choice(plain + [link for link in draft.links if link[0] in supplies])
        draft.links.remove(link)
        if link[0] in supplies:
            fork = draft.add("fork", Splitter())
            draft.links += [(link[0], fork), (f"{fork}.out1", link[1]), (f"{fork}.out2", shut)]
        else:
            fork, join = draft.add("fork", Splitter(split="pressure")), draft.add("join", Mixer())
            draft.links += [(link[0], fork), (f"{fork}.out1", shut), (shut, f"{join}.in1")]
            draft.links += [(f"{fork}.out2", f"{join}.in2"), (join, link[1])]
    require_same(case.result.streams, draft.flowsheet().solve())


def _join_of(case, header):
    """The mixer that the last branch of a header leads to, past any that is nested in it."""
    links, blocks, depth = case.result.links, case.result.blocks, 0
    port = header, blocks[header].block.outlet_ports()[-1]
    while True:
        name, inlet = links[port]
        kind = blocks[name].block
        depth += isinstance(kind, Splitter) - isinstance(kind, Mixer)
        if depth < 0:
            return name
        port = name, next(way for start, way in kind.passages([inlet]) if start == inlet)


def _half(block):
    """None for a block with an entrance or a nozzle, of which two halves have two."""
    if isinstance(block, Exchanger):
        return block.replace(UA=block.UA / 2)
    if isinstance(block, Pipe):
        return block.replace(length=block.length / 2, rise=block.rise / 2, inside_htc=500)
    if isinstance(block, Heater) and block.duty:
        return block.replace(duty=block.duty / 2, dP=block.dP / 2)
    if isinstance(block, HeatedTube) and block.heat_flux:
        return block.replace(length=block.length / 2)
    return None


def two_halves_agree_with_the_whole(case):
    for name, solved in case.result.blocks.items():
        half, inlets = _half(solved.block), dict(solved.inlets)
        if half is None or not all(s.flow and not s.as_needed for s in inlets.values()):
            continue
        is_pipe = isinstance(half, Pipe)
        whole = solved.block.replace(inside_htc=500).run(**inlets) if is_pipe else solved
        fs = Flowsheet(A=half, B=half, **inlets)
        ways = half.passages(inlets)
        for index, (inlet, outlet) in enumerate(ways):
            first, second = "BA" if index and half.arrangement == "counter" else "AB"
            fs.connect(inlet, f"{first}.{inlet}")
            fs.connect(f"{first}.{outlet}", f"{second}.{inlet}")
        inlet, outlet = ways[0]
        got, wanted, entering = fs.solve()[f"B.{outlet}"], whole.outlets[outlet], inlets[inlet]
        assert abs(got.h - wanted.h) <= 5e-3 * abs(wanted.h - entering.h) + 0.5, f"{name}: h"
        assert abs(got.P - wanted.P) <= 3e-2 * abs(wanted.P - entering.P) + 5, f"{name}: P"


def a_target_is_found_again(case):
    if SPECIFICATION not in case.draft.unknowns:
        return
    rng, fs, result = case.rng("start"), case.plant.copy(), case.result
    levers = case.levers[: rng.choice([1, 1, 2])]
    for vary, path in levers:
        start = result[vary] * rng.choice([5, 1 / 5])
        try:
            fs.set(vary, start)
        except HeatsheetError:  # no such block can be built
            fs.set(vary, result[vary] ** 2 / start)
        fs.specify(path, result[path], vary=vary)
    found = fs.solve()
    for _, path in levers:
        miss = abs(found[path] - result[path])
        assert miss <= 1e-5 * scale_of(path, result[path]), f"{path} is missed by {miss}"
    require_same(found.streams, case.solved_with({vary: found[vary] for vary, _ in levers}))
    for vary, _ in levers:
        assert abs(found[vary] / result[vary] - 1) < 5e-3, (
            f"{vary} is {found[vary]} for {result[vary]}"
        )


def saved_and_loaded_agrees(case):
    with TemporaryDirectory() as folder:
        case.plant.save(path := Path(folder, "plant.toml"))
        require_same(case.result.streams, Flowsheet.load(path).solve(), 1e-9)


RULES = (
    blocks_one_by_one_agree,
    mass_and_energy_close,
    heat_flows_from_hot_to_cold,
    a_valve_of_one_pascal_changes_nothing,
    a_shut_branch_changes_nothing,
    two_halves_agree_with_the_whole,
    a_target_is_found_again,
    saved_and_loaded_agrees,
)
