import itertools
import math
from collections import Counter

import pytest

import semialg as sa


@pytest.mark.parametrize(("n", "count"), [(1, 2), (2, 6), (3, 26), (4, 192), (5, 3014)])
def test_square_counts_are_those_of_burnsides_lemma(n, count):
    sizes = [found.orbit_size for found in sa.pattern_classes((n, n))]
    assert (len(sizes), sum(sizes)) == (count, 2 ** (n * n))


def test_cube_classes_by_size():
    sizes = Counter(len(found.pattern) for found in sa.pattern_classes("2x2x2"))
    assert [sizes[k] for k in range(9)] == [1, 1, 3, 3, 6, 3, 3, 1, 1]


def orbit(pattern):
    shape = pattern.shape
    return {
        frozenset(
            tuple(x[entry[a] - 1] for a, x in zip(axes, labels, strict=True)) for entry in pattern
        )
        for axes in itertools.permutations(range(len(shape)))
        if tuple(shape[a] for a in axes) == shape
        for labels in itertools.product(*(itertools.permutations(range(1, n + 1)) for n in shape))
    }


@pytest.mark.parametrize("shape", [(1, 4), (2, 3), (4, 3), (3, 3), (2, 2, 2), (2, 3, 2), (3, 1, 3)])
def test_the_orbits_partition_the_patterns(shape):
    seen = set()
    for found in sa.pattern_classes(shape):
        members = orbit(found.pattern)
        assert len(members) == found.orbit_size and not members & seen
        seen |= members
    assert len(seen) == 2 ** math.prod(shape)


def test_a_shape_wider_than_a_machine_word():
    sizes = [found.orbit_size for found in sa.pattern_classes("1x70")]
    assert sizes == [math.comb(70, k) for k in range(71)]


@pytest.mark.parametrize("shape", ["7x7", "1000x1000", "4x4x4"])
def test_large_shapes_are_refused(shape):
    with pytest.raises(sa.LimitError):
        sa.pattern_classes(shape)
