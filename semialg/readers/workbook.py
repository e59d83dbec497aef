"""The cells of one sheet of an xlsx workbook, as text."""

import io
import re
import threading
import warnings
import zipfile
from itertools import chain, islice, product
from typing import Any, NamedTuple

from semialg.base.errors import GaveUpError, InputError, SemialgError, quoted
from semialg.base.limits import BYTES, ENTRIES
from semialg.base.progress import progress
from semialg.readers.account import Draft, listing
from semialg.readers.cells import Rows, is_spreadsheet_error
from semialg.readers.doubts import warn
from semialg.readers.layout import from_rows
from semialg.readers.options import Options
from semialg.readers.surroundings import footnote_start

# Python has one list of warning filters, which overlapping changes would leave changed.
_FILTERS = threading.Lock()


class _Sheet(NamedTuple):
    cells: dict[tuple[int, int], str]
    hidden: list[str]


def from_workbook(content: bytes, options: Options) -> Draft:
    name, rows = _sheet_rows(content, options)
    skip = options.skip or 0
    end = footnote_start(["\t".join(row) for row in rows], options)
    # Blank rows in the place of those that are skipped keep the numbers in messages right.
    draft = from_rows([[]] * skip + rows[skip:end], options, workbook=True)
    draft.account.leave_out("the lines that --skip names", chain.from_iterable(rows[:skip]))
    draft.account.leave_out("the footnote", chain.from_iterable(rows[max(skip, end) :]))
    draft.account.source = " ".join(chain.from_iterable(rows))
    draft.account.notes.append(f"The sheet is {quoted(name)}.")
    return draft


def _sheet_rows(content: bytes, options: Options) -> tuple[str, Rows]:
    """The name of the sheet, and its rows from cell A1 to the last filled cell."""
    try:
        from openpyxl.utils import get_column_letter
    except Exception as error:  # Beside a newer NumPy, an old one fails with other errors too.
        raise GaveUpError(
            f"reading xlsx needs openpyxl 3.0.6 or later, which fails: {error}"
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > BYTES.value:
                raise BYTES.bad_input("the workbook unpacks to too much")
            names = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            is_stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(x)) for x in names)
        with _FILTERS, warnings.catch_warnings(action="ignore"):
            sheets = _filled_sheets(content, options.sheet, computed=True)
            formulas = _filled_sheets(content, options.sheet, computed=False)
    except (SemialgError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class for a damaged file.
        raise InputError(f"this is not a readable xlsx workbook: {error}") from None
    if len(formulas) > 1:
        raise InputError(f"choose one of the sheets {', '.join(map(quoted, formulas))} by --sheet")
    if not formulas:
        raise InputError("the sheet is empty")
    [(name, (written, hidden))] = formulas.items()
    cells = sheets[name].cells if name in sheets else {}
    if hidden:
        warn(f"the sheet has hidden lines, which are read like the others: {listing(hidden)}")
    for (i, j), formula in sorted(written.items()):
        # A program that cannot compute formulas saves none, or 0 and a call to recalculate.
        is_unsaved = (i, j) not in cells or (is_stale and cells[i, j] == "0" != formula)
        if is_unsaved or is_spreadsheet_error(cells[i, j]):
            place = f"cell {get_column_letter(j)}{i}, row {i}, column {j} of the sheet"
            if is_unsaved:
                raise InputError(
                    f"the formula in {place} has no saved value; open the workbook in a "
                    "spreadsheet and save it"
                )
            if i > (options.skip or 0):
                raise InputError(f"{place} holds the error {quoted(cells[i, j])}")
    height, width = map(max, zip(*written, strict=True))
    rows = [[cells.get((i, j), "") for j in range(1, width + 1)] for i in range(1, height + 1)]
    return name, rows


def _filled_sheets(content: bytes, name: str | None, computed: bool) -> dict[str, _Sheet]:
    """The one that is named, or else those that are visible."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
    if name is not None and name not in book.sheetnames:
        known = ", ".join(map(quoted, book.sheetnames))
        raise InputError(f"there is no sheet {quoted(name)}; the sheets are {known}")
    sheets, most = {}, ENTRIES.value
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible if name is None else [book[name]]:
        sheet.reset_dimensions()
        cells, width = {}, 0
        for i, row in enumerate(progress(sheet.iter_rows(), "rows"), 1):
            for j, cell in enumerate(row, 1):
                text = "" if cell.value is None else _text(cell.value, cell.number_format)
                # A formula whose saved value is the empty text has that type.
                if text or (computed and cell.data_type in ("str", "s")):
                    cells[i, j], width = text, max(width, j)
                    if i * width > most:
                        raise ENTRIES.refusal(f"the sheet has at least {i * width:,} cells")
        if cells:
            sheets[sheet.title] = _as_shown(sheet, cells)
    return sheets


def _as_shown(sheet: Any, cells: dict[tuple[int, int], str]) -> _Sheet:
    """Without what merged cells cover. In its read-only mode openpyxl reads none of this."""
    from openpyxl.utils import get_column_letter, range_boundaries

    with sheet._get_source() as source:
        markup = source.read().decode(errors="replace")
    rows, columns = ({place[axis] for place in cells} for axis in (0, 1))
    height, width = max(rows), max(columns)
    hidden = []
    for tag, attributes in re.findall(r"<(?:\w+:)?(mergeCell|row|col) ([^>]*)>", markup):
        given = dict(re.findall(r'(\w+)="([^"]*)"', attributes))
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(given["ref"])
            spans = range(top, min(bottom, height) + 1), range(left, min(right, width) + 1)
            for place in islice(product(*spans), 1, None):
                cells.pop(place, None)
        elif given.get("hidden") in ("1", "true") and tag == "row":
            hidden += [f"row {i}" for i in rows & {int(given.get("r", 0))}]
        elif given.get("hidden") in ("1", "true"):
            span = range(int(given["min"]), int(given["max"]) + 1)
            hidden += [f"column {get_column_letter(j)}" for j in span if j in columns]
    return _Sheet(cells, hidden)


def _text(value: Any, shown_as: str) -> str:
    """A number has at least the decimals that the sheet shows, since they tell its rounding."""
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        return str(value).strip()
    is_whole = isinstance(value, int) or (value.is_integer() and abs(value) < 2**53)
    # A spreadsheet works to 15 digits: 1.1% is stored as 0.011000000000000001.
    text = str(int(value)) if is_whole else f"{value:.15G}"
    fixed = re.match(r"[#,0]*0(?:\.(0+))? ?(%?)(?:;|_|$)", shown_as or "")
    if not fixed or is_whole:
        return text
    padded = f"{value:.{len(fixed[1] or '') + 2 * len(fixed[2])}f}"
    return padded if float(padded) == float(text) else text
