"""Any number of unobserved entries, by z3 on the minors."""

import math

from flint import fmpq

from semialg.algebra.minors import all_minors, minor_count
from semialg.base.limits import Z3_TERMS
from semialg.base.shapes import Entry
from semialg.engines.z3_solver import real_solution
from semialg.models.low_rank.segment import holes_of
from semialg.notation.formulas import Expression, Number, total
from semialg.notation.systems import Relation
from semialg.tables.partial_table import PartialTable


def search(table: PartialTable, rank: int) -> dict[Entry, fmpq | None] | None:
    """What `real_solution` gives for the unobserved entries."""
    size = min(rank, *table.shape) + 1
    terms = minor_count(table.shape, size) * math.factorial(size)
    Z3_TERMS.require(terms, "the minors have {} terms")
    holes = holes_of(table.pattern)
    cells: dict[Entry, Expression] = {hole: table.pattern.symbol(hole) for hole in holes}
    relations = [Relation(unknown, ">=") for unknown in cells.values()]
    cells |= {entry: Number(value) for entry, value in table.values.items()}
    relations.append(Relation(total(cells.values()) - 1, "="))
    relations += (
        Relation(m.formula(cells.__getitem__), "=") for m in all_minors(table.shape, size)
    )
    solution = real_solution([table.pattern.name(hole) for hole in holes], relations)
    return None if solution is None else dict(zip(holes, solution, strict=True))
