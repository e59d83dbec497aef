"""What a result hands to the machine formats. Each writer knows these three forms only.

Every formula here is a polynomial with integer coefficients: no quotient and no root.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq

from semialg.core.expressions import Definition, Expression, Relation, evaluate


@dataclass(frozen=True)
class PolynomialSystem:
    """One polynomial, called ``p`` in files."""

    variables: tuple[str, ...]
    polynomial: Expression
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class IdealSystem:
    """An ideal, called ``I`` in files. ``generators`` starts a new stream at each call."""

    variables: tuple[str, ...]
    generators: Callable[[], Iterable[Expression]]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Conjunction:
    """Relations that hold together. Its definitions are local, and each may use earlier ones.

    The ``note`` explains definitions that a reader could take for something else.
    """

    definitions: tuple[Definition, ...]
    relations: tuple[Relation, ...]
    label: str = ""
    note: str = ""

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        values = dict(point)
        for definition in self.definitions:
            values[definition.name] = evaluate(definition.value, values)
        return all(relation.holds(values) for relation in self.relations)


@dataclass(frozen=True)
class SetSystem:
    """A semialgebraic set: the union of its cells. ``cells`` starts a new stream at each call."""

    variables: tuple[str, ...]
    cells: Callable[[], Iterable[Conjunction]]
    notes: tuple[str, ...] = ()


System = PolynomialSystem | IdealSystem | SetSystem
