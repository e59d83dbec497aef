"""Matrices as they are typed: JSON, Python, NumPy, SymPy, Sage, Macaulay2, Mathematica and GP."""

import json
import re
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.base.limits import NESTING
from semialg.base.rationals import integer
from semialg.base.shapes import shape_text
from semialg.readers.account import Draft
from semialg.readers.objects import from_nested
from semialg.readers.options import Options

_NAME = r"(?:[\w%]+|Out\[[0-9]+\])(?://\w+)? *(?::?=|<-|:)\s*"
_FUNCTION = (
    r"(?:\w+\.)?(?:[mM]atrix|mutableMatrix|Mat|[Aa]rray|MatrixForm|TableForm|map)\s*[(\[]?\s*"
)
_ARGUMENT = r"(?:[0-9]+|(?:QQ|ZZ|RR|RDF|AA|SR|R)(?:_[0-9]+)?(?:\^[0-9]+)?)\s*,\s*"
_START = re.compile(
    rf"\s*(?:{_NAME})?(?P<function>{_FUNCTION}(?P<arguments>(?:{_ARGUMENT})*))?(?=[\[{{])"
)
_END = re.compile(r"(?:\s*,\s*dtype=[\w.]+)?[\s)\]]*(?://\s*\w+Form)?[\s;:]*")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_SPELLINGS = [
    (r"(?:Fraction|Rational)[(\[]\s*([0-9]+)\s*,\s*([0-9]+)\s*[)\]]", r"\1/\2"),
    (r"Missing\[[^\[\]]*\]|\bIndeterminate\b", "?"),
    # The marks of precision and of exponents in Mathematica and Macaulay2.
    (r"(?<=[0-9.])(?:`[0-9.]*|p[0-9]+)", ""),
    (r"(?<=[0-9.])\*\^", "e"),
]


def recognises(text: str) -> bool:
    if not (start := _START.match(text)):
        return bool(re.match(r"[^\n\"]{0,80}?(?:[mM]atrix ?[({\[]+[\[{Qc]|\{\{|\[\[)", text))
    body = text[start.end() :].strip()
    is_nested = re.match(r"[\[{]\s*[\[{(\]]", body)
    # One pair of brackets around everything is GP's form; around one label it is not.
    is_flat = body[0] == "[" and not re.search(r"\](?![\s)\];~]*$)", body)
    return bool(start["function"] or is_nested or is_flat)


def read(text: str, options: Options) -> Draft:
    if not (start := _START.match(text)):
        raise InputError(
            f"{quoted(text.strip())} is not a plain matrix; give its rows alone, as in "
            "{{1/4, ?}, {?, 0.04}}"
        )
    body = text[start.end() :]
    try:
        # Numbers stay text, so that they mean what is written.
        rows = json.loads(body, parse_float=str, parse_int=str, parse_constant=str)
    except (json.JSONDecodeError, RecursionError):
        # Spaces keep the places in messages right.
        rows = _nested(re.sub(".", " ", start[0]) + body)
    sizes = [
        integer(x, "a size") for x in re.findall(r"(?:^|,)\s*([0-9]+)", start["arguments"] or "")
    ]
    if not any(isinstance(row, list) for row in rows) and (sizes or start["function"]):
        width = len(rows) // sizes[0] if sizes else len(rows)
        rows = [rows[k : k + width] for k in range(0, len(rows), max(width, 1))]
    table = from_nested(rows)
    if tuple(sizes) != table.shape[: len(sizes)]:
        raise InputError(f"the matrix is {shape_text(table.shape)}, against the size before it")
    table.account.skip_notation(text)
    return table


def _nested(text: str) -> list[Any]:
    for spelling, plain in _SPELLINGS:
        text = re.sub(spelling, plain, text)
    stack: list[tuple[str, list[Any]]] = []
    position = 0
    for mark in re.finditer(r"[\[\]{}()]", text):
        between, position = text[position : mark.start()], mark.end()
        if stack and (mark[0] in _CLOSING or stack[-1][1]) and between.strip(", \t\n"):
            stray = quoted(between.strip(", \t\n").rpartition(",")[2] + mark[0])
            raise InputError(f"{_place(text, mark.start())}: {stray} is not a number")
        if mark[0] in _CLOSING:
            if len(stack) >= NESTING.value:
                raise NESTING.bad_input("the lists are nested too deeply")
            stack.append((_CLOSING[mark[0]], []))
            continue
        closing, items = stack.pop()
        if mark[0] != closing:
            raise InputError(
                f"{_place(text, mark.start())}: {mark[0]} stands in place of {closing}"
            )
        if not items:
            rows = [_cells(row) for row in between.split(";")]
            items = rows if len(rows) > 1 else rows[0]
        if not stack:
            if not _END.fullmatch(text, position):
                raise InputError(f"{quoted(text[position:].strip())} follows the matrix")
            return items
        stack[-1][1].append(items)
    raise InputError(f"the matrix is cut short: a {stack[-1][0]} is missing at its end")


def _cells(row: str) -> list[str]:
    cells = row.split(",") if "," in row or " / " in row else row.split()
    return [cell.strip().strip("\"'") for cell in cells]


def _place(text: str, position: int) -> str:
    line_start = text.rfind("\n", 0, position)
    return f"line {text.count(chr(10), 0, position) + 1}, character {position - line_start}"
