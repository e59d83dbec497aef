"""Real algebraic numbers against mpmath, SymPy and known identities."""

import copy
import json
import math
import operator
import pickle
import random
from fractions import Fraction as F

import mpmath
import numpy
import pytest
import sympy
from flint import fmpq

import semialg as sa

R = sa.RealAlgebraic
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]


def random_number(draw, depth):
    """The same number twice: ours, and mpmath's."""
    if not depth:
        q, n = F(draw.randint(1, 12), draw.randint(1, 4)), draw.choice([1, 2, 2, 2, 3])
        return R(q).root(n), mpmath.root(mpmath.mpf(q.numerator) / q.denominator, n)
    (x, a), (y, b) = (random_number(draw, draw.randrange(depth)) for _ in range(2))
    operation = draw.choice(OPERATORS if y else OPERATORS[:3])
    x, a = operation(x, y), operation(a, b)
    return (abs(x).sqrt(), mpmath.sqrt(abs(a))) if x and draw.random() < 0.2 else (x, a)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(300):
        yield


@pytest.mark.parametrize("seed", range(60))
def test_random_numbers(seed, loaded):
    draw = random.Random(seed)
    (x, a), (y, b) = random_number(draw, 2), random_number(draw, 1)
    assert float(x) == pytest.approx(float(a), rel=1e-14, abs=1e-200)
    assert (x < y, x > y) == (a < b - 1e-200, a > b + mpmath.mpf("1e-200"))
    assert (x + y) - y == x and hash((x + y) - y) == hash(x)
    assert not y or (x / y * y == x and y * y.inverse() == 1)
    assert x != x + F(1, 10**400) and x < x + F(1, 10**400)
    f = x.minimal_polynomial()
    polynomial = sympy.Poly(f.to_sympy(), sympy.Symbol("x"))
    assert polynomial.is_irreducible and polynomial.content() == 1 and polynomial.LC() > 0
    assert abs(mpmath.polyval(list(map(int, polynomial.all_coeffs())), a)) < 1e-150
    assert x.is_rational == (f.degree == 1)
    converted = sympy.sympify(x)
    assert not converted.has(sympy.Float) and abs(converted.evalf(60) - a) < 1e-50
    assert abs(sympy.sympify(str(x)).evalf(60) - a) < 1e-50
    assert R(str(x)) == x
    assert pickle.loads(pickle.dumps(x)) == copy.deepcopy(x) == x
    assert loaded(json.loads(sa.export(x, "json"))) == x


@pytest.mark.parametrize(
    "left, right",
    [
        ("sqrt(5 + 2*sqrt(6))", "sqrt(2) + sqrt(3)"),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", "1"),
        ("sqrt(1009^2 * 2)", "1009*sqrt(2)"),
        ("(sqrt(2) + sqrt(3))^2", "5 + sqrt(24)"),
        # At another choice of signs both sides of this quotient vanish.
        (
            "((1 + sqrt(2))*sqrt(3) - sqrt(3) + sqrt(6)) "
            "/ ((1 + sqrt(3))*sqrt(2) - sqrt(2) + sqrt(6)) * sqrt(5)",
            "sqrt(5)",
        ),
        ("1/(sqrt(2) + sqrt(3))", "sqrt(3) - sqrt(2)"),
    ],
)
def test_identities(left, right):
    x, y = R(left), R(right)
    assert x == y and x <= y and not x < y and len({x, y}) == 1 and not x - y
    assert x.minimal_polynomial() == y.minimal_polynomial()


def test_cardanos_formula_is_rational():
    x = (2 + R(5).sqrt()).root(3) + (2 - R(5).sqrt()).root(3)
    assert x == 1 and x.to_fraction() == 1 and repr(x) == "1" and {F(1): "found"}[x] == "found"
    assert (math.floor(x), math.ceil(x), int(-x), round(x / 2), round(x * 1.5)) == (1, 1, -1, 0, 2)


def test_beside_other_numbers():
    x = R("1/10")
    assert x == F(1, 10) == x == fmpq(1, 10) == x == 0.1 and hash(x) == hash(F(1, 10))
    assert 1 - x == F(9, 10) and F(1, 2) / x == 5 and numpy.int64(3) * x == 0.3
    assert x != "1/10" and x != math.nan and -math.inf < x < math.inf and x == pytest.approx(0.1)
    assert f"{R(2).sqrt():.3f} {x:>5}" == "1.414  1/10" and round(R(2).sqrt(), 2) == F(141, 100)
    assert R(8) ** F(-2, 3) == F(1, 4) and sympy.Symbol("y") * x == sympy.Symbol("y") / 10
    with pytest.raises(TypeError):
        assert x < "1"


def test_many_roots_compare_without_their_field():
    roots = [R(p).sqrt() for p in sympy.primerange(200)]
    x, y = sum(roots), sum(reversed(roots))
    assert 0 < x < x + F(1, 10**50) and x == y and len({x, y}) == 1 and not x.is_rational
    with pytest.raises(sa.LimitError, match="field_degree"):
        x.minimal_polynomial()


def test_a_long_chain_of_steps():
    x = R(2).root(3)
    for _ in range(3000):
        x = x + 1
    assert pickle.loads(pickle.dumps(x)).minimal_polynomial() == sa.Polynomial("(x - 3000)^3 - 2")
    assert repr(x) == "≈3001.25992105"


def test_a_root_with_no_radicals():
    terms = {5: R(1), 1: R(-4), 0: R(2)}
    roots = [R.zero_of(terms, (fmpq(a), fmpq(b))) for a, b in [(-2, 0), (0, 1), (1, 2)]]
    assert [x.root_index() for x in roots] == [0, 1, 2] and len(set(roots)) == 3
    polynomial = sympy.sympify("x**5 - 4*x + 2")
    assert list(map(sympy.sympify, roots)) == sympy.real_roots(polynomial)
    assert roots[1] ** 5 == 4 * roots[1] - 2 and "number 2" in sa.export(roots[1])
    assert str(roots[0].to_pari()) == "Mod(x, x^5 - 4*x + 2)"


def test_pari_gets_the_real_quadratic_number():
    x = R("(7 - sqrt(41))/20")
    assert float(x.to_pari() * 1.0) == pytest.approx(float(x)) and x.to_pari().type() == "t_QUAD"
    assert x.to_pari().norm() * 50 == 1 and R("1/3").to_pari() * 3 == 1


@pytest.mark.parametrize("text", ["", "x", "sqrt(-2)", "1/0", "2^(1/", "open('f')"])
def test_what_is_no_number(text):
    with pytest.raises(sa.InputError):
        R(text)


def test_what_has_no_value():
    zero = R("sqrt(2) + sqrt(3) - sqrt(5 + sqrt(24))")
    with pytest.raises(ZeroDivisionError):
        1 / zero
    with pytest.raises(sa.InputError, match="irrational"):
        R(2).sqrt().to_fraction()
    with pytest.raises(sa.LimitError):
        R(3) ** 10**12


@pytest.mark.parametrize(
    "number, specification, expected",
    [
        ("sqrt(2)", ".30f", "1.414213562373095048801688724210"),
        ("-1/3", "+.20f", "-0.33333333333333333333"),
        ("1/30", ".3", "0.0333"),
        ("1e-400", ".3e", "1.000e-400"),
        ("0.015", ".2f", "0.02"),
        ("0.025", ".2f", "0.02"),
        ("0.025 + 1e-90", ".2f", "0.03"),
        ("5", "03", "005"),
        ("500", "g", "500"),
        ("0", ".2f", "0.00"),
        ("1/8", "f", "0.125000"),
        ("1/8", ".1%", "12.5%"),
        ("sqrt(2)", "+", "+1.41421"),
    ],
)
def test_every_formatted_digit_is_right(number, specification, expected):
    assert format(R(number), specification) == expected


def test_a_number_cannot_be_changed_nor_take_a_float_for_a_third():
    with pytest.raises(AttributeError):
        R(2).sqrt().D = 3
    with pytest.raises(sa.InputError, match="Fraction"):
        R(8) ** (1 / 3)
