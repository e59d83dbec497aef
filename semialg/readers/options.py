"""What a user can say about data that the data does not say itself."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from semialg.base.errors import InputError, quoted
from semialg.base.rationals import Numeric, integer

_CHOICES = {
    "decimal": (".", ","),
    "blank_lines": ("keep", "drop"),
    "margins": ("keep", "drop"),
    "absent": ("zero", "unobserved"),
}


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
    absent: str | None = None
    records: bool = False
    axes: Any = None
    drop: Any = None
    unobserved: Any = None

    def __post_init__(self) -> None:
        if self.skip is not None:
            object.__setattr__(self, "skip", integer(self.skip, "skip", least=0))
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                given = quoted(getattr(self, name))
                raise InputError(f"{name} must be {choices[0]!r} or {choices[1]!r}, not {given}")
        if self.axes is not None and len(names_in(self.axes)) < 2:
            raise InputError(
                f"--axes needs two or more columns, as in A,B, not {quoted(self.axes)}"
            )
        object.__setattr__(self, "records", bool(self.records))
        if self.long is False and (self.records or self.axes is not None):
            raise InputError("--records and --axes are for long tables, so leave out --no-long")
        if self.records and self.value is not None:
            raise InputError(
                "--records counts lines, so it takes no --value; --axes adds values up"
            )

    @property
    def is_long(self) -> bool:
        return bool(self.long or self.records) or self.value is not None or self.axes is not None

    @property
    def are_counts(self) -> bool:
        """If not, a whole number above 1 is more likely a label than a cell."""
        return bool(self.counts or self.records) or self.total is not None

    @property
    def named_columns(self) -> list[str]:
        """The columns that are asked for by name, which proves that there is a header."""
        given = [*names_in(self.axes), *names_in(self.drop), *names_in([self.value])]
        return [name for name in given if not name.isdigit()]

    @property
    def gives_roles(self) -> bool:
        """Whether some row or column is said to be other than cells."""
        return bool(self.header or self.row_labels or self.is_long or names_in(self.drop))


def names_in(given: Any) -> list[str]:
    """The names in a text with commas between them, or in a sequence.

    >>> names_in('age, "city, state"'), names_in([2, "sex"])
    (['age', 'city, state'], ['2', 'sex'])
    """
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
    elif not isinstance(given, Iterable):
        given = [given]
    return [str(name).strip() for name in given if name is not None]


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
    absent: str | None
    records: bool
    axes: str | Sequence[str | int] | None
    drop: str | int | Sequence[str | int] | None
    unobserved: str | Sequence[Any] | None


class ReadOptions(LayoutOptions, total=False):
    """All keywords."""

    total: Numeric | None
    counts: bool
