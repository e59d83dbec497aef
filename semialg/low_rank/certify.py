"""Find a certificate for rank at most R, the cheapest kind first."""

from __future__ import annotations

from semialg.core.table import PartialTable
from semialg.low_rank.certificates import (
    NonzeroMinors,
    RankCertificate,
    SolverAnswer,
    Witness,
    WrongSum,
)
from semialg.low_rank.decide import has_wrong_sum, solve_exactly
from semialg.low_rank.filling import Filling
from semialg.low_rank.minors import observed_minor
from semialg.low_rank.search import search


def certify_exactly(table: PartialTable, rank: int) -> RankCertificate | None:
    """The certificate in the cases that need no search."""
    table.pattern.require_matrix("a rank above one")
    if has_wrong_sum(table):
        return WrongSum(table, rank)
    solutions = solve_exactly(table, rank)
    if solutions is None:
        return None
    if solutions.fillings:
        return Witness(table, rank, solutions.fillings[0])
    return NonzeroMinors(table, rank, solutions.minors)


def certify_by_search(table: PartialTable, rank: int) -> RankCertificate:
    """A nonzero observed minor, or else the answer of z3. Raises if z3 gives up."""
    if minor := observed_minor(table.values, rank + 1):
        return NonzeroMinors(table, rank, (minor,))
    solution = search(table, rank)
    if solution is None:
        return SolverAnswer(table, rank, False)
    # With its rational values fixed, the rest is nearly always a segment, which is solved exactly.
    fixed = {entry: value for entry, value in solution.items() if value is not None}
    rest = solve_exactly(PartialTable(table.shape, {**table.values, **fixed}), rank)
    if rest is None:
        return SolverAnswer(table, rank, True)
    found = rest.fillings[0]
    return Witness(table, rank, Filling({**fixed, **found.values}, found.ends, found.radicand))
