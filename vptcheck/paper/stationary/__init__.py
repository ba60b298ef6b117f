"""Sections II and III: the stationary density and its normalization."""

from vptcheck.paper.stationary import (
    convergence,
    cross_checks,
    divergence,
    expansions,
    explanation,
    fokker_planck,
    variational,
    zeros,
)

_MODULES = (divergence, fokker_planck, expansions, variational, zeros, convergence, explanation, cross_checks)
CLAIMS = [module.claims for module in _MODULES]
