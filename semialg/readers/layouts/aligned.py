"""Text whose columns are aligned by position, so that a cell can be blank.

Splitting at spaces would slide the other cells to the left. It is still the reading wherever the
positions show nothing more.
"""

import re
from dataclasses import replace
from itertools import chain, pairwise

from semialg.base.errors import InputError, quoted
from semialg.readers.account import Draft
from semialg.readers.cells import (
    Rows,
    are_codes,
    is_label,
    is_number,
    is_unobserved,
    is_whole,
    words_in,
)
from semialg.readers.delimited import ALIGNED, find_delimiter, with_points
from semialg.readers.doubts import Question
from semialg.readers.labels import names_a_class
from semialg.readers.layout import from_rows
from semialg.readers.layouts import printed
from semialg.readers.long import from_series
from semialg.readers.options import Options
from semialg.readers.panels import filled_in, from_panels
from semialg.readers.positions import Band, as_displayed, cut, find_bands
from semialg.readers.surroundings import has_size_line, title_length

_FOOTER = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]|(?:Name: .*, )?dtype: \w+")
_SHORTENED = re.compile(r"(?:^| )\.\.\.(?: |$)|reached .*max\.print")


def read(text: str, options: Options) -> Draft | None:
    """None if the text is to be split at a delimiter."""
    is_told = options.delimiter == ALIGNED
    lines = text.rstrip("\n").split("\n")
    footer = lines.pop() if _FOOTER.fullmatch(lines[-1].strip()) else ""
    while lines and not lines[0]:
        del lines[0]
    while lines and not lines[-1].strip():
        del lines[-1]
    if not lines or not (is_told or _is_spaced(lines, options)):
        return None
    for number, line in enumerate(lines, 1):
        if _SHORTENED.search(line):
            raise InputError(f"line {number} shows that the table was shortened; print all of it")
    lines = as_displayed([line.expandtabs() for line in lines])
    draft = _series(lines, options) if "dtype" in footer else _table(lines, options, is_told)
    if draft:
        draft.account.leave_out("the footer", [footer])
    return draft


def _table(lines: list[str], options: Options, is_told: bool) -> Draft | None:
    title = _title_length(lines) if options.skip is None else 0
    if (
        False not in (options.header, options.row_labels)
        and not options.is_long
        and not options.drop
    ):
        # R's caption looks like a title, but no gap follows it.
        gap = max((k + 1 for k in range(title) if not lines[k]), default=0)
        for start in [0] if printed.has_r_marks(lines) else sorted({gap, title}):
            if panels := printed.panels(lines[start:], options):
                draft = from_panels(panels, options)
                draft.account.leave_out("the title", lines[:start])
                return draft
    while not lines[title].strip():
        title += 1
    if (found := _by_position(lines[title:], options, is_told)) is None:
        return None
    rows, options = found
    draft = from_rows(with_points(rows, options), replace(options, skip=0))
    draft.account.leave_out("the title", lines[:title])
    return draft


def _title_length(lines: list[str]) -> int:
    """Above a row with blank cells a header looks like a title, so a title needs more proof."""
    length = title_length([line.split() for line in lines])
    while length and lines[length - 1].strip():
        above, below = (line.rstrip() for line in lines[length - 1 : length + 1])
        if (
            "  " not in above
            and ("  " in below or below[:1] == " ")
            and all(map(is_label, below.split()))
        ):
            break
        length -= 1
    return length


def _is_spaced(lines: list[str], options: Options) -> bool:
    if options.delimiter is not None or any("\t" in line for line in lines):
        return False
    if printed.has_r_marks(lines):
        return True
    # R labels the intervals that `cut` makes as (0,10].
    text = re.sub(r"[(\[][-0-9.e+Inf]+, ?[-0-9.e+Inf]+[)\]]", "x", "\n".join(lines))
    return find_delimiter(text, options)[0] == " " and not has_size_line([x.split() for x in lines])


def _series(lines: list[str], options: Options) -> Draft:
    """A pandas series with a level for each axis, which is a long table."""
    bands = find_bands(lines)
    has_names = len(lines[0].rstrip()) <= bands[-1].start
    starts = [
        b.start
        for b in bands
        if lines[0][b.start - 2 : b.start].strip() == "" != lines[0][b.start : b.end].strip()
    ]
    starts = sorted({*starts, bands[-1].start})
    spans = list(pairwise([*starts, bands[-1].end]))
    rows = cut(lines[has_names:], spans)
    names = cut(lines[:1], spans)[0][:-1] if has_names else [""] * (len(spans) - 1)
    keys = filled_in([row[:-1] for row in rows])
    filled = [[*key, row[-1]] for key, row in zip(keys, rows, strict=True)]
    draft = from_series(names, filled, options)
    draft.account.skip_notation(" ".join(chain(names, *rows)), [names, *filled])
    return draft


def _is_split(cell: str) -> bool:
    """Whether it holds two cells."""
    return " " in cell and not any(map(is_label, cell.split())) and not cell.endswith(" %")


def _by_position(lines: list[str], options: Options, is_told: bool) -> tuple[Rows, Options] | None:
    """The rows, and the options with what the positions show."""
    words = [line.split() for line in lines]
    counts = {len(row) for row in words[1:] if row}
    is_even = len(counts) <= 1 and counts <= {len(words[0]), len(words[0]) + 1}
    bands = find_bands(lines)
    if is_even and len(bands) <= len(words[0]) and not is_told and not _is_blank_below(lines):
        return None
    if not is_told and any('"' in line for line in lines):
        return None  # Quotation marks keep the words of a label together.
    if options.header is not False and (found := _under_header(lines, bands, options, is_even)):
        return found
    has_header = options.header
    if has_header is None:
        has_header = bool(words_in(words[0][not lines[0].startswith(" ") :]))
        has_header &= not any(map(is_number, words[0]))
    return _by_cells(lines, has_header, options, is_told)


def _is_blank_below(lines: list[str]) -> bool:
    """Whether a header that is out of line may hide that the cells have more columns than words."""
    return len(find_bands(lines[1:])) > max((len(line.split()) for line in lines[1:]), default=0)


def _under_header(
    lines: list[str], bands: list[Band], options: Options, is_even: bool
) -> tuple[Rows, Options] | None:
    """If the first line has a label over every column of cells."""
    header, *body = lines
    rows = cut(lines, bands)
    first = next((k for k, word in enumerate(rows[0]) if word), 0)
    names = words_in(rows[0][max(first, 1) :])
    has_words = len(names) > 1 or (bool(names) and not any(map(is_number, rows[0])))
    has_words |= any(map(names_a_class, names))
    if not body or not all(map(str.strip, body)):
        return None
    if not first and not any(any(row[1:]) for row in rows[1:]):
        return None  # A title above one column.
    has_stub = first > 0 and all(row[0] for row in rows[1:])
    if not (has_words or options.header or has_stub):
        return None
    if (
        is_even
        and any(not any(column) for column in zip(*rows[1:], strict=True))
        and not (has_stub and first == 1)
    ):
        return None
    if (bands := _joined(lines, bands, rows)) == []:
        return None
    labels = [row[0] for row in cut(body, bands[:1])]
    bands[1:] = printed.columns_under(header, body, bands[1:], labels, options) if bands[1:] else []
    rows = cut(lines, bands)
    if any(_is_split(cell) for row in rows[1:] for cell in row[1:]) or not all(rows[0][1:]):
        return None
    if not has_words and options.header is None:
        numbers, has_gaps = rows[0][1:], not all(cell for row in rows[1:] for cell in row)
        is_marked = any(cell and is_unobserved(cell) for row in rows for cell in row)
        is_coded = are_codes(numbers) and (numbers[0] != "1" or not has_gaps)
        is_sure = is_coded or (is_marked and not has_gaps) or any(map(is_label, labels))
        is_ordered = all(map(is_whole, numbers)) and numbers == sorted(set(numbers), key=int)
        if not is_sure and has_gaps and not is_ordered:
            return None
        if not is_sure:
            raise Question(
                "the first line may be labels, or cells after a blank one; give --header or "
                "--no-header",
                header=True,
            )
    return rows, replace(options, header=True)


def _joined(lines: list[str], bands: list[Band], rows: Rows) -> list[Band]:
    """A band under no label holds a word of the labels beside it. Empty if it has cells instead."""
    result, start = bands[:1], None
    # Frames number their rows, and set their words to the right.
    is_numbered = all(row[0].isdigit() for row in rows[1:])
    for k, band in enumerate(bands[1:], 1):
        start = band.start if start is None else start
        if rows[0][k]:
            result.append(Band(start, band.end))
            start = None
            continue
        lines_with = [line for line, row in zip(lines, rows, strict=True) if row[k]]
        follows = all(
            line[result[-1].end - 1 : band.end].strip().count("  ") == 0 for line in lines_with
        )
        if (
            follows
            and not is_numbered
            and any(is_label(x[result[-1].start : result[-1].end]) for x in lines_with)
        ):
            result[-1], start = Band(result[-1].start, band.end), None
        elif not any(is_label(row[k]) for row in rows[1:]):
            return []
    return result if start is None else []


def _by_cells(
    lines: list[str], has_header: bool, options: Options, is_told: bool
) -> tuple[Rows, Options] | None:
    """Without labels above them, the cells must show their columns by their edges."""
    body = lines[has_header:]
    bands = find_bands(body)
    rows = cut(body, bands)
    crowded = next((cell for row in rows for cell in row if _is_split(cell)), None)
    if crowded and is_told:
        raise InputError(f"the cells {quoted(crowded)} are not in separate columns")
    if not is_told and (crowded or all(all(row) for row in rows if any(row))):
        return None
    header = [lines[0].split()] * has_header
    if not is_told:
        if header and len(header[0]) not in (len(bands), len(bands) - 1):
            return None
        has_inner_gap = any(not a and b for row in rows for a, b in pairwise(row))
        is_marked = any(cell and is_unobserved(cell) for row in rows for cell in row)
        is_sure = all(_share_an_edge(body, band) for band in bands)
        if is_marked and not is_sure:
            return None
        if not (is_sure and (has_inner_gap or header)):
            is_ragged = len({len(line.split()) for line in body if line.strip()}) > 1
            raise Question(
                "ragged table: if it has blank cells in aligned columns, give --delimiter aligned"
                if is_ragged
                else "the columns may be aligned with blank cells, or only spaced unevenly; give "
                "--delimiter aligned or --delimiter space",
                delimiter=ALIGNED,
            )
    return header + [row if any(row) else [] for row in rows], options


def _share_an_edge(lines: list[str], band: Band) -> bool:
    """Whether two or more cells fill the band, and all start, end or have their point together."""
    cells = [text for line in lines if (text := line[band.start : band.end].rstrip())]
    edges = len, lambda x: len(x) - len(x.lstrip()), lambda x: (x + ".").index(".")
    return len(cells) > 1 and any(len(set(map(edge, cells))) == 1 for edge in edges)
