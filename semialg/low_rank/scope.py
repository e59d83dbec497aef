"""What a rank bound above one applies to, and what it means."""

from __future__ import annotations

import itertools
import math

from semialg.core.graph import Entry
from semialg.core.limits import ENTRIES
from semialg.core.pattern import Pattern
from semialg.core.progress import progress


def unobserved_count(pattern: Pattern) -> int:
    """How many other entries there are, in a matrix that is small enough to write out."""
    pattern.require_matrix("a rank above one")
    ENTRIES.require(math.prod(pattern.shape), "the matrix has {} cells", "ask for rank one")
    return math.prod(pattern.shape) - len(pattern)


def unobserved(pattern: Pattern) -> tuple[Entry, ...]:
    """The other entries."""
    count, observed = unobserved_count(pattern), set(pattern)
    cells = itertools.product(*(range(1, n + 1) for n in pattern.shape))
    return tuple(progress((cell for cell in cells if cell not in observed), "cells", count))


def rank_note(rank: int) -> str:
    """Up to two, the rank of a nonnegative matrix is also its nonnegative rank."""
    return f"The bound {rank} is on the rank, not on the nonnegative rank." if rank > 2 else ""
