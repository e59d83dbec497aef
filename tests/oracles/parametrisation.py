"""z3 on the definition: probability vectors, one for each axis, with the given products."""

import math

import z3


def completable(shape, values, timeout=10):
    """True or False, or None if z3 gives up. ``values`` maps entries, from 1, to rationals."""
    solver = z3.SolverFor("QF_NRA")
    solver.set("timeout", int(timeout * 1000))
    factors = [[z3.Real(f"u{axis}_{i}") for i in range(n)] for axis, n in enumerate(shape)]
    for factor in factors:
        solver.add(z3.Sum(factor) == 1, *(x >= 0 for x in factor))
    for entry, value in values.items():
        product = math.prod(factor[i - 1] for factor, i in zip(factors, entry, strict=True))
        solver.add(product == z3.RealVal(str(value)))
    return {"sat": True, "unsat": False}.get(str(solver.check()))
