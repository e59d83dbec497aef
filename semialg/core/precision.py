"""The precision of ball arithmetic, which python-flint keeps in one variable for all threads."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


@contextmanager
def precision(bits: int = 64) -> Iterator[None]:
    """Compute with this many bits, one thread at a time, and then restore the caller's value.

    All ball arithmetic stands in such a block, and no generator yields from inside one.
    """
    with _lock, ctx.workprec(bits):
        yield


def _new_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    # The thread that held the lock does not exist in a forked child.
    os.register_at_fork(after_in_child=_new_lock)
