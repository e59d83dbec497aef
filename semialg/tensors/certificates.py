"""Why a tensor is completable or not. A certificate is verified without the search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from flint import arb, ctx, fmpq

from semialg.core.document import Block, Display, Paragraph
from semialg.core.errors import LimitError
from semialg.core.expressions import Number, Relation, Symbol
from semialg.core.graph import Entry, Slice
from semialg.core.numbers import rational
from semialg.core.spelling import entry_text
from semialg.core.table import PartialTable
from semialg.solve.verdict import Certificate, Verdict
from semialg.tensors.lattice import Lattice, monomial_value
from semialg.tensors.mass import Mass, log_lower_bound, precisions
from semialg.tensors.support import Support


@dataclass(frozen=True)
class _Numbers(Certificate):
    """A certificate that consists of rationals, indexed by entries, slices or parameters."""

    numbers: Mapping[Any, fmpq] = field(hash=False)

    def verify(self, verdict: Verdict) -> bool:
        # A no for rank one and exact data says nothing of a higher rank or of nearby data.
        applies = self.answer or (verdict.rank == 1 and not verdict.tolerance)
        return applies and self.proves(verdict.table)

    def proves(self, table: PartialTable) -> bool:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        return {"numbers": [[list(key), str(x)] for key, x in self.numbers.items()]}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls({tuple(key): rational(x) for key, x in fields["numbers"]})

    def _by_entry(self) -> Iterator[Block]:
        return (Display(f"{entry_text(e)}: ", Number(x)) for e, x in self.numbers.items())

    def _on_positive_entries(self, table: PartialTable) -> bool:
        return all(table.values.get(entry, 0) > 0 for entry in self.numbers)


class ImpossibleZeros(_Numbers):
    """The zero entry, or none if the whole table is zero."""

    kind = "tensor zeros"
    answer = False

    def proves(self, table: PartialTable) -> bool:
        live = Support(table).live
        if not self.numbers:
            return table.pattern.is_full and not live
        return all(table.values.get(e) == 0 and live >= set(enumerate(e)) for e in self.numbers)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        for entry in self.numbers:
            yield Paragraph(
                f"Entry {entry_text(entry)} is zero, but each of its slices has a positive entry."
            )
        if not self.numbers:
            yield Paragraph("Every entry is observed and zero.")


class FailedBinomial(_Numbers):
    """Exponents of positive entries."""

    kind = "tensor binomial"
    answer = False

    def proves(self, table: PartialTable) -> bool:
        sums: dict[Slice, fmpq] = {}
        for entry, exponent in self.numbers.items():
            for pair in enumerate(entry):
                sums[pair] = sums.get(pair, 0) + exponent
        return (
            self._on_positive_entries(table)
            and not any(sums.values())
            and all(a.q == 1 for a in self.numbers.values())
            and monomial_value({e: int(a) for e, a in self.numbers.items()}, table.values) != 1
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            "These exponents add up to 0 on every slice, so in rank one the product of the "
            "entries to these powers is 1. Here it is not."
        )
        yield from self._by_entry()


class TooMuchMass(_Numbers):
    """Weights of positive entries for the AM-GM inequality."""

    kind = "tensor weights"
    answer = False

    def proves(self, table: PartialTable) -> bool:
        return self._on_positive_entries(table) and _is_positive(
            lambda: log_lower_bound(self.numbers, table.values)
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            "Let w be these weights of entries, and p their sums over the slices. By the AM-GM "
            "inequality the total mass is at least the product of all t^w over the product of "
            "all p^p, which exceeds 1."
        )
        yield from self._by_entry()


class TooLittleMass(_Numbers):
    """No numbers are needed: the data fixes the mass."""

    kind = "tensor deficit"
    answer = False

    def proves(self, table: PartialTable) -> bool:
        support = Support(table)
        return not any(support.free_slices()) and _is_below_one(table, support, [])

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("The data determines every entry, and their sum is less than 1.")


class SpareMass(_Numbers):
    """Parameters of a factorisation of mass below 1, which can be raised."""

    kind = "tensor spare mass"
    answer = True

    def proves(self, table: PartialTable) -> bool:
        support = Support(table)
        return (
            support.impossible_zero is None
            and (bool(self.numbers) or any(support.free_slices()))
            and _is_below_one(table, support, list(self.numbers.values()))
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            "The data has a factorisation of total mass below 1, which "
            + (
                "grows without bound as a parameter moves from"
                if self.numbers
                else "a slice without a positive entry can make up."
            )
        )
        for (j,), z in self.numbers.items():
            yield Display(Relation(Symbol(f"z{j}"), "=", Number(z)))


class ProbabilityVectors(_Numbers):
    """The nonzero coordinates of a completion, by slice."""

    kind = "tensor factors"
    answer = True

    def proves(self, table: PartialTable) -> bool:
        factors = self.numbers
        return (
            all(0 <= a < len(table.shape) and 0 < i <= table.shape[a] for a, i in factors)
            and all(u > 0 for u in factors.values())
            and all(
                sum(u for s, u in factors.items() if s[0] == axis) == 1
                for axis in range(len(table.shape))
            )
            and all(
                math.prod(factors.get(s, 0) for s in enumerate(entry)) == value
                for entry, value in table.values.items()
            )
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("The data comes from these probability vectors, which are zero elsewhere.")
        for (axis, index), u in self.numbers.items():
            yield Display(f"axis {axis + 1}, slice {index}: ", Number(u))


def failed_binomial(lattice: Lattice, values: Mapping[Entry, fmpq]) -> FailedBinomial | None:
    for binomial in lattice.binomials():
        if monomial_value(binomial, values) != 1:
            return FailedBinomial({entry: fmpq(a) for entry, a in binomial.items()})
    return None


def _is_below_one(table: PartialTable, support: Support, point: list[fmpq]) -> bool:
    if not support.positive:
        return False
    lattice = Lattice(support.positive)
    if lattice.parameters != len(point) or failed_binomial(lattice, table.values):
        return False
    mass = Mass(lattice, table.values)
    return _is_positive(lambda: -mass.at(point)[0])


def _is_positive(ball: Callable[[], arb | None]) -> bool:
    """Whether the number is proved positive within the limit."""
    try:
        for bits in precisions():
            with ctx.workprec(bits):
                value = ball()
            if value is None or not value.contains(0):
                return value is not None and value > 0
    except LimitError:
        pass
    return False
