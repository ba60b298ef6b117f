"""Sections II and III: the stationary density and its normalization."""

from vptcheck.claims.stationary import convergence, expansions, fokker_planck, variational
from vptcheck.claims.stationary.study import StationaryStudy as Study

CLAIMS = [claim for module in (fokker_planck, expansions, variational, convergence) for claim in module.S.claims]

__all__ = ["CLAIMS", "Study"]
