"""Find the slices of a table that hold the totals of the others.

A sum alone proves little, since the weights 1/5, 3/10 and 1/2 make one. So it counts only where the
labels or the other axes agree with it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.rationals import rational
from semialg.base.shapes import Entry, Slice
from semialg.readers.account import AS_MARGIN, Account
from semialg.readers.cells import Cells
from semialg.readers.doubts import Question, warn
from semialg.readers.labels import is_series, may_name_a_total, names_a_total
from semialg.readers.options import Options


class _Sums(NamedTuple):
    """How a slice compares with the sums of the others, line by line."""

    covers: bool
    """It is nowhere less. A total may include unobserved cells."""
    equal: list[list[fmpq]]
    """The lines with two or more positive terms that add up to it, if no whole line fails to."""
    fails: bool
    """Some line is more than its total, or is whole and less."""


def without_margins(table: Cells, options: Options, account: Account) -> Cells:
    """The table less its margins, if they are to be dropped. Unless kept, they are a question."""
    choice = options.margins
    if choice == "keep" or (choice is None and not table.labels):
        return table
    named = list(_named(table))
    total = _total(table, options)
    # Data that adds up to its total has no room for a margin.
    ends = [] if sum(table.values.values()) == total and choice is None else _ends(table)
    sums = {s: _sums(table, s).equal for s in ends if s[0] not in dict(named)}
    adding = [s for s in sums if sums[s]]
    is_everywhere = len({axis for axis, _ in named + adding}) == len(table.shape)
    possible = [s for s in adding if _has_words(table, s[0])]
    sure = named + [s for s in possible if is_everywhere or _stands_out(table, s, sums[s], total)]
    if choice == "drop":
        unlabelled = adding if is_everywhere and not table.labels else []
        if found := sure or possible or unlabelled:
            for line in (s for s in named if [axis for axis, _ in named].count(s[0]) == 1):
                if _sums(table, line).fails:
                    warn(f"{_name(table, line)} is left out, but is not the sum of the others")
            account.left_out += [f"{_name(table, line)} {AS_MARGIN}" for line in found]
            return _without(table, found)
        if not any(part.endswith(AS_MARGIN) for part in account.left_out):
            warn("no line has the name or the sums of a margin, so none is dropped")
    elif sure:
        raise Question(
            f"{_name(table, sure[0])} looks like a margin; give --margins drop to leave the totals "
            "out, or --margins keep if it is data",
            margins="drop",
        )
    elif doubtful := [s for s in possible if sum(map(len, sums[s])) > 2]:
        warn(
            f"{_name(table, doubtful[0])} is the sum of the others; if it is a margin, give "
            "--margins drop"
        )
    return table


def _total(table: Cells, options: Options) -> fmpq | None:
    """What all cells add up to, if that is known."""
    if options.total is not None:
        return rational(options.total, "the total")
    return fmpq(1) if not options.counts and any(x.q > 1 for x in table.values.values()) else None


def _has_words(table: Cells, axis: int) -> bool:
    return bool(labels := table.labels_of(axis)) and not is_series(labels)


def _name(table: Cells, line: Slice) -> str:
    axis, index = line
    kind = ("row", "column")[axis] if len(table.shape) == 2 else f"axis {axis + 1}, slice"
    labels = table.labels_of(axis)
    return f"{kind} {index}, {quoted(labels[index - 1])}," if labels else f"{kind} {index},"


def _named(table: Cells) -> Iterator[Slice]:
    for axis, length in enumerate(table.shape):
        found = []
        for index, label in enumerate(table.labels_of(axis) if length > 1 else (), 1):
            is_end = index in (1, length)
            if names_a_total(label) or (
                is_end and may_name_a_total(label) and _sums(table, (axis, index)).covers
            ):
                found.append((axis, index))
        yield from found if len(found) < length else ()


def _ends(table: Cells) -> list[Slice]:
    """Those that could be a margin without a name."""
    return [
        (axis, index)
        for axis, length in enumerate(table.shape)
        for index in ([1, length] if _has_words(table, axis) else [length])
        if length > 2
    ]


def _sums(table: Cells, margin: Slice) -> _Sums:
    axis, index = margin
    terms: dict[Entry, list[fmpq]] = defaultdict(list)
    totals = {}
    for entry, value in table.values.items():
        line = entry[:axis] + entry[axis + 1 :]
        if entry[axis] == index:
            totals[line] = value
        else:
            terms[line].append(value)
    # Each number may be rounded on its own, but not by much of the total.
    error = (table.rounding or 0) * table.shape[axis]
    equal, has_failed = [], False
    for line, total in totals.items():
        gap, slack = total - sum(terms[line]), min(error, total / 40)
        if gap < -slack:
            return _Sums(False, [], True)
        if gap > slack:
            has_failed |= len(terms[line]) == table.shape[axis] - 1
        elif sum(map(bool, terms[line])) > 1:
            equal.append(terms[line])
    is_slight = len(equal) == 1 and len(equal[0]) < table.shape[axis] - 1
    return _Sums(True, [] if has_failed or is_slight else equal, has_failed)


def _stands_out(table: Cells, line: Slice, equal: list[list[fmpq]], total: fmpq | None) -> bool:
    """For a slice that is the sum of the others: whether that is too much for a coincidence."""
    axis, index = line
    labels = table.labels_of(axis)
    is_odd_one_out = is_series(labels[: index - 1] + labels[index:])
    # In a table of rank one, all lines add up if one does.
    ratios = {terms[0] / sum(terms) for terms in equal if len(terms) == len(labels) - 1}
    is_repeated = len(ratios) > 1 and not table.rounding
    rest = sum(value for entry, value in table.values.items() if entry[axis] != index)
    is_excess = total is not None and rest <= total < sum(table.values.values())
    return is_odd_one_out or is_repeated or is_excess


def _without(table: Cells, margins: list[Slice]) -> Cells:
    dropped = set(margins)
    kept = [
        [i for i in range(1, length + 1) if (axis, i) not in dropped]
        for axis, length in enumerate(table.shape)
    ]
    if not all(kept):
        raise InputError("the table has nothing but margins")
    places = [{i: k for k, i in enumerate(indices, 1)} for indices in kept]

    def moved(entries: Iterable[Entry]) -> Iterator[tuple[Entry, Entry]]:
        for entry in entries:
            if all(map(dict.__contains__, places, entry)):
                yield entry, tuple(map(dict.__getitem__, places, entry))

    values = {new: table.values[old] for old, new in moved(table.values)}
    gaps = None if table._gaps is None else frozenset(new for _, new in moved(table._gaps))
    labels = table.labels and tuple(
        names and tuple(names[i - 1] for i in indices)
        for names, indices in zip(table.labels, kept, strict=True)
    )
    shape = tuple(map(len, kept))
    return replace(table, shape=shape, values=values, labels=labels, frame_axes=None, _gaps=gaps)
