"""The two products of linear forms that are computed: p_{d,n}, and the R whose norm it is.

With y_i^d = x_i, p is the product of 1 - Σ ζ_i y_i over all d-th roots of unity ζ_i, and R is the
product over those with ∏ ζ_i = 1. So p is a polynomial in e_1..e_n of the x_i, and R is one in
e_1..e_(n-1) and z = ∏ y_i. Both follow from the power sums of the forms, by Newton's identities.
With F_r(u) = Σ u^j / (dj + r)!, the m-th power sum is the number of forms times

    m! [t^m] Σ_r (t^n z)^r ∏ F_r(t^d x_i),

where r < d for R, and r = 0 for p.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpz

Field = Callable[[fmpz], Any]
"""Takes integers to the rationals, or to the residues modulo a large prime."""


@dataclass(frozen=True)
class Form:
    """p_{order,size} in the elementary basis, or its norm form R."""

    order: int
    size: int
    is_norm: bool = False

    @property
    def name(self) -> str:
        return f"{'R' if self.is_norm else 'p'}({self.order},{self.size})"

    @property
    def variables(self) -> tuple[str, ...]:
        return (*(f"e{k}" for k in range(1, self.size)), "z" if self.is_norm else f"e{self.size}")

    @property
    def factors(self) -> int:
        """The number of linear forms, which is the degree in the y."""
        return self.order ** (self.size - self.is_norm)

    @property
    def step(self) -> int:
        """Every term has a multiple of this for its degree in the y."""
        return math.gcd(self.order, self.size) if self.is_norm else self.order

    @property
    def top(self) -> int:
        """The greatest weight of a term. A weight is a degree in the y, in units of `step`."""
        return self.factors // self.step

    @cached_property
    def weights(self) -> tuple[int, ...]:
        """Those of the variables."""
        d, n = self.order, self.size
        degrees = (*range(d, d * n, d), n if self.is_norm else d * n)
        return tuple(degree // self.step for degree in degrees)

    def weight(self, exponents: Iterable[int]) -> int:
        return sum(map(operator.mul, self.weights, exponents))

    def term_count(self, top: int | None = None) -> int:
        """The number of monomials up to a weight, which bounds the number of terms."""
        counts = [1] * ((self.top if top is None else top) + 1)
        for weight in self.weights:
            for total in range(weight, len(counts)):
                counts[total] += counts[total - weight]
        return counts[-1]

    def coefficient_bits(self) -> int:
        """A proved bound, by the lemma on coefficients in papers/companion.tex."""
        mean_square = self.size + math.sqrt(self.size + 1)
        return math.ceil(self.factors / 2 * math.log2(mean_square)) + 1

    def work(self) -> int:
        """About the word operations of interpolation: points, steps at each, and primes."""
        if self.size == 1:
            return 1
        points = self.term_count() * self.size // self.top + 1
        return points * self.top**2 * (self.coefficient_bits() // 28 + 1)

    def residues(self, top: int) -> Iterator[tuple[int, int]]:
        """Each r that matters up to this weight, with the degree to which ∏ F_r is needed."""
        for r in range(self.order if self.is_norm else 1):
            if (degree := (top * self.step - self.size * r) // self.order) < 0:
                return
            yield r, degree

    def logarithm(self, r: int, degree: int, field: Field) -> list[Any]:
        """The c with log ∏ r! F_r(t x_i) = Σ c_k s_k t^k / k, for the power sums s of the x."""
        f = [field(fmpz.fac_ui(r)) / fmpz.fac_ui(self.order * j + r) for j in range(degree + 1)]
        c = [field(fmpz(0))]
        for k in range(1, degree + 1):
            c.append(k * f[k] - sum(c[j] * f[k - j] for j in range(1, k)))
        return c

    def share(self, r: int, j: int, field: Field) -> tuple[int, Any]:
        """The weight of z^r [t^j] ∏ r! F_r(t x_i), and its multiple in that power sum."""
        m = self.order * j + self.size * r
        return m // self.step, field(self.top * fmpz.fac_ui(m)) / fmpz.fac_ui(r) ** self.size
