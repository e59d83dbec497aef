"""Work in a child process, which can be ended at a limit and can harm nothing here.

The child is a new program and not a fork, so any thread may start one.
"""

import io
import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import Any, TypeVar

from semialg.base.errors import GaveUpError, SemialgError, quoted
from semialg.base.limits import MEMORY, current_limits, under_limits
from semialg.base.progress import Deadline

Value = TypeVar("Value")
_is_serving = False


def run(
    name: str,
    command: Sequence[str],
    given: bytes,
    deadline: Deadline,
    instead: str = "",
    folder: str | None = None,
) -> subprocess.CompletedProcess[bytes]:
    """Run a program on the input ``given``. Messages call the work ``name``."""
    # Python's own import passes over an entry that is no string, such as a Path.
    folders = os.pathsep.join(x for x in sys.path if isinstance(x, str))
    environment = os.environ | {"PYTHONPATH": folders, "PYTHONSAFEPATH": "1"}
    pipe = subprocess.PIPE
    with tempfile.TemporaryFile() as source:
        source.write(given)
        source.seek(0)
        with subprocess.Popen(
            command, stdin=source, stdout=pipe, stderr=pipe, env=environment, cwd=folder
        ) as child:
            try:
                _restrain(child.pid, deadline.left)
                for _ in deadline.steps(count(), name, instead):
                    with suppress(subprocess.TimeoutExpired):
                        output = child.communicate(timeout=min(1, deadline.left))
                        break
            finally:
                _end(child)
    return subprocess.CompletedProcess(command, child.returncode, *output)


def _end(child: subprocess.Popen[bytes]) -> None:
    """Kill it, and wait. A signal can leave the lock of `Popen.wait` held, so that it hangs."""
    child.kill()
    if child.returncode is None and os.name == "posix":
        with suppress(ChildProcessError):
            os.waitpid(child.pid, 0)
        child.returncode = -signal.SIGKILL


def _restrain(process: int, seconds: float) -> None:
    """Cap its memory, and its processor time too, so that it ends even if we are killed."""
    if sys.platform != "linux":
        return
    import resource

    caps = {resource.RLIMIT_AS: MEMORY.value * 2**30, resource.RLIMIT_CPU: seconds + 5}
    for kind, cap in caps.items():
        # The cap may be infinite, or the child may have ended or be under a lower cap already.
        with suppress(OSError, ValueError, OverflowError):
            resource.prlimit(process, kind, (math.ceil(cap),) * 2)


def failure(name: str, status: int, said: str, instead: str = "") -> GaveUpError:
    """The error for a child that ended without an answer."""
    if "memory" in said.lower() or "bad_alloc" in said:
        return MEMORY.refusal(f"{name} ran out of memory", instead)
    return GaveUpError(f"{name} failed with status {status}: {quoted(said, 200)}")


class _Stream(io.BytesIO):
    """Pickle hears Ctrl-C only while Python runs, which these methods make it do for each frame."""

    def write(self, data: Any) -> int:
        return super().write(data)

    def read(self, size: int | None = -1) -> bytes:
        return super().read(size)


def call(name: str, deadline: Deadline, function: Callable[..., Value], *arguments: Any) -> Value:
    """The value of a function of this package, from a new interpreter with the same limits."""
    command = [sys.executable, "-c", f"from {__name__} import serve; serve()"]
    pickle.dump((function, arguments, current_limits()), given := _Stream())
    done = run(name, command, given.getvalue(), deadline)
    if done.returncode:
        # FLINT says on standard output that it is out of memory.
        last_line = (
            (done.stderr or done.stdout).decode(errors="replace").strip().rpartition("\n")[2]
        )
        raise failure(name, done.returncode, last_line)
    outcome = pickle.load(_Stream(done.stdout))
    if isinstance(outcome, (SemialgError, ZeroDivisionError)):
        raise outcome
    return outcome


def call_unless(
    is_quick: bool, name: str, function: Callable[..., Value], *arguments: Any
) -> Value:
    """Call a function that cannot be interrupted: here if it is quick, and otherwise in a child."""
    if is_quick or is_inside():
        return function(*arguments)
    return call(name, Deadline(), function, *arguments)


def is_inside() -> bool:
    """Whether this process is such a child, whose work is under the limits already."""
    return _is_serving


def serve() -> None:
    """The child's side of `call`."""
    global _is_serving
    _is_serving = True
    function, arguments, bounds = pickle.load(sys.stdin.buffer)
    try:
        outcome = under_limits(bounds, function, *arguments)
    except (SemialgError, ZeroDivisionError) as error:
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer)
