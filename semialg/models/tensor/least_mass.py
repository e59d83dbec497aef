"""The total mass M = ∏_axes Σ u_s on the positive solutions, and how its minimum compares with 1.

log M is strictly convex and coercive in the parameters z. Newton's method only proposes points
and weights; every conclusion comes from rational or ball arithmetic.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from semialg.base.limits import TIE
from semialg.base.precision import precision, refine
from semialg.base.progress import Deadline
from semialg.base.rationals import midpoint, rational_root, simple_fraction
from semialg.base.shapes import Entry, Slice
from semialg.models.shared.certificates import excess_of_product
from semialg.tables.lattice import Lattice, monomial_value


@dataclass(frozen=True)
class Comparison:
    """The sign of (least mass - 1), with what shows it."""

    sign: int
    point: tuple[fmpq, ...] = ()
    """Parameters at which the mass is below 1."""
    weights: Mapping[Entry, fmpq] = field(default_factory=dict)
    """Weights whose `excess_of_product` is positive."""
    factors: Mapping[Slice, fmpq] = field(default_factory=dict)
    """The probability vectors at which the mass is least, and 1."""


class Mass:
    """M for positive values that satisfy the binomials. Balls have the precision in force."""

    def __init__(self, lattice: Lattice, values: Mapping[Entry, fmpq]) -> None:
        self.lattice, self.values = lattice, values
        self.powers, self.kernel = lattice.solution
        self.deadline = Deadline()
        self._offsets: dict[int, arb_mat] = {}

    def at(self, point: Sequence[arb | fmpq]) -> tuple[arb, list[arb]]:
        """log M, and the factors u scaled to add up to 1 on each axis."""
        if ctx.prec not in self._offsets:
            logs = arb_mat([[arb(self.values[e]).log()] for e in self.lattice.entries])
            self._offsets[ctx.prec] = arb_mat(self.powers) * logs
        logs = self._offsets[ctx.prec]
        if point:
            logs = logs + arb_mat(self.kernel) * arb_mat([[z] for z in point])
        factors = [w.exp() for w in logs.entries()]
        sums = [sum(factors[s] for s in axis) for axis in self.lattice.axes]
        shares = [u / sums[axis] for u, (axis, _) in zip(factors, self.lattice.slices, strict=True)]
        return math.prod(sums, start=arb(1)).log(), shares

    def compare(self) -> Comparison:
        """Compare the least mass with 1, or give up at the limit."""
        point = [arb(0)] * self.lattice.parameters
        with precision():
            if not point and (factors := self._rational_tie()):
                return Comparison(0, factors=factors)

        def attempt() -> Comparison | None:
            point[:] = self._descend(point)
            log_mass, shares = self.at(point)
            if log_mass < 0:
                return Comparison(-1, point=tuple(map(midpoint, point)))
            if log_mass > 0 and (weights := self._weights(shares)):
                return Comparison(1, weights=weights)
            guess = [simple_fraction(share, ctx.prec // 3) for share in shares]
            factors = dict(zip(self.lattice.slices, guess, strict=True))
            return Comparison(0, factors=factors) if self._is_minimum(guess) else None

        return refine(attempt, "telling the total mass from 1", TIE)

    def _descend(self, point: list[arb]) -> list[arb]:
        """Damped Newton steps, until the minimum or a mass clearly below 1."""
        if not point:
            return point
        size, kernel, radius = len(point), arb_mat(self.kernel), arb(4)
        transposed, noise = kernel.transpose(), arb(2) ** (12 - ctx.prec)
        value, shares = self.at(point)
        for _ in self.deadline.steps(range(200), "the search for the least mass"):
            by_axis = arb_mat(len(shares), len(self.lattice.axes))
            diagonal = arb_mat(len(shares), len(shares))
            for s, (axis, _index) in enumerate(self.lattice.slices):
                by_axis[s, axis] = diagonal[s, s] = shares[s].mid()
            means = transposed * by_axis
            gradient = arb_mat([[sum(row)] for row in means.tolist()])
            slope = sum(abs(g.mid()) for g in gradient.entries())
            if value < -0.01 or not slope > noise:
                break
            hessian = transposed * diagonal * kernel - means * means.transpose()
            for j in range(size):
                hessian[j, j] += slope / radius
            step = hessian.mid().solve(gradient.mid(), nonstop=True, algorithm="approx")
            trial = [(z - d).mid() for z, d in zip(point, step.entries(), strict=True)]
            trial_value, trial_shares = self.at(trial)
            if trial_value.is_finite() and not trial_value > value:
                point, value, shares, radius = trial, trial_value, trial_shares, radius * 2
            else:
                radius /= 8
        return point

    def _weights(self, shares: list[arb]) -> dict[Entry, fmpq]:
        """Short weights whose marginals are near the shares, if they prove M > 1."""
        proposed = (arb_mat([shares]) * arb_mat(self.powers)).entries()
        for digits in 2, ctx.prec // 8, ctx.prec // 4:
            counts = [(midpoint(weight) * 10**digits).round() for weight in proposed]
            if total := sum(counts):
                pairs = zip(self.lattice.entries, counts, strict=True)
                weights = {entry: fmpq(count, total) for entry, count in pairs if count}
                if excess_of_product(self.values, weights.items()) > 0:
                    return weights
        return {}

    def radicals(self) -> Iterator[tuple[fmpq, int]]:
        """Each factor u at z = 0, as a rational and the degree of its root."""
        for row in self.powers.tolist():
            degree = math.lcm(*(int(a.q) for a in row))
            pairs = zip(self.lattice.entries, row, strict=True)
            yield monomial_value({e: int(a * degree) for e, a in pairs if a}, self.values), degree

    def _rational_tie(self) -> dict[Slice, fmpq]:
        # A constant mass is a sum of positive radicals, so it is 1 only if each is rational.
        if not self.at(())[0].contains(0):
            return {}
        factors: list[Any] = list(
            itertools.takewhile(bool, starmap(rational_root, self.radicals()))
        )
        if len(factors) < len(self.lattice.slices):
            return {}
        sums = [sum(factors[s] for s in axis) for axis in self.lattice.axes]
        pairs = zip(self.lattice.slices, factors, strict=True)
        return {s: u / sums[s[0]] for s, u in pairs} if math.prod(sums) == 1 else {}

    def _is_minimum(self, shares: list[fmpq]) -> bool:
        """Whether these are probability vectors that fit the data, with gradient zero."""
        factors = dict(zip(self.lattice.slices, shares, strict=True))
        return (
            all(sum(shares[s] for s in axis) == 1 for axis in self.lattice.axes)
            and all(
                math.prod(factors[s] for s in enumerate(e)) == self.values[e]
                for e in self.lattice.entries
            )
            and not any((fmpq_mat([shares]) * self.kernel).entries())
        )
