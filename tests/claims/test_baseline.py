import json
import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import mpmath
import numpy as np
import pytest
import sympy as sp

import vptcheck
from vptcheck.claims.baseline import compare, read_baseline
from vptcheck.claims.model import Outcome
from vptcheck.claims.values import Value
from vptcheck.paper.declaration import declared
from vptcheck.toolkit import Estimate, Limit, all_hold, below, judged

pytestmark = pytest.mark.usefixtures("in_this_process")

COMMITTED = Path(__file__).parents[2] / "reports" / "results.json"
KEPT = ("stationary.table-1-weak", "stationary.table-1-strong", "stationary.fit-constants")


STUDY = declared().studies[KEPT[0]]()


@pytest.fixture
def claims(monkeypatch):
    """Our paper, cut down to three claims, one for each kind of evidence."""
    paper = declared()
    paper.declared = {name: paper.declared[name] for name in KEPT}
    paper.figures, paper.studies = {}, dict.fromkeys([*KEPT, "stationary.new", "stationary.ours"], lambda: STUDY)
    monkeypatch.setattr("vptcheck.paper.declaration.declared", lambda _: paper)
    return paper.declared


@pytest.fixture
def baseline(cli, tmp_path, claims):
    """The results of a first run."""
    assert cli("verify").status == 0
    return tmp_path / "reports" / "results.json"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_an_unchanged_run_passes_and_writes_the_same_bytes(cli, baseline):
    before = baseline.read_bytes()
    assert cli("verify --baseline", baseline).status == 0
    assert baseline.read_bytes() == before
    assert "versions" in json.loads(baseline.with_name("run.json").read_text())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"verdict": "confirmed"',
            '"verdict": "refuted"',
            "table-1-weak: the verdict was refuted and is confirmed",
        ),
        ("a_1 = 3/4", "a_1 = 3/5", "table-1-weak: printed was"),
        ('"value": "-87/32"', '"value": "-89/32"', "a_2 was -89/32 and is -87/32"),
        ('463399075"', '463399076"', "b_0 was 0.390062251089406773850463399076 and is"),
        ('"value": -1.332180434', '"value": -1.332180439', "fit-constants: slope was -1.332180439"),
        (
            'a_2: -87/32; a_3: 2889/128; a_4: -581157/2048; a_5: 38668509/8192",\n   "verdict',
            'a_2: 7",\n   "verdict',
            "computed text",
        ),
    ],
)
def test_a_change_fails_and_never_overwrites_the_baseline(cli, baseline, old, new, message):
    edit(baseline, old, new)
    before = baseline.read_bytes()
    result = cli("verify --junit junit.xml --baseline", baseline)
    assert (result.status, message in result.out) == (1, True)
    assert baseline.read_bytes() == before
    assert baseline.with_name("results.new.json").exists()
    suite = ElementTree.parse("junit.xml")
    assert (len(suite.findall(".//testcase")), len(suite.findall(".//failure"))) == (3, 1)


def test_a_deleted_claim_fails_and_a_new_one_does_not(cli, baseline, claims):
    deleted = claims.pop(KEPT[2])
    result = cli("verify --json --baseline", baseline)
    assert result.status == 1
    assert "vanished" in result.json["baseline"]["differences"][0]["change"]
    claims |= {deleted.id: deleted, "stationary.new": replace(deleted, id="stationary.new")}
    result = cli("verify --baseline", baseline)
    assert (result.status, "New since the baseline: stationary.new" in result.out) == (0, True)


def test_only_compares_one_group_and_keeps_the_others_in_the_baseline(cli, baseline):
    data = json.loads(baseline.read_text())
    data["claims"].append(data["claims"][0] | {"id": "density.other", "group": "density"})
    baseline.write_text(json.dumps(data))
    assert cli("verify --only stationary --baseline", baseline).status == 0
    assert json.loads(baseline.read_text()) == data


def test_a_partial_run_never_replaces_a_whole_one(cli, baseline):
    before = {path: path.read_bytes() for path in baseline.parent.iterdir()}
    assert cli("verify --only stationary.fit-constants --out reports").status == 0
    assert {path: path.read_bytes() for path in before} == before
    assert "only a part of the paper" in (baseline.parent / "partial" / "report.md").read_text("utf-8")


def test_the_comparison_counts_what_it_could_not_compare(cli, baseline):
    cli("verify --only stationary.fit-constants --out part")
    for arguments, cause in (
        (("--baseline", "part/results.json"), "2 not in the baseline"),
        (("--baseline", baseline, "--only", "stationary.fit-constants"), "2 not in this run"),
    ):
        output = cli("verify", *arguments).out
        assert f"Compared 1 claim with the baseline; 2 could not be compared ({cause})." in output
        assert "The baseline agrees." not in output


def test_a_claim_that_raises_fails_alone_and_by_name(cli, baseline, claims):
    before = baseline.read_bytes()
    claims[KEPT[1]] = replace(claims[KEPT[1]], check=lambda *_, **__: 1 / 0)
    result = cli("verify --junit junit.xml --baseline", baseline)
    assert result.status == 1
    assert "FAILED stationary.table-1-strong: its check raised ZeroDivisionError" in result.out
    assert "Compared 2 claims with the baseline; 1 could not be compared (1 aborted)." in result.out
    cases = ElementTree.parse("junit.xml").findall(".//testcase")
    assert [case.find("failure") is not None for case in cases] == [False, True, False]
    assert baseline.read_bytes() == before
    assert "gives no answer" in (baseline.parent / "partial" / "report.md").read_text("utf-8")


def test_a_table_counts_once_and_our_own_findings_not_at_all(cli, baseline, claims):
    claims["stationary.ours"] = replace(claims[KEPT[2]], id="stationary.ours", source="beyond")
    result = cli("verify --json").json
    assert result["tally"] == {"confirmed": 2, "corrected": 0, "refuted": 0, "undecided": 0}
    assert [claim["source"] for claim in result["claims"]] == ["paper"] * 3 + ["beyond"]


def test_digits_are_refused_since_each_claim_fixes_its_own(cli, baseline):
    refused = cli("verify --digits 50")
    assert (refused.status, "--digits" in refused.err) == (2, True)
    assert cli("verify").err == ""


def test_a_verdict_that_is_not_the_recorded_one_fails(cli, baseline, claims):
    claims[KEPT[0]] = replace(claims[KEPT[0]], recorded="refuted")
    result = cli("verify")
    assert (result.status, "but refuted is recorded" in result.out) == (1, True)


def test_numbers_may_move_within_their_errors():
    claim = declared().declared["stationary.fit-constants"]
    stored = {claim.id: read_baseline(COMMITTED)[claim.id]}
    moved = tuple(Value.of(v.name, Estimate(v.value + v.error, v.error)) for v in stored[claim.id].values)
    outcome = Outcome("confirmed", moved, tested=2, limits=stored[claim.id].limits, claim=claim)
    assert compare(stored, [outcome], None).differences == ()


def stored_number(value, error):
    number = {"name": "x", "kind": "numerical", "value": value, "error": error}
    claim = {"id": "a.b", "group": "a", "verdict": "confirmed", "computed": "", "values": [number]}
    return json.dumps({"format": 1, "claims": [claim]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not JSON"),
        ("[]", "no format version"),
        ('{"format": 4, "claims": []}', "upgrade"),
        ('{"format": 1, "claims": []}', "no list of claims"),
        ('{"format": 1, "claims": [{"id": 3}]}', "claim 1 lacks a key"),
        (stored_number(10**400, 1), "not a finite double"),
        (stored_number(1, 10**400), "not a finite double"),
        (stored_number(1, -1), "negative error"),
    ],
)
def test_a_damaged_baseline_is_refused_before_anything_is_written(cli, tmp_path, content, message):
    (tmp_path / "old.json").write_text(content)
    result = cli("verify --baseline old.json")
    assert (result.status, message in result.err) == (2, True)
    assert not (tmp_path / "reports").exists()


def changes_between(tmp_path, before, after):
    def paper(value):
        made = vptcheck.Paper("Values")
        made.claim("it", "It.")(lambda: judged({"x": value}, provided=True))
        return made

    vptcheck.verify(claims=paper(before), out=tmp_path)
    return [how for _, how in vptcheck.verify(claims=paper(after), baseline=tmp_path / "results.json").failures]


LONG = np.linspace(0, 1, 2000)


@pytest.mark.parametrize(
    ("before", "after", "named"),
    [
        (LONG, np.where(np.arange(2000) == 1000, 99, LONG), ["x[1000]"]),
        (LONG[:20], LONG[:20] + 1, ["x[0]", "x[1]", "x[2]", "x[3]", "x[4]", "15"]),
        ([0.3], [0.1 + 0.2], []),
        ([1, 2], (1, 2), []),
        ([1, 2], [1, 2, 3], ["x[2]"]),
        ([1, 2], [], ["the", "x"]),
        ([1], 1, ["x"]),
        ({"a": [[1, "b"]]}, {"a": [[1, "c"]]}, ["x[a][0][1]"]),
        (1 + 2j, 1 + 2.001j, ["Im"]),
        (mpmath.mpf("1e-400"), mpmath.mpf("1.3e-400"), ["x"]),
        (mpmath.mpf("1e-400"), mpmath.mpf("1e-400") * (1 + 2e-16), []),
        (mpmath.mpf("1e400"), mpmath.mpf("1.0001e400"), ["x"]),
        (sp.pi, sp.pi + sp.Rational(1, 10**30), ["x"]),
        (math.factorial(2000), math.factorial(2000) + 1, ["x"]),
        (Fraction(1, 2), 0.5, ["the", "x"]),
    ],
    ids=range(15),
)
def test_each_entry_is_compared_within_its_error_and_named(tmp_path, before, after, named):
    assert changes_between(tmp_path, before, before) == []
    assert [how.split()[0] for how in changes_between(tmp_path, before, after)] == named


def against_baseline(tmp_path, declare, before, after):
    def paper(setting):
        declare(made := vptcheck.Paper("Settings"), setting)
        return made

    vptcheck.verify(claims=paper(before), out=tmp_path)
    return vptcheck.verify(claims=paper(after), baseline=tmp_path / "results.json")


@pytest.mark.parametrize(("error", "passes"), [(1e-26, True), (1e-22, False)])
def test_more_working_digits_do_not_fail_values_that_agree_to_25(tmp_path, error, passes):
    def declare(paper, digits):
        mp = mpmath.MPContext()
        mp.dps = digits
        paper.digits("it", "It.", "1.2020569")(lambda: mp.zeta(3) + (digits == 40) * mp.mpf(error))

    assert against_baseline(tmp_path, declare, 40, 50).passed == passes


X = sp.Symbol("x", positive=True)
KINDS = {
    "formula": lambda paper, end: paper.formula("it", "It.", X, where={X: (1, end)})(lambda: X),
    "inequality": lambda paper, end: paper.inequality("it", "It.", {X: (1, end)})(lambda: sp.sin(X) < X),
    "law": lambda paper, end: paper.asymptotic("it", "It.", X, (X, end))(lambda: X),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_changed_range_fails(tmp_path, kind):
    assert against_baseline(tmp_path, KINDS[kind], 3, 3).passed
    assert [how.split()[1] for _, how in against_baseline(tmp_path, KINDS[kind], 3, 2).failures] == ["range"]


@pytest.mark.parametrize("test", [lambda n: below("gaps", [0] * n, Limit(1, "one")), lambda n: all_hold([True] * n)])
def test_a_test_of_fewer_entries_fails_and_one_of_more_does_not(tmp_path, test):
    def declare(paper, count):
        paper.claim("it", "It.")(lambda: judged({}, test(count)))

    assert against_baseline(tmp_path, declare, 5, 4).failures == (("it", "it tested 5 entries and now tests 4"),)
    assert against_baseline(tmp_path, declare, 5, 6).passed


def test_new_words_are_listed_and_only_weaker_evidence_fails(tmp_path):
    def declare(paper, setting):
        paper.digits("it", setting[0], "1.414")(lambda: setting[1])
        paper.formula("sum", "A sum.", sp.pi / 2)(lambda: setting[2])

    weak, strong = ("It.", 2**0.5, sp.atan(3) + sp.atan(sp.Rational(1, 3))), ("That.", sp.sqrt(2), sp.pi / 2)
    stronger = against_baseline(tmp_path, declare, weak, strong)
    assert (stronger.failures, stronger.comparison.reworded) == ((), ("it",))
    assert "Reworded since the baseline: it" in str(stronger)
    weaker = against_baseline(tmp_path, declare, strong, weak)
    assert ("it", "the evidence was enclosure and is only numerical") in weaker.failures
