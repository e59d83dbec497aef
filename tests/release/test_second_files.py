"""Every file that the second release (commit a21c21c) saved still opens, and means the same."""

import json
import math
import pickle
import shutil
from fractions import Fraction as F
from pathlib import Path

import pytest
import sympy

import semialg as sa
from tests.release import cases, test_saved_files as first
from tests.release.second_cases import CELLS, NEW_RESULTS, RESULTS, quiet

FOLDER = Path(__file__).parent / "0.1-second"
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.fixture(params=["json", "pickle"])
def opened(request):
    return unpickled if request.param == "pickle" else lambda n: sa.load(FOLDER / f"{n}.json")


def test_the_files_cover_every_new_kind():
    def kinds(folder):
        return {json.loads(path.read_text())["kind"] for path in folder.glob("*.json")}

    assert kinds(FOLDER) - kinds(first.FOLDER) == {
        *("polynomial", "rational function", "number", "completion"),
        *("lifted description", "least mass", "fit"),
    }


@pytest.mark.parametrize("name", RESULTS)
def test_it_prints_and_saves_again(opened, name, tmp_path):
    result = opened(name)
    assert repr(result) and sa.export(result, "latex")
    sa.save(result, tmp_path / "again.json")
    assert sa.load(tmp_path / "again.json") == result == unpickled(name)


# What is drawn at random depends on the version of NumPy.
@pytest.mark.parametrize("name", sorted(NEW_RESULTS.keys() - {"fit-chains", "fit-bootstrap"}))
def test_it_is_what_its_call_gives_today(opened, name):
    assert opened(name) == quiet(NEW_RESULTS[name])


@pytest.mark.parametrize("kind", cases.VERDICTS)
def test_verdicts(opened, kind):
    first.test_verdicts(opened, kind)


@pytest.mark.parametrize(
    "test",
    [
        first.test_an_undecided_verdict,
        first.test_pattern_and_table,
        first.test_ideals,
        first.test_orbit_polynomials,
        first.test_completions,
        first.test_optima,
        first.test_tensor_and_low_rank_completions,
    ],
    ids=lambda test: test.__name__,
)
def test_the_first_cases_mean_the_same(opened, test):
    test(opened)


def test_polynomials_and_numbers(opened):
    f = opened("polynomial")
    assert (f.variables, f(2, 1, 7)) == (("y", "x", "z"), 3)
    assert opened("polynomial-abbreviated")("1/9", "1/9", "1/9") == 0
    assert opened("rational-function")(1, 2, 3) == 12
    assert opened("orbit-norm").term_count() == 5
    assert opened("number-rational") == F(2, 3)
    golden = opened("number-quadratic")
    assert golden**2 == golden + 1 and golden > 0
    assert opened("number-radicals").minimal_polynomial() == sa.Polynomial("x^4 - 10*x^2 + 1")
    assert opened("number-root") == opened("completion-tensor")[1, 1, 2]
    assert opened("number-root").minimal_polynomial().degree == 3


def test_completions_and_masses(opened):
    assert opened("completion").to_sympy()[0, 1] == (7 - sympy.sqrt(41)) / 20
    assert opened("completion-tensor").to_numpy().sum() == pytest.approx(1)
    assert opened("completion-rank-two").to_sympy().rank(simplify=True) == 2
    assert opened("mass").value == sa.RealAlgebraic("3 + 2*sqrt(2)")
    assert opened("mass-none").value is None and 13 < opened("mass-tensor").value < 14


@pytest.mark.parametrize(
    "name, inside, outside",
    [
        ("lifted", "1/16 1/16 1/16 1/4", "1/16 1/16 1/16 26/100"),
        ("lifted-tensor", "1/8 1/8", "1/8 1/7"),
        ("description-dominated", *CELLS["2x3x3:111,122,233"]),
        ("description-quartic", *CELLS["2x2x3:111,122,213"]),
    ],
)
def test_sets(opened, name, inside, outside):
    assert opened(name).contains(inside.split()) and not opened(name).contains(outside.split())


def test_ideals(opened):
    assert opened("ideal-minimal") == sa.elimination_ideal("xxx/xx./x..")
    assert opened("ideal-rank-two").degrees() == [1, 3]
    (boundary,) = opened("ideal-tensor-boundary")
    assert boundary(*["4/27"] * 3) == 0 != boundary(*["1/27"] * 3)


def test_fits(opened):
    assert opened("fit").least_total == pytest.approx(1000)
    known = opened("fit-total")
    assert (round(known.G2, 6), known.total, known.table.label(0, 2)) == (4.027103, 100, "m")
    assert not opened("fit-search").certified
    assert opened("fit-face").fitted_zeros == [(1, 1), (3, 1)]
    assert opened("fit-face").least_total == math.inf
    assert opened("fit-listed").p_value == pytest.approx(34 / 70)  # Fisher's tea tasting
    assert [opened(x).simulation.draws for x in ("fit-chains", "fit-bootstrap")] == [500, 50]
    assert opened("fit-tensor").least_total == pytest.approx(64)


def test_counts_keep_their_total(opened):
    for table in opened("table-counts"), opened("verdict-counts").table:
        assert (table.total, table.values[1, 1] * 10, table.label(1, 2)) == (100, 3, "yes")


def test_other_names():
    assert sa.load(FOLDER / "renamed.json") == sa.describe("xx./.xx")


def test_the_atlas(tmp_path):
    half = Path(shutil.copy(FOLDER / "half.jsonl", tmp_path))
    finished = half.read_text().splitlines()[:-1]
    assert sa.write_atlas("2x2x2", half, workers=1).totals["patterns"] == 2**8
    assert half.read_text().splitlines()[: len(finished)] == finished


def test_the_parts_of_results():
    parts = unpickled("parts")
    assert all(map(repr, parts.values()))
    for pattern, points in CELLS.items():
        names = sa.Pattern(pattern).variables
        inside, outside = (dict(zip(names, map(F, x.split()), strict=True)) for x in points)
        cell = parts[f"cell of {pattern}"]
        assert cell.contains(inside) and not cell.contains(outside)
    assert parts["cell of rank two"] == next(sa.describe("xxx/x.x/xx.", rank=2).cells())
    assert (parts["condition"].sign, parts["condition"].polynomial(4, 1)) == (">=", 0)
    assert (parts["factorisation"].constant, len(parts["factorisation"].factors)) == (2, 3)
    assert parts["value"] == F(385, 1296) and parts["optimum"][1, 2] == F(7, 20)
    assert parts["with roots"] == sa.describe("3x3:diag")
    assert parts["term array"] == sa.Polynomial("((1 - e1)^2 - 4*e2)^2 - 64*e3")
    assert parts["graded part"] == sa.Polynomial("-4*(x1 + x2 + x3)")
    assert isinstance(parts["limit error"], sa.LimitError)
    assert isinstance(parts["question"], sa.InputError) and "margin" in str(parts["question"])
    assert parts["partial error"].pattern == sa.Pattern(cases.OUT_OF_REACH)
