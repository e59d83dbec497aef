"""Problem 1.1: the completable data of a pattern, as a union of cells derived on demand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal, Self, overload

from semialg.base.arguments import require_fields
from semialg.base.errors import GaveUpError, InputError, LimitError, quoted
from semialg.base.limits import LIFTED, amount, is_allowed
from semialg.base.progress import Job, progress
from semialg.base.shapes import Entry
from semialg.base.stored import expect, expect_field, typed
from semialg.models.choice import (
    UNSTATED,
    ModelLike,
    UnderModel,
    pattern_with_model,
    saved_model,
    solver_for,
)
from semialg.models.families.model import Model
from semialg.models.shared.cells import (
    Alternatives,
    Cell,
    CellTypes,
    CellUnion,
    conjunction_json,
    displays,
    read_point,
    require_room,
    require_short,
    without_repeats,
    written_terms,
)
from semialg.models.shared.solver import Solver
from semialg.notation.documents import (
    OR,
    WHERE,
    Heading,
    Paragraph,
    Passage,
    Remark,
    Table,
    TableRows,
    between,
    counted,
)
from semialg.notation.expansion import expanded
from semialg.notation.phrases import Digits, Hint, Inline
from semialg.notation.systems import Conjunction, SetSystem
from semialg.results.lifted import LiftedDescription
from semialg.results.saved_cells import confirm_cells
from semialg.tables.partial_table import Data
from semialg.tables.pattern import Pattern, PatternLike

# Text and LaTeX list the boundary cells up to this number, and summarise more.
_LISTED_CELLS = 4
# The advice to show everything warns of more terms than this.
_MANY_TERMS = 10_000
# Cells of a few types are listed for that advice only up to so many entries.
_ADVISED_ENTRIES = 8


@dataclass(frozen=True, repr=False)
class Description(UnderModel, CellUnion):
    """Polynomial equations and inequalities that hold exactly on the completable data.

    `describe` makes one. It is the union of its `cells`, and `polynomials` lists what they use.
    `expand`, `with_roots`, `in_full` and `lifted` give the same set, written in another way.

    Attributes
    ----------
    pattern, positive, rank, model
        The arguments of `describe`.
    equations, inequalities
        Those of its cell, if it has only one.

    Notes
    -----
    `contains` works on numbers, at any size. Whatever lists cells or terms is refused with a
    `LimitError` past the limits ``cells`` and ``terms``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Problem 1.1.

    Examples
    --------
    >>> import semialg as sa
    >>> D = sa.describe("2x2:diag")
    >>> D.contains(["1/4", "1/4"]), D.contains([4, 1])
    (True, False)
    >>> D.with_roots()
    Data on 2x2:diag is completable exactly when
      m11, m22 >= 0
      sqrt(m11) + sqrt(m22) <= 1
    >>> D.polynomials()
    (m11, m22, 1 - (m11 + m22), (1 - m11 - m22)^2 - 4*m11*m22)
    """

    kind = "description"
    pattern: Pattern
    positive: bool = False
    rank: int = UNSTATED
    form: str = field(default="composed", compare=False)
    full: bool = field(default=False, compare=False)
    model: Model = UNSTATED

    def __post_init__(self) -> None:
        require_fields(self, "describe", pattern=Pattern, form=str)
        vars(self).update(positive=bool(self.positive))
        self._settle_model(self.pattern.shape)

    @property
    def _solver(self) -> Solver:
        return solver_for(self.model, self.pattern.shape)

    @cached_property
    def _glued(self) -> list[Cell] | None:
        return self._solver.glued_cells(self.pattern, self.positive)

    @cached_property
    def _types(self) -> CellTypes | None:
        return self._solver.cell_types(self.pattern, self.positive)

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name != "_types"}

    @property
    def _shown_types(self) -> CellTypes | None:
        """Those that people get in place of the cells."""
        is_short = not self.full and self.form != "expanded"
        return self._types if is_short and self._types and self._types.are_several else None

    def _require_every_cell(self) -> None:
        """Raise `PartialError` if some stratum is out of reach."""
        self._solver.require_description(self.pattern, self.positive)
        if self._solver.describes_all(self.pattern):
            return
        zeros: tuple[Entry, ...] = ()
        strata, job = [zeros], Job()
        try:
            with job:
                if self._glued is not None:
                    return
                # With too many strata to list, only the positive cell is shown, and exports refuse.
                with suppress(LimitError):
                    strata = strata if self.positive else self._solver.zero_sets(self.pattern)
            for zeros in progress(strata, "strata", len(strata)):
                with job:
                    self._solver.cells(self.pattern, zeros)
        except GaveUpError as error:
            from semialg.results.partial import PartialError

            where = f"with {' = '.join(map(self.pattern.name, zeros))} = 0, " if zeros else ""
            advice = "use --positive for the positive data, or " if zeros else ""
            reason = f"{where}{error}; {advice}{LIFTED}"
            raise PartialError(self.pattern, reason, self.model, self.positive) from None

    def cells(self) -> Iterator[Cell]:
        """The cells whose union is the set, the positive ones first.

        Unless they glue together, they are the strata of Theorem 2.18, merged by zero set.
        """
        if self._glued is not None:
            yield from self._glued
            return
        sets = [()] if self.positive else self._solver.zero_sets(self.pattern)
        cells = map(self.cells_with, progress(sets, "zero sets", len(sets)))
        yield from chain.from_iterable(Job().stream(cells))

    def cells_with(self, zeros: tuple[Entry, ...]) -> Iterator[Cell]:
        """The cells that can hold data with exactly these zeros."""
        if self._glued is None:
            return iter(self._solver.cells(self.pattern, zeros))
        return (cell for cell in self._glued if cell.closed or cell.zeros == zeros)

    def positive_conditions(self, support: tuple[Entry, ...], free: bool) -> Alternatives:
        """In rank one: the conditions on these positive entries, with a free slice or without."""
        return self._solver.conditions(self.pattern, support, free)

    def contains(self, values: Data) -> bool:
        """Decide a point exactly, without multiplying anything out.

        Give its values in entry order, by entry or by name, or as a table with this pattern.

        >>> describe("2x2:diag").contains("1/4,?;?,1/4")
        True
        """
        point = read_point(self.pattern, values, self.model)
        if any(value < 0 for value in point.values()):
            return False
        zeros = tuple(entry for entry in self.pattern if not point[self.pattern.name(entry)])
        if zeros and self.positive:
            return False
        if self._types is not None:
            return self._types.holds(point)
        return any(cell.holds(point) for cell in self.cells_with(zeros))

    __contains__ = contains

    def expand(self) -> Self:
        """Printed and exported with every abbreviation substituted and multiplied out."""
        return replace(self, form="expanded")

    def with_roots(self) -> Self:
        """Written with roots, as in the paper. For text and LaTeX only."""
        return replace(self, form="roots")

    def in_full(self) -> Self:
        """Written with every cell and every polynomial, as the machine formats always are."""
        return replace(self, full=True)

    def lifted(self) -> LiftedDescription:
        """The same set by a short system with auxiliary variables, which need only exist."""
        return LiftedDescription(self.pattern, self.positive, model=self.model)

    def conjunctions(self) -> Iterator[Conjunction]:
        """The cells by polynomials."""
        return (c.conjunction(self.form == "expanded") for c in self.cells())

    def _require_polynomials(self) -> None:
        if self.form == "roots":
            raise InputError("the form with roots is for text and latex only")
        require_room(list(self.cells()), self.form == "expanded")

    def _for_conversion(self) -> SetSystem:
        if self.form == "composed":
            require_room(list(self.cells()), is_expanded=True)
        return self.system()

    def system(self) -> SetSystem:
        self._require_polynomials()
        claim = "".join(map(str, self._claim(self.pattern.title)))
        notes = (f"{claim} this holds.",)
        sizes = self._multiplied_terms if self.form == "composed" else tuple
        return SetSystem(self.pattern.variables, self.conjunctions, notes, sizes)

    def command(self) -> list[str] | None:
        flags = {
            "--positive": self.positive,
            "--expand": self.form == "expanded",
            "--roots": self.form == "roots",
            "--all": self.full,
        }
        command = self.model.command_with("describe", str(self.pattern))
        return command and [*command, *(flag for flag, is_on in flags.items() if is_on)]

    def _claim(self, pattern: Inline) -> list[Inline]:
        data = "Data with positive entries" if self.positive else "Data"
        aim = self.model.aim(self.pattern.shape)
        return [f"{data} on ", pattern, f" is completable{aim} exactly when"]

    def _cell_document(self, cell: Cell) -> list[Passage]:
        if self.form != "expanded":
            conditions = cell.condition_document(self.form == "roots", self.full)
            return [*cell.sign_document(), *conditions]
        whole = (expanded(c.polynomial(), self.pattern.variables) for c in cell.conditions)
        return [*cell.sign_document(), *chain.from_iterable(map(displays, whole))]

    def document(self) -> Iterator[Passage]:
        stars = self.pattern.stars
        if not self.pattern.entries:
            yield Paragraph("No entry of ", stars, " is observed, so there is no condition.")
            return
        if types := self._shown_types:
            passages = list(types.document(self.form == "roots"))
            yield Paragraph(*self._claim(stars))
            yield from passages
            if len(self.pattern) <= _ADVISED_ENTRIES:
                with suppress(LimitError):
                    yield from self._advice(list(self.cells()))
            return
        try:
            cells = list(self.cells())
        except LimitError:
            if self.full:
                raise
            shown, rest = list(self.cells_with(())), None
        else:
            few = self.full or sum(bool(cell.zeros) for cell in cells) <= _LISTED_CELLS
            shown = [cell for cell in cells if few or not cell.zeros]
            rest = [cell for cell in cells if not few and cell.zeros]
        if not shown and rest == []:
            yield Paragraph("No data on ", stars, " is completable.")
            return
        self._require_room(shown)
        is_abridged = bool(rest)
        single = len(shown) == 1 and rest == []
        documents = without_repeats(map(self._cell_document, progress(shown, "cells", len(shown))))
        for number, (cell, (blocks, is_repeat)) in enumerate(zip(shown, documents, strict=True), 1):
            is_abridged |= any(isinstance(x, Remark) and x != WHERE for x in blocks)
            if number == 1:
                ending = "" if single else " it lies in one of these cells."
                yield Paragraph(*self._claim(stars), ending)
            if not single:
                signs = "nonnegative" if cell.closed else "positive"
                yield Heading(f"Cell {number}" + ("" if cell.zeros else f": {signs} entries"))
            yield from blocks
            if is_repeat:
                yield Paragraph("with the same abbreviations.")
        if rest != []:
            yield from _boundary_summary(rest)
        if is_abridged and rest is not None:
            yield from self._advice(shown + rest)
        if note := self.model.note(self.pattern.shape):
            yield Remark(note)

    def _require_room(self, cells: list[Cell]) -> None:
        if self.form == "expanded":
            require_room(cells, is_expanded=True)
        elif self.full and self.form == "composed":
            require_short(cells)

    def _advice(self, cells: list[Cell]) -> Iterator[Passage]:
        """How to see what was left out, if that would not be refused."""
        if is_allowed(self.in_full()._require_room, cells):
            terms = written_terms(cells)
            cost = f" That has about {amount(terms)} terms." if terms > _MANY_TERMS else ""
            yield Paragraph(
                Hint("To see all of it, add --all (in Python, export(D.in_full()))." + cost)
            )

    def mathematics(self) -> Iterator[Passage]:
        """Every cell, since nothing could say that some are left out."""
        if types := self._shown_types:
            yield from types.document(self.form == "roots")
            return
        if not self.pattern.entries or not (cells := list(self.cells())):
            yield from self.document()
            return
        self._require_room(cells)
        yield from between(OR, map(self._cell_document, progress(cells, "cells", len(cells))))

    def summary(self) -> Iterator[Passage]:
        small = len(self.pattern) <= (6 if self.form == "expanded" or self.full else 16)
        if small and len(self.pattern.used_slices) <= (6 if self.form == "expanded" else 12):
            return self.document()
        data = "positive" if self.positive else "nonnegative"
        text = f"The description of the completable {data} data on "
        advice = Hint(" To read it, use export() or save().")
        return iter([Paragraph(text, self.pattern.stars, f"{self.model.scope}.", advice)])

    def to_json(self) -> dict[str, Any]:
        self._require_polynomials()
        return {
            "pattern": self.pattern.to_json(),
            "positive": self.positive,
            "rank": self.rank,
            **self.model.as_field(),
            "form": self.form,
            "variables": self.pattern.variables,
            "cells": map(conjunction_json, self.conjunctions()),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Description:
        pattern = Pattern.from_json(fields["pattern"])
        model = saved_model(fields, fields["rank"])
        result = describe(pattern, positive=typed(fields, "positive", bool), model=model)
        expect(fields["form"] in ("composed", "expanded"), f"{quoted(fields['form'])} is no form")
        return result.expand() if fields["form"] == "expanded" else result

    def confirm(self, fields: dict[str, Any]) -> None:
        expect_field(fields, "variables", self.pattern.variables)
        saved, is_expanded = typed(fields, "cells", list), self.form == "expanded"
        confirm_cells(saved, list(self.cells()), self.pattern, self.model, is_expanded)


def _boundary_summary(cells: list[Cell] | None) -> Iterator[Passage]:
    if cells is None:
        yield Heading("Cells with zeros: too many to count")
        yield Paragraph(
            "The positive entries must be those on a face of the model, and meet "
            "conditions of the same kind.",
            Hint(" For all cells in one system, add --lifted (in Python, lifted=True)."),
        )
        return
    yield Heading(f"{counted(len(cells), 'more cell')} with zeros, by type")
    types = Counter(
        cell.type or (counted(len(cell.zeros), "zero") if cell.support else "all entries zero")
        for cell in cells
    )
    rows: TableRows = [[Digits(amount(count)), name] for name, count in types.items()]
    yield Table(["cells", "type"], rows)


@overload
def describe(
    pattern: PatternLike,
    positive: bool = ...,
    rank: int = ...,
    *,
    lifted: Literal[False] = ...,
    model: ModelLike = ...,
) -> Description: ...


@overload
def describe(
    pattern: PatternLike,
    positive: bool = ...,
    rank: int = ...,
    *,
    lifted: Literal[True],
    model: ModelLike = ...,
) -> LiftedDescription: ...


def describe(
    pattern: PatternLike,
    positive: bool = False,
    rank: int = 1,
    *,
    lifted: bool = False,
    model: ModelLike = None,
) -> Description | LiftedDescription:
    """Polynomial equations and inequalities that hold exactly on the completable data.

    Data is completable if some table of probabilities of the model, which by default has rank one,
    has these entries. The description has no root and no quantifier.

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.
    positive
        Describe only the data without zeros, which takes one cell for a matrix.
    rank
        The largest rank that is allowed. For a tensor, the number of terms of a `Mixture`.
    lifted
        Give a `LiftedDescription` instead. It has auxiliary variables under an existential
        quantifier, and is short for every pattern, shape, rank and model.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence.

    Returns
    -------
    Description
        A union of cells, which prints, decides points, lists its polynomials and exports.

    Raises
    ------
    InputError
        If the pattern or the rank is malformed.
    GaveUpError
        If the pattern is out of reach. Under a log-linear model, its ``partial()`` gives necessary
        conditions.

    Notes
    -----
    For a matrix of rank one the call is instant, since cells and polynomials are derived on demand.
    There are exponentially many cells with zeros, and s blocks take a polynomial of degree 2^(s-1).

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Problem 1.1 and Theorems 2.12, 2.18 and 4.1.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.describe("xx./x../..x", positive=True)  # Example 2.13
    Data with positive entries on xx./x../..x is completable exactly when
      m11, m12, m21, m33 > 0
      b1 + m33 <= 1
      (1 - b1 - m33)^2 - 4*b1*m33 >= 0
    where
      b1 = m11 + m12 + m21 + m12*m21/m11
    """
    pattern, model = pattern_with_model(pattern, model, rank)
    if lifted:
        return LiftedDescription(pattern, positive, model=model)
    result = Description(pattern, positive, model=model)
    result._require_every_cell()
    return result
