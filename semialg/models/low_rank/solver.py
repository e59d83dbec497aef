"""What the solvers above rank one share: the closed forms, the searches and the ideals."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from flint import fmpz_mpoly

from semialg.base.errors import GaveUpError, InputError, LimitError, UndecidedError
from semialg.base.limits import LIFTED, LISTED
from semialg.base.progress import Job
from semialg.models.families.ranks import HigherRank
from semialg.models.low_rank import conditions, ideals
from semialg.models.low_rank.case import Case
from semialg.models.low_rank.cell_types import PartitionCells
from semialg.models.low_rank.certificates import LowRankWitness, WrongSum
from semialg.models.low_rank.completions import has_wrong_sum
from semialg.models.low_rank.deciding import decide, searching
from semialg.models.low_rank.partitions import PartitionMass, Partitions, Share
from semialg.models.shared.cells import Cell
from semialg.models.shared.certificates import Certificate
from semialg.models.shared.completion import Completion
from semialg.models.shared.parametrisation import in_entries
from semialg.models.shared.solver import IdealFacts, LeastMass, Solutions, Solver
from semialg.notation.formulas import Expression, FlintExpanded, product
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern

_LINES = "diagonals and other patterns whose blocks are single lines"


class HigherRankSolver(Solver):
    """A subclass gives the `lifting`, and what it can answer `at_once`."""

    layout = "low-rank completions"
    infinite_set = "The entries that are not forced may share the remaining mass in any way."
    model: HigherRank
    described = _LINES
    """The patterns that have a description, for the refusal of the others."""

    def __init__(self, model: HigherRank, rank_one: Solver) -> None:
        super().__init__(model)
        self.rank, self.rank_one = model.rank, rank_one

    # Given data

    def has_every_table(self, pattern: Pattern) -> bool:
        """Whether the model is no condition at all on this shape."""
        raise NotImplementedError

    def at_once(self, table: PartialTable) -> tuple[Solutions, Certificate] | None:
        """All the completions and the certificate, where the data leaves little to choose."""
        raise NotImplementedError

    def certificate(self, table: PartialTable) -> Certificate:
        return self._certificate(Case(table, self.model))

    def _certificate(self, case: Case) -> Certificate:
        if has_wrong_sum(table := case.table):
            return WrongSum()
        if solved := self.at_once(table):
            return solved[1]
        with Job():
            if self.rank_one.decide(table).answer:
                return self.rank_one.certificate(table)
            return decide(case)

    def completions(self, table: PartialTable) -> Solutions:
        """All of them where that is proved, and otherwise one as a sample."""
        if not has_wrong_sum(table) and (solved := self.at_once(table)):
            return solved[0]
        case = Case(table, self.model)
        with Job():
            try:
                certificate = self._certificate(case)
            except GaveUpError as error:
                raise UndecidedError(f"undecided: {error}") from None
            if not certificate.answer:
                return Solutions(-1, (), certificate)
            dimension = None
            with suppress(LimitError), searching():
                if found := case.by_linear_algebra or self._at_least_mass(case):
                    return found
                dimension = 0 if case.has_one_candidate else None
            sample = certificate.filling if isinstance(certificate, LowRankWitness) else certificate
            if not isinstance(sample, Completion):
                sample = self.rank_one.completions(table).completions[0]
        sample = replace(sample.with_data(table), made_for=self.model)
        return Solutions(dimension, (sample,), certificate)

    def _at_least_mass(self, case: Case) -> Solutions | None:
        """If blocks of rank one need all the mass, each best partition gives one completion."""
        if not (self.model.is_mixture and (blocks := case.blocks) and blocks.have_rank_one):
            return None
        partitions = blocks.partitions
        if any(partitions.excess(partition) < 0 for partition in partitions.fitting()):
            return None
        best = []
        for partition in partitions.fitting(all_of_them=True):
            best.append(partition)
            LISTED.require(len(best), "there are {} completions or more")
        return Solutions(0, tuple(case.witness(blocks.completion(p)) for p in sorted(best)))

    def least_mass(self, table: PartialTable) -> LeastMass | None:
        if self.has_every_table(table.pattern):
            whole = Partitions([Share(sum(table.values.values()))], len(table.shape), 1)
            return PartitionMass(whole, table.is_full)
        case = Case(table, self.model)
        with searching():
            if any(matrix.has_no_table for matrix, _ in case.matrices):
                return None
            if case.blocks is None:
                raise GaveUpError(
                    f"the least mass for {self.model.title} is known only for fully observed "
                    "blocks, of rank one unless they are of a matrix with two terms; "
                    "use semialg check"
                )
            return PartitionMass(case.blocks.partitions, case.known.is_full)

    # Descriptions

    def cell_types(self, pattern: Pattern, positive: bool) -> PartitionCells | None:
        if self.has_every_table(pattern):
            return None
        return PartitionCells.of(pattern, self.model, positive)

    def require_description(self, pattern: Pattern, positive: bool) -> None:
        if pattern.entries and not (
            self.has_every_table(pattern) or self.cell_types(pattern, positive)
        ):
            raise GaveUpError(
                f"no description of {pattern.title} for {self.model.title}: there is one for "
                f"{self.described}; {LIFTED}, or check on given data"
            )

    def glued_cells(self, pattern: Pattern, positive: bool) -> list[Cell]:
        if types := self.cell_types(pattern, positive):
            return types.cells()
        return [conditions.simplex(pattern, positive)]

    # Ideals

    def require_ideal(self, pattern: Pattern, ideal: str) -> None:
        if ideal == "cycle":
            raise InputError(
                f"the toric ideal is for log-linear models, not for {self.model.title}"
            )
        if ideal == "boundary" and not self.model.is_mixture:
            raise self.model.only_for_mixtures("the boundary ideal")
        if ideal == "boundary" and pattern.entries and not self._lines(pattern):
            what = f"no boundary ideal of {pattern.title} for {self.model.title}"
            raise GaveUpError(f"{what}: there is one for {_LINES}")

    def _lines(self, pattern: Pattern) -> PartitionCells | None:
        return PartitionCells.of(pattern, self.model, positive=True)

    def ideal_facts(self, pattern: Pattern, ideal: str) -> IdealFacts:
        if ideal == "boundary" and (lines := self._lines(pattern)):
            return IdealFacts(ideal, len(pattern) - 1, is_prime=not lines.are_several)
        return ideals.facts(pattern, self.model) if pattern.entries else IdealFacts(ideal, 0)

    def _boundary_factors(self, pattern: Pattern) -> list[fmpz_mpoly]:
        lines = self._lines(pattern)
        return list(lines.boundary_polynomials()) if lines else []

    def closed_form(
        self, pattern: Pattern, ideal: str, is_minimal: bool
    ) -> Iterable[Expression] | None:
        if ideal != "boundary":
            return None
        return [product(FlintExpanded(f, ascending=True) for f in self._boundary_factors(pattern))]

    def membership(self, pattern: Pattern, ideal: str) -> Callable[[object], bool]:
        if ideal != "boundary":
            return super().membership(pattern, ideal)
        factors = self._boundary_factors(pattern)
        return lambda f: not any(divmod(in_entries(f, pattern), g)[1] for g in factors)

    def eliminate(self, pattern: Pattern, ideal: str, literally: bool) -> list[fmpz_mpoly]:
        if ideal == "boundary":
            raise InputError(f"the boundary ideal for {self.model.title} has only the method auto")
        return (ideals.of_cone if ideal == "cone" else ideals.with_sum)(pattern, self.rank)
