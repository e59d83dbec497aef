"""Conditional independence: a matrix of rank one for each state of the condition.

Those matrices are the *layers* of the table. Each has its own parameters, so the least mass is
Σ (Σ √b)², over the layers and the sums b of their blocks.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from flint import fmpq

from semialg.base.pickling import Portable
from semialg.base.shapes import Entry, Shape, position_of, slices_of
from semialg.models.families.hierarchical import Hierarchical, Margin
from semialg.models.log_linear.solver import LogLinearSolver
from semialg.models.matrix.conditions import BlockConditions
from semialg.models.shared.cells import Alternatives, Cell, Condition
from semialg.models.shared.layer_sums import LayerSums
from semialg.notation.formulas import Symbol
from semialg.tables import graph
from semialg.tables.pattern import Pattern
from semialg.tables.zeros import Support


@dataclass(frozen=True)
class Layers(Portable):
    """A table as one matrix, with its layers along the diagonal.

    Its rows are the cells of the first margin, and its columns those of the second. In each, the
    ``given`` axes count first.
    """

    pattern: Pattern
    given: Margin
    sides: tuple[Margin, Margin]

    @classmethod
    def of(cls, pattern: Pattern, model: Hierarchical) -> Self:
        first, second = map(set, model.margins)
        given, left, right = (
            tuple(sorted(x)) for x in (first & second, first - second, second - first)
        )
        return cls(pattern, given, (left, right))

    def _size(self, axes: Margin) -> int:
        return math.prod(self.pattern.shape[axis - 1] for axis in axes)

    @property
    def shape(self) -> Shape:
        """That of one layer."""
        return tuple(map(self._size, self.sides))

    @property
    def count(self) -> int:
        return self._size(self.given)

    def flat(self, entry: Entry) -> Entry:
        lines = ([axis - 1 for axis in self.given + side] for side in self.sides)
        shape = self.pattern.shape
        return tuple(position_of((shape[a] for a in x), (entry[a] for a in x)) + 1 for x in lines)

    def layer_of(self, flat: Entry) -> int:
        return (flat[0] - 1) // self.shape[0]

    def by_layer(self, entries: Iterable[Entry]) -> dict[int, list[Entry]]:
        layers = defaultdict(list)
        for flat in map(self.flat, entries):
            layers[self.layer_of(flat)].append(flat)
        return layers

    def name(self, flat: Entry) -> str:
        """That of the entry of the table."""
        entry = [0] * self.pattern.order
        for number, side in zip(flat, self.sides, strict=True):
            number -= 1
            for axis in reversed(self.given + side):
                number, index = divmod(number, self.pattern.shape[axis - 1])
                entry[axis - 1] = index + 1
        return self.pattern.name(tuple(entry))

    def symbol(self, flat: Entry) -> Symbol:
        return Symbol(self.name(flat))


@dataclass(frozen=True)
class LayerConditions(BlockConditions):
    """Each block has rank one, and the layers fit. Its ``pattern`` is the table as one matrix."""

    pattern: Layers

    @cached_property
    def _layers(self) -> LayerSums:
        """The condition on the mass without its sums, which is enough for all but formulas."""
        sizes = Counter(self.pattern.layer_of(block.entries[0]) for block in self.blocks)
        return LayerSums((), tuple(sizes.values()), self.free)

    @property
    def type(self) -> str:  # type: ignore[override]
        return self._layers.type

    def _mass(self) -> Condition:
        return replace(self._layers, sums=tuple(self._sums()))

    def _fit(self, sums: Sequence[fmpq]) -> bool:
        return self._layers.holds_at(sums)

    def require_room(self, is_expanded: bool) -> None:
        self._layers.require_room(is_expanded)

    def written_terms(self) -> int:
        return self._layers.written_terms()

    def multiplied_terms(self) -> int:
        return self._mass().multiplied_terms()


class ConditionalSolver(LogLinearSolver):
    """For a hierarchical model with two margins, which cover all the axes."""

    model: Hierarchical

    def describes_all(self, pattern: Pattern) -> bool:
        return True

    def has_room(self, pattern: Pattern, zeros: tuple[Entry, ...]) -> bool | None:
        """A layer without a positive entry has room unless all of it is observed."""
        layers = Layers.of(pattern, self.model)
        positive, zero = map(layers.by_layer, (set(pattern).difference(zeros), zeros))
        supports = [
            Support(layers.shape, slices_of(entries), zero.get(z, ()))
            for z, entries in positive.items()
        ]
        if any(support.impossible_zero for support in supports):
            return None
        closed = sum(len(entries) == math.prod(layers.shape) for entries in zero.values())
        return len(positive) + closed < layers.count or any(s.has_free_slice for s in supports)

    def conditions(self, pattern: Pattern, support: tuple[Entry, ...], free: bool) -> Alternatives:
        return [(self._on_blocks(pattern, support, free, closed=False),)]

    def glued_cells(self, pattern: Pattern, positive: bool) -> list[Cell] | None:
        if not pattern.entries:
            return super().glued_cells(pattern, positive)
        condition = self._on_blocks(pattern, pattern.entries, not pattern.is_full, closed=True)
        if positive or not all(block.is_complete for block in condition.blocks):
            return None
        return [Cell(pattern, (condition,), closed=True, model=self.model)]

    def _on_blocks(
        self, pattern: Pattern, support: Sequence[Entry], free: bool, closed: bool
    ) -> LayerConditions:
        layers = Layers.of(pattern, self.model)
        blocks = graph.components(sorted(map(layers.flat, support)))
        return LayerConditions(layers, blocks, free, closed)
