"""Tables of Markdown, Org and psql: cells between bars, under a ruled header."""

import re
from dataclasses import replace

from semialg.base.errors import InputError
from semialg.readers.account import Draft
from semialg.readers.cells import Rows, is_whole, words_in
from semialg.readers.delimited import with_points
from semialg.readers.doubts import header_question
from semialg.readers.layout import from_rows
from semialg.readers.layouts.latex import plain_cell
from semialg.readers.options import Options

_RULE = re.compile(r"[-:|+ ]*")
_BAR = re.compile(r"(?<!\\)\|")
_EMPHASIS = re.compile(r"(\*\*|__|[*_`])([^*_`].*)\1")


def _is_rule(line: str) -> bool:
    cells = re.split(r"[|+]", line.strip().strip("|+"))
    return bool(_RULE.fullmatch(line) and re.search(r"[|+]", line)) and all(
        re.fullmatch(r" *:?-+:? *", cell) for cell in cells
    )


def _header_line(lines: list[str]) -> int | None:
    """The first line with a bar, if a rule follows it."""
    first = next(
        (k for k, line in enumerate(lines[:-1]) if "|" in line and not _is_rule(line)), None
    )
    if first is None or not _is_rule(rule := lines[first + 1]):
        return None
    # Single dashes between bars may be a row of unobserved cells.
    return first if re.search(r"--|:|^ *\|", rule) else None


def recognises(text: str) -> bool:
    return "|" in text and _header_line(text.split("\n")) is not None


def read(text: str, options: Options) -> Draft:
    lines = text.split("\n")
    start = _header_line(lines) or 0
    end = next(
        (k for k in range(start + 2, len(lines)) if not re.search(r"\||-\+-", lines[k])), len(lines)
    )
    for number, line in enumerate(lines[end:], end + 1):
        if line.count("|") > 1:
            raise InputError(f"line {number} starts a second table; keep one")
    rule = lines[start + 1].strip()
    # Only Org and psql, which cross their rules with +, have more of them.
    body = [x for x in lines[start + 2 : end] if not ("+" in x and _is_rule(x))]
    width = len(re.split(r"[|+]", rule.strip("|+")))
    rows = [_cells(line, width) for line in [lines[start], *body]]
    draft = _under_rule(rows[0], rows[1:], options)
    draft.account.skip_notation("\n".join(lines[start:end]), rows)
    draft.account.leave_out("the text around the table", lines[:start] + lines[end:])
    return draft


def _under_rule(header: list[str], rows: Rows, options: Options) -> Draft:
    has_header = options.header
    if not any(header):
        return from_rows(
            with_points(rows, options), replace(options, header=bool(has_header), skip=0)
        )
    if has_header is None and (not header[0] or words_in(header)):
        has_header = True
    if has_header is None and all(map(is_whole, header)) and rows:
        raise header_question()
    rows = (
        [header, *with_points(rows, options)]
        if has_header
        else with_points([header, *rows], options)
    )
    return from_rows(rows, replace(options, header=has_header, skip=0))


def _cells(line: str, width: int) -> list[str]:
    cells = [cell.strip() for cell in _BAR.split(line)]
    # The bars at the ends of a line are optional.
    if len(cells) > width and not cells[0]:
        del cells[0]
    if len(cells) > width and not cells[-1]:
        del cells[-1]
    return list(map(_plain, cells))


def _plain(cell: str) -> str:
    if match := _EMPHASIS.fullmatch(cell):
        cell = match[2]
    if cell.startswith("$") and cell.endswith("$"):
        return plain_cell(cell)
    return re.sub(r"\\([*_|-])", r"\1", cell).replace("&nbsp;", " ").strip()
