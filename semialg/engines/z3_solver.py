"""The door to z3, an optional extra that decides polynomial systems over the reals."""

from __future__ import annotations

import signal
import time
from collections.abc import Iterable, Sequence

from flint import fmpq

from semialg.core.errors import GaveUpError
from semialg.core.expressions import COMPARISONS, Relation, evaluate
from semialg.core.limits import SECONDS, amount
from semialg.engines.executor import can_fork


def real_solution(
    variables: Sequence[str], relations: Iterable[Relation]
) -> list[fmpq | None] | None:
    """A solution, with None for an irrational coordinate, or None if there is no solution.

    Raises `GaveUpError` if z3 cannot say in time.
    """
    import multiprocessing

    if not can_fork():
        return _solve(variables, relations)
    # On hard cases z3 can overrun its own timeout, so it works in a child that can be ended.
    with multiprocessing.get_context("fork").Pool(1, _start) as pool:
        task = pool.apply_async(_solve, (variables, list(relations)))
        try:
            return task.get(min(SECONDS.value + 1, 10**6))
        except multiprocessing.TimeoutError:
            raise _too_slow() from None


def _start() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _too_slow() -> GaveUpError:
    return SECONDS.refusal(f"z3 needs more than {amount(SECONDS.value)} s")


def _solve(variables: Sequence[str], relations: Iterable[Relation]) -> list[fmpq | None] | None:
    try:
        import z3
    except ImportError:
        raise GaveUpError("this needs z3: pip install 'semialg-completion[z3]'") from None

    deadline = time.monotonic() + SECONDS.value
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
            raise _too_slow()
    solver.set("timeout", int(min(max(1, 1000 * (deadline - time.monotonic())), 2**32 - 1)))
    outcome = solver.check()
    if outcome == z3.unknown:
        reason = solver.reason_unknown()
        if "keyboard" in reason:
            # z3 takes over Ctrl-C while it works.
            raise GaveUpError("z3 was interrupted")
        raise _too_slow() if reason in ("timeout", "canceled") else GaveUpError(f"z3: {reason}")
    if outcome == z3.unsat:
        return None
    model = solver.model()
    values = (model.eval(x, model_completion=True) for x in unknowns.values())
    return [fmpq(x.as_string()) if z3.is_rational_value(x) else None for x in values]
