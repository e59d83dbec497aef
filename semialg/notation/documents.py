"""What a result hands to the formats for people. A ``str`` is always text, never markup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from semialg.base.limits import amount
from semialg.base.shapes import Entry, Shape, all_entries
from semialg.notation.phrases import Hint, Inline

# Controls, line separators, the marks that change the direction of text, and invalid characters.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# A sentence that names an option or a command, or such an end of one.
_ADVICE = re.compile(r"((?:; |(?:^|(?<=\.) )(?![^.]*; ))[^.;]*(?:--|semialg )[^.]*)")


@dataclass(init=False)
class _Parts:
    parts: tuple[Inline, ...]

    def __init__(self, *parts: Inline) -> None:
        self.parts = parts


class Heading(_Parts):
    """The title of what follows."""


class Paragraph(_Parts):
    """Running text with short formulas in it."""


class Remark(Paragraph):
    """Text without which the formulas would mislead, so that even bare LaTeX keeps it."""


class Display(_Parts):
    """A formula on a line of its own, which is broken if it is long."""


WHERE, AND, OR = Remark("where"), Remark("and"), Remark("or")


def between(word: Remark, groups: Iterable[Iterable[Passage]]) -> Iterator[Passage]:
    """The groups of passages, with the word between them."""
    for position, group in enumerate(groups):
        yield from [word] if position else []
        yield from group


TableRows = list[list[Inline]]


@dataclass(frozen=True)
class Table:
    """TableRows under a header. The first column labels them, if it ``has_labels``."""

    header: Sequence[Inline]
    rows: Iterable[Sequence[Inline]]
    has_labels: bool = True


@dataclass(frozen=True)
class Grid:
    """A matrix or a tensor. Where ``cells`` has nothing it is unobserved.

    ``labels`` names the slices of every axis. LaTeX shows the cells of a pattern as stars.
    """

    shape: Shape
    cells: Mapping[Entry, Inline]
    labels: Sequence[Sequence[str]] | None = None
    is_pattern: bool = False
    letter: str = ""
    """Its name in LaTeX, if that is not M or T."""

    def as_table(self) -> Table:
        """Its columns are the slices of the last axis."""
        *outer, last = self.labels or [list(map(str, range(1, n + 1))) for n in self.shape]
        rows = [
            [
                ", ".join(names[i - 1] for names, i in zip(outer, start, strict=True)),
                *(self.cells.get((*start, j), "?") for j in range(1, len(last) + 1)),
            ]
            for start in all_entries(self.shape[:-1])
        ]
        return Table(["", *last], rows)


@dataclass(frozen=True)
class Legend:
    """Letters, each with the formulas that it stands for."""

    entries: Sequence[tuple[Inline, Sequence[Display]]]


Passage = Heading | Paragraph | Display | Table | Grid | Legend


def with_hints(note: str) -> list[Inline]:
    """A saved note or the words of a refusal as sentences, with their advice marked as hints.

    >>> with_hints("it is past a limit; raise that with --limit")
    ['It is past a limit', Hint(text='; raise that with --limit'), '.']
    """
    sentences = note[:1].upper() + note[1:].removesuffix(".")
    pieces = _ADVICE.split(sentences)
    parts = [Hint(piece) if k % 2 else piece for k, piece in enumerate(pieces) if piece]
    return [*parts, "." if any(pieces[::2]) else Hint(".")]


def printable(text: str) -> str:
    """A label without the characters that steer a terminal, or that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def counted(number: int, noun: str, plural: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "entry", "entries"), counted(1200, "cell")
    ('1 entry', '1,200 cells')
    """
    return f"{amount(number)} {noun if number == 1 else plural or noun + 's'}"


def comment(mark: str, notes: Iterable[str]) -> str:
    """Comment lines by the template ``mark``."""
    lines = (line for note in notes for line in note.splitlines())
    return "".join(mark.format(x[k : k + 500]) + "\n" for x in lines for k in range(0, len(x), 500))
