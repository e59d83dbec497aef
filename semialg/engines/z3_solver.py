"""The door to z3, an optional extra that decides polynomial systems over the reals."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpq_poly

from semialg.core.errors import GaveUpError
from semialg.core.expressions import COMPARISONS, Relation, evaluate
from semialg.core.limits import SECONDS, amount

IsolatedRoot = tuple[fmpq_poly, fmpq, fmpq]
"""A polynomial, and the ends of a closed interval that holds just one of its roots."""


def real_solution(
    variables: Sequence[str], relations: Iterable[Relation]
) -> list[IsolatedRoot] | None:
    """A solution, or None if there is none. Raises `GaveUpError` if z3 cannot say in time."""
    try:
        import z3
    except ImportError:
        raise GaveUpError("this needs z3: pip install 'semialg-completion[z3]'") from None

    deadline = time.monotonic() + SECONDS.value
    too_slow = SECONDS.refusal(f"z3 needs more than {amount(SECONDS.value)} s")
    # A context of its own keeps the answer independent of earlier calls.
    context = z3.Context()
    unknowns = {name: z3.Real(name, context) for name in variables}
    solver = z3.SolverFor("QF_NRA", ctx=context)
    for relation in relations:
        sides = (
            evaluate(side, unknowns, lambda value: z3.RealVal(str(value), context))
            for side in (relation.left, relation.right)
        )
        solver.add(COMPARISONS[relation.sign](*sides))
        if time.monotonic() > deadline:
            raise too_slow
    solver.set("timeout", int(min(max(1, 1000 * (deadline - time.monotonic())), 2**32 - 1)))
    outcome = solver.check()
    if outcome == z3.unknown:
        reason = solver.reason_unknown()
        if "keyboard" in reason:
            # z3 takes over Ctrl-C while it works.
            raise KeyboardInterrupt
        raise too_slow if reason in ("timeout", "canceled") else GaveUpError(f"z3: {reason}")
    if outcome == z3.unsat:
        return None
    model = solver.model()
    return [_isolated(model.eval(x, model_completion=True), z3) for x in unknowns.values()]


def _isolated(value: Any, z3: Any) -> IsolatedRoot:
    if z3.is_rational_value(value):
        number = fmpq(value.as_string())
        return fmpq_poly([-number, 1]), number, number
    low, high = (
        fmpq(z3.RatNumRef(bound(value.ctx_ref(), value.as_ast(), 20), value.ctx).as_string())
        for bound in (z3.Z3_get_algebraic_number_lower, z3.Z3_get_algebraic_number_upper)
    )
    return fmpq_poly([fmpq(c.as_string()) for c in value.poly()]), low, high
