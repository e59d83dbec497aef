"""The matrices M(X) that share a remainder s between two entries, as X and s - X.

Every minor has degree at most two in X. A few of them already have the same common roots as all
of them, and ranks find those few, so nothing here is exponential and nothing is divided by.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from semialg.algebra.minors import Minor, nonzero_minor, rational_blocks
from semialg.algebra.real_algebraic import RealAlgebraic, quadratic_roots
from semialg.base.limits import ENTRIES
from semialg.base.progress import progress
from semialg.base.shapes import Entry, Shape
from semialg.tables.pattern import Pattern

X = fmpq_poly([0, 1])


@dataclass(frozen=True)
class Segment:
    """``values`` holds M(0). X is added to the first of the two ``ends``, and taken from the last.

    Without ``ends`` the segment is one matrix.
    """

    shape: Shape
    values: Mapping[Entry, fmpq]
    ends: tuple[Entry, ...] = ()

    @classmethod
    def filling(
        cls, shape: Shape, values: Mapping[Entry, fmpq], holes: tuple[Entry, ...]
    ) -> Segment:
        """The remainder goes to the last two holes, or to the only one. Any others get zero."""
        remainder = 1 - sum(values.values(), fmpq(0))
        filled = {**values, **dict.fromkeys(holes, fmpq(0)), **dict.fromkeys(holes[-1:], remainder)}
        return cls(shape, filled, holes[-2:] if len(holes) > 1 and remainder else ())

    @property
    def length(self) -> fmpq:
        """The largest X."""
        return self.values[self.ends[-1]] if self.ends else fmpq(0)

    def at(self, x: fmpq) -> dict[Entry, fmpq]:
        """M(x), for any kind of number."""
        moved = zip(self.ends, (x, self.length - x), strict=False)
        return {**self.values, **dict(moved)}

    def gcd(self, minors: Iterable[Minor]) -> fmpq_poly:
        """The monic greatest common divisor of minors of M(X), or zero if they all vanish."""
        points = [self.at(fmpq(x)) for x in (-1, 0, 1)]
        result = fmpq_poly(0)
        for minor in minors:
            left, middle, right = map(minor.at, points)
            interpolated = fmpq_poly([middle, (right - left) / 2, (right + left) / 2 - middle])
            result = result.gcd(interpolated)
        return result

    def deciding_minors(self, size: int) -> tuple[Minor, ...]:
        """At most three minors whose common roots are those of all the minors of this size."""
        trials = (self._nonzero_minor(X - x, size) for x in range(3 if self.ends else 1))
        first = next(filter(None, trials), None)
        if first is None:
            return ()
        _, factors = self.gcd([first]).factor()
        return (first, *filter(None, (self._nonzero_minor(f, size) for f, _ in factors)))

    def _nonzero_minor(self, irreducible: fmpq_poly, size: int) -> Minor | None:
        """A minor that does not vanish at the roots of ``irreducible``."""
        matrix = rational_blocks(self.shape, self.at(X), irreducible)
        return nonzero_minor(matrix, size, irreducible.degree())

    def roots(self, polynomial: fmpq_poly) -> list[RealAlgebraic]:
        """The X at which a polynomial of degree at most two vanishes. For zero, the two ends."""
        roots = quadratic_roots(polynomial) if polynomial else {fmpq(0), self.length}
        return sorted(RealAlgebraic(x) for x in roots if 0 <= x <= self.length)


def holes_of(pattern: Pattern) -> tuple[Entry, ...]:
    """The unobserved entries of a matrix that is small enough to write out."""
    pattern.require_matrix("a minor")
    cells = math.prod(pattern.shape)
    ENTRIES.require(cells, "the matrix has {} cells", "ask for rank one")
    return tuple(progress(pattern.unobserved(), "cells", cells - len(pattern)))
