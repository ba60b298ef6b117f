"""The series that vptcheck computes itself: that of a user's model, and the built-in ones."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from flint import arb, fmpq

from vptcheck.core.errors import InputError
from vptcheck.models import truth
from vptcheck.models.built_in import CUBIC_DRIFT, oscillator
from vptcheck.models.model import Model, system_of
from vptcheck.models.system import MAX_ORDER, System
from vptcheck.numerics.exact import Number, bounded_integer
from vptcheck.reading.numbers import Written
from vptcheck.stationary import boundary, closed_form
from vptcheck.stationary.series import gaussian_norm, strong_limit, weak_coefficients, weak_series
from vptcheck.summation.registry import METHODS
from vptcheck.translation.to_text import with_decimals


class ModelOptions(NamedTuple):
    """The options that give a model in the place of a series."""

    potential: Any = None
    drift: Any = None
    action: Any = None
    level: int | None = None
    D: Number | None = None
    parameters: Mapping[str, Any] | None = None

    @property
    def are_given(self) -> bool:
        return any(option is not None and option != {} for option in self)

    def in_place_of(self, series: object) -> object:
        """Return the model that the options describe, or else the series, which may be None."""
        if not self.are_given:
            return series
        if series is not None:
            raise InputError("a series cannot come together with the options of a model; leave out one or the other")
        noise = 1 if self.D is None else self.D
        return Model(self.potential, self.drift, self.action, self.level, noise, self.parameters)

    def required_in_place_of(self, series: object) -> object:
        """Return the model that the options describe, or else the series. One of the two must be given."""
        chosen = self.in_place_of(series)
        if chosen is None:
            raise InputError("give a series, or a model by --potential, --drift or --action")
        return chosen


@dataclass(frozen=True)
class ModelSeries:
    """The series of a model, together with its exponents and its true value."""

    title: str
    system: System
    scale = None

    @property
    def exponents(self) -> tuple[fmpq, fmpq] | None:
        return self.system.scaling.exponents

    @property
    def power(self) -> fmpq | None:
        """The power of g with which the true value grows, if scaling gives one."""
        return self.system.scaling.power

    @property
    def title_of_one_well(self) -> str:
        """The title for a model with a second well, whose series describes only one of the wells."""
        system = self.system
        state = "" if system.name == "action" else f", for the state number {system.level} of that well"
        return f"the expansion about one well of the {system.name} {with_decimals(system.formula)}{state}"

    @property
    def why_no_scale(self) -> str:
        return self.system.scaling.why_none

    def require_no_need_of_a_scale(self, method: str, wants_b0: bool) -> None:
        """Refuse what cannot be done for a model without a single scale."""
        if wants_b0:
            remedy = "give a finite --g, or your own --p and --q"
            raise InputError(f"{self.why_no_scale}. So its series gives no b₀; {remedy}")
        if method != "auto" and METHODS[method].uses_exponents:
            raise InputError(f"{self.why_no_scale}. The method {method} needs one; leave it out, or give --p and --q")

    def usual_order(self, term_count: int) -> int:
        """Return the order that gives `term_count` terms after the first. Those that are 0 by symmetry are skipped."""
        return min(term_count * self.system.stride(), self.system.most_order)

    def terms(self, order: int) -> list[Written]:
        return self.system.terms(self.system.checked_order(order))

    def stride(self, order: int) -> int:
        """Return the k for which the terms through this order form a series in g^k."""
        stride = self.system.stride(order)
        if order < stride:
            raise InputError(f"the first term after order 0 is that of order {stride}; raise --order")
        return stride

    def true_value(self, g: fmpq | None, gamma: fmpq) -> Callable[[], arb]:
        """Return a function that encloses the true value. A coupling of None stands for infinity."""
        return truth.true_value(self.system, g, gamma)

    def trouble_on_the_way(self, g: fmpq | None) -> str | None:
        """Return a warning if the model changes its shape between the coupling 0 and g, or else None."""
        return truth.trouble_on_the_way(self.system, g)

    def trouble_of_vpt(self, g: fmpq, gamma: fmpq, order: int) -> str | None:
        """Return the reason why plain VPT is known to fail here. For a model no such reason is known."""
        return None


class Normalization:
    """The series of N(g), with the same methods as a `ModelSeries`.

    It is no model, because N(g) is the reciprocal of an integral. Its true value is known in closed form.
    """

    title = "the normalization N(g)"
    scale = staticmethod(gaussian_norm)
    """An irrational factor that the terms leave out."""
    exponents = weak_series(0).p, weak_series(0).q
    power = exponents[0] / exponents[1]

    def usual_order(self, term_count: int) -> int:
        return term_count

    def terms(self, order: int) -> list[Written]:
        return list(map(Written, weak_coefficients(bounded_integer(order, "order", 1, MAX_ORDER))))

    def stride(self, order: int) -> int:
        return 1

    def true_value(self, g: fmpq | None, gamma: fmpq) -> Callable[[], arb]:
        if g is not None and g < 0:
            raise truth.NoTrueValueError("the model is unstable: at a negative g the density cannot be normalized")
        return strong_limit if g is None else partial(closed_form.enclosure, g, gamma, fmpq(1))

    def trouble_on_the_way(self, g: fmpq | None) -> None:
        return None

    def trouble_of_vpt(self, g: fmpq, gamma: fmpq, order: int) -> str | None:
        return boundary.outlook(g, gamma, order).trouble


Computed = ModelSeries | Normalization

BUILT_IN: dict[str, Computed] = {
    "normalization": Normalization(),
    "quartic": ModelSeries("the ground state of p²/2 + x²/2 + g x⁴", oscillator(2)),
    "sextic": ModelSeries("the ground state of p²/2 + x²/2 + g x⁶", oscillator(3)),
    "rate": ModelSeries("the slowest rate λ₁ of the drift −γx − gx³, at D = 1", CUBIC_DRIFT),
}


def completed_exponents(computed: Computed | None, p: fmpq | None, q: fmpq | None) -> tuple[fmpq | None, fmpq | None]:
    """Return the given p and q. One that is left out is that of the model, or None if that is not known either."""
    own_p, own_q = (computed and computed.exponents) or (None, None)
    return own_p if p is None else p, own_q if q is None else q


def computed_series(series: object) -> Computed | None:
    """Return the series of a model or of a built-in name, and None for any other series.

    If a file has the name of a built-in series, the name means that file.
    """
    if isinstance(series, Computed):
        return series
    if isinstance(series, Model):
        return ModelSeries(system_of(series).title, system_of(series))
    return BUILT_IN.get(series) if isinstance(series, str) and not os.path.isfile(series) else None
