"""The least mass of data, and the total at which the answer of `check` changes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Unpack

from flint import arb, fmpq

from semialg.algebra.real_algebraic import RealAlgebraic, stated
from semialg.base.errors import GaveUpError, InputError
from semialg.base.limits import PARTITIONS, TIE, limits
from semialg.base.precision import precision, refine
from semialg.base.progress import Job
from semialg.base.rationals import simple_fraction, six_digits
from semialg.base.stored import expect, expect_field
from semialg.formats.result import Result
from semialg.models.choice import ModelLike, saved_model, solver_for, with_model
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE, HigherRank
from semialg.models.shared.solver import LeastMass
from semialg.notation.documents import Display, Paragraph, Passage, Remark, counted
from semialg.notation.formulas import Expression, Number
from semialg.notation.phrases import Chain, Digits, Inline, Notation, dimensions, with_decimals
from semialg.notation.systems import Relation, System
from semialg.readers.options import ReadOptions
from semialg.tables.partial_table import Data, PartialTable, read_table

_MU = Notation("mu", r"\mu")
# A remark on a verdict is not worth more steps of the search over partitions.
_QUICK_PARTITIONS = 20_000


def _least_mass(table: PartialTable, model: Model) -> LeastMass | None:
    """None if no entry is positive, or if no table of the model has the data at any mass."""
    if not any(table.values.values()):
        return None
    return solver_for(model, table.shape).least_mass(table)


def _exact(table: PartialTable, mass: LeastMass | None) -> RealAlgebraic | None:
    if mass is None:
        return None if any(table.values.values()) else RealAlgebraic(0)
    # The digits come first, since the exact form may take all the time.
    digits = None
    with suppress(GaveUpError), precision():
        digits = _accurate(mass, 0).str(12, radius=False)
    try:
        return mass.exact()
    except GaveUpError as error:
        if digits is None:
            raise
        reason = f"the least mass is about {digits}, but for its exact form {error}"
        raise type(error)(reason) from None


def _accurate(mass: LeastMass, less: int) -> arb:
    """μ - less, to many digits."""

    def attempt() -> arb | None:
        ball = mass.ball() - less
        return ball if ball.rel_accuracy_bits() > 100 else None

    return refine(attempt, "the least mass", TIE, bits=128)


def turning_point(table: PartialTable, model: Model) -> Iterator[Passage]:
    """For data that is not completable: the total at which it is, if there is one."""
    try:
        with Job(), limits(partitions=min(PARTITIONS.value, _QUICK_PARTITIONS)):
            if (mass := _least_mass(table, model)) is None:
                return
            total = _total(mass, table.total or fmpq(1))
    except GaveUpError:
        return
    yield Paragraph("The answer changes at the total ", *total, f": {_totals(table, mass)}.")


def _totals(table: PartialTable, mass: LeastMass) -> str:
    subject = "the counts are" if table.total else "as counts, the entries are"
    others = "no other" if mass.is_rigid else "any larger one"
    return f"{subject} completable out of that total and {others}"


def _total(mass: LeastMass, given: fmpq) -> list[Inline]:
    """μ times the given total: as a fraction if it is a short one, and else in decimals."""
    excess = _accurate(mass, 1)
    with precision(128):
        if abs(excess) < 1e-4:
            gap = Digits(six_digits(abs(excess) * given), is_marked=True)
            return [Number(given), " plus " if excess > 0 else " minus ", gap]
        total = _accurate(mass, 0) * given
        guess = simple_fraction(total, 20)
        is_near = total.overlaps(arb(guess)) and guess.height_bits() <= 64
        places = min(max(6, 3 + len(str(given.floor()))), 25)
        digits = Digits(total.str(places, radius=False), is_marked=True)
    with suppress(GaveUpError):
        if is_near and mass.exact() * given == guess:
            return [Number(guess)]
    return [digits]


@dataclass(frozen=True, repr=False)
class MassReport(Result):
    """What ``semialg mass`` writes."""

    kind = "least mass"
    table: PartialTable
    has_polynomial: bool = False
    model: Model = INDEPENDENCE

    def __post_init__(self) -> None:
        table, model = with_model(self.table, self.model)
        if isinstance(model, HigherRank) and not model.is_mixture:
            raise model.only_for_mixtures("the least mass")
        vars(self).update(table=table, model=model)

    @cached_property
    def _mass(self) -> LeastMass | None:
        return _least_mass(self.table, self.model)

    @cached_property
    def value(self) -> RealAlgebraic | None:
        """None if no table of the model has the entries, whatever its mass."""
        with Job():
            return _exact(self.table, self._mass)

    def __getstate__(self) -> dict[str, Any]:
        return {"table": self.table, "has_polynomial": self.has_polynomial, "model": self.model}

    def document(self) -> Iterator[Passage]:
        table, value = self.table, self.value
        observed = counted(len(table.values), "observed entry", "observed entries")
        subject: list[Inline] = [dimensions(table.shape), f" table with {observed}"]
        if value is None:
            kind = self.model.qualifier or " of rank one"
            yield Remark("The ", *subject, f" has no factorisation{kind}, whatever the mass.")
            return
        root = list(self._as_root(value)) if self.has_polynomial else []
        yield Paragraph("The least mass of the ", *subject, f"{self.model.scope} is")
        yield Display(_stated(_MU, value))
        yield from root
        if self._mass is not None and table.total:
            yield Paragraph(f"Times the total {table.total}, that is")
            yield Display(_stated(Notation("N", "N"), value * table.total))
        if self._mass is not None:
            yield Paragraph(f"{_totals(table, self._mass).capitalize()}.")

    @staticmethod
    def _as_root(value: RealAlgebraic) -> Iterator[Passage]:
        place = value.root_index() + 1
        yield Remark(f"It is real root number {place}, from the least, of its minimal polynomial:")
        yield Display(Relation(value.minimal_polynomial().formula(), "="))

    def system(self) -> System:
        if self.value is None or not self.has_polynomial:
            raise InputError(
                "this format holds only a polynomial; add --minimal-polynomial, or use text, latex "
                "or json"
            )
        system = self.value.minimal_polynomial().system()
        if not self.model.qualifier:
            return system
        note = f"The minimal polynomial of the least mass{self.model.scope}."
        return replace(system, notes=(*system.notes, note))

    def _derived(self) -> dict[str, Any]:
        if not self.has_polynomial or self.value is None:
            return {}
        polynomial = str(self.value.minimal_polynomial())
        return {"minimal_polynomial": polynomial, "root_index": self.value.root_index()}

    def to_json(self) -> dict[str, Any]:
        value = self.value
        return {
            "data": self.table.to_json(),
            **self.model.as_field(has_rank=False),
            "value": None if value is None else value.to_json(),
            "decimal": None if value is None else format(value, ".17g"),
            **self._derived(),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> MassReport:
        table = PartialTable.from_json(fields["data"])
        return cls(table, "minimal_polynomial" in fields, saved_model(fields))

    def confirm(self, fields: dict[str, Any]) -> None:
        ours, saved = self.to_json(), fields["value"]
        if saved != ours["value"]:
            is_right = saved is not None and RealAlgebraic.from_json(saved) == self.value
            expect(is_right, "its value is not the least mass of its data")
        for name in "decimal", *self._derived():
            expect_field(fields, name, ours[name])


def _stated(name: Inline, value: RealAlgebraic) -> Chain:
    formula = value.formula()
    if isinstance(formula, Number):
        return with_decimals(name, formula.value)
    if isinstance(formula, Expression):
        return stated(name, [value])
    return Chain(name, [("≈", Digits(formula.text))])


def least_mass(
    data: Data, rank: int = 1, *, model: ModelLike = None, **options: Unpack[ReadOptions]
) -> RealAlgebraic | float:
    """μ: the least sum of a multiple of a table in the model that has the observed entries.

    The data is completable when μ ≤ 1, or when μ = 1 if it is rigid. Counts are completable from
    the total μ on.

    Parameters
    ----------
    data
        A partial matrix or tensor, as `read_table` takes it.
    rank
        The number of terms of a `Mixture`, which for a matrix can only be 1 or 2 here.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"mixture:2"``.
        The default is independence: tables of rank one.
    **options
        Those of `read_table`. With ``total=``, μ is that of the probabilities.

    Returns
    -------
    RealAlgebraic
        The exact number, which has a ``minimal_polynomial()``. If no such table has these
        entries, the answer is ``math.inf``.

    Raises
    ------
    InputError
        If the data cannot be read, or has a negative entry.
    GaveUpError
        If a mixture has no closed form, or if the exact form is past a limit. The message then
        gives twelve digits.

    Notes
    -----
    For a matrix of rank one μ is (Σ √b_l)². In general each parameter takes a discriminant. A
    mixture needs fully observed blocks, and a search over their partitions into its terms.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Theorems 2.12 and 4.1.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.least_mass("1/4,?;?,0.04"), sa.least_mass("1,?;?,2")
    (49/100, 3 + 2*sqrt(2))
    """
    table, model = with_model(read_table(data, **options), model, rank)
    value = MassReport(table, model=model).value
    return math.inf if value is None else value
