"""The set of completions of rank at most R."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from semialg.core.document import Block, Heading, Paragraph, counted
from semialg.core.errors import GaveUpError
from semialg.core.numbers import integer
from semialg.core.result import Result
from semialg.core.stored import are_close, expect, typed
from semialg.core.table import PartialTable
from semialg.low_rank.check import check_low_rank
from semialg.low_rank.decide import solve_exactly
from semialg.low_rank.filling import Filling
from semialg.low_rank.scope import rank_note
from semialg.solve.members import confirm_size, members


@dataclass(frozen=True, repr=False)
class LowRankCompletions(Result):
    """All completions if they are finitely many, and otherwise some. Dimension -1 means none."""

    kind = "low-rank completions"
    table: PartialTable
    rank: int
    dimension: int
    completions: tuple[Filling, ...]

    @property
    def count(self) -> int | None:
        """None if there are infinitely many."""
        return None if self.dimension > 0 else len(self.completions)

    def __bool__(self) -> bool:
        return bool(self.completions)

    def __iter__(self) -> Iterator[Filling]:
        return members(self.completions, self.dimension)

    def document(self) -> Iterator[Block]:
        bound = f"of rank at most {self.rank}"
        if self.count is None:
            yield Paragraph(
                f"The completions {bound} form a simplex of dimension {self.dimension}: the "
                "unobserved entries may share the remaining mass in any way. For example:"
            )
        else:
            number = counted(self.count, "completion") if self.count else "No completion"
            yield Paragraph(f"{number} {bound}.")
        for position, filling in enumerate(self.completions, 1):
            if len(self.completions) > 1:
                yield Heading(f"Completion {position}")
            yield filling.grid(self.table)
        if note := rank_note(self.rank):
            yield Paragraph(note)

    def summary(self) -> Iterator[Block]:
        m, n = self.table.shape
        return self.document() if m * n <= 400 else iter([next(self.document())])

    def to_json(self) -> dict[str, Any]:
        return {
            "data": self.table.to_json(),
            "rank": self.rank,
            "dimension": self.dimension,
            "count": self.count,
            "completions": [
                {"table": filling.floats(self.table), "exact": filling.to_json()}
                for filling in self.completions
            ],
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> LowRankCompletions:
        fillings = tuple(Filling.from_json(c["exact"]) for c in fields["completions"])
        table = PartialTable.from_json(fields["data"])
        return cls(
            table, integer(fields["rank"], "the rank"), typed(fields, "dimension", int), fillings
        )

    def confirm(self, fields: dict[str, Any]) -> None:
        for filling, stored in zip(self.completions, fields["completions"], strict=True):
            expect(filling.completes(self.table, self.rank), "a listed table is no completion")
            expect(
                are_close(stored["table"], filling.floats(self.table)),
                "a table is not its exact form",
            )
        right = complete_low_rank(self.table, self.rank)
        confirm_size(fields, right.dimension, right.count)
        distinct = {(frozenset(f.values.items()), f.ends) for f in self.completions}
        expect(right.count in (None, len(distinct)), "a completion is listed twice")


def complete_low_rank(table: PartialTable, rank: int) -> LowRankCompletions:
    """Exact for two unobserved entries or fewer, and for more when the set is empty or plain."""
    if solutions := solve_exactly(table, rank):
        return LowRankCompletions(table, rank, solutions.dimension, solutions.fillings)
    if not check_low_rank(table, rank):
        return LowRankCompletions(table, rank, -1, ())
    raise GaveUpError(
        f"the data has a completion of rank at most {rank}, which check --rank {rank} shows, "
        "but the set of all of them is found only for at most two unobserved entries"
    )
