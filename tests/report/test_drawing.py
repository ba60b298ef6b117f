import pytest

from vptcheck.report.drawing import figure_of
from vptcheck.report.plots import Curve, Plot


def labels(x, y, log):
    """Return the labels within the limits of the x axis and of the y axis."""
    figure = figure_of([Plot("plot", "", "x", "y", [Curve(x, y)], log=log)])
    figure.draw_without_rendering()
    found = []
    for axis in (figure.axes[0].xaxis, figure.axes[0].yaxis):
        low, high = axis.get_view_interval()
        ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
        found.append({tick.label1.get_text() for tick in ticks if low <= tick.get_loc() <= high} - {""})
    return found


@pytest.mark.parametrize(
    ("y", "expected"),
    [
        ([1e-2, 10], {"10⁻²", "10⁻¹", "10⁰", "10¹"}),
        ([2e-13, 7e-13], {"2×10⁻¹³", "3×10⁻¹³", "4×10⁻¹³", "6×10⁻¹³"}),
    ],
)
def test_a_logarithmic_axis_is_labelled_in_powers_of_ten(y, expected):
    assert labels([0.0, 1.0], y, "y")[1] == expected


def test_whole_numbers_get_whole_ticks_unless_their_axis_is_logarithmic():
    assert labels([1, 3], [0, 1], "")[0] == {"1", "2", "3"}
    assert labels([1, 300], [0, 1], "x")[0] == {"10⁰", "10¹", "10²"}
