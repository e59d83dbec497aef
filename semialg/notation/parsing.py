"""Formulas from text. The text is read here, token by token, and is never run."""

import re
from collections.abc import Mapping
from typing import cast

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.limits import PRECISION
from semialg.base.rationals import rational
from semialg.base.sizes import require_room, within_bits
from semialg.notation.formulas import (
    ONE,
    ZERO,
    Expression,
    Number,
    Power,
    Root,
    Symbol,
    product,
    total,
)
from semialg.notation.heights import height

_TOKEN = re.compile(r"[A-Za-z_]\w*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|\*\*|\S")


def parse(text: str, roots: bool = False, quotients: bool = False) -> Expression:
    """A polynomial over Q of any length, perhaps with ``roots`` or ``quotients``.

    >>> parse("(1 - x)**2 - y^3/4")
    (1 - x)^2 - 1/4*y^3
    """
    parser = _Parser(_TOKEN.findall(text)[::-1], roots, quotients)
    kind = "number" if roots else "quotient" if quotients else "polynomial"
    try:
        formula = parser.sum()
        if parser.tokens:
            raise InputError(f"{quoted(parser.tokens[-1])} is out of place")
    except RecursionError:
        raise InputError(f"{quoted(text)} has too many levels of brackets") from None
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)} as a {kind}: {error}") from None
    return formula


class _Parser:
    """Recursive descent. The next token is the last, and only brackets and powers recurse."""

    def __init__(self, tokens: list[str], roots: bool, quotients: bool) -> None:
        self.tokens, self.roots, self.quotients = tokens, roots, quotients
        self.bits = 0

    def _take(self, *signs: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in signs else None

    def sum(self) -> Expression:
        terms = [self._product()]
        while self.tokens and self.tokens[-1] in ("+", "-"):
            terms.append(self._product())
        return added(terms)

    def _product(self) -> Expression:
        factors = [self._power()]
        while sign := self._take("*", "/"):
            factor = self._power()
            if sign == "*":
                factors.append(factor)
            elif isinstance(factor, Number) and factor.value:
                factors.append(Number(1 / factor.value))
            elif self.quotients and factor != ZERO:
                factors = [product(factors) / factor]
            else:
                raise InputError(f"it divides by {quoted(factor)}")
        return product(factors)

    def _power(self) -> Expression:
        is_negative = False
        while sign := self._take("+", "-"):
            is_negative ^= sign == "-"
        result = self._atom()
        if self._take("^", "**"):
            result = self._raised(result, self._power())
        return -result if is_negative else result

    def _raised(self, base: Expression, exponent: Expression) -> Expression:
        if not isinstance(exponent, Number) or not (exponent.value.q == 1 or self.roots):
            raise InputError(f"the exponent {quoted(exponent)} is not a whole number")
        power = raised(base, exponent.value, self.quotients)
        if isinstance(power, Number):
            self.bits += power.value.height_bits()
            require_room(self.bits / 4, "holding its numbers")
        return power

    def _atom(self) -> Expression:
        if self.roots and self._take("sqrt"):
            return Root(self._atom())
        if self._take("("):
            inner = self.sum()
            if not self._take(")"):
                raise InputError("a bracket is not closed")
            return inner
        if not self.tokens:
            raise InputError("it ends too soon")
        token = self.tokens.pop()
        return Symbol(token) if token.isidentifier() else Number(rational(token))


def added(terms: list[Expression]) -> Expression:
    """The sum with its numbers worked out, since Singular would do that in machine integers."""
    places = [k for k, term in enumerate(terms) if isinstance(term, Number)]
    if len(places) > 1:
        constant = fmpq(0)
        for k in places:
            constant = within_bits(constant + cast(Number, terms[k]).value)
        terms = [ZERO if isinstance(term, Number) else term for term in terms]
        terms[places[0]] = Number(constant)
    return total(terms)


def raised(base: Expression, exponent: fmpq, quotients: bool = False) -> Expression:
    """The power, worked out if it is a number. Only with ``quotients`` may it divide by more."""
    above, below = int(exponent.p), int(exponent.q)
    if above < 0 and (base == ZERO or not (quotients or isinstance(base, Number))):
        raise InputError(f"it divides by {quoted(base)}")
    if isinstance(base, Number) and below == 1:
        value_bits(Power(base, abs(above)), {})
        return Number(base.value**above)
    power = (base if below == 1 else Root(base, below)) ** abs(above)
    return ONE / power if above < 0 else power


def value_bits(formula: Expression, bits: Mapping[str, int]) -> int:
    """About the size of a parsed formula's value, from the sizes of the names that it may use.

    A short text such as (x^9999)^9999 can have a value that no machine holds, which is refused.
    """

    size = height(formula, bits)
    PRECISION.require(size, "the value of a formula has about {} bits")
    return size
