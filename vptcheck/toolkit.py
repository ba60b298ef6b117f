"""Everything for checking a paper. Most files of claims need only `Paper`; docs/claims.md shows how."""

from vptcheck.claims.declaring import Claims, Paper
from vptcheck.claims.margins import Limit, Margin, above, below, rounds_to
from vptcheck.claims.model import Finding, SecondReading, Whole, all_hold, judged
from vptcheck.claims.values import Estimate
from vptcheck.report.convergence import sweep_plots
from vptcheck.report.plots import COLOURS, LINES, Curve, Plot, shades

__all__ = [
    "COLOURS",
    "LINES",
    "Claims",
    "Curve",
    "Estimate",
    "Finding",
    "Limit",
    "Margin",
    "Paper",
    "Plot",
    "SecondReading",
    "Whole",
    "above",
    "all_hold",
    "below",
    "judged",
    "rounds_to",
    "shades",
    "sweep_plots",
]
