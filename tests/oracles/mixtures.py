"""z3 on the definition of rank at most R, and data on which to ask it."""

import itertools

import z3
from flint import fmpq

from tests.oracles.parametrisation import decide


def completable(shape, values, rank, timeout=2, tolerance=0):
    """True or False, or None if z3 gives up.

    Some ``rank`` rows of a completion span the others, which parametrises the matrix.
    """
    rows, columns = (range(1, n + 1) for n in shape)
    m = {
        e: z3.RealVal(str(values[e])) if e in values and not tolerance else z3.Real(f"m{e}")
        for e in itertools.product(rows, columns)
    }
    answer = False
    for basis in itertools.combinations(rows, min(rank, len(rows))):
        solver = z3.SolverFor("QF_NRA")
        solver.add(z3.Sum(list(m.values())) == 1, *(x >= 0 for x in m.values()))
        for entry, value in values.items() if tolerance else ():
            solver.add(z3.Abs(m[entry] - z3.RealVal(str(value))) <= z3.RealVal(str(tolerance)))
        for i, j in m:
            if i not in basis:
                solver.add(m[i, j] == z3.Sum([z3.Real(f"w{i}_{k}") * m[k, j] for k in basis]))
        outcome = decide(solver, timeout)
        if outcome:
            return True
        if outcome is None:
            answer = None
    return answer


def random_values(draw, pattern, rank):
    """Small numbers with many zeros and ties, from a matrix of low rank or not."""
    rows, columns = pattern.shape
    inner = draw.choice([1, rank, rank, rank + 1, rank + 2])
    left, right = (
        [draw.choices([0, 0, 1, 1, 2, 5], k=inner) for _ in range(n)] for n in (rows, columns)
    )
    full = {
        (i, j): sum(a * b for a, b in zip(u, v, strict=True))
        for i, u in enumerate(left, 1)
        for j, v in enumerate(right, 1)
    }
    mass = max(1, sum(full.values()) + draw.choice([0, 0, 0, -1, 1, 7]))
    return {entry: fmpq(full[entry], mass) for entry in pattern}
