"""Multiply a composed form out, after estimating how large that will be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from semialg.core.expressions import FlintPolynomial, Relation, Symbol, evaluate, ring
from semialg.core.limits import TERMS
from semialg.core.systems import Conjunction


@dataclass(frozen=True)
class _Size:
    """Upper bounds for a polynomial. They add and multiply, so `evaluate` computes them."""

    terms: int
    degree: int = 0
    variables: frozenset[str] = frozenset()

    def _bounded(self, other: _Size, terms: int, degree: int) -> _Size:
        variables = self.variables | other.variables
        return _Size(min(terms, math.comb(len(variables) + degree, degree)), degree, variables)

    def __add__(self, other: _Size) -> _Size:
        return self._bounded(other, self.terms + other.terms, max(self.degree, other.degree))

    def __mul__(self, other: _Size) -> _Size:
        return self._bounded(other, self.terms * other.terms, self.degree + other.degree)

    def __pow__(self, n: int) -> _Size:
        return self._bounded(self, math.comb(self.terms + n - 1, n), self.degree * n)


def _sides(conjunction: Conjunction, values: dict[str, Any], number: Any) -> list[tuple[Any, Any]]:
    for definition in conjunction.definitions:
        values[definition.name] = evaluate(definition.value, values, number)
    return [
        (evaluate(relation.left, values, number), evaluate(relation.right, values, number))
        for relation in conjunction.relations
    ]


def expanded(conjunction: Conjunction, variables: Sequence[str]) -> Conjunction:
    """The same relations with no definitions, each side an expanded polynomial."""
    sizes = {name: _Size(1, 1, frozenset([name])) for name in variables}
    bound = sum(a.terms + b.terms for a, b in _sides(conjunction, sizes, lambda _: _Size(1)))
    TERMS.require(bound, "the expanded form can have {} terms", "keep the composed form")
    context = ring(variables)
    generators = dict(zip(variables, context.gens(), strict=True))
    sides = _sides(conjunction, generators, lambda value: context.constant(value.p))
    relations = (
        relation
        if isinstance(relation.left, Symbol) and relation.left.name in sizes and right.is_zero()
        else Relation(FlintPolynomial(left, True), relation.sign, FlintPolynomial(right, True))
        for relation, (left, right) in zip(conjunction.relations, sides, strict=True)
    )
    return Conjunction((), tuple(relations), conjunction.label)
