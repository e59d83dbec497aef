"""z3 and SciPy on the definitions of rank at most R and of a mixture, and seeded data."""

import functools
import itertools
import math

import mpmath
import numpy
import scipy.optimize
import z3
from flint import fmpq

from tests.oracles.parametrisation import decide


def completable(shape, values, rank, timeout=2, tolerance=0):
    """True or False, or None if z3 gives up.

    Some ``rank`` rows of a completion span the others, which parametrises the matrix.
    """
    rows, columns = (range(1, n + 1) for n in shape)
    m = {
        e: z3.RealVal(str(values[e])) if e in values and not tolerance else z3.Real(f"m{e}")
        for e in itertools.product(rows, columns)
    }
    answer = False
    for basis in itertools.combinations(rows, min(rank, len(rows))):
        solver = z3.SolverFor("QF_NRA")
        solver.add(z3.Sum(list(m.values())) == 1, *(x >= 0 for x in m.values()))
        for entry, value in values.items() if tolerance else ():
            solver.add(z3.Abs(m[entry] - z3.RealVal(str(value))) <= z3.RealVal(str(tolerance)))
        for i, j in m:
            if i not in basis:
                solver.add(m[i, j] == z3.Sum([z3.Real(f"w{i}_{k}") * m[k, j] for k in basis]))
        outcome = decide(solver, timeout)
        if outcome:
            return True
        if outcome is None:
            answer = None
    return answer


def random_values(draw, pattern, rank):
    """Small numbers with many zeros and ties, from a matrix of low rank or not."""
    rows, columns = pattern.shape
    inner = draw.choice([1, rank, rank, rank + 1, rank + 2])
    left, right = (
        [draw.choices([0, 0, 1, 1, 2, 5], k=inner) for _ in range(n)] for n in (rows, columns)
    )
    full = {
        (i, j): sum(a * b for a, b in zip(u, v, strict=True))
        for i, u in enumerate(left, 1)
        for j, v in enumerate(right, 1)
    }
    mass = max(1, sum(full.values()) + draw.choice([0, 0, 0, -1, 1, 7]))
    return {entry: fmpq(full[entry], mass) for entry in pattern}


def seeded_mixture(draw, shape, rank, pool=range(1, 20)):
    """All cells of a sum of so many tables of rank one, with the sum 1."""
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    while True:
        terms = [[draw.choices(pool, k=n) for n in shape] for _ in range(rank)]
        full = {
            e: sum(math.prod(u[i - 1] for u, i in zip(term, e, strict=True)) for term in terms)
            for e in cells
        }
        if mass := sum(full.values()):
            return {entry: fmpq(x, mass) for entry, x in full.items()}


def some_of(draw, values, share):
    entries = draw.sample(sorted(values), max(1, round(share * len(values))))
    return {entry: values[entry] for entry in entries}


def partition_mass(sums, order, rank):
    """The least of Σ (Σ b^(1/d))^d over all ways to give each sum to a term, to 50 digits."""
    with mpmath.workdps(50):
        roots = [
            mpmath.root(mpmath.mpf(int(b.numerator)) / int(b.denominator), order) for b in sums
        ]
        return min(
            sum(
                sum(x for x, own in zip(roots, terms, strict=True) if own == k) ** order
                for k in range(rank)
            )
            for terms in itertools.product(range(rank), repeat=len(sums))
        )


def numerical_mass(shape, values, rank, starts=30):
    """The least mass that SciPy finds from the definition, with a penalty on the errors."""
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    places = numpy.array(cells) - 1 + numpy.cumsum([0, *shape[:-1]])
    observed = numpy.array([cell in values for cell in cells])
    data = numpy.array([float(values[cell]) for cell in cells if cell in values])

    def table(weights):
        return weights.reshape(-1, rank)[places].prod(1).sum(1)

    def jacobian(weights):
        factors, slopes = (
            weights.reshape(-1, rank)[places],
            numpy.zeros((len(cells), sum(shape), rank)),
        )
        for axis in range(len(shape)):
            slopes[range(len(cells)), places[:, axis]] = numpy.delete(factors, axis, 1).prod(1)
        return slopes.reshape(len(cells), -1)

    def errors(weights):
        return table(weights)[observed] - data

    def error_slopes(weights):
        return jacobian(weights)[observed]

    def penalised(weights, penalty):
        value = table(weights).sum() + penalty * (wrong := errors(weights)) @ wrong
        return value, jacobian(weights).sum(0) + 2 * penalty * wrong @ error_slopes(weights)

    random, best = numpy.random.default_rng(0), math.inf
    for _ in range(starts):
        # The data is fitted first, or else the pull of the mass would kill a term.
        start = random.exponential(size=rank * sum(shape)) / 3
        weights = scipy.optimize.least_squares(errors, start, error_slopes, (0, math.inf)).x
        bounds, options = [(0, None)] * len(weights), {"maxiter": 2000, "maxcor": 40}
        for penalty in 1e5, 1e7, 1e9:
            weights = scipy.optimize.minimize(
                penalised, weights, penalty, jac=True, bounds=bounds, tol=1e-12, options=options
            ).x
        if abs(errors(weights)).max() < 1e-7:
            best = min(best, table(weights).sum())
    return best


def assert_is_mixture(completion, table, rank):
    """By its terms alone, in floats, and with no code that verifies."""
    terms = completion.terms
    assert len(terms) <= rank
    whole = 0
    for mass, factors in terms:
        vectors = [numpy.array([float(x) for x in vector]) for vector in factors]
        assert mass > 0 and all(v.min() >= 0 and abs(v.sum() - 1) < 1e-12 for v in vectors)
        whole = whole + float(mass) * functools.reduce(numpy.multiply.outer, vectors)
    assert abs(whole.sum() - 1) < 1e-12 and abs(whole - completion.to_numpy()).max() < 1e-12
    for entry, x in table.values.items():
        assert math.isclose(whole[tuple(i - 1 for i in entry)], float(x), rel_tol=1e-10)
