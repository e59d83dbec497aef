"""One completed table, of any model. Its forms are in `factored`, `filled` and `mixed`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Self, cast

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.arguments import require_fields, require_type
from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.rationals import Interval, integer, six_digits
from semialg.base.sage_rationals import SageFmpq
from semialg.base.shapes import Entry, Shape, Slice, all_entries, entry_letter, require_index
from semialg.base.stored import Fields, are_close, expect, expect_field
from semialg.formats import conversions
from semialg.formats.result import Result
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE, LowRank, Mixture, of_rank, table_rank
from semialg.models.shared.certificates import Asked, Certificate
from semialg.models.shared.factored import (
    Bounds,
    Factored,
    are_points,
    bounds_from_json,
    bounds_to_json,
    overlap,
)
from semialg.models.shared.filled import Filled
from semialg.models.shared.mixed import Mixed
from semialg.models.shared.two_terms import most_uneven_terms
from semialg.notation.documents import Grid, Paragraph, Passage
from semialg.notation.formulas import Expression, Symbol
from semialg.notation.phrases import Digits, Exact, Hint, Inline, dimensions
from semialg.tables.partial_table import Data, PartialTable, read_table

# A table is printed up to so many cells, and an entry of rank one by a formula of up to so many
# characters.
SHOWN_CELLS, _SHOWN_FORMULA = 400, 200


@dataclass(frozen=True, eq=False, repr=False)
class Completion(Certificate, Result):
    """A table of probabilities that has the observed entries, for any shape and model.

    `completions` gives them. Index one by entry, from 1, for a `RealAlgebraic`. It converts by
    `to_sympy`, `to_sage` and `tolist` exactly, and by `to_numpy` and `to_pandas` in floats.

    Attributes
    ----------
    shape
        The lengths of its axes.
    factors
        In the factored form, the probability vector of each axis. ``weights`` has their nonzero
        members. Independence has this form, and so has a matrix under ``iid``.
    data
        The partial table that it completes, with its labels.
    terms
        For a mixture, the mass and the probability vectors of each table of rank one in it.
    filled
        In the form of every other model, the unobserved entries.
    is_rounded
        Whether its entries are floats. A mixture that is proved in balls has an `enclosure`.

    Notes
    -----
    It holds only the factors, the terms or the unobserved entries. A dense form is refused with a
    `LimitError` past the limit ``entries``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, section 3.

    Examples
    --------
    >>> import semialg as sa
    >>> c, _ = sa.completions(".06,.08,?;.09,?,?;?,?,.15")
    >>> c
      3/50   2/25  3/50
      9/100  3/25  9/100
      3/20   1/5   3/20
    >>> c[3, 1], c.factors
    (3/20, ([1/5, 3/10, 1/2], [3/10, 2/5, 3/10]))
    """

    kind, answer = "completion", True

    shape: Shape
    weights: Mapping[Slice, RealAlgebraic] = field(default_factory=dict)
    data: PartialTable | None = None
    filled: Mapping[Entry, RealAlgebraic] | None = None
    made_for: Model | None = None
    mixed: Mixed | None = None

    def __post_init__(self) -> None:
        maker = "completions, and index its result"
        require_fields(self, maker, shape=tuple | list, weights=Mapping)
        require_fields(self, maker, data=PartialTable | None, filled=Mapping | None)
        for length in self.shape:
            wanted = "a length in the shape of a Completion is a whole number"
            require_type(length, Integral, wanted, f"to make one, use {maker}")

    def with_data(self, table: PartialTable) -> Self:
        if self.filled is None and self.shape != table.shape:
            return self
        return replace(self, shape=table.shape, data=table)

    @property
    def _data(self) -> PartialTable:
        return self.data or PartialTable(self.shape, {})

    @cached_property
    def _form(self) -> Factored | Filled | Mixed:
        if self.mixed is not None:
            return self.mixed
        return Factored(self.shape, self.weights) if self.filled is None else Filled(self.filled)

    @property
    def is_rounded(self) -> bool:
        return self.mixed is not None and bool(self.mixed.unknowns)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_form"}

    @property
    def model(self) -> Model:
        """The model that it was found for. If that is not on record, its own rank names one."""
        if self.made_for is not None:
            return self.made_for
        if isinstance(self._form, Factored):
            return INDEPENDENCE
        if isinstance(self._form, Mixed):
            return Mixture(max(2, len(self._form.terms)))
        is_whole = len(cells := self._form.beside(self._data)) == math.prod(self.shape)
        return LowRank(max(2, table_rank(self.shape, cells) if is_whole else 2))

    @property
    def _factored(self) -> Factored:
        if not isinstance(self._form, Factored):
            instead = "index it by entry, or take the terms of a mixture"
            raise InputError(f"only a completion of rank one has factors; {instead}")
        return self._form

    def factor(self, axis: int) -> list[RealAlgebraic]:
        """The probability vector of an axis, from 0: for a matrix, u and then v."""
        require_index(self._factored.shape, axis)
        return self._factored.factor(axis)

    @property
    def factors(self) -> tuple[list[RealAlgebraic], ...]:
        """The probability vectors of which the table is the outer product."""
        return self._factored.factors

    @property
    def terms(self) -> list[tuple[RealAlgebraic, tuple[list[RealAlgebraic], ...]]]:
        """It is the sum of each mass times the outer product of its vectors."""
        if isinstance(form := self._form, Factored):
            return [(RealAlgebraic(1), self.factors)]
        if isinstance(form, Filled):
            lines = (range(1, n + 1) for n in self.shape)
            is_matrix = len(self.shape) == 2
            if not (found := is_matrix and most_uneven_terms(form.beside(self._data), *lines)):
                raise InputError("this completion is not known as a mixture; index it by entry")
            form = Mixed.of(self.shape, found)
        number: Callable[[Any], Any] = float if self.is_rounded else RealAlgebraic
        return [
            (number(mass), tuple(list(map(number, vector)) for vector in term.factors))
            for mass, term in form.normalised()
        ]

    def enclosure(self, entry: Entry) -> Interval:
        """Rationals on either side of an entry, which is all that is known of a rounded one."""
        if isinstance(x := self[entry], RealAlgebraic):
            return x.enclosure()
        if self.mixed is None:
            raise InputError("this completion is known only in decimals")
        low, high = self.mixed.enclosure(entry)
        return SageFmpq(low), SageFmpq(high)

    def __getitem__(self, entry: Entry) -> RealAlgebraic:
        """The entry with these indices, from 1."""
        if not isinstance(entry, (tuple, list)):
            raise TypeError(f"give an index for each axis, as in c[1, 2], not {quoted(entry)}")
        if len(entry) != len(self.shape):
            raise IndexError(f"an entry here has {len(self.shape)} indices, not {len(entry)}")
        for axis, index in enumerate(entry):
            require_index(self.shape, axis, index)
        entry = tuple(map(int, entry))
        if self.data and entry in self.data.values:
            return RealAlgebraic(self.data.values[entry])
        return (
            cast(RealAlgebraic, float(self._form[entry])) if self.is_rounded else self._form[entry]
        )

    # Python would otherwise iterate by asking for c[0].
    __iter__ = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Completion):
            return NotImplemented
        if (self.shape, self.is_rounded) != (other.shape, other.is_rounded):
            return False
        if isinstance(self._form, Factored) and isinstance(other._form, Factored):
            return self.factors == other.factors
        return self.tolist() == other.tolist()

    def __hash__(self) -> int:
        """By the first positive entry, which is at hand in either form."""
        if isinstance(self._form, Factored):
            return hash(self._form.first_positive_entry())
        return hash(next((entry for entry in all_entries(self.shape) if self[entry]), None))

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        """The definition of a completion, exactly."""
        return self.holds_under(table, self._named_by(rank), tolerance)

    def _named_by(self, rank: int) -> Model:
        """The model that a question with this rank, and no other model, is about."""
        is_own = rank == 1 and self.made_for is not None and not self.made_for.is_named_by_rank
        return self.model if is_own else of_rank(rank).for_shape(self.shape)

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        if isinstance(self._form, Filled):
            return self._form.moved(self._data, table).completes(table, model)
        if isinstance(self._form, Mixed):
            if self.is_rounded and table.values.items() <= self._data.values.items():
                # Its balls are proved for its own entries, and so for any part of them.
                table = self._data if table.shape == self.shape else table
            if len(self._form.terms) <= model.rank and model.holds_independence:
                return self._form.completes(table)
            is_exact = not self.is_rounded and self._form.completes(table)
            return is_exact and model.has_table(self.shape, self._cells(all_entries(self.shape)))
        return self._form.completes(table, tolerance) and model.has_product(self.factors)

    def completes(self, table: Data, rank: int = 1, *, model: Model | None = None) -> bool:
        """Whether it has the table's entries, no negative one and the sum 1, and is in a model.

        That is the ``model`` if one is given, and else that of at most this rank. Without either,
        a completion under a log-linear model is tested for its own.
        """
        data, rank = read_table(table), integer(rank, "the rank")
        require_type(model, Model | None, "the model is a value such as a result's .model")
        model = self._named_by(rank) if model is None else model
        model.require_shape(data.shape)
        return self.holds_under(model.arranged(data), model.for_shape(data.shape), fmpq(0))

    fits = completes

    def _cells(self, entries: Iterable[Entry]) -> dict[Entry, RealAlgebraic]:
        ENTRIES.require(math.prod(self.shape), "the dense table has {} cells", "use the terms")
        return {entry: self[entry] for entry in entries}

    # Converting

    def _nested(self, cell: Callable[[Entry], Any]) -> list[Any]:
        ENTRIES.require(math.prod(self.shape), "the dense table has {} cells", "use the factors")
        level = list(map(cell, all_entries(self.shape)))
        for n in self.shape[:0:-1]:
            level = [level[k : k + n] for k in range(0, len(level), n)]
        return level

    def tolist(self) -> list[Any]:
        """The exact entries, as nested lists."""
        return self._nested(self.__getitem__)

    def floats(self, table: PartialTable | None = None) -> list[Any]:
        """The rounded entries, as nested lists. Only a filling that lost its ``table`` needs it."""
        if isinstance(self._form, Factored):
            return self._nested(self._form.in_floats())
        whole = self if table is None else self.with_data(read_table(table))
        return whole._nested(lambda entry: float(whole[entry]))

    def to_numpy(self) -> Any:
        """An array of floats."""
        import numpy

        return numpy.array(self.floats())

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """Exact unless floats are asked for, since ``sympy.Matrix`` reads a table this way."""
        import numpy

        return numpy.array(self.tolist(), dtype or object)

    def to_pandas(self, exact: bool = False) -> Any:
        """A frame with the data's labels, or for a tensor a series with a level for each axis.

        It holds floats, or with ``exact`` the entries themselves.
        """
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas, which is not installed") from None
        named = zip(self._data.labels or [None] * len(self.shape), self.shape, strict=True)
        axes = self._data.frame_axes or [list(names) if names else range(n) for names, n in named]
        cells = self.__array__() if exact else self.to_numpy()
        if len(axes) == 2:
            return pandas.DataFrame(cells, *axes)
        return pandas.Series(cells.ravel(), pandas.MultiIndex.from_product(axes))

    def to_sympy(self) -> Any:
        """An exact ``Matrix``, or for a tensor an ``Array``."""
        import sympy

        cells = self._nested(lambda entry: sympy.sympify(self[entry], strict=True))
        return sympy.Matrix(cells) if len(self.shape) == 2 else sympy.Array(cells)

    def to_sage(self) -> Any:
        """A matrix over ``QQ`` or ``AA``, or for a tensor nested lists. Works only inside Sage."""
        sage = conversions.sage()
        cells = self._nested(lambda e: x.to_sage() if isinstance(x := self[e], Result) else x)
        return sage.matrix(cells) if len(self.shape) == 2 else cells

    def _matrix_(self, ring: Any = None) -> Any:
        return self.to_sage() if ring is None else self.to_sage().change_ring(ring)

    # Printing

    def grid(self, table: PartialTable | None = None) -> Grid:
        """The table, exact wherever an entry has a formula of a readable length."""
        table = self._data if table is None else read_table(table)
        whole = self if isinstance(self._form, Factored) else self.with_data(table)
        # Without exact factors to print beside it, the table is the only place for a long formula.
        may_round = isinstance(self._form, Factored)
        cells = ((entry, table.pattern.symbol(entry)) for entry in all_entries(whole.shape))
        return table.grid({entry: _cell(name, whole[entry], may_round) for entry, name in cells})

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        if isinstance(self._form, Filled):
            yield self.grid(table)
        else:
            yield from self._form.document(table)

    def entry_letter(self) -> str:
        return entry_letter(self.shape)

    def document(self) -> Iterator[Passage]:
        if not self._named_by(1).is_named_by_rank:
            yield Paragraph(f"A completion{self.model.qualifier}:")
        yield from self.table_and_factors()

    def table_and_factors(self) -> Iterator[Passage]:
        """Its document in a list of completions, which has named the model already."""
        if self.filled is None and math.prod(self.shape) <= SHOWN_CELLS:
            yield self.grid()
        yield from self.explain(self._data)

    def mathematics(self) -> Iterator[Passage]:
        return self.summary() if math.prod(self.shape) <= SHOWN_CELLS else self.document()

    def summary(self) -> Iterator[Passage]:
        if math.prod(self.shape) <= SHOWN_CELLS:
            yield self.grid()
        else:
            advice = Hint(" Index it, or use export().")
            yield Paragraph("A completed ", dimensions(self.shape), " table.", advice)

    # Saving

    @cached_property
    def bounds(self) -> Bounds:
        """For each weight, rationals on either side that agree to 100 bits."""
        return {line: weight.enclosure() for line, weight in self.weights.items()}

    @property
    def is_exact(self) -> bool:
        """Whether the `bounds` are single points, so that the weights are rational."""
        return are_points(self.bounds) and not self.is_rounded

    def meets(self, other: Completion) -> bool:
        """Whether the `bounds` of the two have a point in common."""
        require_type(other, Completion, "meets takes another completion")
        return overlap(self.bounds, other.bounds)

    @property
    def _segment(self) -> Filled:
        holes = self._cells(self._data.pattern.unobserved()) if self.mixed else self.filled
        found = Filled(holes or {})
        if self.is_rounded or not all(x.is_quadratic for x in found.unobserved.values()):
            raise InputError("its entries are not all of the form a + b√D; index it by entry")
        return found

    @property
    def values(self) -> dict[Entry, fmpq]:
        """Above rank one: the rational part of each unobserved entry."""
        return self._segment.rational_parts

    @property
    def ends(self) -> tuple[Entry, ...]:
        """Above rank one: the entry that gains the root of `radicand`, then that which loses it."""
        return self._segment.ends

    @property
    def radicand(self) -> fmpq:
        return self._segment.radicand

    def to_json(self) -> dict[str, Any]:
        model = self._named_by(1)
        if isinstance(self._form, Filled) and model.is_named_by_rank and self._form.is_on_segment:
            return self._form.segment_json()
        is_tensor = isinstance(self._form, Factored) and len(self.shape) > 2
        enclosures = self._enclosures_json() if is_tensor else {}
        return enclosures | self._form.to_json() | model.as_field()

    def _enclosures_json(self) -> dict[str, Any]:
        factors = bounds_to_json(self.shape, self.bounds)
        return {"table": self.floats(), "exact": self.is_exact, "factors": factors}

    def saved(self) -> dict[str, Any]:
        kind = self.kind if len(self.shape) == 2 else "tensor completion"
        data = self.data and self.data.to_json()
        rank = self.made_for.as_field(has_rank=False) if self.made_for else {}
        return {"kind": kind, "data": data, "table": self.floats(), **self.to_json(), **rank}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Completion:
        model = Model.from_json(fields["model"]) if "model" in fields else None
        if "terms" in fields:
            found = mixture(Mixed.from_json(fields), model)
        elif "values" in fields or "unobserved" in fields:
            found = filling(Filled.from_json(fields), model)
        else:
            form = Factored.from_json(fields)
            found = Completion(form.shape, form.weights, made_for=model)
        if not fields.get("data"):
            return found
        return found.with_data(PartialTable.from_json(fields["data"]))

    def confirm(self, fields: dict[str, Any]) -> None:
        self.confirm_decimals(fields)
        expect(self.verify(Asked(self._data, self.model)), "its table is no completion")

    def confirm_decimals(self, fields: Fields) -> None:
        """That the table and the enclosures in a file are those of the exact form beside them."""
        if "factors" in fields:
            stored = bounds_from_json(fields["factors"])
            expect_field(fields, "exact", are_points(stored))
            expect(overlap(stored, self.bounds), "a weight is not in its enclosure")
        expect(are_close(fields["table"], self.floats()), "a table is not its exact form")


def mixture(form: Mixed, model: Model | None = None) -> Completion:
    return Completion(form.shape, made_for=model, mixed=form)


def filling(form: Filled, model: Model | None = None) -> Completion:
    """A completion that has lost its data. Until it gets it back, its shape is the least one."""
    entries = list(form.unobserved) or [(1, 1)]
    shape = tuple(map(max, zip(*entries, strict=True)))
    return Completion(shape, filled=form.unobserved, made_for=model)


def _cell(name: Symbol, x: RealAlgebraic | float, may_round: bool) -> Inline:
    if isinstance(x, float):
        return Digits(f"{x:.6g}", is_marked=True)
    formula, rounded = x.formula(), Digits(six_digits(x.approximation()), is_marked=True)
    if not isinstance(formula, Expression) or (may_round and len(str(formula)) > _SHOWN_FORMULA):
        return rounded
    return Exact(name, formula, rounded if may_round else None)


class RoundedCompletion(Completion):
    """One that is known only numerically, so that its weights are floats."""

    is_rounded, is_exact = True, False

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        return False

    def table_and_factors(self) -> Iterator[Passage]:
        yield Paragraph("This completion is known only in decimals.")
        yield self.grid()
