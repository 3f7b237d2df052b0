"""`heatsheet fluids` and `heatsheet props`: find a fluid, and print its properties."""

from collections.abc import Sequence
from typing import Annotated

import typer

from flowsheet.cli.options import UnitsOption, UnitSystem
from flowsheet.output.text import unit_system
from flowsheet.writing import printable
from props import Fluid, State
from props.library import search
from props.messages import coded, in_units, merged
from props.state import PROPERTY_KINDS, PROPERTY_NAMES
from props.units import System, show


def fluids(
    text: Annotated[str, typer.Argument(help="Part of a name, a formula or a CAS number.")] = "",
) -> None:
    """List the fluids that are known by name, or search them."""
    _print_rows([("Fluid", "Library", "Also"), *search(text)])


def props(
    fluid: Annotated[str, typer.Argument(help="A name, or a CSV or xlsx data sheet.")],
    T: Annotated[
        str | None, typer.Option("--T", "-T", help="Temperature; 25 °C by default.")
    ] = None,
    P: Annotated[str | None, typer.Option("--P", "-P", help="Pressure; 1 atm by default.")] = None,
    quality: Annotated[str | None, typer.Option(help="Vapour mass fraction, 0 to 1.")] = None,
    h: Annotated[str | None, typer.Option("--h", help="Specific enthalpy.")] = None,
    units: UnitsOption = UnitSystem.si,
) -> None:
    """Print a fluid's properties at one state, with their sources."""
    is_file = fluid.lower().endswith((".csv", ".tsv", ".txt", ".xlsx"))
    found = Fluid.table(fluid) if is_file else Fluid(fluid)
    if T is None and quality is None and h is None:
        T = "25 degC"
    state = found.state(T=T, P=P, quality=quality, h=h)
    system, sources = unit_system(units), found.sources
    rows = [
        ("fluid", found.model.name, sources["fluid"]),
        ("phase", state.phase, ""),
        ("temperature", show(state.T, "temperature", system), ""),
        ("pressure", show(state.P, "pressure", system), ""),
        ("enthalpy", show(state.h, "enthalpy", system), ""),
    ]
    if state.quality is not None:
        rows.append(("quality", show(state.quality, "number"), ""))
    for symbol in ("rho", "cp", "mu", "k"):
        kind = PROPERTY_KINDS[symbol]
        source = sources.get(symbol, "")
        if value := getattr(state, f"known_{symbol}"):
            rows.append((PROPERTY_NAMES[symbol], show(value, kind, system), source))
        elif state.phase != "two-phase":
            rows.append((PROPERTY_NAMES[symbol], "no data", ""))
    if state.known_cp and state.known_mu and state.known_k:
        rows.append(("Prandtl number", show(state.Pr, "number"), ""))
    _print_rows([*rows, *_phase_change_rows(found, state, system)])
    for each in merged(map(coded, found.warnings(state))):
        print(printable(f"{each.severity}: {in_units(each, system)}"))


def _phase_change_rows(fluid: Fluid, state: State, system: System) -> list[tuple[str, str, str]]:
    low, high = (show(T, "temperature", system) for T in fluid.model.T_range(state.P))
    rows = [("range", f"{low} to {high}", "")]
    saturation, sources = fluid.model.saturation(state.P), fluid.sources
    if saturation is None:
        return rows
    if fluid.model.is_solution and not fluid.model.carries_gas:  # it has no dew point
        saturation = fluid.model.require_boiling(state.P)
    bubble, dew = (
        show(end.T, "temperature", system) for end in (saturation.liquid, saturation.vapour)
    )
    if fluid.model.carries_gas:
        rows.append(("dew point", dew, sources["equilibrium"]))
        has_bubble_point = saturation.liquid.T > fluid.model.T_range(state.P)[0]
        return rows + [("bubble point", bubble, "")] * has_bubble_point
    boiling = bubble if bubble == dew else f"{bubble} to {dew}"
    latent_heat = show(saturation.latent_heat, "enthalpy", system)
    rows.append(("boils at", boiling, sources.get("equilibrium") or sources.get("P_sat", "")))
    rows.append(("latent heat", latent_heat, sources.get("latent_heat", "")))
    if saturation.known_sigma:
        sigma = show(saturation.known_sigma, "surface tension", system)
        rows.append(("surface tension, boiling", sigma, sources.get("sigma", "")))
    return rows


def _print_rows(rows: Sequence[Sequence[str]]) -> None:
    widths = [min(max(map(len, column)), 34) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print(printable("  ".join(cells).rstrip()))
