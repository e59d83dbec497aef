import math
import pickle
from dataclasses import replace
from random import Random

import numpy
import pytest
from flint import fmpq

import semialg as sa
from tests.oracles.parametrisation import answer
from tests.oracles.tensors import cells, random_table, table


@pytest.mark.parametrize("shape", [(2, 2, 2), (2, 2, 3), (2, 2, 2, 2), (1, 2, 3)])
@pytest.mark.slow
def test_check_and_complete_agree_with_z3(shape, tmp_path):
    random, answers = Random(3), []
    for _ in range(60):
        entries = random.sample(cells(shape), random.randint(0, 6))
        data = random_table(random, shape, entries, zeros=random.random() < 0.6)
        verdict, found = sa.check(data), sa.completions(data)
        assert sa.verify(verdict)
        for result in verdict, found:
            sa.save(result, tmp_path / "result.json")
            assert sa.load(tmp_path / "result.json") == pickle.loads(pickle.dumps(result)) == result
            assert repr(result)
        listed = list(found.to_json()["completions"])
        assert bool(listed) == bool(verdict)
        for completion in listed:
            full = numpy.array(completion["table"])
            assert full.min() >= 0 and full.sum() == pytest.approx(1)
            for entry, value in data.values.items():
                assert full[tuple(i - 1 for i in entry)] == pytest.approx(float(value))
        answers.append(answer(shape, data.values, timeout=0.2))
        assert bool(verdict) == answers[-1], data
    assert set(answers) == {True, False}


@pytest.mark.parametrize("digits", [3, 30, 300])
def test_both_sides_of_a_boundary_point(digits):
    eighth, step = fmpq(1, 8), fmpq(1, 10**digits)
    verdicts = [sa.check(table("2x2x2:diag", eighth, eighth + k * step)) for k in (-1, 0, 1)]
    assert [bool(verdict) for verdict in verdicts] == [True, True, False]
    assert all(map(sa.verify, verdicts))


def test_a_tie_past_the_limit_is_undecided():
    data = table("2x2x2:diag", fmpq(1, 8), fmpq(1, 8) + fmpq(1, 10**100))
    with sa.limits(tie=128), pytest.raises(sa.GaveUpError):
        bool(sa.check(data))


def test_entries_of_very_different_sizes():
    assert not sa.check(table("3x3x3:diag", fmpq(1, 10**400), fmpq(1, 5), fmpq(1, 5)))
    assert sa.check(table("3x3x3:diag", fmpq(1, 10**400), fmpq(1, 9), fmpq(1, 9)))


def test_a_conjugate_root_is_no_completion():
    values = [fmpq(k, 10) for k in (1, 4, 2, 2)]
    assert not sa.check(table("2x2x2x2:1111,1122,2212,2221", *values))


def test_a_certificate_fails_on_other_data():
    small, large = (table("2x2x2:diag", fmpq(1, n), fmpq(1, n)) for n in (9, 7))
    assert not sa.verify(replace(sa.check(small), table=large))
    assert not sa.verify(replace(sa.check(large), table=small))


@pytest.mark.parametrize(
    ("spelling", "values", "dimension", "count"),
    [
        ("2x2x2:diag", ["1/8", "1/8"], 0, 1),
        ("2x2x2:diag", ["1/9", "1/9"], 1, None),
        ("2x2x2:111,122,212", ["1/20"] * 3, 0, 2),
        ("2x2x2:111", ["1/2"], 2, None),
        ("2x2x2:111", ["1"], 0, 1),
        ("2x2x2:111", ["0"], 2, None),
        ("2x2x2:111,122,212,221", ["1/2", 0, 0, 0], 0, 3),
        ("2x2x2:111,122,212,221", [0, 0, 0, 0], 0, 4),
    ],
)
def test_dimension_and_count(spelling, values, dimension, count):
    found = sa.completions(table(spelling, *values))
    assert (found.dimension, found.count) == (dimension, count)


@pytest.mark.parametrize("size", [40, 400])
def test_a_large_tensor(size):
    random, shape = Random(4), (20, 20, 20)
    weights = [[random.randint(1, 9) for _ in range(20)] for _ in shape]
    values = {
        e: math.prod(fmpq(u[i - 1], sum(u)) for u, i in zip(weights, e, strict=True))
        for e in random.sample(cells(shape), size)
    }
    assert sa.check(sa.PartialTable(shape, values))
    verdict = sa.check(sa.PartialTable(shape, {e: 50 * t for e, t in values.items()}))
    assert not verdict and sa.verify(verdict)


def test_the_dimension_with_many_separate_zeros():
    # Each of the 199 zeros kills one of its three slices, and one equation is left for the mass.
    found = sa.completions({(i, i, i): 0.1 * (i == 1) for i in range(1, 201)})
    assert found.dimension == 2 * 199 - 1
