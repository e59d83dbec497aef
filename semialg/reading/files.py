"""The content of a file, as text or as nested lists."""

from __future__ import annotations

import codecs
import io
import json
import os
import warnings
from pathlib import Path
from typing import Any

from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike
from semialg.core.limits import ENTRIES, Limit

FILE_BYTES = Limit("bytes", 10**9, "size of a data file, unpacked")
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(Path(path).expanduser(), "rb") as stream:
            FILE_BYTES.require(os.fstat(stream.fileno()).st_size, "the file has {} bytes")
            content = bytearray()
            while chunk := stream.read(1 << 20):
                content += chunk
                FILE_BYTES.require(len(content), "the file has at least {} bytes")
            return bytes(content)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {os.fspath(path)!r}: {reason}") from None


def decode(content: bytes, encoding: str | None) -> str:
    """Text by its byte-order mark, else UTF-8, else Windows-1252, which can affect labels only."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked and b"\0" in content[:200]:
        marked = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    for name in [encoding or marked] if encoding or marked else ["utf-8", "cp1252"]:
        try:
            return content.decode(str(name)).lstrip("\ufeff").rstrip("\x1a")
        except LookupError:
            raise InputError(f"unknown encoding {quoted(name)}") from None
        except UnicodeError:
            continue
    raise InputError("the file is not text in a known encoding; name one with --encoding")


def json_data(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not readable JSON: {error}") from None


def npy_array(content: bytes) -> Any:
    import numpy

    try:
        return numpy.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"the file is not a NumPy array of numbers: {error}") from None


def sheet_rows(content: bytes) -> list[list[str]]:
    """The cells of a workbook's active sheet, as text."""
    import zipfile

    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        FILE_BYTES.require(unpacked, "the workbook unpacks to {} bytes")
        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True).active
            formulas = openpyxl.load_workbook(io.BytesIO(content)).active
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError(f"the file is not an xlsx workbook: {error}") from None
    ENTRIES.require(sheet.max_row * sheet.max_column, "the sheet has {} cells")
    for cell in (cell for row in formulas for cell in row if cell.data_type == "f"):
        if sheet[cell.coordinate].value is None and sheet[cell.coordinate].data_type == "n":
            raise InputError(f"cell {cell.coordinate} is a formula that was never calculated")
    return [["" if x is None else str(x) for x in row] for row in sheet.values]
