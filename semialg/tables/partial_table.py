"""A partial table: a shape, and exact nonnegative values at some of its entries."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias, Unpack

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike
from semialg.base.rationals import rational
from semialg.base.shapes import (
    Entry,
    checked_entries,
    entry_letter,
    read_shape,
    require_index,
    shape_text,
)
from semialg.formats.result import Result
from semialg.notation.documents import Display, Grid, Paragraph, Passage, counted
from semialg.notation.formulas import Number
from semialg.notation.phrases import Exact, Inline, dimensions
from semialg.notation.systems import Definition
from semialg.readers.cells import Cells
from semialg.readers.options import Options, ReadOptions
from semialg.readers.saved import saved_cells
from semialg.tables.pattern import Array, Pattern


@dataclass(frozen=True, repr=False)
class PartialTable(Cells, Result):
    """A shape with exact values at some entries. `read_table` makes one from any kind of data.

    Attributes
    ----------
    shape, pattern
        The lengths of the axes, and which entries are observed.
    values
        A rational for each observed entry, indexed from 1.
    labels
        A tuple of names, or None, for each axis.
    rounding
        Half a unit in the last place of the decimals that were read, or None if there was none.
    frame_axes
        The index and the columns, if it was read from a pandas frame.
    total
        What the values were divided by, if they were given as counts.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.read_table([["1/4", None]]).values
    {(1, 1): 1/4}
    """

    kind = "table"

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.shape, self.values)

    @property
    def is_full(self) -> bool:
        """Whether every entry is observed. Unlike `pattern`, this sorts nothing."""
        return len(self.values) == math.prod(self.shape)

    def label(self, axis: int, index: int) -> str:
        """The label of a slice, or its index if it has none."""
        require_index(self.shape, axis, index)
        names = self.labels[axis] if self.labels else None
        return names[index - 1] if names else str(index)

    def in_units(self, tolerance: fmpq) -> str:
        """A tolerance is a probability. Where the data was given as counts, it is told in both."""
        if self.total is None:
            return str(tolerance)
        counts = tolerance * self.total
        return f"{tolerance} ({counts} count{'s' * (counts != 1)} out of {self.total})"

    def place(self, entry: Entry) -> str:
        """An entry by its labels."""
        return f"({', '.join(self.label(axis, i) for axis, i in enumerate(entry))})"

    def slice_name(self, axis: int, index: int) -> str:
        kind = ("row", "column")[axis] if len(self.shape) == 2 else f"axis {axis + 1}, slice"
        return f"{kind} {self.label(axis, index)}"

    def grid(self, cells: Mapping[Entry, Inline]) -> Grid:
        """A table of this shape and these labels."""
        axes = enumerate(self.shape if self.labels else ())
        labels = [[self.label(axis, i) for i in range(1, n + 1)] for axis, n in axes]
        return Grid(self.shape, cells, labels or None)

    def naming(self, entries: Iterable[Entry]) -> Iterator[Passage]:
        """Where the data has labels, a sentence that gives those of these entries."""
        if self.labels:
            parts: list[Inline] = []
            for entry in entries:
                parts += [", ", self.pattern.symbol(entry), f" is {self.place(entry)}"]
            yield Paragraph("Here ", *parts[1:], ".")

    def entry_letter(self) -> str:
        return entry_letter(self.shape)

    def document(self) -> Iterator[Passage]:
        observed = counted(len(self.values), "observed entry", "observed entries")
        yield Paragraph("A ", dimensions(self.shape), f" table with {observed}.")
        if math.prod(self.shape) <= 400:
            yield self.grid(
                {e: Exact(self.pattern.symbol(e), Number(x)) for e, x in self.values.items()}
            )
        else:
            for entry in self.pattern:
                yield Display(Definition(self.pattern.name(entry), Number(self.values[entry])))

    def summary(self) -> Iterator[Passage]:
        return self.document() if len(self.values) <= 400 else iter([next(self.document())])

    def to_json(self) -> dict[str, Any]:
        values = [str(self.values[entry]) for entry in self.pattern]
        total = {} if self.total is None else {"total": str(self.total)}
        return {**self.pattern.to_json(), "values": values, "labels": self.labels, **total}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> PartialTable:
        return cls(**vars(saved_cells(fields)))


Data: TypeAlias = PartialTable | PathLike | Sequence[Any] | Mapping[Any, Any] | Array
"""Whatever `read_table` takes."""


def read_table(data: Data, **options: Unpack[ReadOptions]) -> PartialTable:
    """A `PartialTable` from a literal, a file, lists, a dict, an array, a frame or a matrix.

    None, NaN, masked cells and ``?`` are unobserved. A decimal means what is written, and a float
    means its shortest decimal.

    Parameters
    ----------
    data
        The table. A dict's keys are tuples of indices from 1. A file is CSV, text, LaTeX, xlsx,
        npy or JSON, and a string may hold what a file does.
    **options
        ``total=N`` divides counts by N, and ``counts=True`` says that the cells are counts of an
        unknown total. ``shape`` adds empty slices after the last. A file takes ``header``,
        ``row_labels``, ``skip``, ``blank_lines``, ``delimiter``, ``decimal``, ``encoding`` and
        ``sheet``, like the command line. A frame too takes ``long``, ``value`` and ``margins``.

    Returns
    -------
    PartialTable
        With exact values, and with the labels that the data had.

    Raises
    ------
    InputError
        If a cell is negative or no number, or if the layout is ambiguous. The message names the
        place, or the option that settles it.
    LimitError
        If it is past the limit ``entries``.

    Notes
    -----
    The time is linear in the cells, and a dict is never made dense.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.read_table("1/4,?;?,0.04") == sa.read_table({(1, 1): 25, (2, 2): 4}, total=100)
    True
    >>> sa.read_table([[0.25, None]]).pattern
    Pattern('x.')
    """
    from semialg.readers.sources import read_cells  # Work on patterns starts without the readers.

    for name in options.keys() - Options.__dataclass_fields__.keys():
        known = ", ".join(Options.__dataclass_fields__)
        raise InputError(f"unknown option {quoted(name)}; the options are {known}")
    chosen = Options(**options)
    table = read_cells(data, chosen)
    if not isinstance(table, PartialTable):
        table = PartialTable(**vars(table))
    if chosen.shape is not None:
        table = _enlarged(table, chosen.shape)
    if chosen.total is None:
        return table
    total = rational(chosen.total, "the total")
    if total <= 0:
        raise InputError(f"the total must be positive, not {quoted(total)}")
    values = {entry: count / total for entry, count in table.values.items()}
    rounding = table.rounding and table.rounding / total
    return replace(table, values=values, rounding=rounding, total=total * (table.total or 1))


def _enlarged(table: PartialTable, shape: Any) -> PartialTable:
    lengths = read_shape(shape)
    if lengths == table.shape:
        return table
    checked_entries(lengths, table.values)
    if len(lengths) != len(table.shape) or any(map(int.__lt__, lengths, table.shape)):
        read = shape_text(table.shape)
        raise InputError(f"the table is {read}, which does not fit the shape {shape_text(lengths)}")
    labels = table.labels and tuple(
        names and (*names, *map(str, range(len(names) + 1, n + 1)))
        for names, n in zip(table.labels, lengths, strict=True)
    )
    return replace(table, shape=lengths, labels=labels, frame_axes=None)
