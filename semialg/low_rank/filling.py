"""Values for the unobserved entries: rationals, of which two may trade a square root."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from semialg.core.document import Table
from semialg.core.expressions import Number, Root, expression
from semialg.core.graph import Entry
from semialg.core.numbers import fraction
from semialg.core.stored import exact, indices
from semialg.core.table import PartialTable
from semialg.low_rank.scope import unobserved
from semialg.low_rank.segment import Segment


@dataclass(frozen=True)
class Filling:
    """The root of ``radicand`` is added to the first of the ``ends`` and taken from the second."""

    values: Mapping[Entry, fmpq] = field(hash=False)
    ends: tuple[Entry, ...] = ()
    radicand: fmpq = field(default_factory=fmpq)

    def grid(self, table: PartialTable) -> Table:
        """The completed matrix, exactly."""
        cells = {e: expression(x) for e, x in {**table.values, **self.values}.items()}
        for entry, sign in zip(self.ends, (1, -1), strict=False):
            cells[entry] += sign * Root(Number(self.radicand))
        return table.grid(cells)

    def floats(self, table: PartialTable) -> list[list[float]]:
        """The completed matrix, rounded."""
        cells = {**table.values, **self.values}
        if self.ends:
            # Twice the digits of the exact parts, so that a difference keeps its accuracy.
            bits = 64 + 2 * sum(
                x.height_bits() for x in (self.radicand, *map(cells.__getitem__, self.ends))
            )
            p, q = self.radicand.p, self.radicand.q
            root = fmpq((p * q << 2 * bits).isqrt(), q << bits)
            cells[self.ends[0]] += root
            cells[self.ends[1]] -= root
        m, n = table.shape
        return [[float(fraction(cells[i + 1, j + 1])) for j in range(n)] for i in range(m)]

    def completes(self, table: PartialTable, rank: int) -> bool:
        """Test the definition: nonnegative entries, sum one, and rank at most ``rank``."""
        if self.values.keys() != set(unobserved(table.pattern)):
            return False
        cells = {**table.values, **self.values}
        # Only the entry that gains the root may have a negative rational part.
        floor = dict.fromkeys(self.ends[:1], self.radicand)
        if any(x < 0 and x**2 > floor.get(e, 0) for e, x in cells.items()):
            return False
        if sum(cells.values()) != 1:
            return False
        m, n = table.shape
        rows = [[cells[i + 1, j + 1] for j in range(n)] for i in range(m)]
        if not self.ends:
            return fmpq_mat(rows).rank() <= rank
        r = self.radicand
        if len(self.ends) != 2 or len(self.values.keys() & self.ends) != 2:
            return False
        if not 0 < r <= cells[self.ends[1]] ** 2 or (r.p * r.q).is_square():
            return False
        # Over the rationals, A + B sqrt(r) acts as [[A, rB], [B, A]], with twice the rank.
        doubled = fmpq_mat([row + [0] * n for row in rows] + [[0] * n + row for row in rows])
        for (i, j), sign in zip(self.ends, (1, -1), strict=True):
            doubled[i - 1, n + j - 1], doubled[m + i - 1, j - 1] = sign * r, sign
        return doubled.rank() <= 2 * rank

    def to_json(self) -> dict[str, Any]:
        values = [[list(entry), str(value)] for entry, value in self.values.items()]
        return {"values": values, "ends": self.ends, "radicand": str(self.radicand)}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Filling:
        values = {indices(entry): exact(value) for entry, value in fields["values"]}
        return cls(values, tuple(map(indices, fields["ends"])), exact(fields["radicand"]))


def fillings_at_roots(
    segment: Segment, holes: tuple[Entry, ...], polynomial: fmpq_poly
) -> list[Filling]:
    """The points of the segment where a polynomial of degree at most two vanishes.

    For the zero polynomial, the ends of the segment stand for all of it.
    """

    def at(x: fmpq, ends: tuple[Entry, ...] = (), radicand: fmpq | int = 0) -> Filling:
        values = segment.at(x)
        return Filling({hole: values[hole] for hole in holes}, ends, fmpq(radicand))

    length = segment.length
    roots = [root for root, _ in polynomial.roots()] if polynomial else {fmpq(0), length}
    if roots or polynomial.degree() < 2:
        return [at(x) for x in sorted(roots) if 0 <= x <= length]
    centre = -polynomial[1] / (2 * polynomial[2])
    radicand = centre**2 - polynomial[0] / polynomial[2]

    def root_exceeds(x: fmpq) -> bool:
        return x < 0 or x**2 < radicand

    return [
        at(centre, ends, radicand)
        for ends, gains, loses in (
            (segment.ends[::-1], length - centre, centre),
            (segment.ends, centre, length - centre),
        )
        if radicand > 0 and root_exceeds(-gains) and not root_exceeds(loses)
    ]
