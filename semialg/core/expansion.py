"""Multiply a composed form out, after estimating how large that will be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from semialg.core.expressions import Expression, FlintPolynomial, Relation, Symbol, evaluate, ring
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


def _sides(
    conjunction: Conjunction, variables: dict[str, Any], number: Any
) -> list[tuple[Any, Any]]:
    values = dict(variables)
    for definition in conjunction.definitions:
        values[definition.name] = evaluate(definition.value, values, number)
    return [
        (evaluate(relation.left, values, number), evaluate(relation.right, values, number))
        for relation in conjunction.relations
    ]


def _unit_sizes(variables: Sequence[str]) -> dict[str, _Size]:
    return {name: _Size(1, 1, frozenset([name])) for name in variables}


def term_bound(formula: Expression, variables: Sequence[str]) -> int:
    """At least the number of terms that a polynomial formula has once it is multiplied out."""
    return evaluate(formula, _unit_sizes(variables), lambda _: _Size(1)).terms


def require_expandable(terms: int) -> None:
    TERMS.require(terms, "the expanded form can have {} terms", "export the composed form")


def expanded_size(conjunction: Conjunction, variables: Sequence[str]) -> int:
    """At least the number of terms in `expanded`."""
    sides = _sides(conjunction, _unit_sizes(variables), lambda _: _Size(1))
    return sum(left.terms + right.terms for left, right in sides)


def expanded(conjunction: Conjunction, variables: Sequence[str]) -> Conjunction:
    """The same relations with no definitions, each side an expanded polynomial."""
    require_expandable(expanded_size(conjunction, variables))
    context = ring(variables)
    generators = dict(zip(variables, context.gens(), strict=True))
    sides = _sides(conjunction, generators, lambda value: context.constant(value.p))
    relations = (
        relation
        if isinstance(relation.left, Symbol) and relation.left.name in generators and not right
        else Relation(FlintPolynomial(left, True), relation.sign, FlintPolynomial(right, True))
        for relation, (left, right) in zip(conjunction.relations, sides, strict=True)
    )
    return Conjunction((), tuple(relations), conjunction.label)
