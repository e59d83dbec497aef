"""The door to PARI, for arithmetic in number fields. Only numbers pass through it, never text."""

from __future__ import annotations

from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly

_STACK_BYTES = 2**30


@cache
def pari() -> Any:
    """The PARI instance, started on first use."""
    import cypari2

    instance = cypari2.Pari(sizemax=_STACK_BYTES)
    instance.default("debugmem", 0)
    return instance


def from_pari(polynomial: Any) -> fmpq_poly:
    """A rational polynomial in one variable, or the one that represents an algebraic number."""
    coefficients = polynomial.lift().Vecrev()
    return fmpq_poly([fmpq(int(c.numerator()), int(c.denominator())) for c in coefficients])


def minimal_polynomial(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """The monic minimal polynomial of an element of the number field Q[x]/(modulus).

    >>> minimal_polynomial(fmpq_poly([0, 0, 1]), fmpq_poly([-2, 0, 0, 1]))
    x^3 + (-4)
    """
    a, m = (
        pari().Polrev(list(map(int, p.numer().coeffs()))) / int(p.denom())
        for p in (element, modulus)
    )
    return from_pari(pari().Mod(a, m).minpoly())
