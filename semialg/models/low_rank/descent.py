"""The search, in floats, for R nonnegative terms of rank one with the data and the sum 1.

It only guides: `exact_terms` and `certified_terms` turn what it finds into a proof. A *point* is an
array with a weight for each slice and term.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy
from numpy.typing import NDArray

from semialg.base.limits import UNKNOWNS
from semialg.base.progress import timed
from semialg.base.rationals import to_float
from semialg.models.low_rank.exact_terms import Point
from semialg.tables.partial_table import PartialTable

Floats = NDArray[numpy.float64]

# A start has arrived when its squared errors, weighted, add up to less than this.
_ARRIVED = 1e-25
_STEPS, _STEPS_BEFORE_ZEROS = 150, 12
# So many starts go together, unless their Jacobians would have more than so many entries.
_STARTS, _JACOBIAN_ENTRIES = 10, 10**6


class Descent:
    """Levenberg and Marquardt's method on the square roots of the weights, from seeded starts."""

    def __init__(self, table: PartialTable, rank: int) -> None:
        self.table, self.rank, self.entries = table, rank, table.pattern.entries
        used = table.pattern.used_slices
        # One empty slice can take all the mass that the empty slices could.
        empty = (
            (axis, i)
            for axis, length in enumerate(table.shape)
            for i in range(1, min(length, len(used) + 1) + 1)
            if (axis, i) not in used
        )
        self.slices = sorted({*used, next(empty, min(used))})
        UNKNOWNS.require(len(self.slices) * rank, "the search for a mixture has {} unknowns")
        place = {line: k for k, line in enumerate(self.slices)}
        self.places = numpy.array([[place[s] for s in enumerate(e)] for e in self.entries])
        self.axis_of = numpy.array([axis for axis, _ in self.slices])
        self._on_axis = (self.axis_of == numpy.arange(len(table.shape))[:, None]).astype(float)
        self.targets = numpy.array([*(to_float(table.values[e]) for e in self.entries), 1])
        self._zeros = self.places[self.targets[:-1] == 0]
        typical = 1 / len(self.targets)
        self._scales = 1 / numpy.sqrt(numpy.where(self.targets > 0, self.targets, typical))
        self._random = numpy.random.default_rng(0)
        self.least_error = numpy.inf
        """The largest difference from an entry or from the sum 1, at the best point so far."""

    def errors(self, points: Floats) -> Floats:
        """Those of the entries, and then that of the sum."""
        entries = points[:, self.places].prod(2).sum(2)
        mass = (self._on_axis @ points).prod(1).sum(1)
        return numpy.column_stack([entries, mass]) - self.targets

    def jacobians(self, points: Floats) -> Floats:
        """The derivatives of the `errors`, by the weights in one row."""
        factors, sums = points[:, self.places], self._on_axis @ points
        result = numpy.zeros((len(points), len(self.targets), *points.shape[1:]))
        rows, axes = numpy.arange(len(self.places)), range(len(self._on_axis))
        for axis in axes:
            others = [other for other in axes if other != axis]
            result[:, rows, self.places[:, axis]] = factors[:, :, others].prod(2)
            result[:, -1, self.axis_of == axis] = sums[:, others].prod(1)[:, None]
        return result.reshape(*result.shape[:2], -1)

    def by_slice(self, point: Floats) -> Point:
        """Without its zeros."""
        rows = zip(self.slices, point.tolist(), strict=True)
        return {line: {k: w for k, w in enumerate(weights) if w} for line, weights in rows}

    def solutions(self) -> Iterator[Floats]:
        """The points that arrive from one more batch of starts. Their zeros are exact."""
        size = len(self.targets) * len(self.slices) * self.rank
        starts = min(_STARTS, _JACOBIAN_ENTRIES // size + 1)
        spread = self._random.choice([0.5, 1, 2], (starts, 1, 1))
        points = self._random.exponential(size=(starts, len(self.slices), self.rank)) ** spread
        points = self._balanced(points, 1 / self.rank)
        if len(self._zeros):
            *_, points = self._descend(points, _STEPS_BEFORE_ZEROS, until_all=True)
            self._make_zeros(points)
        for arrived in self._descend(points, _STEPS):
            for point in arrived:
                yield self._cleaned(point)

    def _balanced(self, points: Floats, mass: float | Floats) -> Floats:
        """With the same sum on every axis of a term, and this mass."""
        sums = (self._on_axis @ points)[:, self.axis_of]
        return points / numpy.where(sums > 0, sums, 1) * mass ** (1 / len(self._on_axis))

    def _make_zeros(self, points: Floats) -> None:
        """In each term of an observed zero, the least factor becomes zero, and then stays so."""
        starts, terms = numpy.arange(len(points))[:, None], numpy.arange(self.rank)
        for places in self._zeros:
            points[starts, places[points[:, places].argmin(1)], terms] = 0

    def _cleaned(self, point: Floats) -> Floats:
        """Without the weights that add next to nothing to any positive entry, or to the sum."""
        positive = self.targets > 0
        shares = self.jacobians(point[None])[0, positive] * point.ravel()
        matters = (shares / self.targets[positive, None]).max(0).reshape(point.shape) > 1e-9
        points = (point * matters)[None]
        return self._balanced(points, (self._on_axis @ points).prod(1, keepdims=True))[0]

    def _descend(self, points: Floats, steps: int, until_all: bool = False) -> Iterator[Floats]:
        """The points as they arrive. With ``until_all``, all of them after so many steps."""
        roots, damping = numpy.sqrt(points), numpy.full(len(points), 0.3)
        errors = self.errors(points) * self._scales
        costs = earlier = (errors**2).sum(1)
        for step in timed(count(1)):
            trial = roots - self._step(roots, errors, damping)
            new_errors = self.errors(trial**2) * self._scales
            is_better = (new_costs := (new_errors**2).sum(1)) < costs
            roots[is_better], errors[is_better] = trial[is_better], new_errors[is_better]
            costs = numpy.where(is_better, new_costs, costs)
            damping = numpy.where(is_better, damping / 4, damping * 5).clip(1e-13, 1e6)
            self.least_error = min(self.least_error, abs(errors / self._scales).max(1).min())
            if until_all:
                if step == steps:
                    yield roots**2
                    return
                continue
            goes_on = costs >= _ARRIVED
            yield roots[~goes_on] ** 2
            if step % 8 == 0:
                goes_on &= costs < 0.9 * earlier
                earlier = costs
            if step == steps or not goes_on.any():
                return
            roots, errors, costs, earlier, damping = (
                x[goes_on] for x in (roots, errors, costs, earlier, damping)
            )

    def _step(self, roots: Floats, errors: Floats, damping: Floats) -> Floats:
        slopes = self.jacobians(roots**2) * self._scales[:, None]
        slopes *= 2 * roots.reshape(len(roots), 1, -1)
        turned = slopes.transpose(0, 2, 1)
        normal = turned @ slopes
        diagonal = numpy.einsum("kii->ki", normal)
        diagonal += damping[:, None] * (1 + diagonal.max(1, keepdims=True)) / 10
        steps: Any = numpy.linalg.solve(normal, turned @ errors[:, :, None])
        return steps.reshape(roots.shape)
