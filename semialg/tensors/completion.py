"""Completions of a tensor as results: one probability vector for each axis."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from flint import arb, fmpq

from semialg.core.document import Block, Display, Heading, Paragraph, counted, listed
from semialg.core.expressions import Number
from semialg.core.graph import Entry
from semialg.core.limits import ENTRIES
from semialg.core.numbers import fraction
from semialg.core.precision import precision
from semialg.core.result import Result
from semialg.core.spelling import Shape, read_shape
from semialg.core.stored import are_close, exact, expect, expect_field, typed
from semialg.core.table import PartialTable
from semialg.solve.members import confirm_size, members
from semialg.solve.verdict import Verdict
from semialg.tensors.samples import Enclosure, Factors

# The widest enclosure, relative to its value, that a saved file may have.
_WIDTH = fmpq(1, 2**64)


def _twelve_digits(value: fmpq) -> str:
    with precision():
        return arb(value).str(12, radius=False) + "..."


@dataclass(frozen=True, repr=False)
class TensorCompletion(Result):
    """``bounds`` encloses the mass of each slice that has some."""

    kind = "tensor completion"
    shape: Shape
    bounds: Factors = field(hash=False)

    @property
    def is_exact(self) -> bool:
        return all(low == high for low, high in self.bounds.values())

    def _vectors(self) -> Iterator[list[Enclosure]]:
        zero = (fmpq(0), fmpq(0))
        for axis, n in enumerate(self.shape):
            yield [self.bounds.get((axis, i), zero) for i in range(1, n + 1)]

    def to_numpy(self) -> Any:
        """The whole tensor in floats."""
        import numpy

        ENTRIES.require(math.prod(self.shape), "the tensor has {} cells", "use the text format")
        vectors = ([float(fraction(low)) for low, _ in vector] for vector in self._vectors())
        return reduce(numpy.multiply.outer, map(numpy.array, vectors))

    def document(self) -> Iterator[Block]:
        for axis, vector in enumerate(self._vectors(), 1):
            shown = (Number(low) if low == high else _twelve_digits(low) for low, high in vector)
            yield Display(f"axis {axis}: ", *listed(shown))

    def to_json(self) -> dict[str, Any]:
        factors = [[[str(low), str(high)] for low, high in vector] for vector in self._vectors()]
        return {"table": self.to_numpy().tolist(), "exact": self.is_exact, "factors": factors}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TensorCompletion:
        bounds = {
            (axis, i): (exact(low), exact(high))
            for axis, vector in enumerate(fields["factors"])
            for i, (low, high) in enumerate(vector, 1)
            if exact(high) or exact(low)
        }
        return cls(read_shape(map(len, fields["factors"])), bounds)

    def confirm(self, fields: dict[str, Any]) -> None:
        for vector in self._vectors():
            narrow = all(0 <= low <= high <= low * (1 + _WIDTH) for low, high in vector)
            low, high = map(sum, zip(*vector, strict=True))
            expect(narrow and low <= 1 <= high, "a factor is not a probability vector")
        expect_field(fields, "exact", self.is_exact)
        expect(
            are_close(fields["table"], self.to_numpy().tolist()),
            "a table is not the product of its factors",
        )

    def fits(self, table: PartialTable) -> bool:
        """Whether the enclosures allow the observed entries."""

        def end(entry: Entry, side: int) -> fmpq:
            return math.prod(self.bounds.get(s, (0, 0))[side] for s in enumerate(entry))

        pairs = table.values.items()
        return self.shape == table.shape and all(end(e, 0) <= t <= end(e, 1) for e, t in pairs)

    def meets(self, other: TensorCompletion) -> bool:
        """Whether the enclosures of the two have a point in common."""
        return self.bounds.keys() == other.bounds.keys() and all(
            low <= other.bounds[s][1] and other.bounds[s][0] <= high
            for s, (low, high) in self.bounds.items()
        )


@dataclass(frozen=True, repr=False)
class TensorCompletions(Result):
    """All completions if ``dimension`` is 0, and samples if it is more. None has dimension -1."""

    kind = "tensor completions"
    verdict: Verdict
    dimension: int
    completions: tuple[TensorCompletion, ...]

    @property
    def count(self) -> int | None:
        """The number of completions, or None if it is infinite."""
        return len(self.completions) if self.dimension <= 0 else None

    def __bool__(self) -> bool:
        return bool(self.completions)

    def __iter__(self) -> Iterator[TensorCompletion]:
        return members(self.completions, self.dimension)

    def document(self) -> Iterator[Block]:
        if not self:
            yield from self.verdict.document()
            return
        if self.count:
            yield Paragraph(f"Exactly {counted(self.count, 'completion')}, by probability vectors.")
        else:
            yield Paragraph(f"The completions form a set of dimension {self.dimension}.")
        for number, completion in enumerate(self.completions, 1):
            note = "" if completion.is_exact else " (rounded from certified enclosures)"
            yield Heading(f"{'Completion' if self.count else 'Sample'} {number}{note}")
            yield from completion.document()

    def to_json(self) -> dict[str, Any]:
        return {
            "dimension": self.dimension,
            "count": self.count,
            "completions": [completion.to_json() for completion in self.completions],
            "check": self.verdict.to_json(),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TensorCompletions:
        completions = tuple(map(TensorCompletion.from_json, fields["completions"]))
        return cls(Verdict.from_json(fields["check"]), typed(fields, "dimension", int), completions)

    def confirm(self, fields: dict[str, Any]) -> None:
        from semialg.tensors.complete import complete_tensor

        verdict = self.verdict
        is_exact = verdict.completable is not None and verdict.rank == 1 and not verdict.tolerance
        expect(is_exact, "its verdict is not one on exact data and rank one")
        for completion, stored in zip(self.completions, fields["completions"], strict=True):
            completion.confirm(stored)
            expect(completion.fits(verdict.table), "a completion does not fit the data")
        verdict.confirm(fields["check"])
        right = complete_tensor(verdict.table)
        confirm_size(fields, right.dimension, right.count)
        if right.count:
            listed = (any(map(c.meets, self.completions)) for c in right.completions)
            expect(all(listed), "a completion is missing")
