import itertools
import random

import pytest
from flint import fmpq

import semialg as sa
from semialg.algebra.minors import all_minors, observed_minor
from semialg.models.families.ranks import LowRank
from semialg.models.low_rank.completions import solve_exactly
from semialg.models.low_rank.last_resort import completion_by_z3
from tests.oracles.mixtures import completable, random_values


def random_tables(shape, rank, holes, count):
    draw = random.Random(holes)
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    for _ in range(count):
        pattern = sa.Pattern(shape, draw.sample(cells, len(cells) - holes))
        yield sa.PartialTable(shape, random_values(draw, pattern, rank))


@pytest.mark.parametrize(("shape", "rank"), [((3, 3), 2), ((3, 4), 2), ((4, 4), 3), ((1, 3), 2)])
@pytest.mark.parametrize("holes", [0, 1, 2])
@pytest.mark.slow
def test_segments_agree_with_z3(shape, rank, holes):
    answers = []
    for table in random_tables(shape, rank, holes, 60 if holes == 2 else 15):
        fillings = solve_exactly(table, rank)[0].completions
        answers.append(completable(shape, table.values, rank))
        assert answers[-1] in (None, bool(fillings)), table
        assert all(filling.completes(table, rank) for filling in fillings)
    assert answers.count(None) <= len(answers) // 5
    assert True in answers and (False in answers or rank >= min(shape))


@pytest.mark.parametrize("shape", [(3, 3), (3, 4)])
@pytest.mark.parametrize("holes", [3, 4])
@pytest.mark.slow
def test_the_search_agrees_with_z3_on_the_parametrisation(shape, holes):
    answers = []
    for table in random_tables(shape, 2, holes, 12):
        answers.append(completable(shape, table.values, 2, 0.3))
        assert answers[-1] in (None, completion_by_z3(table, LowRank(2)) is not None)
    assert answers.count(None) <= 4


def test_an_observed_minor_is_found_whenever_there_is_one():
    for table in random_tables((4, 5), 2, 4, 60):
        values = table.values
        nonzero = [
            minor
            for minor in all_minors(table.shape, 3)
            if values.keys() >= set(itertools.product(minor.rows, minor.columns))
            and minor.at(values)
        ]
        assert observed_minor(values, 3) in (nonzero or [None])


def test_the_numbers_of_example_4_3():
    values = [fmpq(k, 100) for k in (7, 9, 9, 12, 15, 4, 16)]
    table = sa.PartialTable((3, 3), dict(zip(sa.Pattern("xxx/xxx/x.."), values, strict=True)))
    (filling,) = solve_exactly(table, 2)[0].completions
    assert filling.values == {(3, 2): fmpq(417, 2075), (3, 3): fmpq(7, 25) - fmpq(417, 2075)}
