"""The cycle, elimination and boundary ideals of a pattern, as results."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from flint import fmpz_mpoly

from semialg.core.document import Block, Display, Paragraph
from semialg.core.errors import GaveUpError, InputError, quoted
from semialg.core.expressions import Expression, FlintPolynomial, composed, ring
from semialg.core.limits import TERMS
from semialg.core.numbers import integer
from semialg.core.parsing import parse
from semialg.core.pattern import Pattern, as_pattern
from semialg.core.progress import progress
from semialg.core.result import Result
from semialg.core.stored import expect, expect_field, typed
from semialg.core.systems import IdealSystem
from semialg.engines.groebner import generate
from semialg.ideals import parametrisation
from semialg.ideals.closed_form import mass_polynomials
from semialg.ideals.cycles import chordless_cycles, cycle_binomials
from semialg.ideals.membership import multiplied_out, vanishes
from semialg.orbit import orbit_polynomial


@dataclass(frozen=True, repr=False)
class Ideal(Result):
    """An ideal in the observed entries. Two are equal when they are the same ideal.

    >>> import semialg as sa
    >>> I = sa.elimination_ideal("xx/xx")
    >>> I.degrees(), I.dimension, I == sa.cycle_ideal("xx/xx")
    ([2, 1], 2, False)
    """

    kind = "ideal"
    pattern: Pattern
    name: str
    rank: int = 1
    method: str = "auto"

    @cached_property
    def _toric_dimension(self) -> int:
        return parametrisation.incidence_rank(self.pattern)

    @property
    def _form(self) -> str:
        """The name of the simplest construction that gives the same ideal."""
        shape = self.pattern.shape
        if self.name == "cycle" or self.rank > 1:
            return self.name
        # The total mass gives an equation only if the entries determine the whole table.
        if self._toric_dimension == sum(shape) - len(shape) + 1:
            return "elimination"
        return "boundary" if self.name == "boundary" else "cycle"

    def _images(self, name: str) -> list[fmpz_mpoly]:
        return parametrisation.images(self.pattern, name, self.rank)

    @cached_property
    def _eliminated(self) -> list[FlintPolynomial]:
        pattern = self.pattern
        if self.rank > 1:
            found = parametrisation.low_rank_kernel(pattern, self.rank)
        else:
            name = self._form if self.method == "auto" else self.name
            found = parametrisation.kernel(pattern.variables, self._images(name))
        return list(map(FlintPolynomial, found))

    def _orbit_generator(self) -> FlintPolynomial:
        """p_{d,s} at the sums of complete blocks. Its constant term makes saturation needless."""
        pattern, context = self.pattern, ring(self.pattern.variables)
        blocks = parametrisation.boundary_blocks(pattern)
        p = orbit_polynomial(pattern.order, len(blocks))
        degree = min(p.degree, 2**64)
        size = math.comb(degree + len(pattern), min(degree, len(pattern), 200))
        TERMS.require(size, "the boundary may have {} terms", "use describe --positive")
        x = dict(zip(pattern, context.gens(), strict=True))
        sums = [sum(x[entry] for entry in block) for block in blocks]
        return FlintPolynomial(composed(p.to_flint(), sums), ascending=True)

    def _parts(self) -> tuple[bool, Iterable[FlintPolynomial]]:
        """Whether the cycle binomials are among the generators, and the other generators."""
        if self.method == "auto" and self.rank == 1:
            form, is_matrix = self._form, self.pattern.order == 2
            if form == "cycle" and (is_matrix or self.dimension == len(self.pattern)):
                return is_matrix, ()
            if form == "elimination" and is_matrix:
                return True, mass_polynomials(self.pattern)
            if form == "boundary" and (
                not is_matrix or all(c.is_complete for c in self.pattern.components)
            ):
                return is_matrix, [self._orbit_generator()]
        return False, self._eliminated

    def generators(self) -> Iterator[Expression]:
        """A stream of generators, which need not be minimal. Cycle binomials come first."""
        cycles, others = self._parts()
        return chain(cycle_binomials(self.pattern) if cycles else (), others)

    def degrees(self) -> list[int]:
        """The degree of each generator."""
        cycles, others = self._parts()
        lengths = [len(half) for half, _ in chordless_cycles(self.pattern)] if cycles else []
        return lengths + [int(generator.value.total_degree()) for generator in others]

    @property
    def dimension(self) -> int:
        """The dimension of its variety."""
        if self.rank == 1:
            return self._toric_dimension - (self._form != "cycle")
        relations = [generator.value for generator in self._eliminated]
        return parametrisation.image_dimension(self._images(self.name), relations)

    def __contains__(self, polynomial: Any) -> bool:
        """Membership, by substitution, of text or of a SymPy, FLINT or Sage polynomial."""
        images = zip(self.pattern.variables, self._images(self._form), strict=True)
        return vanishes(polynomial, dict(images))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal) or self.pattern.variables != other.pattern.variables:
            return False
        if self.rank == other.rank == 1:
            # With equal entries, the mass and the boundary are one equation where both exist.
            return self.dimension == other.dimension
        if (self.pattern, self.rank) == (other.pattern, other.rank):
            return True
        # Both are prime, so one inclusion and equal dimensions are enough.
        return self.dimension == other.dimension and all(g in self for g in other.generators())

    def __hash__(self) -> int:
        return hash(self.pattern.variables)

    def _title(self) -> str:
        name = "toric" if self.name == "cycle" and self.pattern.order > 2 else self.name
        bound = f" for rank at most {self.rank}" if self.rank > 1 else ""
        return f"The {name} ideal of {self.pattern.title}{bound}"

    def _started(self) -> Iterator[Expression]:
        """The generators, once a refusal has had its chance to come before any output."""
        generators = self.generators()
        return chain(list(islice(generators, 1)), generators)

    def document(self) -> Iterator[Block]:
        if self.dimension < len(self.pattern):
            generators = self._started()
            yield Paragraph(f"{self._title()} is generated by")
            yield from map(Display, generators)
        elif self.name == "cycle":
            reason = "its graph has no cycle"
            if self.pattern.order > 2:
                reason = "its incidence matrix has independent rows"
            yield Paragraph(f"{self._title()} is zero, because {reason}.")
        else:
            reason, see = "its entries are algebraically independent", "semialg describe"
            if self.pattern.order == 2 and self.rank == 1:
                reason = "its graph has no cycle, and is disconnected or misses a line"
            if self.rank == 1 and parametrisation.has_boundary(self.pattern):
                see += " and semialg ideal --boundary"
            yield Paragraph(
                f"{self._title()} is zero: {reason}. "
                f"Inequalities alone cut out the completable data; see {see}."
            )

    def summary(self) -> Iterator[Block]:
        """Generators only where they are few, short and quick to find."""
        pattern = self.pattern
        closed = pattern.order == 2 and self.rank == 1 and self.method == "auto"
        if self.name == "boundary":
            closed = closed and len(pattern) == len(pattern.components) <= 3
        if closed and len(pattern) <= 16:
            return self.document()
        return iter([Paragraph(f"{self._title()}. Use generators() or export().")])

    def system(self) -> IdealSystem:
        self._started()
        return IdealSystem(self.pattern.variables, self.generators, (f"{self._title()}.",))

    def command(self) -> list[str]:
        flags = {"cycle": ["--cycles"], "boundary": ["--boundary"]}.get(self.name, [])
        flags += ["--rank", str(self.rank)] * (self.rank > 1)
        flags += ["--method", self.method] * (self.method != "auto")
        return ["ideal", str(self.pattern), *flags]

    def to_json(self) -> dict[str, Any]:
        fields = {"pattern": self.pattern.to_json(), "ideal": self.name}
        return {
            **fields,
            "rank": self.rank,
            "method": self.method,
            "variables": self.pattern.variables,
            "generators": map(str, self._started()),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Ideal:
        pattern = Pattern.from_json(fields["pattern"])
        return make_ideal(pattern, fields["ideal"], fields["rank"], fields["method"])

    def confirm(self, fields: dict[str, Any]) -> None:
        variables, saved = self.pattern.variables, typed(fields, "generators", list)
        expect_field(fields, "variables", variables)
        expect(all(type(text) is str for text in saved), "a generator is not text")
        try:
            ours = {str(generator): generator for generator in self.generators()}
        except GaveUpError:
            self._confirm_members(saved)
            raise
        self._confirm_members([text for text in saved if text not in ours])
        if missing := ours.keys() - saved:
            given = [multiplied_out(parse(text), variables) for text in saved]
            scaled = {str(sign * f.primitive()[1]) for f in given if f for sign in (1, -1)}
            wanted = (multiplied_out(ours[text], variables) for text in sorted(missing))
            enough = generate(given, [f for f in wanted if str(f) not in scaled])
            expect(enough, "its generators give only a part of the ideal")

    def _confirm_members(self, texts: list[str]) -> None:
        if texts:
            images = dict(zip(self.pattern.variables, self._images(self._form), strict=True))
            for text in progress(texts, "generators", len(texts)):
                expect(vanishes(text, images), f"{quoted(text)} is not in the ideal")


def make_ideal(pattern: Any, name: str, rank: Any, method: str) -> Ideal:
    """An ideal from checked arguments. Its generators are found when they are asked for."""
    pattern, rank = as_pattern(pattern), integer(rank, "the rank")
    if name not in ("cycle", "elimination", "boundary"):
        raise InputError(f"unknown ideal {quoted(name)}")
    if method not in ("auto", "groebner"):
        raise InputError(f"unknown method {quoted(method)}; choose auto or groebner")
    if rank > 1:
        if name != "elimination":
            raise InputError(f"the {name} ideal is for rank one only")
        pattern.require_matrix("a rank above one")
    if name == "boundary" and not parametrisation.has_boundary(pattern):
        raise InputError(
            f"the boundary ideal needs a matrix with an entry or a diagonal, not {pattern.title}"
        )
    return Ideal(pattern, name, rank, method)


def cycle_ideal(pattern: Any, *, method: str = "auto") -> Ideal:
    """The ideal of the binomials (2.1). The chordless cycles generate it; a cycle basis need not.

    For a tensor it is the toric ideal of the incidence matrix.

    >>> import semialg as sa
    >>> list(sa.cycle_ideal("xx./.xx/x.x").generators())
    [m11*m22*m33 - m12*m23*m31]
    """
    return make_ideal(pattern, "cycle", 1, method)


def elimination_ideal(pattern: Any, rank: Any = 1, *, method: str = "auto") -> Ideal:
    """⟨m_ij - u_i v_j, Σu - 1, Σv - 1⟩ ∩ Q[m_S], and its like for tensors and higher rank.

    Rank-one matrices have a closed form; ``method="groebner"`` eliminates instead.

    >>> import semialg as sa
    >>> list(sa.elimination_ideal("xx/x.").generators())
    [m11^2 + m11*m12 + m11*m21 + m12*m21 - m11]
    """
    return make_ideal(pattern, "elimination", rank, method)


def boundary_ideal(pattern: Any, *, method: str = "auto") -> Ideal:
    """The ideal of Σ b_l^(1/d) = 1, for a matrix or a diagonal tensor (Proposition 5.2).

    >>> import semialg as sa
    >>> "(1 - m11 - m22)^2 - 4*m11*m22" in sa.boundary_ideal("2x2:diag")
    True
    """
    return make_ideal(pattern, "boundary", 1, method)
