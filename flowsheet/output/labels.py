"""Words for the names in paths, for data sheets and plots. An unknown name stands for itself."""

from math import isclose

from blocks.core.block import BlockResult
from blocks.fittings.circulator import Circulator
from blocks.fittings.pump import Pump

_WORDS = {
    "T": "temperature",
    "P": "pressure",
    "dP": "pressure drop",
    "h": "enthalpy",
    "rho": "density",
    "cp": "heat capacity",
    "mu": "viscosity",
    "k": "conductivity",
    "sigma": "surface tension",
    "htc": "film coefficient",
    "U": "overall coefficient",
    "UA": "conductance",
    "Re": "Reynolds number",
    "Pr": "Prandtl number",
    "id": "inside diameter",
    "od": "outside diameter",
    "ref": "reference",
    "max": "highest",
    "min": "lowest",
}
_WHOLE_NAMES = {
    "U_clean": "overall coefficient, clean",
    "lmtd": "log mean difference",
    "failure_T": "temperature after a cooling failure",
    "tmr": "time to maximum rate",
    "reaction_T": "temperature of the reaction time",
    "F": "correction factor F",
    "ntu": "transfer units",
    "fin_k": "fin conductivity",
    "chevron": "chevron angle, from the flow",
    "pinch": "closest approach",
    "bubble_T": "bubble point",
    "dew_T": "dew point",
    "Jc": "baffle cut factor",
    "JL": "leakage factor",
    "JB": "bypass factor",
    "Js": "end spacing factor",
    "Jr": "laminar factor",
    "RL": "leakage factor on pressure drop",
    "RB": "bypass factor on pressure drop",
}


def label(name: str) -> str:
    """Such as "Tube wall temperature" for "tube_wall_T"."""
    text = " ".join(
        _WHOLE_NAMES.get(part) or " ".join(_WORDS.get(word, word) for word in part.split("_"))
        for part in name.split(".")
    )
    return text[:1].upper() + text[1:]


def label_in(result: BlockResult, path: str) -> str:
    """The label of one of a block's own paths: a pump's `dP` is a rise."""
    return "Pressure rise" if path == "dP" and _raises_pressure(result) else label(path)


def _raises_pressure(result: BlockResult) -> bool:
    if isinstance(result.block, Pump | Circulator):
        return True
    inlet, outlet, dP = result.inlets.get("inlet"), result.outlets.get("outlet"), result["dP"]
    return bool(inlet and outlet and dP and isclose(outlet.P - inlet.P, dP, rel_tol=1e-6))
