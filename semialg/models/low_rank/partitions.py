"""The ways to give each of n blocks to one of R terms, and the mass that each way needs.

A term with the sums x of some blocks needs the mass (Σ x^(1/d))^d. Finding the best way is NP-hard.
This is a branch and bound in integers, under the limit ``partitions``.
"""

import math
import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb, fmpq

from semialg.algebra.real_algebraic import RealAlgebraic, power_of_root_sum
from semialg.base.errors import LimitError
from semialg.base.limits import PARTITIONS
from semialg.base.precision import precision
from semialg.base.progress import Search, checkpoint
from semialg.base.rationals import rational_root
from semialg.models.shared.solver import LeastMass
from semialg.notation.evaluation import in_pairs
from semialg.orbit.values import compare_masses

Partition = tuple[int, ...]
"""The position of the term that gets each block."""

# The root of the largest sum is this integer, and the others are rounded down.
_UNIT = 2**64


class Share(NamedTuple):
    """The mass of a block, as one term takes it. With two terms, the other must take ``light``."""

    heavy: fmpq
    light: fmpq = fmpq(0)


class _Load(NamedTuple):
    """A sum of roots, rounded down. Two loads are equal only if their exact sums are."""

    rounded: int = 0
    rational: fmpq = fmpq(0)
    irrational: int = 0
    """A number that stands for the list of its irrational roots."""


class Partitions:
    """For one or more blocks with positive sums, in a table of this order."""

    def __init__(self, shares: Sequence[Share], order: int, rank: int) -> None:
        self.shares, self.order = shares, order
        self.rank = rank if any(share.light for share in shares) else min(rank, len(shares))
        self._scale = max(share.heavy for share in shares)
        self._by_size = sorted(range(len(shares)), key=lambda l: shares[l], reverse=True)
        self._roots = {x: self._root(x) for share in shares for x in share}
        self._lists: dict[tuple[int, fmpq], int] = {}
        self._bound = 0

    def sums(self, partition: Partition) -> list[list[fmpq]]:
        """What each term gets of each block, without zeros and without empty terms."""
        terms: list[list[fmpq]] = [[] for _ in range(self.rank)]
        for share, k in zip(self.shares, partition, strict=True):
            terms[k].append(share.heavy)
            if share.light:
                terms[1 - k].append(share.light)
        return [term for term in terms if term]

    def mass(self, partition: Partition) -> RealAlgebraic:
        masses = (power_of_root_sum(term, self.order) for term in self.sums(partition))
        return in_pairs(operator.add, masses)

    def excess(self, partition: Partition) -> int:
        """The sign of its mass less 1."""
        return compare_masses(self.sums(partition), self.order)

    def fitting(self, all_of_them: bool = False) -> Iterator[Partition]:
        """Those of mass at most 1. By default, only one of several with the same loads is given."""
        self._bound = int((_UNIT**self.order / self._scale).ceil())
        found = (partition for partition, _ in self._below_bound(not all_of_them, PARTITIONS.value))
        return _search().stream(p for p in found if self.excess(p) <= 0)

    def best(self) -> Partition:
        """One of the least mass."""
        error, near = len(self.shares), []
        self._bound = (2 * error * (_UNIT + 1)) ** self.order
        # Equal or very unequal sums can make it easy, so far too many get a short trial.
        is_hopeless = self._log_count() > math.log(100 * PARTITIONS.value)
        steps = PARTITIONS.value / 50 + error * self.rank if is_hopeless else PARTITIONS.value
        try:
            with _search():
                for partition, loads in self._below_bound(True, min(steps, PARTITIONS.value)):
                    near.append((sum(x**self.order for x in loads), partition))
                    self._bound = min(self._bound, sum((x + error) ** self.order for x in loads))
        except LimitError as refusal:
            raise LimitError(f"{self._range()}but {refusal}" if near else str(refusal)) from None
        return min((partition for least, partition in near if least <= self._bound), key=self.mass)

    def _log_count(self) -> float:
        """About the logarithm of the number of partitions, with equal blocks taken as alike."""
        ways = (math.comb(n + self.rank - 1, n) for n in Counter(self.shares).values())
        return sum(map(math.log, ways)) - math.lgamma(self.rank + 1)

    def _range(self) -> str:
        """What an unfinished search for the best has proved."""
        roots = sum(self._roots[x][0] for share in self.shares for x in share)
        unit = self._scale / _UNIT**self.order
        with precision():
            ball = arb(self._least([0] * self.rank, roots) * unit).union(arb(self._bound * unit))
            return f"the least mass lies in {ball.str(12, more=True)}, "

    def _root(self, x: fmpq) -> tuple[int, fmpq | None]:
        """Relative to the largest: rounded down, and exactly if it is rational."""
        rounded = (x / self._scale * _UNIT**self.order).floor().root(self.order)
        return int(rounded), rational_root(x / self._scale, self.order)

    def _with(self, load: _Load, x: fmpq) -> _Load:
        rounded, exact = self._roots[x]
        if exact is not None:
            return _Load(load.rounded + rounded, load.rational + exact, load.irrational)
        number = self._lists.setdefault((load.irrational, x), len(self._lists) + 1)
        return _Load(load.rounded + rounded, load.rational, number)

    def _least(self, loads: Sequence[int], rest: int) -> int:
        """A bound on the mass: the roots that are left fill up the lowest loads like water."""
        level, count, mass = sum(loads) + rest, len(loads), 0
        for load in sorted(loads, reverse=True):
            if load * count <= level:
                break
            level, count, mass = level - load, count - 1, mass + load**self.order
        return mass + count * (level // count) ** self.order

    def _below_bound(
        self, skips_equal: bool, most_steps: float
    ) -> Iterator[tuple[Partition, list[int]]]:
        """Depth first, each block to the lowest load first. The bound may fall meanwhile."""
        shares = [self.shares[l] for l in self._by_size]
        left = [0]
        for share in reversed(shares):
            left.append(left[-1] + sum(self._roots[x][0] for x in share))
        seen: set[tuple[object, ...]] = set()

        def placed(depth: int, loads: list[_Load]) -> Iterator[tuple[int, list[_Load]]]:
            heavy, light = shares[depth]
            # The empty terms are all alike.
            empty = [k for k, load in enumerate(loads) if load == _Load()]
            for k in sorted(set(range(self.rank)).difference(empty[1:]), key=loads.__getitem__):
                after = [*loads[:k], self._with(loads[k], heavy), *loads[k + 1 :]]
                if light:
                    after[1 - k] = self._with(after[1 - k], light)
                yield k, after

        path, stack, steps = list[int](), [placed(0, [_Load()] * self.rank)], 0
        while stack:
            if (child := next(stack[-1], None)) is None:
                stack.pop()
                continue
            checkpoint()
            if (steps := steps + 1 + self.rank // 8) > most_steps:
                count = f"1e{self._log_count() / math.log(10):.0f}"
                raise PARTITIONS.refusal(
                    f"the {len(shares):,} blocks have about {count} partitions"
                )
            depth, (k, loads) = len(stack), child
            path[depth - 1 :], rounded = [k], [load.rounded for load in loads]
            if self._least(rounded, left[len(shares) - depth]) > self._bound:
                continue
            if skips_equal:
                if (state := (depth, *sorted(loads))) in seen:
                    continue
                seen.add(state)
            if depth < len(shares):
                stack.append(placed(depth, loads))
            else:
                yield tuple(k for _, k in sorted(zip(self._by_size, path, strict=True))), rounded


def _search() -> Search:
    return Search("the search for the best partition")


class PartitionMass(LeastMass):
    """μ, as the mass of the best partition."""

    def __init__(self, partitions: Partitions, is_rigid: bool) -> None:
        self._mass, self.is_rigid = partitions.mass(partitions.best()), is_rigid

    def ball(self) -> arb:
        return self._mass.ball()

    def exact(self) -> RealAlgebraic:
        return self._mass
