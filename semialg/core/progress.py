"""A progress bar on standard error, shown only on a terminal and only for long work."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


@contextmanager
def progress_bar(label: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar by a number of steps."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from tqdm import tqdm

    known = total if total is not None and total < 10**15 else None
    with tqdm(desc=label, total=known, unit="", unit_scale=True, delay=1, leave=False) as bar:
        yield bar.update


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """The items, with a bar that counts them."""
    with progress_bar(label, total) as advance:
        for item in items:
            yield item
            advance(1)
