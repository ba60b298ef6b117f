"""The two probes that mutation.py runs on a changed copy of the package.

python mutation_probe.py claims GROUP     exits 1 at the first claim that departs from the baseline
python mutation_probe.py results ENGINE   prints what many commands give, at parameters that no claim uses
"""

import contextlib
import io
import json
import resource
import sys
import tempfile
from functools import cache
from pathlib import Path

import vptcheck

ROOT = Path(__file__).parents[1]
BASELINE = ROOT / "reports" / "results.json"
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
_FORMULA_DRIFTS = (
    "--drift 0.3-2tanh(x/2) --D 0.7",
    "--drift 1/(2+x^2)-x --D 1+exp(-x^2)/2",
    "--drift sin(3x)-sqrt(3+x) --D 0.8 --between -2,2.5 --walls reflecting",
)
_WRIGHT_FISHER = "--D x(1-x)/2 --between 0,1"
_MODELS = (
    "--potential 1.3x^2+gx^3/5+g^2x^4 --level 2",
    "--potential x^2/2+2gx^6",
    "--potential (cosh(gx)-1)/g^2 --level 1",
    "--potential x^2(1-gx)^2/2",
    "--drift -1.5x-gx^5 --D 0.7 --level 2",
    "--drift -x+gx^2-g^2x^3",
    "--action 0.8x^2+gx^4+g^2x^6/3",
    "--action sqrt(2)x^2/2+gx^8",
)
_SERIES = {
    "logarithm": [f"ln({n + 2})/{(n + 2) ** 3}" for n in range(50)],
    "harmonic": [f"1/{2 * n + 3}" for n in range(30)],
    "complex": [f"{(-1) ** n}/{n + 1}+{n}i/{(n + 2) ** 3}" for n in range(24)],
}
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
            for method in (
                "--order 1",
                "--order 4",
                "--order 3 --rule largest",
                "--method cumulant",
                "--method reference",
            )
        ),
        f"density {_WELLS[0]} --t 0,40,1e5 --order 1",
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
        "density --g 0 --gamma -0.5 --sigma 0.3 --mu 1 --t 2 --order 1",
        *(f"critical {_WEAK_WELL} --derivative {m} --digits 15" for m in (1, 3)),
        "critical --g 2 --gamma 0.5 --sigma 0.4",
        f"density {_WELLS[0]} --t 0.4 {_POINTS} --rule direct-pade --order 14 --sweep",
        f"density {_TILTED} --sigma 0.2 --mu 0.6 --t 0.3 {_POINTS} --rule direct-pade --order 12 --moments 3",
        f"response {_TILTED} --omega 0,0.7 --digits 12",
        "transport --drift 0.4-sin(2x)+cos(4x)/3 --D 0.6 --rock 0.3 --digits 12",
    ],
    "green": [
        *(f"density {drift} --sigma 0.3 --mu 0.4 --t 0.5,inf {_POINTS} --digits 10" for drift in _FORMULA_DRIFTS),
        f"density {_TILTED} --sigma 0 --mu 0.6 --t 0.02,3 {_POINTS} --method precise --digits 20",
        f"density --drift 0.2-0.9x {_WRIGHT_FISHER} --sigma 0 --mu 0.3 --t 0.4,inf --x 0.1,0.8 --digits 10",
        f"passage --drift x(1-x) {_WRIGHT_FISHER} --from 0.3 --t 0.6 --digits 10",
        "passage --drift 0.7-1.5x --D 0.4 --between -0.8,1.1 --from 0.1 --t 0.3,4 --digits 15",
        "passage --drift 0.3/x-x --D sqrt(x) --between 0,pi --from 0.4,2 --t 0.3 --digits 8",
        "passage --drift 0.4+1/x --between 1,inf --from 1.5 --t 0.7 --digits 8",
        "density --drift -sinh(x) --D 0.7 --sigma 0.4 --mu 0.3 --t 1e-5 --x 0.5 --moments 2 --digits 12",
        "density --g 1.3 --sigma 1.2 --mu 0.3 --t 1.5 --x 0.5 --digits 6",
        "passage --drift -0.3-x^3 --between -1,inf --from 0.5 --t 1 --digits 10",
        f"rates {_TILTED} --count 2 --from -1 --to 0.5 --digits 12",
        f"rates {_FORMULA_DRIFTS[2]},absorbing --count 2 --digits 10",
    ],
    "formulas": [
        *(f"verify --claims tests/claims/dlmf.py --jobs 1 --only {chapter}" for chapter in (4, 6, 7, 10, 15)),
        "verify --claims vptcheck/example_files/claims.py --jobs 1",
        *(f"density {drift} --sigma 0.3 --mu 0.4 --t inf {_POINTS} --digits 10" for drift in _FORMULA_DRIFTS),
    ],
    "models": [
        *(f"coeffs model {model} --order 10" for model in _MODELS),
        *(f"resum {model} --order 12 --g 0.15,2 --digits 10" for model in _MODELS),
        *(f"converge {model} --order 12 --digits 10" for model in _MODELS),
    ],
    "summation": [
        *(
            f"resum {name} --order 20 --g 0.3,7,-0.2,1+2j --method {method}"
            for name in ("quartic", "vptcheck/example_files/oscillator-rounded.txt")
            for method in ("auto", "borel", "levin", "algebraic")
        ),
        "resum normalization --order 30 --g 0.4 --gamma -1 --strong 3",
        "resum vptcheck/example_files/oscillator.csv --g 2,50 --strong 2",
        "resum vptcheck/example_files/oscillator.csv --p 1 --q 4 --g 5",
        "resum vptcheck/example_files/walks.txt --g 0.2,0.37",
        *(f"resum {name}.txt --g 1,0.9" for name in _SERIES),
        *(f"singularities {name}" for name in ("sextic", "vptcheck/example_files/walks.txt", "logarithm.txt")),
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
    stored, made = read_baseline(BASELINE), cache(lambda make_study: make_study and make_study())
    for claim in sorted(claims, key=lambda claim: not claim.is_cross_check):
        outcome = Outcome(**vars(claim.decide(made(paper.studies.get(claim.id)))), claim=claim)
        if outcome.surprises or compare(stored, [outcome], claim.id).differences:
            return claim.id
    return None


def _result(command: str) -> object:
    from vptcheck.cli import run

    # The inputs come from the unchanged tree, and whatever is written goes to a scratch folder.
    words = [str(ROOT / word) if word.startswith(("tests/", "vptcheck/")) else word for word in command.split()]
    output = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), contextlib.redirect_stdout(output):
        for name, terms in _SERIES.items():
            Path(f"{name}.txt").write_text("\n".join(terms))
        status = run([*words, "--json"])
    return json.loads(output.getvalue()) if output.getvalue() else f"exit status {status}"


def _enclosed(expression: object) -> str:
    try:
        return str(vptcheck.enclose(expression, digits=15))
    except vptcheck.NoResultError as error:
        return str(error)


def _results(engine: str) -> dict[str, object]:
    """Return the result of each call that probes an engine. Integrals have no command, and go through `enclose`."""
    if engine == "integrals":
        from integral_cases import CASES

        return {str(case.expression): _enclosed(case.expression) for case in CASES}
    return {command: _result(command) for command in COMMANDS[engine]}


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    job, name = sys.argv[1:]
    if job == "results":
        print(json.dumps(_results(name)))
    elif failure := _first_failure(name):
        print(failure)
        sys.exit(1)
