"""The algebraic matroid of the independence model (Z. Rosen's thesis, chapter 3)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from semialg.algebra.polynomial import Polynomial
from semialg.base.errors import InputError
from semialg.base.limits import GENERATORS
from semialg.base.progress import Search, timed
from semialg.base.shapes import Entry, Shape
from semialg.base.stored import expect_field
from semialg.formats.result import Result
from semialg.notation.documents import Paragraph, Passage
from semialg.results.ideal import elimination_ideal
from semialg.tables.lattice import incidence_rank
from semialg.tables.pattern import Pattern, PatternLike, as_pattern

_SMALLER = "use a smaller pattern"


def _rank(shape: Shape, entries: tuple[Entry, ...]) -> int:
    """That of the incidence matrix, but no more than the dimension of the model."""
    return min(incidence_rank(entries), sum(shape) - len(shape))


def _is_independent(shape: Shape, entries: tuple[Entry, ...]) -> bool:
    return _rank(shape, entries) == len(entries)


def _is_circuit(shape: Shape, entries: tuple[Entry, ...]) -> bool:
    rests = (entries[:k] + entries[k + 1 :] for k in timed(range(len(entries))))
    return _rank(shape, entries) == len(entries) - 1 and all(
        _is_independent(shape, rest) for rest in rests
    )


@dataclass(frozen=True, repr=False)
class Matroid(Result):
    """Entries are independent when no polynomial relates them on the model."""

    kind = "matroid"
    pattern: Pattern

    @property
    def rank(self) -> int:
        """The size of a basis."""
        return _rank(self.pattern.shape, self.pattern.entries)

    def _subsets(
        self, what: str, sizes: range, test: Callable[[Shape, tuple[Entry, ...]], bool]
    ) -> Iterator[Pattern]:
        """A stream of the sets of these sizes that pass the test."""
        count = 0
        for size in sizes:
            count += math.comb(len(self.pattern), size)
            GENERATORS.require(count, "at least {} sets need a test", _SMALLER)
        shape, search = self.pattern.shape, Search(f"the search for {what}", _SMALLER)
        subsets = timed(s for size in sizes for s in combinations(self.pattern, size))
        return (Pattern(shape, s) for s in search.stream(s for s in subsets if test(shape, s)))

    def bases(self) -> Iterator[Pattern]:
        """For a full matrix, the spanning forests with two components."""
        return self._subsets("bases", range(self.rank, self.rank + 1), _is_independent)

    def circuits(self) -> Iterator[Pattern]:
        """For a matrix, the spanning trees, and the cycles that miss a line."""
        return self._subsets("circuits", range(1, self.rank + 2), _is_circuit)

    def circuit_polynomial(self, circuit: PatternLike) -> Polynomial:
        """The one relation among the entries of a circuit."""
        circuit = as_pattern(circuit)
        inside = circuit.shape == self.pattern.shape and set(circuit) <= set(self.pattern)
        with Search("the search for the circuit's polynomial", _SMALLER):
            if not inside or not _is_circuit(circuit.shape, circuit.entries):
                raise InputError(f"{circuit.title} is not a circuit of {self.pattern.title}")
            return next(elimination_ideal(circuit).generators())

    def document(self) -> Iterator[Passage]:
        yield Paragraph("The algebraic matroid on ", self.pattern.stars, f" has rank {self.rank}.")

    def to_json(self) -> dict[str, Any]:
        return {"pattern": self.pattern.to_json(), "rank": self.rank}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Matroid:
        return algebraic_matroid(Pattern.from_json(fields["pattern"]))

    def confirm(self, fields: dict[str, Any]) -> None:
        expect_field(fields, "rank", self.rank)


def algebraic_matroid(pattern: PatternLike) -> Matroid:
    """The model's algebraic matroid on the observed entries of a matrix or a tensor.

    Entries are independent when no polynomial relates them on the tables of rank one and sum 1.

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.

    Returns
    -------
    Matroid
        It has a ``rank``, ``bases()``, ``circuits()`` and ``circuit_polynomial(circuit)``.

    Raises
    ------
    InputError
        If the pattern is malformed.

    Notes
    -----
    The rank takes linear time for a matrix, and linear algebra for a tensor. Bases and circuits are
    found by testing subsets, under the limits ``generators`` and ``seconds``.

    References
    ----------
    Z. Rosen's thesis, chapter 3.

    Examples
    --------
    >>> import semialg as sa
    >>> M = sa.algebraic_matroid("xx/xx")
    >>> M.rank, len(list(M.bases())), M.circuit_polynomial("xx/x.")
    (2, 6, m11^2 + m11*m12 + m11*m21 + m12*m21 - m11)
    """
    return Matroid(as_pattern(pattern))
