"""Find optimal completions (section 3.2): exactly where that is quick, and else numerically."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from semialg.core.errors import GaveUpError, InputError, quoted
from semialg.core.limits import ENTRIES, SECONDS, amount
from semialg.core.progress import Deadline, progress_bar
from semialg.engines import child
from semialg.solve.complete import Completions
from semialg.solve.components import Component
from semialg.solve.curve_optima import curve_optima
from semialg.solve.distance import Distance, Masses, Sides, masses_of, read_target
from semialg.solve.optimise import CLOSEST, FARTHEST, OBJECTIVE, Optima, Optimum
from semialg.solve.structure import Structure

# The exact route may take this share of the time, which leaves the rest to fall back on.
_EXACT_SHARE = 1 / 3
# Symmetric data can have exponentially many optima.
_MOST_LISTED = 100


def _require_completions(found: Completions) -> None:
    if not found:
        raise InputError("the data has no completion; check says why")
    ENTRIES.require(
        math.prod(found.table.shape), "the dense table has {} cells", "take a sample completion"
    )


def by_distance(found: Completions, target: Any, farthest: bool) -> Optima:
    """The completions closest to a target, or farthest from it."""
    _require_completions(found)
    deadline, table = Deadline(), read_target(target, found.table)
    target, sign = table or "uniform", -1 if farthest else 1
    empty = Optima(
        found.table,
        FARTHEST if farthest else CLOSEST,
        found.dimension,
        found.count,
        False,
        [],
        target=target,
    )
    structure, note = found.structure, ""
    distance = Distance.to(table, structure)
    if found.count is not None:
        return replace(empty, certified=True, completions=_among(found, distance, sign))
    if found.dimension == 1:
        share = Deadline(deadline.left * _EXACT_SHARE)
        try:
            curve = child.call(
                "the exact search", share, curve_optima, found.all_components, distance, sign
            )
        except GaveUpError as error:
            note = f"The search was numerical, because {error}."
        else:
            best = [
                Optimum(*_factors(structure, x), curve.distance, curve.exact) for x in curve.masses
            ]
            note = curve.doubt and f"No others can be optimal, but {curve.doubt}."
            return replace(
                empty, certified=not note, completions=best, critical=curve.critical, note=note
            )
    best, cut = _numerically(found, lambda chart: chart.distance(distance, sign), deadline)
    # The reduced form loses half the digits of a distance near zero.
    best = [replace(x, distance=x.distance_to(target)) for x in best]
    return replace(empty, completions=best, note=f"{note} {cut}".strip())


def by_objective(found: Completions, objective: Callable[[Any], float]) -> Optima:
    """Numerical minimisers of a function of the dense table."""
    import numpy

    _require_completions(found)
    if not callable(objective):
        raise InputError(f"the objective is a function of the table, not {quoted(objective)}")

    def on(chart: Any) -> Any:
        def value(x: Any, y: Any) -> tuple[float, None, None]:
            u, v = _factors(found.structure, chart.sides(x, y))
            return float(objective(numpy.outer(u, v))), None, None

        return value

    best, cut = _numerically(found, on, Deadline())
    return Optima(found.table, OBJECTIVE, found.dimension, found.count, False, best, note=cut)


def _factors(structure: Structure, sides: Sides) -> tuple[list[float], list[float]]:
    """The vectors u and v, from the masses of the parts."""

    def factor(axis: int, masses: Masses) -> list[float]:
        lines = ((axis, i) for i in range(1, structure.table.shape[axis] + 1))
        return [
            masses.get(structure.block_of.get(line, line), 0.0)
            * structure.rounded_shares.get(line, 1.0)
            for line in lines
        ]

    return factor(0, sides[0]), factor(1, sides[1])


def _among(found: Completions, distance: Distance, sign: int) -> list[Optimum]:
    """The best of finitely many completions, by exact comparison."""
    scored = [(distance.squared(*masses_of(c, found.structure)), c) for c in found.completions]
    least = scored[0][0]
    for value, _ in scored:
        if sign * (value - least).sign() < 0:
            least = value
    return [
        Optimum(
            list(map(float, c.factor(0))),
            list(map(float, c.factor(1))),
            math.sqrt(float(least)),
            c.to_json(),
        )
        for value, c in scored
        if value == least
    ]


def _numerically(
    found: Completions, objective_on: Callable[[Any], Any], deadline: Deadline
) -> tuple[list[Optimum], str]:
    """The best local minima on all components, and a note if the time ran out first."""
    from semialg.solve.descent import Chart

    def search(component: Component) -> Iterator[list[tuple[float, Sides]]]:
        chart = Chart(component)
        yield from chart.minima(objective_on(chart), deadline)

    searches = deque(map(search, found.all_components))
    minima: list[tuple[float, Sides]] = []
    with progress_bar("starts") as advance:
        # The components take turns, so that each has its best starts before any has its last.
        while searches and (deadline.left or not minima):
            if (reached := next(turn := searches.popleft(), None)) is not None:
                minima += reached
                searches.append(turn)
                advance(1)
    if not minima:
        raise GaveUpError("the numerical search found no completion")
    minima.sort(key=lambda minimum: minimum[0])
    best: list[Optimum] = []
    for value, sides in minima:
        if value <= minima[0][0] + 1e-9 and len(best) < _MOST_LISTED:
            u, v = _factors(found.structure, sides)
            if all(math.dist(u + v, x.u + x.v) > 1e-3 for x in best):
                best.append(Optimum(u, v, value))
    cut = f"The numerical search stopped early, at the limit seconds={amount(SECONDS.value)}."
    return best, cut if searches else ""
