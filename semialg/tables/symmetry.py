"""The letters of the X(I,J;S) table: one for each condition up to renaming its variables."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from semialg.base.shapes import Entry
from semialg.tables import graph
from semialg.tables.lattice import is_rigid

Entries = tuple[Entry, ...]


def letter(number: int) -> str:
    """A to Z for 0 to 25, then AA, AB and so on.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)


def _compressed(entries: Iterable[Entry]) -> Entries:
    """The entries with unused slices removed."""
    axes = list(zip(*entries, strict=True))
    ranks = [{index: k for k, index in enumerate(sorted(set(axis)), 1)} for axis in axes]
    columns = ([rank[i] for i in axis] for rank, axis in zip(ranks, axes, strict=True))
    return tuple(zip(*columns, strict=True))


class SymmetryClasses:
    """Numbers sets of entries, equally when they agree up to permuting slices and axes."""

    def __init__(self) -> None:
        self._known: dict[Entries, int] = {}
        self._classes: dict[Hashable, list[tuple[Entries, int]]] = defaultdict(list)

    def number(self, entries: Entries) -> int:
        entries = _compressed(entries)
        if entries not in self._known:
            candidates = self._classes[_invariant(entries)]
            same = (number for other, number in candidates if _isomorphic(entries, other))
            self._known[entries] = next(same, fresh := len(self._known))
            if self._known[entries] == fresh:
                candidates.append((entries, fresh))
        return self._known[entries]

    def key(self, support: Entries, free: bool) -> Hashable:
        """Equal for positive entries with the same conditions."""
        # An axis on which one slice is used does not enter the conditions.
        axes = [axis for axis in zip(*support, strict=True) if len(set(axis)) > 1]
        axes += [(1,) * len(support)] * (2 - len(axes))
        entries = tuple(zip(*axes, strict=True))
        if len(axes) > 2:
            return self.number(entries), free and is_rigid(entries), "tensor"
        # Each block sum is symmetric in u and v, so components are transposed one by one.
        blocks = sorted(self.number(component.entries) for component in graph.components(entries))
        return tuple(blocks), free and len(blocks) == 1


def _invariant(entries: Entries) -> Hashable:
    """Colour refinement on the entries, which nearly always tells classes apart."""
    colours = [0] * len(entries)
    for _ in range(4):
        slices = defaultdict(list)
        for colour, entry in zip(colours, entries, strict=True):
            for pair in enumerate(entry):
                slices[pair].append(colour)
        shades = {pair: hash(tuple(sorted(seen))) for pair, seen in slices.items()}
        colours = [hash(tuple(sorted(shades[p] for p in enumerate(entry)))) for entry in entries]
    return tuple(sorted(colours))


def _isomorphic(first: Entries, second: Entries) -> bool:
    if sorted(first) in (sorted(second), sorted(entry[::-1] for entry in second)):
        return True
    import networkx

    def network(entries: Entries) -> Any:
        if len(entries[0]) == 2:
            return networkx.Graph(((0, i), (1, j)) for i, j in entries)
        result = networkx.Graph()
        for entry in entries:
            result.add_node(entry, is_entry=True)
            for pair in enumerate(entry):
                result.add_edges_from([(entry, pair), (pair, pair[0])])
        return result

    return networkx.is_isomorphic(network(first), network(second), node_match=dict.__eq__)
