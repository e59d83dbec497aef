"""A partial table: a shape, and exact nonnegative values at some of its entries."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from semialg.core.document import Block, Display, Inline, Paragraph, Table, counted
from semialg.core.errors import InputError, quoted
from semialg.core.expressions import Definition, Number
from semialg.core.graph import Entry
from semialg.core.numbers import rational
from semialg.core.pattern import Pattern, require_in_shape, require_index
from semialg.core.result import Result
from semialg.core.spelling import Shape, entry_text, read_shape, shape_text
from semialg.core.stored import exact, expect, indices, typed

Labels = tuple[tuple[str, ...] | None, ...]


@dataclass(frozen=True, repr=False)
class PartialTable(Result):
    """Observed values by entry, indexed from 1. `read_table` makes one from any kind of data.

    ``labels`` has a tuple of names, or None, for each axis. ``rounding`` is half a unit in the
    last place of the decimals that were read, or None if no value was a decimal. ``total`` is
    what the values were divided by, if they were given as counts.

    >>> import semialg as sa
    >>> sa.read_table([["1/4", None]]).values
    {(1, 1): 1/4}
    """

    kind = "table"
    shape: Shape
    values: Mapping[Entry, fmpq] = field(hash=False)
    labels: Labels | None = None
    rounding: fmpq | None = field(default=None, compare=False)
    total: fmpq | None = field(default=None, compare=False)

    def validated(self) -> PartialTable:
        """This table with exact values, if it is one. The constructor checks nothing."""
        shape, values = read_shape(self.shape), self.values
        require_in_shape(shape, values)
        if set(map(type, values.values())) - {fmpq}:
            values = {e: rational(x, f"entry {entry_text(e)}") for e, x in values.items()}
        if values and min(values.values()) < 0:
            entry = min(entry for entry, value in values.items() if value < 0)
            raise InputError(f"entry {entry_text(entry)}: {quoted(values[entry])} is negative")
        if self.labels and (
            len(self.labels) != len(shape)
            or any(x and len(x) != n for x, n in zip(self.labels, shape, strict=True))
        ):
            raise InputError(f"the labels do not fit the shape {shape_text(shape)}")
        is_plain = values is self.values and shape == self.shape
        return self if is_plain else replace(self, shape=shape, values=values)

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.shape, self.values)

    def label(self, axis: int, index: int) -> str:
        """The label of a slice, or its index if it has none."""
        require_index(self.shape, axis, index)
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
        total = {} if self.total is None else {"total": str(self.total)}
        return {**self.pattern.to_json(), "values": values, "labels": self.labels, **total}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> PartialTable:
        pattern, values = Pattern.from_json(fields), typed(fields, "values", list)
        expect(len(values) == len(pattern), "it does not have one value for each entry")
        labels = typed(fields, "labels", list, type(None)) or ()
        is_text = (x is None or (type(x) is list and set(map(type, x)) == {str}) for x in labels)
        expect(all(is_text), "its labels are not lists of text")
        total = exact(fields["total"]) if "total" in fields else None
        expect(total is None or total > 0, "its total is not positive")
        return cls(
            pattern.shape,
            dict(zip(map(indices, fields["entries"]), map(exact, values), strict=True)),
            tuple(x and tuple(x) for x in labels) or None,
            total=total,
        ).validated()
