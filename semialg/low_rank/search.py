"""Any number of unobserved entries, by z3 on the minors."""

from __future__ import annotations

import math

from flint import fmpq

from semialg.core.expressions import Expression, Number, Relation, product, total
from semialg.core.graph import Entry
from semialg.core.limits import Limit
from semialg.core.table import PartialTable
from semialg.engines.z3_solver import real_solution
from semialg.low_rank.minors import all_minors, minor_count
from semialg.low_rank.scope import unobserved

Z3_TERMS = Limit("z3_terms", 10**5, "terms of the minors that are handed to z3")


def search(table: PartialTable, rank: int) -> dict[Entry, fmpq | None] | None:
    """What `real_solution` gives for the unobserved entries."""
    size = min(rank, *table.shape) + 1
    terms = minor_count(table.shape, size) * math.factorial(size)
    Z3_TERMS.require(terms, "the minors have {} terms")
    holes = unobserved(table.pattern)
    cells: dict[Entry, Expression] = {hole: table.pattern.symbol(hole) for hole in holes}
    relations = [Relation(unknown, ">=") for unknown in cells.values()]
    cells |= {entry: Number(value) for entry, value in table.values.items()}
    relations.append(Relation(total(cells.values()) - 1, "="))
    for minor in all_minors(table.shape, size):
        products = (
            product([sign, *(cells[e] for e in entries)]) for sign, entries in minor.terms()
        )
        relations.append(Relation(total(products), "="))
    solution = real_solution([table.pattern.name(hole) for hole in holes], relations)
    return None if solution is None else dict(zip(holes, solution, strict=True))
