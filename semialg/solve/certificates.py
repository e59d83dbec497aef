"""Certificates for rank one, each with the few lines that verify it from the definition."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import arb, fmpq

from semialg.core.document import Block, Display, Paragraph, Table
from semialg.core.errors import quoted
from semialg.core.expressions import Definition, Number, product_of
from semialg.core.graph import Entry, Slice
from semialg.core.limits import ENTRIES, PRECISION
from semialg.core.numbers import six_digits
from semialg.core.pattern import require_index
from semialg.core.precision import precision
from semialg.core.stored import indices, typed
from semialg.core.table import PartialTable
from semialg.solve.quadratic import Quadratic
from semialg.solve.verdict import Certificate

_NOTHING = Quadratic(fmpq(0))


def place(table: PartialTable, entry: Entry) -> str:
    return f"({', '.join(table.label(axis, i) for axis, i in enumerate(entry))})"


def decimal(value: fmpq | arb) -> str:
    """Six digits of a rational or a ball of any size."""
    with precision():
        return arb(value).str(6, radius=False)


@dataclass(frozen=True)
class Completion(Certificate):
    """Probability vectors u and v, by their nonzero weights."""

    kind, answer = "completion", True
    shape: tuple[int, ...]
    weights: Mapping[Slice, Quadratic] = field(hash=False)

    def factor(self, axis: int) -> list[Quadratic]:
        """u for axis 0, and v for axis 1."""
        require_index(self.shape, axis)
        return [self.weights.get((axis, i), _NOTHING) for i in range(1, self.shape[axis] + 1)]

    def __getitem__(self, entry: Entry) -> Quadratic:
        """The entry in a row and a column, from 1."""
        if not isinstance(entry, (tuple, list)):
            raise TypeError(f"an entry is a row and a column, as in c[1, 2], not {quoted(entry)}")
        if len(entry) != 2:
            raise IndexError(f"an entry of a matrix has 2 indices, not {len(entry)}")
        for axis, index in enumerate(entry):
            require_index(self.shape, axis, index)
        return self.weights.get((0, entry[0]), _NOTHING) * self.weights.get((1, entry[1]), _NOTHING)

    # Python would otherwise iterate by asking for c[0].
    __iter__ = None

    def floats(self) -> list[list[float]]:
        """The table, rounded."""
        ENTRIES.require(math.prod(self.shape), "the dense table has {} cells", "use the factors")
        u, v = (list(map(float, self.factor(axis))) for axis in (0, 1))
        return [[x * y for y in v] for x in u]

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        errors = (self[entry] - value for entry, value in table.values.items())
        return (
            self.shape == table.shape
            and all(weight.is_real and weight.sign() >= 0 for weight in self.weights.values())
            and all(sum(self.factor(axis)) == 1 for axis in (0, 1))
            and all((e - tolerance).sign() <= 0 <= (e + tolerance).sign() for e in errors)
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        rest = " The other lines have weight 0." if len(self.weights) < sum(self.shape) else ""
        yield Paragraph(f"Each entry is the weight of its row times that of its column.{rest}")
        yield Table(
            [
                f"{('row', 'column')[axis]} {table.label(axis, i)}",
                six_digits(x.approximation()),
                x.formula(),
            ]
            for (axis, i), x in sorted(self.weights.items())
        )

    def to_json(self) -> dict[str, Any]:
        return {name: [x.to_json() for x in self.factor(axis)] for axis, name in enumerate("uv")}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Completion:
        sides = [list(map(Quadratic.from_json, typed(fields, name, list))) for name in "uv"]
        weights = {(axis, i): x for axis in (0, 1) for i, x in enumerate(sides[axis], 1) if x}
        return cls(tuple(map(len, sides)), weights)


@dataclass(frozen=True)
class _ByEntries(Certificate):
    answer = False
    entries: tuple[Entry, ...]

    def to_json(self) -> dict[str, Any]:
        return {"entries": self.entries}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Any:
        return cls(tuple(map(indices, fields["entries"])))


class BadCycle(_ByEntries):
    """A cycle, in order, whose alternate entries have different products."""

    kind = "cycle"
    reads_tolerance = True

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        halves, m = (self.entries[::2], self.entries[1::2]), table.values
        lines = [sorted(pair for entry in half for pair in enumerate(entry)) for half in halves]
        low = [product_of(max(m[e] - tolerance, fmpq(0)) for e in half) for half in halves]
        high = [product_of(m[e] + tolerance for e in half) for half in halves]
        return lines[0] == lines[1] and (low[0] > high[1] or low[1] > high[0])

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("These entries form a cycle, so independence makes the two products equal:")
        for half in self.entries[::2], self.entries[1::2]:
            value = product_of(table.values[entry] for entry in half)
            names = " times ".join(place(table, entry) for entry in half)
            yield Display(f"{names} is ", Number(value), f", about {decimal(value)}")


class BadZero(_ByEntries):
    """A zero, a positive entry in its row, and one in its column (Definition 2.15)."""

    kind = "zero between live lines"

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        (zero, across, down), m = self.entries, table.values
        return zero == (across[0], down[1]) and m[zero] == 0 < m[across] * m[down]

    def explain(self, table: PartialTable) -> Iterator[Block]:
        zero, across, down = (place(table, entry) for entry in self.entries)
        yield Paragraph(
            f"Entry {zero} is zero, so its whole row or its whole column must be. But {across} in "
            f"its row and {down} in its column are positive."
        )


def _excess(sums: list[fmpq]) -> fmpq | arb:
    """Σ √b - 1, exactly or to many digits. It can be zero only if every root is rational."""
    if all((b.p * b.q).is_square() for b in sums):
        return sum(fmpq(b.p.isqrt(), b.q.isqrt()) for b in sums) - 1
    bits = 64
    while True:
        PRECISION.require(bits, "the comparison needs {} bits")
        with precision(bits):
            gap = sum(arb(b).sqrt() for b in sums) - 1
        if gap.rel_accuracy_bits() > 30:
            return gap
        bits *= 2


class BadMass(_ByEntries):
    """A spanning forest of the positive entries, each entry adding one line to its tree."""

    kind = "total mass"

    def _sums(self, table: PartialTable) -> tuple[list[fmpq], set[Slice]]:
        weights: dict[Slice, fmpq] = {}
        totals: list[list[fmpq]] = []
        tree: set[Slice] = set()
        for entry in self.entries:
            old, new = sorted(enumerate(entry), key=lambda line: line not in weights)
            if old not in weights:
                weights[old], tree = fmpq(1), {old}
                totals.append([fmpq(1), fmpq(0)])
            if new in weights or old not in tree or not table.values[entry] > 0:
                raise ValueError("not a forest of positive entries")
            weights[new] = table.values[entry] / weights[old]
            totals[-1][new[0]] += weights[new]
            tree.add(new)
        return [u * v for u, v in totals], set(weights)

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        sums, live = self._sums(table)
        zeros = [list(enumerate(entry)) for entry, value in table.values.items() if not value]
        if not sums:
            return len(zeros) == math.prod(table.shape)
        settled = live.union(*(lines for lines in zeros if live.intersection(lines)))
        if len(sums) > 1:
            return _excess(sums) > 0
        return sums[0] > 1 or (len(settled) == sum(table.shape) and sums[0] < 1)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        sums, _ = self._sums(table)
        if not sums:
            yield Paragraph("Every entry is zero, so nothing is left to carry the mass.")
            return
        yield Paragraph("The positive entries determine blocks of the table, with these sums:")
        for l, b in enumerate(sums, 1):
            yield Display(Definition(f"b{l}", Number(b)), f", about {decimal(b)}")
        gap = _excess(sums) if len(sums) > 1 else sums[0] - 1
        if len(sums) > 1:
            yield Paragraph(
                f"Their square roots must add up to at most 1, and pass it by {decimal(gap)}."
            )
        elif gap > 0:
            yield Paragraph(f"The sum passes 1 by {decimal(gap)}.")
        else:
            yield Paragraph(
                f"The sum falls short of 1 by {decimal(-gap)}, and no line can take that."
            )
