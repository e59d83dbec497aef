"""The answer of `check`, and the base of the certificates that back it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from flint import fmpq

from semialg.core.document import Block, Paragraph, counted
from semialg.core.errors import UndecidedError
from semialg.core.modules import import_everything
from semialg.core.numbers import integer, rational
from semialg.core.result import KINDS, Result
from semialg.core.spelling import shape_text
from semialg.core.table import PartialTable

_SHOWN_ENTRIES = 2000


class Certificate(Result):
    """Evidence for a yes or a no, which can be confirmed without repeating the search.

    A subclass sets ``kind`` and ``completable``, and gives `confirms`, JSON and ``document``.
    """

    completable: ClassVar[bool]
    """The answer that this kind of certificate proves."""

    def confirms(self, table: PartialTable, rank: int = 1) -> bool:
        """Whether it proves its answer for this data and this bound on the rank."""
        raise NotImplementedError

    def confirms_within(self, table: PartialTable, tolerance: fmpq) -> bool:
        """The same in rank one, when each entry may move by the tolerance."""
        return self.completable and self.confirms(table)

    def explain(self, table: PartialTable) -> Iterator[Block]:
        """The document, for certificates that can use the values and labels of the data."""
        return self.document()


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Result):
    """Whether a table can be completed: ``completable`` is True, False, or None if undecided.

    ``evidence`` is a certificate, or a picklable function that builds one when it is first
    wanted. ``note`` is a sentence for the reader, such as why the question is undecided.

    >>> import semialg as sa
    >>> verdict = sa.check("1/4,?;?,1/4")
    >>> bool(verdict), verdict.certificate.u
    (True, (Fraction(1, 2), Fraction(1, 2)))
    """

    kind = "check"
    table: PartialTable
    completable: bool | None
    evidence: Certificate | Callable[[], Certificate] | None = None
    rank: int = 1
    tolerance: fmpq | None = None
    note: str = ""

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof of the answer, for `verify`."""
        return self.evidence() if callable(self.evidence) else self.evidence

    @property
    def exit_status(self) -> int:
        return {True: 0, False: 1, None: UndecidedError.exit_status}[self.completable]

    def __bool__(self) -> bool:
        if self.completable is None:
            raise UndecidedError(f"undecided, so neither true nor false. {self.note}".strip())
        return self.completable

    def _claim(self) -> tuple[Any, ...]:
        return self.table, self.completable, self.rank, self.tolerance

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Verdict)
            and self._claim() == other._claim()
            and self.certificate == other.certificate
        )

    def __hash__(self) -> int:
        return hash(self._claim())

    def _headline(self) -> Paragraph:
        answer = {True: "Completable", False: "Not completable", None: "Undecided"}
        within = f" within {self.tolerance} of each entry" if self.tolerance else ""
        observed = counted(len(self.table.values), "observed entry", "observed entries")
        rank = "rank one" if self.rank == 1 else f"rank at most {self.rank}"
        return Paragraph(
            f"{answer[self.completable]}{within}: "
            f"a {shape_text(self.table.shape)} table with {observed}, in {rank}."
        )

    def _blocks(self, explanation: Iterator[Block]) -> Iterator[Block]:
        yield self._headline()
        yield from explanation
        if self.note:
            yield Paragraph(self.note)

    def document(self) -> Iterator[Block]:
        certificate = self.certificate
        return self._blocks(iter(()) if certificate is None else certificate.explain(self.table))

    def summary(self) -> Iterator[Block]:
        if not self.completable or len(self.table.values) <= _SHOWN_ENTRIES:
            return self.document()
        advice = "The completion is long. Ask for it with --certificate (in Python, .certificate)."
        return self._blocks(iter([Paragraph(advice)]))

    def to_json(self) -> dict[str, Any]:
        proof = self.certificate
        return {
            "completable": self.completable,
            "rank": self.rank,
            "tolerance": None if self.tolerance is None else str(self.tolerance),
            "note": self.note,
            "data": self.table.to_json(),
            "certificate": None if proof is None else {"kind": proof.kind, **proof.to_json()},
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Verdict:
        proof, tolerance = fields["certificate"], fields["tolerance"]
        if not isinstance(fields["completable"], bool | None):
            raise ValueError("completable must be true, false or null")
        if proof is not None:
            if proof["kind"] not in KINDS:
                import_everything()
            proof = KINDS[proof["kind"]].from_json(proof)
            if not isinstance(proof, Certificate):
                raise ValueError(f"a {proof.kind} is not a certificate")
        return cls(
            PartialTable.from_json(fields["data"]),
            fields["completable"],
            proof,
            integer(fields["rank"], "the rank"),
            None if tolerance is None else rational(tolerance),
            fields["note"],
        )
