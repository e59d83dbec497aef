"""Tell what kind of data was given, and hand it to its reader."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from semialg.base.collector import no_collection
from semialg.base.errors import InputError, quoted
from semialg.readers.account import Account, Draft
from semialg.readers.cells import Cells, is_label
from semialg.readers.doubts import tell
from semialg.readers.files import table_from_file
from semialg.readers.frames import from_pandas
from semialg.readers.layouts.records import from_records
from semialg.readers.margins import without_margins
from semialg.readers.objects import from_array, from_dict, from_nested
from semialg.readers.options import Options
from semialg.readers.recognition import has_marks, table_from_text
from semialg.readers.settling import adjusted, refuse_roles, settled
from semialg.readers.spelling import is_spelling


@no_collection()
def read_cells(data: Any, options: Options) -> Cells:
    if isinstance(data, Cells):
        return _read_again(data.validated(), options)
    if isinstance(data, str) and _is_pattern(data):
        raise InputError(
            f"{quoted(data)} is a pattern, which describe takes; data has a number at each "
            "observed entry, as in '1/4,?;?,0.04'"
        )
    if isinstance(data, os.PathLike) or (isinstance(data, str) and _names_a_file(data)):
        return table_from_file(data, options)
    if isinstance(data, Mapping) and not isinstance(data, Counter):
        # Whoever writes a dict leaves out the unobserved cells on purpose.
        options = replace(options, absent=options.absent or "unobserved")
    draft = _draft(data, options)
    table = settled(draft, options)
    # A literal means what it says, unless an option has changed that.
    if draft.account.source is not None or options.gives_roles or "\n" in table.reading:
        tell(table.reading)
    return table


def _read_again(table: Cells, options: Options) -> Cells:
    """A table that was read before changes only as the options say."""
    refuse_roles(options, table.labels is not None, is_long=True)
    account = Account()
    result = without_margins(table, options, account) if options.margins == "drop" else table
    result = adjusted(result, options, account)
    if result is table or (result.shape, len(result.values)) == (table.shape, len(table.values)):
        return result
    return replace(result, reading=account.reading(result))


def _draft(data: Any, options: Options) -> Draft:
    if isinstance(data, Mapping):
        return from_dict(data, options.shape)
    if isinstance(data, str):
        return _from_text(re.sub("\r\n?", "\n", data), options)
    if hasattr(data, "iloc"):
        return from_pandas(data, options)
    if isinstance(data, (list, tuple)) and data and isinstance(data[0], Mapping):
        return from_records(data, options)
    return from_array(data)


def _is_pattern(text: str) -> bool:
    is_line = "\n" not in text and "x" in text.lower()
    return is_line and is_spelling(text) and not os.path.exists(text)


def _names_a_file(text: str) -> bool:
    if text == "-" or os.path.exists(text) or re.search(r"\.[a-z]{3,4}$", text, re.I):
        return True
    # Without a separator, a word is a file that is missing and a number is a 1x1 table.
    return not re.search(r"[,;\n\[{]", text) and bool(re.match(r"[~./\\]*[^\W\d]", text))


def _from_text(text: str, options: Options) -> Draft:
    """Our own literal, or whatever a file can hold."""
    if not text.strip():
        raise InputError("the data is blank; write a table such as '1/4,?;?,0.04', or name a file")
    if has_marks(text) or text.lstrip().startswith("["):
        return table_from_text(text, options)
    rows = [row.split(",") for row in re.split(r";\s*|\n", text.strip())]
    lines = text.strip().split("\n")
    if len(lines) == 1 or all(line.rstrip().endswith(";") for line in lines[:-1]):
        return from_nested(rows)
    is_file = options.skip or options.delimiter or options.decimal == "," or options.gives_roles
    is_file = is_file or not rows[0][0] or all(";" in line for line in lines)
    cells = {cell.strip() for row in rows for cell in row}
    is_plain = not any(is_label(cell) or re.search(r"[0-9]\s+[0-9.]", cell) for cell in cells)
    if is_file or not is_plain or len(set(map(len, rows))) > 1:
        return table_from_text(text, options)
    return from_nested(rows)
