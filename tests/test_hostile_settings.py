"""No public function depends on how its caller has set its libraries, or leaves their settings changed."""

import inspect
import json
import os
import subprocess
import sys

import pytest

import vptcheck

CALLS = {
    "check": ["converge(6, certificate='proof.json') and check('proof.json')"],
    "coeffs": [
        "coeffs('weak', 12)",
        "coeffs('strong', 12)",
        "coeffs('alpha', 2, cache=False)",
        "coeffs('beta', 2, sigma=0.5, t=0.9, taylor=2, cache=False)",
    ],
    "load_coeffs": ["coeffs('beta', 1, cache=False, out='beta.json') and load_coeffs('beta.json')"],
    "validate": ["validate(coeffs('beta', 1, cache=False))", "validate({(1, 2, 0): 1})"],
    "converge": [
        "converge(14, explain=True, out='out')",
        "converge(8, rule='closest')",
        "converge(14, series='quartic', limit='0.667986259155777')",
    ],
    "critical": ["critical(0.1, 0.1, gamma=-1, digits=12)"],
    "density": [
        "density(1, 0.3, [0.4, 'inf'], x=[0, 1], order=2, moments=2)",
        "density(1, 0.3, 0.4, x=0, method='cumulant')",
        "density(drift='x - x^3', sigma=0.3, t=0.2, x=0, order=4, rule='direct', prove=True)",
        "density(1, 0.3, 0.4, x=0, method='precise', digits=12, moments=2)",
    ],
    "Diffusion": ["Diffusion('-x', 'x/2 + 1', (-2, 1)).density([0.5, 'inf'], 0, sigma=0.3, digits=8)"],
    "examples": ["examples()"],
    "Model": [
        "coeffs(Model('x^2 + pi g x^3 + g^2 x^4'), 12)",
        "resum(Model(drift='-x - g x^3', D=2), g=1, order=8, digits=10)",
        "converge(8, action='x^2 + g x^4', g=1, method='pade', digits=10)",
    ],
    "passage": ["passage('-sinh(x)', 0, 0.5, between=('-inf', 1), digits=8)"],
    "enclose": ["enclose(sympy.Integral(sympy.sin(x) / sympy.sqrt(x), (x, 0, sympy.oo)))"],
    "norm": ["norm(1)", "norm(0.1, gamma=-1, order=20)", "norm(0.13, gamma=-1)"],
    "rates": [
        "rates('x - x^3', count=2, start=-1, end=1, digits=6, out='out')",
        "rates('-x', between=(0, 'inf'), count=1, digits=8)",
    ],
    "response": ["response('x - x^3', omega=0.1, D=0.25, digits=10, resonance=True)"],
    "resum": [
        "resum('quartic', g=[1, -0.1, '1+2j'], order=12, strong=2, out='out')",
        "resum('normalization', g=0.1, gamma=-1, order=16, method='vpt')",
        "resum('examples/oscillator-rounded.txt', g=10, order=12)",
        "resum(['pi', '-sqrt(2)', 2, -6, 24, -120, 720, -5040, 40320], g=0.1)",
    ],
    "singularities": ["singularities('quartic', order=14, out='out')", "singularities('examples/walks.txt')"],
    "transport": ["transport('-cos(x) - sqrt(2) cos(2x)/2', D=0.3, rock=0.5, digits=10)"],
    "verify": ["verify('stationary.zero-free')", "verify('stationary.table-1-strong')", "verify(claims=paper)"],
}
PROGRAM = """
import decimal, json, pathlib, pickle, random, shutil, sys, flint, mpmath, numpy, sympy
from vptcheck import *

x, paper = sympy.Symbol("x", positive=True), Paper("Mine")
paper.digits("root", "A root.", printed="1.41421356237309504880")(lambda: sympy.sqrt(2))
paper.digits("constant", "A constant.", printed="pi^2/6")(lambda: sympy.zeta(2))
paper.formula("angles", "Two angles.", printed=sympy.pi / 2)(lambda: sympy.atan(x) + sympy.atan(1 / x))
paper.inequality("bound", "A bound.", {x: (0, sympy.oo)})(lambda: sympy.log(x) <= x - 1)
paper.asymptotic("law", "A law.", 2 / x, (x, 0), recorded="refuted")(lambda: sympy.besselk(1, x))
paper.formula("sine", "A sine.", printed=x, recorded="refuted")(lambda: sympy.sin(x))

def settings():
    of_flint = flint.ctx.prec, flint.ctx.cap, flint.ctx.threads, flint.ctx.pretty
    generators = random.getstate(), pickle.dumps(numpy.random.get_state())
    return of_flint, mpmath.mp.prec, mpmath.mp.pretty, numpy.geterr(), generators

calls, chosen, found = *map(json.loads, sys.argv[1:]), {}
flint.ctx.prec, flint.ctx.cap, flint.ctx.threads, flint.ctx.pretty, mpmath.mp.prec, mpmath.mp.pretty = chosen[:6]
numpy.seterr(**chosen[6])
decimal.getcontext().prec = chosen[7]
before = settings()
for call in calls:
    result = eval(call)
    pages = [path.read_text("utf-8") for path in sorted(pathlib.Path().glob("out/*.md"))]
    shutil.rmtree("out", ignore_errors=True)
    found[call] = [getattr(result, "to_json", str)(), str(result), repr(result), pages, settings() == before]
print(json.dumps(found))
"""
USUAL = [53, 10, 1, True, 53, False, {}, 28]
POOR = [2, 1, 2, False, 4, True, {"all": "raise"}, 2]
LAVISH = [700, 90, 1, True, 700, False, {"all": "ignore"}, 200]


def results_under(settings, folder):
    calls = json.dumps([call for group in CALLS.values() for call in group])
    command = [sys.executable, "-c", PROGRAM, calls, json.dumps(settings)]
    return json.loads(subprocess.check_output(command, cwd=folder, env=os.environ | {"PYTHONUTF8": "1"}))


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return results_under(USUAL, tmp_path_factory.mktemp("usual"))


@pytest.fixture(scope="module", params=[POOR, pytest.param(LAVISH, marks=pytest.mark.slow)], ids=["poor", "lavish"])
def hostile(request, tmp_path_factory):
    return results_under(request.param, tmp_path_factory.mktemp("hostile"))


def test_every_public_function_is_called():
    assert {name for name in vptcheck.__all__ if inspect.isfunction(getattr(vptcheck, name))} <= set(CALLS)


@pytest.mark.xdist_group("hostile")
@pytest.mark.parametrize("call", [call for group in CALLS.values() for call in group])
def test_the_result_is_the_same_and_the_settings_stay(usual, hostile, call):
    assert usual[call][-1]
    assert hostile[call] == usual[call]
