"""Write an atlas, one line at a time and in a fixed order, so that the file is its own journal."""

import itertools
import json
import math
import os
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from semialg.atlas.classes import PatternClass, pattern_classes
from semialg.atlas.records import chart_batch, heading
from semialg.atlas.summary import AtlasSummary
from semialg.base.errors import InputError
from semialg.base.files import PathLike, require_writable, user_path, write_text
from semialg.base.progress import progress, progress_bar
from semialg.base.shapes import read_shape
from semialg.engines.executor import executor
from semialg.formats.export import FORMATS, Style, choose_format, export

# A matrix class takes about as long as sending it to a worker. A tensor class may take a minute.
_MATRIX_BATCH = 32
# Far more than a record takes, even with the degrees of a million generators.
_LINE_BYTES = 2**26


def write_atlas(
    shape: str | Sequence[int],
    path: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    polynomials: PathLike | None = None,
    format: str = "singular",
    letter: str | None = None,
    indexed: bool = False,
) -> AtlasSummary:
    """Write one JSON line for each class of patterns, or go on with an unfinished file.

    Parameters
    ----------
    shape
        Such as ``"4x4"`` or ``(2, 2, 2)``.
    path
        The file.
    workers
        The number of local processes. By default one for each core.
    scheduler
        The address of a Dask cluster to use instead.
    polynomials
        A folder that gets each class's elimination ideal.
    format
        The format of those.
    letter
        The letter of the entries in them, as in ``p12`` for ``m12``.
    indexed
        Use the format's own indexed names in them.

    Returns
    -------
    AtlasSummary
        The counts, by number of entries.

    Raises
    ------
    InputError
        If an argument is malformed, or the file is not the start of this atlas.
    GaveUpError
        If the shape is past a limit, or the workers are lost.

    Notes
    -----
    The time is about linear in the number of classes, and the memory is constant.

    Examples
    --------
    >>> import semialg as sa, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.write_atlas("3x3", f"{folder}/atlas.jsonl", workers=1).totals["classes"]
    26
    """
    shape = read_shape(shape)
    classes = pattern_classes(shape)
    extension = FORMATS[choose_format(format)][0]
    Style(letter=letter).require_for(format)
    written = partial(export, format=format, letter=letter, indexed=indexed)
    folder = None if polynomials is None else user_path(polynomials)
    target = user_path(path)
    if target.suffix == ".gz" or (target.exists() and not target.is_file()):
        raise InputError(f"an atlas needs a plain file to resume from, not {os.fspath(path)!r}")

    def ideal_file(number: int) -> Path | None:
        return folder and folder / f"class-{number:06}{extension}"

    with (
        executor(workers, scheduler) as pool,
        _open(target, folder) as stream,
        progress_bar("patterns", 2 ** math.prod(shape)) as advance,
    ):
        done = _resume(stream, progress(pattern_classes(shape), "resuming"), os.fspath(path))

        def missing() -> Iterator[tuple[int, PatternClass]]:
            for number, found in enumerate(classes, 1):
                file = ideal_file(number)
                if number > done or (file and not file.exists()):
                    yield number, found
                else:
                    advance(found.orbit_size)

        tasks, size = missing(), _MATRIX_BATCH if len(shape) == 2 else 1
        batches = iter(lambda: list(itertools.islice(tasks, size)), [])
        for batch in pool.map(partial(chart_batch, written=written if folder else None), batches):
            for record, text in batch:
                if text is not None and (file := ideal_file(record["number"])):
                    write_text(file, [text])
                if record["number"] > done:
                    stream.write(json.dumps(record).encode() + b"\n")
                advance(record["orbit_size"])
            stream.flush()
        stream.seek(0)
        return AtlasSummary.of(shape, map(json.loads, stream))


def _open(path: Path, folder: Path | None) -> BinaryIO:
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        require_writable(path)
        stream = path.open("a+b")
    except OSError as error:
        raise InputError(f"cannot write {error.filename!r}: {error.strerror}") from None
    try:
        import fcntl

        fcntl.lockf(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        stream.close()
        raise InputError(f"another run is writing {str(path)!r}") from None
    except (ImportError, OSError):
        pass  # Windows and some network file systems have no such locks.
    return stream


def _resume(stream: BinaryIO, classes: Iterator[PatternClass], name: str) -> int:
    """The number of finished lines. A torn last line is cut off; any other file is left alone."""
    stream.seek(0)
    done = end = 0
    for found in itertools.chain(classes, [None]):
        start = json.dumps(heading(done + 1, found)).encode()[:-1] if found else b""
        # Another file may be one huge line, so no more is read than a record can have.
        if not (line := stream.readline(_LINE_BYTES)):
            break
        whole = line.endswith(b"\n")
        is_ours = start and start.startswith(line[: len(start)]) and len(line) < _LINE_BYTES
        if not is_ours or (whole and not _parses(line)):
            raise InputError(
                f"line {done + 1} of {name!r} is not from the atlas of this shape; "
                "remove the file, or name another"
            )
        if whole:
            done, end = done + 1, end + len(line)
    stream.truncate(end)
    return done


def _parses(line: bytes) -> bool:
    try:
        return {"completion_count", "gave_up"} <= json.loads(line).keys()
    except (ValueError, RecursionError):
        return False
