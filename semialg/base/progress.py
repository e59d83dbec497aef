"""Long work: a bar on standard error, shown only on a terminal, and the limit ``seconds``.

A `Search` is a block of work, or a stream, that is on the clock. Whatever it calls, its set-up
included, gives up at the next `checkpoint` once the time is over. All searches of one `Job` share
one allowance, and the work between them, which limits on size bound, is not charged.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from semialg.base.limits import SECONDS, amount

Item = TypeVar("Item")

# A bar appears after so many seconds, and that of a search is drawn again after so many.
_DELAY, _REDRAW = 1, 0.25


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_bar(label: str, total: int | None = None) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar by a number of steps."""
    if not _is_terminal():
        yield lambda steps: None
        return
    from tqdm import tqdm

    known = total if total is not None and total < 10**15 else None
    is_long = known is not None and known >= 10_000
    with tqdm(desc=label, total=known, unit_scale=is_long, delay=_DELAY, leave=False) as bar:
        yield bar.update


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """The items, with a bar that counts them."""
    with progress_bar(label, total) as advance:
        for item in items:
            yield item
            advance(1)


class _Clock:
    """The time that the searches of a job have taken. It runs while one of them does."""

    def __init__(self) -> None:
        self.allowed, self.running = SECONDS.value, list[Search]()
        self._spent = self._since = 0.0

    @property
    def spent(self) -> float:
        return self._spent + time.monotonic() - self._since if self.running else self._spent

    def start(self, search: Search) -> None:
        if not self.running:
            self._since = time.monotonic()
        self.running.append(search)

    def stop(self) -> None:
        self.running.pop()
        if not self.running:
            self._spent += time.monotonic() - self._since


_CLOCK: ContextVar[_Clock | None] = ContextVar("clock", default=None)


class Job:
    """A block or a stream whose searches share the limit ``seconds``. It joins a job around it."""

    def __init__(self) -> None:
        self._clock = _CLOCK.get() or _Clock()

    def _resume(self) -> None:
        self._outside = _CLOCK.set(self._clock)

    def _pause(self) -> None:
        _CLOCK.reset(self._outside)

    def _end(self) -> None:
        """Clear what it has shown."""

    def __enter__(self) -> None:
        self._resume()

    def __exit__(self, *error: object) -> None:
        self._pause()
        self._end()

    def stream(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items of a lazy iterable. What the caller does between them is outside the job."""
        rest = iter(items)
        try:
            while True:
                self._resume()
                try:
                    item = next(rest)
                except StopIteration:
                    return
                finally:
                    self._pause()
                yield item
        finally:
            self._end()


class Search(Job):
    """A job that is on the clock. Its refusal calls it ``what``, and advises ``instead``.

    >>> from itertools import count
    >>> from semialg import limits
    >>> with limits(seconds=0.001), Search("counting"):
    ...     max(timed(count()))
    Traceback (most recent call last):
    semialg.base.errors.LimitError: counting did not finish, past the limit seconds=0.001; ...
    """

    def __init__(self, what: str, instead: str = "") -> None:
        super().__init__()
        self._what, self._instead = what, instead
        self._bar: Any = None
        self._next_drawing = self._clock.spent + _DELAY

    def _resume(self) -> None:
        super()._resume()
        self._clock.start(self)

    def _pause(self) -> None:
        self._clock.stop()
        super()._pause()

    def _end(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def refusal(self) -> Exception:
        return SECONDS.refusal(f"{self._what} did not finish", self._instead)

    def draw(self, spent: float) -> None:
        """Show the time that is used up, since a search cannot tell how much work is left."""
        if spent < self._next_drawing:
            return
        self._next_drawing = spent + _REDRAW
        line = f"{self._what}: {spent:.0f} s of at most {amount(self._clock.allowed)} s"
        if self._bar is not None:
            self._bar.set_description_str(line)
        elif _is_terminal():
            from tqdm import tqdm

            self._bar = tqdm(desc=line, bar_format="{desc}", leave=False)


def checkpoint() -> None:
    """Inside a search, give up if its time is over. Elsewhere, do nothing."""
    if (clock := _CLOCK.get()) and clock.running:
        if (spent := clock.spent) >= clock.allowed:
            raise clock.running[-1].refusal()
        clock.running[0].draw(spent)


def timed(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a `checkpoint` before each."""
    for item in items:
        checkpoint()
        yield item


class Deadline:
    """The time by which work that starts now must end: after ``seconds``, or with its job."""

    def __init__(self, seconds: float | None = None, has_bar: bool = True) -> None:
        seconds = SECONDS.value if seconds is None else seconds
        if clock := _CLOCK.get():
            seconds = min(seconds, clock.allowed - clock.spent)
        self._end = time.monotonic() + seconds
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
