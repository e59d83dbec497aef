"""Whether a table is long, and which of its columns are row numbers, axes and values."""

import math
import re
from collections.abc import Sequence
from itertools import islice

from semialg.base.errors import InputError, quoted
from semialg.readers.cells import (
    Rows,
    are_codes,
    counts_up,
    is_label,
    is_number,
    is_whole,
)
from semialg.readers.doubts import Question
from semialg.readers.labels import folded, same_form
from semialg.readers.options import Options

Column = tuple[str, ...]

_VALUE_NAME = re.compile(
    r"n|p|freq(uency)?|counts?|val(ue)?|prob(ability)?|prop(ortion)?|percent(age)?|pct|weight|share"
)
_ROW_NUMBER_NAME = re.compile(
    r"|row[._]?(names?|numbers?|id)|id|index|obs|no\.|#|unnamed:0|\.\.\.1"
)


def looks_long(header: list[str] | None, rows: Rows, are_counts: bool) -> bool:
    """Whether rows that were not said to be a long table are more likely one than a matrix."""
    if len(rows[0]) < 3 or len(rows) < 2 or any(len(row) != len(rows[0]) for row in rows):
        return False
    if header and len(header) > len(rows[0]):
        return False
    names = [""] * (len(rows[0]) - len(header or ())) + (header or [])
    columns = list(zip(*filled_down(rows), strict=True))
    if header and names_row_numbers(names[0]) and are_distinct(columns[:1]):
        names, columns = names[1:], columns[1:]
    *keys, _ = columns
    is_named = len(keys) > 1 and _VALUE_NAME.fullmatch(folded(names[-1]))
    if is_named and are_distinct(keys) and all(len(set(x)) < len(x) and all(x) for x in keys):
        return True
    # Two columns that are no axes make a matrix, so the others are not examined.
    kinds = (k for k, x in enumerate(columns) if not all(is_whole(c) or is_label(c) for c in x))
    others = list(islice(kinds, 2))
    words = [k for k, column in enumerate(columns[:40]) if all(map(is_label, set(column)))]
    if len(columns) < 3 or len(words) > 1 or (words and words[0] > 0):
        is_valued = len(others) < 2 or any(_VALUE_NAME.fullmatch(folded(name)) for name in names)
        return len(columns) >= 3 and is_valued
    named = [k for k, name in enumerate(names) if _VALUE_NAME.fullmatch(folded(name))]
    value = (others or named or [len(columns) - 1])[-1]
    axes = [column for k, column in enumerate(columns) if k != value]
    if len(others) > 1 or not are_distinct(axes):
        return False
    if {cell for column in columns for cell in column} <= {"0", "1"}:
        return False  # A mask.
    repeats = [len(set(axis)) < len(axis) for axis in axes]
    if words:
        return all(repeats[: 1 if all(row[0] for row in rows) else 2])
    are_indices = all(map(_is_index, axes))
    if named == [value] and (are_indices or any(repeats) or len(names[value]) > 1):
        return True
    if not are_counts and any(is_number(c) and not is_whole(c) for c in columns[value]):
        # No probability is above 1.
        return any(int(cell) > 1 for axis in axes for cell in axis if is_whole(cell))
    return (len(rows) > 3 and _is_grid(axes)) or (
        are_indices and all(repeats) and len(rows) > (2 if header else 3)
    )


def names_row_numbers(name: str) -> bool:
    return bool(_ROW_NUMBER_NAME.fullmatch(folded(name)))


def has_row_numbers(header: list[str], columns: list[Column], options: Options) -> bool:
    if options.row_labels is not None:
        return options.row_labels
    if header and not header[0]:
        return True
    first, *others = columns
    if len(others) < 3 or not are_distinct([first]) or not all(map(is_whole, first)):
        return False
    if header and names_row_numbers(header[0]):
        return True
    words = [column for column in others if any(map(is_label, column))]
    axes = words if len(words) > 1 else others[:-1]
    repeats = all(len(set(axis)) < len(axis) for axis in axes)
    if are_distinct(axes) and (_is_grid(axes) or (axes is words and repeats and counts_up(first))):
        raise Question(
            "the first column may be row numbers or an axis; give --row-labels to leave it out, or "
            "--no-row-labels",
            row_labels=True,
        )
    return False


def value_column(header: list[str], columns: list[Column], options: Options, skipped: int) -> int:
    if options.value is not None:
        wanted, names = same_form(str(options.value)), list(map(same_form, header))
        if names.count(wanted) == 1:
            return names.index(wanted)
        if is_whole(wanted) and 0 < int(wanted) - skipped <= len(columns):
            return int(wanted) - skipped - 1
        known = quoted(", ".join(header), 100) if header else f"numbered up to {len(columns)}"
        raise InputError(f"no single column is called {quoted(wanted)}; they are {known}")
    last = len(columns) - 1
    numeric = [k for k, column in enumerate(columns) if not any(map(is_label, column))]
    named = [k for k in numeric if header and _VALUE_NAME.fullmatch(folded(header[k]))]
    if last not in numeric:
        # A misprint among numbers is reported as a cell.
        is_misprint = 2 * sum(map(is_number, columns[last])) >= len(columns[last])
        candidates = [last] if is_misprint and not named else named or numeric or [last]
    else:
        # A column that the others make needless is a second value, if it is not like an index.
        unlike = [k for k in numeric[:-1] if is_measure(k, header, columns, last)]
        candidates = [*(k for k in unlike if _is_needless(k, last, columns, k in named)), last]
        if len(named) == 1 and last not in named and all(map(is_whole, columns[last])):
            others = [column for k, column in enumerate(columns) if k not in named]
            is_axis = len(header[named[0]]) == 1 and _is_index(columns[named[0]])
            candidates = named if are_distinct(others) and not is_axis else candidates
    if len(candidates) > 1:
        first, second = (quoted(header[k]) if header else k + skipped + 1 for k in candidates[:2])
        raise Question(f"the values may be in column {first} or {second}; give --value COLUMN")
    return candidates[0]


def _is_needless(k: int, last: int, columns: list[Column], is_named: bool) -> bool:
    """Whether the cells are told apart without column k, so that it may hold values."""
    axes = [column for j, column in enumerate(columns) if j not in (k, last)]
    if len(axes) > 1 and are_distinct(axes) and (is_named or len(set(columns[k])) > 2):
        return True
    return (
        _is_index(columns[last])
        and not _is_index(columns[k])
        and are_distinct([*axes, columns[last]])
    )


def is_measure(k: int, header: list[str], columns: list[Column], value: int) -> bool:
    """Whether a column is more like further values, such as shares beside counts, than an axis."""
    column = columns[k]
    if any(map(is_label, column)):
        return False
    if (header and _VALUE_NAME.fullmatch(folded(header[k]))) or not all(map(is_whole, column)):
        return True
    words = [x for j, x in enumerate(columns) if j != value and any(map(is_label, x))]
    is_coded = are_codes(sorted(set(column), key=int))
    return len(words) > 1 and are_distinct(words) and not is_coded and len(set(column)) > 2


def filled_down(rows: Rows) -> Rows:
    """A spreadsheet merges the cells of a label that stands for several rows."""
    if not is_label(rows[0][0]) or all(row[0] for row in rows):
        return rows
    filled = [rows[0]]
    for row in rows[1:]:
        start = next((j for j, cell in enumerate(row[:-1]) if cell), 0)
        filled.append(filled[-1][:start] + row[start:])
    return filled


def are_distinct(columns: Sequence[Column]) -> bool:
    return bool(columns) and len(set(zip(*columns, strict=True))) == len(columns[0])


def _is_grid(columns: Sequence[Column]) -> bool:
    """Whether every combination of the levels of two or more columns occurs once."""
    levels = [len(set(column)) for column in columns]
    return len(levels) > 1 and min(levels) > 1 and math.prod(levels) == len(columns[0])


def _is_index(column: Column) -> bool:
    """Whether it has all the whole numbers from 0 or 1 up to some bound, and no others."""
    levels = set(column)
    return all(map(is_whole, levels)) and counts_up(sorted(levels, key=int))
