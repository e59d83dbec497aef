"""The solver for matrices of rank at most R."""

from semialg.models.low_rank import conditions
from semialg.models.low_rank.certificates import LowRankWitness, NonzeroMinors
from semialg.models.low_rank.completions import solve_exactly
from semialg.models.low_rank.lifting import by_factors
from semialg.models.low_rank.solver import HigherRankSolver
from semialg.models.shared.cells import Cell
from semialg.models.shared.certificates import Certificate
from semialg.models.shared.lifting import Lifting
from semialg.models.shared.solver import Solutions
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern


class LowRankSolver(HigherRankSolver):
    """Always decided with at most two unobserved entries; with more it may be undecided."""

    @property
    def described(self) -> str:  # type: ignore[override]
        size = self.rank + 1
        few = f"at most two unobserved entries, in one line or of a {size}x{size} matrix"
        lines = "" if self.model.is_mixture else f" with --model mixture:{self.rank}"
        return f"{few}, and{lines} for {super().described}"

    def has_every_table(self, pattern: Pattern) -> bool:
        return self.rank >= min(pattern.shape)

    def at_once(self, table: PartialTable) -> tuple[Solutions, Certificate] | None:
        if (solved := solve_exactly(table, self.rank)) is None:
            return None
        found, minors = solved
        return found, LowRankWitness(found.completions[0]) if found else NonzeroMinors(minors)

    def require_description(self, pattern: Pattern, positive: bool) -> None:
        if conditions.is_in_reach(pattern, self.rank):
            conditions.require_room(pattern, self.rank)
        else:
            super().require_description(pattern, positive)

    def glued_cells(self, pattern: Pattern, positive: bool) -> list[Cell]:
        if conditions.is_in_reach(pattern, self.rank):
            return conditions.cells(pattern, self.rank, positive)
        return super().glued_cells(pattern, positive)

    def lifting(self, pattern: Pattern, positive: bool) -> Lifting:
        return by_factors(pattern, self.rank)
