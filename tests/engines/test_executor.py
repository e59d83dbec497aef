import itertools
import multiprocessing
import os
import subprocess
import sys
import time

import pytest

import semialg as sa
from semialg.engines.executor import executor


@pytest.mark.parametrize("workers", [1, 2])
def test_values_come_in_order_from_an_endless_stream(workers):
    with executor(workers) as pool:
        values = pool.map(abs, itertools.count(-50))
        assert list(itertools.islice(values, 50)) == list(range(50, 0, -1))


def test_limits_and_errors_cross_to_workers():
    refused = pytest.raises(sa.LimitError, match="entries=3")
    with executor(2) as pool, sa.limits(entries=3), refused:
        list(pool.map(sa.Pattern, ["4x4:diag"]))


def test_a_dead_worker_is_giving_up():
    with pytest.raises(sa.GaveUpError, match="died"), executor(2) as pool:
        list(pool.map(os._exit, [1]))


def test_an_interrupt_stops_running_tasks():
    with pytest.raises(KeyboardInterrupt), executor(2) as pool:
        next(pool.map(time.sleep, [0, 1000, 1000]))
        workers = multiprocessing.active_children()
        raise KeyboardInterrupt
    assert workers
    assert all(multiprocessing.connection.wait([worker.sentinel], 30) for worker in workers)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from semialg.engines.executor import executor\nprint('once')\n"
        "with executor(2) as pool: print(sum(pool.map(abs, [-1, -2])))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (run.stdout, run.stderr) == ("once\n3\n", "")


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 2, "scheduler": "x"}])
def test_bad_options(options):
    with pytest.raises(sa.InputError):
        executor(**options)
