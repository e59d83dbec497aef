"""From cells, as text or as numbers of any library, to exact values."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from flint import fmpq, fmpz

from semialg.base.errors import InputError, quoted
from semialg.base.limits import DIGITS, ENTRIES
from semialg.base.rationals import rational, read_rational
from semialg.base.shapes import Entry, Shape, entry_text, read_shape, require_in_shape, shape_text

# In lower case. The second line is how missing values of NumPy, pandas and Excel print.
UNOBSERVED = {"", "?", "na", "n/a", "nan", "null", "none", "."}
UNOBSERVED |= {"--", "<na>", "#n/a"}

_NUMBER_LIKE = re.compile(r"[-+−]?(?:[.,]?[0-9][0-9.,/\s]*(?:e[-+]?[0-9]+)?\s*%?|inf(?:inity)?|∞)")


Labels = tuple[tuple[str, ...] | None, ...]


@dataclass(frozen=True, repr=False)
class Cells:
    """What every reader gives. `semialg.PartialTable` explains the fields."""

    shape: Shape
    values: Mapping[Entry, fmpq] = field(hash=False)
    labels: Labels | None = None
    rounding: fmpq | None = field(default=None, compare=False)
    total: fmpq | None = field(default=None, compare=False)

    frame_axes: Any = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle must open without pandas."""
        return vars(self) | {"frame_axes": None}

    def validated(self) -> Self:
        """This table with exact values, if it is one. The constructor checks nothing."""
        shape, values = read_shape(self.shape), self.values
        require_in_shape(shape, values)
        if set(map(type, values.values())) - {fmpq}:
            values = {e: rational(x, f"entry {entry_text(e)}") for e, x in values.items()}
        if values and min(values.values()) < 0:
            entry = min(entry for entry, value in values.items() if value < 0)
            raise InputError(f"entry {entry_text(entry)}: {quoted(values[entry])} is negative")
        if self.labels and (
            len(self.labels) != len(shape)
            or any(x and len(x) != n for x, n in zip(self.labels, shape, strict=True))
        ):
            raise InputError(f"the labels do not fit the shape {shape_text(shape)}")
        is_plain = values is self.values and shape == self.shape
        return self if is_plain else replace(self, shape=shape, values=values)


def is_unobserved(text: str) -> bool:
    return text.strip().lower() in UNOBSERVED


def is_label(text: str) -> bool:
    """Whether a cell is a word, as opposed to a number (good or bad) or a gap."""
    return not is_unobserved(text) and not _NUMBER_LIKE.fullmatch(text.strip().lower())


def place_of(entry: Entry) -> str:
    if len(entry) == 2:
        return f"row {entry[0]}, column {entry[1]}"
    return f"entry {entry_text(entry)}"


def exact_table(
    shape: Shape, cells: Iterable[tuple[Entry, Any]], labels: Labels | None = None
) -> Cells:
    """The table of the observed cells, whose entries are known to lie in the shape."""
    values: dict[Entry, fmpq] = {}
    finest = 0
    short = min(100, DIGITS.value)
    for entry, cell in cells:
        if type(cell) is str and len(cell) <= short and cell.isascii():
            # Plain fractions and decimals are nearly all of a large table, so they skip the rest.
            top, _, bottom = cell.partition("/")
            if top.isdigit() and bottom.isdigit() and (denominator := int(bottom)):
                values[entry] = fmpq(int(top), denominator)
                continue
            whole, _, decimals = cell.partition(".")
            if whole.isdigit() and decimals.isdigit():
                values[entry] = fmpq(int(whole + decimals), 10 ** len(decimals))
                finest = max(finest, len(decimals))
                continue
        if cell is not None and (found := _read_cell(cell, place_of(entry))):
            values[entry] = found[0]
            finest = max(finest, found[1])
    ENTRIES.require(len(values), "the table has {} observed entries")
    # Spreadsheets drop trailing zeros, so the longest decimal tells how the table was rounded.
    rounding = fmpq(1, 2 * fmpz(10) ** finest) if finest else None
    return Cells(shape, values, labels if labels and any(labels) else None, rounding)


def _read_cell(cell: Any, place: str) -> tuple[fmpq, int] | None:
    """The value and its number of decimal places, or None if the cell is unobserved."""
    places = 0
    if isinstance(cell, (int, fmpq, fmpz)) or hasattr(cell, "denominator"):
        value = rational(cell, place)
    else:
        text = str(cell).strip()
        if is_unobserved(text):
            return None
        if not isinstance(cell, str):
            # Sage and SymPy pad their floats with zeros that nobody typed.
            text = re.sub(r"(\.[0-9]*?)0+(?=$|[eE])", r"\1", text.replace(" E", "E"))
        number = text.removesuffix("%").rstrip()
        try:
            value, decimals = read_rational(number or text)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if number != text:
            value /= 100
        places = 0 if decimals is None else decimals + 2 * (number != text)
    if value < 0:
        raise InputError(f"{place}: {quoted(value if places <= 0 else cell)} is negative")
    return value, places
