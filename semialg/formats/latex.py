"""Documents as LaTeX. Formulas are set as running mathematics, so TeX breaks them to fit."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from flint import fmpq

from semialg.notation.documents import (
    Display,
    Heading,
    Inline,
    Paragraph,
    Passage,
    Table,
    comment,
    printable,
)
from semialg.notation.formulas import (
    Expanded,
    Expression,
    Number,
    Power,
    Product,
    Quotient,
    Root,
    Spelling,
    Sum,
    Symbol,
    unsigned,
)
from semialg.notation.systems import Definition, Relation

_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {c: f"{{\\char{ord(c)}}}" for c in '\\^~<>|"'}
# The combining marks, letters and signs that TeX's default fonts can set.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LETTERS = dict(zip("ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"], strict=True))
_SYMBOLS = {"≤": "le", "≥": "ge", "≠": "ne", "±": "pm", "≈": "approx", "\u00d7": "times"}
# Pairs that TeX would join into a dash or a quotation mark. The backquote, which also makes ¡ and
# ¿, is set as an accent instead.
_LIGATURE = re.compile(r"(?<!\\)([-',])(?=\1)")
_PREAMBLE = (
    "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{amsmath}\n"
    "\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{3pt}\n\\begin{document}\n"
)
# What fits on a page, in characters across and rows down.
_TABLE_WIDTH, _TABLE_HEIGHT = 84, 40


def _name(name: str) -> str:
    match = re.fullmatch(r"([A-Za-z]+)([0-9][0-9x]*)", name)
    return f"{match[1]}_{{{match[2].replace('x', ',')}}}" if match else name


_SPELLING = Spelling(
    " ",
    lambda x, e: _name(x) if e == 1 else f"{_name(x)}^{{{e}}}",
    lambda c: formula(Number(fmpq(c))),
)


def _factor(node: Expression) -> str:
    return f"({formula(node)})" if isinstance(node, (Sum, Expanded)) else formula(node)


def _signed_terms(node: Expression | Relation | Definition) -> Iterator[str]:
    if isinstance(node, Expanded):
        yield from chain.from_iterable(node.spelled(_SPELLING))
    elif isinstance(node, Sum):
        yield from chain.from_iterable(map(_signed_terms, node.terms))
    else:
        text = formula(node)
        yield f"- {text[1:]}" if text[0] == "-" else f"+ {text}"


def formula(node: Expression | Relation | Definition) -> str:
    match node:
        case Relation(left, sign, right):
            return f"{formula(left)} {_SIGNS.get(sign, sign)} {formula(right)}"
        case Definition(name, value):
            return f"{_name(name)} = {formula(value)}"
        case Symbol(name):
            return _name(name)
        case Number(value) if value.q != 1:
            return f"{'-' * (value < 0)}\\frac{{{abs(value.p)}}}{{{value.q}}}"
        case Number(value):
            return str(value)
        case Sum() | Expanded():
            return unsigned("\n".join(_signed_terms(node)))
        case Product((Number(value), *rest)) if value == -1:
            return "-" + formula(Product(tuple(rest)))
        case Product(factors):
            return (" \\allowbreak\n" if len(factors) > 8 else " ").join(map(_factor, factors))
        case Power(base, exponent):
            inner = formula(base) if isinstance(base, Symbol) else f"({formula(base)})"
            return f"{inner}^{{{exponent}}}"
        case Quotient(above, below):
            return f"\\frac{{{formula(above)}}}{{{formula(below)}}}"
        case Root(radicand, degree):
            if len(inner := formula(radicand)) > 200:
                return f"({inner})^{{1/{degree}}}"
            return f"\\sqrt{'' if degree == 2 else [degree]}{{{inner}}}"
    raise TypeError(f"cannot write a {type(node).__name__}")


def _character(c: str) -> str:
    if c in _ESCAPES:
        return _ESCAPES[c] if c in "#$%&_{}" else f"\\texttt{_ESCAPES[c]}"
    if c == "`":
        return "\\`{}"
    if c in _LETTERS:
        return f"{{\\{_LETTERS[c]}}}"
    if c in _SYMBOLS:
        return f"$\\{_SYMBOLS[c]}$"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return c if " " <= c <= "~" else f"[U+{ord(c):04X}]"


def inline(part: Inline) -> str:
    if isinstance(part, str):
        return _LIGATURE.sub(r"\1{}", "".join(map(_character, unicodedata.normalize("NFC", part))))
    return f"${formula(part)}$"


def _displayed(part: Inline) -> Iterator[str]:
    """A long sum is streamed as several paragraphs, since TeX holds a paragraph in memory."""
    if isinstance(part, str):
        yield inline(part)
        return
    before, body, after = "", part, ""
    if isinstance(part, Definition):
        before, body = f"{_name(part.name)} = ", part.value
    elif isinstance(part, Relation):
        body, after = part.left, f" {_SIGNS.get(part.sign, part.sign)} {formula(part.right)}"
    terms = _signed_terms(body)
    yield "$" + before + unsigned("\n".join(islice(terms, 500)))
    while batch := list(islice(terms, 500)):
        yield "$\\par\\noindent${}" + "\n".join(batch)
    yield after + "$"


def _table(block: Table) -> Iterator[str]:
    heads = [] if block.header is None else [block.header]
    rows, labels = list(block.rows), len(heads)
    widths = [max(len(str(x)) for x in column) + 3 for column in zip(*heads, *rows, strict=True)]
    panels: list[list[int]] = []
    for k in range(labels, len(widths)):
        if not panels or sum(widths[j] for j in [*panels[-1], k]) > _TABLE_WIDTH:
            panels.append(list(range(labels)))
        panels[-1].append(k)
    for panel in panels:
        for start in range(0, len(rows), _TABLE_HEIGHT):
            yield f"\\begin{{tabular}}{{{'l|' * labels}{'l' * (len(panel) - labels)}}}\n"
            for k, row in enumerate([*heads, *rows[start : start + _TABLE_HEIGHT]]):
                rule = " \\hline" if k < labels else ""
                yield "{}" + " & ".join(inline(row[j]) for j in panel) + f" \\\\{rule}\n"
            yield "\\end{tabular}\\par\\medskip\n"


def write(blocks: Iterable[Passage], notes: Iterable[str], standalone: bool) -> Iterator[str]:
    opening = comment("% {}", notes) + (_PREAMBLE if standalone else "")
    for block in blocks:
        yield opening
        opening = ""
        match block:
            case Heading(text):
                yield f"\\medskip\\noindent\\textbf{{{inline(text)}}}\\par\\nopagebreak\n"
            case Paragraph():
                yield f"\\noindent {''.join(map(inline, block.parts))}\\par\n"
            case Display():
                yield "{\\raggedright\\leftskip=4em\\noindent\\hskip-2em "
                for part in block.parts:
                    yield from _displayed(part)
                yield "\\par}\n"
            case Table():
                yield from _table(block)
    yield "\\end{document}\n" if standalone else ""


def _mathjax_text(text: str) -> str:
    """MathJax sets any Unicode, but expands no macros inside text, so signs go outside it."""
    signs = {c: "\\" + c for c in "#$%&_{}"} | {"\\": "\\backslash ", "<": "\\lt ", ">": "\\gt "}
    pieces = re.split(f"([{re.escape(''.join(signs))}])", printable(text))
    return "".join(signs.get(piece, f"\\text{{{piece}}}") for piece in pieces if piece)


def _array(blocks: Iterable[Passage], text: Callable[[str], str]) -> str:
    """One array in math mode, with a line for each block and for each row of a table."""

    def cell(part: Inline) -> str:
        return text(part) if isinstance(part, str) else formula(part)

    lines = []
    for block in blocks:
        if isinstance(block, Table):
            rows = [*([block.header] if block.header else []), *block.rows]
            grid = " \\\\ ".join(" & ".join(map(cell, row)) for row in rows)
            lines.append(f"\\begin{{array}}{{{'l' * len(rows[0])}}} {grid} \\end{{array}}")
        else:
            lines.append(
                " ".join(map(cell, [block.text] if isinstance(block, Heading) else block.parts))
            )
    if (
        len(lines) == 1
        and isinstance(block, Display)
        and isinstance(block.parts[0], (Expression, Relation))
    ):
        return lines[0]
    return "\\begin{array}{l} " + " \\\\ ".join(lines) + " \\end{array}"


def for_sage(blocks: Iterable[Passage]) -> str:
    return _array(blocks, lambda text: f"\\text{{{inline(text)}}}")


def for_notebook(blocks: Iterable[Passage]) -> str:
    return f"$\\displaystyle {_array(blocks, _mathjax_text)}$"
