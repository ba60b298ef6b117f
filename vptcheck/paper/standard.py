"""One standard for every statement that rests on the look of a figure: "coincides", "good", "poor".

The manuscript has no images. A gap under 1 % is good on any scale, and one over 10 % is poor on any. In between the
missing figure decides, so we do not.
"""

from dataclasses import replace

from vptcheck.toolkit import Estimate, Limit, Margin, above, below

ONE_PERCENT = Limit(0.01, "the paper's own mark of a good approximation, below Eq. (44)")
A_TENTH = Limit(0.1, "a tenth, which every figure shows")

_LEFT_TO_THE_FIGURE = "from 1 % to 10 % the missing figure decides"


def is_hidden(name: str, gap: Estimate, coarsest: Estimate | None = None) -> Margin:
    """Return whether a gap would not show in a figure.

    `gap` is relative to the finest scale that the figure may have. If it may have another, so is `coarsest`.
    """
    return _unless_open(below(name, gap, ONE_PERCENT), above(name, coarsest or gap, A_TENTH))


def is_plain(name: str, gap: Estimate) -> Margin:
    return _unless_open(above(name, gap, A_TENTH), below(name, gap, ONE_PERCENT))


def _unless_open(test: Margin, opposite: Margin) -> Margin:
    return test if test.holds or opposite.holds else replace(test, holds=None, reason=_LEFT_TO_THE_FIGURE)
