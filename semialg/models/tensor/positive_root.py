"""When c_0 + c_1 x + … + c_n x^n has a positive root, if all but one of the c_j are positive."""

import itertools
from collections.abc import Sequence
from functools import cache

from flint import fmpz_mpoly

from semialg.base.limits import ROOT_DEGREE
from semialg.notation.formulas import FlintExpanded, Symbol, ring
from semialg.notation.systems import Conjunction, Definition, Relation

_SIGNS = {1: ">", 0: "=", -1: "<"}


@cache
def has_positive_root(degree: int, middle: int) -> list[Conjunction]:
    """Alternatives in c0..cn, for c_0, c_n > 0 and every other c_j ≥ 0 but c_middle."""
    ROOT_DEGREE.require(degree, "the equation in the free parameter has degree {}")
    negative = Relation(Symbol(f"c{middle}"), "<")
    plain, shifted = _hankel_minors(degree)
    if degree <= 3:
        # A cubic has a negative root, so two positive ones make every root real; and for real
        # roots Descartes' rule is exact.
        return [Conjunction((), (negative, Relation(FlintExpanded(plain[-1]), ">=")))]
    minors = plain[1:] + shifted[:-1]
    definitions = tuple(Definition(f"h{k}", FlintExpanded(h)) for k, h in enumerate(minors, 1))
    alternatives = []
    for signs in itertools.product(_SIGNS, repeat=len(minors)):
        first = (1, *signs[: degree - 1])
        second = (*signs[degree - 1 :], (-1) ** degree * first[-1])
        # Hermite: the signatures add up to twice the number of distinct positive roots.
        if _signature(first) + _signature(second) in (2, 4):
            pairs = zip(definitions, signs, strict=True)
            relations = (Relation(Symbol(h.name), _SIGNS[sign]) for h, sign in pairs)
            alternatives.append(Conjunction(definitions, (negative, *relations)))
    return alternatives


def _signature(minors: Sequence[int]) -> int:
    """Frobenius' rule for a Hankel form, from the signs of its leading minors."""
    nonzero = [(k, sign) for k, sign in enumerate((1, *minors)) if sign]
    pairs = itertools.pairwise(nonzero)
    return sum((-1) ** ((j - i) // 2) * a * b for (i, a), (j, b) in pairs if (j - i) % 2)


def _hankel_minors(n: int) -> list[list[fmpz_mpoly]]:
    """The leading minors of (s_{i+j}) and (s_{i+j+1}), for the power sums s of the roots.

    Up to positive factors they are the principal subresultants of f with f' and with x f'.
    """
    context = ring([f"c{j}" for j in range(n + 1)])
    c = context.gens()
    # The roots are scaled by c_n, which makes their polynomial monic.
    monic = [c[n - i] * c[n] ** (i - 1) for i in range(1, n + 1)]
    sums = [context.constant(n)]
    for k in range(1, 2 * n):
        terms = (a * (k if i == k else sums[k - i]) for i, a in enumerate(monic[:k], 1))
        sums.append(-sum(terms))
    result = []
    for shift in 0, 1:
        rows, minors = [sums[i + shift : i + shift + n] for i in range(n)], []
        previous = context.constant(1)
        while rows:  # Bareiss' pivots are the leading minors.
            (pivot, *top), *rows = rows
            minors.append(pivot / c[n] ** pivot.term_content().degrees()[n])
            rows = [
                [(pivot * x - row[0] * y) / previous for x, y in zip(row[1:], top, strict=True)]
                for row in rows
            ]
            previous = pivot
        result.append(minors)
    return result
