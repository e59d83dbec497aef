"""The solver for mixtures of tensors, and of more than two matrices."""

import math
from collections import defaultdict

from flint import fmpq

from semialg.base.shapes import Entry, Slice
from semialg.models.families.ranks import Mixture
from semialg.models.low_rank.certificates import LowRankWitness
from semialg.models.low_rank.completions import remainder
from semialg.models.low_rank.solver import HigherRankSolver
from semialg.models.shared.certificates import Certificate
from semialg.models.shared.completion import mixture
from semialg.models.shared.lifting import Lifting, by_mixture
from semialg.models.shared.mixed import Mixed
from semialg.models.shared.solver import Solutions
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern


class MixtureSolver(HigherRankSolver):
    model: Mixture

    def has_every_table(self, pattern: Pattern) -> bool:
        return self.model.has_every_table(pattern.shape)

    def at_once(self, table: PartialTable) -> tuple[Solutions, Certificate] | None:
        """If there is a term for each line along the longest axis, one cell takes the remainder."""
        if not self.has_every_table(table.pattern):
            return None
        holes, rest = math.prod(table.shape) - len(table.values), remainder(table)
        cells = {**table.values, next(table.pattern.unobserved()): rest} if rest else table.values
        axis = table.shape.index(max(table.shape))
        terms: dict[Entry, dict[Slice, fmpq]] = defaultdict(dict)
        for entry, x in cells.items():
            term = terms[entry[:axis] + entry[axis + 1 :]]
            term |= dict.fromkeys(enumerate(entry), fmpq(1)) | {(axis, entry[axis]): x}
        found = mixture(Mixed.of(table.shape, terms.values()), self.model).with_data(table)
        return Solutions(holes - 1 if rest else 0, (found,)), LowRankWitness(found)

    def lifting(self, pattern: Pattern, positive: bool) -> Lifting:
        return by_mixture(pattern, self.rank)
