"""`make validation`: run the worked problems, and tabulate what they pass to `published`."""

import sys
from pathlib import Path

import pytest

from props.units import show_number
from tests.blocks.plant_cases import real_units

ROOT = Path(__file__).parents[1]
PROBLEMS = [
    "blocks/test_exchanger_problems.py",
    "blocks/test_vessel.py",
    "flowsheet/test_batch.py",
    "blocks/test_heated_tube.py",
    "blocks/test_pipe.py",
    "blocks/test_boiling_surface.py",
]
INTRODUCTION = """# Validation

`make validation` writes this page.

## Real units

Ratios are as they come out: nothing is tuned to them. The inputs are in
`tests/blocks/plant_cases.py`.

| Unit | Figure | Reference | Computed | Ratio | Band, 5 to 95 % | Within |
|---|---|--:|--:|--:|--:|---|
{real_units}
The [band](deciding.md#the-error-band) is from the correlations' scatter alone, so drops and
vibration have none. {units} units lie wholly within it, and {figures} figures. Each has 128
samples, of which {failed} in all did not solve. So few units cannot confirm the scatter, and a
rating by another program is no measurement.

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
of each. Reference values are those of published examples where an author is named, and otherwise
worked out again from the inputs. They show that the methods are applied rightly, not how near
the methods come to a real plant.

| Problem | Figure | Reference | Computed | Difference |
|---|---|--:|--:|--:|
"""
ENDING = """
The tests also compare exchangers with `ht`'s effectiveness relations and with closed forms for
pressure drop, batch times and loops, and properties with CoolProp. The
[benchmark](performance.md) compares whole networks with TESPy. Which constants could not be
confirmed from a source is said under [exchangers](methods.md#how-far-these-are-confirmed),
[vessels](methods-vessels.md#what-the-constants-rest-on) and
[boiling](methods-boiling.md#how-far-these-are-confirmed).
"""
ROWS = {}


def published(problem, figure, computed, reference, unit, within=None):
    """Assert agreement, to 1 % or 0.2 K unless `within` is given. "°C" takes a result in K."""
    if unit == "°C":
        computed -= 273.15
        assert computed == pytest.approx(reference, abs=within or 0.2), figure
        cells = f"{computed:.2f}", f"{round(computed - reference, 2) + 0:+.2f} K"
    else:
        assert computed == pytest.approx(reference, rel=within or 0.01), figure
        cells = show_number(computed), f"{round(100 * (computed / reference - 1), 1) + 0:+.1f} %"
    ROWS.setdefault((problem, f"{figure}, {unit}".rstrip(", ")), (f"{reference:g}", *cells))


def main():
    from tests.validation import ROWS  # the copy that the tests import, not that of __main__

    if failed := pytest.main(["-q", *(str(ROOT / "tests" / path) for path in PROBLEMS)]):
        sys.exit(failed)
    page = INTRODUCTION.format(**real_rows()) + table(ROWS) + ENDING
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
