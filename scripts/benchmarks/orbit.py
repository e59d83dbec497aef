"""p_{d,n} beside the FLINT resultant tower and four algebra systems. `--quick` skips the large jobs."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from flint import fmpz_mpoly_ctx

PEER_SECONDS, CAP = 20, 8 << 30
# Order, size, basis, the speed-up wanted over the tower on p_{2,6}, and megabytes allowed.
JOBS = [
    (2, 6, "monomial", 20, 500),
    (2, 6, "elementary", 200, 200),
    (2, 7, "elementary", 2, 4000),
    (4, 4, "monomial", 10, 1000),
]


def tower(d, n):
    context = fmpz_mpoly_ctx.get(("T", "y", *(f"x{i}" for i in range(1, n + 1))), "lex")
    T, y, *x = context.gens()
    f = T**d - x[0]
    for variable in x[1:]:
        f = f.compose(T - y, y, *x).resultant(y**d - variable, "y")
    return f.subs({"T": 1})


def seconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def command(words, stdin="", timeout=3600):
    """Wall seconds and the largest process's peak megabytes, or None on failure or timeout."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
        signal.alarm(timeout)

    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as script:
        script.write(stdin)
        script.seek(0)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen(words, stdin=script, preexec_fn=cap, **quiet)
        _, status, usage = os.wait4(child.pid, 0)
    return None if status else (time.perf_counter() - start, usage.ru_maxrss / 1000)


def peers(d, n):
    x, y = ([f"{letter}{i}" for i in range(1, n + 1)] for letter in "xy")
    names, plane = ",".join(y + x), "+".join(y) + "-1"
    roots = [f"{b}^{d}-{a}" for a, b in zip(x, y, strict=True)]
    ideal, nested = f"ideal({','.join(roots)},{plane})", plane
    for root, variable in zip(roots, y, strict=True):
        nested = f"RES({nested},{root},{variable})"
    sympy = f"from sympy import *; var('{names}'); expand({nested.replace('RES', 'resultant').replace('^', '**')})"
    return [
        (
            ["Singular", "-q"],
            f"ring r=0,({names}),dp; ideal J=eliminate({ideal},{'*'.join(y)}); quit;",
        ),
        (["M2", "--script", "/dev/stdin"], f"QQ[{names}]; eliminate({{{','.join(y)}}},{ideal});\n"),
        (["gp", "-q", "-s", "2G"], f"[{names}]; {nested.replace('RES', 'polresultant')};\n"),
        ([sys.executable, "-"], sympy),
    ]


def peer_cell(words, script):
    if not shutil.which(words[0]):
        return "not installed"
    result = command(["timeout", "-s", "KILL", str(PEER_SECONDS), *words], script)
    return f"{result[0]:.2f} s" if result else f"none in {PEER_SECONDS} s"


def main():
    from semialg import orbit_polynomial

    if "--quick" not in sys.argv:
        with tempfile.TemporaryDirectory() as folder:
            peer, _ = command([sys.executable, __file__, "--tower", f"{folder}/tower.txt"])
            print(f"The tower writes p(2,6) in {peer:.0f} s.\n")
            print(
                "| job | time | speed-up | target | peak memory | target | |\n" + "|---" * 7 + "|"
            )
            for d, n, basis, target, allowed in JOBS:
                options = f"diagonal --order {d} --size {n} --basis {basis} -o".split()
                took, peak = command([sys.executable, "-m", "semialg", *options, f"{folder}/p.txt"])
                met = "met" if peer / took >= target and peak <= allowed else "MISSED"
                print(
                    f"| p({d},{n}), {basis} | {took:.2f} s | {peer / took:.1f} | {target} | {peak:.0f} MB | {allowed} MB | {met} |",
                    flush=True,
                )
    print(
        "\n| job | semialg | tower | speed-up | Singular | Macaulay2 | GP | SymPy |\n"
        + "|---" * 8
        + "|"
    )
    for d, n in (2, 4), (2, 5), (3, 4), (5, 3):
        ours, theirs = seconds(orbit_polynomial(d, n).to_flint), seconds(tower, d, n)
        assert sorted(map(abs, tower(d, n).coeffs())) == sorted(
            map(abs, orbit_polynomial(d, n).to_flint().coeffs())
        )
        others = " | ".join(
            "not run" if "--quick" in sys.argv else peer_cell(*peer) for peer in peers(d, n)
        )
        print(
            f"| p({d},{n}) | {ours:.3f} s | {theirs:.3f} s | {theirs / ours:.1f} | {others} |",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--tower"]:
        Path(sys.argv[2]).write_text(str(tower(2, 6)))
    else:
        main()
