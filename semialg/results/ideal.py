"""The toric, elimination and boundary ideals of a pattern, as results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

from semialg.algebra.degree import variety_degree
from semialg.algebra.irredundant import has_redundant, irredundant
from semialg.algebra.polynomial import Polynomial
from semialg.base.arguments import require_fields
from semialg.base.errors import GaveUpError, InputError, quoted
from semialg.base.progress import Job, Search, progress, timed
from semialg.base.stored import expect, expect_field, typed
from semialg.engines.groebner import generate
from semialg.formats.result import Result
from semialg.models.choice import (
    UNSTATED,
    ModelLike,
    UnderModel,
    pattern_with_model,
    saved_model,
    solver_for,
)
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE
from semialg.models.shared import parametrisation
from semialg.models.shared.solver import IdealFacts, Solver
from semialg.notation.documents import Display, Paragraph, Passage
from semialg.notation.evaluation import integer_multiple
from semialg.notation.formulas import ZERO, Expression, FlintExpanded, Product, names_in, parts_of
from semialg.notation.phrases import Hint, Inline, Listing
from semialg.notation.systems import IdealSystem
from semialg.tables.pattern import Pattern, PatternLike


@dataclass(frozen=True, repr=False)
class Ideal(UnderModel, Result):
    """An ideal in the observed entries. Two are equal when they are the same ideal.

    Iterate it for its generators, each a `Polynomial`, or take `gens` for minimal ones. ``f in I``
    is membership. It is prime, except for the boundary of a mixture, which has `factors`.

    Attributes
    ----------
    pattern, name, rank, model, method
        What it is the ideal of. The name is "elimination", "boundary", or "cycle" for the toric
        ideal.
    dimension, codimension, degree
        Those of its variety, in the affine space of the entries.

    Notes
    -----
    Membership is a substitution or a division. Like the search for generators or the degree, it
    raises a `GaveUpError` past the limits ``seconds`` and ``gigabytes``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, section 2 and Proposition 5.2.

    Examples
    --------
    >>> import semialg as sa
    >>> I = sa.elimination_ideal("xx/xx")
    >>> I.degrees(), I.dimension, I == sa.cycle_ideal("xx/xx")
    ([2, 1], 2, False)
    """

    kind = "ideal"
    pattern: Pattern
    name: str
    rank: int = UNSTATED
    method: str = "auto"
    _is_minimal: bool = False
    _states_degree: bool = False
    model: Model = UNSTATED

    def __post_init__(self) -> None:
        makers = "elimination_ideal, toric_ideal or boundary_ideal, which find its generators"
        require_fields(self, makers, pattern=Pattern, name=str, method=str)
        self._settle_model(self.pattern.shape)
        vars(self).update(name="cycle" if self.name == "toric" else self.name)
        if self.name not in ("cycle", "elimination", "boundary"):
            choices = "choose elimination, toric or boundary"
            raise InputError(f"unknown ideal {quoted(self.name)}; {choices}")
        if self.method not in ("auto", "groebner"):
            raise InputError(f"unknown method {quoted(self.method)}; choose auto or groebner")
        self._solver.require_ideal(self.pattern, self.name)
        if self.name == "boundary" and not self.pattern.entries:
            title = self.pattern.title
            raise InputError(f"the boundary ideal needs an entry, and {title} has none")

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the observed entries."""
        return self.pattern.variables

    @property
    def _solver(self) -> Solver:
        return solver_for(self.model, self.pattern.shape)

    @cached_property
    def _facts(self) -> IdealFacts:
        return self._solver.ideal_facts(self.pattern, self.name)

    @property
    def _form(self) -> str:
        return self._facts.form

    @cached_property
    def _eliminated(self) -> list[FlintExpanded]:
        literally = self.method != "auto"
        name = self.name if literally else self._form
        with Search("the elimination", "use a smaller pattern"):
            return list(map(FlintExpanded, self._solver.eliminate(self.pattern, name, literally)))

    @cached_property
    def _irredundant(self) -> list[FlintExpanded]:
        """`_eliminated` without the generators that the others give."""
        found = self._eliminated
        if self._form == "cycle" and self.method == "auto":
            return found
        try:
            with Search("a Gröbner basis"):
                kept = irredundant([f.value for f in found], self.codimension)
        except GaveUpError as error:
            what = "the search for minimal generators gave up, so take them all"
            raise type(error)(f"{what}: {error}") from None
        return list(map(FlintExpanded, kept))

    def _formulas(self) -> Iterator[Expression]:
        return self._generating_set(self._is_minimal)

    def _generating_set(self, is_minimal: bool) -> Iterator[Expression]:
        with (job := Job()):
            formulas: Iterable[Expression] | None = None
            if self.method == "auto":
                formulas = self._solver.closed_form(self.pattern, self._form, is_minimal)
            if formulas is None:
                formulas = self._irredundant if is_minimal else self._eliminated
        return job.stream(formulas)

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name not in ("_facts", "_is_member")}

    def _restated(self, **changes: Any) -> Ideal:
        """The same ideal, which keeps what has been computed."""
        result = replace(self)
        vars(result).update(vars(self), **changes)
        return result

    def minimal(self) -> Ideal:
        """The same ideal, printed and exported with its codimension and with `gens`."""
        return self._restated(_is_minimal=True)

    def with_degree(self) -> Ideal:
        """The same ideal, printed and exported with its codimension and its degree."""
        return self._restated(_states_degree=True)

    def generators(self) -> Iterator[Polynomial]:
        """A stream of generators, which need not be minimal. Binomials come first."""
        return (Polynomial.written(f, self.pattern.variables) for f in self._formulas())

    __iter__ = generators

    def gens(self) -> tuple[Polynomial, ...]:
        """Generators of which none lies in the ideal of the others.

        >>> len(elimination_ideal("xxx/xx./x..").gens())
        2
        """
        formulas = self._generating_set(is_minimal=True)
        return tuple(Polynomial.written(f, self.variables) for f in formulas)

    def factors(self) -> tuple[Polynomial, ...]:
        """For a hypersurface, the irreducible polynomials whose product generates its ideal.

        >>> len(boundary_ideal("3x3:diag", model="mixture:2").factors())
        3
        """
        if self.codimension != 1:
            raise InputError("this is not the ideal of a hypersurface; take its gens()")
        (generator,) = self._generating_set(is_minimal=True)
        parts = (generator,) if self._facts.is_prime else parts_of(generator)
        return tuple(Polynomial.written(f, self.variables) for f in parts)

    def degrees(self) -> list[int]:
        """The degree of each of `generators`."""
        return list(map(_degree, self._formulas()))

    @cached_property
    def dimension(self) -> int:
        """The dimension of its variety."""
        if self._facts.dimension is not None:
            return self._facts.dimension
        with Job():
            relations = [generator.value for generator in self._eliminated]
            images = self._solver.parametrisation(self.pattern, self.name)
            return parametrisation.image_dimension(images, relations)

    @property
    def codimension(self) -> int:
        """The number of entries, less the dimension."""
        return len(self.pattern) - self.dimension

    @cached_property
    def degree(self) -> int:
        """The number of points in which a general affine space of the codimension meets it.

        With more than one generator, this takes a Gröbner basis.

        >>> elimination_ideal("xxx/xxx/xxx").degree
        6
        """
        with Job():
            if not self._facts.is_prime:
                return sum(self.degrees())
            generators = self.generators()
            if len(first := list(islice(generators, 2))) < 2:
                return variety_degree([f.to_flint() for f in first])
            with Search("the search for the degree"):
                return variety_degree([f.to_flint() for f in timed(chain(first, generators))])

    def _invariants(self) -> dict[str, int]:
        """The codimension and the degree, as far as `minimal` or `with_degree` asks for them."""
        if self._states_degree:
            return {"codimension": self.codimension, "degree": self.degree}
        return {"codimension": self.codimension} if self._is_minimal else {}

    def _sentences(self) -> list[str]:
        """What the output says of the ideal, besides its generators."""
        stated = " and ".join(f"{name} {value}" for name, value in self._invariants().items())
        kind = "prime" if self._facts.is_prime else "radical"
        sentences = [f"It is {kind}, of {stated}."] if stated else []
        if self._is_minimal and self.codimension > 0:
            sentences.append("No generator is redundant.")
        return sentences

    def __contains__(self, polynomial: object) -> bool:
        """Membership of a `Polynomial` or of anything that makes one."""
        with Job():
            return self._is_member(polynomial)

    @cached_property
    def _is_member(self) -> Callable[[object], bool]:
        return self._solver.membership(self.pattern, self._form)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal) or self.pattern.variables != other.pattern.variables:
            return False
        if self.model == other.model == INDEPENDENCE:
            # With equal entries, the mass and the boundary are one equation where both exist.
            return self.dimension == other.dimension
        if (self.pattern, self.model, self._form) == (other.pattern, other.model, other._form):
            return True
        if (self._facts.is_prime, self.dimension) != (other._facts.is_prime, other.dimension):
            return False
        with Job():
            if not self._facts.is_prime:
                return set(self.factors()) == set(other.factors())
            # Between prime ideals of one dimension, one inclusion is enough.
            return all(g in self for g in other.generators())

    def __hash__(self) -> int:
        return hash(self.pattern.variables)

    def _title(self, pattern: Inline) -> list[Inline]:
        scope = "" if self.model == INDEPENDENCE else f" for {self.model.title}"
        return [f"The {self._solver.ideal_title(self.name)} ideal of ", pattern, scope]

    def _started(self) -> Iterator[Expression]:
        """The generators, once a refusal has had its chance to come before any output."""
        generators = self._formulas()
        return chain(list(islice(generators, 1)), generators)

    def entry_letter(self) -> str:
        return self.pattern.entry_letter()

    def document(self) -> Iterator[Passage]:
        return Job().stream(self._passages())

    def _passages(self) -> Iterator[Passage]:
        title, sentences = self._title(self.pattern.stars), self._sentences()
        if not self._facts.is_prime:
            factors = self.factors()
            count = f"{len(factors):,} irreducible polynomials, one for each partition"
            yield Paragraph(*title, f" is generated by the product of these {count}:")
            yield from (Display(f.formula()) for f in factors)
        elif self.dimension < len(self.pattern):
            generators = self._started()
            yield Paragraph(*title, " is generated by")
            yield from map(Display, generators)
        elif self.name == "cycle":
            reason = self._solver.why_zero(self.pattern, self.name)
            yield Paragraph(*title, f" is zero, because {reason}.")
        else:
            reason = self._solver.why_zero(self.pattern, self.name)
            consequence = "Inequalities alone cut out the completable data"
            yield Paragraph(*title, f" is zero: {reason}. {consequence}", self._advice(), ".")
        if sentences:
            yield Paragraph(" ".join(sentences))

    def _advice(self) -> Hint:
        commands = self._solver.sure_commands(self.pattern)
        return Hint(f"; see {' and '.join(commands)}" if commands else "")

    def mathematics(self) -> Iterator[Passage]:
        with Job():
            generators = list(self._started()) if self.dimension < len(self.pattern) else [ZERO]
        yield Display(Listing(generators, "<>"))

    def summary(self) -> Iterator[Passage]:
        """Generators only where they are few, short and quick to find."""
        pattern = self.pattern
        is_short = self.method == "auto" and self._solver.has_short_generators(pattern, self.name)
        if is_short or self._states_degree:
            return self.document()
        advice = Hint(" Its generators are found when you iterate or export it.")
        return iter([Paragraph(*self._title(pattern.stars), ".", advice)])

    def system(self) -> IdealSystem:
        with Job():
            started, sentences = [self._started()], self._sentences()

        def generators() -> Iterator[Expression]:
            return started.pop() if started else self._formulas()

        title = "".join(map(str, self._title(self.pattern.title)))
        return IdealSystem(self.pattern.variables, generators, (f"{title}.", *sentences))

    def command(self) -> list[str] | None:
        toric = "--cycles" if self._solver.ideal_title("cycle") == "cycle" else "--toric"
        which = {"cycle": [toric], "boundary": ["--boundary"]}.get(self.name, [])
        command = self.model.command_with("ideal", str(self.pattern), *which)
        method = [] if self.method == "auto" else ["--method", self.method]
        flags = {"--minimal": self._is_minimal, "--degree": self._states_degree}
        return command and [*command, *method, *(flag for flag, is_on in flags.items() if is_on)]

    def to_json(self) -> dict[str, Any]:
        fields = {"pattern": self.pattern.to_json(), "ideal": self.name}
        with Job():
            invariants, generators = self._invariants(), self._started()
        return {
            **fields,
            "rank": self.rank,
            **self.model.as_field(),
            "method": self.method,
            **({"minimal": True} if self._is_minimal else {}),
            **invariants,
            "variables": self.pattern.variables,
            "generators": map(str, generators),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Ideal:
        pattern = Pattern.from_json(fields["pattern"])
        model = saved_model(fields, fields["rank"])
        ideal = make_ideal(pattern, fields["ideal"], 1, fields["method"], model)
        is_minimal = "minimal" in fields and typed(fields, "minimal", bool)
        return ideal._restated(_is_minimal=is_minimal, _states_degree="degree" in fields)

    def confirm(self, fields: dict[str, Any]) -> None:
        variables, saved = self.pattern.variables, typed(fields, "generators", list)
        expect_field(fields, "variables", variables)
        expect(all(type(text) is str for text in saved), "a generator is not text")
        for name in fields.keys() & {"codimension", "degree"}:
            expect_field(fields, name, getattr(self, name))
        try:
            ours = {str(generator): generator for generator in self.generators()}
        except GaveUpError:
            self._confirm_members(saved)
            raise
        self._confirm_members([text for text in saved if text not in ours])
        if sorted(saved) == sorted(ours):
            return
        given = [integer_multiple(Polynomial(text, variables).to_flint()) for text in saved]
        if self._is_minimal:
            with Search("the test for redundant generators"):
                is_minimal = all(given) and not has_redundant(given)
            expect(is_minimal, "it says that no generator is redundant, and one is")
        if missing := ours.keys() - saved:
            scaled = {str(sign * f.primitive()[1]) for f in given if f for sign in (1, -1)}
            wanted = (ours[text].to_flint() for text in sorted(missing))
            enough = generate(given, [f for f in wanted if str(f) not in scaled])
            expect(enough, "its generators give only a part of the ideal")

    def _confirm_members(self, texts: list[str]) -> None:
        for text in progress(texts, "generators", len(texts)):
            expect(text in self, f"{quoted(text)} is not in the ideal")


def _degree(generator: Expression) -> int:
    """A generator is multiplied out, is a product of such, or is the binomial of a cycle."""
    if isinstance(generator, Product):
        return sum(map(_degree, parts_of(generator)))
    if isinstance(generator, FlintExpanded):
        return int(generator.value.total_degree())
    return len(names_in(generator)) // 2


def make_ideal(pattern: PatternLike, name: str, rank: int, method: str, model: ModelLike) -> Ideal:
    """The ideal of whatever makes a pattern. Its generators are found when they are asked for."""
    pattern, model = pattern_with_model(pattern, model, rank)
    return Ideal(pattern, name, method=str(method), model=model)


def toric_ideal(pattern: PatternLike, *, method: str = "auto", model: ModelLike = None) -> Ideal:
    """The ideal of the binomials that hold on the model, whatever the total.

    Its generators are minimal, and their exponents are a Markov basis. For a matrix under
    independence they are the binomials (2.1) of the chordless cycles; a cycle basis need not do.

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.
    method
        ``"auto"`` takes a closed form where there is one, and ``"groebner"`` always eliminates.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence.

    Returns
    -------
    Ideal
        Its generators are found when they are asked for.

    Raises
    ------
    InputError
        If the pattern is malformed.

    Notes
    -----
    A cycle takes polynomial time, but there can be exponentially many. Other Markov bases take a
    search, in 4ti2 if it is installed. They are the same with it and without.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, equation (2.1).

    Examples
    --------
    >>> import semialg as sa
    >>> list(sa.toric_ideal("xx./.xx/x.x"))
    [m11*m22*m33 - m12*m23*m31]
    >>> list(sa.toric_ideal("xx/.x", model="iid"))
    [m11*m22 - m12^2]
    """
    return make_ideal(pattern, "cycle", 1, method, model)


cycle_ideal = toric_ideal


def elimination_ideal(
    pattern: PatternLike, rank: int = 1, *, method: str = "auto", model: ModelLike = None
) -> Ideal:
    """The ideal of the polynomials in the observed entries that vanish on the model.

    For a matrix of rank one that is ⟨m_ij - u_i v_j, Σu - 1, Σv - 1⟩ ∩ Q[m_S].

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.
    rank
        The largest rank that is allowed. For a tensor, the number of terms of a `Mixture`.
    method
        ``"auto"`` takes a closed form where there is one, and ``"groebner"`` always eliminates.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence.

    Returns
    -------
    Ideal
        Its generators are found when they are asked for.

    Raises
    ------
    InputError
        If the pattern is malformed.

    Notes
    -----
    If the entries do not span the model it is the `toric_ideal`. Otherwise it has a closed form
    where their toric ring is normal. Other patterns and higher ranks take a Gröbner basis, which
    needs no sum, and only the lines of the circuits, where the entries do not span.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, section 2.

    Examples
    --------
    >>> import semialg as sa
    >>> list(sa.elimination_ideal("xx/x.").generators())
    [m11^2 + m11*m12 + m11*m21 + m12*m21 - m11]
    """
    return make_ideal(pattern, "elimination", rank, method, model)


def boundary_ideal(
    pattern: PatternLike, rank: int = 1, *, method: str = "auto", model: ModelLike = None
) -> Ideal:
    """The ideal of the positive data whose least mass is 1.

    For a matrix or a diagonal tensor that is Σ b_l^(1/d) = 1 under independence (Proposition 5.2).
    For a mixture on such blocks it is a union of hypersurfaces, one for each partition into terms.

    Parameters
    ----------
    pattern
        A `Pattern`, or what makes one: ``"xx./.xx"``, ``"4x4:diag"``, a file or a mask.
    rank
        The number of terms of a `Mixture`, which for a matrix can only be 1 or 2 here.
    method
        ``"auto"`` takes a closed form where there is one, and ``"groebner"`` always eliminates.
    model
        A `Model`, or its spelling as for ``--model``, such as ``"iid"`` or ``"13,23"``.
        The default is independence.

    Returns
    -------
    Ideal
        Its generators are found when they are asked for.

    Raises
    ------
    InputError
        If the pattern is malformed or empty.

    Notes
    -----
    With s complete blocks it has a generator of degree d^(s-1). In general, iterated discriminants
    give one polynomial, under the limit ``discriminant``. Its multiples have a closed form where
    the toric ring of the entries is normal, and otherwise take a Gröbner basis.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Proposition 5.2.

    Examples
    --------
    >>> import semialg as sa
    >>> "(1 - m11 - m22)^2 - 4*m11*m22" in sa.boundary_ideal("2x2:diag")
    True
    """
    return make_ideal(pattern, "boundary", rank, method, model)
