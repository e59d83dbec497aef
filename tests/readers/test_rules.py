"""The rules of reading, as properties of seeded tables in every layout.

Whatever the order of its lines, and with a cell mistyped, a file gives the right table or a
message. It never gives another table silently.
"""

import os
import re
import warnings
from dataclasses import replace
from functools import partial
from random import Random

import pytest
from flint import fmpq

import semialg as sa
from semialg.base.rationals import rational
from tests.readers import writers

COUNT = int(os.environ.get("RULES_TABLES", 20))
LAYOUTS = writers.MATRICES | writers.TENSORS
# A cell gets one of these values, which no other has, and then one of its misprints of that length.
MISPRINTS = {
    "4105": ["41O5", "4l05", "410S", "41q5", "oops", "4..5"],
    "0.4105": ["0.41O5", "O.4105", "0.4l05", "0.410s", "absent", "0..105"],
}


def shuffled(sample, draw):
    """The same table, with the slices of each axis in another order."""
    orders = [draw.sample(range(n), n) for n in sample.shape]
    labels = [[names[i] for i in order] for names, order in zip(sample.labels, orders, strict=True)]
    cells = {
        tuple(order.index(i - 1) + 1 for order, i in zip(orders, entry, strict=True)): value
        for entry, value in sample.cells.items()
    }
    return replace(sample, labels=labels, cells=cells)


def with_marked_cell(sample, draw):
    """Often the first cell, which is the nearest to the labels."""
    entry = draw.choice([sample.entries()[0], draw.choice(sample.entries())])
    return replace(sample, cells=sample.cells | {entry: "4105" if sample.total else "0.4105"})


def mistyped(text, sample, draw):
    marked = "4105" if sample.total else "0.4105"
    return text.replace(marked, draw.choice(MISPRINTS[marked])) if marked in text else None


def by_labels(table):
    def named(entry):
        return tuple(table.label(axis, i) for axis, i in enumerate(entry))

    return {named(entry): value for entry, value in table.values.items()}


def expected(sample):
    values = {e: rational(x) / fmpq(sample.total or 1) for e, x in sample.cells.items()}
    return sa.PartialTable(sample.shape, values, tuple(map(tuple, sample.labels)))


def is_right(table, sample):
    """By position, as in a layout without labels, or else by label."""
    right = expected(sample)
    is_same = table.values == right.values or by_labels(table) == by_labels(right)
    return table.shape == right.shape and is_same


def silent_table(path, text, **options):
    """The table, or None if there is an error or a warning."""
    path.write_text(text)
    with warnings.catch_warnings(action="error", category=sa.ReadingWarning):
        try:
            return sa.read_table(path, **options)
        except (sa.InputError, sa.ReadingWarning) as message:
            assert "\n" not in str(message)
            return None


def texts_of(layout, samples):
    if layout in LAYOUTS:
        return map(LAYOUTS[layout], samples)
    return writers.printed_by_r(samples, writers.IN_R[layout.removeprefix("R: ")])


def drawn(layout, count):
    orders = [2] if layout in writers.MATRICES else [2, 2, 3]
    draw = Random(layout)
    samples = writers.samples(layout.removeprefix("R: "), orders, count)
    # Numbers out of order are no sign of labels, so those keep theirs.
    return draw, [s if s.labels[0][0].isdigit() else shuffled(s, draw) for s in samples]


EVERY_LAYOUT = [*LAYOUTS, *(f"R: {name}" for name in writers.IN_R)]


@pytest.mark.parametrize("layout", EVERY_LAYOUT)
def test_in_any_order_it_is_the_right_table_or_a_message(layout, tmp_path):
    _, samples = drawn(layout, COUNT)
    is_long = "long" in layout or layout in ("R: frame", "R: csv") or None
    right = 0
    for sample, text in zip(samples, texts_of(layout, samples), strict=True):
        table = silent_table(tmp_path / "t", text, total=sample.total, long=is_long)
        assert table is None or is_right(table, sample), text
        right += table is not None
    assert right >= COUNT // 3 or layout == "matrix market"


@pytest.mark.parametrize("layout", EVERY_LAYOUT)
def test_a_mistyped_cell_is_never_silent(layout, tmp_path):
    draw, samples = drawn(layout, COUNT)
    samples = [with_marked_cell(sample, draw) for sample in samples]
    tried = 0
    for sample, text in zip(samples, texts_of(layout, samples), strict=True):
        if (text := mistyped(text, sample, draw)) is not None:
            tried += 1
            for long in None, True:
                table = silent_table(tmp_path / "t", text, total=sample.total, long=long)
                assert table is None or (long and "long" not in layout), text
    assert tried >= COUNT // 4


def long_file(sample, draw):
    """Its lines and columns in any order, and the axes in the order in which they stand."""
    names = [*"ABCD"[: len(sample.shape)], draw.choice(["count", "y", "deaths"])]
    lines = sample.long(draw.choice(["NA", "", "?"]))
    draw.shuffle(lines)
    order = draw.sample(range(len(names)), len(names))
    rows = [[row[k] for k in order] for row in [names, *lines]]
    return writers.delimited(rows, draw.choice(",;\t")), names


@pytest.mark.parametrize("seed", range(4))
def test_the_columns_of_a_long_table_in_any_order(seed, tmp_path):
    draw = Random(seed)
    for _ in range(COUNT):
        sample = with_marked_cell(writers.sample(draw, draw.choice([2, 2, 3])), draw)
        text, (*axes, value) = long_file(sample, draw)
        read = partial(silent_table, tmp_path / "t", total=sample.total)
        # An option always wins.
        assert is_right(read(text, value=value, axes=axes), sample), text
        for options in {}, {"long": True}, {"value": value}:
            if table := read(text, **options):
                assert sorted(table.values.values()) == sorted(expected(sample).values.values()), (
                    text
                )
                assert sorted(table.shape) == sorted(sample.shape), text
            else:
                assert "value" not in options, text
            assert read(mistyped(text, sample, draw), **options) is None, text


@pytest.mark.parametrize("seed", range(4))
def test_the_labels_of_the_rows_in_any_column(seed, tmp_path):
    draw = Random(seed)
    for _ in range(COUNT):
        sample = with_marked_cell(
            writers.sample(draw, style=draw.choice(["letters", "words"])), draw
        )
        k = draw.randint(0, sample.shape[1])
        rows = [[*row[1 : k + 1], row[0], *row[k + 1 :]] for row in sample.labelled("", "group")]
        text = writers.delimited(rows)
        table = silent_table(tmp_path / "t", text, total=sample.total)
        assert table is None or is_right(table, sample), text
        assert (
            silent_table(tmp_path / "t", mistyped(text, sample, draw), total=sample.total) is None
        )


@pytest.mark.parametrize("style", ["letters", "words", "numbers", "years"])
def test_a_mistyped_level_of_a_long_table_is_never_silent(style, tmp_path):
    draw = Random(style)
    for _ in range(COUNT):
        sample = writers.sample(draw, draw.choice([2, 3]), style)
        header, *lines = writers.long_rows(sample)
        line, axis = draw.choice(lines), draw.randrange(len(sample.shape))
        line[axis] = re.sub(".$", draw.choice(["O", "l", "q"]), line[axis] + draw.choice(["", "_"]))
        table = silent_table(tmp_path / "t", writers.delimited([header, *lines]), value="Freq")
        assert table is None or table.shape == sample.shape, lines
