"""Every study gives the digits of a serial run in local processes and on a dask cluster."""

import pickle
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import flowsheet
from flowsheet import Flowsheet

STARTERS = Path(flowsheet.__file__).parent / "cases" / "starters"
# For each starter: an input, its values in SI, and a result that depends on it.
QUESTIONS = {
    "air-cooler": ("glycol.T", (356.0, 360.0), "A1.duty"),
    "batch": ("steam.P", (2.9e5, 3.1e5), "time"),
    "boiling": ("H1.power", (5.8e3, 6.2e3), "H1.wall_T"),
    "cheapest": ("toluene.T", (366.0, 370.0), "E.duty"),
    "condenser": ("water.T", (296.0, 300.0), "C1.duty"),
    "cooling-tower": ("air.T", (299.0, 303.0), "tower.approach"),
    "evaporator": ("feed.T", (310.0, 316.0), "effect.area"),
    "exchanger": ("toluene.T", (366.0, 370.0), "E1.duty"),
    "flash": ("condensate.P", (9e5, 11e5), "flash_steam.flow"),
    "heat-pump": ("source.T", (284.0, 288.0), "compressor.power"),
    "network": ("water.T", (286.0, 290.0), "oil.flow"),
    "pipe": ("oil.T", (520.0, 526.0), "line.outlet.T"),
    "plates": ("process.T", (351.0, 355.0), "E1.duty"),
    "pump": ("supply.P", (1.1e5, 1.3e5), "user.flow"),
    "reboiler": ("downflow.P", (1.18e5, 1.22e5), "steam.P"),
    "steam-trap": ("water.T", (311.0, 315.0), "valve.Kv"),
}


def _tables(fs, name, only_sweep=False, **where):
    path, (low, high), result = QUESTIONS[name]
    values = [low + (high - low) * step / 3 for step in range(4)]  # fewer would not be sent
    swept = fs.sweep({path: [low, high]}, result, **where)
    assert swept[result].nunique() == 2 and not swept["error"].any()
    if only_sweep or name in ("reboiler", "cooling-tower"):  # every study sends the same model
        return [swept]
    spread = fs.uncertainty({path: (high - low) / 4}, result, samples=8, **where)
    best = fs.optimize(result, {path: values}, {}, **where)
    if name in ("batch", "condenser", "network"):  # a fit takes many of their slow points
        return [swept, spread.table, best.table]
    fitted = fs.fit({result: list(swept[result])}, path, measured=result, by_row=True, **where)
    assert list(fitted[path]) == pytest.approx([low, high], rel=1e-4)
    return [swept, spread.table, best.table, fitted]


@cache
def _studied(name):
    """A starter that has been solved and studied in this process, and its tables."""
    fs = Flowsheet.load(STARTERS / f"{name}.toml")
    answer = fs.simulate() if "batch" in fs.studies else fs.solve()
    return fs, answer, _tables(fs, name)


def _compare_every_starter(studied=QUESTIONS, **where):
    """Those that are not `studied` in every way are only swept."""
    assert sorted(QUESTIONS) == sorted(case.stem for case in STARTERS.glob("*.toml"))
    for name in QUESTIONS:
        fs, _, serial = _studied(name)
        tables = _tables(fs, name, name not in studied, **where)
        for here, there in zip(serial if name in studied else serial[:1], tables, strict=True):
            assert_frame_equal(here, there, check_exact=True, obj=name)


def test_every_starter_gives_the_serial_digits():
    """One test, so that the pool, the cluster and the serial tables are each made once."""
    _compare_every_starter(workers=2)
    for name, (_, _, result) in QUESTIONS.items():
        fs, answer, _ = _studied(name)
        assert pickle.loads(pickle.dumps(answer))[result] == answer[result]
        assert dict(deepcopy(fs).units) == dict(fs.units)

    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        _compare_every_starter(("batch", "exchanger", "flash", "heat-pump"), client=client)


def test_a_fit_of_all_rows_to_a_solved_plant_gives_the_serial_digits():
    fs = Flowsheet.load(STARTERS / "plates.toml")
    fs.solve()
    log = {"process.T": [351, 355], "E1.hot_out.T": [306, 307]}
    here, there = (fs.fit(log, "E1.cold_fouling", workers=count) for count in (1, 2))
    assert here.values == there.values and not here.undetermined
    assert_frame_equal(here.table, there.table, check_exact=True)
