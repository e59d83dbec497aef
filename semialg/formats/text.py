"""Documents as plain text."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from semialg.notation.documents import (
    Display,
    Heading,
    Inline,
    Paragraph,
    Passage,
    Table,
    printable,
)
from semialg.notation.formulas import Expression, signed_terms, unsigned
from semialg.notation.systems import Definition, Relation

WIDTH = 100


def render(blocks: Iterable[Passage]) -> Iterator[str]:
    for position, block in enumerate(blocks):
        match block:
            case Heading(title):
                yield ("\n" if position else "") + _inline(title) + "\n"
            case Paragraph():
                words = "".join(map(_inline, block.parts))
                lines = textwrap.wrap(words, WIDTH, break_long_words=False, break_on_hyphens=False)
                yield "\n".join(lines) + "\n"
            case Display():
                yield from _display(block)
            case Table():
                yield from _table(block)


def _inline(part: Inline) -> str:
    return printable(part) if isinstance(part, str) else repr(part)


def _terms(formula: Expression) -> Iterator[list[str]]:
    batches = signed_terms(formula)
    first, *rest = next(batches, [""])
    yield [unsigned(first)]
    yield [" " + term for term in rest]
    for batch in batches:
        yield [" " + term for term in batch]


def _pieces(part: Inline) -> Iterator[list[str]]:
    """Batches of pieces, between which a line may break."""
    match part:
        case Definition(name, value):
            yield [f"{name} = "]
            yield from _terms(value)
        case Relation(left, sign, right):
            yield from _terms(left)
            yield [f" {sign} "]
            yield from _terms(right)
        case str():
            yield re.findall(r"\s*\S+\s*|\s+", _inline(part))
        case _:
            yield from _terms(part)


def _display(block: Display) -> Iterator[str]:
    column, held = 2, "  "
    for part in block.parts:
        for batch in _pieces(part):
            out = [held]
            for piece in batch:
                column += len(piece)
                if column > WIDTH and column - len(piece) > 20 and piece != ", ":
                    out[-1] = out[-1].rstrip()
                    piece = "\n      " + piece.lstrip()
                    column = len(piece) - 1
                out.append(piece)
            held = out.pop()
            yield "".join(out)
    yield held.rstrip() + "\n"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in visible)


def _table(block: Table) -> Iterator[str]:
    rows = [[_inline(cell) for cell in row] for row in block.rows]
    if block.header is not None:
        rows.insert(0, [_inline(cell) for cell in block.header])
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (x + " " * (width - _width(x)) for x, width in zip(row, widths, strict=True))
        yield ("  " + "  ".join(cells)).rstrip() + "\n"
