"""Exact values and signs at rational points, with no expansion."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from flint import acb, arb, fmpq, fmpz

from semialg.base.arguments import require_type
from semialg.base.errors import InputError
from semialg.base.limits import WORK
from semialg.base.precision import ball_root, precision, refine, sign_of
from semialg.base.progress import progress
from semialg.base.rationals import (
    LowestTerms,
    Numeric,
    integer,
    rational,
    rational_power_of_root_sum,
    rational_root,
)
from semialg.base.sizes import SHORT, require_room, within_bits
from semialg.engines import child


def _differences(start: acb, conjugates: Sequence[Sequence[acb]]) -> Iterator[acb]:
    """The start less one number from each list, in every way."""
    if not conjugates:
        yield start
        return
    for root in conjugates[0]:
        yield from _differences(start - root, conjugates[1:])


def _product(d: int, point: Sequence[fmpq]) -> acb:
    """A ball around the defining product, with the conjugates of the last root multiplied out."""
    unity = [acb(fmpq(2 * k, d)).exp_pi_i() for k in range(d)]
    roots = (acb(x).root(d) for x in point[:-1])
    differences = _differences(acb(1), [[z * root for z in unity] for root in roots])
    result, last = acb(1), acb(point[-1])
    for difference in progress(differences, "factors", d ** (len(point) - 1)):
        result *= difference**d - last
    return result


def value_at(d: int, point: Sequence[fmpq]) -> LowestTerms:
    """p_{d,n} at a point. Its denominator is known, so a small enough ball determines it."""
    N, T = d ** (len(point) - 1), fmpq(1)
    if N == 1:
        return LowestTerms.of(reduce(lambda x, y: within_bits(x - y), point, fmpq(1)))
    for x in point:
        T = within_bits(T * (within_bits(x) * T).q)
    # Each factor is at most (1 + Σ |x_i|^(1/d))^d in modulus.
    with precision(64):
        factor = (arb(1) + sum(arb(abs(x)).root(d) for x in point if x)) ** d * T
        bits = int((N * factor.log() / arb(2).log()).upper().ceil().unique_fmpz()) + 64
    WORK.require(
        bits * N * len(point) * 100, "the value takes about {} operations", "use fewer digits"
    )
    require_room(d * len(point) * bits // 4, "the value")
    # A square root is far quicker than any other.
    is_quick = bits <= (2 * SHORT if d == 2 else SHORT // 4)
    return child.call_unless(is_quick, "the value", _value_from_balls, d, point, T.p, bits)


def _value_from_balls(d: int, point: Sequence[fmpq], T: fmpz, bits: int) -> LowestTerms:
    denominator = fmpq(T**d ** (len(point) - 1))

    def numerator() -> fmpz | None:
        return (_product(d, point).real * denominator).unique_fmpz()

    # The limit on the work has allowed these bits already.
    return LowestTerms.of(refine(numerator, "the value", bits=bits, granted=math.inf) / denominator)


def compare_masses(groups: Iterable[Sequence[fmpq]], order: int) -> int:
    """The exact sign of Σ (Σ values^(1/order))^order - 1, over groups of nonnegative values.

    Multiplied out it is a sum of positive roots, so a tie needs every group to give a rational.
    """
    rest, irrational = fmpq(1), []
    for values in ([x for x in group if x] for group in groups):
        if (mass := rational_power_of_root_sum(values, order)) is None:
            irrational.append(values)
        else:
            rest = within_bits(rest - mass)
    if not irrational:
        return (rest < 0) - (rest > 0)

    def excess() -> arb:
        sums = (sum(ball_root(arb(x), order) for x in values) for values in irrational)
        return sum(x**order for x in sums) - arb(rest)

    return refine(lambda: sign_of(excess()), "the comparison")


def compare_root_sum(values: Iterable[Numeric], order: int = 2, bound: Numeric = 1) -> int:
    """The exact sign of Σ values^(1/order) - bound, for nonnegative rational values.

    A sum of positive real roots of rationals is rational only if each root is, so either the
    comparison is rational, or there is no tie and balls settle it.

    Parameters
    ----------
    values
        Rationals of any library, or their text.
    order
        The degree of the roots.
    bound
        A rational.

    Returns
    -------
    int
        -1, 0 or 1.

    Raises
    ------
    InputError
        If a value is negative or no number.
    LimitError
        If the gap is too small for the limit ``precision``.

    Notes
    -----
    It is linear in the number of values.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Theorems 2.2 and 4.1.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.compare_root_sum(["1/8", "1/8"], order=3), sa.compare_root_sum([0.5, 0.5])
    (0, 1)
    """
    require_type(values, Iterable, "compare_root_sum takes a list of numbers")
    d, rest, irrational = integer(order, "the order"), within_bits(rational(bound, "the bound")), []
    for position, value in enumerate(values, 1):
        x = rational(value, f"value {position}")
        if x < 0:
            raise InputError(f"value {position} is negative")
        if (root := rational_root(x, d)) is not None:
            rest = within_bits(rest - root)
        else:
            irrational.append(x)
    if not irrational:
        return (rest < 0) - (rest > 0)
    return refine(
        lambda: sign_of(sum(ball_root(arb(x), d) for x in irrational) - arb(rest)), "the comparison"
    )
