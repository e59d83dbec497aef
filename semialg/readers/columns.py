"""The columns of a table of text, and what their cells and names say about them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

from semialg.base.errors import InputError, quoted
from semialg.readers.account import Account
from semialg.readers.cells import (
    Rows,
    are_codes,
    counts_up,
    is_label,
    is_number,
    is_whole,
    words_in,
)
from semialg.readers.labels import folded, names_a_total, same_form
from semialg.readers.options import Options, names_in

_VALUE_NAME = re.compile(
    r"n|p|freq(uency)?|counts?|val(ue)?|prob(ability)?|prop(ortion)?|percent(age)?|pct|weight|share"
)
_ROW_NUMBER_NAME = re.compile(
    r"|row[._]?(names?|numbers?|id)|id|index|obs|no\.|#|unnamed:0|\.\.\.1"
)


@dataclass(eq=False)
class Column:
    """``number`` counts from 1, and ``name`` is None if the table has no header."""

    number: int
    name: str | None
    cells: Sequence[str]

    def __str__(self) -> str:
        return f"column {quoted(self.name) if self.name else self.number}"

    @property
    def as_option(self) -> str:
        """What to type for it in a shell."""
        return (
            self.name if self.name and re.fullmatch(r"[^\W\d]\w*", self.name) else str(self.number)
        )

    @property
    def texts(self) -> list[str]:
        return [self.name or "", *self.cells]

    @cached_property
    def levels(self) -> Counter[str]:
        return Counter(self.cells)

    @cached_property
    def words(self) -> list[str]:
        """Its distinct words, but for misprints of numbers."""
        return words_in(self.levels)

    @cached_property
    def is_whole(self) -> bool:
        return all(map(is_whole, self.levels))

    @property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.levels))

    @property
    def has_only_words(self) -> bool:
        return is_label(self.cells[0]) and len(self.words) == len(self.levels)

    @property
    def is_worded(self) -> bool:
        """Whether it starts with a word, has more than one, and has gaps but no numbers."""
        is_plain = is_label(self.cells[0]) and not self.has_numbers
        return is_plain and sum(self.levels[word] for word in self.words) > 1

    @property
    def is_coded(self) -> bool:
        """Whether it has indices or years."""
        return self.is_whole and are_codes(sorted(self.levels, key=int))

    @property
    def repeats(self) -> bool:
        return len(self.levels) < len(self.cells)

    @property
    def is_index(self) -> bool:
        """Whether it has all the whole numbers from 0 or 1 up to some bound, and no others."""
        return self.is_whole and counts_up(sorted(self.levels, key=int))

    @property
    def is_named_as_values(self) -> bool:
        return bool(self.name and _VALUE_NAME.fullmatch(folded(self.name)))

    @property
    def is_row_numbers(self) -> bool:
        """Whether it has distinct whole numbers under a name such as "id", or under none."""
        is_named = self.name is not None and _ROW_NUMBER_NAME.fullmatch(folded(self.name))
        return bool(is_named) and self.is_whole and not self.repeats


def columns_of(header: list[str] | None, rows: Rows) -> list[Column]:
    if not rows:
        raise InputError("there are labels but no cells; write ? for an unobserved cell")
    width = len(rows[0])
    for i, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"ragged table: row {i} has {len(row)} cells, but row 1 has {width}")
    if header and len(header) == width - 1:
        header = ["", *header]  # R writes no cell above the row labels.
    if header and len(header) != width:
        raise InputError(f"ragged table: the header has {len(header)} cells, but row 1 has {width}")
    names: Sequence[str | None] = header if header else [None for _ in range(width)]
    return list(map(Column, range(1, width + 1), names, zip(*rows, strict=True)))


def find_column(columns: list[Column], wanted: object) -> Column:
    """The one with this name, or else with this number."""
    text = same_form(str(wanted))
    named = [column for column in columns if column.name and same_form(column.name) == text]
    found = named if len(named) == 1 else [x for x in columns if str(x.number) == text]
    if not found:
        names = ", ".join(column.name or str(column.number) for column in columns)
        raise InputError(
            f"no single column is called {quoted(text)}; they are {quoted(names, 100)}"
        )
    return found[0]


def without(columns: list[Column], column: Column, reason: str, account: Account) -> list[Column]:
    account.place([column.texts])
    account.left_out.append(f"{column}, {reason}")
    return [other for other in columns if other is not column]


def without_dropped(columns: list[Column], options: Options, account: Account) -> list[Column]:
    for column in dict.fromkeys([find_column(columns, name) for name in names_in(options.drop)]):
        columns = without(columns, column, "as asked", account)
    if not columns:
        raise InputError("--drop leaves no column")
    return columns


def total_lines(columns: list[Column], options: Options) -> set[int]:
    """The lines of a long table that have a sum, and blanks or the name of a total beside it."""
    found = set()
    if options.records or any("" in column.levels for column in columns):
        for k, line in enumerate(zip(*(column.cells for column in columns), strict=True)):
            filled = list(filter(None, line)) if options.records or "" in line else []
            others = [cell for cell in filled if not is_number(cell)]
            is_sum = options.records or len(filled) - len(others) == 1
            is_last_cell = filled == [line[-1]] and k + 1 == len(columns[0].cells)
            if is_sum and all(map(names_a_total, others)) and (others or is_last_cell):
                found.add(k)
    return found


def without_lines(columns: list[Column], lines: set[int]) -> list[Column]:
    if not lines or len(lines) == len(columns[0].cells):
        return columns
    kept = [k not in lines for k in range(len(columns[0].cells))]
    return [Column(x.number, x.name, list(compress(x.cells, kept))) for x in columns]


def filled_down(axes: list[Column]) -> list[Column]:
    """A spreadsheet merges the cells of a label that stands for several rows."""
    keys: list[tuple[str, ...]] = []
    for key in zip(*(axis.cells for axis in axes), strict=True):
        start = next((j for j, label in enumerate(key) if label), 0)
        keys.append(keys[-1][:start] + key[start:] if start and keys else key)
    filled = zip(axes, zip(*keys, strict=True), strict=True)
    return [Column(axis.number, axis.name, cells) for axis, cells in filled]


def are_distinct(columns: Sequence[Column]) -> bool:
    """Whether no two lines agree in all of them."""
    keys = zip(*(column.cells for column in columns), strict=True)
    return bool(columns) and len(set(keys)) == len(columns[0].cells)


def combinations_of(columns: Sequence[Column]) -> int:
    return math.prod(len(column.levels) for column in columns)


def is_grid(columns: Sequence[Column]) -> bool:
    """Whether every combination of the levels of two or more columns occurs once."""
    if len(columns) < 2 or any(len(column.levels) == 1 for column in columns):
        return False
    return combinations_of(columns) == len(columns[0].cells) and are_distinct(columns)
