"""Points of a curve of completions that are conjugate over the rationals, held exactly."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from flint import arb, arb_poly, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.pickling import Portable
from semialg.base.rationals import Interval
from semialg.engines.pari import minimal_polynomial, real_roots
from semialg.models.matrix.optima.distance import Distance, Masses, Sides


@dataclass(frozen=True)
class Conjugates(Portable):
    """At each root of the irreducible ``field``, the masses are proportional to the ``sides``."""

    field: fmpq_poly
    sides: Sides

    def __getstate__(self) -> tuple[Any, ...]:
        """FLINT's polynomials have no pickles, and these come back from a child process."""
        return self.field.coeffs(), [{k: f.coeffs() for k, f in x.items()} for x in self.sides]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        sides = tuple({k: fmpq_poly(f) for k, f in side.items()} for side in state[1])
        vars(self).update(field=fmpq_poly(state[0]), sides=sides)

    def vanishes(self, polynomial: fmpq_poly) -> bool:
        return polynomial.gcd(self.field).degree() > 0

    def real_points(self) -> list[tuple[arb, Sides]]:
        """Each real root with its masses, as balls at the precision in force."""
        return [
            (root, self._masses(lambda f, x=root: arb_poly(f.coeffs())(x)))
            for root in real_roots(self.field)
        ]

    def exact_point(self, interval: Interval) -> Sides:
        """The masses at the only root in an interval."""
        terms = dict(enumerate(map(RealAlgebraic, self.field.coeffs())))
        root = RealAlgebraic.zero_of(terms, interval)
        return self._masses(lambda f: reduce(lambda y, c: y * root + c, f.coeffs()[::-1], root * 0))

    @cached_property
    def _reduced(self) -> list[Masses]:
        """The sides, with the zero polynomial where a mass vanishes."""
        return [
            {k: fmpq_poly() if self.vanishes(f) else f for k, f in side.items()}
            for side in self.sides
        ]

    def _masses(self, value: Callable[..., Any]) -> Sides:
        first, second = (
            {k: value(f) / whole if f else value(f) for k, f in side.items()}
            for side in self._reduced
            for whole in [value(sum(side.values()))]
        )
        return first, second

    @property
    def cost(self) -> int:
        """The bits in the polynomial of the field, which foretell the cost of an exact distance."""
        return self.field.degree() * self.field.numer().height_bits()

    def distance(self, distance: Distance) -> fmpq_poly:
        """The minimal polynomial of the squared distance."""
        x, y = self.sides
        unit = sum(x.values()) * sum(y.values())
        return minimal_polynomial(distance.squared(x, y, unit), unit**2, self.field)


def at_roots(equation: fmpq_poly, sides: Sides) -> Iterator[Conjugates]:
    return (Conjugates(field, sides) for field, _ in equation.factor()[1])
