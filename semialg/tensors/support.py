"""Which slices can carry mass, given the zeros."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator

from semialg.core.graph import Entry, Slice, all_slices
from semialg.core.limits import CELLS
from semialg.core.progress import Deadline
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
        return (s for s in all_slices(self.shape) if s not in self.live and s not in self.dead)

    def unobserved(self) -> Iterator[Entry]:
        cells = itertools.product(*(range(1, n + 1) for n in self.shape))
        return (cell for cell in cells if cell not in self.values)

    def most_slices(self) -> int:
        """The most slices with mass in one completion. The others hit every zero."""
        needs = [need for need in self._needs.values() if need.isdisjoint(self.dead)]
        groups = [needs]
        if self.live and needs:
            import networkx

            # No axis can then die whole, so zeros that share no slice are separate problems.
            linked = networkx.utils.UnionFind()
            for need in needs:
                linked.union(*need)
            by_root = defaultdict(list)
            for need in needs:
                by_root[linked[min(need)]].append(need)
            groups = list(by_root.values())
        deadline = Deadline()
        hit = sum(self._least_hitting_set(group, deadline) for group in groups)
        return sum(self.shape) - len(self.dead) - hit

    def _least_hitting_set(self, needs: list[frozenset[Slice]], deadline: Deadline) -> int:
        """Its size, by a breadth-first search that leaves a slice on every axis."""
        level, instead = {frozenset[Slice]()}, "use semialg check"
        for size in itertools.count():
            following = set()
            for killed in deadline.steps(
                level, "the search for the dimension", instead, len(level)
            ):
                unmet = [need for need in needs if need.isdisjoint(killed)]
                if not unmet:
                    return size
                counts = Counter(axis for axis, _ in killed)
                need = min(unmet, key=len)
                following |= {killed | {s} for s in need if counts[s[0]] + 1 < self.shape[s[0]]}
                CELLS.require(
                    len(following), "the dimension needs {} or more choices of zero slices", instead
                )
            if not (level := following):
                break
        raise AssertionError("completable data has a choice of zero slices")
