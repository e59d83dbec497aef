"""Rounded data: is some completable matrix within a tolerance of each entry?

Floating point searches for a certificate, and only its exact verification decides.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from scipy.optimize import linprog, minimize

from semialg.core.document import Block, Paragraph, Table
from semialg.core.graph import Entry, Slice
from semialg.core.limits import Limit
from semialg.core.table import PartialTable
from semialg.solve.certificates import Completion, place
from semialg.solve.quadratic import Quadratic
from semialg.solve.structure import Structure
from semialg.solve.verdict import Certificate, Verdict, verify

ROUNDED = Limit("rounded", 500, "entries and lines of a table that is searched within a tolerance")


@dataclass(frozen=True)
class BadProduct(Certificate):
    """Exponents f whose sums a over the lines are nonnegative, with F the sum of all f.

    By weighted AM-GM, a completable table has prod m^f <= prod (a/F)^a. A cycle has a = 0.
    """

    kind, answer = "product bound", False
    exponents: tuple[tuple[Entry, int], ...]

    def verify(self, verdict: Verdict) -> bool:
        slack, m = verdict.tolerance or 0, verdict.table.values
        margins: Counter[Slice] = Counter()
        for entry, f in self.exponents:
            margins.update(dict.fromkeys(enumerate(entry), f))
        ends = [(m[e] - slack if f > 0 else m[e] + slack, f) for e, f in self.exponents]
        if verdict.rank > 1 or any(a < 0 for a in margins.values()) or any(x <= 0 for x, _ in ends):
            return False
        whole = sum(f for _, f in ends)
        with ctx.workprec(256):
            bound = sum(a * arb(fmpq(a, whole)).log() for a in margins.values() if a)
            return sum(f * arb(x).log() for x, f in ends) > bound

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph(
            "However the entries move within the tolerance, their product with these exponents "
            "is larger than independence allows."
        )
        yield Table([place(table, entry), str(f)] for entry, f in self.exponents)

    def to_json(self) -> dict[str, Any]:
        return {"exponents": self.exponents}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> BadProduct:
        return cls(tuple((tuple(map(int, e)), int(f)) for e, f in fields["exponents"]))


@dataclass(frozen=True)
class TooLight(Certificate):
    """Paths through the entries bound every cell from above, and the bounds add up to under 1."""

    kind, answer = "too little mass", False

    def verify(self, verdict: Verdict) -> bool:
        slack, table = verdict.tolerance or 0, verdict.table
        (m, n), most = table.shape, fmpq(0)
        for row in range(1, m + 1):
            # Upper bounds on u_row / u_i, and on u_row v_j.
            ratios, cells = {row: fmpq(1)}, dict.fromkeys(range(1, n + 1), fmpq(1))
            for _ in range(min(m, n) + 1):
                for (i, j), x in table.values.items():
                    if i in ratios:
                        cells[j] = min(cells[j], ratios[i] * (x + slack))
                    if x > slack:
                        ratio = cells[j] / (x - slack)
                        ratios[i] = min(ratio, ratios.get(i, ratio))
            most += sum(cells.values())
        return verdict.rank == 1 and most < 1

    def explain(self, table: PartialTable) -> Iterator[Block]:
        yield Paragraph("Even at their largest, the cells that the data allows add up to under 1.")

    def to_json(self) -> dict[str, Any]:
        return {}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> TooLight:
        return cls()


def check_within(table: PartialTable, tolerance: fmpq) -> Verdict:
    """A certified yes, a certified no, or undecided."""
    if Structure(table).is_completable():
        return Verdict(table, True, tolerance=tolerance)
    ROUNDED.require(len(table.values) + sum(table.shape), "the table has {} entries and lines")
    with np.errstate(all="ignore"):
        for proof in chain(
            _products(table, tolerance), [TooLight()], _completions(table, tolerance)
        ):
            if verify(verdict := Verdict(table, proof.answer, proof, tolerance=tolerance)):
                return verdict
    note = "No completion that near was found, and no proof that there is none."
    return Verdict(table, None, note=note, tolerance=tolerance)


def _incidence(table: PartialTable) -> tuple[Any, Any]:
    """For each axis, the 0/1 matrix of entries against all lines, rows first."""
    (m, n), entries = table.shape, np.array(list(table.values)) - 1
    return np.eye(m + n)[entries[:, 0]], np.eye(m + n)[m + entries[:, 1]]


def _completions(table: PartialTable, tolerance: fmpq) -> Iterator[Completion]:
    """Roundings of the u and v that locally minimise the largest error."""
    (m, n), (rows, columns) = table.shape, _incidence(table)
    data = np.array([float(min(x, fmpq(10**100))) for x in table.values.values()])

    def room(x: Any) -> Any:
        error = (rows @ x[:-1]) * (columns @ x[:-1]) - data
        return np.r_[x[-1] - error, x[-1] + error]

    masses = {"type": "eq", "fun": lambda x: [x[:m].sum() - 1, x[m:-1].sum() - 1]}
    random = np.random.default_rng(0)
    for _ in range(4):
        x = minimize(
            lambda x: x[-1],
            np.r_[random.dirichlet([3] * m), random.dirichlet([3] * n), 1],
            method="SLSQP",
            bounds=[(0, None)] * (m + n + 1),
            constraints=[masses, {"type": "ineq", "fun": room}],
            tol=1e-14,
        ).x
        for digits in range(1, 16):
            weights = {}
            for axis, side in enumerate(np.split(np.nan_to_num(x[:-1]).clip(0, 1), [m])):
                counts = [round(w * 10**digits) for w in side]
                for i in np.flatnonzero(counts).tolist():
                    weights[axis, i + 1] = Quadratic(fmpq(counts[i], sum(counts)))
            yield Completion(table.shape, weights)


def _products(table: PartialTable, tolerance: fmpq) -> Iterator[BadProduct]:
    """The best cycle, then exponents whose margins are the lightest table within the tolerance."""
    entries, values, m = list(table.values), table.values.values(), table.shape[0]
    heavy = [k for k, x in enumerate(values) if x > tolerance]
    if not heavy:
        return
    lines = np.add(*_incidence(table))
    # In w = log(u, v), the intervals are the linear conditions signed @ w >= ends.
    signed = np.r_[lines[heavy], -lines]
    lows = [float(arb(x - tolerance).log()) for x in values if x > tolerance]
    ends = np.r_[lows, [-float(arb(x + tolerance).log()) for x in values]]
    live = lines[heavy].any(axis=0)

    def best(margins: Any, most: int | None) -> Iterator[BadProduct]:
        found = linprog(-ends, A_eq=signed.T, b_eq=margins, bounds=(0, most))
        if found.success:
            f = -found.x[len(heavy) :]
            f[heavy] += found.x[: len(heavy)]
            yield BadProduct(
                tuple((e, k) for e, k in zip(entries, map(round, f), strict=True) if k)
            )

    def masses(w: Any) -> list[Any]:
        return np.split(np.exp(w) * live, [m])

    yield from best(np.zeros(len(live)), 1)
    w = minimize(
        lambda w: sum(np.log(side.sum()) for side in masses(w)),
        np.zeros(len(live)),
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda w: signed @ w - ends, "jac": lambda w: signed},
        tol=1e-14,
    ).x
    u, v = (np.nan_to_num(side / side.sum()) for side in masses(w))
    # Each component has the same share of u as of v at the optimum; projecting makes that exact.
    used = lines[:, live][~lines[:, ~live].any(axis=1)]
    margins = np.zeros(len(live))
    margins[live] = np.linalg.pinv(used) @ used @ np.r_[u, v][live]
    for digits in range(1, 8):
        yield from best(margins * 10**digits, None)
