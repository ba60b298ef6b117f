"""`resum` and `singularities` on kinds of series that had no part in the choice of any constant.

    python benchmarks/new_kinds.py [unseen|known]

The kinds are in unseen_kinds.py, or in known_kinds.py. It exits 1 if a target is missed.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from typing import NamedTuple

from kinds import mp
from measure import report

import vptcheck

INPUTS = ((13, 50), (21, 50), (36, 50), (28, 16))
"""The number of terms, and their digits."""


class Outcome(NamedTuple):
    """`misses` are the true errors over the estimates of the converged sums."""

    cases: int
    misses: list[float]
    powers: list[bool | None]
    amplitudes: list[bool]


def run(name: str, number: int) -> Outcome:
    kind = import_module(f"{name}_kinds").KINDS[number]
    found = Outcome(len(INPUTS) * len(kind.couplings), [], [], [])
    truths = [kind.truth(mp.mpmathify(g)) for g in kind.couplings]
    for count, digits in INPUTS:
        numbers = [mp.mpmathify(kind.term(n)) for n in range(count)]
        terms, label = [mp.nstr(number, digits) for number in numbers], f"{kind.name}, {count} terms"
        for each, truth in zip(vptcheck.resum(terms, g=kind.couplings).couplings, truths, strict=True):
            value = mp.mpc(each.value.guarded, each.imaginary.guarded if each.imaginary else 0)
            if each.converged:  # the true sums are good to about 30 digits
                found.misses.append(float(abs(value - truth) / (each.error_estimate + abs(truth) / 1e28)))
                if found.misses[-1] > 1:
                    print(f"missed by {found.misses[-1]:.2g} times: {label}: {each!r} by {each.method}", flush=True)
        if any(mp.im(number) for number in numbers):
            continue
        law = vptcheck.singularities(terms)
        found.powers.append(None if law.factorial_power is None else law.factorial_power == kind.power)
        if found.powers[-1] is False:
            print(f"wrong k = {law.factorial_power}: {label}", flush=True)
        if law.amplitude is not None and kind.amplitude is not None:
            found.amplitudes.append(abs(law.amplitude - kind.amplitude) <= law.amplitude_error)
            if not found.amplitudes[-1]:
                print(f"wrong C = {law.amplitude} ± {law.amplitude_error:.1e}: {label}", flush=True)
    return found


def main(name: str = "unseen") -> bool:
    count = len(import_module(f"{name}_kinds").KINDS)
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(partial(run, name), range(count)))
    misses, powers, amplitudes = (
        [item for each in outcomes for item in getattr(each, field)] for field in ("misses", "powers", "amplitudes")
    )
    missed, tenfold, wrong = sum(miss > 1 for miss in misses), sum(miss > 10 for miss in misses), powers.count(False)
    report(f"converged, of {count} kinds", f"{len(misses)} of {sum(each.cases for each in outcomes)}")
    report("amplitudes within their error", f"{sum(amplitudes)} of {len(amplitudes)}")
    targets = {
        "converged sums that miss": (f"{missed}, or {missed / len(misses):.1%}", missed <= 0.005 * len(misses)),
        "those that miss by ten times": (str(tenfold), not tenfold),
        "wrong k": (f"{wrong} of {len(powers)}, and {powers.count(None)} undecided", wrong <= 0.01 * len(powers)),
    }
    for measure, (figure, is_met) in targets.items():
        report(measure, figure, is_met)
    return all(is_met for _, is_met in targets.values())


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
