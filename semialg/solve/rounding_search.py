"""Floating-point searches for the certificates of `semialg.solve.tolerance`. They only propose."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq
from scipy.optimize import linprog, minimize
from scipy.special import logsumexp, softmax

from semialg.core.graph import Entry
from semialg.core.numbers import logarithm, to_float
from semialg.core.progress import Deadline
from semialg.core.table import PartialTable
from semialg.solve.nearby import Weights

Exponents = tuple[tuple[Entry, int], ...]
_SEARCH, _STARTS = "the search within the tolerance", 4


def _incidence(table: PartialTable) -> tuple[Any, Any]:
    """For each axis, the 0/1 matrix of entries against all lines, rows first."""
    (m, n), entries = table.shape, np.array(list(table.values)) - 1
    return np.eye(m + n)[entries[:, 0]], np.eye(m + n)[m + entries[:, 1]]


def factors(table: PartialTable, deadline: Deadline) -> Iterator[Weights]:
    """Vectors u and v that locally minimise the largest error."""
    (m, n), (rows, columns) = table.shape, _incidence(table)
    data = np.array([min(to_float(x), 1e100) for x in table.values.values()])
    lines = [(axis, i) for axis, size in enumerate(table.shape) for i in range(1, size + 1)]
    # The unknowns are u, v and the largest error.
    sums, last = np.repeat([[1, 0, 0], [0, 1, 0]], [m, n, 1], axis=1), np.eye(m + n + 1)[-1]

    def room(x: Any) -> Any:
        deadline.require(_SEARCH)
        error = (rows @ x[:-1]) * (columns @ x[:-1]) - data
        return np.r_[x[-1] - error, x[-1] + error]

    def slopes(x: Any) -> Any:
        error = rows * (columns @ x[:-1])[:, None] + columns * (rows @ x[:-1])[:, None]
        return np.c_[np.r_[-error, error], np.ones(2 * len(data))]

    masses = {"type": "eq", "fun": lambda x: sums @ x - 1, "jac": lambda x: sums}
    random = np.random.default_rng(0)
    for _ in deadline.steps(range(_STARTS), _SEARCH, total=_STARTS):
        with np.errstate(all="ignore"):
            x = minimize(
                lambda x: (x[-1], last),
                np.r_[random.dirichlet([3] * m), random.dirichlet([3] * n), 1],
                jac=True,
                method="SLSQP",
                bounds=[(0, None)] * (m + n + 1),
                constraints=[masses, {"type": "ineq", "fun": room, "jac": slopes}],
                tol=1e-14,
            ).x
        yield dict(zip(lines, np.nan_to_num(x[:-1]).clip(0, 1).tolist(), strict=True))


def exponents(table: PartialTable, tolerance: fmpq, deadline: Deadline) -> Iterator[Exponents]:
    """The best cycle, then exponents whose margins are the lightest table within the tolerance."""
    entries, values, m = list(table.values), table.values.values(), table.shape[0]
    heavy = [k for k, x in enumerate(values) if x > tolerance]
    if not heavy:
        return
    lines = np.add(*_incidence(table))
    # In w = log(u, v), the intervals are the linear conditions signed @ w >= ends.
    signed = np.r_[lines[heavy], -lines]
    lows = [logarithm(x - tolerance) for x in values if x > tolerance]
    ends = np.r_[lows, [-logarithm(x + tolerance) for x in values]]
    live = lines[heavy].any(axis=0)

    def best(margins: Any, most: int | None) -> Iterator[Exponents]:
        deadline.require(_SEARCH)
        found = linprog(-ends, A_eq=signed.T, b_eq=margins, bounds=(0, most))
        if found.success:
            f = -found.x[len(heavy) :]
            f[heavy] += found.x[: len(heavy)]
            yield (tuple((e, k) for e, k in zip(entries, map(round, f), strict=True) if k))

    def shares(w: Any) -> Any:
        return np.concatenate([softmax(side) for side in np.split(np.where(live, w, -np.inf), [m])])

    def log_mass(w: Any) -> tuple[float, Any]:
        deadline.require(_SEARCH)
        return sum(map(logsumexp, np.split(np.where(live, w, -np.inf), [m]))), shares(w)

    yield from best(np.zeros(len(live)), 1)
    with np.errstate(all="ignore"):
        w = minimize(
            log_mass,
            np.zeros(len(live)),
            jac=True,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda w: signed @ w - ends,
                "jac": lambda w: signed,
            },
            tol=1e-14,
        ).x
        lightest = np.nan_to_num(shares(w))
    # Each component has the same share of u as of v at the optimum; projecting makes that exact.
    used = lines[:, live][~lines[:, ~live].any(axis=1)]
    margins = np.zeros(len(live))
    margins[live] = np.linalg.pinv(used) @ used @ lightest[live]
    for digits in range(1, 8):
        yield from best(margins * 10**digits, None)
