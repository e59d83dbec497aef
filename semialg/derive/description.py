"""A semialgebraic description: a union of cells, which are derived when they are needed.

A subclass says what the cells are. `ByZeroSets` does that for any shape from one function,

    positive_conditions(pattern, support, free) -> list of tuples of conditions.

The entries ``support`` of ``pattern`` are positive, and there is at least one. ``free`` says if
some slice that they miss can carry mass. The data is completable exactly when all the conditions of
one of the tuples hold. The function raises `GaveUpError` if it cannot say.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from flint import fmpq

from semialg.core.document import Block, Heading, Paragraph, Table, counted
from semialg.core.errors import InputError, LimitError, quoted
from semialg.core.expansion import expanded
from semialg.core.graph import Entry
from semialg.core.limits import amount
from semialg.core.numbers import rational
from semialg.core.pattern import Pattern
from semialg.core.progress import progress
from semialg.core.result import Result
from semialg.core.stored import expect, expect_field, typed
from semialg.core.systems import Conjunction, SetSystem
from semialg.derive.cells import Cell, Condition, conjunction_json, displays, require_room
from semialg.derive.saved_cells import confirm_cells
from semialg.derive.zeros import has_free_slice, zero_sets

Alternatives = list[tuple[Condition, ...]]

# Text and LaTeX list the boundary cells up to this number, and summarise more.
_LISTED_CELLS = 4


@dataclass(frozen=True, repr=False)
class Description(Result):
    """Polynomial equations and inequalities that hold exactly on the completable data.

    `expand`, `with_roots` and `in_full` give the same set, written in another way.

    >>> import semialg as sa
    >>> D = sa.describe("2x2:diag")
    >>> D.contains(["1/4", "1/4"]), D.contains([4, 1])
    (True, False)
    >>> D.with_roots()
    Data on 2x2:diag is completable exactly when
      m11, m22 >= 0
      sqrt(m11) + sqrt(m22) <= 1
    """

    kind = "description"
    pattern: Pattern
    positive: bool = False
    rank: int = 1
    form: str = field(default="composed", compare=False)
    full: bool = field(default=False, compare=False)

    def cells(self) -> Iterator[Cell]:
        """The cells whose union is the set, the positive ones first."""
        raise NotImplementedError

    def cells_with(self, zeros: tuple[Entry, ...]) -> Iterator[Cell]:
        """The cells that can hold data with exactly these zeros."""
        return (cell for cell in self.cells() if cell.closed or cell.zeros == zeros)

    def contains(self, values: Any) -> bool:
        """Decide a point exactly. Give its values in entry order, or by entry or by name."""
        point = read_point(self.pattern, values)
        if any(value < 0 for value in point.values()):
            return False
        zeros = tuple(entry for entry in self.pattern if not point[self.pattern.name(entry)])
        if zeros and self.positive:
            return False
        return any(cell.holds(point) for cell in self.cells_with(zeros))

    __contains__ = contains

    def expand(self) -> Self:
        """Written with every abbreviation substituted and multiplied out."""
        return replace(self, form="expanded")

    def with_roots(self) -> Self:
        """Written with roots, as in the paper. For text and LaTeX only."""
        return replace(self, form="roots")

    def in_full(self) -> Self:
        """Written with every cell and every polynomial, as the machine formats always are."""
        return replace(self, full=True)

    def conjunctions(self) -> Iterator[Conjunction]:
        """The cells by polynomials."""
        return (c.conjunction(self.form == "expanded") for c in progress(self.cells(), "cells"))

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
        return SetSystem(
            self.pattern.variables, self.conjunctions, (f"{self._claim()} this holds.",)
        )

    def command(self) -> list[str]:
        flags = {
            "--positive": self.positive,
            "--expand": self.form == "expanded",
            "--roots": self.form == "roots",
            "--all": self.full,
        }
        rank = ["--rank", str(self.rank)] if self.rank > 1 else []
        return ["describe", str(self.pattern), *rank, *(flag for flag, on in flags.items() if on)]

    def _claim(self) -> str:
        data = "Data with positive entries" if self.positive else "Data"
        rank = f" to rank at most {self.rank}" if self.rank > 1 else ""
        return f"{data} on {self.pattern.title} is completable{rank} exactly when"

    def _cell_document(self, cell: Cell) -> list[Block]:
        blocks = list(cell.sign_document())
        for condition in cell.conditions:
            if self.form == "expanded":
                blocks += displays(expanded(condition.polynomial(), self.pattern.variables))
            elif self.form == "roots":
                blocks += condition.with_roots()
            else:
                blocks += condition.document(self.full)
        return blocks

    def document(self) -> Iterator[Block]:
        if not self.pattern.entries:
            yield Paragraph(
                f"{self.pattern.title} has no observed entry, so there is no condition."
            )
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
            yield Paragraph(f"No data on {self.pattern.title} is completable.")
            return
        if self.form == "expanded" or (self.full and self.form == "composed"):
            require_room(shown, self.form == "expanded")
        single = len(shown) == 1 and rest == []
        for number, cell in enumerate(progress(shown, "cells", len(shown)), 1):
            blocks = self._cell_document(cell)
            if number == 1:
                yield Paragraph(
                    self._claim() + ("" if single else " it lies in one of these cells.")
                )
            if not single:
                signs = "nonnegative" if cell.closed else "positive"
                yield Heading(f"Cell {number}" + ("" if cell.zeros else f": {signs} entries"))
            yield from blocks
        if rest != []:
            yield from self._boundary_summary(rest)

    def _boundary_summary(self, cells: list[Cell] | None) -> Iterator[Block]:
        if cells is None:
            yield Heading("Cells with zeros: too many to count")
            yield Paragraph(
                "The zeros must fill whole slices of the pattern, and the other entries meet "
                "conditions of the same kind. To list every cell, raise --limit cells=N and add "
                "--all; semialg check decides given data at any size."
            )
            return
        yield Heading(f"{counted(len(cells), 'more cell')} with zeros, by type")
        types = Counter(
            cell.type or (counted(len(cell.zeros), "zero") if cell.support else "all entries zero")
            for cell in cells
        )
        yield Table([[amount(count), name] for name, count in types.items()])
        yield Paragraph("To see every cell, add --all (in Python, .in_full()).")

    def summary(self) -> Iterator[Block]:
        small = len(self.pattern) <= (6 if self.form == "expanded" or self.full else 16)
        if small and len(self.pattern.used_slices) <= (6 if self.form == "expanded" else 12):
            return self.document()
        data = "positive" if self.positive else "nonnegative"
        text = f"The description of the completable {data} data on {self.pattern.title}."
        return iter([Paragraph(f"{text} To read it, use export() or save().")])

    def to_json(self) -> dict[str, Any]:
        self._require_polynomials()
        return {
            "pattern": self.pattern.to_json(),
            "positive": self.positive,
            "rank": self.rank,
            "form": self.form,
            "variables": self.pattern.variables,
            "cells": map(conjunction_json, self.conjunctions()),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Description:
        from semialg.derive.describe import describe

        pattern = Pattern.from_json(fields["pattern"])
        result = describe(pattern, positive=typed(fields, "positive", bool), rank=fields["rank"])
        expect(fields["form"] in ("composed", "expanded"), f"{quoted(fields['form'])} is no form")
        return result.expand() if fields["form"] == "expanded" else result

    def confirm(self, fields: dict[str, Any]) -> None:
        expect_field(fields, "variables", self.pattern.variables)
        saved, is_expanded = typed(fields, "cells", list), self.form == "expanded"
        confirm_cells(saved, list(self.cells()), self.pattern, self.rank, is_expanded)


class ByZeroSets(Description):
    """The strata of Theorem 2.18, merged by zero set. A subclass gives `positive_conditions`."""

    def positive_conditions(self, support: tuple[Entry, ...], free: bool) -> Alternatives:
        raise NotImplementedError

    def cells(self) -> Iterator[Cell]:
        for zeros in [()] if self.positive else zero_sets(self.pattern):
            yield from self.cells_with(zeros)

    def cells_with(self, zeros: tuple[Entry, ...]) -> Iterator[Cell]:
        free = has_free_slice(self.pattern, zeros)
        if free is not None:
            support = Cell(self.pattern, (), zeros).support
            for conditions in self.positive_conditions(support, free) if support else [()]:
                yield Cell(self.pattern, conditions, zeros)


def read_point(pattern: Pattern, values: Any) -> dict[str, fmpq]:
    """Exact values by name, from a list in entry order or a mapping from entries or names."""
    names = pattern.variables
    if isinstance(values, Mapping):
        given = {pattern.name(k) if isinstance(k, tuple) else str(k): v for k, v in values.items()}
        for name in sorted(given.keys() ^ set(names)):
            problem = "is not an entry of the pattern" if name in given else "has no value"
            raise InputError(f"{quoted(name)} {problem}")
        values = [given[name] for name in names]
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"give a list with one value for each entry, not {quoted(values)}")
    values = list(values)
    if len(values) != len(names):
        entries = counted(len(names), "entry", "entries")
        raise InputError(f"the pattern has {entries}, but the point has {len(values)}")
    return {name: rational(value, name) for name, value in zip(names, values, strict=True)}
