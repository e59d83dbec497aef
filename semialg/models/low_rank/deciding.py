"""Deciding data above rank one. The tests that give short certificates come first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq

from semialg.base.errors import GaveUpError, LimitError
from semialg.base.limits import BOXES
from semialg.base.progress import Search
from semialg.models.families.model import Model
from semialg.models.families.ranks import HigherRank
from semialg.models.low_rank.case import Case, Lift
from semialg.models.low_rank.certificates import HigherRankCertificate, LowRankWitness
from semialg.models.low_rank.last_resort import completion_by_z3
from semialg.models.shared.certificates import Asked, Certificate
from semialg.notation.documents import Paragraph, Passage, counted
from semialg.tables.partial_table import PartialTable

if TYPE_CHECKING:
    from semialg.models.low_rank.box_search import BoxSearch
    from semialg.models.low_rank.descent import Descent

# The two searches take turns, and each round is so many times as long as the one before.
_FIRST_BOXES, _GROWTH, _ROUNDS_OF_STARTS = 4000, 3, 4
# After so many points that floats cannot tell from a completion, a tree has no chance.
_UNPROVED_POINTS = 12


def searching() -> Search:
    return Search("the search for a completion, or for a proof that there is none")


def decide(case: Case) -> Certificate:
    """For data with a positive entry. Its `GaveUpError` says how near the searches came."""
    searches = _Searches(case)
    try:
        with searching():
            if found := _without_search(case) or searches.certificate():
                return found
            completion = completion_by_z3(case.table, case.model)
    except GaveUpError as error:
        raise type(error)("; ".join([*searches.account(), str(error)])) from None
    return SolverNo() if completion is None else LowRankWitness(completion)


def _without_search(case: Case) -> Certificate | None:
    for matrix, lift in case.matrices:
        if no := matrix.refutation_by_minors():
            return lift(no)
    if solutions := case.by_linear_algebra:
        return LowRankWitness(solutions.completions[0])
    return case.by_closed_form()


class _Searches:
    """A descent for a yes, and in rank two trees of boxes for a no."""

    def __init__(self, case: Case) -> None:
        self.case, self.unproved = case, 0
        self.descent: Descent | None = None
        self.trees: list[tuple[BoxSearch, Case, Lift]] = []
        self.refusal = ""

    def certificate(self) -> Certificate | None:
        from semialg.models.low_rank.box_search import box_searches

        case = self.case
        if found := self.completion(batches=1) or case.refutation_by_blocks():
            return found
        for matrix, lift in case.matrices if case.rank == 2 else ():
            self.trees += [(search, matrix, lift) for search in box_searches(matrix.known)]
        allowed, rounds = BOXES.value // max(len(self.trees), 1), 0
        while self.unproved < _UNPROVED_POINTS:
            boxes = min(_FIRST_BOXES * _GROWTH**rounds, allowed)
            batches = _GROWTH**rounds if rounds < _ROUNDS_OF_STARTS else 1
            if found := self._refutation(boxes) or self.completion(batches):
                return found
            if (rounds := rounds + 1) >= _ROUNDS_OF_STARTS and (boxes == allowed or not self.trees):
                break
        return None

    def completion(self, batches: int) -> Certificate | None:
        from semialg.models.low_rank.certified_terms import certified_terms
        from semialg.models.low_rank.descent import Descent
        from semialg.models.low_rank.exact_terms import exact_terms

        try:
            descent = self.descent = self.descent or Descent(self.case.table, self.case.rank)
        except LimitError as refusal:
            self.refusal = str(refusal)
            return None
        for point in (point for _ in range(batches) for point in descent.solutions()):
            terms = exact_terms(self.case.known, descent.by_slice(point), descent.rank)
            if terms := terms or certified_terms(descent, point):
                return LowRankWitness(self.case.witness(terms))
            self.unproved += 1
            if self.unproved >= _UNPROVED_POINTS:
                break
        return None

    def _refutation(self, most_boxes: float) -> Certificate | None:
        for search, matrix, lift in self.trees:
            if not search.is_stuck and (tree := search.tree(most_boxes)):
                # The search was in floats, so its tree counts only once it has passed its test.
                if tree.verify(Asked(matrix.known, matrix.model)):
                    return lift(matrix.after_all_forcing(tree))
                search.is_stuck = True
        return None

    def account(self) -> Iterator[str]:
        """How near they came."""
        if self.unproved:
            yield "the search found completions in floats, but could not prove one"
        elif self.descent is not None and self.descent.least_error < 1:
            error = f"{self.descent.least_error:.2g}"
            yield f"the nearest mixture found misses an entry or the sum 1 by {error}"
        if self.refusal:
            yield self.refusal
        if (size := sum(search.size for search, *_ in self.trees)) and not self.unproved:
            left = min(search.open_count for search, *_ in self.trees)
            tested = counted(size, "box", "boxes")
            yield f"after {tested}, {left:,} were still open (the limit boxes is {BOXES.value:,})"


class _SolverAnswer(HigherRankCertificate):
    """What z3 says, where there is nothing to check it by but z3."""

    is_independent = False

    def holds_under(self, table: PartialTable, model: Model, tolerance: fmpq) -> bool:
        # z3 may run out of time on data that the descent completes at once.
        if isinstance(model, HigherRank) and any(table.values.values()):
            with searching():
                if _Searches(Case(table, model)).completion(batches=1):
                    return self.answer
        return (completion_by_z3(table, model) is not None) == self.answer

    def explain(self, table: PartialTable) -> Iterator[Passage]:
        yield Paragraph(
            f"z3 finds that {'a' if self.answer else 'no'} table of the model has these entries. "
            "Its arithmetic is exact, but this answer has no independent certificate."
        )


@dataclass(frozen=True)
class SolverYes(_SolverAnswer):
    """Only files of earlier releases have this. Today a yes of z3 comes with its completion."""

    kind = "satisfiable by z3"
    answer = True


@dataclass(frozen=True)
class SolverNo(_SolverAnswer):
    kind = "unsatisfiable by z3"
    answer = False
