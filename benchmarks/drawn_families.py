"""Families with parameters drawn by lot. A new seed gives series that no constant or guard has seen."""

from random import Random

from families import Family, algebraic, bessel, held_out, hypergeometric, logarithm, moment, ratio, spread_out, tuning
from flint import fmpq

COUNT = 44

Named = tuple[str, Family]


def _integral(lots: Random) -> Named:
    power, M = lots.randrange(0, 13, 2), lots.randint(2, 5)
    return f"x^{power} with x^{2 * M}", moment(power, M)


def _average(lots: Random) -> Named:
    (top, bottom), M = lots.sample(range(0, 9, 2), 2), lots.randint(2, 5)
    return f"x^{top} over x^{bottom} with x^{2 * M}", ratio(moment(top, M), moment(bottom, M))


def _pair(lots: Random) -> tuple[fmpq, fmpq]:
    """0 < a ≤ b, so that the series does not end and the function has no zero."""
    denominator = lots.randint(1, 6)
    a, b = sorted(fmpq(lots.randint(1, 3 * denominator), denominator) for _ in range(2))
    return a, b


def _whittaker(lots: Random) -> Named:
    a, b = _pair(lots)
    return f"Whittaker, {a} and {b}", hypergeometric(str(a), str(b))


def _bessel(lots: Random) -> Named:
    order = fmpq(lots.randint(1, 8), lots.choice((3, 4, 5)))
    if order.q == 2:  # that series would end
        return _bessel(lots)
    return f"Bessel K, order {order}", bessel(order)


def _gauss(lots: Random) -> Named:
    a, b = _pair(lots)
    c = b + fmpq(lots.randint(1, 8), 4)
    return f"Gauss, {a}, {b} and {c}", hypergeometric(str(a), str(b), str(c))


def _root(lots: Random) -> Named:
    degree = lots.randint(3, 9)
    return f"root of degree {degree}", algebraic(degree)


def _logarithm(lots: Random) -> Named:
    name, family = lots.choice((_average, _whittaker))(lots)
    return f"logarithm of {name}", logarithm(family)


def _spread_out(lots: Random) -> Named:
    name, family = lots.choice((_integral, _average, _whittaker, _gauss))(lots)
    lowest, stride = lots.choice(((0, 2), (1, 2), (1, 1), (2, 1)))
    return f"g^{lowest} f(g^{stride}) of {name}", spread_out(family, lowest, stride)


_KINDS = (_integral, _average, _whittaker, _bessel, _gauss, _root, _logarithm, _spread_out)


def drawn(seed: int) -> dict[str, Family]:
    """None has the terms of a listed family."""
    lots, families = Random(seed), {}
    listed = [family.coefficients for family in (tuning() | held_out()).values()]
    while len(families) < COUNT:
        name, family = lots.choice(_KINDS)(lots)
        if family.coefficients not in listed:
            families[name] = family
    return families
