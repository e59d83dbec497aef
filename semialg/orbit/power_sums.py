"""The graded parts of p_{d,n}, from the power sums of the roots of Q.

With N = d^(n-1) and F(u) = Σ u^j / (dj)!, the k-th power sum is N (dk)! [t^k] ∏ F(t x_i).
"""

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpz, fmpz_mpoly

from semialg.base.progress import progress
from semialg.notation.evaluation import integer_multiple
from semialg.notation.formulas import Expression, rational_ring, total


def newton(power_sums: Sequence[Any]) -> list[Any]:
    """The coefficients of the monic polynomial with these power sums; the first item is 1."""
    parts = [power_sums[0]]
    for j in progress(range(1, len(power_sums)), "graded parts", len(power_sums) - 1):
        parts.append(-sum(power_sums[k] * parts[j - k] for k in range(1, j + 1)) / j)
    return parts


def taylor_coefficient(parts: Sequence[Expression], k: int, T: Expression) -> Expression:
    """The k-th derivative of Q(T) = Σ parts[j] T^(N-j), divided by k!."""
    N = len(parts) - 1
    return total(math.comb(N - j, k) * parts[j] * T ** (N - k - j) for j in range(N - k + 1))


def elementary_parts(d: int, n: int, degree: int | None = None) -> list[fmpz_mpoly]:
    """p_0, ..., p_degree as polynomials in e1..en."""
    N = d ** (n - 1)
    top = N if degree is None else degree
    names = [f"e{k}" for k in range(1, n + 1)]
    context = rational_ring(names)
    e, one = context.gens(), context.constant(1)
    f = [fmpq(1, fmpz.fac_ui(d * j)) for j in range(top + 1)]
    # log ∏ F(t x_i) = Σ c_k s_k t^k / k, where s_k is the k-th power sum of the x_i.
    c, s, series = [fmpq(0)], [one * n], [one]
    for k in progress(range(1, top + 1), "power sums", top):
        c.append(k * f[k] - sum(c[j] * f[k - j] for j in range(1, k)))
        signed = (
            (-1) ** (i - 1) * e[i - 1] * (k if i == k else s[k - i])
            for i in range(1, min(k, n) + 1)
        )
        s.append(sum(signed))
        series.append(sum(c[j] * s[j] * series[k - j] for j in range(1, k + 1)) / k)
    sums = [one, *(series[k] * (N / f[k]) for k in range(1, top + 1))]
    return newton(list(map(integer_multiple, sums)))
