"""The one step that tells the layout of a text. Each has a reader in `layouts`."""

import re
from dataclasses import replace
from typing import Protocol

from semialg.base.errors import InputError
from semialg.readers.account import Draft
from semialg.readers.delimited import THIN, find_delimiter, split_cells
from semialg.readers.layout import from_rows
from semialg.readers.layouts import (
    aligned,
    bracketed,
    latex,
    literal,
    markdown,
    matrix_market,
    records,
    stata,
)
from semialg.readers.options import Options
from semialg.readers.surroundings import footnote_start


class Layout(Protocol):
    def recognises(self, text: str) -> bool:
        """By marks that no other layout has. It must do for the start of the text alone."""

    def read(self, text: str, options: Options) -> Draft:
        """The table, with all of the text entered in its account."""


_MARKED: list[Layout] = [matrix_market, records, latex, stata, markdown, bracketed, literal]

# Commands of R, Python, Sage, GP, Macaulay2, IPython and Stata, and fences of Markdown.
_PROMPT = re.compile(
    r"(?:>|>>>|sage:|gp ?>)(?: +[A-Za-z(][^,;\t]*(?:\(.*)?)? *|i[0-9]+ :.*|In ?\[[0-9]*\]:.*"
    r"|Out\[[0-9]*\]: *|\. ta(?:b[a-z2]*)? .*|```.*"
)
_COLOUR = re.compile("\x1b\\[[0-9;]*m")
_RULE = re.compile(r"^(?=.*(?:-{4}|[=_─━═]{4}))[-=_+ ─━═┬┼┴]*(?:\n|$)", re.M)
_LINES = str.maketrans("─━═│┃║┌┬┐├┼┤└┴┘╔╦╗╠╬╣╚╩╝╞╪╡\N{NO-BREAK SPACE}", f"---|||{'+' * 21} ")
# The printouts of SAS, SPSS and R's CrossTable, and cells such as "12 (30%)".
_LEGEND = re.compile(r"(?:Row|Col) Pct|Cell Contents|% within |Expected Count")
_TWO_FIGURES = re.compile(r"[0-9] ?\( ?[0-9.,]+ ?%?\)")
_COMMENTED_OUTPUT = re.compile(r"##(?: |$)|#>(?: |$)")


def _without_session(text: str) -> tuple[str, list[str]]:
    """What was printed, without the marks that knitr puts before it, and the prompts around it."""
    lines = given = text.split("\n")
    # A question mark is an unobserved cell, except beside GP's numbered results.
    if re.search(r"^%[0-9]+ =", text, re.M):
        lines = [re.sub(r"^(\?|gp ?>)( .*)?$", "gp >", line) for line in lines]
    printed = [k for k, line in enumerate(lines) if line.strip() and not _is_prompt(line)] or [0]
    # Blank lines stay, since they can be rows with nothing observed.
    start = max((k + 1 for k in range(printed[0]) if lines[k].strip()), default=0)
    end = min(
        (k for k in range(printed[-1] + 1, len(lines)) if lines[k].strip()), default=len(lines)
    )
    indent = 3 if all(_COMMENTED_OUTPUT.match(lines[k]) for k in printed) else 0
    return "\n".join(line[indent:] for line in given[start:end]), given[:start] + given[end:]


def _is_prompt(line: str) -> bool:
    return len(line) < 500 and bool(_PROMPT.fullmatch(line))


def has_marks(text: str) -> bool:
    """Whether it is in a layout that is more than cells with a delimiter or spaces between them."""
    text = _plain(_without_session(text)[0])
    return any(layout.recognises(text) for layout in _MARKED)


def table_from_text(text: str, options: Options) -> Draft:
    text = _COLOUR.sub("", text)
    lines, skip = text.split("\n"), options.skip or 0
    printed, prompts = _without_session("\n".join(lines[skip:]))
    try:
        if _LEGEND.search(printed):
            raise _several_figures()
        draft = _in_its_layout(printed, options)
    except InputError:
        if len(_TWO_FIGURES.findall(printed)) > 2:
            raise _several_figures() from None
        raise
    draft.account.leave_out("the lines that --skip names", lines[:skip])
    draft.account.leave_out("the prompts", prompts)
    draft.account.source = text
    return draft


def _several_figures() -> InputError:
    return InputError(
        "this looks like a printout with several figures in each cell, such as a count and its "
        "percentages; give the counts alone"
    )


def _in_its_layout(text: str, options: Options) -> Draft:
    plain = _plain(text)
    for layout in _MARKED if options.delimiter is None else ():
        if layout.recognises(plain):
            return layout.read(plain, options)
    lines = _RULE.sub("", text).split("\n")
    end = footnote_start(lines, options)
    footnote = lines[end:]
    delimiter, lines, preamble = find_delimiter("\n".join(lines[:end]), options)
    text = "\n".join(lines)
    if (draft := aligned.read(_plain(text), options)) is None:
        options = replace(options, delimiter=delimiter)
        if options.header is None and options.skip is None and _has_quoted_header(text):
            options = replace(options, header=True)
        draft = from_rows(split_cells(lines, options), options)
    draft.account.leave_out("the comments", preamble)
    draft.account.leave_out("the footnote", footnote)
    return draft


def _has_quoted_header(text: str) -> bool:
    """R quotes labels and not cells, even where the labels are numbers."""
    first, second, *_ = *text.split("\n", 2)[:2], ""
    is_quoted = re.fullmatch(r'"[^"]*"(?:[,; \t](?:"[^"]*"|NA))+', first)
    return bool(is_quoted and re.fullmatch(r'".*[,; \t](?:[0-9][^"]*|NA)', second))


def _plain(text: str) -> str:
    """With ASCII for the lines that draw boxes, and for spaces that do not break.

    A web page keeps columns in line by those, unless they all stand between thousands.
    """
    if text.isascii():
        return text
    joined = re.sub(r"(?<=[0-9])[\xa0\u202f\u2009](?=[0-9]{3}\b)", THIN, text)
    is_grouping = bool(re.search("[ |&]", text)) and "\N{NO-BREAK SPACE}" not in joined
    return (joined if is_grouping else text).translate(_LINES)
