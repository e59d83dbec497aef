"""The exact form of a real algebraic number, for the questions that balls cannot settle.

Each root in its steps becomes a variable with a monic polynomial over the earlier ones, and the
number becomes a quotient of two polynomials that are reduced by those. Most identities show at once
in that form. The monic polynomials need not be irreducible, so others take a minimal polynomial.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from semialg.algebra.steps import Arithmetic, Step, ball, in_order
from semialg.base.limits import FIELD_DEGREE, TERMS
from semialg.base.precision import precision, refine
from semialg.base.progress import Deadline, progress
from semialg.base.rationals import Interval, ends_of
from semialg.base.sizes import QUICK, gcd_work, product_work, require_bits
from semialg.engines import child, pari
from semialg.notation.formulas import rational_ring


class SlowWorkError(Exception):
    """The next call of FLINT may be long, so the question has to be asked in a child process."""


def _require_quick(work: float) -> None:
    if work > QUICK and not child.is_inside():
        raise SlowWorkError


def _bits(f: fmpq_mpoly) -> float:
    """Those of its coefficients, over their common denominator."""
    together = fmpq_poly(f.coeffs())
    return together.numer().height_bits() + together.denom().bit_length()


@dataclass(frozen=True)
class _Element:
    tower: Tower
    above: fmpq_mpoly
    below: fmpq_mpoly

    def __add__(self, other: _Element) -> _Element:
        if self.below == other.below:
            bits = _bits(self.above) + _bits(other.above)
            _require_quick(gcd_work(bits) + (len(self.above) + len(other.above)) * bits)
            return _Element(self.tower, self.above + other.above, self.below)
        times = self.tower.times
        above = times(self.above, other.below) + times(other.above, self.below)
        return self.tower.quotient(above, times(self.below, other.below))

    def __mul__(self, other: _Element) -> _Element:
        times = self.tower.times
        return self.tower.quotient(times(self.above, other.above), times(self.below, other.below))

    def __truediv__(self, other: _Element) -> _Element:
        return self * _Element(self.tower, other.below, other.above)

    def __pow__(self, n: int) -> _Element:
        result = self
        for digit in f"{n:b}"[1:]:
            result = result * result * self if digit == "1" else result * result
        return result


@dataclass(frozen=True)
class _Root:
    """A variable. It stands for ``lead`` times the zero in ``interval``, or the positive one."""

    index: int
    degree: int
    modulus: fmpq_mpoly
    lead: fmpq_mpoly
    interval: Interval | None

    @cached_property
    def bits(self) -> float:
        return _bits(self.modulus)


class Tower:
    def __init__(self, number: Step) -> None:
        self.number, self._deadline = number, Deadline()
        count = sum(step.operation in ("root", "zero") for step in in_order([number]))
        _require_quick(count**3)
        # Later roots are larger in the term order, and the last variable is the number itself.
        self.context = fmpq_mpoly_ctx.get(("a", count + 1), "lex")
        self.roots: list[_Root] = []
        self._one = one = self.context.constant(1)
        value = Arithmetic(
            lambda q: _Element(self, one * q, one),
            lambda x, n: self._adjoin(
                {0: _Element(self, -x.above, x.below), n: _Element(self, one, one)}, None
            ),
            self._adjoin,
        ).value(number)
        self.above, self.below = value.above, value.below

    def times(self, f: fmpq_mpoly, g: fmpq_mpoly) -> fmpq_mpoly:
        TERMS.require(len(f) * len(g), "the exact form of a number has {} terms")
        if f.is_one() or g.is_one():
            return g if f.is_one() else f
        first, second = _bits(f), _bits(g)
        require_bits(bits := first + second)
        _require_quick(len(f) * len(g) * self._work(first, second) + gcd_work(bits))
        return self._reduced(f * g, bits)

    def _work(self, bits: float, other_bits: float) -> float:
        """That of multiplying two terms."""
        return 100 + 10 * self.context.nvars() + product_work(bits, other_bits)

    def _reduced(self, f: fmpq_mpoly, bits: float) -> fmpq_mpoly:
        self._deadline.require("the exact form of a number")
        degrees = f.degrees()
        for root in reversed(self.roots):
            if (excess := int(degrees[root.index]) - root.degree + 1) > 0:
                self._deadline.require("the exact form of a number")
                bits += excess * root.bits
                _require_quick(len(f) * len(root.modulus) * excess * self._work(bits, root.bits))
                f %= root.modulus
                degrees = f.degrees()
        return f

    def quotient(self, above: fmpq_mpoly, below: fmpq_mpoly) -> _Element:
        scale = below.leading_coefficient()
        return _Element(self, above / scale, below / scale)

    def _adjoin(self, terms: Mapping[int, _Element], interval: Interval | None) -> _Element:
        n = max(terms)
        FIELD_DEGREE.require(n, "the number is built from a root of degree {}")
        index = self.context.nvars() - 2 - len(self.roots)
        x = self.context.gen(index)
        ratios = {k: c / terms[n] for k, c in terms.items() if k < n}
        # With one denominator for all, x = lead * zero has a monic polynomial.
        denominators = list({str(c.below): c.below for c in ratios.values()}.values())
        lead = reduce(self.times, denominators)
        modulus = x**n
        for k, c in ratios.items():
            others = [d for d in denominators if d != c.below] + [lead] * (n - 1 - k)
            modulus += reduce(self.times, others, c.above) * x**k
        new = _Root(index, n, modulus, lead, interval)
        root = next((old for old in self.roots if self._are_equal(old, new)), new)
        if root is new:
            self.roots.append(new)
        return self.quotient(self.context.gen(root.index), lead)

    def _are_equal(self, old: _Root, new: _Root) -> bool:
        if (old.degree, old.lead) != (new.degree, new.lead):
            return False
        if (old.interval is None) != (new.interval is None):
            return False
        if old.interval and new.interval:
            # The polynomial is monotone on each interval, and so on their union if they meet.
            lows, highs = zip(old.interval, new.interval, strict=True)
            if max(lows) > min(highs):
                return False
        renamed = list(self.context.gens())
        renamed[new.index] = renamed[old.index]
        return new.modulus.compose(*renamed) == old.modulus

    def constant(self) -> fmpq | None:
        """The number, if this form shows that it is rational."""
        ratio = self.above.leading_coefficient() if self.above else fmpq(0)
        return ratio if self.above == self.below * ratio else None

    def is_zero(self) -> bool:
        if (constant := self.constant()) is not None:
            return not constant
        if self.number.operation != "sum":
            return not self.minimal_polynomial[0]
        # Each side of a comparison may have a far smaller field than both together.
        first, second = self.number.operands
        x, y = Tower(first), Tower(Step("product", (second, Step("rational", (), fmpq(-1)))))
        return (f := x.minimal_polynomial) == y.minimal_polynomial and (
            root_index(f, x.number) == root_index(f, y.number)
        )

    def denominator(self) -> int | None:
        """A whole number whose product with this one is an algebraic integer, if one is at hand."""
        scales = [1] * self.context.nvars()

        def of(f: fmpq_mpoly) -> int:
            return math.lcm(
                *(int(c.q) * math.prod(map(pow, scales, map(int, a))) for a, c in f.terms())
            )

        for root in self.roots:
            scales[root.index] = of(root.modulus)
        return of(self.above) if self.below.is_constant() else None

    def _norm(self, above: fmpq_mpoly, below: fmpq_mpoly) -> fmpq_poly:
        """The product of z * below - above over all choices of the roots that it depends on."""
        f = self.context.gens()[-1] * below - above
        needed, degrees = [], list(f.degrees())
        for root in reversed(self.roots):
            if degrees[root.index] > 0:
                needed.append(root)
                degrees = list(map(max, degrees, root.modulus.degrees()))
        degree = math.prod(root.degree for root in needed)
        FIELD_DEGREE.require(degree, "the number has degree up to {}")
        for root in progress(needed, "minimal polynomial", len(needed)):
            f = _resultant(f, root.modulus, root.index)
            TERMS.require(len(f), "the exact form of a number has {} terms")
            f = self._reduced(f, _bits(f))
        return _in_last_variable(f)

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        self._deadline = Deadline()
        multiple = self._norm(self.above, self.below)
        if not multiple:
            # Both vanish at another choice of roots, so each gets a polynomial of its own.
            y, z = rational_ring("yz").gens()
            above, below = (self._norm(f, self._one).coeffs() for f in (self.above, self.below))
            below = list(itertools.dropwhile(operator.not_, below))
            f, g = (sum(c * x**k for k, c in enumerate(p)) for p, x in ((above, y * z), (below, y)))
            multiple = _in_last_variable(_resultant(f, g, 0))
        whole = multiple.numer()
        degree, bits = whole.degree(), whole.height_bits()
        _require_quick(degree**2 * (100 * degree + product_work(bits, bits)) + gcd_work(bits))
        factors = [factor for factor, _ in whole.factor()[1]]

        def only_one_vanishes() -> fmpz_poly | None:
            factors[:] = [f for f in factors if arb_poly(f)(ball(self.number)).contains(0)]
            return factors[0] if len(factors) == 1 else None

        return refine(only_one_vanishes, "the minimal polynomial")


def _resultant(f: fmpq_mpoly, g: fmpq_mpoly, variable: int) -> fmpq_mpoly:
    m, n = (int(h.degrees()[variable]) for h in (f, g))
    bits = n * _bits(f) + m * _bits(g)
    _require_quick(len(f) ** 2 * len(g) * n**2 * (100 + product_work(bits, bits)) + gcd_work(bits))
    return f.resultant(g, variable)


def real_roots(f: fmpz_poly) -> list[Interval]:
    """Disjoint intervals around those of an irreducible f, in order, at the precision in force."""
    # FLINT is slow on roots that lie close together, as they can if the coefficients are long.
    bits = f.height_bits() + ctx.prec
    if bits <= 1024 and f.degree() ** 2 * bits <= 500_000:
        return [ends_of(z.real) for z, _ in f.complex_roots() if z.imag.is_zero()]
    coefficients = list(map(int, f.coeffs()))
    return child.call_unless(False, "isolating the roots", _by_pari, coefficients, ctx.prec)


def _by_pari(coefficients: list[int], bits: int) -> list[Interval]:
    with precision(bits):
        return list(map(ends_of, pari.real_roots(fmpq_poly(coefficients))))


def root_index(f: fmpz_poly, root: Step) -> int:
    """How many real roots of f are smaller than this one."""

    def position() -> int | None:
        balls = (arb(low).union(arb(high)) for low, high in real_roots(f))
        near = [k for k, x in enumerate(balls) if x.overlaps(ball(root))]
        return near[0] if len(near) == 1 else None

    return refine(position, "telling the roots apart") if f.degree() > 1 else 0


def _in_last_variable(f: fmpq_mpoly) -> fmpq_poly:
    coefficients = {int(exponents[-1]): c for exponents, c in f.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients, default=-1) + 1)])
