"""The positive solutions u of ∏ u_s = t_e, which are linear equations A log u = log t.

The axes can be rescaled against each other, so u is 1 at the first used slice of every axis but
the first. What is left is log u = W log t + K z, where z has one coordinate for each parameter.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz_mat

from semialg.algebra.minors import pivot_columns
from semialg.base.limits import INCIDENCE, PRECISION
from semialg.base.shapes import Entry, slices_of
from semialg.tables import graph

Binomial = dict[Entry, int]
"""Exponents whose monomial is 1 on every positive tensor of rank one."""


class Lattice:
    """The incidence matrix A of some entries against their slices, solved once for all data.

    >>> lattice = Lattice([(1, 1, 1), (1, 2, 2), (2, 1, 2)])
    >>> lattice.parameters, list(lattice.binomials())
    (1, [])
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = tuple(entries)
        self.slices = sorted(slices_of(entries))
        INCIDENCE.require(len(entries) * len(self.slices), "the incidence matrix has {} cells")
        self.axes: list[list[int]] = [[] for _ in entries[0]]
        for position, (axis, _) in enumerate(self.slices):
            self.axes[axis].append(position)
        self._fixed = {axis[0] for axis in self.axes[1:]}
        self._incidence = fmpz_mat(
            [
                [int(e[a] == i and s not in self._fixed) for s, (a, i) in enumerate(self.slices)]
                for e in entries
            ]
        )
        self._echelon, self._scale, rank = self._incidence.transpose().rref()
        self._basis = pivot_columns(self._echelon, rank)
        self.parameters = len(self.slices) - len(self._fixed) - rank

    def binomials(self) -> Iterator[Binomial]:
        """A basis over Q of the left kernel of A, which is enough on positive data."""
        for e in sorted(set(range(len(self.entries))).difference(self._basis)):
            exponents = {b: -int(self._echelon[row, e]) for row, b in enumerate(self._basis)}
            exponents[e] = int(self._scale)
            common = math.gcd(*exponents.values())
            yield {self.entries[b]: a // common for b, a in sorted(exponents.items()) if a}

    @cached_property
    def solution(self) -> tuple[fmpq_mat, fmpq_mat]:
        """W and K. Only independent entries occur in W, and K has primitive integer columns."""
        rows = self._incidence.tolist()
        unit = [[int(b == e) for e in range(len(rows))] for b in self._basis]
        return self._solve([rows[b] for b in self._basis], unit)

    def integral_solution(self) -> tuple[fmpq_mat, fmpq_mat]:
        """W and K, where W is integral if it can be: if all nonzero Smith invariants are 1."""
        powers, kernel = self.solution
        if powers.numer_denom()[1] != 1:
            rank = len(self._basis)
            hermite, transform = self._incidence.hnf(transform=True)
            powers, kernel = self._solve(hermite.tolist()[:rank], transform.tolist()[:rank])
        if powers.numer_denom()[1] != 1 and self.parameters == 1:
            bezout = kernel.numer_denom()[0].hnf(transform=True)[1].tolist()[:1]
            powers -= kernel * (fmpq_mat(bezout) * powers)
        return powers, kernel

    def _solve(self, rows: list[list[int]], sides: list[list[int]]) -> tuple[fmpq_mat, fmpq_mat]:
        count = len(self.slices)
        augmented = fmpz_mat([row + side for row, side in zip(rows, sides, strict=True)])
        echelon, scale, rank = augmented.rref()
        pivots, reduced = pivot_columns(echelon, rank), echelon.tolist()
        powers = [[0] * len(self.entries)] * count
        for s, row in zip(pivots, reduced, strict=True):
            powers[s] = row[count:]
        kernel = fmpq_mat(count, self.parameters)
        for j, free in enumerate(sorted(set(range(count)).difference(pivots, self._fixed))):
            column = {s: -int(row[free]) for s, row in zip(pivots, reduced, strict=True)}
            column[free] = int(scale)
            common = math.gcd(*column.values())
            for s, a in column.items():
                kernel[s, j] = a // common
        return fmpq_mat(fmpz_mat(powers)) / scale, kernel


def incidence_rank(entries: Sequence[Entry]) -> int:
    """The rank of A, which is the dimension of the toric variety.

    >>> incidence_rank([(1, 1), (1, 2), (2, 1), (2, 2)])
    3
    """
    slices = slices_of(entries)
    if not entries or len(entries[0]) == 2:
        return len(slices) - len(graph.components(entries))
    INCIDENCE.require(len(entries) * len(slices), "the incidence matrix has {} cells")
    return fmpz_mat([[int(e[axis] == i) for axis, i in slices] for e in entries]).rank()


def is_rigid(entries: Sequence[Entry]) -> bool:
    """Whether positive entries fix the factors on their slices, up to rescaling the axes."""
    return incidence_rank(entries) == len(slices_of(entries)) - len(entries[0]) + 1


def monomial_value(exponents: Mapping[Entry, int], values: Mapping[Entry, fmpq]) -> fmpq:
    """The exact value of a Laurent monomial at positive data."""
    bits = sum(abs(a) * values[e].height_bits() for e, a in exponents.items())
    PRECISION.require(bits, "a monomial in the entries has {} bits")
    return math.prod((values[e] ** a for e, a in exponents.items()), start=fmpq(1))
