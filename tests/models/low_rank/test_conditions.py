import random

import pytest
import z3

import semialg as sa
from tests.oracles.mixtures import completable, random_values

PAPER = [0.07, 0.09, 0.09, 0.12, 0.15, 0.04, 0.16]
CASES = [
    *((p, 2) for p in ["xxx/xxx/x..", "xxx/x.x/xx.", ".xx/xxx/.xx", "xxx/xxx/xxx", "x.x/xxx/xxx"]),
    *((p, 2) for p in ["xxxx/x.x./xxxx", "xxx./xxx./xxxx", "x../.x."]),
    ("xxxx/xx.x/xxxx/.xxx", 3),
]


def test_example_4_3():
    assert sa.describe(sa.Pattern("xxx/xxx/x.."), rank=2).contains(PAPER)
    # In B the paper's letter e stands after f and g.
    a, b, c, d, e, f, g = PAPER
    assert not sa.describe(sa.Pattern("xxx/x.x/xx."), rank=2).contains([a, b, c, d, f, g, e])


@pytest.mark.parametrize(("spelling", "rank"), CASES)
@pytest.mark.slow
def test_descriptions_agree_with_z3(spelling, rank):
    pattern, draw = sa.Pattern(spelling), random.Random(spelling)
    description, answers = sa.describe(pattern, rank=rank), []
    for _ in range(30):
        values = random_values(draw, pattern, rank)
        expected = completable(pattern.shape, values, rank)
        assert expected in (None, description.contains(values)), values
        answers.append(expected)
    assert answers.count(None) <= 6
    assert True in answers and (False in answers or rank >= min(pattern.shape))


def test_two_roots_inside_need_the_second_cell():
    # The determinant is a multiple of X(6 - X) - 5, in units of 1/13.
    values = ["1/13", 0, 0, 0, "1/13", 0, "5/13"]
    description = sa.describe(sa.Pattern("xxx/x.x/xx."), rank=2)
    assert description.contains(values)
    assert not sa.describe(description.pattern, rank=2, positive=True).contains(values)


def test_the_command_exports_and_loads(cli, tmp_path):
    run = cli("describe", "xxx/x.x/xx.", "--rank", 2, "--format", "smtlib")
    description = sa.describe("xxx/x.x/xx.", rank=2)
    for percents, expected in ([7, 9, 9, 12, 4, 16, 15], z3.unsat), ([9, 0, 0, 0, 9, 0, 9], z3.sat):
        solver = z3.Solver()
        solver.from_string(run.out)
        for name, percent in zip(description.pattern.variables, percents, strict=True):
            solver.add(100 * z3.Real(name) == percent)
        assert solver.check() == expected
    sa.save(description, tmp_path / "d.json")
    assert sa.load(tmp_path / "d.json") == description


def test_what_is_out_of_reach(cli):
    assert cli("describe", "xx./.xx/x.x", "--rank", 2).status == 3
    assert cli("describe", "2x2x2:111,122", "--rank", 2).status == 3
    assert "not on the nonnegative rank" in cli("describe", "3x3:diag", "--rank", 3).out
