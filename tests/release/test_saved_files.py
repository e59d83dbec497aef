"""Every file that version 0.1 (commit 149c71f) saved still opens, and means what it meant."""

import json
import math
import pickle
import shutil
from fractions import Fraction as F
from pathlib import Path

import numpy
import pytest
import sympy
from flint import fmpq

import semialg as sa
from tests.release.cases import RESULTS, VERDICTS, file_name

FOLDER = Path(__file__).parent / "0.1"
YES = {"completion", "tensor spare mass", "tensor factors", "low-rank completion"}
YES |= {"satisfiable by z3"}
# Opening one of these files must not even warn.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.fixture(params=["json", "pickle"])
def opened(request):
    return unpickled if request.param == "pickle" else lambda n: sa.load(FOLDER / f"{n}.json")


def test_the_files_cover_every_kind():
    saved = [json.loads(path.read_text()) for path in FOLDER.glob("*.json")]
    assert len({fields["kind"] for fields in saved}) == 16
    assert (
        len({fields["certificate"]["kind"] for fields in saved if fields.get("certificate")}) == 17
    )


@pytest.mark.parametrize("name", [*RESULTS, *map(file_name, VERDICTS)])
def test_it_prints_and_saves_again(opened, name, tmp_path):
    result = opened(name)
    assert repr(result) and sa.export(result, "latex")
    sa.save(result, tmp_path / "again.json")
    assert sa.load(tmp_path / "again.json") == result == unpickled(name)


@pytest.mark.parametrize("kind", VERDICTS)
def test_verdicts(opened, kind):
    verdict = opened(file_name(kind))
    assert (verdict.certificate.kind, bool(verdict)) == (kind, kind in YES)
    assert sa.verify(verdict) and verdict.table == VERDICTS[kind]().table


def test_an_undecided_verdict(opened):
    with pytest.raises(sa.UndecidedError, match="tie=64"):
        bool(opened("undecided"))


def test_pattern_and_table(opened):
    assert (opened("pattern").shape, opened("pattern").entries) == ((12, 12), ((1, 12), (11, 2)))
    table = opened("table")
    assert table.values == {(1, 1): fmpq(1, 4), (2, 2): fmpq(1, 25)}
    assert (table.shape, table.label(0, 1), table.label(1, 2)) == ((2, 2), "é", "2")


# A point on the boundary, or one from the paper, and a point outside.
@pytest.mark.parametrize(
    "name, inside, outside",
    [
        ("description", "1/16 1/16 1/16 1/4", "1/16 1/16 1/16 26/100"),
        ("description-positive", "1/16 1/16 1/16 1/4", "1/16 0 1/16 1/4"),
        ("description-blocks", "1/8 0 1/8 0 1/4", "1/8 0 0 1/8 1/100"),
        ("description-diagonal", "1/9 1/9 1/9", "9 1 1"),
        ("description-tensor", "4/27 4/27 4/27", "0 1/2 1/2"),
        ("description-rank-two", "1/13 0 0 0 1/13 0 5/13", ".07 .09 .09 .12 .04 .16 .15"),
        ("faulty-diagonal", "1/9 1/9 1/9", "9 1 1"),
        ("faulty-tensor", "4/27 4/27 4/27", "4/27 4/27 5/27"),
        ("faulty-rank-two", ".07 .09 .09 .12 .15 .04 .16", ".7 .9 .9 .12 .15 .04 .16"),
        ("stratum", "1/4 0 0 1/4", "1/4 0 0 1/3"),
        ("stratum-tensor", "0 1/4 1/4", "1/100 1/100 1/100"),
    ],
)
def test_sets(opened, name, inside, outside):
    result = opened(name)
    formula = result.to_sympy()
    for values, expected in (inside.split(), True), (outside.split(), False):
        point = dict(zip(result.pattern.variables, map(F, values), strict=True))
        assert result.contains(values) == bool(formula.subs(point)) == expected


def test_the_partial_result(opened):
    (boundary,) = opened("partial").boundary
    at = boundary.value
    assert sum(c * fmpq(1, 16) ** sum(a) for a, c in at.terms()) == 0 != at(1, 1, 1, 1)
    assert "PARTIAL" in sa.export(opened("partial"))


def test_table_1(opened):
    for table in opened("strata"), sa.load(FOLDER / "strata.json.gz"):
        assert "".join(t or "-" for _, t in table.typed()) == "ABCBDED" + "FEDDGG-" + "FDDE-GG"


def test_ideals(opened):
    for name, generators in {
        "ideal-elimination": ["m11*m22 - m12*m21", "m11 + m12 + m21 + m22 - 1"],
        "ideal-cycle": ["m11*m22*m33 - m12*m23*m31"],
        "ideal-boundary": ["(1 - m11 - m22)**2 - 4*m11*m22"],
    }.items():
        ideal = opened(name)
        symbols = sympy.symbols(ideal.pattern.variables)
        assert sympy.groebner(ideal.to_sympy(), *symbols) == sympy.groebner(generators, *symbols)
    assert (opened("matroid").rank, len(list(opened("matroid").circuits()))) == (3, 15)


def test_orbit_polynomials(opened):
    e1, e2, e3 = sympy.symbols("e1:4")
    x, y, z = sympy.symbols("x1:4")
    rosen = ((1 - e1) ** 2 - 4 * e2) ** 2 - 64 * e3
    expanded = rosen.subs({e1: x + y + z, e2: x * y + x * z + y * z, e3: x * y * z}).expand()
    assert opened("orbit-elementary").to_sympy() == rosen.expand()
    assert opened("orbit-monomial").to_sympy() == expanded
    terms = sympy.Poly(expanded).as_dict()
    decreasing = {a: c for a, c in terms.items() if a[0] >= a[1] >= a[2]}
    assert dict(opened("orbit-symmetric").terms()) == decreasing


def test_completions(opened):
    assert [c[3, 1] for c in opened("completions")] == [F(3, 20), F(9, 140)]  # Rosen's thesis
    curves = opened("completions-curves")
    assert [part.dimension for part in curves.components()] == [1, 1]
    assert curves.ranges()[3, 1].decimals == (0, 0.2)
    assert not opened("completions-none") and opened("completions-none").count == 0


def test_optima(opened):
    near = opened("optima")
    assert near.certified and near.critical["complex"] == 18
    assert [best.distance for best in near.completions] == pytest.approx([0.275541164823] * 2)
    assert near.completions[0].exact == RESULTS["optima"]().completions[0].exact
    assert opened("optima-finite").completions[0].exact["u"] == ["1/5", "3/10", "1/2"]
    heaviest = opened("optima-numerical")
    assert not heaviest.certified and heaviest.completions[0].distance == pytest.approx(-0.36)


def test_tensor_and_low_rank_completions(opened):
    found = opened("tensor-completions")
    assert (found.dimension, found.count) == (0, 2)
    for table in (completion.to_numpy() for completion in found):
        observed = table[0, 0, 0], table[0, 1, 1], table[1, 0, 1]
        assert [*observed, table.sum()] == pytest.approx([0.05, 0.05, 0.05, 1])
    assert numpy.array_equal(opened("tensor-completion").to_numpy(), numpy.full((2, 2, 2), 1 / 8))
    found = opened("low-rank-completions")
    middles = sorted(filling.floats(found.table)[1][1] for filling in found)
    assert middles == pytest.approx([(5 + sign * math.sqrt(17)) / 18 for sign in (-1, 1)])


def test_the_atlas(opened, tmp_path):
    assert (opened("atlas").totals["classes"], opened("atlas").totals["patterns"]) == (6, 16)
    half = Path(shutil.copy(FOLDER / "half.jsonl", tmp_path))
    finished = half.read_text().splitlines()[:-1]
    assert sa.write_atlas("3x3", half, workers=1).totals["patterns"] == 2**9
    lines = half.read_text().splitlines()
    assert lines[: len(finished)] == finished
    assert [json.loads(line)["number"] for line in lines] == list(range(1, 27))


def test_the_parts_of_results():
    parts = unpickled("parts")
    for name, expected in {
        "formula": "(m11 + m12)*(m11 + m21)/m11",
        "generator": "(m11 + m12)*(m11 + m21) - m11",
        "polynomial": "(1 - x1 - x2)^2 - 4*x1*x2",
    }.items():
        assert sympy.simplify(f"{parts[name]} - ({expected})") == 0
    point = dict.fromkeys(["m11", "m12", "m21", "m22", "m33"], fmpq(1, 16))
    for part in parts["cell"], parts["cell"].conjunction(), parts["conjunction"]:
        assert part.holds(point) and not part.holds(point | {"m33": fmpq(1, 3)})
    assert (parts["block"].rows, parts["block"].columns) == ((1, 2), (1, 2))
    assert parts["completion"][1, 2] * parts["completion"][2, 1] == F(1, 50)
    assert parts["component"].dimension == 1 and parts["component"].samples()[0][3, 3] == 0
    assert (str(parts["range"].low), str(parts["range"].high)) == ("0", "1/5")
    assert (len(parts["class"].pattern), parts["class"].orbit_size) == (1, 4)
    assert isinstance(parts["error"], sa.InputError) and "ragged" in str(parts["error"])
    assert isinstance(parts["partial error"], sa.GaveUpError)
    assert parts["partial error"].pattern.shape == (2, 2, 2, 2)
