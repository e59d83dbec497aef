"""What Stata's ``tabulate`` and ``table`` print for two variables."""

import re
from itertools import pairwise

from semialg.base.errors import InputError
from semialg.readers.account import Draft
from semialg.readers.options import Options
from semialg.readers.panels import Panel, from_panels
from semialg.readers.positions import cut, find_bands

_RULE = re.compile(r" *-+\+-+(?:\+-+)? *")
_MARK = re.compile(r"\| +Total *$|Freq\. +Percent|^-{4,} *\n +\|", re.M)


def recognises(text: str) -> bool:
    return (
        "-+-" in text and any(map(_RULE.fullmatch, text.split("\n"))) and bool(_MARK.search(text))
    )


def read(text: str, options: Options) -> Draft:
    """The totals of ``tabulate`` are ruled off, and left out."""
    if re.search(r"Freq\. +Percent", text):
        raise InputError("this tabulates one variable, and a table needs two")
    lines = text.split("\n")
    rules = [k for k, line in enumerate(lines) if _RULE.fullmatch(line)]
    panels, totals, used = [], [], set[int]()
    # A wide table comes in parts. Each has a rule under its header, and one above its totals.
    for top, bottom in zip(rules[::2], [*rules[1::2], len(lines)], strict=False):
        used.update(range(top - 1, bottom + 2))
        rows = [line.split("|") for line in lines[top - 1 : bottom] if line.strip("-+| ")]
        if not top or len(rows) < 2 or {*map(len, rows)} != {lines[top].count("+") + 1}:
            raise InputError(f"the table at line {top + 1} is not as Stata prints one")
        if not all(parts[0].strip() for parts in rows[1:]):
            raise InputError(
                f"the table at line {top + 1} has several numbers in a cell; tabulate it without "
                "the options row, column, cell and expected"
            )
        below = "".join(lines[bottom + 1 : bottom + 2])
        panels.append(_panel(rows, below, options))
        totals += [below, *(cell for parts in rows for cell in parts[2:])]
    draft = from_panels(panels, options)
    draft.account.leave_out("the totals", totals)
    draft.account.leave_out(
        "the heading", (x.strip("-| ") for k, x in enumerate(lines) if k not in used)
    )
    return draft


def _panel(rows: list[list[str]], totals: str, options: Options) -> Panel:
    """From the header and the rows, each split at its bars."""
    header, *body = rows
    printed = [[parts[0] for parts in rows], header[1:2]]
    is_indented = all(re.match(r"  \S", parts[0]) for parts in body[1:]) and not header[0].strip()
    if is_indented and body[1:] and not body[0][1].strip() and body[0][0][0] != " ":
        del body[0]  # The name of the rows, above their indented labels.
    middles = [parts[1] for parts in body]
    # A label ends where the numbers below it do.
    ends = [band.end for band in find_bands(middles + totals.split("|")[1:2])]
    if not totals:
        ends = [
            band.end for band in find_bands([re.sub(r"(?<=\S) (?=\S)", "_", header[1]), *middles])
        ]
    if not ends:
        raise InputError("the table has no cells")
    spans = list(pairwise([0, *ends[:-1], len(header[1]) + ends[-1]]))
    labels, *cells = cut([header[1], *middles], spans)
    if options.decimal != ",":
        cells = [[cell.replace(",", "") for cell in row] for row in cells]
    return Panel([(parts[0].strip(),) for parts in body], [(x,) for x in labels], cells, printed)
