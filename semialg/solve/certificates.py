"""Certificates for rank one, each with the few lines that verify it from the definition."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import arb, ctx, fmpq

from semialg.core.document import Block, Display, Paragraph, Table
from semialg.core.expressions import Definition, Number
from semialg.core.graph import Entry, Slice
from semialg.core.limits import ENTRIES
from semialg.core.table import PartialTable
from semialg.orbit.values import compare_root_sum
from semialg.solve.quadratic import Quadratic
from semialg.solve.verdict import Certificate, Verdict

_NOTHING = Quadratic(fmpq(0))


def place(table: PartialTable, entry: Entry) -> str:
    return f"({', '.join(table.label(axis, i) for axis, i in enumerate(entry))})"


def decimal(value: Any) -> str:
    """Six digits of a rational or a ball of any size."""
    return arb(value).str(6, radius=False)


@dataclass(frozen=True)
class Completion(Certificate):
    """Probability vectors u and v, by their nonzero weights."""

    kind, answer = "completion", True
    shape: tuple[int, ...]
    weights: Mapping[Slice, Quadratic] = field(hash=False)

    def factor(self, axis: int) -> list[Quadratic]:
        """u for axis 0, and v for axis 1."""
        return [self.weights.get((axis, i), _NOTHING) for i in range(1, self.shape[axis] + 1)]

    def __getitem__(self, entry: Entry) -> Quadratic:
        return self.weights.get((0, entry[0]), _NOTHING) * self.weights.get((1, entry[1]), _NOTHING)

    def floats(self) -> list[list[float]]:
        """The table, rounded."""
        ENTRIES.require(math.prod(self.shape), "the dense table has {} cells", "use the factors")
        u, v = (list(map(float, self.factor(axis))) for axis in (0, 1))
        return [[x * y for y in v] for x in u]

    def verify(self, verdict: Verdict) -> bool:
        slack, table = verdict.tolerance or 0, verdict.table
        errors = (self[entry] - value for entry, value in table.values.items())
        return (
            self.shape == table.shape
            and all(sum(self.factor(axis)) == 1 for axis in (0, 1))
            and all(weight.sign() >= 0 for weight in self.weights.values())
            and all((e - slack).sign() <= 0 <= (e + slack).sign() for e in errors)
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        rest = " The other lines have weight 0." if len(self.weights) < sum(self.shape) else ""
        yield Paragraph(f"Each entry is the weight of its row times that of its column.{rest}")
        yield Table(
            [f"{('row', 'column')[axis]} {table.label(axis, i)}", f"{float(x):.6g}", x.formula()]
            for (axis, i), x in sorted(self.weights.items())
        )

    def to_json(self) -> dict[str, Any]:
        return {name: [x.to_json() for x in self.factor(axis)] for axis, name in enumerate("uv")}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Completion:
        sides = [list(map(Quadratic.from_json, fields[name])) for name in "uv"]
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
        return cls(tuple(tuple(map(int, entry)) for entry in fields["entries"]))


class BadCycle(_ByEntries):
    """A cycle, in order, whose alternate entries have different products."""

    kind = "cycle"

    def verify(self, verdict: Verdict) -> bool:
        halves, slack, m = (
            (self.entries[::2], self.entries[1::2]),
            verdict.tolerance or 0,
            verdict.table.values,
        )
        lines = [sorted(pair for entry in half for pair in enumerate(entry)) for half in halves]
        low = [math.prod(max(m[e] - slack, 0) for e in half) for half in halves]
        high = [math.prod(m[e] + slack for e in half) for half in halves]
        return verdict.rank == 1 and lines[0] == lines[1] and (low[0] > high[1] or low[1] > high[0])

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("These entries form a cycle, so independence makes the two products equal:")
        for half in self.entries[::2], self.entries[1::2]:
            value = math.prod(table.values[entry] for entry in half)
            names = " times ".join(place(table, entry) for entry in half)
            yield Display(f"{names} is ", Number(fmpq(value)), f", about {decimal(value)}")


class BadZero(_ByEntries):
    """A zero, a positive entry in its row, and one in its column (Definition 2.15)."""

    kind = "zero between live lines"

    def verify(self, verdict: Verdict) -> bool:
        (zero, across, down), m = self.entries, verdict.table.values
        exact = verdict.rank == 1 and not verdict.tolerance
        return exact and zero == (across[0], down[1]) and m[zero] == 0 < m[across] * m[down]

    def explain(self, table: PartialTable) -> Iterator[Block]:
        zero, across, down = (place(table, entry) for entry in self.entries)
        yield Paragraph(
            f"Entry {zero} is zero, so its whole row or its whole column must be. But {across} in "
            f"its row and {down} in its column are positive."
        )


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

    def verify(self, verdict: Verdict) -> bool:
        table = verdict.table
        if verdict.rank > 1 or verdict.tolerance:
            return False
        sums, live = self._sums(table)
        zeros = [list(enumerate(entry)) for entry, value in table.values.items() if not value]
        if not sums:
            return len(zeros) == math.prod(table.shape)
        settled = live.union(*(lines for lines in zeros if live.intersection(lines)))
        rigid = len(sums) == 1 and len(settled) == sum(table.shape)
        return compare_root_sum(sums) > 0 or (rigid and sums[0] != 1)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        sums, _ = self._sums(table)
        if not sums:
            yield Paragraph("Every entry is zero, so nothing is left to carry the mass.")
            return
        yield Paragraph("The positive entries determine blocks of the table, with these sums:")
        for l, b in enumerate(sums, 1):
            yield Display(Definition(f"b{l}", Number(b)), f", about {decimal(b)}")
        with ctx.workprec(64 + 4 * max(b.height_bits() for b in sums)):
            gap = sum(arb(b).sqrt() for b in sums) - 1 if len(sums) > 1 else arb(sums[0] - 1)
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
