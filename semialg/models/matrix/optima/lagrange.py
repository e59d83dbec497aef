"""The Lagrange system of section 3.2, solved exactly on the curve of three blocks.

With x and y for the masses of u on two blocks, the curve is a smooth cubic F = 0, and the critical
points satisfy one more equation G = 0. After a shear that separates them, the resultant gives their
x, and the first subresultant gives y as a rational function of x.
"""

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from semialg.base.errors import GaveUpError
from semialg.engines.pari import discriminant
from semialg.models.matrix.optima.conjugates import Conjugates, at_roots
from semialg.models.matrix.optima.distance import Distance, Sides

_SHEARS = (2, 3, 5, 7, 11, 13, 17, 19)


def _sides(sums: Sequence[fmpq], x: Any, y: Any, one: Any, shear: int) -> Sides:
    """The masses t of u, and the masses b/t of v with their denominators cleared."""
    t = [x + shear * y, y, one - x - (shear + 1) * y]
    return dict(enumerate(t)), {k: sums[k] * t[k - 1] * t[k - 2] for k in range(3)}


def _coefficients(polynomial: fmpq_mpoly, outer: int, inner: int, count: int) -> list[fmpq_poly]:
    """Those of the first powers of one variable, as polynomials in another."""
    coefficients = [fmpq_poly() for _ in range(count)]
    for exponents, c in polynomial.terms():
        coefficients[exponents[outer]][exponents[inner]] = c
    return coefficients


def _in_y(polynomial: fmpq_mpoly) -> list[fmpq_poly]:
    return _coefficients(polynomial, 0, 1, 4)


def critical_points(sums: Sequence[fmpq], distance: Distance) -> list[Conjugates] | None:
    """All the complex critical points, or None if they are not isolated."""
    y, x = fmpq_mpoly_ctx.get(("y", "x"), "lex").gens()
    for shear in _SHEARS:
        t, w = _sides(sums, x, y, 1, shear)
        D = t[0] * t[1] * t[2]
        F, above = sum(w.values()) - D, distance.squared(t, w, D)
        gy, gx = (above.derivative(k) * D - 2 * above * D.derivative(k) for k in (0, 1))
        G = (gx * F.derivative(0) - gy * F.derivative(1)) % F
        resultant = _in_y(F.resultant(G, "y"))[0]
        if resultant.is_zero():
            return None
        (f0, f1, f2, f3), (g0, g1, g2, _) = _in_y(F), _in_y(G)
        # At a common root of F and G, slope * y + offset = 0.
        lead = f2 * g2 - f3 * g1
        slope, offset = g2 * (f1 * g2 - f3 * g0) - lead * g1, g2 * g2 * f0 - lead * g0
        sides = _sides(sums, slope * fmpq_poly([0, 1]), -offset, slope, shear)
        found = list(at_roots(resultant, sides))
        if not any(points.vanishes(slope) for points in found):
            # The cubic passes through the corners of the triangle, which are poles.
            return [points for points in found if not any(map(points.vanishes, sides[0].values()))]
    return None


def critical_values(sums: Sequence[fmpq], distance: Distance) -> fmpq_poly:
    """A polynomial that vanishes at the squared distance of each critical completion.

    The points at the squared distance z have H(x, z) = 0, and at a critical one two of them meet.
    This discriminant costs far less than arithmetic in the field of the critical points.
    """
    y, x, z = fmpq_mpoly_ctx.get(("y", "x", "z"), "lex").gens()
    # No shear is cheapest, but fails if a symmetry gives points the same x and z in pairs.
    for shear in (0, *_SHEARS):
        t, w = _sides(sums, x, y, 1, shear)
        D = t[0] * t[1] * t[2]
        level = (sum(w.values()) - D).resultant(distance.squared(t, w, D) - z * D**2, "y")
        # The factors without z come from the poles.
        H: fmpq_mpoly = math.prod(f**power for f, power in level.factor()[1] if f.degrees()[2])
        if values := discriminant(_coefficients(H, 1, 2, H.degrees()[1] + 1)):
            return values
    raise GaveUpError("no shear separates the critical values")
