"""A partial table: a shape, and exact nonnegative values at some of its entries."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq

from semialg.core.document import Block, Display, Inline, Paragraph, Table, counted
from semialg.core.expressions import Definition, Number
from semialg.core.graph import Entry
from semialg.core.pattern import Pattern
from semialg.core.result import Result
from semialg.core.spelling import Shape, shape_text

Labels = tuple[tuple[str, ...] | None, ...]


@dataclass(frozen=True, repr=False)
class PartialTable(Result):
    """Observed values by entry, indexed from 1. `read_table` makes one from any kind of data.

    ``labels`` has a tuple of names, or None, for each axis. ``rounding`` is half a unit in the
    last place of the decimals that were read, or None if no value was a decimal.

    >>> import semialg as sa
    >>> sa.read_table([["1/4", None]]).values
    {(1, 1): 1/4}
    """

    kind = "table"
    shape: Shape
    values: Mapping[Entry, fmpq] = field(hash=False)
    labels: Labels | None = None
    rounding: fmpq | None = field(default=None, compare=False)

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.shape, self.values)

    def label(self, axis: int, index: int) -> str:
        """The label of a slice, or its index if it has none."""
        names = self.labels[axis] if self.labels else None
        return names[index - 1] if names else str(index)

    def grid(self, cells: Mapping[Entry, Inline]) -> Table:
        """A matrix of this shape and these labels, with ``?`` where ``cells`` has nothing."""
        rows, columns = (range(1, n + 1) for n in self.shape)
        body = [[cells.get((i, j), "?") for j in columns] for i in rows]
        if not self.labels:
            return Table(body)
        header = ["", *(self.label(1, j) for j in columns)]
        return Table([[self.label(0, i), *body[i - 1]] for i in rows], header)

    def document(self) -> Iterator[Block]:
        observed = counted(len(self.values), "observed entry", "observed entries")
        yield Paragraph(f"A {shape_text(self.shape)} table with {observed}.")
        if len(self.shape) == 2 and math.prod(self.shape) <= 400:
            yield self.grid({entry: Number(value) for entry, value in self.values.items()})
        else:
            for entry in self.pattern:
                yield Display(Definition(self.pattern.name(entry), Number(self.values[entry])))

    def summary(self) -> Iterator[Block]:
        return self.document() if len(self.values) <= 400 else iter([next(self.document())])

    def to_json(self) -> dict[str, Any]:
        values = [str(self.values[entry]) for entry in self.pattern]
        return {**self.pattern.to_json(), "values": values, "labels": self.labels}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> PartialTable:
        pairs = zip(map(tuple, fields["entries"]), map(fmpq, fields["values"]), strict=True)
        labels = fields["labels"] and tuple(x and tuple(x) for x in fields["labels"])
        return cls(Pattern.from_json(fields).shape, dict(pairs), labels)
