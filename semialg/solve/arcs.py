"""Exact candidates for an optimum on a component that has a free line and dimension at most 1.

Such a component is a rational arc, so the candidates are its critical points and its ends.
"""

from __future__ import annotations

import math
from functools import reduce

from flint import fmpq_poly

from semialg.solve.components import Component
from semialg.solve.conjugates import Conjugates, at_roots
from semialg.solve.distance import Distance, Part, Sides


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
