"""Compare a computed p_{d,n} with its defining product, at random points modulo a prime."""

import itertools
import math
import random
from collections import Counter

from flint import fmpz, fmpz_mpoly, nmod_poly

from semialg.base.errors import GaveUpError


def _prime(d: int) -> int:
    """A 61-bit prime whose field has the d-th roots of unity."""
    return next(p for p in itertools.count(2**60 // d * d + 1, d) if fmpz(p).is_prime())


def _compare(value: int, d: int, y: list[int], prime: int) -> None:
    roots = [int(root) for root, _ in nmod_poly([-1, *[0] * (d - 1), 1], prime).roots()]
    expected = 1
    for conjugates in itertools.product(*([root * x for root in roots] for x in y[:-1])):
        expected = expected * (pow(1 - sum(conjugates), d, prime) - pow(y[-1], d, prime)) % prime
    if (value - expected) % prime:
        raise GaveUpError(
            "the polynomial failed its check against the defining product; please report it"
        )


def check_elementary(polynomial: fmpz_mpoly, d: int) -> None:
    prime, n = _prime(d), polynomial.context().nvars()
    for _ in range(2):
        y = [random.SystemRandom().randrange(prime) for _ in range(n)]
        generating: nmod_poly = math.prod(nmod_poly([1, pow(x, d, prime)], prime) for x in y)
        _compare(polynomial(*(int(generating[k]) for k in range(1, n + 1))), d, y, prime)


def check_symmetric(coefficients: dict[tuple[int, ...], fmpz], d: int, n: int) -> None:
    """At a point (s, t, ..., t), where each monomial symmetric function has a short form."""
    prime = _prime(d)
    s, t = (random.SystemRandom().randrange(prime) for _ in range(2))
    weights: Counter[tuple[int, int]] = Counter()
    for exponents, coefficient in coefficients.items():
        repeats = Counter(exponents)
        orbit = math.factorial(n) // math.prod(map(math.factorial, repeats.values()))
        for first, times in repeats.items():
            weights[first, sum(exponents) - first] += coefficient * (orbit * times // n)
    value = sum(c * pow(s, d * i, prime) * pow(t, d * j, prime) for (i, j), c in weights.items())
    _compare(value, d, [s, *[t] * (n - 1)], prime)
