"""Square-root-free descriptions for rank at most R, with at most two unobserved entries.

The unobserved entries share the remainder s, as X and s - X. Each minor of size R + 1 is then a
polynomial of degree at most two in X, and the minors need a common root in [0, s].
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from semialg.core.document import Block, Paragraph
from semialg.core.errors import GaveUpError
from semialg.core.expressions import ZERO, Definition, Expression, Relation, Symbol, product, total
from semialg.core.graph import Entry
from semialg.core.limits import GENERATORS, TERMS
from semialg.core.pattern import Pattern
from semialg.derive.cells import Cell, Relations
from semialg.derive.description import Description
from semialg.low_rank.minors import Minor, all_minors, minor_count
from semialg.low_rank.scope import rank_note, unobserved

S = Symbol("s")


@dataclass(frozen=True, repr=False)
class LowRankDescription(Description):
    """One cell, or two where the determinant is quadratic. Nothing is divided by."""

    def cells(self) -> Iterator[Cell]:
        pattern = self.pattern
        remainder = Definition(S.name, total([1, *(-pattern.symbol(e) for e in pattern)]))
        sign = Relation(S, "=" if pattern.is_full else ">=")
        for relations, definitions in self._alternatives():
            condition = Relations((sign, *relations), (remainder, *definitions))
            yield Cell(pattern, (condition,), closed=not self.positive)

    def _alternatives(self) -> Iterator[tuple[list[Relation], list[Definition]]]:
        if self.rank >= min(self.pattern.shape):
            yield [], []
            return
        holes = unobserved(self.pattern)
        minors = all_minors(self.pattern.shape, self.rank + 1)
        polynomials = [_coefficients(self.pattern, minor, holes) for minor in minors]
        if len(holes) < 2:
            yield [Relation(c, "=") for _, _, c in polynomials], []
        elif _share_a_line(holes):
            yield _common_linear_root(polynomials)
        else:
            yield from _quadratic_root(*polynomials[0])

    def document(self) -> Iterator[Block]:
        yield from super().document()
        if note := rank_note(self.rank):
            yield Paragraph(note)


def describe_low_rank(pattern: Pattern, rank: int, positive: bool = False) -> Description:
    """The data on a matrix pattern that is completable to rank at most ``rank``.

    >>> D = describe_low_rank(Pattern("xxx/xxx/x.."), 2)
    >>> D.contains([0.07, 0.09, 0.09, 0.12, 0.15, 0.04, 0.16])
    True
    """
    pattern.require_matrix("a rank above one")
    if rank < min(pattern.shape):
        holes, count = unobserved(pattern), minor_count(pattern.shape, rank + 1)
        if len(holes) > 2 or (len(holes) == 2 and count > 1 and not _share_a_line(holes)):
            raise GaveUpError(
                f"no description of {pattern.title} for rank {rank}: it takes at most two "
                f"unobserved entries, in one line unless the shape is {rank + 1}x{rank + 1}; "
                f"check --rank {rank} takes data on any pattern"
            )
        instead = f"decide given data with check --rank {rank}"
        TERMS.require(count * math.factorial(rank + 1), "the minors have {} terms", instead)
        relations = math.comb(count + 1, 2) if len(holes) == 2 else count
        GENERATORS.require(relations, "the description has up to {} relations", instead)
    return LowRankDescription(pattern, positive, rank)


def _share_a_line(holes: tuple[Entry, ...]) -> bool:
    return any(i == j for i, j in zip(*holes, strict=True))


def _coefficients(
    pattern: Pattern, minor: Minor, holes: tuple[Entry, ...]
) -> tuple[Expression, Expression, Expression]:
    """The minor as aX^2 + bX + c, with s - X in the last hole and X in any other."""
    a, b, c = [], [], []
    for sign, entries in minor.terms():
        term = product([sign, *(pattern.symbol(e) for e in entries if e not in holes)])
        has_x = len(holes) == 2 and holes[0] in entries
        has_rest = bool(holes) and holes[-1] in entries
        if has_x and has_rest:
            a.append(-term)
            b.append(term * S)
        elif has_rest:
            b.append(-term)
            c.append(term * S)
        else:
            (b if has_x else c).append(term)
    return total(a), total(b), total(c)


def _common_linear_root(
    polynomials: list[tuple[Expression, Expression, Expression]],
) -> tuple[list[Relation], list[Definition]]:
    """Each bX + c changes sign on [0, s], and all are proportional."""
    relations, definitions = [], []
    named: list[tuple[Symbol, Symbol]] = []
    for slope, constant in ((b, c) for _, b, c in polynomials):
        if slope == ZERO:
            relations.append(Relation(constant, "="))
            continue
        number = len(named) + 1 if len(polynomials) > 1 else ""
        b, c = Symbol(f"b{number}"), Symbol(f"c{number}")
        definitions += [Definition(b.name, slope), Definition(c.name, constant)]
        relations.append(Relation(c * (b * S + c), "<="))
        named.append((b, c))
    for (b, c), (other_b, other_c) in itertools.combinations(named, 2):
        relations.append(Relation(b * other_c - other_b * c, "="))
    return relations, definitions


def _quadratic_root(
    *coefficients: Expression,
) -> Iterator[tuple[list[Relation], list[Definition]]]:
    """Either the sign changes on [0, s], or it does between 0 and a vertex that lies there."""
    a, b, c = map(Symbol, "abc")
    definitions = list(map(Definition, "abc", coefficients))
    yield [Relation(c * (a * S**2 + b * S + c), "<=")], definitions
    vertex_inside = Relation(b * (2 * a * S + b), "<=")
    real_roots = Relation(b**2 - 4 * a * c, ">=")
    yield [Relation(a, "!="), vertex_inside, real_roots, Relation(a * c, ">=")], definitions
