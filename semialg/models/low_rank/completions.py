"""The completions of rank at most R, where they lie on a segment or fill a simplex."""

import math
from collections.abc import Mapping
from typing import Any

from flint import fmpq

from semialg.algebra.minors import Minor
from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.shapes import Entry
from semialg.models.families.ranks import of_rank
from semialg.models.low_rank.segment import Segment, holes_of
from semialg.models.shared.completion import Completion
from semialg.models.shared.solver import Solutions
from semialg.tables.partial_table import PartialTable


def remainder(table: PartialTable) -> fmpq:
    """The mass that is left for the unobserved entries."""
    return 1 - sum(table.values.values(), fmpq(0))


def has_wrong_sum(table: PartialTable) -> bool:
    return remainder(table) < 0 or (table.is_full and remainder(table) != 0)


def with_entries(table: PartialTable, values: Mapping[Entry, fmpq]) -> PartialTable:
    """The data, with these entries as if they were observed too."""
    return PartialTable(table.shape, {**table.values, **values}, table.labels) if values else table


def solve_exactly(table: PartialTable, rank: int) -> tuple[Solutions, tuple[Minor, ...]] | None:
    """Every completion, or None if too many entries are unobserved for that.

    The minors are those that cut the completions out of the segment.
    """
    count = math.prod(table.shape) - len(table.values)
    if has_wrong_sum(table):
        return Solutions(-1), ()
    if count <= 2 or remainder(table) == 0:
        # The sum alone leaves at most one degree of freedom.
        holes = holes_of(table.pattern)
        segment = Segment.filling(table.shape, table.values, holes)
        minors = segment.deciding_minors(rank + 1)
        points = map(segment.at, segment.roots(segment.gcd(minors)))
        found = tuple(
            filled_with(table, rank, {hole: point[hole] for hole in holes}) for point in points
        )
        return Solutions(-1 if not found else int(bool(segment.ends) and not minors), found), minors
    if rank >= min(table.shape):
        even = dict.fromkeys(holes_of(table.pattern), remainder(table) / count)
        return Solutions(count - 1, (filled_with(table, rank, even),)), ()
    return None


def filled_with(table: PartialTable, rank: int, values: Mapping[Entry, Any]) -> Completion:
    filled = {entry: RealAlgebraic(x) for entry, x in values.items()}
    return Completion(table.shape, data=table, filled=filled, made_for=of_rank(rank))
