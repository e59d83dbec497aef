"""The entries that a matrix of rank at most R is forced to have, by linear algebra.

R rows with a nonzero observed minor span the row space. Any line that has R entries in independent
known lines is then known too, and so a block grows. Each new entry annuls one minor of size R + 1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpq_mat

from semialg.algebra.minors import Minor, first_independent, observed_minors
from semialg.base.limits import ENTRIES
from semialg.base.progress import timed
from semialg.base.shapes import Entry
from semialg.tables import graph
from semialg.tables.partial_table import PartialTable


@dataclass
class Forcing:
    """The data with the entries that it forces, some of which may be negative."""

    values: dict[Entry, fmpq]
    reasons: dict[Entry, Minor] = field(default_factory=dict)
    """For each forced entry, in the order found, a minor whose other entries were known."""
    conflict: Minor | None = None
    """A minor of known entries that is not zero."""

    def leading_to(self, entries: Iterable[Entry]) -> tuple[Minor, ...]:
        """The reasons that it takes to know these entries, in order."""
        needed, waiting = set(), list(entries)
        while waiting:
            if (entry := waiting.pop()) in self.reasons and entry not in needed:
                needed.add(entry)
                waiting += self.reasons[entry].entries()
        return tuple(minor for entry, minor in self.reasons.items() if entry in needed)


def force(table: PartialTable, rank: int) -> Forcing:
    """Grow a block from each nonzero minor of size R, until nothing is new or one conflicts."""
    found, blocks = Forcing(dict(table.values)), list[_Block]()
    cells, known = table.shape[0] * table.shape[1], -1
    while known < len(found.values):
        known = len(found.values)
        for seed in observed_minors(found.values, rank):
            if any(block.holds(seed) for block in blocks):
                continue
            blocks.append(block := _Block(found, seed))
            block.grow()
            if found.conflict or block.size == cells:
                return found
        # A block must try again if another one has added to its lines.
        blocks = blocks[-1:]
    return found


class _Block:
    """Lines with a vector of R numbers each. Their entries are the products of those vectors."""

    def __init__(self, found: Forcing, seed: Minor) -> None:
        self.found, self.base = found, (seed.rows, seed.columns)
        self.rank = len(seed.rows)
        unit = ([fmpq(int(i == k)) for k in seed.rows] for i in seed.rows)
        self.vectors: tuple[dict[int, list[fmpq]], ...] = (
            dict(zip(seed.rows, unit, strict=True)),
            {j: [found.values[i, j] for i in seed.rows] for j in seed.columns},
        )

    @property
    def size(self) -> int:
        return len(self.vectors[0]) * len(self.vectors[1])

    def holds(self, minor: Minor) -> bool:
        rows, columns = self.vectors
        return rows.keys() >= set(minor.rows) and columns.keys() >= set(minor.columns)

    def grow(self) -> None:
        adjacent = graph.neighbours(sorted(self.found.values))
        joined = [(axis, i) for axis, lines in enumerate(self.base) for i in lines]
        for line in timed(joined):
            for (axis, i), _ in adjacent[line]:
                met = [k for (_, k), _ in adjacent[axis, i]] if i not in self.vectors[axis] else []
                if self._join(axis, i, [k for k in met if k in self.vectors[1 - axis]]):
                    joined.append((axis, i))
                if self.found.conflict:
                    return

    def _join(self, axis: int, i: int, met: Sequence[int]) -> bool:
        """Add a line, if it has entries in R independent lines of the block."""
        across, values = self.vectors[1 - axis], self.found.values
        if len(met) < self.rank:
            return False
        chosen = [met[k] for k in first_independent([across[k] for k in met], self.rank)]
        if len(chosen) < self.rank:
            return False
        entry = {k: (k, i) if axis else (i, k) for k in across}
        right = fmpq_mat([[values[entry[k]]] for k in chosen])
        self.vectors[axis][i] = own = fmpq_mat([across[k] for k in chosen]).solve(right).entries()
        ENTRIES.require(self.size, "the data forces {} entries or more", "ask for rank one")
        for k, vector in across.items():
            value = sum(x * y for x, y in zip(own, vector, strict=True))
            if values.get(entry[k]) == value:
                continue
            lines = tuple(sorted((*self.base[axis], i))), tuple(sorted((*chosen, k)))
            minor = Minor(*lines[::-1]) if axis else Minor(*lines)
            if entry[k] in values:
                self.found.conflict = minor
                break
            values[entry[k]], self.found.reasons[entry[k]] = value, minor
        return True
