"""The description of mixtures whose observed entries fall into lines with no common slice.

Diagonals are such patterns. There is a cell for each partition of the blocks into the terms, and
the cells that differ by a permutation of the blocks are of one *type*.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, product

from flint import fmpq, fmpz_mpoly

from semialg.base.errors import GaveUpError
from semialg.base.limits import CELLS, LIFTED, TERMS, amount
from semialg.base.progress import progress
from semialg.models.families.ranks import HigherRank
from semialg.models.low_rank.blocks import observed_boxes
from semialg.models.low_rank.partitions import Partitions, Share
from semialg.models.shared.cells import Cell, CellTypes, all_with_sign
from semialg.models.shared.laurent import LaurentProduct
from semialg.models.shared.layer_sums import LayerSums
from semialg.notation.documents import Display, Passage, Remark
from semialg.notation.evaluation import composed
from semialg.notation.formulas import Symbol, ring, total
from semialg.notation.phrases import Listing
from semialg.notation.systems import Conjunction, Definition
from semialg.orbit import sums_of_masses
from semialg.tables.pattern import Pattern

Sizes = tuple[int, ...]
"""The number of blocks in each term, from the largest down."""

# People are shown up to so many types.
_SHOWN_TYPES = 200


@dataclass(frozen=True)
class TermSums(LayerSums):
    """The layers are the terms of a mixture. In a file, a note tells its partition from others."""

    def polynomial(self) -> Conjunction:
        terms = (", ".join(str(b.formula()) for b in term) for term in self._grouped(self.sums))
        return replace(super().polynomial(), note=f"The terms have the blocks {'; '.join(terms)}.")


class PartitionCells(CellTypes):
    def __init__(
        self, pattern: Pattern, model: HigherRank, blocks: list[list[str]], positive: bool
    ) -> None:
        """Each block is the names of its entries."""
        self.pattern, self.model, self.blocks, self.positive = pattern, model, blocks, positive
        # Splitting a term never adds mass, so as many are used as can be.
        self.terms = min(model.rank, len(blocks))

    @classmethod
    def of(cls, pattern: Pattern, model: HigherRank, positive: bool) -> "PartitionCells | None":
        """None unless each block of the pattern varies along one axis at most."""
        boxes = observed_boxes(pattern) if model.is_mixture else None
        if not boxes or any(sum(len(indices) > 1 for indices in box) > 1 for box in boxes):
            return None
        return cls(pattern, model, [list(map(pattern.name, product(*b))) for b in boxes], positive)

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        sums = [b for block in self.blocks if (b := sum(point[name] for name in block))]
        if self.pattern.is_full or not sums:
            return sums == [1] or not self.pattern.is_full
        partitions = Partitions(list(map(Share, sums)), self.pattern.order, self.terms)
        return next(partitions.fitting(), None) is not None

    def _types(self) -> Iterator[Sizes]:
        return _integer_partitions(len(self.blocks), self.terms)

    def _condition(self, blocks: Sequence[Sequence[str]], sizes: Sizes) -> LayerSums:
        sums = tuple(LaurentProduct((tuple({name: 1} for name in block),)) for block in blocks)
        return TermSums(sums, sizes, not self.pattern.is_full, self.pattern.order)

    def _of_type(self, sizes: Sizes) -> LayerSums:
        return self._condition([[f"b{l + 1}"] for l in range(len(self.blocks))], sizes)

    def _arrangements(self, sizes: Sizes) -> Iterator[list[list[str]]]:
        """The blocks, term by term, for each partition of a type."""
        for order in _set_partitions(list(range(len(self.blocks))), sizes):
            yield [self.blocks[l] for l in order]

    def _require_few(self, what: str, instead: str) -> int:
        """The number of partitions. Too many are refused before all types are listed."""
        count = 0
        for sizes in self._types():
            count += _count(sizes)
            CELLS.require(count, f"there are at least {{}} {what}, one for each partition", instead)
        return count

    def cells(self) -> list[Cell]:
        self._require_few("cells", f"read them by type as text, or {LIFTED}")
        return [
            Cell(self.pattern, (self._condition(blocks, sizes),), closed=not self.positive)
            for sizes in self._types()
            for blocks in self._arrangements(sizes)
        ]

    @property
    def are_several(self) -> bool:
        return 1 < self.terms < len(self.blocks)

    def document(self, roots: bool) -> Iterator[Passage]:
        types = list(islice(self._types(), _SHOWN_TYPES + 1))
        if len(types) > _SHOWN_TYPES:
            raise GaveUpError(f"the description has over {_SHOWN_TYPES} types of cell; {LIFTED}")
        named = [(Symbol(f"a{l}"), total(map(Symbol, b))) for l, b in enumerate(self.blocks, 1)]
        sums = [x if isinstance(x, Symbol) else a for a, x in named]
        yield all_with_sign(map(Symbol, self.pattern.variables), ">" if self.positive else ">=")
        ordered = Listing([Symbol(f"b{l + 1}") for l in range(len(sums))])
        ending = ", it lies in a cell of one of these types." if types[1:] else ","
        yield Remark("and, for some order ", ordered, " of ", Listing(sums), ending)
        abbreviations = [Definition(a.name, x) for a, x in named if not isinstance(x, Symbol)]
        for number, sizes in enumerate(progress(types, "types", len(types)), 1):
            if types[1:]:
                counts = ", ".join(map(str, sizes[:-1])) + f" and {sizes[-1]}"
                cells = f"{amount(_count(sizes))} cells"
                yield Remark(f"Type {number}, with terms of {counts} blocks ({cells}):")
            condition = self._of_type(sizes)
            yield from condition.with_roots() if roots else condition.document(full=False)
        if abbreviations:
            yield Remark("The sums of the blocks are")
            yield from map(Display, abbreviations)

    def boundary_polynomials(self) -> Iterator[fmpz_mpoly]:
        """The irreducible polynomial of each cell that vanishes where its mass is 1."""
        instead, order = "take one from the last relation of a cell", self.pattern.order
        count = self._require_few("hypersurfaces", instead)
        degree = sums_of_masses.degree(order, next(self._types()))
        size = math.comb(degree + len(self.pattern), min(degree, len(self.pattern), 200))
        TERMS.require(size * count, "the boundary may have {} terms", instead)
        x = dict(zip(self.pattern.variables, ring(self.pattern.variables).gens(), strict=True))
        names = [f"b{l + 1}" for l in range(len(self.blocks))]
        for sizes in self._types():
            f = self._of_type(sizes).last_polynomial(names).primitive()[1]
            for blocks in progress(self._arrangements(sizes), "hypersurfaces", _count(sizes)):
                at_sums = composed(f, [sum(map(x.__getitem__, block)) for block in blocks])
                yield at_sums * (1 if at_sums(*[0] * len(x)) > 0 else -1)


def _integer_partitions(n: int, parts: int) -> Iterator[Sizes]:
    """Into exactly so many parts, the most uneven first.

    >>> list(_integer_partitions(6, 3))
    [(4, 1, 1), (3, 2, 1), (2, 2, 2)]
    """

    def at_most(rest: int, count: int, largest: int) -> Iterator[Sizes]:
        if not rest:
            yield ()
        for first in range(min(rest, largest), (rest - 1) // count if rest and count else rest, -1):
            yield from ((first, *more) for more in at_most(rest - first, count - 1, first))

    for extra in at_most(n - parts, parts, n):
        yield (*(k + 1 for k in extra), *[1] * (parts - len(extra)))


def _count(sizes: Sizes) -> int:
    """The number of set partitions of a type."""
    orders = math.prod(map(math.factorial, [*sizes, *Counter(sizes).values()]))
    return math.factorial(sum(sizes)) // orders


def _set_partitions(items: list[int], sizes: Sizes, after: int = -1) -> Iterator[list[int]]:
    """The items, group by group. Groups of one size are in the order of their first items.

    >>> list(_set_partitions([1, 2, 3, 4], (2, 2)))
    [[1, 2, 3, 4], [1, 3, 2, 4], [1, 4, 2, 3]]
    """
    if not sizes or sizes[0] == 1:
        yield items
        return
    for group in combinations([k for k in items if k > after], sizes[0]):
        rest = [k for k in items if k not in group]
        for more in _set_partitions(rest, sizes[1:], group[0] if sizes[1:2] == sizes[:1] else -1):
            yield [*group, *more]
