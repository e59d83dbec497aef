"""z3, for what the closed forms and the searches leave undecided."""

import math
from collections.abc import Iterable

from flint import fmpq

from semialg.algebra.minors import all_minors, minor_count
from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.limits import Z3_TERMS
from semialg.base.shapes import Entry, all_slices
from semialg.engines.z3_solver import IsolatedRoot, real_solution
from semialg.models.families.model import Model
from semialg.models.families.ranks import Mixture
from semialg.models.low_rank.completions import filled_with, solve_exactly, with_entries
from semialg.models.low_rank.segment import holes_of
from semialg.models.shared.completion import Completion, mixture
from semialg.models.shared.lifting import factor_symbol
from semialg.models.shared.mixed import Mixed, axis_sums, entry_of
from semialg.notation.formulas import ONE, Expression, Number, Symbol, total
from semialg.notation.systems import Relation
from semialg.tables.partial_table import PartialTable


def completion_by_z3(table: PartialTable, model: Model) -> Completion | None:
    """One completion, or None if there is none. It raises `GaveUpError` if z3 cannot say."""
    if isinstance(model, Mixture):
        return _by_terms(table, model)
    return _by_minors(table, model.rank)


def _nonnegative_solution(
    unknowns: Iterable[Symbol], relations: Iterable[Relation]
) -> dict[Symbol, RealAlgebraic] | None:
    symbols = list(unknowns)
    signs = [Relation(x, ">=") for x in symbols]
    if (solution := real_solution([x.name for x in symbols], [*signs, *relations])) is None:
        return None
    return dict(zip(symbols, map(_number, solution), strict=True))


def _number(x: fmpq | IsolatedRoot) -> RealAlgebraic:
    if isinstance(x, IsolatedRoot):
        return RealAlgebraic.zero_of(dict(enumerate(x.coefficients)), x.interval)
    return RealAlgebraic(x)


def _by_minors(table: PartialTable, rank: int) -> Completion | None:
    size = min(rank, *table.shape) + 1
    terms = minor_count(table.shape, size) * math.factorial(size)
    Z3_TERMS.require(terms, "for z3 the minors have {} terms")
    holes = {hole: table.pattern.symbol(hole) for hole in holes_of(table.pattern)}
    cells: dict[Entry, Expression] = {entry: Number(x) for entry, x in table.values.items()}
    cells |= holes
    relations = [Relation(total(cells.values()), "=", ONE)]
    relations += (
        Relation(m.formula(cells.__getitem__), "=") for m in all_minors(table.shape, size)
    )
    if (solution := _nonnegative_solution(holes.values(), relations)) is None:
        return None
    values = {hole: solution[x] for hole, x in holes.items()}
    # With its rational values fixed, the rest is often a segment, whose numbers are simpler.
    fixed = {hole: x.a for hole, x in values.items() if x.is_plain_rational}
    if rest := solve_exactly(with_entries(table, fixed), rank):
        values = {hole: rest[0].completions[0][hole] for hole in holes}
    return filled_with(table, rank, values)


def _by_terms(table: PartialTable, model: Mixture) -> Completion | None:
    """The first axis carries the masses of the terms, and each other one has the sum 1."""
    pattern, rank = table.pattern, min(model.rank, len(table.values) + 1)
    size = rank * (len(pattern) + sum(table.shape))
    Z3_TERMS.require(size, "for z3 the mixture has {} terms")
    terms = [
        {line: factor_symbol(pattern, line, k) for line in all_slices(table.shape)}
        for k in range(1, rank + 1)
    ]
    sums = [axis_sums(term, pattern.order) for term in terms]
    relations = [
        *(Relation(entry_of(terms, entry), "=", Number(x)) for entry, x in table.values.items()),
        *(Relation(x, "=", ONE) for _, *others in sums for x in others),
        Relation(total(first for first, *_ in sums), "=", ONE),
    ]
    solution = _nonnegative_solution((x for term in terms for x in term.values()), relations)
    if solution is None:
        return None
    found = ({line: solution[x] for line, x in term.items()} for term in terms)
    return mixture(Mixed.of(table.shape, found), model).with_data(table)
