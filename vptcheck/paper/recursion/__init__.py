"""Section IV: the recursions for the time-dependent density."""

from vptcheck.paper.recursion import cross_checks, equations, first_order, recursions

_MODULES = (equations, recursions, first_order, cross_checks)
CLAIMS = [module.claims for module in _MODULES]
