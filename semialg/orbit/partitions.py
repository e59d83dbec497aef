"""From the elementary basis to one coefficient for each partition, and on to a stream of terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count, islice

from flint import fmpz, fmpz_mpoly

from semialg.base.progress import progress, progress_bar
from semialg.notation.formulas import Expanded, Spelling, Term

Exponents = tuple[int, ...]


def _by_last_variable(polynomial: fmpz_mpoly, k: int) -> Iterator[fmpz_mpoly]:
    """The coefficients of 1, x_k, x_k^2, ... in P(e_1..e_k), in the e_i of the other variables.

    They are those of F = P(e_i + x e_(i-1)) at e_k = 0. With P_i the derivatives of P there,
    dF/de_i = P_i + x P_(i+1) and dF/dx = Σ e_(i-1) P_i, which gives each from the one before.
    """
    e, partials = [1, *polynomial.context().gens()], [0] * (k + 1)
    for power in count(1):
        yield polynomial.subs({k - 1: 0})
        partials = [polynomial.derivative(i) - partials[i + 1] for i in range(k)] + [0]
        polynomial = sum(e[i] * partials[i] for i in range(k)) / power


def monomial_coefficient(polynomial: fmpz_mpoly, exponents: Exponents) -> fmpz:
    """The coefficient of x^exponents, from a polynomial in e1..en."""
    if sum(exponents) <= 1:
        return polynomial[tuple(sorted(exponents, reverse=True))]
    for k, exponent in zip(range(len(exponents), 0, -1), sorted(exponents), strict=True):
        polynomial = next(islice(_by_last_variable(polynomial, k), exponent, None))
    return polynomial(*[0] * len(exponents))


def symmetric_coefficients(elementary: fmpz_mpoly, degree: int) -> dict[Exponents, fmpz]:
    """The nonzero coefficient of x^a for each increasing a, taking one variable out at a time."""
    if degree <= 1:  # Then e_1 is the sum of the x, and no other e occurs.
        return {tuple(map(int, a[::-1])): c for a, c in elementary.terms()}

    def split(
        polynomial: fmpz_mpoly, k: int, chosen: Exponents
    ) -> Iterator[tuple[Exponents, fmpz]]:
        least = chosen[-1] if chosen else 0
        if k == 1:
            yield from (((*chosen, int(a[0])), c) for a, c in polynomial.terms() if a[0] >= least)
            return
        parts = islice(_by_last_variable(polynomial, k), least, (degree - sum(chosen)) // k + 1)
        for power, part in enumerate(parts, least):
            yield from split(part, k - 1, (*chosen, power))

    return dict(progress(split(elementary, elementary.context().nvars(), ()), "partitions"))


def _compositions(total: int, length: int) -> Iterator[Exponents]:
    if length == 1:
        yield (total,)
        return
    if total <= 1:  # Order 1 allows more variables than the recursion could take.
        places = range(length if total else 1)
        yield from ((0,) * k + (total,) + (0,) * (length - k - 1) for k in places)
        return
    for first in range(total, -1, -1):
        for rest in _compositions(total - first, length - 1):
            yield (first, *rest)


@dataclass(frozen=True, repr=False, eq=False)
class SymmetricExpanded(Expanded):
    """Every term of a symmetric polynomial, the lowest degree first, never all in memory."""

    variables: tuple[str, ...]
    coefficients: dict[Exponents, fmpz]
    count: int

    def term_count(self) -> int:
        return self.count

    def degrees(self) -> Sequence[int]:
        return [max((a[-1] for a in self.coefficients), default=0)] * len(self.variables)

    def _total_degrees(self) -> list[int]:
        return sorted(set(map(sum, self.coefficients)))

    def terms(self) -> Iterator[Term]:
        every = (a for j in self._total_degrees() for a in _compositions(j, len(self.variables)))
        for exponents in progress(every, "terms", self.count):
            if coefficient := self.coefficients.get(tuple(sorted(exponents))):
                yield exponents, coefficient

    def spelled(self, spelling: Spelling) -> Iterator[list[str]]:
        # A batch shares its first exponents, and its coefficients depend on their multiset only.
        tail = min(len(self.variables), 3 if len(self.variables) > 4 else 2)
        head = len(self.variables) - tail
        signed = {a: f"{'-' if c < 0 else '+'} {abs(c)}" for a, c in self.coefficients.items()}
        times = spelling.times

        def powers(names: tuple[str, ...], exponents: Exponents) -> str:
            return "".join(
                times + spelling.power(x, e) for x, e in zip(names, exponents, strict=True) if e
            )

        @cache
        def endings(rest: int) -> list[tuple[Exponents, str]]:
            return [(a, powers(self.variables[head:], a)) for a in _compositions(rest, tail)]

        @lru_cache(maxsize=4096)
        def row(multiset: Exponents, rest: int) -> tuple[list[tuple[str, str]], bool]:
            pairs = [(signed.get(tuple(sorted(multiset + a))), text) for a, text in endings(rest)]
            return [(c, text) for c, text in pairs if c], any(c in ("+ 1", "- 1") for c, _ in pairs)

        with progress_bar("terms", self.count) as advance:
            for degree in self._total_degrees():
                for *first, rest in _compositions(degree, head + 1):
                    middle = powers(self.variables[:head], tuple(first))
                    pairs, has_unit = row(tuple(sorted(first)), rest)
                    batch = [f"{c}{middle}{ending}" for c, ending in pairs]
                    if has_unit:
                        batch = [t[:2] + t[2:].removeprefix("1" + times) for t in batch]
                    if batch:
                        advance(len(batch))
                        yield batch
