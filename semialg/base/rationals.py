"""Exact numbers. Inside the package a rational is FLINT's ``fmpq``; users get ``Fraction``."""

import math
import numbers
import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

from flint import arb, fmpq, fmpz

from semialg.base.errors import InputError, quoted
from semialg.base.limits import DIGITS
from semialg.base.precision import precision
from semialg.base.sage_rationals import SageFraction, library_of
from semialg.base.sizes import SHORT, require_bits, within_bits

Numeric: TypeAlias = int | float | Fraction | str | SupportsFloat
"""A number of any library, or its text."""

Interval = tuple[fmpq, fmpq]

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
        return read_rational(value)[0] if isinstance(value, str) else _convert(value)
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def as_rational(operand: object) -> fmpq | None:
    """The value of an operand that is a rational number of some library. Text is none."""
    if isinstance(operand, (fmpq, fmpz, int)):
        return fmpq(operand)
    if hasattr(operand, "__float__") and not getattr(operand, "shape", None):
        with suppress(InputError):
            return _convert(operand)
    return None


def integer(value: Any, name: str, least: int = 1) -> int:
    """A whole-number argument called ``name``, of any numeric type."""
    number = rational(value, name)
    if number.height_bits() > _PRINTABLE_BITS:
        raise InputError(f"{name} is too large: it has {number.height_bits():,} bits")
    if number.q != 1 or number < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {quoted(number)}")
    return int(number.p)


@numbers.Rational.register
class LowestTerms(NamedTuple):
    """A rational that becomes a `Fraction`, and is pickled, with no search for a common factor."""

    numerator: int
    denominator: int

    @classmethod
    def of(cls, value: fmpq) -> "LowestTerms":
        return cls(int(value.numerator), int(value.denominator))


def fraction(value: fmpq | LowestTerms) -> Fraction:
    """The same rational as users receive it."""
    return SageFraction(LowestTerms.of(value))  # type: ignore[call-overload]


def to_float(value: fmpq) -> float:
    """The nearest float, which is 0 or infinite outside the range of floats."""
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def logarithm(value: fmpq) -> float:
    """The natural logarithm of a positive rational of any size."""
    return math.log(int(value.p)) - math.log(int(value.q))


def six_digits(value: fmpq | arb) -> str:
    """A rational or a ball of any size as a decimal.

    >>> six_digits(fmpq(1, 3)), six_digits(fmpq(1, 10**400))
    ('0.333333', '1.00000e-400')
    """
    value = midpoint(value) if isinstance(value, arb) else value
    if not value or 1e-300 < abs(to_float(value)) < 1e300:
        return f"{to_float(value):.6g}"
    with precision():
        return arb(value).str(6, radius=False)


def midpoint(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    require_bits(abs(int(exponent)))
    return mantissa * fmpq(2) ** int(exponent)


def ends_of(ball: arb) -> Interval:
    middle, radius = midpoint(ball), midpoint(ball.rad())
    return middle - radius, middle + radius


def simple_fraction(ball: arb, bits: int) -> fmpq:
    """The last convergent of the midpoint whose denominator has at most so many bits."""
    rest = midpoint(ball)
    above, below = rest.p, rest.q
    p, q, last_p, last_q = fmpz(1), fmpz(0), fmpz(0), fmpz(1)
    while below and (above // below * q + last_q).bit_length() <= max(bits, 1):
        quotient = above // below
        p, q, last_p, last_q = quotient * p + last_p, quotient * q + last_q, p, q
        above, below = below, above - quotient * below
    return fmpq(p, q)


def rational_root(value: fmpq, degree: int) -> fmpq | None:
    """The root of a nonnegative rational, if it is rational."""
    # No number but 0 and 1 is a power whose exponent passes its number of bits.
    degree = min(degree, within_bits(value).height_bits() + 1)
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def rational_power_of_root_sum(values: Sequence[fmpq], degree: int) -> fmpq | None:
    """(Σ values^(1/degree))^degree if it is rational, which takes roots with rational ratios."""
    largest, whole = max(values, default=fmpq(0)), fmpq(0)
    for x in values if largest else ():
        if (ratio := rational_root(x / largest, degree)) is None:
            return None
        whole += ratio
    return largest * whole**degree


def _convert(value: Any) -> fmpq:
    if isinstance(value, (fmpq, fmpz, int)) and not isinstance(value, bool):
        return fmpq(value)
    if isinstance(value, (Fraction, LowestTerms)):
        return _quotient(value.numerator, value.denominator)
    match library_of(value):
        case "sympy" if getattr(value, "is_Rational", False):
            return _quotient(value.p, value.q)
        case "sage" if type(value).__name__ in ("Integer", "Rational"):
            return _quotient(int(value.numerator()), int(value.denominator()))
        case "cypari2" if value.type() in ("t_INT", "t_FRAC"):
            return _quotient(int(value.numerator()), int(value.denominator()))
    if _only_looks_rational(value):
        raise InputError(f"{quoted(value)} is a residue or a symbol, not a rational number")
    try:
        # Every other kind of number prints as what it means; PARI puts a space before an exponent.
        text = str(value).replace(" E", "E")
    except ValueError:  # Python does not print an integer of thousands of digits.
        raise InputError(f"this {type(value).__name__} is not a rational number") from None
    return read_rational(text)[0]


def _quotient(above: int, below: int) -> fmpq:
    if int(below).bit_length() > SHORT:
        common = min(above.bit_length(), below.bit_length())
        require_bits(common, common)
    return fmpq(above, below)


def _only_looks_rational(value: Any) -> bool:
    """Whether it is a symbol or may be a residue, either of which can print as 3."""
    match library_of(value):
        case "sympy":
            return bool(getattr(value, "is_Symbol", False))
        case "sage":
            try:
                return value.parent().characteristic() != 0
            except (AttributeError, NotImplementedError) as error:
                return isinstance(error, NotImplementedError)
        case "cypari2":
            return value.type() == "t_FFELT"
        case "flint":
            return "mod" in type(value).__name__ or type(value).__name__.startswith("fq")
    return False


def read_rational(text: str) -> tuple[fmpq, int | None]:
    """The value of a fraction or a decimal, and for a decimal its number of places.

    >>> read_rational("2/6"), read_rational("0.250"), read_rational("1e2")
    ((1/3, None), (1/4, 3), (100, -2))
    """
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    most = DIGITS.value
    if len(text) > most:
        raise _too_long(text)
    if match := _FRACTION.fullmatch(text):
        denominator = fmpz(match[2])
        if not denominator:
            raise InputError(f"{quoted(text)} divides by zero")
        return fmpq(fmpz(match[1].lstrip("+")), denominator), None
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups()
        places = len(decimals) - (int(fmpz(exponent.lstrip("+"))) if exponent else 0)
        if abs(places) > most:
            raise _too_long(text)
        return fmpz(sign.lstrip("+") + whole + decimals) * fmpq(10) ** -places, places
    if text.lower().lstrip("+-") in ("inf", "infinity", "oo", "∞"):
        raise InputError(f"{quoted(text)} is infinite")
    # Irrational numbers print in these ways here, in SymPy and in Sage.
    if re.search(r"sqrt\(|\^\(|^≈|[0-9]\?$", text):
        raise InputError(f"{quoted(text)} is not a rational number")
    raise InputError(f"{quoted(text)} is not a number")


def _too_long(text: str) -> InputError:
    return DIGITS.bad_input(f"{quoted(text)} has too many digits")
