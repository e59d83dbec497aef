"""The conditions that cells list mean the set, by z3 on the parametrisation."""

import operator
import random

import numpy
import pandas
import pytest
import sympy

import semialg as sa
from tests.oracles.parametrisation import completable
from tests.oracles.tensors import random_table

SIGNS = {">": operator.gt, ">=": operator.ge, "!=": operator.ne}


@pytest.mark.parametrize(
    "spelling", ["xx./x../..x", "3x3:diag", "xx/xx", "x.x", "2x2x2:111,122,212"]
)
@pytest.mark.slow
def test_equations_and_inequalities_cut_out_the_set(spelling):
    description, draw, answers = sa.describe(spelling), random.Random(0), set()
    pattern, cells = description.pattern, list(description.cells())
    for _ in range(40):
        data = random_table(draw, pattern.shape, pattern.entries, zeros=draw.random() < 0.5)
        point = [data.values[entry] for entry in pattern]
        inside = [
            all(f(*point) == 0 for f in cell.equations)
            and all(SIGNS[c.sign](c.polynomial(*point), 0) for c in cell.inequalities)
            for cell in cells
        ]
        assert inside == [data in cell for cell in cells] and any(inside) == (data in description)
        assert completable(pattern.shape, data.values) in (None, any(inside))
        answers.add(any(inside))
    assert answers == {True, False}


def test_a_condition_prints_without_abbreviations():
    description = sa.describe("4x4:diag")
    for condition in description.inequalities:
        printed = sympy.sympify(str(condition))
        assert printed.lhs.expand() == condition.polynomial.to_sympy() == condition.to_sympy().lhs
    assert condition.polynomial == sa.orbit_polynomial(2, 4).subs(
        {f"x{k}": f"m{k}{k}" for k in range(1, 5)}
    )


def test_cells_and_strata_on_their_own():
    stratum = sa.strata("xx./.xx")[[], [2]]
    assert stratum.equations == (sa.Polynomial("m12"), sa.Polynomial("m22"))
    (cell,) = stratum.cells()
    assert (
        repr(cell).splitlines()[1:] == repr(stratum).splitlines()[1:]
        and cell.to_sympy() == stratum.to_sympy()
    )
    with pytest.raises(sa.InputError, match="union of cells"):
        assert sa.describe("xx./.xx").equations


def test_contains_takes_a_table_of_the_same_pattern():
    description, rows = sa.describe("x./.x"), [[0.25, None], [None, 0.25]]
    arrays = numpy.array(rows, float), pandas.DataFrame(rows)
    for data in rows, "1/4,?;?,1/4", sa.read_table(rows), *arrays, numpy.array([0.25, 0.25]):
        assert description.contains(data)
    assert not description.contains("1/4,?;?,1/3")
    for other in "?,1/4;1/4,?", "1/4,?,?;?,1/4,?", "1/4,1/4;1/4,1/4":
        with pytest.raises(sa.InputError, match="has the pattern"):
            description.contains(other)


def test_contains_reads_labels_and_other_libraries():
    values = {"m12": 0, "m11": 0.5, "m21": 0.5}
    assert sa.describe("xx/x.").contains(pandas.Series(values))
    assert not sa.describe("xx/x.").contains(pandas.Series(list(values.values())))
    full = sa.describe("xx/xx")
    assert sympy.Matrix([[1, 0], [0, 0]]) in full and sa.completions("1,?;?,?")[0] in full
