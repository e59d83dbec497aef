"""Why a tensor is completable or not. A certificate is verified without the search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat

from semialg.core.document import Block, Display, Paragraph
from semialg.core.expressions import Number, Relation, Symbol
from semialg.core.graph import Entry, Slice
from semialg.core.precision import precision
from semialg.core.spelling import entry_text
from semialg.core.stored import exact, indices
from semialg.core.table import PartialTable
from semialg.solve.verdict import Certificate
from semialg.tensors.lattice import Lattice, monomial_value
from semialg.tensors.mass import TIE, log_lower_bound


@dataclass(frozen=True)
class _Numbers(Certificate):
    """A certificate that consists of rationals, indexed by entries, slices or parameters."""

    numbers: Mapping[Any, fmpq] = field(hash=False)

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        return self.proves(table)

    def proves(self, table: PartialTable) -> bool:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        return {"numbers": [[list(key), str(x)] for key, x in self.numbers.items()]}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls({indices(key): exact(x) for key, x in fields["numbers"]})

    def _by_entry(self) -> Iterator[Block]:
        return (Display(f"{entry_text(e)}: ", Number(x)) for e, x in self.numbers.items())

    def _on_positive_entries(self, table: PartialTable) -> bool:
        return all(table.values.get(entry, 0) > 0 for entry in self.numbers)


class ImpossibleZeros(_Numbers):
    """The zero entry, or none if the whole table is zero."""

    kind = "tensor zeros"
    answer = False

    def proves(self, table: PartialTable) -> bool:
        live = _live(table)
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
            lambda: log_lower_bound(self.numbers, table.values),
            [*table.values.values(), *self.numbers.values()],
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
        return _is_below_one(table, []) and _is_rigid(table)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("The data determines every entry, and their sum is less than 1.")


class SpareMass(_Numbers):
    """Parameters of a factorisation of mass below 1, which can be raised."""

    kind = "tensor spare mass"
    answer = True

    def proves(self, table: PartialTable) -> bool:
        names = [(j,) for j in range(1, len(self.numbers) + 1)]
        point = [self.numbers[name] for name in names]
        return _is_below_one(table, point) and not _is_rigid(table)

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


def _live(table: PartialTable) -> set[Slice]:
    return {pair for entry, value in table.values.items() if value for pair in enumerate(entry)}


def _is_rigid(table: PartialTable) -> bool:
    """Whether the data fixes every factor, up to rescaling the axes against each other."""
    live = _live(table)
    needs = (set(enumerate(entry)) - live for entry, value in table.values.items() if not value)
    dead = {pair for need in needs if len(need) == 1 for pair in need}
    incidence = [[int(e[a] == i) for a, i in live] for e, value in table.values.items() if value]
    freedom = len(live) - fmpz_mat(incidence).rank()
    return len(live) + len(dead) == sum(table.shape) and freedom == len(table.shape) - 1


def _is_below_one(table: PartialTable, point: list[fmpq]) -> bool:
    """Whether log u = W log t + K z fits the data, and has a total mass below 1.

    The lattice only proposes W and K. That they give a factorisation is tested here.
    """
    t, live = table.values, _live(table)
    positive = sorted(entry for entry, value in t.items() if value)
    if not positive or any(live >= set(enumerate(e)) for e, value in t.items() if not value):
        return False
    slices, (powers, kernel) = sorted(live), Lattice(positive).solution
    shift = kernel * fmpq_mat(len(point), 1, point)
    incidence = fmpq_mat([[int(e[axis] == i) for axis, i in slices] for e in positive])
    exponents, degree = (incidence * powers).numer_denom()
    if any((incidence * shift).entries()):
        return False
    for k, row in enumerate(exponents.tolist()):
        row[k] -= degree
        common = math.gcd(*row)
        if (
            monomial_value(
                {e: int(a // common) for e, a in zip(positive, row, strict=True) if a}, t
            )
            != 1
        ):
            return False

    def deficit() -> arb:
        logs = arb_mat(powers) * arb_mat([[arb(t[e]).log()] for e in positive]) + arb_mat(shift)
        sums = [arb(0)] * len(table.shape)
        for (axis, _), w in zip(slices, logs.entries(), strict=True):
            sums[axis] += w.exp()
        return 1 - math.prod(sums)

    return _is_positive(deficit, [*t.values(), *point])


def _is_positive(ball: Callable[[], arb | None], numbers: list[fmpq]) -> bool:
    """Whether the ball is proved positive. Long ``numbers`` in it earn bits past the limit."""
    bits, most = 64, max(TIE.value, 16 * max(x.height_bits() for x in numbers))
    while True:
        with precision(bits):
            value = ball()
        if value is None or not value.contains(0) or bits > most:
            return value is not None and value > 0
        bits *= 2
