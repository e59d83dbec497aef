"""The matroid above rank one, and the ideals that rest on it."""

import itertools
import random
import warnings

import networkx
import pytest

import semialg as sa
from tests.oracles.mixtures import seeded_mixture


def by_bernstein(entries):
    """Whether the graph has an acyclic orientation with no alternating cycle.

    An alternating cycle has all its edges from rows to columns, or all the other way.
    """
    edges = [(i, -j) for i, j in entries]
    for turned in itertools.product([False, True], repeat=len(edges) - 1):
        pairs = list(zip(edges, (False, *turned), strict=True))
        halves = (networkx.Graph([e for e, t in pairs if t == side]) for side in (False, True))
        if all(not half or networkx.is_forest(half) for half in halves):
            oriented = networkx.DiGraph([e[::-1] if t else e for e, t in pairs])
            if networkx.is_directed_acyclic_graph(oriented):
                return True
    return False


def cells(shape):
    return list(itertools.product(*(range(1, n + 1) for n in shape)))


def test_example_4_3():
    matroid = sa.algebraic_matroid("xxx/xxx/xxx", rank=2)
    assert (matroid.rank, matroid.is_proved, len(list(matroid.bases()))) == (7, True, 36)
    circuits = list(matroid.circuits())
    assert len(circuits) == 9
    (relation,) = sa.elimination_ideal(circuits[0], rank=2, method="groebner")
    assert matroid.circuit_polynomial(circuits[0]) in (relation, -relation)


@pytest.mark.parametrize("shape", [(3, 4), (4, 4)])
@pytest.mark.slow
def test_bernstein(shape):
    draw, spanning, outcomes = random.Random(0), 2 * (sum(shape) - 2), set()
    square = cells((3, 3))
    for number in range(12):
        others = draw.sample(sorted(set(cells(shape)) - set(square)), draw.randint(0, 2))
        entries = draw.sample(cells(shape), spanning - 1) if number % 3 else [*square, *others]
        expected = by_bernstein(entries) and len(entries) < spanning
        matroid = sa.algebraic_matroid(sa.Pattern(shape, entries), rank=2)
        assert (matroid.rank == len(entries)) == expected and matroid.is_proved
        outcomes.add(expected)
    assert outcomes == {True, False}


def test_a_rank_that_no_bound_meets_says_so(loaded):
    """Two 3×3 blocks meet in an unobserved cell, which each of them determines."""
    pattern = "xxx../xxx../xx.xx/..xxx/..xxx"
    matroid = sa.algebraic_matroid(sa.Pattern((6, 6), sa.Pattern(pattern).entries), rank=2)
    assert (matroid.rank, matroid.is_proved) == (15, False) and "random point" in str(matroid)
    with pytest.warns(sa.PartialWarning, match="random point"):
        assert set(matroid.closure()) - set(matroid.pattern) == {(3, 3)}
    with pytest.raises(sa.InputError, match="not proved"):
        loaded({"format": "semialg/1", **matroid.saved(), "proved": True})


@pytest.mark.parametrize(
    "options", [{}, {"rank": 2}, {"rank": 3}, {"model": "iid"}, {"model": "mixture:3"}]
)
def test_the_closure_is_what_adds_no_rank(options):
    draw = random.Random(1)
    for _ in range(10):
        entries = draw.sample(cells((5, 5)), draw.randint(0, 20))
        matroid = sa.algebraic_matroid(sa.Pattern((5, 5), entries), **options)
        with warnings.catch_warnings(action="ignore", category=sa.PartialWarning):
            closure = set(matroid.closure())
        for cell in cells((5, 5)):
            larger = sa.algebraic_matroid(sa.Pattern((5, 5), {*entries, cell}), **options)
            assert (cell in closure) == (larger.rank == matroid.rank)


def test_dimensions_of_mixtures_of_tensors():
    """Three terms of 2×2×2×2 fall one short of the count of parameters."""
    assert sa.Mixture(2).dimension("2x2x2") == 7 and sa.Mixture(2).dimension("3x3x3") == 13
    defective = sa.algebraic_matroid(sa.Pattern((2,) * 4, cells((2,) * 4)), rank=3)
    assert (defective.rank, defective.is_proved) == (13, False)


@pytest.mark.parametrize(
    "spelling", ["xxx./xxx./xxx./...x", "xxxx/xxxx/xxx./....", "xxx./xxxx/xxx.", "xx./.xx/x.x"]
)
def test_an_ideal_without_the_sum_is_that_of_the_definition(spelling):
    ideal = sa.elimination_ideal(spelling, rank=2)
    assert ideal.dimension == sa.algebraic_matroid(spelling, rank=2).rank
    full = seeded_mixture(random.Random(0), ideal.pattern.shape, 2)
    assert not any(f(*(full[e] for e in ideal.pattern)) for f in ideal)
    literal = sa.elimination_ideal(spelling, rank=2, method="groebner")
    assert set(ideal.gens()) <= {sign * f for f in literal.gens() for sign in (1, -1)}
    assert len(ideal.gens()) == len(literal.gens())


def test_a_large_pattern_that_does_not_span_needs_only_its_circuits(tmp_path):
    entries = [*cells((3, 3)), *((i, i) for i in range(4, 31)), *((i, i + 1) for i in range(3, 30))]
    ideal = sa.elimination_ideal(pattern := sa.Pattern((30, 30), entries), rank=2)
    assert ideal.degrees() == [3] and ideal.codimension == 1
    sa.save(matroid := sa.algebraic_matroid(pattern, rank=2), tmp_path / "m.json")
    assert sa.load(tmp_path / "m.json") == matroid != sa.algebraic_matroid(pattern)
