"""The mixed form of a completion: a sum of nonnegative tables of rank one, its *terms*.

A term is a weight for some slices, and its entries are their products. The weights are exact, or
else some of them are proved to exist near given rationals.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb, arb_mat, fmpq

from semialg.algebra.real_algebraic import RealAlgebraic, numbers_from_json, numbers_to_json, stated
from semialg.base.limits import UNKNOWNS
from semialg.base.pickling import Portable
from semialg.base.precision import precision
from semialg.base.rationals import Interval, ends_of
from semialg.base.shapes import Entry, Shape, Slice, read_shape
from semialg.base.stored import Fields, exact, indices, typed
from semialg.models.shared.factored import Factored
from semialg.notation.documents import Paragraph, Passage
from semialg.notation.evaluation import in_pairs
from semialg.notation.formulas import Symbol
from semialg.notation.phrases import Hint
from semialg.tables.partial_table import PartialTable

Term = Mapping[Slice, Any]
"""Nonzero weights, of any kind of number."""
Unknown = tuple[int, Slice]
"""The position of a term, and one of its slices."""

_BITS = 128


def entry_of(terms: Iterable[Term], entry: Entry) -> Any:
    lines = list(enumerate(entry))
    return sum(math.prod(map(t.__getitem__, lines)) for t in terms if all(s in t for s in lines))


def axis_sums(term: Term, order: int) -> list[Any]:
    by_axis = ([w for (a, _), w in term.items() if a == axis] or [0] for axis in range(order))
    return [in_pairs(operator.add, weights) for weights in by_axis]


def mass_of(terms: Iterable[Term], order: int) -> Any:
    return sum(math.prod(axis_sums(term, order)) for term in terms)


@dataclass(frozen=True)
class Mixed(Portable):
    """A weight among the ``unknowns`` stands for one within the relative ``radius`` of it."""

    shape: Shape
    terms: tuple[Mapping[Slice, RealAlgebraic], ...]
    unknowns: tuple[Unknown, ...] = ()
    radius: fmpq = fmpq(0)  # noqa: RUF009

    @classmethod
    def of(cls, shape: Shape, terms: Iterable[Term]) -> Mixed:
        """From exact numbers of any kind, without the weights and the terms that are zero."""
        nonzero = ({s: RealAlgebraic(w) for s, w in sorted(term.items()) if w} for term in terms)
        return cls(shape, tuple(t for t in nonzero if len({a for a, _ in t}) == len(shape)))

    def __getitem__(self, entry: Entry) -> RealAlgebraic:
        """With ``unknowns``, only the centre of its ball."""
        return RealAlgebraic(entry_of(self._plain_terms, entry))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def _is_rational(self) -> bool:
        return all(w.is_plain_rational for term in self.terms for w in term.values())

    @cached_property
    def _plain_terms(self) -> list[Term]:
        """FLINT's own rationals are far quicker, where they will do."""
        if self._is_rational:
            return [{s: w.a for s, w in term.items()} for term in self.terms]
        return list(self.terms)

    def normalised(self) -> Iterator[tuple[RealAlgebraic, Factored]]:
        """The mass of each term, and the probability vectors that it is a multiple of."""
        for term in self.terms:
            sums = axis_sums(term, len(self.shape))
            yield (
                math.prod(sums),
                Factored(self.shape, {s: w / sums[s[0]] for s, w in term.items()}),
            )

    def completes(self, table: PartialTable) -> bool:
        """Whether the terms are nonnegative, and add up to the data and to the mass 1."""
        weights = [(line, w) for term in self.terms for line, w in term.items()]
        if self.shape != table.shape or not all(
            axis >= 0 and 1 <= i <= self.shape[axis] and w >= 0 for (axis, i), w in weights
        ):
            return False
        if self.unknowns:
            return self._encloses_solution(table)
        terms = self._plain_terms
        has_data = all(entry_of(terms, entry) == x for entry, x in table.values.items())
        return has_data and mass_of(terms, len(self.shape)) == 1

    # Weights in balls

    def _balls(self, radius: fmpq) -> list[dict[Slice, arb]]:
        balls = [{line: w.ball() for line, w in term.items()} for term in self.terms]
        for k, line in self.unknowns:
            balls[k][line] *= arb(1, arb(radius))
        return balls

    def enclosure(self, entry: Entry) -> Interval:
        with precision(_BITS):
            return ends_of(arb(entry_of(self._balls(self.radius), entry)))

    def _encloses_solution(self, table: PartialTable) -> bool:
        """Krawczyk's test, in the logarithmic derivatives by the unknowns.

        The sum and the entries that depend on them must be a square system F. Let each unknown be
        its centre times 1 + x, for x in a cube X. If Y is any matrix and -Y F(0) + (I - Y F'(X)) X
        lies inside X, then F has a zero there. The other entries must hold exactly.
        """
        column = {unknown: n for n, unknown in enumerate(self.unknowns)}
        UNKNOWNS.require(size := len(self.unknowns), "the enclosure has {} unknowns")
        moving = []
        for entry, value in table.values.items():
            lines = list(enumerate(entry))
            live = (k for k, term in enumerate(self.terms) if all(s in term for s in lines))
            if found := [(k, s) for k in live for s in lines if (k, s) in column]:
                moving.append((entry, found))
            elif entry_of(self._plain_terms, entry) != value:
                return False
        if not 0 < self.radius < 1 or not len(moving) + 1 == len(column) == size:
            return False
        with precision(_BITS):
            centres, balls, order = self._balls(fmpq(0)), self._balls(self.radius), len(self.shape)
            errors = [entry_of(centres, entry) - table.values[entry] for entry, _ in moving]
            slopes = arb_mat(size, size)
            for row, (entry, found) in enumerate(moving):
                for k, line in found:
                    others = (balls[k][s] for s in enumerate(entry) if s != line)
                    slopes[row, column[k, line]] = centres[k][line] * math.prod(others)
            sums = [axis_sums(term, order) for term in balls]
            for (k, line), n in column.items():
                others = (x for axis, x in enumerate(sums[k]) if axis != line[0])
                slopes[size - 1, n] = centres[k][line] * math.prod(others)
            return _contracts([*errors, mass_of(centres, order) - 1], slopes, self.radius)

    # Printing and saving

    def document(self, table: PartialTable) -> Iterator[Passage]:
        """The terms, in decimals unless they are rational."""
        if self.unknowns:
            yield Paragraph(
                "It is known only in decimals, but Krawczyk's test in balls proves that it exists."
            )
        is_rounded = bool(self.unknowns) or not self._is_rational
        for number, (mass, factors) in enumerate(self.normalised(), 1):
            weight = stated(Symbol(f"w{number}"), [mass], is_rounded=is_rounded)
            yield Paragraph(f"Term {number} has the mass ", weight, ".")
            yield from factors.document(table, "Divided by that, it", is_rounded)
        if is_rounded and not self.unknowns:
            yield Paragraph(Hint("Its exact numbers are in the output of --format json."))

    def to_json(self) -> dict[str, Any]:
        balls = {"unknowns": [[k, *s] for k, s in self.unknowns], "radius": str(self.radius)}
        return {
            "shape": list(self.shape),
            "terms": [list(map(list, term)) for term in self.terms],
            "algebraic": numbers_to_json(w for term in self.terms for w in term.values()),
            **(balls if self.unknowns else {}),
        }

    @classmethod
    def from_json(cls, fields: Fields) -> Mixed:
        slices = [list(map(_slice, term)) for term in typed(fields, "terms", list)]
        places = [(k, line) for k, term in enumerate(slices) for line in term]
        weights = dict(zip(places, numbers_from_json(fields["algebraic"]), strict=True))
        terms = tuple({line: weights[k, line] for line in term} for k, term in enumerate(slices))
        unknowns = tuple((k, _slice(s)) for k, *s in map(indices, fields.get("unknowns", ())))
        if not weights.keys() >= set(unknowns):
            raise ValueError("an unknown is no weight of a term")
        return cls(read_shape(fields["shape"]), terms, unknowns, exact(fields.get("radius", "0")))


def _slice(pair: Sequence[Any]) -> Slice:
    axis, index = indices(pair)
    return axis, index


def _contracts(errors: list[arb], slopes: arb_mat, radius: fmpq) -> bool:
    size = len(errors)
    identity = arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
    try:
        inverse = slopes.mid().solve(identity, algorithm="approx").mid()
    except ZeroDivisionError:
        return False
    cube = arb_mat([[arb(0, arb(radius))]] * size)
    image = (identity - inverse * slopes) * cube - inverse * arb_mat([[x] for x in errors])
    return all(abs(x) < arb(radius) for x in image.entries())
