"""The Markov basis of a pattern: the exponents of the binomials that generate its cycle ideal.

By the theorem of Diaconis and Sturmfels, its moves connect all tables that have the same margins.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, product

import numpy as np

from semialg.base.errors import GaveUpError
from semialg.base.limits import GENERATORS
from semialg.models.matrix.cycles import chordless_cycles
from semialg.results.ideal import cycle_ideal
from semialg.statistics.design import Array
from semialg.tables.lattice import Exponents, Lattice
from semialg.tables.pattern import Pattern

INSTEAD = "leave out --exact"


def markov_basis(pattern: Pattern) -> Iterator[Exponents]:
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


def _minors(axes: list[list[int]]) -> Iterator[Exponents]:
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
    """``entries`` and ``steps`` have a row for each move, padded by steps of 0 at a spare entry."""

    def __init__(self, pattern: Pattern, moves: Iterable[Exponents]) -> None:
        self.pattern, self._moves, width = pattern, list[Exponents](), 0
        for move in moves:
            self._moves.append(move)
            width = max(width, len(move))
            GENERATORS.require(
                len(self) * width // 8, "the moves are as long as {} cycles", INSTEAD
            )
        number = {entry: k for k, entry in enumerate(pattern)}
        self.entries = np.full((len(self), width), len(pattern))
        self.steps = np.zeros((len(self), width), int)
        for k, move in enumerate(self._moves):
            self.entries[k, : len(move)] = [number[entry] for entry in move]
            self.steps[k, : len(move)] = list(move.values())
        through = np.bincount(self.entries.ravel())[self.entries]
        self.weights = ((self.steps != 0) / through).sum(axis=1)
        """With these, each entry is tried about equally often, however few moves it has."""

    def __len__(self) -> int:
        return len(self._moves)

    def with_shortcuts(self, fitted: Array) -> Moves:
        """Also a lattice basis that avoids the entries with the least fits.

        The generators alone may have to pass through a cell that is hardly ever filled, such as a
        chord of a cycle. The circuit of each entry over those with larger fits has no such cell.
        """
        by_fit = [self.pattern.entries[k] for k in np.argsort(-fitted, kind="stable")]
        both = Moves(self.pattern, chain(self._moves, Lattice(by_fit).binomials()))
        each = self.weights.sum() / (len(both) - len(self)) / 3
        both.weights = np.append(self.weights, [each] * (len(both) - len(self)))
        return both
