"""Points along each component of a set of completions of dimension at most 1 (section 3)."""

from dataclasses import dataclass
from typing import Any

from semialg.base.errors import InputError
from semialg.base.limits import DRAWN
from semialg.base.rationals import to_float
from semialg.base.shapes import Slice
from semialg.models.matrix.optima.arcs import along_arc
from semialg.models.matrix.optima.distance import factors_of
from semialg.models.matrix.vertex_covers import Component
from semialg.results.completions import Completions

_STEPS = 1201
# A smaller block sum is drawn as this one, which no axis can tell from it.
_LEAST = 1e-300


@dataclass(frozen=True)
class Trace:
    """The factors u and v, a row for each point, and the lines that this component sets to zero."""

    u: Any
    v: Any
    dead: tuple[Slice, ...]


def traces(found: Completions) -> list[Trace]:
    """One trace for each minimal vertex cover of the zeros that has completions."""
    found.table.pattern.require_matrix("a curve of completions")
    DRAWN.require(sum(found.table.shape), "the table has {} rows and columns")
    if not found:
        raise InputError("the data has no completion to draw; semialg check says why")
    return list(map(_trace, found.components()))


def _trace(part: Component) -> Trace:
    import numpy

    structure = part.structure
    if part.dimension > 1:
        raise InputError(
            f"the completions have a component of dimension {part.dimension}, which is not a "
            "curve; semialg complete describes it"
        )
    if not part.dimension:
        points = [[list(map(float, u)) for u in sample.factors] for sample in part.samples()]
    elif part.free:
        points = [[*factors_of(structure, sides)] for sides in along_arc(part, _STEPS)]
    else:
        p, q = _oval(numpy.array([max(to_float(b), _LEAST) for b in structure.sums]))
        masses: Any = ((dict(enumerate(x)), dict(enumerate(y))) for x, y in zip(p, q, strict=True))
        points = [[*factors_of(structure, sides)] for sides in masses]
    u, v = map(numpy.array, zip(*points, strict=True))
    return Trace(u, v, part.cover)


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
