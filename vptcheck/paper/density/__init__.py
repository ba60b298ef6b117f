"""Section V: the variational density."""

from vptcheck.paper.density import (
    cross_checks,
    diffusions,
    direct,
    driven,
    escape,
    high_orders,
    orders,
    procedure,
    scenarios,
    weak_well,
)

CLAIMS = [module.claims for module in (procedure, scenarios, weak_well, orders, direct)]
ESCAPE_CLAIMS = escape.claims
"""These share nothing with the rest of the study, so they are a job of their own."""
LONE_CLAIMS = [high_orders.claims, driven.claims, cross_checks.claims, diffusions.claims]
"""These need no study. Each is a small job, and they even out the workers' loads."""
