"""Refuse a file past the limit ``entries`` from its bytes, before its cells fill the memory.

The cells are counted piece by piece, less the lines and columns that hold titles and labels. The
reader proper finds those in the file's top left corner.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from semialg.base.errors import InputError
from semialg.base.limits import DIGITS, ENTRIES, amount
from semialg.formats import json_format
from semialg.readers.delimited import encoding_of, find_delimiter, is_data, split_cells
from semialg.readers.layout import from_rows
from semialg.readers.objects import SPARSE
from semialg.readers.options import Options
from semialg.readers.recognition import has_marks
from semialg.readers.spelling import is_spelling

_PIECE = 2**20
_CORNER_LINES, _CORNER_CELLS, _CORNER_CHARACTERS = 40, 12, 4000
_QUOTED = re.compile(r'"[^"]*"')
_BLANK_LINE = re.compile(r"^ *\n", re.MULTILINE)


def require_few_cells(content: bytes, options: Options, as_pattern: bool = False) -> None:
    """For a file of text. A cell takes at least a byte, so most files need no count."""
    if len(content) <= ENTRIES.value:
        return
    corner = list(islice(_line_starts(content, options), (options.skip or 0) + _CORNER_LINES))
    start = "\n".join(corner)
    if re.match(r'\s*\{\s*"', start):
        return json_format.require_few_entries(content)
    pieces, count = _pieces(content, options), 0
    if "".join(start.split()).startswith(("[[", "[]")):
        counts: Iterator[int] = (piece.count(",") for piece in pieces)
        count = 1
    elif has_marks(start):
        return  # Its markup would be counted too. The reader has the limit as well.
    elif as_pattern and is_spelling(start) and ":" in start:
        counts = (piece.count(")" if "(" in start else ",") for piece in pieces)
    elif as_pattern and is_spelling(start) and not is_data(start):
        counts = (sum(map(piece.count, "xX1*")) for piece in pieces)
    else:
        counts = _delimited(pieces, corner, options)
    for more in counts:
        if (count := count + more) > ENTRIES.value:
            raise ENTRIES.refusal(f"the table has at least {amount(count)} cells", SPARSE)


def _pieces(content: bytes, options: Options) -> Iterator[str]:
    """The text in pieces, each of which ends with a line where that is possible."""
    try:
        decoder = codecs.getincrementaldecoder(encoding_of(content, options.encoding))("replace")
    except LookupError:
        return
    rest = ""
    for start in range(0, len(content), _PIECE):
        text = rest + decoder.decode(content[start : start + _PIECE]).lstrip("\ufeff")
        end = 1 + max(text.rfind("\n"), text.rfind("\r", 0, -1))
        end = end or 1 + max(map(text.rfind, ",;|\t /")) or len(text)
        yield re.sub("\r\n?", "\n", text[:end])
        rest = text[end:]
    yield rest + "\n"


def _line_starts(content: bytes, options: Options) -> Iterator[str]:
    line = ""
    for piece in _pieces(content, options):
        first, *others = piece.split("\n")
        line = (line + first)[:_CORNER_CHARACTERS]
        for other in others:
            # A line that is cut inside quotation marks would swallow those below it.
            yield line + '"' * (len(line) == _CORNER_CHARACTERS and line.count('"') % 2)
            line = other[:_CORNER_CHARACTERS]


def _delimited(pieces: Iterator[str], corner: list[str], options: Options) -> Iterator[int]:
    """The number of cells of the table proper in each piece."""
    delimiter, lines, _ = find_delimiter("\n".join(corner[options.skip :]).rstrip("\n"), options)
    above, beside = _margins(corner, lines, replace(options, delimiter=delimiter))
    mark = r" \t" if delimiter == " " else re.escape(delimiter)
    filled = re.compile(rf"[^{mark}\s][^{mark}\n]*")
    for piece in pieces:
        while above and piece:
            line, ended, piece = piece.partition("\n")
            above -= bool(ended and line.strip(" "))
        if len(piece) > max(DIGITS.value, _PIECE // 2) and not re.search(rf"[{mark}\n]", piece):
            raise DIGITS.bad_input("a cell has too many digits")
        piece = _QUOTED.sub("x", piece)
        ends = piece.count("\n") - len(_BLANK_LINE.findall(piece))
        if options.is_long:
            yield len(re.findall(rf"[0-9][^{mark}\n]*\n", piece))
        elif delimiter == " " or options.blank_lines == "drop":
            yield len(filled.findall(piece)) - beside * ends
        else:
            yield piece.count(delimiter) + (1 - beside) * ends


def _margins(corner: list[str], lines: list[str], options: Options) -> tuple[int, int]:
    """The number of lines with text above the cells, and of columns to their left."""
    try:
        table = from_rows([row[:_CORNER_CELLS] for row in split_cells(lines, options)], options)
    except InputError:
        return (options.skip or 0) + 1, 1
    count = sum(bool(line.strip(" ")) for line in corner)
    if options.is_long:
        return count - len(list(table.cells)), 0
    return max(count - table.shape[0], 0), int(bool(table.labels and table.labels[0]))
