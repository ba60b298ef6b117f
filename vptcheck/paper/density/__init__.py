"""Section V: the variational density."""

from vptcheck.paper.density import cross_checks, direct, escape, orders, procedure, scenarios, weak_well

_MODULES = (procedure, scenarios, weak_well, orders, direct, escape, cross_checks)
CLAIMS = [module.claims for module in _MODULES]
