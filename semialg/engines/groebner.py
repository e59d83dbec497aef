"""Elimination in a child process: Singular where it is installed, and otherwise FLINT."""

import json
import math
import re
import shutil
import sys
from collections.abc import Iterable, Sequence

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from semialg.base.progress import Deadline, Search, timed
from semialg.engines import child
from semialg.notation.formulas import ring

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
    with Search("the elimination", "use a smaller pattern"):
        return _eliminated([f for f in polynomials if f], tuple(keep))


def _eliminated(polynomials: list[fmpz_mpoly], keep: tuple[str, ...]) -> list[fmpz_mpoly]:
    if not polynomials:
        return []
    dropped = [name for name in polynomials[0].context().names() if name not in keep]
    context = ring([*dropped, *keep])
    ordered = [f.project_to_context(context) for f in timed(polynomials)]
    size = len(dropped) + len(keep)
    if shutil.which("Singular"):
        script = _singular_script(ordered, size, len(dropped))
        lines = _run("Singular", ["Singular", "-q", "--no-rc", "--no-tty"], script)
    else:
        data = [[(list(map(int, e)), str(c)) for e, c in f.terms()] for f in timed(ordered)]
        command = [sys.executable, "-m", "semialg.engines.buchberger"]
        lines = _run("FLINT", command, json.dumps([size, len(dropped), data]))
    found = []
    terms: dict[tuple[int, ...], fmpz] = {}
    for line in timed(lines):
        if line == "next":
            f = ring(keep).from_dict(terms).primitive()[1]
            found.append(-f if f.leading_coefficient() < 0 else f)
            terms = {}
        else:
            coefficient, exponents = line.split()
            terms[tuple(map(int, exponents.split(",")[len(dropped) :]))] = fmpz(coefficient)
    return sorted(found, key=lambda f: (f.total_degree(), len(f), str(f)))


def groebner_basis(generators: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """For the order degrevlex, which both engines use when there is nothing to eliminate."""
    names = generators[0].context().names()
    context = fmpz_mpoly_ctx.get(names, "degrevlex")
    return [context.from_dict(g.to_dict()) for g in eliminate(generators, names)]


def generate(generators: Sequence[fmpz_mpoly], polynomials: Sequence[fmpz_mpoly]) -> bool:
    """Whether the ideal over Q of the generators holds all the polynomials, which share a ring.

    >>> x, y = ring("xy").gens()
    >>> generate([x + y, x - y], [x]), generate([x * y], [x])
    (True, False)
    """
    if not polynomials or not any(generators):
        return not any(polynomials)
    # A combination vanishes at the origin to at least the order that they all have there. That
    # spares the slowest bases: those that remain when the simplest generator is left out.
    if min(map(_order, timed(polynomials))) < min(map(_order, timed(generators))):
        return False
    with Search("the test of membership"):
        basis = groebner_basis(generators)
        context = basis[0].context()
        divisors = fmpz_mpoly_vec(basis, context)
        dividends = (context.from_dict(f.to_dict()) for f in timed(polynomials))
        return not any(f.reduction_primitive_part(divisors) for f in dividends)


def _order(f: fmpz_mpoly) -> float:
    """The least degree of a term, which is infinite for zero."""
    return int(min(map(sum, f.monoms()))) if f else math.inf


def _singular_script(polynomials: list[fmpz_mpoly], size: int, dropped: int) -> str:
    # Numbered variables cannot collide with Singular's reserved words.
    names = [f"x({k})" for k in range(1, size + 1)]
    context = ring(names)
    generators = ",\n".join(str(context.from_dict(f.to_dict())) for f in timed(polynomials))
    answer = f"eliminate(J, {'*'.join(names[:dropped])})" if dropped else "std(J)"
    return _SINGULAR.format(size=size, generators=generators, answer=answer)


def _run(engine: str, command: list[str], script: str) -> list[str]:
    """The lines of a whole answer. Singular exits with 0 after an error, so each is checked."""
    name = f"the elimination in {engine}"
    instead = "use a smaller pattern" if engine == "Singular" else "install Singular"
    done = child.run(name, command, script.encode(), Deadline(), instead)
    lines = (done.stderr + done.stdout).decode(errors="replace").splitlines()
    if done.returncode == 0 and lines[-1:] == ["done"] and all(map(_LINE.fullmatch, lines[:-1])):
        return lines[:-1]
    said = " ".join(line.strip() for line in lines if not _LINE.fullmatch(line))
    raise child.failure(name, done.returncode, said, instead)
