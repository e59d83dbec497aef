"""The door to z3, an optional extra that decides polynomial systems over the reals."""

from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from flint import fmpq

from semialg.base.errors import GaveUpError
from semialg.base.progress import Deadline, Search
from semialg.base.rationals import Interval
from semialg.base.stored import exact
from semialg.engines import child
from semialg.notation.evaluation import evaluate
from semialg.notation.systems import COMPARISONS, Relation


class IsolatedRoot(NamedTuple):
    """The only root in the interval of a polynomial, whose coefficients start from degree 0."""

    coefficients: list[fmpq]
    interval: Interval


Solution = list[fmpq | IsolatedRoot]


def real_solution(variables: Sequence[str], relations: Iterable[Relation]) -> Solution | None:
    """A solution, or None if there is none.

    Raises `GaveUpError` if z3 cannot say in time.
    """
    if find_spec("z3") is None:
        raise GaveUpError('this needs z3: in the clone, run pip install ".[z3]"')
    # On hard cases z3 overruns its own timeout, and it takes over Ctrl-C while it works.
    with Search("z3"):
        return child.call("z3", Deadline(), _solve, variables, list(relations))


def _solve(variables: Sequence[str], relations: Iterable[Relation]) -> Solution | None:
    import z3

    unknowns = {name: z3.Real(name) for name in variables}
    solver = z3.SolverFor("QF_NRA")
    for relation in relations:
        sides = (
            evaluate(side, unknowns, lambda value: z3.RealVal(str(value)))
            for side in (relation.left, relation.right)
        )
        solver.add(COMPARISONS[relation.sign](*sides))
    outcome = solver.check()
    if outcome == z3.unknown:
        raise GaveUpError(f"z3: {solver.reason_unknown()}")
    if outcome == z3.unsat:
        return None
    model = solver.model()
    values = (model.eval(x, model_completion=True) for x in unknowns.values())
    return [exact(x.as_string()) if z3.is_rational_value(x) else _isolated(x) for x in values]


def _isolated(x: Any) -> IsolatedRoot:
    middle, error = exact(x.approx(100).as_string()), fmpq(1, 10**100)
    return IsolatedRoot([exact(c.as_string()) for c in x.poly()], (middle - error, middle + error))
