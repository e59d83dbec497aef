"""Exact completions of a tensor whose least mass is below 1.

The factorisations are u_s = r_s ∏ x_j^K_sj, where r_s is a root of a monomial in the data and x_j
is the exponential of the parameter z_j.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

from flint import arb, ctx, fmpq, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.limits import TIE
from semialg.base.precision import precision, refine
from semialg.base.rationals import Interval, midpoint
from semialg.base.shapes import Slice
from semialg.models.tensor.least_mass import Mass

# Up to this degree a rational equation is factored, so that simple roots come out simple.
_FACTORED_DEGREE = 32


def with_free_slice(mass: Mass, free: Slice) -> dict[Slice, RealAlgebraic]:
    """With no parameter: the weights if ``free`` takes the mass that is missing."""
    factors = _factors(mass, [])
    whole = math.prod(sum(factors[s] for s in axis) for axis in mass.lattice.axes)
    weights = _shares(mass, factors)
    return {s: u * whole if s[0] == free[0] else u for s, u in weights.items()} | {
        free: RealAlgebraic(1 - whole)
    }


def on_ray(mass: Mass, point: Sequence[fmpq], direction: int) -> dict[Slice, RealAlgebraic]:
    """The weights of the one completion on a ray along x_1, from a point of mass below 1."""

    def log_mass(x: Sequence[fmpq]) -> arb:
        return mass.at([arb(coordinate).log() for coordinate in x])[0]

    def short_ends() -> tuple[list[fmpq], fmpq] | None:
        balls = [arb(z).exp() for z in point]
        with precision(max(2, ctx.prec // 16)):
            inner = [midpoint(+ball) for ball in balls]
        if not log_mass(inner) < 0:
            return None
        # By convexity the mass crosses 1 once, so any change of sign brackets the crossing.
        outer = (inner[0] * fmpq(2) ** (direction * 2**k) for k in itertools.count())
        return inner, next(x for x in outer if log_mass([x, *inner[1:]]) > 0)

    (start, *others), end = refine(short_ends, "a completion", TIE, granted=16 * TIE.value)
    factors = _factors(mass, [fmpq(1), *others])
    slopes = [int(row[0]) for row in mass.kernel.tolist()]
    x = _root(_mass_equation(mass, factors, slopes), (min(start, end), max(start, end)))
    return _shares(mass, [u * x**k for u, k in zip(factors, slopes, strict=True)])


def _factors(mass: Mass, x: Sequence[fmpq]) -> list[RealAlgebraic]:
    rows = zip(mass.radicals(), mass.kernel.tolist(), strict=True)
    return [
        RealAlgebraic(power).root(degree) * math.prod(map(pow, x, map(int, exponents)))
        for (power, degree), exponents in rows
    ]


def _shares(mass: Mass, factors: Sequence[RealAlgebraic]) -> dict[Slice, RealAlgebraic]:
    sums = [sum(factors[s] for s in axis) for axis in mass.lattice.axes]
    pairs = zip(mass.lattice.slices, factors, strict=True)
    return {line: (u / sums[line[0]]).simplified() for line, u in pairs}


def _mass_equation(
    mass: Mass, factors: Sequence[RealAlgebraic], slopes: Sequence[int]
) -> dict[int, RealAlgebraic]:
    """The coefficients of M - 1 by exponent of x_1, times the power that makes it a polynomial."""
    terms = {0: RealAlgebraic(1)}
    for axis in mass.lattice.axes:
        before, terms = terms, defaultdict(RealAlgebraic)
        for (k, coefficient), s in itertools.product(before.items(), axis):
            terms[k + slopes[s]] += coefficient * factors[s]
    terms[0] -= 1
    least = min(terms)
    return {k - least: coefficient for k, coefficient in terms.items()}


def _root(terms: dict[int, RealAlgebraic], interval: Interval) -> RealAlgebraic:
    if max(terms) <= _FACTORED_DEGREE and all(c.is_plain_rational for c in terms.values()):
        equation = fmpq_poly([terms[k].a if k in terms else 0 for k in range(max(terms) + 1)])
        (f,) = (f for f, _ in equation.factor()[1] if f(interval[0]) * f(interval[1]) < 0)
        terms = dict(enumerate(map(RealAlgebraic, f.coeffs())))
    return RealAlgebraic.zero_of(terms, interval)
