"""The door to a Dask cluster. One that is lost, or has no workers, ends in giving up."""

import asyncio
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

from semialg.base.errors import GaveUpError, InputError, quoted
from semialg.base.limits import CONNECT, SECONDS, amount
from semialg.base.progress import Deadline

_POLL_SECONDS = 1


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, f"the scheduler {quoted(address)}"

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise CancelledError
            yield
        except (OSError, CancelledError):
            raise GaveUpError(f"lost {self._name}") from None

    def _started(self, coroutine: Any) -> Future[Any]:
        """Run it beside the client's own work. Waiting for it can time out without ending it."""
        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)

    def threads(self) -> int:
        """The number of tasks that can run at once. If that is none, wait for some."""
        deadline = Deadline()
        for polls in count():
            with self._talking():
                asked = self._started(self._client.scheduler.ncores())
                # A frozen scheduler would never answer.
                if not wait([asked], _patience()).done:
                    asked.cancel()
                    raise CONNECT.refusal(f"lost {self._name}: it did not answer")
                threads = asked.result()
            if threads:
                break
            if not deadline.left:
                raise SECONDS.refusal(f"{self._name} got no workers", "start some")
            if not polls and sys.stderr is not None:
                with suppress(OSError):
                    waiting = f"waiting up to {amount(SECONDS.value)} s"
                    print(f"semialg: {self._name} has no workers; {waiting}", file=sys.stderr)
            time.sleep(min(_POLL_SECONDS, deadline.left))
        return sum(threads.values())

    def submit(self, *call: Any) -> Any:
        with self._talking():
            return self._client.submit(*call, pure=False)

    def result(self, future: Any) -> Any:
        """The value of a task, for as long as the cluster is there to compute it."""
        from distributed import KilledWorker

        # Dask's own timeout would break off the download too, and start it again at each poll.
        with self._talking():
            fetched = self._started(self._client.gather(future, asynchronous=True))
        try:
            while not wait([fetched], _POLL_SECONDS).done:
                self.threads()
            with self._talking():
                return fetched.result()
        except KilledWorker:
            reason = "one task killed several workers, perhaps for lack of memory"
            raise GaveUpError(reason) from None
        finally:
            fetched.cancel()


def _patience() -> float:
    """The limit ``connect_seconds``, as a timeout, which has to be finite."""
    return min(CONNECT.value, threading.TIMEOUT_MAX)


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client, Security
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: in the clone, run pip install ".[dask]"'
        ) from None
    if not isinstance(address, str) or not address:
        raise InputError("a scheduler is an address such as tcp://127.0.0.1:8786")
    try:
        # Dask would fail half way, and the client that it leaves can block a thread for seconds.
        if address.startswith(("tls://", "wss://")) and not Security().tls_client_cert:
            raise ValueError(
                "it needs certificates; in Dask's configuration, set ca-file, client.cert and "
                "client.key under distributed.comm.tls"
            )
        client = Client(address, timeout=_patience(), set_as_default=False)
    except (OSError, ValueError, TypeError, ImportError) as error:
        raise InputError(f"cannot reach the scheduler {quoted(address)}: {error}") from None
    try:
        yield Cluster(client, address)
    finally:
        with suppress(OSError, CancelledError):
            client.close(timeout=_patience())
