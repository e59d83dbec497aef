"""One way to map a function over many items: here, on local processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from operator import methodcaller
from typing import Any, TypeVar

from semialg.base.errors import GaveUpError, InputError
from semialg.base.limits import WORKERS, amount, current_limits, under_limits
from semialg.base.rationals import integer

Item = TypeVar("Item")
Value = TypeVar("Value")

# Tasks in flight for each worker: enough that one slow task does not leave the others idle.
_AHEAD = 4


@dataclass(frozen=True)
class Pool:
    """``submit(function, *arguments)`` gives a future. Without it, the work is done in place."""

    workers: int = 1
    submit: Callable[..., Any] | None = None
    wait: Callable[[Any], Any] = methodcaller("result")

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
            pending.append(self.submit(under_limits, bounds, function, item))
            if len(pending) >= _AHEAD * self.workers:
                yield self.wait(pending.popleft())
        while pending:
            yield self.wait(pending.popleft())


def executor(
    workers: int | None = None, scheduler: str | None = None
) -> AbstractContextManager[Pool]:
    """A pool for one ``with`` block: a process for each core, unless told otherwise.

    >>> with executor(workers=2) as pool:
    ...     list(pool.map(abs, [-1, 2, -3]))
    [1, 2, 3]
    """
    if scheduler is None:
        if workers is not None and (workers := integer(workers, "workers")) > WORKERS.value:
            raise WORKERS.bad_input(f"{amount(workers)} workers are too many")
        return _processes(workers or _cores())
    if workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
    return _on_cluster(scheduler)


@contextmanager
def _on_cluster(address: str) -> Iterator[Pool]:
    from semialg.engines.cluster import connected

    with connected(address) as cluster:
        # A cluster may still be growing, so the window is never a narrow one.
        yield Pool(max(cluster.threads(), 8), cluster.submit, cluster.result)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _can_fork() -> bool:
    """Only a fork starts a child without running the user's script again.

    Away from the main thread, others are likely to hold locks that the child would wait for.
    """
    import multiprocessing

    is_daemon = multiprocessing.current_process().daemon
    is_main = threading.current_thread() is threading.main_thread()
    return "fork" in multiprocessing.get_all_start_methods() and is_main and not is_daemon


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    import multiprocessing

    if workers == 1 or not _can_fork():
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
