"""Matrices as Macaulay2, Sage and GP print them: each row between brackets or bars."""

import re

from semialg.readers.account import Draft
from semialg.readers.objects import from_nested
from semialg.readers.options import Options
from semialg.readers.positions import Band, cut, find_bands

_ROW = re.compile(
    r"(?:[o%][0-9]+ =)? *(?:\{[-0-9, ]*\} *)?"
    r"(?:\|(?P<barred> [^|]* )\||\[(?P<cells>[^\[\],;]*)\]) *"
)
# Macaulay2's line for the type with its exponents, GP's line for the name, and Sage's rules.
_NO_ROW = re.compile(r"[ 0-9]*|o[0-9]+ : .*|%[0-9]+ = *|\[[-+]{3,}\] *")


def _lines(text: str) -> list[str]:
    lines = text.split("\n")
    has_type = any(re.match(r"o[0-9]+ : ", line) for line in lines)
    return [x for x in lines if not _NO_ROW.fullmatch(x) or (x.strip().isdigit() and not has_type)]


def recognises(text: str) -> bool:
    lines = _lines(text)
    return bool(lines) and all(map(_ROW.fullmatch, lines))


def read(text: str, options: Options) -> Draft:
    matches = filter(None, map(_ROW.fullmatch, _lines(text)))
    lines = [(row["barred"] or row["cells"]).replace("|", " ") for row in matches]
    rows = [line.split() for line in lines]
    bands: list[Band] = find_bands(lines)
    # Rows of one length whose cells do not share their columns have blank cells.
    if len(set(map(len, lines))) == 1 and len(bands) > min(map(len, rows)):
        rows = cut(lines, bands)
    if "MutableMatrix" in text:  # It may print a zero as a point.
        rows = [["0" if cell == "." else cell for cell in row] for row in rows]
    draft = from_nested(rows)
    draft.account.skip_notation(text)
    return draft
