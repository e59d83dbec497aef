"""Find the table in rows of text: its title, labels and cells.

An empty row or column changes the answer, so one that is written out is kept, and one that may be
mere spacing is refused until an option says which it is.
"""

import re
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import read_shape
from semialg.readers.cells import Cells, exact_table, is_label, is_unobserved
from semialg.readers.objects import from_nested
from semialg.readers.options import Options

Rows = list[list[str]]
_MARGINS = {"total", "totals", "sum", "all", "grand total"}


def from_rows(rows: Rows, options: Options, workbook: bool = False) -> Cells:
    """The table in the rows. A workbook cannot tell its empty rows from spacing."""
    if options.skip is None:
        rows = _below_title(rows)
    rows = _without_spacing(rows, options, workbook)
    if options.long:
        return _from_long(rows, options)
    header = None
    if _has_header(rows, options):
        header, rows = rows[0], rows[1:]
    if not rows:
        raise InputError("there are labels but no cells; write ? for an unobserved cell")
    if options.blank_lines is None and header:
        _refuse_padding(header, rows)
    has_names = _has_row_labels(header, rows, options)
    names = tuple(row[0] for row in rows) if has_names else None
    width = len(rows[0])
    if header and has_names and len(header) == width - 1:
        header = ["", *header]  # R writes no cell above the row labels.
    if header and len(header) != width:
        raise InputError(f"ragged table: the header has {len(header)} cells, but row 1 has {width}")
    columns = tuple(header[has_names:]) if header else None
    for line, labels in (("row", names), ("column", columns)):
        if labels and len(labels) > 1 and labels[-1].lower() in _MARGINS:
            raise InputError(
                f"the last {line}, {quoted(labels[-1])}, looks like a margin; remove or rename it"
            )
    if names and not any(names) and options.row_labels is None:
        raise InputError(
            "the first column is blank; give --no-row-labels to keep it as unobserved, "
            "or --blank-lines drop"
        )
    if names and width > 2 and all(is_label(row[1]) for row in rows):
        raise InputError("this looks like a long table, with a column per axis; give --long")
    return from_nested([row[has_names:] for row in rows], (names, columns))


def _below_title(rows: Rows) -> Rows:
    """Drop leading lines of words that cannot be a row or the header, and the gap below them."""
    width = max((len(row) for row in rows if not all(map(is_label, row))), default=0)
    start = 0
    for i, row in enumerate(rows[:-1]):
        if not any(row):
            start += bool(start) and (not row or _starts_with_header(rows[i:]))
        elif is_label(row[0]) and width > 1 and _is_title(row, rows[i + 1 :], width):
            start = i + 1
        else:
            break
    return rows[start:]


def _is_title(row: list[str], below: Rows, width: int) -> bool:
    above_header = _starts_with_header(below)
    above_labels = all(is_label(line[0]) for line in below if line)
    could_be_header = above_labels and len(row) >= width - 1 and not above_header
    if not any(row[1:]):
        if len(row) < width or above_header:
            return not could_be_header or len(row) > 1
        if not any(is_label(line[0]) for line in below if line):
            raise InputError(f"{quoted(row[0])} is not a number; if it is a title, give --skip 1")
        return False  # A labelled row with nothing observed.
    # A title that holds the delimiter stands above a gap, or above a header of another length.
    if not below[0]:
        return any(map(is_label, row[1:])) and not could_be_header
    only_words = not any(map(_is_number, below[0]))
    return above_header and only_words and (len(row) != len(below[0]) != width or not below[0][0])


def _starts_with_header(rows: Rows) -> bool:
    first = next((row for row in rows if any(row[1:])), [])
    return any(map(is_label, first[1:]))


def _without_spacing(rows: Rows, options: Options, workbook: bool) -> Rows:
    filled = [i for i, row in enumerate(rows) if row]
    if not filled:
        raise InputError("there is no table in it")
    rows = rows[filled[0] : filled[-1] + 1]
    width = max(map(len, rows))
    if options.blank_lines == "drop" or options.long:
        rows = [row for row in rows if any(row)]
        if not rows:
            raise InputError("there is no table in it")
        if any(len(row) != width for row in rows):
            return rows
        return [list(r) for r in zip(*filter(any, zip(*rows, strict=True)), strict=True)]
    if options.blank_lines is None:
        if not all(rows):
            raise _spacing(f"line {rows.index([]) + 1} of the table")
        if workbook and not any(rows[0]):
            raise _spacing("the first row")
        if workbook and not any(row[0] for row in rows):
            raise _spacing("the first column")
    return [row or [""] * width for row in rows]


def _refuse_padding(header: list[str], rows: Rows) -> None:
    """Where other lines have labels, one with neither label nor cells may not be meant."""
    if not header[-1] and not any(row[-1] for row in rows):
        raise _spacing("the last column")
    if any(is_label(row[0]) for row in rows):
        for i, row in enumerate(rows, 1):
            if not any(row):
                raise _spacing(f"row {i}")


def _spacing(what: str) -> InputError:
    return InputError(
        f"{what} is blank, and an unobserved line changes the answer; "
        "give --blank-lines keep if it is part of the table, or --blank-lines drop"
    )


def _has_header(rows: Rows, options: Options) -> bool:
    if options.header is not None:
        return options.header
    first = rows[0]
    if len(rows) == 1:
        return False
    if len(first) == 1:
        return is_label(first[0])
    # One word among numbers is a misprint, and is reported as a cell.
    words = sum(map(is_label, first[1:]))
    if words and (2 * words > len(first) - 1 or is_label(first[0]) or not first[0]):
        return len(first) > 2 or not _is_number(first[0])
    cells = first[1:] if not _is_number(first[0]) else first
    if len(cells) > 1 and all(map(_is_whole, cells)) and len(set(cells)) == len(cells):
        # Distinct whole numbers add up to more than 1, or are 0 and 1, as pandas writes.
        fractions = any(_is_number(c) and not _is_whole(c) for row in rows[1:] for c in row)
        if options.total is None and fractions and (not first[0] or max(map(len, cells)) > 1):
            return True
        if options.total is None and not fractions:
            return False
        counting = cells in ([str(j + k) for j in range(len(cells))] for k in (0, 1))
        if counting or (not first[0] and all(is_label(row[0]) for row in rows[1:])):
            raise InputError("the first row may be labels or data; give --header or --no-header")
    return False


def _has_row_labels(header: list[str] | None, rows: Rows, options: Options) -> bool:
    if options.row_labels is not None:
        return options.row_labels
    first = [row[0] for row in rows]
    if len(rows[0]) == 1:
        return False
    if header and (not header[0] or len(header) == len(rows[0]) - 1):
        decimals = [cell for cell in first if _is_number(cell) and not _is_whole(cell)]
        if decimals and not all(first):
            raise InputError(
                f"{quoted(decimals[0])} may be a label or data; "
                "give --row-labels or --no-row-labels"
            )
        return True
    words = sum(map(is_label, first))
    if words and (2 * words > len(first) or (header and not any(map(_is_number, first)))):
        return True
    if header and len(first) > 1 and all(map(_is_whole, first)) and len(set(first)) == len(first):
        counting = first in ([str(i + k) for i in range(len(first))] for k in (0, 1))
        if options.total is None or counting:
            raise InputError(
                "the first column may be labels or data; give --row-labels or --no-row-labels "
                "(or --long for a column per axis, or --total N for counts)"
            )
    return False


def _is_number(cell: str) -> bool:
    return not is_label(cell) and not is_unobserved(cell)


def _is_whole(cell: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,18}", cell))


def _from_long(rows: Rows, options: Options) -> Cells:
    """One line for each cell. A column of numbers from 1 gives indices, and any other, labels."""
    header = (
        rows[0] if options.header or (options.header is None and is_label(rows[0][-1])) else None
    )
    rows = rows[bool(header) :]
    if not rows or len(rows[0]) < 3:
        raise InputError("a long table needs a column for each of two or more axes, then the value")
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {i} has {len(row)} cells, but row 1 has {len(rows[0])}")
    numbered = header and (not header[0] or len(header) < len(rows[0]))
    start = bool(numbered if options.row_labels is None else options.row_labels)
    *axes, values = list(zip(*rows, strict=True))[start:]
    indices, labels = zip(*(_levels(axis) for axis in axes), strict=True)
    cells: dict[Any, str] = {}
    for i, (entry, value) in enumerate(zip(zip(*indices, strict=True), values, strict=True), 1):
        if entry in cells:
            raise InputError(f"row {i} repeats the cell {quoted(', '.join(rows[i - 1][:-1]))}")
        cells[entry] = value
    return exact_table(read_shape(map(max, indices)), cells.items(), labels)


def _levels(column: tuple[str, ...]) -> tuple[list[int], tuple[str, ...] | None]:
    if not all(column):
        raise InputError(f"row {column.index('') + 1} lacks an index")
    levels = list(dict.fromkeys(column))
    if all(map(_is_whole, levels)):
        levels.sort(key=int)
        # Years and codes from 0 are names; only numbers that could be indices leave gaps.
        if 0 < int(levels[0]) < 1000:
            return [int(cell) for cell in column], None
    position = {level: i for i, level in enumerate(levels, 1)}
    return [position[cell] for cell in column], tuple(levels)
