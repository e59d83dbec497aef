"""What stands around the cells and is no part of the table: a title, a size, units and spacing.

An empty row or column changes the answer, so one that is written out is kept, and one that may be
mere spacing is refused until an option says which it is.
"""

import re
from itertools import chain, pairwise, takewhile

from semialg.base.errors import InputError, quoted
from semialg.readers.account import Account
from semialg.readers.cells import (
    DASHES_AND_STARS,
    Rows,
    are_codes,
    has_fractions,
    is_label,
    is_number,
    is_whole,
    words_in,
)
from semialg.readers.doubts import Question, warn
from semialg.readers.labels import same_form
from semialg.readers.options import Options

# A title is looked for among so many lines.
_NEAR = 200
_NOTE = re.compile(
    r"(?:sources?|notes?|quelle|fuente|key|n\.?b\.?) ?[:.]|n ?= ?[0-9]|[*†‡]+ ?[^\W\d]{2}", re.I
)
# A cell that follows a label, as no word of a sentence does.
_CELL = re.compile(r"[,;|]\S|[\t;|]|  |(?:^| )(?:[-?*]|NA|NaN|[0-9][0-9.,/%]*)$")
_UNIT = re.compile(r"[(\[].*[)\]]|%|units?|n|no\.|counts?|persons?|people|percent|prob\w*", re.I)


def without_title(rows: Rows, options: Options, account: Account) -> Rows:
    """If an option names columns, the row with those names is the header, whatever it is like."""
    if options.blank_lines == "drop":
        edge = min((next(j for j, x in enumerate(row) if x) for row in rows if any(row)), default=0)
        rows = [row[edge:] for row in rows] if len(set(map(len, rows))) == 1 else rows
    wanted = set(map(same_form, options.named_columns))
    headers = (i for i, row in enumerate(rows[:_NEAR]) if wanted <= set(map(same_form, row)))
    start = next(headers, None) if wanted else None
    if start is None or any(row[1:] and any(map(is_number, row)) for row in rows[:start]):
        start = title_length(rows)
    account.leave_out("the title", chain.from_iterable(rows[:start]))
    return rows[start:]


def title_length(rows: Rows) -> int:
    """The leading lines of words that cannot be a row or the header, and the gap below them."""
    width = max((len(row) for row in rows if not all(map(is_label, row))), default=0)
    start = 0
    for i, row in enumerate(rows[:-1]):
        if not any(row):
            below = rows[i : i + _NEAR]
            is_labelled = _starts_with_header(below) or any(is_label(x[0]) for x in below if x)
            start += bool(start) and (not row or is_labelled)
        elif is_label(row[0]) and width > 1 and _is_title(row, rows[i + 1 : i + _NEAR], width):
            start = i + 1
        else:
            break
        if start > _NEAR:
            break
    return start


def _is_title(row: list[str], below: Rows, width: int) -> bool:
    labels = sorted(next((line[1:] for line in below if any(line)), []))
    above_header = _starts_with_header(below) or (len(labels) > 1 and are_codes(labels))
    above_labels = all(is_label(line[0]) for line in below if line)
    could_be_header = above_labels and len(row) >= width - 1 and not above_header
    if not any(row[1:]):
        if len(row) < width or above_header:
            return not could_be_header or len(row) > 1
        if not any(is_label(line[0]) for line in below if line):
            raise InputError(f"{quoted(row[0])} is not a number; if it is a title, give --skip 1")
        # It may be a labelled row with nothing observed.
        is_phrase = " " in row[0] and not any(" " in line[0] for line in below if line)
        return is_phrase or (not any(below[0]) and any(map(any, below)))
    # A title that holds the delimiter stands above a gap, or above a header of another length.
    if not below[0]:
        return any(map(is_label, row[1:])) and not could_be_header
    only_words = not any(map(is_number, below[0]))
    is_header = len(below[0]) != width or not below[0][0]
    return above_header and only_words and is_header and len(row) != len(below[0])


def _starts_with_header(rows: Rows) -> bool:
    first = next((row for row in rows if any(row[1:])), [])
    return any(map(is_label, first[1:]))


def footnote_start(lines: list[str], options: Options) -> int:
    """The number of lines before the notes at the end, and before the gap above those."""
    texts = [line.strip(' \t,;|"') for line in lines[-_NEAR:]]
    start = end = len(texts)
    for k in reversed(range(2, end)):
        is_prose = len(texts[k].split()) > (4 if texts[k - 1] else 1) and not _CELL.search(texts[k])
        if _NOTE.match(texts[k]) or (is_prose and options.blank_lines != "keep"):
            start = k
        elif texts[k]:
            break
    while 0 < start < end and not texts[start - 1]:
        start -= 1
    return len(lines) - end + start


def has_size_line(rows: Rows) -> bool:
    """Whether the first row gives the numbers of the rows and columns below it, as in 4ti2."""
    size = [cell for cell in rows[0] if cell] if rows else []
    body = [row for row in rows[1:] if row] if 0 < len(size) <= 2 else []
    if not body or rows[0][: len(size)] != size or size[0] != str(len(body)):
        return False
    return all(str(len(row)) == size[-1] for row in body) and len(size) <= len(body[0]) + 1


def without_size_line(rows: Rows, options: Options, account: Account) -> Rows:
    if options.header is not None or not rows:
        return rows
    first, body = rows[0], [row for row in rows[1:] if row]
    if has_size_line(rows) and not options.is_long:
        if len(first) != len(body[0]) or (not options.are_counts and has_fractions(body)):
            account.leave_out("the size", first)
            return rows[1:]
        if all(first) and options.delimiter != " ":
            return rows  # 4ti2 has spaces between its numbers.
        if all(first) and len(body) == 1:
            warn("the first line is read as data; if it gives the size of the table, give --skip 1")
            return rows
    elif not (
        len(first) == 3
        and body
        and all(map(is_whole, first))
        and first[2] == str(len(body))
        and all(
            len(x) == 3 and is_whole(x[j]) and int(x[j]) <= int(first[j])
            for x in body
            for j in (0, 1)
        )
    ):
        return rows
    raise Question(
        f"the first line, {quoted(' '.join(first).strip())}, may give the size of the table; give "
        "--skip 1 to leave it out, or --skip 0 if it is data",
        skip=1,
    )


def split_header(rows: Rows, options: Options, account: Account) -> tuple[Rows, Rows]:
    """Of two rows of labels above the cells, one is units, a heading, or an upper level of labels.

    The result is the rows of the header and those below it, or no header if this does not tell.
    """
    if len(rows) < 3 or not len(rows[0]) == len(rows[1]) > 1 or options.header is False:
        return [], rows
    upper, lower, *body = rows
    if is_number(lower[0]):
        return [], rows
    levels = [{x for row in body[:_NEAR] for x in row[j : j + 1]} for j in range(len(lower))]
    has_words = [bool(words_in(cells)) for cells in levels]
    if any(
        x and x in cells
        for x, cells, worded in zip(lower, levels, has_words, strict=True)
        if worded
    ):
        return [], rows  # The lower row has the labels of other rows, so it is one of them.
    has_numbers = any(map(is_number, lower))
    is_header = words_in(upper) and _tell_columns_apart(upper[1:])
    if is_header and not has_numbers and _are_units(lower, has_words, options):
        account.leave_out("the units", lower)
        return [upper], body
    start = max(1, len(list(takewhile(bool, has_words))))
    outer, inner = upper[start:], lower[start:]
    if options.is_long or any(has_words[start:]) or not all(inner):
        return [], rows
    are_words = len(words_in(inner)) > 1 and not has_numbers
    if _are_levels(outer, inner) and (are_words or words_in(outer)):
        if "%" in inner:
            raise InputError("the table has counts beside percentages; give the counts alone")
        if upper[start - 1] and all(body[0][:start]) and not any(body[0][start:]):
            # pandas names the levels of the header, and below them those of the rows.
            account.leave_out("the heading", lower[:start])
            return [upper, body[0][:start] + inner], body[1:]
        return [upper, lower], body
    if has_numbers:
        is_one_word = len(set(filter(None, outer))) == 1 < len(inner) and bool(words_in(outer))
        is_heading = is_one_word and (not lower[0] or are_codes(sorted(inner)))
    else:
        # Otherwise the upper row is the header, and the lower one has words for cells.
        is_heading = are_words and not (_tell_columns_apart(outer) and upper[0] and lower[0])
    if not (is_heading and words_in(upper) and _tell_columns_apart(inner)):
        return [], rows
    account.leave_out("the heading", upper)
    return [lower], body


def _are_levels(outer: list[str], inner: list[str]) -> bool:
    """Whether each outer label spans several columns, whose inner labels come again."""
    starts = [k for k, label in enumerate(outer) if label and outer[k - 1 : k] != [label]]
    spans = [inner[a:b] for a, b in pairwise([*starts, len(inner)])]
    is_spanned = starts[:1] == [0] and 1 < len(spans) < len(inner) and len(set(inner)) < len(inner)
    are_alike = all(span == spans[0] for span in spans) or not any(map(is_number, inner))
    return is_spanned and are_alike and all(map(_tell_columns_apart, spans))


def _tell_columns_apart(labels: list[str]) -> bool:
    return all(labels) and len(set(labels)) == len(labels)


def _are_units(row: list[str], has_words: list[bool], options: Options) -> bool:
    """For a row without numbers below the header. ``has_words`` says which columns have words."""
    corner, *given = row[0], *filter(None, row[1:])
    words = [cell for cell in given if cell not in DASHES_AND_STARS]
    is_unlabelled = corner in ("", *DASHES_AND_STARS, *words) or bool(_UNIT.fullmatch(corner))
    if words:
        is_plain = is_unlabelled and not any(has_words[1:]) and len(words_in(words)) == len(words)
        return (is_plain and len(words) > 1) or all(map(_UNIT.fullmatch, words))
    if options.is_long and not given:
        return bool(_UNIT.fullmatch(corner)) and not has_words[0]
    if not given or not is_unlabelled or options.blank_lines == "keep":
        return False
    # Dashes are also how a row with nothing observed is written.
    if options.blank_lines is None and not has_words[0] and not options.is_long:
        raise _spacing("the row of dashes below the header")
    return True


def without_spacing(rows: Rows, options: Options, workbook: bool) -> Rows:
    filled = [i for i, row in enumerate(rows) if row]
    if not filled:
        raise InputError("there is no table in it")
    rows = rows[filled[0] : filled[-1] + 1]
    width = max(map(len, rows))
    if options.blank_lines == "drop" or options.is_long:
        rows = [row for row in rows if any(row)]
        if not rows:
            raise InputError("there is no table in it")
        if any(len(row) != width for row in rows):
            return rows
        return [list(r) for r in zip(*filter(any, zip(*rows, strict=True)), strict=True)]
    if options.blank_lines is None:
        if not all(rows):
            raise _spacing(f"line {rows.index([]) + 1} of the table")
        if workbook and not any(rows[0]):
            raise _spacing("the first row")
        if workbook and not any(row[0] for row in rows):
            raise _spacing("the first column")
    return [row or [""] * width for row in rows]


def refuse_padding(header: list[str], rows: Rows) -> None:
    """Where other lines have labels, one with neither label nor cells may not be meant."""
    if not header[-1] and not any(row[-1] for row in rows):
        raise _spacing("the last column")
    if any(is_label(row[0]) for row in rows):
        for i, row in enumerate(rows, 1):
            if not any(row):
                raise _spacing(f"row {i}")


def _spacing(what: str) -> Question:
    return Question(
        f"{what} is blank, and an unobserved line changes the answer; "
        "give --blank-lines keep if it is part of the table, or --blank-lines drop"
    )
