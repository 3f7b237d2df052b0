"""Seeded random plants with real fluids and geometry. Each must solve or name a physical cause.

`python -m tests.flowsheet.random_plants 1000` tries that many; a second number is the first seed.
"""

import random
import re
import sys
from collections import Counter
from math import pi, sqrt
from time import process_time

import numpy as np

from blocks import (
    Circulator,
    DoublePipe,
    Exchanger,
    Heater,
    Pipe,
    Product,
    ShellAndTube,
    Valve,
)
from flowsheet import Flowsheet, Parallel
from props import HeatsheetError, Stream

LIQUIDS = ("water", "toluene", "Dowtherm Q", "Therminol 66", "30 vol% ethylene glycol", "methanol")
PHYSICAL = re.compile(
    "cannot reach(?!.*jumps)|exhausts the inlet pressure|chokes|would freeze|where its data end"
    "|has no effect on|arrives already condensed"
)


def between(rng, low, high):
    return low * (high / low) ** rng.random()


def liquid(rng, low_C, high_C, flow):
    T = f"{rng.uniform(low_C, high_C)} degC"
    return Stream(rng.choice(LIQUIDS), T=T, P=rng.uniform(6e5, 12e5), flow=flow)


def bundle(rng, flow):
    """Sized for about `flow` in the tubes, within a factor of three."""
    passes, od = rng.choice([1, 2, 2, 4]), rng.choice([0.019, 0.0254])
    per_pass = flow / 900 / between(rng, 0.4, 2.5) / (pi / 4 * (od - 0.004) ** 2)
    return ShellAndTube(
        tubes=passes * max(round(per_pass), 8 // passes + 2),
        tube_od=od,
        length=rng.choice([1.83, 2.44, 3.66, 4.88]),
        tube_passes=passes,
        layout=rng.choice([30, 45, 90]),
        orientation=rng.choice(["horizontal"] * 3 + ["vertical"]),
        tube_fouling=rng.choice([0, 1.8e-4, 3.5e-4]),
    )


def line(rng, volume_flow, speed, rise=0.0):
    bore = max(sqrt(volume_flow / speed / (pi / 4)), 0.015)
    return Pipe(pipe_id=bore, pipe_od=bore + 0.007, length=between(rng, 10, 150), rise=rise)


def steam_users(rng, turndown):
    """Heaters on a main, behind one control valve or one each; or steam condensing in tubes."""
    steam = Stream("steam", P=rng.uniform(3e5, 11e5), quality=1, flow="as needed")
    fs, branches, needs = Flowsheet(steam=steam), [], 0.0

    def valve(name, need):
        Kv = need * 3600 / (18 * sqrt(steam.P / 1e5 * steam.state.rho)) * between(rng, 0.3, 5)
        fs.add(name, Valve(Kv=f"{Kv} m3/h"))
        return name

    shared = rng.random() < 0.3
    for i in range(rng.choice([1, 1, 1, 2, 3])):
        flow = between(rng, 0.5, 10)
        needs += (need := flow * 2500 * 50 / 2.1e6)
        fs.add(f"feed{i}", liquid(rng, 10, 60, flow * turndown))
        kind = rng.random()
        unit = Exchanger(UA=flow * between(rng, 500, 6000)) if kind < 0.3 else bundle(rng, flow)
        heating, heated = ("shell", "tube") if 0.3 <= kind < 0.85 else unit.sides
        fs.add(f"E{i}", unit)
        fs.add(f"out{i}", Product())
        fs.connect(f"feed{i}", f"E{i}.{heated}", f"out{i}")
        branches.append([*([] if shared else [valve(f"V{i}", need)]), f"E{i}.{heating}"])
    supply = ["steam"]
    if rng.random() < 0.4:
        fs.add("main", line(rng, needs / steam.state.rho, between(rng, 10, 40)))
        supply.append("main")
    supply += [valve("V0", needs)] if shared else []
    fs.connect(*supply, *(branches[0] if len(branches) == 1 else [Parallel(*branches)]))
    if rng.random() < 0.5:
        fs.specify("out0.T", fs["feed0"].T + rng.uniform(15, 70), vary="V0.Kv")
    return fs


def cooling_header(rng, turndown):
    """Coolers at different heights that share their water by pressure drop."""
    flows = [between(rng, 1, 12) for _ in range(rng.randint(2, 6))]
    water = Stream("water", T=rng.uniform(285, 303), P=rng.uniform(4e5, 7e5), flow=sum(flows))
    fs, branches = Flowsheet(water=water.replace(flow=water.flow * turndown), out=Product()), []
    for i, flow in enumerate(flows):
        rise = rng.choice([0, 0, rng.uniform(-2, 5)])
        fs.add(f"L{i}", line(rng, flow / 1e3, between(rng, 0.3, 2.5), rise))
        fs.add(f"E{i}", bundle(rng, flow))
        fs.add(f"hot{i}", liquid(rng, 50, 95, flow * between(rng, 0.1, 0.8)))
        fs.connect(f"hot{i}", f"E{i}.shell")
        branches.append([f"L{i}", f"E{i}.tube"])
        if i == 0 or rng.random() < 0.3:
            fs.add(f"V{i}", Valve(Kv=f"{flow * between(rng, 3, 20)} m3/h"))
            branches[-1].append(f"V{i}")
    if len(branches) > 3 and rng.random() < 0.3:
        branches[-2:] = [Parallel(*branches[-2:], split="pressure")]
    fs.connect("water", Parallel(*branches, split="pressure", name="header"), "out")
    if rng.random() < 0.25:
        fs.specify("E0.shell_out.T", fs["hot0"].T - rng.uniform(8, 30), vary="V0.Kv")
    return fs


def heat_recovery(rng, turndown):
    """A feed is warmed by its own product, then by steam."""
    flow = between(rng, 0.5, 10)
    fs = Flowsheet(
        feed=liquid(rng, 10, 40, flow * turndown),
        steam=Stream("steam", P=rng.uniform(1e5, 3e5), quality=1, flow="as needed"),
        A=bundle(rng, flow),
        H=Exchanger(UA=flow * between(rng, 300, 3000)),
    )
    fs.connect("feed", "A.tube", "H.cold", "A.shell")
    fs.connect("steam", "H.hot")
    if rng.random() < 0.3:
        fs.specify("H.cold_out.T", f"{rng.uniform(60, 95)} degC", vary="H.UA")
    return fs


def oil_circuit(rng, turndown):
    """Hot oil goes round a furnace and users in parallel."""
    flows = [between(rng, 1, 6) for _ in range(rng.randint(2, 3))]
    pump = Circulator(fluid="Therminol 66", flow=sum(flows) * sqrt(turndown), P="8 bar")
    fs, branches = Flowsheet(pump=pump, furnace=Heater(T=rng.uniform(370, 440))), []
    for i, flow in enumerate(flows):
        fs.add(f"L{i}", line(rng, flow / 900, between(rng, 0.7, 2.5)))
        fs.add(f"E{i}", bundle(rng, flow))
        fs.add(f"cold{i}", liquid(rng, 10, 50, flow * between(rng, 0.7, 2)))
        fs.connect(f"cold{i}", f"E{i}.shell")
        branches.append([f"L{i}", f"E{i}.tube"])
    fs.connect("pump", "furnace", Parallel(*branches, split="pressure"), "pump")
    return fs


def condenser(rng, turndown):
    """A vapour condenses in a shell or a tube, where it can gain pressure as it slows."""
    flow = between(rng, 0.05, 0.5)
    name, P = rng.choice(["toluene", "methanol", "steam"]), rng.uniform(1.2e5, 5e5)
    unit = rng.choice(
        [bundle(rng, 25 * flow), DoublePipe(inner_pipe="3 in", outer_pipe="4 in", length=12)]
    )
    inside, outside = unit.sides if rng.random() < 0.5 else unit.sides[::-1]
    fs = Flowsheet(
        vapour=Stream(name, P=P, quality=1, flow=flow * turndown),
        water=Stream("water", T="25 degC", P="5 bar", flow=15 * flow),
        E=unit,
    )
    fs.connect("vapour", f"E.{inside}")
    fs.connect("water", f"E.{outside}")
    if rng.random() < 0.3:
        fs.specify(f"E.{outside}_out.T", f"{rng.uniform(32, 50)} degC", vary="water.flow")
    return fs


KINDS = (*[steam_users] * 3, *[cooling_header] * 4, heat_recovery, oil_circuit, condenser)


def random_plant(seed):
    rng = random.Random(seed)
    return KINDS[seed % len(KINDS)](rng, rng.choice([1, 1, between(rng, 0.03, 1)]))


def fate(seed):
    """ "solved", "refused" for a physical cause, or "FAILED"; then the seconds, and any error."""
    fs, started = random_plant(seed), process_time()
    try:
        fs.solve()
    except HeatsheetError as error:
        is_physical = PHYSICAL.search(str(error).partition("Further trials")[0])
        return "refused" if is_physical else "FAILED", process_time() - started, str(error)
    return "solved", process_time() - started, ""


def main(count=1000, first=0):
    fates = []
    for seed in range(first, first + count):
        fates.append(each := fate(seed))
        if each[0] != "solved" or each[1] > 3:
            print(f"{seed} {each[0]} in {each[1]:.1f} s. {each[2]}", flush=True)
    counts = Counter(each[0] for each in fates)
    median, high, most = np.percentile([each[1] for each in fates], [50, 99, 100])
    print(dict(counts), f"median {median:.2f} s, 99th percentile {high:.1f} s, most {most:.1f} s")
    sys.exit(bool(counts["FAILED"]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
