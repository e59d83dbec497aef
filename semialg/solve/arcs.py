"""Exact candidates for an optimum on a component that has a free line and dimension at most 1.

Such a component is a rational arc, so the candidates are its critical points and its ends.
"""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq, fmpq_poly

from semialg.core.graph import Entry, Slice
from semialg.solve.components import Component
from semialg.solve.lagrange import CriticalPoint, embeddings


def _parametrisation(part: Component) -> tuple[list[dict[int | Slice, fmpq_poly]], fmpq_poly]:
    """On each axis the masses of blocks and free lines, as numerators over one denominator."""
    sums, z, one = part.structure.sums, fmpq_poly([0, 1]), fmpq_poly([1])
    axis = part.free[-1][0]
    others: list[int | Slice] = [*range(len(sums)), *(x for x in part.free if x[0] != axis)]
    *rest, last = (line for line in part.free if line[0] == axis)
    D = z * (1 - z) if len(others) == 2 else one
    far = dict(zip(others, (z, 1 - z) if len(others) == 2 else (one,), strict=True))
    near: dict[int | Slice, fmpq_poly] = {l: b * D // far[l] for l, b in enumerate(sums)}
    near |= dict.fromkeys(rest, z)
    near[last] = D - sum(near.values())
    far = {key: mass * D for key, mass in far.items()}
    return ([far, near] if axis else [near, far]), D


def arc_candidates(part: Component, target: Mapping[Entry, fmpq]) -> list[CriticalPoint] | None:
    """Their masses are those of the blocks in u, then of the free lines. None if all points tie."""
    s = part.structure
    sides, D = _parametrisation(part)
    weights = {line: sides[line[0]][l] * s.share(line) for line, l in s.block_of.items()}
    weights |= {line: sides[line[0]][line] for line in part.free}
    zero = fmpq_poly()
    above = sum(
        (weights.get((0, i), zero) * weights.get((1, j), zero) - x * D**2) ** 2
        for (i, j), x in target.items()
    )
    masses = [*(sides[0][l] for l in range(len(s.sums))), *(weights[x] for x in part.free)]
    if part.dimension:
        equation = above.derivative() * D - 4 * above * D.derivative()
        if equation.is_zero():
            return None
        for side in sides:
            for mass in side.values():
                equation *= mass
    else:
        equation = fmpq_poly([0, 1])
    points = []
    for field, _ in equation.factor()[1]:
        value, reduced = _at(above, D**4, field), [_at(mass, D, field) for mass in masses]
        # A block needs positive mass on both axes, so a pole is no completion.
        if (
            value is not None
            and all(x is not None for x in reduced)
            and all(reduced[: len(s.sums)])
        ):
            points += embeddings(field, value, reduced)
    return points


def _at(above: fmpq_poly, below: fmpq_poly, field: fmpq_poly) -> fmpq_poly | None:
    """A rational function at a root of ``field``, or None at a pole."""
    common = above.gcd(below)
    divisor, inverse, _ = (below // common).xgcd(field)
    return None if divisor.degree() > 0 else above // common * inverse % field
