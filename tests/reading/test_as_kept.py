"""Series as their owners keep them: wrapped, from a later order, in other variables, in columns, or complex."""

import io
from functools import partial
from math import factorial

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vptcheck
from vptcheck.reading.coefficients import read
from vptcheck.reading.direction import looks_reversed
from vptcheck.reading.objects import from_object
from vptcheck.reading.sources import as_text

slow = partial(pytest.param, marks=pytest.mark.slow)


def values(terms):
    return [complex(float(term.value), float(term.imaginary.value) if term.imaginary else 0) for term in terms]


@pytest.mark.parametrize(
    ("content", "terms", "warning"),
    [
        ("1,4,12,36,\n100,284,\n780", [1, 4, 12, 36, 100, 284, 780], None),
        ("Walks\n1, 4, 12,\n36, 100, 284, ...", [1, 4, 12, 36, 100, 284], None),
        ("1,4,12,\n36,100,284", [1, 4, 12, 36, 100, 284], "could be the rows of a table"),
        ("0,1,\n1,4,\n2,12,", [1, 4, 12], None),
        ("%I A000000\n%S 1,4,12,\n%T 36,100\n%N Walks.", [1, 4, 12, 36, 100], "no line %O"),
        ("%I A000001\n%S A000001 2,4,8\n%O A000001 1,1\n%C A000001 5,6", [0, 2, 4, 8], "a₀ is taken as 0"),
        ("%I A000001\n%S A000001 1,2,3\n%V A000001 1,-2,3\n%O A000001 0,2", [1, -2, 3], None),
        ("Polygons in 2 dimensions\n2 1\n3 2\n4 7", [0, 0, 1, 2, 7], "the 2 terms before it"),
        ("4 .1\n5 .2\n6 .1\n7 .3\n8 .1", [0, 0, 0, 0, 0.1, 0.2, 0.1, 0.3, 0.1], "the 4 terms before it"),
        ("1 - 1/n + 2/n^2 - 6/n^3 + ...", [1, -1, 2, -6], "g stands for 1/n"),
        ("1 - 1/n + 2/n**2 + O(n**(-4), (n, oo))", [1, -1, 2, 0], "g stands for 1/n"),
        (r"1 - \frac{1}{2N} + \frac{3}{8 N^2} + O(\frac{1}{N^3})", [1, -0.5, 0.375], "g stands for 1/N"),
        ("SeriesData[n, Infinity, {1, -1, 2}, 0, 3, 1]", [1, -1, 2], "g stands for 1/n"),
        ("1 - e + 2 e^2 - 6 e^3 + ...", [1, -1, 2, -6], "e was taken as the variable"),
        ("1 - gamma + 2 gamma^2 - 6 gamma^3", [1, -1, 2, -6], "gamma was taken as the variable"),
        ("1\n-pi\n-pi^2", [1, -np.pi, -(np.pi**2)], None),
        (
            "Module[{s},\n s = SeriesData[y, 0, {-1, 0, -2, 0, -5}, 2, 9, 2];\n <|1 -> s|>\n]",
            [0, -1, -2, -5, 0],
            "not run",
        ),
        ("[1, 1j, -1, -1j]", [1, 1j, -1, -1j], None),
        ("exp(0), 2, (0.5+1.5j),\n3, 4", [1, 2, 0.5 + 1.5j, 3, 4], None),
        ("{1, I, -1/2 + I/4}", [1, 1j, -0.5 + 0.25j], None),
        ("0 1\n1 1 + 2i\n2 0.5-0.25i", [1, 1 + 2j, 0.5 - 0.25j], None),
        ("1 + I x - (1 + 2 I) x^3/4", [1, 1j, 0, -0.25 - 0.5j], None),
    ],
)
def test_the_terms_and_the_reading_that_is_named(content, terms, warning):
    found = read(content.encode())
    assert values(found.terms) == pytest.approx(terms)
    assert warning in " ".join(found.warnings) if warning else not found.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1-3e+2e^2-6e^3", r"3e\+2 may be one number"),
        ("1 + pi^2 e + pi^4 e^2 + e^3", "pi or e could be the variable"),
        ("1\n1/(1 + I)\n2", r"line 2: .* not of the form a \+ b i"),
        ("1\nI*I\n2", r"line 2: .* not of the form a \+ b i"),
        ("2*SeriesData[x, 0, {1, 2, 3}, 0, 3, 1]", "only a part of an expression"),
        ("f = Log[SeriesData[x, 0, {1, 2, 3}, 0, 3, 1]]", "only a part of an expression"),
        ("f = SeriesData[x, 0, {1, 2, 3}, 0, 3, 1]\n + x", "only a part of an expression"),
        ("a = SeriesData[x, 0, {1}, 0, 3, 1];\nb = SeriesData[x, 0, {2}, 0, 3, 1]", "more than one"),
        ("SeriesData[x, 0, {1, 2, 3}, 0, 6, 2]", r"expand in x\^\(1/2\)"),
        ("%I A000001\n%S A000001 1,2,3\n%O A000001 -1,2", "offset"),
        ("%I A000001\n%S A000001 1,2,3,\n%U A000001 7,8", "missing before %U"),
        ("n value\n5000 1\n5001 2\n5002 3", "starts at order 5000"),
        ("0 1\n1 about 0\n2 3\n3 4", "line 2: 'about 0' is not a number"),
        ("0 about 0\n1 2\n2 3\n3 4", "line 1: 'about 0' is not a number"),
        ("n value\n0 about zero\n1 2\n2 3\n3 4", "line 2: .* neither a heading nor a row"),
        ("about 0;1\n1;2\n2;3\n3;4", "line 1: .* neither a heading nor a row"),
        ("My series\nn,value\n", "holds no numbers, only text"),
        ("n,He,Ne,Ar\n0,1,2,3\n1,4,5,6\n2,7,8,9", "--column: 'He', 'Ne', 'Ar'"),
        ("1,1.1,1.2\n-25.5,-26.3,-26.9\n-49.0,-49.1,-49.2", "--column: '1', '1.1', '1.2'"),
    ],
)
def test_what_can_be_read_in_two_ways_or_in_none_is_refused(content, message):
    with pytest.raises(vptcheck.InputError, match=message):
        read(content.encode())


@given(st.lists(st.integers(-(10**12), 10**12), min_size=4, max_size=40), st.integers(3, 9))
def test_a_wrapped_list_is_the_list(terms, width):
    text = ",\n".join(", ".join(map(str, terms[i : i + width])) for i in range(0, len(terms), width))
    assert [term.value for term in read(text.encode()).terms] == terms


@pytest.mark.parametrize(
    ("content", "name", "terms"),
    [
        ("n,He,Ne\n0,1,2\n1,4,5\n2,7,8\n3,9,", "Ne", ["2", "5", "8"]),
        ("1,1.1,1.2\n-25.5,-26.3,-26.9\n-49.0,-49.1,-49.2", "1.1", ["-26.3", "-49.1"]),
        ("n He Ne\n1 1 2\n2 4 5", "He", ["0", "1", "4"]),
        (",a,b\n0,5,6\n1,7,8", "b", ["6", "8"]),
        ("b,B\n5,6\n6,8", "B", ["6", "8"]),
    ],
)
def test_a_column_is_chosen_by_its_name(content, name, terms):
    assert list(map(as_text, read(content.encode(), column=name).terms)) == terms
    with pytest.raises(vptcheck.InputError, match=f"no single column is called 'Xe'.*'{name}'"):
        read(content.encode(), column="Xe")


def test_columns_and_partial_sums_hold_for_every_command(cli, tmp_path):
    sums = np.cumsum([sp.binomial(sp.S.Half, n) / 2**n for n in range(16)])
    (tmp_path / "t.csv").write_text("one,root\n" + "".join(f"1,{total}\n" for total in sums))
    assert "--partial-sums" in " ".join(cli("resum t.csv --column root --g 1 --json").json["warnings"])
    options = "t.csv --column root --partial-sums --json"
    assert float(cli(f"resum {options} --g 1").json["value"]) == pytest.approx(1.5**0.5, abs=1e-14)
    assert cli(f"singularities {options}").json["singularities"][0]["position"] == pytest.approx(-2)
    assert cli(f"converge --series {options} --p 1 --q 2").json["terms"][:3] == ["1", "1/4", "-1/32"]
    frame = pd.DataFrame({"one": 1, "root": sums})
    assert vptcheck.resum(frame, g=1, column="root", partial_sums=True).terms[:2] == ("1", "1/4")


def test_the_rounding_of_partial_sums_reaches_their_small_differences():
    sums = np.cumsum([100, *((-0.6) ** n / n for n in range(1, 16))])
    result = vptcheck.resum([f"{total:.7f}" for total in sums], g=3, partial_sums=True)
    assert 1e-7 < result.error_estimate >= abs(float(result.value) - (100 - np.log(2.8)))


def test_terms_that_converge_have_no_imaginary_part():
    """Møller–Plesset energies from the repository theochem/resummation."""
    sums = """-26.30520309 -49.03536683 -49.18429694 -49.21071101 -49.23105689 -49.23416151 -49.23858477 -49.23896918
    -49.24025255 -49.24047837 -49.2409754 -49.2411677 -49.24138823"""
    assert vptcheck.resum(sums.split(), g=1, partial_sums=True, method="borel").imaginary is None


def saved(save, array):
    save(stream := io.BytesIO(), array)
    return read(stream.getvalue())


@pytest.mark.parametrize(
    "reader",
    [
        from_object,
        lambda a: from_object(a.astype("complex64")),
        lambda a: from_object(list(map(mpmath.mpc, a))),
        lambda a: from_object(list(map(sp.nsimplify, a))),
        lambda a: from_object(pd.DataFrame({"value": a})),
        lambda a: read(pd.Series(a).to_csv().encode()),
        lambda a: read(repr(a).encode()),
        lambda a: read(str(a).encode()),
        lambda a: saved(np.save, a),
        lambda a: saved(np.savetxt, a),
    ],
)
def test_complex_terms_from_python(reader):
    terms = np.array([1, 0.5j, -0.25 - 2j, 3])
    assert values(reader(terms).terms) == pytest.approx(terms)


@pytest.mark.parametrize(("factor", "g"), [slow(1 + 2 * sp.I, 2), (sp.I, 2), (1 - sp.I, 1 + 1j)])
def test_complex_terms_are_summed(factor, g):
    result = vptcheck.resum([factor * (-1) ** n * factorial(n) for n in range(20)], g=g)
    truth = complex(factor) * complex(mpmath.quad(lambda t: mpmath.exp(-t) / (1 + g * t), [0, 1, mpmath.inf]))
    assert result.converged
    assert abs(complex(float(result.value), float(result.imaginary)) - truth) < result.error_estimate + 1e-15 < 1e-6


def test_a_short_geometric_series_has_its_value_but_is_not_called_converged():
    result = vptcheck.resum([1j**n for n in range(6)], g=0.5)
    assert (float(result.value), float(result.imaginary), result.converged) == (0.8, 0.4, False)


def test_only_resum_takes_complex_terms():
    with pytest.raises(vptcheck.InputError, match="needs real terms"):
        vptcheck.singularities([1j**n for n in range(20)])
    with pytest.raises(vptcheck.InputError, match="needs real terms"):
        vptcheck.converge(series=[1j**n for n in range(20)], p=1, q=3)


@pytest.mark.parametrize("terms", [[100, 50, 10, 1], [0.987654, 0.5, 0.25, 0.125], [64, -16, 4, -1]])
def test_a_short_falling_series_does_not_look_reversed(terms):
    assert not looks_reversed(from_object(terms).terms)


def terms_of(tmp_path, text, **options):
    (path := tmp_path / "series.txt").write_text(text)
    return vptcheck.resum(path, g="0.1", **options)


@pytest.mark.parametrize(("name", "first"), [("E", "2.718"), ("e", "2.718"), ("gamma", "0.577"), ("I", "(0 + 1 i)")])
def test_a_lone_constant_is_the_first_term_if_the_others_use_it(tmp_path, name, first):
    result = terms_of(tmp_path, "\n".join([name, *(f"{name}/{n}" for n in range(2, 9))]))
    assert (result.term_count, result.terms[0].startswith(first)) == (8, True)
    assert not any("heading" in warning for warning in result.warnings)


def test_a_lone_e_above_plain_numbers_stays_a_heading(tmp_path):
    result = terms_of(tmp_path, "E\n1.0E0\n-5.0E-1\n2.5E-1\n-1.25E-1")
    assert (result.term_count, "heading" in result.warnings[0]) == (4, True)


@pytest.mark.parametrize(("count", "width"), [(14, 4), (16, 4), slow(15, 5), slow(11, 3)])
@pytest.mark.parametrize("gap", ["  ", ", "])
def test_several_terms_to_a_line(tmp_path, count, width, gap):
    cells = [f"{float(mpmath.binomial(-1 / 3, n)):18.11E}".replace("E", "D") for n in range(count)]
    result = terms_of(tmp_path, "\n".join(gap.join(cells[i : i + width]) for i in range(0, count, width)))
    assert (result.term_count, float(result.value)) == (count, pytest.approx(1.1 ** (-1 / 3), 1e-9))
    assert f"{width} terms to a line" in result.warnings[0]


def test_columns_of_different_series_are_not_read_as_one(tmp_path):
    with pytest.raises(vptcheck.InputError, match="4 columns"):
        terms_of(tmp_path, "\n".join(" ".join(f"{(-r) ** n:.6e}" for r in (0.5, 0.7, 2, 3)) for n in range(1, 9)))


def test_a_long_b_file_is_read_as_far_as_the_order_needs(tmp_path):
    text = "# A000027\n" + "\n".join(f"{n} {n + 1}" for n in range(10_000))
    result = terms_of(tmp_path, text, order=30)
    assert (float(result.value), "only its first 31" in result.warnings[0]) == (pytest.approx(1 / 0.81), True)
    with pytest.raises(vptcheck.InputError, match="limit of 2000"):
        terms_of(tmp_path, text)


@pytest.mark.parametrize(("keywords", "count"), [("sign,frac,easy", 1), ("nonn,cons", 1), ("nonn,easy", 0)])
def test_an_entry_of_the_oeis_that_holds_no_series(tmp_path, keywords, count):
    result = terms_of(tmp_path, f"%I A027641\n%S A027641 1,-1,1,3,-1,5,1,7\n%O A027641 0,2\n%K A027641 {keywords}")
    assert sum("keyword" in warning for warning in result.warnings) == count


@pytest.mark.parametrize("frame", ["SeriesData[x, 0, {}, 0, 5, 1]", "Out[3]//FullForm= SeriesData[x,0,{},0,5,1]", "{}"])
def test_full_form(tmp_path, frame):
    listed = (
        "List[1, Rational[-1, 2], Times[Rational[1, 6],\n Power[Pi, 2]], Plus[-1, Log[2]], Power[2, Rational[-1, 2]]]"
    )
    plain = terms_of(tmp_path, "{1, -1/2, Pi^2/6, -1 + Log[2], 1/Sqrt[2]}")
    assert terms_of(tmp_path, frame.format(listed)).terms == plain.terms
