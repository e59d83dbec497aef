"""Other libraries' objects are read by what they are, and ours behave among theirs."""

import copy
import math
import pickle
from fractions import Fraction as F

import pytest
import sympy
from flint import fmpq, fmpq_poly, nmod

import semialg as sa
from semialg.engines.pari import pari

P, R = sa.Polynomial, sa.RealAlgebraic
x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    "source",
    [
        sympy.Symbol("I") + sympy.I,
        sympy.Symbol("pi") * sympy.pi,
        sympy.Symbol("E") - sympy.E,
        x - sympy.Symbol("x", positive=True),
        x + y + sympy.Symbol("x*y"),
        sympy.Symbol("3"),
        sympy.Symbol("a", commutative=False) * x,
        sympy.sqrt(2) * x,
        sympy.sqrt(x),
        1 / x,
        nmod(3, 5),
    ],
)
def test_what_only_prints_as_a_polynomial(source):
    with pytest.raises(sa.InputError):
        P(source)


@pytest.mark.parametrize(
    "source", [sympy.cbrt(-8), sympy.cbrt(1 - sympy.sqrt(2)), sympy.CRootOf(x**3 - 2, 1), sympy.pi]
)
def test_what_is_no_real_algebraic_number(source):
    with pytest.raises(sa.InputError):
        R(source)


def test_sympy_keeps_its_form_and_its_long_numbers():
    assert str(P((x + 1) ** 2 * y / 3 - 0.1 * x)) == "-1/10*x + 1/3*y*(x + 1)^2"
    assert P(sympy.Symbol("I") ** 2 + sympy.Symbol("E")) == P("I^2 + E")
    assert sa.RationalFunction(y / (x + 1) ** 2 / x) == sa.RationalFunction("y/(x*(x + 1)^2)")
    long = sympy.Integer(10) ** 5000
    assert P(long * x + 1 / long)(1) == 10**5000 + F(1, 10**5000) and R(long) == 10**5000
    assert R(long + sympy.sqrt(2)) == R(2).sqrt() + 10**5000 and R(sympy.real_root(-8, 3)) == -2
    assert P(sympy.ring("x", sympy.QQ)[1] ** 2 / 3) == P(fmpq_poly([0, 0, fmpq(1, 3)]))


def test_a_root_without_radicals_comes_back_from_sympy():
    for interval in (-2, 0), (0, 1), (1, 2):
        root = R.zero_of({5: 1, 1: -4, 0: 2}, interval)
        assert R(root.to_sympy()) == root and R(2 * root.to_sympy() + 1) == 2 * root + 1


def test_pari():
    gp, quotient = pari(), sa.RationalFunction("(x^2*y + 1/3)/(x - y)")
    assert sa.RationalFunction(quotient.to_pari()) == quotient
    assert R(gp(10) ** 200_000 / 3) == F(10**200_000, 3)
    for source in gp.ffgen(5) * 0 + 3, gp.ffgen(25), gp.quadgen(8), gp.Pol([1, 0]) * gp.Mod(1, 5):
        with pytest.raises(sa.InputError):
            P(source)


def test_sympy_typesets_our_values():
    completion = sa.completions(".1,?;?,.2")[0]
    assert sympy.latex(P("x^2 - alpha/2")) == r"x^{2} - \frac{1}{2} \alpha"
    assert sympy.latex(completion[1, 2]) == r"\frac{7 - \sqrt{41}}{20}"
    assert sympy.latex(completion).startswith(r"\begin{bmatrix}")


def test_a_value_is_still_a_fraction():
    v = P("x + 10")(1)
    assert isinstance(v, F) and hash(v) == hash(11) and {F(11): "found"}[v] == "found"
    assert repr([v, -v / 2, divmod(v, 2), v**2, v * 0.5]) == repr(
        [F(11), F(-11, 2), (5, F(1)), F(121), 5.5]
    )
    assert copy.deepcopy(v) == v and sympy.sympify(v / 2) == sympy.Rational(11, 2)
    bound = R(2).sqrt().enclosure()[0]
    assert isinstance(bound, fmpq) and hash(bound) == hash(fmpq(bound))
    for value, plain in (v, F), (bound, fmpq):
        assert type(pickle.loads(pickle.dumps(value))) is plain
        assert type(1 - value * 2) is type(value)


def test_division_with_remainder():
    r = R(2).sqrt()
    assert (3 // r, 3 % r, divmod(3, r)) == (2, 3 - 2 * r, (2, 3 - 2 * r))
    assert divmod(r, 1) == (1, r - 1) and divmod(-r, F(1, 2)) == (-3, F(3, 2) - r)
    assert F(7, 2) // r == math.floor(3.5 / 2**0.5)


@pytest.mark.parametrize("zero", ["0", "sqrt(2) + sqrt(3) - sqrt(5 + sqrt(24))"])
def test_zero_has_no_exponent(zero):
    assert f"{R(zero):.3e} {R(zero):E} {R(zero):.0e} {R(zero):.3g}" == "0.000e+0 0.000000E+0 0e+0 0"
