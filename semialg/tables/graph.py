"""Spanning forests of the bipartite graph G(S) of a matrix pattern (Definition 2.6).

These run on every command and on 100,000 entries, so they use plain dictionaries, no recursion,
and never look at an empty line.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from semialg.base.pickling import Portable
from semialg.base.shapes import Entry, Slice

Tree = dict[Slice, tuple[Slice, Entry]]
Vertex = TypeVar("Vertex")
Edge = TypeVar("Edge")
Weight = TypeVar("Weight")


@dataclass(frozen=True)
class Block(Portable):
    """A connected component with at least one edge, and so one block of the closure.

    >>> components([(1, 1), (1, 2), (2, 3)])[0]
    Block(rows=(1,), columns=(1, 2), entries=((1, 1), (1, 2)))
    """

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    entries: tuple[Entry, ...]

    @property
    def is_complete(self) -> bool:
        """Whether every entry of its block is observed."""
        return len(self.entries) == len(self.rows) * len(self.columns)


def neighbours(entries: Iterable[Entry]) -> dict[Slice, list[tuple[Slice, Entry]]]:
    """For each used line, the lines that it meets and the entries where it meets them."""
    adjacent: dict[Slice, list[tuple[Slice, Entry]]] = defaultdict(list)
    for entry in entries:
        row, column = (0, entry[0]), (1, entry[1])
        adjacent[row].append((column, entry))
        adjacent[column].append((row, entry))
    return dict(adjacent)


def spanning_tree(
    adjacent: Mapping[Vertex, list[tuple[Vertex, Edge]]], root: Vertex
) -> dict[Vertex, tuple[Vertex, Edge]]:
    """Each other line of the root's component, breadth first, with its parent and the edge."""
    parents: dict[Vertex, tuple[Vertex, Edge]] = {}
    queue = [root]
    for line in queue:
        for other, entry in adjacent[line]:
            if other not in parents and other != root:
                parents[other] = (line, entry)
                queue.append(other)
    return parents


def propagate(
    root: Vertex,
    tree: Mapping[Vertex, tuple[Vertex, Edge]],
    start: Weight,
    across: Callable[[Edge, Weight], Weight],
) -> dict[Vertex, Weight]:
    """A weight for each line: ``start`` at the root, and ``across`` each edge from its parent's.

    If that divides the entry by the parent's weight, each edge is the product of its ends.
    """
    weights = {root: start}
    for line, (parent, entry) in tree.items():
        weights[line] = across(entry, weights[parent])
    return weights


def forest_size(entries: Iterable[Entry]) -> int:
    """The number of edges in a spanning forest, by merging components. Column j is line -j."""
    parents: dict[int, int] = {}

    def root(line: int) -> int:
        while line in parents:
            parent = parents[line]
            parents[line] = line = parents.get(parent, parent)
        return line

    for i, j in entries:
        if (row := root(i)) != (column := root(-j)):
            parents[row] = column
    return len(parents)


def components(entries: Iterable[Entry]) -> tuple[Block, ...]:
    """The components that have an edge, in the order of their first rows."""
    adjacent = neighbours(sorted(entries))
    seen: set[Slice] = set()
    found = []
    for root in adjacent:
        if root not in seen:
            lines = sorted([root, *spanning_tree(adjacent, root)])
            seen.update(lines)
            rows = tuple(i for axis, i in lines if axis == 0)
            columns = tuple(j for axis, j in lines if axis == 1)
            edges = tuple(entry for i in rows for _, entry in adjacent[0, i])
            found.append(Block(rows, columns, edges))
    return tuple(found)
