"""Check a certificate of `vptcheck converge`, with nothing but the standard library.

    python checker.py certificate.json

The statement. Let aₙ be the Taylor coefficients of 1/Σ (−g/4)^k (4k − 1)!!/k!, and u = κ₀⁻². Then

    b₀^(N) = (2π)^(−1/2) u^(−1/4) P(u),    P(u) = Σ (−1)^(N−n) binomial(−1/2 − 2n, N − n) aₙ uⁿ.

For each order N the certificate claims an interval of u that holds the zero which its rule names, and bounds on κ₀
and on b₀^(N)/b₀ − 1 there, where b₀ = Γ(3/4)/π. The evidence is a list of cuts, between which Descartes' rule of
signs finds no other zero. The series and b₀ are rebuilt here, and all arithmetic is exact.
"""

import json
import math
import re
import sys
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

FORMAT = 1
MAX_ORDER = 1000


class Rejected(Exception):
    """The certificate does not prove its claim."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def rational(text: str) -> Fraction:
    require(bool(re.fullmatch(r"-?[0-9]{1,2000}(/[1-9][0-9]{0,2000})?", text)), "a bound is not a plain fraction")
    return Fraction(text)


def weak_series(order: int) -> list[Fraction]:
    z = [Fraction((-1) ** k * math.prod(range(1, 4 * k, 2)), 4**k * math.factorial(k)) for k in range(order + 1)]
    a = [Fraction(1)]
    for n in range(1, order + 1):
        a.append(-sum((z[k] * a[n - k] for k in range(1, n + 1)), Fraction()))
    return a


def polynomials(a: list[Fraction], order: int) -> tuple[int, list[list[int]]]:
    """Return a common denominator, and the numerators of P and of its two derivatives in κ₀, up to positive factors."""
    terms = [
        a[n] * Fraction(math.prod(range(4 * n + 1, 2 * (order + n), 2)), 2 ** (order - n) * math.factorial(order - n))
        for n in range(order + 1)
    ]
    scale = math.lcm(*(term.denominator for term in terms))
    p = [int(term * scale) for term in terms]
    return scale, [
        p,
        [c * (1 - 4 * n) for n, c in enumerate(p)],
        [c * (16 * n * n - 1) for n, c in enumerate(p)],
    ]


def shifted(p: list[int], by: int) -> list[int]:
    """Return p(y + by), by repeated synthetic division."""
    rest, result = p[::-1], []
    while rest:
        rest = list(accumulate(rest, lambda total, c: total * by + c))
        result.append(rest.pop())
    return result


def stretched(p: list[int], denominator: int) -> list[int]:
    """Return denominator^degree · p(y/denominator)."""
    return [c * denominator ** (len(p) - 1 - n) for n, c in enumerate(p)]


def value(p: list[int], u: Fraction) -> Fraction:
    total, power = 0, 1
    for c in reversed(p):
        total, power = total * u.numerator + c * power, power * u.denominator
    return Fraction(total * u.denominator, power)


def sign_changes(p: list[int], low: Fraction, high: Fraction | None) -> int:
    """Return Descartes' bound on the number of zeros in (low, high). It is exact if it is 0 or 1."""
    denominator = math.lcm(low.denominator, high.denominator if high else 1)
    q = shifted(stretched(p, denominator), int(low * denominator))
    if high is not None:
        width = int((high - low) * denominator)
        q = shifted([c * width**n for n, c in enumerate(q)][::-1], 1)
    require(q[0] != 0 and q[-1] != 0, "a cut lies on a zero")
    signs = [c > 0 for c in q if c]
    return sum(s != t for s, t in pairwise(signs))


def value_bounds(p: list[int], low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """Return bounds on p over [low, high]: Taylor's formula about low, to as many terms as help."""
    centre, radius, factor = value(p, low), Fraction(), Fraction(1)
    for k in range(1, len(p)):
        p, factor = [n * c for n, c in enumerate(p)][1:], factor * (high - low) / k
        remainder = value(list(map(abs, p)), high) * factor
        if remainder < radius:
            return centre - radius - remainder, centre + radius + remainder
        radius += abs(value(p, low)) * factor
    return centre - radius, centre + radius


def limit_bounds(bits: int) -> tuple[Fraction, Fraction]:
    """Return bounds on (2π)² b₀⁴ = 4 Γ(3/4)⁴/π² = 2 M²/π, where M is the arithmetic-geometric mean of 1 and √2."""
    one = 1 << bits
    low, high = [one, math.isqrt(2 * one * one)], [one, math.isqrt(2 * one * one) + 1]
    for _ in range(bits.bit_length() + 2):  # the mean grows with both arguments, so round each side outwards
        low = [sum(low) // 2, math.isqrt(math.prod(low))]
        high = [sum(high) // 2 + 1, math.isqrt(math.prod(high)) + 1]
    # Machin's formula. Each term is rounded by less than 1, and each alternating tail is below 1.
    atan5, atan239 = (sum((-1) ** k * (one // ((2 * k + 1) * x ** (2 * k + 1))) for k in range(bits)) for x in (5, 239))
    pi, slack = 16 * atan5 - 4 * atan239, 20 * (bits + 1)
    return Fraction(2 * min(low) ** 2, one * (pi + slack)), Fraction(2 * max(high) ** 2, one * (pi - slack))


def check_order(entry: Any, rule: str, a: list[Fraction], limit: tuple[Fraction, Fraction], previous: Any) -> Any:
    """Check one order, and return its bounds on κ₀."""
    order, derivative = entry["order"], entry["derivative"]
    (low, high), kappa, error = (list(map(rational, entry[key])) for key in ("u", "kappa", "error"))
    scale, polys = polynomials(a, order)

    # The interval holds a zero of the right derivative.
    rivals = {"smallest": [1, 2], "alternating": [2 - order % 2], "closest": [1]}[rule]
    require(derivative in rivals, "the rule does not take this derivative")
    require(0 < low < high, "the interval of the zero is empty")
    require(value(polys[derivative], low) * value(polys[derivative], high) < 0, "the interval holds no zero")
    require(
        0 < kappa[0] < kappa[1] and kappa[0] ** 2 * high <= 1 <= kappa[1] ** 2 * low,
        "the bounds on kappa are wrong",
    )

    # The rule has no other zero to prefer.
    for rival in rivals:  # between the first and the last cut there is this zero and no other
        cuts = [None if cut is None else rational(cut) for cut in entry["cuts"][str(rival)]]
        first, *inner, last = cuts
        require(first is not None and None not in inner, "only the last cut may be infinite")
        finite = [cut for cut in cuts if cut is not None]
        require(all(s < t for s, t in pairwise(finite)), "the cuts are not in order")
        require(0 < finite[0] <= low and (last is None or high <= last), "the cuts do not span the zero")
        if rule == "closest" and previous:
            reach = max(abs(new - old) for new in kappa for old in previous)
            covered = finite[0] * (previous[1] + reach) ** 2 <= 1
            covered &= last is None or (previous[0] > reach and last * (previous[0] - reach) ** 2 >= 1)
            require(covered, "the cuts leave room for a closer zero")
        else:
            require(last is None, "the cuts leave room for a smaller kappa")
        count = sum(sign_changes(polys[rival], s, t) for s, t in zip(finite, cuts[1:], strict=False))
        require(
            count == (rival == derivative),
            f"it is not the zero that the rule {rule} names, by derivative {rival}",
        )

    # The error of b₀ lies within the stated bounds.
    least, most = (bound / scale for bound in value_bounds(polys[0], low, high))
    within = least > 0 and (1 + error[0]) ** 4 * limit[1] * high <= least**4
    require(
        within and error[1] > -1 and most**4 <= (1 + error[1]) ** 4 * limit[0] * low,
        "the bounds on the error fail",
    )
    return kappa


def scientific(size: Fraction) -> str:
    """Return four digits of a number just above `size`, which may lie outside the range of a float."""
    above = Context(prec=20, rounding=ROUND_CEILING).divide(1001 * size.numerator, 1000 * size.denominator)
    digits, exponent = f"{above:.3e}".split("e")
    return f"{digits}e{int(exponent):+03d}"


def check(certificate: Any) -> str:
    """Check a certificate, and return what the certificate proves. Raises Rejected if it proves less than it claims."""
    place = "the certificate"
    try:
        require(certificate["format"] == FORMAT, f"this checker reads format {FORMAT} only")
        last, rule, entries = certificate["order"], certificate["rule"], certificate["orders"]
        require(type(last) is int and 1 <= last <= MAX_ORDER, f"its order is not between 1 and {MAX_ORDER}")
        listed = [entry["order"] for entry in entries]
        for order in range(1, last + 1):
            require(listed[order - 1 : order] == [order], f"order {order} is missing")
        require(len(listed) == last, "it lists more orders than it claims")
        bits = 64 + 4 * max(len(bound) for entry in entries for bound in entry["error"])
        a, limit, previous = weak_series(last), limit_bounds(min(bits, 10_000)), None
        for entry in entries:
            place = f"order {entry['order']}"
            previous = check_order(entry, rule, a, limit, previous)
    except Rejected as error:
        raise Rejected(f"{place}: {error}") from None
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise Rejected(f"{place}: an entry is missing or malformed ({error!r})") from None
    size = max(abs(rational(bound)) for bound in entries[-1]["error"])
    return f"orders 1 to {last} under the rule {rule} are proved; the last error is below {scientific(size)}"


def main(arguments: list[str]) -> int:
    try:
        (path,) = arguments
        with open(path, "rb") as stream:
            certificate = json.load(stream)
    except (OSError, ValueError, RecursionError) as error:
        print(f"error: give one certificate, as a JSON file ({error})", file=sys.stderr)
        return 2
    try:
        print(check(certificate))
    except Rejected as error:
        print(f"rejected: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
