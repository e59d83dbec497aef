"""Coordinates in which the total mass of a core is a Laurent polynomial of low degree.

Axes that divide the entries in the same way have the same shares where the mass is least, so they
are given the same weights. The unknowns are a scale and the weights of all slices but the first of
each axis. A change of variables that is invertible over Z turns them into coordinates y, which the
data fixes, and parameters x. A coordinate is a monomial in the entries, or else a *root*.
"""

import itertools
import math
import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from semialg.base.limits import TERMS
from semialg.base.progress import timed
from semialg.base.shapes import Entry, Slice
from semialg.notation.formulas import ring
from semialg.tables.lattice import hermite_form, integer_basis, monomial_value

Vector = list[int]


class Chart:
    """Polynomials in the coordinates y, the parameters x, the monomials w, and the mass T.

    The monomials in the entries generate all others. Coordinate i is monomial i, or else a root.

    Attributes
    ----------
    parameters, mass
        The positions of the x, and that of T.
    roots
        For the position of each root, the polynomial that it solves.

    >>> chart = Chart([(1, 1, 1), (1, 2, 2), (2, 1, 2)])
    >>> chart.parameters, chart.roots
    ([3], {})
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = tuple(entries)
        columns = [_renumbered(axis) for axis in zip(*entries, strict=True)]
        self._twins = Counter(columns)
        # Each unknown weight, by its axis and an entry in its slice.
        self._weights = [
            (columns.index(column), column.index(k), column)
            for column in self._twins
            for k in range(1, max(column) + 1)
        ]
        incidence = fmpz_mat(
            [
                [1, *(self._twins[c] * (c[e] == c[member]) for _, member, c in self._weights)]
                for e in range(len(entries))
            ]
        )
        self._monomials = integer_basis(incidence)
        rank, size = len(self._monomials), incidence.ncols()
        form, rows = hermite_form((fmpz_mat(self._monomials) * incidence).transpose(), size)
        hermite = fmpz_mat(form[:rank])
        # Row i has the exponents of the coordinates in monomial i.
        self._hermite = hermite.transpose()
        directions = self._shortened(rows[rank:])
        self._change = [_nearest(row, directions) for row in timed(rows[:rank])] + directions
        counts = {"y": rank, "x": size - rank, "w": rank}
        self._ring = ring([*(f"{x}{i}" for x, n in counts.items() for i in range(n)), "T"])
        self.parameters, self.mass = list(range(rank, size)), size + rank
        v = self._ring.gens()
        self.roots = {
            i: math.prod(v[j] ** hermite[j, i] for j in range(i + 1)) - v[size + i]
            for i in range(rank)
            if hermite[i, i] > 1
        }
        self.conjugates = int(math.prod(hermite[i, i] for i in range(rank)))

    def _axes(self, vector: Sequence[Any], first: Any) -> Iterable[tuple[list[Any], int]]:
        """The members of a vector of unknowns on each axis, and the number of such axes."""
        rest = iter(vector[1:])
        for column, count in self._twins.items():
            yield [first, *itertools.islice(rest, max(column))], count

    def _degree(self, direction: Vector) -> int:
        """That of the mass along a direction, once its denominator is cleared."""
        return sum(count * (max(axis) - min(axis)) for axis, count in self._axes(direction, 0))

    def _shortened(self, directions: list[Vector]) -> list[Vector]:
        """Another basis, in which adding one direction to another lowers no degree."""
        if len(directions) > 1:
            directions = [list(map(int, row)) for row in fmpz_mat(directions).lll().tolist()]
        is_reduced = False
        while not is_reduced:
            is_reduced = True
            for i, j in timed(itertools.permutations(range(len(directions)), 2)):
                for sign in 1, -1:
                    other = [
                        a + sign * b for a, b in zip(directions[i], directions[j], strict=True)
                    ]
                    if self._degree(other) < self._degree(directions[i]):
                        directions[i], is_reduced = other, False
        return sorted(directions, key=self._degree)

    def equation(self) -> fmpz_mpoly:
        """M - T, times the monomial that clears its denominator."""
        count = self._ring.nvars()
        padding = [0] * (count - len(self._change))
        unknowns = [[*column, *padding] for column in zip(*self._change, strict=True)]
        axes = list(self._axes(unknowns, [0] * count))
        terms = math.prod(math.comb(len(axis) + twins - 1, twins) for axis, twins in axes)
        TERMS.require(terms, "the total mass has {} terms")
        mass, shift = self._ring.constant(1), unknowns[0]
        for axis, twins in timed(axes):
            least = list(map(min, zip(*axis, strict=True)))
            cleared = (tuple(map(operator.sub, row, least)) for row in axis)
            mass *= self._ring.from_dict(dict(Counter(cleared))) ** twins
            shift = [a + twins * b for a, b in zip(shift, least, strict=True)]
        up, down = (self._ring.term(1, [max(s * a, 0) for a in shift]) for s in (1, -1))
        return mass * up - self._ring.gen(self.mass) * down

    def constant_mass(self) -> Iterator[tuple[list[fmpq], int]]:
        """The terms of M if there is no parameter: exponents of the entries, and a coefficient."""
        rank = len(self._monomials)
        terms = sorted(self.equation().terms(), key=lambda term: term[0][self.mass])
        below, _ = terms.pop()
        rows = [list(map(operator.sub, a[:rank], below)) for a, _ in terms]
        exponents = fmpz_mat(rows) * self._hermite.inv() * fmpz_mat(self._monomials)
        return zip(exponents.tolist(), (c for _, c in terms), strict=True)

    def known(self, values: Sequence[fmpq]) -> dict[int, fmpq]:
        """The variables that are rational in the values of the entries, by position."""
        size = len(self._change)
        return {
            i + size * (i in self.roots): monomial_value(
                dict(zip(self.entries, exponents, strict=True)),
                dict(zip(self.entries, values, strict=True)),
            )
            for i, exponents in enumerate(self._monomials)
        }

    def point(self, values: Sequence[fmpq], shares: Mapping[Slice, Any], mass: Any) -> list[Any]:
        """All variables, at a table with these entries whose twin axes have the same shares."""
        first = self.entries[0]
        unknowns = [values[0]]
        for axis, member, _ in self._weights:
            unknowns.append(shares[axis, self.entries[member][axis]] / shares[axis, first[axis]])
        inverse = fmpz_mat(self._change).inv().transpose().tolist()
        found = [math.prod(map(pow, unknowns, map(int, row))) for row in timed(inverse)]
        known = self.known(values)
        monomials = [known.get(len(found) + i, fmpq(1)) for i in range(len(self._monomials))]
        return [*found, *monomials, mass]

    def in_entries(self, polynomials: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
        """Polynomials without roots and parameters, in the `entry_ring`, over one denominator."""
        size, rank = len(self._change), len(self._monomials)
        places = [i + size * (i in self.roots) for i in range(rank)]
        to_entries = fmpz_mat(
            [[*row, 0] for row in self._monomials] + [[0] * len(self.entries) + [1]]
        )
        rows = [[a[i] for i in (*places, -1)] for f in polynomials for a in f.monoms()]
        exponents = (fmpz_mat(rows) * to_entries).tolist()
        least = list(map(min, zip(*exponents, strict=True)))
        cleared = (tuple(map(operator.sub, row, least)) for row in exponents)
        context = entry_ring(len(self.entries))
        return [
            context.from_dict(dict(zip(itertools.islice(cleared, len(f)), f.coeffs(), strict=True)))
            for f in polynomials
        ]


def entry_ring(count: int) -> fmpz_mpoly_ctx:
    """A variable for each entry of a core, and T."""
    return ring([*(f"s{k}" for k in range(count)), "T"])


def _renumbered(indices: Sequence[int]) -> tuple[int, ...]:
    """From 0, in the order of their first use."""
    numbers: dict[int, int] = {}
    return tuple(numbers.setdefault(i, len(numbers)) for i in indices)


def _nearest(vector: Vector, directions: list[Vector]) -> Vector:
    """A short vector that differs from this one by an integer combination of the directions."""
    if not directions:
        return vector
    basis = fmpq_mat(directions)
    steps = (basis * basis.transpose()).solve(basis * fmpq_mat([vector]).transpose())
    rounded = fmpq_mat([[fmpq(step.round()) for step in steps.entries()]])
    return [int(a) for a in (fmpq_mat([vector]) - rounded * basis).entries()]
