"""The cells of one sheet of an xlsx workbook, as text."""

import io
import threading
import warnings
import zipfile
from typing import Any

from semialg.base.errors import InputError, SemialgError, quoted
from semialg.base.limits import ENTRIES, Limit
from semialg.base.progress import progress
from semialg.readers.options import Options

# Python has one list of warning filters, which overlapping changes would leave changed.
_FILTERS = threading.Lock()


def sheet_rows(content: bytes, options: Options, size_limit: Limit) -> list[list[str]]:
    """The rows from cell A1 to the last filled cell."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > size_limit.value:
                raise size_limit.bad_input("the workbook unpacks to too much")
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
    [(name, written)] = formulas.items()
    cells = sheets.get(name, {})
    for i, j in sorted(written.keys() - cells.keys()):
        if '""' not in written[i, j]:
            raise InputError(
                f"the formula in row {i}, column {j} of the sheet has no saved value; "
                "open the workbook in a spreadsheet and save it"
            )
    height, width = map(max, zip(*written, strict=True))
    rows = [[cells.get((i, j), "") for j in range(1, width + 1)] for i in range(1, height + 1)]
    return rows[options.skip :]


def _filled_sheets(
    content: bytes, name: str | None, computed: bool
) -> dict[str, dict[tuple[int, int], str]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
    if name is not None and name not in book.sheetnames:
        known = ", ".join(map(quoted, book.sheetnames))
        raise InputError(f"there is no sheet {quoted(name)}; the sheets are {known}")
    sheets, most = {}, ENTRIES.value
    for sheet in book.worksheets if name is None else [book[name]]:
        sheet.reset_dimensions()
        cells, width = {}, 0
        for i, row in enumerate(progress(sheet.iter_rows(values_only=True), "rows"), 1):
            for j, value in enumerate(row, 1):
                if value is not None and (text := _text(value)):
                    cells[i, j], width = text, max(width, j)
                    if i * width > most:
                        raise ENTRIES.refusal(f"the sheet has at least {i * width:,} cells")
        if cells:
            sheets[sheet.title] = cells
    return sheets


def _text(value: Any) -> str:
    # A spreadsheet works to 15 digits: 1.1% is stored as 0.011000000000000001.
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()
