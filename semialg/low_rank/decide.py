"""Choose the method for rank at most R, and return what it finds."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from semialg.core.table import PartialTable
from semialg.low_rank.filling import Filling, fillings_at_roots
from semialg.low_rank.minors import Minor
from semialg.low_rank.scope import unobserved, unobserved_count
from semialg.low_rank.segment import Segment


@dataclass(frozen=True)
class Solutions:
    """All the completions, or some if the ``dimension`` is positive. It is -1 if there is none.

    ``minors`` are those that cut the completions out of the segment.
    """

    dimension: int
    fillings: tuple[Filling, ...] = ()
    minors: tuple[Minor, ...] = ()


def remainder(table: PartialTable) -> fmpq:
    """The mass that is left for the unobserved entries."""
    return 1 - sum(table.values.values(), fmpq(0))


def has_wrong_sum(table: PartialTable) -> bool:
    return remainder(table) < 0 or (table.pattern.is_full and remainder(table) != 0)


def lies_on_a_segment(table: PartialTable) -> bool:
    """Whether the sum alone leaves at most one degree of freedom."""
    return unobserved_count(table.pattern) <= 2 or remainder(table) == 0


def solve_exactly(table: PartialTable, rank: int) -> Solutions | None:
    """Every completion, or None if too many entries are unobserved for that."""
    count = unobserved_count(table.pattern)
    if has_wrong_sum(table):
        return Solutions(-1)
    if lies_on_a_segment(table):
        holes = unobserved(table.pattern)
        segment = Segment.filling(table.shape, table.values, holes)
        minors = segment.deciding_minors(rank + 1)
        fillings = tuple(fillings_at_roots(segment, holes, segment.gcd(minors)))
        dimension = -1 if not fillings else int(bool(segment.ends) and not minors)
        return Solutions(dimension, fillings, minors)
    if rank >= min(table.shape):
        even = dict.fromkeys(unobserved(table.pattern), remainder(table) / count)
        return Solutions(count - 1, (Filling(even),))
    return None
