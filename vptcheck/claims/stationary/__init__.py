"""Sections II and III: the stationary density and its normalization."""

from vptcheck.claims.stationary import (
    convergence,
    cross_checks,
    divergence,
    expansions,
    explanation,
    fokker_planck,
    variational,
    zeros,
)
from vptcheck.claims.stationary.study import StationaryStudy as Study

_MODULES = (divergence, fokker_planck, expansions, variational, zeros, convergence, explanation, cross_checks)
CLAIMS = [claim for module in _MODULES for claim in module.S.claims]

__all__ = ["CLAIMS", "Study"]
