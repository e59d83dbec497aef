"""Equations and inequalities, each as a polynomial and its sign."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from semialg.algebra.polynomial import Polynomial, RationalFunction
from semialg.base.arguments import require_type
from semialg.base.errors import InputError, quoted
from semialg.base.rationals import Numeric
from semialg.base.stored import expect
from semialg.formats.result import Result
from semialg.notation.arithmetic import integer_multiple
from semialg.notation.documents import Display, Paragraph, Passage
from semialg.notation.formulas import FlintExpanded
from semialg.notation.systems import COMPARISONS, Conjunction, Definition, Relation, SetSystem


@dataclass(frozen=True, repr=False)
class SignCondition(Result):
    """An equation or an inequality: a polynomial, and the sign that it must have.

    Attributes
    ----------
    polynomial
        A `Polynomial`.
    sign
        How it compares with zero: ``">="``, ``">"``, ``"!="`` or ``"="``.

    Examples
    --------
    >>> import semialg as sa
    >>> condition = sa.describe("2x2:diag").inequalities[-1]
    >>> condition
    (1 - m11 - m22)^2 - 4*m11*m22 >= 0
    >>> condition.sign, condition.polynomial(0, 1), condition.holds(["1/3", "1/3"])
    ('>=', Fraction(0, 1), False)
    """

    kind = "sign condition"

    polynomial: Polynomial
    sign: str

    def __post_init__(self) -> None:
        require_type(self.polynomial, RationalFunction, "a SignCondition takes a Polynomial")
        if not isinstance(self.sign, str) or self.sign not in COMPARISONS:
            signs = ", ".join(COMPARISONS)
            raise InputError(f"the sign is one of {signs}, not {quoted(self.sign)}")

    @classmethod
    def of(
        cls, relation: Relation, variables: tuple[str, ...], definitions: Sequence[Definition] = ()
    ) -> SignCondition:
        relation = relation.against_zero()
        return cls(Polynomial.written(relation.left, variables, definitions), relation.sign)

    def holds(self, values: Mapping[str, Numeric] | Sequence[Numeric]) -> bool:
        """Decide it exactly, at values in the order of the variables or by name."""
        if isinstance(values, Mapping):
            values = {x: values[x] for x in self.polynomial.variables if x in values}
        return COMPARISONS[self.sign](self.polynomial(values), 0)

    # It is also a relation between two sides.
    @property
    def left(self) -> Polynomial:
        return self.polynomial

    right = Polynomial(0)

    def against_zero(self) -> SignCondition:
        return self

    def _relation(self) -> Relation:
        return Relation(self.polynomial.formula(), self.sign)

    def __str__(self) -> str:
        return str(self._relation())

    def __repr__(self) -> str:
        return f"{self.polynomial!r} {self.sign} 0"

    def own_variables(self) -> tuple[str, ...]:
        return self.polynomial.variables

    def document(self) -> Iterator[Passage]:
        yield Display(self._relation())

    def summary(self) -> Iterator[Passage]:
        is_long = isinstance(self.polynomial.shown(), str)
        yield Paragraph(repr(self)) if is_long else Display(self._relation())

    def system(self) -> SetSystem:
        cell = Conjunction((), (self._relation(),), "one condition")
        return SetSystem(self.polynomial.variables, lambda: [cell])

    def _for_conversion(self) -> SetSystem:
        whole = FlintExpanded(integer_multiple(self.polynomial.to_flint()))
        return SignCondition(Polynomial(whole), self.sign).system()

    def to_json(self) -> dict[str, Any]:
        return {**Polynomial.to_json(self.polynomial), "sign": self.sign}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> SignCondition:
        expect(fields["sign"] in COMPARISONS, f"{quoted(fields['sign'])} is not a sign")
        return cls(Polynomial(Polynomial.from_json(fields)), fields["sign"])


class BasicSet(Result):
    """The points at which some equations and inequalities hold. A subclass gives the two hooks."""

    def conjunction(self) -> Conjunction:
        """The conditions as they are written, with abbreviations."""
        raise NotImplementedError

    def _ambient(self) -> tuple[str, ...]:
        """The variables."""
        raise NotImplementedError

    @cached_property
    def _conditions(self) -> tuple[SignCondition, ...]:
        whole, variables = self.conjunction(), self._ambient()
        return tuple(SignCondition.of(r, variables, whole.definitions) for r in whole.relations)

    @property
    def equations(self) -> tuple[Polynomial, ...]:
        """The polynomials that vanish."""
        return tuple(c.polynomial for c in self._conditions if c.sign == "=")

    @property
    def inequalities(self) -> tuple[SignCondition, ...]:
        """The other conditions, those on single variables included."""
        return tuple(c for c in self._conditions if c.sign != "=")

    def polynomials(self) -> tuple[Polynomial, ...]:
        """The distinct polynomials of the equations and the inequalities."""
        return tuple(dict.fromkeys(c.polynomial for c in self._conditions))

    def system(self) -> SetSystem:
        whole = self.conjunction()
        return SetSystem(self._ambient(), lambda: [whole])
