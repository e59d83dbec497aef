"""The reasons for a yes or a no at rank at most R. Each can be tested again on the data."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from flint import fmpq_poly

from semialg.core.document import Block, Display, Paragraph
from semialg.core.expressions import Number, Relation, total
from semialg.core.result import Result
from semialg.core.table import PartialTable
from semialg.low_rank.decide import has_wrong_sum, lies_on_a_segment, remainder
from semialg.low_rank.filling import Filling, fillings_at_roots
from semialg.low_rank.minors import Minor
from semialg.low_rank.scope import rank_note, unobserved
from semialg.low_rank.search import search
from semialg.low_rank.segment import Segment


@dataclass(frozen=True, repr=False)
class RankCertificate(Result):
    """A reason that concerns ``table`` and the bound ``rank``."""

    table: PartialTable
    rank: int

    @property
    def completable(self) -> bool:
        return False

    def holds(self) -> bool:
        raise NotImplementedError

    def reason(self) -> Iterator[Block]:
        raise NotImplementedError

    def document(self) -> Iterator[Block]:
        yield from self.reason()
        yield from rank_note(self.rank)

    def to_json(self) -> dict[str, Any]:
        return {"table": self.table.to_json(), "rank": self.rank}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        table = PartialTable.from_json(fields["table"])
        return cls(table, int(fields["rank"]), *cls._read(fields))

    @staticmethod
    def _read(fields: dict[str, Any]) -> tuple[Any, ...]:
        return ()


@dataclass(frozen=True, repr=False)
class WrongSum(RankCertificate):
    kind = "low-rank sum"

    def holds(self) -> bool:
        return has_wrong_sum(self.table)

    def reason(self) -> Iterator[Block]:
        rest = remainder(self.table)
        problem = "more than 1" if rest < 0 else "and no entry is left to take the rest"
        yield Paragraph("The observed entries sum to ", Number(1 - rest), f", {problem}.")


@dataclass(frozen=True, repr=False)
class Witness(RankCertificate):
    kind = "low-rank completion"
    filling: Filling

    @property
    def completable(self) -> bool:
        return True

    def holds(self) -> bool:
        return self.filling.completes(self.table, self.rank)

    def reason(self) -> Iterator[Block]:
        yield Paragraph(f"This completion has rank at most {self.rank}:")
        yield self.filling.grid(self.table)

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "filling": self.filling.to_json()}

    @staticmethod
    def _read(fields: dict[str, Any]) -> tuple[Any, ...]:
        return (Filling.from_json(fields["filling"]),)


@dataclass(frozen=True, repr=False)
class NonzeroMinors(RankCertificate):
    """One observed minor that is not zero, or minors with no common zero on the segment."""

    kind = "low-rank minors"
    minors: tuple[Minor, ...]

    def _segment(self) -> Segment:
        return Segment.filling(self.table.shape, self.table.values, unobserved(self.table.pattern))

    def polynomial(self) -> fmpq_poly:
        """The monic greatest common divisor of the minors, in the first unobserved entry."""
        return self._segment().gcd(self.minors)

    def holds(self) -> bool:
        cells = {e for m in self.minors for e in itertools.product(m.rows, m.columns)}
        segment = self._segment()
        return (
            all(len(m.rows) == len(m.columns) > self.rank for m in self.minors)
            and cells <= segment.values.keys()
            and (cells <= self.table.values.keys() or lies_on_a_segment(self.table))
            and not fillings_at_roots(segment, (), self.polynomial())
        )

    def reason(self) -> Iterator[Block]:
        segment, first = self._segment(), self.minors[0]
        observed = self.table.values.keys() >= set(itertools.product(first.rows, first.columns))
        if observed or not segment.ends:
            start = "The" if observed else "The sum fixes every unobserved entry, and then the"
            yield Paragraph(f"{start} minor on {first} is ", Number(first.at(segment.values)), ".")
            return
        x, y = map(self.table.pattern.symbol, segment.ends)
        places = ", and on ".join(map(str, self.minors))
        minors = "minors" if len(self.minors) > 1 else "minor"
        polynomial = self.polynomial()
        yield Paragraph("The sum gives ", Relation(x + y, "=", Number(segment.length)), ".")
        if polynomial.degree() == 0:
            yield Paragraph(f"No value of {x} then annuls the {minors} on {places}.")
            return
        yield Paragraph(f"To annul the {minors} on {places}, {x} must solve")
        powers = reversed(list(enumerate(polynomial.numer().coeffs())))
        yield Display(Relation(total(int(c) * x**k for k, c in powers), "="))
        yield Paragraph("which has no root between 0 and ", Number(segment.length), ".")

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "minors": [[m.rows, m.columns] for m in self.minors]}

    @staticmethod
    def _read(fields: dict[str, Any]) -> tuple[Any, ...]:
        return (tuple(Minor(tuple(rows), tuple(columns)) for rows, columns in fields["minors"]),)


@dataclass(frozen=True, repr=False)
class SolverAnswer(RankCertificate):
    """What z3 says, where there is nothing to check it by but z3."""

    kind = "low-rank z3"
    solvable: bool

    @property
    def completable(self) -> bool:
        return self.solvable

    def holds(self) -> bool:
        return (search(self.table, self.rank) is not None) == self.solvable

    def reason(self) -> Iterator[Block]:
        yield Paragraph(
            f"z3 finds that the minors of size {self.rank + 1} have "
            f"{'a' if self.solvable else 'no'} nonnegative solution with sum 1. "
            "Its arithmetic is exact, but this answer has no independent certificate."
        )

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "solvable": self.solvable}

    @staticmethod
    def _read(fields: dict[str, Any]) -> tuple[Any, ...]:
        return (bool(fields["solvable"]),)
