"""How many slices can carry mass in one completion: a hitting-set problem on the zeros."""

import itertools
from collections import Counter, defaultdict

from semialg.base.limits import CELLS
from semialg.base.progress import Deadline
from semialg.base.shapes import Shape, Slice
from semialg.tables.zeros import Support


def most_slices(support: Support) -> int:
    """The most slices with mass in one completion. The others hit every zero."""
    needs = [need for need in support.needs.values() if need.isdisjoint(support.dead)]
    groups = [needs]
    if support.live and needs:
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
    hit = sum(_least_hitting_set(support.shape, group, deadline) for group in groups)
    return sum(support.shape) - len(support.dead) - hit


def _least_hitting_set(shape: Shape, needs: list[frozenset[Slice]], deadline: Deadline) -> int:
    """Its size, by a breadth-first search that leaves a slice on every axis."""
    level, instead = {frozenset[Slice]()}, "use semialg check"
    for size in itertools.count():
        following = set()
        for killed in deadline.steps(level, "the search for the dimension", instead, len(level)):
            unmet = [need for need in needs if need.isdisjoint(killed)]
            if not unmet:
                return size
            counts = Counter(axis for axis, _ in killed)
            need = min(unmet, key=len)
            following |= {killed | {s} for s in need if counts[s[0]] + 1 < shape[s[0]]}
            CELLS.require(
                len(following), "the dimension needs {} or more choices of zero slices", instead
            )
        if not (level := following):
            break
    raise AssertionError("completable data has a choice of zero slices")
