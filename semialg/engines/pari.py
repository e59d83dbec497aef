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


def minimal_polynomial(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """The monic minimal polynomial of an element of the number field Q[x]/(modulus).

    >>> minimal_polynomial(fmpq_poly([0, 0, 1]), fmpq_poly([-2, 0, 0, 1]))
    x^3 + (-4)
    """
    found = pari().Mod(_to_pari(element), _to_pari(modulus)).minpoly()
    return fmpq_poly([fmpq(int(c.numerator()), int(c.denominator())) for c in found.Vecrev()])


def _to_pari(polynomial: fmpq_poly) -> Any:
    return pari().Polrev([int(c) for c in polynomial.numer().coeffs()]) / int(polynomial.denom())
