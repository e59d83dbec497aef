"""Matrix Market files. SciPy's reader makes floats of the numbers, so this one is our own."""

from collections.abc import Iterator

from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.rationals import integer
from semialg.base.shapes import Entry, Shape, entry_text, read_shape, require_in_shape
from semialg.readers.account import Draft
from semialg.readers.doubts import warn
from semialg.readers.options import Options

_KINDS = "real", "double", "integer", "rational", "pattern"

Lines = list[tuple[int, list[str]]]


def recognises(text: str) -> bool:
    return text.lstrip()[:14].lower() == "%%matrixmarket"


def read(text: str, options: Options) -> Draft:
    shape, cells, kind = parsed(text)
    if kind == "pattern":
        raise InputError("this Matrix Market file holds a pattern, and no values")
    if len(cells) < shape[0] * shape[1] and options.absent is None and not options.counts:
        warn(
            "the entries that the Matrix Market file does not list are read as unobserved; if they "
            "are 0, give --absent zero"
        )
    draft = Draft(shape, cells.values(), cells)
    draft.account.skip_notation(text)
    return draft


def parsed(text: str) -> tuple[Shape, dict[Entry, str], str]:
    """The shape, the listed cells, and the kind of their numbers."""
    banner, *rest = text.lstrip().split("\n")
    match banner.lower().split()[1:]:
        case ["matrix", "coordinate" | "array" as form, kind, "general" | "symmetric" as symmetry]:
            if kind.removeprefix("unsigned-") not in _KINDS:
                raise InputError(f"line 1: the numbers must be real, not {quoted(kind)}")
        case _:
            raise InputError(
                "line 1 must name a general or symmetric matrix, as array or coordinate"
            )
    lines = [(k, x.split()) for k, x in enumerate(rest, 2) if x.strip() and x.lstrip()[0] != "%"]
    if not lines or len(lines[0][1]) != 2 + (form == "coordinate"):
        raise InputError("the line with the size is missing or malformed")
    (number, size), *lines = lines
    m, n, *count = (integer(x, f"line {number}: a size", least=0) for x in size)
    shape, is_symmetric = read_shape((m, n)), symmetry == "symmetric"
    if is_symmetric and m != n:
        raise InputError(f"line {number}: a symmetric matrix must be square")
    expected = count[0] if count else n * (n + 1) // 2 if is_symmetric else m * n
    ENTRIES.require(expected, "the table has {} cells")
    found = list(
        _listed(lines, kind) if count else _by_columns(lines, shape, is_symmetric, expected)
    )
    if len(found) != expected:
        raise InputError(f"line {number} promises {expected} entries, but there are {len(found)}")
    cells: dict[Entry, str] = {}
    for (i, j), value in found:
        for entry in {(i, j), (j, i)} if is_symmetric else {(i, j)}:
            if entry in cells:
                raise InputError(f"entry {entry_text(entry)} is listed twice")
            cells[entry] = value
    require_in_shape(shape, cells)
    return shape, cells, kind


def _listed(lines: Lines, kind: str) -> Iterator[tuple[Entry, str]]:
    for number, words in lines:
        if len(words) != 3 - (kind == "pattern"):
            raise InputError(f"line {number} has {len(words)} numbers")
        yield tuple(integer(i, f"line {number}: an index") for i in words[:2]), words[-1]


def _by_columns(
    lines: Lines, shape: Shape, is_symmetric: bool, expected: int
) -> Iterator[tuple[Entry, str]]:
    values = [word for _, words in lines for word in words]
    if len(values) != expected:
        raise InputError(f"the array needs {expected} numbers, but has {len(values)}")
    m, n = shape
    entries = ((i, j) for j in range(1, n + 1) for i in range(j if is_symmetric else 1, m + 1))
    return zip(entries, values, strict=True)
