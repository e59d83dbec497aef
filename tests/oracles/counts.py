"""Fits and tests of counts by other means: statsmodels, z3, plain EM, and listing every table.

A table is an array with NaN in its unobserved cells.
"""

import itertools
import math
import warnings
from functools import reduce

import numpy as np
import z3
from scipy.optimize import minimize
from scipy.special import gammaln, softmax, xlogy


def random_counts(seed, order=None, mean=None):
    """Near rank one or far from it, with gaps, zeros and empty slices, but some count."""
    rng = np.random.default_rng(seed)
    order = order or rng.choice([2, 2, 3, 4], p=[0.3, 0.3, 0.3, 0.1])
    shape = rng.integers([1, *[2] * (order - 1)], {2: 6, 3: 4, 4: 3}[order])
    means = reduce(np.multiply.outer, [rng.uniform(0.4, 1.6, n) for n in shape])
    means = means * rng.lognormal(0, rng.choice([0, 1]), shape) * (mean or rng.choice([0.7, 3, 40]))
    table = rng.poisson(means).astype(float)
    table[rng.random(shape) < rng.choice([0.15, 0.35, 0.6])] = np.nan
    return table if np.nansum(table) else random_counts(seed + 10**6, order, mean)


def incidence(shape, cells):
    return np.hstack(
        [np.eye(n)[list(k)] for n, k in zip(shape, zip(*cells, strict=True), strict=True)]
    )


def cells_of(mask):
    return [tuple(cell) for cell in np.argwhere(mask).tolist()]


def face(table):
    """The observed cells that some nonnegative table with the same margins fills."""
    cells = cells_of(~np.isnan(table))
    x, solver = {cell: z3.Real(str(cell)) for cell in cells}, z3.Solver()
    solver.add([value >= 0 for value in x.values()])
    for axis, i in {line for cell in cells for line in enumerate(cell)}:
        solver.add(z3.Sum([x[c] - int(table[c] > 0) for c in cells if c[axis] == i]) == 0)
    return [c for c in cells if table[c] or solver.check(x[c] > 0) == z3.sat]


def poisson_glm(table, cells):
    """The fitted counts of these cells, G², X² and the degrees of freedom."""
    import statsmodels.api as sm

    design, counts = incidence(table.shape, cells), np.array([table[c] for c in cells])
    rank = np.linalg.matrix_rank(design)
    if rank == len(cells):
        return counts, 0, 0, 0
    basis = np.linalg.svd(design, full_matrices=False)[0][:, :rank]
    with warnings.catch_warnings(action="ignore"):  # It warns of a perfect fit.
        found = sm.GLM(counts, basis, family=sm.families.Poisson()).fit(tol=1e-12)
    return found.mu, found.deviance, found.pearson_chi2, found.df_resid


def limit_of(table, on_face, cell):
    """Along factors that keep the face and kill the rest: "fixed", "zero" or None."""
    w = [[z3.Real(f"w{axis}_{i}") for i in range(n)] for axis, n in enumerate(table.shape)]
    solver = z3.Solver()

    def slope(at):
        return z3.Sum([w[axis][i] for axis, i in enumerate(at)])

    solver.add(
        [slope(c) == 0 if c in on_face else slope(c) < 0 for c in cells_of(~np.isnan(table))]
    )
    if solver.check(slope(cell) != 0) == z3.unsat:
        return "fixed"
    return "zero" if solver.check(slope(cell) >= 0) == z3.unsat else None


def deviance(table, total, fitted):
    """G² of fitted counts for the observed cells, with the others pooled."""
    seen = ~np.isnan(table)
    counts = np.append(table[seen], total - table[seen].sum())
    means = np.append(fitted[seen], max(total - fitted[seen].sum(), 0))
    return 2 * (xlogy(counts, counts) - xlogy(counts, means)).sum()


def local_optima(table, total, starts, seed=0):
    """G² at the end of EM and then BFGS, from random tables of independent variables."""
    rng, hidden = np.random.default_rng(seed), np.isnan(table)
    surplus, axes = total - np.nansum(table), range(table.ndim)

    def completed(p):
        filled = surplus * p / max(p[hidden].sum(), 1e-300)
        whole = np.where(hidden, filled, table)
        return [whole.sum(axis=tuple(b for b in axes if b != a)) / total for a in axes]

    def objective(logs):
        factors = [softmax(x) for x in np.split(logs, np.cumsum(table.shape)[:-1])]
        p = reduce(np.multiply.outer, factors)
        gradient = 2 * total * (np.concatenate(factors) - np.concatenate(completed(p)))
        return deviance(table, total, total * p), gradient

    for _ in range(starts):
        factors = [rng.dirichlet(np.full(n, 0.5)) + 1e-6 for n in table.shape]
        for _ in range(20):
            factors = completed(reduce(np.multiply.outer, factors))
        with np.errstate(all="ignore"):
            yield minimize(objective, np.log(np.concatenate(factors) + 1e-30), jac=True).fun


def conditional_p_value(table):
    """By listing all tables that have the same margins."""
    cells = cells_of(~np.isnan(table))
    design = incidence(table.shape, cells).astype(int)
    counts = [int(table[c]) for c in cells]

    def tables(k, left):
        if left[~design[k:].any(axis=0)].any():
            return
        if k == len(cells):
            yield ()
            return
        # The last cell of a slice takes what is left of it.
        least = left[design[k] > design[k + 1 :].sum(axis=0)].max(initial=0)
        for x in range(least, left[design[k] == 1].min() + 1):
            yield from ((x, *rest) for rest in tables(k + 1, left - x * design[k]))

    def statistic(x):
        return xlogy(x, x).sum()  # With fixed margins, this orders tables as G² does.

    listed = np.array(list(tables(0, counts @ design)))
    weights = softmax(-gammaln(listed + 1).sum(axis=1))
    return weights[[statistic(x) >= statistic(counts) - 1e-8 for x in listed]].sum()


def multinomial_outcomes(total, probabilities):
    """Every vector of counts, with its probability."""
    for start in itertools.product(range(total + 1), repeat=len(probabilities) - 1):
        if sum(start) <= total:
            x = (*start, total - sum(start))
            ways = math.factorial(total) / math.prod(map(math.factorial, x))
            yield x, ways * math.prod(map(pow, probabilities, x))
