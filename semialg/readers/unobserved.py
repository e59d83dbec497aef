"""The cells that the option ``unobserved`` names."""

from collections.abc import Iterable
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import Entry, shape_text
from semialg.readers.account import listing
from semialg.readers.cells import Cells, is_whole
from semialg.readers.labels import folded, same_form
from semialg.readers.objects import as_text
from semialg.readers.options import names_in


def named_entries(table: Cells, given: Any) -> dict[Entry, None]:
    """In the order given. That is "diagonal", a cell as "a,b" or ("a", "b"), or a list of those."""
    if given is None:
        return {}
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    # Texts in a list are each a cell, and in a tuple they may be the labels of one.
    is_one_cell = not any(map(_names_cells, items)) and (
        isinstance(given, tuple) or not any(isinstance(item, str) for item in items)
    )
    found: list[Entry] = []
    for item in [items] if items and is_one_cell else items:
        is_diagonal = isinstance(item, str) and item == "diagonal"
        found += _diagonal(table) if is_diagonal else [_entry(table, names_in(item))]
    return dict.fromkeys(found)


def _names_cells(item: object) -> bool:
    return (
        "," in item or item == "diagonal" if isinstance(item, str) else isinstance(item, Iterable)
    )


def _entry(table: Cells, names: list[str]) -> Entry:
    """By its labels, or else by its indices."""
    option = f"--unobserved {quoted(','.join(names))}"
    if len(names) != len(table.shape):
        raise InputError(
            f"{option} is neither the word diagonal nor a cell of a {shape_text(table.shape)} "
            "table, with a label or an index for each axis; --drop leaves a column out"
        )
    pairs = list(enumerate(zip(names, table.shape, strict=True)))
    indices = [[int(x)] if is_whole(x) and 0 < int(x) <= n else [] for _, (x, n) in pairs]
    by_label = [
        [i for i, x in enumerate(labels, 1) if same_form(name) in (same_form(x), as_text(x))]
        if (labels := table.labels_of(axis))
        else indices[axis]
        for axis, (name, _) in pairs
    ]
    for places in by_label, indices:
        if all(len(found) == 1 for found in places):
            return tuple(found[0] for found in places)
    axis = next(axis for axis, found in enumerate(by_label) if len(found) != 1)
    known = listing(table.labels_of(axis)) or f"1 to {table.shape[axis]}"
    raise InputError(
        f"{option}: axis {axis + 1} has no single {quoted(names[axis])}; it has {known}"
    )


def _diagonal(table: Cells) -> list[Entry]:
    """The cells whose labels agree, in whatever order those stand, or else whose indices do."""
    places = [
        {folded(label): i for i, label in enumerate(table.labels_of(axis), 1)}
        for axis in range(len(table.shape))
    ]
    shared = [label for label in places[0] if all(label in known for known in places)]
    if not shared:
        return [(i,) * len(table.shape) for i in range(1, min(table.shape) + 1)]
    if len(shared) < min(table.shape):
        raise InputError(
            f"the axes share only the labels {listing(shared)}, so the diagonal is not clear; name "
            "each cell by --unobserved"
        )
    return [tuple(known[label] for known in places) for label in shared]
