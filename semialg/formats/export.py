"""Choose a format, and write a result to a string or a file."""

import os
import shlex
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike, write_text
from semialg.formats import equations, json_format, latex, scripts, smtlib, text
from semialg.formats.dialects import DIALECTS
from semialg.formats.result import Result

# The extensions that imply each format.
FORMATS = {
    "text": [".txt"],
    "latex": [".tex"],
    "json": [".json"],
    "smtlib": [".smt2", ".smt"],
    "singular": [".sing", ".singular"],
    "macaulay2": [".m2"],
    "sage": [".sage"],
    "gp": [".gp"],
    "4ti2": [".mar", ".4ti2"],
    "msolve": [".ms", ".msolve"],
    "mathematica": [".wl", ".m"],
    "maple": [".mpl"],
}


def choose_format(format: str | None, path: PathLike | None = None) -> str:
    """The format that is named, perhaps by its extension, or else the one of the file."""
    if isinstance(format, str) and format.lower() in FORMATS:
        return format.lower()
    extension = Path(os.fspath(path or "").lower().removesuffix(".gz")).suffix
    for name, extensions in FORMATS.items():
        if (extension if format is None else f".{format}".lower()) in extensions:
            return name
    if format is not None:
        raise InputError(f"unknown format {quoted(format)}; choose from {', '.join(FORMATS)}")
    if extension:
        known = ", ".join(extensions[0] for extensions in FORMATS.values())
        raise InputError(f"unknown extension {quoted(extension)}; give a format, or use {known}")
    return "text"


def stream(result: Result, format: str, standalone: bool = False) -> Iterator[str]:
    """The export in pieces."""
    if not isinstance(result, Result):
        raise InputError(f"cannot export a {type(result).__name__}: it is not a semialg result")
    format = choose_format(format)
    if standalone and format != "latex":
        raise InputError(f"standalone applies to latex, not to {format}")
    if format == "text":
        return text.render(result.document())
    if format == "json":
        return json_format.write(result.saved())
    command = result.command()
    origin = [shlex.join(["semialg", *command, "--format", format])] if command else []
    if format == "latex":
        return latex.write(result.document(), origin, standalone)
    system = result.system()
    system = replace(system, notes=(*origin, *system.notes))
    if format == "smtlib":
        return smtlib.write(system)
    return (scripts if format in DIALECTS else equations).write(system, format)


def export(result: Result, format: str = "text", *, standalone: bool = False) -> str:
    """A result as a string, for people or for another system.

    Parameters
    ----------
    result
        What a function of semialg gave: a description, an ideal, a polynomial, a verdict, ...
    format
        text, latex, json, smtlib, singular, macaulay2, sage, gp, 4ti2, msolve, mathematica or
        maple, or the extension of one, such as ``"tex"`` or ``"m2"``.
    standalone
        Make LaTeX a whole document.

    Returns
    -------
    str
        The whole text.

    Raises
    ------
    InputError
        If the format is unknown or cannot hold the result.
    LimitError
        If the result is too large to write out.

    Notes
    -----
    The string is held in memory; `save` streams it instead.

    Examples
    --------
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

    Parameters
    ----------
    result
        What a function of semialg gave: a description, an ideal, a polynomial, a verdict, ...
    path
        The file.
    format
        text, latex, json, smtlib, singular, macaulay2, sage, gp, 4ti2, msolve, mathematica or
        maple, or the extension of one, such as ``"tex"`` or ``"m2"``.
    standalone
        Make LaTeX a whole document.

    Returns
    -------
    None
        Only a JSON file can be read back, by `load`.

    Raises
    ------
    InputError
        If the format is unknown or cannot hold the result, or the file cannot be written.
    LimitError
        If the result is too large to write out.

    Notes
    -----
    The text is never held whole in memory.

    Examples
    --------
    >>> import semialg as sa, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.save(sa.Pattern("xx./.xx"), f"{folder}/pattern.json.gz")
    ...     sa.load(f"{folder}/pattern.json.gz")
    Pattern('xx./.xx')
    """
    write_text(path, stream(result, choose_format(format, path), standalone))
