"""The zero sets that completable data can have: those left by killing whole slices."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from semialg.core.graph import Entry, Slice
from semialg.core.limits import CELLS, amount
from semialg.core.pattern import Pattern


def zero_sets(pattern: Pattern) -> list[tuple[Entry, ...]]:
    """Every zero set of a stratum of Theorem 2.18, once, the smallest first.

    >>> zero_sets(Pattern("xx"))
    [(), ((1, 1),), ((1, 2),)]
    """

    def require(least: int) -> None:
        if least > CELLS.value:
            what = f"the pattern has at least {amount(least)} zero sets"
            raise CELLS.refusal(what, "describe the positive part alone, with --positive")

    # Different sets of slices on one axis leave different zero sets.
    used = Counter(axis for axis, _ in pattern.used_slices)
    require(2 ** max(used.values(), default=0) - 1)
    slices: dict[Slice, int] = defaultdict(int)
    for position, entry in enumerate(pattern):
        for pair in enumerate(entry):
            slices[pair] |= 1 << position
    masks = {0}
    for killed in slices.values():
        masks |= {mask | killed for mask in masks}
        require(len(masks) - pattern.is_full)
    if pattern.is_full:
        masks.remove((1 << len(pattern)) - 1)
    found = (tuple(e for k, e in enumerate(pattern) if mask >> k & 1) for mask in masks)
    return sorted(found, key=lambda zeros: (len(zeros), zeros))


def has_free_slice(pattern: Pattern, zeros: Iterable[Entry]) -> bool | None:
    """Whether a slice without a positive entry can carry mass. None if the zeros are impossible.

    A slice with a positive entry is live. One that is the only slice of a zero not to be live
    is dead, and the rest are free.
    """
    zeros = set(zeros)
    live = {pair for entry in pattern if entry not in zeros for pair in enumerate(entry)}
    if not live:
        return None if pattern.is_full else True
    dead = set()
    for entry in zeros:
        others = [pair for pair in enumerate(entry) if pair not in live]
        if not others:
            return None
        if len(others) == 1:
            dead.update(others)
    return len(live) + len(dead) < sum(pattern.shape)
