"""Unit operations. Each runs alone with `run`, or as part of a flowsheet."""

from importlib import import_module
from typing import TYPE_CHECKING

from _heatsheet_packages import require_visible

require_visible("props")

if TYPE_CHECKING:
    from blocks.boiling.surface import BoilingSurface as BoilingSurface
    from blocks.core.block import Block as Block
    from blocks.core.block import BlockResult as BlockResult
    from blocks.core.outcome import Column as Column
    from blocks.core.outcome import Outcome as Outcome
    from blocks.core.outcome import Step as Step
    from blocks.core.readers import Measure as Measure
    from blocks.correlations import Method as Method
    from blocks.exchangers.air_cooler import AirCooler as AirCooler
    from blocks.exchangers.base import RatedExchanger as RatedExchanger
    from blocks.exchangers.double_pipe import DoublePipe as DoublePipe
    from blocks.exchangers.evaporator import Evaporator as Evaporator
    from blocks.exchangers.exchanger import Exchanger as Exchanger
    from blocks.exchangers.plate.block import PlateExchanger as PlateExchanger
    from blocks.exchangers.rating.geometry import Geometry as Geometry
    from blocks.exchangers.rating.mean_difference import correction_factor as correction_factor
    from blocks.exchangers.rating.mean_difference import lmtd as lmtd
    from blocks.exchangers.rating.side import Side as Side
    from blocks.exchangers.shell_and_tube.block import ShellAndTube as ShellAndTube
    from blocks.exchangers.thermosiphon.block import Thermosiphon as Thermosiphon
    from blocks.fittings.circulator import Circulator as Circulator
    from blocks.fittings.heater import Heater as Heater
    from blocks.fittings.junctions import Mixer as Mixer
    from blocks.fittings.junctions import Product as Product
    from blocks.fittings.junctions import Splitter as Splitter
    from blocks.fittings.pump import Pump as Pump
    from blocks.fittings.separator import Separator as Separator
    from blocks.fittings.trap import Trap as Trap
    from blocks.fittings.valve import Valve as Valve
    from blocks.pipes.heated_tube import HeatedTube as HeatedTube
    from blocks.pipes.losses import cylindrical_wall as cylindrical_wall
    from blocks.pipes.losses import grey_exchange as grey_exchange
    from blocks.pipes.losses import plane_wall as plane_wall
    from blocks.pipes.losses import spherical_wall as spherical_wall
    from blocks.pipes.pipe import Pipe as Pipe
    from blocks.transfer.duct import Duct as Duct
    from blocks.transfer.insulation import Layer as Layer
    from blocks.vessels.batch_time import batch_time_constant_medium as batch_time_constant_medium
    from blocks.vessels.batch_time import batch_time_flowing_medium as batch_time_flowing_medium
    from blocks.vessels.parts import Agitator as Agitator
    from blocks.vessels.parts import Contents as Contents
    from blocks.vessels.parts import Helix as Helix
    from blocks.vessels.parts import Jacket as Jacket
    from blocks.vessels.parts import Tank as Tank
    from blocks.vessels.vessel import Coil as Coil
    from blocks.vessels.vessel import JacketedVessel as JacketedVessel
else:
    # Each module loads on first use, to keep start-up quick.
    _NAMES = {
        "core.block": ["Block", "BlockResult"],
        "core.outcome": ["Column", "Outcome", "Step"],
        "core.readers": ["Measure"],
        "correlations": ["Method"],
        "fittings.junctions": ["Mixer", "Product", "Splitter"],
        "fittings.circulator": ["Circulator"],
        "fittings.heater": ["Heater"],
        "fittings.pump": ["Pump"],
        "fittings.valve": ["Valve"],
        "exchangers.base": ["RatedExchanger"],
        "exchangers.rating.geometry": ["Geometry"],
        "exchangers.rating.side": ["Side"],
        "transfer.duct": ["Duct"],
        "exchangers.exchanger": ["Exchanger"],
        "exchangers.evaporator": ["Evaporator"],
        "exchangers.double_pipe": ["DoublePipe"],
        "exchangers.shell_and_tube.block": ["ShellAndTube"],
        "exchangers.thermosiphon.block": ["Thermosiphon"],
        "exchangers.plate.block": ["PlateExchanger"],
        "exchangers.air_cooler": ["AirCooler"],
        "fittings.separator": ["Separator"],
        "fittings.trap": ["Trap"],
        "exchangers.rating.mean_difference": ["correction_factor", "lmtd"],
        "vessels.vessel": ["Coil", "JacketedVessel"],
        "vessels.parts": ["Agitator", "Contents", "Helix", "Jacket", "Tank"],
        "vessels.batch_time": ["batch_time_constant_medium", "batch_time_flowing_medium"],
        "boiling.surface": ["BoilingSurface"],
        "pipes.heated_tube": ["HeatedTube"],
        "pipes.pipe": ["Pipe"],
        "transfer.insulation": ["Layer"],
        "pipes.losses": ["cylindrical_wall", "grey_exchange", "plane_wall", "spherical_wall"],
    }
    _HOMES = {name: module for module, names in _NAMES.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *_HOMES]
