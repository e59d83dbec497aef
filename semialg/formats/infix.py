"""Formulas in the infix notation that text and most algebra systems share."""

from __future__ import annotations

from collections.abc import Iterator

from semialg.core.expressions import (
    Expression,
    Number,
    Polynomial,
    Power,
    Product,
    Quotient,
    Root,
    Spelling,
    Sum,
    Symbol,
)

CARET = Spelling("*", lambda name, exponent: name if exponent == 1 else f"{name}^{exponent}")


def plain(formula: Expression) -> str:
    """The formula on one line.

    >>> x = Symbol("x")
    >>> plain((1 - x) ** 2 - 4 * x / (x * x))
    '(1 - x)^2 - 4*x/(x*x)'
    """
    match formula:
        case Symbol(name):
            return name
        case Number(value):
            return str(value)
        case Sum() | Polynomial():
            return unsigned(" ".join(" ".join(batch) for batch in signed_terms(formula)))
        case Product((Number(value), *rest)):
            body = "*".join(map(_factor, rest))
            return f"-{body}" if value == -1 else f"{value}*{body}"
        case Product(factors):
            return "*".join(map(_factor, factors))
        case Power(base, exponent):
            return f"{_atom(base)}^{exponent}"
        case Quotient(above, below):
            numerator = plain(above) if isinstance(above, (Number, Product)) else _factor(above)
            return f"{numerator}/{plain(below) if isinstance(below, Power) else _atom(below)}"
        case Root(radicand, degree):
            return f"sqrt({plain(radicand)})" if degree == 2 else f"{_atom(radicand)}^(1/{degree})"
    raise TypeError(f"cannot write a {type(formula).__name__}")


def signed_terms(formula: Expression) -> Iterator[list[str]]:
    """The terms of a sum in batches, each with its sign: ``"+ 3*x"``, ``"- y"``."""
    if isinstance(formula, Polynomial):
        yield from formula.spelled(CARET)
    elif isinstance(formula, Sum):
        for term in formula.terms:
            yield from signed_terms(term)
    else:
        text = plain(formula)
        yield [f"- {text[1:]}" if text.startswith("-") else f"+ {text}"]


def unsigned(text: str) -> str:
    """Signed terms as the start of a formula."""
    return "0" if not text else text[2:] if text[0] == "+" else "-" + text[2:]


def _factor(formula: Expression) -> str:
    return f"({plain(formula)})" if isinstance(formula, (Sum, Polynomial)) else plain(formula)


def _atom(formula: Expression) -> str:
    text = plain(formula)
    bare = text.isalnum() or (isinstance(formula, Root) and formula.degree == 2)
    return text if bare else f"({text})"
