"""Delimited text, with perhaps a title and labels. A line of blank cells is always kept."""

from __future__ import annotations

import csv
import io
import re
import shlex

from semialg.core.errors import InputError
from semialg.core.spelling import read_shape
from semialg.core.table import PartialTable
from semialg.reading.cells import is_word, table_of

LABELS = ("none", "rows", "columns", "both")


def split(text: str, delimiter: str | None) -> list[list[str]]:
    """The cells of each line. Where commas do not separate, they are decimal commas."""
    text = re.sub(r"\r\n?", "\n", text)
    if declared := re.match(r"sep=(.)\n", text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    last = re.sub('"[^"]*"', "", text.rstrip("\n ").rpartition("\n")[2])
    delimiter = delimiter or next((c for c in "\t;|," if c in last), " ")
    if len(delimiter) != 1:
        raise InputError("the delimiter must be one character")
    try:
        if delimiter == " ":
            rows = [shlex.split(line.replace("'", "\\'")) for line in text.splitlines()]
        else:
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
    except (csv.Error, ValueError) as error:
        raise InputError(f"the table cannot be split into cells: {error}") from None
    return [[_decimal_point(cell.strip()) for cell in row] for row in rows]


def _decimal_point(cell: str) -> str:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise InputError(
            f"in {cell!r} the comma may mark decimals or thousands; remove or replace it"
        )
    return (
        cell.replace(",", ".")
        if re.fullmatch(r"-?[0-9]*,[0-9]+([eE][-+]?[0-9]+)? ?%?", cell)
        else cell
    )


def _without_title(rows: list[list[str]]) -> list[list[str]]:
    def is_title(row: list[str]) -> bool:
        return not row or (is_word(row[0]) and not any(row[1:]))

    start = 0
    if rows and is_title(rows[0]) and max(map(len, rows)) > 1:
        below = [row for row in rows[1:] if any(row)]
        # Above labelled rows and no header, a lone word is the label of an empty row.
        if not (
            len(rows[0]) > 1
            and below
            and is_word(below[0][0])
            and not any(map(is_word, below[0][1:]))
        ):
            start = next((k for k, row in enumerate(rows) if not is_title(row)), 0)
        ahead = next((k for k in range(start, len(rows)) if any(rows[k])), start)
        if start and any(map(is_word, rows[ahead][1:])):
            start = ahead
    return rows[start:]


def _find_labels(rows: list[list[str]]) -> str:
    first, rest = rows[0], rows[1:]
    header = bool(rest) and all(map(is_word, first[1:] or first))
    body = rest if header else rows
    names = [row[0] for row in body]

    def counts(cells: list[str]) -> bool:
        return len(cells) > 1 and any(
            cells == [str(k + s) for k in range(len(cells))] for s in (0, 1)
        )

    if header and len(first) > 1 and not first[0]:
        return "both"
    if not header and len(first) > 1 and not first[0] and counts(first[1:]) and counts(names[1:]):
        return "both"
    side = len(first) > 1 and all(map(is_word, names))
    if not side and counts(names) and header or not header and counts(first) and len(first) > 2:
        raise InputError("the first row or column counts up, and may be labels; say with --labels")
    return LABELS[side + 2 * header]


def grid_table(rows: list[list[str]], labels: str | None) -> PartialTable:
    if labels is not None and labels not in LABELS:
        raise InputError(f"labels must be one of {', '.join(LABELS)}")
    while rows and not rows[-1]:
        rows = rows[:-1]
    if labels != "none":
        rows = _without_title(rows)
    if not rows:
        raise InputError("the table is empty")
    width = max(map(len, rows))
    # In one column a blank line is a blank cell, and in a wider table it has no cells.
    rows = [row or [""] for row in rows if row or width == 1]
    if len(rows[0]) == width - 1 and all(map(is_word, rows[0])):
        rows[0] = ["", *rows[0]]  # R leaves the corner out.
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"ragged table: row {number} has {len(row)} cells, not {width}")
    top, left = divmod(LABELS.index(labels or _find_labels(rows)), 2)
    body = rows[top:]
    names = (
        tuple(row[0] for row in body) if left else None,
        tuple(rows[0][left:]) if top else None,
    )
    cells = (((i, j), x) for i, row in enumerate(body, 1) for j, x in enumerate(row[left:], 1))
    return table_of(read_shape([len(body), width - left]), cells, names)
