"""The Markov basis of a pattern: the exponents of the binomials that generate its cycle ideal.

By the theorem of Diaconis and Sturmfels, its moves connect all tables that have the same margins.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from semialg.base.errors import GaveUpError
from semialg.base.limits import GENERATORS
from semialg.base.shapes import Entry
from semialg.models.matrix.cycles import chordless_cycles
from semialg.results.ideal import cycle_ideal
from semialg.statistics.design import Array
from semialg.tables.pattern import Pattern

INSTEAD = "leave out --exact"

Move = dict[Entry, int]


def markov_basis(pattern: Pattern) -> Iterator[Move]:
    """For each binomial of the cycle ideal, the difference of its exponents.

    >>> list(markov_basis(Pattern("xx/xx")))
    [{(1, 1): 1, (2, 2): 1, (1, 2): -1, (2, 1): -1}]
    """
    if pattern.order == 2:
        for up, down in chordless_cycles(pattern, INSTEAD):
            yield dict.fromkeys(up, 1) | dict.fromkeys(down, -1)
        return
    axes = [sorted(set(indices)) for indices in zip(*pattern, strict=True)]
    if len(pattern) == math.prod(map(len, axes)):
        yield from _minors(axes)
        return
    try:
        binomials = [f.to_flint() for f in cycle_ideal(pattern)]
    except GaveUpError as error:
        raise type(error)(f"the exact test needs the cycle ideal, so {INSTEAD}: {error}") from None
    entry_named = dict(zip(pattern.variables, pattern, strict=True))
    for binomial in binomials:
        powers = zip(binomial.context().names(), *binomial.monoms(), strict=True)
        yield {entry_named[x]: int(up - down) for x, up, down in powers if up != down}


def _minors(axes: list[list[int]]) -> Iterator[Move]:
    """For a box they need no Gröbner basis: the 2×2 minors of each axis against the others."""
    size = math.prod(map(len, axes))
    count = sum(math.comb(len(x), 2) * math.comb(size // len(x), 2) for x in axes)
    GENERATORS.require(count, "the tensor has {} minors", INSTEAD)
    for a, indices in enumerate(axes):
        rests = combinations(product(*axes[:a], *axes[a + 1 :]), 2)
        for (x, y), (i, j) in product(rests, combinations(indices, 2)):
            signs = (x, i, 1), (y, j, 1), (x, j, -1), (y, i, -1)
            yield {(*rest[:a], k, *rest[a:]): sign for rest, k, sign in signs}


class Moves:
    """A row for each move, padded by steps of 0 at a spare entry."""

    def __init__(self, pattern: Pattern, fitted: Array) -> None:
        number = {entry: k for k, entry in enumerate(pattern)}
        moves, width = [], 0
        for move in markov_basis(pattern):
            moves.append(([number[entry] for entry in move], list(move.values())))
            width = max(width, len(move))
            GENERATORS.require(
                len(moves) * width // 8, "the moves are as long as {} cycles", INSTEAD
            )
        self.entries = np.array([x + [len(pattern)] * (width - len(x)) for x, _ in moves])
        self.steps = np.array([x + [0] * (width - len(x)) for _, x in moves])
        # A move is made about twice as often at once as its standard deviation, so that large
        # counts mix as fast as small ones. That depends on the margins alone, as it must.
        self.reach = 2 * (self.steps**2 / np.append(fitted, 1)[self.entries]).sum(axis=1) ** -0.5
        # Each entry is tried about equally often, however few moves pass through it.
        through = np.bincount(self.entries.ravel())[self.entries]
        weights = ((self.steps != 0) / through).sum(axis=1)
        self.thresholds = np.cumsum(weights / weights.sum())[:-1]
