import gzip
from fractions import Fraction

import numpy
import openpyxl
import pandas
import pytest
import sympy
from flint import fmpq

import semialg as sa

VALUES = {(1, 1): fmpq(1, 4), (2, 2): fmpq(1, 25)}
LABELS = (("é", "b"), ("c", "d"))
ROWS = [[0.25, numpy.nan], [numpy.nan, 0.04]]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "data"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "data",
    [
        "1/4,?;?,0.04",
        "[[0.25, null], [null, 4e-2]]",
        [[Fraction(1, 4), None], ["NA", "4%"]],
        {(1, 1): "1/4", (numpy.int64(2), 2): 0.04},
        numpy.array(ROWS, dtype=numpy.float32),
        numpy.ma.masked_equal([[0.25, 7], [7, 0.04]], 7),
        pandas.DataFrame(ROWS).convert_dtypes(),
        sympy.Matrix([[sympy.Rational(1, 4), sympy.nan], [sympy.nan, 0.04]]),
    ],
)
def test_python_data(data):
    assert sa.read_table(data) == sa.PartialTable((2, 2), VALUES)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0.25,\n,0.04\n\n", None),
        ("Table 1, by sex\n,c,d\né,0.25,\nb,,0.04\n", LABELS),
        ("0,25;\r\n;4,0%\r\n", None),
        ("A title\n\n 1/4  NaN\n ?  4e-2\n", None),
        (gzip.compress(b"[[0.25,null],[null,0.04]]", mtime=0), None),
        (",0,1\n0,0.25,\n1,,0.04\n", (("0", "1"), ("0", "1"))),
        ('"c" "d"\n"é" 0.25 NA\n"b" NA 0.04\n', LABELS),
        ("Title,,\n,,\n,c,d\né,0.25,\nb,,0.04\n".encode("utf-8-sig"), LABELS),
        ("\tc\td\né\t0.25\t\nb\t\t0.04\n".encode("utf-16"), LABELS),
        ("sep=;\nx;c;d\né;0,25;\nb;;0,04\n".encode("cp1252"), LABELS),
    ],
)
def test_files(saved, content, labels):
    assert sa.read_table(saved(content)) == sa.PartialTable((2, 2), VALUES, labels)


def test_binary_files(tmp_path):
    numpy.save(tmp_path / "a.npy", ROWS)
    assert sa.read_table(tmp_path / "a.npy").values == VALUES
    pandas.DataFrame(ROWS, *map(list, LABELS)).to_excel(tmp_path / "a.xlsx")
    assert sa.read_table(tmp_path / "a.xlsx") == sa.PartialTable((2, 2), VALUES, LABELS)
    book = openpyxl.Workbook()
    book.active.append([0.25, "=1/25"])
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(sa.InputError, match="row 1, column 2 of the sheet has no saved value"):
        sa.read_table(tmp_path / "b.xlsx")


def test_empty_lines_are_kept(saved):
    assert sa.read_table(saved(",,\n0.25,,\n,0.04,\n,,\n")).shape == (4, 3)
    spaced = saved("0.25,\n\n,0.04\n")
    assert sa.read_table(spaced, blank_lines="keep").shape == (3, 2)
    assert sa.read_table(spaced, blank_lines="drop").values == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0.25,\n\n,0.04\n", "--blank-lines"),
        ("1,250;\n;2,000\n", "--decimal"),
        ("age,c,d\n1,0.25,\n2,,0.04\n", "--row-labels"),
        ("a,b,p\nx,y,0.1\nx,z,0.2\n", "--long"),
        ("0.1,0.2\n0.1,-0.3\n", "row 2, column 2: '-0.3' is negative"),
        ("0.1,oops\n0.1,0.3\n", "row 1, column 2"),
        ("oops,0.1\n0.1,0.3\n", "row 1, column 1"),
        ("inf,0.1\n0.1,0.3\n", "infinite"),
        ("1e999999999,0\n", "too many digits"),
        ("0.1,0.2\n0.1\n", "ragged"),
        pytest.param("[" * 10**5, "nested too deeply", id="deep"),
        (b"PK\x03\x04 cut", "not a readable xlsx"),
        ("", "no table"),
        ("Title,\n0.25,\n,0.04\n", "--skip"),
        (",b\n0.25,\n,0.04\n", "--row-labels"),
        (",c,d\na,0.25,\nTotal,0.5,0.5\n", "margin"),
    ],
)
def test_refusals(saved, content, message):
    with pytest.raises(sa.InputError, match=message):
        sa.read_table(saved(content))


def test_file_size_limit(saved):
    with sa.limits(bytes=100), pytest.raises(sa.InputError, match="bytes=100"):
        sa.read_table(saved(gzip.compress(b"0," * 1000)))


def test_counts_and_rounding(saved):
    assert sa.read_table(saved("2.500;\n;400\n"), total=10**4, decimal=",").values == VALUES
    assert sa.read_table("0.1,0.125").rounding == fmpq(1, 2000)
    assert sa.read_table("12.5%,1/3").rounding == fmpq(1, 2000)
    assert sa.read_table("1/4,0").rounding is None


def test_sparse_dict():
    assert sa.read_table({(1, 1): 1}, shape=(10**5, 10**5)).shape == (10**5, 10**5)
    with pytest.raises(sa.InputError, match="indices start at 1"):
        sa.read_table({(0, 1): 1})


def test_long_table(saved):
    table = sa.read_table(saved("i,sex,k,p\n1,f,1,1/8\n3,m,2,NA\n"), long=True, shape="3x2x3")
    assert table == sa.PartialTable((3, 2, 3), {(1, 1, 1): fmpq(1, 8)}, (None, ("f", "m"), None))


@pytest.mark.parametrize(
    "content", ["xx.\n.xx\n", "1,1,0\n0,1,1\n", "1 1 0\n0 1 1", "0,1,\n,1,0\n", "2x3:11,12,22,23\n"]
)
def test_pattern_files(saved, content):
    assert sa.Pattern(saved(content)) == sa.Pattern("xx./.xx")


def test_unlabelled_blank_row_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "c", "d"], ["a", 0.25], [], ["b", None, 0.04]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(sa.InputError, match="row 2 is blank"):
        sa.read_table(tmp_path / "a.xlsx")
    assert sa.read_table(tmp_path / "a.xlsx", blank_lines="drop").values == VALUES
