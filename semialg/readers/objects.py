"""Tables held in Python: nested lists, dicts, arrays and the matrices of SymPy and Sage."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES, NESTING
from semialg.base.rationals import integer
from semialg.base.shapes import (
    Shape,
    all_entries,
    entry_text,
    is_list,
    read_shape,
    require_in_shape,
)
from semialg.readers.account import Draft
from semialg.readers.cells import Labels

SPARSE = "list only the observed cells, as a table for --long or in Python as a dict"


def from_dict(cells: Mapping[Any, Any], shape: Any) -> Draft:
    """A sparse table, which is never made dense. The shape defaults to the largest indices."""
    if not cells:
        if shape is None:
            raise InputError("an empty dict needs a shape, as in shape=(2, 3)")
        return Draft(read_shape(shape), [], [])
    if set(map(type, cells)) != {tuple} or set(map(type, itertools.chain(*cells))) != {int}:
        cells = _with_plain_keys(cells)
    if len(set(map(len, cells))) > 1:
        short, long = min(cells, key=len), max(cells, key=len)
        raise InputError(f"the keys {entry_text(short)} and {entry_text(long)} differ in length")
    axes = list(zip(*cells, strict=True))
    lengths = read_shape([max(1, max(axis)) for axis in axes] if shape is None else shape)
    require_in_shape(lengths, cells)
    return Draft(lengths, cells.values(), cells)


def _with_plain_keys(cells: Mapping[Any, Any]) -> dict[Any, Any]:
    plain = {}
    for key, cell in cells.items():
        if not isinstance(key, tuple):
            raise InputError(f"the key {quoted(key)} is not a tuple of indices such as (1, 2)")
        entry = tuple(integer(i, f"an index of the key {quoted(key)}", least=0) for i in key)
        if entry in plain:
            raise InputError(f"entry {entry_text(entry)} is listed twice")
        plain[entry] = cell
    return plain


def from_array(data: Any) -> Draft:
    """A dense table of any library. Each is known by its methods, so none is imported."""
    if hasattr(data, "toarray"):
        raise InputError("a sparse matrix does not tell zero from unobserved; give a dict")
    if hasattr(data, "nrows") and hasattr(data, "ncols"):
        data = [[data[i, j] for j in range(data.ncols())] for i in range(data.nrows())]
    elif hasattr(data, "ndim") and hasattr(data, "flat"):
        return _from_flat(read_shape(data.shape), data.flat)
    elif hasattr(data, "tolist"):
        data = data.tolist()
    return from_nested(data)


def as_text(cell: Any) -> str:
    """An array of floats has its indices as floats too."""
    return "" if cell is None else re.sub(r"(?<=[0-9])\.0$", "", str(cell).strip())


def from_nested(data: Any, labels: Labels | None = None) -> Draft:
    shape: list[int] = []
    level = [data]
    while level and any(map(is_list, level)):
        if len(shape) >= NESTING.value:
            raise NESTING.bad_input("the lists are nested too deeply")
        length = len(level[0]) if is_list(level[0]) else None
        for index, item in zip(all_entries(shape), level, strict=True):
            if (len(item) if is_list(item) else None) != length:
                name = f"row {index[0]}" if len(index) == 1 else f"item {entry_text(index)}"
                raise InputError(
                    f"ragged table: {name} has {_size(item)}, but the first has {_size(level[0])}"
                )
        shape.append(length or 0)
        ENTRIES.require(math.prod(shape), "the table has {} cells", SPARSE)
        level = [cell for item in level for cell in item]
    if len(shape) < 2 or not level:
        raise InputError("the data is not a table; give a list of rows, as in [[0.25, None]]")
    return _from_flat(read_shape(shape), level, labels)


def _from_flat(shape: Shape, cells: Iterable[Any], labels: Labels | None = None) -> Draft:
    ENTRIES.require(math.prod(shape), "the table has {} cells", SPARSE)
    return Draft(shape, cells, labels=labels if labels and any(labels) else None)


def _size(item: Any) -> str:
    return f"length {len(item)}" if is_list(item) else "a single value"
