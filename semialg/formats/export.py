"""Choose a format, and write a result to a string or a file."""

from __future__ import annotations

import gzip
import os
import zlib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike, user_path, write_text
from semialg.core.result import Result
from semialg.formats import json_format

# Each format's module in this package, and the extensions that imply it.
FORMATS = {
    "text": ("text", [".txt"]),
    "latex": ("latex", [".tex"]),
    "json": ("json_format", [".json"]),
    "smtlib": ("smtlib", [".smt2", ".smt"]),
    "singular": ("scripts", [".sing", ".singular"]),
    "macaulay2": ("scripts", [".m2"]),
    "sage": ("scripts", [".sage"]),
    "gp": ("scripts", [".gp"]),
    "4ti2": ("equations", [".mar", ".4ti2"]),
    "msolve": ("equations", [".ms", ".msolve"]),
    "mathematica": ("scripts", [".wl", ".m"]),
    "maple": ("scripts", [".mpl"]),
}


def choose_format(format: str | None, path: PathLike | None = None) -> str:
    """The format that is named, or else the one that the file's extension implies."""
    if format is not None:
        if not isinstance(format, str) or format not in FORMATS:
            raise InputError(f"unknown format {quoted(format)}; choose from {', '.join(FORMATS)}")
        return format
    extension = Path(os.fspath(path or "").lower().removesuffix(".gz")).suffix
    for name, (_, extensions) in FORMATS.items():
        if extension in extensions:
            return name
    if extension:
        known = ", ".join(extensions[0] for _, extensions in FORMATS.values())
        raise InputError(f"unknown extension {quoted(extension)}; give a format, or use {known}")
    return "text"


def stream(result: Result, format: str, standalone: bool = False) -> Iterator[str]:
    """The export in pieces."""
    if not isinstance(result, Result):
        raise InputError(f"cannot export a {type(result).__name__}: it is not a semialg result")
    module = FORMATS[choose_format(format)][0]
    writer = import_module(f"semialg.formats.{module}")
    if standalone and format != "latex":
        raise InputError(f"standalone applies to latex, not to {format}")
    if module in ("scripts", "equations"):
        return writer.write(result, format)
    return writer.write(result, standalone=True) if standalone else writer.write(result)


def export(result: Result, format: str = "text", *, standalone: bool = False) -> str:
    """A result as a string. ``standalone`` makes LaTeX a whole document.

    >>> import semialg as sa
    >>> print(sa.export(sa.Pattern("x./.x"), "json"))
    {
     "format": "semialg/1",
     "kind": "pattern",
     "shape": [2, 2],
     "entries": [[1, 1], [2, 2]]
    }
    <BLANKLINE>
    """
    return "".join(stream(result, format, standalone))


def save(
    result: Result, path: PathLike, format: str | None = None, *, standalone: bool = False
) -> None:
    """Stream a result to a file, whose extension implies the format; ``.gz`` compresses it.

    The file appears only when it is complete, so a failure leaves an older one whole.

    >>> import semialg as sa, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.save(sa.Pattern("xx./.xx"), f"{folder}/pattern.json.gz")
    ...     sa.load(f"{folder}/pattern.json.gz")
    Pattern('xx./.xx')
    """
    write_text(path, stream(result, choose_format(format, path), standalone))


def load(path: PathLike) -> Result:
    """The result that `save` wrote as JSON.

    A file that contradicts itself, or the object that it names, raises `InputError`. If a limit
    stops that comparison, the file opens with a `PartialWarning`.

    >>> import semialg as sa, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.save(sa.describe("xx./.xx"), f"{folder}/description.json")
    ...     sa.load(f"{folder}/description.json") == sa.describe("xx./.xx")
    True
    """
    place = repr(os.fspath(path))
    try:
        content = user_path(path).read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {place}: {reason}") from None
    json_format.require_few_entries(content)
    return json_format.read(content, place)
