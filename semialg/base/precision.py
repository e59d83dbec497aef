"""The precision of ball arithmetic, which python-flint keeps in one variable for all threads."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import arb, ctx

from semialg.base.limits import PRECISION, Limit
from semialg.base.progress import Deadline

Answer = TypeVar("Answer")

# Up to this precision any root or power is quick. Beyond it they are found in steps.
_QUICK_BITS = 2**16

_lock = threading.RLock()


@contextmanager
def precision(bits: int = 64) -> Iterator[None]:
    """Compute with this many bits, one thread at a time, and then restore the caller's value.

    All ball arithmetic stands in such a block, and no generator yields from inside one.
    """
    with _lock, ctx.workprec(bits):
        yield


def _new_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    # The thread that held the lock does not exist in a forked child.
    os.register_at_fork(after_in_child=_new_lock)


def refine(
    attempt: Callable[[], Answer | None],
    what: str,
    limit: Limit = PRECISION,
    bits: int = 64,
    granted: float = 0,
) -> Answer:
    """The first answer of ``attempt`` as the precision doubles, from so many ``bits``.

    Past the limit, and past the bits that are ``granted`` in any case, ``what`` is given up.
    """
    most = max(limit.value, granted, 2)
    bits = int(min(bits, most))
    while bits <= most:
        with precision(bits):
            if (answer := attempt()) is not None:
                return answer
        bits *= 2
    raise limit.refusal(f"{what} needs more than {bits // 2:,} bits")


def sign_of(ball: arb) -> int | None:
    """1 or -1, if the ball proves it."""
    return 1 if ball > 0 else -1 if ball < 0 else None


def ball_power(x: arb, n: int) -> arb:
    """x^n for a positive n."""
    if ctx.prec <= _QUICK_BITS:
        return x**n
    result = x
    for digit in Deadline().steps(f"{n:b}"[1:], "raising a ball to a power"):
        result = result * result * x if digit == "1" else result * result
    return result


def ball_root(x: arb, n: int) -> arb:
    """The n-th root of a positive number. At a high precision each step of Newton's doubles it."""
    if ctx.prec <= _QUICK_BITS or n == 2:
        return x.root(n) if n < 2**32 else (x.log() / n).exp()
    with precision(ctx.prec // 2 + n.bit_length() + 64):
        rough = ball_root(+x, n)
    error = x / ball_power(rough.mid(), n) - 1
    if not abs(error) < 0.5:
        return rough
    # The binomial series of (1 + error)^(1/n) differs from its first two terms by less than error².
    return rough.mid() * (1 + error / n + arb(0, error.abs_upper() ** 2))
