"""Cells: a sign for each entry, and conditions that can be written in several forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from semialg.core.document import Block, Display, Paragraph, listed
from semialg.core.expansion import expanded, expanded_size, require_expandable
from semialg.core.expressions import Definition, Relation
from semialg.core.graph import Entry
from semialg.core.pattern import Pattern
from semialg.core.progress import progress
from semialg.core.systems import Conjunction


class Condition:
    """A condition on the entries of a cell. A subclass gives `polynomial`, and may give more.

    The conditions of one cell must not define the same name.
    """

    type = ""
    """A few words under which a summary counts the cells that have this condition."""

    def polynomial(self) -> Conjunction:
        """The condition by integer polynomials, with no quotient and no root."""
        raise NotImplementedError

    def require_room(self, is_expanded: bool) -> None:
        """Refuse at once if `polynomial` is sure to be too large, as it is or multiplied out."""

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        """Decide it exactly at a point whose entries have the cell's signs."""
        return self.polynomial().holds(point)

    def document(self, full: bool) -> Iterator[Block]:
        """For people, without roots. Unless ``full``, a long polynomial may be only named."""
        return displays(self.polynomial())

    def with_roots(self) -> Iterator[Block]:
        """For people, as the paper would write it."""
        return self.document(full=False)


@dataclass(frozen=True)
class Relations(Condition):
    """Polynomial relations that read well as they are."""

    relations: tuple[Relation, ...]
    definitions: tuple[Definition, ...] = ()
    type: str = ""

    def polynomial(self) -> Conjunction:
        return Conjunction(self.definitions, self.relations)


def displays(conjunction: Conjunction) -> Iterator[Block]:
    """The relations, then the abbreviations that they use."""
    yield from map(Display, conjunction.relations)
    yield from where(conjunction.definitions)


def where(definitions: Iterable[Definition]) -> Iterator[Block]:
    for position, definition in enumerate(definitions):
        if not position:
            yield Paragraph("where")
        yield Display(definition)


@dataclass(frozen=True)
class Cell:
    """The data that is zero at ``zeros``, positive elsewhere, and meets the conditions.

    In a ``closed`` cell the other entries are nonnegative instead of positive.
    """

    pattern: Pattern
    conditions: tuple[Condition, ...]
    zeros: tuple[Entry, ...] = ()
    closed: bool = False

    @property
    def support(self) -> tuple[Entry, ...]:
        """The entries that are not set to zero."""
        zeros = set(self.zeros)
        return tuple(entry for entry in self.pattern if entry not in zeros)

    @property
    def type(self) -> str:
        return "; ".join(c.type for c in self.conditions if c.type)

    def signs(self) -> tuple[Relation, ...]:
        """The sign of each entry."""
        symbol, sign = self.pattern.symbol, ">=" if self.closed else ">"
        zero = (Relation(symbol(entry), "=") for entry in self.zeros)
        return (*zero, *(Relation(symbol(entry), sign) for entry in self.support))

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        return all(sign.holds(point) for sign in self.signs()) and all(
            condition.holds(point) for condition in self.conditions
        )

    def conjunction(self, is_expanded: bool = False) -> Conjunction:
        """The whole cell by polynomials, in composed form or multiplied out."""
        parts = [condition.polynomial() for condition in self.conditions]
        zeros = " = ".join([*map(self.pattern.name, self.zeros), "0"])
        composed = Conjunction(
            tuple(definition for part in parts for definition in part.definitions),
            self.signs() + tuple(relation for part in parts for relation in part.relations),
            zeros if self.zeros else "nonnegative entries" if self.closed else "positive entries",
            " ".join(part.note for part in parts if part.note),
        )
        return expanded(composed, self.pattern.variables) if is_expanded else composed

    def sign_document(self) -> Iterator[Block]:
        sign = ">=" if self.closed else ">"
        for entries, relation in (self.zeros, "="), (self.support, sign):
            if entries:
                *others, last = map(self.pattern.symbol, entries)
                yield Display(*listed([*others, Relation(last, relation)]))


def require_room(cells: Sequence[Cell], is_expanded: bool = False) -> None:
    """Give every cell its chance to be refused before the first is written.

    Zeros can split a block, so the largest polynomials need not be those of the first cell.
    """
    for cell in cells:
        for condition in cell.conditions:
            condition.require_room(is_expanded)
    for cell in progress(cells, "estimating", len(cells)) if is_expanded else cells[:1]:
        conjunction = cell.conjunction()
        if is_expanded:
            require_expandable(expanded_size(conjunction, cell.pattern.variables))


def conjunction_json(conjunction: Conjunction) -> dict[str, Any]:
    return {
        **({"note": conjunction.note} if conjunction.note else {}),
        "definitions": [{"name": d.name, "value": str(d.value)} for d in conjunction.definitions],
        "relations": [
            {"left": str(r.left), "sign": r.sign, "right": str(r.right)}
            for r in conjunction.relations
        ],
    }
