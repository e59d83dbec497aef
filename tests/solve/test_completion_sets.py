"""Sets of completions against the paper's section 3, Rosen's thesis, and z3."""

import itertools
import json
import random
from fractions import Fraction as F

import numpy
import pytest

import semialg as sa
from semialg.core.expressions import evaluate
from tests.oracles.parametrisation import completable

EXAMPLE = "1/4,?,?;?,1/25,?;?,?,1/36"


def exact(completion):
    rows, columns = (range(1, n + 1) for n in completion.shape)
    return [[completion[i, j] for j in columns] for i in rows]


@pytest.mark.parametrize(
    "data, dimension, count",
    [
        (".16,?,?,?;?,.09,?,?;?,?,.04,?;?,?,?,.01", 0, 1),
        ("0.05,0.1,?;?,0.03,?", 0, 1),
        ("1,?;?,0", 0, 1),
        ("0,0;0,?", 0, 1),
        ("0,?;?,0", 0, 2),
        ("1/9,?;?,1/9;?,?", 1, None),
        ("?,?,?;?,?,?", 3, None),
        ("1/3,?;?,1/3", -1, 0),
        (f"1/4,?;?,{F(1, 4) - F(1, 10**40)}", 0, 2),
    ],
)
def test_dimension_and_count(data, dimension, count, tmp_path):
    found = sa.completions(data)
    assert (found.dimension, found.count) == (dimension, count)
    sa.save(found, tmp_path / "a.json")
    assert sa.load(tmp_path / "a.json") == found


def test_the_two_completions_in_rosens_thesis():
    found = sa.completions(".06,.08,?;.09,?,?;?,?,.15")
    assert sorted(str(exact(c)[2]) for c in found) == ["[3/20, 1/5, 3/20]", "[9/140, 3/35, 3/20]"]
    assert {entry: str(x) for entry, x in found.shared().items()} == {(2, 2): "3/25"}


def test_example_3_4_walk():
    (part,) = sa.completions(EXAMPLE).components()
    values = [evaluate(part.walk().left, {"t": t}) for t in range(3)]
    assert values == [9295 * t * t + 936 * t - 360 for t in range(3)]


def test_example_3_5_optima():
    found = sa.completions(EXAMPLE)
    near = found.closest()
    assert near.certified and [near.critical[k] for k in ("complex", "real", "feasible")] == [
        18,
        10,
        4,
    ]
    expected = [[0.514099, 0.419504, 0.0663966], [0.486288, 0.0953506, 0.418362]]
    assert numpy.allclose([best.u for best in near.completions], expected, atol=1e-6)
    assert near.completions[0].distance == pytest.approx(0.275541164823, abs=1e-12)
    assert found.farthest().completions[0].distance == pytest.approx(0.352255128427, abs=1e-12)
    own = found.minimise(lambda table: numpy.linalg.norm(table - 1 / 9))
    assert not own.certified and own.completions[0].distance == pytest.approx(0.275541164823)


def test_example_3_8():
    found = sa.completions(".16,?,?;?,.16,?;?,?,0")
    first, second = found.components()
    assert {first.cover, second.cover} == {((0, 3),), ((1, 3),)}
    assert sorted(float(c[1, 2]) for c in first.meet(second).samples()) == [0.04, 0.64]
    assert found.ranges()[3, 1].decimals == (0, 0.2)
    assert found.minimise(lambda table: -table[2].sum()).completions[0].distance == pytest.approx(
        -0.36
    )


def test_an_optimum_on_the_boundary(cli, tmp_path):
    (tmp_path / "target.csv").write_text("0.5,0.5,0\n")
    done = cli("complete", "0.6,?,?", "--closest", tmp_path / "target.csv", "--format", "json")
    assert numpy.allclose(
        json.loads(done.out)["completions"][0]["table"], [[0.6, 0.4, 0]], atol=1e-6
    )


@pytest.mark.parametrize(
    "data",
    [
        ".16,?,?;?,.16,?;?,?,0",
        ".1,?;?,.2;?,?",
        ".3,?;?,?",
        ".3,?,?",
        "?,?",
        "0,?,?;?,0,?",
        ".2,?,?;?,0,0",
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_exact_optima_on_arcs_agree_with_the_numerical_search(data, sign):
    found = sa.completions(data)
    target = numpy.random.default_rng(8).integers(0, 9, found.table.shape) / 20
    exact = found.closest(target) if sign > 0 else found.farthest(target)
    numerical = found.minimise(lambda table: sign * ((table - target) ** 2).sum())
    assert exact.certified == (found.dimension == 1)
    assert len(exact.completions) == len(numerical.completions)
    assert sign * exact.completions[0].distance ** 2 == pytest.approx(
        numerical.completions[0].distance
    )


def test_samples_and_ranges_on_random_data():
    rng, tested = random.Random(7), 0
    for _ in range(150):
        shape = rng.randint(1, 3), rng.randint(2, 3)
        cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
        values = {
            e: F(rng.randint(0, 3), 20)
            for e in rng.sample(cells, min(len(cells), rng.randint(0, 3)))
        }
        found = sa.completions(values, shape=shape)
        assert bool(found) == completable(shape, values)
        assert all(sample.verify(sa.Verdict(found.table, True)) for sample in found.completions)
        for entry, span in list(found.ranges().items())[-1:]:
            low, high = (F(x).limit_denominator(10**6) for x in span.decimals)
            step = F(1, 10**4)
            assert not any(
                sa.check({**values, entry: x}, shape=shape)
                for x in (low - step, high + step)
                if x >= 0
            )
            if found.count is None and high > low + step:
                tested += 1
                assert all(
                    sa.check({**values, entry: x}, shape=shape) for x in (low + step, high - step)
                )
    assert tested > 20
