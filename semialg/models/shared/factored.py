"""The factored form of a completion: a probability vector for each axis.

A matrix is saved as u and v. A tensor is saved by the steps that build its weights, beside
enclosures of them for readers that have no algebraic numbers.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import chain, starmap
from typing import Any

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic, numbers_from_json, numbers_to_json, stated
from semialg.base.rationals import Interval, six_digits
from semialg.base.shapes import Entry, Shape, Slice, all_slices, factor_name, read_shape
from semialg.base.stored import Fields, exact, typed
from semialg.notation.documents import Display, Paragraph, Passage, Table
from semialg.notation.formulas import Expression, Symbol
from semialg.notation.phrases import Digits, Exact, Inline
from semialg.tables.partial_table import PartialTable

Bounds = dict[Slice, Interval]

_ZERO = RealAlgebraic(0)
# A factor is printed as a vector if it has at most so many members.
_SHOWN_FACTOR = 12


@dataclass(frozen=True)
class Factored:
    """Each entry is the product of the ``weights`` of its slices. Those left out are zero."""

    shape: Shape
    weights: Mapping[Slice, RealAlgebraic]

    def __getitem__(self, entry: Entry) -> RealAlgebraic:
        return reduce(operator.mul, (self.weights.get(s, _ZERO) for s in enumerate(entry)))

    def factor(self, axis: int) -> list[RealAlgebraic]:
        return [self.weights.get((axis, i), _ZERO) for i in range(1, self.shape[axis] + 1)]

    @property
    def factors(self) -> tuple[list[RealAlgebraic], ...]:
        return tuple(map(self.factor, range(len(self.shape))))

    def first_positive_entry(self) -> Entry:
        return tuple(next((i for i, x in enumerate(u, 1) if x), 0) for u in self.factors)

    def in_floats(self) -> Callable[[Entry], float]:
        """The entries, rounded. Each weight is rounded once."""
        factors = [list(map(float, factor)) for factor in self.factors]
        return lambda entry: math.prod(u[i - 1] for u, i in zip(factors, entry, strict=True))

    def completes(self, table: PartialTable, tolerance: fmpq) -> bool:
        """Whether the factors are probability vectors that give each entry within the tolerance."""
        errors = (self[entry] - value for entry, value in table.values.items())
        return (
            self.shape == table.shape
            and self.weights.keys() <= set(all_slices(self.shape))
            and all(weight >= 0 for weight in self.weights.values())
            and all(sum(factor) == 1 for factor in self.factors)
            and all(-tolerance <= error <= tolerance for error in errors)
        )

    def document(
        self, table: PartialTable, subject: str = "The completed table", is_rounded: bool = False
    ) -> Iterator[Passage]:
        """The factors: as vectors if they are short, and otherwise as a table by slice."""
        if table.labels or max(self.shape) > _SHOWN_FACTOR:
            yield from self._by_slice(table, subject, is_rounded)
            return
        names = "uv" if len(self.shape) == 2 else [f"u{k + 1}" for k in range(len(self.shape))]
        yield Paragraph(f"{subject} is the outer product of")
        for name, factor in zip(names, self.factors, strict=True):
            yield Display(stated(Symbol(name), factor, "()", is_rounded))

    def _by_slice(self, table: PartialTable, subject: str, is_rounded: bool) -> Iterator[Passage]:
        rest = " The others have weight 0." if len(self.weights) < sum(self.shape) else ""
        parts = (
            "its row times that of its column"
            if len(self.shape) == 2
            else "one slice times those of the others"
        )
        yield Paragraph(f"{subject} has at each entry the weight of {parts}.{rest}")

        def weight(line: Slice, x: RealAlgebraic) -> Inline:
            name, formula = Symbol(factor_name(len(self.shape), line)), x.formula()
            return Exact(name, formula) if isinstance(formula, Expression) else formula

        def row(line: Slice, x: RealAlgebraic) -> list[Inline]:
            start: list[Inline] = [table.slice_name(*line), Digits(six_digits(x.approximation()))]
            return start if is_rounded else [*start, weight(line, x)]

        rows = starmap(row, sorted(self.weights.items()))
        yield Table(["", "about"] if is_rounded else ["", "about", "weight"], rows)

    def to_json(self) -> dict[str, Any]:
        if len(self.shape) > 2:
            return {"algebraic": numbers_to_json(chain(*self.factors))}
        return {name: [x.to_json() for x in u] for name, u in zip("uv", self.factors, strict=True)}

    @classmethod
    def from_json(cls, fields: Fields) -> Factored:
        if "factors" in fields:
            shape = read_shape(map(len, fields["factors"]))
            weights = numbers_from_json(fields["algebraic"])
        else:
            u, v = ([*map(RealAlgebraic.from_json, typed(fields, name, list))] for name in "uv")
            shape, weights = read_shape([len(u), len(v)]), u + v
        return cls(shape, {s: x for s, x in zip(all_slices(shape), weights, strict=True) if x})


def bounds_to_json(shape: Shape, bounds: Bounds) -> list[list[list[str]]]:
    """For each axis, the two ends of each weight."""
    return [
        [list(map(str, bounds.get((axis, i), (0, 0)))) for i in range(1, n + 1)]
        for axis, n in enumerate(shape)
    ]


def bounds_from_json(factors: Any) -> Bounds:
    return {
        (axis, i): (exact(low), exact(high))
        for axis, vector in enumerate(factors)
        for i, (low, high) in enumerate(vector, 1)
        if exact(high) or exact(low)
    }


def are_points(bounds: Bounds) -> bool:
    return all(low == high for low, high in bounds.values())


def overlap(first: Bounds, second: Bounds) -> bool:
    """Whether some weights lie within both."""
    return first.keys() == second.keys() and all(
        low <= second[s][1] and second[s][0] <= high for s, (low, high) in first.items()
    )
