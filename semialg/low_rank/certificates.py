"""The reasons for a yes or a no at rank at most R. Each can be tested again on the data."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from flint import fmpq_poly

from semialg.core.document import Block, Display, Paragraph
from semialg.core.expressions import Number, Relation, total
from semialg.core.table import PartialTable
from semialg.low_rank.decide import has_wrong_sum, lies_on_a_segment, remainder
from semialg.low_rank.filling import Filling, fillings_at_roots
from semialg.low_rank.minors import Minor
from semialg.low_rank.scope import unobserved
from semialg.low_rank.search import search
from semialg.low_rank.segment import Segment
from semialg.solve.verdict import Certificate, Verdict


class _Bare(Certificate):
    """A certificate that needs nothing but the data."""

    def to_json(self) -> dict[str, Any]:
        return {}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls()


@dataclass(frozen=True)
class WrongSum(_Bare):
    kind = "wrong sum"
    answer = False

    def verify(self, verdict: Verdict) -> bool:
        return has_wrong_sum(verdict.table)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        rest = remainder(table)
        problem = "more than 1" if rest < 0 else "and no entry is left to take the rest"
        yield Paragraph("The observed entries sum to ", Number(1 - rest), f", {problem}.")


@dataclass(frozen=True)
class LowRankWitness(Certificate):
    kind = "low-rank completion"
    answer = True
    filling: Filling

    def verify(self, verdict: Verdict) -> bool:
        return self.filling.completes(verdict.table, verdict.rank)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("One completion is")
        yield self.filling.grid(table)

    def to_json(self) -> dict[str, Any]:
        return self.filling.to_json()

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(Filling.from_json(fields))


def _segment(table: PartialTable) -> Segment:
    return Segment.filling(table.shape, table.values, unobserved(table.pattern))


@dataclass(frozen=True)
class NonzeroMinors(Certificate):
    """One observed minor that is not zero, or minors with no common zero on the segment."""

    kind = "nonzero minors"
    answer = False
    minors: tuple[Minor, ...]

    def polynomial(self, table: PartialTable) -> fmpq_poly:
        """The monic greatest common divisor of the minors, in the first unobserved entry."""
        return _segment(table).gcd(self.minors)

    def verify(self, verdict: Verdict) -> bool:
        table = verdict.table
        cells = {e for m in self.minors for e in itertools.product(m.rows, m.columns)}
        return (
            all(len(m.rows) == len(m.columns) > verdict.rank for m in self.minors)
            and (cells <= table.values.keys() or lies_on_a_segment(table))
            and not fillings_at_roots(_segment(table), (), self.polynomial(table))
        )

    def explain(self, table: PartialTable) -> Iterator[Block]:
        segment, first = _segment(table), self.minors[0]
        observed = table.values.keys() >= set(itertools.product(first.rows, first.columns))
        if observed or not segment.ends:
            start = "The" if observed else "The sum fixes every unobserved entry, and then the"
            yield Paragraph(f"{start} minor on {first} is ", Number(first.at(segment.values)), ".")
            return
        x, y = map(table.pattern.symbol, segment.ends)
        places = ", and on ".join(map(str, self.minors))
        minors = "minors" if len(self.minors) > 1 else "minor"
        polynomial = self.polynomial(table)
        yield Paragraph("The sum gives ", Relation(x + y, "=", Number(segment.length)), ".")
        if polynomial.degree() == 0:
            yield Paragraph(f"No value of {x} then annuls the {minors} on {places}.")
            return
        yield Paragraph(f"To annul the {minors} on {places}, {x} must solve")
        powers = reversed(list(enumerate(polynomial.numer().coeffs())))
        yield Display(Relation(total(int(c) * x**k for k, c in powers), "="))
        yield Paragraph("which has no root between 0 and ", Number(segment.length), ".")

    def to_json(self) -> dict[str, Any]:
        return {"minors": [{"rows": m.rows, "columns": m.columns} for m in self.minors]}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(tuple(Minor(tuple(m["rows"]), tuple(m["columns"])) for m in fields["minors"]))


class _SolverAnswer(_Bare):
    """What z3 says, where there is nothing to check it by but z3."""

    def verify(self, verdict: Verdict) -> bool:
        return (search(verdict.table, verdict.rank) is not None) == self.answer

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            f"z3 finds that the minors vanish at {'a' if self.answer else 'no'} nonnegative matrix "
            "with these entries and sum 1. Its arithmetic is exact, but this answer has no "
            "independent certificate."
        )


@dataclass(frozen=True)
class SolverYes(_SolverAnswer):
    kind = "satisfiable by z3"
    answer = True


@dataclass(frozen=True)
class SolverNo(_SolverAnswer):
    kind = "unsatisfiable by z3"
    answer = False
