"""Formulas as they are to be written: small trees that keep their composed form.

Nothing is simplified or expanded here. Arithmetic is FLINT's, through `evaluate`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from semialg.core.progress import progress

Term = tuple[tuple[int, ...], Any]
"""The exponents of a monomial, and its integer coefficient."""


class Expression:
    """A formula. The operators build larger ones, and ``str`` gives plain text."""

    def __add__(self, other: Operand) -> Expression:
        return total([self, other])

    def __radd__(self, other: Operand) -> Expression:
        return total([other, self])

    def __sub__(self, other: Operand) -> Expression:
        return total([self, -expression(other)])

    def __rsub__(self, other: Operand) -> Expression:
        return total([other, -self])

    def __neg__(self) -> Expression:
        return product([-1, self])

    def __mul__(self, other: Operand) -> Expression:
        return product([self, other])

    def __rmul__(self, other: Operand) -> Expression:
        return product([other, self])

    def __truediv__(self, other: Operand) -> Expression:
        denominator = expression(other)
        return self if denominator == ONE else Quotient(self, denominator)

    def __pow__(self, exponent: int) -> Expression:
        if exponent == 0 or self == ONE:
            return ONE
        return self if exponent == 1 else Power(self, exponent)

    def __repr__(self) -> str:
        from semialg.formats.infix import plain

        return plain(self)


Operand: TypeAlias = Expression | int | fmpz | fmpq


@dataclass(frozen=True, repr=False)
class Number(Expression):
    value: fmpq


@dataclass(frozen=True, repr=False)
class Symbol(Expression):
    """Letters, then indices: ``m12``, ``b3``, or ``m1x12`` where an index can pass 9."""

    name: str


@dataclass(frozen=True, repr=False)
class Sum(Expression):
    terms: tuple[Expression, ...]


@dataclass(frozen=True, repr=False)
class Product(Expression):
    """A number, if there is one, is the first factor and carries the sign."""

    factors: tuple[Expression, ...]


@dataclass(frozen=True, repr=False)
class Power(Expression):
    base: Expression
    exponent: int


@dataclass(frozen=True, repr=False)
class Quotient(Expression):
    """For people only: the machine formats take no division."""

    numerator: Expression
    denominator: Expression


@dataclass(frozen=True, repr=False)
class Root(Expression):
    """The nonnegative root. For people only."""

    radicand: Expression
    degree: int = 2


@dataclass(frozen=True)
class Spelling:
    """How a format writes a term: ``times`` joins factors, and ``power`` writes one."""

    times: str
    power: Callable[[str, int], str]


class Polynomial(Expression):
    """An expanded integer polynomial whose terms come as a stream, in the order to print."""

    variables: tuple[str, ...]

    def terms(self) -> Iterator[Term]:
        raise NotImplementedError

    def term_count(self) -> int:
        """The number of terms, or an upper bound where counting would be real work."""
        raise NotImplementedError

    def spelled(self, spelling: Spelling) -> Iterator[list[str]]:
        """The terms in batches, each term with its sign: ``"+ 3*x1^2"``, ``"- x2"``."""
        times, power, terms = spelling.times, spelling.power, self.terms()
        while batch := list(islice(terms, 1000)):
            texts = []
            for exponents, coefficient in batch:
                factors = [power(x, e) for x, e in zip(self.variables, exponents, strict=True) if e]
                if abs(coefficient) != 1 or not factors:
                    factors.insert(0, str(abs(fmpz(coefficient))))
                texts.append(("- " if coefficient < 0 else "+ ") + times.join(factors))
            yield texts


class FlintPolynomial(Polynomial):
    """A polynomial held in memory. With ``ascending`` the lowest degree is written first."""

    def __init__(self, value: fmpz_mpoly, ascending: bool = False) -> None:
        self.value, self.ascending = value, ascending
        self.variables = tuple(value.context().names())

    def terms(self) -> Iterator[Term]:
        terms = ((tuple(map(int, exponents)), c) for exponents, c in self.value.terms())
        return iter(sorted(terms, key=lambda term: sum(term[0]))) if self.ascending else terms

    def term_count(self) -> int:
        return len(self.value)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FlintPolynomial)
            and self.variables == other.variables
            and self.value.to_dict() == other.value.to_dict()
        )

    def __hash__(self) -> int:
        return hash((self.variables, len(self.value)))

    def __reduce__(self) -> tuple[Any, ...]:
        return polynomial_from_terms, (self.variables, list(self.terms()), self.ascending)


def ring(variables: Sequence[str]) -> fmpz_mpoly_ctx:
    """The integer polynomial ring, in the one term order that the package uses."""
    return fmpz_mpoly_ctx.get(tuple(variables), "deglex")


def polynomial_from_terms(
    variables: Sequence[str], terms: Iterable[Term], ascending: bool = False
) -> FlintPolynomial:
    return FlintPolynomial(ring(variables).from_dict(dict(terms)), ascending)


ZERO, ONE = Number(fmpq(0)), Number(fmpq(1))


def expression(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else Number(fmpq(value))


def total(operands: Iterable[Operand]) -> Expression:
    """The sum, flattened and without zeros."""
    terms: list[Expression] = []
    for term in map(expression, operands):
        terms += term.terms if isinstance(term, Sum) else [] if term == ZERO else [term]
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def product(operands: Iterable[Operand]) -> Expression:
    """The product, flattened and with its numbers gathered in front."""
    coefficient = fmpq(1)
    factors: list[Expression] = []
    for operand in map(expression, operands):
        for factor in operand.factors if isinstance(operand, Product) else [operand]:
            if isinstance(factor, Number):
                coefficient *= factor.value
            else:
                factors.append(factor)
    if not coefficient or not factors:
        return Number(coefficient)
    if coefficient != 1:
        factors.insert(0, Number(coefficient))
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def in_pairs(operation: Callable[[Any, Any], Any], items: Iterable[Any]) -> Any:
    """`reduce` along a balanced tree, so that growing operands do not cost quadratic time."""
    level = list(items)
    while len(level) > 1:
        level = [*map(operation, level[::2], level[1::2]), *level[len(level) // 2 * 2 :]]
    return level[0]


def product_of(numbers: Iterable[fmpq]) -> fmpq:
    return in_pairs(operator.mul, [fmpq(1), *numbers])


def composed(polynomial: fmpz_mpoly, images: Sequence[fmpz_mpoly]) -> fmpz_mpoly:
    """The polynomial at polynomials, in steps between which Ctrl-C is heard."""
    source, target = polynomial.context(), images[0].context()
    by_power: dict[int, dict[tuple[int, ...], fmpz]] = {}
    for (power, *rest), coefficient in polynomial.terms():
        by_power.setdefault(int(power), {})[(0, *rest)] = coefficient
    result, powers = target.constant(0), range(max(by_power, default=-1), -1, -1)
    for power in progress(powers, "substitution", len(powers)):
        part = source.from_dict(by_power.get(power, {}))
        result = result * images[0] + part.compose(*images, ctx=target)
    return result


def _power(base: Any, exponent: int) -> Any:
    """The square of a long polynomial takes minutes, so it is found in steps too."""
    if exponent != 2 or not isinstance(base, fmpz_mpoly) or len(base) < 10_000:
        return base**exponent
    terms, square = list(base.terms()), base * 0
    starts = range(0, len(terms), 1000)
    for start in progress(starts, "squaring", len(starts)):
        part, before = (
            base.context().from_dict(dict(x)) for x in (terms[start : start + 1000], terms[:start])
        )
        square += part * (part + 2 * before)
    return square


def evaluate(
    formula: Expression, values: Mapping[str, Any], number: Callable[[fmpq], Any] | None = None
) -> Any:
    """The value of a formula in any ring, or with roots in balls. ``number`` converts constants.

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
            case Root(radicand, degree) if isinstance(ball := walk(radicand), arb):
                return ball.root(degree)
            case FlintPolynomial(variables=(first, *_)) if isinstance(
                values.get(first), fmpz_mpoly
            ):
                return composed(node.value, [values[name] for name in node.variables])
            case Polynomial():
                result = constant(fmpq(0))
                for exponents, coefficient in node.terms():
                    powers = zip(node.variables, exponents, strict=True)
                    monomial = (values[x] ** e for x, e in powers if e)
                    result += reduce(operator.mul, monomial, constant(fmpq(coefficient)))
                return result
        raise TypeError(f"cannot evaluate a {type(node).__name__} exactly")

    return walk(formula)


def flint_polynomial(formula: Expression, variables: tuple[str, ...]) -> fmpz_mpoly:
    if isinstance(formula, FlintPolynomial) and formula.variables == variables:
        return formula.value + 0
    context = ring(variables)
    if isinstance(formula, Polynomial) and formula.variables == variables:
        return context.from_dict(dict(formula.terms()))
    generators = dict(zip(variables, context.gens(), strict=True))
    return evaluate(formula, generators, lambda value: context.constant(value.p))


COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True, repr=False)
class Relation:
    """An equation or an inequality. ``sign`` is a key of `COMPARISONS`."""

    left: Expression
    sign: str
    right: Expression = ZERO

    def holds(self, values: Mapping[str, fmpq]) -> bool:
        return COMPARISONS[self.sign](evaluate(self.left, values), evaluate(self.right, values))

    def against_zero(self) -> Relation:
        """The same relation with zero on the right, and with no "less than"."""
        if "<" in self.sign:
            return Relation(self.right - self.left, self.sign.replace("<", ">"))
        return Relation(self.left - self.right, self.sign)

    def __repr__(self) -> str:
        return f"{self.left} {self.sign} {self.right}"


@dataclass(frozen=True, repr=False)
class Definition:
    """An abbreviation, which later formulas use by its name."""

    name: str
    value: Expression

    def __repr__(self) -> str:
        return f"{self.name} = {self.value}"
