"""Whether the errors of a sweep are seen to fall. A straight line can be fitted to any errors, so that is asked first.

The errors swing through zero, so only the largest of each quarter of the orders says much. The first quarter is left
out, since even a method that stalls gains at first.
"""

import statistics
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

_FEWEST_TO_FALL, _FEWEST_TO_STALL, _FEWEST_TO_LEVEL_OFF = 3, 8, 24
# In decades, from the second quarter to the last:
_CLEAR_FALL = 1.0
_STEADY_FALL = 0.2  # it is enough if every late error lies below every earlier one
_CLEAR_RISE = 0.5
# From the third quarter to the last, either of these shows that the errors have not levelled off:
_LATE_FALL_OF_THE_LARGEST, _LATE_FALL_OF_THE_MEDIAN = 0.02, 0.3


class Trend(Enum):
    FALL = "fall"
    STALL = "stall"
    GROW = "grow"


class Quarter(NamedTuple):
    """A stretch of orders, and log10 of the largest, the median and the least size of their errors."""

    first: int
    last: int
    largest: float
    median: float
    least: float


def quarter(number: int, orders: Sequence[int], log_errors: Sequence[float]) -> Quarter:
    """Return the second, third or fourth quarter of three or more orders."""
    part = slice((number - 1) * len(orders) // 4, number * len(orders) // 4)
    errors = log_errors[part]
    return Quarter(orders[part][0], orders[part][-1], max(errors), statistics.median(errors), min(errors))


def trend_of(orders: Sequence[int], log_errors: Sequence[float], may_level_off: bool = False) -> Trend | None:
    """Return what the errors do, or None if they are too few to tell.

    They `may_level_off` at the end if the later errors are missing because they were lost in the rounding.

    >>> orders = range(1, 41)
    >>> trend_of(orders, [-(n**0.5) for n in orders]), trend_of(orders, [-min(n, 15) for n in orders])
    (<Trend.FALL: 'fall'>, <Trend.STALL: 'stall'>)
    """
    if len(orders) < _FEWEST_TO_FALL:
        return None
    second, third, last = (quarter(number, orders, log_errors) for number in (2, 3, 4))
    fall = second.largest - last.largest
    has_fallen = fall >= _CLEAR_FALL or (fall >= _STEADY_FALL and last.largest < second.least)
    still_falls = (
        third.largest - last.largest >= _LATE_FALL_OF_THE_LARGEST
        or third.median - last.median >= _LATE_FALL_OF_THE_MEDIAN
    )
    if has_fallen and (still_falls or may_level_off or len(orders) < _FEWEST_TO_LEVEL_OFF):
        return Trend.FALL
    if len(orders) < _FEWEST_TO_STALL:
        return None
    return Trend.GROW if fall <= -_CLEAR_RISE else Trend.STALL
