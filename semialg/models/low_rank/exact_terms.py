"""From a mixture in floats to an exact one, slice by slice.

Once the other slices of an entry have their weights, it is a linear equation in those of the last.
The weights that such equations leave free are *parameters*, and are rounded to short decimals. An
equation that is left over and fails is solved for one of them, which gives an algebraic number.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.progress import timed
from semialg.base.rationals import Interval, rational
from semialg.base.shapes import Entry, Slice
from semialg.models.shared.mixed import Mixed, Unknown, axis_sums
from semialg.tables.partial_table import PartialTable

Point = Mapping[Slice, Mapping[int, float]]
"""For each slice, its nonzero weights by the position of their term."""

# The digits of the parameters in each attempt.
_DIGITS = (2, 3, 5, 9, 13)
# So many parameters are tried for an equation.
_CANDIDATES = 16
# Past these sizes of a rational function or of an algebraic number, balls are quicker.
_FUNCTION_DEGREE, _FUNCTION_BITS, _NUMBER_DEGREE = 24, 2000, 6


def exact_terms(table: PartialTable, point: Point, rank: int) -> Mixed | None:
    """An exact completion near the point, if this finds one."""
    for seed, digits in enumerate(_DIGITS):
        plan = _Plan(table, point, rank, _order(table, point, Random(seed)), digits)
        with suppress(ZeroDivisionError):
            if (found := plan.solved()) and all(w >= 0 for t in found.terms for w in t.values()):
                return found
    return None


def rounded(x: float, digits: int) -> fmpq:
    return rational(f"{x:.{digits}g}")


def _order(table: PartialTable, point: Point, draw: Random) -> list[Slice]:
    """The slices, so that few equations are left over. The last has room for the sum if any has."""
    entries = defaultdict(set)
    for entry in (e for e, x in table.values.items() if x):
        for line in enumerate(entry):
            entries[line].add(entry)
    left, last = draw.sample(list(point), len(point)), []
    # A slice with no more entries than weights can come after all the others.
    while left:
        line = max(left, key=lambda s: (bool(point[s]), len(point[s]) - len(entries[s])))
        if len(entries[line]) > len(point[line]):
            break
        left.remove(line)
        last.append(line)
        for entry in list(entries[line]):
            for other in enumerate(entry):
                entries[other].remove(entry)
    return [*_growing(left, entries, point), *reversed(last)]


def _growing(lines: list[Slice], entries: Mapping[Slice, set[Entry]], point: Point) -> list[Slice]:
    """Always next a slice with the fewest free weights, which fixes as many others as it can."""
    free, order = {line: len(point[line]) for line in lines}, []

    def helped_by(line: Slice) -> list[Slice]:
        waiting = ([s for s in enumerate(e) if s != line and s in free] for e in entries[line])
        return [others[0] for others in waiting if len(others) == 1]

    def merit(line: Slice) -> tuple[int, int]:
        helped = helped_by(line)
        return sum(free[other] == 1 for other in helped), len(helped)

    while free:
        fewest = min(free.values())
        choices = (line for line, count in free.items() if count == fewest)
        order.append(line := max(choices, key=merit) if fewest else next(choices))
        for other in helped_by(line):
            free[other] = max(0, free[other] - 1)
        del free[line]
    return order


class _Root(NamedTuple):
    """A value of a parameter: the root of an irreducible polynomial in an interval."""

    unknown: Unknown
    modulus: fmpq_poly
    interval: Interval


class _Plan:
    """The slices in one order, with the values of the parameters that have been met so far."""

    def __init__(
        self, table: PartialTable, point: Point, rank: int, order: Sequence[Slice], digits: int
    ) -> None:
        self.table, self.point, self.order, self.digits = table, point, order, digits
        self.rank = rank
        position = {line: k for k, line in enumerate(order)}
        self.entries_of = defaultdict(list)
        for entry in table.pattern:
            self.entries_of[max(enumerate(entry), key=position.__getitem__)].append(entry)
        self.parameters: dict[Unknown, fmpq] = {}

    def solved(self) -> Mixed | None:
        """Each failing equation in turn settles a parameter. Only the last may be irrational."""
        settled = -1
        while True:
            terms = self._no_terms()
            errors = enumerate(self._errors(terms, {}))
            if (failing := next((n for n, error in errors if error), None)) is None:
                return Mixed.of(self.table.shape, terms)
            if failing <= settled or not (root := self._simplest_root(failing)):
                return None
            if root.modulus.degree() > 1:
                return self._at(root)
            settled, self.parameters[root.unknown] = failing, -root.modulus[0] / root.modulus[1]

    def _no_terms(self) -> list[dict[Slice, Any]]:
        return [{} for _ in range(self.rank)]

    def _errors(self, terms: list[dict[Slice, Any]], given: Mapping[Unknown, Any]) -> Iterator[Any]:
        """Fill in the terms. This yields the error of each equation that is left over."""
        for line in timed(self.order):
            weights = self.point[line]
            # The largest weights are solved for, since rounding the others then does least harm.
            positions = sorted(weights, key=weights.__getitem__, reverse=True)
            solved, errors = _eliminated(list(self._equations(terms, line, positions)))
            values: dict[int, Any] = {}
            for n, k in enumerate(positions):
                if n not in solved:
                    self.parameters.setdefault((k, line), rounded(weights[k], self.digits))
                    values[n] = given.get((k, line), self.parameters[k, line])
            for n, row in reversed(solved.items()):
                values[n] = row[-1] - sum(row[other] * x for other, x in values.items())
            for n, k in enumerate(positions):
                terms[k][line] = values[n]
            yield from errors

    def _equations(
        self, terms: Sequence[Mapping[Slice, Any]], line: Slice, positions: Sequence[int]
    ) -> Iterator[list[Any]]:
        """For the weights of a slice in these terms: their coefficients, and the right side."""
        for entry in self.entries_of[line]:
            others = [s for s in enumerate(entry) if s != line]
            row = [math.prod(terms[k].get(s, fmpq(0)) for s in others) for k in positions]
            yield [*row, self.table.values[entry]]
        if line == self.order[-1]:
            sums = [axis_sums(term, len(self.table.shape)) for term in terms]
            across = [math.prod(s[: line[0]] + s[line[0] + 1 :], start=fmpq(1)) for s in sums]
            yield [*(across[k] for k in positions), fmpq(1) - sum(map(math.prod, sums))]

    def _simplest_root(self, failing: int) -> _Root | None:
        """A value of one parameter, near its own, at which the equations up to this one hold."""
        roots = []
        for k, line in list(self.parameters)[: -_CANDIDATES - 1 : -1]:
            with suppress(_TooLongError):
                errors = self._errors(self._no_terms(), {(k, line): _Function.variable()})
                common = fmpq_poly()
                for error in islice(errors, failing + 1):
                    common = common.gcd(_Function.of(error).above)
                if root := _root_near((k, line), common, self.point[line][k]):
                    roots.append(root)
            if roots and roots[-1].modulus.degree() == 1:
                break
        return min(roots, key=lambda root: root.modulus.degree(), default=None)

    def _at(self, root: _Root) -> Mixed | None:
        """The terms with an irrational parameter, if all the equations hold there."""
        unknown, modulus, interval = root
        with suppress(_TooLongError):
            errors = self._errors(terms := self._no_terms(), {unknown: _Function.variable()})
            if not any(_Function.of(error).above % modulus for error in errors):
                x = RealAlgebraic.zero_of(dict(enumerate(modulus.coeffs())), interval)
                at = ({s: _Function.of(w).at(x, modulus) for s, w in t.items()} for t in terms)
                return Mixed.of(self.table.shape, at)
        return None


def _eliminated(rows: list[list[Any]]) -> tuple[dict[int, list[Any]], list[Any]]:
    """The rows of an echelon form by their pivots, which are 1, and what is left of the others."""
    solved: dict[int, list[Any]] = {}
    errors = []
    for row in rows:
        for n, earlier in solved.items():
            row = [x - row[n] * y for x, y in zip(row, earlier, strict=True)]
        if (pivot := next((n for n, x in enumerate(row[:-1]) if x), None)) is None:
            errors.append(row[-1])
        else:
            solved[pivot] = [x / row[pivot] for x in row]
    return solved, errors


def _root_near(unknown: Unknown, f: fmpq_poly, x: float) -> _Root | None:
    """A root of a low degree, in the narrowest interval from x on which a factor changes sign."""
    factors = [g for g, _ in f.factor()[1] if g.degree() <= _NUMBER_DEGREE] if f else []
    centre = rounded(x, 15)
    for bits, side, g in product(range(41, 0, -2), (1, -1), factors):
        end = centre * (1 + fmpq(side, 2**bits))
        if g(centre) * g(end) <= 0:
            return _Root(unknown, g, (min(centre, end), max(centre, end)))
    return None


class _TooLongError(Exception):
    """A rational function has grown too large."""


class _Function:
    """A rational function of one parameter, in lowest terms. It mixes with rationals."""

    def __init__(self, above: fmpq_poly, below: fmpq_poly) -> None:
        common = above.gcd(below) * below.leading_coefficient()
        self.above, self.below = above // common, below // common
        degree = max(self.above.degree(), self.below.degree())
        if degree > _FUNCTION_DEGREE or (degree and above.numer().height_bits() > _FUNCTION_BITS):
            raise _TooLongError

    @classmethod
    def of(cls, x: Any) -> _Function:
        return x if isinstance(x, _Function) else cls(fmpq_poly([x]), fmpq_poly([1]))

    @classmethod
    def variable(cls) -> _Function:
        return cls(fmpq_poly([0, 1]), fmpq_poly([1]))

    def at(self, root: RealAlgebraic, modulus: fmpq_poly) -> RealAlgebraic:
        """Its value at a root of the modulus."""
        above, below = (
            sum((root**k * c for k, c in enumerate((f % modulus).coeffs())), RealAlgebraic(0))
            for f in (self.above, self.below)
        )
        return above / below

    def __bool__(self) -> bool:
        return bool(self.above)

    def __add__(self, other: Any) -> _Function:
        f = self.of(other)
        return _Function(self.above * f.below + f.above * self.below, self.below * f.below)

    def __mul__(self, other: Any) -> _Function:
        f = self.of(other)
        return _Function(self.above * f.above, self.below * f.below)

    def __truediv__(self, other: Any) -> _Function:
        f = self.of(other)
        return _Function(self.above * f.below, self.below * f.above)

    def __sub__(self, other: Any) -> _Function:
        return self + other * -1

    def __rsub__(self, other: Any) -> _Function:
        return self * -1 + other

    def __rtruediv__(self, other: Any) -> _Function:
        return self.of(other) / self

    __radd__, __rmul__ = __add__, __mul__
