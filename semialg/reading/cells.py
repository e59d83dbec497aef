"""From cells, written or numeric, to a table of exact values."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from flint import fmpq

from semialg.core.errors import InputError, quoted
from semialg.core.graph import Entry
from semialg.core.numbers import rational
from semialg.core.spelling import Shape, entry_text
from semialg.core.table import Labels, PartialTable

_UNOBSERVED = {"", "?", "na", "nan", "n/a", "#n/a", "<na>", "none", "null", "--", "."}
_NUMERAL = re.compile(
    r"[-+−]?([0-9.,]*[0-9][0-9.,]*([eE][-+]?[0-9]+|\s*/\s*[0-9]+)?\s*%?|(?i:inf))"
)


def is_unobserved(cell: Any) -> bool:
    return cell is None or (not isinstance(cell, int) and str(cell).strip().lower() in _UNOBSERVED)


def is_word(cell: str) -> bool:
    """Whether a written cell can only be a label."""
    return not is_unobserved(cell) and not _NUMERAL.fullmatch(cell.strip())


def _value(cell: Any) -> fmpq:
    if isinstance(cell, str) and cell.rstrip().endswith("%"):
        return rational(cell.rstrip()[:-1]) / 100
    return rational(cell)


def table_of(
    shape: Shape, cells: Iterable[tuple[Entry, Any]], labels: Labels | None = None
) -> PartialTable:
    values = {}
    for entry, cell in cells:
        if is_unobserved(cell):
            continue
        try:
            values[entry] = value = _value(cell)
            if value < 0:
                raise InputError(f"{quoted(cell)} is negative")
        except InputError as error:
            place = "row {}, column {}".format(*entry) if len(entry) == 2 else entry_text(entry)
            raise InputError(f"{place}: {error}") from None
    return PartialTable(shape, values, labels if labels and any(labels) else None)
