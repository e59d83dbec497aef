"""Versioned JSON, streamed out and read back."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.stored import Fields

VERSION = "semialg/1"


def write(fields: Fields) -> Iterator[str]:
    for position, (key, value) in enumerate({"format": VERSION, **fields}.items()):
        yield f"{',' if position else '{'}\n {json.dumps(key)}: "
        if isinstance(value, Iterator):
            yield from _stream(value)
        else:
            yield _encode(value)
    yield "\n}\n"


# An iterator below the top level becomes a list in one piece.
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=list).encode


def _stream(items: Iterator[Any]) -> Iterator[str]:
    opening = "[\n  "
    while batch := list(islice(items, 100)):
        yield opening + ",\n  ".join(map(_encode, batch))
        opening = ",\n  "
    yield "[]" if opening.startswith("[") else "\n ]"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("a field is given twice")
    return fields


def read(text: str | bytes, place: str) -> dict[str, Any]:
    """The fields that `write` wrote. ``place`` names the text in messages."""
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{place} is not JSON: {error}") from None
    if not isinstance(fields, dict) or "format" not in fields:
        raise InputError(f'{place} is not a saved result: it has no "format" field')
    if fields["format"] != VERSION:
        raise InputError(f"{place} has the format {quoted(fields['format'])}, not {VERSION}")
    return fields


@contextmanager
def reporting_damage(place: str, kind: str) -> Iterator[None]:
    """Whatever goes wrong with the fields in this block is the file's fault."""
    try:
        yield
    except KeyError as error:
        raise InputError(f"{place} is a damaged {kind} file: it lacks {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{place} is a damaged {kind} file: {error}") from None


def require_few_entries(content: bytes) -> None:
    """Apply the limit ``entries`` to a saved result before its lists are built."""
    if match := re.search(rb'"entries"\s*:', content):
        end = content.find(b'"', match.end())
        count = content.count(b"[", match.end(), end if end > 0 else None) - 1
        ENTRIES.require(count, "the saved result has {} entries")
