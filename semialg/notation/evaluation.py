"""The value of a formula: at numbers, at balls, or at polynomials."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial, reduce
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly

from semialg.base.progress import checkpoint
from semialg.notation.arithmetic import (
    Bounded,
    coefficients,
    from_terms,
    generators,
    integer_multiple,
    value_of,
)
from semialg.notation.formulas import (
    Expanded,
    Expression,
    FlintExpanded,
    Number,
    Power,
    Product,
    Quotient,
    Root,
    Sum,
    Symbol,
    rational_ring,
    ring,
)
from semialg.notation.term_array import TermArray


def in_pairs(operation: Callable[[Any, Any], Any], items: Iterable[Any]) -> Any:
    """`reduce` along a balanced tree, so that growing operands do not cost quadratic time."""
    level = list(items)
    while len(level) > 1:
        level = [*map(operation, level[::2], level[1::2]), *level[len(level) // 2 * 2 :]]
    return level[0]


def product_of(numbers: Iterable[fmpq]) -> fmpq:
    return in_pairs(operator.mul, [fmpq(1), *numbers])


def composed(polynomial: fmpz_mpoly | fmpq_mpoly, images: Sequence[Any]) -> Any:
    """The polynomial at polynomials, in steps between which Ctrl-C is heard."""
    return _composed(polynomial, list(map(Bounded.of, images))).value


def _composed(polynomial: fmpz_mpoly | fmpq_mpoly, images: Sequence[Bounded]) -> Bounded:
    if isinstance(images[0].value, fmpq_mpoly) and isinstance(polynomial, fmpz_mpoly):
        polynomial = fmpq_mpoly(polynomial)
    return Bounded.of(polynomial).at(images)


def _power(base: Any, exponent: int) -> Any:
    """The power of a long polynomial takes minutes, so it is found in steps too."""
    is_long = isinstance(base, (fmpz_mpoly, fmpq_mpoly)) and len(base) > 1000
    return (Bounded.of(base) ** exponent).value if is_long else base**exponent


def evaluate(
    formula: Expression, values: Mapping[str, Any], number: Callable[[fmpq], Any] | None = None
) -> Any:
    """The value of a formula in any ring or field. ``number`` converts constants.

    >>> evaluate((1 - Symbol("x")) ** 2, {"x": fmpq(1, 3)})
    4/9
    """

    def constant(value: fmpq) -> Any:
        return number(value) if number else value.p if value.q == 1 else value

    def walk(node: Expression) -> Any:
        match node:
            case Symbol(name):
                return values[name]
            case Number(value):
                return constant(value)
            case Sum(terms):
                return in_pairs(operator.add, map(walk, terms))
            case Product(factors):
                return reduce(operator.mul, map(walk, factors))
            case Power(base, exponent):
                return _power(walk(base), exponent)
            case Quotient(numerator, denominator):
                above = walk(numerator)
                return (fmpq(above) if isinstance(above, fmpz) else above) / walk(denominator)
            case Root(radicand, degree):
                return walk(radicand).root(degree)
            case Expanded():
                return _at(node, [values[name] for name in node.variables], constant)
        raise TypeError(f"cannot evaluate a {type(node).__name__} exactly")

    return walk(formula)


def _at(polynomial: Expanded, point: list[Any], constant: Callable[[fmpq], Any]) -> Any:
    if point and isinstance(point[0], (Bounded, fmpz_mpoly, fmpq_mpoly)):
        substitute = _composed if isinstance(point[0], Bounded) else composed
        return substitute(in_flint(polynomial), point)
    if point and all(isinstance(x, (fmpz, fmpq)) for x in point):
        if isinstance(polynomial, TermArray):
            return fmpq(polynomial.at(point))
        if isinstance(polynomial, FlintExpanded):
            return value_of(polynomial.value, point)
    terms = (
        math.prod((x**e for x, e in zip(point, a, strict=True) if e), start=constant(fmpq(c)))
        for a, c in polynomial.terms()
    )
    result = constant(fmpq(0))
    while batch := list(islice(terms, 1000)):
        checkpoint()
        result += in_pairs(operator.add, batch)
    return result


def in_flint(polynomial: Expanded) -> fmpz_mpoly | fmpq_mpoly:
    """It may be the polynomial's own, so do not change it."""
    if isinstance(polynomial, FlintExpanded):
        return polynomial.value
    return from_terms(ring(polynomial.variables), polynomial.terms())


def multiplied_out(formula: Expression, variables: tuple[str, ...]) -> fmpz_mpoly | fmpq_mpoly:
    """A new FLINT polynomial, over the integers if its coefficients allow."""
    if isinstance(formula, Expanded) and formula.variables == variables:
        value = in_flint(formula) + 0
    else:
        context = rational_ring(variables)
        named = dict(zip(variables, generators(context), strict=True))
        value = evaluate(formula, named, partial(Bounded.constant, context)).value
    is_integral = isinstance(value, fmpq_mpoly) and all(c.q == 1 for c in coefficients(value))
    return integer_multiple(value) if is_integral else value
