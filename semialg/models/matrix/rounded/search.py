"""Floating-point searches for the certificates of `tolerance`. They only propose."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import fmpq
from scipy.optimize import brentq, linprog, minimize
from scipy.special import logsumexp, softmax

from semialg.base.progress import Deadline
from semialg.base.rationals import logarithm, to_float
from semialg.base.shapes import Entry, all_slices
from semialg.models.matrix.rounded.nearby import Weights
from semialg.tables.partial_table import PartialTable

Exponents = tuple[tuple[Entry, int], ...]
_SEARCH, _STARTS, _ASCENTS = "the search within the tolerance", 4, 12


def _incidence(table: PartialTable) -> tuple[Any, Any]:
    """For each axis, the 0/1 matrix of entries against all lines, rows first."""
    (m, n), entries = table.shape, np.array(list(table.values)) - 1
    return np.eye(m + n)[entries[:, 0]], np.eye(m + n)[m + entries[:, 1]]


def _intervals(table: PartialTable, tolerance: fmpq) -> tuple[list[int], Any, Any]:
    """The entries above the tolerance, and the intervals as signed @ w >= ends in w = log(u, v)."""
    values, lines = table.values.values(), np.add(*_incidence(table))
    heavy = [k for k, x in enumerate(values) if x > tolerance]
    lows = [logarithm(x - tolerance) for x in values if x > tolerance]
    ends = np.r_[lows, [-logarithm(x + tolerance) for x in values]]
    return heavy, np.r_[lines[heavy], -lines], ends


def _log_mass(w: Any, rows: int) -> tuple[float, Any]:
    """The logarithm of the total mass, which is convex in w, and its gradient."""
    sides = np.split(w, [rows])
    return sum(map(logsumexp, sides)), np.concatenate(list(map(softmax, sides)))


def _lightest(log_mass: Any, start: Any, signed: Any, ends: Any, bounds: Any = None) -> Any:
    within = {"type": "ineq", "fun": lambda w: signed @ w - ends, "jac": lambda w: signed}
    with np.errstate(all="ignore"):
        return minimize(
            log_mass, start, jac=True, method="SLSQP", bounds=bounds, constraints=within, tol=1e-14
        ).x


def between_light_and_heavy(
    table: PartialTable, tolerance: fmpq, deadline: Deadline
) -> Iterator[Weights]:
    """In logarithms the tables within the tolerance are a convex set, so one of mass 1 lies
    between a light and a heavy one. This sees small entries, which `factors` can neglect."""
    (m, n), random = table.shape, np.random.default_rng(0)
    # The margins leave room for rounding, and for lines whose weight should be zero.
    _, signed, ends = _intervals(table, tolerance * fmpq(9999, 10000))
    bounds = [(min(logarithm(tolerance), 0) - 20, 0)] * (m + n)

    def log_mass(w: Any) -> tuple[float, Any]:
        deadline.require(_SEARCH)
        return _log_mass(w, m)

    def vertex(direction: Any) -> Any:
        return linprog(-direction, A_ub=-signed, b_ub=-ends, bounds=bounds).x

    if (start := vertex(-np.ones(m + n))) is None:
        return
    if not log_mass(light := _lightest(log_mass, start, signed, ends, bounds))[0] <= 0:
        return
    for _ in deadline.steps(range(_ASCENTS), _SEARCH, total=_ASCENTS):
        heavy = random.normal(scale=3, size=m + n)
        for _ in range(3):
            if (heavy := vertex(log_mass(heavy)[1])) is None:
                return
        if log_mass(heavy)[0] >= 0:
            step = brentq(lambda t, way: log_mass(light + t * way)[0], 0, 1, (heavy - light,))
            weights = log_mass(light + step * (heavy - light))[1]
            yield dict(zip(all_slices(table.shape), weights.tolist(), strict=True))
            return


def factors(table: PartialTable, deadline: Deadline) -> Iterator[Weights]:
    """Vectors u and v that locally minimise the largest error."""
    (m, n), (rows, columns) = table.shape, _incidence(table)
    data = np.array([min(to_float(x), 1e100) for x in table.values.values()])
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
        weights = np.nan_to_num(x[:-1]).clip(0, 1)
        yield dict(zip(all_slices(table.shape), weights.tolist(), strict=True))


def exponents(table: PartialTable, tolerance: fmpq, deadline: Deadline) -> Iterator[Exponents]:
    """The best cycle, then exponents whose margins are the lightest table within the tolerance."""
    entries, m = list(table.values), table.shape[0]
    heavy, signed, ends = _intervals(table, tolerance)
    if not heavy:
        return
    lines = np.add(*_incidence(table))
    live = lines[heavy].any(axis=0)

    def best(margins: Any, most: int | None) -> Iterator[Exponents]:
        deadline.require(_SEARCH)
        found = linprog(-ends, A_eq=signed.T, b_eq=margins, bounds=(0, most))
        if found.success:
            f = -found.x[len(heavy) :]
            f[heavy] += found.x[: len(heavy)]
            yield (tuple((e, k) for e, k in zip(entries, map(round, f), strict=True) if k))

    def log_mass(w: Any) -> tuple[float, Any]:
        deadline.require(_SEARCH)
        return _log_mass(np.where(live, w, -np.inf), m)

    yield from best(np.zeros(len(live)), 1)
    with np.errstate(all="ignore"):
        _, shares = log_mass(_lightest(log_mass, np.zeros(len(live)), signed, ends))
    # Each component has the same share of u as of v at the optimum; projecting makes that exact.
    used = lines[:, live][~lines[:, ~live].any(axis=1)]
    margins = np.zeros(len(live))
    margins[live] = np.linalg.pinv(used) @ used @ np.nan_to_num(shares)[live]
    for digits in range(1, 8):
        yield from best(margins * 10**digits, None)
