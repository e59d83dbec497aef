"""The door to PARI, for arithmetic in number fields. Only numbers pass through it, never text."""

from __future__ import annotations

from functools import cache
from typing import Any

_STACK_BYTES = 2**30


@cache
def pari() -> Any:
    """The PARI instance, started on first use."""
    import cypari2

    instance = cypari2.Pari(sizemax=_STACK_BYTES)
    instance.default("debugmem", 0)
    return instance
