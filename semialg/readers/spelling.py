"""The written forms of a pattern: ``xx./.xx``, ``2x3:11,12`` and ``4x4:diag``."""

import re

from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.rationals import integer
from semialg.base.shapes import SHAPE, Entry, Shape, entry_text, read_shape, shape_text
from semialg.readers.doubts import warn

_LISTED_ENTRY = re.compile(r"\s*(?:\(([0-9\s,]*)\)|([0-9]+))\s*(?:,|$)")
_OBSERVED, _UNOBSERVED = "xX1*", ".0?"


def is_spelling(text: str) -> bool:
    """Whether the text is meant as a pattern, right or wrong, and not as a file name."""
    head, colon, _ = text.partition(":")
    if colon:
        return bool(SHAPE.fullmatch(head.strip()))
    return all(c in _OBSERVED + _UNOBSERVED + "/" or c.isspace() for c in text)


def read_spelling(text: str) -> tuple[Shape, list[Entry]]:
    head, colon, tail = text.partition(":")
    if not colon:
        _doubt_picture(text.strip())
        return _read_picture(text)
    shape, tail = read_shape(head), tail.strip()
    if tail.lower() != "diag":
        return shape, _read_entries(tail, shape)
    ENTRIES.require(min(shape), "the pattern has {} entries")
    return shape, [(i,) * len(shape) for i in range(1, min(shape) + 1)]


def _doubt_picture(text: str) -> None:
    """A shape alone, or data, is often given where a pattern is asked for."""
    if SHAPE.fullmatch(text) and not text.isdigit():
        advice = f"add its entries, as in {text}:diag"
        if not is_spelling(text):
            raise InputError(f"{quoted(text)} is only a shape; {advice}")
        warn(f"{quoted(text)} is read as a picture of one row; if it is a shape, {advice}")
    elif re.search("[0-9?] *[,;]", text):
        raise InputError(
            f"{quoted(text)} looks like data, which check, complete and fit take; a pattern only "
            "marks the observed entries, as in x./.x"
        )


def _read_picture(text: str) -> tuple[Shape, list[Entry]]:
    rows = ["".join(row.split()) for row in re.split(r"/\s*|\n", text.strip())]
    if not any(rows):
        raise InputError("the pattern is blank; write a picture such as xx./.xx, or 2x3: for none")
    entries: list[Entry] = []
    for i, row in enumerate(rows, 1):
        for j, mark in enumerate(row, 1):
            if mark in _OBSERVED:
                entries.append((i, j))
            elif mark not in _UNOBSERVED:
                raise InputError(
                    f"row {i}, column {j} of the picture is {mark!r}; "
                    "write x or 1 for an observed entry, and . or 0 for another"
                )
        if len(row) != len(rows[0]):
            raise InputError(
                f"ragged picture: row {i} has length {len(row)}, "
                f"but row 1 has length {len(rows[0])}"
            )
    return read_shape([len(rows), len(rows[0])]), entries


def _read_entries(text: str, shape: Shape) -> list[Entry]:
    entries: list[Entry] = []
    position = 0
    while position < len(text):
        match = _LISTED_ENTRY.match(text, position)
        place = f"entry {len(entries) + 1} of the list"
        if not match:
            word = quoted(text[position:].split(",")[0])
            raise InputError(f"{place}, {word}, is not like 12 or (1,12), nor the word diag")
        indices = match[2] or match[1].split(",")
        if len(indices) != len(shape):
            raise InputError(
                f"{place}, {quoted(match[0].strip(' ,'))}, needs {len(shape)} indices for the "
                f"shape {shape_text(shape)}; write indices above 9 as in (1,12)"
            )
        entries.append(tuple(integer(i, place, least=0) for i in indices))
        position = match.end()
    return entries


def spell(shape: Shape, entries: tuple[Entry, ...]) -> str:
    """The spelling that is easiest to read, for sorted entries."""
    if len(entries) == min(shape) > 1 and all(len(set(entry)) == 1 for entry in entries):
        return f"{shape_text(shape)}:diag"
    if len(shape) == 2 and entries and shape[0] * shape[1] <= max(36, 4 * len(entries)):
        observed, columns = set(entries), range(1, shape[1] + 1)
        return "/".join(
            "".join(".x"[(i, j) in observed] for j in columns) for i in range(1, shape[0] + 1)
        )
    words = (entry_text(e) if max(shape) > 9 else "".join(map(str, e)) for e in entries)
    return f"{shape_text(shape)}:{','.join(words)}"
