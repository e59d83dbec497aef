"""What the entries of a partial matrix force: blocks, their sums, and the lines left free."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from flint import arb, fmpq

from semialg.core import graph
from semialg.core.graph import Entry, Slice
from semialg.core.table import PartialTable
from semialg.orbit.values import compare_root_sum


class Structure:
    """A line with a positive entry is live, one that meets a live line in a zero is dead, and
    the rest are free. The positive entries fall into blocks, each with a spanning tree."""

    def __init__(self, table: PartialTable) -> None:
        self.table = table
        self.positive = [entry for entry, value in table.values.items() if value]
        self.zeros = sorted(entry for entry, value in table.values.items() if not value)
        self.live = graph.neighbours(sorted(self.positive))
        self.trees: dict[Slice, dict[Slice, tuple[Slice, Entry]]] = {}
        self.block_of: dict[Slice, int] = {}
        for root in self.live:
            if root not in self.block_of:
                tree = graph.spanning_tree(self.live, root)
                self.block_of |= dict.fromkeys([root, *tree], len(self.trees))
                self.trees[root] = tree
        crossed = (pair for zero in self.zeros for pair in (((0, zero[0]), (1, zero[1])),))
        self.dead = {b for x, y in crossed for a, b in ((x, y), (y, x)) if a in self.live}

    def bad_zero(self) -> Entry | None:
        """A zero that joins two live lines."""
        return next((z for z in self.zeros if all(x in self.live for x in enumerate(z))), None)

    def free_lines(self) -> Iterator[Slice]:
        lines = ((axis, i) for axis, n in enumerate(self.table.shape) for i in range(1, n + 1))
        return (line for line in lines if line not in self.live and line not in self.dead)

    @property
    def is_rigid(self) -> bool:
        """Whether there is one block, which must then carry all the mass."""
        return len(self.trees) == 1 and len(self.live) + len(self.dead) == sum(self.table.shape)

    def _propagate(self, number: Any) -> tuple[dict[Slice, Any], list[tuple[Any, Any]]]:
        weights, totals = {}, []
        for root, tree in self.trees.items():
            weights[root] = number(1)
            sides = [number(1), number(0)]
            for line, (parent, entry) in tree.items():
                weights[line] = weight = number(self.table.values[entry]) / weights[parent]
                sides[line[0]] += weight
            totals.append((sides[0], sides[1]))
        return weights, totals

    @cached_property
    def _exact(self) -> tuple[dict[Slice, fmpq], list[tuple[fmpq, fmpq]]]:
        return self._propagate(fmpq)

    @cached_property
    def sums(self) -> list[fmpq]:
        """b_l for each block."""
        return [u * v for u, v in self._exact[1]]

    def share(self, line: Slice) -> fmpq:
        """A live line's part of its block."""
        weights, totals = self._exact
        return weights[line] / totals[self.block_of[line]][line[0]]

    @property
    def is_forest(self) -> bool:
        return len(self.positive) == len(self.live) - len(self.trees)

    def bad_entry(self) -> Entry | None:
        """A positive entry that contradicts the spanning trees."""
        if self.is_forest:
            return None
        weights, values = self._exact[0], self.table.values
        wrong = (e for e in self.positive if weights[0, e[0]] * weights[1, e[1]] != values[e])
        return min(wrong, default=None)

    @cached_property
    def excess(self) -> int:
        """The sign of Σ √b_l - 1. Balls come first, as exact weights grow along a path."""
        if self.is_forest:
            gap = sum(((u * v).sqrt() for u, v in self._propagate(arb)[1]), arb(-1))
            if gap > 0 or gap < 0:
                return 1 if gap > 0 else -1
        return compare_root_sum(self.sums)

    def is_completable(self) -> bool:
        if self.bad_zero() or self.bad_entry():
            return False
        if not self.trees:
            return len(self.zeros) < self.table.shape[0] * self.table.shape[1]
        return self.excess == 0 if self.is_rigid else self.excess <= 0
