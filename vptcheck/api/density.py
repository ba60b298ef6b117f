from fractions import Fraction
from pathlib import Path

from flint import fmpq

from vptcheck.core import files
from vptcheck.core.errors import InputError, one_of, quoted
from vptcheck.dynamics import direct, precise
from vptcheck.dynamics.critical import CriticalPoints, Equations, critical_points
from vptcheck.dynamics.drift import Drift
from vptcheck.dynamics.evolution import Evolution
from vptcheck.dynamics.model import ExactModel
from vptcheck.dynamics.rules import CENTRES, RULES, Rule, rule_named
from vptcheck.dynamics.snapshots import METHODS, DensityRequest, evolve
from vptcheck.dynamics.surface import MAX_DERIVATIVE
from vptcheck.numerics.exact import (
    Number,
    bounded_integer,
    digit_count,
    exact,
    fraction,
    listed,
    non_negative,
    positive,
)
from vptcheck.recursion.orders import MAX_ORDER

MAX_TIMES, MAX_POINTS = 1000, 20_000
_RANGE = 10**12


def _in_range(value: fmpq, name: str, may_be_tiny: bool = False) -> Fraction:
    if abs(value) > _RANGE or (0 < abs(value) * _RANGE < 1 and not may_be_tiny):
        raise InputError(f"{name} is past the limit: its size must be 0, or between 1e-12 and 1e12")
    return fraction(value)


def _parameters(g: Number, gamma: Number, sigma: Number, D: Number) -> dict[str, fmpq]:
    values = non_negative(g, "g"), exact(gamma, "gamma"), non_negative(sigma, "sigma"), positive(D, "D")
    parameters = dict(zip(("g", "gamma", "sigma", "D"), values, strict=True))
    for name, value in parameters.items():
        _in_range(value, name)
    return parameters


def _several(values: Number, name: str, most: int) -> list[Number]:
    items = listed(values)
    if not 1 <= len(items) <= most:
        raise InputError(f"give between 1 and {most} values of {name}, not {len(items)}")
    return items


def _chosen_rule(name: str | None, order: int, derivative: int | None) -> tuple[str, Rule]:
    if name is None:
        name = "pade" if order > 1 and derivative is None else "largest"
    rule = rule_named(name)
    if rule is None:
        raise InputError(f"unknown rule {quoted(name)}; choose {', '.join(RULES)}, or a branch such as 3b")
    if order < rule.lowest_order:
        raise InputError(f"the rule {name} compares orders, so it needs an order of {rule.lowest_order} or more")
    if derivative is not None and rule.derivative not in (None, derivative):
        raise InputError(f"the rule {name} does not use derivative {derivative}; leave the derivative out")
    return name, rule


def _checked_order(order: Number, method: str, rule: str | None, model: ExactModel) -> int:
    if method == "cumulant":
        return bounded_integer(order, "order", 1, MAX_ORDER["beta", model.mu == 0])
    highest = (RULES.get(rule or "") or RULES["pade"]).highest_order
    return bounded_integer(order, "order", 1, min(highest, direct.MAX_DEGREE // len(model.drift.doubles)))


def density(
    g: Number,
    sigma: Number,
    t: Number,
    x: Number | None = None,
    *,
    gamma: Number = 1,
    D: Number = 1,
    mu: Number = 0,
    method: str = "variational",
    order: int = 1,
    rule: str | None = None,
    derivative: int | None = None,
    centre: str | None = None,
    prove: bool = False,
    digits: int = 30,
    out: files.PathLike | None = None,
) -> Evolution:
    """P(x, t) for the drift −γx − gx³ and a Gaussian start, at one or several t and x, in double precision.

    `method` is variational, cumulant, reference, or precise for `digits` digits. `rule` says how κ is chosen:
    "largest" (the default at first order), "pade" (the default above it), "direct", a branch such as "3b", or
    "switch" (3b, then 3c). `prove` bounds the distance of the rule direct.

    >>> (now,) = density(10, 0.1, t=0.23, x=0, gamma=-1, order=8).times
    >>> print(f"{now.density[0]:.4f} {now.reference[0]:.10f}", now.distance < 1e-4)
    0.6628 0.6627761597 True
    """
    parameters = _parameters(g, gamma, sigma, D)
    start = fraction(parameters["sigma"]), fraction(parameters["D"]), _in_range(exact(mu, "mu"), "mu")
    model = ExactModel(Drift.cubic(parameters["g"], parameters["gamma"]), *start)
    times = [_in_range(non_negative(value, "t"), "t") for value in _several(t, "t", MAX_TIMES)]
    points = None if x is None else [_in_range(exact(v, "x"), "x", True) for v in _several(x, "x", MAX_POINTS)]
    if model.sigma == 0 and 0 in times:
        raise InputError("at t = 0 with sigma = 0 the density is a point mass; make one of the two positive")
    one_of(method, "method", METHODS)
    if method != "variational" and (rule or derivative or centre):
        raise InputError(f"a rule, a derivative and a centre belong to the variational method, not to {method}")
    order = _checked_order(order, method, rule, model)
    if derivative is not None:
        derivative = bounded_integer(derivative, "derivative", 1, MAX_DERIVATIVE)
    rule, chosen = _chosen_rule(rule, order, derivative)
    centre = one_of(centre or "fixed", "centre", CENTRES)
    if centre != "fixed" and not chosen.takes_any_drift:
        raise InputError(f"the rule {rule} needs a fixed centre; choose pade or direct")
    if prove and rule != "direct":
        subject = f"rule {rule}" if method == "variational" else f"method {method}"
        raise InputError(f"there is no proof for the {subject}; only the variational rule direct has one")
    digits = bounded_integer(digits, "digits", 1, precise.MAX_DIGITS) if method == "precise" else digit_count(digits)
    files.require_writable_folder(out)
    result = evolve(DensityRequest(model, times, points, method, order, rule, derivative or 1, centre, prove, digits))
    if out is not None:
        from vptcheck.report.evolution import write_evolution

        write_evolution(result, Path(out))
    return result


def critical(
    g: Number, sigma: Number, *, gamma: Number = 1, D: Number = 1, derivative: int = 1, digits: int = 30
) -> CriticalPoints:
    """The points where branches of zeros of ∂^m p⁽¹⁾/∂κ^m meet, for μ = 0, earliest first.

    >>> critical("0.1", "0.1", gamma=-1, digits=10).points[0]
    CriticalPoint(x=Ball('2.267490007'), t=Ball('1.618402607'), kappa=Ball('-1.325961354'))
    """
    derivative = bounded_integer(derivative, "derivative", 1, MAX_DERIVATIVE)
    parameters = _parameters(positive(g, "g"), gamma, sigma, D)
    return critical_points(Equations(**parameters, derivative=derivative), digit_count(digits))
