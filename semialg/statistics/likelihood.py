"""G² as a function of the logarithms of the factors, and Newton's method on it.

Let m be the fitted counts, n the counts and n0 the surplus of the total N. If the unobserved cells
are fitted with H in all, put θ = 1 - n0/H. At a stationary point each slice has the margin of n in
m + θ·(unobserved cells). Where θ ≥ 0 the problem is convex, and θ = 0 is quasi-independence.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from semialg.base.errors import GaveUpError
from semialg.base.progress import Deadline
from semialg.statistics.design import Array
from semialg.statistics.linear import Solver
from semialg.statistics.sample import Sample

_STEPS = 500
# Steps are measured by the relative change of the fitted counts. One below the first bound is the
# last. So is one below the second that has stopped shrinking, since it is then rounding alone.
_CONVERGED, _ROUNDING = 1e-9, 1e-5
# Where the optimum is a whole curve, steps along it stay long, but promise no gain.
_LEVEL = 1e-16
# No step changes the logarithm of a fitted count by more.
_LONGEST = 4.0
# The Hessian is singular along A's kernel, so some damping always stays.
_LEAST_DAMPING = 1e-13


@dataclass(frozen=True)
class Point:
    """A table of rank one."""

    log_shares: Array
    """Of the factors, which add up to 1 on each axis."""
    log_mass: float
    fitted: Array
    G2: float
    excess: float
    """H - n0, or 0 where the total does not bind."""
    has_converged: bool = False


def deviances(counts: Array, log_fitted: Array) -> Array:
    """Each cell's part of G², written so that it is nonnegative and loses no digits."""
    gap = log_fitted - np.log(np.where(counts > 0, counts, 1))
    return 2 * np.where(counts > 0, counts * (np.expm1(gap) - gap), np.exp(log_fitted))


def pooled_deviance(surplus: float, excess: float) -> float:
    """That of the unobserved cells together."""
    if not surplus:
        return 2 * max(excess, 0.0)
    return 2 * (excess - surplus * math.log1p(excess / surplus)) if excess > -surplus else math.inf


class Likelihood:
    """That of a sample with a positive count.

    If it is convex, the mass may stay below N. A G² below ``enough`` counts as converged.
    """

    def __init__(
        self, sample: Sample, deadline: Deadline, is_convex: bool = True, enough: float = 0
    ) -> None:
        self.design, self.counts, self.surplus = sample.design, sample.counts, sample.surplus or 0.0
        self.observed, self.total = self.counts.sum(), sample.total
        self.deadline, self.is_convex, self.enough = deadline, is_convex, enough
        self.solver = Solver(self.design, deadline)
        self.unit = min(self.counts[self.counts > 0].min(), self.surplus or math.inf)
        """Fitted counts below this need only be accurate in its terms."""

    def at(self, logs: Array) -> Point:
        """The best multiple of the table with these factors."""
        log_shares = self.design.log_shares(logs)
        on_entries = self.design.on_entries(log_shares)
        top = on_entries.max()
        log_mass = math.log(self.observed / np.exp(on_entries - top).sum()) - top
        if binds := not self.is_convex or log_mass > math.log(self.total):
            log_mass = math.log(self.total)
        fitted = np.exp(log_fitted := on_entries + log_mass)
        excess = float((self.counts - fitted).sum()) if binds else 0.0
        G2 = deviances(self.counts, log_fitted).sum() + pooled_deviance(self.surplus, excess)
        return Point(log_shares, log_mass, fitted, float(G2), excess, 0 <= G2 < self.enough)

    def optimum(self, *starts: Array) -> Point:
        """The minimum of a convex G², from the best of the starts."""
        point = self.descend(min(map(self.at, starts), key=lambda point: point.G2))
        return converged(point)

    def descend(self, point: Point, steps: int = _STEPS) -> Point:
        """Damped Newton steps, to a stationary point or for as long as they help."""
        damping, last_size = _LEAST_DAMPING, math.inf
        for _ in self.deadline.steps(range(steps), "the fit"):
            if point.has_converged:
                break
            step, slope = self._newton_step(point, damping)
            better = None
            if step is not None:
                size = self._size(step, point)
                is_level = abs(slope) < _LEVEL * self.unit
                if size < _CONVERGED or last_size / 2 < size < _ROUNDING or is_level:
                    last = self.at(point.log_shares + step)
                    is_better = point.G2 + self._noise(point) >= last.G2
                    return replace(last if is_better else point, has_converged=True)
                last_size = size if damping == _LEAST_DAMPING else math.inf
                if slope < self._noise(point):
                    better = next(self._improvements(point, step), None)
            if better is not None:
                point, damping = better, max(damping / 30, _LEAST_DAMPING)
            elif (damping := max(damping * 30, 1e-8)) > 1e4:
                break
        return point

    def _newton_step(self, point: Point, damping: float) -> tuple[Array | None, float]:
        """The step, and the slope of G² along it."""
        design = self.design
        margins = design.margins(point.fitted)
        gradient = design.margins(point.fitted - self.counts)
        values, diagonal = point.fitted, margins * (1 + damping)
        border, corner = np.zeros((design.slice_count, 0)), np.zeros(0)
        if point.excess:
            hidden, shares = self.surplus + point.excess, np.exp(point.log_shares)
            theta, totals = self._theta(point), self.total * shares
            gradient = gradient + theta * (totals - margins)
            values = (1 - theta) * values
            diagonal = (1 - theta) * diagonal + (theta + damping * abs(theta)) * totals
            # The step keeps the sum of each axis. The last column is the term of rank one that H
            # adds to the Hessian.
            sums = shares[:, None] * (design.axis_of[:, None] == np.arange(design.order))
            border = np.column_stack([sums, margins * math.sqrt(self.surplus) / hidden])
            corner = np.append(np.zeros(design.order), -1.0)
        step = self.solver.solve(values, diagonal, border, corner, -gradient)
        return step, 0.0 if step is None else 2 * float(gradient @ step)

    def _theta(self, point: Point) -> float:
        return point.excess and point.excess / max(self.surplus + point.excess, 1e-300)

    def _size(self, step: Array, point: Point) -> float:
        weights = (np.maximum(point.fitted, self.counts) / self.unit).clip(max=1)
        size = abs(self.design.on_entries(step) * weights).max()
        if point.excess:
            weights = (np.exp(point.log_shares) * self.total / self.unit).clip(max=1)
            size = max(size, abs(step * weights).max())
        return size

    def _noise(self, point: Point) -> float:
        """A bound on the rounding of G²."""
        misfit = (
            abs(point.fitted - self.counts).sum()
            + (1e-12 + abs(self._theta(point))) * self.observed
        )
        return 1e-14 * (point.G2 + misfit * (10 - point.log_shares.min()))

    def _improvements(self, point: Point, step: Array) -> Iterator[Point]:
        """The points along the step, ever nearer, that are no worse."""
        step = step * _LONGEST / max(abs(self.design.on_entries(step)).max(), _LONGEST)
        bound = point.G2 + self._noise(point)
        for halvings in range(12):
            if bound >= (trial := self.at(point.log_shares + step / 2**halvings)).G2:
                yield trial


def converged(point: Point) -> Point:
    if not point.has_converged:
        raise GaveUpError(
            "the fit did not converge in floating point; the counts may differ too much in size"
        )
    return point
