"""A yes, a no or an undecided, and the certificate behind it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, Self

from flint import fmpq

from semialg.core.document import Block, Paragraph, counted
from semialg.core.errors import UndecidedError
from semialg.core.modules import import_everything
from semialg.core.numbers import rational
from semialg.core.result import Result
from semialg.core.spelling import shape_text
from semialg.core.table import PartialTable

_CERTIFICATES: dict[str, type[Certificate]] = {}


class Certificate:
    """Evidence for one ``answer``. A subclass is a frozen dataclass with a JSON ``kind``."""

    kind: ClassVar[str]
    answer: ClassVar[bool]

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            _CERTIFICATES[cls.kind] = cls

    def verify(self, verdict: Verdict) -> bool:
        """Whether this proves ``answer`` for the verdict, without the code that found it."""
        raise NotImplementedError

    def explain(self, table: PartialTable) -> Iterator[Block]:
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        raise NotImplementedError

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        raise NotImplementedError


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
        near = "" if self.tolerance is None else f" within {self.tolerance} of each entry"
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
        import_everything()
        proof, tolerance = fields["certificate"], fields["tolerance"]
        return cls(
            PartialTable.from_json(fields["data"]),
            {True: True, False: False, None: None}[fields["completable"]],
            proof and _CERTIFICATES[proof["kind"]].from_json(proof),
            int(fields["rank"]),
            str(fields["note"]),
            tolerance and rational(tolerance),
        )


def verify(verdict: Verdict) -> bool:
    """Whether the verdict's certificate proves it. This uses nothing of the search.

    >>> import semialg as sa
    >>> sa.verify(sa.check("1/4,?;?,0.04"))
    True
    """
    proof = verdict.certificate
    try:
        return proof is not None and proof.answer == verdict.completable and proof.verify(verdict)
    except (LookupError, ValueError, ArithmeticError):
        return False
