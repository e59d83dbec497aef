"""Whether a table is long, and which of its columns are the axes and the values."""

from itertools import combinations, islice

from semialg.base.errors import InputError
from semialg.readers.account import Account
from semialg.readers.cells import counts_up, is_label, is_number, is_whole
from semialg.readers.columns import (
    Column,
    are_distinct,
    combinations_of,
    filled_down,
    find_column,
    is_grid,
    total_lines,
    without,
    without_lines,
)
from semialg.readers.doubts import Question, warn
from semialg.readers.labels import names_a_class
from semialg.readers.options import Options, names_in

# A table with more columns is not asked whether it is long.
WIDEST = 40


def ask_if_long(columns: list[Column], options: Options) -> None:
    """For columns that were not said to be a long table, and might be taken for a matrix."""
    if options.long is not None or len(columns[0].cells) < 2 or len(columns) > WIDEST:
        return
    if columns[0].is_row_numbers:
        columns = columns[1:]
    if len(columns) > 2:
        columns = without_lines(columns, total_lines(columns, options))
    has_names = bool(columns) and columns[0].has_only_words and not columns[0].repeats
    if len(columns) > 1 + has_names and _looks_like_records(columns[has_names:], options.counts):
        raise Question(
            "this looks like a line for each individual; give --records to count them, or "
            "--no-long if it is a matrix"
        )
    if len(columns) > 2 and _looks_long(columns, options.are_counts):
        raise Question(
            "this looks like a long table, with a column for each axis; give --long or --value "
            "COLUMN, or --no-long if its columns are an axis",
            long=True,
        )


def _looks_like_records(columns: list[Column], are_counts: bool) -> bool:
    """Whether there are only words, or else only small codes in more lines than a matrix has."""
    if all(column.is_worded for column in columns):
        return True
    is_tall = len(columns[0].cells) > len(columns) * (1 if columns[0].name else 2)
    if not (are_counts and is_tall and all(x.is_index and x.repeats for x in columns)):
        return False
    is_binary = all(column.levels.keys() <= {"0", "1"} for column in columns)
    return is_binary or (bool(columns[0].name) and not are_distinct(columns))


def _looks_long(columns: list[Column], are_counts: bool) -> bool:
    if "" in columns[0].levels and columns[0].cells[0] and is_grid(filled_down(columns[:-1])):
        return True
    named = [column for column in columns if column.is_named_as_values]
    # Blank labels repeat those above them, which only the outer ones do.
    words = [x for x in columns if x.is_worded and (x is columns[0] or "" not in x.levels)]
    # Two columns that are no axes make a matrix, so the others are not examined.
    unlike = (x for x in columns if not all(is_whole(c) or is_label(c) for c in x.levels))
    others = list(islice((column for column in unlike if column not in words), 2))
    if len(words) > 1:
        return len(others) < 2 or bool(named)
    if all(column.levels.keys() <= {"0", "1"} for column in columns):
        return False  # A mask.
    for value in dict.fromkeys(named + (others or columns)):
        axes = [column for column in columns if column is not value]
        lines, all_repeat = len(value.cells), all(axis.repeats for axis in axes)
        if value in named and all_repeat and all(x.is_coded or x in words for x in axes):
            return True
        if value in words or not are_distinct(axes):
            continue
        if value in named and all_repeat and not any("" in axis.levels for axis in axes):
            return True
        if others not in ([], [value]):
            continue
        if words:
            is_suspect = value in named or any(x.is_coded or len(x.levels) == 1 for x in axes)
            if words[0].repeats or (is_suspect and words[0] is not columns[0]):
                return True
            continue
        are_indices = all(axis.is_index for axis in axes)
        is_long_name = len(value.name or "") > 1
        if named == [value] and (are_indices or is_long_name or any(x.repeats for x in axes)):
            return True
        if not are_counts and any(is_number(x) and not is_whole(x) for x in value.levels):
            # No probability is above 1.
            return any(int(x) > 1 for axis in axes for x in axis.levels if is_whole(x))
        if is_grid(axes) or (are_indices and all_repeat and lines > (2 if value.name else 3)):
            return True
    return False


def axes_and_values(
    columns: list[Column], options: Options, account: Account
) -> tuple[list[Column], Column | None]:
    """The columns that are the axes, and that of the values, which records do not have."""
    value = None if options.value is None else find_column(columns, options.value)
    axes = [find_column(columns, name) for name in names_in(options.axes)]
    if len({*axes, value}) <= len(axes):
        raise InputError("--axes names a column twice, or names that of --value")
    if columns[0] not in (value, *axes) and _has_row_numbers(columns, value, options):
        columns = without(columns, columns[0], "as row numbers", account)
    if value is None and not options.records:
        value = _value_column([column for column in columns if column not in axes], axes)
    others = [column for column in columns if column is not value]
    for column in (x for x in others if options.records and x.is_named_as_values and x not in axes):
        doubt = (
            f"{column} may hold counts, which --records does not use; give --value "
            f"{column.as_option} in its place, or else --drop {column.as_option}"
        )
        if not axes:
            raise Question(doubt)
        warn(doubt)
    if axes:
        for column in (x for x in others if x not in axes):
            without(columns, column, "as no axis", account)
        return axes, value
    measures = [x for x in others if options.value is not None and _is_measure(x, others)]
    kept = [column for column in others if column not in measures]
    for column in measures if len(kept) > 1 and are_distinct(kept) else ():
        others = without(others, column, "as further values", account)
    if len(others) < 2:
        raise InputError("a long table needs a column for each of two or more axes, and its values")
    _doubt_needless_axes(others, options)
    return others, value


def _has_row_numbers(columns: list[Column], value: Column | None, options: Options) -> bool:
    first, *others = columns
    if options.row_labels is not None:
        return options.row_labels
    if first.name == "" and (not first.repeats or len(others) > 2):
        return True
    if not first.is_whole or first.repeats or first.is_named_as_values:
        return False
    if options.axes is not None:
        return first.is_row_numbers or counts_up(first.cells)
    if len(others) < 3 - options.records or first.is_row_numbers:
        return len(others) >= 3 - options.records
    words = [column for column in others if column.words]
    axes = words if len(words) > 1 else [x for x in others if x is not (value or others[-1])]
    are_crossed = axes is words and are_distinct(axes) and all(axis.repeats for axis in axes)
    if is_grid(axes) or (are_crossed and counts_up(first.cells)):
        raise Question(
            "the first column may be row numbers or an axis; give --row-labels to leave it out, or "
            "--no-row-labels",
            row_labels=True,
        )
    return False


def _value_column(columns: list[Column], axes: list[Column]) -> Column:
    """The only one of numbers, or the only one with a name of values, or else the last."""
    numeric = [column for column in columns if _is_numeric(column)]
    if not numeric:
        raise InputError("no column holds the values; give --records to count the lines")
    *earlier, last = numeric
    is_last = last is columns[-1] and not any(map(is_label, last.levels))
    # The letters n and p name indices too.
    named = [x for x in numeric if x.is_named_as_values]
    named = [
        x for x in named if x is last or not (is_last and x.is_index and len(x.name or "") == 1)
    ]
    are_others_codes = not axes or all(x in named or x.is_coded for x in numeric)
    if len(named) == 1 and are_others_codes and (named[0] is last or last.is_whole or not is_last):
        return named[0]

    def is_rival(column: Column) -> bool:
        rest = [x for x in columns if x not in (column, last)]
        if axes or not is_last:
            return True
        if is_grid([*rest, last]) or is_grid([*rest, column]):
            return not is_grid([*rest, column])
        if last.is_index and not column.is_coded and are_distinct([*rest, last]):
            return column.name is not None or last.repeats or not column.is_whole
        is_needless = len(rest) > 1 and are_distinct(rest)
        return (
            is_needless
            and _is_measure(column, rest)
            and (column in named or len(column.levels) > 2)
        )

    if rival := next(filter(is_rival, earlier), None):
        raise Question(f"the values may be in {rival} or {last}; give --value COLUMN")
    return last


def _is_numeric(column: Column) -> bool:
    """One word among numbers is a misprint, which is then reported as a cell."""
    words = [cell for cell in column.levels if is_label(cell)]
    if len(words) != 1:
        return not words
    is_lone = column.levels[words[0]] == 1 and not names_a_class(words[0])
    return is_lone and (column.has_numbers or not column.words)


def _is_measure(column: Column, axes: list[Column]) -> bool:
    """Whether a column is more like further values, such as shares beside counts, than an axis."""
    if any(map(is_label, column.levels)):
        return False
    if column.is_named_as_values or not column.is_whole:
        return True
    words = [axis for axis in axes if axis.words]
    return len(words) > 1 and are_distinct(words) and not column.is_coded and len(column.levels) > 2


def _doubt_needless_axes(axes: list[Column], options: Options) -> None:
    """Say so if some columns are all that the cells need, since they nearly fill their table."""
    lines, varying = len(axes[0].cells), [axis for axis in axes if len(axis.levels) > 1]
    for axis in varying if options.records and lines > 3 else ():
        if not axis.repeats:
            raise Question(
                f"{axis} differs in every line; give --drop {axis.as_option} to leave it out, or "
                "name the axes by --axes"
            )
    for count in range(2, len(varying)) if len(varying) <= 8 and lines > 3 else ():
        for some in combinations(varying, count):
            if lines <= combinations_of(some) <= 4 * lines / 3 and are_distinct(some):
                needless = next(axis for axis in varying if axis not in some)
                warn(
                    f"{needless} is read as an axis, though the other columns determine it; to "
                    f"leave it out, give --axes {','.join(axis.as_option for axis in some)}"
                )
                return
