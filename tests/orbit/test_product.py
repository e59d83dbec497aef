"""p_{d,n} against the literal product of Proposition 5.2."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpz_mpoly_ctx, fmpz_poly

import semialg as sa
from semialg.notation.formulas import CARET, Expanded, FlintExpanded
from semialg.orbit.algorithms import ALGORITHMS
from semialg.orbit.forms import Form
from semialg.orbit.partitions import symmetric_coefficients
from semialg.orbit.self_check import check_form, check_symmetric


def literal_product(d, n):
    """The terms of the product over the orbit, computed in Z[ζ][y] with y_i^d = x_i."""
    context = fmpz_mpoly_ctx.get(("z", *(f"y{i}" for i in range(n))), "lex")
    z, *y = context.gens()
    cyclotomic = sum(c * z**k for k, c in enumerate(fmpz_poly.cyclotomic(d).coeffs()))
    result = context.constant(1)
    for powers in itertools.product(range(d), repeat=n - 1):
        conjugate = 1 - sum(z**k * root for k, root in zip(powers, y, strict=False))
        result = result * (conjugate**d - y[-1] ** d) % cyclotomic
    assert all(a[0] == 0 and not any(e % d for e in a) for a in result.monoms())
    return {tuple(e // d for e in a[1:]): c for a, c in result.terms()}


@pytest.mark.parametrize("d, n", [(1, 3), (2, 1), (3, 1), (2, 2), (2, 3), (2, 4), (3, 3), (5, 2)])
def test_it_is_the_literal_product(d, n):
    p = sa.orbit_polynomial(d, n).to_flint()
    assert p.to_dict() == dict(sa.orbit_polynomial(d, n).terms()) == literal_product(d, n)
    assert p.total_degree() == d ** (n - 1) and p(*[0] * n) == 1
    assert [multiplicity for _, multiplicity in p.factor()[1]] == [1]


# The counts for d = 2 are OEIS A247209; the others come from iterated resultants.
@pytest.mark.parametrize(
    "d, n, count",
    [(2, 3, 35), (2, 4, 495), (2, 5, 20349), (3, 3, 220), (3, 4, 31465), (4, 3, 969), (5, 3, 3276)],
)
def test_term_counts_and_values(d, n, count):
    polynomial, rng = sa.orbit_polynomial(d, n), random.Random(6)
    p = polynomial.to_flint()
    assert len(p) == count and p.to_dict() == dict(polynomial.terms())
    x = [fmpq(rng.randint(-9, 9), rng.randint(1, 9)) for _ in range(n)]
    value = sum(c * math.prod(map(pow, x, a)) for a, c in p.terms())
    assert polynomial.at(x) == Fraction(str(value))


def test_the_command(cli):
    assert cli("diagonal", "--order", 2, "--size", 2, "--at", "1/4,1/9").out == "385/1296\n"
    done = cli("diagonal", "--order", 2, "--size", 12)
    assert (done.status, done.out) == (3, "") and "terms" in done.err


@pytest.mark.parametrize("d, n", [(2, 2), (2, 3), (2, 5), (3, 4), (5, 3), (7, 2)])
def test_the_algorithms_agree(d, n):
    first, second = (sa.orbit_polynomial(d, n, "elementary", name) for name in ALGORITHMS)
    assert first.to_flint() == second.to_flint()


@pytest.mark.slow
def test_larger_counts_by_power_sums():
    assert sum(1 for _ in sa.orbit_polynomial(2, 6, "elementary").terms()) == 10107
    assert sum(1 for _ in sa.orbit_polynomial(4, 4).terms()) == 814385


@pytest.mark.parametrize("d, n", [(1, 2), (2, 1), (2, 2), (3, 3), (2, 5)])
def test_the_fast_spelling_is_the_plain_one(d, n):
    p = sa.orbit_polynomial(d, n).formula()
    fast, plain = (list(itertools.chain(*f(p, CARET))) for f in (type(p).spelled, Expanded.spelled))
    assert fast == plain


def test_coefficients_parts_and_inequalities():
    expected = literal_product(3, 3)
    p, symmetric = sa.orbit_polynomial(3, 3), sa.orbit_polynomial(3, 3, "symmetric")
    assert all(p.coefficient(a) == c for a, c in expected.items())
    assert dict(symmetric.terms()) == {a: c for a, c in expected.items() if a[0] >= a[1] >= a[2]}
    assert dict(p.graded_part(4).terms()) == {a: c for a, c in expected.items() if sum(a) == 4}
    assert sa.orbit_polynomial(2, 20).coefficient([1] + [0] * 19) == -(2**19)
    for x, inside in ([fmpq(1, 27)] * 3, True), ([8, 1, 1], False):
        point = dict(zip(p.variables, x, strict=True))
        assert all(relation.holds(point) for relation in p.inequalities()) == inside


def test_the_self_check_catches_one_wrong_coefficient():
    p = sa.orbit_polynomial(3, 3, "elementary").to_flint()
    with pytest.raises(sa.GaveUpError):
        check_form(FlintExpanded(p + p.context().gen(2)), Form(3, 3))
    with pytest.raises(sa.GaveUpError):
        check_symmetric({**symmetric_coefficients(p, 9), (1, 2, 3): 1}, 3, 3)


def test_thousands_of_roots():
    n, tiny = 3000, Fraction(1, 10**50)
    values = [Fraction(1, n * n)] * n
    assert [sa.compare_root_sum([values[0] + k * tiny, *values[1:]]) for k in (-1, 0, 1)] == [
        -1,
        0,
        1,
    ]


@pytest.mark.parametrize("d, n", [(2, 2), (2, 4), (3, 3), (2, 5)])
def test_the_announced_count_is_the_number_of_partitions(d, n):
    symmetric, elementary = (sa.orbit_polynomial(d, n, b) for b in ("symmetric", "elementary"))
    assert symmetric.term_count() == elementary.term_count() == len(list(symmetric.terms()))
    assert len(list(elementary.terms())) <= elementary.term_count()


def test_a_refusal_names_the_form_that_fits(cli):
    done = cli("diagonal", "--order", 2, "--size", 7)
    assert done.status == 3 and "--basis elementary, which has up to 694,494" in done.err


def test_values_at_size_twelve():
    p, y = sa.orbit_polynomial(2, 12), [2, 4, 0, 6, 2, 8, 10, 4, 2, 6, 12, 14]
    signs = itertools.product((1, -1), repeat=12)
    expected = math.prod(1 - sum(s * root for s, root in zip(e, y, strict=True)) for e in signs)
    assert p.at([root**2 for root in y]) == expected != 0
    assert p.at(["1/144"] * 12) == 0
