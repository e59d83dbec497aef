"""Arithmetic on a numerator and a denominator, and the searches for their factors.

FLINT's searches cannot be cut into steps, so a large one runs in a child process.
"""

import math

from flint import fmpq, fmpq_mpoly

from semialg.base.limits import PRECISION, TERMS
from semialg.base.sizes import QUICK, gcd_work, product_work
from semialg.engines import child
from semialg.notation.arithmetic import Bounded
from semialg.notation.expansion import Size
from semialg.notation.formulas import FlintExpanded

TRIAL_BITS = 33
"""A value at numbers of this size, one for each name, tells nearly all polynomials apart."""

Parts = tuple[Bounded, Bounded]
"""A numerator and a denominator."""


def require_size(size: Size) -> None:
    TERMS.require(size.terms, "multiplied out, the polynomial can have {} terms")
    PRECISION.require(size.degree * TRIAL_BITS, "at this degree a value takes about {} bits")


def times(f: Bounded, g: Bounded) -> Bounded:
    if g.value.is_one():
        return f
    if f.value.is_one():
        return g
    if len(f) > 1 and len(g) > 1:
        size = Size(len(f) * len(g), int(f.value.total_degree() + g.value.total_degree()))
        if size.terms > TERMS.value:
            size = Size.of(f.value) * Size.of(g.value)
        require_size(size)
    return f * g


def power(f: Bounded, n: int) -> Bounded:
    if f.value.is_one():
        return f
    require_size(Size.of(f.value) ** n)
    return f**n


def add(x: Parts, y: Parts) -> Parts:
    return times(x[0], y[1]) + times(y[0], x[1]), times(x[1], y[1])


def multiply(x: Parts, y: Parts) -> Parts:
    return times(x[0], y[0]), times(x[1], y[1])


def _search_work(f: Bounded) -> float:
    """About the work of one pass of a modular algorithm over f, or over a factor of it.

    A factor can have far more terms: x^n - 1 has one with n.
    """
    top = int(f.value.total_degree())
    if top <= 8 and len(f) <= 100 and f.above < 200:
        return len(f)
    if top > 10**5:
        return math.inf
    degrees = [int(k) for k in f.value.degrees() if k > 0]
    growth = min(math.prod((k + 1) // 2 for k in degrees), 1.25 ** min(top, 300))
    dense = min(math.prod(k + 1 for k in degrees), math.comb(top + len(degrees), top))
    passes = max(degrees, default=0) + f.value.context().nvars()
    return min(len(f) * growth, dense) * (100 * passes + product_work(f.above, f.above))


def lowest_terms(above: Bounded, below: Bounded, are_coprime: bool = False) -> Parts:
    """With no common factor, and with a monic denominator."""
    f, g = above.value, below.value
    if not g:
        raise ZeroDivisionError("division by zero")
    if not (are_coprime or g.is_constant()):
        work = gcd_work(min(above.above, below.above))
        if len(f) > 1 and len(g) > 1:
            work += _search_work(above) + _search_work(below)
        what, both = "cancelling the common factor", (FlintExpanded(f), FlintExpanded(g))
        if cancelled := child.call_unless(work <= 3 * QUICK, what, _cancelled, *both):
            above, below = (Bounded.of(x.value) for x in cancelled)
    if (leading := below.value.leading_coefficient()) == 1:
        return above, below
    scale = Bounded.constant(g.context(), 1 / leading)
    return above * scale, Bounded.of((below * scale).value)


def _cancelled(above: FlintExpanded, below: FlintExpanded) -> list[FlintExpanded]:
    """Both without their common factor, or nothing if they have none."""
    common = above.value.gcd(below.value)
    return [] if common.is_one() else [_sent(x.value / common) for x in (above, below)]


def _sent(f: fmpq_mpoly) -> FlintExpanded:
    if child.is_inside():
        TERMS.require(len(f), "a factor has {} terms")
    return FlintExpanded(f)


def factors(f: Bounded) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """A constant, and the irreducible factors with their multiplicities, the simplest first."""
    # Factors are lifted through each power of a variable, and through each power of a prime.
    lifts = int(min(max(f.value.degrees(), default=0), 10**6)) * (1 + f.above / 200)
    is_quick = len(f) < 2 or _search_work(f) * lifts <= QUICK
    constant, found = child.call_unless(is_quick, "factoring", _factored, FlintExpanded(f.value))
    return constant, [(factor.value, n) for factor, n in found]


def _factored(f: FlintExpanded) -> tuple[fmpq, list[tuple[FlintExpanded, int]]]:
    constant, found = f.value.factor()
    found.sort(key=lambda pair: (pair[0].total_degree(), len(pair[0]), str(pair[0])))
    return constant, [(_sent(factor), int(n)) for factor, n in found]
