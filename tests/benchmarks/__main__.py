"""`make bench`: heatsheet beside TESPy and CoolProp, in one run. Exits 1 if a target is missed.

Name parts to run only those: `python -m tests.benchmarks network geometry`.
"""

import compileall
import gc
import os
import platform
import subprocess
import sys
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from blocks import AirCooler, PlateExchanger, ShellAndTube
from flowsheet.output.text import text_table
from props import SolveError, Stream
from tests.benchmarks import batch, mixtures, networks, peer, plants, properties, services, studies
from tests.benchmarks import slow_work as slow
from tests.benchmarks.solvent_swap import solvent_swap

ROOT = Path(__file__).parents[2]
AGREEMENT = 0.05  # K
WATER = Stream("water", T="25 degC", P="4 bar", flow="50 t/h")
METHANOL = Stream("methanol", T="95 degC", P="5 bar", flow="20 t/h")


def seconds(action, calls=1):
    gc.collect()  # or one side pays for the garbage that the other left
    started = perf_counter()
    for _ in range(calls):
        action()
    return (perf_counter() - started) / calls


def side_by_side(ours, theirs, calls=(1, 1), rounds=7):
    """The median time of each, taken in turns after one call of each to warm up."""
    ours(), theirs()
    times = [(seconds(ours, calls[0]), seconds(theirs, calls[1])) for _ in range(rounds)]
    return tuple(median(column) for column in zip(*times, strict=True))


def new_flows():
    return (0.8 + 0.618034 * step % 1 for step in count())


@cache
def tespy_solve():
    """One TESPy solve of the two-exchanger network, with a new flow each time."""
    network, flows = peer.TwoExchangers(), new_flows()
    return lambda: network.mixed_T(next(flows))


def faster(label, ours, theirs, at_least):
    met = at_least is None or theirs / ours >= at_least
    target = "" if at_least is None else f"≥ {at_least:g}"
    return [label, shown(ours), shown(theirs), f"{theirs / ours:.3g}", target], met


def within(label, value, limit, unit="", least=False):
    met = value >= limit if least else value <= limit
    return [label, "", "", f"{value:.3g}{unit}", f"{'≥' if least else '≤'} {limit:g}{unit}"], met


def shown(time):
    scale, unit = next(
        pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "")) if time >= pair[0]
    )
    return f"{time / scale:.3g} {unit}" if scale else f"{time * 1e9:.3g} ns"


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)


def network():
    fs, flows, theirs = networks.two_exchangers(), new_flows(), peer.TwoExchangers()

    def ours(flow=None):
        fs.set("cold.flow", flow or next(flows))
        return fs.solve()["out.T"]

    def train(size):
        return networks.train(size).solve()["out.T"]

    gaps = [abs(ours(flow) - theirs.mixed_T(flow)) for flow in (0.8, 1.2, 1.8)]
    gaps.append(abs(train(100) - peer.train_hot_out_T(100)))
    yield within("Largest difference from TESPy", max(gaps), AGREEMENT, " K")
    yield faster("Two exchangers, solved again", *side_by_side(ours, tespy_solve(), (500, 8)), 100)
    times = side_by_side(lambda: train(100), lambda: peer.train_hot_out_T(100), (3, 1), 3)
    yield faster("Train of 100, built and solved", *times, 40)
    for size, rounds in ((1000, 5), (10_000, 1)):
        # Ten small ones are as much work as one large, and so meet the same drift.
        large, small = zip(
            *[
                (seconds(partial(train, size)), seconds(partial(train, size // 10), 10))
                for _ in range(rounds)
            ],
            strict=True,
        )
        yield within(
            f"Train of {size:,} over {size // 10:,}, time", median(large) / median(small), 12
        )
    peak = python(
        "from tests.benchmarks import networks, studies; networks.train(1000).solve();"
        "print(studies.peak_megabytes())"
    )
    yield within("Train of 1,000, peak memory", float(peak), 500, " MB")


def cycle():
    fs, theirs, flows = networks.heat_pump(), peer.HeatPump(), new_flows()

    def ours(fs, flow=2.0):
        fs.set("source.flow", flow)
        result = fs.solve()
        return [result[path] for path in networks.HEAT_PUMP_RESULTS]

    gap = max(abs(a / b - 1) for a, b in zip(ours(fs), theirs.solved(), strict=True))
    yield within("Heat pump: largest difference from TESPy", 100 * gap, 0.2, " %")
    built = side_by_side(
        lambda: ours(networks.heat_pump(), 1 + next(flows)),
        lambda: peer.HeatPump().solved(1 + next(flows)),
        (10, 1),
    )
    yield faster("Heat pump, built and solved", *built, 10)
    again = side_by_side(
        lambda: ours(fs, 1 + next(flows)), lambda: theirs.solved(1 + next(flows)), (10, 2)
    )
    yield faster("Heat pump, solved again: TESPy from its last solution", *again, None)


def start():
    """`heatsheet run` after a first run, each time with a new temperature and flow."""
    for package in ("props", "blocks", "flowsheet"):
        compileall.compile_dir(ROOT / package, quiet=1)
    flows = new_flows()

    def run(folder, *changes):
        flow = next(flows)
        changes += (f"oil.flow={2000 * flow} kg/h", f"oil.T={140 + 10 * flow} degC")
        command = [sys.executable, "-m", "flowsheet", "run", "examples/two_exchangers.toml"]
        command += [f"--set={change}" for change in changes]
        subprocess.check_output(command, cwd=ROOT, env=os.environ | {"HEATSHEET_CACHE": folder})

    def theirs():
        python("from tests.benchmarks.peer import *; TwoExchangers().mixed_T()")

    for label, changes in (
        ("A second run of two exchangers, in a fresh process", ()),
        ("The same with aniline, which only thermo knows", ("oil.fluid=aniline",)),
    ):
        with TemporaryDirectory() as folder:
            yield faster(
                label, *side_by_side(partial(run, folder, *changes), theirs, rounds=5), 3.5
            )


def geometry():
    unit = ShellAndTube(
        tubes=160, tube_od="19 mm", tube_id="16 mm", length="4 m", tube_passes=2, shell_id="387 mm"
    )
    flows = new_flows()

    def rate():
        return unit.run(tube_in=WATER.replace(flow=12 * next(flows)), shell_in=METHANOL).duty

    def design():
        fouling = {"tube_fouling": "cooling water", "shell_fouling": "organic liquid"}
        target = {"shell_out.T": "40 degC"}
        return ShellAndTube.design(tube_in=WATER, shell_in=METHANOL, target=target, **fouling)

    yield faster("Shell-and-tube rating *", *side_by_side(rate, tespy_solve(), (80, 8)), 10)
    yield faster("Shell-and-tube design *", *side_by_side(design, tespy_solve(), (1, 8), 3), 0.01)
    for name in ("ethanol condenser", "propane condenser", "toluene kettle"):
        changing = partial(ShellAndTube.design, **services.SERVICES[name]())
        yield in_units(f"Design with a change of phase: {name}", changing, 150)
    yield faster("Batch heat-up *", *side_by_side(batch.heat_up, tespy_solve(), (2, 8)), 0.1)


def in_units(label, action, limit, calls=1, rounds=3, count=1):
    """The time of `action`, over the `count` things that it does, in TESPy solves."""
    ours, theirs = side_by_side(action, tespy_solve(), (calls, 8), rounds)
    cells, met = within(f"{label} *", ours / count / theirs, limit, " solves")
    return [cells[0], shown(ours / count), shown(theirs), *cells[3:]], met


def real_plants():
    yield in_units("Q1 A two-pass condenser", plants.condenser(), 0.7, 3)
    yield in_units("Q2 The Kv of a steam valve", plants.steam_valve().solve, 25)
    for Kv in (5, 7, 8.3, 10, 12):
        yield in_units(
            f"Q3 A starved branch, Kv {Kv}", plants.starved_branch(Kv).solve, 60, rounds=1
        )
    yield in_units("Q4 A tank cooled round a pipe", plants.pipe_cooled_tank, 50)
    yield in_units("Q5 The length of that pipe", lambda: plants.pipe_cooled_tank(48), 300, rounds=1)
    fs, log = plants.logged_heater()
    fit = partial(fs.fit, log, "E.tube_fouling", progress=False)
    yield in_units("Q6 A fouling fitted to 90 rows", fit, 150, rounds=1)
    yield in_units(
        "Q7 A sweep from geometry, each point", plants.swept_exchangers(), 0.15, count=100
    )
    yield in_units("A dosed reactor with reflux and a ramp", batch.dosed_reactor, 100)
    yield in_units("Q8 A recipe of three steps", plants.recipe, 12)
    yield in_units("A batch heated by steam in a coil", plants.steam_coil, 12)

    def refuse():
        with suppress(SolveError):
            plants.steam_valve("190 degC").solve()
            raise AssertionError("toluene cannot leave hotter than the steam")

    refused, solved = side_by_side(refuse, plants.steam_valve().solve, rounds=1)
    yield within("Q2 out of reach: refusal over solution", refused / solved, 5)


def plates_and_fins():
    pack = PlateExchanger(plates=41, length="0.8 m", width="0.3 m")
    bank = AirCooler(rows=4, tubes_per_row=56, length="11 m", tube_passes=2)
    air, flows = Stream("air", T="30 degC", flow=130), new_flows()

    def plates(unit):
        return unit.run(hot_in=METHANOL, cold_in=WATER.replace(flow=5 * next(flows))).duty

    def fins():
        return bank.run(tube_in=METHANOL.replace(flow=20 * next(flows)), air_in=air).duty

    yield in_units("Plate rating", partial(plates, pack), 0.15, 60, 7)
    two = pack.replace(plates=81, hot_passes=2, cold_passes=2)
    yield in_units("Plate rating, two passes a side", partial(plates, two), 0.15, 60, 7)
    yield in_units("Air cooler rating", fins, 0.15, 60, 7)


def states():
    for label, ours, theirs in properties.measure():
        yield faster(
            f"{label[0].upper()}{label[1:]} †", ours, theirs, None if "new" in label else 20
        )


def compositions():
    for (size, case), limit in zip(mixtures.FLASHES.items(), (1, 5), strict=True):
        ours, theirs = side_by_side(mixtures.new_flash(*case), tespy_solve(), (100, 8))
        label = f"A flash at a new composition of {size} components *"
        cells, met = within(label, 1e3 * ours, limit, " ms")
        yield [label, shown(ours), shown(theirs), *cells[3:]], met
    flows = new_flows()  # or a second solve would meet the compositions of the first
    yield in_units(
        "C11 A gas cooled by its own vapour",
        lambda: mixtures.dew_point_plant(5 + next(flows) / 100),
        60,
    )
    yield in_units("C8 A solvent swap at constant volume", solvent_swap, 100)


def slow_work():
    yield in_units("W5 A throttled thermosiphon", slow.throttled_reboiler().solve, 40, rounds=1)
    yield in_units("W7 A four-pass condenser", slow.four_pass_condenser(), 0.8, 3)
    chains = (partial(slow.chained_formulas, count) for count in (1000, 100))
    long, short = side_by_side(*chains, (1, 10), 5)
    yield within("W9 A chain of 1,000 formulas over one of 100, time", long / short, 12)
    yield in_units("W9 Refusing a table of too many cells", slow.refuse_a_huge_table, 1)


def sweeps():
    theirs = median(seconds(tespy_solve(), 10) for _ in range(7))
    yield faster("Sweep of 10,000, for each point", studies.seconds_per_point(), theirs, 30)
    speedup = studies.two_worker_speedup()
    yield within("Two workers over one, on a minute's study", speedup, 1.6, least=True)
    small, large = studies.scaling().values()
    yield within("Sweep of 100,000 over 10,000, time", large["seconds"] / small["seconds"], 12)
    growth = large["peak_megabytes"] - small["peak_megabytes"]
    yield within("The same, added memory over the table's", growth / large["table_megabytes"], 5)


def main():
    every = network, start, geometry, real_plants, plates_and_fins, states, compositions, sweeps
    parts = {part.__name__: part for part in (*every, slow_work, cycle)}
    chosen = [parts[name] for name in sys.argv[1:] or parts]
    rows = [row for part in chosen for row in part()]
    header = ["", "heatsheet", "peer", "ratio", "target", ""]
    print(text_table([header, *([*cells, "" if met else "MISSED"] for cells, met in rows)]))
    print("* against one TESPy solve of the two exchangers;  † against a kept AbstractState")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"TESPy {version('tespy')}, CoolProp {version('CoolProp')}"
    )
    sys.exit(0 if all(met for _, met in rows) else 1)


if __name__ == "__main__":
    main()
