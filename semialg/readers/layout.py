"""Find the table in rows of text, and say what kind it is."""

import re
from functools import partial

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import Entry
from semialg.readers.account import Account, Draft
from semialg.readers.cells import Rows, is_label, is_misprint, is_spreadsheet_error
from semialg.readers.columns import Column, columns_of, without, without_dropped
from semialg.readers.doubts import Question
from semialg.readers.headers import has_header, is_numbered, label_columns
from semialg.readers.long import from_long
from semialg.readers.long_columns import ask_if_long
from semialg.readers.options import Options
from semialg.readers.panels import Panel, filled_in, from_panels
from semialg.readers.surroundings import (
    refuse_padding,
    split_header,
    without_size_line,
    without_spacing,
    without_title,
)


def from_rows(rows: Rows, options: Options, workbook: bool = False) -> Draft:
    """The table in the rows. A workbook cannot tell its empty rows from spacing."""
    _refuse_errors(rows)
    account = Account()
    if options.skip is None:
        rows = without_size_line(without_title(rows, options, account), options, account)
    rows = without_spacing(rows, options, workbook)
    headers, rows = split_header(rows, options, account)
    if not headers and has_header(rows, options):
        headers, rows = rows[:1], rows[1:]
    upper, header = headers[:-1], headers[-1] if headers else None
    columns = without_dropped(columns_of(header, rows), options, account)
    if options.is_long:
        return from_long(columns, options, account)
    if not upper:
        ask_if_long(columns, options)
    if options.blank_lines is None and header:
        refuse_padding(header, rows)
    if options.row_labels is not False and is_numbered(columns):
        columns = without(columns, columns[0], "as row numbers", account)
    return _wide(columns, upper, options, account)


def _wide(columns: list[Column], upper: Rows, options: Options, account: Account) -> Draft:
    """A table with labels beside and above its cells. ``upper`` has more levels of the header."""
    stub = label_columns(columns, options)
    if stub and not any(stub[0].cells) and options.row_labels is None:
        raise Question(
            "the first column is blank; give --no-row-labels to keep it as unobserved, "
            "or --blank-lines drop"
        )
    body = [column for column in columns if column not in stub]
    if not body:
        raise InputError("there are labels but no cells; write ? for an unobserved cell")
    rows = list(zip(*(column.cells for column in body), strict=True))
    beside = list(zip(*(column.cells for column in stub), strict=True))
    above = [(*(row[x.number - 1] for row in upper), x.name or "") for x in body]
    account.place([*upper, *(column.texts for column in (*stub, *body))])
    has_names = columns[0].name is not None
    if len(stub) > 1 or upper:
        keys = filled_in(beside if stub else [[str(i)] for i in range(1, len(rows) + 1)])
        draft = from_panels([Panel(keys, filled_in(above), list(map(list, rows)))], Options())
    else:
        labels = (
            tuple(stub[0].cells) if stub else None,
            tuple(key[0] for key in above) if has_names else None,
        )
        draft = Draft((len(rows), len(body)), [x for row in rows for x in row], labels=labels)
        draft.advice = partial(_advice, body, bool(stub), options)
    account.axis_names = [column.name or "" for column in stub]
    draft.account, draft.has_roles = account, True
    return draft


def _advice(body: list[Column], has_stub: bool, options: Options, entry: Entry, cell: str) -> str:
    """The option under which this word would be no cell."""
    column = body[entry[1] - 1]
    if not is_label(cell) or is_misprint(cell):
        return ""
    if entry[0] == 1 and column.name is None and options.header is None:
        return "; if the first row holds labels, give --header"
    if entry[1] == 1 and not has_stub and options.row_labels is None:
        return "; if the first column holds labels, give --row-labels"
    if not column.has_numbers:
        return f"; if {column} is no part of the table, give --drop {column.as_option}"
    return ""


def _refuse_errors(rows: Rows) -> None:
    """Before anything is taken for a label or a title."""
    for i, row in enumerate(rows, 1):
        for j, cell in enumerate(row if re.search("[#=:]", "".join(row)) else (), 1):
            if is_spreadsheet_error(cell):
                raise InputError(
                    f"row {i}, column {j}: {quoted(cell)} is a spreadsheet's error or formula"
                )
