"""Points along each component of a set of completions of dimension at most 1 (section 3).

A block with sum b takes a mass p of u and b/p of v. A free line has no observed entry to keep it
at zero, and takes any mass.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from semialg.core.errors import InputError
from semialg.core.graph import Slice
from semialg.core.numbers import to_float
from semialg.core.table import PartialTable
from semialg.plot.bipartite import DRAWN
from semialg.solve.components import components
from semialg.solve.structure import Structure

_STEPS = 1201
# A smaller block sum is drawn as this one, which no axis can tell from it.
_LEAST = 1e-300


@dataclass(frozen=True)
class Trace:
    """The factors u and v, a row for each point, and the lines that this component sets to zero."""

    u: Any
    v: Any
    dead: tuple[Slice, ...]


def traces(table: PartialTable) -> list[Trace]:
    """One trace for each minimal vertex cover of the zeros that has completions."""
    import numpy

    table.pattern.require_matrix("a curve of completions")
    DRAWN.require(sum(table.shape), "the table has {} rows and columns")
    structure, found = Structure(table), []
    for part in components(structure):
        b = numpy.array([max(to_float(x), _LEAST) for x in structure.sums])
        sides = [[line for line in part.free if line[0] == axis] for axis in (0, 1)]
        # On the boundary the blocks take all the mass, and the completion is unique.
        masses = _masses(b, *map(len, sides)) if structure.excess else (b[None] ** 0.5,) * 2
        if masses is None:
            continue
        blocks: list[dict[Slice, float]] = [{} for _ in b]
        for line, l in structure.block_of.items():
            blocks[l][line] = structure.rounded_shares[line]
        factors = []
        for axis, mass in enumerate(masses):
            parts = blocks + [{line: 1.0} for line in sides[axis]]
            indices = range(1, table.shape[axis] + 1)
            factors.append(mass @ [[shares.get((axis, i), 0) for i in indices] for shares in parts])
        found.append(Trace(factors[0], factors[1], part.cover))
    if not found:
        raise InputError("the data has no completion to draw; semialg check says why")
    return found


def _masses(b: Any, rows: int, columns: int) -> tuple[Any, Any] | None:
    """The masses in u and in v of the blocks, then of the free lines, when Σ √b < 1."""
    import numpy

    if columns > rows:
        transposed = _masses(b, columns, rows)
        return transposed and (transposed[1], transposed[0])
    s = len(b)
    dimension = s + rows + columns - 2
    if dimension < 0 or s + columns == 0:
        return None
    if dimension > 1:
        raise InputError(
            f"the completions have a component of dimension {dimension}, which is not a curve; "
            "semialg complete describes it"
        )
    if s == 3:
        return _oval(b)
    t = numpy.linspace(0, 1, _STEPS if dimension else max(s, 1))[:, None]
    if s == 2:
        # The masses in v at the two ends, where b1/q1 + b2/q2 = 1, by formulas that do not cancel.
        radical = max((1 - b.sum()) ** 2 - 4 * b.prod(), 0) ** 0.5
        most = (1 + b - b[::-1] + radical) / 2
        q = (1 - t) * [b[0] / most[0], most[1]] + t * [most[0], b[1] / most[1]]
        return numpy.hstack([b / q, 1 - (b / q) @ numpy.ones((2, rows))]), q
    if s == columns == 1:
        p = b**t
        return numpy.hstack([p, 1 - p]), numpy.hstack([b / p, 1 - b / p])
    rest = (1 - b.sum()) * numpy.hstack([1 - t, t][:rows])
    return numpy.hstack([numpy.tile(b, (len(t), 1)), rest]), numpy.ones_like(t)


def _oval(b: Any) -> tuple[Any, Any]:
    """The masses p and b/p on the convex curve Σ p = Σ b/p = 1, by bisection from its centre."""
    import numpy

    centre = b**0.5 / (b**0.5).sum()
    angles = numpy.linspace(0, 2 * numpy.pi, _STEPS)[:, None]
    rays = numpy.cos(angles + 2 * numpy.pi / 3 * numpy.arange(3))
    radius = numpy.zeros_like(angles)
    for halving in range(55):
        p = centre + (radius + 0.5**halving) * rays
        inside = (p > 0).all(axis=1) & ((b / numpy.maximum(p, 1e-300)).sum(axis=1) <= 1)
        radius[inside] += 0.5**halving
    p = numpy.maximum(centre + radius * rays, _LEAST)
    q = b / p
    # Near an edge the bisection cannot resolve the least p, so its partner comes from the sum.
    near = (p == p.min(axis=1, keepdims=True)) & (p < 1e-9)
    near &= near.cumsum(axis=1) == 1
    rest = 1 - numpy.where(near, 0, q).sum(axis=1, keepdims=True)
    return p, numpy.where(near, rest.clip(0, 1), q)
