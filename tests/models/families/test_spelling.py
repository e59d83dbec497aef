"""The ways to name a model. R says what a formula means, and 4ti2 what its files do."""

import json
import pickle
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas
import pytest
import sympy

import semialg as sa
from tests.oracles import toric
from tests.oracles.programs import run

CUBE = "[[[0.1,null],[null,null]],[[null,null],[null,0.1]]]"
LONG = "Sex,Eye colour,Age,p\nf,blue,old,0.1\nm,grey,young,0.1\n"
A = [[2, 1, 0], [0, 1, 2]]


def model_of(spelling, data=CUBE, **options):
    return sa.check(data, model=spelling, **options).model


def random_formula(draw, depth):
    if not depth or draw.random() < 0.15:
        return draw.choice("ABCD")
    left, right = (random_formula(draw, depth - 1) for _ in range(2))
    return draw.choice(
        [*(f"{left} {x} {right}" for x in "++*:-/"), f"({left})^2", f"({left}):({right})"]
    )


def test_formulas_mean_what_they_do_in_r():
    draw = random.Random(0)
    formulas = [random_formula(draw, 3) for _ in range(300)] + ["(A-A)*B + C", "(A-A)/B"]
    script = "".join(f'cat(attr(terms(~{f}), "term.labels"), ";\\n")\n' for f in formulas)
    answers = run(["R", "--no-echo", "--vanilla"], script).splitlines()
    table = sa.read_table("A,B,C,D,p\na,a,a,a,0.1\nb,b,b,b,0.1", long=True)
    for formula, answer in zip(formulas, answers, strict=True):
        margins = ",".join(answer.translate(str.maketrans("ABCD", "1234", ":;")).split())
        if margins:
            assert model_of(formula, table) == model_of(margins, table), formula
        else:
            with pytest.raises(sa.InputError, match="no term is left"):
                model_of(formula, table)


@pytest.mark.parametrize(
    "spelling, name",
    [
        ("23, 31", "13,23"),
        ("~(1+2+3)^2 - 1:3", "12,23"),
        ("p ~ .^2", "12,13,23"),
        ("Sex*`Eye colour` + Age", "12,3"),
        ("Sex:Age, 2", "13,2"),
        ("Age", "3"),
        (".^2 - 1:3", "12,23"),
        ("-Sex + +Age", "3"),
        ("1,2,3", "independence"),
        (" IID ", "iid"),
    ],
)
def test_spellings(spelling, name, loaded):
    table = sa.read_table(LONG, long=True)
    model = model_of(spelling, table)
    assert str(model) == name and model == model_of(name) and len({model, model_of(name)}) == 1
    assert (
        pickle.loads(pickle.dumps(model)) == loaded(json.loads(sa.export(model, "json"))) == model
    )
    assert model_of(spelling, loaded(json.loads(sa.export(table, "json")))) == model


@pytest.mark.parametrize(
    "shape, name",
    [
        ((3, 3), "iid"),
        ((3, 3), "symmetry"),
        ((4, 4), "quasi-symmetry"),
        ((2, 3, 2), "12,23"),
        ((2, 3), "1,2"),
    ],
)
def test_matrices_and_dimensions(shape, name):
    model, expected = model_of(name, {}, shape=shape), toric.toric(shape, name).rows
    assert sorted(map(tuple, model.matrix(shape))) == sorted(expected)
    assert model.dimension(shape) == toric.rank(expected) - 1


def test_the_files_of_4ti2(tmp_path):
    (tmp_path / "pairs.mod").write_text("3\n2 2 2\n2\n2 1 3\n2 3 2\n")
    assert model_of(tmp_path / "pairs.mod") == model_of("13,23")
    (tmp_path / "all.mod").write_text("3\n2 2 2\n3\n2 1 2\n2 2 3\n2 3 1\n")
    run(["4ti2-genmodel", "-q", tmp_path / "all"])
    with pytest.warns(sa.ReadingWarning, match="first index fastest"):
        ours, theirs = (model_of(str(tmp_path / x)).matrix("2x2x2") for x in ("all.mod", "all.mat"))
    assert sorted(ours) == sorted(theirs)


def test_a_matrix_of_any_library(loaded):
    models = {
        sa.LogLinear(x)
        for x in (A, np.array(A), np.array(A, float), sympy.Matrix(A), pandas.DataFrame(A))
    }
    assert models == {sa.LogLinear(A, ["1", 1.0, 1])} != {weighted := sa.LogLinear(A, [1, 0.5, 1])}
    assert loaded(json.loads(sa.export(weighted, "json"))) == weighted
    assert repr(weighted) == "LogLinear([[2, 1, 0], [0, 1, 2]], weights=[1, '1/2', 1])"


def test_the_names_of_a_frame():
    frame = pandas.DataFrame([[0.1, None], [None, 0.1]]).rename_axis(index="A", columns="B")
    assert str(model_of("B", frame)) == "2"


def test_states_are_matched_by_label():
    found = sa.completions("from,to,p\na,b,0.2\nb,a,0.2\nb,b,0.5", model="symmetry", long=True)
    assert found[0].to_pandas().loc["a", "a"] == 0.1
    for rows in "a,b,0.2\nb,c,0.2", "a,a,0.2\nb,c,0.2", "1,0,0.2\n2,1,0.2":
        with pytest.raises(sa.InputError, match="share only some labels"):
            sa.check(f"from,to,p\n{rows}", model="iid", long=True)


@pytest.mark.parametrize("states", [[0, 1], [1, 2], ["a", "b"]])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_frame_with_one_axis_reversed(states, axis):
    whole = pandas.DataFrame([[0.1, 0.2], [0.2, 0.5]], states, states)
    frame = whole.sort_index(axis=axis, ascending=False)
    (found,) = sa.completions(frame, model="symmetry")
    assert found.to_pandas().loc[states, states].equals(whole)
    assert not sa.check(frame.set_axis(states, axis=axis), model="symmetry")
    assert sa.describe("xx/xx", lifted=True, model="symmetry").contains(frame)


def test_labels_count_in_proofs_and_patterns(loaded):
    no, turned = sa.check(".2,.5;.1,.2", model="symmetry"), sa.read_table(",a,b\nb,.2,.5\na,.1,.2")
    assert sa.check(turned, model="symmetry") and not sa.verify(replace(no, table=turned))
    fields = json.loads(sa.export(no, "json"))
    fields["data"]["labels"] = [["b", "a"], ["a", "b"]]
    with pytest.raises(sa.InputError, match="does not prove"):
        loaded(fields)
    assert sa.algebraic_matroid(",a,b\nb,?,.5\na,.1,?", model="symmetry").rank == 2
    named = sa.read_table(LONG, long=True)
    assert str(sa.describe(named, lifted=True, model="Sex*Age").model) == "13"


@pytest.mark.parametrize("formula", ["p ~ 1", "~1", ". - 1", "Sex + Age - 1", "0 + Sex"])
def test_an_intercept_is_no_axis(formula):
    with pytest.raises(sa.InputError, match="intercept"):
        model_of(formula, LONG, long=True)


FILES = {
    "short.mat": "2 4\n1 1 1 1\n0 1 2\n",
    "long.mat": "1 4\n1 1 1 1\n7\n",
    "word.mat": "1 4\n1 1 x 1\n",
    "three.mat": "1 3\n1 1 1\n",
    "affine.mat": "1 4\n1 2 3 4\n",
    "empty.mat": "",
    "cube.mod": "3\n2 2 2\n1\n1 1\n",
    "axis.mod": "2\n2 2\n1\n2 1 3\n",
}
SQUARE = "1/9,?;?,1/9"


@pytest.mark.parametrize(
    "words, cause",
    [
        ("check 1/9,?,? --model iid", "square table, with axes of one length, not 1x3"),
        ("describe 2x2x2:diag --lifted --model symmetry", "square matrix, not 2x2x2"),
        (f"check {SQUARE} --model 13", "no axis '3'"),
        (f"check {SQUARE} --model 12,", "one comma between"),
        (f"check {SQUARE} --model quasi-independence", "is the default model"),
        (f"check {SQUARE} --model 11", "an axis twice"),
        (f"check {SQUARE} --model A*B", "no axis 'A'; the axes have no names"),
        (f"check {SQUARE} --model 1+", "ends where an axis must come"),
        (f"check {SQUARE} --model (1+2", "closing bracket"),
        (f"check {SQUARE} --model 1$2", "'$' at character 2"),
        (f"check {SQUARE} --model {'(' * 999}1", "nested too deeply"),
        (f"check {SQUARE} --model exit()", "no axis 'exit'"),
        (f"check {SQUARE} --model symetry", "did you mean symmetry?"),
        (f"check {SQUARE} --model mixture:2 --rank 3", "not both"),
        (f"check {SQUARE} --model iid --rank 2", "not both"),
        (f"check {SQUARE} --model missing.mat", "missing.mat: it cannot be read"),
        (
            f"check {SQUARE} --model short.mat",
            "2x4 matrix that its first line announces, but has 7",
        ),
        (f"check {SQUARE} --model long.mat", "line 3: '7' comes after"),
        (f"check {SQUARE} --model word.mat", "line 2: 'x' is not a whole number"),
        (f"check {SQUARE} --model three.mat", "3 columns, but the shape 2x2 has 4 cells"),
        (f"check {SQUARE} --model affine.mat", "all-ones vector"),
        (f"check {SQUARE} --model empty.mat", "number of rows"),
        (f"check {SQUARE} --model cube.mod", "for the shape '2x2x2'"),
        (f"check {SQUARE} --model axis.mod", "margin 1 has the axis '3'"),
        (f"check {SQUARE} --model iid --tolerance 0.1", "not the model iid"),
        (f"complete {SQUARE} --model iid --closest uniform", "--closest is for rank-one matrices"),
        ("describe x./.x/.. --model iid", "needs a square table"),
        ("strata x./.x --model 13", "no axis '3'"),
        ("ideal x./.x --model iid --rank 2", "not both"),
        ("fit 9,8;7,6 --model symmetry", "independence only"),
        ("plot region x./.x --model iid -o region.png", "independence only"),
    ],
)
@pytest.mark.every_case
def test_bad_input_gets_one_line(cli, words, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)
    done = cli(*words.split())
    assert (done.status, done.out) == (2, "") and cause in done.err and done.err.count("\n") == 1


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([[1, 1]], "a list of rows"),
        ([[[1, 1], [1]]], "row 2 has length 1"),
        ([[[1, 0.5]]], "row 1, column 2"),
        ([A, [1, 2]], "3 columns, and 2 weights"),
        ([A, [1, 0, 1]], "weight 2 must be positive"),
    ],
)
def test_a_bad_matrix(arguments, cause):
    with pytest.raises(sa.InputError, match=cause):
        sa.LogLinear(*arguments)


def test_every_answer_has_its_model():
    found = sa.completions(SQUARE)
    answers = [found, found[0], found.verdict, found.closest(), sa.fit("90,80;70,60")]
    answers += [f("x./.x") for f in (sa.describe, sa.strata, sa.cycle_ideal, sa.algebraic_matroid)]
    assert {str(answer.model) for answer in answers} == {"independence"}
    two = sa.completions("1/9,0,0;0,?,1/9;0,2/9,?", 2)
    assert two.model == two[0].model == sa.describe("xx/x.", rank=2).lifted().model
    assert sa.check(SQUARE, model=two.model).rank == 2 == replace(found.verdict, rank=2).model.rank


def test_released_files_are_of_independence_or_of_their_rank():
    release = Path(__file__).parents[2] / "release"
    opened = [pickle.loads(path.read_bytes()) for path in release.glob("*/*.pickle")]
    ranked = [
        x for x in opened if isinstance(x, (sa.Verdict, sa.Completions, sa.Description, sa.Ideal))
    ]
    assert {str(x.model) for x in ranked} >= {"independence", "rank at most 2"}
    assert all(x.model.rank == x.rank for x in ranked)


def test_the_page_for_contributors_shows_the_whole_family():
    root = Path(__file__).parents[3]
    shown = re.search(r"```python\n(.*?)```", (root / "docs/contributing.md").read_text(), re.S)
    assert shown[1] + "\n\n" in (root / "semialg/models/families/symmetry.py").read_text()
