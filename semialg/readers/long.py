"""Long tables, which have a column for each axis, and a line for each cell or each individual."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.shapes import Entry, read_shape
from semialg.readers.account import AS_MARGIN, Account, Draft
from semialg.readers.cells import Rows, is_label, is_misprint, is_whole, read_cell
from semialg.readers.columns import (
    Column,
    columns_of,
    combinations_of,
    filled_down,
    total_lines,
    without_dropped,
    without_lines,
)
from semialg.readers.doubts import Question, warn
from semialg.readers.labels import folded, is_series, names_a_class, same_form
from semialg.readers.long_columns import axes_and_values
from semialg.readers.options import Options

_INDEX_NAME = re.compile(r".[0-9]*|(row|col|column|axis|index|idx|dim)\w*")


def from_long(columns: list[Column], options: Options, account: Account) -> Draft:
    columns = _without_totals(columns, options, account)
    axes, value = axes_and_values(columns, options, account)
    account.place(column.texts for column in ([*axes, value] if value else axes))
    account.form = f"a long table with its values in {value}" if value else "a list of individuals"
    if value and "" in axes[0].levels and is_label(axes[0].cells[0]):
        warn("a blank label at the start of a row is read as the one above it")
        axes = filled_down(axes)
    for axis in axes:
        _doubt_lone_levels(axis, axes, options)
    indexed = [axis for axis in axes if value and _holds_indices(axis, options)]
    return _from_columns(axes, indexed, value, options, account)


def _without_totals(columns: list[Column], options: Options, account: Account) -> list[Column]:
    """Totals that have a label on every axis are slices, and `margins` finds those later."""
    lines = set() if options.margins == "keep" else total_lines(columns, options)
    for k in sorted(lines):
        cells = [column.cells[k] for column in columns]
        if options.margins is None:
            raise Question(
                f"row {k + 1}, {quoted(','.join(cells))}, looks like a margin; give --margins drop "
                "to leave the totals out",
                margins="drop",
            )
        account.place([cells])
        account.left_out.append(f"row {k + 1}, {AS_MARGIN}")
    return without_lines(columns, lines)


def _holds_indices(axis: Column, options: Options) -> bool:
    """Years and codes from 0 are labels. Only indices leave gaps, which are empty slices."""
    if not axis.is_whole or not 0 < min(map(int, axis.levels)) < 1000:
        return False
    if axis.is_index or not axis.name or _INDEX_NAME.fullmatch(folded(axis.name)):
        return True
    if options.axes is None:
        warn(
            f"the numbers under {quoted(axis.name)} are read as indices, so those that it skips "
            "are empty slices; if they are labels, name the axes by --axes"
        )
    return options.axes is None


def from_series(names: Sequence[str], rows: Rows, options: Options) -> Draft:
    """The rows of a pandas series, whose numbers are labels and not indices."""
    *axes, value = columns = columns_of([*names, ""], rows)
    account = Account("a series")
    if options.axes is not None or options.drop is not None:
        options = replace(options, value=len(columns), row_labels=False)
        axes, _ = axes_and_values(without_dropped(columns, options, account), options, account)
    if len(axes) < 2 or options.records:
        raise InputError("a series is a table only if its index has a level for each axis")
    account.place(column.texts for column in (*axes, value))
    return _from_columns(axes, [], value, options, account)


def _from_columns(
    axes: list[Column],
    indexed: list[Column],
    value: Column | None,
    options: Options,
    account: Account,
) -> Draft:
    """The table whose cells the lines name. Without values, the lines are counted."""
    levels = ((list(map(int, x.cells)), None) if x in indexed else _levels(x) for x in axes)
    indices, labels = zip(*levels, strict=True)
    lines: dict[Entry, list[int]] = defaultdict(list)
    for k, entry in enumerate(zip(*indices, strict=True)):
        lines[entry].append(k)
    if value is None:
        cells: list[Any] = list(map(len, lines.values()))
    elif len(lines) == len(value.cells):
        cells = list(value.cells)
    elif options.axes is None:
        k = min(found[1] for found in lines.values() if len(found) > 1)
        raise InputError(
            f"row {k + 1} repeats the cell {quoted(', '.join(axis.cells[k] for axis in axes))}; "
            "give --axes to add such lines up, or --records to count them"
        )
    else:
        cells = [_added(value, found) for found in lines.values()]
        if options.absent is None and len(set(map(len, lines.values()))) > 1:
            warn(
                "the cells add up different numbers of lines, as if the missing ones were 0; give "
                "--absent zero if they are, or else --unobserved, or --records to count the lines"
            )
    if len(lines) < len(axes[0].cells):
        account.notes.append(f"{len(axes[0].cells):,} lines are added up.")
    account.axis_names = [axis.name or "" for axis in axes]
    return Draft(read_shape(map(max, indices)), cells, lines, labels, account, has_roles=True)


def _added(value: Column, lines: list[int]) -> fmpq | None:
    """The sum, which is unobserved if a term is."""
    terms = []
    for k in lines:
        try:
            terms.append(read_cell(value.cells[k]))
        except InputError as error:
            raise InputError(f"row {k + 1}, {value}: {error}") from None
    return sum(term[0] for term in terms if term) if all(terms) else None


def _doubt_lone_levels(axis: Column, axes: list[Column], options: Options) -> None:
    """A level that stands once is a mistyped one, if it is out of place or nearly another."""
    lone = [x for x, count in axis.levels.items() if count == 1 and x and not names_a_class(x)]
    words = list(filter(is_label, axis.levels))
    if all(column.name in column.levels for column in axes) and axis.name in lone:
        raise InputError(f"row {axis.cells.index(axis.name) + 1} repeats the header")
    if len(words) == 1 and words[0] in lone and axis.has_numbers:
        place = f"row {axis.cells.index(words[0]) + 1}, {axis}: {quoted(words[0])}"
        if is_misprint(words[0]) and options.axes is None:
            raise InputError(f"{place} is not a number; if it is a level, name the axes by --axes")
        warn(f"{place} is the only word among numbers, and is read as a level")
    elif 0 < len(lone) < 3 and len(axis.cells) > 3:
        # With the right level in its place, the lines would be a full grid.
        others = [column for column in axes if column is not axis]
        groups = Counter(zip(*(column.cells for column in others), strict=True))
        is_full = len(groups) == combinations_of(others) > 1 and not options.records
        spoils_grid = is_full and set(groups.values()) == {len(axis.levels) - 1} != {1}
        common = [x for x in (axis.levels if options.records else words) if x not in lone]
        is_regular = axis.is_coded or is_series(words)
        if spoils_grid or (not is_regular and any(_is_near(x, common) for x in lone if x[1:])):
            warn(f"{axis}: {' or '.join(map(quoted, lone))} stands only once, and may be mistyped")


def _is_near(level: str, others: list[str]) -> bool:
    """Whether it differs from one of them only by the order of its letters, or by one letter."""
    letters = Counter(level)
    differences = ((letters - Counter(x), Counter(x) - letters) for x in others)
    return any(more.total() < 2 and less.total() < 2 for more, less in differences)


def _levels(axis: Column) -> tuple[list[int], tuple[str, ...]]:
    """The index of each line, and the labels: whole numbers in order, and others as they come."""
    if "" in axis.levels:
        raise InputError(f"row {axis.cells.index('') + 1} is blank in {axis}, which is an axis")
    for level in axis.levels.keys() & {"?", "NA", "NaN", "nan", "<NA>"}:
        warn(f"{quoted(level)} in {axis} is read as a level, like any other label")
    forms = {cell: same_form(cell) for cell in axis.levels}
    # A program writes 1.0 for 1 in some lines, if others have a gap.
    forms |= {cell: cell[:-2] for cell in forms if cell.endswith(".0") and cell[:-2] in forms}
    levels = list(dict.fromkeys(forms.values()))
    if all(map(is_whole, levels)):
        levels.sort(key=int)
    position = {level: i for i, level in enumerate(levels, 1)}
    return [position[forms[cell]] for cell in axis.cells], tuple(levels)
