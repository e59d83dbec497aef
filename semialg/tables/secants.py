"""How many entries of a sum of R tables of rank one are algebraically independent.

That is the rank of a Jacobian at a general point. At a random point modulo a prime it can only err
low, and counting parameters bounds it above. Where the two meet, the rank is proved.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from random import Random

from flint import nmod_mat

from semialg.algebra.minors import pivot_columns
from semialg.base.limits import INCIDENCE
from semialg.base.shapes import Entry, Shape, slices_of
from semialg.tables.echelon import direct_summands

_PRIME = 2**61 - 1


def most_parameters(shape: Shape, rank: int) -> int:
    """A bound on the dimension of all such sums, of any mass. For matrices it is the dimension."""
    lengths = [n for n in shape if n > 1]
    if len(lengths) == 2:
        rank = min(rank, *lengths)
        return rank * (sum(lengths) - rank)
    return min(math.prod(shape), rank * (1 + sum(n - 1 for n in shape)))


def used_shape(entries: Iterable[Entry]) -> Shape:
    """The shape without the slices that hold none of these entries."""
    return tuple(len(set(axis)) for axis in zip(*entries, strict=True))


class Tangents:
    """The gradients of some entries by the weights of the slices, at one random point.

    >>> from semialg.base.shapes import all_entries
    >>> tangents = Tangents([*all_entries((3, 3)), (4, 1)], 2)
    >>> tangents.rank, tangents.bound, list(map(len, tangents.components))
    (9, 9, [9])
    """

    def __init__(self, entries: Sequence[Entry], terms: int) -> None:
        # With a term for each entry, all are independent already.
        self.entries, self._terms = entries, min(terms, len(entries))
        slices, draw = sorted(slices_of(entries)), Random(0)
        size = len(slices) * self._terms
        INCIDENCE.require(size * len(entries), "the Jacobian has {} cells", "use a smaller pattern")
        weights = {s: [draw.randrange(_PRIME) for _ in range(self._terms)] for s in slices}
        first_row = {s: k * self._terms for k, s in enumerate(slices)}
        jacobian = nmod_mat(size, len(entries), _PRIME)
        for column, entry in enumerate(entries):
            for line in enumerate(entry):
                others = [weights[s] for s in enumerate(entry) if s != line]
                for k, factors in enumerate(zip(*others, strict=True)):
                    jacobian[first_row[line] + k, column] = math.prod(factors) % _PRIME
        self._echelon, self.rank = jacobian.rref()

    @cached_property
    def components(self) -> list[list[Entry]]:
        """The entries that circuits join. An entry that is in no circuit is left out."""
        pivots = pivot_columns(self._echelon, self.rank)
        circuits = {
            column: {column: 1}
            | {k: 1 for row, k in enumerate(pivots) if self._echelon[row, column]}
            for column in set(range(len(self.entries))).difference(pivots)
        }
        return [[self.entries[k] for k in group] for group, _ in direct_summands(circuits)]

    @property
    def bound(self) -> int:
        """An upper bound that is proved: no component has more than the parameters of its box."""

        def most(entries: Sequence[Entry]) -> int:
            return min(len(entries), most_parameters(used_shape(entries), self._terms))

        by_parts = len(self.entries) - sum(len(part) - most(part) for part in self.components)
        return min(by_parts, most(self.entries)) if self.entries else 0

    def determined_by_first(self, count: int) -> list[Entry]:
        """The entries whose gradients lie in the span of those of the first so many."""
        spanned = sum(k < count for k in pivot_columns(self._echelon, self.rank))
        return [
            entry
            for column, entry in enumerate(self.entries)
            if not any(self._echelon[row, column] for row in range(spanned, self.rank))
        ]
