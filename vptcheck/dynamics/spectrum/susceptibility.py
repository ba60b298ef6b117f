"""The susceptibility χ(ω) of a confining drift, as an enclosure.

A weak force F exp(−iωt) changes ⟨x⟩ by χ F exp(−iωt). Let ⟨·⟩ be the stationary mean and s = x − ⟨x⟩. The operator
H = −K∂ − D∂² is self-adjoint under that mean, and

    D χ = ⟨s²⟩ + iω ⟨s (H − iω)⁻¹ s⟩.

Take any polynomial u, with the residual r = s − (H − iω)u. Then ⟨s (H − iω)⁻¹ s⟩ = ⟨su⟩ + ⟨ru⟩ + ⟨r (H − iω)⁻¹ r⟩, and
the last term is at most ⟨|r|²⟩/|ω| in size, since H has a real spectrum. Every mean is a sum of moments.
Galerkin's method gives a u with a small residual, but the proof does not rely on it.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx, fmpq

from vptcheck.core.errors import InputError, NoResultError
from vptcheck.dynamics.model.drift import Drift
from vptcheck.dynamics.spectrum.escape import Escape
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.boltzmann import moments
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import Undecided, refine

MAX_CLIMB = 60
"""By how many D the potential may rise and fall, in all, between its outermost wells."""
MAX_DIGITS = 100
FIRST_DEGREE = 16

_MOST_DEGREE = 1000
_BITS_PER_DEGREE = 6
_BULK = 10  # the bulk of the density lies where U is within so many D of its lowest value


@dataclass
class Susceptibility:
    """The solver for χ(ω), for one confining polynomial drift and one constant noise D."""

    drift: Drift
    D: Fraction
    degree: int = FIRST_DEGREE
    """The degree of the polynomial u. It only grows, so the next frequency starts where the last one ended."""
    _moments: dict[tuple[int, int], list[arb]] = field(default_factory=dict)

    def require_within_limits(self) -> None:
        if (climb := Escape(self.drift, self.D).climb) > MAX_CLIMB:
            raise InputError(
                f"the barrier is too high: at D = {float(self.D):g} the potential rises and falls by {climb:.4g} D "
                f"between its wells, and the limit is {MAX_CLIMB} D; raise D"
            )

    @cached_property
    def _centre(self) -> fmpq:
        """The middle of the density, about which the powers of x cancel least."""
        return fmpq() if self.drift.is_odd else to_rational(sum(self.drift.bulk(_BULK * float(self.D))) / 2)

    def rounded(self, omega: fmpq, digits: int) -> tuple[Ball, Ball]:
        """Return the real and the imaginary part of χ, each rounded to `digits`.

        >>> Susceptibility(Drift.cubic(1, 0), Fraction(1)).rounded(fmpq(1), 8)
        (Ball('0.44420660'), Ball('0.31823611'))
        """
        extra = 2
        while True:
            chi = self.enclosed(omega, digits + extra)
            try:
                return refine(partial(_parts, chi, digits), 2 * (digits + extra), doublings=0)
            except NoResultError:  # a part lies near the boundary between two roundings
                extra = 2 * extra + digits

    def enclosed(self, omega: fmpq, digits: int) -> acb:
        """Return a ball that holds χ. Its real and its imaginary part are each good to about `digits`."""
        while self.degree <= _MOST_DEGREE:
            chi, missing = refine(partial(self._galerkin, omega, digits), digits, _BITS_PER_DEGREE * self.degree)
            if missing <= 0:
                return chi
            # The digits grow about as the degree does.
            reached = max(digits - missing, digits / 2)
            self.degree = 8 * (int(1.1 * self.degree * digits / reached) // 8 + 1)
        raise NoResultError(f"χ needs a polynomial past the limit of degree {_MOST_DEGREE}; ask for fewer digits")

    def _galerkin(self, omega: fmpq, digits: int) -> tuple[acb, float]:
        """Return an enclosure of χ, and how many digits it lacks for want of a higher degree."""
        D = to_rational(self.D)
        force = self.drift.enclosed()(arb_poly([self._centre, 1]))
        if (key := (ctx.prec, self.degree)) not in self._moments:
            self._moments[key] = moments(force.integral() * arb(-1 / D), 2 * (self.degree + force.length()))
        m = self._moments[key]
        shift = acb(0, omega)

        def mean(poly: acb_poly) -> acb:
            return sum((c * moment for c, moment in zip(poly.coeffs(), m, strict=False)), acb(0))

        s = acb_poly([-m[1], 1])
        u = self._trial(m, shift) if omega else acb_poly([])
        u -= mean(u)
        r = s + acb_poly(force) * u.derivative() + u.derivative().derivative() * D + u * shift
        near = (mean(s * s) + shift * mean((s + r) * u)) / D
        bound = (mean(r * acb_poly([c.conjugate() for c in r.coeffs()])).real / D) if omega else arb(0)
        smaller = abs(near.real).min(abs(near.imag)) if omega else near.real
        wanted = smaller.mid() * arb(10) ** -digits
        if not 10 * (near.rad() + bound.rad()) < wanted:
            raise Undecided("the moments cancel too many digits")
        error = arb(0, bound.abs_upper())
        missing = float((bound.abs_upper() / wanted).log_base(10)) if bound > 0 else 0
        return near + acb(error, error), missing

    def _trial(self, m: list[arb], shift: acb) -> acb_poly:
        """Return the u that leaves a residual orthogonal to every polynomial of its degree.

        It uses ⟨v H u⟩ = D ⟨v′u′⟩.
        """
        D = to_rational(self.D)
        powers = range(1, self.degree + 1, 2 if self.drift.is_odd else 1)
        rows = [[D * j * k * m[j + k - 2] - shift * (m[j + k] - m[j] * m[k]) for k in powers] for j in powers]
        try:
            solution = acb_mat(rows).solve(acb_mat([[m[j + 1] - m[j] * m[1]] for j in powers]), algorithm="approx")
        except ZeroDivisionError:
            raise Undecided("the moments cancel too many digits") from None
        u = acb_poly([])
        for power, coefficient in zip(powers, solution.entries(), strict=True):
            u[power] = coefficient.mid()
        return u


def _parts(chi: acb, digits: int) -> tuple[Ball, Ball]:
    return Ball.rounded(chi.real, digits), Ball.rounded(chi.imag, digits)
