"""Files that invite a misreading, taken all the way to their sums."""

from fractions import Fraction
from math import factorial

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy as sp

import vptcheck
from vptcheck.reading.direction import looks_reversed
from vptcheck.reading.objects import from_object

x = sp.Symbol("x")
ROOT = [float(sp.binomial(sp.S.Half, n)) for n in range(13)]
DECAY = [(-1) ** n / factorial(n + 1) for n in range(9)]
GAUSSIAN = [(-1) ** n / (factorial(n) * (2 * n + 1)) for n in range(13)]
ERRORS = pd.DataFrame({"n": range(13), "value": np.multiply(ROOT, 1.0007), "error": np.abs(ROOT) / 1000})


def lines(items):
    return "\n".join(map(str, items))


@pytest.mark.parametrize(
    ("content", "p", "g", "truth"),
    [
        (lines(["log(2)", *(-(Fraction(-1, 2) ** n) / n for n in range(1, 13))]), 0, "1", mpmath.log(3)),
        (pd.Series(ROOT).to_csv(index=False), 1, "0.5", 1.5**0.5),
        (ERRORS.to_csv(index=False), 1, "0.1", 1.1**0.5),
        (lines(f"{a:.3g}" for a in DECAY), -2, "0.1", -10 * mpmath.expm1(-0.1)),
        (lines(round(a, 4) for a in ROOT), 1, "0.1", 1.1**0.5),
        (lines(f"{np.float32(a):.18e}" for a in GAUSSIAN), -1, "0.1", mpmath.hyp1f1(0.5, 1.5, -0.1)),
        (str(pd.DataFrame({"n": range(13), "value": ROOT})), 1, "1", 2**0.5),
    ],
    ids=["log 2", "pandas' 0", "errors", "%.3g", "four places", "float32", "printed frame"],
)
def test_the_estimate_covers_the_sum(cli, tmp_path, content, p, g, truth):
    (tmp_path / "series").write_text(content)
    result = cli(f"resum series --p {p} --q 2 --g {g} --json").json
    assert abs(float(result["value"]) - truth) <= result["error_estimate"] < 0.02


def test_reversed_terms_are_noticed_and_an_option_turns_them(cli, tmp_path):
    (tmp_path / "series").write_text(
        str(sp.Poly(sp.sqrt((2 - x) / 2 / (1 + x)).series(x, 0, 13).removeO()).all_coeffs())
    )
    assert "--highest-first" in cli("resum series --p 0 --q 2 --g 0.1 --json").json["warnings"][0]
    result = cli("resum series --p 0 --q 2 --g 0.1 --highest-first --json").json
    assert (result["terms"][:2], result["warnings"]) == (["1", "-3/4"], [])
    assert abs(float(result["value"]) - (0.95 / 1.1) ** 0.5) <= result["error_estimate"] + 1e-15


@pytest.mark.parametrize("terms", [ROOT, DECAY, GAUSSIAN, [(-1.1) ** n * factorial(n) / 3 for n in range(12)]])
def test_ordinary_series_do_not_look_reversed(terms):
    assert not looks_reversed(from_object(terms).terms)


def test_terms_with_orders_cannot_be_turned():
    with pytest.raises(vptcheck.InputError, match="leave out --highest-first"):
        vptcheck.resum(dict(enumerate(ROOT)), 1, 2, 1, highest_first=True)


def test_every_result_starts_with_what_was_read(cli):
    assert cli("resum quartic --g 1").out.startswith("Read 41 terms: 1/2 + 3/4 g - 21/8 g^2 + 333/16 g^3 - ")
    assert float(cli("resum normalization --json").json["terms"][0]) == pytest.approx((2 * np.pi) ** -0.5)
