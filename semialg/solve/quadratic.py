"""Exact real numbers a + b√D, which is all that a completion of a matrix needs."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from semialg.core.errors import quoted
from semialg.core.expressions import Expression, Number, Root, expression
from semialg.core.numbers import rational, to_float
from semialg.core.stored import exact

_ZERO = fmpq(0)


@dataclass(frozen=True, repr=False, eq=False)
class Quadratic:
    """a + b√D, where D is a positive integer and not a square, or b = 0."""

    a: fmpq
    b: fmpq = _ZERO
    D: int = 0

    @staticmethod
    def of(value: Any) -> Quadratic:
        return value if isinstance(value, Quadratic) else Quadratic(rational(value))

    @staticmethod
    def sqrt(value: fmpq) -> Quadratic:
        if value < 0:
            raise ValueError(f"the square root of {quoted(value)} is not real")
        radicand, outside = value.p * value.q, fmpq(1, value.q)
        if radicand.is_square():
            return Quadratic(outside * radicand.isqrt())
        for k in range(2, 1000):
            while radicand % (k * k) == 0:
                # Squaring takes a high power of k out in few steps.
                root = fmpz(k)
                while radicand % root**4 == 0:
                    root *= root
                radicand, outside = radicand // root**2, outside * root
        return Quadratic(_ZERO, outside, int(radicand))

    @property
    def is_real(self) -> bool:
        """Whether D is as promised, which the constructor takes on trust."""
        return not self.b or (self.D > 0 and not fmpz(self.D).is_square())

    def _with(self, value: Any) -> tuple[Quadratic, int]:
        other = Quadratic.of(value)
        if self.b and other.b and self.D != other.D:
            raise ValueError("the numbers lie in different fields")
        return other, self.D if self.b else other.D

    def __add__(self, value: Any) -> Quadratic:
        other, D = self._with(value)
        return Quadratic(self.a + other.a, self.b + other.b, D)

    def __mul__(self, value: Any) -> Quadratic:
        y, D = self._with(value)
        return Quadratic(self.a * y.a + self.b * y.b * D, self.a * y.b + self.b * y.a, D)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, value: Any) -> Quadratic:
        return self + Quadratic.of(value) * -1

    def inverse(self) -> Quadratic:
        norm = self.a**2 - self.b**2 * self.D
        return Quadratic(self.a / norm, -self.b / norm, self.D)

    def sign(self) -> int:
        larger = self.a if self.a**2 > self.b**2 * self.D else self.b
        return (larger > 0) - (larger < 0)

    def __bool__(self) -> bool:
        return bool(self.a or self.b)

    def _key(self) -> Any:
        return (self.a, self.b * abs(self.b) * self.D) if self.b else self.a

    def __eq__(self, other: object) -> bool:
        comparable = isinstance(other, (Quadratic, int, Fraction, fmpq))
        return comparable and self._key() == Quadratic.of(other)._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def approximation(self) -> fmpq:
        """A rational that agrees with it to 80 bits, however small it is."""
        if self.a * self.b < 0:
            # Divide the norm by the conjugate, so that nothing cancels.
            return (self.a**2 - self.b**2 * self.D) / (self.a - self._root())
        return self.a + self._root()

    def __float__(self) -> float:
        return to_float(self.approximation())

    def _root(self) -> fmpq:
        return self.b * fmpq(fmpz(self.D << 160).isqrt(), 1 << 80)

    def formula(self) -> Expression:
        return (
            expression(self.a) + Root(Number(fmpq(self.D))) * self.b if self.b else Number(self.a)
        )

    def __repr__(self) -> str:
        return str(self.formula())

    def to_json(self) -> Any:
        """A rational as a string, and otherwise the strings a, b and D."""
        return [str(self.a), str(self.b), str(fmpz(self.D))] if self.b else str(self.a)

    @staticmethod
    def from_json(item: Any) -> Quadratic:
        if isinstance(item, str):
            return Quadratic(exact(item))
        a, b, D = map(exact, item)
        return Quadratic.sqrt(D) * b + a
