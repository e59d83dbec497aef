"""The algebraic matroid of a model (Z. Rosen's thesis, chapters 3 and 5).

It is the truncation of the matroid without the sum: the sum 1 relates only sets that span. Under a
log-linear model that is the matroid of the columns of A, and above rank one that of a Jacobian.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from semialg.algebra.polynomial import Polynomial
from semialg.base.errors import InputError, PartialWarning
from semialg.base.limits import ENTRIES, GENERATORS
from semialg.base.progress import Search, timed
from semialg.base.shapes import Entry, all_entries
from semialg.base.stored import expect, expect_field
from semialg.formats.result import Result
from semialg.models.choice import ModelLike, pattern_with_model, saved_model, solver_for
from semialg.models.families.log_linear import LogLinearFamily
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE
from semialg.notation.documents import Paragraph, Passage, Remark
from semialg.tables.pattern import Pattern, PatternLike, as_pattern
from semialg.tables.secants import Tangents, most_parameters

_SMALLER = "use a smaller pattern"


@dataclass(frozen=True, repr=False)
class Matroid(Result):
    """Entries are independent when no polynomial relates them on the model.

    Above rank one, that a set is dependent may rest on a random point. `is_proved` says so of the
    `rank`, and the methods warn with a `PartialWarning`.
    """

    kind = "matroid"
    pattern: Pattern
    model: Model = INDEPENDENCE

    @cached_property
    def _dimension(self) -> int:
        return self.model.dimension(self.pattern.shape)

    def _bounds(self, entries: Sequence[Entry]) -> tuple[int, int]:
        """The rank of a set, and an upper bound that is proved."""
        shape = self.pattern.shape
        if isinstance(self.model, LogLinearFamily):
            rank = min(self.model.column_rank(shape, entries), self._dimension)
            return rank, rank
        tangents, most = Tangents(entries, self.model.rank), most_parameters(shape, self.model.rank)
        return min(tangents.rank, self._dimension), min(tangents.bound, most - 1)

    def _is_independent(self, entries: Sequence[Entry]) -> bool:
        return self._bounds(entries)[0] == len(entries)

    def _is_basis(self, entries: tuple[Entry, ...]) -> bool:
        rank, most = self._bounds(entries)
        if rank < len(entries) <= most:
            _doubt("that no basis is missing")
        return rank == len(entries)

    def _is_circuit(self, entries: tuple[Entry, ...]) -> bool:
        rests = (entries[:k] + entries[k + 1 :] for k in timed(range(len(entries))))
        rank, most = self._bounds(entries)
        is_circuit = rank == len(entries) - 1 and all(map(self._is_independent, rests))
        if is_circuit and rank < most:
            _doubt("that each of these sets is dependent")
        return is_circuit

    @cached_property
    def _own_bounds(self) -> tuple[int, int]:
        return self._bounds(self.pattern.entries)

    @property
    def rank(self) -> int:
        """The size of a basis."""
        return self._own_bounds[0]

    @property
    def is_proved(self) -> bool:
        """Whether a bound meets the `rank`. If not, there is a tiny chance that it is too low."""
        return self.rank == self._own_bounds[1]

    def closure(self, subset: PatternLike | None = None) -> Pattern:
        """The cells that the entries, or some of them, determine up to finitely many values.

        That is for general data of the model, and over the complex numbers.

        >>> algebraic_matroid("xxx./xxx./xx../....", rank=2).closure()
        Pattern('xxx./xxx./xxx./....')
        """
        given = self.pattern if subset is None else self._inside(subset, "a part")
        shape, (rank, most) = given.shape, self._bounds(given.entries)
        ENTRIES.require(math.prod(shape), "the dense table has {} cells", _SMALLER)
        with Search("the search for the closure", _SMALLER):
            if rank == self._dimension:
                found = list(all_entries(shape))
            elif isinstance(self.model, LogLinearFamily):
                others = timed(given.unobserved())
                found = [*given, *(e for e in others if self._bounds([*given, e])[0] == rank)]
            else:
                near = (e for e in given.unobserved() if given.used_slices >= set(enumerate(e)))
                found = Tangents([*given, *near], self.model.rank).determined_by_first(len(given))
            if not rank == most == self._bounds(found)[1]:
                _doubt("the closure")
        return Pattern(shape, found)

    def _inside(self, subset: PatternLike, what: str) -> Pattern:
        part = as_pattern(subset)
        if part.shape != self.pattern.shape or not set(part) <= set(self.pattern):
            raise InputError(f"{part.title} is not {what} of {self.pattern.title}")
        return part

    def _subsets(
        self, what: str, sizes: range, test: Callable[[tuple[Entry, ...]], bool]
    ) -> Iterator[Pattern]:
        """A stream of the sets of these sizes that pass the test."""
        count = 0
        for size in sizes:
            count += math.comb(len(self.pattern), size)
            GENERATORS.require(count, "at least {} sets need a test", _SMALLER)
        shape, search = self.pattern.shape, Search(f"the search for {what}", _SMALLER)
        subsets = timed(s for size in sizes for s in combinations(self.pattern, size))
        return (Pattern(shape, s) for s in search.stream(filter(test, subsets)))

    def bases(self) -> Iterator[Pattern]:
        """For a full matrix under independence, the spanning forests with two components."""
        return self._subsets("bases", range(self.rank, self.rank + 1), self._is_basis)

    def circuits(self) -> Iterator[Pattern]:
        """For a matrix under independence, the spanning trees, and the cycles that miss a line."""
        return self._subsets("circuits", range(1, self.rank + 2), self._is_circuit)

    def circuit_polynomial(self, circuit: PatternLike) -> Polynomial:
        """The one relation among the entries of a circuit."""
        circuit = self._inside(circuit, "a circuit")
        with Search("the search for the circuit's polynomial", _SMALLER):
            if not self._is_circuit(circuit.entries):
                raise InputError(f"{circuit.title} is not a circuit of {self.pattern.title}")
            relation = solver_for(self.model, circuit.shape).circuit_relation(circuit)
        return Polynomial.written(relation, circuit.variables)

    def document(self) -> Iterator[Passage]:
        claim = f"{self.model.scope} has rank {self.rank}."
        yield Paragraph("The algebraic matroid on ", self.pattern.stars, claim)
        if not self.is_proved:
            yield Remark(
                "That rank was found at a random point. It is proved only to lie between "
                f"{self.rank} and {self._own_bounds[1]}."
            )

    def to_json(self) -> dict[str, Any]:
        proved = {"proved": self.is_proved} if self.model.rank > 1 else {}
        model = self.model.as_field(has_rank=False)
        return {"pattern": self.pattern.to_json(), "rank": self.rank, **proved, **model}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Matroid:
        return algebraic_matroid(Pattern.from_json(fields["pattern"]), model=saved_model(fields))

    def confirm(self, fields: dict[str, Any]) -> None:
        expect_field(fields, "rank", self.rank)
        expect(self.is_proved or not fields.get("proved"), "its rank is not proved")


def _doubt(what: str) -> None:
    warnings.warn(f"{what} was found at a random point, and is not proved", PartialWarning, 3)


def algebraic_matroid(pattern: PatternLike, rank: int = 1, *, model: ModelLike = None) -> Matroid:
    """The model's algebraic matroid on the observed entries of a matrix or a tensor.

    Entries are independent when no polynomial relates them on the model's tables of sum 1.

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.
    rank
        The largest rank that is allowed. For a tensor, the number of terms of a `Mixture`.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence: tables of rank one.

    Returns
    -------
    Matroid
        It has a ``rank``, ``bases()``, ``circuits()``, ``circuit_polynomial(circuit)`` and
        ``closure()``.

    Raises
    ------
    InputError
        If the pattern is malformed.

    Notes
    -----
    The rank takes linear algebra, or linear time for a matrix under independence. Bases and
    circuits are found by testing subsets, under the limits ``generators`` and ``seconds``.

    References
    ----------
    Z. Rosen's thesis, chapter 3, and problems 2 and 3 of chapter 5.

    Examples
    --------
    >>> import semialg as sa
    >>> M = sa.algebraic_matroid("xx/xx")
    >>> M.rank, len(list(M.bases())), M.circuit_polynomial("xx/x.")
    (2, 6, m11^2 + m11*m12 + m11*m21 + m12*m21 - m11)
    """
    return Matroid(*pattern_with_model(pattern, model, rank))
