"""Strata have one letter exactly when their conditions differ only in the names of the entries."""

import itertools
import math
from fractions import Fraction as F
from random import Random

import pytest

import semialg as sa
from tests.oracles.least_mass import TINY, completable, least_mass
from tests.oracles.tensors import cells


def are_alike(first, second, draw):
    """Whether some renaming keeps the least mass and rigidity, at a point of each."""

    def point(stratum):
        u = [[F(draw.randint(1, 10**6), 10**9) for _ in range(n)] for n in stratum.pattern.shape]
        return [math.prod(x[i - 1] for x, i in zip(u, e, strict=True)) for e in stratum.support]

    def meaning(stratum, values):
        data = dict(zip(stratum.support, values, strict=True))
        pattern = stratum.pattern
        # A dead slice is left out of the table.
        shape = [n - len(dead) for n, dead in zip(pattern.shape, stratum.dead, strict=True)]
        alive = {
            tuple(i - sum(k < i for k in dead) for i, dead in zip(e, stratum.dead, strict=True)): x
            for e, x in data.items()
        }
        return least_mass(data), completable(shape, alive)

    def agree(a, b, values, order):
        (mass, holds), (other, same) = meaning(a, values), meaning(b, [values[k] for k in order])
        return holds == same and abs(other / mass - 1) < TINY

    here, there, size = point(first), point(second), len(first.support)
    return size == len(second.support) and any(
        agree(first, second, here, order)
        and agree(second, first, there, sorted(range(size), key=order.__getitem__))
        for order in itertools.permutations(range(size))
    )


def test_blocks_that_lie_along_different_axes():
    # In both, the sums of two pairs of entries lie on a diagonal.
    table = sa.strata("3x3x6:111,112,223,224,335,325")
    types = {stratum.support: letter for stratum, letter in table.typed() if stratum.has_free_slice}
    pair = (1, 1, 1), (1, 1, 2)
    assert types[*pair, (2, 2, 3), (2, 2, 4)] == types[*pair, (3, 2, 5), (3, 3, 5)]


@pytest.mark.parametrize("shape", [(2, 2, 2), (2, 2, 3), (2, 3, 3), (2, 2, 2, 2)])
@pytest.mark.slow
def test_against_every_renaming(shape):
    draw = Random(str(shape))
    for _ in range(2):
        table = sa.strata(sa.Pattern(shape, draw.sample(cells(shape), 5)))
        small = {s.support: (s, x) for s, x in table.typed() if x and len(s.support) <= 4}
        for stratum, letter in small.values():
            assert are_alike(stratum, table.legend[letter], draw)
        legend = (s for s in table.legend.values() if len(s.support) <= 4)
        assert not any(are_alike(*pair, draw) for pair in itertools.combinations(legend, 2))
