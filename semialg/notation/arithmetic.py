"""Polynomial arithmetic that asks for its memory first, and hears Ctrl-C between its steps.

Quick work is one call of FLINT. Long work is cut into such calls. It stays in this process, since
a large polynomial takes far longer to send to another one than to compute.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from semialg.base.limits import TERMS
from semialg.base.progress import progress
from semialg.base.sizes import (
    QUICK,
    SHORT,
    gcd_work,
    has_room,
    product_work,
    require_bits,
    require_room,
)

Flint: TypeAlias = fmpz_mpoly | fmpq_mpoly
# A base of up to so many terms is raised to a high power by a recurrence, and not by squaring.
_SHORT_BASE = 200


def coefficients(f: Flint) -> Iterator[Any]:
    """One at a time, since FLINT brings each to lowest terms."""
    return (f.coefficient(k) for k in range(len(f)))


def terms_of(f: Flint) -> Iterator[tuple[tuple[fmpz, ...], Any]]:
    """As ``f.terms()``, which builds all of them before it gives the first."""
    is_short = len(f) * f.context().nvars() < 10**6
    monomials = f.monoms() if is_short else (f.monomial(k) for k in range(len(f)))
    return zip(monomials, coefficients(f), strict=True)


def from_terms(context: Any, terms: Iterable[tuple[Sequence[Any], Any]]) -> Flint:
    """As ``context.from_dict``, a batch at a time."""

    def batches() -> Iterator[Flint]:
        batch, bits, most = {}, 0, 10**5 // (context.nvars() + 10) + 1
        for exponents, coefficient in terms:
            batch[exponents] = coefficient
            bits += coefficient.denominator.bit_length()
            if len(batch) == most or bits > SHORT // 16:
                yield context.from_dict(batch)
                batch, bits = {}, 0
        yield context.from_dict(batch)

    return _summed(batches())


def integer_multiple(f: Flint) -> fmpz_mpoly:
    """The polynomial times the common denominator of its coefficients."""
    if isinstance(f, fmpz_mpoly):
        return f
    scale, context = fmpz(1), f.context()
    for c in coefficients(f):
        scale = scale.lcm(c.q) if scale % c.q else scale
    terms = ((a, c.p) for a, c in terms_of(f * scale))
    return from_terms(fmpz_mpoly_ctx.get(context.names(), "deglex"), terms)


def _summed(items: Iterable[Any]) -> Any:
    """The sum along a balanced tree, holding only one partial sum of each level."""
    partial: list[Any] = []
    for count, item in enumerate(items, 1):
        while count % 2 == 0:
            item, count = partial.pop() + item, count // 2
        partial.append(item)
    while len(partial) > 1:
        partial.append(partial.pop() + partial.pop())
    return partial[0]


def _power_of(f: Flint, variable: int, exponent: int) -> Flint:
    return f.context().gen(variable) ** exponent


def _lowest(f: Flint) -> Flint:
    """The monomial that divides all terms."""
    return f.context().term(1, f.term_content().monomial(0))


def _halves(f: Flint) -> list[tuple[Flint, Flint]]:
    """Two pairs of a monomial and a shorter polynomial, whose products add up to f."""
    lowest = _lowest(f)
    spans = [high - low for high, low in zip(f.degrees(), lowest.degrees(), strict=True)]
    middle = lowest * _power_of(f, spans.index(max(spans)), (max(spans) + 1) // 2)
    high, low = divmod(f, middle)
    return [(middle, high), (lowest, low if lowest.is_one() else low / lowest)]


def _pieces(f: Flint, work_of_term: float) -> Iterator[tuple[Flint, Flint]]:
    """Monomials and polynomials whose products add up to f, each short enough to be quick."""
    waiting = [(f.context().constant(1), f)]
    while waiting:
        monomial, piece = waiting.pop()
        if len(piece) < 2 or len(piece) * work_of_term <= QUICK:
            yield monomial, piece
        else:
            waiting += ((monomial * m, half) for m, half in _halves(piece))


def _slices(f: Flint, variable: int) -> Iterator[tuple[int, Flint]]:
    """The powers of one variable that occur, from the highest, each with its coefficient."""
    degree = int(f.degrees()[variable])
    if degree == 0:
        yield 0, f
    elif degree > 0:
        middle = (degree + 1) // 2
        high, low = divmod(f, _power_of(f, variable, middle))
        yield from ((k + middle, part) for k, part in _slices(high, variable))
        yield from _slices(low, variable)


def value_of(f: Flint, point: Sequence[fmpz | fmpq]) -> fmpq:
    """The value at rationals, which must be short enough for one operation on it to be quick."""
    f = f if isinstance(f, fmpq_mpoly) else fmpq_mpoly(f)
    heights = [x.height_bits() for x in point]
    if len(f) < 100 and f.total_degree() * sum(heights) < 10_000:
        return f(*point)
    bits = sum(int(k) * height for k, height in zip(f.degrees(), heights, strict=True) if k > 0)
    common = sum(q.bit_length() for q in {x.denominator for x in point} if q != 1)
    bits = min(bits, max(int(f.total_degree()), 0) * (max(heights) + common))
    work = 100 * len(point) + (gcd_work(bits) / 4 if common else product_work(bits, bits))
    if len(f) * work <= QUICK:
        return f(*point)
    pieces = progress(_pieces(f, work), "evaluating")
    return _summed(monomial(*point) * piece(*point) for monomial, piece in pieces)


def generators(context: Any) -> list[Bounded]:
    require_room(2 * context.nvars() ** 2, f"a ring in {context.nvars():,} variables")
    return [Bounded(x, 0, 0) for x in context.gens()]


class Bounded:
    """A FLINT polynomial with bounds on its coefficients, which cost nothing to carry along.

    Over a common denominator of at most ``below`` bits, the absolute values of the numerators
    add up to at most ``above`` bits. Before work is refused, the coefficients are measured.
    """

    __slots__ = ("above", "below", "value")

    def __init__(self, value: Flint, above: float, below: float) -> None:
        self.value, self.above, self.below = value, above, below

    @classmethod
    def of(cls, f: Flint) -> Bounded:
        bounded = cls(f, math.inf, math.inf)
        bounded._measure()
        return bounded

    @classmethod
    def constant(cls, context: Any, value: fmpq) -> Bounded:
        above, below = _log(value.p), _log(value.q)
        require_bits(max(above, below), below)
        return cls(context.constant(value), above, below)

    def _measure(self) -> float:
        """Make the bounds sharp, and return the mean bits of a numerator."""
        denominator, total, bits = fmpz(1), fmpq(0), 0
        for c in coefficients(self.value):
            if denominator % c.denominator:
                denominator = denominator.lcm(c.denominator)
            total += abs(c)
            bits += c.height_bits()
        self.above, self.below = _log((total * denominator).p), _log(denominator)
        return min(self.above, bits / (len(self.value) or 1) + self.below)

    def __len__(self) -> int:
        return len(self.value)

    def _bytes(self, terms: float, bits: float) -> float:
        """The memory for so many terms, twice: FLINT builds a result beside its operands."""
        width = 1 + (2 * self.value.total_degree()).bit_length() // 8
        exponents = 8 + width * self.value.context().nvars()
        return 2 * terms * (exponents + (8 if bits < 62 else 48 + bits / 8))

    def _is_slight(self, terms: float, bits: float) -> bool:
        """Whether a result of this size needs no closer look."""
        if bits < 1000 and terms < 1000:
            return True
        return bits < SHORT and terms * (bits + 8 * self.value.context().nvars() + 500) < 2**23

    def _require_copy(self) -> None:
        if not self._is_slight(len(self), self.above):
            is_roomy = has_room(4 * self._bytes(len(self), self.above))
            bits = self.above if is_roomy else self._measure()
            require_room(self._bytes(len(self), bits) / 2, "the result")

    def __neg__(self) -> Bounded:
        self._require_copy()
        return Bounded(-self.value, self.above, self.below)

    def __sub__(self, other: Bounded) -> Bounded:
        return self + -other

    def _bounds_of_sum(self, other: Bounded) -> tuple[float, float]:
        x, y = self.above + other.below, other.above + self.below
        return max(x, y) + math.log2(1 + 2.0 ** -abs(x - y)), self.below + other.below

    def __add__(self, other: Bounded) -> Bounded:
        above, below = self._bounds_of_sum(other)
        terms = len(self) + len(other)
        if not self._is_slight(terms, max(above, below)):
            size = self._bytes(terms, above)
            if max(above, below) > SHORT or not has_room(4 * size):
                mean, other_mean = self._measure(), other._measure()
                above, below = self._bounds_of_sum(other)
                # FLINT looks for a factor that all coefficients have in common.
                require_bits(max(above, below), max(min(self.above, other.above), below / 2))
                size = self._bytes(len(self), mean + other.below)
                size += other._bytes(len(other), other_mean + self.below)
            require_room(size, "the sum")
        return Bounded(self.value + other.value, above, below)

    def __mul__(self, other: Bounded) -> Bounded:
        f, g = self.value, other.value
        above, below = self.above + other.above, self.below + other.below
        if not (f and g):
            return Bounded(f * g, 0, 0)
        if self._is_slight(len(f) * len(g), max(above, below)):
            return Bounded(f * g, above, below)
        # A product that has more terms than the limit allows is noticed as it is added up.
        terms = min(len(f) * len(g), _monomials([f, g], 1), TERMS.value)
        size = self._bytes(terms, above)
        is_slow = self._work(other, f, g) > QUICK and max(above, below) > 256
        if is_slow or max(above, below) > SHORT or not has_room(size):
            mean = self._measure() + other._measure()
            above, below = self.above + other.above, self.below + other.below
            require_bits(max(above, below), below)
            size = min(self._bytes(terms, above), self._bytes(len(f) * len(g), mean))
            if not has_room(size):
                size = min(size, self._bytes(_lattice_points([f, g], 1), above))
        require_room(size, "the product")
        return self._total(progress(self._partial_products(other), "multiplying"), above, below)

    def _total(self, parts: Iterable[Flint], above: float, below: float) -> Bounded:
        """The sum of the parts of a result that has these bounds."""
        return Bounded(_summed(Bounded(part, above, 0) for part in parts).value, above, below)

    def _work(self, other: Bounded, f: Flint, g: Flint) -> float:
        """That of f * g, which are parts of the two. FLINT packs dense ones into one integer."""
        pairs, words = len(f) * len(g), f.context().nvars() // 8
        by_terms = pairs * (40 + 10 * words + product_work(self.above, other.above))
        if by_terms <= QUICK / 8:
            return by_terms
        box = math.prod(int(a + b + 1) for a, b in zip(f.degrees(), g.degrees(), strict=True))
        if 32 * box > pairs:
            return by_terms
        packed = box * (self.above + other.above + 64) * 4
        return packed if 128 * box < pairs else max(packed, by_terms)

    def _partial_products(self, other: Bounded) -> Iterator[Flint]:
        waiting = [(self.value.context().constant(1), self.value, other.value)]
        while waiting:
            monomial, f, g = waiting.pop()
            if len(f) == len(g) == 1 or self._work(other, f, g) <= QUICK:
                yield f * g if monomial.is_one() else f * g * monomial
            elif f is g:
                (m, high), (n, low) = _halves(f)
                waiting += [(monomial * m * m, high, high), (monomial * n * n, low, low)]
                waiting.append((2 * monomial * m * n, high, low))
            else:
                long, short = (f, g) if len(f) > len(g) else (g, f)
                waiting += ((monomial * m, half, short) for m, half in _halves(long))

    def __pow__(self, n: int) -> Bounded:
        f = self.value
        if n < 2:
            return self if n else Bounded(f.context().constant(1), 0, 0)
        if n == 2:
            return self * self
        if len(f) == 1 and not (self.above or self.below):
            return Bounded(f**n, 0, 0)
        if n < 64 and len(f) < 64:
            terms = math.comb(len(f) + n - 1, n)
            if self._is_slight(terms * len(f), n * max(self.above, self.below)):
                return Bounded(f**n, n * self.above, n * self.below)
        return self._high_power(n)

    def _high_power(self, n: int) -> Bounded:
        f = self.value
        self._measure()
        above, below = (min(n, 2**64) * bits for bits in (self.above, self.below))
        require_bits(max(above, below), below)
        if len(f) < 2:
            return Bounded(f**n, above, below)
        terms = min(math.comb(len(f) + n - 1, n), _monomials([f], n), 2**200)
        work_of_term = len(f) * (100 + 4 * product_work(above, self.above))
        if terms * work_of_term > QUICK or not has_room(self._bytes(terms, above)):
            terms = min(terms, _lattice_points([f], n))
        require_room(self._bytes(terms, above), "the power")
        # This estimate is seldom too low, so it needs less of a margin than the others.
        if terms * work_of_term <= 3 * QUICK:
            return Bounded(f**n, above, below)
        if len(f) <= _SHORT_BASE:
            whole = integer_multiple(f)
            power = _summed(_slices_of_power(whole, n))
            if whole is not f:
                power = fmpq_mpoly(power)
                power.imul((f.leading_coefficient() / whole.leading_coefficient()) ** n)
            return Bounded(power, above, below)
        half = self ** (n // 2)
        return half * half * self ** (n % 2)

    def derivative(self, variable: str) -> Bounded:
        self._require_copy()
        above = self.above + _log(self.value.total_degree())
        return Bounded(self.value.derivative(variable), above, self.below)

    def in_ring(self, context: Any) -> Bounded:
        """The same polynomial in a ring that has all the variables which occur in it."""
        f = self.value
        if f.context() is context:
            return self
        if f.is_constant():
            return Bounded(context.constant(f.leading_coefficient()), self.above, self.below)
        # FLINT multiplies the exponents of each term by a matrix.
        matrix = (f.context().nvars() + 1) * (context.nvars() + 1)
        if len(f) * matrix < 10**6:
            return Bounded(f.project_to_context(context), self.above, self.below)
        require_room(4 * len(f) * context.nvars(), "the change of variables")
        if matrix < 10**4:
            parts = ((m * part).project_to_context(context) for m, part in _pieces(f, 10 * matrix))
            return self._total(parts, self.above, self.below)
        old = {name: k for k, name in enumerate(f.context().names())}
        places = [old.get(name) for name in context.names()]
        terms = ((tuple(0 if k is None else a[k] for k in places), c) for a, c in terms_of(f))
        return Bounded(from_terms(context, terms), self.above, self.below)

    def at(self, images: Sequence[Bounded]) -> Bounded:
        """With polynomials of one ring for its variables. Long work goes by Horner's rule."""
        return _summed(self._substituted(images))

    def _substituted(self, images: Sequence[Bounded]) -> Iterator[Bounded]:
        f, target = self.value, images[0].value.context()
        while True:
            used = [(g, int(k)) for g, k in zip(images, f.degrees(), strict=True) if k > 0]
            if not used:
                yield Bounded(target.constant(f.leading_coefficient()), self.above, self.below)
                return
            below = self.below + sum(k * g.below for g, k in used)
            above = self.above + sum(k * max(g.above, g.below) for g, k in used)
            terms = len(f) * _terms_of_image(used, int(f.total_degree()))
            longest = max(len(g) for g, _ in used)
            work = terms * longest * (100 + product_work(above, above)) + len(f) * len(images) ** 2
            if work <= QUICK and max(above, below) < SHORT:
                require_room(images[0]._bytes(terms, above), "the substitution")
                yield Bounded(f.compose(*(g.value for g in images), ctx=target), above, below)
                return
            x = next(i for i, k in enumerate(f.degrees()) if k > 0)
            parts, f = dict(_slices(f, x)), f * 0
            f = parts.pop(0, f)
            result, powers = Bounded(target.constant(0), 0, 0), [*parts, 0]
            for k, lower in progress(pairwise(powers), "substitution", len(parts)):
                result += Bounded(parts.pop(k), self.above, self.below).at(images)
                result *= images[x] ** (k - lower)
            yield result


def _slices_of_power(f: fmpz_mpoly, n: int) -> Iterator[fmpz_mpoly]:
    """The parts of g = f^n of each degree in one variable x, by J. C. P. Miller's recurrence.

    If f_i and g_k lie i and k degrees above the lowest parts, then f·g' = n·f'·g says that
    k f_0 g_k = Σ ((n + 1) i - k) f_i g_(k-i).
    """
    spans = [a - b for a, b in zip(f.degrees(), _lowest(f).degrees(), strict=True)]
    x = spans.index(max(spans))
    parts = {k: part * _power_of(f, x, k) for k, part in _slices(f, x)}
    # The recurrence runs as well from the top, and it is quicker to divide by the shorter end.
    start = min(min(parts), max(parts), key=lambda k: len(parts[k]))
    first, unit = parts.pop(start), math.gcd(*(k - start for k in parts))
    later = {abs(k - start) // unit: part for k, part in parts.items()}
    found, reach = {0: (Bounded.of(first) ** n).value}, max(later)
    yield found[0]
    for k in progress(range(1, n * reach + 1), "raising to a power", n * reach):
        known = [i for i in later if k - i in found]
        products = (later[i] * ((n + 1) * i - k) * found[k - i] for i in known)
        if known and (total := _summed(products)):
            found[k] = total / (first * k)
            yield found[k]
        found.pop(k - reach, None)


def _log(n: fmpz) -> float:
    """An upper bound for the binary logarithm of the absolute value, and 0 for 0."""
    bits = n.bit_length()
    return bits if bits > 1000 else math.log2(abs(int(n)) or 1)


def _terms_of_image(used: Sequence[tuple[Bounded, int]], degree: int) -> float:
    """A bound for the terms of a product of ``degree`` images, each at most so many times."""
    if degree > 10**6:
        return math.inf
    by_factors = math.prod(math.comb(len(g) + k - 1, k) or 1 for g, k in used)
    choices = math.comb(sum(len(g) - 1 for g, _ in used if len(g)) + degree, degree)
    return min(by_factors, choices, 2**200)


def _monomials(factors: Sequence[Flint], n: int) -> int:
    """A bound for the terms of the n-th power of a product, from its degrees."""
    degrees = [int(sum(column)) for column in zip(*(f.degrees() for f in factors), strict=True)]
    top, count = n * sum(int(f.total_degree()) for f in factors), sum(map(bool, degrees))
    return min(math.prod(n * k + 1 for k in degrees), math.comb(top + count, count))


def _lattice_points(factors: Sequence[Flint], n: int) -> int:
    """The same, if the exponents lie on a line, a plane or a coarser lattice.

    A term is then fixed by its exponents of a few variables, which go in equal steps.
    """
    count = factors[0].context().nvars()
    basis: list[list[fmpz]] = []
    steps, spans = [0] * count, [0] * count
    for f in factors:
        first = f.monomial(0)
        moves = ([a - b for a, b in zip(m, first, strict=True)] for m, _ in terms_of(f))
        while len(basis) < 64 and (batch := list(islice(moves, 200))):
            steps = [math.gcd(k, *map(int, x)) for k, *x in zip(steps, *batch, strict=True)]
            reduced, _, rank = fmpz_mat(basis + batch).rref()
            basis = reduced.tolist()[:rank]
        ends = zip(spans, f.degrees(), _lowest(f).degrees(), strict=True)
        spans = [span + int(high - low) for span, high, low in ends]
    if len(basis) >= 64:
        return 2**200
    pivots = (next(k for k, c in enumerate(row) if c) for row in basis)
    return min(math.prod(n * spans[k] // steps[k] + 1 for k in pivots), 2**200)
