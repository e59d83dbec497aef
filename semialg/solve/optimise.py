"""Optimal completions (section 3.2) as a result. `semialg.solve.nearest` finds them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from flint import fmpq_poly

from semialg.core.document import Block, Heading, Paragraph, Table
from semialg.core.errors import GaveUpError
from semialg.core.numbers import six_digits, to_float
from semialg.core.precision import precision
from semialg.core.result import Result
from semialg.core.stored import are_close, exact, expect, expect_field, typed
from semialg.core.table import PartialTable
from semialg.solve.complete import Completions, confirmed
from semialg.solve.distance import read_target

CLOSEST, FARTHEST, OBJECTIVE = "closest to the target", "farthest from the target", "objective"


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

    def distance_to(self, target: PartialTable | str) -> float:
        cells = [x * y for x in self.u for y in self.v]
        if isinstance(target, str):
            return math.dist(cells, [1 / len(cells)] * len(cells))
        return math.dist(cells, [to_float(target.values[entry]) for entry in target.pattern])


@dataclass(frozen=True, repr=False)
class Optima(Result):
    """The best completions. ``certified`` says that they are proved to be all the global ones.

    The ``note`` says which limit kept them from that. ``target`` is a table or "uniform".
    """

    kind = "optimal completions"
    table: PartialTable
    goal: str
    dimension: int
    count: int | None
    certified: bool
    completions: list[Optimum] = field(hash=False)
    critical: dict[str, Any] | None = field(default=None, hash=False)
    note: str = field(default="", compare=False)
    target: PartialTable | str | None = field(default=None, compare=False)

    def document(self) -> Iterator[Block]:
        proof = "proved to be all" if self.certified else "the best found, not certified"
        m, n = self.table.shape
        goal = "minimise the objective" if self.goal == OBJECTIVE else f"are {self.goal}"
        yield Paragraph(f"The completions of the {m}x{n} table that {goal} ({proof}).")
        if self.note:
            yield Paragraph(self.note)
        for number, best in enumerate(self.completions, 1):
            yield Heading(f"Completion {number}, with the value {best.distance:.12g}")
            rows = enumerate(best.table, 1)
            cells = {(i, j): f"{x:.6g}" for i, row in rows for j, x in enumerate(row, 1)}
            yield self.table.grid(cells | {e: six_digits(x) for e, x in self.table.values.items()})
        if self.critical:
            counts = "{complex} critical points, {real} real and {feasible} feasible".format(
                **self.critical
            )
            yield Heading(f"The Lagrange system has {counts}. The real ones:")
            points = (
                [*(f"{t:.6g}" for t in p["masses"]), f"{p['distance']:.12g}"]
                for p in self.critical["points"]
            )
            yield Table(list(points), ["t1", "t2", "t3", "distance"])

    def to_json(self) -> dict[str, Any]:
        names = "goal", "dimension", "count", "certified", "critical", "note"
        target = self.target.to_json() if isinstance(self.target, PartialTable) else self.target
        return {
            "data": self.table.to_json(),
            **{x: getattr(self, x) for x in names},
            "target": target,
            "completions": ({"table": best.table, **asdict(best)} for best in self.completions),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Optima:
        table, target = Completions.from_json(fields).table, fields.get("target")
        if target not in (None, "uniform"):
            target = read_target(PartialTable.from_json(target), table.shape)
        expect(fields["goal"] in (CLOSEST, FARTHEST, OBJECTIVE), "its goal is unknown")
        best = [
            Optimum(c["u"], c["v"], typed(c, "distance", float, int), c["exact"])
            for c in fields["completions"]
        ]
        return cls(
            table,
            fields["goal"],
            fields["dimension"],
            fields["count"],
            typed(fields, "certified", bool),
            best,
            typed(fields, "critical", dict, type(None)),
            str(fields.get("note", "")),
            target,
        )

    def confirm(self, fields: dict[str, Any]) -> None:
        from semialg.solve.nearest import by_distance

        found = Completions(self.table)
        expect(self.completions, "it lists no completion")
        for best, stored in zip(self.completions, fields["completions"], strict=True):
            expect(
                are_close(stored["table"], best.table), "a table is not the product of its factors"
            )
            self._confirm_one(best)
        if self.critical is not None:
            sizes = [self.critical[name] for name in ("feasible", "real", "complex")]
            rows = [(*p["masses"], p["distance"]) for p in self.critical["points"]]
            expect(sizes == sorted(sizes) and len(rows) <= sizes[1], "its counts do not agree")
            expect(all(len(r) == 4 and math.isfinite(sum(r)) for r in rows), "a point is malformed")
        expect_field(fields, "dimension", found.dimension)
        expect_field(fields, "count", found.count)
        if self.certified:
            expect(self.dimension <= 1 and self.goal != OBJECTIVE, "no such optimum is certified")
        if self.certified and self.target is not None:
            right = by_distance(found, self.target, self.goal == FARTHEST)
            if not right.certified:
                raise GaveUpError(right.note)
            same = len(right.completions) == len(self.completions) and all(
                any(math.dist(a.u + a.v, b.u + b.v) < 1e-9 for a in self.completions)
                for b in right.completions
            )
            expect(same, f"its completions are not those {self.goal}")
            value = right.completions[0].exact
            if value and "real_root" in value:
                expect(
                    all(x.exact in (None, value) for x in self.completions),
                    "its exact value is wrong",
                )
            expect(_counts(self.critical) == _counts(right.critical), "its counts are wrong")

    def _confirm_one(self, best: Optimum) -> None:
        """That it is a completion to the accuracy of the search, and has the stated value."""
        errors = [sum(best.u) - 1, sum(best.v) - 1, min(0.0, *best.u, *best.v)]
        expect((len(best.u), len(best.v)) == self.table.shape, "a completion has another shape")
        errors += (
            best.u[i - 1] * best.v[j - 1] - to_float(x) for (i, j), x in self.table.values.items()
        )
        expect(all(abs(error) < 1e-8 for error in errors), "a listed table is no completion")
        values = [self.completions[0].distance]
        if self.target is not None:
            values.append(best.distance_to(self.target))
        if best.exact is not None and "u" in best.exact:
            confirmed(self.table, best.exact, best.table)
        elif best.exact is not None and self.target is None:
            values.append(_square_root(best.exact))
        # Values tie when they, or for a distance their squares, are within 1e-9.
        power = 1 if self.goal == OBJECTIVE else 2
        expect(
            (power == 1 or best.distance >= 0)
            and all(math.isclose(best.distance**power, x**power, abs_tol=2e-9) for x in values),
            "a completion does not have the stated value",
        )


def _square_root(value: dict[str, Any]) -> float:
    """The distance whose square has this exact form."""
    polynomial = fmpq_poly(list(map(exact, value["squared_distance_polynomial"])))
    with precision():
        roots = [float(z.real) for z, _ in polynomial.complex_roots() if z.imag.is_zero()]
    expect(value["real_root"] in range(len(roots)), "its exact value is no real root")
    return abs(roots[value["real_root"]]) ** 0.5


def _counts(critical: dict[str, Any] | None) -> list[int] | None:
    return None if critical is None else [critical[k] for k in ("complex", "real", "feasible")]
