"""Whether the first row and the first column of a table hold labels or data."""

import re
from itertools import pairwise, takewhile

from semialg.base.errors import quoted
from semialg.base.rationals import rational
from semialg.readers.cells import (
    DASHES_AND_STARS,
    Rows,
    are_codes,
    counts_up,
    has_fractions,
    is_label,
    is_number,
    is_whole,
)
from semialg.readers.doubts import Question, header_question, warn
from semialg.readers.labels import is_series
from semialg.readers.long_columns import names_row_numbers
from semialg.readers.options import Options


def _words(cells: list[str]) -> int:
    """Beside a word, as in + and -, a dash is a word too."""
    words = sum(map(is_label, cells))
    return words and words + sum(cell in DASHES_AND_STARS for cell in cells)


def has_header(rows: Rows, options: Options) -> bool:
    if options.header is not None:
        return options.header
    first = rows[0]
    if len(rows) == 1:
        return False
    if len(first) == 1:
        return is_label(first[0])
    if first == ["+", "-"] and not any(is_label(row[0]) or row[0] == "-" for row in rows[1:]):
        return True
    # One word among numbers is a misprint, and is reported as a cell.
    words = _words(first[1:])
    if words and (2 * words > len(first) - 1 or is_label(first[0]) or not first[0]):
        is_long = any(
            all(is_label(row[j]) for row in rows if len(row) > j) for j in (1, 2) if j < len(first)
        )
        if is_long and any(map(is_number, first)) and len(first) > 2:
            return False
        return len(first) > 2 or not is_number(first[0])
    cells = first[1:] if not is_number(first[0]) else first
    if len(cells) < 2 or not all(map(is_number, cells)) or len(set(cells)) < len(cells):
        return False
    column = [row[0] for row in rows[1:]]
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
    elif _is_suspect_run(first, rows, options):
        warn("the first row counts up, but is read as data; for labels, give --header")
    return False


def _is_suspect_run(cells: list[str], rows: Rows, options: Options) -> bool:
    """Whether they are consecutive whole numbers among counts, as ages and years are."""
    if not options.are_counts or len(cells) < 3 or not all(map(is_whole, cells)):
        return False
    is_run = all(int(b) - int(a) == 1 for a, b in pairwise(cells))
    return is_run and not _fill_the_total(rows, options)


def _may_be_header(corner: str, cells: list[str], rows: Rows, options: Options) -> bool:
    """For a first row of distinct numbers."""
    column = [row[0] for row in rows[1:]]
    if {len(row) for row in rows[1:]} == {len(rows[0]) + 1}:
        return all(map(is_whole, rows[0]))  # R writes no cell above the row labels.
    if corner and not is_label(corner):
        return options.are_counts and counts_up(cells)
    if all(map(is_label, column)):
        return not corner or (are_codes(cells) and not is_series([corner, *column]))
    if not all(map(is_number, column)) or len(set(column)) < len(column):
        return options.are_counts and counts_up(cells)
    if corner:
        return all(map(is_whole, cells)) or _ascend(cells)
    return are_codes(cells) or _pass_the_total(rows, 1, options)


def _ascend(cells: list[str]) -> bool:
    is_plain = len(cells) > 1 and all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", x) for x in cells)
    return (
        is_plain and all(float(a) < float(b) for a, b in pairwise(cells)) and float(cells[-1]) > 1
    )


def _fill_the_total(rows: Rows, options: Options) -> bool:
    return options.total is not None and _added(rows) <= rational(options.total, "the total")


def has_row_labels(header: list[str] | None, rows: Rows, options: Options) -> bool:
    if options.row_labels is not None:
        return options.row_labels
    first = [row[0] for row in rows]
    if len(rows[0]) == 1:
        return False
    if header and (not header[0] or len(header) == len(rows[0]) - 1):
        decimals = [cell for cell in first if is_number(cell) and not is_whole(cell)]
        if decimals and not all(first):
            raise Question(
                f"{quoted(decimals[0])} may be a label or data; "
                "give --row-labels or --no-row-labels"
            )
        return True
    words = _words(first)
    if words and (2 * words > len(first) or (header and not any(map(is_number, first)))):
        return True
    if header and is_label(header[0]) and len(set(first)) == len(first) > 1:
        if is_label(first[-1]) and (_ascend(first[:-1]) or counts_up(first[:-1])):
            return True  # Numbers, and then the name of their total.
        if all(map(is_number, header[1:])) and all(map(is_number, first)):
            return True
        if has_fractions([first]) and _ascend(first) and not has_fractions([x[1:] for x in rows]):
            raise Question(
                "the first column may be labels or data; give --row-labels or --no-row-labels",
                row_labels=True,
            )
    if len(first) > 1 and all(map(is_whole, first)) and len(set(first)) == len(first):
        if header and names_row_numbers(header[0]) and first == sorted(first, key=int):
            return True
        if header:
            may_be_labels = not options.are_counts or are_codes(first)
        elif options.total is None:
            is_odd = len(rows) > 2 if options.counts else has_fractions(rows)
            may_be_labels = counts_up(first) and is_odd
        else:
            may_be_labels = counts_up(first) and _pass_the_total(rows, 0, options)
        if may_be_labels:
            or_total = "" if options.are_counts else ", or --total N for counts"
            raise Question(
                "the first column may be labels or data; give --row-labels or --no-row-labels "
                f"(or --long for a column per axis{or_total})",
                row_labels=are_codes(first),
            )
        if _is_suspect_run(first, rows, options):
            warn("the first column counts up, but is read as data; for labels, give --row-labels")
    return False


def _pass_the_total(rows: Rows, top: int, options: Options) -> bool:
    """Whether the counts pass their total only with the first column and the ``top`` rows."""
    if options.total is None:
        return False
    inner, total = _added([row[1:] for row in rows[top:]]), rational(options.total, "the total")
    return inner == total or (inner < total < _added(rows) and len(rows) > 2)


def _added(rows: Rows) -> int:
    return sum(int(cell) for row in rows for cell in row if is_whole(cell))


def is_numbered(header: list[str], rows: Rows) -> bool:
    """Whether row numbers stand before the labels of the rows, as R and pandas write them."""
    if min(map(len, rows)) < 3 or not (len(header) < len(rows[0]) or names_row_numbers(header[0])):
        return False
    numbers, labels, cells = ([row[j] for row in rows] for j in range(3))
    names = header[len(header) == len(rows[0]) :]
    is_corner = is_label(names[0]) and all(map(is_number, names[1:]))
    are_labels = (is_corner or all(map(is_label, labels))) and len(set(labels)) == len(labels)
    return all(map(is_whole, numbers)) and are_labels and not any(map(is_label, cells))


def label_columns(rows: Rows) -> int:
    """The number of columns of words on the left. Each is an axis."""

    def has_words(j: int) -> bool:
        return is_label(rows[0][j]) and not any(is_number(row[j]) for row in rows)

    return len(list(takewhile(has_words, range(len(rows[0]) - 1))))
