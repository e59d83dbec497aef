"""The conditions of Theorem 2.12, and the descriptions of matrices and diagonals."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from semialg.core import graph
from semialg.core.document import Block, Display
from semialg.core.expressions import COMPARISONS, ONE, Relation, total
from semialg.core.graph import Component, Entry
from semialg.core.limits import GENERATORS
from semialg.core.pattern import Pattern
from semialg.core.systems import Conjunction
from semialg.derive.blocks import Factorisation, LaurentProduct, minors, times, written
from semialg.derive.cells import Cell, Condition
from semialg.derive.description import Alternatives, ByZeroSets, Description
from semialg.derive.root_sum import RootSum, require_room
from semialg.orbit import compare_root_sum


@dataclass(frozen=True)
class SingleSum(Condition):
    """The only block sum is 1, or at most 1."""

    sum: LaurentProduct
    sign: str

    def polynomial(self) -> Conjunction:
        below = self.sum.denominator
        if below and len(self.sum.factors) == 1:
            # The paper's form: the observed entries stay together.
            (terms,) = self.sum.factors
            observed = total(written(term) for term in terms if len(term) == 1)
            rest = total(written(times(term, below)) for term in terms if len(term) > 1)
            relation = Relation((observed - 1) * written(below) + rest, self.sign)
        else:
            relation = Relation(self.sum.numerator(), self.sign, written(below))
        return Conjunction((), (relation,))

    def with_roots(self) -> Iterator[Block]:
        yield Display(Relation(self.sum.formula(), self.sign, ONE))


def mass_condition(order: int, sums: Sequence[LaurentProduct], free: bool) -> Condition:
    """That blocks with these sums fit into a table of total mass 1."""
    return RootSum(order, tuple(sums)) if len(sums) > 1 else SingleSum(sums[0], _sign(free))


def mass_fits(order: int, sums: Sequence[fmpq], free: bool) -> bool:
    """`mass_condition` on numbers."""
    if len(sums) > 1:
        return compare_root_sum(sums, order) <= 0
    return COMPARISONS[_sign(free)](sums[0], 1)


def _sign(free: bool) -> str:
    return "<=" if free else "="


@dataclass(frozen=True)
class BlockConditions(Condition):
    """Each block has rank one, and the blocks fit. Formulas are built only when written.

    With ``closed`` the blocks are complete and their entries may be zero.
    """

    pattern: Pattern
    blocks: tuple[Component, ...]
    free: bool
    closed: bool = False

    @property
    def type(self) -> str:  # type: ignore[override]
        if len(self.blocks) > 1:
            return f"{len(self.blocks)} blocks: the square roots of their sums add up to at most 1"
        return "1 block: its sum is " + ("at most 1" if self.free else "1")

    def _cycles(self) -> tuple[Relation, ...]:
        if not self.closed:
            trees = (Factorisation(self.pattern, block) for block in self.blocks)
            return tuple(cycle for tree in trees for cycle in tree.fundamental_cycles())
        count = sum(math.comb(len(b.rows), 2) * math.comb(len(b.columns), 2) for b in self.blocks)
        GENERATORS.require(count, "the blocks have {} minors", "use --positive, which needs fewer")
        return tuple(minor for block in self.blocks for minor in minors(self.pattern, block))

    def _mass(self) -> Condition:
        sums = [Factorisation(self.pattern, block).block_sum() for block in self.blocks]
        return mass_condition(2, sums, self.free)

    def polynomial(self) -> Conjunction:
        mass = self._mass().polynomial()
        return replace(mass, relations=self._cycles() + mass.relations)

    def require_room(self, is_expanded: bool) -> None:
        require_room(2, len(self.blocks), is_expanded)

    def document(self, full: bool) -> Iterator[Block]:
        yield from map(Display, self._cycles())
        yield from self._mass().document(full)

    def with_roots(self) -> Iterator[Block]:
        yield from map(Display, self._cycles())
        yield from self._mass().with_roots()

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        sums = []
        for block in self.blocks:
            support = [entry for entry in block.entries if point[self.pattern.name(entry)]]
            live = graph.components(support) if self.closed else (block,)
            if self.closed and (len(live) > 1 or not all(part.is_complete for part in live)):
                return False
            sums.append(Factorisation(self.pattern, live[0]).values(point) if live else fmpq(0))
        return all(b is not None for b in sums) and mass_fits(2, sums, self.free)


def positive_conditions(pattern: Pattern, support: tuple[Entry, ...], free: bool) -> Alternatives:
    """Theorem 2.12 for the positive entries ``support`` of a matrix pattern."""
    return [(BlockConditions(pattern, graph.components(support), free),)]


class MatrixDescription(ByZeroSets):
    """Any matrix pattern."""

    def positive_conditions(self, support: tuple[Entry, ...], free: bool) -> Alternatives:
        return positive_conditions(self.pattern, support, free)


class BlockDescription(Description):
    """Complete blocks, whose strata glue into one closed cell."""

    def cells(self) -> Iterator[Cell]:
        pattern = self.pattern
        condition = BlockConditions(pattern, pattern.components, not pattern.is_full, closed=True)
        yield Cell(pattern, (condition,), closed=True)


@dataclass(frozen=True)
class DiagonalCondition(Condition):
    """Theorem 4.1: no two entries share a slice."""

    pattern: Pattern

    def _mass(self) -> Condition:
        sums = [LaurentProduct((({name: 1},),)) for name in self.pattern.variables]
        return mass_condition(self.pattern.order, sums, not self.pattern.is_full)

    def polynomial(self) -> Conjunction:
        return self._mass().polynomial()

    def require_room(self, is_expanded: bool) -> None:
        require_room(self.pattern.order, len(self.pattern), is_expanded)

    def document(self, full: bool) -> Iterator[Block]:
        return self._mass().document(full)

    def with_roots(self) -> Iterator[Block]:
        return self._mass().with_roots()

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        values = [point[name] for name in self.pattern.variables]
        return mass_fits(self.pattern.order, values, not self.pattern.is_full)


class DiagonalDescription(Description):
    """A diagonal of any order, as one cell. The empty pattern is one too."""

    def cells(self) -> Iterator[Cell]:
        conditions = (DiagonalCondition(self.pattern),) if self.pattern.entries else ()
        yield Cell(self.pattern, conditions, closed=not self.positive)
