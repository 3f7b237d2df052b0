"""`make validation`: write docs/validation.md and its parity plots."""

import sys
from pathlib import Path

import pytest

from props.units import show_number
from tests.blocks.plant_cases import real_units
from tests.validation import ROWS, data_sets

ROOT = Path(__file__).parents[2]
PROBLEMS = [
    "blocks/test_exchangers.py",
    "blocks/test_vessel.py",
    "flowsheet/test_batch.py",
    "blocks/test_heated_tube.py",
    "blocks/test_pipe.py",
    "blocks/test_boiling_surface.py",
]
INTRODUCTION = """# Validation

`make validation` writes this page.

## Measured points

Each point is run through `HeatedTube` or `BoilingSurface` with the default methods. The bias is the
median of computed over measured, and the spread is the standard deviation of its logarithm. The
last column counts the points inside the 90 % confidence interval that the stated scatter gives.
No constant is fitted to these points, but they did guide the choice among published methods for
the dry wall and for stratified flow, so those rows are no independent test.

| Figure | Measured by | Points | Bias | Spread | Stated scatter | Inside |
|---|---|--:|--:|--:|--:|--:|
{measured}
![Computed against measured, for each data set](images/parity.png)

- Above a quality of 0.9, where the wall dries, flow boiling can be out by a factor of 3 or 4.
- The 0.8 mm channel is outside the range of the friction method, and warns. The nitrogen was
  measured by that method's own author.
- The pool's heater, 10 mm square, is too small for Zuber's equation, and warns.
- The measurers' own papers were not opened. The condensing, flow boiling and friction points were
  read by a model, to about 2 %, from plots in wischhusen/FluidDissipation (XRG Simulation, BSD-3).
  The condensing wall is taken as 3 K below saturation, and each boiling series has a nominal flux.
  Bennett's runs (report AERE-R-5373) were transcribed by a model from
  OpenSTREAM-solvers/openstream-database (MIT). The pool is from UARK-NED3/BoilingLab (MIT).
- One brazed pack, a SWEP B25T of 50 plates, is known at second hand from its maker's program. With
  the default gap and chevron, U is 0.7 of the maker's and the pressure drops are 0.44, with a
  warning.
- No measurement here checks an agitated vessel, a coil, a double pipe, a plate pack, a kettle, a
  thermosiphon or an air cooler.

## Real units

Each reference is measured, or is a rating by the program Xist, as its unit says. Nothing is tuned
to them. The inputs are in
`tests/blocks/plant_cases.py`.

| Unit | Figure | Reference | Computed | Ratio | Interval, 5 to 95 % | Within |
|---|---|--:|--:|--:|--:|---|
{real_units}
The [confidence interval](deciding.md#the-error-band) is from the correlations' scatter alone, so
pressure drops and vibration have none. {units} units lie wholly within it, and {figures} figures.
Each has 128 samples, of which {failed} in all did not solve. So few units cannot confirm the
scatter, and a rating by another program is no measurement.

- The molten-salt exchanger is from Oak Ridge's reports ORNL-TM-3002 and ORNL-TM-2098. Its flows
  were in doubt: their lower estimate gives a U of 3373. With water, before its tubes were laced,
  they began to rattle at 50 to 57 L/s, and did so continuously at 69. The computed flow is that at
  a `vibration_ratio` of 1. The metal's cold modulus, 217 GPa, is not confirmed.
- The teaching rig is from the public repository tom-tyler/GA3-Project. Its two heat balances
  differ by 6 %. Its nozzles are not known here; with standard ones, the computed drops are only a
  half and a fifth of those measured.
- The ratings by HTRI Xist are from a public Xist 6 output sheet, and from the public repository
  Sinazerehpoush/Design_of_a_Heat_Exchanger (Xist 7.3.2). They are at a specified duty, so fouling
  is added here until that duty is met, and taken out of U again. The cooler's shell film and the
  reboilers' tube films are Xist's own.

## Classroom problems

These come from the tests of the same problems, which hold the full inputs and check more figures
of each. A *printed* reference is the book's answer, known at second hand or from memory: the books
were not opened. A *recomputed* one is worked out again from the inputs, even where a book set the
problem. They show that the methods are applied rightly, not how near they come to a real plant.

| Problem | Figure | Kind | Reference | Computed | Difference |
|---|---|---|--:|--:|--:|
"""
ENDING = """
The tests also compare exchangers with `ht`'s effectiveness relations and with closed forms for
pressure drop, batch times and loops, and properties with CoolProp. The
[benchmark](performance.md) compares whole networks with TESPy. Which constants could not be
confirmed from a source is said under [exchangers](methods.md#how-far-these-are-confirmed),
[vessels](methods-vessels.md#what-the-constants-rest-on) and
[boiling](methods-boiling.md#how-far-these-are-confirmed).
"""


def main():
    if failed := pytest.main(["-q", *(str(ROOT / "tests" / path) for path in PROBLEMS)]):
        sys.exit(failed)
    data_sets.plot(ROOT / "docs/images/parity.png")
    page = INTRODUCTION.format(measured=data_sets.table(), **real_rows()) + table(ROWS) + ENDING
    (ROOT / "docs/validation.md").write_text(page, "utf-8")


def real_rows():
    """Each figure with the band from the correlations' scatter alone, and how many are within."""
    rows, figures_within, units_within, failed = {}, [], {}, 0
    for unit, fs, figures in real_units():
        spread = fs.uncertainty(outputs=list(fs.formulas), samples=128)
        failed += int((spread.table["error"] != "").sum())
        for name, (figure, reference) in zip(fs.formulas, figures.items(), strict=True):
            computed, (low, _, high) = spread.result[name], spread.band(name)
            band = ["", ""]
            if "drop" not in figure and "flow" not in figure:
                within = low <= reference <= high
                band = [f"{show_number(low)} to {show_number(high)}", "yes" if within else "no"]
                figures_within.append(within)
                units_within[unit] = units_within.get(unit, True) and within
            ratio = f"{computed / reference:.2f}"
            rows[unit, figure] = (f"{reference:g}", show_number(computed), ratio, *band)
    return {
        "real_units": table(rows),
        "failed": failed,
        "units": f"{sum(units_within.values())} of {len(units_within)}",
        "figures": f"{sum(figures_within)} of {len(figures_within)}",
    }


def table(rows):
    lines, last = [], None
    for (problem, figure), cells in rows.items():
        lines.append(f"| {' | '.join(['' if problem == last else problem, figure, *cells])} |\n")
        last = problem
    return "".join(lines)


if __name__ == "__main__":
    main()
