"""Exact real algebraic numbers."""

from __future__ import annotations

import math
import numbers
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from semialg.algebra.exact_form import ExactForm
from semialg.algebra.foreign import number_of
from semialg.algebra.polynomial import Polynomial
from semialg.algebra.steps import (
    Arithmetic,
    Step,
    ball,
    in_order,
    narrowed,
    steps_from_json,
    steps_to_json,
)
from semialg.algebra.tower import SlowWorkError
from semialg.base.errors import InputError, LimitError, quoted
from semialg.base.limits import DIGITS, PRECISION
from semialg.base.precision import Answer, precision, refine, sign_of
from semialg.base.rationals import (
    Interval,
    Numeric,
    as_rational,
    ends_of,
    fraction,
    integer,
    midpoint,
    rational,
    rational_power_of_root_sum,
    rational_root,
    simple_fraction,
    six_digits,
    to_float,
)
from semialg.base.sage_rationals import SageFmpq
from semialg.base.sizes import require_bits, within_bits
from semialg.base.stored import Fields, exact, expect
from semialg.engines.pari import pari
from semialg.formats import conversions
from semialg.formats.result import Result
from semialg.notation.documents import Display, Passage, Remark
from semialg.notation.evaluation import evaluate, in_pairs
from semialg.notation.formulas import (
    Expression,
    Number,
    Root,
    Symbol,
    expanded_from_terms,
    names_in,
)
from semialg.notation.parsing import parse, value_bits
from semialg.notation.phrases import Chain, Digits, Inline, Listing
from semialg.notation.systems import Relation

# Balls try this many bits before the exact form is built, and so many if that is refused.
_QUICK_BITS, _LAST_BITS = 512, 2**16
# A number is written by radicals if that takes at most so many rationals.
_LONGEST_FORMULA = 500


def _operator(
    method: Callable[[RealAlgebraic, RealAlgebraic], Answer],
) -> Callable[[Any, Any], Answer]:
    """Let a method take any number, and leave every other operand to its own class."""

    def lenient(self: RealAlgebraic, other: Any) -> Answer:
        if not isinstance(other, RealAlgebraic):
            if (value := as_rational(other)) is None:
                return NotImplemented
            other = _quadratic(value)
        return method(self, other)

    return lenient


def _comparison(holds: Callable[[Any, int], bool]) -> Callable[[Any, Any], bool]:
    exactly = _operator(lambda x, y: holds((x - y).sign(), 0))

    def compare(self: RealAlgebraic, other: Any) -> bool:
        if isinstance(other, float) and not math.isfinite(other):
            return holds(-other, 0)
        return exactly(self, other)

    return compare


class RealAlgebraic(Result):
    """An exact real algebraic number, as an immutable value.

    It has ``+ - * / **``, `sqrt` and `root`, is ordered and hashable, and equals the `Fraction` of
    the same value. As everywhere in semialg, a float beside it means its shortest decimal. It
    prints by radicals, and a number that has no short form of that kind prints as ≈ and twelve
    digits.

    Parameters
    ----------
    value
        A rational of any library; text such as ``"(1 + sqrt(5))/2"``, which is never run; or
        real radicals or a real root of a polynomial, from SymPy or Sage.

    Raises
    ------
    InputError
        If the value is no such number, or a root is not real.
    LimitError
        If a later question needs a field whose degree is past the limit ``field_degree``.

    Notes
    -----
    Numbers a + b√D with one D take rational arithmetic. Any other remembers the steps that built
    it. Balls compare those, and only a tie or a question about the exact form needs the number
    field, whose degree for n square roots can be 2^n.

    Examples
    --------
    >>> import semialg as sa
    >>> x = sa.completions(".1,?;?,.2")[0][1, 2]
    >>> x, 0 < x < 1, round(float(x), 6)
    (7/20 - 1/20*sqrt(41), True, 0.029844)
    >>> x.minimal_polynomial(), x * (sa.RealAlgebraic("7/10") - x)
    (50*x^2 - 35*x + 1, 1/50)
    """

    kind = "number"

    # A number a + b√D has these fields, where D is a positive integer and no square, or b = 0.
    a: fmpq
    b: fmpq
    D: int
    _built: Step | None = None

    def __new__(cls, value: Numeric | Expression = 0) -> RealAlgebraic:
        if isinstance(value, RealAlgebraic):
            return value
        if isinstance(value, Expression):
            return evaluate(value, {}, _quadratic)
        if (number := as_rational(value)) is not None:
            return _quadratic(number)
        if not isinstance(value, (str, Result)):
            return number_of(value, _quadratic, cls.zero_of)
        formula = parse(str(value), roots=True, quotients=True)
        if names := names_in(formula):
            raise InputError(f"{quoted(value)} is not a number: it has the name {min(names)}")
        value_bits(formula, {})
        return cls(formula)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a number cannot be changed")

    @classmethod
    def of(cls, value: Numeric) -> RealAlgebraic:
        """The same as the constructor."""
        return cls(value)

    @staticmethod
    def zero_of(terms: Mapping[int, RealAlgebraic], interval: Interval) -> RealAlgebraic:
        """A simple zero of Σ terms[k] x^k, in an interval at whose ends that has opposite signs."""
        terms = {k: RealAlgebraic(c) for k, c in terms.items() if c}
        low, high = interval = rational(interval[0]), rational(interval[1])
        expect(terms and min(terms) >= 0 and low <= high, "a root is malformed")
        first, last = (
            in_pairs(operator.add, (c * _quadratic(x) ** k for k, c in terms.items())).sign()
            for x in interval
        )
        if not first * last:
            return _quadratic(high if first else low)
        expect(first != last, "an interval does not hold a root")
        terms = {k: c * last for k, c in terms.items()}
        if max(terms) <= 2:
            c, b, a = (terms.get(k, _quadratic(0)) for k in range(3))
            return (-b + (b * b - 4 * a * c).sqrt()) / (2 * a) if a else -c / b

        def isolated() -> Interval | None:
            nonlocal interval
            interval, is_only = narrowed({k: c.ball() for k, c in terms.items()}, interval)
            return interval if is_only else None

        return _after("zero", terms.values(), (tuple(terms), refine(isolated, "isolating a root")))

    # Arithmetic

    def _shares_field(self, other: RealAlgebraic) -> bool:
        if self._built or other._built:
            return False
        return not self.b or not other.b or self.D == other.D

    @property
    def is_plain_rational(self) -> bool:
        """Whether it is held as the rational ``a``. Unlike `is_rational`, this takes no work."""
        return not self._built and not self.b

    @property
    def is_quadratic(self) -> bool:
        """Whether it is held as a + b√D, where b may be 0."""
        return not self._built

    def _is(self, value: int) -> bool:
        return self.is_plain_rational and self.a == value

    @_operator
    def __add__(self, other: RealAlgebraic) -> RealAlgebraic:
        if self._shares_field(other):
            return _quadratic(self.a + other.a, self.b + other.b, self.D or other.D)
        return other if self._is(0) else self if other._is(0) else _after("sum", (self, other))

    @_operator
    def __mul__(self, other: RealAlgebraic) -> RealAlgebraic:
        x, y = self, other
        if x._shares_field(y):
            if not (x.b and y.b):
                return _quadratic(x.a * y.a, x.a * y.b if y.b else x.b * y.a, x.D or y.D)
            D = x.D
            aa, bb, ab, ba = map(within_bits, (x.a * y.a, x.b * y.b, x.a * y.b, x.b * y.a))
            return _quadratic(aa + bb * D, ab + ba, D)
        if x._is(0) or y._is(1) or y._is(0) or x._is(1):
            return x if x._is(0) or y._is(1) else y
        if not (x._built or y._built or x.a or y.a):
            common = math.gcd(x.D, y.D)
            return _square_root(fmpq(x.D * y.D // common**2)) * (x.b * y.b * common)
        return _after("product", (x, y))

    @_operator
    def __truediv__(self, other: RealAlgebraic) -> RealAlgebraic:
        if not other:
            raise ZeroDivisionError("division by zero")
        if other._built:
            return self if self._is(0) else _after("quotient", (self, other))
        norm = other.a**2 - other.b**2 * other.D
        return self * _quadratic(other.a / norm, -other.b / norm, other.D)

    __radd__, __rmul__ = __add__, __mul__
    __sub__ = _operator(lambda x, y: x + -y)
    __rsub__ = _operator(lambda x, y: y + -x)
    __rtruediv__ = _operator(lambda x, y: y / x)
    __rpow__ = _operator(lambda x, y: y**x)
    __floordiv__ = _operator(lambda x, y: math.floor(x / y))
    __rfloordiv__ = _operator(lambda x, y: y // x)
    __divmod__ = _operator(lambda x, y: (n := x // y, x - n * y))
    __rdivmod__ = _operator(lambda x, y: divmod(y, x))
    __mod__ = _operator(lambda x, y: divmod(x, y)[1])
    __rmod__ = _operator(lambda x, y: y % x)

    def __neg__(self) -> RealAlgebraic:
        return self * -1

    def __pos__(self) -> RealAlgebraic:
        return self

    def __abs__(self) -> RealAlgebraic:
        return self * self.sign()

    def __pow__(self, exponent: Numeric) -> RealAlgebraic:
        power = rational(exponent, "the exponent")
        base, n = self.root(int(power.q)), int(power.p)
        base, n = base.inverse() if n < 0 else base, abs(n)
        if n < 2:
            return base if n else _quadratic(1)
        if base._built:
            return _after("power", [base], integer(n, "the exponent"))
        height = max(base.a.height_bits(), base.b.height_bits() + base.D.bit_length()) - 1
        PRECISION.require(n * height, "the power has {} bits")
        if not base.b:
            return _quadratic(base.a**n)
        return (base * base) ** (n // 2) * base ** (n % 2)

    def inverse(self) -> RealAlgebraic:
        """1 / x."""
        return _quadratic(1) / self

    def root(self, degree: int) -> RealAlgebraic:
        """The real root of this degree, which for an even degree is the nonnegative one."""
        n = integer(degree, "the degree of a root")
        if n >= 2**32:
            raise InputError(f"the root of degree {quoted(n)} is too high; give 1/3 as a Fraction")
        if n == 1 or not (sign := self.sign()):
            return self
        if sign < 0:
            if n % 2 == 0:
                raise InputError(f"the root of degree {n} of {quoted(self)} is not real")
            return -(-self).root(n)
        if self.is_plain_rational:
            for prime, _ in fmpz(n).factor():
                if (root := rational_root(self.a, int(prime))) is not None:
                    return _quadratic(root).root(n // int(prime))
            if n == 2:
                return _square_root(self.a)
        return _after("root", [self], n)

    def sqrt(self) -> RealAlgebraic:
        """The nonnegative square root."""
        return self.root(2)

    # Order

    def sign(self) -> int:
        """-1, 0 or 1."""
        if not self._built:
            larger = self.a if not self.b or self.a**2 > self.b**2 * self.D else self.b
            return (larger > 0) - (larger < 0)
        refusals: list[LimitError] = []
        exact_at = _QUICK_BITS

        def attempt() -> int | None:
            nonlocal exact_at
            if (sign := sign_of(self.ball())) or ctx.prec < _QUICK_BITS:
                return sign
            if ctx.prec == exact_at:
                try:
                    return 0 if self._exact.is_zero(exact_at == _QUICK_BITS) else None
                except SlowWorkError:
                    # Balls are cheaper then, and may only need the digits of its rationals.
                    bits = max(_LAST_BITS, 4 * self._exact.longest_rational())
                    exact_at = 2 ** int(math.log2(min(bits, PRECISION.value)))
                except LimitError as refusal:
                    refusals.append(refusal)
            if refusals and ctx.prec >= _LAST_BITS:
                raise refusals[0]
            return None

        return refine(attempt, "the comparison")

    __eq__ = _comparison(operator.eq)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __bool__(self) -> bool:
        return self.sign() != 0

    def __hash__(self) -> int:
        if (value := self._rational) is not None:
            return hash(value)
        return hash(math.floor(self * 2**64))

    def __floor__(self) -> int:
        if self.is_plain_rational:
            return int(self.a.floor())

        def nearest() -> fmpz | None:
            if abs(ball := self.ball()) < 1:
                return fmpz(0)
            is_narrow = ball.is_finite() and ball.rad() < 0.25
            return (midpoint(ball) + fmpq(1, 2)).floor() if is_narrow else None

        n = refine(nearest, "rounding")
        return int(n) - (self < n)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.floor(abs(self)) * self.sign()

    __trunc__ = __int__

    def __round__(self, digits: int | None = None) -> int | Fraction:
        places = operator.index(digits or 0)
        require_bits(bits := abs(places) * 10 // 3, bits)
        unit = fmpq(10) ** -places
        n = math.floor(shifted := self * (1 / unit) + fmpq(1, 2))
        n -= n % 2 == 1 and shifted == n  # A tie goes to the even neighbour.
        return n if digits is None else fraction(n * unit)

    # The exact form

    @cached_property
    def _step(self) -> Step:
        if self._built or not self.b:
            return self._built or Step("rational", (), self.a)
        step = Step("root", (Step("rational", (), fmpq(self.D)),), 2)
        for operation, value, neutral in ("product", self.b, 1), ("sum", self.a, 0):
            if value != neutral:
                step = Step(operation, (Step("rational", (), value), step))
        return step

    @cached_property
    def _exact(self) -> ExactForm:
        return ExactForm(self._step)

    @cached_property
    def _rational(self) -> fmpq | None:
        if not self._built:
            return None if self.b else self.a
        constant, denominator = self._exact.rational_clues()
        if constant is not None:
            return constant
        # A rational algebraic integer is an integer, which leaves one candidate.
        if denominator:
            candidate = fmpq(round(self * denominator), denominator)
            return candidate if self == candidate else None
        f = self._exact.minimal_polynomial
        return fmpq(-f[0], f[1]) if f.degree() == 1 else None

    @property
    def is_rational(self) -> bool:
        return self._rational is not None

    def to_fraction(self) -> Fraction:
        """The same number as a `Fraction`. An irrational one is refused."""
        if self._rational is None:
            raise InputError(f"{quoted(self)} is irrational")
        return fraction(self._rational)

    def minimal_polynomial(self) -> Polynomial:
        """The irreducible polynomial in x with this root, and with coprime integer coefficients.

        >>> (RealAlgebraic(2).sqrt() + RealAlgebraic(3).sqrt()).minimal_polynomial()
        x^4 - 10*x^2 + 1
        """
        terms = (((k,), c) for k, c in enumerate(self._exact.minimal_polynomial.coeffs()))
        return Polynomial(expanded_from_terms("x", terms))

    def root_index(self) -> int:
        """How many real roots of the minimal polynomial are smaller."""
        return self._exact.root_index() if self._built else int(self.b > 0)

    def simplified(self) -> RealAlgebraic:
        """The same number, as a plain rational if it is a short one."""
        if self._built:
            with suppress(LimitError):
                with precision(256):
                    ball = self.ball()
                    guess = simple_fraction(ball, 80) if ball.is_finite() else None
                    is_near = guess is not None and ball.overlaps(arb(guess))
                if is_near and self == guess:
                    return _quadratic(guess)
        return self

    # Approximations

    def ball(self) -> arb:
        """A ball of python-flint around the number, computed at the precision in force."""
        return ball(self._built) if self._built else self.a + self.b * arb(self.D).sqrt()

    def enclosure(self, bits: int = 100) -> Interval:
        """Rationals on either side that agree to so many bits. A plain rational gives itself."""
        bits = integer(bits, "the number of bits")
        low, high = (self.a,) * 2 if self.is_plain_rational else ends_of(self._narrow_ball(bits))
        return SageFmpq(low), SageFmpq(high)

    def _narrow_ball(self, bits: int = 100) -> arb:
        """One whose ends agree to so many bits. Unlike them, it is short at any magnitude."""

        def narrow() -> arb | None:
            ball = self.ball()
            return ball if ball.rel_accuracy_bits() > bits + 1 else None

        return refine(narrow, "the decimals", bits=bits + 28) if self else arb(0)

    def approximation(self) -> fmpq:
        """A rational that agrees with it to 100 bits, however small it is."""
        return SageFmpq(self.a if self.is_plain_rational else midpoint(self._narrow_ball()))

    def __float__(self) -> float:
        return to_float(self.a) if self.is_plain_rational else float(self._narrow_ball())

    def __format__(self, specification: str) -> str:
        """As for a decimal, with every digit right. A mere width pads the formula."""
        if re.fullmatch(r"(.?[<^>])?([1-9][0-9]*)?", specification):
            return format(str(self), specification)
        if "." not in specification:
            if specification[-1] not in "eEfFgG%" and self == int(self):
                return format(int(self), specification)
            specification = re.sub("[a-zA-Z%]?$", r".6\g<0>", specification, count=1)
        size = abs(self.approximation())
        leading_zeros = max(0, size.q.bit_length() - size.p.bit_length()) // 3
        asked = int(re.findall(r"\.([0-9]*)", specification)[-1] or 0)
        places = asked + leading_zeros + 5
        DIGITS.require(places, "the format needs {} digits")
        digits = math.floor(scaled := abs(self) * 10**places)
        # A last 1 stands for all that was cut off, so that rounding sees no false tie.
        text = f"{fmpz(digits)}{int(scaled != digits)}"
        zeros = min(len(text) - len(text.rstrip("0")), places + 1, len(text) - 1)
        exact = f"{'-' * (self < 0)}{text[: len(text) - zeros]}e{zeros - places - 1}"
        if not self:
            # A decimal zero shows its own exponent, plus the digits that are asked for.
            exact = f"0e-{asked}" if specification[-1] in "eE" else "0"
        return format(Decimal(exact), specification)

    # As a `numbers.Real`
    real, imag, conjugate, is_real = property(__pos__), 0, __pos__, True

    # Writing and converting

    def _is_short_radical(self) -> bool:
        """Whether a formula can show it. Shared steps can make that exponentially long."""
        lengths: dict[Step, float] = {}
        for step in in_order([self._step]):
            parts = sum(lengths[x] for x in step.operands) or 1
            lengths[step] = math.inf if step.operation == "zero" else min(parts, 2**64)
        return lengths[self._step] <= _LONGEST_FORMULA

    def formula(self) -> Expression | Digits:
        """The number by radicals, or else twelve digits that are marked as approximate."""
        if (x := self.simplified())._is_short_radical():
            return Arithmetic(Number, Root).value(x._step)
        middle = x._narrow_ball().mid()
        with precision():
            return Digits((+middle).str(12, radius=False), is_marked=True)

    def __repr__(self) -> str:
        return str(self.formula())

    def summary(self) -> Iterator[Passage]:
        yield Display(self.formula())

    def document(self) -> Iterator[Passage]:
        if isinstance(formula := self.formula(), Expression):
            yield Display(formula)
            return
        place, polynomial = self.root_index() + 1, self.minimal_polynomial()
        near = Chain(Symbol("x"), [("≈", Digits(formula.text))])
        yield Remark(near, f" is real root number {place}, counted from the least, of")
        yield Display(Relation(polynomial.formula(), "="))

    def to_json(self) -> Any:
        """A rational as a string, a + b√D as three strings, and any other number by its steps."""
        if self._built:
            return numbers_to_json([self])
        return [str(self.a), str(self.b), str(fmpz(self.D))] if self.b else str(self.a)

    def saved(self) -> dict[str, Any]:
        return {"kind": self.kind, "value": self.to_json()}

    @classmethod
    def from_json(cls, fields: Any) -> RealAlgebraic:
        if isinstance(fields, dict):
            return (
                cls.from_json(fields["value"]) if "kind" in fields else numbers_from_json(fields)[0]
            )
        if isinstance(fields, str):
            return _quadratic(exact(fields))
        a, b, D = map(exact, fields)
        return _quadratic(D).sqrt() * b + a

    def __getstate__(self) -> dict[str, Any]:
        return self.to_json() if self._built else {"a": self.a, "b": self.b, "D": self.D}

    def __setstate__(self, state: dict[str, Any]) -> None:
        x = self.from_json(state) if "steps" in state else _quadratic(**state)
        vars(self).clear()
        vars(self).update(vars(x))

    def to_sympy(self) -> Any:
        """Exactly: by radicals where it prints so, and otherwise as a ``CRootOf``."""
        import sympy

        if (x := self.simplified())._is_short_radical():
            exactly = Arithmetic(lambda q: sympy.Rational(int(q.p), int(q.q)), sympy.root)
            return exactly.value(x._step)
        return sympy.CRootOf(x.minimal_polynomial().to_sympy(), x.root_index())

    def to_flint(self) -> fmpq:
        """A rational as an ``fmpq``. FLINT has no public type for the others; see `ball`."""
        return rational(self.to_fraction())

    def to_pari(self) -> Any:
        """A fraction, or a real quadratic number, or else x modulo the minimal polynomial.

        The last is an element of a number field, and `root_index` says which embedding is meant.
        """
        gp, x = pari(), self.simplified()
        if x._built:
            return gp.Pol([1, 0], "x").Mod(x.minimal_polynomial().to_pari())
        a, b = (gp(int(q.p)) / int(q.q) for q in (x.a, x.b))
        return a + b * gp.quadgen(4 * x.D) if b else a

    def to_sage(self) -> Any:
        """An element of Sage's ``QQ`` or ``AA``. Works only inside Sage."""
        sage, x = conversions.sage(), self.simplified()
        if x._is_short_radical():
            exactly = Arithmetic(
                lambda q: sage.QQ(fraction(q)), lambda y, n: sage.AA(y).nth_root(n)
            )
            return exactly.value(x._step)
        f = sage.QQ["x"](list(map(int, x._exact.minimal_polynomial.coeffs())))
        return f.roots(sage.AA, multiplicities=False)[x.root_index()]

    def _rational_(self) -> Any:
        return conversions.sage().QQ(self.to_fraction())

    def _integer_(self, ring: Any) -> Any:
        return ring(self._rational_())

    def _algebraic_(self, field: Any) -> Any:
        return field(self.to_sage())

    _mpfr_ = _symbolic_ = _algebraic_


numbers.Real.register(RealAlgebraic)


def _quadratic(a: fmpq | int, b: fmpq | int = 0, D: int = 0) -> RealAlgebraic:
    x = object.__new__(RealAlgebraic)
    vars(x).update(a=within_bits(fmpq(a)), b=within_bits(fmpq(b)), D=D if b else 0)
    return x


def _after(operation: str, operands: Iterable[RealAlgebraic], detail: Any = None) -> RealAlgebraic:
    x = object.__new__(RealAlgebraic)
    vars(x).update(_built=Step(operation, tuple(y._step for y in operands), detail))
    return x


def _square_root(value: fmpq) -> RealAlgebraic:
    """Of a positive rational, with the small squares taken out."""
    radicand, outside = within_bits(value).p * value.q, fmpq(1, value.q)
    if radicand.is_square():
        return _quadratic(outside * radicand.isqrt())
    for k in range(2, int(min(1000, radicand.isqrt() + 1))):
        while radicand % (k * k) == 0:
            # Squaring takes a high power of k out in few steps.
            root = fmpz(k)
            while radicand % root**4 == 0:
                root *= root
            radicand, outside = radicand // root**2, outside * root
    return _quadratic(0, outside, int(radicand))


def quadratic_roots(f: fmpq_poly) -> list[RealAlgebraic]:
    """The distinct real roots of a nonzero polynomial of degree at most two."""
    if (roots := f.roots()) or f.degree() < 2 or f.discriminant() < 0:
        return [_quadratic(root) for root, _ in roots]
    return [(sign * _square_root(f.discriminant()) - f[1]) / (2 * f[2]) for sign in (-1, 1)]


def stated(
    name: Inline, values: Sequence[RealAlgebraic], brackets: str = "", is_rounded: bool = False
) -> Chain:
    """name = the values, by radicals if they all have them, and in decimals unless rational."""
    formulas = [Digits("") if is_rounded else x.formula() for x in values]
    links: list[tuple[str, Inline]] = []
    if all(isinstance(formula, Expression) for formula in formulas):
        links.append(("=", Listing(formulas, brackets)))
    if not all(isinstance(formula, Number) for formula in formulas):
        links.append(
            ("≈", Listing([Digits(six_digits(x.approximation())) for x in values], brackets))
        )
    return Chain(name, links)


def numbers_to_json(values: Iterable[RealAlgebraic]) -> dict[str, Any]:
    """Several numbers, with the steps that they share written once."""
    return steps_to_json([x._step for x in values])


def numbers_from_json(fields: Fields) -> list[RealAlgebraic]:
    checked = Arithmetic(_quadratic, RealAlgebraic.root, RealAlgebraic.zero_of)
    return steps_from_json(fields, checked)


def power_of_root_sum(values: Sequence[fmpq], order: int) -> RealAlgebraic:
    """(Σ values^(1/order))^order, for nonnegative values.

    >>> power_of_root_sum([fmpq(2), fmpq(3)], 2)
    5 + 2*sqrt(6)
    """
    if (mass := rational_power_of_root_sum(values, order)) is not None:
        return _quadratic(mass)
    if len(values) == order == 2:
        return _quadratic(math.prod(values)).sqrt() * 2 + sum(values)
    return in_pairs(operator.add, (_quadratic(x).root(order) for x in values)) ** order
