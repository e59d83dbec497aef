"""The least and greatest value that the completions of a matrix give to one entry."""

import math
from collections.abc import Sequence

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.shapes import Entry
from semialg.models.matrix.vertex_covers import Component


def extreme_values(parts: Sequence[Component], entry: Entry) -> tuple[RealAlgebraic, RealAlgebraic]:
    """For components of which some are infinite.

    With R the sum of √b over the blocks that the entry does not touch, its own blocks and lines
    share a mass of at most (1 - R)^2, which is Theorem 2.2 for them merged into one.
    """
    structure, lines, zero = parts[0].structure, list(enumerate(entry)), RealAlgebraic(0)
    live = [line for line in lines if line in structure.live]
    if not any(all(line in live or line in part.free for line in lines) for part in parts):
        return zero, zero
    blocks = {structure.block_of[line] for line in live}
    own = [structure.sums[l] for l in blocks]
    scale = math.prod(map(structure.share, live), start=fmpq(1))
    if len(live) == 2 and len(blocks) == 1:
        return (RealAlgebraic(own[0] * scale),) * 2
    others = sum((root for l, root in enumerate(structure.roots) if l not in blocks), zero)
    room = (1 - others) ** 2 - sum(own)
    if len(own) < 2:
        return zero, scale * room
    radical = (room**2 - 4 * own[0] * own[1]).sqrt()
    return scale / 2 * (room - radical), scale / 2 * (room + radical)
