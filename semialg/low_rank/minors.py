"""Minors: listing them, and finding a nonzero one among the observed entries."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from semialg.core.graph import Entry
from semialg.core.limits import Limit
from semialg.core.progress import Deadline, progress
from semialg.core.spelling import Shape

SUBMATRICES = Limit("submatrices", 10**5, "submatrices tried in a search for a nonzero minor")


@dataclass(frozen=True)
class Minor:
    """Equally many rows and columns, from 1."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def terms(self) -> Iterator[tuple[int, tuple[Entry, ...]]]:
        """The signs and the entries in Leibniz's formula."""
        for columns in itertools.permutations(self.columns):
            inversions = sum(j > k for j, k in itertools.combinations(columns, 2))
            yield (-1) ** inversions, tuple(zip(self.rows, columns, strict=True))

    def at(self, values: Mapping[Entry, fmpq]) -> fmpq:
        return submatrix(values, self.rows, self.columns).det()

    def __str__(self) -> str:
        rows, columns = (", ".join(map(str, lines)) for lines in (self.rows, self.columns))
        return f"rows {rows} and columns {columns}"


def minor_count(shape: Shape, size: int) -> int:
    return math.prod(math.comb(n, size) for n in shape)


def all_minors(shape: Shape, size: int) -> Iterator[Minor]:
    choices = (itertools.combinations(range(1, n + 1), size) for n in shape)
    return itertools.starmap(Minor, itertools.product(*choices))


def submatrix(
    values: Mapping[Entry, fmpq], rows: Sequence[int], columns: Sequence[int]
) -> fmpq_mat:
    return fmpq_mat([[values[i, j] for j in columns] for i in rows])


def nonzero_minor(matrix: fmpq_mat, size: int, degree: int = 1) -> Minor | None:
    """A nonzero minor of this size, or None if the rank is smaller.

    Over a number field, each entry is given as the ``degree`` × ``degree`` block by which it
    multiplies. Pivots then come in whole blocks.
    """
    columns = _pivots(matrix)[: size * degree]
    if len(columns) < size * degree:
        return None
    rows = _pivots(fmpq_mat([[matrix[i, j] for i in range(matrix.nrows())] for j in columns]))
    return Minor(*(tuple(k // degree + 1 for k in lines[::degree]) for lines in (rows, columns)))


def _pivots(matrix: fmpq_mat) -> list[int]:
    reduced, rank = matrix.rref()
    return [next(j for j in range(matrix.ncols()) if reduced[i, j]) for i in range(rank)]


def observed_minor(values: Mapping[Entry, fmpq], size: int) -> Minor | None:
    """A nonzero minor of observed entries, if the search meets one within its limits."""
    seen: dict[int, set[int]] = defaultdict(set)
    for i, j in values:
        seen[i].add(j)
    # The fullest rows come first, and a choice of rows is dropped once it shares too few columns.
    order = sorted(seen, key=lambda i: (-len(seen[i]), i))
    steps, deadline = progress(itertools.count(), "submatrices"), Deadline()

    def extend(start: int, rows: list[int], shared: set[int]) -> Minor | None:
        if len(rows) == size:
            rows, columns = sorted(rows), sorted(shared)
            found = nonzero_minor(submatrix(values, rows, columns), size)
            return found and Minor(tuple(rows), tuple(columns[j - 1] for j in found.columns))
        for position in range(start, len(order)):
            if next(steps) > SUBMATRICES.value or not deadline.left:
                break
            row = order[position]
            common = shared & seen[row]
            if len(common) >= size and (found := extend(position + 1, [*rows, row], common)):
                return found
        return None

    return extend(0, [], {j for _, j in values})
