"""Substitute into a user's polynomial, whatever system it comes from."""

from __future__ import annotations

import ast
import operator
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from semialg.core.errors import InputError, quoted
from semialg.core.expressions import Expression, FlintPolynomial, evaluate, ring
from semialg.core.numbers import rational
from semialg.core.result import Result

_OPERATORS: dict[type, Any] = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


def vanishes(polynomial: Any, images: dict[str, fmpz_mpoly]) -> bool:
    """Whether the polynomial becomes zero when each variable is replaced by its image."""
    names = next((f.context() for f in images.values()), ring(["u"])).names()
    context = fmpq_mpoly_ctx.get(names, "deglex")
    values = {name: context.from_dict(f.to_dict()) for name, f in images.items()}
    if isinstance(polynomial, Result):
        polynomial = polynomial.to_flint()
    if isinstance(polynomial, fmpz_mpoly):
        polynomial = FlintPolynomial(polynomial)
    try:
        if isinstance(polynomial, Expression):
            return not evaluate(polynomial, values, context.constant)
        return not _read(str(polynomial).strip().replace("^", "**"), values, context)
    except KeyError as error:
        raise InputError(f"{error} is not an observed entry") from None
    except (SyntaxError, RecursionError):
        raise InputError(f"cannot read {quoted(polynomial)} as a polynomial") from None


def _read(text: str, values: dict[str, fmpq_mpoly], context: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """The text is parsed and never run."""

    def walk(node: ast.expr) -> fmpq_mpoly:
        match node:
            case ast.Name(name):
                return values[name]
            case ast.Constant():
                return context.constant(rational(text[node.col_offset : node.end_col_offset]))
            case ast.UnaryOp(ast.USub(), operand):
                return -walk(operand)
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(exponent))) if exponent <= 10**4:
                return walk(left) ** exponent
            case ast.BinOp(left, ast.Div(), ast.Constant(int(divisor))) if divisor:
                return walk(left) / divisor
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](walk(left), walk(right))
        raise SyntaxError

    text = " ".join(text.split())
    return walk(ast.parse(text, mode="eval").body)
