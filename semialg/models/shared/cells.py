"""Cells: a sign for each entry, and conditions that can be written in several forms."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from flint import fmpq, fmpz_mpoly

from semialg.algebra.polynomial import Polynomial
from semialg.algebra.sign_conditions import BasicSet, SignCondition
from semialg.base.arguments import require_fields, require_type
from semialg.base.errors import InputError, quoted
from semialg.base.limits import LIFTED, TERMS
from semialg.base.pickling import Portable
from semialg.base.progress import progress
from semialg.base.rationals import rational
from semialg.base.shapes import Entry, Shape, is_list
from semialg.formats.result import Result
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE
from semialg.notation.documents import WHERE, Display, Paragraph, Passage, counted
from semialg.notation.evaluation import integer_multiple, multiplied_out
from semialg.notation.expansion import expanded, expanded_size, require_expandable
from semialg.notation.formulas import ZERO, Expression
from semialg.notation.phrases import Chain, Listing
from semialg.notation.systems import Conjunction, Definition, Relation, SetSystem
from semialg.tables.partial_table import Data, PartialTable, read_table
from semialg.tables.pattern import Pattern

_FEW_ABBREVIATIONS = 8


class Condition(Portable):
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

    def written_terms(self) -> int:
        """About the length of `polynomial`, if that can be far more than the pattern's."""
        return 0

    def multiplied_terms(self) -> int:
        """About the number of terms that a reader gets by putting its abbreviations in."""
        whole = self.polynomial()
        return expanded_size(whole, whole.variables()) if whole.definitions else 0

    def last_polynomial(self, variables: Sequence[str]) -> fmpz_mpoly:
        """That of its last relation, multiplied out. For a mass it vanishes on the boundary."""
        self.require_room(is_expanded=True)
        whole = self.polynomial()
        last = Conjunction(whole.definitions, whole.relations[-1:])
        TERMS.require(expanded_size(last, variables), "the boundary may have {} terms")
        (relation,) = expanded(last, variables).relations
        return integer_multiple(multiplied_out(relation.left - relation.right, tuple(variables)))

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        """Decide it exactly at a point whose entries have the cell's signs."""
        return self.polynomial().holds(point)

    def document(self, full: bool) -> Iterator[Passage]:
        """For people, without roots. Unless ``full``, a long polynomial may be only named."""
        return displays(self.polynomial())

    def with_roots(self) -> Iterator[Passage]:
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


Alternatives = list[tuple[Condition, ...]]
"""Data meets them if it meets all the conditions of one tuple."""


def displays(conjunction: Conjunction) -> Iterator[Passage]:
    """The relations, then the abbreviations that they use."""
    yield from map(Display, conjunction.relations)
    yield from where(conjunction.definitions)


def without_repeats(documents: Iterable[Iterable[Passage]]) -> Iterator[tuple[list[Passage], bool]]:
    """Each document, without many abbreviations if the one before has the same; and whether so."""
    previous: list[Passage] = []
    for passages in map(list, documents):
        start = passages.index(WHERE) if WHERE in passages else len(passages)
        is_repeat = len(previous) > _FEW_ABBREVIATIONS and passages[start:] == previous
        previous = passages[start:]
        yield passages[:start] if is_repeat else passages, is_repeat


def all_with_sign(formulas: Iterable[Expression], sign: str) -> Display:
    """As in a, b, c > 0."""
    return Display(Chain(Listing(list(formulas)), [(sign, ZERO)]))


def where(definitions: Iterable[Definition]) -> Iterator[Passage]:
    for position, definition in enumerate(definitions):
        if not position:
            yield WHERE
        yield Display(definition)


@dataclass(frozen=True, repr=False)
class Cell(BasicSet):
    """The data that is zero at ``zeros``, positive elsewhere, and meets some conditions.

    In a ``closed`` cell the other entries are nonnegative instead of positive. Descriptions and
    strata give their cells. A cell prints, decides points and exports on its own, except as JSON.

    Attributes
    ----------
    equations
        The polynomials that vanish on it, in all the entries of the pattern.
    inequalities
        A `SignCondition` for each other condition, the signs of the entries included.

    Notes
    -----
    Denominators are cleared. With s blocks, listing its conditions computes the norm form of
    p_{2,s}, which takes a minute for eight and is refused for more.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Theorem 2.18.

    Examples
    --------
    >>> import semialg as sa
    >>> (cell,) = sa.describe("xx/x.", positive=True).cells()
    >>> cell.equations, cell.inequalities
    (((m11 + m12 + m21 - 1)*m11 + m12*m21,), (m11 > 0, m12 > 0, m21 > 0))
    """

    kind = "cell"

    pattern: Pattern
    conditions: tuple[Condition, ...]
    zeros: tuple[Entry, ...] = ()
    closed: bool = False
    model: Model = field(default=INDEPENDENCE, compare=False)

    def __post_init__(self) -> None:
        maker = "describe, and take the cells() of its result"
        require_fields(self, maker, pattern=Pattern, conditions=tuple | list, zeros=tuple | list)
        for condition in self.conditions:
            wanted = "the conditions of a Cell are those of other cells"
            require_type(condition, Condition, wanted, f"to make one, use {maker}")
        for zero in self.zeros[:1]:
            require_type(zero, tuple, "a zero of a Cell is an entry such as (1, 2)")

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

    def contains(self, values: Data) -> bool:
        """Decide a point exactly, as `Description.contains` does."""
        return self.holds(read_point(self.pattern, values, self.model))

    __contains__ = contains

    def _ambient(self) -> tuple[str, ...]:
        return self.pattern.variables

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

    def multiplied_terms(self) -> int:
        return sum(condition.multiplied_terms() for condition in self.conditions)

    def system(self) -> SetSystem:
        return replace(super().system(), multiplied_terms=lambda: [self.multiplied_terms()])

    def entry_letter(self) -> str:
        return self.pattern.entry_letter()

    def document(self) -> Iterator[Passage]:
        yield Paragraph("The data on ", self.pattern.stars, " with")
        yield from self.mathematics()

    def mathematics(self) -> Iterator[Passage]:
        yield from self.sign_document()
        yield from self.condition_document()

    def condition_document(self, roots: bool = False, full: bool = False) -> Iterator[Passage]:
        for condition in self.conditions:
            yield from condition.with_roots() if roots else condition.document(full)

    def sign_document(self) -> Iterator[Passage]:
        sign = ">=" if self.closed else ">"
        for entries, relation in (self.zeros, "="), (self.support, sign):
            if entries:
                yield all_with_sign(map(self.pattern.symbol, entries), relation)


class CellTypes:
    """Many cells that differ only by permutations, so that one of each type can stand for them."""

    @property
    def are_several(self) -> bool:
        raise NotImplementedError

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        """Whether one of them holds a point with the right signs. They are not listed for that."""
        raise NotImplementedError

    def document(self, roots: bool) -> Iterator[Passage]:
        """The signs of the entries, and the conditions of each type."""
        raise NotImplementedError


class CellUnion(Result):
    """A set that is a union of cells."""

    pattern: Pattern

    def entry_letter(self) -> str:
        return self.pattern.entry_letter()

    def cells(self) -> Iterable[Cell]:
        raise NotImplementedError

    def polynomials(self) -> tuple[Polynomial, ...]:
        """The distinct polynomials of all cells, which are multiplied out only on demand."""
        require_room(cells := list(self.cells()))
        listed = progress(cells, "cells", len(cells))
        return tuple(dict.fromkeys(f for cell in listed for f in cell.polynomials()))

    def _multiplied_terms(self) -> Iterator[int]:
        return map(Cell.multiplied_terms, self.cells())

    def _only_cell(self) -> Cell:
        if len(cells := list(islice(self.cells(), 2))) != 1:
            raise InputError("this is a union of cells, each with its own conditions; see .cells()")
        return cells[0]

    @property
    def equations(self) -> tuple[Polynomial, ...]:
        """Those of its cell, if it is a single one."""
        return self._only_cell().equations

    @property
    def inequalities(self) -> tuple[SignCondition, ...]:
        """Those of its cell, if it is a single one."""
        return self._only_cell().inequalities


def written_terms(cells: Iterable[Cell]) -> int:
    return sum(condition.written_terms() for cell in cells for condition in cell.conditions)


def require_short(cells: Sequence[Cell], is_expanded: bool = False) -> None:
    """Refuse what is sure to be too long, without computing a polynomial.

    Zeros can split a block, so the largest polynomials need not be those of the first cell.
    """
    for cell in cells:
        for condition in cell.conditions:
            condition.require_room(is_expanded)
    TERMS.require(written_terms(cells), "the cells have about {} terms together", LIFTED)


def require_room(cells: Sequence[Cell], is_expanded: bool = False) -> None:
    """Give every cell its chance to be refused before the first is written."""
    require_short(cells, is_expanded)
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


def read_point(pattern: Pattern, values: Any, model: Model = INDEPENDENCE) -> dict[str, fmpq]:
    """Exact values by name: from a list in entry order, by entries or names, or from a table."""
    names = pattern.variables
    if hasattr(values, "iloc") and values.ndim == 1 and values.index.dtype.kind not in "iu":
        values = values.to_dict()  # A pandas series with labels.
    if isinstance(values, Iterator) or is_list(values):
        values = list(values)
    if _is_table(values, pattern.shape):
        table = read_table(values)
        table = model.arranged(table) if table.shape == pattern.shape else table
        if table.pattern != pattern:
            raise InputError(
                f"the table has the pattern {table.pattern.title}, not {pattern.title}"
            )
        values = table.values
    if isinstance(values, Mapping):
        given = {pattern.name(k) if isinstance(k, tuple) else str(k): v for k, v in values.items()}
        for name in sorted(given.keys() ^ set(names)):
            problem = "is not an entry of the pattern" if name in given else "has no value"
            raise InputError(f"{quoted(name)} {problem}")
        values = [given[name] for name in names]
    if not isinstance(values, Iterable):
        raise InputError(f"give a list with one value for each entry, not {quoted(values)}")
    values = list(values)
    if len(values) != len(names):
        entries = counted(len(names), "entry", "entries")
        raise InputError(f"the pattern has {entries}, but the point has {len(values)}")
    return {name: rational(value, name) for name, value in zip(names, values, strict=True)}


def _is_table(values: Any, shape: Shape) -> bool:
    if isinstance(values, (PartialTable, str, os.PathLike)) or hasattr(values, "columns"):
        return True
    if getattr(values, "shape", None) == shape:
        return True
    is_sequence = isinstance(values, Iterable) and not isinstance(values, Mapping)
    return is_sequence and any(map(is_list, values))
