"""Tensor completions of version 0.1, whose files hold only enclosures of the weights."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.errors import GaveUpError
from semialg.base.rationals import to_float
from semialg.base.shapes import Shape, all_slices, read_shape
from semialg.models.families.model import Model
from semialg.models.shared.completion import Completion, RoundedCompletion
from semialg.models.shared.factored import Bounds, are_points, bounds_from_json
from semialg.results.completions import Completions
from semialg.tables.partial_table import PartialTable

# The widest enclosure, relative to its value, that a file may have.
_WIDTH = fmpq(1, 2**64)


@dataclass(frozen=True, eq=False, repr=False)
class EnclosedCompletion(RoundedCompletion):
    """Its weights are floats, and it keeps the enclosures to save them again."""

    enclosures: Bounds = field(default_factory=dict)

    @property
    def bounds(self) -> Bounds:
        return self.enclosures

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        """Whether the enclosures are narrow, and allow a completion."""

        def sums_and_entries(side: int) -> list[fmpq]:
            weights = defaultdict(fmpq, {line: pair[side] for line, pair in self.bounds.items()})
            sums = (
                sum(x for line, x in weights.items() if line[0] == axis)
                for axis in range(len(self.shape))
            )
            return [*sums, *(math.prod(weights[s] for s in enumerate(e)) for e in table.values)]

        wanted = [1] * len(self.shape) + list(table.values.values())
        between = zip(sums_and_entries(0), wanted, sums_and_entries(1), strict=True)
        return (
            model.is_named_by_rank
            and self.shape == table.shape
            and all(0 <= low <= high <= low * (1 + _WIDTH) for low, high in self.bounds.values())
            and all(low <= x <= high for low, x, high in between)
        )

    def to_json(self) -> dict[str, Any]:
        return self._enclosures_json()


def enclosed(shape: Shape, bounds: Bounds) -> Completion:
    """The completion whose nonzero weights have these bounds."""
    if are_points(bounds):
        return Completion(shape, {line: RealAlgebraic(low) for line, (low, _) in bounds.items()})
    weights: Any = {s: to_float(bounds[s][0]) if s in bounds else 0.0 for s in all_slices(shape)}
    return EnclosedCompletion(shape, weights, enclosures=bounds)


def read_completion(fields: dict[str, Any]) -> Completion:
    """`Completion.from_json`, which also takes enclosures without the exact weights."""
    if "factors" not in fields or "algebraic" in fields:
        return Completion.from_json(fields)
    found = enclosed(read_shape(map(len, fields["factors"])), bounds_from_json(fields["factors"]))
    return found.with_data(PartialTable.from_json(fields["data"])) if fields.get("data") else found


def made_exact(saved: Completions) -> Completions:
    """A finite set, with each enclosure replaced by the exact completion that lies in it."""
    if saved.given is None or saved.dimension:
        return saved
    if not any(isinstance(c, EnclosedCompletion) for c in saved.completions):
        return saved
    with suppress(GaveUpError):
        exact = replace(saved, given=None).completions
        members = tuple(next(filter(c.meets, exact), c) for c in saved.completions)
        return replace(saved, given=replace(saved.given, completions=members))
    return saved
