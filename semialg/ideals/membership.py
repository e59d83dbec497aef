"""Substitute into a user's polynomial, whatever system it comes from."""

from __future__ import annotations

import math
import random
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from semialg.core.errors import InputError
from semialg.core.expansion import term_bound
from semialg.core.expressions import Expression, FlintPolynomial, composed, evaluate, ring
from semialg.core.limits import TERMS
from semialg.core.parsing import parse, value_bits
from semialg.core.result import Result

# The size of the coordinates of a trial point.
_BITS = 30


def vanishes(polynomial: Any, images: dict[str, fmpz_mpoly]) -> bool:
    """Whether the polynomial becomes zero when each variable is replaced by its image."""
    parameters = next((f.context() for f in images.values()), ring(["u"])).names()
    draw = random.Random(0)
    point = [draw.getrandbits(_BITS) for _ in parameters]
    try:
        formula, is_flat = _formula(polynomial, tuple(images))
        # One value that is not zero proves a no, at far less cost than the substitution.
        if evaluate(formula, {name: image(*point) for name, image in images.items()}):
            return False
    except KeyError as error:
        raise InputError(f"{error} is not an observed entry") from None
    if is_flat and images:
        return not composed(multiplied_out(formula, tuple(images)), list(images.values()))
    context = fmpq_mpoly_ctx.get(parameters, "deglex")
    values = {name: context.from_dict(image.to_dict()) for name, image in images.items()}
    return not evaluate(formula, values, context.constant)


def _formula(polynomial: Any, variables: tuple[str, ...]) -> tuple[Expression, bool]:
    """The polynomial as a formula, and whether multiplying it out leaves it no longer."""
    if isinstance(polynomial, Result):
        polynomial = polynomial.to_flint()
    if isinstance(polynomial, fmpz_mpoly):
        polynomial = FlintPolynomial(polynomial)
    if isinstance(polynomial, Expression):
        return polynomial, isinstance(polynomial, FlintPolynomial)
    formula = parse(text := str(polynomial))
    value_bits(formula, dict.fromkeys(variables, _BITS))
    return formula, term_bound(formula, variables) <= len(text)


def multiplied_out(formula: Expression, variables: tuple[str, ...]) -> fmpz_mpoly:
    """A formula with rational coefficients, scaled to an integer polynomial."""
    if isinstance(formula, FlintPolynomial) and formula.variables == variables:
        return formula.value
    TERMS.require(term_bound(formula, variables), "the polynomial can have {} terms")
    context = fmpq_mpoly_ctx.get(variables, "deglex")
    generators = dict(zip(variables, context.gens(), strict=True))
    value: fmpq_mpoly = evaluate(formula, generators, context.constant)
    scale = math.lcm(*(int(c.q) for c in value.coeffs()))
    return ring(variables).from_dict({a: (c * scale).p for a, c in value.terms()})
