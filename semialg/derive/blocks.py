"""What positive data on a matrix pattern determines: entries, block sums and cycle relations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from flint import fmpq

from semialg.core import graph
from semialg.core.errors import InputError
from semialg.core.expressions import Expression, Relation, Symbol, product, total
from semialg.core.graph import Component, Entry, Slice
from semialg.core.limits import TERMS
from semialg.core.pattern import Pattern, as_pattern
from semialg.core.spelling import entry_text
from semialg.core.table import PartialTable

Monomial = dict[str, int]
"""A Laurent monomial: an exponent, of either sign, for each variable."""

# A block of up to this many cells is summed cell by cell, as in Example 2.13.
_SMALL_BLOCK = 9


def times(first: Monomial, second: Monomial, power: int = 1) -> Monomial:
    """first * second^power."""
    result = dict(first)
    for name, exponent in second.items():
        result[name] = result.get(name, 0) + power * exponent
    return {name: exponent for name, exponent in result.items() if exponent}


def written(monomial: Monomial) -> Expression:
    def side(sign: int) -> Expression:
        names = sorted((x for x, e in monomial.items() if sign * e > 0), key=lambda x: (len(x), x))
        return product(Symbol(name) ** (sign * monomial[name]) for name in names)

    return side(1) / side(-1)


def common_denominator(monomials: Iterable[Monomial]) -> Monomial:
    result: Counter[str] = Counter()
    for monomial in monomials:
        for name, exponent in monomial.items():
            if -exponent > result[name]:
                result[name] = -exponent
    return dict(result)


@dataclass(frozen=True)
class LaurentProduct:
    """A product of sums of Laurent monomials, such as the block sum (Σ u_i)(Σ v_j)."""

    factors: tuple[tuple[Monomial, ...], ...]

    def formula(self) -> Expression:
        return product(total(map(written, terms)) for terms in self.factors)

    @cached_property
    def denominator(self) -> Monomial:
        result: Monomial = {}
        for terms in self.factors:
            result = times(result, common_denominator(terms))
        return result

    def numerator(self) -> Expression:
        """The polynomial formula() * denominator."""
        below = [common_denominator(terms) for terms in self.factors]
        size = sum(len(terms) * len(d) for terms, d in zip(self.factors, below, strict=True))
        TERMS.require(size, "a block sum has {} factors", "decide given data with semialg check")
        return product(
            total(written(times(term, d)) for term in terms)
            for terms, d in zip(self.factors, below, strict=True)
        )


class Factorisation:
    """Vectors u and v with u_i v_j = m_ij on a spanning tree of one component, as monomials."""

    def __init__(self, pattern: Pattern, component: Component, root: Slice | None = None) -> None:
        self.pattern, self.component = pattern, component
        adjacent = graph.neighbours(component.entries)
        # A root with many neighbours keeps the paths, and so the formulas, short.
        self.root = root or max(adjacent, key=lambda line: len(adjacent[line]))
        self.tree = graph.spanning_tree(adjacent, self.root)

    @cached_property
    def weights(self) -> dict[Slice, Monomial]:
        depths = {self.root: 0}
        for line, (parent, _) in self.tree.items():
            depths[line] = depths[parent] + 1
        what = "the formulas of a block have {} factors"
        TERMS.require(sum(depths.values()), what, "decide given data with semialg check")
        weights: dict[Slice, Monomial] = {self.root: {}}
        for line, (parent, entry) in self.tree.items():
            weights[line] = times({self.pattern.name(entry): 1}, weights[parent], -1)
        return weights

    def entry(self, row: int, column: int) -> Monomial:
        return times(self.weights[0, row], self.weights[1, column])

    def fundamental_cycles(self) -> Iterator[Relation]:
        """One binomial for each entry off the tree. On positive data they imply all the others."""
        on_tree = {entry for _, entry in self.tree.values()}
        for entry in self.component.entries:
            if entry not in on_tree:
                cycle = times({self.pattern.name(entry): 1}, self.entry(*entry), -1)
                below = common_denominator([cycle])
                yield Relation(written(times(cycle, below)), "=", written(below))

    def block_sum(self) -> LaurentProduct:
        """b_l of Theorem 2.12."""
        component = self.component
        rows, columns = component.rows, component.columns
        terms: list[Monomial] = [{self.pattern.name(entry): 1} for entry in component.entries]
        if component.is_complete:
            return LaurentProduct((tuple(terms),))
        if len(rows) * len(columns) > _SMALL_BLOCK:
            u, v = (self.weights[0, i] for i in rows), (self.weights[1, j] for j in columns)
            return LaurentProduct((tuple(u), tuple(v)))
        for i in rows:
            from_row = Factorisation(self.pattern, component, (0, i))
            terms += [from_row.entry(i, j) for j in columns if (i, j) not in component.entries]
        return LaurentProduct((tuple(terms),))

    def values(self, point: Mapping[str, fmpq]) -> fmpq | None:
        """The block sum at a positive point, or None if a cycle fails. Linear in the entries."""
        name = self.pattern.name
        weights = {self.root: fmpq(1)}
        for line, (parent, entry) in self.tree.items():
            weights[line] = point[name(entry)] / weights[parent]
        if any(
            weights[0, e[0]] * weights[1, e[1]] != point[name(e)] for e in self.component.entries
        ):
            return None
        u, v = (sum(w for (axis, _), w in weights.items() if axis == side) for side in (0, 1))
        return u * v


def minors(pattern: Pattern, block: Component) -> Iterator[Relation]:
    """The 2×2 minors of a complete block."""
    m = pattern.symbol
    for i, k in combinations(block.rows, 2):
        for j, l in combinations(block.columns, 2):
            yield Relation(m((i, j)) * m((k, l)), "=", m((i, l)) * m((k, j)))


def entry_formulas(pattern: Any) -> dict[Entry, Expression]:
    """The rational formula for each unobserved entry that positive data determines.

    This is Algorithm 2.10, along a shortest path.

    >>> import semialg as sa
    >>> sa.entry_formulas("xx./.xx")
    {(1, 3): m12*m23/m22, (2, 1): m11*m22/m12}
    """
    pattern = as_pattern(pattern)
    unobserved = set(pattern.closure()) - set(pattern)
    formulas: dict[Entry, Expression] = {}
    for component in pattern.components:
        for i in component.rows:
            if columns := [j for j in component.columns if (i, j) in unobserved]:
                from_row = Factorisation(pattern, component, (0, i))
                formulas |= {(i, j): written(from_row.entry(i, j)) for j in columns}
    return dict(sorted(formulas.items()))


def block_sums(pattern: Any) -> tuple[Expression, ...]:
    """The sum b_l of each block, in the observed entries (Theorem 2.12).

    >>> import semialg as sa
    >>> sa.block_sums("xx./x../..x")
    (m11 + m12 + m21 + m12*m21/m11, m33)
    """
    pattern = as_pattern(pattern)
    return tuple(Factorisation(pattern, c).block_sum().formula() for c in pattern.components)


def contract(data: Any) -> PartialTable:
    """Positive data with each block replaced by its sum, on a diagonal (Corollaries 2.4, 2.5).

    Empty lines stay, after the blocks, so one table is completable exactly when the other is.

    >>> import semialg as sa
    >>> sa.contract("0.06,0.08,?;0.09,?,?;?,?,0.15")
    A 2x2 table with 2 observed entries.
      7/20  ?
      ?     3/20
    """
    from semialg.reading import read_table

    table = read_table(data)
    pattern = table.pattern
    for entry in pattern:
        if not table.values[entry]:
            raise InputError(f"entry {entry_text(entry)} is zero; contraction needs positive data")
    point = {pattern.name(entry): value for entry, value in table.values.items()}
    sums: dict[Entry, fmpq] = {}
    for l, component in enumerate(pattern.components, 1):
        sums[l, l] = Factorisation(pattern, component).values(point)
        if sums[l, l] is None:
            raise InputError(f"the block in row {component.rows[0]} does not have rank one")
    return PartialTable(pattern.contraction().shape, sums)
