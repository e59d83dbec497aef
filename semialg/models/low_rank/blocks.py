"""Mixtures with a closed form: data that consists of fully observed boxes with no common slice.

The least mass of a term is concave in its sums on the boxes. So it is best to give each box whole
to one term, or, if it is a matrix of rank two, to split it as unevenly as it can be split.
papers/companion.tex has the proof. On a part of the data, the same is a lower bound.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, product
from random import Random

from flint import fmpq, fmpq_poly

from semialg.algebra.real_algebraic import RealAlgebraic, quadratic_roots
from semialg.base.progress import timed
from semialg.base.rationals import rational_root, to_float
from semialg.base.shapes import Slice, all_slices
from semialg.models.low_rank.partitions import Partition, Partitions, Share
from semialg.models.shared.mixed import Mixed, Term, axis_sums, entry_of, mass_of
from semialg.models.shared.two_terms import most_uneven_terms
from semialg.tables.design import margins, slice_column
from semialg.tables.echelon import direct_summands
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern

Box = tuple[tuple[int, ...], ...]
"""Some indices on each axis."""

_TRIED_PARTS = 16


def observed_boxes(pattern: Pattern) -> list[Box] | None:
    """The groups of entries that slices join, if each of them fills its box."""
    groups = direct_summands({entry: slice_column(entry) for entry in pattern})
    axes = range(pattern.order)
    boxes = [tuple(tuple(i for a, i in lines if a == k) for k in axes) for lines, _ in groups]
    return boxes if sum(math.prod(map(len, box)) for box in boxes) == len(pattern) else None


def slices_in(box: Box) -> list[Slice]:
    return [(axis, i) for axis, indices in enumerate(box) for i in indices]


class Blocks:
    """Observed boxes of a table that share no slice. Those with the sum 0 are dropped."""

    def __init__(self, table: PartialTable, boxes: Iterable[Box], rank: int) -> None:
        self.table, self.rank, self.order = table, rank, len(table.shape)
        sums = {box: sum(table.values[e] for e in product(*box)) for box in boxes}
        self._sums = {box: b for box, b in sums.items() if b}
        self.boxes = list(self._sums)

    @classmethod
    def of_all(cls, table: PartialTable, rank: int) -> "Blocks | None":
        """Those of data that has the closed form, and a positive entry."""
        if (boxes := observed_boxes(table.pattern)) is None:
            return None
        blocks = cls(table, boxes, rank)
        return blocks if blocks.boxes and all(blocks._pieces) else None

    @cached_property
    def _pieces(self) -> list[list[Term]]:
        """Each box as one term, or as a heavy and a light one. Empty if that is not known."""
        return [self._split(box) for box in self.boxes]

    def _split(self, box: Box) -> list[Term]:
        values, b = self.table.values, self._sums[box]
        if self.order == self.rank == 2:
            return most_uneven_terms(values, *box) or []
        sums = margins((e, values[e]) for e in product(*box))
        term = {s: x / b if s[0] else x for s, x in sums.items() if x}
        return [term] if all(entry_of([term], e) == values[e] for e in product(*box)) else []

    @cached_property
    def partitions(self) -> Partitions:
        """A box with no known split counts as one of rank one, which can only lower the mass."""
        shares = [
            Share(*(mass_of([piece], self.order) for piece in pieces)) if pieces else Share(b)
            for pieces, b in zip(self._pieces, self._sums.values(), strict=True)
        ]
        return Partitions(shares, self.order, self.rank)

    @property
    def have_rank_one(self) -> bool:
        return all(len(pieces) == 1 for pieces in self._pieces)

    def completion(self, partition: Partition) -> Mixed:
        """For a partition of mass at most 1. It is rational, or has one square root."""
        groups: dict[int, dict[Box, Term]] = defaultdict(dict)
        for box, pieces, k in zip(self.boxes, self._pieces, partition, strict=True):
            for piece, term in zip(pieces, (k, 1 - k), strict=False):
                groups[term][box] = piece
        for doubling in timed(count()):
            terms = [self._joined(list(g.values()), 2**doubling) for g in groups.values()]
            if (rest := 1 - mass_of(terms, self.order)) >= 0:
                break
        if rest:
            self._take_up(rest, terms, list(groups.values()))
        return Mixed.of(self.table.shape, terms)

    def _joined(self, pieces: Sequence[Term], digits: int) -> dict[Slice, fmpq]:
        """One term with these pieces, whose mass tends to the least as the digits grow."""
        sums = [axis_sums(piece, self.order) for piece in pieces]
        masses, term = list(map(math.prod, sums)), dict[Slice, fmpq]()
        largest = max(masses)
        for piece, own, mass in zip(pieces, sums, masses, strict=True):
            root = _near_root(mass / largest, self.order, digits)
            sizes = [mass / root ** (self.order - 1), *[root] * (self.order - 1)]
            term |= {(a, i): w / own[a] * sizes[a] for (a, i), w in piece.items()}
        return term

    def _take_up(
        self, rest: fmpq, terms: list[dict[Slice, fmpq]], groups: Sequence[dict[Box, Term]]
    ) -> None:
        """Add this mass to one term, on unobserved cells only."""
        for term, group in zip(terms, groups, strict=True):
            taken = {line for box in group for line in slices_in(box)}
            if line := next((s for s in all_slices(self.table.shape) if s not in taken), None):
                sums = axis_sums(term, self.order)
                term[line] = rest * sums[line[0]] / math.prod(sums)
                return
        # Every term is on every box. Multiply a piece by t on one axis, and divide it on the next.
        term, piece = terms[0], next(iter(groups[0].values()))
        first, second, *others = axis_sums(term, self.order)
        a, b, *_ = axis_sums({line: term[line] for line in piece}, self.order)
        product_times_t = fmpq_poly([first - a, a]) * fmpq_poly([b, second - b])
        wanted = first * second + rest / math.prod(others)
        t = max(quadratic_roots(product_times_t - fmpq_poly([0, wanted])))
        for line in piece:
            term[line] = RealAlgebraic(term[line]) * (t, 1 / t, 1)[min(line[0], 2)]


def _near_root(x: fmpq, degree: int, digits: int) -> fmpq:
    """The root of 0 < x ≤ 1 if it is rational, and otherwise a decimal near it."""
    if (root := rational_root(x, degree)) is not None:
        return root
    unit = 10 ** (digits + (x.q.bit_length() - x.p.bit_length()) // (3 * degree))
    return fmpq((x * unit**degree).floor().root(degree) + 1, unit)


def heavy_parts(table: PartialTable) -> Iterator[list[Box]]:
    """Some choices of observed boxes with no common slice, by a seeded greedy search.

    The first choices take single entries, which make the shortest proofs.
    """
    draw, seen = Random(0), set[tuple[Box, ...]]()
    sizes = {entry: to_float(x) for entry, x in table.values.items() if x}
    in_slice = defaultdict(list)
    for entry in table.pattern:
        for line in enumerate(entry):
            in_slice[line].append(entry)
    for trial in timed(range(_TRIED_PARTS)):
        noise, growth = trial % 4 / 3, trial // 4 / 3
        weights = {entry: x * draw.lognormvariate(0, noise) for entry, x in sizes.items()}
        boxes, taken = [], set[Slice]()
        for entry in sorted(weights, key=weights.__getitem__, reverse=True):
            if taken.isdisjoint(enumerate(entry)):
                box = [[i] for i in entry]
                near = {
                    s for line in enumerate(entry) for e in in_slice[line] for s in enumerate(e)
                }
                for axis, i in draw.sample(fresh := sorted(near - taken), len(fresh)):
                    cells = product(*box[:axis], [i], *box[axis + 1 :])
                    is_wanted = i not in box[axis] and draw.random() < growth
                    if is_wanted and all(cell in table.values for cell in cells):
                        box[axis].append(i)
                boxes.append(tuple(tuple(sorted(indices)) for indices in box))
                taken.update(slices_in(boxes[-1]))
        if (choice := tuple(sorted(boxes))) not in seen and len(choice) > 1:
            seen.add(choice)
            yield list(choice)
