"""Printed tables whose rows and columns have known labels, perhaps on several levels."""

from collections.abc import Sequence
from typing import NamedTuple

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import read_shape
from semialg.readers.account import Draft
from semialg.readers.cells import Rows
from semialg.readers.delimited import with_points
from semialg.readers.labels import same_form
from semialg.readers.options import Options

Key = tuple[str, ...]


class Panel(NamedTuple):
    """A label for each level of each row and column. Every level is an axis."""

    rows: list[Key]
    columns: list[Key]
    cells: Rows
    printed: Sequence[Sequence[str]] = ()
    """The labels and the names of the axes, as they were printed."""
    names: Sequence[str] = ()
    """Those of the axes of the rows."""


def filled_in(keys: Sequence[Sequence[str]]) -> list[Key]:
    """A printed label stands only where it changes. That of a total stands for all levels below."""
    result: list[Key] = []
    for key in keys:
        start = next((level for level, label in enumerate(key) if label), len(key))
        if start and (not result or start == len(key)):
            raise InputError(f"line {len(result) + 1} of an axis has no label")
        labels = list(result[-1][:start]) if start else []
        for label in key[start:]:
            labels.append(label or labels[-1])
        result.append(tuple(labels))
    return result


def from_panels(panels: Sequence[Panel], options: Options) -> Draft:
    """The table whose columns go on from one panel to the next."""
    rows = panels[0].rows
    for number, panel in enumerate(panels, 1):
        if panel.rows != rows or len(panel.columns[0]) != len(panels[0].columns[0]):
            raise InputError(f"part {number} of the table does not have the rows of the first")
    columns = [key for panel in panels for key in panel.columns]
    lines = ([x for panel in panels for x in panel.cells[i]] for i in range(len(rows)))
    (across, row_labels), (down, column_labels) = _indexed(rows), _indexed(columns)
    cells = [cell for line in with_points(list(lines), options) for cell in line]
    labels = (*row_labels, *column_labels)
    # R numbers the lines that have no names, as in [1,] and [,1].
    named = tuple(
        None if all(x[:1] + x[-1:] == "[]" and "," in x[1] + x[-2] for x in names) else names
        for names in labels
    )
    draft = Draft(read_shape(map(len, labels)), cells, labels=named if any(named) else None)
    if len(labels) > 2:
        draft.entries = [(*row, *column) for row in across for column in down]
    draft.account.axis_names = panels[0].names
    draft.account.place([cells, *(line for panel in panels for line in panel.printed)])
    return draft


def _indexed(keys: list[Key]) -> tuple[list[tuple[int, ...]], list[tuple[str, ...]]]:
    """The indices of each key, and the labels of each level."""
    if len(keys[0]) == 1:
        return [(i,) for i in range(1, len(keys) + 1)], [tuple(key[0] for key in keys)]
    levels: list[dict[str, int]] = [{} for _ in keys[0]]
    indices: dict[tuple[int, ...], None] = {}
    for key in keys:
        pairs = zip(levels, map(same_form, key), strict=True)
        if (index := tuple(known.setdefault(x, len(known) + 1) for known, x in pairs)) in indices:
            raise InputError(f"the line {quoted(', '.join(key))} stands twice")
        indices[index] = None
    return list(indices), list(map(tuple, levels))
