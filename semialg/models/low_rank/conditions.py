"""Square-root-free descriptions for rank at most R, with at most two unobserved entries.

The unobserved entries share the remainder s, as X and s - X. Each minor of size R + 1 is then a
polynomial of degree at most two in X, and the minors need a common root in [0, s].
"""

import itertools
import math
from collections.abc import Iterator, Sequence

from semialg.algebra.minors import Minor, all_minors, minor_count
from semialg.base.limits import GENERATORS, LIFTED, TERMS
from semialg.base.progress import progress
from semialg.base.shapes import Entry
from semialg.models.low_rank.segment import holes_of
from semialg.models.shared.cells import Cell, Relations
from semialg.notation.formulas import ZERO, Expression, Symbol, product, total
from semialg.notation.systems import Definition, Relation
from semialg.tables.pattern import Pattern

S = Symbol("s")


def cells(pattern: Pattern, rank: int, positive: bool) -> list[Cell]:
    """One cell, or two where the determinant is quadratic. Nothing is divided by."""
    if rank >= min(pattern.shape):
        return [simplex(pattern, positive)]
    return [simplex(pattern, positive, *more) for more in _alternatives(pattern, rank)]


def simplex(
    pattern: Pattern,
    positive: bool,
    relations: Sequence[Relation] = (),
    definitions: Sequence[Definition] = (),
) -> Cell:
    """The data whose sum leaves a possible remainder s, and which meets these relations too."""
    remainder = Definition(S.name, total([1, *(-pattern.symbol(e) for e in pattern)]))
    sign = Relation(S, "=" if pattern.is_full else ">=")
    condition = Relations((sign, *relations), (remainder, *definitions))
    return Cell(pattern, (condition,), closed=not positive)


def _alternatives(pattern: Pattern, rank: int) -> Iterator[tuple[list[Relation], list[Definition]]]:
    holes = holes_of(pattern)
    count = minor_count(pattern.shape, rank + 1)
    minors = progress(all_minors(pattern.shape, rank + 1), "minors", count)
    polynomials = [_coefficients(pattern, minor, holes) for minor in minors]
    if len(holes) < 2:
        yield [Relation(c, "=") for _, _, c in polynomials], []
    elif _share_a_line(holes):
        yield _common_linear_root(polynomials)
    else:
        yield from _quadratic_root(*polynomials[0])


def is_in_reach(pattern: Pattern, rank: int) -> bool:
    """Whether the rank is no condition, or the minors leave one unknown of a low degree."""
    if rank >= min(pattern.shape) or (count := math.prod(pattern.shape) - len(pattern)) < 2:
        return True
    is_single = minor_count(pattern.shape, rank + 1) == 1
    return count == 2 and (is_single or _share_a_line(holes_of(pattern)))


def require_room(pattern: Pattern, rank: int) -> None:
    """Refuse a description that would be too large."""
    if rank < min(pattern.shape):
        holes, count = holes_of(pattern), minor_count(pattern.shape, rank + 1)
        TERMS.require(count * math.factorial(rank + 1), "the minors have {} terms", LIFTED)
        relations = math.comb(count + 1, 2) if len(holes) == 2 else count
        GENERATORS.require(relations, "the description has up to {} relations", LIFTED)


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
