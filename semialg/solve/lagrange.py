"""The Lagrange system of section 3.2, solved exactly on the curve of three blocks.

With x and y for the masses of u on two blocks, the curve is a cubic F = 0. After a shear that
separates the critical points, a resultant gives their x, and a gcd over each number field their y.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly

from semialg.engines.pari import from_pari, minimal_polynomial, pari


@dataclass(frozen=True)
class CriticalPoint:
    """A real critical point. Its squared distance is the real root ``index`` of ``polynomial``."""

    masses: tuple[arb, ...]
    polynomial: fmpq_poly
    index: int
    value: arb

    @property
    def is_feasible(self) -> bool:
        return all(t >= 0 for t in self.masses)


def _real_roots(polynomial: fmpq_poly) -> list[arb]:
    return [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def _at(polynomial: fmpq_poly, x: arb) -> arb:
    return sum((c * x**k for k, c in enumerate(polynomial.coeffs())), arb(0))


def critical_points(
    b: Sequence[fmpq],
    norms: Sequence[Sequence[fmpq]],
    cross: Sequence[Sequence[fmpq]],
    constant: fmpq,
) -> tuple[int, list[CriticalPoint]] | None:
    """The number of complex critical points, and the real ones, of

        (Σ norms[0][k] t_k²)(Σ norms[1][l] w_l²) - 2 Σ cross[k][l] t_k w_l + constant

    on Σ t = Σ w = 1, where w = b/t. None if no shear separates them.
    """
    gp = pari()
    X, Y = gp.Pol([1, 0], "x"), gp.Pol([1, 0], "y")
    x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()

    def over(field: Any, polynomial: Any, first: Any = X) -> Any:
        # PARI's x has the higher priority, so it plays the unknown over a field in y.
        return sum(
            gp(int(c.p)) / int(c.q) * field ** int(i) * first ** int(j)
            for (i, j), c in polynomial.terms()
        )

    for shear in 2, 3, 5, 7, 11:
        t = [x + shear * y, y, 1 - x - (shear + 1) * y]
        D = t[0] * t[1] * t[2]
        w = [b[k] * t[k - 1] * t[k - 2] for k in range(3)]
        F = sum(w) - D
        squares = [
            sum(n * z**2 for n, z in zip(*side, strict=True))
            for side in zip(norms, (t, w), strict=True)
        ]
        mixed = sum(cross[k][l] * t[k] * w[l] for k in range(3) for l in range(3))
        above = squares[0] * squares[1] - 2 * D * mixed + constant * D**2
        gx, gy = (above.derivative(k) * D - 2 * above * D.derivative(k) for k in (0, 1))
        G = gx * F.derivative(1) - gy * F.derivative(0)
        resultant, count, found = F.resultant(G, "y"), 0, []
        if resultant.is_zero():
            return None
        for factor, _ in resultant.factor()[1]:
            modulus = over(Y, factor, 1)
            root = gp.Mod(Y, modulus)
            common = gp.gcd(over(root, F), over(root, G))
            if common.poldegree(X) > 1:
                common = common / gp.gcd(common, common.deriv(X))
            if common.poldegree(X) != 1:
                break
            second = -common.polcoef(0, X) / common.polcoef(1, X)
            if over(root, D, second) == 0:
                continue
            count += int(factor.total_degree())
            value = over(root, above, second) / over(root, D, second) ** 2
            equations = from_pari(modulus), from_pari(value)
            found += embeddings(*equations, [from_pari(over(root, z, second)) for z in t])
        else:
            return count, found
    return None


def embeddings(field: fmpq_poly, value: fmpq_poly, masses: list[fmpq_poly]) -> list[CriticalPoint]:
    """The points at the real roots of ``field``. A mass is exactly zero or has a certain sign."""
    minimal = minimal_polynomial(value, field)
    bits = 256 + 2 * max(p.numer().height_bits() for p in (value, *masses))
    while True:
        with ctx.workprec(bits):
            values, points = _real_roots(minimal), []
            roots = _real_roots(field)
            for root in roots:
                t = tuple(_at(mass, root) for mass in masses)
                matches = [k for k, v in enumerate(values) if v.overlaps(_at(value, root))]
                if len(matches) == 1 and all(z.rel_accuracy_bits() > 100 for z in t):
                    points.append(CriticalPoint(t, minimal, matches[0], values[matches[0]]))
        if len(points) == len(roots):
            return points
        bits *= 2
