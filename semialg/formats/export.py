"""Choose a format, and write a result to a string or a file."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike, path_text, write_text
from semialg.formats import equations, json_format, scripts, smtlib, text
from semialg.formats.dialects import DIALECTS
from semialg.formats.result import Result
from semialg.notation.names import BRACKETS, SEPARATED, UNDERSCORES, Names, renamed, require_letter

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
_INDEX = {"text": BRACKETS, "latex": SEPARATED}


def choose_format(format: str | None, path: PathLike | None = None) -> str:
    """The format that is named, perhaps by its extension, or else the one of the file."""
    if isinstance(format, str) and format.lower() in FORMATS:
        return format.lower()
    extension = Path(path_text(path or "").lower().removesuffix(".gz")).suffix
    for name, extensions in FORMATS.items():
        if (extension if format is None else f".{format}".lower()) in extensions:
            return name
    if format is not None:
        raise InputError(f"unknown format {quoted(format)}; choose from {', '.join(FORMATS)}")
    if extension:
        known = ", ".join(extensions[0] for extensions in FORMATS.values())
        raise InputError(f"unknown extension {quoted(extension)}; give a format, or use {known}")
    return "text"


@dataclass(frozen=True)
class Style:
    """The options of an export, besides its format."""

    standalone: bool = False
    bare: bool = False
    letter: str | None = None
    indexed: bool = False

    def require_for(self, format: str) -> None:
        for option in "standalone", "bare":
            if getattr(self, option) and format != "latex":
                raise InputError(f"{option} applies to latex, not to {format}")
        if self.standalone and self.bare:
            raise InputError("bare latex is for use inside a document, so it cannot be standalone")
        if self.letter is not None:
            require_letter(self.letter)

    def flags(self) -> list[str]:
        """As on the command line, for those that change the mathematics."""
        flags = ["--bare"] if self.bare else []
        if self.letter:
            flags += ["--letter", self.letter]
        return [*flags, "--indexed"] if self.indexed else flags

    def names(self, result: Result, format: str) -> Names | None:
        if self.letter is None and not self.indexed:
            return None
        own = result.entry_letter()
        if self.letter and not own and result.own_variables():
            listed = ", ".join(result.own_variables()[:5])
            raise InputError(f"one letter cannot replace {listed}; rename them by subs")
        style = DIALECTS[format].index if format in DIALECTS else _INDEX.get(format, UNDERSCORES)
        names = Names(own, (self.letter or own) if own else "", style if self.indexed else None)
        names.require_free_letter(result.own_variables())
        return names.among(result.own_variables()) if result.own_variables() else names


def stream(result: Result, format: str, style: Style) -> Iterator[str]:
    """The export in pieces."""
    if not isinstance(result, Result):
        raise InputError(f"cannot export a {type(result).__name__}: it is not a semialg result")
    style.require_for(format := choose_format(format))
    names, command = style.names(result, format), result.command()
    if format == "json":
        return json_format.write(result.saved(), names)
    words = ["semialg", *(command or ()), "--format", format, *style.flags()]
    origin = [shlex.join(words)] if command else []
    if format in ("text", "latex"):
        passages = result.mathematics() if style.bare else result.document()
        passages = renamed(iter(passages), names) if names else passages
        if format == "text":
            return text.render(passages)
        from semialg.formats.latex import pages

        return (
            pages.bare(passages)
            if style.bare
            else pages.fragment(passages, origin, style.standalone)
        )
    system = result.system()
    system = replace(system, notes=(*origin, *system.notes))
    names = names.among(system.variables) if names else None
    if format == "smtlib":
        return smtlib.write(system, names)
    return (scripts if format in DIALECTS else equations).write(system, format, names)


def export(
    result: Result,
    format: str = "text",
    *,
    standalone: bool = False,
    bare: bool = False,
    letter: str | None = None,
    indexed: bool = False,
) -> str:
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
    bare
        Give LaTeX's mathematics alone, for use inside ``equation``.
    letter
        The letter of the entries, as in ``p12`` for ``m12``.
    indexed
        Use the format's own indexed names, such as ``m_(1,2)`` in Macaulay2.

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
    return "".join(stream(result, format, Style(standalone, bare, letter, indexed)))


def save(
    result: Result,
    path: PathLike,
    format: str | None = None,
    *,
    standalone: bool = False,
    bare: bool = False,
    letter: str | None = None,
    indexed: bool = False,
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
    bare
        Give LaTeX's mathematics alone, for use inside ``equation``.
    letter
        The letter of the entries, as in ``p12`` for ``m12``.
    indexed
        Use the format's own indexed names, such as ``m_(1,2)`` in Macaulay2.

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
    style = Style(standalone, bare, letter, indexed)
    write_text(path, stream(result, choose_format(format, path), style))
