"""Choose the reader for a piece of data."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike
from semialg.core.graph import Entry
from semialg.core.numbers import rational
from semialg.core.pattern import Pattern, checked_entries
from semialg.core.spelling import entry_text, is_spelling, read_shape, read_spelling
from semialg.core.table import PartialTable
from semialg.reading import files, grids
from semialg.reading.cells import is_word, table_of

_MOST_AXES = 64


def read_table(
    data: Any,
    *,
    shape: Any = None,
    total: Any = None,
    labels: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> PartialTable:
    """Exact data from a literal, a file, nested lists, an array, a frame, a matrix or a dict.

    A dict maps entries, indexed from 1, to values, and may come with a ``shape``. ``total``
    divides counts. ``labels`` (none, rows, columns or both), ``delimiter`` and ``encoding``
    settle a file that is ambiguous.

    >>> import semialg as sa
    >>> sa.read_table("1/4,?;?,0.04") == sa.read_table({(1, 1): 25, (2, 2): 4}, total=100)
    True
    """
    if isinstance(data, str) and not os.path.exists(data) and not _looks_like_a_path(data):
        table = grids.grid_table([row.split(",") for row in data.split(";")], "none")
    elif isinstance(data, (str, os.PathLike)):
        table = _from_file(data, labels, delimiter, encoding)
    elif isinstance(data, Mapping):
        table = _from_mapping(data, shape)
    else:
        table = data if isinstance(data, PartialTable) else _from_array(data)
    if shape is not None and read_shape(shape) != table.shape:
        raise InputError(f"the data has the shape {table.shape}, not {quoted(shape)}")
    if total is None:
        return table
    if (divisor := rational(total, "the total")) <= 0:
        raise InputError("the total must be positive")
    return replace(table, values={entry: x / divisor for entry, x in table.values.items()})


def read_pattern(path: PathLike) -> Pattern:
    """A spelling, a 0/1 mask with no empty cell, or the filled cells of a data file."""
    if Path(path).suffix.lower() not in (".npy", ".xlsx"):
        text = files.decode(files.read_bytes(path), None).strip()
        if '"format"' in text[:40] and text.startswith("{"):
            from semialg.formats.export import load

            return Pattern(load(path))
        if is_spelling(text) and (
            re.search("[xX*:]", text) or not re.search(r"[ \t?]|0\.[01]", text)
        ):
            return Pattern(*read_spelling(text))
    table = read_table(Path(path))
    if table.pattern.is_full and all(x in (0, 1) for x in table.values.values()):
        return Pattern(table.shape, [entry for entry, x in table.values.items() if x])
    return table.pattern


def _looks_like_a_path(text: str) -> bool:
    return bool(re.search(r"\.[A-Za-z]{2}\w*$", text)) or (
        not re.search("[,;]", text) and is_word(text)
    )


def _from_file(
    path: PathLike, labels: str | None, delimiter: str | None, encoding: str | None
) -> PartialTable:
    content = files.read_bytes(path)
    try:
        if content.startswith(b"\x93NUMPY"):
            return _from_array(files.npy_array(content))
        if content.startswith(b"PK\x03\x04"):
            return grids.grid_table(files.sheet_rows(content), labels)
        text = files.decode(content, encoding)
        if Path(path).suffix.lower() == ".json" or re.match(r"\s*\[\s*\[", text):
            return _from_array(files.json_data(text))
        return grids.grid_table(grids.split(text, delimiter), labels)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def _from_mapping(data: Mapping[Any, Any], shape: Any) -> PartialTable:
    if not all(isinstance(key, tuple) for key in data) or not (data or shape):
        raise InputError("a dict needs keys such as (1, 2), and a shape if it is empty")
    lengths = read_shape(shape or map(max, zip(*data, strict=False)))
    checked_entries(lengths, data)
    return table_of(lengths, ((tuple(map(int, key)), x) for key, x in data.items()))


def _items(value: Any) -> list[Any] | None:
    """The parts of a list, array or matrix along its first axis, or None for a cell."""
    if isinstance(value, (list, tuple)) or getattr(value, "ndim", 0):
        # Iterating keeps NumPy's own scalars, so that a float32 prints its shortest decimal.
        return list(getattr(value, "A", value))
    if hasattr(value, "nrows"):
        return [list(row) for row in (value.rows() if hasattr(value, "rows") else value.tolist())]
    return value.tolist() if getattr(value, "is_Matrix", False) else None


def _from_array(data: Any) -> PartialTable:
    labels = None
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        labels = tuple(
            None if type(axis).__name__ == "RangeIndex" else tuple(map(str, axis))
            for axis in data.axes
        )
        columns = (list(data.iloc[:, j].array) for j in range(data.shape[1]))
        data = list(zip(*columns, strict=True))
    lengths, level = [], data
    while (parts := _items(level)) is not None:
        lengths.append(len(parts))
        if len(lengths) > _MOST_AXES:
            raise InputError(f"the data is nested more than {_MOST_AXES} deep")
        level = parts[0] if parts else None
    if len(lengths) < 2:
        raise InputError(f"{quoted(data)} is not a table, such as [[0.25, None], [None, 0.04]]")
    shape = read_shape(lengths)

    def cells(value: Any, index: Entry) -> Iterator[tuple[Entry, Any]]:
        if len(index) == len(shape):
            yield index, value
            return
        parts = _items(value)
        if parts is None or len(parts) != shape[len(index)]:
            raise InputError(
                f"ragged data: row {entry_text(index)} needs {shape[len(index)]} items"
            )
        for i, part in enumerate(parts, 1):
            yield from cells(part, (*index, i))

    return table_of(shape, cells(data, ()), labels)
