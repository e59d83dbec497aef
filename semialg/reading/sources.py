"""Tell what kind of data was given, and hand it to its reader."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike
from semialg.core.numbers import rational
from semialg.core.pattern import Pattern, checked_entries
from semialg.core.spelling import read_shape, shape_text
from semialg.core.table import PartialTable
from semialg.reading.files import pattern_from_file, table_from_file, table_from_json
from semialg.reading.objects import from_array, from_dict, from_nested
from semialg.reading.options import Options


def read_table(data: Any, **options: Any) -> PartialTable:
    """A `PartialTable` from a literal, a file, nested lists, a dict, an array, a frame or a matrix.

    None, NaN, masked cells and ``?`` are unobserved. A dict's keys are tuples of indices from 1.
    ``total=N`` divides counts by N, and ``shape`` adds empty slices after the last. A file takes
    ``header``, ``row_labels``, ``skip``, ``blank_lines``, ``delimiter``, ``decimal``,
    ``encoding``, ``sheet`` and ``long``, like the command line.

    >>> import semialg as sa
    >>> sa.read_table("1/4,?;?,0.04") == sa.read_table({(1, 1): 25, (2, 2): 4}, total=100)
    True
    >>> sa.read_table([[0.25, None]]).pattern
    Pattern('x.')
    """
    for name in options.keys() - Options.__dataclass_fields__.keys():
        known = ", ".join(Options.__dataclass_fields__)
        raise InputError(f"unknown option {quoted(name)}; the options are {known}")
    chosen = Options(**options)
    table = _read(data, chosen)
    if chosen.shape is not None:
        table = _enlarged(table, chosen.shape)
    if chosen.total is None:
        return table
    total = rational(chosen.total, "the total")
    if total <= 0:
        raise InputError(f"the total must be positive, not {quoted(total)}")
    values = {entry: count / total for entry, count in table.values.items()}
    rounding = table.rounding and table.rounding / total
    return replace(table, values=values, rounding=rounding, total=total * (table.total or 1))


def read_pattern(path: PathLike) -> Pattern:
    """The pattern in a file: a picture, a 0/1 mask, or data whose filled cells are observed."""
    return pattern_from_file(path)


def _read(data: Any, options: Options) -> PartialTable:
    if isinstance(data, PartialTable):
        return data.validated()
    if isinstance(data, Mapping):
        return from_dict(data, options.shape)
    if not isinstance(data, (str, os.PathLike)):
        return from_array(data)
    if not isinstance(data, str) or _names_a_file(data):
        return table_from_file(data, options)
    return table_from_json(data) if data.lstrip().startswith("[") else _from_literal(data)


def _names_a_file(text: str) -> bool:
    if text == "-" or os.path.exists(text) or re.search(r"\.[a-z]{3,4}$", text, re.I):
        return True
    # Without a separator, a word is a file that is missing and a number is a 1x1 table.
    return not re.search(r"[,;\n\[]", text) and bool(re.match(r"[~./\\]*[^\W\d]", text))


def _from_literal(text: str) -> PartialTable:
    if not text.strip():
        raise InputError("the data is blank; write a table such as '1/4,?;?,0.04', or name a file")
    return from_nested([row.split(",") for row in re.split(r";\s*|\n", text.strip())])


def _enlarged(table: PartialTable, shape: Any) -> PartialTable:
    lengths = read_shape(shape)
    if lengths == table.shape:
        return table
    checked_entries(lengths, table.values)
    if len(lengths) != len(table.shape) or any(map(int.__lt__, lengths, table.shape)):
        read = shape_text(table.shape)
        raise InputError(f"the table is {read}, which does not fit the shape {shape_text(lengths)}")
    labels = table.labels and tuple(
        names and (*names, *map(str, range(len(names) + 1, n + 1)))
        for names, n in zip(table.labels, lengths, strict=True)
    )
    return replace(table, shape=lengths, labels=labels)
