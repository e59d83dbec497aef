"""The graded parts of p_{d,n} or of its norm form, by Newton's identities on FLINT."""

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpz_mpoly

from semialg.base.progress import progress
from semialg.base.sizes import require_bits
from semialg.notation.arithmetic import generators, integer_multiple
from semialg.notation.formulas import Expression, rational_ring, total
from semialg.orbit.forms import Form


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


def graded_parts(form: Form, top: int | None = None) -> list[fmpz_mpoly]:
    """The parts of the weights 0, ..., top."""
    top, n = form.top if top is None else top, form.size
    context = rational_ring(form.variables)
    (*e, last), one = (x.value for x in generators(context)), context.constant(1)
    if n == 1:  # The order plays no part, however large it is.
        return [integer_multiple(part) for part in (one, -last)][: top + 1]
    # The series have the factorial of the degree in the y for a denominator.
    require_bits(top * form.step * (top * form.step).bit_length())
    e.append(last**form.order if form.is_norm else last)
    # The power sums of the x_i.
    s = [one * n]
    for k in range(1, top * form.step // form.order + 1):
        signed = (
            (-1) ** (i - 1) * e[i - 1] * (k if i == k else s[k - i])
            for i in range(1, min(k, n) + 1)
        )
        s.append(sum(signed))
    sums = [one * 0] * (top + 1)
    for r, degree in form.residues(top):
        c, series = form.logarithm(r, degree, fmpq), [one]
        for k in progress(range(1, degree + 1), "power sums", degree):
            series.append(sum(c[j] * s[j] * series[k - j] for j in range(1, k + 1)) / k)
        for j, coefficient in enumerate(series):
            weight, multiple = form.share(r, j, fmpq)
            sums[weight] = sums[weight] + coefficient * last**r * multiple
    return newton(list(map(integer_multiple, [one, *sums[1:]])))
