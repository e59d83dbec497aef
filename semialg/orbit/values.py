"""Exact values and signs at rational points, with no expansion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from semialg.core.errors import InputError
from semialg.core.limits import PRECISION
from semialg.core.numbers import integer, rational
from semialg.orbit.power_sums import newton


def parts_at(d: int, point: Sequence[fmpq]) -> list[fmpq]:
    """The graded parts of p_{d,n} at a point, which are the coefficients of Q."""
    N, scale = d ** (len(point) - 1), fmpq_poly(list(point)).denom()
    top = fmpz.fac_ui(d * N)
    weights = [top // fmpz.fac_ui(d * j) for j in range(N + 1)]
    # Each product of the series, times (dN)!, stays integral: its terms are multinomials.
    series = fmpz_poly([top])
    for x in point:
        factor = fmpz_poly([w * (x * scale).p ** j for j, w in enumerate(weights)])
        series = fmpz_poly([c // top for c in series.mul_low(factor, N + 1).coeffs()])
    sums = [fmpz(1), *(N * series[k] // weights[k] for k in range(1, N + 1))]
    return [fmpq(part, scale**j) for j, part in enumerate(newton(sums))]


def compare_root_sum(values: Iterable[Any], order: Any = 2, bound: Any = 1) -> int:
    """The exact sign of Σ values^(1/order) - bound, for nonnegative rational values.

    A sum of positive real roots of rationals is rational only if each root is, so either the
    comparison is rational, or there is no tie and balls settle it.

    >>> import semialg as sa
    >>> sa.compare_root_sum(["1/8", "1/8"], order=3), sa.compare_root_sum([0.5, 0.5])
    (0, 1)
    """
    d, rest, irrational = integer(order, "the order"), rational(bound, "the bound"), []
    for position, value in enumerate(values, 1):
        x = rational(value, f"value {position}")
        if x < 0:
            raise InputError(f"value {position} is negative")
        root = fmpq(x.p.root(d), x.q.root(d))
        if root**d == x:
            rest -= root
        else:
            irrational.append(x)
    if not irrational:
        return (rest < 0) - (rest > 0)
    bits = 64
    while True:
        PRECISION.require(bits, "the comparison needs {} bits")
        with ctx.workprec(bits):
            difference = sum(arb(x).root(d) for x in irrational) - arb(rest)
            if not difference.contains(0):
                return 1 if difference > 0 else -1
        bits *= 2
