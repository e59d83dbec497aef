"""What a result hands to the formats for people. A ``str`` is always text, never markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from semialg.base.limits import amount
from semialg.notation.formulas import Expression
from semialg.notation.systems import Definition, Relation

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

Inline = str | Expression | Relation | Definition


@dataclass(frozen=True)
class Heading:
    text: str


class Paragraph:
    """Running text with short formulas in it."""

    def __init__(self, *parts: Inline) -> None:
        self.parts = parts


class Display:
    """Text and formulas on one indented line of their own, which is broken if it is long."""

    def __init__(self, *parts: Inline) -> None:
        self.parts = parts


@dataclass(frozen=True)
class Table:
    """A grid. With a ``header``, the first column labels the rows."""

    rows: Iterable[Sequence[Inline]]
    header: Sequence[Inline] | None = None


Passage = Heading | Paragraph | Display | Table


def printable(text: str) -> str:
    """A label without the characters that steer a terminal, or that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def counted(number: int, noun: str, plural: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "entry", "entries"), counted(1200, "cell")
    ('1 entry', '1,200 cells')
    """
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def listed(parts: Iterable[Inline], separator: str = ", ") -> list[Inline]:
    """The parts with a separator between them, for a `Paragraph` or a `Display`."""
    return [piece for part in parts for piece in (separator, part)][1:]


def comment(mark: str, notes: Iterable[str]) -> str:
    """Comment lines by the template ``mark``."""
    lines = (line for note in notes for line in note.splitlines())
    return "".join(mark.format(x[k : k + 500]) + "\n" for x in lines for k in range(0, len(x), 500))
