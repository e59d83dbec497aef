"""The global optima of a distance on curves of completions, among their critical points and ends.

Balls tell the candidates apart, and minimal polynomials prove ties. Neither FLINT nor PARI can be
interrupted, and PARI needs a main thread, so the search runs this in a child process.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import arb, fmpq_poly

from semialg.base.errors import GaveUpError
from semialg.base.limits import FIELD_BITS, amount
from semialg.base.precision import refine
from semialg.engines.pari import real_roots
from semialg.models.matrix.optima.arcs import arc_candidates
from semialg.models.matrix.optima.conjugates import Conjugates, CurvePoint
from semialg.models.matrix.optima.distance import Distance, Sides
from semialg.models.matrix.optima.lagrange import critical_points, critical_values
from semialg.models.matrix.vertex_covers import Component

_ACCURACY = 100


@dataclass(frozen=True)
class CurveOptima:
    """Each optimum, by its masses in floats and exactly. Without ``doubt`` they are all."""

    masses: list[Sides]
    points: list[CurvePoint]
    distance: float
    exact: dict[str, Any] | None
    critical: dict[str, Any] | None
    doubt: str


@dataclass(frozen=True)
class _Point:
    """A real candidate, in balls. ``family`` is the position of its `Conjugates`."""

    family: int
    root: arb
    sides: Sides
    value: arb

    @property
    def masses(self) -> list[arb]:
        return [mass for side in self.sides for mass in side.values()]

    @property
    def is_feasible(self) -> bool:
        return all(mass >= 0 for mass in self.masses)

    @property
    def distance(self) -> float:
        return float(self.value.sqrt()) if self.value > 0 else 0.0

    def floats(self) -> Sides:
        x, y = ({k: float(mass) for k, mass in side.items()} for side in self.sides)
        return x, y

    def coincides(self, other: _Point) -> bool:
        """Components share their ends, and no other candidates agree to so many bits."""
        return all(
            ours.get(k, arb(0)).overlaps(theirs.get(k, arb(0)))
            for ours, theirs in zip(self.sides, other.sides, strict=True)
            for k in {*ours, *theirs}
        )


def curve_optima(parts: Sequence[Component], distance: Distance, sign: int) -> CurveOptima:
    """The points that minimise sign * distance on components of dimension at most 1."""
    # Without a free line the curve has three blocks. It is closed, so every optimum is critical.
    sums, is_closed = parts[0].structure.sums, not parts[0].free
    families: list[Conjugates] = []
    for part in parts:
        found = critical_points(sums, distance) if is_closed else arc_candidates(part, distance)
        if found is None:
            raise GaveUpError("the critical points are not isolated")
        families += found

    @cache
    def factors(family: int) -> list[fmpq_poly]:
        """Irreducible integer polynomials, of which one has the family's squared distances."""
        f = critical_values(sums, distance) if is_closed else families[family].distance(distance)
        return [fmpq_poly(factor) for factor, _ in f.numer().factor()[1]]

    def attempt() -> CurveOptima | None:
        real = [
            _Point(k, root, sides, distance.squared(*sides))
            for k, family in enumerate(families)
            for root, sides in family.real_points()
        ]
        if any(mass.rel_accuracy_bits() < _ACCURACY for p in real for mass in p.masses):
            return None
        best, exact, doubt = _contenders(real, sign), None, ""
        cost = max(families[point.family].cost for point in best)
        if cost <= FIELD_BITS.value:
            candidates = [factors(0 if is_closed else point.family) for point in best]
            if not (exact := _common_value(best, candidates)):
                return None
        elif len(best) > 1:
            doubt = str(FIELD_BITS.refusal(f"to prove their tie takes {amount(cost)} bits"))
        critical = _census(families, real) if is_closed else None
        points = [families[point.family].point(point.root) for point in best]
        masses = [point.floats() for point in best]
        return CurveOptima(masses, points, best[0].distance, exact, critical, doubt)

    return refine(attempt, "telling the candidates apart", bits=256)


def _contenders(points: list[_Point], sign: int) -> list[_Point]:
    """The distinct completions that the balls do not show to be worse than another."""
    feasible = [point for point in points if point.is_feasible]
    bound = min((sign * point.value).upper() for point in feasible)
    best: list[_Point] = []
    for point in feasible:
        if not sign * point.value > bound and not any(map(point.coincides, best)):
            best.append(point)
    return sorted(best, key=lambda point: -float(point.masses[0]))


def _common_value(points: list[_Point], factors: list[list[fmpq_poly]]) -> dict[str, Any] | None:
    """The one algebraic number that is the value at all the points, if the balls show that."""
    values = {
        (tuple(map(str, polynomial.coeffs())), index)
        for point, polynomials in zip(points, factors, strict=True)
        for polynomial in polynomials
        for index, root in enumerate(real_roots(polynomial))
        if root.overlaps(point.value)
    }
    if len(values) != 1:
        return None
    coefficients, index = values.pop()
    return {"squared_distance_polynomial": list(coefficients), "real_root": index}


def _census(families: list[Conjugates], real: list[_Point]) -> dict[str, Any]:
    """The counts of Example 3.5, and the real points that floats can hold."""
    rows = [[*map(float, point.masses[:3]), point.distance] for point in real]
    finite = (row for row in rows if all(map(math.isfinite, row)))
    return {
        "complex": sum(family.field.degree() for family in families),
        "real": len(real),
        "feasible": sum(point.is_feasible for point in real),
        "points": [{"masses": row[:3], "distance": row[3]} for row in finite],
    }
