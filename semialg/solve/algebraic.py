"""Exact real algebraic numbers: a minimal polynomial, and which of its real roots is meant.

Rationals and numbers of one quadratic field are combined by formula. Other results come from a
resultant, whose right factor and root are picked out with certified balls.
"""

from __future__ import annotations

import decimal
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, total_ordering
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly

from semialg.core.errors import InputError
from semialg.core.expressions import Expression, FlintPolynomial, Number, Root, product, ring
from semialg.core.limits import PRECISION
from semialg.core.numbers import fraction, rational

_X = fmpq_poly([0, 1])


def precisions(start: int = 64) -> Iterator[int]:
    """Doubling numbers of bits, which end in a `LimitError` and never in a guess."""
    bits = start
    while True:
        PRECISION.require(bits, "a comparison needs {} bits")
        yield bits
        bits *= 2


def rational_sqrt(value: fmpq) -> fmpq | None:
    """The nonnegative square root, if it is rational."""
    if value >= 0 and value.p.is_square() and value.q.is_square():
        return fmpq(value.p.isqrt(), value.q.isqrt())
    return None


def midpoint(ball: arb) -> fmpq:
    """The exact centre of a finite ball."""
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def decimal_text(value: fmpq, digits: int = 6) -> str:
    """A rational rounded to significant digits, even far outside the range of floats.

    >>> decimal_text(fmpq(2, 3)), decimal_text(fmpq(1, 10**400)), decimal_text(fmpq(100))
    ('0.666667', '1e-400', '100')
    """
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    above, below = decimal.Decimal(str(value.p)), decimal.Decimal(str(value.q))
    rounded = context.divide(above, below).normalize(context)
    return format(rounded, "f" if -5 <= rounded.adjusted() < digits else "e")


@total_ordering
class Algebraic:
    """A real algebraic number. It mixes with ``int``, ``Fraction`` and ``fmpq``.

    >>> x = (1 + Algebraic(5).sqrt()) / 2
    >>> x * x == x + 1, x > Fraction(8, 5), x.decimal()
    (True, True, '1.61803')
    >>> (Algebraic(2).sqrt() + Algebraic(3).sqrt()).polynomial
    x^4 + (-10)*x^2 + 1
    """

    __slots__ = ("_monic", "index")
    _monic: fmpq_poly
    index: int
    """The number of smaller real roots of the minimal polynomial."""

    def __init__(self, value: Any = 0) -> None:
        if isinstance(value, Algebraic):
            self._monic, self.index = value._monic, value.index
        else:
            self._monic, self.index = fmpq_poly([-rational(value), 1]), 0

    @classmethod
    def quadratic(cls, a: fmpq, b: fmpq, radicand: fmpq) -> Algebraic:
        """The number a + b sqrt(radicand)."""
        if radicand < 0:
            raise InputError(f"{radicand} has no real square root")
        square = fmpq(b * b * radicand)
        if (root := rational_sqrt(square)) is not None:
            return cls(a + root if b > 0 else a - root)
        return _root_of(fmpq_poly([a * a - square, -2 * a, 1]), int(b > 0))

    @property
    def polynomial(self) -> fmpz_poly:
        """The minimal polynomial over the integers."""
        return self._monic.numer()

    @property
    def degree(self) -> int:
        return self._monic.degree()

    @property
    def is_rational(self) -> bool:
        return self.degree == 1

    def as_rational(self) -> fmpq:
        if not self.is_rational:
            raise ValueError(f"{self} is irrational")
        return -self._monic[0]

    def simplest(self) -> Fraction | Algebraic:
        """The number as users receive it: a ``Fraction`` if it is rational."""
        return fraction(self.as_rational()) if self.is_rational else self

    def _surd(self) -> tuple[fmpq, int, fmpq]:
        """A quadratic number as centre + sign * sqrt(square)."""
        centre = -self._monic[1] / 2
        return centre, 2 * self.index - 1, centre * centre - self._monic[0]

    def ball(self, bits: int = 64) -> arb:
        """An enclosure with about that many correct bits."""
        with ctx.workprec(bits + 8):
            if self.is_rational:
                return arb(self.as_rational())
            if self.degree > 2:
                return _real_balls(tuple(self.polynomial.coeffs()), bits)[self.index]
            centre, sign, square = self._surd()
            root = sign * arb(square).sqrt()
            # Dividing by the conjugate avoids cancellation.
            return centre + root if centre * sign >= 0 else self._monic[0] / (centre - root)

    def sign(self) -> int:
        return self._compare(Algebraic(0))

    def _compare(self, other: Algebraic) -> int:
        if self._monic == other._monic:
            return (self.index > other.index) - (self.index < other.index)
        if self.is_rational and other.is_rational:
            return 1 if self.as_rational() > other.as_rational() else -1
        pairs = ((self.ball(bits), other.ball(bits)) for bits in precisions())
        return next(1 if x > y else -1 for x, y in pairs if not x.overlaps(y))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _EXACT):
            return NotImplemented
        number = Algebraic(other)
        return self._monic == number._monic and self.index == number.index

    def __lt__(self, other: Any) -> bool:
        return self._compare(Algebraic(other)) < 0

    def __hash__(self) -> int:
        if self.is_rational:
            return hash(self.simplest())
        return hash((tuple(self.polynomial.coeffs()), self.index))

    def __bool__(self) -> bool:
        return self._monic != _X

    def _affine(self, scale: fmpq, shift: fmpq) -> Algebraic:
        if self.is_rational or not scale:
            return Algebraic(shift - scale * self._monic[0])
        index = self.index if scale > 0 else _real_count(self._monic) - 1 - self.index
        return _root_of(self._monic((_X - shift) / scale), index)

    def _in_field_of(self, other: Algebraic) -> fmpq_poly | None:
        """This number as a polynomial in the other, where that is plain to see."""
        if self.degree == other.degree == 2:
            (a, s, square), (b, t, base) = self._surd(), other._surd()
            if ratio := rational_sqrt(square / base):
                return a + s * t * ratio * (_X - b)
        return _X if self == other else None

    def _combine(self, other: Algebraic, operation: Callable[[Any, Any], Any]) -> Algebraic:
        if (element := other._in_field_of(self)) is not None:
            return self.evaluate(operation(_X, element))
        x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
        first = sum(c * y**k for k, c in enumerate(self._monic.coeffs()))
        second = sum(
            c * ((x - y) ** k if operation is operator.add else x**k * y ** (other.degree - k))
            for k, c in enumerate(other._monic.coeffs())
        )
        terms = first.resultant(second, "y").to_dict()  # type: ignore[union-attr]
        resultant = fmpq_poly([terms.get((k, 0), 0) for k in range(max(terms)[0] + 1)])
        return identify(resultant, lambda bits: operation(self.ball(bits), other.ball(bits)))

    def evaluate(self, numerator: Any, denominator: Any = 1) -> Algebraic:
        """The value here of a polynomial, or of a quotient of two, computed in the number field.

        >>> Algebraic(2).root(3).evaluate([0, 0, 0, 1], [4])
        1/2
        """
        common, inverse, _ = fmpq_poly(denominator).xgcd(self._monic)
        if common != 1:
            raise ZeroDivisionError("the denominator vanishes at this number")
        element = fmpq_poly(numerator) * inverse % self._monic
        if element.degree() <= 1:
            return self._affine(element[1], element[0])
        from semialg.engines.pari import minimal_polynomial

        return identify(
            minimal_polynomial(element, self._monic),
            lambda bits: arb_poly(element.coeffs())(self.ball(bits)),
        )

    def __add__(self, other: Any) -> Algebraic:
        x, y = self, Algebraic(other)
        if x.is_rational:
            x, y = y, x
        return x._affine(fmpq(1), y.as_rational()) if y.is_rational else x._combine(y, operator.add)

    def __mul__(self, other: Any) -> Algebraic:
        x, y = self, Algebraic(other)
        if x.is_rational:
            x, y = y, x
        return x._affine(y.as_rational(), fmpq(0)) if y.is_rational else x._combine(y, operator.mul)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Algebraic:
        return self * -1

    def __abs__(self) -> Algebraic:
        return self * self.sign()

    def __sub__(self, other: Any) -> Algebraic:
        return self + -Algebraic(other)

    def __rsub__(self, other: Any) -> Algebraic:
        return -self + other

    def __truediv__(self, other: Any) -> Algebraic:
        return self * Algebraic(other) ** -1

    def __rtruediv__(self, other: Any) -> Algebraic:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Algebraic:
        power = _X ** abs(exponent)
        return self.evaluate(power) if exponent >= 0 else self.evaluate(1, power)

    def root(self, degree: int) -> Algebraic:
        """The nonnegative root of a nonnegative number."""
        if self.sign() < 0:
            raise InputError(f"{self} is negative, so it has no nonnegative root")
        if not self:
            return self
        if self.is_rational and degree == 2:
            return Algebraic.quadratic(fmpq(0), fmpq(1), self.as_rational())
        return identify(self._monic(_X**degree), lambda bits: self.ball(bits).root(degree))

    def sqrt(self) -> Algebraic:
        return self.root(2)

    def approximation(self, bits: int = 64) -> fmpq:
        """The number if it is rational, and otherwise a rational with that many correct bits."""
        return self.as_rational() if self.is_rational else midpoint(self.ball(bits))

    def __float__(self) -> float:
        return float(self.ball())

    def decimal(self, digits: int = 6) -> str:
        """The number rounded to significant digits."""
        return decimal_text(self.approximation(4 * digits + 64), digits)

    def expression(self) -> Expression | None:
        """A formula for a rational, a quadratic or a root of a rational; otherwise None."""
        if self.is_rational:
            return Number(self.as_rational())
        if self.degree > 2:
            if any(self._monic.coeffs()[1:-1]):
                return None
            return product([self.sign(), Root(Number(abs(self._monic[0])), self.degree)])
        centre, sign, square = self._surd()
        (a, p), (b, q) = _split_square(square.p), _split_square(square.q)
        scale = sign * fmpq(a, b * q)
        denominator = math.lcm(int(centre.q), int(scale.q))
        surd = product([scale * denominator, Root(Number(fmpq(p * q)))])
        return (Number(centre * denominator) + surd) / denominator

    def inline(self) -> tuple[str | Expression, ...]:
        """The exact number as parts of a `Paragraph` or a `Display`."""
        if (formula := self.expression()) is not None:
            return (formula,)
        terms = {(k,): c for k, c in enumerate(self.polynomial.coeffs())}
        return f"real root {self.index + 1} of ", FlintPolynomial(ring(["x"]).from_dict(terms))

    def __repr__(self) -> str:
        return "".join(map(str, self.inline()))

    def to_json(self) -> str | dict[str, Any]:
        """A string if rational; else coefficients from the constant up, and a root from 1."""
        if self.is_rational:
            return str(self.as_rational())
        coefficients = [str(c) for c in self.polynomial.coeffs()]
        return {"polynomial": coefficients, "root": self.index + 1, "decimal": self.decimal(17)}

    @classmethod
    def from_json(cls, fields: Any) -> Algebraic:
        if not isinstance(fields, dict):
            return cls(fields)
        roots = real_roots([rational(c) for c in fields["polynomial"]])
        if not 1 <= fields["root"] <= len(roots):
            raise InputError(f"the polynomial has no real root number {fields['root']}")
        return roots[fields["root"] - 1]

    def __reduce__(self) -> tuple[Any, ...]:
        return _root_of, (self._monic.coeffs(), self.index)

    def _sympy_(self) -> Any:
        import sympy

        coefficients = [int(c) for c in reversed(self.polynomial.coeffs())]
        return sympy.rootof(sympy.Poly(coefficients, sympy.Symbol("x")), self.index, radicals=True)


_EXACT = (Algebraic, int, Fraction, fmpq, fmpz)


def real_roots(polynomial: fmpz_poly | fmpq_poly | Sequence[Any]) -> list[Algebraic]:
    """The distinct real roots, ascending. A list gives coefficients from the constant up.

    >>> real_roots([0, -2, 0, 1])
    [-sqrt(2), 0, sqrt(2)]
    """
    return sorted(_unsorted_roots(fmpq_poly(polynomial)))  # type: ignore[arg-type]


def identify(polynomial: fmpq_poly, enclosure: Callable[[int], arb]) -> Algebraic:
    """The real root of the polynomial that lies in ``enclosure(bits)`` at every precision."""
    candidates = _unsorted_roots(polynomial)
    steps = precisions()
    while len(candidates) > 1:
        with ctx.workprec(bits := next(steps)):
            ball = enclosure(bits)
        candidates = [x for x in candidates if not ball.is_finite() or x.ball(bits).overlaps(ball)]
    return candidates[0]


def _unsorted_roots(polynomial: fmpq_poly) -> list[Algebraic]:
    if polynomial.is_zero():
        raise InputError("every number is a root of the zero polynomial")
    factors = (factor for factor, _ in polynomial.factor()[1])
    return [_root_of(factor, k) for factor in factors for k in range(_real_count(factor))]


def _root_of(irreducible: Any, index: int) -> Algebraic:
    number, polynomial = Algebraic.__new__(Algebraic), fmpq_poly(irreducible)
    number._monic, number.index = polynomial / polynomial[polynomial.degree()], index
    return number


def _real_count(irreducible: fmpq_poly) -> int:
    if irreducible.degree() > 2:
        return len(_real_balls(tuple(irreducible.numer().coeffs()), 64))
    if irreducible.degree() == 1:
        return 1
    return 2 if irreducible[1] ** 2 > 4 * irreducible[0] * irreducible[2] else 0


@lru_cache(maxsize=256)
def _real_balls(coefficients: tuple[fmpz, ...], bits: int) -> list[arb]:
    # FLINT isolates every root, and gives the real ones an imaginary part of exactly zero.
    with ctx.workprec(bits):
        roots = fmpz_poly(list(coefficients)).complex_roots()
        return sorted(z.real for z, _ in roots if z.imag.is_zero())


def _split_square(number: fmpz) -> tuple[fmpz, fmpz]:
    """(a, r) with number = a^2 r. This is for looks, so only small primes are sought."""
    outside = fmpz(1)
    for prime in range(2, 1000):
        while number % (prime * prime) == 0:
            outside, number = outside * prime, number // (prime * prime)
    return (outside * number.isqrt(), fmpz(1)) if number.is_square() else (outside, number)
