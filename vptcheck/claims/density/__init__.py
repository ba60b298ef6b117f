"""Section V: the variational density."""

from vptcheck.claims.density import cross_checks, direct, escape, orders, procedure, scenarios, weak_well
from vptcheck.claims.density.study import DensityStudy as Study

CLAIMS = [
    claim
    for module in (procedure, scenarios, weak_well, orders, direct, escape, cross_checks)
    for claim in module.S.claims
]

__all__ = ["CLAIMS", "Study"]
