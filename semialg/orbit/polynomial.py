"""p_{d,n} as a result, computed only as far as it is asked for."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, Self, cast

from flint import fmpq, fmpz, fmpz_mpoly

from semialg.algebra.hashing import HASHED_DEGREE
from semialg.algebra.polynomial import Polynomial
from semialg.algebra.quotients import Parts
from semialg.algebra.sign_conditions import SignCondition
from semialg.base.arguments import require_type
from semialg.base.errors import InputError, quoted
from semialg.base.limits import DEGREE, DIGITS, TERMS, WORK, amount, is_allowed
from semialg.base.rationals import LowestTerms, Numeric, as_rational, fraction, integer, rational
from semialg.base.stored import exact, expect, expect_field, typed
from semialg.formats.result import Result
from semialg.notation.documents import Display, Paragraph, Passage, Remark
from semialg.notation.evaluation import composed, multiplied_out
from semialg.notation.formulas import (
    ONE,
    ZERO,
    Expanded,
    Expression,
    FlintExpanded,
    Symbol,
    Term,
    names_in,
    ring,
    total,
)
from semialg.notation.phrases import Chain, Hint, Inline, Listing, Notation, orbit_name
from semialg.notation.systems import PolynomialSystem, Relation
from semialg.orbit.algorithms import computed, require_algorithm
from semialg.orbit.forms import Form
from semialg.orbit.partitions import SymmetricExpanded, monomial_coefficient, symmetric_coefficients
from semialg.orbit.power_sums import graded_parts, taylor_coefficient
from semialg.orbit.self_check import check_symmetric
from semialg.orbit.values import value_at

BASES = ("monomial", "symmetric", "elementary", "norm")
# Up to here, substituting for the e_k is faster than going through the partitions.
_SUBSTITUTED_TERMS = 50_000
_LOW_PART_TERMS = 5000
_SIGN_ONLY = "test a point with semialg check (in Python, compare_root_sum)"


@dataclass(frozen=True, repr=False, eq=False)
class OrbitPolynomial(Polynomial):
    """The polynomial that vanishes where Σ x_i^(1/order) = 1, as `orbit_polynomial` gives it.

    It is a `Polynomial` in its `variables`, which in the elementary basis are e1..en. `at` takes
    the x in every basis. In the norm basis it is a `NormForm`.

    Attributes
    ----------
    order, size, basis
        The arguments of `orbit_polynomial`.

    Notes
    -----
    The degree, `at` and low coefficients need no expansion. Arithmetic holds all the terms in
    memory, and `save` streams them.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Proposition 5.2.

    Examples
    --------
    >>> import semialg as sa
    >>> p = sa.orbit_polynomial(3, 3)
    >>> p.degree, p.term_count(), p.at([8, 1, 1])
    (9, 220, Fraction(0, 1))
    """

    kind = "orbit_polynomial"
    order: int
    size: int
    basis: str = "monomial"
    algorithm: str | None = None
    scheduler: str | None = None

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        return object.__new__(cls)

    @property
    def degree(self) -> int:
        return self._degree_of_p

    @property
    def _degree_of_p(self) -> int:
        return self.order ** (self.size - 1)

    def _require_degree(self) -> None:
        what = f"p({self.order},{self.size}) has degree {{}}"
        DEGREE.require(self._degree_of_p, what, _SIGN_ONLY)

    @property
    def _form(self) -> Form:
        """What is computed for it."""
        return Form(self.order, self.size, is_norm=self.basis == "norm")

    @property
    def _is_its_form(self) -> bool:
        """The other two bases are derived from the elementary one."""
        return self.basis in ("elementary", "norm")

    def _in_basis(self, basis: str) -> OrbitPolynomial:
        return orbit_polynomial(self.order, self.size, basis, self.algorithm, self.scheduler)

    @property
    def variables(self) -> tuple[str, ...]:
        if self._is_its_form:
            return self._form.variables
        return tuple(f"x{i}" for i in range(1, self.size + 1))

    def term_count(self) -> int:
        """The number of basis elements that can occur, which bounds the number of terms."""
        self._require_degree()
        if self.basis == "monomial":
            return math.comb(self.degree + self.size, self.size)
        return self._form.term_count()

    def require_terms(self) -> None:
        """Refuse at once if the terms cannot be written out."""
        self._require_degree()
        if is_allowed(self._require_room):
            return
        smaller = map(self._in_basis, BASES[max(2, BASES.index(self.basis) + 1) :])
        advice = (
            f"use --basis {other.basis}, which has up to {amount(other.term_count())} terms"
            for other in smaller
            if is_allowed(other._require_room)
        )
        self._require_room(next(advice, "evaluate p with --at (in Python, at)"))

    def _require_room(self, instead: str = "") -> None:
        name = self._form.name
        TERMS.require(self.size**2, f"{name} has {{}} exponents", instead)
        TERMS.require(self.term_count(), f"{name} has up to {{}} terms", instead)
        WORK.require(self._form.work(), f"{name} takes about {{}} operations", instead)

    def _computed(self) -> Expanded:
        """The terms of its form."""
        self._in_basis("norm" if self._form.is_norm else "elementary").require_terms()
        return computed(self._form, self.algorithm, self.scheduler)

    @cached_property
    def _in_flint(self) -> fmpz_mpoly:
        return multiplied_out(self._computed(), self._form.variables)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @cached_property
    def _symmetric(self) -> dict[tuple[int, ...], fmpz]:
        coefficients = symmetric_coefficients(self._in_flint, self.degree)
        if self.size > 1:
            check_symmetric(coefficients, self.order, self.size)
        return coefficients

    @property
    def _formula(self) -> Expanded:  # type: ignore[override]
        """The terms, the lowest degree first."""
        if self._is_its_form:
            return self._computed()
        in_monomials = self._in_basis("monomial")
        in_monomials.require_terms()
        return SymmetricExpanded(self.variables, self._symmetric, in_monomials.term_count())

    def polynomial(self) -> Polynomial:
        """The same polynomial, computed now and as a plain `Polynomial`."""
        return Polynomial(self._formula)

    @cached_property
    def _parts(self) -> Parts:
        return Polynomial(self.to_flint())._parts

    def _rational_value(self, point: Mapping[str, fmpq]) -> fmpq | LowestTerms:
        if self._is_its_form:
            return super()._rational_value(point)
        return LowestTerms.of(self.at(point[name] for name in self.variables))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, OrbitPolynomial):
            if self._degree_of_p == other._degree_of_p == 1:
                return super().__eq__(other)
            return (self.variables, self._degree_of_p) == (other.variables, other._degree_of_p)
        is_polynomial = isinstance(other, Polynomial)
        if as_rational(other) is not None or (
            is_polynomial and cast(Polynomial, other).degree != self.degree
        ):
            return False
        return super().__eq__(other)

    def __hash__(self) -> int:
        if self._degree_of_p == 1 and self._is_its_form:
            return hash(1 - Polynomial(self.variables[0]))
        in_first_variable = self._degree_of_p // (self.order if self._form.is_norm else 1)
        if self.size > 1 and max(in_first_variable, self.order) > HASHED_DEGREE:
            return 1
        return hash(Polynomial(computed(self._form))) if self._is_its_form else super().__hash__()

    def terms(self) -> Iterator[Term]:
        """Exponents and coefficients, as a stream. In the symmetric basis, partitions."""
        if self.basis != "symmetric":
            return ((a, int(c)) for a, c in self._formula.terms())
        terms = ((a[::-1], int(c)) for a, c in self._symmetric.items())
        return iter(sorted(terms, key=lambda term: (sum(term[0]), [-e for e in term[0]])))

    def _part_of_form(self, weight: int) -> fmpz_mpoly:
        """A low one needs only the start of the recurrence."""
        form = self._form
        if weight > form.top:
            return ring(form.variables).constant(0)
        DEGREE.require(weight, "the part has degree {}")
        if form.term_count(weight) <= _LOW_PART_TERMS:
            return graded_parts(form, weight)[weight]
        terms = {a: c for a, c in self._computed().terms() if form.weight(a) == weight}
        return ring(form.variables).from_dict(terms)

    def coefficient(self, exponents: Iterable[int]) -> int:
        """One coefficient, in this basis. One of low degree is cheap at any size."""
        a = tuple(integer(e, "an exponent", least=0) for e in exponents)
        if len(a) != self.size:
            raise InputError(f"{self._form.name} needs {self.size} exponents, not {len(a)}")
        if self._is_its_form:
            return int(self._part_of_form(self._form.weight(a))[a])
        return int(monomial_coefficient(self._part_of_form(sum(a)), a))

    def graded_part(self, degree: int) -> Polynomial:
        """p_j, the part of one degree in x. In the symmetric basis its variables are the m."""
        return self._written(self._graded_part(integer(degree, "the degree", least=0)))

    def _written(self, formula: Expression, *more: str) -> Polynomial:
        own = sorted(names_in(formula) - {*more}) if self.basis == "symmetric" else self.variables
        return Polynomial.written(formula, (*own, *more))

    def _graded_part(self, j: int) -> Expression:
        part = self._part_of_form(j)
        if self.basis == "elementary":
            return FlintExpanded(part)
        coefficients = symmetric_coefficients(part, j if j <= self.degree else 0)
        if self.basis == "symmetric":
            return _symmetric_sum((a[::-1], c) for a, c in coefficients.items())
        count = math.comb(j + self.size - 1, j) if coefficients else 0
        return SymmetricExpanded(self.variables, coefficients, count)

    def derivative(self, k: int = 0) -> Polynomial:
        """The k-th derivative of Q(T) = Σ p_j T^(N-j), divided by k!. By default Q itself.

        T is its last variable. For a derivative by an x, see `diff`.
        """
        order = integer(k, "the order of the derivative", least=0)
        return self._written(taylor_coefficient(self._graded_parts, order, Symbol("T")), "T")

    def inequalities(self) -> Iterator[SignCondition]:
        """Q^(k)(1)/k! ≥ 0 for k < N. On x ≥ 0 they say that Σ x_i^(1/order) ≤ 1."""
        sides = (taylor_coefficient(self._graded_parts, k, ONE) for k in range(self.degree))
        return (SignCondition(self._written(side), ">=") for side in sides)

    @cached_property
    def _graded_parts(self) -> list[Expression]:
        self.require_terms()
        return [ONE, *(self._graded_part(j) for j in range(1, self.degree + 1))]

    def to_flint(self) -> fmpz_mpoly:
        is_small = self.term_count() <= min(_SUBSTITUTED_TERMS, TERMS.value)
        if self.basis == "monomial" and self.order > 1 and is_small:
            x = ring(self.variables).gens()
            e = (sum(map(math.prod, combinations(x, k))) for k in range(1, self.size + 1))
            return composed(self._in_flint, list(e))
        return multiplied_out(self._formula, self.variables)

    def at(self, values: Iterable[Numeric]) -> Fraction:
        """The exact value at x_1, ..., x_n, with no expansion."""
        point = [rational(x, f"x{i}") for i, x in enumerate(values, 1)]
        if len(point) != self.size:
            raise InputError(
                f"p({self.order},{self.size}) needs {self.size} values, not {len(point)}"
            )
        self._require_degree()
        return fraction(value_at(self.order, point))

    def document(self) -> Iterator[Passage]:
        name = replace(orbit_name(self.order, self.size), text="p")
        yield Display(Chain(name, [("=", self._in_its_basis())]))
        yield from self._meaning_of_basis()

    def _meaning_of_basis(self) -> Iterator[Passage]:
        if self.basis == "symmetric":
            yield Remark(
                *("where each ", Symbol("m"), " is the sum of the distinct monomials in "),
                *(Listing(list(map(Symbol, self.variables))), " with its indices as exponents."),
            )

    def mathematics(self) -> Iterator[Passage]:
        yield Display(self._in_its_basis())
        yield from self._meaning_of_basis()

    def _in_its_basis(self) -> Expression:
        return _symmetric_sum(self.terms()) if self.basis == "symmetric" else self._formula

    def summary(self) -> Iterator[Passage]:
        if self._degree_of_p <= 9:
            return self.document()
        advice = " For its terms, use export() or save()." * is_allowed(self.require_terms)
        return iter([Paragraph(*self._title(), Hint(advice))])

    def _title(self) -> list[Inline]:
        text = f", of degree {amount(self.degree)}, in the {self.basis} basis."
        return [orbit_name(self.order, self.size), text]

    def system(self) -> PolynomialSystem:
        if self.basis == "symmetric":
            raise InputError("the symmetric basis is for text, latex and json only")
        return super().system()

    __repr__ = Result.__repr__

    def __str__(self) -> str:
        is_formula = self._degree_of_p <= 9 and self.basis != "symmetric"
        return super().__str__() if is_formula else repr(self)

    def command(self) -> list[str]:
        return f"diagonal --order {self.order} --size {self.size} --basis {self.basis}".split()

    def to_json(self) -> dict[str, Any]:
        terms = ([exponents, str(fmpz(c))] for exponents, c in self.terms())
        fields = {"order": self.order, "size": self.size, "basis": self.basis}
        return {**fields, "variables": self.variables, "terms": terms}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> OrbitPolynomial:
        return orbit_polynomial(fields["order"], fields["size"], fields["basis"])

    def confirm(self, fields: dict[str, Any]) -> None:
        expect(len(fields["variables"]) == self.size, "it does not have one variable for each x")
        expect_field(fields, "variables", self.variables)
        saved = {tuple(a): exact(c) for a, c in typed(fields, "terms", list)}
        expect(len(saved) == len(fields["terms"]), "a term is listed twice")
        wrong = f"its terms are not those of {self._form.name}"
        expect(all(saved.pop(a, 0) == c for a, c in self.terms()), wrong)
        expect(not any(saved.values()), wrong)


class NormForm(OrbitPolynomial):
    """The polynomial R in e1..e(n-1) and z whose norm is p, as the norm basis gives it.

    With z^d = e_n, p is the product of R at ωz over the d-th roots of unity ω. As a `Polynomial`
    this is R: its terms, coefficients, `degree`, arithmetic and calls. What is defined by the x
    is still that of p: `at`, and in the elementary basis `derivative` and `inequalities`.

    Notes
    -----
    R is the product of 1 - Σ ζ_i y_i over the roots of unity with ∏ ζ_i = 1, where y_i^d = x_i
    and z = ∏ y_i. It has far fewer terms than p: 23,278 against 649,107 for d = 2 and n = 7.

    Examples
    --------
    >>> import semialg as sa
    >>> R = sa.orbit_polynomial(2, 3, "norm")
    >>> print(R)
    1 - 2*e1 - 4*e2 - 8*z + e1^2
    >>> p = sa.orbit_polynomial(2, 3, "elementary")
    >>> R * R.subs(z="-z") == p.subs(e3="z^2")
    True
    """

    @property
    def degree(self) -> int:
        """The total degree in its own variables."""
        if self.size >= self.order:
            # No variable is lighter than e1, and R is a power of 1 - e1 where the others vanish.
            return self._form.top // self._form.weights[0]
        return max(sum(exponents) for exponents, _ in self.terms())

    def graded_part(self, degree: int) -> Polynomial:
        """The part of one degree in the y, where e_k has the degree dk and z has the degree n."""
        weight, rest = divmod(integer(degree, "the degree", least=0), self._form.step)
        return self._written(ZERO if rest else FlintExpanded(self._part_of_form(weight)))

    def derivative(self, k: int = 0) -> Polynomial:
        return self._in_basis("elementary").derivative(k)

    def inequalities(self) -> Iterator[SignCondition]:
        return self._in_basis("elementary").inequalities()

    def entry_letter(self) -> str:
        return "e"

    def _title(self) -> list[Inline]:
        return ["The norm form of ", orbit_name(self.order, self.size), "."]

    def document(self) -> Iterator[Passage]:
        d, n = self.order, self.size
        yield Display(Chain(Notation("r", f"R_{{{d},{n}}}"), [("=", self._formula)]))
        product = Notation(
            f"the product of r(w*z) over all w with w^{d} = 1",
            rf"\prod_{{\omega^{{{d}}} = 1}} R_{{{d},{n}}}(\omega z)",
        )
        power = Relation(Symbol("z") ** d, "=", Symbol(f"e{n}"))
        yield Paragraph("With ", power, ", the polynomial ", orbit_name(d, n), " is ", product, ".")

    def system(self) -> PolynomialSystem:
        d, n = self.order, self.size
        note = f"With z^{d} = e{n}, p({d},{n}) is the product of this at w*z, over all w^{d} = 1."
        return PolynomialSystem(self.variables, self._formula, (note,), name="r")


def _symmetric_sum(terms: Iterable[Term]) -> Expression:
    names = (("x".join(str(e) for e in a if e), c) for a, c in terms)
    return total((Symbol(f"m{name}") if name else ONE) * c for name, c in names)


def orbit_polynomial(
    order: int,
    size: int,
    basis: str = "monomial",
    algorithm: str | None = None,
    scheduler: str | None = None,
) -> OrbitPolynomial:
    """p_{d,n}: the irreducible polynomial that vanishes where Σ x_i^(1/d) = 1, and is 1 at 0.

    Parameters
    ----------
    order
        d, the number of axes.
    size
        n, the length of the diagonal.
    basis
        ``"monomial"`` in x1..xn, ``"symmetric"`` with one term for each partition,
        ``"elementary"`` in e1..en, or ``"norm"`` for the much smaller `NormForm`.
    algorithm
        ``"power-sums"`` or ``"interpolation"``. By default the size decides.
    scheduler
        The address of a Dask cluster, which then shares out the primes of interpolation.

    Returns
    -------
    OrbitPolynomial
        A `Polynomial` that computes only what is asked of it.

    Raises
    ------
    InputError
        If an argument is malformed.

    Notes
    -----
    The call is instant. The degree is d^(n-1), and whatever needs all the terms raises a
    `LimitError` past the limits ``terms``, ``degree`` and ``work``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Proposition 5.2.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.orbit_polynomial(order=2, size=2, basis="elementary")
      p = 1 - 2*e1 - 4*e2 + e1^2
    """
    d, n = integer(order, "the order"), integer(size, "the size")
    if basis not in BASES:
        raise InputError(f"unknown basis {quoted(basis)}; choose from {', '.join(BASES)}")
    require_type(scheduler, str | None, "a scheduler is an address, as a string")
    require_algorithm(algorithm, scheduler)
    DIGITS.require(n * len(str(fmpz(d))), "the degree has up to {} digits", _SIGN_ONLY)
    return (NormForm if basis == "norm" else OrbitPolynomial)(d, n, basis, algorithm, scheduler)
