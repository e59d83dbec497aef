"""The condition that several tables of rank one fit into the mass 1 together.

Each such *layer* has blocks with given sums b, and so the least mass (Σ b^(1/d))^d. The layers are
those of conditional independence, or the terms of a mixture.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TypeVar

from flint import fmpq

from semialg.models.shared.cells import where
from semialg.models.shared.root_sums import OnSums, is_readable, roots_below
from semialg.notation.documents import Display, Passage, Remark, counted
from semialg.notation.evaluation import evaluate
from semialg.notation.formulas import ONE, ZERO, Expression, Number, Root, Symbol, total
from semialg.notation.phrases import Chain, Inline, Listing, Notation
from semialg.notation.systems import COMPARISONS, Conjunction, Definition, Relation
from semialg.orbit import inequalities, sums_of_masses
from semialg.orbit.values import compare_masses

Item = TypeVar("Item")


@dataclass(frozen=True)
class LayerSums(OnSums):
    """The least masses of layers with so many blocks add up to at most 1, or else to 1."""

    sizes: tuple[int, ...]
    free: bool
    order: int = 2

    @property
    def type(self) -> str:  # type: ignore[override]
        if not (split := sorted(self._split_sizes, reverse=True)):
            return "no layer has two blocks: their sum is " + ("at most 1" if self.free else "1")
        blocks = " and ".join(map(str, split))
        return (
            f"{counted(len(split), 'layer')} with {blocks} blocks: the masses add up to at most 1"
        )

    @property
    def _split_sizes(self) -> list[int]:
        return [n for n in self.sizes if n > 1]

    @property
    def _sign(self) -> str:
        return "<=" if self.free or self._split_sizes else "="

    @property
    def _root_count(self) -> int | None:
        """The number of roots, if the condition can be put as one sum of such."""
        split = self._split_sizes
        return split[0] if len(split) == 1 else len(split) if self._has_pairs else None

    @property
    def _has_pairs(self) -> bool:
        return set(self._split_sizes) <= {2} and (self.order == 2 or not self._split_sizes)

    def _grouped(self, items: Sequence[Item]) -> list[Sequence[Item]]:
        return [items[start:end] for start, end in pairwise(accumulate(self.sizes, initial=0))]

    def on(self, values: Sequence[Symbol], unit: Expression) -> Conjunction:
        layers = self._grouped(values)
        split = [layer for layer in layers if len(layer) > 1]
        whole = total(layer[0] for layer in layers if len(layer) == 1)
        if not split:
            return Conjunction((), (Relation(whole, self._sign, unit),))
        if self._has_pairs:
            return _with_pairs(split, total(values), unit)
        if len(split) == 1:
            return roots_below(self.order, split[0], whole, unit, 1)
        return sums_of_masses.inequalities(self.order, split, unit - whole)

    def require_room(self, is_expanded: bool) -> None:
        if (count := self._root_count) is None:
            sums_of_masses.require_few_terms(self.order, self._split_sizes)
        else:
            inequalities.require_few_terms(self.order, count, is_expanded)

    def written_terms(self) -> int:
        if (count := self._root_count) is None:
            return sums_of_masses.written_terms(self.order, self._split_sizes)
        return inequalities.written_terms(self.order, count) if count > 1 else 0

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        return self.holds_at([evaluate(b.formula(), point) for b in self.sums])

    def holds_at(self, sums: Sequence[fmpq]) -> bool:
        return COMPARISONS[self._sign](compare_masses(self._grouped(sums), self.order), 0)

    def document(self, full: bool) -> Iterator[Passage]:
        if full or (self._root_count is not None and is_readable(self.order, self._root_count)):
            yield from super().document(full)
            return
        symbols, definitions = self._named([b.formula() for b in self.sums])
        count = Number(fmpq(sums_of_masses.degree(self.order, self._split_sizes)))
        k, positive = Notation("k", "k"), Notation("qk >= 0", r"q_k \ge 0")
        yield Display(positive, " for ", Chain(ZERO, [("<", k), ("<=", count)]))
        yield from where(definitions)
        yield Remark(*self._meaning(symbols))

    def _least_mass(self, sums: Sequence[Expression]) -> Expression:
        layers = self._grouped(sums)
        d = self.order
        return total(x[0] if len(x) == 1 else total(Root(b, d) for b in x) ** d for x in layers)

    def _meaning(self, sums: Sequence[Expression]) -> list[Inline]:
        """What the q_k are, for a reader who is not given their terms."""
        conjugates = "signs" if self.order == 2 else "complex values"
        return [
            *("Here ", Notation("qk/k!", "q_k/k!"), " is the elementary symmetric polynomial of "),
            *("degree ", Notation("k", "k"), " in the values of ", 1 - self._least_mass(sums)),
            f", over all {conjugates} of the roots but the first in each bracket. ",
            *("It is a polynomial in ", Listing(sums), "."),
        ]

    def with_roots(self) -> Iterator[Passage]:
        mass = self._least_mass([b.formula() for b in self.sums])
        yield Display(Relation(mass, self._sign, ONE))


def _with_pairs(
    pairs: Sequence[Sequence[Symbol]], whole: Expression, unit: Expression
) -> Conjunction:
    """Σ √(4 b b') ≤ 1 - Σ b, where no layer has more than two blocks."""
    if len(radicands := [4 * a * b for a, b in pairs]) == 1:
        return roots_below(2, radicands, whole, unit, 2)
    named = [Definition(f"r{z}", radicand) for z, radicand in enumerate(radicands, 1)]
    inner = roots_below(2, [Symbol(r.name) for r in named], whole, unit, 2)
    return replace(inner, definitions=(*named, *inner.definitions))
