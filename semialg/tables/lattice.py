"""The positive solutions u of ∏ u_s = t_e, which are linear equations A log u = log t.

The axes can be rescaled against each other, so u is 1 at the first used slice of every axis but
the first. What is left is log u = W log t + K z, where z has one coordinate for each parameter.
"""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz_mat

from semialg.algebra.minors import pivot_columns
from semialg.base.limits import INCIDENCE, PRECISION
from semialg.base.progress import Deadline, Search, checkpoint, timed
from semialg.base.shapes import Entry, Slice, slices_of
from semialg.engines import child
from semialg.tables import graph

Rows = list[list[int]]
Nonzeros = list[tuple[int, int, int]]
"""The row, the column and the value of each nonzero cell of a matrix."""
Exponents = dict[Entry, int]
"""A Laurent monomial in the entries."""

# FLINT cannot be interrupted, so a larger Hermite or echelon form gets a process of its own.
_QUICK_HERMITE, _QUICK_ECHELON = 10**7, 4 * 10**8


class Lattice:
    """The incidence matrix A of some entries against their slices, solved once for all data.

    >>> lattice = Lattice([(1, 1, 1), (1, 2, 2), (2, 1, 2)])
    >>> lattice.parameters, list(lattice.binomials())
    (1, [])
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = tuple(entries)
        self.slices = sorted(slices_of(entries))
        self.axes: list[list[int]] = [[] for _ in entries[0]]
        for position, (axis, _) in enumerate(self.slices):
            self.axes[axis].append(position)
        self._fixed = {axis[0] for axis in self.axes[1:]}
        self._incidence = _incidence(entries, self.slices)
        for e, s in itertools.product(range(len(entries)), self._fixed):
            self._incidence[e, s] = 0
        self._echelon, self._scale, rank = _echelon_form(self._incidence.transpose())
        self._basis = pivot_columns(self._echelon, rank)
        self.parameters = len(self.slices) - len(self._fixed) - rank

    def binomials(self) -> Iterator[Exponents]:
        """Monomials that are 1 in rank one: a basis over Q of the left kernel of A.

        That is enough on positive data.
        """
        for e in timed(sorted(set(range(len(self.entries))).difference(self._basis))):
            exponents = {b: -int(self._echelon[row, e]) for row, b in enumerate(self._basis)}
            exponents[e] = int(self._scale)
            common = math.gcd(*exponents.values())
            yield {self.entries[b]: a // common for b, a in sorted(exponents.items()) if a}

    @cached_property
    def solution(self) -> tuple[fmpq_mat, fmpq_mat]:
        """W and K. Only independent entries occur in W, and K has primitive integer columns."""
        rows = self._incidence.tolist()
        unit = [[int(b == e) for e in range(len(rows))] for b in timed(self._basis)]
        return self._solve([rows[b] for b in self._basis], unit)

    def integral_solution(self) -> tuple[fmpq_mat, fmpq_mat]:
        """W and K, where W is integral if it can be: if all nonzero Smith invariants are 1."""
        powers, kernel = self.solution
        if powers.numer_denom()[1] != 1:
            powers, kernel = self._solve(*hermite_form(self._incidence, len(self._basis)))
        if powers.numer_denom()[1] != 1 and self.parameters == 1:
            bezout = kernel.numer_denom()[0].hnf(transform=True)[1].tolist()[:1]
            powers -= kernel * (fmpq_mat(bezout) * powers)
        return powers, kernel

    def _solve(self, rows: Rows, sides: Rows) -> tuple[fmpq_mat, fmpq_mat]:
        count = len(self.slices)
        augmented = fmpz_mat([row + side for row, side in zip(rows, sides, strict=True)])
        checkpoint()
        echelon, scale, rank = _echelon_form(augmented)
        checkpoint()
        pivots, reduced = pivot_columns(echelon, rank), echelon.tolist()
        powers = [[0] * len(self.entries)] * count
        for s, row in zip(pivots, reduced, strict=True):
            powers[s] = row[count:]
        kernel = fmpq_mat(count, self.parameters)
        for j, free in timed(enumerate(sorted(set(range(count)).difference(pivots, self._fixed)))):
            column = {s: -int(row[free]) for s, row in zip(pivots, reduced, strict=True)}
            column[free] = int(scale)
            common = math.gcd(*column.values())
            for s, a in column.items():
                kernel[s, j] = a // common
        return fmpq_mat(fmpz_mat(powers)) / scale, kernel


def _is_quick(matrix: fmpz_mat) -> bool:
    m, n = matrix.nrows(), matrix.ncols()
    return m * n * min(m, n) <= _QUICK_ECHELON or child.is_inside()


def _echelon_form(matrix: fmpz_mat) -> tuple[fmpz_mat, int, int]:
    """The reduced row echelon form times a whole number, that number, and the rank."""
    if _is_quick(matrix):
        return matrix.rref()
    with Search(what := "the linear algebra of a tensor", "use a smaller pattern"):
        shape = matrix.nrows(), matrix.ncols()
        cells, scale, rank = child.call(what, Deadline(), _sparse_echelon, shape, _sparse(matrix))
        return _dense(shape, cells), scale, rank


def _sparse_echelon(shape: tuple[int, int], cells: Nonzeros) -> tuple[Nonzeros, int, int]:
    echelon, scale, rank = _dense(shape, cells).rref()
    return _sparse(echelon), int(scale), rank


def _sparse(matrix: fmpz_mat) -> Nonzeros:
    rows, columns = timed(range(matrix.nrows())), range(matrix.ncols())
    return [(i, j, int(a)) for i in rows for j in columns if (a := matrix[i, j])]


def _dense(shape: tuple[int, int], cells: Nonzeros) -> fmpz_mat:
    matrix = fmpz_mat(*shape)
    for i, j, a in cells:
        matrix[i, j] = a
    return matrix


def hermite_form(matrix: fmpz_mat, count: int) -> tuple[Rows, Rows]:
    """The first so many rows of the Hermite normal form, and of the matrix that leads to it."""
    rows = [list(map(int, row)) for row in matrix.tolist()]
    if len(rows) ** 2 * len(rows[0]) <= _QUICK_HERMITE:
        return _hermite_form(rows, count)
    with Search(what := "a Hermite normal form", "use a smaller pattern"):
        return child.call(what, Deadline(), _hermite_form, rows, count)


def _hermite_form(rows: Rows, count: int) -> tuple[Rows, Rows]:
    form, transform = (
        [[int(matrix[i, j]) for j in range(matrix.ncols())] for i in range(count)]
        for matrix in fmpz_mat(rows).hnf(transform=True)
    )
    return form, transform


def _row_basis(matrix: fmpz_mat) -> tuple[list[int], bool]:
    """Rows that are a basis over Q, of small index, and whether they are one over Z."""
    echelon, scale, rank = _echelon_form(matrix.transpose())
    basis = pivot_columns(echelon, rank)
    # Row i has the coefficients of basis row i in every row. One below 1 can lower the index.
    tableau = [[fmpq(a, scale) for a in row] for row in timed(echelon.tolist()[:rank])]

    def places() -> Iterator[tuple[int, int]]:
        return ((i, j) for i in timed(range(rank)) for j in range(matrix.nrows()))

    while small := next(((i, j) for i, j in places() if 0 < abs(tableau[i][j]) < 1), None):
        i, j = small
        pivot, basis[i] = [a / tableau[i][j] for a in tableau[i]], j
        tableau = [
            [a - row[j] * b for a, b in zip(row, pivot, strict=True)] for row in timed(tableau)
        ]
        tableau[i] = pivot
    return sorted(basis), all(tableau[i][j].q == 1 for i, j in places())


def integer_basis(matrix: fmpz_mat) -> Rows:
    """Combinations of the rows that are a basis over Z of all. It prefers single rows.

    >>> integer_basis(fmpz_mat([[2], [1]])), integer_basis(fmpz_mat([[2], [3]]))
    ([[0, 1]], [[-1, 1]])
    """
    basis, is_integral = _row_basis(matrix)
    if is_integral:
        return [[int(j == b) for j in range(matrix.nrows())] for b in basis]
    reduced, combinations = matrix.lll(transform=True)
    pairs = zip(combinations.tolist(), reduced.tolist(), strict=True)
    return [list(map(int, row)) for row, image in pairs if any(image)]


def _incidence(entries: Sequence[Entry], slices: Collection[Slice]) -> fmpz_mat:
    INCIDENCE.require(len(entries) * len(slices), "the incidence matrix has {} cells")
    matrix, column = fmpz_mat(len(entries), len(slices)), {s: k for k, s in enumerate(slices)}
    for row, entry in enumerate(entries):
        for s in enumerate(entry):
            matrix[row, column[s]] = 1
    return matrix


def independent_entries(entries: Sequence[Entry]) -> list[Entry]:
    """A basis of the rows of A. Nearly always, every other entry is a monomial in these."""
    return [entries[k] for k in _row_basis(_incidence(entries, slices_of(entries)))[0]]


def incidence_rank(entries: Sequence[Entry]) -> int:
    """The rank of A, which is the dimension of the toric variety.

    >>> incidence_rank([(1, 1), (1, 2), (2, 1), (2, 2)])
    3
    """
    if not entries or len(entries[0]) == 2:
        return graph.forest_size(entries)
    matrix = _incidence(entries, slices_of(entries))
    return matrix.rank() if _is_quick(matrix) else _echelon_form(matrix)[2]


def monomial_value(exponents: Mapping[Entry, int], values: Mapping[Entry, fmpq]) -> fmpq:
    """The exact value of a Laurent monomial at positive data."""
    bits = sum(abs(a) * values[e].height_bits() for e, a in exponents.items())
    PRECISION.require(bits, "a monomial in the entries has {} bits")
    return math.prod((values[e] ** a for e, a in exponents.items()), start=fmpq(1))
