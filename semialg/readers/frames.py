"""Frames and series of pandas, which is known by its methods and is not imported."""

from dataclasses import replace
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.readers.cells import Cells, Rows, is_spreadsheet_error
from semialg.readers.doubts import Question, warn
from semialg.readers.long import from_keys, from_long
from semialg.readers.long_columns import looks_long
from semialg.readers.objects import as_text, from_nested
from semialg.readers.options import Options

# A frame with more columns is not asked whether it is long.
_WIDEST_LONG = 40


def from_pandas(data: Any, options: Options) -> Cells:
    if data.ndim == 1:
        return _from_series(data)
    columns = [_cells(data.iloc[:, j]) for j in range(data.shape[1])]
    names = list(map(str, data.columns))
    for label in filter(is_spreadsheet_error, [*names, *map(str, data.index)]):
        raise InputError(f"the label {quoted(label)} is a spreadsheet's error or formula")
    if options.is_long:
        if any(data.index.names):
            return from_pandas(data.reset_index(), options)
        return from_long([names, *_text_rows(columns)], replace(options, header=True))
    labels = row_labels, column_labels = _labels(data.index), _labels(data.columns)
    if options.long is None and row_labels is None and column_labels and len(names) <= _WIDEST_LONG:
        rows = _text_rows(columns)
        if rows and looks_long(names, rows, options.are_counts):
            raise Question("this frame looks like a long table; give long=True, or long=False")
    if data.index.nlevels + data.columns.nlevels > 2:
        warn("the levels of this frame's labels are read as one axis; for a tensor, stack it")
    return replace(from_nested(list(zip(*columns, strict=True)), labels), frame_axes=data.axes)


def _cells(column: Any) -> list[Any]:
    """Floats keep their own type. NumPy would make floats of whole numbers beside a gap."""
    return list(column.to_numpy() if column.dtype.kind == "f" else column.array)


def _text_rows(columns: list[list[Any]]) -> Rows:
    return [list(map(as_text, row)) for row in zip(*columns, strict=True)]


def _labels(index: Any) -> tuple[str, ...] | None:
    return None if list(index) == list(range(len(index))) else tuple(map(str, index))


def _from_series(series: Any) -> Cells:
    """One with a level for each axis, as ``groupby`` gives."""
    if series.index.nlevels < 2 or not len(series):
        raise InputError("a series is a table only if its index has a level for each axis")
    pairs = zip(series.index, _cells(series), strict=True)
    rows = [[*map(as_text, key), as_text(cell)] for key, cell in pairs]
    return from_keys(rows)
