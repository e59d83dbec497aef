"""The exact conditional test: a walk on the tables that have the margins of the data.

Given the margins, a table x has a probability proportional to 1/∏ x_e!.
"""

import math

import numpy as np
from scipy.special import gammaln, xlog1py

from semialg.base.limits import ENTRIES
from semialg.base.progress import Deadline
from semialg.statistics.design import Array
from semialg.statistics.estimate import Estimate
from semialg.statistics.moves import INSTEAD, Moves
from semialg.statistics.records import Simulation, least_hit
from semialg.tables.pattern import Pattern

DRAWS = 10_000
_CHAINS = 250
# A lag is long enough when the cells keep less than this correlation: together, and each one.
_MEMORY, _CELL_MEMORY = 0.1, 0.35
# The chains run for so many lags more before the first draw, and then draw twice in each lag.
_BURN_IN = 3
_WHAT = "the exact test"


def conditional_test(fit: Estimate, seed: int, draws: int) -> Simulation:
    """All tables with these margins vanish off the face, so the walk stays on it."""
    if not fit.G2:
        return Simulation(seed)
    ENTRIES.require(_CHAINS * fit.face.entry_count, "the chains have {} cells", INSTEAD)
    face = Pattern(fit.sample.shape, fit.face.entries())
    counts, fitted = fit.sample.counts[fit.on_face], fit.fitted[fit.on_face]
    chains = _Chains(Moves(face, fitted), counts, fitted, np.random.default_rng(seed))
    if chains.is_stuck():
        return Simulation(seed)
    deadline = Deadline()
    lag = chains.forgetting_time(deadline)
    chains.run(_BURN_IN * lag, deadline)
    bound, rounds, hits = least_hit(chains.G2(counts)), math.ceil(draws / _CHAINS), 0
    for _ in deadline.even_steps(rounds, _WHAT, "give fewer --draws"):
        chains.run(lag // 2, Deadline(deadline.left, has_bar=False))
        hits = hits + (chains.G2(chains.tables) >= bound)
    error = float(np.std(hits, ddof=1)) / rounds / math.sqrt(_CHAINS)
    return Simulation(seed, rounds * _CHAINS, int(np.sum(hits)), error)


class _Chains:
    """Independent Metropolis chains that start at the data. ``tables`` has a row for each."""

    def __init__(
        self, moves: Moves, counts: Array, fitted: Array, generator: np.random.Generator
    ) -> None:
        self.moves, self.fitted, self.generator = moves, fitted, generator
        self._padded = np.tile(np.append(counts, 0.0), (_CHAINS, 1))
        self.tables = self._padded[:, :-1]

    def G2(self, tables: Array) -> Array:
        """The fit is the same for all, since they have the same margins."""
        gaps = tables - self.fitted
        return 2 * (xlog1py(tables, gaps / self.fitted) - gaps).sum(axis=-1)

    def is_stuck(self) -> bool:
        """At the start: whether the data is the only table with its margins."""
        counts, steps = self._padded[0, self.moves.entries], self.moves.steps
        return not ((counts >= steps).all(axis=1) | (counts >= -steps).all(axis=1)).any()

    def run(self, length: int, deadline: Deadline) -> None:
        moves, cells, draw = self.moves, self._padded.ravel(), self.generator
        rows = np.arange(0, cells.size, self._padded.shape[1])[:, None]
        for _ in deadline.even_steps(length, _WHAT, INSTEAD):
            chosen = np.searchsorted(moves.thresholds, draw.random(_CHAINS))
            lengths = draw.standard_normal(_CHAINS) * moves.reach[chosen]
            times = np.copysign(np.ceil(abs(lengths)), lengths)
            places = rows + moves.entries[chosen]
            old = cells[places]
            new = old + times[:, None] * moves.steps[chosen]
            # The factorial of a negative count is infinite, so that move is refused.
            odds = (gammaln(old + 1) - gammaln(new + 1)).sum(axis=1)
            is_taken = odds > -draw.standard_exponential(_CHAINS)
            cells[places[is_taken]] = new[is_taken]

    def forgetting_time(self, deadline: Deadline) -> int:
        """Run in ever longer stretches, until the end of one no longer resembles its start."""
        lag = 4 * len(self.fitted)
        self.run(lag, deadline)
        while True:
            before = self.tables - self.tables.mean(axis=0)
            self.run(lag, deadline)
            after = self.tables - self.tables.mean(axis=0)
            covariances, variances = (before * after).mean(axis=0), (after**2).mean(axis=0)
            # A cell that is seldom filled has too few values for a correlation of its own.
            is_each_low = (covariances <= _CELL_MEMORY * variances.clip(0.05)).all()
            spread = (variances / self.fitted).sum()
            if is_each_low and (covariances / self.fitted).sum() < _MEMORY * spread:
                return lag
            lag *= 2
