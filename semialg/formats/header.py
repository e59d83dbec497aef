"""The comment that starts an exported file."""

from __future__ import annotations

import shlex
from collections.abc import Iterable

from semialg.core.result import Result


def header(result: Result, format: str, mark: str, notes: Iterable[str] = ()) -> str:
    """Comment lines by the template ``mark``: the command that makes the file, then the notes."""
    command = result.command()
    made = [shlex.join(["semialg", *command, "--format", format])] if command else []
    lines = (line for note in [*made, *notes] for line in note.splitlines())
    return "".join(mark.format(x[k : k + 500]) + "\n" for x in lines for k in range(0, len(x), 500))
