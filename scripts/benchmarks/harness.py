"""Timing, capped subprocesses and Markdown tables for the benchmarks."""

import os
import resource
import signal
import subprocess
import tempfile
import time

CAP = 8 << 30


def seconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def command(words, stdin="", timeout=3600, status=0):
    """Wall seconds and the largest process's peak megabytes, or None on any other ``status``."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
        signal.alarm(timeout)

    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as script:
        script.write(stdin)
        script.seek(0)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen(words, stdin=script, preexec_fn=cap, **quiet)
        _, ended, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(ended) != status:
        return None
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    row(*cells)
    row(*["---"] * len(cells))
