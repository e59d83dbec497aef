"""Tables with labels as R and pandas print them: matrices, tables, ``ftable`` and frames."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, starmap

from semialg.base.errors import InputError, quoted
from semialg.readers.cells import are_codes, is_label, is_unobserved
from semialg.readers.doubts import Question, warn
from semialg.readers.labels import is_series
from semialg.readers.options import Options
from semialg.readers.panels import Panel, filled_in
from semialg.readers.positions import Band, cut, find_bands

_SLICE = re.compile(r", ,(?: .*)?")
_R_COLUMN = re.compile(r"\[, *[0-9]+\]")


def has_r_marks(lines: list[str]) -> bool:
    """A first line such as ", , Sex = Male" above a gap, or "[,1] [,2]", or rows such as "[1,]"."""
    is_sliced = (
        _SLICE.fullmatch(lines[0]) and not "".join(lines[1:2]).strip() and lines[0][4:5].strip(" ,")
    )
    return bool(is_sliced or any(re.match(r" *\[(?:,1|1,)\](?: |$)", line) for line in lines[:3]))


def panels(lines: list[str], options: Options) -> list[Panel] | None:
    """None unless the lines show where the labels end, as a caption or a line of names does."""
    is_known, found = has_r_marks(lines), list[Panel]()
    for key, block in _slices(lines):
        parts = _wrapped(block)
        for part in parts:
            if (panel := _panel(part, options, is_known or len(parts) > 1)) is None:
                if found or key:
                    raise InputError(
                        f"the part of the table at {quoted(part[0].strip())} is malformed"
                    )
                return None
            found.append(panel._replace(columns=[(*column, *key) for column in panel.columns]))
    return [_with_heading(found[0], filter(_SLICE.fullmatch, lines) if key else ()), *found[1:]]


def _with_heading(panel: Panel, lines: Iterable[str]) -> Panel:
    return panel._replace(printed=[*panel.printed, list(lines)])


def _slices(lines: list[str]) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """The matrices of an array, each with its labels on the further axes."""
    starts = [k for k, line in enumerate(lines) if _SLICE.fullmatch(line)]
    if starts[:1] != [0]:
        yield (), lines
        return
    for start, end in pairwise([*starts, len(lines)]):
        text = lines[start][4:]
        levels = re.split(r"(?:^|, )[^,=]* = ", text)[1:] if " = " in text else text.split(", ")
        yield tuple(level.strip() for level in levels), lines[start + 2 : end]


def _wrapped(lines: list[str]) -> list[list[str]]:
    """A table that is wider than the screen is printed in parts, each with the row labels."""
    if any(line.endswith(" \\") for line in lines[:1]):
        parts = "\n".join(line.removesuffix("\\") for line in lines).split("\n\n")
        return [part.split("\n") for part in parts]
    lines = "\n".join(lines).rstrip("\n").split("\n")
    firsts = ["".join(line.split(maxsplit=1)[:1]) for line in lines]
    for period in (p for p in range(2, len(lines) // 2 + 1) if len(lines) % p == 0):
        edge = _indent(lines[period])
        is_header = edge >= _indent(lines[period - 1]) + len(firsts[period - 1])
        labelled = (
            k for k in range(len(lines)) if k % period and _indent(lines[k % period]) < edge
        )
        if is_header and all(firsts[k] == firsts[k % period] for k in labelled):
            return [lines[k : k + period] for k in range(0, len(lines), period)]
    return [lines]


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _panel(lines: list[str], options: Options, is_known: bool) -> Panel | None:
    if len(lines) < 2:
        return None
    # R sets the name of the columns, even an empty one, right after the widest label of a row.
    edge, below = _indent(lines[0]), lines[1:]
    is_gutter = edge and not any(line[edge : edge + 1].strip() for line in below)
    is_indented = below[1:] and all(line.startswith("  ") for line in below[1:])
    if is_gutter and is_indented and any(line[edge - 1 : edge].strip() for line in below):
        panel = _with_labels([Band(0, edge)], below[:1], below[1:], edge, options)
        return panel and _with_heading(panel, lines[:1])
    if named := _with_names(lines, options) or _without_names(lines, options):
        return named
    if not is_known:
        return None
    stub = next((band for band in find_bands(lines) if band.end > edge), Band(0, 0)).start
    return _with_labels([Band(0, stub)], lines[:1], below, stub, options) if stub else None


def _with_names(lines: list[str], options: Options) -> Panel | None:
    """``ftable`` and pandas end the header with a line that has only the names of the rows."""
    depth = next(
        (
            k
            for k, line in enumerate(lines[:9])
            if k and len(line.rstrip()) < _second_word(lines[0])
        ),
        0,
    )
    header, names, body = lines[:depth], lines[depth].rstrip(), lines[depth + 1 :]
    if not body or not names or _indent(names) or not all(map(is_label, names.split())):
        return None
    if not depth or not all(map(str.strip, header)):
        return None
    bands, start = find_bands([names, *body]), _indent(header[0])
    stub = [band for band in bands if band.start < len(names) and names[band.start] != " "]
    corner = re.compile("[^ ]+").search(header[0], start)
    assert corner
    if options.blank_lines == "keep" and len(stub) == depth == 1:
        return None
    # In ftable the names of the columns have a band of their own, and in pandas they share one.
    is_flat = start > len(names) and all(_indent(line) == start for line in header)
    is_flat = is_flat and not any(line[start : corner.end()].strip() for line in body)
    if is_flat:
        end, edge = start, next(band.end for band in find_bands(header) if band.start == start)
    elif (first := _first_full_column(header[-1], body, len(names))) is not None:
        end = edge = max(b.end for b in find_bands([names, *body]) if b.end < first.start)
        if _indent(header[-1]) < edge:
            end = edge = max(edge, find_bands(header)[0].end)
    else:
        return None
    # Or else it is a row with nothing observed.
    if len(stub) == depth == 1 and is_series([names, *(x[:end].strip() for x in body)]):
        return None
    is_marked = any(is_unobserved(cell) for line in body for cell in line[edge:].split())
    if start and not is_flat and not is_marked and len(stub) == 1:
        if re.search("[^ ] [0-9]", body[0][edge:] + body[-1][edge:]):
            return None  # pandas leaves two spaces before a number.
        warn(
            f"{quoted(names)} is read as the name of the rows; if it is a row, give "
            "--blank-lines keep"
        )
    stub = [Band(a, b) for (a, _), (b, _) in pairwise([*stub, Band(end, end)])]
    panel = _with_labels(stub, header, body, edge, options)
    # Both leave no cell blank, and an upper label spans several columns.
    if panel is None or not all(map(all, panel.cells)) or (is_flat and len(panel.columns) < 2):
        return None
    # If no outer label spans several rows, inner ones that are no words may be cells.
    is_doubtful = len(stub) > 1 and not is_flat and all(line[0] != " " for line in body)
    if is_doubtful and not all(is_label(key[-1]) and key[-1] != key[-2] for key in panel.rows):
        return None
    upper, lower = ([key[k] for key in panel.columns] for k in (0, -1))
    are_labels = len(set(lower)) < len(lower) or any(map(is_label, lower)) or are_codes(lower)
    is_spanned = len(set(upper)) < len(upper) and are_labels
    panel = panel._replace(names=cut([names], stub)[0])
    return _with_heading(panel, [names]) if is_flat or is_spanned or depth == 1 else None


def _without_names(lines: list[str], options: Options) -> Panel | None:
    """If its axes have no names, ``ftable`` prints a line of spaces in their place."""
    depth = next((k for k, line in enumerate(lines[:9]) if not line.strip()), 0)
    header, body = lines[:depth], lines[depth + 1 :]
    if not header or not body or not lines[depth] or not all(map(str.strip, body)):
        return None
    edge = min(map(_indent, header))
    stub = [band for band in find_bands(lines) if band.end < edge]
    if not stub or options.blank_lines == "keep":
        return None
    edge = stub[-1].end
    # A row starts at the first level whose label changes.
    stub = list(starmap(Band, pairwise(sorted({0, edge, *map(_indent, body)}))))
    panel = _with_labels(stub, header, body, edge, options)
    return panel if panel and all(map(all, panel.cells)) else None


def _first_full_column(header: str, body: list[str], start: int) -> Band | None:
    """If the cells are as pandas prints them: none is blank, and all end where their label does."""
    columns = []
    for band in find_bands([header, *body]):
        cells = [line[band.start : band.end] for line in body]
        is_labelled = band.start > start and header[band.start : band.end].strip()
        if is_labelled and any(map(str.strip, cells)) and not any(map(is_label, cells)):
            # pandas pads True to the length of False.
            is_flush = (
                header[: band.end].endswith("True ") or header[band.end - 1 : band.end].strip()
            )
            if not is_flush or not all(line[band.end - 1 : band.end].strip() for line in body):
                return None
            columns.append(band)
        elif is_labelled and not header[band.end + 1 : band.end + 2].strip():
            return None
    return columns[0] if columns else None


def _second_word(line: str) -> int:
    match = re.match(" *[^ ]+ +(?=[^ ])", line)
    return match.end() if match else _indent(line)


def _with_labels(
    stub: list[Band], header: list[str], body: list[str], edge: int, options: Options
) -> Panel | None:
    """The labels of the rows are in the ``stub``, and the columns start after ``edge``."""
    rows = [[label.strip('"') for label in key] for key in cut(body, stub)]
    printed = [*rows, header]
    header, body = ([" " * edge + line[edge:] for line in part] for part in (header, body))
    bands = columns_under(
        header[-1], body, find_bands([header[-1], *body]), [x[-1] for x in rows], options
    )
    if not bands:
        return None
    # An upper label starts in its first column, or in the gutter before it.
    reach = [Band(a, b) for (_, a), (_, b) in pairwise([Band(edge, edge), *bands])]
    levels = [*(_upper_labels(line, reach) for line in header[:-1]), *cut(header[-1:], bands)]
    columns = [[label.strip('"') for label in key] for key in zip(*levels, strict=True)]
    cells = [[cell.strip('"') for cell in row] for row in cut(body, bands)]
    if len(stub) > 1 or len(header) > 1:
        return Panel(filled_in(rows), filled_in(columns), cells, printed)
    return Panel(list(map(tuple, rows)), list(map(tuple, columns)), cells, printed)


def _upper_labels(line: str, reach: list[Band]) -> list[str]:
    starts = [b.start if not line[b.start : b.start + 1].strip() else None for b in reach]
    kept = [start for start in starts if start is not None]
    texts = iter(cut([line], list(pairwise([*kept, len(line)])))[0])
    return ["" if start is None else next(texts) for start in starts]


def columns_under(
    header: str, body: list[str], bands: list[Band], row_labels: list[str], options: Options
) -> list[Band]:
    """The bands, where a word of the header with nothing below it may be part of a label."""
    if not bands:
        return []
    words, *rows = cut([header, *body], bands)
    is_empty = [not any(column) for column in zip(*rows, strict=True)]
    cells = [cell for row in rows for cell, empty in zip(row, is_empty, strict=True) if not empty]
    gutters = [b.start - a.end for a, b in pairwise(bands)]
    between = [gap for gap, pair in zip(gutters, pairwise(is_empty), strict=True) if not any(pair)]
    is_regular = is_series(words) or all(map(_R_COLUMN.fullmatch, words))
    known = set(row_labels)
    # A table that marks its unobserved cells has no blank column, and wide gutters are no spaces.
    is_marked = any(cell and is_unobserved(cell) for cell in cells) or min(between, default=1) > 1
    starts = {label.rsplit(" ", k)[0] for label in known for k in range(1, label.count(" ") + 1)}

    def is_one_label(first: str, second: str) -> bool:
        if is_regular or options.blank_lines == "keep":
            return False
        if first in starts or first in known or is_marked or options.blank_lines == "drop":
            return first in starts or first not in known
        doubt = f"{quoted(f'{first} {second}')} in the header may be one label or two"
        if not all(cells):
            raise Question(
                f"{doubt}; give --blank-lines keep if one of them names an unobserved column, or "
                "else --blank-lines drop"
            )
        warn(f"{doubt}, and is read as one; if not, give --blank-lines keep")
        return True

    merged, has_cells = bands[:1], not is_empty[0]
    for k, band in enumerate(bands[1:], 1):
        last = merged[-1]
        # Cells stand under the last word of their label, unless they are set to the left.
        is_left = is_empty[k] and (k + 1 == len(bands) or gutters[k] > 1)
        is_left = is_left and (
            is_marked or not any(x[last.end - 1 : last.end].strip() for x in body)
        )
        may_join = gutters[k - 1] == 1 and (is_left or not has_cells)
        if may_join and is_one_label(header[last.start : last.end].strip(), words[k]):
            merged[-1], has_cells = Band(last.start, band.end), has_cells or not is_empty[k]
        else:
            merged.append(band)
            has_cells = not is_empty[k]
    return merged
