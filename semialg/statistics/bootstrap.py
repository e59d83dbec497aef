"""The parametric bootstrap for a known total: draw tables from the fit, and fit each again."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from semialg.base.progress import Deadline
from semialg.statistics.estimate import Estimate, reaches
from semialg.statistics.records import Simulation, least_hit

DRAWS = 2000


def bootstrap(fit: Estimate, seed: int, draws: int) -> Simulation:
    if not fit.G2:
        return Simulation(seed)
    sample, generator, deadline = fit.sample, np.random.default_rng(seed), Deadline()
    means = np.append(fit.fitted, fit.pooled_fit or 0)
    total, bound = round(sample.total), least_hit(fit.G2)

    # Small tables come up again and again.
    @lru_cache(10**6 // len(means))
    def is_hit(content: bytes) -> bool:
        counts = np.frombuffer(content)
        drawn = replace(sample, counts=counts[:-1], surplus=float(counts[-1]))
        return reaches(drawn, bound, Deadline(deadline.left, has_bar=False))

    hits = 0
    for _ in deadline.even_steps(draws, "the bootstrap", "give fewer --draws"):
        hits += is_hit(generator.multinomial(total, means / means.sum()).astype(float).tobytes())
    return Simulation(seed, draws, hits)
