"""What became of each part of a file: a cell, a label, or something left out for a named reason."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import Any

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import Entry, Shape, shape_text
from semialg.notation.documents import counted, printable
from semialg.readers.cells import Cells, Labels

AS_MARGIN = "as a margin"
_WORD = re.compile(r"[^\W_]+|\?")
_PUNCTUATION = bytes(k for k in range(128) if not _WORD.match(chr(k)))
# The account lists so many things of one kind.
_LISTED = 4


def _weight(text: str) -> int:
    """The number of letters, digits and question marks, which splitting a text does not change."""
    if text.isascii():
        return len(text.encode().translate(None, _PUNCTUATION))
    return sum(map(len, _WORD.findall(unicodedata.normalize("NFC", text))))


def listing(items: Sequence[str]) -> str:
    shown = items if len(items) <= _LISTED else [*items[: _LISTED - 2], "...", items[-1]]
    return ", ".join(printable(x if len(x) <= 40 else f"{x[:37]}...") for x in shown)


@dataclass
class Account:
    """A reader enters each part of its source here, and `require_whole` finds any that it lost."""

    form: str = "a table"
    axis_names: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    source: str | None = None
    """The text that was read. Python's objects have none."""
    _placed: list[str] = field(default_factory=list)
    _notation: int = 0

    def place(self, lines: Iterable[Iterable[str]]) -> None:
        """These cells are data, labels, or the names of axes."""
        self._placed.append(" ".join(chain.from_iterable(lines)))

    def leave_out(self, reason: str, cells: Iterable[str]) -> None:
        text = " ".join(" ".join(cells).split())
        self._placed.append(text)
        if _weight(text):
            self.left_out.append(f"{reason} ({quoted(text)})")

    def skip_notation(self, text: str, rows: Iterable[Iterable[str]] = ()) -> None:
        """A parser has turned all this text into these rows, so the rest of it is markup."""
        self._notation += _weight(text) - _weight(" ".join(chain.from_iterable(rows)))

    def require_whole(self) -> None:
        placed = " ".join(self._placed)
        if self.source is None or _weight(self.source) == _weight(placed) + self._notation:
            return
        lost = Counter(_WORD.findall(self.source)) - Counter(_WORD.findall(placed))
        raise InputError(
            f"{quoted(next(iter(lost), self.source.strip()))} has no clear place in the table; "
            "give --delimiter, or save the table as CSV"
        )

    def reading(self, table: Cells) -> str:
        """For the user: a line on the table that was read, and one on all else."""
        axes = []
        for axis, name in zip_longest(range(len(table.shape)), self.axis_names):
            kind = ("rows", "columns")[axis] if len(table.shape) == 2 else "axis"
            title, labels = f"{kind} {quoted(name)}" if name else kind, table.labels_of(axis)
            if name or labels:
                axes.append(f"{title} ({listing(labels)})" if labels else title)
        observed = f"{len(table.values):,} of {counted(math.prod(table.shape), 'cell')} observed"
        first = f"Read as {self.form}: {', '.join([shape_text(table.shape), *axes])}; {observed}."
        left_out = [f"Left out: {'; '.join(self.left_out)}."] if self.left_out else []
        # A line that is only a label takes up any mass, and may be a note that was misread.
        empty = [
            labels[i - 1]
            for axis in range(len(table.shape))
            if (labels := table.labels_of(axis))
            for i in sorted({*range(1, len(labels) + 1)} - {entry[axis] for entry in table.values})
        ]
        nothing = [f"Nothing is observed in ({listing(empty)})."] if empty else []
        return f"{first}\n{' '.join(left_out + self.notes + nothing)}".rstrip()


@dataclass
class Draft:
    """A table as a layout found it, before its cells are read as numbers."""

    shape: Shape
    cells: Iterable[Any]
    entries: Iterable[Entry] | None = None
    """The places of the cells. None means all of them, in order, so that none is unlisted."""
    labels: Labels | None = None
    account: Account = field(default_factory=Account)
    has_roles: bool = False
    """Whether the options that give roles to rows and columns have been applied."""
    advice: Callable[[Entry, str], str] | None = None
    """Given a cell that is no number, the option that would make it something else."""
    factor: fmpq | None = None
    total: fmpq | None = None
    frame_axes: Any = None
