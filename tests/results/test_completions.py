"""Sets of completions against the paper's section 3, Rosen's thesis, and z3."""

import itertools
import json
import random
import warnings
from fractions import Fraction as F

import numpy
import pytest
import sympy

import semialg as sa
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
    values = [part.walk().polynomial(t) for t in range(3)]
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


def test_samples_on_random_data():
    rng = random.Random(7)
    for _ in range(150):
        shape = rng.randint(1, 3), rng.randint(2, 3)
        cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
        values = {
            e: F(rng.randint(0, 3), 20)
            for e in rng.sample(cells, min(len(cells), rng.randint(0, 3)))
        }
        found = sa.completions(values, shape=shape)
        assert bool(found) == bool(found.completions) == completable(shape, values)
        for sample in found.completions:
            u, v = ([sympy.sympify(str(x)) for x in sample.factor(axis)] for axis in (0, 1))
            assert sum(u) == sum(v) == 1 and min(u + v) >= 0
            assert all((u[i - 1] * v[j - 1]).expand() == x for (i, j), x in values.items())


@pytest.mark.parametrize("entry", [(0, 0), (5, 7), (1, 3), (-1, 1), (1, 1, 1), (1.5, 1)])
def test_an_entry_outside_the_table(entry):
    completion = sa.completions(".1,?;?,.2").completions[0]
    with pytest.raises(IndexError):
        completion[entry]


def test_an_axis_or_a_slice_outside_the_table():
    found = sa.completions(".1,?;?,.2")
    for wrong in lambda: found.completions[0].factor(-1), lambda: found.table.label(0, 0):
        with pytest.raises(IndexError):
            wrong()
    for entry in ("a", 1), (slice(1, 2), 1):
        with pytest.raises(IndexError):
            found.completions[0][entry]
    with pytest.raises(TypeError, match="not iterable"):
        list(found.completions[0])


@pytest.mark.parametrize(
    "data, rank",
    [("1/16,?,?;?,1/16,?;?,?,1/16", 1), ({(1, 1, 1): 0.1, (2, 2, 2): 0.1}, 1), (".1,?;?,?", 2)],
)
def test_iterating_over_an_infinite_set_warns(data, rank):
    found = sa.completions(data, rank)
    with pytest.warns(sa.PartialWarning, match="only samples") as caught:
        assert list(found) == list(found.completions) != []
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert repr(found) and sa.export(found, "json") and list(sa.completions(".1,?;?,.2"))


def test_components_against_all_covers():
    rng = random.Random(3)
    for _ in range(40):
        zeros = rng.sample(list(itertools.product(range(2, 6), repeat=2)), rng.randint(1, 9))
        lines = [(axis, i) for axis in (0, 1) for i in range(2, 6)]
        subsets = (set(s) for k in range(9) for s in itertools.combinations(lines, k))
        covers = [s for s in subsets if all(s & set(enumerate(zero)) for zero in zeros)]
        minimal = sorted(tuple(sorted(s)) for s in covers if not any(t < s for t in covers))
        # The estimate must not refuse a number of components that the limit allows.
        with sa.limits(cells=len(minimal)):
            found = sa.completions({(1, 1): 0.1} | dict.fromkeys(zeros, 0), shape=(5, 5))
            assert sorted(part.cover for part in found.all_components) == minimal


def test_too_many_components_are_refused_before_any_is_listed(monkeypatch):
    found = sa.completions({(i, i): 0.1 * (i == 1) for i in range(1, 201)})
    assert next(found.components()).dimension == 198
    monkeypatch.setattr("networkx.find_cliques", None)
    with pytest.raises(sa.LimitError, match=r"8\.0e59 minimal covers"):
        sa.export(found)
