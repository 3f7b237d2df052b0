"""The worked problems report here what they compare, for `make validation` to tabulate."""

import pytest

from props.units import show_number

ROWS = {}


def published(problem, figure, computed, reference, unit, within=None, kind="recomputed"):
    """Assert agreement with a figure worked out again from a problem's inputs.

    That is to 1 % or 0.2 K, unless `within` is given. "°C" takes a result in K.
    """
    if unit == "°C":
        computed -= 273.15
        assert computed == pytest.approx(reference, abs=within or 0.2), figure
        cells = f"{computed:.2f}", f"{round(computed - reference, 2) + 0:+.2f} K"
    else:
        assert computed == pytest.approx(reference, rel=within or 0.01), figure
        cells = show_number(computed), f"{round(100 * (computed / reference - 1), 1) + 0:+.1f} %"
    ROWS.setdefault((problem, f"{figure}, {unit}".rstrip(", ")), (kind, f"{reference:g}", *cells))


def printed(*compared):
    """The same, with the answer that a book prints."""
    published(*compared, kind="printed")
