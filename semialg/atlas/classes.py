"""Patterns up to permuting slices and swapping axes of equal length, by orderly generation.

A pattern is a sorted list of bit masks, one for each slice of the longest axis. It is canonical
if no symmetry of the other axes gives a smaller list. Every prefix of a canonical list is
canonical, so a depth-first search meets each class once and remembers nothing.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from semialg.base.limits import ATLAS_CELLS, CLASSES
from semialg.base.pickling import Portable
from semialg.base.shapes import Entry, Shape, all_entries, read_shape, shape_text
from semialg.tables.pattern import Pattern


@dataclass(frozen=True)
class PatternClass(Portable):
    """A representative, and the number of patterns in its class."""

    pattern: Pattern
    orbit_size: int


def pattern_classes(shape: str | Sequence[int]) -> Iterator[PatternClass]:
    """One pattern from each class, up to permuting slices and swapping axes of equal length.

    Parameters
    ----------
    shape
        Such as ``"4x4"`` or ``(2, 2, 2)``.

    Returns
    -------
    iterator
        Each item has a ``pattern`` and an ``orbit_size``. The order is fixed, with the empty
        pattern first.

    Raises
    ------
    InputError
        If the shape is malformed.
    LimitError
        If it is past the limits ``classes`` or ``atlas_cells``.

    Notes
    -----
    Orderly generation meets each class once, and remembers none.

    Examples
    --------
    >>> import semialg as sa
    >>> [c.orbit_size for c in sa.pattern_classes("2x2")]
    [1, 4, 4, 2, 4, 1]
    """
    shape = read_shape(shape)
    ATLAS_CELLS.require(math.prod(shape), f"the shape {shape_text(shape)} has {{}} cells")
    cells, length = math.prod(shape), max(shape)
    symmetries = math.prod(map(math.factorial, [*shape, *Counter(shape).values()]))
    multisets = math.comb(2 ** (cells // length) + length - 1, length)
    least = multisets * math.factorial(length) // symmetries
    CLASSES.require(
        least, f"the shape {shape_text(shape)} has at least {{}} classes", "take a smaller shape"
    )
    return _Search(shape).classes()


def _swap(entry: Entry, first: int, second: int) -> Entry:
    swapped = list(entry)
    swapped[first], swapped[second] = entry[second], entry[first]
    return tuple(swapped)


def _symmetries(shape: Shape, cells: Sequence[Entry]) -> Iterator[list[int]]:
    """Each symmetry of a shape, as a permutation of the positions of its cells."""
    position = {cell: k for k, cell in enumerate(cells)}
    moving = [axis for axis, n in enumerate(shape) if n > 1]
    for order in itertools.permutations(moving):
        source = dict(zip(moving, order, strict=True))
        if all(shape[a] == shape[b] for a, b in source.items()):
            for labels in itertools.product(*(itertools.permutations(_line(n)) for n in shape)):
                yield [
                    position[tuple(x[cell[source.get(a, a)] - 1] for a, x in enumerate(labels))]
                    for cell in cells
                ]


def _line(length: int) -> range:
    return range(1, length + 1)


class _Search:
    def __init__(self, shape: Shape) -> None:
        import numpy

        self.shape, self.length = shape, max(shape)
        self.axis = shape.index(self.length)
        rest = shape[: self.axis] + shape[self.axis + 1 :]
        self.cells = list(all_entries(rest))
        self.bit = {cell: 1 << k for k, cell in enumerate(self.cells)}
        width = len(self.cells)
        bits = numpy.arange(2**width)[:, None] >> numpy.arange(width) & 1
        # images[mask, g] is the image of one slice under the symmetry g. The identity is first.
        self.images = bits @ (1 << numpy.array(list(_symmetries(rest, self.cells)))).T
        self.weights = numpy.array(
            [1 << width * k for k in reversed(range(self.length))],
            dtype=numpy.int64 if width * self.length < 63 else object,
        )

    def classes(self) -> Iterator[PatternClass]:
        stack: list[tuple[int, ...]] = [()]
        while stack:
            masks = stack.pop()
            if len(masks) < self.length:
                stack += reversed(self._extensions(masks))
            elif found := self._class(masks):
                yield found

    def _codes(self, lists: Any) -> Any:
        """For each list of masks and each symmetry, a number that orders as the image does."""
        images = self.images[lists].swapaxes(1, 2).copy()
        images.sort(axis=2)
        return images @ self.weights[: images.shape[2]]

    def _extensions(self, masks: tuple[int, ...]) -> list[tuple[int, ...]]:
        lists = [(*masks, mask) for mask in range(masks[-1] if masks else 0, len(self.images))]
        codes = self._codes(lists)
        return list(itertools.compress(lists, codes.min(axis=1) == codes[:, 0]))

    def _class(self, masks: Sequence[int]) -> PatternClass | None:
        """The class, unless putting another axis in the place of the longest one gives less."""
        axis = self.axis
        entries = [
            (*cell[:axis], i, *cell[axis:])
            for i, mask in enumerate(masks, 1)
            for cell in self.cells
            if mask & self.bit[cell]
        ]
        rivals = [a for a, n in enumerate(self.shape) if n == self.length]
        lists = [self._masks([_swap(entry, axis, a) for entry in entries]) for a in rivals]
        sizes = {}
        for turned, codes in zip(lists, self._codes(lists).tolist(), strict=True):
            repeats = math.prod(map(math.factorial, Counter(turned).values()))
            sizes[min(codes)] = len(set(codes)) * math.factorial(self.length) // repeats
        if min(sizes) != next(iter(sizes)):
            return None
        return PatternClass(Pattern(self.shape, entries), sum(sizes.values()))

    def _masks(self, entries: list[Entry]) -> list[int]:
        masks = [0] * self.length
        for entry in entries:
            masks[entry[self.axis] - 1] |= self.bit[entry[: self.axis] + entry[self.axis + 1 :]]
        return masks
