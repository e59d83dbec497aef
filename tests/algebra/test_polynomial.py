"""Polynomials and their quotients against SymPy, and every function that gives one."""

import json
import pickle
import random
from fractions import Fraction as F

import pytest
import sympy
import z3

import semialg as sa
from tests.oracles.programs import run, singular

P = sa.Polynomial


def random_polynomial(draw):
    symbols = sympy.symbols(draw.sample(["x", "y", "z", "m11"], draw.randint(1, 3)))
    return sum(
        sympy.Rational(draw.randint(-5, 5), draw.choice([1, 1, 3]))
        * sympy.prod(x ** draw.randint(0, 2) for x in symbols)
        for _ in range(draw.randint(1, 4))
    )


def same(ours, theirs):
    return sympy.cancel(sympy.sympify(ours) - theirs) == sympy.cancel(f"{ours} - ({theirs})") == 0


@pytest.mark.parametrize("seed", range(25))
def test_against_sympy(seed, loaded):
    draw = random.Random(seed)
    a, b = random_polynomial(draw), random_polynomial(draw)
    f, g = P(a, "x y z m11"), P(b)
    assert same(f + g, a + b) and same(2 - f * g, 2 - a * b) and same(-(f**3) / 7, -(a**3) / 7)
    assert (
        (f + g) * (f - g) == f**2 - g**2 and hash(f + g - g) == hash(f) and f - f == 0 != f * f + 1
    )
    assert same(f.diff("x"), a.diff("x")) and same(
        f.subs(x=g, y="1/2"), a.subs({"x": b, "y": F(1, 2)}, simultaneous=True)
    )
    assert f(1, "2/3", -0.5, 3) == a.subs({"x": 1, "y": F(2, 3), "z": F(-1, 2), "m11": 3})
    expected = sympy.Poly(a, *sympy.symbols("x y z m11"))
    assert dict(f.terms()) == expected.as_dict() and f.degree == (
        expected.total_degree() if a else -1
    )
    constant, factors = (f * g).factor()
    assert constant * sympy.prod(h**n for h, n in factors) == f * g
    assert sorted(n for _, n in factors) == sorted(n for _, n in sympy.factor_list(a * b)[1])
    for value in (f, g, f / g) if g else (f, g):
        assert (
            pickle.loads(pickle.dumps(value))
            == loaded(json.loads(sa.export(value, "json")))
            == value
        )
    if g:
        assert same(f / g, a / b) and same((f / g).diff("y"), (a / b).diff("y"))
        assert f / g * g == f and isinstance(f / g * g, P)


@pytest.mark.slow
def test_every_function_gives_the_one_type():
    p, matroid = sa.orbit_polynomial(2, 3), sa.algebraic_matroid("xx/xx")
    (curve,) = sa.completions(sa.examples.EXAMPLE_3_4).components()
    with pytest.raises(sa.GaveUpError) as caught:
        sa.describe("2x3x3:111,122,133,231")
    found = [
        *sa.elimination_ideal("xx/xx"),
        *sa.cycle_ideal("2x2x2:111,112,121,122").gens(),
        *sa.boundary_ideal("2x2:diag").generators(),
        *sa.describe("xx./x../..x").polynomials(),
        *sa.strata("xx/x.").polynomials(),
        *sa.block_sums("xx./..x"),
        *caught.value.partial().boundary,
        *curve.polynomials(),
        *(condition.polynomial for condition in [*p.inequalities(), curve.walk()]),
        *(p, p.polynomial(), p.graded_part(2), p.derivative(), p.diff("x1")),
        matroid.circuit_polynomial("xx/x."),
    ]
    for f in found:
        assert isinstance(f, P) and f + f == 2 * f and f - f == 0 and same(f, f.to_sympy())
        assert f.to_flint()(*[2] * len(f.variables)) == int(f([2] * len(f.variables)))


def test_block_sums_and_entry_formulas():
    b, last = sa.block_sums("xx./x../..x")
    (formula,) = sa.entry_formulas("xx./x../..x").values()
    assert b - formula == P("m11 + m12 + m21") and last == P("m33") and not isinstance(b, P)
    assert b(".06", ".08", ".09", 1) == F(7, 20) and b.subs(m11=1) == P("(1 + m12)*(1 + m21)")
    assert b.to_pari().substvec(["m11", "m12", "m21"], [1, 2, 3]) == 12
    with pytest.raises(ZeroDivisionError, match="m11"):
        b(0, 1, 1, 1)
    with pytest.raises(sa.InputError, match="numerator"):
        sa.export(b, "singular")


def test_the_orbit_polynomial_is_one():
    p, by_hand = sa.orbit_polynomial(2, 2), P("(1 - x2 - x1)^2 - 4*x1*x2")
    assert p == by_hand == sa.orbit_polynomial(2, 2, "symmetric") and len({p, by_hand}) == 1
    elementary = sa.orbit_polynomial(2, 2, "elementary")
    assert elementary != p and elementary.subs(e1="x1 + x2", e2="x1*x2") == p
    assert p(2, 5) == elementary(7, 10) == -4 and p.factor() == (1, [(p, 1)])
    root = sa.RealAlgebraic(2).sqrt() / 2
    assert p(root**2, (1 - root) ** 2) == 0
    huge = sa.orbit_polynomial(2, 20)
    assert huge != 0 and huge != by_hand and len({huge, sa.orbit_polynomial(2, 20)}) == 1
    with pytest.raises(sa.LimitError):
        huge + 1


def test_a_huge_polynomial_stays_unexpanded():
    with sa.limits(terms=100_000):
        last = sa.describe("6x6:diag").polynomials()[-1]
        point = [F(1, k) for k in range(2, 8)]
        assert last(point) == sa.orbit_polynomial(2, 6).at(point) and last != 1
        assert len(repr(last)) < 200
        with pytest.raises(sa.LimitError, match="terms"):
            last.expand()


def test_equal_conditions_are_listed_once():
    found = sa.describe("xx./.xx").polynomials()
    assert len({sympy.sympify(f) for f in found}) == len(found)
    cells = sa.describe("xx./.xx").to_sympy().atoms(sympy.core.relational.Relational)
    assert {sympy.sympify(f) for f in found} == {relation.lhs for relation in cells}


RATIONAL = "(x/3 - 1/2)^2*y - 5/7"
READERS = {
    "singular": (["Singular", "-q"], "subst(p, x, 6, y, 4); quit;"),
    "m2": (["M2", "--silent", "--no-prompts", "-q"], "print toString sub(p, {x => 6, y => 4})"),
    "gp": (["gp", "-q"], "print(substvec(p, [x, y], [6, 4]))"),
}


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize("f", [P(RATIONAL), P(RATIONAL).expand()])
def test_rational_coefficients_in_real_systems(f, format):
    command, question = READERS[format]
    assert "58/7" in run(command, stdin=sa.export(f, format) + question + "\n").split()


def test_rational_coefficients_elsewhere():
    f = P(RATIONAL)
    for form in f, f.expand():
        for y, answer in ("(/ 20 63)", z3.sat), ("4", z3.unsat):
            solver = z3.Solver()
            solver.from_string(sa.export(form, "smtlib") + f"(assert (and (= x 6) (= y {y})))")
            assert solver.check() == answer
    assert P(sa.export(f, "msolve").split("\n")[2]) == 252 * f
    assert P(f.to_pari()) == P(f.to_flint()) == P(sympy.Poly(f.to_sympy())) == f
    assert sa.export(f, "tex") == sa.export(f, "latex")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda f: f(1), "one value for each of x, y"),
        (lambda f: f(1, 2, x=3), "one value for each"),
        (lambda f: f(1, "one"), "y: 'one' is not a number"),
        (lambda f: f.subs(z=1), "'z' is not among"),
        (lambda f: f.diff("z"), "'z' is not among"),
        (lambda f: f**0.5, "whole number"),
        (lambda f: P(f, "x"), "y is not among"),
        (lambda f: P(f, ["x", "y", "a b"]), "not a name"),
        (lambda f: P(sympy.pi * sympy.Symbol("x")), "rational coefficients"),
        (lambda f: P(sympy.Poly(f.to_sympy(), modulus=5)), "rational coefficients"),
        (lambda f: f.subs(x=None), "rational coefficients"),
        (lambda f: sa.export(P("x^2 - x*y"), "4ti2"), "common factor"),
        (lambda f: P(1 / f), "not a polynomial"),
        (lambda f: sa.export(f.subs(x="p"), "gp"), "variable p"),
        (lambda f: f.subs(x="sin").to_pari(), "PARI refuses"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sa.InputError, match=message):
        call(P("x + y"))


@pytest.mark.parametrize("text, power", [("x + y + z + t", 10**4), ("2", 10**12), ("x", 10**12)])
def test_an_enormous_power_is_refused(text, power):
    with pytest.raises(sa.LimitError):
        P(text) ** power


def test_the_order_of_variables_does_not_change_a_quotient():
    first, second = (sa.RationalFunction("1/(x - 2*y)", order) for order in ("x y", "y x"))
    assert first == second and len({first, second}) == 1 and first != -second
    x, y = P("x"), P("y")
    assert (y - x)(1, 2) == (-x + y)(1, 2) == 1
    assert sa.RationalFunction((x**-2).to_sympy()) == 1 / x / x


@pytest.mark.parametrize("text", ["10^10*x", "65536*(65536 + 65536)*x", "2147483647 + 1 + x/2^40"])
def test_singular_gets_no_machine_arithmetic(text):
    printed = singular(sa.export(P(text), "singular") + "subst(p, x, 3);")
    assert F(printed.strip()) == sympy.sympify(text).subs("x", 3)
