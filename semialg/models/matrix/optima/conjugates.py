"""Points of a curve of completions that are conjugate over the rationals, held exactly."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.rationals import Interval, ends_of
from semialg.engines.pari import minimal_polynomial, real_roots
from semialg.models.matrix.optima.distance import Distance, Masses, Sides


class CurvePoint(NamedTuple):
    """One real point of `Conjugates`, by lists of coefficients, which a child process can send."""

    field: list[fmpq]
    interval: Interval
    sides: list[Masses]

    def masses(self) -> Sides:
        """As exact numbers."""
        x = RealAlgebraic.zero_of(dict(enumerate(self.field)), self.interval)
        return _masses(self.sides, lambda f: reduce(lambda y, c: y * x + c, f[::-1], x * 0))


@dataclass(frozen=True)
class Conjugates:
    """At each root of the irreducible ``field``, the masses are proportional to the ``sides``."""

    field: fmpq_poly
    sides: Sides

    def vanishes(self, polynomial: fmpq_poly) -> bool:
        return polynomial.gcd(self.field).degree() > 0

    def real_points(self) -> list[tuple[arb, Sides]]:
        """Each real root with its masses, as balls at the precision in force."""
        sides = [{k: arb_poly(f) for k, f in side.items()} for side in self._coefficients]
        return [(x, _masses(sides, lambda f, x=x: f(x))) for x in real_roots(self.field)]

    def point(self, root: arb) -> CurvePoint:
        return CurvePoint(self.field.coeffs(), ends_of(root), self._coefficients)

    @cached_property
    def _coefficients(self) -> list[Masses]:
        """Those of the sides, but none where a mass vanishes, so that it comes out as exactly 0."""
        return [
            {k: [] if self.vanishes(f) else f.coeffs() for k, f in x.items()} for x in self.sides
        ]

    @property
    def cost(self) -> int:
        """The bits in the polynomial of the field, which foretell the cost of an exact distance."""
        return self.field.degree() * self.field.numer().height_bits()

    def distance(self, distance: Distance) -> fmpq_poly:
        """The minimal polynomial of the squared distance."""
        x, y = self.sides
        unit = sum(x.values()) * sum(y.values())
        return minimal_polynomial(distance.squared(x, y, unit), unit**2, self.field)


def _masses(sides: Iterable[Masses], value: Callable[..., Any]) -> Sides:
    def scaled(side: Masses) -> Masses:
        values = {k: value(f) for k, f in side.items()}
        whole = sum(values.values())
        return {k: x / whole if len(side[k]) else x for k, x in values.items()}

    first, second = map(scaled, sides)
    return first, second


def at_roots(equation: fmpq_poly, sides: Sides) -> Iterator[Conjugates]:
    return (Conjugates(field, sides) for field, _ in equation.factor()[1])
