"""The search, in floats, for R nonnegative terms of rank one with the data and the sum 1.

It only guides: `exact_terms` and `certified_terms` turn what it finds into a proof. A *point* is an
array with a weight for each slice and term.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy
from numpy.typing import NDArray

from semialg.base.limits import UNKNOWNS
from semialg.base.progress import timed
from semialg.base.rationals import to_float
from semialg.base.shapes import all_slices
from semialg.models.low_rank.exact_terms import Point
from semialg.tables.partial_table import PartialTable

Floats = NDArray[numpy.float64]

# A start has arrived when the mean of its squared relative errors is less than this.
_ARRIVED = 1e-26
# One that gains less than a tenth in `_PATIENCE` steps is dropped.
_STEPS, _STEPS_BEFORE_ZEROS, _PATIENCE = 150, 12, 8
# The weights of a start are exponential variables to one of these powers. Nearly equal terms
# meet the fewest local minima.
_SPREADS = (0.003, 0.1, 0.5, 0.003, 1)
# So many starts go together, unless their Jacobians would have more than so many entries.
_STARTS, _JACOBIAN_ENTRIES = 10, 10**6
# The rough fit of the scales goes over the axes so many times.
_SWEEPS = 5
# Positive entries are raised to this, so that their reciprocals and squares stay floats.
_TINY = 1e-100


class Descent:
    """The equations of the data and of the sum, and a seeded stream of starts for solving them."""

    def __init__(self, table: PartialTable, rank: int) -> None:
        self.table, self.rank, self.entries = table, rank, table.pattern.entries
        used = table.pattern.used_slices
        # One empty slice can take all the mass that the empty slices could.
        empty = (line for line in all_slices(table.shape) if line not in used)
        self.slices = sorted({*used, next(empty, min(used))})
        UNKNOWNS.require(len(self.slices) * rank, "the search for a mixture has {} unknowns")
        place = {line: k for k, line in enumerate(self.slices)}
        self.places = numpy.array([[place[s] for s in enumerate(e)] for e in self.entries])
        self.axis_of = numpy.array([axis for axis, _ in self.slices])
        self._on_axis = (self.axis_of == numpy.arange(len(table.shape))[:, None]).astype(float)
        data = (table.values[entry] for entry in self.entries)
        self.targets = numpy.array([*(max(to_float(x), _TINY) if x else 0 for x in data), 1])
        self._zeros = self.places[self.targets[:-1] == 0]
        self.sizes = numpy.where(self.targets > 0, self.targets, 1 / len(self.targets))
        """What the errors are relative to."""
        self._weights = numpy.append(numpy.full(len(self.places), len(self.places) ** -0.5), 0.3)
        self._started = 0
        self._scales = self._rank_one_scales()
        self._random = numpy.random.default_rng(0)
        self.least_error = numpy.inf
        """The largest difference from an entry or from the sum 1, at the best point so far."""

    def _rank_one_scales(self) -> Floats:
        """A rough fit of one term to the logarithms of the positive entries."""
        positive = self.targets[:-1] > 0
        places, wanted = self.places[positive], numpy.log(self.targets[:-1][positive])
        logs = numpy.full(len(self.slices), -numpy.log(len(self.slices)))
        for on_axis in [*places.T] * _SWEEPS:
            gaps = numpy.bincount(on_axis, wanted - logs[places].sum(1), len(logs))
            logs += gaps / (numpy.bincount(on_axis, minlength=len(logs)) + 0.1)
        return numpy.exp(logs)[:, None]

    def values(self, points: Floats) -> Floats:
        """The observed entries at each point, and then the sum."""
        entries = points[:, self.places].prod(2).sum(2)
        mass = (self._on_axis @ points).prod(1).sum(1)
        return numpy.column_stack([entries, mass])

    def jacobians(self, points: Floats) -> Floats:
        """The derivatives of the `values`, by the weights in one row."""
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
        numbers = self._started + numpy.arange(starts)
        self._started += starts
        spread = numpy.take(_SPREADS, numbers, mode="wrap")[:, None, None]
        points = self._random.exponential(size=(starts, len(self.slices), self.rank)) ** spread
        points[_is_by_scale(numbers)] *= self._scales
        points = self._balanced(points, 1 / self.rank)
        if len(self._zeros):
            first = _Starts(self, points, numbers)
            for _ in timed(range(_STEPS_BEFORE_ZEROS)):
                first.step()
            self._make_zeros(points := first.roots**2)
        moving = _Starts(self, points, numbers)
        earlier = moving.costs
        for step in timed(range(1, _STEPS + 1)):
            moving.step()
            goes_on = moving.costs >= _ARRIVED
            yield from map(self._cleaned, moving.roots[~goes_on] ** 2)
            if step % _PATIENCE == 0:
                goes_on &= moving.costs < 0.9 * earlier
                earlier = moving.costs
            if not goes_on.any():
                return
            moving.keep(goes_on)
            earlier = earlier[goes_on]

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

    def logarithmic_errors(self, points: Floats) -> tuple[Floats, Floats]:
        """The errors as they are minimised, and their derivatives by the `values`."""
        values = self.values(points)
        self.least_error = min(self.least_error, abs(values - self.targets).max(1).min())
        ratios = ((values + self.sizes * (self.targets == 0)) / self.sizes).clip(_TINY)
        return self._weights * numpy.log(ratios), self._weights / (ratios * self.sizes)


def _is_by_scale(numbers: NDArray[Any]) -> NDArray[Any]:
    """Every other start sets and damps each weight by its own scale, which suits uneven data."""
    return numbers % 2 == 1


class _Starts:
    """Points that descend together by Levenberg and Marquardt's method, in their square roots."""

    def __init__(self, descent: Descent, points: Floats, numbers: NDArray[Any]) -> None:
        self.descent, self.roots = descent, numpy.sqrt(points)
        self.errors, self.scales = descent.logarithmic_errors(points)
        self.damping = numpy.full(len(points), 0.3)
        self.is_by_scale = _is_by_scale(numbers)

    @property
    def costs(self) -> Floats:
        return (self.errors**2).sum(1)

    def keep(self, chosen: NDArray[Any]) -> None:
        for name in "roots", "errors", "scales", "damping", "is_by_scale":
            setattr(self, name, getattr(self, name)[chosen])

    @numpy.errstate(all="ignore")
    def step(self) -> None:
        """A step that overflows or has no solution is no better, and so is not taken."""
        slopes = self.descent.jacobians(self.roots**2) * self.scales[:, :, None]
        slopes *= 2 * self.roots.reshape(len(slopes), 1, -1)
        turned = slopes.transpose(0, 2, 1)
        diagonal = numpy.einsum("kii->ki", normal := turned @ slopes)
        own = diagonal.reshape(self.roots.shape).max(2).repeat(self.descent.rank, 1) + 1e-9
        common = (1 + diagonal.max(1, keepdims=True)) / 10
        diagonal += self.damping[:, None] * numpy.where(self.is_by_scale[:, None], own, common)
        trial = self.roots
        with suppress(numpy.linalg.LinAlgError):
            steps = numpy.linalg.solve(normal, turned @ self.errors[:, :, None])
            trial = self.roots - steps.reshape(self.roots.shape)
        errors, scales = self.descent.logarithmic_errors(trial**2)
        is_better = (errors**2).sum(1) < self.costs
        for old, new in (self.roots, trial), (self.errors, errors), (self.scales, scales):
            old[is_better] = new[is_better]
        self.damping = (self.damping * numpy.where(is_better, 1 / 4, 5)).clip(1e-13, 1e6)
