"""From cells, as text or as numbers of any library, to exact values."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpz

from semialg.core.errors import InputError, quoted
from semialg.core.graph import Entry
from semialg.core.limits import DIGITS, ENTRIES
from semialg.core.numbers import rational
from semialg.core.spelling import Shape, entry_text
from semialg.core.table import Labels, PartialTable

# In lower case. The second line is how missing values of NumPy, pandas and Excel print.
UNOBSERVED = {"", "?", "na", "n/a", "nan", "null", "none", "."}
UNOBSERVED |= {"--", "<na>", "#n/a"}

_DECIMAL = re.compile(r"[+-]?[0-9]*(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,18}))?")
_NUMBER_LIKE = re.compile(r"[-+−]?(?:[.,]?[0-9][0-9.,/\s]*(?:e[-+]?[0-9]+)?\s*%?|inf(?:inity)?|∞)")


def is_unobserved(text: str) -> bool:
    return text.strip().lower() in UNOBSERVED


def is_label(text: str) -> bool:
    """Whether a cell is a word, as opposed to a number (good or bad) or a gap."""
    return not is_unobserved(text) and not _NUMBER_LIKE.fullmatch(text.strip().lower())


def place_of(entry: Entry) -> str:
    if len(entry) == 2:
        return f"row {entry[0]}, column {entry[1]}"
    return f"entry {entry_text(entry)}"


def exact_table(
    shape: Shape, cells: Iterable[tuple[Entry, Any]], labels: Labels | None = None
) -> PartialTable:
    """The table of the observed cells, whose entries are known to lie in the shape."""
    values: dict[Entry, fmpq] = {}
    finest = 0
    short = min(100, DIGITS.value)
    for entry, cell in cells:
        if type(cell) is str and len(cell) <= short and cell.isascii():
            # Plain fractions and decimals are nearly all of a large table, so they skip the rest.
            top, _, bottom = cell.partition("/")
            if top.isdigit() and bottom.isdigit() and (denominator := int(bottom)):
                values[entry] = fmpq(int(top), denominator)
                continue
            whole, _, decimals = cell.partition(".")
            if whole.isdigit() and decimals.isdigit():
                values[entry] = fmpq(int(whole + decimals), 10 ** len(decimals))
                finest = max(finest, len(decimals))
                continue
        if cell is not None and (found := _read_cell(cell, place_of(entry))):
            values[entry] = found[0]
            finest = max(finest, found[1])
    ENTRIES.require(len(values), "the table has {} observed entries")
    # Spreadsheets drop trailing zeros, so the longest decimal tells how the table was rounded.
    rounding = fmpq(1, 2 * fmpz(10) ** finest) if finest else None
    return PartialTable(shape, values, labels if labels and any(labels) else None, rounding)


def _read_cell(cell: Any, place: str) -> tuple[fmpq, int] | None:
    """The value and its number of decimal places, or None if the cell is unobserved."""
    places = 0
    if isinstance(cell, (int, fmpq, fmpz)) or hasattr(cell, "denominator"):
        value = rational(cell, place)
    else:
        text = str(cell).strip()
        if is_unobserved(text):
            return None
        if not isinstance(cell, str):
            # Sage and SymPy pad their floats with zeros that nobody typed.
            text = re.sub(r"(\.[0-9]*?)0+(?=$|[eE])", r"\1", text.replace(" E", "E"))
        number = text.removesuffix("%").rstrip()
        value = rational(number or text, place)
        if match := _DECIMAL.fullmatch(number):
            places = len(match[1] or "") - int(match[2] or 0)
        if number != text:
            value /= 100
            places += 2 if match else 0
    if value < 0:
        raise InputError(f"{place}: {quoted(value if places <= 0 else cell)} is negative")
    return value, places
