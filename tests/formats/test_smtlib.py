"""z3 reads the SMT-LIB export, and finds the same set."""

import random
from fractions import Fraction

import pytest
import z3

import semialg as sa


def holds(formula, names, values):
    pairs = [(z3.Real(x), z3.RealVal(str(v))) for x, v in zip(names, values, strict=True)]
    value = z3.simplify(z3.substitute(formula, *pairs))
    assert z3.is_true(value) or z3.is_false(value)
    return z3.is_true(value)


def loaded(result):
    return z3.And(*z3.parse_smt2_string(sa.export(result, "smtlib")))


@pytest.mark.parametrize("pattern", ["3x3:diag", "xx./x../..x", "12x12:(1,11),(11,1),(11,11)"])
def test_descriptions(pattern):
    description, rng = sa.describe(pattern), random.Random(1)
    formula, names = loaded(description), description.system().variables
    choices = [0, Fraction(1, 100), Fraction(1, 50), Fraction(1, 9), Fraction(1, 2)]
    points = [rng.choices(choices, k=len(names)) for _ in range(40)]
    answers = [holds(formula, names, point) for point in points]
    assert answers == [description.contains(point) for point in points]
    assert set(answers) == {True, False}


def test_equations():
    for result, on, off in [
        (sa.orbit_polynomial(2, 3), ["1/9"] * 3, ["1/8"] * 3),
        (sa.cycle_ideal("xx/xx"), [1, 2, 3, 6], [1, 2, 3, 5]),
    ]:
        formula, names = loaded(result), result.system().variables
        assert holds(formula, names, on) and not holds(formula, names, off)
