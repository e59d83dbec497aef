"""Which slices can carry mass, given the zeros."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator

from semialg.core.graph import Entry, Slice
from semialg.core.limits import CELLS
from semialg.core.table import PartialTable


class Support:
    """Live slices have a positive entry, dead ones are forced to be zero, and the rest are free."""

    def __init__(self, table: PartialTable) -> None:
        self.shape, self.values = table.shape, table.values
        self.positive = [entry for entry in table.pattern if table.values[entry]]
        self.live = {pair for entry in self.positive for pair in enumerate(entry)}
        # Each zero needs one of its slices that are not live to vanish.
        self._needs = {
            entry: frozenset(enumerate(entry)) - self.live
            for entry in table.pattern
            if not table.values[entry]
        }
        self.impossible_zero = next((e for e, need in self._needs.items() if not need), None)
        self.dead = {s for need in self._needs.values() if len(need) == 1 for s in need}

    def free_slices(self) -> Iterator[Slice]:
        slices = ((axis, i) for axis, n in enumerate(self.shape) for i in range(1, n + 1))
        return (s for s in slices if s not in self.live and s not in self.dead)

    def unobserved(self) -> Iterator[Entry]:
        cells = itertools.product(*(range(1, n + 1) for n in self.shape))
        return (cell for cell in cells if cell not in self.values)

    def most_slices(self) -> int:
        """The most slices with mass in one completion: a least hitting set, by a bounded search."""
        level = {frozenset(self.dead)}
        for tried in itertools.count(len(self.dead)):
            following = set()
            for killed in level:
                unmet = [need for need in self._needs.values() if not need & killed]
                if not unmet:
                    return sum(self.shape) - tried
                counts = Counter(axis for axis, _ in killed)
                need = min(unmet, key=len)
                following |= {killed | {s} for s in need if counts[s[0]] + 1 < self.shape[s[0]]}
            CELLS.require(
                len(following), "the dimension needs {} choices of zero slices", "use semialg check"
            )
            if not following:
                break
            level = following
        raise AssertionError("completable data has a choice of zero slices")
