"""The quadrature that keeps flint's own threads away from an integrand. They lack Python's lock, and would crash."""

import threading
from pathlib import Path

from flint import arb, ctx

import vptcheck
from vptcheck.kernel import context
from vptcheck.kernel.context import flint_context, quadrature


def test_only_the_calling_thread_evaluates_the_integrand():
    callers = set()

    def integrand(x, _):
        callers.add((threading.get_ident(), ctx.threads))
        return x.exp()

    with flint_context(prec=400, threads=2):
        assert quadrature(integrand, 0, 1).real.overlaps(arb(1).expm1())
        assert (callers, ctx.threads) == ({(threading.get_ident(), 1)}, 2)


def test_no_other_module_calls_the_quadrature_of_flint():
    sources = Path(vptcheck.__file__).parent.rglob("*.py")
    assert [path for path in sources if "acb.integral(" in path.read_text("utf-8")] == [Path(context.__file__)]
