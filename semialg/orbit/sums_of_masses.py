"""Σ_z (Σ_l b_zl^(1/d))^d ≤ U by polynomials, for any number of such powers.

Each power is the root of largest modulus of an orbit polynomial. So the inequality holds exactly
when no elementary symmetric polynomial is negative at the numbers U - Σ_z ρ_z, where each ρ_z runs
through the roots of its polynomial. Their power sums are binomial convolutions. All steps stay
abbreviations, since multiplied out they are far longer. papers/companion.tex has the proof.
"""

import math
from collections.abc import Iterable, Sequence

from semialg.base.limits import DEGREE, LIFTED, TERMS, amount
from semialg.notation.formulas import ONE, Expression, Symbol, total
from semialg.notation.systems import Conjunction, Definition, Relation
from semialg.orbit.forms import Form
from semialg.orbit.inequalities import elementary, graded_formulas


def degree(order: int, sizes: Sequence[int]) -> int:
    """The number of conjugates of the sum, if the powers have so many roots each."""
    return order ** (sum(sizes) - len(sizes))


def written_terms(order: int, sizes: Sequence[int]) -> int:
    """About the length of the inequalities. A coefficient counts once for each of its words."""
    N = degree(order, sizes)
    orbits = sum(Form(order, n).term_count() for n in sizes)
    return orbits + (len(sizes) + 1) * N**2 // 2 * (1 + N * N.bit_length() // 128)


def require_few_terms(order: int, sizes: Sequence[int]) -> None:
    what = f"the polynomials for {sum(sizes)} blocks have degree"
    DEGREE.require(N := degree(order, sizes), f"{what} {{}}", LIFTED)
    TERMS.require(written_terms(order, sizes), f"{what} {amount(N)} and {{}} terms", LIFTED)


def inequalities(
    order: int, groups: Sequence[Sequence[Expression]], bound: Expression
) -> Conjunction:
    """For groups of two or more nonnegative values. The last is 0 where the sum is the bound."""
    require_few_terms(order, sizes := list(map(len, groups)))
    N, definitions = degree(order, sizes), list[Definition]()

    def named(name: str, value: Expression) -> Symbol:
        definitions.append(Definition(name, value))
        return Symbol(name)

    U = ONE if bound == ONE else named("U", bound)
    sums = [U**k for k in range(N + 1)]
    for z, values in enumerate(groups, 1):
        e = [named(f"e{z}x{k}", x) for k, x in enumerate(elementary(values), 1)]
        parts = graded_formulas(order, [x.name for x in e])[1:]
        p = [named(f"p{z}x{j}", x) for j, x in enumerate(parts, 1)]
        # Newton's identities, for the power sums of the roots of this polynomial.
        own: list[Expression] = [ONE * len(p)]
        for k in range(1, N + 1):
            terms = (-(a * (k if j == k else own[k - j])) for j, a in enumerate(p[:k], 1))
            own.append(named(f"r{z}x{k}", total(terms)))
        differences = (_of_differences(sums, own, k) for k in range(1, N + 1))
        sums = [sums[0] * own[0], *(named(f"s{z}x{k}", x) for k, x in enumerate(differences, 1))]
    # The same identities, the other way round. Without a division, q_k is k! times the k-th.
    q: list[Expression] = [ONE]
    for k in range(1, N + 1):
        counts = _alternating(math.perm(k - 1, j) for j in range(k))
        terms = (c * sums[j] * q[k - j] for j, c in enumerate(counts, 1))
        q.append(named(f"q{k}", total(terms)))
    return Conjunction(tuple(definitions), tuple(Relation(x, ">=") for x in q[1:]))


def _of_differences(
    first: Sequence[Expression], second: Sequence[Expression], k: int
) -> Expression:
    """The k-th power sum of all the differences of two lists of numbers, from their own."""
    counts = _alternating(math.comb(k, j) for j in range(k + 1))
    return total(c * first[k - j] * second[j] for j, c in enumerate(counts))


def _alternating(numbers: Iterable[int]) -> list[int]:
    return [-n if j % 2 else n for j, n in enumerate(numbers)]
