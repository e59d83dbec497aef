import itertools
import math
import pickle
import random
import sys
from dataclasses import replace

import numpy
import pytest
from flint import fmpq

import semialg as sa
from semialg.models.low_rank.last_resort import _nonnegative_solution, completion_by_z3
from semialg.notation.formulas import Symbol
from semialg.notation.systems import Relation
from tests.oracles.mixtures import assert_is_mixture, completable, random_values

A = [[0.07, 0.09, 0.09], [0.12, 0.15, 0.04], [0.16, None, None]]
B = [[0.07, 0.09, 0.09], [0.12, None, 0.04], [0.16, 0.15, None]]
IRRATIONAL = "1/9,0,0;0,?,1/9;0,2/9,?"
# Rank two forces the entry (3, 3) to be -1/20, which no observed minor shows.
HIDDEN_NO = "1/20,1/20,0,?;1/20,0,1/20,?;0,1/20,?,?"


def tables(found):
    return [numpy.array(c["table"]) for c in found.to_json()["completions"]]


def test_example_4_3():
    found = sa.completions(A, rank=2)
    assert (found.dimension, found.count) == (0, 1)
    assert "417/2075" in sa.export(found) and "164/2075" in sa.export(found)
    assert sa.check(A, rank=2) and not sa.check(B, rank=2)
    assert sa.completions(B, rank=2).count == 0
    # The paper's discriminant is that of the determinant, whose leading coefficient is -0.07.
    certificate = sa.check(B, rank=2).certificate
    assert certificate.polynomial(sa.read_table(B)).discriminant() * fmpq(7, 100) ** 2 == fmpq(
        -73, 781250
    )


def test_irrational_completions():
    found = sorted(table[1, 1] for table in tables(sa.completions(IRRATIONAL, rank=2)))
    assert found == pytest.approx([(5 + sign * math.sqrt(17)) / 18 for sign in (-1, 1)])


@pytest.mark.parametrize(
    ("data", "rank", "dimension", "count"),
    [
        ("0.1,0.1,0.1;0.1,0.1,0.1;0.1,?,?", 2, 1, None),
        ("0,0.1,0.1;0.1,?,0.1;0.1,0.1,?", 2, -1, 0),
        ("0,0.1,0.2;0.1,?,0.1;0.1,0.1,?", 2, 0, 1),
        ("0.1,0,0;0,?,0.2;0,0.2,?", 2, 0, 2),
        ("0.2,0,0;0,?,0.2;0,0.2,?", 2, 0, 1),
        ("0.5,?,?;?,0.5,?;?,?,0", 2, 0, 1),
        ("0.1,?,?;?,0.1,?;?,?,0.1", 3, 5, None),
        ("0.5,?", 2, 0, 1),
    ],
)
def test_degenerate_cases(data, rank, dimension, count):
    found = sa.completions(data, rank=rank)
    assert (found.dimension, found.count) == (dimension, count)


@pytest.mark.parametrize(("shape", "rank"), [((3, 3), 2), ((3, 4), 2), ((4, 4), 3)])
@pytest.mark.parametrize("holes", range(5))
@pytest.mark.slow
def test_agreement_with_z3(shape, rank, holes):
    draw = random.Random(holes)
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    count, answers = 20 if holes <= 2 else 8, []
    for _ in range(count):
        pattern = sa.Pattern(shape, draw.sample(cells, len(cells) - holes))
        values = random_values(draw, pattern, rank)
        table = sa.PartialTable(shape, values)
        verdict = sa.check(table, rank=rank)
        answers.append(completable(shape, values, rank, 0.3))
        assert answers[-1] in (None, bool(verdict)), values
        assert sa.verify(verdict)
        if holes <= 2:
            found = tables(sa.completions(table, rank=rank))
            assert bool(found) == bool(verdict)
            for matrix in found:
                assert matrix.min() >= 0 and matrix.sum() == pytest.approx(1)
                assert numpy.linalg.matrix_rank(matrix, 1e-12) <= rank
                assert all(
                    matrix[i - 1, j - 1] == pytest.approx(float(x)) for (i, j), x in values.items()
                )
    assert answers.count(None) <= count // 2


@pytest.mark.parametrize(
    "data", [A, B, IRRATIONAL, HIDDEN_NO, "1,1;?,?", "0.1,?,?;?,0.1,?;?,?,0.1"]
)
def test_verdicts_load_back(tmp_path, data):
    verdict = sa.check(data, rank=2)
    sa.save(verdict, tmp_path / "verdict.json")
    assert sa.load(tmp_path / "verdict.json") == verdict == pickle.loads(pickle.dumps(verdict))
    assert sa.export(verdict, "latex") and sa.verify(verdict)


@pytest.mark.parametrize("data", [A, B, IRRATIONAL, "0.1,0.1,0.1;0.1,0.1,0.1;0.1,?,?"])
def test_completions_load_back(tmp_path, data):
    found = sa.completions(data, rank=2)
    sa.save(found, tmp_path / "found.json")
    assert sa.load(tmp_path / "found.json") == found == pickle.loads(pickle.dumps(found))
    assert sa.export(found, "latex")


def test_a_certificate_does_not_pass_for_other_data():
    yes, no = sa.check(A, rank=2), sa.check(B, rank=2)
    assert not sa.verify(replace(yes, table=sa.read_table(B)))
    assert not sa.verify(replace(no, table=sa.read_table(IRRATIONAL)))


def test_z3_is_the_last_resort(cli, monkeypatch):
    words = "check", ".2,.1,?;?,.2,.1;.1,?,.2", "--rank", 2
    assert "z3" in cli(*words, "--limit", "boxes=1").out
    monkeypatch.setitem(sys.modules, "z3", None)
    assert cli(*words, "--limit", "boxes=1").status == 3
    assert cli(*words).status == cli("check", HIDDEN_NO, "--rank", 2).status == 1
    assert cli("check", "0.1,?,?;?,0.1,?;?,?,0.1", "--rank", 2).status == 0


@pytest.mark.parametrize(
    "data", ["1/9,0,0,0;0,?,1/9,?;0,2/9,?,0", [[[0.5, 0.1], [None, None]], [[None, 0], [0, 0.3]]]]
)
def test_a_yes_of_z3_has_a_completion(data):
    table = sa.read_table(data)
    completion = completion_by_z3(table, sa.Mixture(2).for_shape(table.shape))
    assert completion.completes(table, rank=2)
    assert_is_mixture(completion, table, 2)


def test_an_irrational_solution_of_z3_is_exact():
    x = Symbol("x")
    (root,) = _nonnegative_solution([x], [Relation(x**3 - 2, "=")]).values()
    assert root**3 == 2


def test_the_scope_is_stated(cli):
    assert "not on the nonnegative rank" in cli("check", IRRATIONAL, "--rank", 3).out
    assert "nonnegative rank" not in cli("check", IRRATIONAL, "--model", "mixture:3").out


def test_the_names_of_a_mixture():
    tensor = [[[0.5, None]], [[None, 0.1]]]
    two = sa.check(A, rank=2).model
    assert two == sa.Mixture(2) == sa.check(A, model="mixture:2").model
    assert hash(two) == hash(sa.Mixture(2)) and sa.check(A, rank=3).model != sa.Mixture(3)
    assert sa.check(tensor, rank=3) == sa.check(tensor, model="Mixture:3")
    assert replace(sa.check(tensor, rank=3), rank=2).model == sa.Mixture(2)
    assert sa.check(A, model="mixture:1") == sa.check(A) and sa.check(A).model == sa.Mixture(1)
    for bad in "mixture", "mixture:0", "mixture:x", "mixture:2.5", "mixture2":
        with pytest.raises(sa.InputError, match="number of terms"):
            sa.check(A, model=bad)
