"""Each of our ideals is the kernel of a polynomial map, and so is prime. These are the maps."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from flint import fmpz_mat, fmpz_mpoly

from semialg.core.expressions import ring
from semialg.core.graph import Entry
from semialg.core.limits import TERMS
from semialg.core.pattern import Pattern
from semialg.engines.groebner import eliminate


def has_boundary(pattern: Pattern) -> bool:
    """Whether it has an entry, and is a matrix or has no two entries in one slice."""
    diagonal = len(pattern.used_slices) == pattern.order * len(pattern)
    return bool(pattern.entries) and (pattern.order == 2 or diagonal)


def boundary_blocks(pattern: Pattern) -> list[tuple[Entry, ...]]:
    """The entries of each block whose sum b_l enters Σ b_l^(1/d) = 1."""
    if pattern.order == 2:
        return [component.entries for component in pattern.components]
    return [(entry,) for entry in pattern]


def images(pattern: Pattern, name: str, rank: int) -> list[fmpz_mpoly]:
    """Each observed entry as a polynomial in free parameters."""
    rank = min(rank, *pattern.shape)
    size = rank * (len(pattern.used_slices) + 1)
    TERMS.require(size * (size + len(pattern)), "the parametrisation has {} exponents")
    context = ring([f"u{k}" for k in range(size + 1)])
    fresh, one = iter(context.gens()), context.constant(1)

    def vector(indices: Sequence[int], sums_to_one: bool = True) -> dict[int, fmpz_mpoly]:
        free = [next(fresh) for _ in indices[sums_to_one:]]
        return dict(zip(indices, free + [one - sum(free)] * sums_to_one, strict=True))

    def outer(entries: Sequence[Entry], weight: fmpz_mpoly) -> dict[Entry, fmpz_mpoly]:
        used = [sorted(set(axis)) for axis in zip(*entries, strict=True)]
        # An empty slice takes up the rest of its axis, which leaves the others free.
        factors = [
            vector(axis, name == "boundary" or (name == "elimination" and len(axis) == n))
            for axis, n in zip(used, pattern.shape, strict=False)
        ]
        return {e: weight * math.prod(map(dict.__getitem__, factors, e)) for e in entries}

    if name == "boundary":
        blocks = boundary_blocks(pattern)
        values: dict[Entry, fmpz_mpoly] = {}
        for block, root in zip(blocks, vector(range(len(blocks))).values(), strict=True):
            values |= outer(block, root**pattern.order)
        return [values[entry] for entry in pattern]
    terms = [outer(pattern.entries, weight) for weight in vector(range(rank)).values()]
    return [sum(term[entry] for term in terms) for entry in pattern]


def kernel(variables: Sequence[str], values: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """The relations among the values, by elimination."""
    if not values:
        return []
    context = ring([*values[0].context().names(), *variables])
    graph = zip(context.gens()[-len(values) :], values, strict=True)
    return eliminate([x - value.project_to_context(context) for x, value in graph], variables)


def low_rank_kernel(pattern: Pattern, rank: int) -> list[fmpz_mpoly]:
    """Eliminate the unobserved entries from the total and the minors of size ``rank`` + 1."""
    (m, n), size = pattern.shape, min(rank, *pattern.shape) + 1
    count = math.comb(m, size) * math.comb(n, size) * math.factorial(min(size, 20))
    TERMS.require((count + m * n) * m * n, "the minors have {} exponents", "use a smaller shape")
    cells = list(product(range(1, m + 1), range(1, n + 1)))
    x = dict(zip(cells, ring([pattern.name(cell) for cell in cells]).gens(), strict=True))

    def minors() -> Iterator[fmpz_mpoly]:
        for rows, columns in product(*(combinations(range(1, k + 1), size) for k in (m, n))):
            yield sum(
                (-1) ** sum(a > b for a, b in combinations(order, 2))
                * math.prod(x[cell] for cell in zip(rows, order, strict=True))
                for order in permutations(columns)
            )

    equations = [sum(x.values()) - 1, *minors()]
    return equations if pattern.is_full else eliminate(equations, pattern.variables)


def incidence_rank(pattern: Pattern) -> int:
    """The rank of the matrix of entries against slices: the dimension of the toric variety."""
    if pattern.order == 2:
        return len(pattern.used_slices) - len(pattern.components)
    slices = pattern.used_slices
    TERMS.require(len(slices) * len(pattern), "the incidence matrix has {} entries")
    return fmpz_mat([[int(e[axis] == i) for axis, i in slices] for e in pattern]).rank()


def image_dimension(values: list[fmpz_mpoly], relations: list[fmpz_mpoly]) -> int:
    """The dimension of a map's image, given generators of its kernel.

    At any point the map's Jacobian bounds it below and that of the relations bounds it above.
    At a general point the bounds meet, so the answer is proved.
    """
    if not relations:
        return len(values)

    def jacobian_rank(functions: list[fmpz_mpoly], at: list[int]) -> int:
        return fmpz_mat([[f.derivative(k)(*at) for k in range(len(at))] for f in functions]).rank()

    draw = random.Random(0)
    while True:
        point = [draw.getrandbits(30) for _ in values[0].context().names()]
        lower = jacobian_rank(values, point)
        if lower == len(values) - jacobian_rank(relations, [f(*point) for f in values]):
            return lower
