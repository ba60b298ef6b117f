"""Section IV: the recursions for the time-dependent density."""

from vptcheck.claims.recursion import cross_checks, equations, first_order, recursions
from vptcheck.claims.recursion.study import RecursionStudy as Study

CLAIMS = [claim for module in (equations, recursions, first_order, cross_checks) for claim in module.S.claims]

__all__ = ["CLAIMS", "Study"]
