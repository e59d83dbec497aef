"""The condition that blocks with given sums fit into a table of mass 1 (Theorems 2.12 and 4.1)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpz_mpoly

from semialg.base.limits import is_allowed
from semialg.models.shared.cells import Condition, all_with_sign, displays, where
from semialg.models.shared.laurent import LaurentProduct, over_one_denominator, times, written
from semialg.notation.documents import Display, Passage, Remark, counted
from semialg.notation.evaluation import evaluate
from semialg.notation.formulas import (
    ONE,
    ZERO,
    Expression,
    Symbol,
    expanded_from_terms,
    total,
)
from semialg.notation.phrases import Chain, Hint, Inline, Listing, Notation, orbit_name
from semialg.notation.systems import COMPARISONS, Conjunction, Definition, Relation
from semialg.orbit.inequalities import (
    has_few_inequalities,
    multiplied_terms,
    require_few_terms,
    root_sum_inequalities,
    written_terms,
)
from semialg.orbit.values import compare_root_sum

# Unless everything is asked for, people get the terms of the inequalities up to this degree.
_READABLE_DEGREE = 9
# The norm form keeps those of square roots short for longer.
_READABLE_BLOCKS = 5
_K, _DERIVATIVES = Notation("k", "k"), Notation("Q^(k)(1) >= 0", r"Q^{(k)}(1) \ge 0")
_ROOT_AT_ONE = Notation("Q(1) = 0", "Q(1) = 0")


@dataclass(frozen=True)
class OnSums(Condition):
    """A condition on block sums. People read them as quotients, and machines over a denominator."""

    sums: tuple[LaurentProduct, ...]

    @property
    def degrees(self) -> list[int]:
        """Those that the sums have in the mass."""
        return [1] * len(self.sums)

    def on(self, values: Sequence[Symbol], unit: Expression) -> Conjunction:
        """The condition if the total mass is ``unit``, which is 1 or a symbol."""
        raise NotImplementedError

    @staticmethod
    def taken_at(f: fmpz_mpoly, values: Sequence[Symbol], unit: Expression) -> Expression:
        """A polynomial whose first variables stand for the values and the unit."""
        names = [x.name for x in (*values, unit) if isinstance(x, Symbol)]
        terms = [(a[: len(names)], c) for a, c in f.terms()]
        if len(terms) > 1:
            return expanded_from_terms(names, terms)
        return total(c * written(dict(zip(names, map(int, a), strict=True))) for a, c in terms)

    def _named(self, formulas: Sequence[Expression]) -> tuple[list[Symbol], list[Definition]]:
        """A symbol for each formula: itself if it is one, and otherwise b_l."""
        named = [(f"b{l}", formula) for l, formula in enumerate(formulas, 1)]
        symbols = [f if isinstance(f, Symbol) else Symbol(b) for b, f in named]
        return symbols, [Definition(b, f) for b, f in named if not isinstance(f, Symbol)]

    def polynomial(self) -> Conjunction:
        self.require_room(is_expanded=False)
        numerators, common = over_one_denominator(self.sums, self.degrees)
        symbols, definitions = self._named(numerators)
        unit = written(common)
        if common and not isinstance(unit, Symbol):
            definitions.insert(0, Definition("T", unit))
            unit = Symbol("T")
        core = self.on(symbols, unit)
        power = unit if max(self.degrees) == 1 else f"the power of {unit} of its own degree,"
        note = (
            f"To clear denominators, each of {', '.join(map(str, symbols))} here is {power} times "
            f"the sum of its block, which is what text and LaTeX call so. The polynomials in them "
            f"are homogenised by {unit}."
        )
        return Conjunction(
            (*definitions, *core.definitions), core.relations, note=note if common else ""
        )

    def document(self, full: bool) -> Iterator[Passage]:
        symbols, definitions = self._named([b.formula() for b in self.sums])
        core = self.on(symbols, ONE)
        return displays(Conjunction((*definitions, *core.definitions), core.relations))


@dataclass(frozen=True)
class RootSum(OnSums):
    """The ``order``-th roots of two or more block sums add up to at most 1, or else to 1."""

    order: int
    free: bool = True

    @property
    def radicands(self) -> tuple[LaurentProduct, ...]:
        return self.sums

    @property
    def type(self) -> str:  # type: ignore[override]
        names = {2: "square roots", 3: "cube roots"}
        roots = names.get(self.order, f"roots of degree {self.order}")
        bound = "at most 1" if self.free else "1"
        return f"{len(self.sums)} blocks: the {roots} of their sums add up to {bound}"

    def on(self, values: Sequence[Symbol], unit: Expression) -> Conjunction:
        return roots_below(self.order, values, ZERO, unit, 1, self.free)

    def require_room(self, is_expanded: bool) -> None:
        require_few_terms(self.order, len(self.radicands), is_expanded)

    def written_terms(self) -> int:
        return written_terms(self.order, len(self.radicands))

    def multiplied_terms(self) -> int:
        return multiplied_terms(self.order, [math.prod(map(len, b.factors)) for b in self.sums])

    def _rest(self) -> Expression:
        return ZERO

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        if (bound := 1 - evaluate(self._rest(), point)) <= 0:
            return False
        values = [evaluate(b.formula(), point) for b in self.radicands]
        return COMPARISONS[_sign(self.free)](compare_root_sum(values, self.order, bound), 0)

    def document(self, full: bool) -> Iterator[Passage]:
        d, n = self.order, len(self.radicands)
        if full or is_readable(d, n):
            yield from super().document(full)
            return
        formulas = [b.formula() for b in self.radicands]
        if (rest := self._rest()) != ZERO:
            yield Display(Relation(rest, "<", ONE))
            formulas = [b / (1 - rest) ** d for b in formulas]
        symbols, definitions = self._named(formulas)
        by_size = has_few_inequalities(d, n)
        if by_size:
            yield all_with_sign((Symbol(f"q{k}") for k in range(1, n + self.free)), ">=")
        else:
            bound = Notation(f"{d}^{n - 1}", f"{d}^{{{n - 1}}}")
            yield Display(_DERIVATIVES, " for ", Chain(ZERO, [("<=", _K), ("<", bound)]))
        if not self.free:
            yield Display(Relation(Symbol(f"q{n}"), "=") if by_size else _ROOT_AT_ONE)
        yield from where(definitions)
        yield Remark(*(_meaning_of_q(symbols) if by_size else _meaning_of_derivatives(d, symbols)))

    def with_roots(self) -> Iterator[Passage]:
        mass = total([self._rest(), *(b.root(self.order) for b in self.radicands)])
        yield Display(Relation(mass, _sign(self.free), ONE))


@dataclass(frozen=True)
class RootsAndRest(RootSum):
    """The last sum is added as it is, to the roots of the others. All of them are positive."""

    @property
    def radicands(self) -> tuple[LaurentProduct, ...]:
        return self.sums[:-1]

    @property
    def degrees(self) -> list[int]:
        return [*[self.order] * len(self.radicands), 1]

    @property
    def type(self) -> str:  # type: ignore[override]
        roots = f"{counted(len(self.radicands), 'root')} of degree {self.order}"
        return f"a sum and {roots} add up to {'at most 1' if self.free else '1'}"

    def on(self, values: Sequence[Symbol], unit: Expression) -> Conjunction:
        return roots_below(self.order, values[:-1], values[-1], unit, self.order, self.free)

    def multiplied_terms(self) -> int:
        return Condition.multiplied_terms(self)

    def _rest(self) -> Expression:
        return self.sums[-1].formula()


def is_readable(order: int, size: int) -> bool:
    """Whether people get the terms of the inequalities for a sum of so many roots."""
    return size <= _READABLE_BLOCKS if order == 2 else order ** (size - 1) <= _READABLE_DEGREE


def roots_below(
    order: int,
    values: Sequence[Expression],
    rest: Expression,
    unit: Expression,
    power: int,
    free: bool = True,
) -> Conjunction:
    """Σ values^(1/order) ≤ (unit - rest)^(power/order). Unless ``free``, the sides are equal."""
    bound = (unit - rest) ** power
    before = (Relation(rest, "<=", unit),) if power > 1 else ()
    if len(values) == 1:
        return Conjunction((), (*before, Relation(values[0], _sign(free), bound)))
    named = () if bound == unit else (Definition("U", bound),)
    inner = root_sum_inequalities(order, values, Symbol("U") if named else unit)
    # The last polynomial vanishes where the roots add up to the bound.
    *relations, last = inner.relations
    last = last if free else replace(last, sign="=")
    return Conjunction((*named, *inner.definitions), (*before, *relations, last))


def _meaning_of_q(sums: Sequence[Expression]) -> list[Inline]:
    n = len(sums)
    advice = f" For k = {n}, semialg diagonal --order 2 --size {n} --basis norm gives it as a norm."
    return [
        *("Here ", Notation("qk", "q_k"), " is ", orbit_name(2, "k")),
        " (Kubjas and Rosen, Proposition 5.2), written in the elementary symmetric polynomials ",
        *("and taken at the first ", _K, " of those of ", Listing(sums), "."),
        Hint(advice if is_allowed(require_few_terms, 2, n) else ""),
    ]


def _meaning_of_derivatives(order: int, sums: Sequence[Expression]) -> list[Inline]:
    n = len(sums)
    # Greek letters cannot be those of the entries.
    orbit = Notation(
        f"Q(tau) = prod (tau - (rho1 + zeta2*rho2 + ... + zeta{n}*rho{n})^{order})",
        rf"Q(\tau) = \prod (\tau - (\rho_1 + \zeta_2 \rho_2 + \dots + \zeta_{{{n}}} "
        rf"\rho_{{{n}}})^{{{order}}})",
    )
    unity = Notation(f"zeta_i^{order} = 1", rf"\zeta_i^{{{order}}} = 1")
    powers = Notation(f"rho_i^{order}", rf"\rho_i^{{{order}}}")
    return [
        *("Here ", orbit, ", over all choices with ", unity, ", is a polynomial in the "),
        *(powers, ", which are ", Listing(sums), "."),
    ]


@dataclass(frozen=True)
class SingleSum(Condition):
    """The only block sum is 1, or at most 1."""

    sum: LaurentProduct
    sign: str

    @property
    def type(self) -> str:  # type: ignore[override]
        return "the least mass needs no root, and is " + ("1" if self.sign == "=" else "at most 1")

    def polynomial(self) -> Conjunction:
        below = self.sum.denominator
        has_quotient = any(isinstance(x, str) for x in below)
        if has_quotient and len(self.sum.factors) == 1 and 1 in map(len, self.sum.factors[0]):
            # The paper's form: the observed entries stay together.
            (terms,) = self.sum.factors
            observed = total(written(term) for term in terms if len(term) == 1)
            rest = total(written(times(term, below)) for term in terms if len(term) > 1)
            relation = Relation((observed - 1) * written(below) + rest, self.sign)
        else:
            relation = Relation(self.sum.numerator(), self.sign, written(below))
        return Conjunction((), (relation,))

    def with_roots(self) -> Iterator[Passage]:
        yield Display(Relation(self.sum.formula(), self.sign, ONE))


def mass_condition(order: int, sums: Sequence[LaurentProduct], free: bool) -> Condition:
    """That blocks with these sums fit into a table of total mass 1."""
    return RootSum(tuple(sums), order) if len(sums) > 1 else SingleSum(sums[0], _sign(free))


def mass_fits(order: int, sums: Sequence[fmpq], free: bool) -> bool:
    """`mass_condition` on numbers."""
    if len(sums) > 1:
        return compare_root_sum(sums, order) <= 0
    return COMPARISONS[_sign(free)](sums[0], 1)


def _sign(free: bool) -> str:
    return "<=" if free else "="


@dataclass(frozen=True)
class Diagonal(Condition):
    """Theorem 4.1, for entries that share no slice. They may be zero."""

    order: int
    entries: tuple[Symbol, ...]
    free: bool = True
    type = "diagonal"

    def _mass(self) -> Condition:
        sums = [LaurentProduct.of_entry(entry.name) for entry in self.entries]
        return mass_condition(self.order, sums, self.free)

    def polynomial(self) -> Conjunction:
        return self._mass().polynomial()

    def require_room(self, is_expanded: bool) -> None:
        require_few_terms(self.order, len(self.entries), is_expanded)

    def written_terms(self) -> int:
        return written_terms(self.order, len(self.entries))

    def multiplied_terms(self) -> int:
        return multiplied_terms(self.order, [1] * len(self.entries))

    def document(self, full: bool) -> Iterator[Passage]:
        return self._mass().document(full)

    def with_roots(self) -> Iterator[Passage]:
        return self._mass().with_roots()

    def holds(self, point: Mapping[str, fmpq]) -> bool:
        return mass_fits(self.order, [point[entry.name] for entry in self.entries], self.free)
