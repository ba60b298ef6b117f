import math

import pytest
from flint import arb_series

from vptcheck.numerics.dual import Dual


@pytest.mark.parametrize("n", range(1, 8))
def test_a_power_and_its_slope_follow_the_binomial_theorem(n):
    power = Dual(arb_series([2, 1]), arb_series([3])) ** n
    for k in range(n + 1):
        assert power.value[k] == math.comb(n, k) * 2 ** (n - k)
        assert power.slope[k] == 3 * n * math.comb(n - 1, k) * 2.0 ** (n - 1 - k)
