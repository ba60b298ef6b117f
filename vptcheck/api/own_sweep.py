"""The sweep over the orders that `converge` runs for a user's series or model."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from flint import fmpq

from vptcheck.api.model import Computed, ModelSeries, completed_exponents, computed_series
from vptcheck.api.series import Given, Reading, SeriesLike, checked_exponents, require_terms
from vptcheck.core.errors import InputError, NoResultError, one_of
from vptcheck.models.truth import SecondWellError
from vptcheck.numerics.exact import Number, complex_parts, infinite_side
from vptcheck.reading.constants import Budget
from vptcheck.reading.numbers import Written
from vptcheck.reading.objects import as_written
from vptcheck.reading.text import MAX_TERMS
from vptcheck.summation.by_order import best_method, compared_methods, sweep_of
from vptcheck.summation.derived import UNUSED_EXPONENTS
from vptcheck.summation.registry import METHODS
from vptcheck.vpt.convergence import DEFAULT_ORDER, Convergence, SeriesNotes
from vptcheck.vpt.costly_limit import CostlyLimit
from vptcheck.vpt.portable import PortableBall, PortableSeries, portable_bits
from vptcheck.vpt.sweep import Sweep, SweptSeries
from vptcheck.vpt.wording import only_some_orders


class OwnSweep(NamedTuple):
    """A sweep that is ready to run.

    Attributes:
        sweep: the job itself.
        notes: how its series was read.
        identity: a text that tells its checkpoints from those of any other sweep.
        compared: a function that runs the other methods, for the plot that shows them side by side.
    """

    sweep: Sweep
    notes: SeriesNotes
    identity: str
    compared: Callable[[], list[Convergence]]


@dataclass(frozen=True, kw_only=True)
class SeriesOptions:
    """The options of `converge` that belong to a series, as they were given."""

    series: SeriesLike
    p: Number | None
    q: Number | None
    g: Number | None
    method: str | None
    limit: Number | None
    reading: Reading

    def sweep(self, order: int | None, rule: str, digits: int) -> OwnSweep:
        """Return the sweep through this order, or through the default order if it is None."""
        # The terms of a model are slow to compute, so the method is checked first. A file is read first, so that an
        # unreadable one is reported before any fault of the method.
        limit = self._limit()
        if self._computed:
            method = self._method(rule)
            given, order = self._computed_terms(self._computed, order)
        else:
            given, order = self._read(order)
            method = self._method(rule)

        # Build the series in the power of g in which it runs, and find its limit.
        stride = self._derived.stride(order) if self._derived else 1
        swept = self._swept(given, order, stride, digits)
        if method == "vpt" and swept.coupling is not None and swept.coupling < 0:
            raise InputError("VPT needs a g that is not negative; choose another --method")
        notes = SeriesNotes(given.title, given.first_terms, self._reading(given, stride), given.warnings)
        if limit:
            true = PortableBall.of(limit.value, limit.enclose, portable_bits(order, digits))
            swept = replace(swept, limit=true, limit_error=limit.stated or (limit.unit or fmpq()) / 2)
        elif self._computed:
            swept, notes = self._with_the_true_value(self._computed, swept, notes, digits)

        method = best_method(swept, order, digits) if method == "auto" else method
        identity = self._identity(given, swept, limit, method)
        compared = partial(compared_methods, swept, order, rule, method)
        return OwnSweep(sweep_of(method, swept, order, rule, digits), notes, identity, compared)

    @cached_property
    def _computed(self) -> Computed | None:
        return computed_series(self.series)

    @cached_property
    def _exponents(self) -> tuple[fmpq, fmpq] | None:
        """The exponents that are given, or else those of the model. None unless both are known."""
        p, q = completed_exponents(self._computed, *checked_exponents(self.p, self.q))
        return None if p is None or q is None else (p, q)

    @property
    def _derived(self) -> Computed | None:
        """The model, if its own exponents are used. None if there is no model, or if other exponents are given."""
        return self._computed if self._computed and self._exponents == self._computed.exponents else None

    @cached_property
    def _coupling(self) -> fmpq | None:
        """The real coupling, or None for infinite coupling."""
        if self.g is None or infinite_side(self.g) > 0:
            return None
        real, imaginary = complex_parts(self.g, "g")
        if imaginary or not real:
            raise InputError("converge needs one real g that is not 0; resum takes any")
        return real

    def _method(self, rule: str) -> str:
        """Return the method to sweep, which may be "auto", and refuse one that does not fit the other options."""
        lacks_a_scale = isinstance(self._computed, ModelSeries) and not self._exponents
        usual = "auto" if lacks_a_scale and rule == "smallest" else "vpt"
        method = one_of(self.method or usual, "method", (*METHODS, "auto"))
        if method != "vpt" and rule != "smallest":
            raise InputError(f"the method {method} picks no zero, so leave out the rule")
        uses_exponents = method != "auto" and METHODS[method].uses_exponents
        if method != "auto" and not uses_exponents and self._coupling is None:
            raise InputError(f"the method {method} needs a finite coupling; give --g")
        if self._exponents:
            return method
        if isinstance(self._computed, ModelSeries):
            self._computed.require_no_need_of_a_scale(method, wants_b0=self._coupling is None)
        elif uses_exponents or self._coupling is None:
            raise InputError("a certified sweep needs exact exponents; give --p and --q, which resum can estimate")
        return method

    def _computed_terms(self, model: Computed, order: int | None) -> tuple[Given, int]:
        """Return the series of a model and its last order."""
        order = order or min(DEFAULT_ORDER, model.usual_order(DEFAULT_ORDER))
        return self.reading.of(self.series, order, order), order

    def _read(self, order: int | None) -> tuple[Given, int]:
        """Return the series and the last order. A file is read whole, since its late terms show how it is rounded."""
        given = self.reading.of(self.series, None, MAX_TERMS)
        order = order or given.term_count - 1
        require_terms(order, given.term_count)
        return given, order

    def _swept(self, given: Given, order: int, stride: int, digits: int) -> SweptSeries:
        """Return the series in g^stride, without a limit."""
        terms, bounds = given.only_real("a certified sweep")
        used = slice(0, order + 1, stride)
        bits = portable_bits(order, digits)
        if not any(term.value for term in terms[used]):
            raise NoResultError("every coefficient is 0, so no order has a zero and there is nothing to sum")
        portable = tuple(PortableBall.of(term.value, term.enclose, bits) for term in terms[used])
        p, q = self._exponents or UNUSED_EXPONENTS
        return SweptSeries(
            PortableSeries(portable, p, q * stride, bits),
            limit=None,
            scale=self._computed.scale if self._computed else None,
            uncertainties=bounds[used],
            g=self._coupling,
            stride=stride,
            has_exponents=self._exponents is not None,
        )

    def _reading(self, given: Given, stride: int) -> str:
        """Return the sentences on how well the terms are known, and on how they are summed."""
        sentences = [given.reading]
        if stride > 1:
            sentences.append(only_some_orders(stride))
        if isinstance(self._derived, ModelSeries) and not self._exponents:
            sentences.append(f"{self._derived.why_no_scale.capitalize()}. So VPT and Padé in w do not apply.")
        elif self._derived and self._exponents:
            sentences.append("Scaling gives the exponents p = {} and q = {}.".format(*self._exponents))
        return " ".join(sentences)

    def _with_the_true_value(
        self, model: Computed, swept: SweptSeries, notes: SeriesNotes, digits: int
    ) -> tuple[SweptSeries, SeriesNotes]:
        """Return the series with the model's true value as its limit, and the notes. If there is none, they say why."""
        try:
            limit = CostlyLimit(model.true_value(swept.g, fmpq(1)), digits)
            if swept.g is None and self._exponents and self._exponents[0] / self._exponents[1] != model.power:
                raise NoResultError(f"the model grows as g^({model.power}), and the exponents that were given do not")
            if limit.first().contains(0):
                raise NoResultError("it cannot be told from 0, and the errors would be relative to it")
        except NoResultError as error:
            if isinstance(error, SecondWellError) and isinstance(model, ModelSeries):
                notes = notes._replace(title=model.title_of_one_well)
            return swept, notes._replace(true_value_reason=str(error))
        warnings = filter(None, [model.trouble_on_the_way(swept.g)])
        notes = notes._replace(warnings=(*notes.warnings, *warnings), is_limit_proved=True)
        return replace(swept, limit=limit.first, costly_limit=limit), notes

    def _identity(self, given: Given, swept: SweptSeries, limit: Written | None, method: str) -> str:
        """Return a digest of everything that the orders depend on, except the rule and the digits."""
        if isinstance(self.series, str) and self._computed:
            content = self.series
        elif self._computed:
            content = f"{self._computed.title} in steps of {swept.stride}"
        else:
            content = " ".join(f"{term.value}±{bound}" for term, bound in zip(*given.real, strict=True))
        p, q = self._exponents or (None, None)
        described = f"{content} p={p} q={q} limit={limit and limit.value}±{swept.limit_error}"
        if method != "vpt" or swept.g is not None:
            described += f" method={method} g={swept.g}"
        return hashlib.sha256(described.encode()).hexdigest()[:16]

    def _limit(self) -> Written | None:
        """Return the true value that the user has given, or None."""
        if self.limit is None:
            return None
        try:
            limit = as_written(self.limit, Budget())
        except ValueError as error:
            raise InputError(f"the limit {error}") from None
        if limit.imaginary:
            raise InputError("the limit must be real")
        if not limit.value:
            raise InputError("the limit must not be 0, since the errors are relative to it")
        return limit
