"""The public names are a promise: this list may grow, but nothing may leave it."""

from importlib import import_module

import pytest

from blocks.core.registry import block_names

PUBLIC = {
    "props": """Figure Fluid HeatsheetError InputError PropertyError ResultWarning SolveError
        State Stream warning""",
    "blocks": """Agitator AirCooler Block BlockResult BoilingSurface Circulator Coil Column
        Compressor Contents CoolingTower
        DoublePipe Duct Evaporator Exchanger Geometry HeatedTube Heater Helix Jacket
        JacketedVessel Layer Measure Method Mixer Outcome Pipe PlateExchanger Product Pump
        RatedExchanger Separator
        ShellAndTube Side Splitter Step Tank Thermosiphon Trap Turbine Valve
        batch_time_constant_medium
        batch_time_flowing_medium correction_factor cylindrical_wall grey_exchange lmtd
        plane_wall spherical_wall""",
    "flowsheet": """BatchRun BatchStopped Fit Flowsheet Optimum Parallel PinchTargets Result Spread
        explain pinch_analysis""",
    "flowsheet.plots": "history kinds profile sweep sweep_map",
}


@pytest.mark.parametrize("package", PUBLIC)
def test_exports(package):
    module = import_module(package)
    assert sorted(module.__all__) == PUBLIC[package].split()
    assert all(callable(getattr(module, name)) for name in module.__all__)


def test_every_built_in_block_has_an_entry_point():
    import blocks

    exported = {name: getattr(blocks, name) for name in blocks.__all__}
    types = {n for n, x in exported.items() if isinstance(x, type) and issubclass(x, blocks.Block)}
    assert types - {"Block", "RatedExchanger"} <= set(block_names())
