"""What mutation.py runs on a changed package.

python mutation_probe.py claims GROUP     exits 1 at the first claim that departs from the baseline
python mutation_probe.py results GROUP    prints what many commands give, at parameters that no claim uses
"""

import contextlib
import io
import json
import resource
import sys
from pathlib import Path

BASELINE = Path(__file__).parents[1] / "reports" / "results.json"
_DOUBLE_ACCURACY = 1e-7  # a tenth of the least error that a plot or a table of the density shows
_MEMORY = 6 * 2**30

_WELLS = (
    "--g 0.8 --gamma 1.9 --sigma 0.22 --D 0.45 --mu -0.6",
    "--g 6 --gamma -1.7 --sigma 0.5 --D 2.1 --mu 0.3",
    "--g 0.5 --gamma 0 --sigma 0 --D 1.6",
)
_WEAK_WELL = "--g 0.12 --gamma -1.05 --sigma 0.12 --D 1.25"
_TILTED = "--drift 0.2+1.4x-0.3x^2-0.9x^3 --D 0.6"
_POINTS = "--x -1.1,0,0.45,2"
COMMANDS = {
    "stationary": [
        *(
            f"norm --g {g} --gamma {gamma} --D 1.9 --order {order}"
            for g in ("0", "1e-9", "0.03", "4", "1e7")
            for gamma in ("2.2", "0", "-0.7", "-40")
            for order in (1, 7)
        ),
        *(f"coeffs {kind} --order 14" for kind in ("weak", "strong")),
        *(f"converge --order 40 --rule {rule} --digits 45" for rule in ("smallest", "alternating", "closest")),
        *(
            f"resum {name} --order 17 --rule smallest --g 0,0.02,3,1e5 --gamma {gamma} --strong 5"
            for name in ("normalization", "sextic")
            for gamma in ("1", "0.3")
        ),
        "resum quartic --order 22 --rule closest --g 0.4,9 --gamma -0.8",
        "resum quartic --order 25 --rule smallest --g 2 --precision 8 --strong 3",
    ],
    "recursion": [
        *(f"coeffs {kind} --order 3 {mu}" for kind in ("alpha", "beta") for mu in ("", "--mu 0")),
        *(
            f"coeffs {kind} --order 4 --gamma {gamma} --sigma {sigma} --t {t} --D 0.9 {more}"
            for kind, more in (("alpha", "--mu 0.7"), ("beta", "--taylor 2"), ("beta", "--mu 0"))
            for gamma in ("2.5", "0", "-0.4", "1e-12")
            for sigma, t in (("0.6", "0.8"), ("0", "3"), ("2", "0"), ("0.1", "1e-6"))
        ),
    ],
    "density": [
        *(
            f"density {well} --t 0.1,0.7 {_POINTS} {method}"
            for well in _WELLS
            for method in ("", "--order 4", "--order 3 --rule largest", "--method cumulant", "--method reference")
        ),
        f"density {_WELLS[0]} --t 0,40,1e5",
        *(f"density {well} --t 0.3 {_POINTS} --rule direct --order 10 --prove" for well in _WELLS),
        *(
            f"density {_TILTED} --sigma 0.2 --mu 0.6 --t 0.2,inf {_POINTS} {method}"
            for method in ("--order 4", "--rule direct --order 6 --prove", "--method precise --digits 8")
        ),
        f"rates {_TILTED} --count 2 --from -1 --to 0.5 --digits 12",
        f"density {_WELLS[1]} --t 0,0.001,30 --method reference",
        *(f"density {_WEAK_WELL} --t 0.8,2,7 {_POINTS} --rule {rule}" for rule in ("2b", "switch")),
        *(f"density {_WEAK_WELL} --t {t} {_POINTS} --rule 1a" for t in (0.8, 2)),
        f"density {_WEAK_WELL} --t 3 {_POINTS} --order 6",
        "density --g 0 --gamma -0.5 --sigma 0.3 --mu 1 --t 2",
        *(f"critical {_WEAK_WELL} --derivative {m} --digits 15" for m in (1, 3)),
        "critical --g 2 --gamma 0.5 --sigma 0.4",
    ],
}


def first_difference(true: object, found: object, place: str = "") -> str:
    """Texts must be equal. Doubles may differ by rounding, and so may the solver's estimate of its own error."""
    match true, found:
        case dict(), dict() if true.keys() == found.keys():
            parts = (first_difference(true[key], found[key], f"{place} {key}") for key in true)
        case list(), list() if len(true) == len(found):
            parts = (first_difference(*pair, place) for pair in zip(true, found, strict=True))
        case float(), float() if abs(true - found) <= _DOUBLE_ACCURACY * max(1, abs(true)):
            return ""
        case _:
            return "" if true == found else f"{place.strip()}: {str(true)[:40]} → {str(found)[:40]}"
    return next(filter(None, parts), "")


def _first_failure(name: str) -> str | None:
    """As `verify --only NAME --baseline`, but with the cross-checks first, which fail soonest."""
    from vptcheck.claims.baseline import compare, read_baseline
    from vptcheck.claims.declaring import selected
    from vptcheck.claims.model import Outcome
    from vptcheck.paper.declaration import declared

    paper = declared()
    claims = selected(paper, name)
    stored, study = read_baseline(BASELINE), paper.studies[claims[0].id]()
    for claim in sorted(claims, key=lambda claim: not claim.is_cross_check):
        outcome = Outcome(**vars(claim.decide(study)), claim=claim)
        if outcome.surprises or compare(stored, [outcome], claim.id).differences:
            return claim.id
    return None


def _result(command: str) -> object:
    from vptcheck.cli import run

    output = io.StringIO()
    with contextlib.redirect_stdout(output):
        status = run([*command.split(), "--json"])
    return json.loads(output.getvalue()) if output.getvalue() else f"exit status {status}"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    job, name = sys.argv[1:]
    if job == "results":
        print(json.dumps({command: _result(command) for command in COMMANDS[name]}))
    elif failure := _first_failure(name):
        print(failure)
        sys.exit(1)
