"""A nonnegative matrix of rank at most two, as a sum of two nonnegative ones of rank one.

Its rows, scaled to the sum 1, lie on a line. Put the outer two at 0 and 1, and let the line leave
the simplex at lo ≤ 0 and hi ≥ 1. The terms have their rows at any p in [lo, 0] and q in [1, hi].
"""

from collections.abc import Mapping, Sequence
from typing import Any

from semialg.base.shapes import Entry
from semialg.models.shared.mixed import Term, mass_of


def most_uneven_terms(
    cells: Mapping[Entry, Any], rows: Sequence[int], columns: Sequence[int]
) -> list[Term] | None:
    """The terms, with the lighter one last and as light as it can be. None if the rank is higher.

    There are as many as the rank. The cells are exact numbers of any kind.

    >>> from flint import fmpq
    >>> cells = {(1, 1): fmpq(2), (1, 2): fmpq(1), (2, 1): fmpq(1), (2, 2): fmpq(2)}
    >>> [mass_of([term], 2) for term in most_uneven_terms(cells, [1, 2], [1, 2])]
    [9/2, 3/2]
    """
    sums = {i: total for i in rows if (total := sum(cells[i, j] for j in columns))}
    points = {i: [cells[i, j] / total for j in columns] for i, total in sums.items()}
    if not points:
        return []

    def term(weights: Mapping[int, Any], row: Sequence[Any]) -> Term:
        across = zip(((1, j) for j in columns), row, strict=True)
        return {s: w for s, w in [*(((0, i), w) for i, w in weights.items()), *across] if w}

    first = next(iter(points.values()))
    differing = (k for point in points.values() for k, x in enumerate(point) if x != first[k])
    if (k := next(differing, None)) is None:
        return [term(sums, first)]
    start, end = (outer(points.values(), key=lambda point: point[k]) for outer in (min, max))
    steps = [(x, y - x) for x, y in zip(start, end, strict=True)]
    places = {i: (point[k] - start[k]) / steps[k][1] for i, point in points.items()}

    def at(place: Any) -> list[Any]:
        return [x + place * step for x, step in steps]

    if any(point != at(places[i]) for i, point in points.items()):
        return None

    def terms(heavy: Any, light: Any) -> list[Term]:
        return [
            term({i: sums[i] * (x - other) / (own - other) for i, x in places.items()}, at(own))
            for own, other in ((heavy, light), (light, heavy))
        ]

    lo = max(-x / step for x, step in steps if step > 0)
    hi = min(-x / step for x, step in steps if step < 0)
    return min(terms(0, hi), terms(1, lo), key=lambda pair: mass_of(pair[1:], 2))
