"""Σ b_l^(1/d) ≤ 1 by polynomials: the inequalities that Proposition 5.2 leaves out.

With N = d^(n-1), let Q(T) = Σ p_j T^(N-j), where p_j is the part of p_{d,n} of degree j. Then
(Σ b_l^(1/d))^d is a root of Q of the largest modulus, and it is at most 1 exactly when
Q^(k)(1) ≥ 0 for all k < N. For d = 2 and n ≤ 7 the n inequalities q_k ≥ 0 are enough, where q_k
is p_{2,k} in the elementary basis, at e_1..e_k of all n sums. papers/companion.tex has the proofs.

Both are homogeneous in (T, b), so denominators clear by taking T to be a common one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from semialg.core.document import Block, Display, Paragraph, listed
from semialg.core.errors import LimitError
from semialg.core.expansion import require_expandable
from semialg.core.expressions import (
    ONE,
    Definition,
    Expression,
    FlintPolynomial,
    Relation,
    Root,
    Symbol,
    Term,
    polynomial_from_terms,
    product,
    total,
)
from semialg.core.limits import TERMS, amount
from semialg.core.systems import Conjunction
from semialg.derive.blocks import LaurentProduct, Monomial, times, written
from semialg.derive.cells import Condition, displays, where
from semialg.orbit import orbit_polynomial
from semialg.orbit.power_sums import taylor_coefficient

# The n inequalities are proved up to here.
_FEW_BLOCKS = 7
# Unless everything is asked for, people get the terms of p_{d,n} up to this degree.
_READABLE_DEGREE = 9


@dataclass(frozen=True)
class RootSum(Condition):
    """The ``order``-th roots of two or more block sums add up to at most 1."""

    order: int
    sums: tuple[LaurentProduct, ...]

    def _named(self, formulas: Sequence[Expression]) -> tuple[list[Expression], list[Definition]]:
        """A symbol for each formula: itself if it is one, and otherwise b_l."""
        named = [(f"b{l}", formula) for l, formula in enumerate(formulas, 1)]
        symbols: list[Expression] = [f if isinstance(f, Symbol) else Symbol(b) for b, f in named]
        return symbols, [Definition(b, f) for b, f in named if not isinstance(f, Symbol)]

    def polynomial(self) -> Conjunction:
        require_room(self.order, len(self.sums))
        common: Monomial = {}
        for b in self.sums:
            common = times(common, b.denominator)
        symbols, definitions = self._named(
            [b.numerator() * written(times(common, b.denominator, -1)) for b in self.sums]
        )
        unit = written(common)
        if common and not isinstance(unit, Symbol):
            definitions.insert(0, Definition("T", unit))
            unit = Symbol("T")
        core = inequalities(self.order, symbols, unit)
        note = (
            f"To clear denominators, each b here is {unit} times the sum of its block, which is "
            f"what text and LaTeX call b. The polynomials in the b are homogenised by {unit}."
        )
        return Conjunction(
            (*definitions, *core.definitions), core.relations, note=note if common else ""
        )

    def document(self, full: bool) -> Iterator[Block]:
        symbols, definitions = self._named([b.formula() for b in self.sums])
        d, n = self.order, len(symbols)
        if full or d ** (n - 1) <= _READABLE_DEGREE:
            core = inequalities(d, symbols, ONE)
            yield from displays(Conjunction((*definitions, *core.definitions), core.relations))
            return
        if d == 2 and n <= _FEW_BLOCKS:
            yield Display(*listed(Relation(Symbol(f"q{k}"), ">=") for k in range(1, n + 1)))
            meaning = (
                "Here the k-th q is the orbit polynomial of order 2 and size k in the elementary "
                "basis (semialg diagonal --order 2 --size k --basis elementary), at the first k "
                "elementary symmetric functions of "
            )
        else:
            degree = amount(d ** (n - 1))
            yield Display(f"Q and its derivatives of order below {degree} are nonnegative at 1")
            meaning = (
                f"Here Q is the monic polynomial of degree {degree} that homogenises the orbit "
                f"polynomial (semialg diagonal --order {d} --size {n}), at "
            )
        yield from where(definitions)
        advice = "To see the terms, add --all."
        try:
            require_room(d, n)
        except LimitError:
            advice = "The terms are too many to write out."
        yield Paragraph(meaning, *listed(symbols), f". {advice}")

    def with_roots(self) -> Iterator[Block]:
        yield Display(Relation(total(Root(b.formula(), self.order) for b in self.sums), "<=", ONE))


def require_room(order: int, size: int, is_expanded: bool = False) -> None:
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
        terms + (0 if order == 2 and size <= _FEW_BLOCKS else degree**2 // 2), what, instead
    )
    if is_expanded:
        require_expandable(orbit_polynomial(order, size).term_count())


def inequalities(order: int, values: Sequence[Expression], unit: Expression) -> Conjunction:
    """Σ values^(1/order) ≤ unit^(1/order), for two or more nonnegative values and unit > 0."""
    n = len(values)
    require_room(order, n)
    if order == n == 2:
        a, b = values
        discriminant = (unit - a - b) ** 2 - 4 * a * b
        return Conjunction((), (Relation(a + b, "<=", unit), Relation(discriminant, ">=")))
    definitions = [
        Definition(f"e{k}", total(map(product, combinations(values, k)))) for k in range(1, n + 1)
    ]
    if order == 2 and n <= _FEW_BLOCKS:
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
    for term in orbit_polynomial(order, size, "elementary").polynomial().terms():
        yield sum(k * exponent for k, exponent in enumerate(term[0], 1)), term


@cache
def _graded_parts(order: int, size: int) -> list[FlintPolynomial]:
    parts: list[list[Term]] = [[] for _ in range(order ** (size - 1) + 1)]
    for weight, term in _weighted_terms(order, size):
        parts[weight].append(term)
    return [polynomial_from_terms([f"e{k}" for k in range(1, size + 1)], part) for part in parts]


@cache
def _new_terms(size: int, unit: Expression) -> FlintPolynomial:
    """The terms of p_{2,size} that contain its last variable, homogenised by ``unit``."""
    names = [f"e{k}" for k in range(1, size + 1)]
    terms = ((weight, term) for weight, term in _weighted_terms(2, size) if term[0][-1])
    if not isinstance(unit, Symbol):
        return polynomial_from_terms(names, (term for _, term in terms), ascending=True)
    homogeneous = (((2 ** (size - 1) - weight, *a), c) for weight, (a, c) in terms)
    return polynomial_from_terms([unit.name, *names], homogeneous)
