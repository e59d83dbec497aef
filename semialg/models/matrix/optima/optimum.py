"""An optimal completion of a matrix."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.errors import InputError
from semialg.base.rationals import to_float
from semialg.base.shapes import Slice, all_slices
from semialg.models.matrix.optima.distance import read_target
from semialg.models.shared.completion import Completion, RoundedCompletion
from semialg.tables.partial_table import Data, PartialTable


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Optimum(Completion):
    """A completion with the objective's value there, which is called ``distance``.

    ``u``, ``v``, ``table`` and ``distance`` are floats. If the optimum was found exactly, its
    entries and `factors` are `RealAlgebraic`, and so is `exact_distance`. Otherwise not.
    """

    u: list[float]
    v: list[float]
    distance: float
    exact: dict[str, Any] | None = None
    squared_distance: RealAlgebraic | None = None

    @property
    def table(self) -> list[list[float]]:
        return [[x * y for y in self.v] for x in self.u]

    @property
    def exact_distance(self) -> RealAlgebraic | None:
        """None if it was not found exactly."""
        return None if self.squared_distance is None else self.squared_distance.sqrt()

    def distance_to(self, target: Data) -> float:
        """The Euclidean distance to a full table, or to "uniform"."""
        cells, table = [x * y for x in self.u for y in self.v], read_target(target, self._data)
        if table is None:
            return math.dist(cells, [1 / len(cells)] * len(cells))
        return math.dist(cells, [to_float(table.values[entry]) for entry in table.pattern])

    def __eq__(self, other: object) -> bool:
        return (
            self.fields() == other.fields() if isinstance(other, Optimum) else super().__eq__(other)
        )

    __hash__ = Completion.__hash__

    def fields(self) -> dict[str, Any]:
        """What a file of optima holds about it."""
        return {name: getattr(self, name) for name in ("table", "u", "v", "distance", "exact")}


class RoundedOptimum(RoundedCompletion, Optimum):
    """One that a numerical search found."""

    def saved(self) -> dict[str, Any]:
        raise InputError("this optimum is known only in decimals; save the optima that it is from")


def optimum(
    data: PartialTable | None,
    u: list[float],
    v: list[float],
    distance: float,
    exact: dict[str, Any] | None = None,
    weights: Mapping[Slice, RealAlgebraic] | None = None,
    squared_distance: RealAlgebraic | None = None,
) -> Optimum:
    """It is exact if it has ``weights``, or if ``exact`` holds its factors."""
    if weights is None and exact and "u" in exact:
        weights = Completion.from_json(exact).weights
    shape = len(u), len(v)
    rounded: Any = dict(zip(all_slices(shape), u + v, strict=True))
    return (Optimum if weights else RoundedOptimum)(
        shape,
        weights or rounded,
        data,
        u=u,
        v=v,
        distance=distance,
        exact=exact,
        squared_distance=squared_distance,
    )
