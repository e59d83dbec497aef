"""The table that sums an atlas up, by the number of observed entries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from semialg.atlas.records import Record
from semialg.core.document import Block, Paragraph, Table, counted
from semialg.core.result import Result
from semialg.core.spelling import Shape, read_shape, shape_text

COLUMNS = ("classes", "patterns", "one completion", "two", "infinitely many", "gave up")


@dataclass(frozen=True, repr=False)
class AtlasSummary(Result):
    """``rows[k]`` has the counts named in `COLUMNS`, for the patterns with k entries."""

    kind = "atlas"
    shape: Shape
    rows: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, shape: Shape, records: Iterable[Record]) -> AtlasSummary:
        rows: dict[int, list[int]] = defaultdict(lambda: [0] * len(COLUMNS))
        for record in records:
            fibres = (record["completion_count"] == count for count in (1, 2, None))
            for k, count in enumerate([1, record["orbit_size"], *fibres, bool(record["gave_up"])]):
                rows[record["size"]][k] += count
        return cls(shape, tuple(tuple(rows[size]) for size in sorted(rows)))

    @property
    def totals(self) -> dict[str, int]:
        """The sum of each column."""
        return dict(zip(COLUMNS, map(sum, zip(*self.rows, strict=True)), strict=True))

    def document(self) -> Iterator[Block]:
        classes = counted(self.totals["classes"], "class", "classes")
        yield Paragraph(
            f"The {classes} of {shape_text(self.shape)} patterns. "
            "Completions are those of a generic completable point."
        )
        rows = [*enumerate(self.rows), ("all", self.totals.values())]
        body = [[str(size), *(f"{count:,}" for count in row)] for size, row in rows]
        yield Table(body, ["entries", *COLUMNS])

    def to_json(self) -> dict[str, Any]:
        return {"shape": list(self.shape), "columns": COLUMNS, "rows": self.rows}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> AtlasSummary:
        return cls(read_shape(fields["shape"]), tuple(tuple(map(int, r)) for r in fields["rows"]))
