"""A real Dask scheduler and two workers, all on loopback."""

import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import semialg as sa

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def start():
    """Start a Dask process, which ends with the test."""
    started = []

    def launch(*words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        root = Path(sa.__file__).parents[1]
        started.append(subprocess.Popen(command, cwd=root, stderr=subprocess.DEVNULL))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(start, tmp_path):
    file = tmp_path / "scheduler.json"
    process = start("scheduler", "--port", "0", "--scheduler-file", file)
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    return json.loads(file.read_text())["address"], process


@pytest.fixture
def cluster(start, scheduler, tmp_path):
    options = "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path
    workers = [start("worker", scheduler[0], *options) for _ in range(2)]
    return scheduler[0], workers[-1]


def test_a_scheduler_without_workers_is_waited_for_aloud_and_not_for_ever(cli, scheduler, tmp_path):
    done = cli(
        "atlas",
        "2x2",
        "-o",
        tmp_path / "a.jsonl",
        "--scheduler",
        scheduler[0],
        "--limit",
        "seconds=1",
    )
    assert done.status == 3 and "has no workers; waiting" in done.err and "seconds=1" in done.err


@pytest.mark.slow
def test_a_scheduler_that_dies_is_giving_up(cluster, scheduler, tmp_path):
    (address, process), path = scheduler, tmp_path / "a.jsonl"
    command = [sys.executable, "-m", "semialg", "atlas", "5x6", "-o", path, "--scheduler", address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            wait_for(lambda: path.exists() and path.stat().st_size)
            process.kill()
            said = run.communicate(timeout=120)[1].splitlines()
        finally:
            run.kill()
    said = [line for line in said if "has no workers" not in line]
    assert (run.returncode, said) == (3, [f"semialg: lost the scheduler {address!r}"])


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_writes_the_same_file(tmp_path, cluster):
    address, victim = cluster
    local, remote = tmp_path / "local.jsonl", tmp_path / "remote.jsonl"
    with distributed.Client(address, set_as_default=False) as client, ThreadPoolExecutor() as side:
        client.wait_for_workers(2, timeout=120)
        # Frozen first, so that it is sure to die with tasks in hand.
        victim.send_signal(signal.SIGSTOP)
        run = side.submit(sa.write_atlas, "4x4", remote, scheduler=address)
        try:
            wait_for(lambda: all(client.processing().values()))
        finally:
            victim.kill()
        assert run.result(120).totals["classes"] == 192
    sa.write_atlas("4x4", local, workers=1)
    assert remote.read_bytes() == local.read_bytes()


@pytest.mark.slow
def test_the_primes_of_an_orbit_polynomial(cluster, cli):
    address, _ = cluster
    words = "diagonal", "--order", 3, "--size", 5, "--basis", "norm"
    assert cli(*words, "--scheduler", address).out == cli(*words).out != ""
    with distributed.Client(address) as client:
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1
    assert cli(*words, "--scheduler", address, "--algorithm", "power-sums").status == 2
