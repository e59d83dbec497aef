"""What a user can say about data that the data does not say itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from semialg.base.errors import InputError, quoted
from semialg.base.rationals import Numeric, integer


@dataclass(frozen=True)
class Options:
    """The keywords of `read_table`. None means: detect it, and refuse if it is ambiguous."""

    shape: Any = None
    total: Any = None
    counts: bool = False
    header: bool | None = None
    row_labels: bool | None = None
    skip: int | None = None
    blank_lines: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    long: bool | None = None
    value: str | int | None = None
    margins: str | None = None

    def __post_init__(self) -> None:
        if self.skip is not None:
            object.__setattr__(self, "skip", integer(self.skip, "skip", least=0))
        either = "keep", "drop"
        for name, choices in ("decimal", (".", ",")), ("blank_lines", either), ("margins", either):
            if getattr(self, name) not in (None, *choices):
                given = quoted(getattr(self, name))
                raise InputError(f"{name} must be {choices[0]!r} or {choices[1]!r}, not {given}")

    @property
    def is_long(self) -> bool:
        return bool(self.long) or self.value is not None

    @property
    def are_counts(self) -> bool:
        """If not, a whole number above 1 is more likely a label than a cell."""
        return bool(self.counts) or self.total is not None


class LayoutOptions(TypedDict, total=False):
    """The keywords that say where the cells are, for editors."""

    shape: str | Sequence[int] | None
    header: bool | None
    row_labels: bool | None
    skip: int | None
    blank_lines: str | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    long: bool | None
    value: str | int | None
    margins: str | None


class ReadOptions(LayoutOptions, total=False):
    """All keywords."""

    total: Numeric | None
    counts: bool
