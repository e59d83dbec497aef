"""Long work: a bar on standard error, shown only on a terminal, and the limit ``seconds``."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from semialg.base.limits import SECONDS, amount

Item = TypeVar("Item")


@contextmanager
def progress_bar(label: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar by a number of steps."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from tqdm import tqdm

    known = total if total is not None and total < 10**15 else None
    is_long = known is not None and known >= 10_000
    with tqdm(desc=label, total=known, unit_scale=is_long, delay=1, leave=False) as bar:
        yield bar.update


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """The items, with a bar that counts them."""
    with progress_bar(label, total) as advance:
        for item in items:
            yield item
            advance(1)


class Deadline:
    """The time by which a search that starts now must end. It may get only some ``seconds``."""

    def __init__(self, seconds: float | None = None, has_bar: bool = True) -> None:
        self._end = time.monotonic() + (SECONDS.value if seconds is None else seconds)
        self._has_bar = has_bar

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def require(self, what: str, instead: str = "") -> None:
        """Give up if the time is over."""
        if not self.left:
            raise SECONDS.refusal(f"{what} did not finish", instead)

    def steps(
        self, items: Iterable[Item], what: str, instead: str = "", total: int | None = None
    ) -> Iterator[Item]:
        """The items, with a bar, for as long as there is time."""
        for item in progress(items, what, total) if self._has_bar else items:
            self.require(what, instead)
            yield item

    def even_steps(self, count: int, what: str, instead: str = "") -> Iterator[int]:
        """So many steps of equal cost. It gives up as soon as their pace is far too slow."""
        start = time.monotonic()
        for done in self.steps(range(count), what, instead, count):
            spent = time.monotonic() - start
            if done and spent > 2 and (rest := spent / done * (count - done)) > 1.5 * self.left:
                needed = amount(round(SECONDS.value - self.left + rest))
                raise SECONDS.refusal(f"{what} would take about {needed} s in all", instead)
            yield done
