"""Rounded data, against z3 on the parametrisation, and the hint that a no gives."""

import itertools
import random
import re
from fractions import Fraction as F

import numpy
import pandas
import pytest

import semialg as sa
from tests.oracles.parametrisation import completable


@pytest.mark.slow
def test_random_tables_against_z3():
    draw, answers = random.Random(0), []
    for _ in range(90):
        shape = draw.randint(1, 3), draw.randint(2, 3)
        u, v = ([draw.randint(0, 6) + (k == 0) for k in range(n)] for n in shape)
        cells = list(itertools.product(*map(range, shape)))
        whole = sum(u) * sum(v) * draw.choice([1, 1, 0.8, 1.2])
        values = {
            (i + 1, j + 1): F(max(0, round(100 * u[i] * v[j] / whole) + draw.randint(-2, 2)), 100)
            for i, j in draw.sample(cells, min(len(cells), draw.randint(2, 5)))
        }
        tolerance = draw.choice([F(1, 201), F(1, 99), F(1, 41)])
        verdict = sa.check(values, tolerance=tolerance, shape=shape)
        expected = completable(shape, values, 1, tolerance)
        if None not in (expected, verdict.completable):
            assert verdict.completable == expected and sa.verify(verdict), (values, tolerance)
            answers.append(expected)
    assert len(answers) >= 75 and min(answers.count(True), answers.count(False)) >= 20


@pytest.mark.slow
def test_correctly_rounded_tables_with_small_entries_get_yes():
    assert sa.check("0.0002,0.0139;0.0101,?;?,0.0231;?,0.3345", tolerance="0.00005")
    assert sa.check("18.53,3.27,?;83.37,14.71,?;290.49,51.26,?;?,0.52,4.01", 1, "5e-6", total=1000)
    draw = random.Random(2)
    for _ in range(200):
        u, v = ([draw.randint(1, 30) ** 2 for _ in range(draw.randint(2, 5))] for _ in "uv")
        data = [[round(F(x * y, sum(u) * sum(v)), 4) for y in v] for x in u]
        data = [[x if draw.random() < 0.5 else None for x in row] for row in data]
        assert sa.verify(verdict := sa.check(data, tolerance="0.00005")) and verdict, data


def hinted(verdict):
    return (match := re.search(r"--tolerance ([0-9/]+)", verdict.note)) and F(match[1])


@pytest.mark.parametrize("kind, most", [(numpy.float64, 1e-14), (numpy.float32, 1e-6)])
def test_the_hint_for_floats_gives_yes(kind, most):
    draw, hints = numpy.random.default_rng(0), 0
    tables = [numpy.outer([0.1, 0.9], [0.3, 0.7]), numpy.outer(*draw.dirichlet([1] * 40, 2))]
    for _ in range(60):
        table = numpy.outer(*(draw.dirichlet([1] * n) for n in draw.integers(1, 7, 2)))
        tables.append(numpy.where(draw.random(table.shape) < 0.3, numpy.nan, table))
    for table in tables:
        if not (verdict := sa.check(data := table.astype(kind))):
            hints += 1
            assert hinted(verdict) < most and sa.check(data, tolerance=hinted(verdict)), data
    assert hints >= 30


def test_the_hint_for_rounded_decimals_gives_yes():
    draw, hints = numpy.random.default_rng(1), 0
    for _ in range(80):
        table = numpy.outer(*(draw.dirichlet([4] * n) for n in draw.integers(2, 5, 2)))
        data = numpy.where(
            draw.random(table.shape) < 0.3, numpy.nan, table.round(draw.integers(2, 5))
        )
        if not (verdict := sa.check(data)) and hinted(verdict):
            hints += 1
            assert sa.check(data, tolerance=hinted(verdict)), data
    assert hints >= 50


def test_no_number_is_hinted_for_data_that_is_far_off():
    assert not hinted(sa.check("0.41,0.09;0.09,0.41")) and not sa.check("1/2,?;?,1/2").note


def test_with_a_total_the_tolerance_is_told_in_both_units(cli, tmp_path):
    words = "check", "50,0;0,50", "--total", 100, "--tolerance", 0.5
    assert "within 1/2 (50 counts out of 100)" in cli(*words).out
    cli(*words, "-o", tmp_path / "a.json")
    assert "(50 counts out of 100)" in repr(sa.load(tmp_path / "a.json"))
    assert "1/2000 (1/20 counts out of 100)" in sa.check("11.1,22.2;22.2,44.4", total=100).note


def test_the_search_obeys_seconds():
    with sa.limits(seconds=1e-6), pytest.raises(sa.LimitError, match="seconds"):
        sa.check("0.26,?;?,0.26", tolerance="0.009")


def test_a_witness_within_a_tolerance_has_its_own_entries_and_the_labels_of_the_data(tmp_path):
    data = pandas.DataFrame([[0.11, 0.22], [0.22, 0.44]], ["a", "b"], ["c", "d"])
    verdict = sa.check(data, tolerance="0.005")
    sa.save(verdict, tmp_path / "verdict.json")
    sa.save(verdict.certificate, tmp_path / "witness.json")
    reopened = sa.load(tmp_path / "verdict.json").certificate, sa.load(tmp_path / "witness.json")
    for witness in (verdict.certificate, *reopened):
        u, v = witness.factors
        assert witness.tolist() == [[x * y for y in v] for x in u]
        assert sum(map(sum, witness.tolist())) == 1
        assert list(witness.to_pandas().columns) == ["c", "d"]
