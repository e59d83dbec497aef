"""A yes, a no or an undecided, and the certificate behind it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, Self

from flint import fmpq

from semialg.core.document import Block, Paragraph, counted
from semialg.core.errors import InputError, UndecidedError, quoted
from semialg.core.modules import import_everything
from semialg.core.numbers import integer, rational
from semialg.core.result import Result
from semialg.core.spelling import shape_text
from semialg.core.stored import exact, expect, typed
from semialg.core.table import PartialTable

_CERTIFICATES: dict[str, type[Certificate]] = {}


class Certificate:
    """Evidence for one ``answer``. A subclass is a frozen dataclass with a JSON ``kind``.

    A yes also holds for a higher rank and within any tolerance. A no holds only for rank one and
    exact data, unless its test ``reads_rank`` or ``reads_tolerance``. The test repeats what it
    needs of the solver's work on purpose, and relies on none of it if it ``is_independent``.
    """

    kind: ClassVar[str]
    answer: ClassVar[bool]
    reads_rank: ClassVar[bool] = False
    reads_tolerance: ClassVar[bool] = False
    is_independent: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            _CERTIFICATES[cls.kind] = cls

    def verify(self, verdict: Verdict) -> bool:
        """Whether this proves ``answer`` for the verdict's data, rank and tolerance."""
        try:
            rank, tolerance = integer(verdict.rank, "the rank"), rational(verdict.tolerance or 0)
            applies = self.answer or (
                (rank == 1 or self.reads_rank) and (tolerance == 0 or self.reads_tolerance)
            )
            table = verdict.table.validated()
            return applies and tolerance >= 0 and self.test(table, rank, tolerance)
        except (LookupError, ValueError, ArithmeticError):
            return False

    def test(self, table: PartialTable, rank: int, tolerance: fmpq) -> bool:
        """The proof itself. On a malformed certificate it may raise instead of being false."""
        raise NotImplementedError

    def explain(self, table: PartialTable) -> Iterator[Block]:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        raise NotImplementedError

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        raise NotImplementedError


def in_units(tolerance: fmpq, table: PartialTable) -> str:
    """A tolerance is a probability. Where the data was given as counts, it is told in both."""
    if table.total is None:
        return str(tolerance)
    counts = tolerance * table.total
    return f"{tolerance} ({counts} count{'s' * (counts != 1)} out of {table.total})"


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """``completable`` is True, False, or None with a ``note`` on why it is undecided.

    >>> import semialg as sa
    >>> verdict = sa.check("0.5,0;0,0.5")
    >>> bool(verdict), verdict.certificate.kind, sa.verify(verdict)
    (False, 'zero between live lines', True)
    """

    kind = "check"
    table: PartialTable
    completable: bool | None
    given: Certificate | None = field(default=None, compare=False)
    rank: int = 1
    note: str = ""
    tolerance: fmpq | None = None

    @cached_property
    def certificate(self) -> Certificate | None:
        """For a matrix it is built on first use, because it can be far larger than the data."""
        if self.given is not None or self.completable is None:
            return self.given
        return import_module("semialg.solve.check").matrix_certificate(self.table)

    def __bool__(self) -> bool:
        if self.completable is None:
            raise UndecidedError(f"undecided: {self.note}")
        return self.completable

    @property
    def exit_status(self) -> int:
        return {True: 0, False: 1, None: 3}[self.completable]

    def _headline(self) -> Paragraph:
        word, verb = {True: ("Yes", "is"), False: ("No", "is not"), None: ("Undecided", "may be")}[
            self.completable
        ]
        observed = counted(len(self.table.values), "observed entry", "observed entries")
        rank = f" to rank at most {self.rank}" if self.rank > 1 else ""
        near = (
            ""
            if self.tolerance is None
            else f" within {in_units(self.tolerance, self.table)} of each entry"
        )
        shape = shape_text(self.table.shape)
        return Paragraph(
            f"{word}: the {shape} table with {observed} {verb} completable{rank}{near}."
        )

    def document(self) -> Iterator[Block]:
        yield self._headline()
        if self.certificate is not None:
            yield from self.certificate.explain(self.table)
        if self.note:
            yield Paragraph(self.note)

    def summary(self) -> Iterator[Block]:
        return self.document() if sum(self.table.shape) <= 60 else iter([self._headline()])

    def to_json(self) -> dict[str, Any]:
        proof = self.certificate
        return {
            "completable": self.completable,
            "rank": self.rank,
            "tolerance": None if self.tolerance is None else str(self.tolerance),
            "note": self.note,
            "data": self.table.to_json(),
            "certificate": proof and {"kind": proof.kind, **proof.to_json()},
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Verdict:
        proof, tolerance = typed(fields, "certificate", dict, type(None)), fields["tolerance"]
        completable = typed(fields, "completable", bool, type(None))
        expect((proof is None) == (completable is None), "its answer and certificate do not match")
        if proof is not None and proof["kind"] not in _CERTIFICATES:
            import_everything()
            expect(proof["kind"] in _CERTIFICATES, f"{quoted(proof['kind'])} is no certificate")
        verdict = cls(
            PartialTable.from_json(fields["data"]),
            completable,
            proof and _CERTIFICATES[proof["kind"]].from_json(proof),
            integer(fields["rank"], "the rank"),
            typed(fields, "note", str),
            None if tolerance is None else exact(tolerance),
        )
        expect((verdict.tolerance or 0) >= 0, "its tolerance is negative")
        return verdict

    def confirm(self, fields: dict[str, Any]) -> None:
        proved = self.completable is None or verify(self)
        expect(
            proved, "its certificate does not prove its answer for this data, rank and tolerance"
        )


def verify(verdict: Verdict) -> bool:
    """Whether the verdict's certificate proves its answer, for its data, rank and tolerance.

    False means that it is not proved, and not that the opposite holds. Nothing of the search is
    trusted, with one exception: a bare answer of z3, whose certificate is not ``is_independent``,
    is confirmed by asking z3 again.

    >>> import semialg as sa
    >>> sa.verify(sa.check("1/4,?;?,0.04"))
    True
    """
    if not isinstance(verdict, Verdict):
        raise InputError(f"verify takes the result of check, not a {type(verdict).__name__}")
    proof = verdict.certificate
    return proof is not None and proof.answer == verdict.completable and proof.verify(verdict)
