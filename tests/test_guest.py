"""The library leaves its host as it found it, and the command cleans up however it ends."""

import gc
import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from threading import Barrier

import flint
import pytest

import semialg as sa
from semialg.base.progress import Deadline
from semialg.engines import child
from semialg.examples import EXAMPLE_3_5
from tests.oracles.programs import require
from tests.release.cases import tensor

COMMAND = [sys.executable, "-m", "semialg"]


def python(script):
    """Run it in a new interpreter, where nothing is imported yet and a crash is only a status."""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=200
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.mark.parametrize("first", ["pass", "p.to_pari()"])
def test_pari_and_threads(first):
    assert python(f"""
import semialg as sa
from semialg.base.progress import Deadline
from semialg.engines import child
from concurrent.futures import ThreadPoolExecutor
p = sa.orbit_polynomial(2, 2)
{first}
with ThreadPoolExecutor(2) as pool:
    for near in pool.map(lambda data: sa.completions(data).closest(), [{EXAMPLE_3_5!r}] * 2):
        print(near.certified, round(near.completions[0].distance, 9))
    error = pool.submit(p.to_pari).exception()
print(isinstance(error, sa.GaveUpError), "main thread" in str(error), p.to_pari().poldegree())
""") == ["True", "0.275541165"] * 2 + ["True", "True", "2"]


def test_the_callers_signal_handlers_stay():
    assert python(f"""
import os, signal
import semialg as sa
from semialg.base.progress import Deadline
from semialg.engines import child
numbers = signal.SIGINT, signal.SIGALRM, signal.SIGHUP, signal.SIGTERM
for number in numbers:
    signal.signal(number, lambda number, frame: print(signal.Signals(number).name))
sa.completions({EXAMPLE_3_5!r}).closest()
polynomial = sa.orbit_polynomial(2, 2).to_pari()
for number in numbers:
    os.kill(os.getpid(), number)
try:
    polynomial / 0
except Exception as error:
    print(type(error).__name__)
""") == ["SIGINT", "SIGALRM", "SIGHUP", "SIGTERM", "PariError"]


def test_a_system_without_the_modules_of_unix(tmp_path):
    assert python(f"""
import signal, sys
sys.modules["fcntl"] = sys.modules["resource"] = None
del signal.SIGHUP
import semialg as sa
from semialg.base.progress import Deadline
from semialg.engines import child
print("seconds" in repr(sa.limits()), all(getattr(sa, name) for name in sa.__all__))
sa.save(sa.check("1/4,?;?,0.04"), {str(tmp_path / "a.json")!r})
print(sa.verify(sa.load({str(tmp_path / "a.json")!r})))
print(sa.write_atlas("2x2", {str(tmp_path / "a.jsonl")!r}, workers=1).totals["classes"])
""") == ["True", "True", "True", "6"]


def ball_work(k):
    """Answers that need different precisions."""
    step = Fraction((-1) ** k, 10 ** (20 * k + 5))
    matrix = sa.check([["1/4", None], [None, Fraction(1, 4) + step]])
    cube = sa.completions(tensor("2x2x2:diag", "1/8", Fraction(1, 8) + step))
    value = sa.orbit_polynomial(2, 4).at([k, 2, 3, step])
    return bool(matrix), bool(cube), sa.export(matrix), sa.export(cube), value


@pytest.mark.parametrize("bits", [10, 333])
def test_threads_agree_and_leave_the_precision_alone(bits, monkeypatch):
    expected, interval = list(map(ball_work, range(8))), sys.getswitchinterval()
    assert [answers[:2] for answers in expected] == [(k % 2 == 1,) * 2 for k in range(8)]
    monkeypatch.setattr(flint.ctx, "prec", bits)
    filters = list(warnings.filters)
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(ball_work, list(range(8)) * 3)) == expected * 3
    finally:
        sys.setswitchinterval(interval)
    assert (flint.ctx.prec, gc.isenabled(), warnings.filters) == (bits, True, filters)


def test_other_systems_work_from_threads(tmp_path):
    jobs = [
        lambda: sa.check([[[0, 0.3], [0.3, 0]], [[0.4, 0], [0, 0]]], rank=2).completable,
        lambda: sa.elimination_ideal("xx/x.", method="groebner").degrees(),
        lambda: sa.write_atlas("2x2", tmp_path / "a.jsonl").totals["classes"],
    ]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda job: job(), jobs)) == [False, [2], 6]


def test_a_threads_limits_are_its_own():
    barrier = Barrier(2, timeout=60)

    def fits(most):
        with sa.limits(entries=most):
            barrier.wait()
            try:
                return bool(sa.Pattern("4x4:diag"))
            except sa.LimitError:
                return False
            finally:
                barrier.wait()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(fits, [3, 5])) == [False, True]
    assert len(sa.Pattern("9x9:diag")) == 9


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


HARD_FOR_Z3 = ";".join(
    ",".join(
        "?" if (i + 2 * j) % 3 == 0 else f"{1 + (7 * i * i + 3 * j + i * j) % 11}/400"
        for j in range(6)
    )
    for i in range(6)
)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("job", ["Singular", "z3", "file"])
def test_a_signal_leaves_no_child_and_no_draft(job, number, tmp_path):
    words = {
        "Singular": ["ideal", "6x6:diag", "--boundary", "--method", "groebner"],
        "z3": ["check", HARD_FOR_Z3, "--rank", "4", "--limit", "unknowns=1"],
        "file": ["diagonal", "--order", "4", "--size", "4"],
    }[job]
    if job == "Singular":
        require(job)
    (tmp_path / "old.txt").write_text("old")
    with subprocess.Popen(
        [*COMMAND, *words, "-o", tmp_path / "old.txt"],
        stderr=subprocess.PIPE,
        # A test run in the background inherits ignored signals, which the command would respect.
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        wait_for(lambda: list(tmp_path.glob(".*.part")) if job == "file" else children(process))
        time.sleep(0.1)
        started = children(process)
        process.send_signal(number)
        assert process.wait(60) == 128 + number and b"Traceback" not in process.stderr.read()
    assert not any(Path("/proc", pid).exists() for pid in started)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_signal_inside_the_wait_for_a_child_does_not_hang(monkeypatch):
    started = []

    def interrupted(process, timeout):
        # Popen takes this lock one step before the block that releases it.
        process._waitpid_lock.acquire()
        started.append(process.pid)
        raise SystemExit

    monkeypatch.setattr(subprocess.Popen, "communicate", interrupted)
    with pytest.raises(SystemExit):
        child.run("a sleep", ["sleep", "100"], b"", Deadline())
    assert not Path("/proc", str(started[0])).exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_during_an_import_is_not_lost(number, tmp_path):
    script = f"""
import os, signal, sys
from semialg.cli.main import main

class Swallowing:
    def find_spec(self, name, *where):
        if name == "numpy":
            try:
                signal.raise_signal({number:d})
            except BaseException:
                pass

signal.signal({number:d}, signal.SIG_DFL)
sys.meta_path.insert(0, Swallowing())
sys.exit(main())
"""
    words = ["diagonal", "--order", "4", "--size", "4", "-o", tmp_path / "new.txt"]
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, timeout=200)
    assert done.returncode == 128 + number and not list(tmp_path.iterdir())


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
@pytest.mark.parametrize(
    "data, full, status",
    [("x,y", "stderr", 2), ("1,?", "stdout", 2), ("1,?", "stderr", 0), ("1,1", "stderr", 1)],
)
def test_the_status_when_a_stream_is_full(data, full, status):
    with open("/dev/full", "w") as device:
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, full: device}
        assert subprocess.run([*COMMAND, "check", data], **streams, timeout=60).returncode == status


@pytest.mark.parametrize("words", ["describe xx", "atlas 2x2", "plot graph xx --format svg"])
def test_a_read_only_file_stays(cli, tmp_path, words):
    (path := tmp_path / ("old.svg" if "svg" in words else "old.txt")).write_text("")
    path.chmod(0o444)
    done = cli(*words.split(), "-o", path)
    assert done.status == 2 and "read-only" in done.err
    assert [file.read_text() for file in tmp_path.iterdir()] == [""]


@pytest.mark.parametrize("collecting", [True, False])
def test_reading_leaves_the_collector_as_it_was(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        sa.read_table("1/4,?;?,1/4")
        sa.Pattern("matrix{{1,1,0},{0,1,1}}")
        with pytest.raises(sa.InputError):
            sa.read_table("1/4,?;?,-1")
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
