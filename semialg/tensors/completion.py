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
from semialg.core.limits import ENTRIES
from semialg.core.numbers import fraction, rational
from semialg.core.result import Result
from semialg.core.spelling import Shape
from semialg.solve.verdict import Verdict
from semialg.tensors.samples import Enclosure, Factors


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
            shown = (
                Number(low) if low == high else arb(low).str(12, radius=False) + "..."
                for low, high in vector
            )
            yield Display(f"axis {axis}: ", *listed(shown))

    def to_json(self) -> dict[str, Any]:
        factors = [[[str(low), str(high)] for low, high in vector] for vector in self._vectors()]
        return {"table": self.to_numpy().tolist(), "exact": self.is_exact, "factors": factors}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TensorCompletion:
        bounds = {
            (axis, i): (rational(low), rational(high))
            for axis, vector in enumerate(fields["factors"])
            for i, (low, high) in enumerate(vector, 1)
            if rational(high)
        }
        return cls(tuple(map(len, fields["factors"])), bounds)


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
        return iter(self.completions)

    def document(self) -> Iterator[Block]:
        if not self:
            yield from self.verdict.document()
            return
        if self.count:
            yield Paragraph(f"Exactly {counted(self.count, 'completion')}, by probability vectors.")
        else:
            yield Paragraph(f"The completions form a set of dimension {self.dimension}.")
        for number, completion in enumerate(self, 1):
            note = "" if completion.is_exact else " (rounded from certified enclosures)"
            yield Heading(f"{'Completion' if self.count else 'Sample'} {number}{note}")
            yield from completion.document()

    def to_json(self) -> dict[str, Any]:
        return {
            "dimension": self.dimension,
            "count": self.count,
            "completions": [completion.to_json() for completion in self],
            "check": self.verdict.to_json(),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TensorCompletions:
        completions = tuple(map(TensorCompletion.from_json, fields["completions"]))
        return cls(Verdict.from_json(fields["check"]), int(fields["dimension"]), completions)
