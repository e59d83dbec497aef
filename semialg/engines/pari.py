"""The door to PARI, for arithmetic in number fields. Only numbers pass through it, never text."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from semialg.base.errors import GaveUpError
from semialg.base.precision import refine
from semialg.base.rationals import Interval

_STACK_BYTES = 2**32
# PARI reports its errors through SIGABRT, so cypari2 must keep the handlers of the fatal signals.
_CALLERS_SIGNALS = ("SIGINT", "SIGALRM", "SIGHUP", "SIGTERM", "SIGQUIT")
# The handlers with which cysignals stops PARI: Python's, and the operating system's.
_OWN_INTERRUPT: list[Any] = []


def pari() -> Any:
    """The PARI instance, started on first use. Off the main thread any use of it would crash."""
    if threading.current_thread() is not threading.main_thread():
        raise GaveUpError(
            "PARI works only in the main thread; call to_pari there, or export the gp format"
        )
    return _started()


@cache
def _started() -> Any:
    # Where cysignals is loaded already, as in Sage, its handlers are the caller's own.
    names = () if "cysignals" in sys.modules else _CALLERS_SIGNALS
    numbers = (getattr(signal, name) for name in names if hasattr(signal, name))
    handlers = {number: signal.getsignal(number) for number in numbers}
    try:
        import cypari2
    except ImportError:
        raise GaveUpError("this needs cypari2, which is not installed") from None
    else:
        if names:
            from cysignals.pysignals import getossignal

            _OWN_INTERRUPT.extend([signal.getsignal(signal.SIGINT), getossignal(signal.SIGINT)])
    finally:
        for number, handler in handlers.items():
            if handler is not None:
                signal.signal(number, handler)
    return cypari2.Pari(sizemax=_STACK_BYTES)


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C stop PARI in this block, unless the caller has a use of its own for the signal."""
    pari()
    from cypari2 import PariError

    may_stop = _OWN_INTERRUPT and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if may_stop:
        from cysignals.pysignals import setsignal

        setsignal(signal.SIGINT, *_OWN_INTERRUPT)
    try:
        yield
    except PariError as error:
        raise GaveUpError(f"PARI gave up: {str(error).splitlines()[0]}; use to_flint") from None
    finally:
        if may_stop:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _to_pari(polynomial: fmpq_poly, variable: str = "x") -> Any:
    integers = list(map(int, polynomial.numer().coeffs()))
    return pari().Polrev(integers, variable) / int(polynomial.denom())


def _from_pari(polynomial: Any) -> fmpq_poly:
    return fmpq_poly([fmpq(int(c.numerator()), int(c.denominator())) for c in polynomial.Vecrev()])


def minimal_polynomial(above: fmpq_poly, below: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """The minimal polynomial, up to scale, of a quotient in the number field Q[x]/(modulus).

    >>> minimal_polynomial(fmpq_poly([2]), fmpq_poly([0, 1]), fmpq_poly([-2, 0, 0, 1]))
    x^3 + (-4)
    """
    a, b = (_to_pari(p).Mod(_to_pari(modulus)) for p in (above, below))
    return _from_pari((a / b).minpoly())


def discriminant(coefficients: Sequence[fmpq_poly]) -> fmpq_poly:
    """Of the polynomial with these coefficients, the constant one first, which are polynomials.

    >>> discriminant([fmpq_poly([0, 1]), fmpq_poly([]), fmpq_poly([1])])
    (-4)*x
    """
    # PARI's x has a higher priority than y, so x plays the unknown over the ring in y.
    return _from_pari(pari().Polrev([_to_pari(c, "y") for c in coefficients]).poldisc())


def real_roots(irreducible: fmpq_poly) -> list[arb]:
    """Balls around the real roots, in increasing order, as narrow as the precision in force.

    PARI searches the real line alone, so clusters do not slow it as they do FLINT's search.
    """
    if irreducible.degree() == 1:
        return [arb(-irreducible[0] / irreducible[1])]

    def isolated() -> list[Interval] | None:
        bits = ctx.prec
        roots = _to_pari(irreducible).polrootsreal(precision=bits + 64)
        units = [int(root.exponent()) - bits for root in roots]
        middles = [int(root.shift(-unit).floor()) for root, unit in zip(roots, units, strict=True)]
        ends = [
            (m + k) * fmpq(2) ** unit
            for m, unit in zip(middles, units, strict=True)
            for k in (-1, 2)
        ]
        pairs = list(zip(ends[::2], ends[1::2], strict=True))
        # Disjoint intervals with a change of sign hold one root each.
        changes_sign = all(irreducible(a) * irreducible(b) < 0 for a, b in pairs)
        return pairs if ends == sorted(ends) and changes_sign else None

    return [arb(a).union(arb(b)) for a, b in refine(isolated, "isolating the roots", bits=ctx.prec)]
