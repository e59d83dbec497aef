"""Exact candidates for an optimum on a component that has a free line and dimension at most 1.

Such a component is a rational arc, so the candidates are its critical points and its ends.
"""

import math
from contextlib import suppress
from functools import reduce
from typing import Any

from flint import fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic, quadratic_roots
from semialg.base.precision import precision
from semialg.models.matrix.optima.conjugates import Conjugates, at_roots
from semialg.models.matrix.optima.distance import Distance, Part, Sides
from semialg.models.matrix.vertex_covers import Component


def _parametrisation(part: Component) -> Sides:
    """On each axis, coprime polynomials to which the masses are proportional."""
    sums, z, one = part.structure.sums, fmpq_poly([0, 1]), fmpq_poly([1])
    axis = part.free[-1][0]
    others: list[Part] = [*range(len(sums)), *(x for x in part.free if x[0] != axis)]
    *rest, last = (line for line in part.free if line[0] == axis)
    whole = z * (1 - z) if len(others) == 2 else one
    far = dict(zip(others, (z, 1 - z) if len(others) == 2 else (one,), strict=True))
    near: dict[Part, fmpq_poly] = {l: b * whole // far[l] for l, b in enumerate(sums)}
    near |= dict.fromkeys(rest, z)
    near[last] = whole - sum(near.values())
    common = reduce(fmpq_poly.gcd, near.values())
    near = {k: mass // common for k, mass in near.items()}
    return (far, near) if axis else (near, far)


def arc_candidates(part: Component, distance: Distance) -> list[Conjugates] | None:
    """The critical points and the ends, or None if all points tie."""
    x, y = sides = _parametrisation(part)
    unit: fmpq_poly = sum(x.values()) * sum(y.values())
    equation = fmpq_poly([0, 1])
    if part.dimension:
        above = distance.squared(x, y, unit)
        slope = above.derivative() * unit - 2 * above * unit.derivative()
        if slope.is_zero():
            return None
        equation = math.prod([slope, *x.values(), *y.values()])
    return [points for points in at_roots(equation, sides) if not points.vanishes(unit)]


def along_arc(part: Component, count: int) -> list[Sides]:
    """The masses at so many points from one end of an arc to the other, in floats."""
    sides = _parametrisation(part)
    polynomials = [f for side in sides for f in side.values()]

    def masses(z: Any) -> list[dict[Part, Any]]:
        values = [{k: (f[2] * z + f[1]) * z + f[0] for k, f in side.items()} for side in sides]
        return [{k: x / sum(side.values()) for k, x in side.items()} for side in values]

    def is_completion(z: RealAlgebraic) -> bool:
        with suppress(ZeroDivisionError):
            return all(x >= 0 for side in masses(z) for x in side.values())
        return False

    # Each mass has degree at most two, and at each end one of them vanishes.
    roots = (z for f in polynomials for z in quadratic_roots(f))
    low, *_, high = sorted(filter(is_completion, roots))
    with precision(128 + 4 * max(f.numer().height_bits() for f in polynomials)):
        start, end = low.ball(), high.ball()
        points = [masses((start * (count - 1 - k) + end * k) / (count - 1)) for k in range(count)]
    rounded = ([{k: max(float(x), 0.0) for k, x in side.items()} for side in p] for p in points)
    return [(x, y) for x, y in rounded]
