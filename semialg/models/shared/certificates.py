"""What a certificate is, and the arguments that the certificates of several models rest on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from flint import arb, fmpq

from semialg.base.errors import LimitError, UndecidedError, quoted
from semialg.base.limits import PRECISION, TIE
from semialg.base.pickling import Portable
from semialg.base.precision import refine, sign_of
from semialg.base.rationals import integer, rational
from semialg.base.shapes import Entry, slices_of
from semialg.base.stored import exact, expect, indices
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE
from semialg.notation.documents import Passage
from semialg.notation.evaluation import product_of
from semialg.tables.design import margins
from semialg.tables.partial_table import PartialTable

CERTIFICATES: dict[str, type[Certificate]] = {}

Exponents = Iterable[tuple[Entry, Any]]


class Question(Protocol):
    """What a verdict is about."""

    @property
    def table(self) -> PartialTable: ...
    @property
    def model(self) -> Model: ...
    @property
    def tolerance(self) -> fmpq | None: ...


class Asked(NamedTuple):
    """A question of its own, for a certificate inside another."""

    table: PartialTable
    model: Model
    tolerance: fmpq | None = None


class Certificate(Portable):
    """Evidence for one ``answer``. A subclass is a frozen dataclass with a JSON ``kind``.

    It holds for its own ``model`` alone, except among those that hold independence. There a yes
    also holds for a higher rank, and a no only for rank one unless its test ``reads_rank``. A yes
    holds within any tolerance, and a no only for exact data unless its test ``reads_tolerance``.

    The test repeats what it needs of the solver's work on purpose, and relies on none of it if it
    ``is_independent``.
    """

    kind: ClassVar[str]
    answer: ClassVar[bool]
    reads_rank: ClassVar[bool] = False
    reads_tolerance: ClassVar[bool] = False
    is_independent: ClassVar[bool] = True

    @property
    def model(self) -> Model:
        """The model that it was made for."""
        return INDEPENDENCE

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" in vars(cls):
            CERTIFICATES[cls.kind] = cls

    def verify(self, verdict: Question) -> bool:
        """Whether this proves ``answer`` for the verdict's data, model and tolerance."""
        try:
            integer(verdict.model.rank, "the rank")
            tolerance = rational(verdict.tolerance or 0)
            fits_tolerance = self.answer or tolerance == 0 or self.reads_tolerance
            applies = self._is_for(verdict.model) and tolerance >= 0 and fits_tolerance
            return applies and self.holds_under(verdict.table.validated(), verdict.model, tolerance)
        except (LookupError, ValueError, ArithmeticError, UndecidedError):
            return False

    def _is_for(self, model: Model) -> bool:
        if model.holds_independence and self.model.holds_independence:
            return self.answer or model == INDEPENDENCE or self.reads_rank
        return model == self.model

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        """The `test`, unless the rank does not say enough about the model."""
        return self.test(table, model.rank, tolerance)

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        """The proof itself. On a malformed certificate it may raise instead of being false."""
        raise NotImplementedError

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        raise NotImplementedError

    def with_data(self, table: PartialTable) -> Self:
        """The same certificate, which may remember the data that it was saved beside."""
        return self

    def about(self, table: PartialTable) -> Self:
        """The released name of `with_data`."""
        return self.with_data(table)

    def to_json(self) -> dict[str, Any]:
        return {}

    def with_kind(self) -> dict[str, Any]:
        """The fields that `saved_certificate` reads."""
        return {"kind": self.kind, **self.to_json()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls()


def saved_certificate(fields: dict[str, Any]) -> Certificate:
    expect(fields["kind"] in CERTIFICATES, f"{quoted(fields['kind'])} is no certificate")
    return CERTIFICATES[fields["kind"]].from_json(fields)


def is_impossible_zero(table: PartialTable, zero: Entry, witnesses: Iterable[Entry]) -> bool:
    """Whether the entry is zero, although each of its slices holds a positive witness."""
    live = slices_of(entry for entry in witnesses if table.values[entry] > 0)
    return table.values[zero] == 0 and live >= set(enumerate(zero))


def rationals_to_json(numbers: Mapping[Any, fmpq | int]) -> list[Any]:
    """Numbers by entry, slice or row, as pairs."""
    return [[list(key), str(fmpq(x))] for key, x in numbers.items()]


def rationals_from_json(pairs: Any) -> dict[Any, fmpq]:
    return {indices(key): exact(x) for key, x in pairs}


def binomial_fails(
    table: PartialTable, exponents: Sequence[tuple[Entry, int]], tolerance: fmpq
) -> bool:
    """Whether a binomial of rank one fails, however each entry moves within the tolerance.

    It is one of rank one if its exponents add up to 0 on every slice.
    """
    m = table.values
    bits = sum((abs(a) - 1) * m[entry].height_bits() for entry, a in exponents)
    PRECISION.require(bits, "a monomial in the entries has {} bits")

    def side(sign: int, shift: fmpq) -> fmpq:
        return product_of(
            max(m[e] + shift, fmpq(0)) ** abs(a) for e, a in exponents if sign * a > 0
        )

    is_balanced = not any(margins(exponents).values())
    return is_balanced and any(side(sign, -tolerance) > side(-sign, tolerance) for sign in (1, -1))


def excess_of_product(
    values: Mapping[Entry, fmpq], weights: Exponents, tolerance: fmpq | int = 0
) -> arb:
    """A ball that is positive only if no table of mass 1 lies within the tolerance.

    Let the weights f have the marginals p ≥ 0 and the sum F. By weighted AM-GM on each axis, a
    table of rank one and mass 1 has ∏ t_e^f_e ≤ ∏ (p_s / F)^p_s. This is the logarithm of the left
    side over the right, and for F = 1 a lower bound for the logarithm of the total mass.
    """
    weights = list(weights)
    ends = [(values[e] - tolerance if f > 0 else values[e] + tolerance, f) for e, f in weights]
    sums, whole = margins(weights).values(), sum(f for _, f in weights)
    if any(p < 0 for p in sums) or any(x <= 0 for x, _ in ends):
        return arb(-1)
    bound = sum((p * arb(fmpq(p) / whole).log() for p in sums if p), arb(0))
    return sum(f * arb(x).log() for x, f in ends) - bound


def is_positive(ball: Callable[[], arb], numbers: Iterable[fmpq]) -> bool:
    """Whether the ball is proved positive. Long ``numbers`` in it earn bits past the limit."""
    granted = 32 * max((x.height_bits() for x in numbers), default=0)
    with suppress(LimitError):
        return refine(lambda: sign_of(ball()), "the proof", TIE, granted=granted) > 0
    return False
