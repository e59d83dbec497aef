"""Completions of completable data, by the walk of Proposition 3.3 and with simple numbers.

Block l gets the mass t_l of u and b_l / t_l of v. Both must add up to 1, with the free lines.
"""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.limits import PRECISION
from semialg.base.shapes import Slice
from semialg.models.matrix.blocks import BlockStructure
from semialg.models.shared.completion import Completion


def assemble(structure: BlockStructure, t: Sequence[Any], free: Mapping[Slice, Any]) -> Completion:
    masses = [(x, b / x) for x, b in zip(map(RealAlgebraic, t), structure.sums, strict=True)]
    weights = {x: masses[l][x[0]] * structure.share(x) for x, l in structure.block_of.items()}
    weights |= {line: RealAlgebraic(weight) for line, weight in free.items()}
    return Completion(structure.shape, weights, structure.table)


def _near_optimum(sums: Sequence[fmpq]) -> list[fmpq]:
    """Short rationals t with Σ t = 1 and Σ b/t < 1. The best choice is proportional to √b."""
    for step in count():
        scale = 10 ** (2**step)
        PRECISION.require(scale.bit_length(), "a completion this near the boundary needs {} bits")
        roots = [(b * scale**2).floor().isqrt() + 1 for b in sums]
        whole = sum(roots)
        if whole * sum(b / r for b, r in zip(sums, roots, strict=True)) < 1:
            break
    return [fmpq(r, whole) for r in roots]


def witnesses(structure: BlockStructure, free: Sequence[Slice]) -> list[Completion]:
    """Completions that give weight to no free lines but these: all, if they are finitely many."""
    sums = structure.sums
    if not sums:
        return [assemble(structure, [], {min(free): 1, max(free): 1})]
    if structure.excess == 0:
        return [assemble(structure, structure.roots, {})]
    t = _near_optimum(sums)
    w = [b / x for b, x in zip(sums, t, strict=True)]
    if free:
        # The roles of u and v are symmetric, so the free line takes the slack on its own axis.
        return [assemble(structure, t if free[0][0] else w, {free[0]: 1 - sum(w)})]
    # The walk of Proposition 3.3: move mass between the first two blocks.
    A, B = t[0] + t[1], 1 - sum(w[2:])
    middle = (A * B + sums[0] - sums[1]) / (2 * B)
    root = RealAlgebraic(middle**2 - sums[0] * A / B).sqrt()
    firsts = (root * sign + middle for sign in (-1, 1))
    return [assemble(structure, [x, A - x, *t[2:]], {}) for x in firsts]
