"""The set of all completions of a partial matrix (section 3)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, product
from typing import Any

from flint import fmpq

from semialg.core.document import Block, Display, Heading, Paragraph, counted
from semialg.core.errors import InputError
from semialg.core.expressions import Expression
from semialg.core.graph import Entry
from semialg.core.limits import ENTRIES
from semialg.core.numbers import integer, six_digits
from semialg.core.progress import Deadline, progress
from semialg.core.result import Result
from semialg.core.spelling import entry_text
from semialg.core.stored import are_close, expect, expect_field
from semialg.core.systems import SetSystem
from semialg.core.table import PartialTable
from semialg.reading import read_table
from semialg.solve.certificates import Completion, place
from semialg.solve.check import check
from semialg.solve.components import Component, components, require_few_components
from semialg.solve.members import confirm_size, members
from semialg.solve.ranges import Range, entry_range
from semialg.solve.structure import Structure

# Exports have ranges, and text has dense tables, up to this many cells; text lists so many parts.
_SHOWN_CELLS, _SHOWN_COMPONENTS = 400, 8


@dataclass(frozen=True, repr=False)
class Completions(Result):
    """Every completion of a matrix. It is false if there is none, and its dimension is then -1."""

    kind = "completions"
    table: PartialTable

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.table)

    def __bool__(self) -> bool:
        return self.structure.is_completable()

    def components(self) -> Iterator[Component]:
        """One for each minimal vertex cover of the zeros that gives a new, nonempty set."""
        return components(self.structure)

    @cached_property
    def all_components(self) -> list[Component]:
        """The same as a list, which is refused at once if it would be too long."""
        require_few_components(self.structure)
        parts = Deadline().steps(self.components(), "the search for components", "use check")
        return list(parts)

    @cached_property
    def dimension(self) -> int:
        return max((part.dimension for part in self.all_components), default=-1)

    @cached_property
    def completions(self) -> list[Completion]:
        """All of them if they are finitely many, and otherwise exact samples."""
        parts = islice(self.all_components, None if self.dimension < 1 else _SHOWN_COMPONENTS)
        return [sample for part in parts for sample in part.samples()]

    def __iter__(self) -> Iterator[Completion]:
        return members(self.completions, self.dimension)

    @property
    def count(self) -> int | None:
        """None if there are infinitely many."""
        return None if self.dimension > 0 else len(self.completions)

    def ranges(self) -> dict[Entry, Range]:
        """The least and the greatest value of each unobserved entry."""
        m, n = self.table.shape
        ENTRIES.require(m * n, "the dense table has {} cells", "use the factors of a completion")
        parts = self.all_components
        cells = progress(self._cells() if parts else (), "ranges", m * n)
        return {e: entry_range(parts, e) for e in cells if e not in self.table.values}

    def _cells(self) -> Iterator[Entry]:
        return product(*(range(1, n + 1) for n in self.table.shape))

    def shared(self) -> dict[Entry, Expression]:
        """The unobserved entries on which all completions agree."""
        return {entry: r.low for entry, r in self.ranges().items() if r.is_constant}

    def closest(self, target: Any = "uniform") -> Any:
        """The completions nearest to the uniform table, or to a given one (section 3.2)."""
        from semialg.solve.nearest import by_distance

        return by_distance(self, target, farthest=False)

    def farthest(self, target: Any = "uniform") -> Any:
        """The completions farthest from the uniform table, or from a given one."""
        from semialg.solve.nearest import by_distance

        return by_distance(self, target, farthest=True)

    def minimise(self, objective: Any) -> Any:
        """Numerical minimisers of a function of the table, which it gets as a NumPy array."""
        from semialg.solve.nearest import by_objective

        return by_objective(self, objective)

    def _headline(self) -> Paragraph:
        size = f"a set of completions of dimension {self.dimension}"
        size = size if self.count is None else counted(self.count, "completion")
        return Paragraph("The {}x{} table has ".format(*self.table.shape) + size + ".")

    def document(self) -> Iterator[Block]:
        if not self:
            yield from check(self.table).document()
            return
        yield self._headline()
        small = self.table.shape[0] * self.table.shape[1] <= _SHOWN_CELLS
        if self.count is None:
            yield from self._components_document()
        for number, completion in enumerate(self.completions, 1):
            yield Heading(f"{'Sample' if self.count is None else 'Completion'} {number}")
            if small:
                yield self.table.grid(
                    {e: six_digits(completion[e].approximation()) for e in self._cells()}
                )
            yield from completion.explain(self.table)
        if small and self.count != 1:
            yield Heading("The range of each unobserved entry")
            for entry, span in self.ranges().items():
                yield Display(place(self.table, entry), *span.parts())

    def _components_document(self) -> Iterator[Block]:
        parts = self.all_components
        for number, part in enumerate(parts[:_SHOWN_COMPONENTS], 1):
            yield Heading(f"Component {number}, of dimension {part.dimension}")
            yield from part.document()
        for (i, first), (j, second) in combinations(enumerate(parts[:_SHOWN_COMPONENTS], 1), 2):
            if meet := first.meet(second):
                yield Paragraph(f"Components {i} and {j} meet in dimension {meet.dimension}.")
        if len(parts) > _SHOWN_COMPONENTS:
            yield Paragraph("There are more components; in Python, .components() gives them all.")

    def summary(self) -> Iterator[Block]:
        if sum(self.table.shape) <= 12:
            return self.document()
        return iter(
            [Paragraph("The completions of a {}x{} table. Use export().".format(*self.table.shape))]
        )

    def system(self) -> SetSystem:
        if not self:
            raise InputError("there is no completion, and so no system; use text, latex or json")
        note = "Block l has the mass t_l of u and w_l of v; u_i and v_j weigh the free lines."
        variables = Component(self.structure, tuple(self.structure.free_lines())).variables()
        parts = self.all_components
        return SetSystem(variables, lambda: map(Component.conjunction, parts), (note,))

    def to_json(self) -> dict[str, Any]:
        listed = [{"table": c.floats(), **c.to_json()} for c in self.completions]
        fields = {"dimension": self.dimension, "count": self.count, "completions": iter(listed)}
        small = self.table.shape[0] * self.table.shape[1] <= _SHOWN_CELLS
        ranges = small and (
            {"entry": entry, "low": str(r.low), "high": str(r.high), "shared": r.is_constant}
            for entry, r in self.ranges().items()
        )
        parts = ({"dimension": c.dimension, "cover": c.cover} for c in self.all_components)
        return {
            "data": self.table.to_json(),
            **fields,
            "components": parts,
            "ranges": ranges or None,
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Completions:
        table = PartialTable.from_json(fields["data"])
        table.pattern.require_matrix("this kind of result")
        return cls(table)

    def confirm(self, fields: dict[str, Any]) -> None:
        listed = [
            confirmed(self.table, stored, stored["table"]) for stored in fields["completions"]
        ]
        confirm_size(fields, self.dimension, self.count)
        distinct = {frozenset(completion.weights.items()) for completion in listed}
        expect(self.count in (None, len(distinct)), "a completion is listed twice")
        stored = [(c["dimension"], sorted(map(tuple, c["cover"]))) for c in fields["components"]]
        right = [(part.dimension, list(part.cover)) for part in self.all_components]
        expect(sorted(stored) == sorted(right), "its components are not those of its data")
        if fields["ranges"] is not None:
            spans, ranges = {tuple(r["entry"]): r for r in fields["ranges"]}, self.ranges()
            expect(spans.keys() == ranges.keys(), "its ranges are not of the unobserved entries")
            for entry, span in ranges.items():
                expect_field(spans[entry], "shared", span.is_constant)
                is_right = span.has_ends(spans[entry]["low"], spans[entry]["high"])
                expect(is_right, f"the range of entry {entry_text(entry)} is wrong")


def confirmed(table: PartialTable, factors: dict[str, Any], decimals: Any) -> Completion:
    """A saved completion, if it completes the table and has these decimals."""
    completion = Completion.from_json(factors)
    expect(completion.test(table, 1, fmpq(0)), "a listed table is no completion")
    expect(are_close(decimals, completion.floats()), "a table is not the product of its factors")
    return completion


def completions(data: Any, rank: Any = 1, **options: Any) -> Any:
    """The set of completions of rank at most ``rank``. The ``options`` are those of `read_table`.

    >>> import semialg as sa
    >>> found = sa.completions([["1/4", None], [None, 0.04]])
    >>> found.dimension, found.count, found.completions[0][1, 2]
    (0, 2, 71/200 - 1/200*sqrt(4641))
    """
    table, rank = read_table(data, **options), integer(rank, "the rank")
    if rank > 1:
        from semialg.low_rank.complete import complete_low_rank

        return complete_low_rank(table, rank)
    if len(table.shape) > 2:
        from semialg.tensors.complete import complete_tensor

        return complete_tensor(table)
    return Completions(table)
