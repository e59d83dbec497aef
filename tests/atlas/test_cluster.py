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
def cluster(tmp_path):
    started = []

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        root = Path(sa.__file__).parents[1]
        started.append(subprocess.Popen(command, cwd=root, stderr=subprocess.DEVNULL))

    try:
        file = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path)
        yield address, started[-1]
    finally:
        for process in started:
            process.kill()
            process.wait()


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
