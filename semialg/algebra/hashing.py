"""Which polynomials share the one hash of the orbit polynomials that are too large to compute.

Any other has the hash of its value at a fixed point.
"""

from collections.abc import Callable

from flint import fmpq

HASHED_DEGREE = 16
"""An orbit polynomial of a higher order, or degree in its first variable, is such a large one."""


def resembles_large_orbit_polynomial(at: Callable[..., fmpq]) -> bool:
    """True of each of them and of few others. ``at`` gives a value, with 0 for names left out.

    On the first axis they are (1 - x1)^N or (1 - e1)^N. Only the norm form for two roots has N = 1
    at every order d, and it is 2^d ± 1 at z = -2.
    """
    if (on_axis := at(x1=-1, e1=-1)) == 2:
        return any(_is_high_power_of_two(at(z=-2) + sign) for sign in (-1, 1))
    return _is_high_power_of_two(on_axis) and at() == 1


def _is_high_power_of_two(x: fmpq) -> bool:
    return x.q == 1 and x > 2**HASHED_DEGREE and not x.p & (x.p - 1)
