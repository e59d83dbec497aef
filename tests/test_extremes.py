"""Very small, very large and very long input ends in an answer or in one line, never in a crash."""

import json
import xml.dom.minidom
from fractions import Fraction

import numpy
import openpyxl
import pytest
import sympy

import semialg as sa
from semialg.plot.tracing import traces

TINY = [
    "1e-400,?;?,?",
    "1e-400,?;?,1e-400",
    "1e-400,?;?,.1;?,?",
    "1e-400,.1;?,?",
    "1e-400,?,?",
    "1e-40,?,?;?,.1,?;?,?,.1",
]


@pytest.mark.parametrize("data", TINY)
def test_data_below_the_range_of_floats(cli, data, tmp_path):
    done = cli("complete", data, "--closest", "uniform", "--format", "json")
    assert done.status == 0 and json.loads(done.out)["certified"]
    assert all(
        numpy.sum(c["table"]) == pytest.approx(1) for c in json.loads(done.out)["completions"]
    )
    assert (
        cli("plot", "completions", data, "--closest", "uniform", "-o", tmp_path / "a.svg").status
        == 0
    )
    for trace in traces(sa.completions(data)):
        assert numpy.allclose(trace.u.sum(axis=1), 1) and numpy.allclose(trace.v.sum(axis=1), 1)


def test_a_tiny_entry_is_not_printed_as_zero(cli):
    assert "1.00000e-800" in cli("complete", "1e-400,?;?,1e-400").out
    # One line all but vanishes, and the other two cells are 1/2 each.
    near = cli("complete", TINY[0], "--closest", "uniform").out
    assert "distance 0.5\n" in near and "1.00000e-400" in near


@pytest.mark.parametrize(
    "words, status, message",
    [
        ("check .1,? --rank 1e5000", 2, "too large"),
        ("describe xx --rank 1e5000", 2, "too large"),
        ("ideal xx --rank 1e5000", 2, "too large"),
        ("diagonal --order 1e5000 --size 1", 2, "too large"),
        ("diagonal --order 1 --size 1e4", 3, "exponents"),
        ("atlas 2x2 -o a.jsonl --workers 1e30", 2, "workers=512"),
        ("check ~$a.xlsx", 2, "No such file"),
        ("atlas 2x2 -o ~$a/b.jsonl", 2, "No such file"),
        ("describe xx -o a\0.txt", 2, "not a file name"),
        ("complete .1,? --closest 1e400,0", 2, "too far"),
        ("ideal x./.x -o zero.ms", 2, "the ideal is zero"),
        ("ideal x./.x --format msolve", 2, "the ideal is zero"),
    ],
)
def test_one_line(cli, words, status, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli(*words.split())
    assert (done.status, done.out, done.err.count("\n")) == (status, "", 1) and message in done.err
    assert not list(tmp_path.iterdir())


def test_names_that_start_with_a_tilde(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    book.active.append([0.5, 0.5])
    book.save("~$a.xlsx")
    assert cli("check", "~$a.xlsx", "-o", "~$a.json").status == 0 and sa.load("~$a.json")


def test_huge_orders_and_sizes():
    assert [sa.compare_root_sum(x, 10**30) for x in ([2], [1, 0], [0.5])] == [1, 0, -1]
    terms = dict(sa.orbit_polynomial(1, 1200).terms())
    assert sorted(map(sum, terms)) == [0] + [1] * 1200 and sum(terms.values()) == 1 - 1200


def test_conversions_with_many_variables():
    (line,) = sa.elimination_ideal("x" * 1200).to_sympy()
    assert line == sympy.Add(*sympy.symbols([f"m1x{j}" for j in range(1, 1201)])) - 1
    ideal = sa.elimination_ideal("x" * 600)
    assert ideal.to_pari()[0].substvec(ideal.pattern.variables, [2] * 600) == 1199


@pytest.mark.slow
def test_membership_of_a_long_polynomial():
    ideal = sa.boundary_ideal("5x5:diag")
    (text,) = map(str, ideal.generators())
    assert text in ideal and text + " + m11^16" not in ideal


@pytest.mark.parametrize(
    "text, inside",
    [
        ("-(1 - m11 - m12)", True),
        ("0.5*m11 + m12/2 - 5e-1", True),
        ("(m11 + m12)**300 - 1", True),
        ("m11^2 - -m12*m11 - +m11", True),
        ("-m11^2 + (-m11)^2", True),
        ("2^3*m11/4/2 + m12 - 1", True),
        ("m11 + m12 - 1 + 1e-400", False),
        (Fraction(0), True),
    ],
)
def test_reading_a_polynomial(text, inside):
    assert (text in sa.elimination_ideal("xx")) == inside


@pytest.mark.parametrize(
    "text",
    [
        "",
        "m11 +",
        "(m11",
        "m11 m12",
        "1/m11",
        "m11/0",
        "m11^-1",
        "m11^m12",
        "m13",
        "f(m11)",
        "(" * 5000,
    ],
)
def test_what_is_no_polynomial(text):
    with pytest.raises(sa.InputError):
        assert text in sa.elimination_ideal("xx")


def test_labels_with_control_characters(tmp_path):
    names = ("a\x01b\x1b", "\ufffe\ud800", "c")
    table = sa.read_table(
        sa.PartialTable((3, 3), {(1, 1): 0.16, (2, 2): 0.16, (3, 3): 0}, (names[::-1],) * 2)
    )
    for draw in sa.plot_graph, sa.plot_completions:
        draw(table, tmp_path / "a.svg")
        assert xml.dom.minidom.parse(str(tmp_path / "a.svg")).documentElement.tagName == "svg"
    assert not set(sa.export(table) + table._repr_latex_()) & set("\x01\x1b\ufffe\ud800")
    sa.save(table, tmp_path / "a.json")
    assert sa.load(tmp_path / "a.json") == table


def test_listing_millions_of_free_lines_obeys_seconds(cli):
    done = cli("complete", ".1", "--shape", "4000000x4000000", "--limit", "seconds=0.01")
    assert done.status == 3 and "free lines" in done.err


def test_a_root_gives_up_its_high_powers():
    first, second = sa.completions("1e-9990,?;?,1e-9990")
    assert first[1, 1] == first[2, 2] == sa.read_table("1e-9990").values[1, 1]
    assert first[1, 2] == second[2, 1] and first[1, 2].D % 4


def test_all_is_advised_only_where_it_works(cli):
    assert "--all" in cli("describe", "6x6:diag").out
    assert "--all" not in cli("describe", "9x9:diag").out
