"""The set of all completions of a partial table (section 3)."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Unpack

from semialg.algebra.real_algebraic import RealAlgebraic, stated
from semialg.base.arguments import require_fields
from semialg.base.errors import InputError, PartialWarning
from semialg.base.limits import ENTRIES
from semialg.base.progress import progress
from semialg.base.rationals import Numeric
from semialg.base.shapes import Entry, all_entries, entry_text
from semialg.base.stored import Fields, expect, expect_field, typed
from semialg.formats.result import Result
from semialg.models.choice import (
    UNSTATED,
    ModelLike,
    UnderModel,
    saved_model,
    solver_for,
    with_model,
)
from semialg.models.families.model import Model
from semialg.models.matrix.blocks import BlockStructure
from semialg.models.matrix.ranges import extreme_values
from semialg.models.matrix.vertex_covers import Component, MatrixSolutions, components
from semialg.models.shared.certificates import Asked
from semialg.models.shared.completion import SHOWN_CELLS, Completion
from semialg.models.shared.solver import Solutions, Solver
from semialg.notation.documents import (
    AND,
    OR,
    Display,
    Heading,
    Paragraph,
    Passage,
    Remark,
    between,
    counted,
)
from semialg.notation.formulas import Number
from semialg.notation.phrases import Chain, Hint, Inline, Listing, dimensions, index_set
from semialg.notation.systems import Conjunction, Relation, SetSystem
from semialg.readers.options import ReadOptions
from semialg.results.lifted import LiftedDescription
from semialg.results.optima import CLOSEST, FARTHEST, OBJECTIVE, Optima, optima
from semialg.results.verdict import Verdict, check
from semialg.tables.partial_table import Data, PartialTable, read_table
from semialg.tables.pattern import Pattern

Reader = Callable[[dict[str, Any]], Completion]
"""From the saved fields of one completion. A migration passes its own."""


@dataclass(frozen=True, repr=False)
class Range(Result):
    """The least and the greatest value of an entry, both attained. It unpacks as those two."""

    kind = "range"

    low: RealAlgebraic
    high: RealAlgebraic

    @property
    def decimals(self) -> tuple[float, float]:
        return float(self.low), float(self.high)

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    def __iter__(self) -> Iterator[RealAlgebraic]:
        return iter((self.low, self.high))

    def __contains__(self, value: Numeric) -> bool:
        return self.low <= RealAlgebraic(value) <= self.high

    def __repr__(self) -> str:
        return f"[{self.low}, {self.high}]"

    def has_ends(self, low: str, high: str) -> bool:
        """Whether these formulas have the same values."""
        pairs = zip((low, high), self, strict=True)
        return all(text == str(end) or RealAlgebraic(text) == end for text, end in pairs)

    def of(self, name: Inline) -> Chain:
        """The statement that the entry of this name lies in the range."""
        if self.is_constant:
            return stated(name, [self.low])
        (sign, ends), *rounded = stated(name, [self.low, self.high], "[]").links
        return Chain(name, [("in" if sign == "=" else sign, ends), *rounded])

    def document(self) -> Iterator[Passage]:
        yield Display(Listing([self.low.formula(), self.high.formula()], "[]"))


@dataclass(frozen=True, repr=False)
class Completions(UnderModel, Result):
    """The set of all completions of a partial table. It is false if there is none.

    `completions` makes one. A finite set has a length, and is indexed from 0 like a list; with
    only samples those raise `TypeError`. Components and optima are for matrices of rank one.

    Attributes
    ----------
    table, rank, model
        The arguments of `completions`.
    dimension, count
        Its size. The dimension is -1 if it is empty, and the count is None if it is infinite.
        Above rank one both are None where the size is not known.
    completions
        All its members if there is a count, and otherwise some samples.

    Notes
    -----
    Zeros can give exponentially many components. Past the limit ``cells``, whatever needs them all
    raises a `LimitError`.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Theorem 3.1 and Propositions 3.2, 3.3 and 3.7.

    Examples
    --------
    >>> import semialg as sa
    >>> curves = sa.completions(sa.examples.EXAMPLE_3_8)
    >>> curves.dimension, curves.count, curves.ranges()[3, 1]
    (1, None, [0, 1/5])
    """

    table: PartialTable
    rank: int = UNSTATED
    given: Solutions | None = field(default=None, compare=False)
    model: Model = UNSTATED

    def __post_init__(self) -> None:
        require_fields(self, "completions", table=PartialTable, given=Solutions | None)
        self._settle_data(self.table)

    @property
    def _solver(self) -> Solver:
        return solver_for(self.model, self.table.shape)

    @cached_property
    def _solutions(self) -> Solutions:
        return self._solver.completions(self.table) if self.given is None else self.given

    def __bool__(self) -> bool:
        return bool(self._solutions)

    @property
    def dimension(self) -> int | None:
        """That of the largest component, -1 if there is no completion, or None if unknown."""
        return self._solutions.dimension

    @property
    def completions(self) -> Sequence[Completion]:
        """All of them if they are finitely many, and otherwise samples."""
        return self._solutions.completions

    @property
    def count(self) -> int | None:
        """None if there are infinitely many, or if their number is not known."""
        return self._solutions.count

    @cached_property
    def verdict(self) -> Verdict:
        """Whether there is a completion, with the certificate."""
        certificate, note = self._solutions.certificate, self.model.note(self.table.shape)
        return Verdict(self.table, bool(self), certificate, note=note, model=self.model)

    def _finite(self) -> Sequence[Completion]:
        if self._solutions.are_samples:
            raise TypeError(f"{self._infinite()}; .completions gives some samples")
        return self.completions

    def _infinite(self) -> str:
        if self.dimension is None:
            return "it is not known how many completions there are"
        return f"the completions form an infinite set, of dimension {self.dimension}"

    def __len__(self) -> int:
        return len(self._finite())

    def __getitem__(self, position: int) -> Completion:
        return self._finite()[position]

    def __iter__(self) -> Iterator[Completion]:
        if self._solutions.are_samples:
            advice = "so these are only samples; .completions gives them without this warning"
            warnings.warn(f"{self._infinite()}, {advice}", PartialWarning, stacklevel=2)
        return iter(self.completions)

    def __contains__(self, candidate: Completion | Data) -> bool:
        """For a completion, or for a full table of rationals."""
        if isinstance(candidate, Completion):
            return candidate.completes(self.table, model=self.model)
        full = read_table(candidate)
        full = self.model.arranged(full) if full.shape == self.table.shape else full
        fits = full.shape == self.table.shape and self.table.values.items() <= full.values.items()
        return fits and full.pattern.is_full and bool(check(full, model=self.model))

    def ranges(self) -> dict[Entry, Range]:
        """The least and the greatest value of each unobserved entry.

        The set must be finite, or be that of a matrix of rank one.
        """
        cells = math.prod(self.table.shape)
        ENTRIES.require(cells, "the dense table has {} cells", "use the factors of a completion")
        entries = progress(self.table.pattern.unobserved() if self else (), "ranges", cells)
        if self._solutions.are_samples:
            parts = self._matrix(
                "finding ranges or shared entries on a set not known to be finite"
            ).components
            return {entry: Range(*extreme_values(parts, entry)) for entry in entries}
        values = ((entry, [c[entry] for c in self.completions]) for entry in entries)
        return {entry: Range(min(taken), max(taken)) for entry, taken in values}

    def shared(self) -> dict[Entry, RealAlgebraic]:
        """The unobserved entries on which all completions agree."""
        return {entry: r.low for entry, r in self.ranges().items() if r.is_constant}

    # For matrices of rank one

    def _matrix(self, what: str) -> MatrixSolutions:
        if not isinstance(self._solutions, MatrixSolutions):
            raise self._solver.only_for_rank_one_matrices(what)
        return self._solutions

    @property
    def structure(self) -> BlockStructure:
        """The blocks of the data, with their sums."""
        return self._matrix("the block structure").structure

    def components(self) -> Iterator[Component]:
        """One for each minimal vertex cover of the zeros that gives a new, nonempty set."""
        return components(self._matrix("a list of components").structure)

    @property
    def all_components(self) -> list[Component]:
        """The same as a list, which is refused at once if it would be too long."""
        return self._matrix("a list of components").components

    def closest(self, target: Data = "uniform") -> Optima:
        """The completions nearest to the uniform table, or to a given one (section 3.2)."""
        return optima(self._matrix("the closest completion"), CLOSEST, target)

    def farthest(self, target: Data = "uniform") -> Optima:
        """The completions farthest from the uniform table, or from a given one."""
        return optima(self._matrix("the farthest completion"), FARTHEST, target)

    def minimise(self, objective: Callable[[Any], float]) -> Optima:
        """Numerical minimisers of a function of the table, which it gets as a NumPy array."""
        return optima(self._matrix("minimising"), OBJECTIVE, objective)

    def system(self) -> SetSystem:
        if not self:
            raise InputError("there is no completion, and so no system; use text, latex or json")
        if isinstance(self._solutions, MatrixSolutions):
            return self._solutions.system()
        shape, values = self.table.shape, self.table.values
        ENTRIES.require(math.prod(shape), "the dense table has {} cells")
        model = LiftedDescription(full := Pattern(shape, all_entries(shape)), model=self.model)
        data = [
            Relation(int(x.q) * full.symbol(e), "=", Number(x * x.q))
            for e, x in sorted(values.items())
        ]
        cell = Conjunction((), (*data, *model.conjunction().relations), "the completions")
        note = (
            f"The completions{self.model.qualifier} are the values of the first {len(full)} "
            "variables for which THERE EXIST real values of the others such that this holds."
        )
        return SetSystem(
            model.variables, lambda: [cell], tuple(filter(None, [note, self.model.note(shape)]))
        )

    # Printing and saving

    @property
    def _has_ranges(self) -> bool:
        """Whether exports list the range of each unobserved entry."""
        is_small = math.prod(self.table.shape) <= SHOWN_CELLS
        return is_small and isinstance(self._solutions, MatrixSolutions)

    def _headline(self) -> list[Inline]:
        if self.count is not None:
            size = counted(self.count, "completion") + self.model.qualifier
        elif self.dimension is None:
            size = f"completions{self.model.qualifier}, and it is not known how many"
        elif self.model.is_named_by_rank:
            size = f"a set of completions{self.model.qualifier} of dimension {self.dimension}"
        else:
            size = f"a set of completions of dimension {self.dimension}{self.model.qualifier}"
        return ["The ", dimensions(self.table.shape), f" table has {size}."]

    def entry_letter(self) -> str:
        return self.table.entry_letter()

    def document(self) -> Iterator[Passage]:
        if not self:
            yield from check(self.table, model=self.model).document()
            return
        yield Paragraph(*self._headline())
        if self.dimension and self._solver.infinite_set:
            yield Paragraph(self._solver.infinite_set)
        if self.count is None and isinstance(self._solutions, MatrixSolutions):
            yield from self._solutions.document()
        for number, completion in enumerate(self.completions, 1):
            yield Heading(f"{'Sample' if self.count is None else 'Completion'} {number}")
            yield from completion.table_and_factors()
        if self._has_ranges and self.count != 1:
            yield Heading("The range of each unobserved entry")
            for entry, span in self.ranges().items():
                name = (
                    self.table.place(entry)
                    if self.table.labels
                    else self.table.pattern.symbol(entry)
                )
                yield Display(span.of(name))
        if note := self.model.note(self.table.shape):
            yield Paragraph(note)

    def mathematics(self) -> Iterator[Passage]:
        """The members of a finite set, and the components of an infinite one where it has such."""
        if not self:
            yield Display(index_set(()))
        elif self.count is None and isinstance(self._solutions, MatrixSolutions):
            yield from between(OR, (part.mathematics() for part in self.all_components))
        else:
            if self.count is None:
                size = "unknown size" if self.dimension is None else f"dimension {self.dimension}"
                yield Remark(f"Samples of a set of {size}:")
            yield from between(AND, (member.mathematics() for member in self.completions))

    def summary(self) -> Iterator[Passage]:
        if sum(self.table.shape) <= 12:
            return self.document()
        # Many zeros can make it slow to find the dimension.
        zeros = sum(not value for value in self.table.values.values())
        text: list[Inline] = ["The completions of a ", dimensions(self.table.shape), " table."]
        text = self._headline() if zeros <= 8 and sum(self.table.shape) <= 200 else text
        return iter([Paragraph(*text, Hint(" To read more, use semialg.export()."))])

    @property
    def kind(self) -> str:  # type: ignore[override]
        """Each solver has its own layout in JSON."""
        return self._solver.layout

    def to_json(self) -> dict[str, Any]:
        fields = {"data": self.table.to_json(), "dimension": self.dimension, "count": self.count}
        if self.kind == "low-rank completions":
            listed = [{"table": c.floats(), "exact": c.to_json()} for c in self.completions]
            return {**fields, "rank": self.rank, **self.model.as_field(), "completions": listed}
        listed = [{"table": c.floats(), **c.to_json()} for c in self.completions]
        if self.kind != "completions":
            verdict = self.verdict.to_json()
            return {**fields, **self.model.as_field(), "completions": listed, "check": verdict}
        ranges = self._has_ranges and (
            {"entry": entry, "low": str(r.low), "high": str(r.high), "shared": r.is_constant}
            for entry, r in self.ranges().items()
        )
        parts = ({"dimension": c.dimension, "cover": c.cover} for c in self.all_components)
        return {
            **fields,
            "completions": iter(listed),
            "components": parts,
            "ranges": ranges or None,
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any], read: Reader = Completion.from_json) -> Completions:
        verdict = Verdict.from_json(fields["check"]) if "check" in fields else None
        table = verdict.table if verdict is not None else PartialTable.from_json(fields["data"])
        found = cls(table, model=saved_model(fields, fields.get("rank", 1)))
        expect(fields.get("kind", found.kind) == found.kind, "its data or model is of another kind")
        if found.kind == "completions":
            return found
        listed = tuple(completion for completion, _ in found._listed(fields, read))
        certificate = None if verdict is None else verdict.given
        dimension = typed(fields, "dimension", int, *[type(None)] if found.rank > 1 else [])
        return found.restored(Solutions(dimension, listed, certificate))

    def restored(self, saved: Solutions) -> Completions:
        """The set with the members that a file lists."""
        return replace(self, given=saved)

    def _listed(self, fields: Fields, read: Reader) -> Iterator[tuple[Completion, dict[str, Any]]]:
        """Each completion in a file, with the fields that it was read from."""
        for item in typed(fields, "completions", list):
            completion = read(item["exact"] if self.kind == "low-rank completions" else item)
            yield replace(completion.with_data(self.table), made_for=self.model), item

    def confirm(self, fields: dict[str, Any], read: Reader = Completion.from_json) -> None:
        if "check" in fields:
            self._confirm_verdict(fields)
        # Samples claim no more than that each is a completion, so they need no new search.
        right = self if self.given is None or self.dimension is None else replace(self, given=None)
        # The exact test can be long for a large table, and numbers built as ours are need none.
        ours = [c.to_json() for c in right.completions] if "check" in fields else []
        listed = []
        for completion, item in self._listed(fields, read):
            is_ours = any(own.items() <= item.items() for own in ours)
            expect(
                is_ours or completion.verify(Asked(self.table, self.model)),
                "a listed table is no completion",
            )
            completion.confirm_decimals(item)
            listed.append(completion)
        expect_field(fields, "dimension", right.dimension)
        expect_field(fields, "count", right.count)
        expect(
            listed if right.count is None else len(listed) == right.count,
            f"it lists {len(listed)} completions",
        )
        if right.count:
            members = listed if self.given is None else self.completions
            expect(set(right.completions) <= set(members), "a completion is missing")
        if self.given is None:
            self._confirm_components_and_ranges(fields)

    def _confirm_verdict(self, fields: dict[str, Any]) -> None:
        verdict = Verdict.from_json(fields["check"])
        is_exact = verdict.completable is not None and not verdict.tolerance
        expect(is_exact and verdict.model == self.model, "its verdict is on another question")
        verdict.confirm(fields["check"])
        data = PartialTable.from_json(fields["data"]) if "data" in fields else self.table
        expect(data == self.table, "its verdict is about other data")

    def _confirm_components_and_ranges(self, fields: Fields) -> None:
        stored = [(c["dimension"], sorted(map(tuple, c["cover"]))) for c in fields["components"]]
        right = [(part.dimension, list(part.cover)) for part in self.all_components]
        expect(sorted(stored) == sorted(right), "its components are not those of its data")
        if fields["ranges"] is not None:
            spans, ranges = {tuple(r["entry"]): r for r in fields["ranges"]}, self.ranges()
            expect(spans.keys() == ranges.keys(), "its ranges are not of the unobserved entries")
            for entry, span in ranges.items():
                expect_field(spans[entry], "shared", span.is_constant)
                is_right = span.has_ends(*(typed(spans[entry], x, str) for x in ("low", "high")))
                expect(is_right, f"the range of entry {entry_text(entry)} is wrong")


def completions(
    data: Data, rank: int = 1, *, model: ModelLike = None, **options: Unpack[ReadOptions]
) -> Completions:
    """The set of all tables of probabilities in the model that have the observed entries.

    Parameters
    ----------
    data
        A partial table, as `read_table` takes it: ``"1/4,?;?,0.04"``, lists, an array or a file.
    rank
        The largest rank that is allowed. For a tensor, the number of terms of a `Mixture`.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence: tables of rank one.
    **options
        Those of `read_table`, such as ``total=`` for counts.

    Returns
    -------
    Completions
        The set. Its members are exact, except for a mixture that is proved in balls.

    Raises
    ------
    InputError
        If the data cannot be read, or has a negative entry.
    GaveUpError
        If the case is undecided or out of reach, which never happens for a matrix of rank one.

    Notes
    -----
    A matrix of rank one takes O(|S|) arithmetic operations for each completion.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, section 3 and Example 4.3.

    Examples
    --------
    >>> import semialg as sa
    >>> found = sa.completions([["1/4", None], [None, 0.04]])
    >>> found.dimension, len(found), found[0][1, 2]
    (0, 2, 71/200 - 1/200*sqrt(4641))
    """
    table, model = with_model(read_table(data, **options), model, rank)
    found = Completions(table, model=model)
    found._solutions  # noqa: B018  A solver that gives up does so here, and not on first use.
    return found
