import math
import pickle
import re
from fractions import Fraction as F
from random import Random

import pytest
import sympy

import semialg as sa
from tests.oracles import least_mass as oracle
from tests.oracles.tensors import cells, neighbours, random_table, table


def assert_is_least(data):
    found, expected = sa.least_mass(data), oracle.least_mass(data.values)
    if expected == math.inf:
        assert found == math.inf
        return
    assert abs(oracle.number(found.enclosure(300)[0]) / expected - 1) < oracle.TINY
    f = sympy.Poly(found.minimal_polynomial().to_sympy())
    terms = [int(c) * expected**k for (k,), c in f.terms()]
    assert f.is_irreducible and abs(sum(terms)) < oracle.TINY * max(map(abs, terms))


@pytest.mark.parametrize("shape", [(1, 3), (3, 3), (2, 2, 2), (2, 3, 3), (2, 2, 2, 2), (3, 3, 3)])
def test_seeded_data(shape):
    draw = Random(str(shape))
    for _ in range(25):
        entries = draw.sample(cells(shape), draw.randint(1, min(6, math.prod(shape))))
        assert_is_least(sa.PartialTable(shape, {e: F(draw.randint(1, 30), 50) for e in entries}))
        assert_is_least(random_table(draw, shape, entries, zeros=False))


@pytest.mark.parametrize(
    "spelling",
    ["2x3x3:111,122,133,231", "2x3x3:111,122,233", "2x2x2x2:1112,1121,2211,2222"],
)
@pytest.mark.parametrize("values", [[1] * 4, [F(1, 10**30), 1, 3, 10**20]])
def test_symmetric_and_lopsided_data(spelling, values):
    pattern = sa.Pattern(spelling)
    assert_is_least(sa.PartialTable(pattern.shape, dict(zip(pattern, values, strict=False))))


def test_known_values():
    assert sa.least_mass(dict.fromkeys(neighbours(3), 1)) == F(27, 4)
    assert sa.least_mass("20,180;80,?") == 1000  # Lincoln and Petersen's estimate
    assert sa.least_mass("20,180;80,?", total=2000) == F(1, 2)
    assert sa.least_mass("1,?;?,2") == 3 + 2 * sa.RealAlgebraic(2).sqrt()


def test_zeros():
    assert sa.least_mass("0,0;0,0") == sa.least_mass("?,?") == 0
    assert sa.least_mass("1,0;0,1") == sa.least_mass("1,2;3,4") == math.inf
    assert sa.least_mass(table("2x2x2:111,122,212", 0, "1/2", "1/2")) == 2
    assert sa.least_mass(table("2x2x2:111,112,222", 1, 0, 1)) == math.inf


@pytest.mark.slow
def test_a_large_tensor():
    draw, shape = Random(4), (20, 20, 20)
    entries = draw.sample(cells(shape), 40)
    shares = [{i: F(axis.count(i), 40) for i in axis} for axis in zip(*entries, strict=True)]
    values = {e: 3 * math.prod(map(dict.get, shares, e)) for e in entries}
    assert sa.least_mass(values) == 3
    values[entries[0]] *= 2
    with pytest.raises(sa.LimitError, match=r"the least mass is about 3\.\d{11},"):
        sa.least_mass(values)


def test_a_tie_with_an_irrational_minimiser(tmp_path):
    # Here ∏(x + t) - x³ is the square of x² - 9x/32 - 27/4096.
    data = dict(zip(neighbours(4), [F(9, 64)] * 3 + [F(1, 64)], strict=True))
    verdict, (completion,) = sa.check(data), sa.completions(data)
    assert verdict and sa.verify(verdict) and sa.least_mass(data) == 1
    assert completion[1, 1, 1, 1] == (9 + 6 * sa.RealAlgebraic(3).sqrt()) / 64
    sa.save(verdict, tmp_path / "tie.json")
    assert sa.verify(sa.load(tmp_path / "tie.json"))
    for sign in 1, -1:
        near = {e: t + F(sign, 10**200) for e, t in data.items()}
        assert bool(sa.check(near)) == (sign < 0) == (sa.least_mass(near) < 1)
    with sa.limits(tie=256):
        assert sa.check(data).completable is None


@pytest.mark.parametrize(
    "data, total, is_rigid",
    [
        ("30,?;?,30", 100, False),
        ("30,?,?;?,31,?;?,?,2", 100, False),
        ("20,180;80,?", 5000, True),
        ({(1, 1, 1): 40, (1, 2, 2): 50, (2, 1, 2): 60}, 200, False),
        ({(1, 1, 1): 4, (1, 2, 2): 5, (2, 1, 2): 6, (2, 2, 1): 7}, 1000, True),
    ],
)
def test_a_no_says_at_which_total_it_changes(data, total, is_rigid):
    text = " ".join(sa.export(sa.check(data, total=total)).split())
    stated, others = re.search(r"changes at the total ≈?([0-9.]+): .* and (.*?)\.", text).groups()
    expected = oracle.least_mass(sa.read_table(data).values)
    assert float(stated) == pytest.approx(float(expected), rel=1e-5)
    assert others == ("no other" if is_rigid else "any larger one")


def test_other_answers_name_no_total():
    verdicts = sa.check("1,2;3,4"), sa.check(".1,?;?,.1"), sa.check(".3,?;?,.3", tolerance=".01")
    assert not any("changes at" in sa.export(verdict) for verdict in verdicts)


def test_the_command(cli, tmp_path):
    assert "3 + 2*sqrt(2)" in cli("mass", "1,?;?,2").out
    assert "x^2 - 6*x + 1 = 0" in cli("mass", "1,?;?,2", "--minimal-polynomial").out
    assert "N = 120" in cli("mass", "30,?;?,30", "--total", 100).out
    assert [cli("mass", data).status for data in ("0,?", "1,2;3,4", "-1,?")] == [0, 1, 2]
    assert cli("mass", "1,?;?,2", "--format", "singular").status == 2
    path = tmp_path / "mass.json"
    for data in "1,2;3,4", "0", "1,?,?;?,2,?;?,?,3":
        cli("mass", data, "--minimal-polynomial", "-o", path)
        assert pickle.loads(pickle.dumps(report := sa.load(path))) == report
    assert report.value == sa.least_mass(data)
    path.write_text(path.read_text().replace('"values": ["1"', '"values": ["5"'))
    with pytest.raises(sa.InputError, match="not the least mass"):
        sa.load(path)
