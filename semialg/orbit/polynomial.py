"""p_{d,n} as a result, computed only as far as it is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from flint import fmpz_mpoly

from semialg.core.document import Block, Display, Paragraph
from semialg.core.errors import InputError, quoted
from semialg.core.expressions import Definition, FlintPolynomial, ring
from semialg.core.limits import TERMS, Limit, amount
from semialg.core.numbers import fraction, integer, rational
from semialg.core.progress import progress
from semialg.core.result import Result
from semialg.core.systems import PolynomialSystem
from semialg.orbit.power_sums import elementary_parts
from semialg.orbit.values import parts_at

DEGREE = Limit("degree", 2048, "degree of an orbit polynomial that is computed or evaluated")
BASES = ("monomial", "elementary")


@dataclass(frozen=True, repr=False)
class OrbitPolynomial(Result):
    """The polynomial of Proposition 5.2, which vanishes where Σ x_i^(1/order) = 1.

    >>> import semialg as sa
    >>> p = sa.orbit_polynomial(3, 3)
    >>> p.degree, p.term_count(), p.at([8, 1, 1])
    (9, 220, Fraction(0, 1))
    """

    kind = "orbit_polynomial"
    order: int
    size: int
    basis: str = "monomial"

    @property
    def degree(self) -> int:
        return self.order ** (self.size - 1)

    def _require_degree(self) -> None:
        what = f"{self._name} has degree {{}}"
        DEGREE.require(self.degree, what, "use compare_root_sum for the sign at a point")

    @property
    def _name(self) -> str:
        return f"p({self.order},{self.size})"

    def term_count(self) -> int:
        """The number of monomials that can occur, which bounds the number of terms."""
        self._require_degree()
        if self.basis == "monomial":
            return math.comb(self.degree + self.size, self.size)
        counts = [1] * (self.degree + 1)
        for part in range(1, self.size + 1):
            for weight in range(part, self.degree + 1):
                counts[weight] += counts[weight - part]
        return sum(counts)

    @cached_property
    def _value(self) -> fmpz_mpoly:
        d, n = self.order, self.size
        compact = OrbitPolynomial(d, n, "elementary").term_count()
        instead = "use --basis elementary" if compact <= TERMS.value else "evaluate it with --at"
        TERMS.require(self.term_count(), f"{self._name} has up to {{}} terms", instead)
        parts = elementary_parts(d, n)
        if self.basis == "monomial":
            x = ring([f"x{i}" for i in range(1, n + 1)]).gens()
            e = [sum(map(math.prod, combinations(x, k))) for k in range(1, n + 1)]
            parts = [part.compose(*e) for part in progress(parts, "expanding", len(parts))]
        return sum(parts)

    def polynomial(self) -> FlintPolynomial:
        """The terms, the lowest degree first."""
        return FlintPolynomial(self._value, ascending=True)

    def to_flint(self) -> fmpz_mpoly:
        return self._value + 0

    def at(self, values: Iterable[Any]) -> Fraction:
        """The exact value at x_1, ..., x_n, with no expansion."""
        point = [rational(x, f"x{i}") for i, x in enumerate(values, 1)]
        if len(point) != self.size:
            raise InputError(f"{self._name} needs {self.size} values, not {len(point)}")
        self._require_degree()
        return fraction(sum(parts_at(self.order, point)))

    def document(self) -> Iterator[Block]:
        yield Display(Definition("p", self.polynomial()))

    def summary(self) -> Iterator[Block]:
        if self.degree <= 9:
            return self.document()
        text = f"{self._name}, of degree {amount(self.degree)}, in the {self.basis} basis."
        return iter([Paragraph(f"{text} For its terms, use export() or save().")])

    def system(self) -> PolynomialSystem:
        polynomial = self.polynomial()
        return PolynomialSystem(polynomial.variables, polynomial)

    def command(self) -> list[str]:
        return f"diagonal --order {self.order} --size {self.size} --basis {self.basis}".split()

    def to_json(self) -> dict[str, Any]:
        polynomial = self.polynomial()
        terms = ([exponents, str(c)] for exponents, c in polynomial.terms())
        fields = {"order": self.order, "size": self.size, "basis": self.basis}
        return {**fields, "variables": polynomial.variables, "terms": terms}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> OrbitPolynomial:
        return orbit_polynomial(fields["order"], fields["size"], fields["basis"])


def orbit_polynomial(order: Any, size: Any, basis: str = "monomial") -> OrbitPolynomial:
    """p_{order,size}, in x1..xn or in their elementary symmetric functions e1..en.

    >>> import semialg as sa
    >>> sa.orbit_polynomial(order=2, size=2, basis="elementary")
      p = 1 - 2*e1 - 4*e2 + e1^2
    """
    d, n = integer(order, "the order"), integer(size, "the size")
    if basis not in BASES:
        raise InputError(f"unknown basis {quoted(basis)}; choose from {', '.join(BASES)}")
    DEGREE.require(n // 100, "the size alone implies a degree above {}")
    return OrbitPolynomial(d, n, basis)
