"""Exact values and signs at rational points, with no expansion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, count, islice, repeat
from operator import mul
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz, nmod_poly

from semialg.core.errors import InputError
from semialg.core.limits import PRECISION
from semialg.core.numbers import integer, rational
from semialg.core.progress import progress
from semialg.orbit.algorithms import WORK


def _exponential(series: nmod_poly, length: int) -> nmod_poly:
    """By Newton's iteration, which doubles the number of right terms."""
    result, known = nmod_poly([1], series.modulus()), 1
    while known < length:
        known = min(2 * known, length)
        logarithm = result.derivative().mul_low(result.inverse_series_trunc(known), known - 1)
        result = result.mul_low(1 + series - logarithm.integral(), known)
    return result


def _residue(d: int, x: Sequence[int], T: int, prime: int) -> int:
    """Q(T) modulo a prime, by the power sums of `semialg.orbit.power_sums` on numbers."""
    N = d ** (len(x) - 1)
    factorials = list(accumulate(range(1, d * N + 1), lambda a, k: a * k % prime, initial=1))[::d]
    F, series = [pow(a, -1, prime) for a in factorials], nmod_poly([1], prime)
    for value in x:
        powers = accumulate(repeat(value % prime, N), lambda a, b: a * b % prime, initial=1)
        series = series.mul_low(nmod_poly(list(map(mul, F, powers)), prime), N + 1)
    sums = nmod_poly([series[k] * (-N * factorials[k]) for k in range(1, N + 1)], prime)
    return int(_exponential(sums.integral(), N + 1).reverse(N)(T))


def value_at(d: int, point: Sequence[fmpq]) -> fmpq:
    """p_{d,n} at a point, from enough primes to determine it."""
    N, T = d ** (len(point) - 1), int(fmpq_poly(list(point)).denom())
    x = [int((value * T).p) for value in point]
    # Each of the N roots of Q is at most (Σ |x_i|^(1/d))^d in modulus.
    root = sum(int(fmpz(abs(value)).root(d)) + 1 for value in x) ** d
    bits = N * (T + root).bit_length() + 1
    WORK.require(bits * N * len(x) * 100, "the value takes about {} operations", "use fewer digits")
    primes = (p for p in count(2**62 + 1, 2) if fmpz(p).is_prime())
    value, modulus = 0, 1
    for prime in progress(islice(primes, bits // 62 + 1), "primes", bits // 62 + 1):
        value += modulus * ((_residue(d, x, T, prime) - value) * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return fmpq(value - modulus if 2 * value > modulus else value, fmpz(T) ** N)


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
