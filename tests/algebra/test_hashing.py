"""Equal polynomials have one hash, orbit polynomials included, and unequal ones seldom do."""

from fractions import Fraction

import pytest

import semialg as sa
from semialg.orbit import polynomial as orbit

P = sa.Polynomial


@pytest.mark.parametrize("text", ["1 + {}*x*y", "1 - x1 + {}*x2", "(1 - e1)^2 + {}*e2*z"])
def test_the_constant_term_one(text):
    assert len({hash(P(text.format(k))) for k in range(100)}) == 100


def test_constants_and_unused_variables():
    assert [hash(P(c, "x1 e1")) for c in (1, -3, "1/2")] == [1, -3, hash(Fraction(1, 2))]
    for text in "(1 - x1)^20", "1 - z^17", "1 - e1 - z^17":
        assert hash(P(text)) == hash(P(text, "e1 x1 z"))


@pytest.mark.parametrize("basis", orbit.BASES)
@pytest.mark.parametrize(
    "order, size",
    [(1, 1), (1, 4), (20, 1), (2, 4), (3, 3), (5, 3), (16, 2), (17, 2), (18, 2)],
)
def test_an_orbit_polynomial_and_its_terms(order, size, basis):
    p = sa.orbit_polynomial(order, size, basis)
    assert hash(p) == hash(P(p.to_flint()))


@pytest.mark.parametrize("order, size", [(2, 6), (4, 4), (17, 3)])
def test_norm_forms_on_both_sides_of_the_bound(order, size):
    R = sa.orbit_polynomial(order, size, "norm")
    assert hash(R) == hash(R.polynomial())


@pytest.mark.parametrize("basis", orbit.BASES)
@pytest.mark.parametrize("order, size", [(2, 7), (10**30, 2), (2, 1000), (1, 4000)])
def test_a_large_one_is_not_computed(order, size, basis, monkeypatch):
    monkeypatch.delattr(orbit, "computed")
    assert isinstance(hash(sa.orbit_polynomial(order, size, basis)), int)
