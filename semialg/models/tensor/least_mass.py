"""The total mass M = ∏_axes Σ u_s on the positive solutions, and how its minimum compares with 1.

log M is strictly convex and coercive in the parameters z. Newton's method only proposes points
and weights; every conclusion comes from rational or ball arithmetic.
"""

import itertools
import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.algebra.recognition import Guess, algebraic_guess, rational_guess
from semialg.base.limits import TIE, TIE_DEGREE, amount
from semialg.base.precision import precision, refine
from semialg.base.progress import Deadline, Search, timed
from semialg.base.rationals import midpoint, rational_root
from semialg.base.shapes import Entry, Slice
from semialg.engines import child
from semialg.models.shared.certificates import excess_of_product
from semialg.tables.lattice import Lattice, monomial_value

# From so many bits on, a tie may have an irrational minimiser.
_ALGEBRAIC_BITS = 512
# FLINT cannot be interrupted, so a guess with more bits times degree gets a process of its own.
_QUICK_GUESS = 2**18
SEARCH = "the search for the least mass"


@dataclass(frozen=True)
class Comparison:
    """The sign of (least mass - 1), with what shows it."""

    sign: int
    point: tuple[fmpq, ...] = ()
    """Parameters at which the mass is below 1."""
    weights: Mapping[Entry, fmpq] = field(default_factory=dict)
    """Weights whose `excess_of_product` is positive."""
    factors: Mapping[Slice, RealAlgebraic] = field(default_factory=dict)
    """The probability vectors at which the mass is least, and 1."""


class Mass:
    """M for positive values that satisfy the binomials. Balls have the precision in force."""

    def __init__(self, lattice: Lattice, values: Mapping[Entry, fmpq]) -> None:
        self.lattice, self.values = lattice, values
        self.powers, self.kernel = lattice.solution
        self._offsets: dict[int, arb_mat] = {}
        self._best = [arb(0)] * lattice.parameters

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
        with precision():
            if not self._best and (factors := self._rational_tie()):
                return Comparison(0, factors={s: RealAlgebraic(u) for s, u in factors.items()})

        def attempt() -> Comparison | None:
            point = self._descend(until=-0.01)
            log_mass, shares = self.at(point)
            if log_mass < 0:
                return Comparison(-1, point=tuple(map(midpoint, point)))
            if log_mass > 0 and (weights := self._weights(shares)):
                return Comparison(1, weights=weights)
            factors = self._tie(rational_guess(shares))
            if not factors and point and ctx.prec >= _ALGEBRAIC_BITS and log_mass.contains(0):
                ties = (self._tie(_algebraic_guess(shares, degree)) for degree in _tie_degrees())
                factors = next(filter(None, ties), {})
            return Comparison(0, factors=factors) if factors else None

        ties = f"ties up to the limit tie_degree={amount(TIE_DEGREE.value)}"
        with Search(SEARCH):
            return refine(attempt, f"telling the total mass from 1, with {ties},", TIE)

    def minimum(self) -> tuple[arb, list[arb]]:
        """Balls around the least mass and its shares. They are infinite if the precision is low."""
        if point := self._descend():
            # If a Newton step from all of a box stays inside it, the gradient vanishes there.
            box = [z + arb(0, arb(2) ** -(ctx.prec // 2)) for z in point]
            gradient, hessian = self._derivatives(point)[0], self._derivatives(box)[1]
            step = hessian.solve(gradient, nonstop=True).entries()
            point = [z - d for z, d in zip(point, step, strict=True)]
            if not all(
                z.is_finite() and x.contains_interior(z) for x, z in zip(box, point, strict=True)
            ):
                point = [arb(0, math.inf)] * len(point)
        log_mass, shares = self.at(point)
        return log_mass.exp(), shares

    def rational_minimum(self) -> fmpq | None:
        """The least mass, if its shares are rational and the precision in force shows them."""
        least = self._mass_at(rational_guess(self.at(self._descend())[1]))
        return None if least is None else least[0]

    def _derivatives(self, point: Sequence[arb]) -> tuple[arb_mat, arb_mat]:
        """The gradient and the Hessian of log M: means and covariances under the shares."""
        shares, kernel = self.at(point)[1], arb_mat(self.kernel)
        by_axis = arb_mat(len(shares), len(self.lattice.axes))
        diagonal = arb_mat(len(shares), len(shares))
        for s, (axis, _) in enumerate(self.lattice.slices):
            by_axis[s, axis] = diagonal[s, s] = shares[s]
        means = kernel.transpose() * by_axis
        gradient = arb_mat([[sum(row)] for row in means.tolist()])
        return gradient, kernel.transpose() * diagonal * kernel - means * means.transpose()

    def _descend(self, until: float = -math.inf) -> list[arb]:
        """Damped Newton steps from the best point so far, to the minimum or ``until`` log M."""
        if self._best:
            with Search(SEARCH):
                self._best = self._newton_steps(self._best, until)
        return self._best

    def _newton_steps(self, point: list[arb], until: float) -> list[arb]:
        radius, noise, value = arb(4), arb(2) ** (12 - ctx.prec), self.at(point)[0]
        # Where the mass is nearly flat, a step gains about one bit.
        for _ in timed(range(200 + ctx.prec)):
            gradient, hessian = self._derivatives(point)
            slope = sum(abs(g.mid()) for g in gradient.entries())
            is_noise = all(g.contains(0) for g in gradient.entries()) or not slope > noise
            if value < until or is_noise:
                break
            for j in range(len(point)):
                hessian[j, j] += slope / radius
            step = hessian.mid().solve(gradient.mid(), nonstop=True, algorithm="approx")
            trial = [(z - d).mid() for z, d in zip(point, step.entries(), strict=True)]
            trial_value = self.at(trial)[0]
            if trial_value.is_finite() and not trial_value > value:
                point, value, radius = trial, trial_value, radius * 2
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
        for row in timed(self.powers.tolist()):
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

    def _tie(self, guess: Guess | None) -> dict[Slice, RealAlgebraic]:
        """The shares, if they are those of a least mass 1."""
        shares = guess.values() if guess and self._mass_at(guess) == 1 else None
        if shares is None or not all(u > 0 for u in shares):
            return {}
        return dict(zip(self.lattice.slices, shares, strict=True))

    def _mass_at(self, guess: Guess) -> fmpq_poly | None:
        """The mass, if these shares add up to 1, fit the data and have the gradient zero.

        The shares and the mass are residues modulo the polynomial of the guess.
        """
        shares, modulus = guess.numbers, guess.modulus
        if any(sum(shares[s] for s in axis) != 1 for axis in self.lattice.axes):
            return None
        for direction in self.kernel.transpose().tolist():
            if sum(map(operator.mul, shares, direction)):
                return None
        factors = dict(zip(self.lattice.slices, shares, strict=True))
        first, *others = (
            math.prod(factors[s] for s in enumerate(e)) % modulus / self.values[e]
            for e in self.lattice.entries
        )
        return first.xgcd(modulus)[1] if first and all(x == first for x in others) else None


def _tie_degrees() -> list[int]:
    """The bounds on the degree of a tie that are tried at the precision in force."""
    most = int(min(TIE_DEGREE.value, ctx.prec))
    # The work of a lattice reduction grows fast with the degree, so the highest is left to the end.
    usual, is_last = min(math.isqrt(ctx.prec) // 8, most), 2 * ctx.prec > TIE.value
    return [degree for degree in sorted({usual, most if is_last else usual}) if degree > 1]


def _algebraic_guess(shares: list[arb], degree: int) -> Guess | None:
    if degree * ctx.prec <= _QUICK_GUESS:
        return algebraic_guess(shares, degree)
    arguments = list(map(midpoint, shares)), ctx.prec, degree
    if (found := child.call("the search for a tie", Deadline(), _guess, *arguments)) is None:
        return None
    (modulus, *numbers), near = found
    return Guess(fmpq_poly(modulus), list(map(fmpq_poly, numbers)), near)


def _guess(shares: list[fmpq], bits: int, degree: int) -> tuple[list[list[fmpq]], fmpq] | None:
    """`algebraic_guess`, with its polynomials as coefficients, which a child process can send."""
    with precision(bits):
        guess = algebraic_guess(list(map(arb, shares)), degree)
    return guess and ([f.coeffs() for f in (guess.modulus, *guess.numbers)], guess.near)
