"""A file past the limit ``entries`` is refused from its bytes, and one at the limit is read."""

import gzip
import io
import json
import tracemalloc

import numpy
import pytest

import semialg as sa


def grid(rows, columns, mark=",", cell="0.5"):
    return [mark.join([cell] * columns)] * rows


def labelled(rows, columns, mark=","):
    header = mark.join(['""', *(f'"c, {j}"' for j in range(columns))])
    return [
        "A title",
        header,
        *(f'"row, {i}"{mark}{x}' for i, x in enumerate(grid(rows, columns, mark))),
    ]


def npy(rows, columns):
    numpy.save(stream := io.BytesIO(), numpy.zeros((rows, columns), dtype=numpy.int8))
    return stream.getvalue()


def long_lines(rows, columns):
    return ["i,j,p", *(f"{i + 1},{j + 1},0.5" for i in range(rows) for j in range(columns))]


def text(lines, end="\n", encoding="utf-8"):
    return (end.join(lines) + end).encode(encoding)


FILES = {
    "csv": (lambda m, n: text(grid(m, n)), {}),
    "gaps": (lambda m, n: text(grid(m, n, cell="?")), {}),
    "windows": (lambda m, n: text(grid(m, n, "\t"), "\r\n", "utf-16"), {}),
    "decimal commas": (
        lambda m, n: text(grid(m, n, ";", "0,5")),
        {"decimal": ",", "delimiter": ";"},
    ),
    "spaces": (lambda m, n: text(grid(m, n, "   ")), {}),
    "labels": (lambda m, n: text(labelled(m, n)), {"skip": 1}),
    "labels and spaces": (lambda m, n: text(labelled(m, n, " ")), {"skip": 1}),
    "padding": (lambda m, n: text([x + ",," for x in grid(m, n)], "\n\n"), {"blank_lines": "drop"}),
    "gzip": (lambda m, n: gzip.compress(text(grid(m, n))), {}),
    "json": (lambda m, n: json.dumps([[0.5] * n] * m).encode(), {}),
    "saved": (lambda m, n: sa.export(sa.read_table([[1] * n] * m), "json").encode(), {}),
    "long": (lambda m, n: text(long_lines(m, n)), {"long": True}),
    "npy": (npy, {}),
}


@pytest.mark.parametrize("shape", [(60, 50), (3000, 1), (1500, 2), (2, 1500)], ids=str)
@pytest.mark.parametrize("kind", FILES)
def test_the_count_is_exact(kind, shape, tmp_path, monkeypatch):
    make, options = FILES[kind]
    (tmp_path / "data").write_bytes(make(*shape))
    with sa.limits(entries=3000):
        assert sa.read_table(tmp_path / "data", **options).shape == shape
    # With nothing to parse it with, the refusal can come only from the count.
    monkeypatch.setattr("semialg.readers.files.decode", None)
    monkeypatch.setattr("semialg.readers.files.from_array", None)
    with sa.limits(entries=2999), pytest.raises(sa.LimitError, match="entries=2,999"):
        sa.read_table(tmp_path / "data", **options)


@pytest.mark.parametrize(
    "command, content",
    [
        ("check", text(grid(1000, 2000))),
        ("check", text(grid(1, 2_000_000))),
        ("describe", text(grid(1000, 2000))),
        ("describe", text(["x" * 4000] * 2000)),
    ],
    ids=["square", "one line", "as a pattern", "picture"],
)
def test_the_refusal_takes_little_memory_and_suits_the_command_line(
    cli, tmp_path, command, content
):
    (tmp_path / "data").write_bytes(content)
    cli("check", "1,?")  # The imports are not counted.
    tracemalloc.start()
    try:
        done = cli(command, tmp_path / "data", "--limit", "entries=1e6")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert done.status == 3 and "--long" in done.err and peak < 3 * len(content)
