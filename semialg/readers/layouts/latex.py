"""Tables and matrices in LaTeX. The text is matched against patterns, and never run."""

import re
from dataclasses import replace

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.rationals import rational
from semialg.readers.account import Draft
from semialg.readers.cells import Rows, is_label, words_in
from semialg.readers.delimited import with_points
from semialg.readers.layout import from_rows
from semialg.readers.objects import from_nested
from semialg.readers.options import Options

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_BEGIN = re.compile(r"\\begin\{(tabular[*xy]?|longtable|array|(?:[pbBvV]|small)?matrix\*?)\}")
_RULE = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head)(?:\[[^\[\]]*\])?"
    rf"|\\(?:cline|cmidrule|hhline|noalign|rowcolor|caption|label)(?:\([a-z]*\))?{_GROUP}"
)
_SPAN = re.compile(rf"\s*\\multicolumn\{{([0-9]{{1,4}})\}}{_GROUP}({_GROUP})\s*")
_PART = r"\s*(?:\{\s*([-0-9.]+)\s*\}|([0-9]))"
_FRACTION = re.compile(rf"\\(?:[dts]|nice)?frac{_PART}{_PART}")
_PLAIN = [
    (rf"\\(?:[hv]?phantom|cellcolor|color){_GROUP}", ""),
    (r"\\(?:text(?:bf|it|rm|tt)?|math(?:bf|it|rm)|emph|num|mbox|underline)\s*(?=\{)", ""),
    (r"\\(?:ast|star|bullet|cdot|textasteriskcentered|text(?:em|en)dash)(?![a-zA-Z])", "*"),
    (r"(?<=[0-9])\\,(?=[0-9]{3}(?![0-9]))|\\(?:[,;!()]|(?:bf|it|bfseries|displaystyle)\b)", ""),
    (r"(?<=[0-9])\s*(?:\\times|\*)\s*10\^\{?(-?[0-9]+)\}?", r"e\1"),
    (r"(?<!\\)[${}]", ""),
    (r"\\ |~", " "),
    (r"\\([%&_#$])", r"\1"),
]
_FENCE = r"(?:\s|\\(?:left|right|[bB]igg?[lr]?|[!,])|[()\[\]|])*"


def recognises(text: str) -> bool:
    return "\\begin" in text and bool(_BEGIN.search(text))


def plain_cell(cell: str) -> str:
    """A cell without its markup."""
    if not re.search(r"[\\${}~]", cell):
        return cell.strip()
    cell = _FRACTION.sub(lambda m: f" {m[1] or m[2]}/{m[3] or m[4]}", cell)
    for markup, plain in _PLAIN:
        cell = re.sub(markup, plain, cell)
    return " ".join(cell.split())


def read(whole: str, options: Options) -> Draft:
    text = re.sub(r"(?<!\\)%.*", "", whole)
    if len(starts := list(_BEGIN.finditer(text))) != 1:
        raise InputError(f"there are {len(starts)} LaTeX tables in it; keep one")
    name, before = starts[0][1], text[: starts[0].start()][-200:]
    body, end, after = text[starts[0].end() :].partition(rf"\end{{{name}}}")
    if not end:
        raise InputError(rf"the table is cut short: \end{{{name}}} is missing")
    if re.match(rf"{_FENCE}(?:[\^'/*0-9]|\\(?:cdot|times|[dt]?frac)\b)", after):
        raise InputError(f"{quoted(after.strip())} follows the matrix; give the matrix alone")
    arguments = 0 if "matrix" in name else 2 if name.startswith("tabular") and name[7:] else 1
    option = r"(?:\[[a-z]\])?"
    body = re.sub(rf"^{option}(?:\s*{_GROUP}{option}){{{arguments}}}", "", body)
    rows, ruled = _rows(body)
    if "matrix" in name or re.search(r"\\left[(\[]" + _FENCE + "$", before):
        draft = from_nested(with_points(rows, options))
        draft.account.place(rows)
    else:
        draft = _labelled(rows, ruled, options)
    draft.account.skip_notation(whole, rows)
    if "matrix" in name or name == "array":
        draft.factor = _factor(before)
    return draft


def _rows(body: str) -> tuple[Rows, list[int]]:
    """The rows, and the numbers of those that have a rule above them."""
    rows: Rows = []
    ruled = []
    for line in re.split(r"(?:\\\\\*?|\\tabularnewline|\\cr\b)(?:\[[-0-9. ]+[a-z]{2}\])?", body):
        line, rules = _RULE.subn("", line)
        if not line.strip():
            continue
        ruled += [len(rows)] * bool(rules and rows)
        rows.append([])
        for cell in re.split(r"(?<!\\)&", line):
            span = _SPAN.fullmatch(cell)
            rows[-1] += (
                [plain_cell(span[2]), *[""] * (int(span[1]) - 1)] if span else [plain_cell(cell)]
            )
    if not rows:
        raise InputError("there is no table in it")
    # LaTeX lets a row end early.
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows], ruled


def _labelled(rows: Rows, ruled: list[int], options: Options) -> Draft:
    # A name may span the columns above their labels, and pandas puts that of the rows below them.
    top, names = [cell for cell in rows[0][1:] if cell], []
    is_spanning = len(top) == 1 < len(rows[0]) - 1 and words_in(top)
    if options.header is not False:
        is_above_header = len(rows) > 2 and all(rows[1][1:])
        if is_spanning and is_above_header and (not rows[0][0] or ruled[:1] == [2]):
            names, rows, ruled = rows[0], rows[1:], [k - 1 for k in ruled if k > 1]
        if ruled[:1] == [2] and not any(rows[1][1:]):
            names, rows, ruled = names + rows[1], [rows[0], *rows[2:]], [k - 1 for k in ruled]
    is_set_off = ruled[:1] == [1] and (2 not in ruled or len(rows) == 2 or is_label(rows[1][0]))
    corner, *labels = rows[0]
    has_corner = bool(labels) and all(labels) and (not corner or is_label(corner))
    if options.header is None and is_set_off and has_corner:
        options = replace(options, header=True)
    draft = from_rows(with_points(rows, options), replace(options, skip=0))
    draft.account.leave_out("the heading", names)
    return draft


def _factor(before: str) -> fmpq | None:
    """A number before a matrix multiplies it."""
    before = re.sub(rf"(?:\\cdot|\\times)?{_FENCE}$", "", before)
    factor = plain_cell(re.split(r"=|\\\[|\$|\n\n|\\begin\{[a-z*]+\}|&", before)[-1]).strip("\\")
    is_given = re.search(r"[0-9]$", factor)
    return rational(factor, "the factor before the matrix") if is_given else None
