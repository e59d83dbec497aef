"""Find the table in rows of text, and say what kind it is."""

import re

from semialg.base.errors import InputError, quoted
from semialg.readers.cells import (
    Cells,
    Rows,
    is_spreadsheet_error,
)
from semialg.readers.doubts import Question
from semialg.readers.headers import has_header, has_row_labels, is_numbered, label_columns
from semialg.readers.long import from_long
from semialg.readers.long_columns import looks_long
from semialg.readers.objects import from_nested
from semialg.readers.options import Options
from semialg.readers.panels import Panel, filled_in, from_panels
from semialg.readers.surroundings import (
    refuse_padding,
    title_length,
    without_size_line,
    without_spacing,
    without_units,
)


def from_rows(rows: Rows, options: Options, workbook: bool = False) -> Cells:
    """The table in the rows. A workbook cannot tell its empty rows from spacing."""
    _refuse_errors(rows, options.skip or 0)
    if options.skip is None:
        rows = without_units(rows, options)
        rows = without_size_line(rows[title_length(rows) :], options)
    rows = without_units(without_spacing(rows, options, workbook), options)
    if options.is_long:
        return from_long(rows, options)
    header = None
    if has_header(rows, options):
        header, rows = rows[0], rows[1:]
    if not rows:
        raise InputError("there are labels but no cells; write ? for an unobserved cell")
    if header and options.row_labels is not False and is_numbered(header, rows):
        header, rows = header[len(header) == len(rows[0]) :], [row[1:] for row in rows]
    if options.long is None and looks_long(header, rows, options.are_counts):
        raise Question(
            "this looks like a long table, with a column for each axis; give --long, or --no-long "
            "if its columns are an axis",
            long=True,
        )
    if options.blank_lines is None and header:
        refuse_padding(header, rows)
    return _matrix(header, rows, options)


def _matrix(header: list[str] | None, rows: Rows, options: Options) -> Cells:
    if (
        header
        and {len(row) for row in rows} == {len(header)}
        and (depth := label_columns(rows)) > 1
    ):
        keys, cells = filled_in([row[:depth] for row in rows]), [row[depth:] for row in rows]
        return from_panels([Panel(keys, [(x,) for x in header[depth:]], cells)], Options())
    has_names = has_row_labels(header, rows, options)
    names = tuple(row[0] for row in rows) if has_names else None
    width = len(rows[0])
    if header and has_names and len(header) == width - 1:
        header = ["", *header]  # R writes no cell above the row labels.
    if header and len(header) != width:
        raise InputError(f"ragged table: the header has {len(header)} cells, but row 1 has {width}")
    columns = tuple(header[has_names:]) if header else None
    if names and not any(names) and options.row_labels is None:
        raise Question(
            "the first column is blank; give --no-row-labels to keep it as unobserved, "
            "or --blank-lines drop"
        )
    return from_nested([row[has_names:] for row in rows], (names, columns))


def _refuse_errors(rows: Rows, skipped: int) -> None:
    """Before anything is taken for a label or a title."""
    for i, row in enumerate(rows, skipped + 1):
        for j, cell in enumerate(row if re.search("[#=:]", "".join(row)) else (), 1):
            if is_spreadsheet_error(cell):
                raise InputError(
                    f"row {i}, column {j}: {quoted(cell)} is a spreadsheet's error or formula"
                )
