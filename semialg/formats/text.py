"""Documents as plain text."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from semialg.notation.documents import (
    Display,
    Grid,
    Heading,
    Legend,
    Paragraph,
    Passage,
    Table,
    printable,
)
from semialg.notation.formulas import Expression, signed_terms, unsigned
from semialg.notation.phrases import (
    Chain,
    Digits,
    Exact,
    Hint,
    Inline,
    Listing,
    Notation,
    Stars,
    as_chain,
)

WIDTH = 100
# An entry of a grid is rounded if its formula has more characters than this.
_CELL = 26
# A line does not start with one of these.
_UNBROKEN = {", ", "", *")]}>"}


def render(passages: Iterable[Passage]) -> Iterator[str]:
    for position, passage in enumerate(passages):
        match passage:
            case Heading():
                yield ("\n" if position else "") + "".join(map(_inline, passage.parts)) + "\n"
            case Paragraph():
                words = "".join(map(_inline, passage.parts))
                lines = textwrap.wrap(words, WIDTH, break_long_words=False, break_on_hyphens=False)
                yield "\n".join(lines) + "\n"
            case Display():
                yield from _display(passage.parts)
            case Table():
                yield from _table([passage.header, *passage.rows])
            case Grid():
                table = passage.as_table()
                is_plain = len(passage.shape) == 2 and not passage.labels
                rows = [row[1:] for row in table.rows] if is_plain else [table.header, *table.rows]
                yield from _table(rows)
            case Legend():
                yield from _legend(passage)
            case _:
                raise TypeError(f"a document holds passages such as Paragraph, not {passage!r}")


def _inline(part: Inline) -> str:
    return "".join(chain.from_iterable(_pieces(part)))


def _terms(formula: Expression) -> Iterator[list[str]]:
    batches = signed_terms(formula)
    first, *rest = next(batches, [""])
    yield [unsigned(first)]
    yield [" " + term for term in rest]
    for batch in batches:
        yield [" " + term for term in batch]


def _pieces(part: Inline) -> Iterator[list[str]]:
    """Batches of pieces, between which a line may break."""
    match part := as_chain(part):
        case str():
            yield re.findall(r"\s*\S+\s*|\s+", printable(part))
        case Hint(text) | Notation(text, _) | Stars(_, _, text):
            yield [text]
        case Digits():
            yield [repr(part)]
        case Exact(_, formula, rounded):
            yield from _pieces(rounded if rounded and len(str(formula)) > _CELL else formula)
        case Listing(items, brackets):
            yield [brackets[:1]]
            for position, item in enumerate(items):
                yield [", " * bool(position)]
                yield from _pieces(item)
            yield [brackets[1:]]
        case Chain(first, links):
            yield from _pieces(first)
            for sign, member in links:
                if isinstance(member, Listing) and len(text := _inline(member)) < WIDTH - 20:
                    yield [f" {sign} {text}"]
                else:
                    yield from chain([[f" {sign} "]], _pieces(member))
        case Expression():
            yield from _terms(part)


def _legend(legend: Legend) -> Iterator[str]:
    """An entry on one line if it fits, and otherwise a line for each formula."""
    for letter, displays in legend.entries:
        label = _inline(letter) + ": "
        texts = ["".join(map(_inline, display.parts)) for display in displays]
        if len(line := f"  {label}{', '.join(texts)}") <= WIDTH:
            yield line + "\n"
            continue
        for position, display in enumerate(displays):
            yield from _display(display.parts, " " * len(label) if position else label)


def _display(parts: Sequence[Inline], label: str = "") -> Iterator[str]:
    held = "  " + label
    column = len(held)
    for part in parts:
        for batch in _pieces(part):
            out = [held]
            for piece in batch:
                column += len(piece)
                if column > WIDTH and column - len(piece) > 20 and piece not in _UNBROKEN:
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


def _table(cells: Iterable[Sequence[Inline]]) -> Iterator[str]:
    rows = [[_inline(cell) for cell in row] for row in cells]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        padded = (x + " " * (width - _width(x)) for x, width in zip(row, widths, strict=True))
        yield ("  " + "  ".join(padded)).rstrip() + "\n"
