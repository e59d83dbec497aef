"""Σ b_l^(1/d) ≤ 1 by polynomials: the inequalities that Proposition 5.2 leaves out.

With N = d^(n-1), let Q(T) = Σ p_j T^(N-j), where p_j is the part of p_{d,n} of degree j. Then
(Σ b_l^(1/d))^d is a root of Q of the largest modulus, and it is at most 1 exactly when
Q^(k)(1) ≥ 0 for all k < N. For d = 2 and n ≤ 7 the n inequalities q_k ≥ 0 are enough, where q_k
is p_{2,k} in the elementary basis, at e_1..e_k of all n sums. papers/companion.tex has the proofs.

Both are homogeneous in (T, b), so denominators clear by taking T to be a common one.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

from semialg.base.limits import TERMS, amount
from semialg.notation.expansion import require_expandable
from semialg.notation.formulas import (
    ONE,
    Expression,
    FlintExpanded,
    Symbol,
    Term,
    expanded_from_terms,
    product,
    total,
)
from semialg.notation.systems import Conjunction, Definition, Relation
from semialg.orbit.polynomial import orbit_polynomial
from semialg.orbit.power_sums import taylor_coefficient

# The n inequalities are proved up to here.
FEW_BLOCKS = 7


def require_few_terms(order: int, size: int, is_expanded: bool = False) -> None:
    """Refuse the inequalities for so many roots before any of them is computed."""
    if size < 2:
        return
    degree = order ** (size - 1)
    what = f"the polynomials for {size} blocks have degree {amount(degree)} and {{}} terms"
    instead = "use text or latex without --all or --expand, or semialg check on given data"
    if degree > TERMS.value:
        raise TERMS.refusal(what.replace("{}", "more"), instead)
    terms = orbit_polynomial(order, size, "elementary").term_count()
    TERMS.require(
        terms + (0 if order == 2 and size <= FEW_BLOCKS else degree**2 // 2), what, instead
    )
    if is_expanded:
        require_expandable(orbit_polynomial(order, size).term_count())


def root_sum_inequalities(
    order: int, values: Sequence[Expression], unit: Expression
) -> Conjunction:
    """Σ values^(1/order) ≤ unit^(1/order), for two or more nonnegative values and unit > 0."""
    n = len(values)
    require_few_terms(order, n)
    if order == n == 2:
        a, b = values
        discriminant = (unit - a - b) ** 2 - 4 * a * b
        return Conjunction((), (Relation(a + b, "<=", unit), Relation(discriminant, ">=")))
    definitions = [
        Definition(f"e{k}", total(map(product, combinations(values, k)))) for k in range(1, n + 1)
    ]
    if order == 2 and n <= FEW_BLOCKS:
        q = [Symbol(f"q{k}") for k in range(1, n + 1)]
        definitions.append(Definition("q1", unit - Symbol("e1")))
        for k in range(2, n + 1):
            # At e_k = 0 the polynomial q_k is the square of the one before.
            definitions.append(Definition(f"q{k}", q[k - 2] ** 2 + _new_terms(k, unit)))
        return Conjunction(tuple(definitions), tuple(Relation(x, ">=") for x in q))
    degree = order ** (n - 1)
    parts = _graded_parts(order, n)
    definitions += [Definition(f"p{j}", parts[j]) for j in range(1, degree + 1)]
    p = [ONE, *(Symbol(f"p{j}") for j in range(1, degree + 1))]
    derivatives = (taylor_coefficient(p, k, unit) for k in reversed(range(degree)))
    return Conjunction(tuple(definitions), tuple(Relation(x, ">=") for x in derivatives))


def _weighted_terms(order: int, size: int) -> Iterator[tuple[int, Term]]:
    for term in orbit_polynomial(order, size, "elementary").terms():
        yield sum(k * exponent for k, exponent in enumerate(term[0], 1)), term


@cache
def _graded_parts(order: int, size: int) -> list[FlintExpanded]:
    parts: list[list[Term]] = [[] for _ in range(order ** (size - 1) + 1)]
    for weight, term in _weighted_terms(order, size):
        parts[weight].append(term)
    return [expanded_from_terms([f"e{k}" for k in range(1, size + 1)], part) for part in parts]


@cache
def _new_terms(size: int, unit: Expression) -> FlintExpanded:
    """The terms of p_{2,size} that contain its last variable, homogenised by ``unit``."""
    names = [f"e{k}" for k in range(1, size + 1)]
    terms = ((weight, term) for weight, term in _weighted_terms(2, size) if term[0][-1])
    if not isinstance(unit, Symbol):
        return expanded_from_terms(names, (term for _, term in terms), ascending=True)
    homogeneous = (((2 ** (size - 1) - weight, *a), c) for weight, (a, c) in terms)
    return expanded_from_terms([unit.name, *names], homogeneous)
