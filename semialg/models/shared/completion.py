"""One completed table, of any model."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import chain
from numbers import Integral
from typing import Any, Self

from flint import fmpq

from semialg.algebra.minors import quadratic_rank
from semialg.algebra.real_algebraic import RealAlgebraic, numbers_from_json, numbers_to_json, stated
from semialg.base.arguments import require_fields, require_type
from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.rationals import Interval, integer, six_digits, to_float
from semialg.base.shapes import (
    Entry,
    Shape,
    Slice,
    all_entries,
    all_slices,
    entry_letter,
    factor_name,
    read_shape,
    require_index,
)
from semialg.base.stored import Fields, are_close, exact, expect, expect_field, indices, typed
from semialg.formats import conversions
from semialg.formats.result import Result
from semialg.models.shared.certificates import Certificate
from semialg.notation.documents import Display, Grid, Paragraph, Passage, Table
from semialg.notation.formulas import Expression, Symbol
from semialg.notation.phrases import Digits, Exact, Hint, Inline, dimensions
from semialg.tables.partial_table import Data, PartialTable, read_table

_NOTHING = RealAlgebraic(0)
# A table is printed up to so many cells, an entry of rank one by a formula of up to so many
# characters, and a factor as a vector of up to so many members.
SHOWN_CELLS, _SHOWN_FORMULA, _SHOWN_FACTOR = 400, 200, 12
# The widest enclosure, relative to its value, that a saved file may have.
_WIDTH = fmpq(1, 2**64)


@dataclass(frozen=True, eq=False, repr=False)
class Completion(Certificate, Result):
    """A table of probabilities that has the observed entries, for any shape and rank.

    `completions` gives them. Index one by entry, from 1, for a `RealAlgebraic`. It converts by
    `to_sympy`, `to_sage` and `tolist` exactly, and by `to_numpy` and `to_pandas` in floats.

    Attributes
    ----------
    shape
        The lengths of its axes.
    factors
        In rank one, the probability vector of each axis. ``weights`` has their nonzero members.
    data
        The partial table that it completes, with its labels.
    filled
        Above rank one, the unobserved entries.

    Notes
    -----
    It holds only the factors or the unobserved entries. A dense form is refused with a `LimitError`
    past the limit ``entries``.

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
    is_rounded = False

    shape: Shape
    weights: Mapping[Slice, RealAlgebraic] = field(default_factory=dict)
    data: PartialTable | None = None
    filled: Mapping[Entry, RealAlgebraic] | None = None

    def __post_init__(self) -> None:
        maker = "completions, and index its result"
        require_fields(self, maker, shape=tuple | list, weights=Mapping)
        require_fields(self, maker, data=PartialTable | None, filled=Mapping | None)
        for length in self.shape:
            wanted = "a length in the shape of a Completion is a whole number"
            require_type(length, Integral, wanted, f"to make one, use {maker}")

    def about(self, table: PartialTable) -> Self:
        if self.filled is None and self.shape != table.shape:
            return self
        return replace(self, shape=table.shape, data=table)

    @property
    def _data(self) -> PartialTable:
        return self.data or PartialTable(self.shape, {})

    def factor(self, axis: int) -> list[RealAlgebraic]:
        """The probability vector of an axis, from 0: for a matrix, u and then v."""
        if self.filled is not None:
            raise InputError("only a completion of rank one has factors; index it by entry")
        require_index(self.shape, axis)
        return [self.weights.get((axis, i), _NOTHING) for i in range(1, self.shape[axis] + 1)]

    @property
    def factors(self) -> tuple[list[RealAlgebraic], ...]:
        """The probability vectors of which the table is the outer product."""
        return tuple(map(self.factor, range(len(self.shape))))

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
        return self._product(entry) if self.filled is None else self.filled[entry]

    def _product(self, entry: Entry) -> RealAlgebraic:
        return reduce(operator.mul, (self.weights.get(s, _NOTHING) for s in enumerate(entry)))

    # Python would otherwise iterate by asking for c[0].
    __iter__ = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Completion):
            return NotImplemented
        if (self.shape, self.is_rounded) != (other.shape, other.is_rounded):
            return False
        if self.filled is None and other.filled is None:
            return self.factors == other.factors
        return self.tolist() == other.tolist()

    def __hash__(self) -> int:
        """By the first positive entry, which is at hand in either form."""
        if self.filled is None:
            return hash(tuple(next((i for i, x in enumerate(u, 1) if x), 0) for u in self.factors))
        return hash(next((entry for entry in all_entries(self.shape) if self[entry]), None))

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        """The definition of a completion, exactly."""
        if self.filled is not None:
            return self._fills(table, rank)
        errors = (self._product(entry) - value for entry, value in table.values.items())
        return (
            self.shape == table.shape
            and self.weights.keys() <= set(all_slices(self.shape))
            and all(weight >= 0 for weight in self.weights.values())
            and all(sum(factor) == 1 for factor in self.factors)
            and all(-tolerance <= error <= tolerance for error in errors)
        )

    def _fills(self, table: PartialTable, rank: int) -> bool:
        if len(table.shape) != 2 or {*(self.filled or ())} != set(table.pattern.unobserved()):
            return False
        rows = self.about(table).tolist()
        cells = list(chain.from_iterable(rows))
        return min(cells) >= 0 and sum(cells) == 1 and quadratic_rank(rows) <= rank

    def completes(self, table: Data, rank: int = 1) -> bool:
        """Whether it has the table's entries, no negative one, the sum 1 and at most this rank."""
        return self.test(read_table(table), integer(rank, "the rank"), fmpq(0))

    fits = completes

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
        if self.filled is not None:
            whole = self if table is None else self.about(read_table(table))
            return whole._nested(lambda entry: float(whole[entry]))
        factors = [list(map(float, factor)) for factor in self.factors]
        return self._nested(lambda e: math.prod(u[i - 1] for u, i in zip(factors, e, strict=True)))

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
        whole = self if self.filled is None else self.about(table)
        # Without factors to print beside it, the table is the only place for a long formula.
        may_round = self.filled is None
        cells = ((entry, table.pattern.symbol(entry)) for entry in all_entries(whole.shape))
        return table.grid({entry: _cell(name, whole[entry], may_round) for entry, name in cells})

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        if self.filled is not None:
            yield self.grid(table)
        elif not table.labels and max(self.shape) <= _SHOWN_FACTOR:
            names = "uv" if len(self.shape) == 2 else [f"u{k + 1}" for k in range(len(self.shape))]
            yield Paragraph("The completed table is the outer product of")
            for name, factor in zip(names, self.factors, strict=True):
                yield Display(stated(Symbol(name), factor, "()"))
        else:
            yield from self._weights_by_slice(table)

    def _weights_by_slice(self, table: PartialTable) -> Iterator[Passage]:
        rest = " The others have weight 0." if len(self.weights) < sum(self.shape) else ""
        parts = (
            "its row times that of its column"
            if len(self.shape) == 2
            else "one slice times those of the others"
        )
        yield Paragraph(f"Each entry is the weight of {parts}.{rest}")

        def weight(line: Slice, x: RealAlgebraic) -> Inline:
            name, formula = Symbol(factor_name(len(self.shape), line)), x.formula()
            return Exact(name, formula) if isinstance(formula, Expression) else formula

        rows = (
            [table.slice_name(*line), Digits(six_digits(x.approximation())), weight(line, x)]
            for line, x in sorted(self.weights.items())
        )
        yield Table(["", "about", "weight"], rows)

    def entry_letter(self) -> str:
        return entry_letter(self.shape)

    def document(self) -> Iterator[Passage]:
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

    # The saved forms: u and v, enclosures of the weights of a tensor, or the unobserved entries.

    @cached_property
    def bounds(self) -> dict[Slice, Interval]:
        """For each weight, rationals on either side that agree to 100 bits."""
        return {line: weight.enclosure() for line, weight in self.weights.items()}

    @property
    def is_exact(self) -> bool:
        """Whether the `bounds` are single points, so that the weights are rational."""
        return all(low == high for low, high in self.bounds.values())

    def meets(self, other: Completion) -> bool:
        """Whether the `bounds` of the two have a point in common."""
        require_type(other, Completion, "meets takes another completion")
        return _meet(self.bounds, other.bounds)

    @property
    def values(self) -> dict[Entry, fmpq]:
        """Above rank one: the rational part of each unobserved entry."""
        return {entry: x.a for entry, x in (self.filled or {}).items()}

    @property
    def ends(self) -> tuple[Entry, ...]:
        """Above rank one: the entry that gains the root of `radicand`, then that which loses it."""
        signed = sorted((-x.b, entry) for entry, x in (self.filled or {}).items() if x.b)
        return tuple(entry for _, entry in signed)

    @property
    def radicand(self) -> fmpq:
        return max((x.b**2 * x.D for x in (self.filled or {}).values()), default=fmpq(0))

    def to_json(self) -> dict[str, Any]:
        if self.filled is not None:
            values = [[list(entry), str(value)] for entry, value in self.values.items()]
            return {"values": values, "ends": self.ends, "radicand": str(self.radicand)}
        if len(self.shape) == 2:
            return {
                name: [x.to_json() for x in u] for name, u in zip("uv", self.factors, strict=True)
            }
        return {**self._enclosures_json(), "algebraic": numbers_to_json(chain(*self.factors))}

    def _enclosures_json(self) -> dict[str, Any]:
        factors = [
            [list(map(str, self.bounds.get((axis, i), (0, 0)))) for i in range(1, n + 1)]
            for axis, n in enumerate(self.shape)
        ]
        return {"table": self.floats(), "exact": self.is_exact, "factors": factors}

    def saved(self) -> dict[str, Any]:
        kind = self.kind if len(self.shape) == 2 else "tensor completion"
        data = self.data and self.data.to_json()
        return {"kind": kind, "data": data, "table": self.floats(), **self.to_json()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Completion:
        if "factors" in fields:
            found = _from_enclosures(fields)
        elif "values" in fields:
            values = {indices(entry): exact(value) for entry, value in fields["values"]}
            found = filling(values, tuple(map(indices, fields["ends"])), exact(fields["radicand"]))
        else:
            sides = (map(RealAlgebraic.from_json, typed(fields, name, list)) for name in "uv")
            found = outer_product([list(side) for side in sides])
        return found.about(PartialTable.from_json(fields["data"])) if fields.get("data") else found

    def confirm(self, fields: dict[str, Any]) -> None:
        self.confirm_decimals(fields)
        expect(self.completes(self._data, min(self.shape)), "its table is no completion")

    def confirm_decimals(self, fields: Fields) -> None:
        """That the table and the enclosures in a file are those of the exact form beside them."""
        if "factors" in fields:
            stored = _enclosures(fields)
            expect_field(fields, "exact", all(low == high for low, high in stored.values()))
            expect(_meet(stored, self.bounds), "a weight is not in its enclosure")
        expect(are_close(fields["table"], self.floats()), "a table is not its exact form")


def outer_product(factors: Sequence[Sequence[RealAlgebraic]]) -> Completion:
    """The table of rank one with these factors."""
    shape = read_shape(map(len, factors))
    return Completion(
        shape, {s: x for s, x in zip(all_slices(shape), chain(*factors), strict=True) if x}
    )


def filling(values: Mapping[Entry, fmpq], ends: Sequence[Entry], radicand: fmpq) -> Completion:
    """Unobserved entries of a matrix. One of the ``ends`` gains a root, and the other loses it."""
    filled = {entry: RealAlgebraic(value) for entry, value in values.items()}
    for entry, sign in zip(ends, (1, -1) if ends else (), strict=True):
        filled[entry] += RealAlgebraic(radicand).sqrt() * sign
    return Completion(tuple(map(max, zip((1, 1), *filled, strict=True))), filled=filled)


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

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        return False

    def _product(self, entry: Entry) -> Any:
        return math.prod(self.weights[line] for line in enumerate(entry))

    def document(self) -> Iterator[Passage]:
        yield Paragraph("This completion is known only in decimals.")
        yield self.grid()


@dataclass(frozen=True, eq=False, repr=False)
class EnclosedCompletion(RoundedCompletion):
    """A tensor from a file of version 0.1, which holds only enclosures of its weights."""

    enclosures: dict[Slice, Interval] = field(default_factory=dict)

    @property
    def bounds(self) -> dict[Slice, Interval]:
        return self.enclosures

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        """Whether the enclosures are narrow, and allow a completion."""

        def ends(side: int) -> list[fmpq]:
            weights = defaultdict(fmpq, {line: pair[side] for line, pair in self.bounds.items()})
            sums = (
                sum(x for line, x in weights.items() if line[0] == a)
                for a in range(len(self.shape))
            )
            return [*sums, *(math.prod(weights[s] for s in enumerate(e)) for e in table.values)]

        wanted = [1] * len(self.shape) + list(table.values.values())
        return (
            self.shape == table.shape
            and all(0 <= low <= high <= low * (1 + _WIDTH) for low, high in self.bounds.values())
            and all(low <= x <= high for low, x, high in zip(ends(0), wanted, ends(1), strict=True))
        )

    def to_json(self) -> dict[str, Any]:
        return self._enclosures_json()


def enclosed(shape: Shape, bounds: dict[Slice, Interval]) -> Completion:
    """The completion whose nonzero weights have these bounds."""
    if all(low == high for low, high in bounds.values()):
        return Completion(shape, {line: RealAlgebraic(low) for line, (low, _) in bounds.items()})
    weights: Any = {s: to_float(bounds[s][0]) if s in bounds else 0.0 for s in all_slices(shape)}
    return EnclosedCompletion(shape, weights, enclosures=bounds)


def _enclosures(fields: Fields) -> dict[Slice, Interval]:
    return {
        (axis, i): (exact(low), exact(high))
        for axis, vector in enumerate(fields["factors"])
        for i, (low, high) in enumerate(vector, 1)
        if exact(high) or exact(low)
    }


def _from_enclosures(fields: Fields) -> Completion:
    shape = read_shape(map(len, fields["factors"]))
    if "algebraic" not in fields:
        return enclosed(shape, _enclosures(fields))
    weights = zip(all_slices(shape), numbers_from_json(fields["algebraic"]), strict=True)
    return Completion(shape, {line: x for line, x in weights if x})


def _meet(first: Mapping[Slice, Interval], second: Mapping[Slice, Interval]) -> bool:
    return first.keys() == second.keys() and all(
        low <= second[s][1] and second[s][0] <= high for s, (low, high) in first.items()
    )
