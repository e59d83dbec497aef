"""The provers of scripts/paper can fail. CI runs the reproduction itself."""

import re
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest
from sympy import And, Eq, Ne, Rational, sqrt, symbols

import semialg as sa

z3 = pytest.importorskip("z3")
a, b, x = symbols("m11 m22 x")
NONNEGATIVE = And(a >= 0, b >= 0)
DISCRIMINANT = (a + b - 1) ** 2 - 4 * a * b


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent.parent / "scripts" / "paper")
    import_module("claims").CLAIMS.clear()
    return import_module


@pytest.fixture
def outcome(script):
    """The status and the method of one claim."""

    def outcome(kind, *arguments, **options):
        claims = script("claims")
        getattr(claims, kind)("Example 2.1", "a trial", *arguments, **options)
        return claims.CLAIMS[-1].status, claims.CLAIMS[-1].method

    return outcome


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        (And(DISCRIMINANT >= 0, 2 * a + 2 * b <= 2), ("ok", "equal as polynomials")),
        (sqrt(a) + sqrt(b) <= 1, ("ok", "equivalent by z3")),
        (DISCRIMINANT >= 0, ("DIFFERS", "z3 answers sat and unsat")),
        (sqrt(a) + sqrt(b) < 1, ("DIFFERS", "z3 answers unsat and sat")),
        (sqrt(a) + sqrt(b) <= 1 + Rational(1, 10**40), ("DIFFERS", "z3 answers sat and unsat")),
    ],
)
def test_conditions_on_the_diagonal(outcome, condition, expected):
    ours = sa.describe("2x2:diag").to_sympy()
    assert outcome("claim_condition", condition, ours, NONNEGATIVE) == expected


def test_unknown_is_a_failure(outcome, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda self: z3.unknown)
    found = outcome("claim_condition", a**3 >= 0, a >= 0)
    assert found == ("DIFFERS", "z3 answers unknown and unknown")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (b / a >= 1, b >= a),
        (And(a >= 0, a * b >= 0), And(a >= 0, b >= 0)),
        (And(a > 0, b >= 0), And(a > 0, -b >= 0)),
        (And(a > 0, a * b > 0), b > 0),
        # Points at which a root or a quotient is undefined must not drop out.
        (sqrt(a) >= 0, a >= 0),
        (Ne(1 / a, 0), Ne(a, 0)),
    ],
)
def test_signs_and_domains_matter(outcome, first, second):
    assert outcome("claim_condition", first, second)[0] == "DIFFERS"


def test_a_quantifier(script, outcome):
    is_square = script("provers").Exists(x, Eq(x**2, a))
    assert outcome("claim_condition", is_square, a >= 0)[0] == "ok"
    assert outcome("claim_condition", is_square, a > 0)[0] == "DIFFERS"


def test_a_consequence_has_a_direction(outcome):
    assert outcome("claim_consequence", a > 0, a > 1)[0] == "ok"
    assert outcome("claim_consequence", a > 1, a > 0)[0] == "DIFFERS"


@pytest.mark.parametrize("condition", [a**0.5 <= 1, a <= 0.5])
def test_floats_are_refused(outcome, condition):
    with pytest.raises(TypeError, match="not an exact condition"):
        outcome("claim_condition", condition, condition)


def test_a_wrong_polynomial(script, outcome):
    assert outcome("claim_identity", DISCRIMINANT, DISCRIMINANT.expand())[0] == "ok"
    assert outcome("claim_identity", DISCRIMINANT, DISCRIMINANT + a * b)[0] == "DIFFERS"
    is_the_product, p = script("proposition_5_2").is_the_product, sa.orbit_polynomial(3, 2)
    assert is_the_product(p, 3, 2) and not is_the_product(p + sa.Polynomial("x1*x2"), 3, 2)


@pytest.mark.parametrize(
    ("paper", "computed", "status"), [(1, 2, "erratum"), (1, 1, "DIFFERS"), (2, 2, "DIFFERS")]
)
def test_an_erratum_needs_its_counterexample(outcome, paper, computed, status):
    assert outcome("erratum", paper, computed, corrected=2)[0] == status


@pytest.mark.parametrize("computed", [1, 2])
def test_the_exit_status(script, outcome, computed, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["script", str(tmp_path)])
    with pytest.raises(SystemExit) as stop:
        script("claims").run(lambda folder: outcome("claim", 1, computed))
    assert stop.value.code == (computed != 1)


def test_the_report_lists_each_claim_in_its_section(script):
    for section in range(1, 6):
        script("claims").claim(f"Example {section}.1", f"trial {section}", 1, 2)
    sections = script("report").source().split(r"\section")[1:]
    assert [re.findall(r"trial (\d)", text) for text in sections] == [[k] for k in "12345"]


@pytest.mark.parametrize(
    ("number", "labels"),
    [
        (1, ["$m_{11}$", "$m_{22}$"]),
        (2, ["$m_{11}$", "$m_{22}$", "$m_{33}$"]),
        (3, ["$u_{1}$", "$u_{2}$"]),
        (4, ["$m_{12}$", "$m_{23}$", "$m_{31}$"]),
    ],
)
def test_figures_have_the_numbers_of_the_paper(script, number, labels, tmp_path, monkeypatch):
    """Each of the paper's four figures is known by its coordinates."""
    saved = []

    def record(figure, target, **options):
        (axes,) = figure.axes
        names = "xyz" if hasattr(axes, "zaxis") else "xy"
        saved.append([getattr(axes, f"get_{name}label")() for name in names])
        savefig(figure_class(), target, **options)  # An empty one is quicker.

    figure_class = pytest.importorskip("matplotlib.figure").Figure
    savefig = figure_class.savefig
    monkeypatch.setattr(figure_class, "savefig", record)
    script(f"figure_{number}").main(tmp_path)
    assert saved[0] == labels and (tmp_path / f"figure_{number}.pdf").exists()
    captions = re.findall(r"\{figure_(\d)\}\{The paper's Figure (\d)", script("report").source())
    assert captions == [(k, k) for k in "1234"]


def test_without_pdflatex_no_old_report_stays(script, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "report.pdf").touch()
    script("report").typeset(tmp_path / "report.tex")
    assert capsys.readouterr().out == "pdflatex is not on the PATH, so report.pdf was not built.\n"
    assert not (tmp_path / "report.pdf").exists()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_failing_pdflatex_is_a_failure(script, tmp_path):
    (tmp_path / "report.tex").write_text(r"\undefined")
    with pytest.raises(SystemExit, match="Undefined control sequence"):
        script("report").typeset(tmp_path / "report.tex")
