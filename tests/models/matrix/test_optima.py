"""Optima and ranges, judged by z3 on the parametrisation and by a search of the tests' own."""

import itertools
import json
import math
import random
from fractions import Fraction as F

import numpy
import pytest
import sympy
import z3

import semialg as sa
from semialg.examples import EXAMPLE_3_5
from tests.oracles.parametrisation import decide, model

CURVES = [
    ".16,?,?;?,.16,?;?,?,0",
    ".1,?;?,.2;?,?",
    ".3,?;?,?",
    ".3,?,?",
    "?,?",
    ".2,?,?;?,0,0",
    ".05,.1,?;?,?,.2;?,?,?",
]
OVALS = [EXAMPLE_3_5, "1/16,?,?;?,1/16,?;?,?,1/16", ".02,.05,?,?;?,?,.1,?;?,?,?,.003"]


def cells(shape):
    return list(itertools.product(*(range(1, n + 1) for n in shape)))


def assert_completes(best, table, target):
    full = numpy.outer(best.u, best.v)
    assert full.min() >= 0 and [sum(best.u), sum(best.v)] == pytest.approx([1, 1], abs=1e-9)
    for (i, j), value in table.values.items():
        assert full[i - 1, j - 1] == pytest.approx(float(value), abs=1e-9)
    assert numpy.linalg.norm(full - target) == pytest.approx(best.distance, abs=1e-9)


def random_target(shape, seed):
    return numpy.random.default_rng(seed).integers(0, 9, shape) / 20


def has_better(table, target, sign, distance):
    """Whether z3 finds a completion at a better distance, or None if it gives up."""
    solver, cell = model(table.shape, table.values)
    gaps = (cell((i, j)) - z3.RealVal(str(target[i - 1, j - 1])) for i, j in cells(target.shape))
    bound = z3.RealVal(f"{distance**2 - sign * 1e-7:.9f}")
    solver.add(sign * (z3.Sum([gap * gap for gap in gaps]) - bound) < 0)
    return decide(solver, 3)


@pytest.mark.slow
def test_z3_finds_nothing_better():
    outcomes = []
    for data, sign in itertools.product([*CURVES, ".1,?;?,.2", "0,?;?,0"], [1, -1]):
        found = sa.completions(data)
        target = random_target(found.table.shape, 8)
        optima = found.closest(target) if sign > 0 else found.farthest(target)
        assert optima.certified
        for best in optima.completions:
            assert_completes(best, found.table, target)
        outcomes.append(has_better(found.table, target, sign, best.distance))
        assert not outcomes[-1], (data, sign)
    assert outcomes.count(False) >= 14


def along_the_oval(table, target):
    """Distances at many completions. Given one block's mass, the other two solve a quadratic."""
    blocks = table.pattern.components
    sums = [sum(float(table.values[e]) for e in block.entries) for block in blocks]
    for k, x in itertools.product(range(3), numpy.linspace(1e-4, 1 - 1e-4, 4000)):
        a, b, rest = sums[k - 2], sums[k - 1], 1 - sums[k] / x
        for y in numpy.roots([rest, b - a - rest * (1 - x), a * (1 - x)]):
            if rest > 0 and numpy.isreal(y) and 0 < y < 1 - x:
                u, v = numpy.roll([x, y.real, 1 - x - y.real], k), numpy.zeros(table.shape[1])
                for (i, j), value in table.values.items():
                    v[j - 1] = float(value) / u[i - 1]
                yield numpy.linalg.norm(numpy.outer(u, v) - target)


@pytest.mark.parametrize("data", OVALS)
@pytest.mark.parametrize("is_uniform", [True, False])
@pytest.mark.slow
def test_three_blocks_against_a_walk_along_the_curve(data, is_uniform):
    found = sa.completions(data)
    shape = found.table.shape
    target = numpy.full(shape, 1 / math.prod(shape)) if is_uniform else random_target(shape, 1)
    distances = list(along_the_oval(found.table, target))
    for search, bound, sign in (
        (found.closest, min(distances), 1),
        (found.farthest, max(distances), -1),
    ):
        optima = search("uniform" if is_uniform else target)
        for best in optima.completions:
            assert_completes(best, found.table, target)
        assert optima.certified and -1e-12 < sign * (bound - best.distance) < 1e-4
        coefficients = map(sympy.Rational, best.exact["squared_distance_polynomial"][::-1])
        polynomial = sympy.Poly(coefficients, sympy.Symbol("z"))
        (low, high), _ = polynomial.intervals(eps=F(1, 10**12))[best.exact["real_root"]]
        assert polynomial.is_irreducible and low - 1e-11 < best.distance**2 < high + 1e-11


def test_all_the_tied_optima_are_listed():
    # The six permutations and the transposition act on the optima, which form one orbit.
    optima = sa.completions(OVALS[1]).closest().completions
    tables = {numpy.round(best.table, 9).tobytes() for best in optima}
    first = numpy.round(optima[0].table, 9)
    orbit = {
        m[p, :][:, p].tobytes() for m in (first, first.T) for p in itertools.permutations(range(3))
    }
    assert tables == orbit and len(optima) == len(orbit)


def test_optima_that_floats_cannot_tell_apart():
    target = [[F(1, 9)] * 3 for _ in range(3)]
    target[0][1] += F(1, 10**30)
    optima = sa.completions(EXAMPLE_3_5).closest(target)
    # Of the two optima of Example 3.5, the one with the larger entry there wins.
    assert optima.certified and [round(c.table[0][1], 3) for c in optima.completions] == [0.204]


def test_three_large_blocks_are_certified():
    draw = random.Random(0)
    steps = ((12 * k + s // 2 + 1, 12 * k + (s + 1) // 2 + 1) for k in range(3) for s in range(23))
    found = sa.completions({entry: F(draw.randint(900, 1100), 2600_000) for entry in steps})
    (best,) = (optima := found.closest()).completions
    assert_completes(best, found.table, 1 / 36**2)
    numerical = found.minimise(lambda table: 1000 * ((table - 1 / 36**2) ** 2).sum())
    assert optima.certified and numerical.completions[0].distance == pytest.approx(
        1000 * best.distance**2
    )


@pytest.mark.parametrize("limit", [{"field_bits": 10}, {"seconds": 0.01}])
def test_past_a_limit_the_answer_is_not_certified(limit):
    with sa.limits(**limit):
        optima = sa.completions(EXAMPLE_3_5).closest()
    assert (
        not optima.certified
        and "not certified" in repr(optima)
        and f"{next(iter(limit))}=" in optima.note
    )
    assert_completes(optima.completions[0], optima.table, 1 / 9)


def test_the_farthest_completion_lies_at_a_vertex():
    found = sa.completions("1/100,?,?;?,?,?;1/100,?,?;?,?,1/100")
    known = numpy.outer([1 / 98, 0, 1 / 98, 48 / 49], [49 / 50, 47 / 4800, 49 / 4800])
    best = found.farthest().completions[0]
    assert_completes(best, found.table, 1 / 12)
    assert best.distance >= max(numpy.linalg.norm(known - 1 / 12), 0.916)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_the_numerical_search_beats_the_table_that_the_data_came_from(seed):
    draw = numpy.random.default_rng(seed)
    shape = tuple(draw.integers(4, 7, 2).tolist())
    u, v = (
        [F(int(x), int(w.sum())) for x in w] for w in (draw.integers(1, 30, n) ** 2 for n in shape)
    )
    data = {(i, j): u[i - 1] * v[j - 1] for i, j in random.Random(seed).sample(cells(shape), 4)}
    found, source = sa.completions(data, shape=shape), numpy.outer(u, v)
    assert found.closest(source.tolist()).completions[0].distance < 1e-6
    target = random_target(shape, seed)
    near, far = (search(target).completions[0] for search in (found.closest, found.farthest))
    assert near.distance <= numpy.linalg.norm(source.astype(float) - target) <= far.distance
    for best in near, far:
        assert_completes(best, found.table, target)


def test_a_search_with_too_many_unknowns_is_refused():
    with pytest.raises(sa.LimitError, match="unknowns"):
        sa.completions({(1, 1): 0.1}, shape=(400, 400)).closest()


def ranges_to_judge():
    """Entries between blocks with rational and with irrational roots, then random ones."""
    for data in ".1,?;?,.2;?,?", "1/16,?,?;?,1/9,?;?,?,1/25", ".1,?,?;?,.2,?;?,?,.02":
        found = sa.completions(data)
        yield from ((found.table, entry, found.ranges()[entry]) for entry in [(1, 2), (3, 1)])
    draw = random.Random(7)
    for _ in range(60):
        shape = draw.randint(1, 3), draw.randint(2, 3)
        observed = draw.sample(cells(shape), draw.randint(0, min(3, math.prod(shape) - 1)))
        if found := sa.completions({e: F(draw.randint(0, 3), 30) for e in observed}, shape=shape):
            yield found.table, *draw.choice(list(found.ranges().items()))


@pytest.mark.slow
def test_ranges_against_z3():
    decided, step = [], F(1, 10**6)
    for table, entry, span in ranges_to_judge():
        low, high = (F(str(sympy.N(str(end), 12))) for end in (span.low, span.high))
        assert span.decimals == pytest.approx((low, high)) and span.is_constant == (low == high)
        for end, side, shift in itertools.chain(*([(low, 1, k), (high, -1, k)] for k in (-1, 1))):
            # Some completion passes a bound just inside the range, and none passes one outside.
            solver, cell = model(table.shape, table.values)
            solver.add(side * (cell(entry) - z3.RealVal(str(end + side * shift * step))) < 0)
            decided.append(decide(solver, 2))
            assert decided[-1] in (shift > 0, None), (table, entry)
    assert decided[:24].count(None) <= 8 and len(decided) - decided.count(None) >= 200


def test_a_target_is_matched_by_its_labels(tmp_path, loaded):
    def closest(target):
        (tmp_path / "target.csv").write_text(target)
        return found.closest(tmp_path / "target.csv")

    (tmp_path / "data.csv").write_text(",a,b\nr,.1,?\ns,?,.2\n")
    found = sa.completions(tmp_path / "data.csv")
    for target in ",b,a\ns,0,1\nr,0,0\n", ",b,a\nr,0,0\ns,0,1\n", ",a,b\ns,1,0\nr,0,0\n":
        near = closest(target)
        assert near.completions[0].table[1][0] == pytest.approx((7 + 41**0.5) / 20)
        assert "position" not in repr(near) and loaded(json.loads(sa.export(near, "json"))) == near
    assert "position" in repr(closest(",r,s\na,0,1\nb,0,0\n"))


def test_a_target_of_counts_is_pointed_out():
    found = sa.completions("10,?;?,10", total=100)
    assert "adds up to 100" in repr(found.closest("25,25;25,25"))
    assert "adds up" not in repr(found.closest(".25,.25;.25,.26"))


def test_an_empty_target_is_bad_input(cli):
    assert cli("complete", ".1,?;?,.2", "--closest", "").status == 2


def test_tiny_blocks_are_tried_on_either_axis():
    data = {(1, 1): "1e-20", (2, 2): "1e-40", (3, 3): "1e-40", (4, 4): "0.01"}
    target = sa.read_table("6,0,5,0,0,5;5,0,0,0,2,0;5,1,0,1,0,5;2,0,1,0,0,1;1,5,1,0,1,1", total=48)
    # Found by a search from many random starts. The next local minimum is 0.286495.
    assert sa.completions(data, shape=(5, 6)).closest(target).completions[0].distance < 0.272827
