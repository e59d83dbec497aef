"""Points of a curve of completions that are conjugate over the rationals, held exactly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import arb, arb_poly, fmpq_poly

from semialg.engines.pari import minimal_polynomial, real_roots
from semialg.solve.distance import Distance, Masses, Sides


@dataclass(frozen=True)
class Conjugates:
    """At each root of the irreducible ``field``, the masses are proportional to the ``sides``."""

    field: fmpq_poly
    sides: Sides

    def vanishes(self, polynomial: fmpq_poly) -> bool:
        return polynomial.gcd(self.field).degree() > 0

    def real_points(self) -> list[Sides]:
        """The masses as balls at the precision in force, but exactly zero where they vanish."""
        first, second = (
            {k: arb_poly([] if self.vanishes(f) else f.coeffs()) for k, f in side.items()}
            for side in self.sides
        )
        return [(_masses(first, root), _masses(second, root)) for root in real_roots(self.field)]

    @property
    def cost(self) -> int:
        """The bits in the polynomial of the field, which foretell the cost of an exact distance."""
        return self.field.degree() * self.field.numer().height_bits()

    def distance(self, distance: Distance) -> fmpq_poly:
        """The minimal polynomial of the squared distance."""
        x, y = self.sides
        unit = sum(x.values()) * sum(y.values())
        return minimal_polynomial(distance.squared(x, y, unit), unit**2, self.field)


def _masses(side: Masses, root: arb) -> Masses:
    values = {k: f(root) for k, f in side.items()}
    whole = sum(values.values())
    return {k: x if x.is_zero() else x / whole for k, x in values.items()}


def at_roots(equation: fmpq_poly, sides: Sides) -> Iterator[Conjugates]:
    return (Conjugates(field, sides) for field, _ in equation.factor()[1])
