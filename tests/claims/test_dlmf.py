import json
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import pytest

from vptcheck.certificate.proofs import certificate_text
from vptcheck.claims.loading import load_paper

slow = partial(pytest.param, marks=pytest.mark.slow)

PAPER = load_paper(Path(__file__).with_name("dlmf.py"))
LEFT_OUT = {"5.6.4"}  # it takes many seconds, and so stays with the benchmark
# These true statements are costly. Their false twins are among the quick ones.
SLOW = {"5.4.3", "5.5.9", "6.2.1", "7.8.5", "15.4.4", "15.4.5", "15.4.7", "15.4.8"}
QUICK = [each for each in PAPER.declared if each not in SLOW | LEFT_OUT]
PROVED = {each for each in PAPER.declared if each.startswith(("4.", "7.", "5.6", "5.11", "10."))} - {"4.32.3"}
PROVED |= {"15.4.2", "15.4.3", "15.4.4"}
WITHOUT_SYMPY = "import sys; sys.modules['sympy'] = sys.modules['mpmath'] = None; from vptcheck.cli import main; main()"

pytestmark = pytest.mark.xdist_group("dlmf")


@cache
def decided(claim_id):
    return PAPER.declared[claim_id].decide()


@pytest.mark.parametrize("claim_id", [*QUICK, *map(slow, sorted(SLOW))])
def test_a_true_statement_is_never_refuted_and_its_twin_always_is(claim_id):
    found = decided(claim_id)
    assert (found.error, found.verdict) == (None, PAPER.declared[claim_id].recorded), found.notes
    assert (found.verdict == "refuted") == claim_id.endswith("-twin")
    assert (found.evidence in ("exact", "enclosure")) == bool(found.proofs)
    assert found.proofs or claim_id not in PROVED


@pytest.mark.parametrize("claim_ids", [QUICK, slow(sorted(SLOW))], ids=["quick", "slow"])
def test_the_stored_proofs_are_accepted_without_sympy(claim_ids, tmp_path):
    proofs = [(claim_id, proof) for claim_id in claim_ids for proof in decided(claim_id).proofs]
    (tmp_path / "proofs.json").write_text(certificate_text(proofs), "utf-8")
    printed = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_SYMPY, "check", tmp_path / "proofs.json", "--json"]
    )
    listed = [(each["claim"], each["statement"]) for each in json.loads(printed)["statements"]]
    assert listed == [(claim_id, proof.statement) for claim_id, proof in proofs]
