"""A yes, a no or an undecided, and the certificate behind it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, Unpack

from flint import fmpq

from semialg.base.arguments import require_fields, require_type
from semialg.base.errors import InputError, UndecidedError, quoted
from semialg.base.rationals import Numeric, rational
from semialg.base.stored import exact, expect, typed
from semialg.formats.result import Result
from semialg.models.choice import (
    UNSTATED,
    ModelLike,
    UnderModel,
    import_models,
    saved_model,
    solver_for,
    with_model,
)
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE, HigherRank, of_rank
from semialg.models.shared.certificates import CERTIFICATES, Certificate, saved_certificate
from semialg.notation.documents import Paragraph, Passage, counted, with_hints
from semialg.notation.phrases import dimensions
from semialg.readers.options import ReadOptions
from semialg.tables.partial_table import Data, PartialTable, read_table


@dataclass(frozen=True, repr=False)
class Verdict(UnderModel, Result):
    """The answer of `check`, and the reason for it.

    Attributes
    ----------
    completable
        True, False, or None with a ``note`` on why it is undecided.
    certificate
        The evidence that `verify` tests. For a yes on a matrix of rank one it is a `Completion`.
    table, model, rank, tolerance
        The question.

    Raises
    ------
    UndecidedError
        If an undecided verdict is used as a truth value.

    Examples
    --------
    >>> import semialg as sa
    >>> verdict = sa.check("0.5,0;0,0.5")
    >>> bool(verdict), verdict.certificate.kind, sa.verify(verdict)
    (False, 'zero between live lines', True)
    """

    kind = "check"
    table: PartialTable
    completable: bool | None
    given: Certificate | None = field(default=None, compare=False)
    rank: int = UNSTATED
    note: str = ""
    tolerance: fmpq | None = None
    model: Model = UNSTATED

    def __post_init__(self) -> None:
        require_fields(self, "check", table=PartialTable, completable=bool | None)
        require_fields(self, "check", given=Certificate | None, rank=Real | None, note=str)
        if self.rank is not None and not self.rank >= 1:
            # A senseless question can be put, and has no proof.
            vars(self).update(model=of_rank(self.rank))
        else:
            self._settle_data(self.table)

    @cached_property
    def certificate(self) -> Certificate | None:
        """For a matrix it is built on first use, because it can be far larger than the data."""
        if self.given is not None:
            # A witness within a tolerance has the labels of the data, but not its values.
            return self.given.with_data(
                replace(self.table, values={}) if self.tolerance else self.table
            )
        if self.completable is None:
            return None
        return solver_for(self.model, self.table.shape).certificate(self.table)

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
        aim = self.model.aim(self.table.shape)
        near = (
            ""
            if self.tolerance is None
            else f" within {self.table.in_units(self.tolerance)} of each entry"
        )
        claim = f" table with {observed} {verb} completable{aim}{near}."
        return Paragraph(f"{word}: the ", dimensions(self.table.shape), claim)

    def entry_letter(self) -> str:
        return self.table.entry_letter()

    def document(self) -> Iterator[Passage]:
        yield self._headline()
        if self.certificate is not None:
            yield from self.certificate.explain(self.table)
        yield from self.remarks()

    def remarks(self) -> Iterator[Passage]:
        """The sentences after the certificate: the total that changes a no, and the note."""
        has_mass = not isinstance(self.model, HigherRank) or self.model.is_mixture
        if self.completable is False and has_mass and not self.tolerance:
            from semialg.results.mass import turning_point

            yield from turning_point(self.table, self.model)
        if self.note:
            yield Paragraph(*with_hints(self.note))

    def summary(self) -> Iterator[Passage]:
        return self.document() if sum(self.table.shape) <= 60 else iter([self._headline()])

    def to_json(self) -> dict[str, Any]:
        proof = self.certificate
        return {
            "completable": self.completable,
            "rank": self.rank,
            **self.model.as_field(),
            "tolerance": None if self.tolerance is None else str(self.tolerance),
            "note": self.note,
            "data": self.table.to_json(),
            "certificate": proof and proof.with_kind(),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Verdict:
        proof, tolerance = typed(fields, "certificate", dict, type(None)), fields["tolerance"]
        completable = typed(fields, "completable", bool, type(None))
        expect((proof is None) == (completable is None), "its answer and certificate do not match")
        if proof is not None and proof["kind"] not in CERTIFICATES:
            import_models()
        verdict = cls(
            PartialTable.from_json(fields["data"]),
            completable,
            proof and saved_certificate(proof),
            note=typed(fields, "note", str),
            tolerance=None if tolerance is None else exact(tolerance),
            model=saved_model(fields, fields["rank"]),
        )
        expect((verdict.tolerance or 0) >= 0, "its tolerance is negative")
        return verdict

    def confirm(self, fields: dict[str, Any]) -> None:
        proved = self.completable is None or verify(self)
        expect(
            proved, "its certificate does not prove its answer for this data, model and tolerance"
        )


def check(
    data: Data,
    rank: int = 1,
    tolerance: Numeric | None = None,
    *,
    model: ModelLike = None,
    **options: Unpack[ReadOptions],
) -> Verdict:
    """Whether some table of probabilities in the model has the observed entries, exactly.

    Parameters
    ----------
    data
        A partial table, as `read_table` takes it: ``"1/4,?;?,0.04"``, lists, an array or a file.
    rank
        The largest rank that is allowed. For a tensor, the number of terms of a `Mixture`.
    tolerance
        Ask instead for a completable matrix that near to each entry. It is a probability, even
        where ``total`` makes the cells counts.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence: tables of rank one.
    **options
        Those of `read_table`, such as ``total=`` for counts.

    Returns
    -------
    Verdict
        True or false, with a certificate. An undecided one raises when it is used as either.

    Raises
    ------
    InputError
        If the data cannot be read, or has a negative entry.
    LimitError
        If the data, or a search within a tolerance, is past a limit.

    Notes
    -----
    A matrix of rank one takes O(|S|) arithmetic operations, and is always decided. So does one
    under ``iid``. Tensors and other log-linear models take a convex minimisation in balls. Above
    rank one there are closed forms and searches, which may leave the case undecided.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Algorithm 2.20.

    Examples
    --------
    >>> import semialg as sa
    >>> bool(sa.check([["1/4", None], [None, 0.04]])), bool(sa.check("4,?;?,1"))
    (True, False)
    """
    table, model = with_model(read_table(data, **options), model, rank)
    solver, slack = solver_for(model, table.shape), None
    if tolerance is not None and (slack := rational(tolerance, "the tolerance")) < 0:
        raise InputError(f"a tolerance is a nonnegative number, not {quoted(slack)}")
    decision = solver.decide(table) if slack is None else solver.decide_within(table, slack)
    hint = _counts_hint(table, model) if decision.answer is False else ""
    note = " ".join(filter(None, [decision.note, hint]))
    return Verdict(
        table,
        decision.answer,
        decision.certificate,
        note=note,
        tolerance=slack or None,
        model=model,
    )


def _counts_hint(table: PartialTable, model: Model) -> str:
    """For a no: counts need their total, and hardly ever fit exactly."""
    values, is_full = table.values.values(), table.is_full
    are_whole = all(x.q == 1 for x in values)
    if table.total is None and not are_whole and max(values) <= 1:
        return ""  # Probabilities, whose sum can be a very long fraction.
    observed, hints = sum(values), []
    if table.total is None and observed > 1 and are_whole:
        hints.append(
            f"If these are counts, give their total with --total {observed}."
            if is_full
            else "If these are counts, give the total of all cells with --total N; those observed "
            f"add up to {observed}."
        )
    are_counts = hints or table.total is not None or (observed and max(values) > 1)
    if model == INDEPENDENCE and observed and are_counts:
        is_possible = table.total is not None and (observed == 1 if is_full else observed <= 1)
        option = " with the same --total" if is_possible else " without --total"
        option = option if table.total else ""
        hints.append(
            f"To test counts for independence, allowing for chance, use semialg fit{option}."
        )
    return " ".join(hints)


def verify(verdict: Verdict) -> bool:
    """Whether the verdict's certificate proves its answer, for its data, model and tolerance.

    False means that it is not proved, and not that the opposite holds. Nothing of the search is
    trusted, with one exception: a bare answer of z3, whose certificate is not ``is_independent``,
    is confirmed by asking z3 again.

    Parameters
    ----------
    verdict
        What `check` or `load` gave.

    Returns
    -------
    bool
        Whether the answer is proved.

    Raises
    ------
    InputError
        If it is no verdict.
    GaveUpError
        If the test of the certificate is past a limit, or needs z3 and that is not installed.

    Notes
    -----
    It takes rational and ball arithmetic on the data, and no search but that over the partitions
    of blocks into the terms of a mixture.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.verify(sa.check("1/4,?;?,0.04"))
    True
    """
    require_type(verdict, Verdict, "verify takes the result of check")
    proof = verdict.certificate
    return proof is not None and proof.answer == verdict.completable and proof.verify(verdict)
