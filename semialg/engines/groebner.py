"""Elimination in a child process: Singular where it is installed, and otherwise FLINT."""

from __future__ import annotations

import json
import math
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

from flint import fmpz, fmpz_mpoly

from semialg.core.errors import GaveUpError, quoted
from semialg.core.expressions import ring
from semialg.core.limits import SECONDS, Limit
from semialg.core.progress import progress_bar

MEMORY = Limit("gigabytes", 4, "memory for one Gröbner basis, on Linux")

# Both engines answer with one term a line, "next" after each polynomial, and "done".
_LINE = re.compile(r"next|-?[0-9]+ [0-9]+(,[0-9]+)*")
_SINGULAR = """ring r = 0, (x(1..{size})), dp;
ideal J = {generators};
ideal I = {answer};
int k; poly f;
for (k = 1; k <= ncols(I); k++) {{ if (I[k] != 0) {{
  f = cleardenom(I[k]);
  while (f != 0) {{ print(string(leadcoef(f)) + " " + string(leadexp(f))); f = f - lead(f); }}
  print("next");
}} }}
print("done");
quit;
"""


def eliminate(polynomials: Sequence[fmpz_mpoly], keep: Iterable[str]) -> list[fmpz_mpoly]:
    """Primitive generators over Q of the ideal's intersection with the ring of ``keep``.

    The polynomials share a ring. The limits ``seconds`` and ``gigabytes`` apply.

    >>> t, x, y = ring("txy").gens()
    >>> eliminate([x - t**2, y - t**3], "xy")
    [x^3 - y^2]
    """
    keep, polynomials = tuple(keep), [f for f in polynomials if f]
    if not polynomials:
        return []
    dropped = [name for name in polynomials[0].context().names() if name not in keep]
    ordered = [f.project_to_context(ring([*dropped, *keep])) for f in polynomials]
    size = len(dropped) + len(keep)
    if shutil.which("Singular"):
        script = _singular_script(ordered, size, len(dropped))
        lines = _run("Singular", ["Singular", "-q", "--no-rc", "--no-tty"], script)
    else:
        data = [[(list(map(int, e)), str(c)) for e, c in f.terms()] for f in ordered]
        command = [sys.executable, "-m", "semialg.engines.buchberger"]
        lines = _run("FLINT", command, json.dumps([size, len(dropped), data]))
    found = []
    terms: dict[tuple[int, ...], fmpz] = {}
    for line in lines:
        if line == "next":
            f = ring(keep).from_dict(terms).primitive()[1]
            found.append(-f if f.leading_coefficient() < 0 else f)
            terms = {}
        else:
            coefficient, exponents = line.split()
            terms[tuple(map(int, exponents.split(",")[len(dropped) :]))] = fmpz(coefficient)
    return sorted(found, key=lambda f: (f.total_degree(), len(f), str(f)))


def _singular_script(polynomials: list[fmpz_mpoly], size: int, dropped: int) -> str:
    # Numbered variables cannot collide with Singular's reserved words.
    names = [f"x({k})" for k in range(1, size + 1)]
    generators = ",\n".join(str(ring(names).from_dict(f.to_dict())) for f in polynomials)
    answer = f"eliminate(J, {'*'.join(names[:dropped])})" if dropped else "std(J)"
    return _SINGULAR.format(size=size, generators=generators, answer=answer)


def _run(engine: str, command: list[str], script: str) -> list[str]:
    """The lines of a whole answer. Singular exits with 0 after an error, so each is checked."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    deadline, pipe = time.monotonic() + SECONDS.value, subprocess.PIPE
    with (
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True, env=environment
        ) as child,
        progress_bar(f"seconds in {engine}") as advance,
        ThreadPoolExecutor(1) as reader,
    ):
        try:
            _cap_memory(child.pid)
            answer = reader.submit(child.communicate, script)
            while not wait([answer], min(1, max(0, deadline - time.monotonic()))).done:
                advance(1)
                if time.monotonic() >= deadline:
                    instead = "use a smaller pattern" if engine != "FLINT" else "install Singular"
                    raise SECONDS.refusal(f"{engine} did not finish the elimination", instead)
        finally:
            child.kill()
    lines = answer.result()[0].splitlines()
    if child.returncode == 0 and lines[-1:] == ["done"] and all(map(_LINE.fullmatch, lines[:-1])):
        return lines[:-1]
    said = " ".join(line.strip() for line in lines if not _LINE.fullmatch(line))
    if "memory" in said.lower():
        raise MEMORY.refusal(f"{engine} ran out of memory", "use a smaller pattern")
    raise GaveUpError(f"{engine} failed with status {child.returncode}: {quoted(said, 200)}")


def _cap_memory(process: int) -> None:
    if sys.platform == "linux" and math.isfinite(MEMORY.value):
        import resource

        cap = int(MEMORY.value * 2**30)
        # The child may have ended, or be under a lower cap already.
        with suppress(OSError, ValueError, OverflowError):
            resource.prlimit(process, resource.RLIMIT_AS, (cap, cap))
