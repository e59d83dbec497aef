"""What `fit` reads, says, saves and draws."""

import json
import pickle
import random
import re
import warnings

import numpy as np
import pytest
from pytest import approx

import semialg as sa
from tests.oracles.edits import edits
from tests.readers import writers
from tests.statistics.test_fits import MOBILITY, STROKE

pytestmark = pytest.mark.filterwarnings("ignore::semialg.SmallCountWarning")

FITS = {
    "unknown total": lambda: sa.fit(STROKE),
    "mixture": lambda: sa.fit("30,?;?,30", 100),
    "not convex": lambda: sa.fit("?,10,9;12,?,10;8,11,?", 400),
    "face": lambda: sa.fit("0,180,4;80,?,?;0,7,9"),
    "listed": lambda: sa.fit("3,1;1,3", exact=True),
    "conditional": lambda: sa.fit(STROKE, exact=True, draws=500),
    "bootstrap": lambda: sa.fit("4,?;?,3", 8, exact=True, draws=100),
    "tensor": lambda: sa.fit([[[9, 8], [7, 6.5]], [[5, 6], [7, None]]], "55.25"),
}


def said(result):
    return " ".join(sa.export(result).split())


@pytest.mark.parametrize(
    "words, cause",
    [
        ("1,-2;3,4", "row 1, column 2"),
        ("30,?;?,30 --total 59", "more than the total"),
        ("1,2;3,4 --total 11", "no cell is unobserved"),
        ("1,2;3,4 --total -1", "total"),
        ("0,0;0,?", "every count is zero"),
        ("?,?;?,? --total 3", "no cell is observed"),
        ("1,2.5;3,4 --exact", "entry (1, 2)"),
        ("1,?;?,4 --exact --total 9.5", "the total is"),
        ("1,2;3,4 --exact --seed -1", "the seed"),
        ("1,2;3,4 --exact --draws 0", "draws"),
        ("1,2;3,4 --draws 10", "--exact"),
        ("1,2;3,4 --format singular", "text, latex or json"),
    ],
)
def test_bad_input_is_one_line(cli, words, cause):
    done = cli("fit", *words.split())
    (line,) = done.err.splitlines()
    assert (done.status, done.out) == (2, "") and cause in line


@pytest.mark.parametrize("words", ["1e200,1;1,1", "1e-200,1;1,1", "1e10,1;1,1 --exact"])
def test_numbers_past_floats_give_up(cli, words):
    assert cli("fit", *words.split()).status == 3


def test_the_status_is_0_whatever_follows(cli):
    for data, finding in (STROKE, "is not rejected"), (MOBILITY, "is rejected"):
        done = cli("fit", data)
        question, answer = " ".join(done.out.partition("  G^2")[0].split()).split(". ")
        assert done.status == 0 and "independent variables" in question and finding in answer
        assert "floating point" in done.out


def test_the_report_has_its_caveats():
    assert "on a face: it is zero in 2 observed cells, namely (1, 1), (3, 1)" in said(
        FITS["face"]()
    )
    assert "least total is infinite" in said(FITS["face"]())
    assert "Nothing follows" in said(sa.fit("20,180;80,?"))
    assert "not certified" in sa.export(FITS["not convex"](), "latex", bare=True)
    assert "certified" not in said(FITS["mixture"]())
    assert "just as well" in said(sa.fit("?,10,10;10,?,10;10,10,?", 400))
    assert "just as well" not in said(FITS["not convex"]())
    with sa.limits(starts=1):
        assert "No start was heavy on 1 unobserved cell" in said(sa.fit(MOBILITY, 19912))


def test_small_counts_warn():
    with pytest.warns(
        sa.SmallCountWarning, match="4 of the fitted counts.* are below 5.*--exact"
    ) as caught:
        assert "inaccurate" in said(sa.fit("3,1;1,3"))
    assert caught[0].filename == __file__
    with pytest.warns(sa.SmallCountWarning, match="1 of the fitted counts"):
        sa.fit("100,10;10,?", 121)  # The unobserved cell is the small one.
    with warnings.catch_warnings(action="error"):
        sa.fit("3,1;1,3", exact=True), sa.fit("6,4;4,6"), sa.fit("1,2;3,?")


@pytest.mark.parametrize("format", ["text", "latex"])
@pytest.mark.parametrize("name", ["unknown total", "not convex"])
def test_the_printed_numbers_are_the_attributes(name, format):
    result = FITS[name]()
    text = sa.export(result, format).replace(r"\approx", "≈").replace(r" \times 10^{", "e")
    for label, value in ("G^2", result.G2), ("X^2", result.X2), (" p", result.p_value):
        printed = re.search(rf"{re.escape(label)} ≈ ([-\d.e]+\d)", text)[1]
        assert float(printed) == approx(value, rel=5e-3)
    tables = text.partition("fitted counts, the")[2].partition("The unobserved")[0]
    values = np.array([result.fitted, result.residuals], float)
    printed = list(map(float, re.findall(r"-?\d+\.\d+", tables)))
    assert printed == approx(values[~np.isnan(values)], abs=0.0051)


def test_a_large_table_lists_its_worst_cells():
    table = np.full((60, 60), 20)
    table[6, 8] = 90
    assert re.search(r"residual \(7, 9\) 90 22\.\d\d 14\.\d\d", said(sa.fit(table)))
    sparse = sa.fit({(i, i): 9 for i in range(1, 4001)})
    assert sparse.least_total == approx(9 * 4000**2)
    with pytest.raises(sa.LimitError, match="expected"):
        sa.export(sparse, "json")


@pytest.mark.parametrize("name", FITS)
def test_it_is_saved_and_comes_back(name, loaded):
    result = FITS[name]()
    fields = json.loads(sa.export(result, "json"))
    for field in "G2", "X2", "df", "p_value", "fitted":
        assert fields[field] == getattr(result, field)
    assert (fields["least_total"] or np.inf) == result.least_total
    for again in loaded(fields), pickle.loads(pickle.dumps(result)):
        assert again == result and repr(again) == repr(result)
    assert b"numpy" not in pickle.dumps(result) and b"statistics" not in pickle.dumps(result)


@pytest.mark.parametrize("name", FITS)
def test_a_damaged_file_is_refused(name, loaded):
    fields = json.loads(sa.export(FITS[name](), "json"))
    for field in "G2", "X2", "df", "p_value":
        with pytest.raises(sa.InputError, match=f"damaged.*{field}"):
            loaded(fields | {field: fields[field] * 2 + 1})
    changes, refused = list(edits(fields)), 0
    for place, edited in random.Random(name).sample(changes, 80):
        try:
            assert repr(loaded(edited)), place
        except sa.SemialgError:
            refused += 1
    assert refused > 40


def test_a_table_that_was_read_with_its_total_keeps_it():
    table = sa.read_table("30,?;?,30", total=100)
    assert sa.fit(table) == sa.fit("30,?;?,30", 100) != sa.fit("30,?;?,30")
    assert sa.fit(table, 110) == sa.fit("30,?;?,30", 110)


@pytest.mark.filterwarnings("ignore::semialg.ReadingWarning")
@pytest.mark.parametrize("layout", [*writers.MATRICES, *writers.TENSORS])
def test_every_layout_is_read_without_a_total(layout, tmp_path):
    sample = writers.sample(random.Random(8), 2 if layout in writers.MATRICES else 3, "words")
    sample.cells = {e: str(10 + 3 * e[0] * e[1] ** 2) for e in sample.entries() if sum(e) % 4}
    (tmp_path / "table").write_text((writers.MATRICES | writers.TENSORS)[layout](sample))
    delimiter = "aligned" if layout == "aligned without labels" else None
    result = sa.fit(tmp_path / "table", long="long" in layout or None, delimiter=delimiter)
    assert result.expected == sa.fit(sample.cells, shape=sample.shape).expected


@pytest.mark.parametrize(
    "text, shape",
    [("low,high\n20,180\n80,?", (2, 2)), ("12,30,41\n2.5,7.25,9\n3.5,1,8", (3, 3))],
)
def test_whole_numbers_are_not_taken_for_labels(text, shape, tmp_path, cli):
    (path := tmp_path / "counts.csv").write_text(text)
    assert sa.fit(path).table.shape == shape
    assert json.loads(cli("fit", path, "--format", "json").out)["data"]["shape"] == list(shape)


@pytest.mark.parametrize(
    "text, option",
    [
        ("2019,2020,2021\n10,20,30\n15,22,31", "--header"),
        ("age,yes,no\n18,5,20\n19,9,12\n20,15,7", "--row-labels"),
    ],
)
def test_a_run_of_numbers_is_warned_of(text, option, tmp_path):
    (path := tmp_path / "counts.csv").write_text(text)
    with pytest.warns(sa.ReadingWarning, match=option):
        sa.fit(path)


@pytest.mark.parametrize("text", ['"1,200",41.5\n30,9', "1.200;41,5\n30;9", "1.200;41\n30;9"])
def test_a_mark_between_thousands_is_asked_about(text, tmp_path):
    (path := tmp_path / "counts.csv").write_text(text)
    with pytest.raises(sa.InputError, match="--decimal"):
        sa.fit(path)
    assert sa.fit(path, decimal="." if '"' in text else ",").table.values[1, 1] == 1200


@pytest.mark.parametrize(
    "words",
    [STROKE, "30,?;?,30 --total 100", "30,?;?,30 --total 50", "1,2;3,4 --total 11", "2.5,1;3,4"],
)
def test_a_no_on_counts_points_to_a_fit_that_works(cli, words):
    data, *total = words.split()
    advice = re.search(r"use semialg fit(.*)\.", " ".join(cli("check", data, *total).out.split()))
    assert cli("fit", data, *total * ("the same" in advice[1])).status == 0


def test_a_no_on_probabilities_does_not(cli):
    assert "fit" not in cli("check", "1/3,?;?,1/3").out


def test_the_picture_has_each_residual_in_its_place(cli, tmp_path):
    result = sa.fit([[[9, 2], [7, 16]], [[5, 26], [7, None]]], 80)
    axes = sa.plot_residuals(result).axes[0]
    residuals = np.array(result.residuals, float).reshape(4, 2)
    assert np.ma.filled(axes.collections[0].get_array(), np.nan).ravel() == approx(
        residuals.ravel(), nan_ok=True
    )
    assert len(axes.texts) == 7
    for text in axes.texts:
        j, i = map(int, text.get_position())
        assert float(text.get_text().replace("−", "-")) == approx(residuals[i, j], abs=0.051)
    assert [x.get_text() for x in axes.get_yticklabels()] == ["1, 1", "1, 2", "2, 1", "2, 2"]
    assert cli("plot", "residuals", STROKE, "-o", tmp_path / "r.png").status == 0
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(sa.InputError, match="result of fit"):
        sa.plot_residuals(STROKE)
