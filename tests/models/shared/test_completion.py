"""One completion, and one set of them, in every model. SymPy and NumPy judge the tables."""

import itertools
import json
import math
import pickle
import random
from fractions import Fraction as F

import numpy
import pandas
import pytest
import sympy

import semialg as sa
from tests.oracles.tensors import cells, random_table, table

CASES = {
    "matrix": (".1,?;?,.2", 1),
    "rank two": ("1/9,0,0;0,?,1/9;0,2/9,?", 2),
    "cubic tensor": (table("2x2x2:111,122,212", "1/20", "1/21", "1/22"), 1),
    "tensor with roots of entries": (
        table("2x2x3:111,122,212,221", "1/20", "1/21", "1/22", "1/23"),
        1,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_finite_set(case, loaded):
    found = sa.completions(*CASES[case])
    assert type(found) is sa.Completions and len(found) == found.count == len(set(found))
    assert [found[k] for k in range(len(found))] == list(found) and found[-1] in found
    for c in found:
        entries = [c[entry] for entry in cells(c.shape)]
        assert type(c) is sa.Completion and set(map(type, entries)) == {sa.RealAlgebraic}
        assert sum(entries) == 1 and min(entries) >= 0 and not all(x.is_rational for x in entries)
        exact = c.to_sympy()
        assert isinstance(exact, sympy.Matrix if len(c.shape) == 2 else sympy.Array)
        assert exact.shape == c.shape and not exact.has(sympy.Float)
        numbers = numpy.array([float(x.evalf(20)) for x in sympy.flatten(exact)]).reshape(c.shape)
        assert numpy.allclose(numbers, c.to_numpy(), rtol=1e-13) and numpy.allclose(
            numpy.array(c, float), numbers
        )
        assert numpy.linalg.matrix_rank(numbers.reshape(c.shape[0], -1), 1e-12) == found.rank
        if found.rank == 1:
            for entry, value in found.table.values.items():
                assert math.prod(u[i - 1] for u, i in zip(c.factors, entry, strict=True)) == value
        assert pickle.loads(pickle.dumps(c)) == loaded(json.loads(sa.export(c, "json"))) == c
        assert len(repr(c).splitlines()) == math.prod(c.shape[:-1]) + (len(c.shape) > 2)
    assert list(loaded(json.loads(sa.export(found, "json")))) == list(found)
    for entry, (low, high) in found.ranges().items():
        assert (low, high) == (min(c[entry] for c in found), max(c[entry] for c in found))


def test_the_cubic_of_example_4_2():
    found = sa.completions(table("2x2x2:111,122,212", *["1/20"] * 3))
    u, v, w = sympy.symbols("u v w")
    equations = [20 * u * v * w - 1, 20 * u * (1 - v) * (1 - w) - 1, 20 * (1 - u) * v * (1 - w) - 1]
    eliminated = sympy.groebner(equations, w, v, u, order="lex")[-1]
    for c in found:
        minimal = c.factors[0][0].minimal_polynomial().subs(x="u").to_sympy()
        assert sympy.rem(eliminated, minimal) == 0


@pytest.mark.parametrize("shape", [(2, 2, 2), (2, 2, 3), (3, 3, 3), (2, 2, 2, 2)])
def test_random_tensors_are_completed_exactly(shape):
    draw, irrational = random.Random(1), 0
    for _ in range(40):
        data = random_table(draw, shape, draw.sample(cells(shape), draw.randint(1, 7)), zeros=False)
        for c in sa.completions(data).completions:
            assert all(sum(u) == 1 and min(u) >= 0 for u in c.factors)
            for entry, value in data.values.items():
                assert math.prod(u[i - 1] for u, i in zip(c.factors, entry, strict=True)) == value
            irrational += not c.is_exact
    assert irrational > 3


def test_labels_reach_pandas_and_the_screen():
    frame = pandas.DataFrame([[0.1, None], [None, 0.2]], ["old", "young"], ["yes", "no"])
    c = sa.completions(frame)[0]
    assert c.to_pandas().loc["old", "no"] == pytest.approx(float(c[1, 2])) and "young" in repr(c)
    assert c.to_pandas(exact=True).loc["young", "yes"] == c[2, 1]
    labels = (("a", "b"), None, ("c", "d"))
    (corner,) = sa.completions(sa.PartialTable((2, 2, 2), {(1, 2, 1): 1}, labels))
    assert corner.to_pandas()["a", 1, "c"] == 1 == corner.to_pandas().sum()


def test_an_infinite_set_has_no_length():
    found = sa.completions(".1,?;?,?")
    for call in len, lambda found: found[0]:
        with pytest.raises(TypeError, match="infinite set, of dimension 1"):
            call(found)
    assert found and len(sa.completions("1/2,?;?,1/2")) == 0


def test_ranges_are_exact_with_any_number_of_blocks():
    low, high = sa.completions(".1,?,?;?,.2,?;?,?,.02").ranges()[1, 2]
    # The two ends are the roots of x^2 - room*x + b1*b2.
    assert low * high == F(1, 50) and low + high == (1 - sa.RealAlgebraic(".02").sqrt()) ** 2 - 0.3
    assert low.minimal_polynomial().degree == 4
    ranges = sa.completions({(k, k): F(k, 10**4) for k in range(1, 16)}).ranges()
    assert ranges[1, 2] == ranges[2, 1] != ranges[1, 3] and ranges[1, 2].low in ranges[1, 2]
    assert len({ranges[e].high for e in itertools.permutations([1, 2, 3], 2)}) == 3


@pytest.mark.parametrize(
    "data", [".1,?;?,.2", ".3,?;?,?", ".16,?,?;?,.16,?;?,?,0", sa.examples.EXAMPLE_3_5]
)
@pytest.mark.slow
def test_certified_optima_are_exact_completions(data, loaded):
    found = sa.completions(data)
    optima = found.closest()
    for best in [
        *optima,
        *loaded(json.loads(sa.export(optima, "json"))),
        pickle.loads(pickle.dumps(optima))[0],
    ]:
        entries = [best[entry] for entry in cells(best.shape)]
        assert isinstance(best, sa.Completion) and best in found
        assert numpy.allclose(list(map(float, entries)), numpy.ravel(best.table), atol=1e-14)
        assert sum((x - F(1, len(entries))) ** 2 for x in entries) == best.squared_distance
        assert float(best.exact_distance) == pytest.approx(best.distance)
    assert len({best.exact_distance for best in optima}) == 1
    assert loaded(json.loads(sa.export(optima[0], "json"))) == optima[0]
    if "real_root" in best.exact:
        f = best.squared_distance.minimal_polynomial()
        assert [str(f.coefficient([k])) for k in range(f.degree + 1)] == best.exact[
            "squared_distance_polynomial"
        ]


def test_a_numerical_optimum_does_not_pass_for_exact():
    best = sa.completions(".1,?,?;?,?,?").closest()[0]
    assert type(best[1, 2]) is float and best.exact_distance is None and "≈" in repr(best)
    assert not best.is_exact and best not in sa.completions(".1,?,?;?,?,?")


@pytest.mark.parametrize("columns", [None, [2020, 2021, 2022]])
def test_a_completion_fills_the_frame_that_it_came_from(columns):
    rows = [[0.06, 0.08, None], [0.09, None, None], [None, None, 0.15]]
    frame = pandas.DataFrame(rows, columns=columns)
    filled = frame.fillna(sa.completions(frame)[0].to_pandas())
    assert filled.iloc[1, 1] == pytest.approx(0.12) and filled.sum().sum() == pytest.approx(1)


def test_sympy_never_gets_floats():
    c = sa.completions(".1,?;?,.2")[0]
    assert sympy.Matrix(c) == sympy.Matrix(c.tolist()) == sympy.sympify(c) == c.to_sympy()


def test_membership_of_a_table():
    found = sa.completions(".06,.08,?;.09,?,?;?,?,.15")
    assert found[0].tolist() in found and found[1].to_sympy() in found
    assert found.table not in found and [["1/9"] * 3] * 3 not in found
    with pytest.raises(sa.InputError, match="not a rational number"):
        assert sa.completions(".1,?;?,.2")[0].tolist() in found
