"""Variational perturbation theory: a paper checked digit by digit, and an engine for your own series.

This list is the whole public interface. Each name is loaded on first use, so that importing is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from vptcheck.api.check import check as check
    from vptcheck.api.coeffs import coeffs as coeffs
    from vptcheck.api.coeffs import load_coeffs as load_coeffs
    from vptcheck.api.converge import converge as converge
    from vptcheck.api.density import critical as critical
    from vptcheck.api.density import density as density
    from vptcheck.api.norm import norm as norm
    from vptcheck.api.rates import rates as rates
    from vptcheck.api.resum import resum as resum
    from vptcheck.api.verify import verify as verify
    from vptcheck.claims.declaring import Paper as Paper
    from vptcheck.claims.model import Outcome as Outcome
    from vptcheck.claims.verification import Verification as Verification
    from vptcheck.core.errors import InputError as InputError
    from vptcheck.core.errors import NoResultError as NoResultError
    from vptcheck.core.errors import VptError as VptError
    from vptcheck.numerics.ball import Ball as Ball
    from vptcheck.resummation.convergence import Convergence as Convergence

_HOMES = {
    "check": "api.check",
    "coeffs": "api.coeffs",
    "converge": "api.converge",
    "critical": "api.density",
    "density": "api.density",
    "load_coeffs": "api.coeffs",
    "norm": "api.norm",
    "rates": "api.rates",
    "resum": "api.resum",
    "verify": "api.verify",
    "Paper": "claims.declaring",
    "Outcome": "claims.model",
    "Verification": "claims.verification",
    "Convergence": "resummation.convergence",
    "Ball": "numerics.ball",
    "InputError": "core.errors",
    "NoResultError": "core.errors",
    "VptError": "core.errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vptcheck' has no attribute {name!r}")
    return getattr(import_module(f"vptcheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
