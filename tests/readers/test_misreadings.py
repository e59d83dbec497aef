"""Files that could be read in two ways. The reader gets each right, or asks, or warns."""

import unicodedata
import zipfile

import numpy
import openpyxl
import pandas
import pytest

import semialg as sa

pytestmark = pytest.mark.filterwarnings("error::semialg.ReadingWarning")
COUNTS = sa.read_table("8,12,20;12,18,30").values


@pytest.fixture
def read(tmp_path):
    def from_file(text, **options):
        (tmp_path / "table").write_text(text)
        return sa.read_table(tmp_path / "table", **options)

    return from_file


def long(header, line):
    cells = sorted(COUNTS.items())
    rows = (
        line.format(k=k, i=i, j=j, a="ab"[i - 1], x="xyz"[j - 1], n=n)
        for k, ((i, j), n) in enumerate(cells, 1)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "text, named, answer",
    [
        (long("x,y,n", "{i},{j},{n}"), "--long", {"long": True}),
        (long("", "{i},{j},{n}"), "--long", {"long": True}),
        (long("", "{a},{j},{n}"), "--long", {"long": True}),
        (long("rownames,A,B,Freq", "{k},{a},{x},{n}"), "--long", {"long": True}),
        (long("Freq,A,B", "{n},{a},{x}"), "--long", {"long": True}),
        (long("A,B,n,prop", "{a},{x},{n},0.{n}"), "--long", {"value": "n"}),
        (long("A,B,n,prop", "{a},{x},{n},0.{n}"), "--long", {"value": 3}),
        (long("X,A,B,n", "{k},{a},{x},{n}"), "--long", {"long": True, "row_labels": True}),
        (long("2 3 6", "{i} {j} {n}"), "--skip 1", {"long": True, "skip": 1}),
        ("1,8,12,20\n2,12,18,30", "--row-labels", {"row_labels": True}),
        (",1,2,3\n1,8,12,20\n2,12,18,30", "--header", {"header": True}),
        ("sex,0,1,2\nf,8,12,20\nm,12,18,30", "--header", {"header": True}),
        (",0.5,1,2\nf,8,12,20\nm,12,18,30", "--header", {"header": True}),
        ("dose,x,y,z\n0.5,8,12,20\n1.5,12,18,30", "--row-labels", {"row_labels": True}),
        (long("A,B,Freq", "{i}.5,{j}.5,{n}"), "--long", {"long": True}),
        (long("A,B,0", "{a},{x},{n}"), "--long", {"long": True, "header": True}),
        (long("A,B,f,m", "{a},{x},{n},7{k}"), "--long", {"value": "f"}),
        ("2,3,\n8,12,20\n12,18,30", "--skip 1", {"skip": 1}),
        ("x,y,z\n-,-,-\n8,12,20\n12,18,30", "--blank-lines drop", {"blank_lines": "drop"}),
    ],
)
def test_a_question_names_an_option_that_works(read, text, named, answer):
    with pytest.raises(sa.InputError, match=named):
        read(text, total=100)
    assert read(text, total=1, **answer).values == COUNTS


@pytest.mark.parametrize(
    "text, named",
    [
        (long("A,B,n,prop", "{a},{x},{n},0.{n}"), "--value"),
        (long("X,A,B,n", "{k},{a},{x},{n}"), "--row-labels"),
        (long("A,B,f,m", "{a},{x},{n},7{k}"), "--value"),
        (long("A,B,0", "{a},{x},{n}"), "--header"),
    ],
)
def test_a_long_table_with_one_column_too_many(read, text, named):
    with pytest.raises(sa.InputError, match=named):
        read(text, long=True)


@pytest.mark.parametrize(
    "text",
    [
        "8,12,20\n12,18,30",
        ",x,y,z\na,8,12,20\nb,12,18,30",  # Here z = x + y by chance.
        "2 3\n8 12 20\n12 18 30",
        '"","group","x","y","z"\n"1","a",8,12,20\n"2","b",12,18,30',
        '"","3","4","5"\n"4",8,12,20\n"6",12,18,30',
        '"0" "1" "7"\n"0" 8 12 20\n"1" 12 18 30',
        "             x   y   z\nLos Angeles  8  12  20\nNew York    12  18  30",
        "B      False  True    z\nA\nFalse      8     12  20\nTrue      12     18  30",
        "   3  4  5\n          \n4  8 12 20\n6 12 18 30",
        "id,x,y,z\n1,8,12,20\n2,12,18,30",
        ",0,1,2\n0,8,12,20\n1,12,18,30",
        "g,x,y,z\n,kg,kg,kg\na,8,12,20\nb,12,18,30",
        "8 12 20\n12 18 30",
    ],
)
def test_no_question_is_needed(read, text):
    table = read(text, total=100)
    assert {entry: 100 * x for entry, x in table.values.items()} == COUNTS


@pytest.mark.parametrize(
    "text, shape",
    [
        ("4,6,10\n6,9,15\n10,15,25", (3, 3)),
        (",a,b,c\na,4,6,10\nb,6,9,15\nc,10,15,25", (3, 3)),
        (",6,10\n6,9,15\n10,15,25", (3, 3)),
        ("1,3,2\n2,6,4\n3,9,6\n4,12,8", (4, 3)),
        ("no,yes\n5,10\n7,14", (2, 2)),
        (",x,y\nsome,5,9\nall,1,2", (2, 2)),
        (",x,y\na,-,-\nb,1,2", (2, 2)),
    ],
)
def test_what_only_looks_like_something_else_is_data(read, text, shape):
    assert read(text, total=100).shape == shape


def test_several_levels_of_rows(read):
    table = read("A,B,f,m\nx,u,3,5\n,v,2,7\ny,u,6,1\n,v,4,9", long=False)
    assert (table.shape, table.values[2, 2, 1]) == ((2, 2, 2), 4)


@pytest.mark.parametrize(
    "text, options, message, shape",
    [
        (",3,4,5\n4,1,8,2\n6,2,4,1", {}, "--header", (3, 4)),
        ("cyl,gear,n\n4,1,1\n6,2,5", {"long": True}, "'cyl' are read as indices", (6, 2)),
        ("A,B,n\nx,1,1\n,2,2\ny,1,3\n,2,4", {"long": True}, "the one above it", (2, 2)),
        ("1 2\n3 4", {}, "--skip 1", (2, 2)),
    ],
)
def test_a_weak_sign_is_a_warning(read, text, options, message, shape):
    with pytest.warns(sa.ReadingWarning, match=message):
        assert read(text, **options).shape == shape


def test_thousands_in_a_file_with_semicolons(read):
    with pytest.raises(sa.InputError, match="--decimal"):
        read(";a;b\nx;1.200;3.400\ny;2.100;500")


def test_a_diagonal_keeps_its_first_axis(read):
    assert read("i,j,k,p\n1,1,1,.1\n2,2,2,.1\n3,3,3,.1", long=True).shape == (3, 3, 3)


def test_blank_cells_keep_their_columns(read):
    expected = sa.read_table("?,6,10;6,?,15;10,15,?").values
    assert read("   \n     a  b  c\n  a     6 10\n  b  6    15\n  c 10 15   \n").values == expected
    assert read("    6 10\n 6    15\n10 15\n", header=False).values == expected
    with pytest.raises(sa.InputError, match="--delimiter aligned or --delimiter space"):
        read("5    7\n5 7")
    assert read("5    7\n5 7", delimiter="space").shape == (2, 2)
    assert read("5    7\n5 7", delimiter="aligned").shape == (2, 3)


@pytest.mark.parametrize(
    "name", ["Total", "Overall", "Σ", "Yhteensä", "合計", "Итого", "Cyfanswm", ""]
)
@pytest.mark.parametrize("axes", ["both", "row", "column"])
def test_margins(read, name, axes):
    rows = [
        ["A", "x", "y", "z", name],
        ["a", 8, 12, 20, 40],
        ["b", 12, 18, 30, 60],
        [name, 20, 30, 50, 100],
    ]
    rows = [row[: 4 if axes == "row" else 5] for row in rows[: 3 if axes == "column" else 4]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    with pytest.raises(sa.InputError, match="--margins drop"):
        read(text)
    assert read(text, margins="drop") == sa.PartialTable(
        (2, 3), COUNTS, (("a", "b"), ("x", "y", "z"))
    )
    assert read(text, margins="keep").shape == (len(rows) - 1, len(rows[0]) - 1)


def test_margins_that_hold_unobserved_cells_or_are_rounded(read):
    for text in (
        ",x,y,All\na,,2,9\nb,3,,7",
        "g,no,yes,Cyfanswm\nup,.33,.33,.67\ndown,.1,.23,.33\nCyfanswm,.43,.57,1",
    ):
        with pytest.raises(sa.InputError, match="--margins drop"):
            read(text)
        assert read(text, margins="drop").shape == (2, 2)


def test_a_sum_that_may_be_chance_is_a_warning(read):
    text = ",low,mid,high\nup,8,12,20\ndown,12,18,30"
    with pytest.warns(sa.ReadingWarning, match="'high', is the sum"):
        assert read(text).values == COUNTS
    assert read(text, total=100).shape == (2, 3)
    with pytest.raises(sa.InputError, match="--margins drop"):
        read(text, total=50)
    assert (read(text, margins="keep").shape, read(text, margins="drop").shape) == ((2, 3), (2, 2))
    with pytest.warns(sa.ReadingWarning, match="none is dropped"):
        assert read("1,2\n3,4", margins="drop").shape == (2, 2)
    assert read("1,2,3\n2,5,7\n3,7,10", margins="drop").shape == (2, 2)


def test_frames():
    rows = [
        (a, x, int(COUNTS[i, j])) for i, a in enumerate("ab", 1) for j, x in enumerate("xyz", 1)
    ]
    tidy = pandas.DataFrame(rows, columns=["A", "B", "n"])
    crossed = pandas.crosstab(tidy.A, tidy.B, tidy.n, aggfunc="sum", margins=True)
    for frame, named, answer in (
        (tidy, "long=True", {"long": True}),
        (crossed, "--margins drop", {"margins": "drop"}),
    ):
        with pytest.raises(sa.InputError, match=named):
            sa.read_table(frame)
        assert sa.read_table(frame, **answer).values == COUNTS
    for data in tidy.groupby(["A", "B"]).n.sum(), tidy.to_dict("records"):
        assert sa.read_table(data).values == COUNTS
    assert sa.read_table(rows, long=True).values == COUNTS
    (completion,) = sa.completions(crossed, margins="drop", total=100)
    assert list(completion.to_pandas().columns) == list("xyz")


def test_the_margins_of_a_tensor():
    tidy = pandas.DataFrame(
        [(a, b, c, 1) for a in "ab" for b in "xy" for c in "pq"], columns=list("ABCn")
    )
    printed = str(pandas.crosstab(tidy.A, [tidy.B, tidy.C], margins=True))
    assert sa.read_table(printed, margins="drop").values == sa.read_table(tidy, long=True).values


def test_labels_that_are_nearly_the_same(read):
    composed, decomposed = (unicodedata.normalize(form, "Orléans") for form in ("NFC", "NFD"))
    assert read(f"yes,{composed},1\nno,{decomposed},2", long=True).shape == (2, 1)
    for other in "lyon", "Ly on", "Lyon\u200b":
        with pytest.warns(sa.ReadingWarning, match="differ only in case or spacing"):
            assert read(f"yes,Lyon,1\nno,{other},2", long=True).shape == (2, 2)
    with pytest.warns(sa.ReadingWarning, match="stands twice"):
        read(f",{composed},{decomposed}\na,1,2")


def test_units_do_not_replace_the_labels(read):
    table = read("group,low,mid\n,-,-\nnorth,0.08,0.12\nsouth,0.12,")
    assert table.labels == (("north", "south"), ("low", "mid"))


def workbook(path, rows, *replacements):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for old, new in replacements:
                text = text.replace("<v />", "<v></v>").replace("<v/>", "<v></v>").replace(old, new)
            archive.writestr(name, text)
    return path


def test_spreadsheet_errors(read, tmp_path):
    for error in "#DIV/0!", "#WERT!", "Err:502", "#####", "=A1*2":
        with pytest.raises(sa.InputError, match=r"row 1, column 1: .* spreadsheet"):
            read(f"{error},{error}\n.25,.25\n.25,.25")
    with pytest.raises(sa.InputError, match=r"cell B1.*#REF!"):
        sa.read_table(workbook(tmp_path / "a.xlsx", [[1, "#REF!"], [1, 1]]))
    assert len(sa.read_table(workbook(tmp_path / "a.xlsx", [[1, "#N/A"]])).values) == 1


def test_formulas(tmp_path):
    rows, path = [[0.2, '=IF(A1="","",A1*4)'], ["?", 0.2]], tmp_path / "a.xlsx"
    zero, computed = ("<v></v>", "<v>0</v>"), ('fullCalcOnLoad="1"', "")
    for replacements in [], [zero]:
        with pytest.raises(sa.InputError, match=r"cell B1.*no saved value"):
            sa.read_table(workbook(path, rows, *replacements))
    assert sa.read_table(workbook(path, rows, zero, computed)).values[1, 2] == 0
    assert len(sa.read_table(workbook(path, rows, ('<c r="B1"', '<c r="B1" t="str"'))).values) == 2


@pytest.mark.parametrize("kind", ["Int64", "UInt64", "object", "category"])
def test_whole_numbers_keep_their_digits(kind):
    column = pandas.Series([2**53 + 1, None], dtype="Int64").astype(kind)
    assert sa.read_table(pandas.DataFrame({"x": column})).values == {(1, 1): 2**53 + 1}


@pytest.mark.parametrize(
    "data", [[[float(2**53 + 1)]], numpy.float32([[123456789]]), "1.23457E+11,1"], ids=str
)
def test_digits_that_are_already_lost(data):
    with pytest.warns(sa.ReadingWarning, match="lost digits"):
        sa.read_table(data)


def test_counts_without_a_total_get_a_hint(cli):
    assert "--total 100" in cli("check", "8,12,20;12,18,30").out
    assert "--total N" in cli("complete", "8,12,20;12,?,30").out
    assert "semialg fit" in sa.check("8,12,20;12,18,30").note and not sa.check("1,?").note
    for verdict in sa.check("8,12;12,?", total=20), sa.check("1/2,2"):
        assert verdict.note.startswith("To test counts")
