"""What the observed entries of a matrix force on its factors u and v.

A line with a positive entry is *live*. A line that meets a live line in a zero is *dead*: its
factor is 0. The others are *free*. On each component of the graph of positive entries, u and v
are fixed up to one scale, so the sum b = (sum of u)(sum of v) of its block is fixed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq

from semialg.core.graph import Entry
from semialg.core.table import PartialTable
from semialg.solve.algebraic import precisions, rational_sqrt

_FEW = 16


class PositiveBlock:
    """A component of the graph of positive entries, given by a spanning tree.

    Each entry of ``tree`` reaches one new line, starting from the block's first row. The exact
    factors of a long path are huge, so they are computed only when they are used.
    """

    def __init__(self, values: Mapping[Entry, fmpq], tree: list[Entry]) -> None:
        self.values, self.tree = values, tree

    def _propagate(self, number: Callable[[Any], Any]) -> tuple[dict[int, Any], dict[int, Any]]:
        u, v, values = {self.tree[0][0]: number(1)}, {}, self.values
        for entry in self.tree:
            i, j = entry
            if i in u:
                v[j] = values[entry] / u[i]
            else:
                u[i] = values[entry] / v[j]
        return u, v

    @cached_property
    def factors(self) -> tuple[dict[int, fmpq], dict[int, fmpq]]:
        """u by row and v by column, with u = 1 on the first row."""
        return self._propagate(fmpq)

    @cached_property
    def shares(self) -> tuple[dict[int, fmpq], dict[int, fmpq]]:
        """The factors scaled to add up to 1 each, so that m_ij = total * u_i * v_j."""
        u, v = self.factors
        row_sum, column_sum = sum(u.values()), sum(v.values())
        return {i: x / row_sum for i, x in u.items()}, {j: y / column_sum for j, y in v.items()}

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(sorted({entry[0] for entry in self.tree}))

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(sorted({entry[1] for entry in self.tree}))

    @cached_property
    def total(self) -> fmpq:
        """The block sum b of Theorem 2.12."""
        if len(self.tree) == 1:
            return self.values[self.tree[0]]
        u, v = self.factors
        return sum(u.values(), fmpq(0)) * sum(v.values(), fmpq(0))

    def ball(self) -> arb:
        """The block sum at the working precision, in linear time."""
        if len(self.tree) == 1:
            return arb(self.values[self.tree[0]])
        if len(self.tree) <= _FEW or "factors" in vars(self):
            return arb(self.total)
        u, v = self._propagate(arb)
        return sum(u.values()) * sum(v.values())

    def cycle(self, chord: Entry) -> tuple[Entry, ...]:
        """The cycle that an entry outside the tree closes, in order, starting with that entry."""
        paths = []
        for axis in (0, 1):
            path, index = [], chord[axis]
            while entry := self._parents[axis][index]:
                path.append(entry)
                axis = 1 - axis
                index = entry[axis]
            paths.append(path)
        from_row, from_column = paths
        while from_row and from_column and from_row[-1] == from_column[-1]:
            from_row.pop()
            from_column.pop()
        return (chord, *from_row, *reversed(from_column))

    @cached_property
    def _parents(self) -> tuple[dict[int, Entry], dict[int, Entry]]:
        rows: dict[int, Entry] = {self.tree[0][0]: ()}
        columns: dict[int, Entry] = {}
        for entry in self.tree:
            rows.setdefault(entry[0], entry)
            columns.setdefault(entry[1], entry)
        return rows, columns

    def failing_cycle(self, chords: Sequence[Entry]) -> tuple[Entry, ...] | None:
        """A cycle through one of the entries outside the tree whose two products differ."""
        values = self.values
        if len(chords) <= _FEW:
            for cycle in map(self.cycle, chords):
                if product_at(values, cycle[::2]) != product_at(values, cycle[1::2]):
                    return cycle
            return None
        u, v = self.factors
        return next((self.cycle(e) for e in chords if u[e[0]] * v[e[1]] != values[e]), None)


def product_at(values: Mapping[Entry, fmpq], entries: Sequence[Entry]) -> fmpq:
    """The product of some entries, by halves, which keeps a long one fast."""
    if len(entries) == 1:
        return values[entries[0]]
    half = len(entries) // 2
    return product_at(values, entries[:half]) * product_at(values, entries[half:])


class Structure:
    """The blocks and the live, dead and free lines of a partial matrix. Axis 0 is the rows.

    >>> import semialg as sa
    >>> found = Structure(sa.read_table("0.1,0.2,0;?,?,?"))
    >>> [block.total for block in found.blocks], found.dead, list(found.free(0))
    ([3/10], (set(), {3}), [2])
    """

    def __init__(self, table: PartialTable) -> None:
        self.table = table
        self.zeros: list[Entry] = []
        by_row: dict[int, list[Entry]] = defaultdict(list)
        by_column: dict[int, list[Entry]] = defaultdict(list)
        for entry in sorted(table.values):
            if table.values[entry]:
                by_row[entry[0]].append(entry)
                by_column[entry[1]].append(entry)
            else:
                self.zeros.append(entry)
        self.live: tuple[dict[int, list[Entry]], ...] = (dict(by_row), dict(by_column))
        """For each axis, the live lines with their positive entries."""
        self.dead = (
            {i for i, j in self.zeros if j in by_column and i not in by_row},
            {j for i, j in self.zeros if i in by_row and j not in by_column},
        )
        self.blocks: list[PositiveBlock] = []
        self._chords: list[tuple[PositiveBlock, list[Entry]]] = []
        self._search()

    def _search(self) -> None:
        by_row, by_column = self.live
        seen_rows, seen_columns = set(), set()
        for root in by_row:
            if root in seen_rows:
                continue
            seen_rows.add(root)
            tree, chords = [], []
            queue: list[tuple[int, Entry]] = [(root, ())]
            for row, parent in queue:
                for entry in by_row[row]:
                    if entry[1] not in seen_columns:
                        seen_columns.add(entry[1])
                        tree.append(entry)
                        for other in by_column[entry[1]]:
                            if other[0] not in seen_rows:
                                seen_rows.add(other[0])
                                tree.append(other)
                                queue.append((other[0], other))
                    elif entry is not parent:
                        chords.append(entry)
            self.blocks.append(PositiveBlock(self.table.values, tree))
            if chords:
                self._chords.append((self.blocks[-1], chords))

    def free(self, axis: int) -> Iterator[int]:
        """The free lines of an axis, in order. Empty lines are among them."""
        lines = range(1, self.table.shape[axis] + 1)
        return (i for i in lines if i not in self.live[axis] and i not in self.dead[axis])

    @property
    def has_free_line(self) -> bool:
        return sum(map(len, (*self.live, *self.dead))) < sum(self.table.shape)

    @property
    def free_zeros(self) -> list[Entry]:
        """The zeros between two free lines, at each of which one of the two must vanish."""
        settled = [self.live[axis].keys() | self.dead[axis] for axis in (0, 1)]
        return [e for e in self.zeros if e[0] not in settled[0] and e[1] not in settled[1]]

    def three_line(self) -> tuple[Entry, Entry, Entry] | None:
        """A zero that joins two live lines, then a positive entry of its row and of its column."""
        rows, columns = self.live
        joining = ((i, j) for i, j in self.zeros if i in rows and j in columns)
        return next((((i, j), rows[i][0], columns[j][0]) for i, j in joining), None)

    def failing_cycle(self) -> tuple[Entry, ...] | None:
        """A cycle of positive entries whose alternate entries have different products."""
        return next(filter(None, (b.failing_cycle(chords) for b, chords in self._chords)), None)

    def compare_mass(self) -> int:
        """The exact sign of (sum of sqrt(b) over the blocks) - 1."""
        with ctx.workprec(128):
            excess = root_sum(block.ball() for block in self.blocks) - 1
        if excess.contains(0):
            # Square roots of positive rationals add up to a rational only if each is rational.
            totals = [block.total for block in self.blocks]
            roots = [root for root in map(rational_sqrt, totals) if root is not None]
            if len(roots) == len(totals):
                exact = sum(roots, fmpq(-1))
                return (exact > 0) - (exact < 0)
            steps = precisions(256)
            while excess.contains(0):
                with ctx.workprec(next(steps)):
                    excess = root_sum(map(arb, totals)) - 1
        return 1 if excess > 0 else -1


def root_sum(balls: Iterable[arb]) -> arb:
    return sum((ball.sqrt() for ball in balls), arb(0))
