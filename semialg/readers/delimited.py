"""From the bytes of a text file to rows of cells: the encoding, delimiter and decimal mark."""

import codecs
import csv
import io
import re

from semialg.base.errors import InputError, quoted
from semialg.readers.cells import Rows, is_number
from semialg.readers.options import Options

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
ALIGNED = "aligned"
_NAMED = {ALIGNED: " ", "tab": "\t", "\\t": "\t", "space": " "}
_WITH_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?\s*%?")
_COMMA_CELLS = re.compile(r"[0-9./?]*,[0-9./?,]*$")
THIN = "\N{WORD JOINER}"
"""It stands for a space between thousands where the text is still to be split at spaces."""
_SPACE = f"[\xa0\u202f\u2009{THIN}]"
_SPACED = re.compile(rf"[1-9][0-9]{{0,2}}(?:{_SPACE}[0-9]{{3}})+(?:[.,][0-9]+)?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def encoding_of(content: bytes, encoding: str | None) -> str:
    """The one that is given, or that the first bytes show, or else UTF-8."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if not marked and b"\0" in content[:2]:
        marked = "utf-16-be" if content[0] == 0 else "utf-16-le"
    return encoding or marked or "utf-8"


def decode(content: bytes, encoding: str | None) -> str:
    name = encoding_of(content, encoding)
    try:
        text = content.decode(name)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError:
        if encoding or name != "utf-8":
            raise InputError(f"this is not {name} text") from None
        if b"\0" in content:
            raise InputError("this is not a table in text") from None
        # Code pages agree on digits and delimiters, so only a label can come out wrong.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not a table in text, xlsx, npy or JSON")
    return re.sub("\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def is_data(text: str) -> bool:
    """Points and tabs belong to data such as "0.1 1.0", which has only a picture's marks."""
    return "\t" in text or ("1" in text and "0" in text and "." in text)


def find_delimiter(text: str, options: Options) -> tuple[str, list[str], list[str]]:
    """The delimiter, the lines of the table, and the comments above them."""
    delimiter = _NAMED.get(options.delimiter or "", options.delimiter)
    lines, start = text.split("\n"), 0
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        delimiter, start = delimiter or declared[1], 1
    while start < len(lines) and lines[start].startswith("# "):
        start += 1
    comments, lines = lines[:start], lines[start:]
    delimiter = delimiter or _delimiter(lines, options)
    if len(delimiter) != 1 or delimiter in '"\n':
        raise InputError(
            f"the delimiter {quoted(delimiter)} is not one character, tab, space or aligned"
        )
    return delimiter, lines, comments


def split_cells(lines: list[str], options: Options) -> Rows:
    """The rows, at the delimiter of the options, with decimal points. A blank line has no cells."""
    delimiter = options.delimiter or " "
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    source = io.StringIO("\n".join(lines))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    if max(map(len, rows), default=0) > 1:
        # In a table of one column, "" is how an unobserved cell is written.
        rows = [[] if row == [""] else row for row in rows]
    return with_points(rows, options)


def _delimiter(lines: list[str], options: Options) -> str:
    # The last lines are clear of the title.
    sample = [re.sub(r'"[^"]*"', "x", line) for line in lines if line.strip()][-20:]
    sample = sample[len(sample) // 2 :]
    for mark in "\t;|":
        if sample and all(mark in line for line in sample):
            return mark
    if not any("," in line for line in sample) and not any(map(_COMMA_CELLS.match, lines)):
        return next((mark for mark in "\t;|" if any(mark in line for line in sample)), " ")
    if options.decimal == "," or any(re.search(r"[0-9?] +[0-9]+,[0-9]", x) for x in sample):
        words = [word for line in sample for word in line.split()]
        if all(_WITH_COMMA.fullmatch(word) for word in words if "," in word):
            return " "
    is_column = sample and all(re.fullmatch(r"0,[0-9]{2,}", line.strip()) for line in sample)
    if is_column and not options.decimal and not options.are_counts:
        raise InputError(
            f"{quoted(sample[-1])} may be one number or two; give --decimal , or --delimiter ,"
        )
    return ","


def with_points(rows: Rows, options: Options) -> Rows:
    """With decimal points, and without marks between thousands."""
    rows = [row if "".join(row).isascii() else list(map(_unspaced, row)) for row in rows]
    numbers = [cell for row in rows for cell in row if "," in cell and _WITH_COMMA.fullmatch(cell)]
    if options.decimal is None:
        may_group = numbers or options.are_counts or options.delimiter == ";"
        pointed = [c for row in rows for c in row if "." in c and is_number(c)] if may_group else []
        for marked in numbers, pointed:
            if marked and all(map(_THOUSANDS.fullmatch, marked)):
                raise InputError(
                    f"in {quoted(marked[0])} the mark may separate decimals or thousands; "
                    "give --decimal . or --decimal ,"
                )
        if not numbers:
            return rows
        return [[_pointed(cell) for cell in row] for row in rows]
    group = "," if options.decimal == "." else "."
    grouped = re.compile(rf"[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+(?:[{options.decimal}]\d+)?")
    rows = [[c.replace(group, "") if grouped.fullmatch(c) else c for c in row] for row in rows]
    return rows if group == "," else [[_pointed(cell) for cell in row] for row in rows]


def _unspaced(cell: str) -> str:
    return re.sub(_SPACE, "", cell) if _SPACED.fullmatch(cell) else cell


def _pointed(cell: str) -> str:
    return cell.replace(",", ".") if _WITH_COMMA.fullmatch(cell) else cell
