"""p_{d,n} against the literal product of Proposition 5.2."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpz_mpoly_ctx, fmpz_poly

import semialg as sa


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
    assert p.to_dict() == literal_product(d, n)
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
    assert len(p) == count
    x = [fmpq(rng.randint(-9, 9), rng.randint(1, 9)) for _ in range(n)]
    value = sum(c * math.prod(map(pow, x, a)) for a, c in p.terms())
    assert polynomial.at(x) == Fraction(str(value))


def test_the_command(cli):
    assert cli("diagonal", "--order", 2, "--size", 2, "--at", "1/4,1/9").out == "385/1296\n"
    done = cli("diagonal", "--order", 2, "--size", 12)
    assert (done.status, done.out) == (3, "") and "terms" in done.err
