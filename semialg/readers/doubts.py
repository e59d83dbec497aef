"""What a reader says to the user: a question, a warning, or how it has read a file."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from semialg.base.errors import InputError, ReadingWarning

_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


class Question(InputError):
    """Its message names the options that settle it, and ``likely`` has those of the likely answer.

    A pattern takes no options, so it is read with these.
    """

    def __init__(self, message: str, **likely: Any) -> None:
        super().__init__(message)
        self.likely = likely


def header_question() -> Question:
    return Question(
        "the first row may be labels or data; give --header or --no-header", header=True
    )


def warn(message: str) -> None:
    warnings.warn(message, ReadingWarning, stacklevel=2)


@contextmanager
def telling(listener: Callable[[str], None]) -> Iterator[None]:
    """In this block the listener hears how each file was read: data, a pattern or a target."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def tell(reading: str, name: str = "") -> None:
    if listener := _LISTENER.get():
        for line in reading.split("\n"):
            listener(f"{name}: {line}" if name else line)
