"""Exact numbers. Inside the package a rational is FLINT's ``fmpq``; users get ``Fraction``."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any

from flint import arb, fmpq, fmpz

from semialg.core.errors import InputError, quoted
from semialg.core.limits import DIGITS
from semialg.core.precision import precision

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?")
# Python does not print an integer of more than 4,300 digits, and no count or index needs one.
_PRINTABLE_BITS = 14_280


def rational(value: Any, place: str = "") -> fmpq:
    """The exact value of a number from Python, NumPy, SymPy, Sage or PARI, or of a string.

    A decimal means what is written, and a float means its shortest decimal.

    >>> rational(0.16), rational("1e-2"), rational("2/6")
    (4/25, 1/100, 1/3)
    """
    try:
        return _parse(value) if isinstance(value, str) else _convert(value)
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def integer(value: Any, name: str, least: int = 1) -> int:
    """A whole-number argument called ``name``, of any numeric type."""
    number = rational(value, name)
    if number.q != 1 or number < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {quoted(number)}")
    if number.p.bit_length() > _PRINTABLE_BITS:
        raise InputError(f"{name} is too large: {quoted(number)}")
    return int(number.p)


def fraction(value: fmpq) -> Fraction:
    """The same rational as users receive it."""
    return Fraction(int(value.p), int(value.q))


def to_float(value: fmpq) -> float:
    """The nearest float, which is 0 or infinite outside the range of floats."""
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def logarithm(value: fmpq) -> float:
    """The natural logarithm of a positive rational of any size."""
    return math.log(int(value.p)) - math.log(int(value.q))


def six_digits(value: fmpq) -> str:
    """A rational of any size as a decimal.

    >>> six_digits(fmpq(1, 3)), six_digits(fmpq(1, 10**400))
    ('0.333333', '1.00000e-400')
    """
    if not value or 1e-300 < abs(to_float(value)) < 1e300:
        return f"{to_float(value):.6g}"
    with precision():
        return arb(value).str(6, radius=False)


def midpoint(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def _convert(value: Any) -> fmpq:
    if isinstance(value, (fmpq, fmpz, int)) and not isinstance(value, bool):
        return fmpq(value)
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    # Every other kind of number prints as what it means; PARI puts a space before an exponent.
    return _parse(str(value).replace(" E", "E"))


def _parse(text: str) -> fmpq:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    most = DIGITS.value
    if len(text) > most:
        raise _too_long(text)
    if match := _FRACTION.fullmatch(text):
        denominator = fmpz(match[2])
        if not denominator:
            raise InputError(f"{quoted(text)} divides by zero")
        return fmpq(fmpz(match[1].lstrip("+")), denominator)
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups()
        shift = int(fmpz(exponent.lstrip("+"))) - len(decimals) if exponent else -len(decimals)
        if abs(shift) > most:
            raise _too_long(text)
        digits = fmpz(sign.lstrip("+") + whole + decimals)
        return fmpq(digits, fmpz(10) ** -shift) if shift < 0 else fmpq(digits * fmpz(10) ** shift)
    if text.lower().lstrip("+-") in ("inf", "infinity", "oo", "∞"):
        raise InputError(f"{quoted(text)} is infinite")
    raise InputError(f"{quoted(text)} is not a number")


def _too_long(text: str) -> InputError:
    return DIGITS.bad_input(f"{quoted(text)} has too many digits")
