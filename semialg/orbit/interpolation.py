"""The elementary basis by evaluation and interpolation modulo word-size primes.

Each part p_j is weighted homogeneous, so e_1 = 1 loses nothing. The exponents of e_2..e_n then lie
in a lower set, on which Newton interpolation works one axis at a time.
"""

import math
from functools import partial
from typing import Any

import numpy
from flint import fmpz, fmpz_mpoly

from semialg.base.progress import progress
from semialg.engines.executor import executor
from semialg.notation.formulas import ring

_CHUNK = 1024
# Below this many grid points, starting workers costs more than it saves.
_PARALLEL_POINTS = 15_000


def _lower_set(n: int, N: int) -> list[tuple[tuple[int, ...], int]]:
    """The exponents of e_2..e_n of weight at most N, with their weights."""
    points: list[tuple[tuple[int, ...], int]] = [((), 0)]
    for k in range(2, n + 1):
        points = [((*a, i), w + k * i) for a, w in points for i in range((N - w) // k + 1)]
    return points


def _evaluate(d: int, n: int, grid: Any, prime: int) -> Any:
    """The recurrences of `power_sums.elementary_parts`, at every grid point."""
    N = d ** (n - 1)
    factorials = [math.factorial(d * j) % prime for j in range(N + 1)]
    f, c = [pow(x, -1, prime) for x in factorials], [0]
    for k in range(1, N + 1):
        c.append((k * f[k] - sum(c[j] * f[k - j] for j in range(1, k))) % prime)

    def exponential(weights: Any) -> Any:
        result = numpy.ones_like(weights)
        for k in range(1, N + 1):
            terms = numpy.einsum("ij,ij->j", weights[k:0:-1], result[:k])
            result[k] = terms % prime * pow(k, -1, prime) % prime
        return result

    logarithm = numpy.array(c)[:, None]
    scales = numpy.array([-N * x % prime for x in factorials])[:, None]
    values = numpy.empty((len(grid), N + 1), dtype=numpy.int64)
    for start in range(0, len(grid), _CHUNK):
        e = [1, *(x * (-1) ** k for k, x in enumerate(grid[start : start + _CHUNK].T, 1))]
        s = numpy.zeros((N + 1, len(e[1])), dtype=numpy.int64)
        for k in range(1, N + 1):
            s[k] = (
                sum(e[i - 1] * (k if i == k else s[k - i]) for i in range(1, min(k, n) + 1)) % prime
            )
        series = exponential(s * logarithm % prime)
        values[start : start + _CHUNK] = exponential(series * scales % prime).T
    return values


def _residues(d: int, n: int, prime: int) -> Any:
    """The coefficients modulo a prime, by grid point and then by degree."""
    N = d ** (n - 1)
    points = _lower_set(n, N)
    grid, position = numpy.array([a for a, _ in points]), {a: k for k, (a, _) in enumerate(points)}
    values = _evaluate(d, n, grid, prime)
    below = [
        numpy.array([position.get((*a[:k], a[k] - 1, *a[k + 1 :]), 0) for a in position])
        for k in range(n - 1)
    ]
    for axis, previous in zip(grid.T, below, strict=True):
        for step in range(1, axis.max() + 1):
            (rows,) = numpy.nonzero(axis >= step)
            values[rows] = (values[rows] - values[previous[rows]]) * pow(step, -1, prime) % prime
    for axis, previous in zip(grid.T, below, strict=True):
        for node in range(axis.max() - 1, 0, -1):
            (rows,) = numpy.nonzero(axis > node)
            values[previous[rows]] = (values[previous[rows]] - node * values[rows]) % prime
    return values[numpy.array([w for _, w in points])[:, None] <= numpy.arange(N + 1)]


def by_interpolation(d: int, n: int) -> fmpz_mpoly:
    """p_{d,n} in e1..en, for d ≥ 2 and n ≥ 2."""
    N = d ** (n - 1)
    # Where all |e_k| = 1, each |x_i| < 2, so the d^n linear factors of p have a mean square below
    # 1 + 2n. The AM-GM inequality and Cauchy's estimate turn that into a bound on coefficients.
    bound = 2 * (1 + 2 * n) ** ((d**n + 1) // 2)
    # A sum of N products must fit in 63 bits.
    primes, modulus, candidate = [], 1, math.isqrt(2**63 // N)
    while modulus <= bound:
        candidate -= 1
        if fmpz(candidate).is_prime():
            primes.append(candidate)
            modulus *= candidate
    points = _lower_set(n, N)
    combined: Any = 0
    with executor(workers=None if len(points) >= _PARALLEL_POINTS else 1) as pool:
        results = progress(pool.map(partial(_residues, d, n), primes), "primes", len(primes))
        for prime, residues in zip(primes, results, strict=True):
            rest = modulus // prime
            combined = combined + residues.astype(object) * (rest * pow(rest, -1, prime))
    coefficients = (combined + modulus // 2) % modulus - modulus // 2
    exponents = ((j - w, *a) for a, w in points for j in range(w, N + 1))
    context = ring([f"e{k}" for k in range(1, n + 1)])
    return context.from_dict(dict(zip(exponents, coefficients, strict=True)))
