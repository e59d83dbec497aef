"""The arguments that say which data to read, and how."""

import argparse

from semialg.readers.options import Options
from semialg.tables.partial_table import PartialTable, read_table

DATA_HELP = "a table such as '1/4,?;?,0.04', a file (CSV, text, LaTeX, xlsx, npy, JSON), or -"
_COUNTS_HELP = DATA_HELP.replace("1/4,?;?,0.04", "20,180;80,?")


def add_data_arguments(parser: argparse.ArgumentParser, counts: bool = False) -> None:
    name, explanation = ("COUNTS", _COUNTS_HELP) if counts else ("DATA", DATA_HELP)
    parser.add_argument("data", metavar=name, help=explanation)
    parser.set_defaults(counts=counts)
    add = parser.add_argument_group("reading the data").add_argument
    either = argparse.BooleanOptionalAction
    add("--total", metavar="N", help="the cells are counts out of N")
    add("--long", action=either, help="whether there is a column for each axis and one of values")
    add("--value", metavar="COLUMN", help="the name or number of a long table's column of values")
    add("--axes", metavar="A,B", help="these columns are the axes; add up over the others")
    add("--records", action="store_true", help="each line is one individual: count the equal ones")
    add("--absent", choices=["zero", "unobserved"], help="what a cell is that no line lists")
    add(
        "--unobserved",
        action="append",
        metavar="CELL",
        help="diagonal, or a cell by its labels or indices, such as 0,0,0; may be repeated",
    )
    add("--drop", metavar="A,B", help="these columns are no part of the table")
    add("--margins", choices=["keep", "drop"], help="drop the rows and columns of totals")
    add("--shape", help="the whole shape, such as 3x3x2, if its last slices are empty")
    add("--header", action=either, help="whether the first row holds labels")
    add("--row-labels", action=either, help="whether the first column holds labels")
    add("--skip", type=int, metavar="N", help="the number of lines above the table")
    add("--blank-lines", choices=["keep", "drop"], help="keep blank lines as unobserved rows")
    add("--delimiter", metavar="C", help="the character between cells, tab, space or aligned")
    add("--decimal", choices=[".", ","], metavar="C", help="the decimal mark: . or ,")
    add("--encoding", help="the file's code page, such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")


def read_data(arguments: argparse.Namespace) -> PartialTable:
    options = {name: getattr(arguments, name) for name in Options.__dataclass_fields__}
    return read_table(arguments.data, **options)
