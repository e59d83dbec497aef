"""Other systems load the exports and compute with them."""

import pickle
from fractions import Fraction

import pytest
import sympy

import semialg as sa
from tests.oracles.programs import run, singular

LONG = "12x12:(1,11),(1,12),(11,1),(11,11),(11,12)"


def saved(result, path, **options):
    sa.save(result, path, **options)
    return path


def everything(folder, extension):
    results = sa.orbit_polynomial(2, 5), sa.cycle_ideal(LONG), sa.describe("xx./x../..x")
    return [saved(result, folder / f"{k}.{extension}") for k, result in enumerate(results)]


# 20,349 terms is OEIS A247209; one cycle on five entries leaves dimension 4; and Example 2.13 has
# 7 * 2 zero sets,
# whose first cell has two inequalities and four positive entries.
def test_singular(tmp_path):
    questions = "size(p);", "dim(std(I));", "size(cells); size(cells[1][2]); size(cells[1][3]);"
    files = everything(tmp_path, "sing")
    answers = [
        singular(f'< "{file}"; {q}').split() for file, q in zip(files, questions, strict=True)
    ]
    assert answers == [["20349"], ["4"], ["14", "2", "4"]]


@pytest.mark.slow
def test_macaulay2(tmp_path):
    p, ideal, cells = everything(tmp_path, "m2")
    script = (
        f'load "{p}"; print size p; load "{ideal}"; print dim I; load "{cells}"; print(#cells#0#1)'
    )
    (tmp_path / "run.m2").write_text(script + "\n")
    assert run(["M2", "--script", tmp_path / "run.m2"]).split() == ["20349", "4", "2"]


def test_gp(tmp_path):
    p, ideal, cells = everything(tmp_path, "gp")
    script = (
        f'read("{p}"); print(substvec(p, vars, [1, 2, 3, 4, 6]))\n'
        f'read("{ideal}"); print(#J)\nread("{cells}"); print(#cells[1][2])\n'
    )
    value = sa.orbit_polynomial(2, 5).at([1, 2, 3, 4, 6])
    assert run(["gp", "-q", "-f", "-s", "200M"], script).split() == [str(value), "1", "2"]


def test_4ti2(tmp_path):
    saved(sa.cycle_ideal("xxxx/xxxx/xxxx/xxxx"), tmp_path / "moves.lat", format="4ti2")
    run(["4ti2-markov", "-q", "moves"], cwd=tmp_path)
    assert (tmp_path / "moves.mar").read_text().split()[:2] == ["36", "16"]


def test_a_binomial_as_written():
    ideal, binomial = sa.cycle_ideal("xx/xx"), "m11*m22 - m12*m21"
    assert sa.export(ideal, "msolve") == "m11,m12,m21,m22\n0\nm11*m22-m12*m21\n"
    assert f"f1 := {binomial}:\nJ := [f1]:\n" in sa.export(ideal, "maple")
    assert f"f1 = {binomial};\nJ = {{f1}};\n" in sa.export(ideal, "mathematica")
    for format in "msolve", "4ti2":
        with pytest.raises(sa.InputError, match="no inequalities"):
            sa.export(sa.describe("xx"), format)


def test_conversions():
    a, b = sympy.symbols("x1 x2")
    p = sa.orbit_polynomial(2, 2)
    assert sympy.sympify(p) == sympy.expand((a + b - 1) ** 2 - 4 * a * b)  # Example 2.1
    assert p.to_pari().substvec(["x1", "x2"], [2, 5]) == -4
    formula = sa.describe("2x2:diag").to_sympy()
    assert [bool(formula.subs({"m11": x, "m22": Fraction(1, 4)})) for x in (0.25, 4)] == [
        True,
        False,
    ]
    pattern = sa.Pattern("xx./.x.")
    assert sa.Pattern(pattern.to_networkx()) == sa.Pattern(pattern.to_mask()) == pattern


def test_results_pickle_and_print():
    big = "40x40:diag"
    for result in sa.describe(big), sa.strata(big), sa.orbit_polynomial(2, 12), sa.cycle_ideal(big):
        assert pickle.loads(pickle.dumps(result)) == result
        assert len(repr(result)) < 300 and result._repr_latex_().startswith("$")


@pytest.mark.parametrize("name", sa.__all__)
def test_every_public_name_has_an_example(name):
    assert ">>>" in getattr(sa, name).__doc__
