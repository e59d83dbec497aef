"""Optimal completions (section 3.2): exact where that is small, and otherwise numerical."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import product
from typing import TYPE_CHECKING, Any

from flint import fmpq

from semialg.core.document import Block, Heading, Paragraph, Table
from semialg.core.errors import GaveUpError, InputError
from semialg.core.graph import Entry
from semialg.core.limits import ENTRIES
from semialg.core.numbers import fraction
from semialg.core.progress import progress
from semialg.core.result import Result
from semialg.core.table import PartialTable
from semialg.reading import read_table
from semialg.solve.arcs import arc_candidates
from semialg.solve.complete import rounded
from semialg.solve.lagrange import CriticalPoint, critical_points

if TYPE_CHECKING:
    from semialg.solve.complete import Completions
    from semialg.solve.components import Component

_STARTS = 40


@dataclass(frozen=True)
class Optimum:
    """A completion in decimals, the objective there, and the exact form if one is known."""

    u: list[float]
    v: list[float]
    distance: float
    exact: dict[str, Any] | None = None

    @property
    def table(self) -> list[list[float]]:
        return [[x * y for y in self.v] for x in self.u]


@dataclass(frozen=True, repr=False)
class Optima(Result):
    """The best completions. ``certified`` says that they are proved to be all the global ones."""

    kind = "optimal completions"
    table: PartialTable
    goal: str
    dimension: int
    count: int | None
    certified: bool
    completions: list[Optimum] = field(hash=False)
    critical: dict[str, Any] | None = field(default=None, hash=False)

    def document(self) -> Iterator[Block]:
        proof = "proved to be all" if self.certified else "numerical: the best found, not proved"
        m, n = self.table.shape
        yield Paragraph(f"The completions of the {m}x{n} table that are {self.goal} ({proof}).")
        for number, best in enumerate(self.completions, 1):
            yield Heading(f"Completion {number}, with the value {best.distance:.12g}")
            yield rounded(self.table, best.table)
        if self.critical:
            counts = "{complex} critical points, {real} real and {feasible} feasible".format(
                **self.critical
            )
            yield Heading(f"The Lagrange system has {counts}. The real ones:")
            rows = (
                [*(f"{t:.6g}" for t in p["masses"]), f"{p['distance']:.12g}"]
                for p in self.critical["points"]
            )
            yield Table(list(rows), ["t1", "t2", "t3", "distance"])

    def to_json(self) -> dict[str, Any]:
        names = "goal", "dimension", "count", "certified", "critical"
        listed = ({"table": best.table, **asdict(best)} for best in self.completions)
        return {
            "data": self.table.to_json(),
            **{x: getattr(self, x) for x in names},
            "completions": listed,
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Optima:
        best = [Optimum(c["u"], c["v"], c["distance"], c["exact"]) for c in fields["completions"]]
        values = (fields[name] for name in ("goal", "dimension", "count", "certified"))
        return cls(PartialTable.from_json(fields["data"]), *values, best, fields["critical"])  # type: ignore[call-arg]


def _target(found: Completions, target: Any) -> dict[Entry, fmpq]:
    m, n = found.table.shape
    ENTRIES.require(m * n, "the dense table has {} cells", "take a sample completion")
    if isinstance(target, str) and target == "uniform":
        return dict.fromkeys(product(range(1, m + 1), range(1, n + 1)), fmpq(1, m * n))
    table = read_table(target)
    if table.shape != (m, n) or not table.pattern.is_full:
        raise InputError(f"the target must be a full {m}x{n} table")
    return dict(table.values)


def by_distance(found: Completions, target: Any, farthest: bool) -> Optima:
    if not found:
        raise InputError("the data has no completion; check says why")
    cells, sign = _target(found, target), -1 if farthest else 1
    goal = "farthest from the target" if farthest else "closest to the target"
    if found.count is not None:
        scored = [(sum((c[e] - x) * (c[e] - x) for e, x in cells.items()), c) for c in found]
        scored = [(a, c) for a, c in scored if all(sign * (b - a).sign() >= 0 for b, _ in scored)]
        best = [
            Optimum(
                list(map(float, c.factor(0))),
                list(map(float, c.factor(1))),
                math.sqrt(float(a)),
                c.to_json(),
            )
            for a, c in scored
        ]
        return Optima(found.table, goal, 0, found.count, True, best)
    if found.dimension == 1 and (exact := _on_curves(found, cells, sign, goal)):
        return exact
    import numpy

    dense = numpy.array([float(fraction(cells[e])) for e in sorted(cells)]).reshape(
        found.table.shape
    )
    return numerically(
        found, lambda table: sign * ((table - dense) ** 2).sum(), goal, lambda x: abs(x) ** 0.5
    )


def _on_three_blocks(
    part: Component, cells: dict[Entry, fmpq]
) -> tuple[int, list[CriticalPoint]] | None:
    s = part.structure
    norms, cross = [[fmpq(0)] * 3 for _ in range(2)], [[fmpq(0)] * 3 for _ in range(3)]
    for line, l in s.block_of.items():
        norms[line[0]][l] += s.share(line) ** 2
    for (i, j), x in cells.items():
        if (0, i) in s.block_of and (1, j) in s.block_of:
            cross[s.block_of[0, i]][s.block_of[1, j]] += x * s.share((0, i)) * s.share((1, j))
    return critical_points(s.sums, norms, cross, sum(x * x for x in cells.values()))


def _on_curves(found: Completions, cells: dict[Entry, fmpq], sign: int, goal: str) -> Optima | None:
    """The best of the critical points and the ends, or None if they are not isolated."""
    candidates: list[tuple[Component, CriticalPoint]] = []
    critical = None
    for part in found.components():
        if part.free:
            real = arc_candidates(part, cells)
        elif solved := _on_three_blocks(part, cells):
            # This curve is smooth and closed, so every optimum is critical.
            count, real = solved
            points = [
                {"masses": list(map(float, p.masses)), "distance": float(p.value.sqrt())}
                for p in real
            ]
            feasible = sum(p.is_feasible for p in real)
            critical = {"complex": count, "real": len(real), "feasible": feasible, "points": points}
        else:
            return None
        if real is None:
            return None
        candidates += [(part, point) for point in real if point.is_feasible]
    first = min((point for _, point in candidates), key=lambda point: sign * point.value.mid())
    exact = {
        "squared_distance_polynomial": list(map(str, first.polynomial.coeffs())),
        "real_root": first.index,
    }
    blocks, certified = len(found.structure.sums), True
    best: list[tuple[dict[Any, Any], Optimum]] = []
    for part, p in sorted(candidates, key=lambda pair: -float(pair[1].masses[0])):
        if (p.polynomial, p.index) != (first.polynomial, first.index):
            certified = certified and sign * (p.value - first.value) > 0
            continue
        # Components share their ends, which are at most two well separated points.
        masses = {
            k: x for k, x in zip([*range(blocks), *part.free], p.masses, strict=True) if x > 0
        }
        if not any(
            m.keys() == masses.keys() and all(m[k].overlaps(masses[k]) for k in m) for m, _ in best
        ):
            decimals = list(map(float, p.masses))
            u, v = _factors(part, decimals[:blocks], decimals[blocks:])
            best.append((masses, Optimum(u, v, math.sqrt(float(p.value)), exact)))
    return Optima(found.table, goal, 1, None, certified, [x for _, x in best], critical)


def _factors(
    part: Component, t: Sequence[float], free: Sequence[float]
) -> tuple[list[float], list[float]]:
    s = part.structure
    masses = t, [float(fraction(b)) / x for b, x in zip(s.sums, t, strict=True)]
    sides = tuple([0.0] * n for n in s.table.shape)
    for (axis, i), l in s.block_of.items():
        sides[axis][i - 1] = float(masses[axis][l] * float(fraction(s.share((axis, i)))))
    for (axis, i), weight in zip(part.free, free, strict=True):
        sides[axis][i - 1] = float(weight)
    return sides[0], sides[1]


def _local_minima(
    part: Component, objective: Callable[[Any], float]
) -> Iterator[tuple[float, Any]]:
    import numpy
    from scipy.optimize import minimize

    if part.dimension == 0:
        for sample in part.samples():
            u, v = (list(map(float, sample.factor(axis))) for axis in (0, 1))
            yield objective(numpy.outer(u, v)), (u, v)
        return
    random = numpy.random.default_rng(0)
    logs = [math.log(int(b.p)) - math.log(int(b.q)) for b in part.structure.sums]
    bounds = [(low, 0.0) for low in logs] + [(0.0, 1.0)] * len(part.free)

    def factors(x: Any) -> tuple[list[float], list[float]]:
        return _factors(part, numpy.exp(x[: len(logs)]), x[len(logs) :])

    def gaps(x: Any) -> Any:
        return numpy.array([sum(side) - 1 for side in factors(x)])

    for _ in progress(range(_STARTS), "starts", _STARTS):
        result = minimize(
            lambda x: objective(numpy.outer(*factors(x))),
            [random.uniform(low, high) for low, high in bounds],
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "eq", "fun": gaps},
            options={"ftol": 1e-15, "maxiter": 200},
        )
        if abs(gaps(result.x)).max() < 1e-10:
            yield float(result.fun), factors(result.x)


def numerically(
    found: Completions,
    objective: Callable[[Any], float],
    goal: str,
    report: Callable[[float], float] = float,
) -> Optima:
    """SLSQP from many starts on each component. Its bounds cover optima on the boundary."""
    minima = sorted(x for part in found.components() for x in _local_minima(part, objective))
    if not minima:
        raise GaveUpError("the numerical search found no completion")
    best: list[Optimum] = []
    for value, (u, v) in minima:
        if value < minima[0][0] + 1e-9 and all(math.dist(u + v, x.u + x.v) > 1e-3 for x in best):
            best.append(Optimum(u, v, float(report(value))))
    return Optima(found.table, goal, found.dimension, found.count, False, best)
