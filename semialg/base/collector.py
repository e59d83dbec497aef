"""A pause of Python's search for reference cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def no_collection() -> Iterator[None]:
    """For building many objects with no cycles, where the search makes the cost grow too fast."""
    # Only the thread that finds the collector on touches it, so it is never left off.
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
