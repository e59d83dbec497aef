"""Which row and which columns of a table hold labels. A lone word is a misprint before a label."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from semialg.base.errors import InputError, quoted
from semialg.base.rationals import rational
from semialg.readers.cells import (
    Rows,
    are_codes,
    counts_up,
    has_fractions,
    is_label,
    is_number,
    is_whole,
    words_in,
)
from semialg.readers.columns import Column, are_distinct, filled_down, is_grid
from semialg.readers.doubts import Question, header_question, warn
from semialg.readers.labels import is_series, names_a_class
from semialg.readers.options import Options


def has_header(rows: Rows, options: Options) -> bool:
    if options.header is not None or options.named_columns:
        return options.header is not False
    first, column = rows[0], [row[0] for row in rows[1:]]
    if not column:
        return False
    if options.is_long:
        return _has_long_header(first, rows[1:], options)
    if len(first) == 1:
        return bool(words_in(first))
    if first[:2] == ["+", "-"] and not any(is_label(cell) or cell == "-" for cell in column):
        return True
    if words := words_in(first[1:]):
        return _are_names(words, rows) or {len(row) for row in rows[1:]} == {len(first) + 1}
    cells = first[1:] if not is_number(first[0]) else first
    if len(cells) < 2 or not all(map(is_number, cells)) or len(set(cells)) < len(cells):
        return False
    if first[:2] == ["", "0"] and counts_up(cells) and counts_up(column) and column[0] == "0":
        return True  # As pandas writes.
    # Distinct whole numbers add up to more than 1, or are 0 and 1.
    is_probable = not options.are_counts and all(map(is_whole, cells)) and has_fractions(rows[1:])
    if is_probable and (not first[0] or max(map(len, cells)) > 1):
        return True
    if _may_be_header(first[0], cells, rows, options) or (is_probable and counts_up(cells)):
        raise header_question()
    if not first[0] and _ascend(cells) and _ascend(column) and not _fill_the_total(rows, options):
        warn("the first row and column are read as data; if they are labels, give --header")
    elif _is_suspect_run(cells, rows, options):
        warn("the first row counts up, but is read as data; for labels, give --header")
    return False


def _has_long_header(first: list[str], others: Rows, options: Options) -> bool:
    """It has a word above numbers, and no word that comes again in its column."""
    below = [{row[-k] for row in others if len(row) >= k} for k in range(len(first), 0, -1)]
    pairs = [(name, cells) for name, cells in zip(first, below, strict=True) if is_label(name)]
    above_numbers = [x for x, cells in pairs if not words_in(cells) and words_in([x])]
    is_new = not any(name in cells for name, cells in pairs)
    if len(pairs) < len(first) - (not first[0]):
        # pandas calls a column without a name 0.
        if is_new and first[-1] == "0" and len(pairs) == len(first) - 1:
            raise header_question()
        return is_new and len(above_numbers) > 1
    if first in others and any(is_number(cell) for cells in below for cell in cells):
        return True  # It stands twice, which is reported later.
    if above_numbers or not options.records:
        return bool(above_numbers) and (is_new or len(above_numbers) > 1 or len(others) == 1)
    # Among words alone, a new one is a name only if the levels below it are few.
    if is_new and any(2 * len(cells) > len(others) for cells in below):
        raise header_question()
    return is_new


def _are_names(words: list[str], rows: Rows) -> bool:
    """Whether the first row is a header, given that it has these words after its first cell."""
    (corner, *cells), below = rows[0], rows[1:]
    numbers = list(filter(is_number, cells))
    if numbers or is_number(corner):
        beside = ([row[j] for row in rows if len(row) > j] for j in range(1, len(cells) + 1))
        if any(all(map(is_label, column)) for column in beside):
            return False  # Its words are labels of the row.
    if len(words) > 1:
        return 2 * len(words) > len(cells) or not is_number(corner)
    column = [row[0] for row in below]
    if not corner and (words_in(column) or (numbers and cells[0] in words and are_codes(column))):
        return True
    if words_in([corner]) and not numbers and not any(map(is_label, column)):
        return True
    if numbers:
        return not is_number(corner) and _is_last_class(numbers, words[0], "--no-header")
    if any(cell not in words and (cell or _has_cells(below, j)) for j, cell in enumerate(cells, 1)):
        return False
    if corner or are_codes(column):
        return not corner or bool(words_in([corner]))
    raise Question(
        "the first row and column may be labels or data; give --header and --row-labels, or "
        "--no-header",
        header=True,
    )


def _has_cells(rows: Rows, j: int) -> bool:
    return any(any(row[j : j + 1]) for row in rows)


def _is_last_class(numbers: Sequence[str], word: str, undo: str) -> bool:
    """Whether one word beside numbers is a label, as in 0, 1, 2+ or in 2020, 2021, Total."""
    if names_a_class(word):
        return True
    if len(numbers) < 2 or not are_codes(numbers):
        return False
    warn(f"{quoted(word)} and the numbers beside it are read as labels; if not, give {undo}")
    return True


def _may_be_header(corner: str, cells: list[str], rows: Rows, options: Options) -> bool:
    """For a first row of distinct numbers."""
    column = [row[0] for row in rows[1:]]
    if {len(row) for row in rows[1:]} == {len(rows[0]) + 1}:
        return all(map(is_whole, rows[0]))  # R writes no cell above the row labels.
    if corner and not is_label(corner):
        return options.are_counts and counts_up(cells)
    if all(map(is_label, column)):
        return not corner or (are_codes(sorted(cells)) and not is_series([corner, *column]))
    if not all(map(is_number, column)) or len(set(column)) < len(column):
        return options.are_counts and counts_up(sorted(cells))
    if corner:
        return all(map(is_whole, cells)) or _ascend(cells)
    return are_codes(sorted(cells)) or _pass_the_total(rows, 1, options)


def is_numbered(columns: list[Column]) -> bool:
    """Whether row numbers stand before the labels of the rows, as R and pandas write them."""
    if len(columns) < 3 or not columns[0].is_row_numbers:
        return False
    _, labels, *cells = columns
    is_corner = is_label(labels.name or "") and all(is_number(x.name or "") for x in cells)
    are_labels = (is_corner or labels.has_only_words) and not labels.repeats
    return are_labels and not cells[0].has_only_words


def label_columns(columns: list[Column], options: Options) -> list[Column]:
    """Those that label the rows. Each is an axis."""
    first = columns[0]
    if options.row_labels is False or (len(columns) == 1 and not options.row_labels):
        return []
    if first.name is not None and (first.repeats or "" in first.levels):
        stub = list(takewhile(lambda column: column.is_worded, columns[:-1]))
        for depth in range(max(2, len(stub)), min(len(columns), 5)):
            is_marked = options.long is False or any(column.words for column in columns[:depth])
            if is_marked and first.cells[0] and is_grid(filled_down(columns[:depth])):
                return columns[:depth]
        if len(stub) > 1:
            return stub
    # The labels may stand anywhere, if nothing else could be labels.
    worded = [column for column in columns if is_label(column.cells[0])]
    is_free = options.row_labels is None and first.name != "" and not are_codes(first.cells)
    is_only = len(worded) == 1 < len(first.cells) and worded[0].has_only_words
    if is_free and is_only and are_distinct(worded):
        return worded
    return [first] if options.row_labels or _has_row_labels(columns, options) else []


def _has_row_labels(columns: list[Column], options: Options) -> bool:
    first, *others = columns
    cells, has_header = first.cells, first.name is not None
    if first.name == "":
        decimals = [cell for cell in cells if is_number(cell) and not is_whole(cell)]
        if decimals and not all(cells):
            raise _labels_or_data(quoted(decimals[0]))
        return True
    words = words_in(cells)
    if len(words) > 1 or (words and len(cells) == 1):
        return 2 * len(words) > len(cells) or (has_header and not first.has_numbers)
    if first.repeats or len(cells) == 1:
        return False
    if words:
        is_ordered = _ascend(cells[:-1]) or counts_up(cells[:-1])
        return has_header and is_ordered and _is_last_class(cells[:-1], words[0], "--no-row-labels")
    if is_label(first.name or "") and all(map(is_number, cells)):
        if all(is_number(column.name or "") for column in others):
            return True
        is_odd = has_fractions([cells]) and not has_fractions([x.cells for x in others])
        if is_odd and _ascend(cells):
            raise _labels_or_data("the first column", row_labels=True)
    if not first.is_whole:
        return False
    if len(others) == 1 and any(re.fullmatch("0[01]+", cell) for cell in cells):
        raise InputError(f"{first} seems to hold capture histories; give each list its own column")
    if first.is_row_numbers and list(cells) == sorted(cells, key=int):
        return True
    rows = list(map(list, zip(*(column.cells for column in columns), strict=True)))
    if has_header:
        may_be_labels = not options.are_counts or are_codes(cells)
    elif options.total is None:
        may_be_labels = counts_up(cells) and (
            len(rows) > 2 if options.counts else has_fractions(rows)
        )
    else:
        may_be_labels = counts_up(cells) and _pass_the_total(rows, 0, options)
    if may_be_labels:
        or_total = "" if options.are_counts else ", or --total N for counts"
        more = f" (or --long for a column per axis{or_total})"
        raise _labels_or_data("the first column", more, row_labels=are_codes(cells))
    if _is_suspect_run(cells, rows, options):
        warn("the first column counts up, but is read as data; for labels, give --row-labels")
    return False


def _labels_or_data(what: str, more: str = "", **likely: bool) -> Question:
    return Question(
        f"{what} may be labels or data; give --row-labels or --no-row-labels{more}", **likely
    )


def _is_suspect_run(cells: Sequence[str], rows: Rows, options: Options) -> bool:
    """Whether they are consecutive numbers, or round ones in order, among counts, as ages are."""
    if not options.are_counts or len(cells) < 3 or not all(map(is_whole, cells)):
        return False
    is_round = _ascend(cells) and all(cell[-1] in "05" for cell in cells)
    is_run = is_round or all(b - a == 1 for a, b in pairwise(sorted(map(int, cells))))
    return is_run and not _fill_the_total(rows, options)


def _ascend(cells: Sequence[str]) -> bool:
    is_plain = len(cells) > 1 and all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", x) for x in cells)
    return (
        is_plain and all(float(a) < float(b) for a, b in pairwise(cells)) and float(cells[-1]) > 1
    )


def _fill_the_total(rows: Rows, options: Options) -> bool:
    return options.total is not None and _added(rows) <= rational(options.total, "the total")


def _pass_the_total(rows: Rows, top: int, options: Options) -> bool:
    """Whether the counts pass their total only with the first column and the ``top`` rows."""
    if options.total is None:
        return False
    inner, total = _added([row[1:] for row in rows[top:]]), rational(options.total, "the total")
    return inner == total or (inner < total < _added(rows) and len(rows) > 2)


def _added(rows: Rows) -> int:
    return sum(int(cell) for row in rows for cell in row if is_whole(cell))
