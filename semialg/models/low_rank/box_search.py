"""The search, in floats, for a `BoxTree`. The tree's own test explains its bounds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any

import numpy

from semialg.base.progress import timed
from semialg.base.rationals import to_float
from semialg.models.low_rank.box_tree import GRID_BITS, LEAF, BoxTree
from semialg.tables.partial_table import PartialTable

_ONE = 2**GRID_BITS
# A box is dropped only if it fails by this much, so that the exact test agrees.
_MARGIN = 1e-11
_AT_ONCE = 1024
# A tree grows exponentially with its lines. Above a few, parts are tried too, or only those.
_FEW_LINES, _PART_LINES, _MOST_LINES = 6, (4, 6), 10
_pairs = cache(numpy.triu_indices)


def box_searches(table: PartialTable) -> list["BoxSearch"]:
    """One on the axis with fewer lines, or for a large matrix some on its fullest lines."""
    counts = [Counter(entry[axis] for entry in table.pattern) for axis in (0, 1)]
    axis = int(len(counts[1]) < len(counts[0]))
    if (size := len(counts[axis])) <= 2:
        return []
    parts = [(a, n) for n in _PART_LINES for a in (0, 1)] if size > _FEW_LINES else []
    if size <= _MOST_LINES:
        parts.append((axis, size))
    return [BoxSearch(table, a, sorted(i for i, _ in counts[a].most_common(n))) for a, n in parts]


class BoxSearch:
    """It goes level by level. The corners of its open boxes are indexed by edge, line and box."""

    def __init__(self, table: PartialTable, axis: int, lines: Sequence[int]) -> None:
        self.axis, self.lines, self.levels = axis, tuple(lines), list[str]()
        columns = defaultdict(list)
        for entry in table.pattern:
            if entry[axis] in lines:
                value = to_float(table.values[entry])
                columns[entry[1 - axis]].append((lines.index(entry[axis]), value))
        self._columns = [
            ([i for i, _ in pairs], numpy.array([*(t for _, t in pairs), sum(t for _, t in pairs)]))
            for pairs in sorted(columns.values(), key=len, reverse=True)
        ]
        outside = sum(x for entry, x in table.values.items() if entry[axis] not in lines)
        self._most_mass = 1 - float(outside) + _MARGIN
        has_all = (len(lines), len(columns)) == (table.shape[axis], table.shape[1 - axis])
        self._least_mass = 1 - _MARGIN if has_all else 0
        charts = list(combinations(range(len(lines)), 2))
        self._low = numpy.zeros((2, len(lines), len(charts)), numpy.int32)
        self._high = self._low + _ONE
        for n, (i, k) in enumerate(charts):
            self._high[0, i, n] = self._high[1, k, n] = 0
        self.size, self.is_stuck = 0, False
        """The boxes that are tested, and whether one is too small to be halved."""

    @property
    def open_count(self) -> int:
        return self._low.shape[2]

    def tree(self, most_boxes: float) -> BoxTree | None:
        """Go on until the tree is whole, or would have more than so many boxes."""
        while self.open_count and self.size + self.open_count <= most_boxes and not self.is_stuck:
            starts = timed(range(0, self.open_count, _AT_ONCE))
            letters, low, high = zip(*(self._halves(k) for k in starts), strict=True)
            self.levels.append("".join(letters))
            self.size += self.open_count
            self._low, self._high = numpy.concatenate(low, 2), numpy.concatenate(high, 2)
        return None if self.open_count else BoxTree(self.axis, self.lines, tuple(self.levels))

    def _halves(self, start: int) -> tuple[str, Any, Any]:
        """The letters of some boxes, and the halves of those that stay open."""
        low, high = (x[:, :, start : start + _AT_ONCE].astype(int) for x in (self._low, self._high))
        low, high = (
            numpy.maximum(low, _ONE - high.sum(1, keepdims=True) + high),
            numpy.minimum(high, _ONE - low.sum(1, keepdims=True) + low),
        )
        codes = numpy.full(low.shape[2], ord(LEAF), numpy.uint8)
        with numpy.errstate(all="ignore"):
            kept, effects = self._open_ones(low / _ONE, high / _ONE)
        low, high, m = low[:, :, kept], high[:, :, kept], len(self.lines)
        widths = numpy.where(high - low > 1, high - low, 0)
        scores = widths * (effects + effects.mean((0, 1)) / 10 + 1e-9)
        edge, line = divmod(scores.reshape(2 * m, -1).argmax(0), m) if len(kept) else (kept, kept)
        codes[kept] = line + numpy.where(edge, ord("A"), ord("a"))
        box = numpy.arange(len(kept))
        self.is_stuck |= not widths[edge, line, box].all()
        middle = (low[edge, line, box] + high[edge, line, box]) // 2
        low, high = (x.astype(numpy.int32).repeat(2, 2) for x in (low, high))
        high[edge, line, 2 * box] = low[edge, line, 2 * box + 1] = middle
        return codes.tobytes().decode(), low, high

    def _open_ones(self, low: Any, high: Any) -> tuple[Any, Any]:
        """Their positions, and how strongly each coordinate moves the masses of the columns."""
        kept = numpy.arange(low.shape[2])
        least, most = numpy.zeros((2, len(kept)))
        effects, fits = numpy.zeros(low.shape), (low <= high).all((0, 1))
        for rows, t in self._columns:
            L, U = _lines(low, high, rows)
            first, last = _places(L, U, t[:, None])
            mass = _mass(U, t[:, None], first, last, 1)
            least += mass
            if self._least_mass:
                most += _mass(L, t[:, None], first, last, -1)
            shares = numpy.stack([last, 1 - first])[:, None]
            effects[:, rows] += shares * mass / ((U[:, : len(rows)] * shares).sum(0) + 1e-30)
            fits &= (first <= last + _MARGIN) & (least <= self._most_mass)
            if 5 * fits.sum() < 4 * len(fits):
                kept, least, most, effects, low, high, fits = (
                    x[..., fits] for x in (kept, least, most, effects, low, high, fits)
                )
        fits &= most >= self._least_mass
        return kept[fits], effects[:, :, fits]


def _lines(low: Any, high: Any, rows: list[int]) -> tuple[Any, Any]:
    """The lower and the upper ends on these rows, and on their sum."""
    L, U = low[:, rows], high[:, rows]
    least, most = L.sum(1), U.sum(1)
    least, most = (
        numpy.maximum(least, 1 - high.sum(1) + most),
        numpy.minimum(most, 1 - low.sum(1) + least),
    )
    return numpy.concatenate([L, least[:, None]], 1), numpy.concatenate([U, most[:, None]], 1)


def _places(L: Any, U: Any, t: Any) -> tuple[Any, Any]:
    """The first and the last θ that the ratios of the entries allow."""
    p, q = (t * (1 + _MARGIN))[None] * U[:, :, None] - t[:, None] * L[:, None]
    # A pair that fails at both ends puts one of the two results outside [0, 1].
    short_p, short_q = numpy.minimum(p, 0), numpy.minimum(q, 0)
    gaps = abs(p - q) + 1e-300
    return (-(short_q / gaps).min((0, 1))).clip(0, 2), (1 + (short_p / gaps).min((0, 1))).clip(
        -1, 1
    )


def _mass(lines: Any, t: Any, first: Any, last: Any, sign: int) -> Any:
    """The least mass that the upper ends allow, or with the sign -1 the most for the lower."""
    i, k = _pairs(len(t))
    slopes = lines[0] - lines[1]
    sizes = abs(slopes) + 1e-30
    own, other = sizes[k], sizes[i]
    starts, slopes = own * lines[1][i] + other * lines[1][k], own * slopes[i] + other * slopes[k]
    extreme = numpy.maximum if sign > 0 else numpy.minimum
    masses = (own * t[i] + other * t[k]) / (starts + extreme(slopes * first, slopes * last))
    # 0/0 bounds nothing, and these functions pass over it.
    if sign > 0:
        return numpy.fmax.reduce(masses, initial=0).clip(0, 2)
    return numpy.fmin.reduce(abs(masses), initial=1)
