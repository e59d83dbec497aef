"""What linear algebra and the closed forms say about data above rank one, without a search."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, combinations, islice, product

from semialg.algebra.minors import Minor, observed_minor
from semialg.base.errors import LimitError
from semialg.base.limits import SLICES
from semialg.base.shapes import Entry
from semialg.models.families.ranks import HigherRank, LowRank, Mixture
from semialg.models.low_rank.blocks import Blocks, Box, heavy_parts
from semialg.models.low_rank.certificates import (
    Flattening,
    ForcedEntries,
    HeavyBlocks,
    LowRankWitness,
    NonzeroMinors,
    WrongSum,
    flattened,
)
from semialg.models.low_rank.completions import (
    filled_with,
    has_wrong_sum,
    remainder,
    solve_exactly,
    with_entries,
)
from semialg.models.low_rank.forcing import Forcing, force
from semialg.models.shared.certificates import Certificate
from semialg.models.shared.completion import Completion, mixture
from semialg.models.shared.mixed import Mixed
from semialg.models.shared.solver import Solutions
from semialg.tables.partial_table import PartialTable

Lift = Callable[[Certificate], Certificate]
"""From a no for a matrix to a no for the data that it came from."""

# So many flattenings are tried, and so many negative entries for the shortest proof.
_MOST_FLATTENINGS, _MOST_NEGATIVE = 16, 20


class Case:
    """Data under a model, with what linear algebra and the closed forms say about it."""

    def __init__(self, table: PartialTable, model: HigherRank) -> None:
        self.table, self.model, self.rank = table, model, model.rank

    @cached_property
    def _forcing(self) -> Forcing:
        if len(self.table.shape) > 2 or self.rank >= min(self.table.shape):
            return Forcing(dict(self.table.values))
        return force(self.table, self.rank)

    @cached_property
    def has_no_table(self) -> bool:
        """Whether the forced entries rule out a table of any mass."""
        return self._forcing.conflict is not None or min(self._forcing.values.values()) < 0

    @cached_property
    def known(self) -> PartialTable:
        """The data with the forced entries, unless it `has_no_table`."""
        return with_entries(self.table, {e: self._forcing.values[e] for e in self._forcing.reasons})

    @cached_property
    def blocks(self) -> Blocks | None:
        """Those of the closed form, if the known entries have it."""
        return Blocks.of_all(self.known, self.rank)

    def after_forcing(self, then: Certificate, entries: Iterable[Entry]) -> Certificate:
        """A no for the data, from a no that reads these known entries."""
        minors = self._forcing.leading_to(entries)
        return ForcedEntries(minors, then) if minors else then

    def after_all_forcing(self, then: Certificate) -> Certificate:
        return self.after_forcing(then, self._forcing.reasons)

    def witness(self, terms: Mixed) -> Completion:
        return mixture(terms, self.model).with_data(self.table)

    def refutation_by_minors(self) -> Certificate | None:
        """A no that holds for every nonnegative matrix of the rank."""
        forcing = self._forcing
        if forcing.conflict and (minor := observed_minor(self.table.values, self.rank + 1)):
            return NonzeroMinors((minor,))
        negative = [entry for entry in forcing.reasons if forcing.values[entry] < 0]
        if chains := [forcing.leading_to([entry]) for entry in negative[:_MOST_NEGATIVE]]:
            return ForcedEntries(min(chains, key=len))
        if conflict := forcing.conflict:
            return self.after_forcing(NonzeroMinors((conflict,)), conflict.entries())
        if has_wrong_sum(self.known):
            return self.after_all_forcing(WrongSum())
        if self._on_segment and not self._on_segment[0]:
            return self.after_all_forcing(NonzeroMinors(self._on_segment[1]))
        return None

    @cached_property
    def _on_segment(self) -> tuple[Solutions, tuple[Minor, ...]] | None:
        is_condition = len(self.table.shape) == 2 and self.rank < min(self.table.shape)
        return solve_exactly(self.known, self.rank) if is_condition else None

    @property
    def has_one_candidate(self) -> bool:
        """Whether linear algebra leaves one table, which may or may not be a mixture."""
        if self._on_segment:
            return self._on_segment[0].count == 1
        holes = math.prod(self.table.shape) - len(self.known.values)
        return holes <= 1 or remainder(self.known) == 0

    @cached_property
    def by_linear_algebra(self) -> Solutions | None:
        """Every completion of the rank, if the forced entries leave at most two open."""
        if not (isinstance(self.model, LowRank) and self._on_segment):
            return None
        forced, found = self._forcing.reasons, self._on_segment[0]
        values = {entry: self.known.values[entry] for entry in forced}
        whole = (
            filled_with(self.table, self.rank, values | {**(c.filled or {})})
            for c in found.completions
        )
        return Solutions(found.dimension, tuple(whole))

    def refutation_by_blocks(self) -> Certificate | None:
        """The closed form on a part of the data."""
        for boxes in heavy_parts(self.known) if self.model.is_mixture else ():
            with suppress(LimitError):
                if next(Blocks(self.known, boxes, self.rank).partitions.fitting(), None) is None:
                    return self._too_heavy(boxes)
        return None

    def _too_heavy(self, boxes: list[Box]) -> Certificate:
        cells = chain.from_iterable(product(*box) for box in boxes)
        return self.after_forcing(HeavyBlocks(tuple(boxes), self.rank), cells)

    def by_closed_form(self) -> Certificate | None:
        if self.blocks is None:
            return None
        if (partition := next(self.blocks.partitions.fitting(), None)) is not None:
            return LowRankWitness(self.witness(self.blocks.completion(partition)))
        return self._too_heavy(self.blocks.boxes) if self.model.is_mixture else None

    @cached_property
    def matrices(self) -> list[tuple["Case", Lift]]:
        """The matrix itself, or the flattenings of a tensor."""
        shape = self.table.shape
        if len(shape) == 2:
            return [(self, lambda no: no)]
        others = range(1, len(shape))
        found: list[tuple[Case, Lift]] = []
        splits = (
            (0, *more) for size in range(len(shape) - 1) for more in combinations(others, size)
        )
        for axes in islice(splits, _MOST_FLATTENINGS):
            rows = math.prod(shape[axis] for axis in axes)
            sides = rows, math.prod(shape) // rows
            if self.rank < min(sides) and sum(sides) <= SLICES.value:
                matrix = flattened(self.table, axes)
                found.append((Case(matrix, Mixture(self.rank)), partial(Flattening, axes)))
        return found
