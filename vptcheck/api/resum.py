"""The function `resum`, which sums a series and estimates the error of the sum."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import reduce
from itertools import zip_longest
from pathlib import Path
from typing import Any

from flint import arb, fmpq

from vptcheck.api.model import Computed, ModelOptions, ModelSeries, completed_exponents, computed_series
from vptcheck.api.series import Reading, RealTerms, SeriesLike, checked_exponents
from vptcheck.api.true_values import with_true_values
from vptcheck.core import files
from vptcheck.core.errors import InputError, NoResultError, VptError, one_of
from vptcheck.core.numpy_errors import default_numpy_errors
from vptcheck.core.outputs import Outputs, Report
from vptcheck.numerics.exact import (
    Complex,
    Number,
    bounded_integer,
    complex_parts,
    digit_count,
    exact,
    fraction,
    listed,
    to_rational,
)
from vptcheck.summation.complex_sum import ComplexProblem, better_of, joined
from vptcheck.summation.derived import DerivedProblem
from vptcheck.summation.driver import Driver
from vptcheck.summation.problem import SeriesProblem
from vptcheck.summation.registry import METHODS
from vptcheck.summation.result import FoundExponents, Quantity, Resummation
from vptcheck.summation.shape import known_length
from vptcheck.summation.targets import Coupling
from vptcheck.vpt.rules import RULES
from vptcheck.vpt.wording import only_some_orders, power_of_g

MAX_ORDER, DEFAULT_MAX_ORDER = 500, 150
MAX_COUPLINGS, MAX_STRONG = 100_000, 100
_LEAST_Q = fmpq(2_000_001, 1_000_000)  # for a negative gamma
_ENDED = "all late terms are exactly 0, so the series is taken to end, and its sum is a polynomial in g"


@default_numpy_errors()
def resum(
    series: SeriesLike | None = None,
    p: Number | None = None,
    q: Number | None = None,
    g: Complex | Iterable[Complex] | None = None,
    *,
    potential: Any = None,
    drift: Any = None,
    action: Any = None,
    level: int | None = None,
    D: Number | None = None,
    parameters: Mapping[str, Any] | None = None,
    gamma: Number = 1,
    order: int | None = None,
    strong: int = 0,
    precision: str | int = "auto",
    decimal: str | None = None,
    highest_first: bool = False,
    partial_sums: bool = False,
    column: str | None = None,
    method: str = "auto",
    rule: str | None = None,
    digits: int = 30,
    out: files.PathLike | None = None,
) -> Resummation:
    """Return the sum of the series f(g) = Σ aₙ gⁿ, which may diverge, with an estimate of its error.

    At large g the sum is taken to go as g^(p/q) (b₀ + b₁ g^(−2/q) + …). Rely on a value only if it has `converged`.
    No method sees a part of the sum that no term shows, such as exp(−1/g). For a model and for a built-in series, the
    result also holds the proved true value and the real error.

    Hamprecht and Kleinert (2003) show why the exponents matter. Zinn-Justin (2010) and Caliceti and others (2007)
    review the methods; see the manual's bibliography.

    Args:
        series: a file ("-" for standard input), a `Model`, the name of a built-in series, a list of coefficients, a
            dict or pandas Series of them by order, or a polynomial or series of SymPy, NumPy or flint.
        p: the exponent with which the sum grows at large g, as g^(p/q). If it is left out, it is derived from the
            model or found from the terms.
        q: the exponent of the corrections to that growth, which go in powers of g^(−2/q). It may be left out too.
        g: one or several couplings, which may be negative or complex. Without any, the result is b₀.
        potential: a formula V in x and g. The series is then that of a level of p²/2 + V; see `Model`.
        drift: a formula K in x and g. The series is then that of a relaxation rate under this drift.
        action: a formula S in x and g. The series is then that of the integral of exp(−S).
        level: which level of the potential, counted from 0, or which rate of the drift, counted from 1.
        D: the diffusion constant that goes with `drift`; 1 if it is left out.
        parameters: the value of each other name in the formula. The command calls it --set.
        gamma: a scale γ, which multiplies term n by γ^((p − qn)/2); negative for a double well.
        order: the last order to use.
        strong: how many of b₀, b₁, … to give.
        precision: how well the coefficients are known: "auto", "exact", "written", or a number of digits.
        decimal: "point" or "comma", for a file that does not show which.
        highest_first: whether a list runs from the highest order down.
        partial_sums: whether the numbers are the partial sums at g = 1, and not the terms. Then `g` is 1 unless given.
        column: the name of the series, in a table of several.
        method: "pade", "vpt", "borel", "levin" or "algebraic"; or "auto" for the one with the least estimated error.
        rule: the zero that VPT takes: "smallest", "alternating" or "closest". It implies the method "vpt".
        digits: the number of digits of each approximant, and of a true value.
        out: a folder for a page with plots.

    >>> result = resum("quartic", g=100, order=40)
    >>> result.value, result.converged, result.method
    (3.131384164937544 ± 5.0e-14, True, 'pade')
    """
    # Check the options.
    series = ModelOptions(potential, drift, action, level, D, parameters).required_in_place_of(series)
    if g is None and partial_sums and not strong:
        g = 1  # the coupling that the partial sums belong to
    meant = _the_call_that_was_meant(p) if p is not None and q is None and g is None else ""
    couplings = _couplings(g)
    damping = exact(gamma, "gamma")
    if damping <= 0 and Coupling(fmpq()) in couplings:
        raise InputError("g = 0 needs gamma > 0")
    strong = bounded_integer(strong, "strong", 0, MAX_STRONG)
    if g is None and strong == 0:
        strong = 1  # with no coupling, b₀ is the result
    order = None if order is None else bounded_integer(order, "order", 1, MAX_ORDER)
    method = _method(method, rule, strong, damping)
    digits = digit_count(digits)
    rule = one_of("smallest" if rule is None else rule, "rule", RULES)
    reading = Reading(precision, decimal, highest_first, partial_sums, column)
    Outputs([Report(out, "resum")], inputs={"the series": series}).check()

    # Take the exponents that are given, or else those of the model, and check them against γ.
    computed = computed_series(series)
    with _naming(meant):
        p, q = completed_exponents(computed, *checked_exponents(p, q))
    derived = computed if (p, q) == completed_exponents(computed, None, None) else None
    has_no_scale = isinstance(derived, ModelSeries) and not derived.exponents
    if isinstance(derived, ModelSeries) and has_no_scale:
        derived.require_no_need_of_a_scale(method, wants_b0=strong > 0)
        if damping != 1:
            raise InputError(f"{derived.why_no_scale}. So gamma cannot be scaled out; write it into the formula")
    if damping != 1 and (p is None or q is None):
        raise InputError("gamma scales the terms by p and q, which the series fixes only up to a multiple; give both")

    # Read the terms. Those of a model are summed in the highest power of g in which they form a series.
    given = reading.of(series, order, DEFAULT_MAX_ORDER)
    stride = derived.stride(given.term_count - 1) if derived else 1
    if damping < 0 and couplings and q is not None and stride * q < _LEAST_Q:
        raise InputError("a negative gamma needs q > 2 by at least 1e-6, or the variational parameter is not unique")
    variables = [_raised(coupling, stride) for coupling in couplings]
    if method == "vpt" and not all(variable.is_positive for variable in variables):
        raise InputError("VPT needs a real g that is not negative; leave out the method and the rule")
    scale = computed.scale if computed else None
    parts = [
        _problem(part, scale, (p, q), damping, digits, stride, is_derived=derived is not None)
        for part in (given.real, given.imaginary)
        if part
    ]
    if not any(any(part.coefficients) for part in parts):
        raise NoResultError("every coefficient is 0, so no order has a zero and there is nothing to sum")

    def summed(problem: SeriesProblem) -> Resummation:
        count = 0 if problem.is_complex else _possible(problem, couplings, strong)
        found = Driver(problem, method, rule).quantities(variables, count)
        troubles: list[str] = []
        warnings = list(_warnings(problem, method, found, power_of_g(stride)))
        if isinstance(problem, DerivedProblem) and derived:
            found, warnings = _as_the_model_allows(found, warnings, problem, derived, given.term_count - 1)
        if stride > 1:
            found = [_in_powers_of_g(each, coupling, stride) for each, coupling in zip_longest(found, couplings)]
        if derived:
            found, troubles = _with_known_troubles(found, derived, damping)
        is_cut_short = order is None and len(given.real.terms) < given.term_count
        notes = [given.reading + (" --order takes more." if is_cut_short else ""), *_notes(derived, stride)]
        return Resummation(
            title=given.title,
            p=None if has_no_scale else fraction(problem.exponents[0]),
            q=None if has_no_scale else fraction(problem.exponents[1] / stride),
            reading=" ".join(notes),
            couplings=tuple(found[: len(couplings)]),
            strong=tuple(found[len(couplings) :]),
            terms=given.first_terms,
            term_count=given.term_count,
            warnings=(*given.warnings, *troubles, *warnings),
            found=_found(problem),
        )

    # Sum, compare with the true values, and write the page.
    is_complex = len(parts) == 2 and any(parts[1].coefficients)
    with _naming(meant):
        result = _complex_sum(ComplexProblem.of(*parts), summed, couplings, strong) if is_complex else summed(parts[0])
    if meant and not result.converged:
        result = replace(result, warnings=(meant, *result.warnings))
    if computed:
        result = with_true_values(result, computed, damping, digits)
    if out is not None:
        from vptcheck.report.resummation import write_resummation

        write_resummation(result, Path(out))
    return result


def _couplings(g: Complex | Iterable[Complex] | None) -> list[Coupling]:
    values = [] if g is None else listed(g)
    if g is not None and not 1 <= len(values) <= MAX_COUPLINGS:
        raise InputError(f"give between 1 and {MAX_COUPLINGS} couplings")
    return [Coupling(*complex_parts(value, "g")) for value in values]


def _notes(derived: Computed | None, stride: int) -> Iterator[str]:
    """Yield the sentences that say how the series of a model is summed."""
    if stride > 1:
        yield only_some_orders(stride)
    if isinstance(derived, ModelSeries) and not derived.exponents:
        yield f"{derived.why_no_scale.capitalize()}. So only the methods that need no exponents are used."


def _as_the_model_allows(
    found: list[Quantity], warnings: list[str], problem: DerivedProblem, model: Computed, order: int
) -> tuple[list[Quantity], list[str]]:
    """Return the sums and the warnings, revised by what the model's formula shows and its terms alone do not."""
    if isinstance(model, ModelSeries) and (power := model.system.highest_power_of_g or 0) > order:
        reason = f"the formula has a term in g^{power}, which the orders up to {order} do not see"
        return [replace(each, converged=False, reason=reason) for each in found], warnings
    if problem.has_ended and any(each.g is not None for each in found):
        return list(map(problem.as_a_polynomial, found)), [_ENDED]
    return list(map(problem.judged, found)), warnings


def _raised(coupling: Coupling, stride: int) -> Coupling:
    """Return the coupling to the power `stride`."""
    return reduce(Coupling.times, [coupling] * stride)


def _in_powers_of_g(found: Quantity, coupling: Coupling | None, stride: int) -> Quantity:
    """Return a sum of a series in g^stride, restated so that its coupling is g and its orders count powers of g."""
    steps = tuple(replace(step, order=stride * step.order) for step in found.orders)
    found = replace(found, order=stride * found.order, orders=steps)
    if coupling is None:
        return found
    return replace(found, g=fraction(coupling.real), g_imaginary=fraction(coupling.imaginary))


def _the_call_that_was_meant(p: Number) -> str:
    """Return the hint for a call like resum(series, 10), whose second argument was probably meant as g."""
    shown = str(p)[:30]
    return f"{shown} was taken as the exponent p; for the sum at that coupling, call resum(series, g={shown})"


@contextmanager
def _naming(hint: str) -> Iterator[None]:
    """Add the hint, unless it is empty, to the message of any error that the block raises."""
    try:
        yield
    except VptError as error:
        raise (type(error)(f"{error}. {hint}") if hint else error) from None


def _complex_sum(
    problem: ComplexProblem, summed: Callable[[SeriesProblem], Resummation], couplings: list[Coupling], strong: int
) -> Resummation:
    """Return the better of two sums of a complex series, or the only one that succeeds.

    One sum takes the terms as complex numbers. The other sums their real and their imaginary parts separately.
    """
    real, imaginary = problem.parts
    together = None
    if couplings and problem.gamma > 0:
        with suppress(NoResultError):
            together = summed(problem)
    at_the_edge = [bool(together and problem.at(g).edge) for g in couplings]
    if together and all(at_the_edge) and not strong:  # at the edge, the separate sums are never taken
        return together
    try:
        apart = joined(summed(real) if any(real.coefficients) else None, summed(imaginary), problem.digits)
    except NoResultError:
        if together is None:
            raise
        return together
    return better_of(together, apart, at_the_edge, problem.digits) if together else apart


def _problem(
    part: RealTerms,
    scale: Callable[[], arb] | None,
    exponents: tuple[fmpq | None, fmpq | None],
    gamma: fmpq,
    digits: int,
    stride: int,
    is_derived: bool,
) -> SeriesProblem:
    """Return the terms as a series in g^stride.

    If the series `is_derived` from a model, zeros at its end are true terms. Otherwise they may be padding.
    """
    terms = part.terms[::stride]
    p, q = exponents
    values = tuple(term.value for term in terms)
    return (DerivedProblem if is_derived else SeriesProblem)(
        coefficients=values,
        known=len(values) if is_derived else known_length(values, None if p is None or q is None else p / q),
        irrational={n: term.enclose for n, term in enumerate(terms) if term.enclose},
        uncertainties=part.bounds[::stride],
        scale=scale or (lambda: arb(1)),
        p=p,
        q=None if q is None else q * stride,
        gamma=gamma,
        digits=digits,
    )


def _method(method: str, rule: str | None, strong: int, gamma: fmpq) -> str:
    """Return the method to use, and refuse one that does not fit the other options. A rule implies VPT."""
    if one_of(method, "method", ("auto", *METHODS)) not in ("auto", "vpt") and rule is not None:
        raise InputError(f"the method {method} picks no zero, so leave out the rule")
    if method in METHODS and not METHODS[method].uses_exponents and (strong or gamma <= 0):
        raise InputError(f"the method {method} needs a finite g and gamma > 0; give --g, or leave out the method")
    return method if rule is None else "vpt"


def _possible(problem: SeriesProblem, couplings: list[Coupling], strong: int) -> int:
    """Return how many of the strong-coupling coefficients that were asked for can be given."""
    if not problem.assessment.are_stand_ins:
        return strong
    if not couplings:
        raise NoResultError(f"{problem.assessment.objection}. So there is no b₀; give p and q, or a finite g")
    return 0


def _with_known_troubles(found: list[Quantity], series: Computed, gamma: fmpq) -> tuple[list[Quantity], list[str]]:
    """Return the sums, and a warning for the first coupling at which plain VPT is known to fail.

    Each sum by VPT at such a coupling is marked as not converged, with the known cause as its reason.
    """
    checked, warnings = [], []
    for each in found:
        trouble = None
        if each.method == "vpt" and each.g:
            trouble = series.trouble_of_vpt(to_rational(each.g), gamma, each.order)
        if trouble:
            each = replace(each, converged=False, reason=trouble)
            warnings.append(f"at {each.name}, {trouble}. Padé in w works there: --method pade")
        checked.append(each)
    return checked, warnings[:1]


def _found(problem: SeriesProblem) -> FoundExponents | None:
    """Return the exponents that the terms show, if they were sought."""
    found = problem.assessment.found
    if found is None:
        return None
    p_error = 0 if found.p == problem.p else float(found.p_error) + math.ulp(float(found.p))
    q_error = 0 if found.q == problem.q else float(found.q_error) + math.ulp(float(found.q))
    return FoundExponents(float(found.p), float(found.q), p_error, q_error)


def _warnings(problem: SeriesProblem, method: str, found: list[Quantity], variable: str) -> Iterator[str]:
    """Yield the warnings about the exponents and the terms. `variable` is the power of g in which the series runs."""
    about = problem.assessment
    if about.are_stand_ins:
        yield f"{about.objection}. The p and q shown only shape the map, and there is no b₀"
    elif about.objection:
        advice = "; leave out p and q to have them found" if about.found else ""
        yield f"{about.objection}. The error is widened{advice}"
    if problem.known < len(problem.coefficients) - 1 and method != "vpt":
        yield "the zeros at the end were taken as padding, and not as terms; for a polynomial, give p/q as its degree"
    if not problem.is_complex and any(
        each.imaginary and each.g and each.g > 0 and not each.g_imaginary for each in found
    ):
        yield f"the terms have one sign, so a cut lies on the positive axis; the value is that at {variable} + i0"
