"""Decide whether a matrix has a completion of rank at most R, by the cheapest test that says."""

from __future__ import annotations

from semialg.core.errors import GaveUpError
from semialg.core.table import PartialTable
from semialg.low_rank.certificates import (
    LowRankWitness,
    NonzeroMinors,
    SolverNo,
    SolverYes,
    WrongSum,
)
from semialg.low_rank.decide import has_wrong_sum, solve_exactly
from semialg.low_rank.filling import Filling
from semialg.low_rank.minors import observed_minor
from semialg.low_rank.scope import rank_note
from semialg.low_rank.search import search
from semialg.solve.check import check
from semialg.solve.verdict import Certificate, Verdict


def check_low_rank(table: PartialTable, rank: int) -> Verdict:
    """Always decided with at most two unobserved entries; with more it may be undecided."""
    table.pattern.require_matrix("a rank above one")
    try:
        certificate = _certificate(table, rank)
    except GaveUpError as error:
        return Verdict(table, None, rank=rank, note=str(error))
    return Verdict(table, certificate.answer, certificate, rank, rank_note(rank))


def _certificate(table: PartialTable, rank: int) -> Certificate:
    if has_wrong_sum(table):
        return WrongSum()
    if solutions := solve_exactly(table, rank):
        found = solutions.fillings
        return LowRankWitness(found[0]) if found else NonzeroMinors(solutions.minors)
    if (rank_one := check(table)) and rank_one.certificate:
        return rank_one.certificate
    if minor := observed_minor(table.values, rank + 1):
        return NonzeroMinors((minor,))
    return _by_solver(table, rank)


def _by_solver(table: PartialTable, rank: int) -> Certificate:
    solution = search(table, rank)
    if solution is None:
        return SolverNo()
    # With its rational values fixed, what is left is usually a segment, which is solved exactly.
    fixed = {entry: value for entry, value in solution.items() if value is not None}
    rest = solve_exactly(PartialTable(table.shape, {**table.values, **fixed}), rank)
    if rest is None:
        return SolverYes()
    found = rest.fillings[0]
    return LowRankWitness(Filling({**fixed, **found.values}, found.ends, found.radicand))
