"""The completable data as a projection: a short description with an existential quantifier."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from semialg.algebra.sign_conditions import BasicSet
from semialg.base.arguments import require_fields
from semialg.base.stored import expect, expect_field, typed
from semialg.models.choice import UNSTATED, UnderModel, saved_model, solver_for
from semialg.models.families.model import Model
from semialg.models.shared.cells import all_with_sign, conjunction_json, read_point
from semialg.models.shared.lifting import Lifting
from semialg.notation.documents import Display, Paragraph, Passage, Remark, counted
from semialg.notation.formulas import Symbol
from semialg.notation.phrases import Hint, Inline, Listing
from semialg.notation.systems import Conjunction, Relation, SetSystem
from semialg.results.saved_cells import is_same_cell
from semialg.tables.partial_table import Data, PartialTable
from semialg.tables.pattern import Pattern

# The REPL shows the relations of a pattern with up to so many entries.
_SHOWN_ENTRIES = 30


@dataclass(frozen=True, repr=False)
class LiftedDescription(UnderModel, BasicSet):
    """Equations and inequalities in the entries and in auxiliary variables.

    Data is completable exactly when **there exist** real values of the auxiliary variables that
    meet them all. ``describe(pattern, lifted=True)`` and `Description.lifted` make one.

    Attributes
    ----------
    pattern, positive, rank, model
        The arguments of `describe`.
    auxiliary
        The names of the variables under the quantifier.
    variables
        Those of the entries, and then the auxiliary ones.
    equations, inequalities
        As in a `Cell`, in all the variables. They and the conversions hold no quantifier.

    Notes
    -----
    Its size is polynomial in that of the pattern, or under a log-linear model in that of its
    matrix. For a tensor, a rank R means a mixture of R tables of rank one.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Theorems 2.12 and 4.1.

    Examples
    --------
    >>> import semialg as sa
    >>> L = sa.describe("2x2:diag").lifted()
    >>> L
    Data on 2x2:diag is completable exactly when
    there exist real numbers y1, y2 such that
      m11, m22 >= 0
      y1, y2 >= 0
      y1^2 = m11
      y2^2 = m22
      y1 + y2 <= 1
    >>> L.auxiliary, L.contains(["1/4", "1/4"])
    (('y1', 'y2'), True)
    """

    kind = "lifted description"
    pattern: Pattern
    positive: bool = False
    rank: int = UNSTATED
    model: Model = UNSTATED

    def __post_init__(self) -> None:
        require_fields(self, "describe with lifted=True", pattern=Pattern)
        vars(self).update(positive=bool(self.positive))
        self._settle_model(self.pattern.shape)

    @cached_property
    def _lifting(self) -> Lifting:
        if not self.pattern.entries:
            return Lifting((), "", ())
        return solver_for(self.model, self.pattern.shape).lifting(self.pattern, self.positive)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def auxiliary(self) -> tuple[str, ...]:
        return tuple(symbol.name for symbol in self._lifting.auxiliary)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.pattern.variables + self.auxiliary

    def _ambient(self) -> tuple[str, ...]:
        return self.variables

    def entry_letter(self) -> str:
        return self.pattern.entry_letter()

    def _signs(self) -> Iterator[tuple[list[Symbol], str]]:
        yield list(map(self.pattern.symbol, self.pattern)), ">" if self.positive else ">="
        if self._lifting.sign and self.auxiliary:
            yield list(self._lifting.auxiliary), self._lifting.sign
        yield from (group for group in self._lifting.signed_groups if group[0])

    def conjunction(self) -> Conjunction:
        signs = (Relation(x, sign) for symbols, sign in self._signs() for x in symbols)
        return Conjunction((), (*signs, *self._lifting.relations), "the lifted set")

    def contains(self, values: Data) -> bool:
        """Decide values of the entries exactly, as `check` does. It may raise `UndecidedError`."""
        point = read_point(self.pattern, values, self.model)
        if any(x <= 0 if self.positive else x < 0 for x in point.values()):
            return False
        table = PartialTable(
            self.pattern.shape, {e: point[self.pattern.name(e)] for e in self.pattern}
        )
        return solver_for(self.model, table.shape).is_completable(table)

    __contains__ = contains

    def _claim(self, pattern: Inline) -> list[Inline]:
        aim = self.model.aim(self.pattern.shape)
        data = "Data with positive entries" if self.positive else "Data"
        return [f"{data} on ", pattern, f" is completable{aim} exactly when"]

    def document(self) -> Iterator[Passage]:
        if not self.pattern.entries:
            yield Paragraph(
                "No entry of ", self.pattern.stars, " is observed, so there is no condition."
            )
            return
        conditions = list(self.mathematics())
        yield Paragraph(*self._claim(self.pattern.stars))
        yield from conditions
        if not self.auxiliary:
            yield Paragraph("This needs no auxiliary variable.")
        if note := self.model.note(self.pattern.shape):
            yield Remark(note)

    def mathematics(self) -> Iterator[Passage]:
        if not self.pattern.entries:
            yield from self.document()
            return
        if auxiliary := self._lifting.auxiliary:
            exist = "there exist real numbers " if auxiliary[1:] else "there exists a real number "
            yield Remark(exist, Listing(auxiliary), " such that")
        yield from (all_with_sign(symbols, sign) for symbols, sign in self._signs())
        yield from map(Display, self._lifting.relations)

    def summary(self) -> Iterator[Passage]:
        if len(self.pattern) <= _SHOWN_ENTRIES:
            return self.document()
        text = "A description, with an existential quantifier, of the completable data on "
        advice = Hint(" To read it, use export() or save().")
        return iter([Paragraph(text, self.pattern.stars, f"{self.model.scope}.", advice)])

    def system(self) -> SetSystem:
        whole, claim = self.conjunction(), "".join(map(str, self._claim(self.pattern.title)))
        notes = [f"{claim} this holds."]
        if count := len(self.auxiliary):
            notes = [
                f"{claim} THERE EXIST real values of the auxiliary variables for which this holds.",
                f"The entries come first, and then {counted(count, 'auxiliary variable')}.",
            ]
        return SetSystem(self.variables, lambda: [whole], tuple(notes))

    def command(self) -> list[str] | None:
        flags = ["--positive", "--lifted"] if self.positive else ["--lifted"]
        command = self.model.command_with("describe", str(self.pattern))
        return command and [*command, *flags]

    def to_json(self) -> dict[str, Any]:
        return {
            "pattern": self.pattern.to_json(),
            "positive": self.positive,
            "rank": self.rank,
            **self.model.as_field(),
            "variables": self.pattern.variables,
            "exists": self.auxiliary,
            "cells": [conjunction_json(self.conjunction())],
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> LiftedDescription:
        pattern = Pattern.from_json(fields["pattern"])
        model = saved_model(fields, fields["rank"])
        return cls(pattern, typed(fields, "positive", bool), model=model)

    def confirm(self, fields: dict[str, Any]) -> None:
        expect_field(fields, "variables", self.pattern.variables)
        expect_field(fields, "exists", self.auxiliary)
        (saved,) = typed(fields, "cells", list)
        is_same = is_same_cell(saved, self.conjunction(), self.variables)
        expect(is_same, "its relations are not those of its pattern")
