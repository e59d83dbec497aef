"""One way to map a function over many items: here, on local processes, or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from semialg.core.errors import GaveUpError, InputError, quoted
from semialg.core.limits import current_limits, limits
from semialg.core.numbers import integer

Item = TypeVar("Item")
Value = TypeVar("Value")

# Tasks in flight for each worker: enough that one slow task does not leave the others idle.
_AHEAD = 4
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    """``submit(function, *arguments)`` gives a future. Without it, the work is done in place."""

    workers: int = 1
    submit: Callable[..., Any] | None = None

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[Value]:
        """The values in order, lazily, with a bounded number held at once.

        The function must be importable, or a ``functools.partial`` of one that is.
        """
        if self.submit is None:
            yield from map(function, items)
            return
        bounds = current_limits()
        pending: deque[Any] = deque()
        for item in items:
            pending.append(self.submit(_call, function, item, bounds))
            if len(pending) >= _AHEAD * self.workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def executor(
    workers: int | None = None, scheduler: str | None = None
) -> AbstractContextManager[Pool]:
    """A pool for one ``with`` block: a process for each core, unless told otherwise.

    >>> with executor(workers=2) as pool:
    ...     list(pool.map(abs, [-1, 2, -3]))
    [1, 2, 3]
    """
    if scheduler is None:
        return _processes(_cores() if workers is None else integer(workers, "workers"))
    if workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
    return _cluster(scheduler)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _call(function: Callable[[Item], Value], item: Item, bounds: dict[str, float]) -> Value:
    # Not restored afterwards, since the threads of a Dask worker share the limits.
    limits(**bounds)
    return function(item)


def can_fork() -> bool:
    """Only a fork starts a child without running the user's script again."""
    import multiprocessing

    is_daemon = multiprocessing.current_process().daemon
    return "fork" in multiprocessing.get_all_start_methods() and not is_daemon


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    import multiprocessing

    if workers == 1 or not can_fork():
        yield Pool()
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start_worker)
    try:
        yield Pool(workers, pool.submit)
    except BrokenProcessPool:
        raise GaveUpError("a worker process died, perhaps for lack of memory") from None
    finally:
        # Before Python 3.14 there is no public way to stop a task that is running.
        processes = list(pool._processes.values())
        for process in processes:
            process.terminate()
        for process in processes:
            process.join(0.1)
            process.kill()
        pool.shutdown(wait=False, cancel_futures=True)


def _start_worker() -> None:
    # Ctrl-C is the parent's business. Its SIGTERM unwinds a task, which stops any Singular.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit())
    # Progress bars belong to the parent, too.
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'semialg-completion[dask]'") from None
    from concurrent.futures import CancelledError

    if not isinstance(address, str) or not address:
        raise InputError("a scheduler is an address such as tcp://127.0.0.1:8786")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {quoted(address)}: {error}") from None

    def submit(*call: Any) -> Any:
        return client.submit(*call, pure=False)

    try:
        # A cluster may still be growing, so the window is never a narrow one.
        yield Pool(max(sum(client.nthreads().values()), 8), submit)
    except KilledWorker:
        raise GaveUpError("one task killed several workers, perhaps for lack of memory") from None
    except CancelledError:
        raise GaveUpError(f"lost the scheduler {quoted(address)}") from None
    finally:
        client.close()
