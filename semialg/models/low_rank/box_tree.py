"""The proof by a tree of boxes that a matrix has no completion of rank two.

The nonnegative vectors in the span of the columns form a cone. Its edges a and c have the sum 1,
and a_i = c_k = 0 for some i < k. Each such pair is the root of a tree, which halves the box of all
(a, c) until no part of it is left. Column j is s (θ a + (1 - θ) c), with the mass s.

The test is in integers that are rounded outwards, and takes nothing from `box_search`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Self

from flint import fmpq

from semialg.base.limits import BOXES
from semialg.base.progress import progress, timed
from semialg.base.stored import indices, typed
from semialg.models.shared.certificates import Certificate
from semialg.notation.documents import Paragraph, Passage, counted
from semialg.notation.phrases import Hint, index_set
from semialg.tables.partial_table import PartialTable

GRID_BITS = 30
"""The corners of a box are multiples of 2^-30. A product of two then fits a machine word."""
LEAF, MOST_LINES = ".", 26
# The few leaves that machine words do not settle are tried again with so many bits.
_MANY_BITS, _AT_ONCE = 256, 2048


@dataclass(frozen=True)
class BoxTree(Certificate):
    """The edges a and c have a coordinate for each of the ``lines`` of the ``axis``.

    Each of the ``levels`` has a character for each box. A dot is a leaf. The n-th small letter
    halves a_n, and the n-th capital c_n. The halves follow one another in the next level, the lower
    first. Every box is tightened by Σa = Σc = 1 before it is halved or tested.
    """

    kind, answer, reads_rank = "tree of boxes", False, True
    axis: int
    lines: tuple[int, ...]
    levels: tuple[str, ...]

    @property
    def size(self) -> int:
        """The number of boxes."""
        return sum(map(len, self.levels))

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        is_matrix = len(table.shape) == 2 and self.axis in (0, 1)
        if not (is_matrix and rank <= 2 and 2 <= len(set(self.lines)) == len(self.lines)):
            return False
        if len(self.lines) > MOST_LINES or sum(table.values.values()) > 1:
            return False
        if not all(1 <= i <= table.shape[self.axis] for i in self.lines):
            return False
        BOXES.require(self.size, "the tree has {} boxes")
        quick, slow = (_Leaves(self, table, bits) for bits in (GRID_BITS, _MANY_BITS))
        return not any(
            slow.open_ones(*quick.open_ones(low, high))[0].size
            for low, high in timed(progress(self._leaves(), "boxes"))
        )

    def _leaves(self) -> Iterator[tuple[Any, Any]]:
        """Their corners, a few at a time. The indices are the edge, the line and the box."""
        import numpy

        m, one = len(self.lines), 2**GRID_BITS
        charts = list(combinations(range(m), 2))
        low = numpy.zeros((2, m, len(charts)), numpy.int32)
        high = low + one
        for n, (i, k) in enumerate(charts):
            high[0, i, n] = high[1, k, n] = 0
        for level in self.levels:
            if len(level) != low.shape[2] or not re.fullmatch("[.a-zA-Z]+", level):
                raise ValueError("a level does not fit the one before it")
            codes = numpy.frombuffer(level.encode(), numpy.uint8).astype(int)
            for start in range(0, len(level), _AT_ONCE):
                some = slice(start, start + _AT_ONCE)
                least, most = (
                    low[:, :, some].astype(numpy.int64),
                    high[:, :, some].astype(numpy.int64),
                )
                # The others cannot add up to more than their upper ends, or less than their lower.
                raised = numpy.maximum(least, one - (most.sum(1, keepdims=True) - most))
                lowered = numpy.minimum(most, one - (least.sum(1, keepdims=True) - least))
                low[:, :, some], high[:, :, some] = raised, lowered.clip(0)
                is_tested = (codes[some] == ord(LEAF)) & (raised <= lowered).all((0, 1))
                yield raised[:, :, is_tested], lowered[:, :, is_tested]
            halved = numpy.flatnonzero(codes != ord(LEAF))
            edge = (codes[halved] < ord("a")).astype(int)
            line = codes[halved] - numpy.where(edge, ord("A"), ord("a"))
            middle = (low[edge, line, halved].astype(numpy.int64) + high[edge, line, halved]) // 2
            low, high = low[:, :, halved].repeat(2, 2), high[:, :, halved].repeat(2, 2)
            first = 2 * numpy.arange(len(halved))
            high[edge, line, first] = low[edge, line, first + 1] = middle
        if low.size:
            raise ValueError("the last level is not all leaves")

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        own, other = ("row", "column") if self.axis == 0 else ("column", "row")
        is_whole = set(self.lines) >= {entry[self.axis] for entry in table.values}
        start = ["Each"] if is_whole else [f"On the {own}s ", index_set(self.lines), ", each"]
        yield Paragraph(
            *start,
            f" {other} would be a nonnegative combination of two probability vectors. A tree of "
            f"{counted(self.size, 'box', 'boxes')} covers all such pairs. On each leaf, some "
            f"{other} is no such combination, or the sums of the {other}s cannot add up to 1.",
            Hint(" The tree is in the output of --format json."),
        )

    def to_json(self) -> dict[str, Any]:
        return {"axis": self.axis, "lines": self.lines, "levels": self.levels}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        levels = tuple(map(str, typed(fields, "levels", list)))
        return cls(typed(fields, "axis", int), indices(fields["lines"]), levels)


class _Leaves:
    """The test of boxes against the data. An integer n here stands for n / 2^bits."""

    def __init__(self, tree: BoxTree, table: PartialTable, bits: int) -> None:
        self.one, self.bits = 2**bits, bits
        self.kind: Any = "int64" if bits == GRID_BITS else object
        self.columns: dict[int, dict[int, fmpq]] = defaultdict(dict)
        outside = fmpq(0)
        for entry, x in table.values.items():
            if entry[tree.axis] in tree.lines:
                self.columns[entry[1 - tree.axis]][tree.lines.index(entry[tree.axis])] = x
            else:
                outside += x
        self.most_mass = int(((1 - outside) * self.one).ceil())
        sizes = len(tree.lines), len(self.columns)
        self.has_all_mass = sizes == (table.shape[tree.axis], table.shape[1 - tree.axis])

    def open_ones(self, low: Any, high: Any) -> tuple[Any, Any]:
        """Those of the boxes on which the data is not shown to be impossible."""
        import numpy

        # The least and the most mass of the columns so far.
        masses = numpy.zeros((2, low.shape[2]), self.kind)
        for column in sorted(self.columns.values(), key=len, reverse=True):
            if not low.size:
                break
            corners = (x.astype(self.kind) << (self.bits - GRID_BITS) for x in (low, high))
            fits, *bounds = self._column(column, *corners)
            masses += bounds
            is_open = fits & (masses[0] <= self.most_mass)
            low, high, masses = low[:, :, is_open], high[:, :, is_open], masses[:, is_open]
        is_open = masses[1] >= (self.one if self.has_all_mass else 0)
        return low[:, :, is_open], high[:, :, is_open]

    def _column(self, column: dict[int, fmpq], low: Any, high: Any) -> tuple[Any, Any, Any]:
        """Whether some θ fits a column, and the least and the most that its mass s can be.

        Each entry t lies between s L(θ) and s U(θ), where L and U take the lower and the upper ends
        of a and c. So does their sum, for which Σa = Σc = 1 gives better ends.
        """
        import numpy

        one, rows = self.one, list(column)
        values = [*column.values(), sum(column.values())]
        below = numpy.array([int((x * one).floor()) for x in values], self.kind)[:, None]
        above = numpy.array([int((x * one).ceil()) for x in values], self.kind)[:, None]
        L, U = low[:, rows], high[:, rows]
        least_sum = numpy.maximum(L.sum(1), one - (high.sum(1) - U.sum(1)))
        most_sum = numpy.minimum(U.sum(1), one - (low.sum(1) - L.sum(1)))
        L = numpy.concatenate([L, least_sum[:, None]], 1)
        U = numpy.concatenate([U, most_sum[:, None]], 1)

        # For any two rows, t_k U_i(θ) - t_i L_k(θ) ≥ 0. It is p at θ = 1, and q at θ = 0.
        i, k = numpy.nonzero(1 - numpy.eye(len(values)))
        p, q = self._scaled(above[k] * U[:, i] - below[i] * L[:, k], 1)
        crossing = abs(q) * one // numpy.maximum(abs(p - q), 1)
        first = numpy.where(q < 0, crossing, 0).max(0).clip(0, one)
        last = numpy.where(p < 0, crossing + 1, one).min(0).clip(0, one)
        fits = (first <= last) & ((p >= 0) | (q >= 0)).all(0)

        t, at_first, at_last = self._means(U, below, (first, last), 1)
        least = t * one // numpy.maximum(numpy.maximum(at_first, at_last), 1)
        most = numpy.full_like(first, one)
        if self.has_all_mass:
            t, at_first, at_last = self._means(L, above, (first, last), -1)
            reach = numpy.minimum(at_first, at_last)
            most = numpy.where(reach > 0, t * one // numpy.maximum(reach, 1) + 1, one).min(0)
        return fits, least.max(0).clip(0, 2 * one), most.clip(0, one)

    def _means(self, lines: Any, t: Any, ends: tuple[Any, Any], sign: int) -> list[Any]:
        """Weighted means of two rows: of their entries, and of their lines at both ends of θ.

        Any weights would be right, and these make the mean level if the slopes have opposite signs.
        With the ``sign`` 1 the lines are rounded up and the entries down, and with -1 the reverse.
        """
        import numpy

        one, slopes = self.one, abs(lines[0] - lines[1]) + 1
        i, k = numpy.nonzero(numpy.tri(len(t)))
        weights = slopes[k] * one // (slopes[i] + slopes[k])

        def mean(x: Any, direction: int) -> Any:
            return self._scaled(weights * x[i] + (one - weights) * x[k], direction)

        at_ends = (self._scaled(end * lines[0] + (one - end) * lines[1], sign) for end in ends)
        return [mean(t, -sign), *(mean(x, sign) for x in at_ends)]

    def _scaled(self, product: Any, direction: int) -> Any:
        """A product of two numbers as a number: rounded up for the direction 1, and else down."""
        return (product + (self.one - 1 if direction > 0 else 0)) >> self.bits
