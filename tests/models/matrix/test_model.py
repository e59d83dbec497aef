"""Verdicts against z3 and the description, and their certificates against altered data."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

import semialg as sa
from tests.oracles.parametrisation import completable


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_z3_and_the_description(seed, tmp_path):
    draw = random.Random(seed)
    shape = draw.randint(1, 3), draw.randint(2, 3)
    choices = [None] * 5 + ["0", "0", "1/9", "1/4", "1/2"]
    rows = [[draw.choice(choices) for _ in range(shape[1])] for _ in range(shape[0])]
    rows[0][0] = draw.choice(choices[5:])
    verdict = sa.check(rows)
    table = verdict.table
    assert bool(verdict) == completable(shape, table.values)
    assert bool(verdict) == sa.describe(table.pattern).contains(list(table.to_json()["values"]))
    assert sa.verify(verdict)
    sa.save(verdict, tmp_path / "verdict.json")
    assert sa.verify(sa.load(tmp_path / "verdict.json"))


@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_sees_past_floats(sign):
    verdict = sa.check([["1/4", None], [None, Fraction(1, 4) + Fraction(sign, 10**40)]])
    assert bool(verdict) == (sign <= 0) and sa.verify(verdict)


@pytest.mark.parametrize(
    "data, tolerance, answer",
    [
        ("0.11,0.22;0.22,0.44", "0.005", True),
        ("0.26,?;?,0.26", "0.011", True),
        ("0.26,?;?,0.26", "0.009", False),
        ("0.4,?,?;?,0.2,?;?,?,0", "0.01", False),
        ("0.5,0;0,0.5", "0.1", False),
        ("0.2,0.2;0.2,?", "0.005", False),
        ("0.24,0.24;0.24,?", "0.011", True),
        ("0,0;0,0", "0.2", False),
        ("0.1,0.4;0.4,0.1", "0.05", False),
    ],
)
def test_tolerance(data, tolerance, answer):
    verdict = sa.check(data, tolerance=tolerance)
    assert not sa.check(data)
    assert verdict.completable is answer and sa.verify(verdict)
    # No table lies within 0 of this data, and every table lies within 1.
    assert not sa.verify(replace(verdict, tolerance=0 if answer else 1))


def test_a_long_path_is_decided_without_its_certificate():
    draw = random.Random(0)
    path = {(k // 2 + 1, (k + 1) // 2 + 1): f"1/{draw.randint(2, 999)}" for k in range(20_000)}
    verdict = sa.check(path)
    assert not verdict and "certificate" not in vars(verdict)


def test_the_command_points_to_the_tolerance(cli):
    exact = cli("check", "0.11,0.22;0.22,0.44")
    assert exact.status == 1 and "--tolerance" in exact.out
    assert cli("check", "0.11,0.22;0.22,0.44", "--tolerance", "0.005").status == 0
    assert cli("check", "0.11,0.22;0.22,0.44", "--tolerance", "-1").status == 2


@pytest.mark.parametrize("holds", [True, False])
def test_a_short_cycle_on_a_long_path_needs_no_exact_weights(holds, monkeypatch):
    draw = random.Random(0)
    path = {
        (k // 2 + 1, (k + 1) // 2 + 1): Fraction(draw.randint(900, 1100), 10**30)
        for k in range(4000)
    }
    path[1501, 1500] = path[1500, 1500] * path[1501, 1501] / path[1500, 1501] * (1 if holds else 2)
    monkeypatch.setattr("semialg.models.matrix.blocks.BlockStructure._exact", None)
    verdict = sa.check(path, shape=(2002, 2002))
    assert bool(verdict) == holds
    assert holds or (len(verdict.certificate.entries) == 4 and sa.verify(verdict))
