import copy
import json
import shutil
import subprocess
import venv
from fractions import Fraction
from functools import cache

import pytest
from flint import arb, ctx

import vptcheck
from vptcheck.certificate import checker, writer
from vptcheck.numerics.exact import to_rational
from vptcheck.stationary.series import weak_series

genuine = cache(lambda rule="smallest": writer.certificate(vptcheck.converge(30, rule=rule)))


@pytest.mark.parametrize("rule", ["smallest", "alternating", "closest"])
@pytest.mark.parametrize("digits", [3, 60])
def test_a_genuine_certificate_checks(cli, rule, digits):
    assert cli(f"converge --order 30 --rule {rule} --digits {digits} --certificate c.json").status == 0
    assert cli("check c.json --json").json["valid"]


def test_order_120_checks_in_an_environment_with_nothing_installed(tmp_path):
    vptcheck.converge(120, certificate=tmp_path / "c.json")
    shutil.copy(checker.__file__, tmp_path)
    builder = venv.EnvBuilder()
    builder.create(tmp_path / "empty")
    python = builder.ensure_directories(tmp_path / "empty").env_exe
    assert subprocess.run([python, "-I", "-c", "import flint"], capture_output=True).returncode == 1
    output = subprocess.check_output([python, "-I", "checker.py", "c.json"], cwd=tmp_path, text=True)
    assert output.startswith("orders 1 to 120 under the rule smallest are proved")


def moved_interval(data):
    entry = data["orders"][9]
    entry["u"] = [str(Fraction(end) + Fraction(1, 10**20)) for end in entry["u"]]


def second_zero(data):
    """A true zero with true bounds and cuts that reach down to it, but not the first one."""
    entry = data["orders"][9]
    with ctx.workprec(200):
        roots = weak_series(10).exact_polynomials(10)[entry["derivative"]].complex_roots()
        zero = to_rational(sorted(root.real.mid() for root, _ in roots if root.imag == 0)[-2])
    low, high, kappa = zero - to_rational("1e-40"), zero + to_rational("1e-40"), int(float(zero) ** -0.5)
    entry.update(u=[str(low), str(high)], kappa=[str(kappa), str(kappa + 1)], error=["-1/2", "1/2"])
    entry["cuts"] = {m: [str(low), *cuts] for m, cuts in entry["cuts"].items()}


def second_zero_with_the_first_hidden(data):
    second_zero(data)
    entry = data["orders"][9]
    entry["cuts"] = dict.fromkeys(entry["cuts"], entry["u"])


def tightened_error(data):
    data["orders"][9]["error"] = [
        str(Fraction(bound) * (1 - Fraction(1, 10**28))) for bound in data["orders"][9]["error"]
    ]


@pytest.mark.parametrize(
    ("forge", "message"),
    [
        (moved_interval, "order 10: the interval holds no zero"),
        (second_zero, "order 10: it is not the zero that the rule smallest names"),
        (second_zero_with_the_first_hidden, "order 10: the cuts leave room for a smaller kappa"),
        (tightened_error, "order 10: the bounds on the error fail"),
        (lambda data: data["orders"].pop(9), "order 10 is missing"),
        (lambda data: data["orders"].pop(), "order 30 is missing"),
        (lambda data: data["orders"][9].update(kappa=["1", "2"]), "order 10: the bounds on kappa"),
        (lambda data: data["orders"][9]["cuts"].pop("1"), "order 10: an entry is missing"),
        (
            lambda data: data["orders"][9].update(u=["1e999999999", "2"]),
            "order 10: a bound is not a plain fraction",
        ),
        (lambda data: data.update(rule="closest"), "order 4: the cuts leave room for a closer zero"),
        (lambda data: data.update(genuine("alternating"), rule="smallest"), "order 1"),
    ],
)
def test_a_forgery_is_rejected_by_name(cli, tmp_path, forge, message):
    data = copy.deepcopy(genuine())
    forge(data)
    (tmp_path / "c.json").write_text(json.dumps(data))
    result = cli("check c.json")
    assert result.status == 1
    assert message in result.out


def test_the_checkers_bounds_on_the_limit_hold_arbs_value():
    low, high = checker.limit_bounds(300)
    with ctx.workprec(500):
        assert to_rational(low) < 4 * arb(0.75).gamma() ** 4 / arb.pi() ** 2 < to_rational(high)
    assert high - low < Fraction(1, 2**280)


def test_a_bound_beyond_the_range_of_a_float(tmp_path):
    path = tmp_path / "proof.json"
    vptcheck.converge(2, certificate=path)
    certificate = json.loads(path.read_text())
    certificate["orders"][-1]["error"][1] = str(10**400)
    path.write_text(json.dumps(certificate))
    assert vptcheck.check(path).message.endswith("below 1.001e+400")
