"""Minors: listing them, and finding a nonzero one among the observed entries."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, nmod_mat

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.limits import SUBMATRICES
from semialg.base.pickling import Portable
from semialg.base.progress import Deadline, progress, timed
from semialg.base.shapes import Entry, Shape, all_entries
from semialg.notation.formulas import Expression, product, total


@dataclass(frozen=True)
class Minor(Portable):
    """Equally many rows and columns, from 1."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def entries(self) -> list[Entry]:
        return list(itertools.product(self.rows, self.columns))

    def terms(self) -> Iterator[tuple[int, tuple[Entry, ...]]]:
        """The signs and the entries in Leibniz's formula."""
        for columns in itertools.permutations(self.columns):
            inversions = sum(j > k for j, k in itertools.combinations(columns, 2))
            yield (-1) ** inversions, tuple(zip(self.rows, columns, strict=True))

    def formula(self, cell: Callable[[Entry], Expression]) -> Expression:
        return total(product([sign, *map(cell, entries)]) for sign, entries in self.terms())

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

    Over a number field of some ``degree``, give its `rational_blocks`. Pivots come in whole blocks.
    """
    columns = first_independent(matrix.transpose().tolist(), size * degree)
    if len(columns) < size * degree:
        return None
    chosen = [[matrix[i, j] for j in columns] for i in range(matrix.nrows())]
    rows = first_independent(chosen, len(columns))
    return Minor(*(tuple(k // degree + 1 for k in lines[::degree]) for lines in (rows, columns)))


def first_independent(vectors: list[list[fmpq]], count: int) -> list[int]:
    """The places of at most so many. A few are tried at a time, since a full rank is slow."""
    found: list[int] = []
    for start in timed(range(0, len(vectors), 2 * count)):
        tried = [*found, *range(start, min(start + 2 * count, len(vectors)))]
        echelon, rank = fmpq_mat([vectors[k] for k in tried]).transpose().rref()
        found = [tried[k] for k in pivot_columns(echelon, rank)]
        if len(found) >= count:
            break
    return found[:count]


def pivot_columns(echelon: fmpz_mat | fmpq_mat | nmod_mat, rank: int) -> list[int]:
    """Of a matrix in echelon form."""
    pivots, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        pivots.append(column)
    return pivots


def observed_minor(values: Mapping[Entry, fmpq], size: int) -> Minor | None:
    """A nonzero minor of observed entries, if the search meets one within its limits."""
    return next(observed_minors(values, size), None)


def observed_minors(values: Mapping[Entry, fmpq], size: int) -> Iterator[Minor]:
    """One for each choice of rows that has any, as far as the limits allow."""
    seen: dict[int, set[int]] = defaultdict(set)
    for i, j in values:
        seen[i].add(j)
    # The fullest rows come first, and a choice of rows is dropped once it shares too few columns.
    order = sorted(seen, key=lambda i: (-len(seen[i]), i))
    steps, deadline = progress(itertools.count(), "submatrices"), Deadline()

    def extend(start: int, rows: list[int], shared: set[int]) -> Iterator[Minor]:
        if len(rows) == size:
            rows, columns = sorted(rows), sorted(shared)
            found = first_independent([[values[i, j] for i in rows] for j in columns], size)
            if len(found) == size:
                yield Minor(tuple(rows), tuple(columns[k] for k in found))
            return
        for position in range(start, len(order)):
            if next(steps) > SUBMATRICES.value or not deadline.left:
                break
            row = order[position]
            if len(common := shared & seen[row]) >= size:
                yield from extend(position + 1, [*rows, row], common)

    return extend(0, [], {j for _, j in values})


def rational_blocks(
    shape: Shape, entries: Mapping[Entry, fmpq_poly], irreducible: fmpq_poly
) -> fmpq_mat:
    """A matrix over Q[x]/(irreducible), with each entry as the block by which it multiplies.

    That multiplies the rank by the degree.
    """
    degree, x = irreducible.degree(), fmpq_poly([0, 1])
    matrix = fmpq_mat(*(n * degree for n in shape))
    for (i, j), value in entries.items():
        for k in range(degree):
            image = value * x**k % irreducible
            for l in range(degree):
                matrix[(i - 1) * degree + k, (j - 1) * degree + l] = image[l]
    return matrix


def algebraic_rank(rows: Sequence[Sequence[RealAlgebraic]]) -> int:
    """By elimination, unless the numbers lie in one quadratic field, where FLINT is far quicker."""
    radicands = {x.D if x.is_quadratic else None for row in rows for x in row}
    if None not in radicands and len(radicands - {0}) <= 1:
        return _quadratic_rank(rows)
    rank, left = 0, list(rows)
    while left:
        first = left.pop()
        if (k := next((k for k, x in enumerate(first) if x), None)) is not None:
            rank += 1
            left = [[x * first[k] - y * r[k] for x, y in zip(r, first, strict=True)] for r in left]
    return rank


def _quadratic_rank(rows: Sequence[Sequence[RealAlgebraic]]) -> int:
    """The rank of a matrix of numbers a + b√D, with one D for all."""
    shape, cells = (len(rows), len(rows[0])), list(chain.from_iterable(rows))
    (D,) = {x.D for x in cells if x.b} or {0}
    modulus = fmpq_poly([-D, 0, 1] if D else [0, 1])
    entries = {e: fmpq_poly([x.a, x.b]) for e, x in zip(all_entries(shape), cells, strict=True)}
    return rational_blocks(shape, entries, modulus).rank() // modulus.degree()
