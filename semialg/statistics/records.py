"""What a saved fit keeps, since another version might draw or search differently."""

import math
from dataclasses import dataclass
from typing import Self

from semialg.base.pickling import Portable
from semialg.base.stored import Fields, expect, typed


@dataclass(frozen=True)
class SearchRecord(Portable):
    """The best fit that some starts gave, by the logarithms of its probability vectors."""

    log_shares: tuple[float, ...]
    starts: int
    untried: int
    """The unobserved cells that got no start of their own."""
    has_tie: bool
    """Whether another table is as good."""

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        logs = tuple(map(float, typed(fields, "log_shares", list)))
        expect(all(map(math.isfinite, logs)), "its factors are not positive")
        counts = typed(fields, "starts", int), typed(fields, "untried", int)
        return cls(logs, *counts, typed(fields, "has_tie", bool))


@dataclass(frozen=True)
class Simulation(Portable):
    """Of ``draws`` tables, ``hits`` fit at least as badly as the data.

    With no draws, the p-value is the exact ``probability``: G² is 0, or all tables were listed.
    """

    seed: int
    draws: int = 0
    hits: int = 0
    chain_error: float = 0.0
    """The standard error that the spread between Markov chains shows."""
    listed: int = 0
    probability: float = 1.0

    @property
    def p_value(self) -> float:
        """The data counts as one more draw, so this is never 0."""
        return (self.hits + 1) / (self.draws + 1) if self.draws else self.probability

    @property
    def error(self) -> float:
        """The standard error, which is at least that of independent draws."""
        p = self.p_value
        return (
            max(self.chain_error, math.sqrt(p * (1 - p) / (self.draws + 1))) if self.draws else 0.0
        )

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        seed, draws, hits, listed = (
            typed(fields, x, int) for x in ("seed", "draws", "hits", "listed")
        )
        error, probability = (typed(fields, x, float, int) for x in ("chain_error", "probability"))
        expect(0 <= hits <= draws and 0 <= probability <= 1, "its p-value is no probability")
        return cls(seed, draws, hits, error, listed, probability)


def least_hit(G2: float) -> float:
    """Ties are common among small tables, and must not be broken by rounding."""
    return G2 - 1e-9 * (1 + G2)
