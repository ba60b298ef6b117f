import pytest
from flint import arb

from vptcheck.numerics.newton import proved_root
from vptcheck.numerics.precision import Undecided, flint_context


def root_of(constant, radius):
    """Of x² − constant."""
    with flint_context(prec=200):
        return proved_root(
            arb(1), lambda x, box: (x * x - constant) / (2 * box), lambda x, _: x + arb(0, radius), 8, "no"
        )


def test_a_simple_root_is_enclosed():
    with flint_context(prec=400):
        assert root_of(2, 1e-30).contains(arb(2).sqrt())
        assert root_of(2, 1e-30).rad() < 1e-55


@pytest.mark.parametrize(("constant", "radius"), [(0, 0.1), (-2, 1e-3), (2, 3), (10**6, 1e-30)])
def test_no_proof_for_a_double_root_no_root_two_roots_or_a_root_outside(constant, radius):
    with pytest.raises(Undecided, match="no"):
        root_of(constant, radius)
