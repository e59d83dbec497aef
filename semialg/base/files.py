"""Unpacking a file within a limit, and writing one so that a failure leaves the old one whole."""

import errno
import gzip
import io
import os
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from semialg.base.arguments import require_type
from semialg.base.errors import InputError
from semialg.base.limits import BYTES

PathLike = str | os.PathLike[str]


def path_text(path: PathLike) -> str:
    """The name of a file, as it was given."""
    require_type(path, (str, os.PathLike), "the name of a file is a string or a Path")
    return os.fsdecode(path)


def user_path(path: PathLike) -> Path:
    """The path with a home folder for ``~``. A name such as ``~$book.xlsx`` stays as it is."""
    if "\0" in path_text(path):
        raise InputError(f"{os.fspath(path)!r} is not a file name")
    return Path(os.path.expanduser(path))


def at_most(stream: BinaryIO | gzip.GzipFile, size: float) -> bytes:
    """The content of a stream, cut off soon after it passes a size."""
    content = io.BytesIO()  # It hands over its bytes without a copy.
    while content.tell() <= size and (piece := stream.read(2**20)):
        content.write(piece)
    return content.getvalue()


def unpacked(content: bytes, what: str = "the file") -> bytes:
    """The content itself, or if gzip has packed it, what it holds.

    At the limit ``bytes`` it ends with a `LimitError` about ``what``. Damage is an `OSError`.

    >>> unpacked(gzip.compress(b"1,2")), unpacked(b"1,2")
    (b'1,2', b'1,2')
    """
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        content = at_most(gzip.GzipFile(fileobj=io.BytesIO(content)), BYTES.value)
    except (EOFError, zlib.error) as error:
        raise gzip.BadGzipFile(str(error)) from None
    if len(content) > BYTES.value:
        raise BYTES.refusal(f"{what} unpacks to too much", "unpack it with gunzip")
    return content


def require_writable(path: Path) -> None:
    """Respect a read-only file, which renaming onto it would not, nor would the superuser."""
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", os.fspath(path))


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A binary stream whose content takes the name ``path`` only if the block succeeds."""
    try:
        given = user_path(path)
        if given.exists() and not given.is_file():
            # A device or a pipe cannot be replaced, and has no old content to protect.
            with open(given, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(given))
        require_writable(target)
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        try:
            with open(draft, "xb") as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)!r}: {error.strerror or error}") from None


def write_text(path: PathLike, pieces: Iterable[str]) -> None:
    """Stream text to a file as UTF-8, compressed if its name ends in ``.gz``."""
    # Only a JSON string can hold half a surrogate pair, and there this escape means the same.
    encoded = (piece.encode(errors="backslashreplace") for piece in pieces)
    with replacing(path) as stream:
        if not os.fspath(path).lower().endswith(".gz"):
            stream.writelines(encoded)
            return
        # With no name and no time in the header, every run gives the same bytes.
        with gzip.GzipFile("", "wb", compresslevel=1, fileobj=stream, mtime=0) as packed:
            packed.writelines(encoded)
