"""An option always wins, nothing of a file is lost, and the user sees the reading."""

import io
import pickle
import sys
from collections import Counter
from pathlib import Path
from random import Random

import numpy
import openpyxl
import pandas
import pytest
import scipy.io
import scipy.sparse
from flint import fmpq

import semialg as sa
from semialg.readers import layout
from tests.readers import writers

FILES = Path(__file__).parent / "files"
pytestmark = pytest.mark.filterwarnings(
    "error::semialg.ReadingWarning", "ignore::semialg.SmallCountWarning"
)


def values(literal):
    return sa.read_table(literal).values


def test_the_first_line_of_a_long_table_is_no_row_of_units(cli):
    done = cli("check", FILES / "value_first_p.csv", "--value", "p")
    assert done.status == 1 and done.out.startswith("No")
    assert done.err.endswith(
        "value_first_p.csv: Read as a long table with its values in column 'p': 2x2, rows 'now' "
        "(a, b), columns 'before' (a, b); 4 of 4 cells observed.\n"
    )
    for first in "", "NA", "-":
        assert len(sa.read_table(f"p,A,B\n{first},n,n\n1,n,y\n2,y,n", long=True).values) == 2
        assert sa.read_table(f"p,A,B\n{first},a,a\n1,b,b", value="p").shape == (2, 2)


@pytest.mark.parametrize(
    "name, options, G2, df, total",
    [
        ("value_first", {"value": "count"}, 1782.61, 1, 1721),
        ("count_first", {"value": "y"}, 62.759, 4, 63),
        ("unlisted", {"long": True, "absent": "zero", "unobserved": "0,0,0"}, 6.1445, 3, 565.18),
        ("histories", {"records": True, "unobserved": (0, 0, 0)}, 0.583, 3, 12.946),
    ],
)
def test_the_fits_of_real_layouts(name, options, G2, df, total):
    result = sa.fit(FILES / f"{name}.csv", **options)
    assert (result.G2, result.least_total) == pytest.approx((G2, total), rel=5e-4)
    assert result.df == df


@pytest.mark.parametrize(
    "name, message, answer, cells",
    [
        ("count_first.csv", "--value", "--value y", "20,4,0;3,11,5;0,3,17"),
        ("histories.csv", "--records", "--records --axes c1,c2", "1,3;4,2"),
        ("notes_column.csv", "'recounted'.*--drop notes", "--drop notes", "12,30;25,41"),
        ("long_total.csv", "--long", "--long --margins drop", "12,30;25,41"),
        ("ruled.txt", "--margins drop", "--margins drop", "31,70;14,5"),
        ("typo.csv", r"\(alpha, low\): '0.l25' is not a number$", None, None),
        ("typo_counts.csv", "'12O' is not a number$", None, None),
        ("nbsp.csv", None, "", "1515,300;420,510"),
        ("labels_last.csv", None, "", "12,30;25,41"),
        ("two_header_rows.csv", None, "", "12,30;25,41"),
        ("stata_table.txt", None, "", "121,340;158,402"),
    ],
)
def test_it_is_read_or_the_message_names_what_works(cli, tmp_path, name, message, answer, cells):
    if message:
        with pytest.raises(sa.InputError, match=message):
            sa.fit(FILES / name)
    if answer is not None:
        assert cli("fit", FILES / name, *answer.split(), "-o", tmp_path / "fit.json").status == 0
        assert sa.load(tmp_path / "fit.json").table.values == values(cells)


def test_unlisted_cells():
    histories = pandas.read_csv(FILES / "histories.csv").iloc[:5]
    sparse = "%%MatrixMarket matrix coordinate integer general\n2 2 3\n1 1 5\n1 2 6\n2 1 7"
    listed = sa.read_table(FILES / "unlisted.csv", long=True)
    for data, options, size in [
        (FILES / "unlisted.csv", {"long": True}, 8),
        (listed, {}, 8),
        (histories.value_counts(), {}, 8),
        (Counter([(1, 1), (1, 2), (2, 2), (1, 1)]), {}, 4),
        (sparse, {}, 4),
    ]:
        with pytest.warns(sa.ReadingWarning, match="not listed.*--absent zero"):
            warned = sa.fit(data, **options).table
        assert sa.fit(data, **options, absent="unobserved").table == warned
        first = [warned.label(axis, 1) for axis in range(len(warned.shape))]
        filled = sa.read_table(data, **options, absent="zero", unobserved=[first])
        assert len(filled.values) == size - 1
        assert all(x == warned.values.get(e, 0) for e, x in filled.values.items())


def test_a_listed_gap_is_not_absent():
    table = sa.read_table("a,x,5;a,y,NA;b,x,7;Total,x,12", long=True, absent="zero", margins="drop")
    assert table.values == values("5,?;7,0")
    assert sa.read_table({(1, 1): 5, (1, 2): None}, absent="zero", shape="2x2").values == values(
        "5,?;0,0"
    )
    with pytest.warns(sa.ReadingWarning, match="--absent has no effect"):
        assert sa.read_table("5,?;7,1", absent="zero").values == values("5,?;7,1")


def test_a_history_that_cannot_be_seen():
    with pytest.warns(sa.ReadingWarning, match="--unobserved 0,0,0"):
        assert sa.read_table(FILES / "histories.csv", records=True).values[1, 1, 1] == 0
    assert (
        len(sa.read_table(FILES / "histories.csv", records=True, absent="unobserved").values) == 7
    )


@pytest.mark.parametrize("seed", range(10))
def test_records_and_axes_agree_with_pandas(seed, tmp_path):
    draw = Random(seed)
    levels = {"sex": ["f", "m"], "grade": [2, 3, 5], "town": ["Ulm", "Kiel", "Jena"]}
    frame = pandas.DataFrame({x: draw.choices(known, k=40) for x, known in levels.items()})
    frame.insert(0, "id", range(40))
    frame["hours"] = draw.choices(range(9), k=40)
    frame.to_csv(tmp_path / "people.csv", index=False)
    axes = draw.sample(list(levels), 2)
    for data in frame, tmp_path / "people.csv", frame.to_dict("records"):
        for options, expected in [
            ({"records": True}, frame.groupby(axes).size()),
            ({"value": "hours", "absent": "zero"}, frame.groupby(axes).hours.sum()),
        ]:
            table = sa.read_table(data, axes=",".join(axes), **options)
            found = {table.place(entry): x for entry, x in table.values.items() if x}
            assert found == {f"({a}, {b})": n for (a, b), n in expected.items() if n}
            assert table.is_full
    assert sa.read_table(frame, records=True, drop="hours").shape == (2, 3, 3)


def test_a_sum_is_unobserved_if_a_term_is():
    text = "A,B,C,n\na,x,u,1\na,x,v,?\na,y,u,2\na,y,v,1/2"
    assert sa.read_table(text, axes="B,A").values == values("?;5/2")
    with pytest.warns(sa.ReadingWarning, match="different numbers of lines"):
        sa.read_table(text.rpartition("\n")[0], axes=[1, 2])
    with pytest.raises(sa.InputError, match="row 4, column 'n': '1/O' is not"):
        sa.read_table(text.replace("1/2", "1/O"), axes="A,B", value="n")


def test_what_programs_do_to_a_file_changes_nothing():
    assert sa.read_table(FILES / "labels_last.csv").values == values("12,30;25,41")
    floats = sa.read_table("A,B\n1.0,0.0\n0.0,1.0\n1.0,0.0", records=True, unobserved="0,0")
    assert floats.place(max(floats.values, key=floats.values.get)) == "(1.0, 0.0)"
    assert len(floats.values) == 3
    assert sa.read_table("n,A,B\n(people),,\n5,a,x\n7,b,x", value="n").values == values("5;7")


def test_a_helper_column():
    with pytest.warns(sa.ReadingWarning, match="'diag'.*determine it.*--axes first,second"):
        assert sa.read_table(FILES / "helper_column.csv", value="count").shape == (2, 2, 3)
    table = sa.read_table(FILES / "helper_column.csv", axes="second,first")
    assert table.values == values("22,7;4,31") and "Left out: column 'diag'" in table.reading


@pytest.mark.parametrize(
    "data, given, cells",
    [
        ("1,2;3,4", "diagonal", "?,2;3,?"),
        ("x,2;3,x", "diagonal", "?,2;3,?"),
        ("1,2,3;4,5,6", ["diagonal", "1,3"], "?,2,?;4,?,6"),
        ("1,2;3,4", [(1, 2), [2, 1]], "1,?;?,4"),
        ("g,b,a\na,1,2\nb,3,4", "diagonal", "1,?;?,4"),
        ("g,x,y\na,1,2\nb,3,4", ("b", "x"), "1,2;?,4"),
        ("g,x,y\na,1,2\nb,3,4", [2, 1], "1,2;?,4"),
        ('g,x,"y, z"\na,1,2\nb,3,4', 'a,"y, z"', "1,?;3,4"),
        (",0,1\n0,5,6\n1,7,8", "1,1", "5,6;7,?"),  # Labels come before indices.
    ],
)
def test_unobserved(data, given, cells):
    assert sa.read_table(data, unobserved=given).values == values(cells)


@pytest.mark.parametrize(
    "data, options, message",
    [
        ("1,2;3,4", {"unobserved": "0,0"}, "axis 1 has no single '0'; it has 1 to 2"),
        ("1,2;3,4", {"unobserved": "diag"}, "neither the word diagonal nor a cell"),
        ("g,a,z\na,1,2\nb,3,4", {"unobserved": "diagonal"}, "share only the labels a"),
        ("x,2;y,4", {"unobserved": "diagonal"}, "row 2, column 1: 'y'"),
        ("A,B,n\na,x,1", {"axes": "A"}, "two or more columns"),
        ("A,B,n\na,x,1", {"axes": "A,C"}, "no single column is called 'C'"),
        ("A,B,n\na,x,1", {"axes": "A,n", "value": "n"}, "twice"),
        ("A,B,n\na,x,1", {"records": True, "value": "n"}, "no --value"),
        ("A,B\na,x\nb,\na,y", {"records": True, "header": True}, "row 2 is blank in column 'B'"),
        ("who,A,B\nk,0,1\nl,1,1\nm,1,0\nn,1,0", {"records": True}, "--drop who"),
        ("A,B,n\na,x,1\na,x,2", {"long": True}, "row 2 repeats.*--axes"),
        ("1,2;3,4", {"absent": "0"}, "'zero' or 'unobserved'"),
        ({(1, 1): 1}, {"axes": "1,2"}, "--axes needs rows and columns"),
        ("g,a,b\nx,12 (30%),28 (70%)\ny,5 (50%),5 (50%)", {}, "counts alone"),
        (
            "Frequency|\nRow Pct  |  a |  b\n---------+----+---\nx        |  1 |  3",
            {},
            "counts alone",
        ),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(sa.InputError, match=message):
        sa.read_table(data, **options)


@pytest.mark.parametrize("name", ["csv", "macaulay2", "pmatrix", "gp", "sage, printed", "4ti2"])
def test_an_option_wins_in_a_layout_that_has_no_labels(name):
    grid = sa.read_table("9,7,8;5,1,2;6,3,4").values
    text = writers.MATRICES[name](
        writers.Sample((3, 3), {e: str(x) for e, x in grid.items()}, [], 1)
    )
    skip = {"skip": 1} if name == "4ti2" else {}
    table = sa.read_table(text, header=True, row_labels=True, **skip)
    assert (table.values, table.labels) == (values("1,2;3,4"), (("5", "6"), ("7", "8")))
    assert sa.read_table(text, drop=2, **skip).values == values("9,8;5,2;6,4")


def test_an_option_that_cannot_apply_is_never_silent():
    with pytest.warns(sa.ReadingWarning, match="--header has no effect"):
        sa.read_table(numpy.ones((2, 2, 2)), header=True)
    frame = pandas.DataFrame({"g": ["a", "b"], "x": [1, 3], "y": [2, 4]})
    assert sa.read_table(frame, row_labels=True).labels == (("a", "b"), ("x", "y"))
    assert sa.read_table(frame.set_index("g"), drop="x").labels == (("a", "b"), ("y",))


def test_two_rows_of_labels_are_two_axes():
    table = sa.read_table(",f,,m,\ng,no,yes,no,yes\na,1,2,3,4\nb,5,6,7,8")
    assert table.labels == (("a", "b"), ("f", "m"), ("no", "yes")) and table.values[2, 2, 1] == 7


@pytest.mark.parametrize(
    "text",
    [
        ",a,b\nx,1,5\ny,8,2\nSource: me,,",
        ",a,b\nx,1,5\ny,8,2\n,,\nN = 16,,\n* weighted, and rounded",
        "   a  b\nx  1  5\ny  8  2\n\nCounted by hand",
        "Table 2,,\n,,\n,2019,2020\nx,1,5\ny,8,2",
        ",Year,\nsex,2020,2019\nx,1,5\ny,8,2",
        ",Pain,\narm,Mild,Severe\nx,1,5\ny,8,2",
    ],
)
def test_what_stands_around_a_table_is_left_out_and_named(text):
    table = sa.read_table(text, counts=True, header=True)
    assert (table.shape, table.values) == ((2, 2), values("1,5;8,2"))
    assert "Left out: the " in table.reading


def test_a_label_alone_is_an_unobserved_row_and_the_reading_says_so():
    table = sa.read_table(",a,b\nx,1,5\ny,8,2\nnot known,,")
    assert table.shape == (3, 2) and table.reading.endswith("Nothing is observed in (not known).")


@pytest.mark.parametrize(
    "text",
    [
        ",m,,f,\n,2019,2020,2019,2020\nx,1,5,7,9\ny,12,4,6,8",
        "sex,m,m,f,f\nvote,yes,no,yes,no\narm,,,,\nx,1,5,7,9\ny,12,4,6,8",
        "sex,year,yes,no\nm,2019,1,5\n,2020,7,9\nf,2019,12,4\n,2020,6,8",
    ],
)
def test_levels_of_labels(text):
    table = sa.read_table(text, counts=True, long=False)
    assert (table.shape, table.values) == ((2, 2, 2), values("[[[1,5],[7,9]],[[12,4],[6,8]]]"))


@pytest.mark.parametrize(
    "text, options, message",
    [
        (",1,0\n1,20,180\n0,80,?", {}, "--header"),
        ("age,yes,no\n20,10,3\n30,3,8\n40,15,14", {}, "--row-labels"),
        ("id,A,B\n1,1,0\n2,0,1\n3,1,1\n4,1,0", {"axes": "A,B"}, "--records"),
        ("A,B,cases,pct\nm,y,7,.7\nm,n,3,.3", {"axes": "A,B"}, "--value"),
        ("animal,A,B\nM1,1,0\nM2,0,1\nM3,1,1\nM4,1,0", {}, "--records"),
        ("ch,freq\n11,5\n10,12\n01,7", {}, "capture histories"),
        ("A,B,n\n1,1,5\n1,0,12\n0,1,7\n,,24", {}, "--long"),
        ("A,B,n\n1,1,5\n1,0,12\n0,1,7", {"records": True}, "--value n"),
        ("A,B\n1,0\n0,1\nA,B\n1,0", {"records": True}, "repeats the header"),
        ("id,A,B\n1,1,0\n2,0,1\nTotal,1,1", {"records": True}, "--margins drop"),
        ("A,B\n" + "yes,no\nno,yes\n" * 3 + "yse,no", {"records": True}, "'yse' stands only"),
        ("A,B\n" + "yes,no\nno,yes\n" * 3, {"records": True}, "--unobserved no,no"),
        (",a,b,Total\nx,31,9,40\ny,89,5,85", {"margins": "drop"}, "is not the sum"),
        (",yes,,no,\n,n,%,n,%\nm,1,40,3,60\nf,5,20,20,80", {}, "counts alone"),
        ("A,B\n1,0\n0,1", {"records": True, "long": False}, "--no-long"),
        ("f,a,b\nx,1,5", {"skip": 3}, "no table"),
    ],
)
def test_counts_that_could_be_misread_get_a_message(text, options, message):
    with pytest.raises((sa.InputError, sa.ReadingWarning), match=message):
        sa.read_table(text, counts=True, **options)


def test_a_row_of_words_is_no_row_of_units():
    with pytest.raises(sa.InputError, match="'withheld' is not a number"):
        sa.read_table("g,a,b\nx,withheld,withheld\ny,1,2\nz,3,4")


def test_the_reading_names_what_was_left_out():
    text = "# by hand\nTable 7\nid,g,x,y,Total\n,,(n),(n),(n)\n1,a,1,2,3\n2,b,3,?,9"
    table = sa.read_table(text, margins="drop")
    assert table.reading.split("\n") == [
        "Read as a table: 2x2, rows 'g' (a, b), columns (x, y); 3 of 4 cells observed.",
        "Left out: the title ('Table 7'); the units ('(n) (n) (n)'); column 'id', as row numbers; "
        "the comments ('# by hand'); column 3, 'Total', as a margin.",
    ]
    assert (
        pickle.loads(pickle.dumps(table)).reading == sa.check(table).table.reading == table.reading
    )


def test_every_file_is_told_once_and_a_literal_is_not(cli, tmp_path):
    (tmp_path / "data").write_text("1/4,?\n?,1/25")
    (tmp_path / "target").write_text("1,2\n3,4")
    for words, files in [
        (["complete", tmp_path / "data", "--closest", tmp_path / "target"], 2),
        (["describe", tmp_path / "data"], 1),
        (["mass", "1/4,?;?,1/25"], 0),
    ]:
        assert cli(*words).err.count("Read as") == files


@pytest.mark.parametrize("name", ["csv with labels", "aligned", "markdown", "tabular", "records"])
def test_a_reader_that_loses_a_row_is_caught(name, monkeypatch):
    sample = writers.sample(Random(3), style="words")
    sample.cells = dict.fromkeys(sample.entries(), "7")
    text = (writers.MATRICES | writers.TENSORS)[name](sample)
    assert sa.read_table(text).shape == sample.shape
    spaced = layout.without_spacing
    monkeypatch.setattr(layout, "without_spacing", lambda *given: spaced(*given)[:-1])
    with pytest.raises(sa.InputError, match="has no clear place in the table"):
        sa.read_table(text)


def saved(book, path):
    book.save(path / "book.xlsx")
    return path / "book.xlsx"


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in [0.1, 0.2], [0.3, 0.4]:
        book.active.append(row)
    book.active["A1"].number_format = "0.00%"
    book.active.merged_cells.add("A2:B2")  # Unlike merge_cells, this keeps the covered value.
    hidden = book.create_sheet("old")
    hidden.append([1, 2])
    hidden.sheet_state = "hidden"
    table, text = sa.read_table(saved(book, tmp_path)), sa.read_table("10.00%,0.2;0.3,?")
    assert (table, table.rounding) == (text, fmpq(1, 20000))
    assert sa.read_table(saved(book, tmp_path), sheet="old").values == values("1,2")
    book.active.row_dimensions[2].hidden = book.active.column_dimensions["B"].hidden = True
    with pytest.warns(sa.ReadingWarning, match="hidden.*column B, row 2"):
        assert sa.read_table(saved(book, tmp_path)) == text


def test_a_broken_openpyxl_is_no_bad_workbook(tmp_path, monkeypatch):
    path = saved(openpyxl.Workbook(), tmp_path)
    monkeypatch.setitem(sys.modules, "openpyxl.utils", None)
    with pytest.raises(sa.GaveUpError, match=r"needs openpyxl 3\.0\.6"):
        sa.read_table(path)


@pytest.mark.parametrize("kind", ["uint8", "uint64", "int32"])
def test_what_scipy_writes(kind):
    for form in numpy.array, scipy.sparse.coo_matrix:
        scipy.io.mmwrite(stream := io.BytesIO(), form(numpy.array([[1, 2], [3, 4]], kind)))
        assert sa.read_table(stream.getvalue().decode()).values == values("1,2;3,4")


@pytest.mark.parametrize("space", "\xa0\u202f\u2009")
def test_spaces_between_thousands(space):
    for text in (
        "g,a,b\nx,1 515,300",
        "g      a    b\nx  1 515  300",
        "|g|a|b|\n|-|-|-|\n|x|1 515|300|",
    ):
        assert sa.read_table(text.replace("1 515", f"1{space}515")).values == values("1515,300")


def test_entries_are_no_mask():
    with pytest.warns(sa.ReadingWarning, match=r"Pattern\(shape, entries\)"):
        assert sa.Pattern([(0, 0), (1, 1)]) == sa.Pattern([[0, 0], [1, 1]])
    for entries in [(1, 1), (2, 2)], {(1, 1), (2, 2)}:
        with pytest.raises(sa.InputError, match=r"Pattern\(shape, entries\)"):
            sa.describe(entries)
