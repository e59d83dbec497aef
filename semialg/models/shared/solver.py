"""The interface of a solver, which answers the questions about one model on one kind of shape.

Every solver gives a `certificate`, the `completions`, a `lifting`, cells and ideals, or refuses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from flint import arb, fmpq, fmpz_mpoly

from semialg.base.errors import GaveUpError, InputError, UndecidedError
from semialg.base.pickling import Portable
from semialg.base.shapes import Entry
from semialg.models.families.log_linear import LogLinearFamily
from semialg.models.families.model import Model
from semialg.models.shared.cells import Alternatives, Cell, CellTypes
from semialg.models.shared.certificates import Certificate
from semialg.notation.formulas import Expression, FlintExpanded
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern

if TYPE_CHECKING:
    from semialg.algebra.real_algebraic import RealAlgebraic
    from semialg.models.shared.completion import Completion
    from semialg.models.shared.lifting import Lifting


class Decision(NamedTuple):
    """The answer is None if it is undecided. A certificate may be left for later."""

    answer: bool | None
    certificate: Certificate | None = None
    note: str = ""


@dataclass
class Solutions(Portable):
    """All completions if the dimension is 0, and samples if it is more. No completion gives -1.

    None means that the dimension is not known, and that these are samples too.
    """

    dimension: int | None
    completions: Sequence[Completion] = ()
    certificate: Certificate | None = None

    def __bool__(self) -> bool:
        return self.dimension != -1

    @property
    def are_samples(self) -> bool:
        return self.dimension is None or self.dimension > 0

    @property
    def count(self) -> int | None:
        return None if self.are_samples else len(self.completions)


class LeastMass:
    """The least mass μ of data that has a factorisation and a positive entry."""

    is_rigid: bool
    """Whether every factorisation has that mass."""

    def ball(self) -> arb:
        """At the precision in force. It may be infinite if that is too low."""
        raise NotImplementedError

    def exact(self) -> RealAlgebraic:
        raise NotImplementedError


class IdealFacts(NamedTuple):
    """What is known of an ideal before any generator is."""

    form: str
    """The name of the simplest construction that gives the same ideal."""
    dimension: int | None = None
    is_prime: bool = True

    @classmethod
    def of_columns(cls, model: LogLinearFamily, pattern: Pattern, ideal: str) -> IdealFacts:
        """Under a log-linear model the total mass gives an equation only if the columns span."""
        rank = model.column_rank(pattern.shape, pattern.entries)
        if ideal != "cycle" and rank > model.dimension(pattern.shape):
            return cls("elimination", rank - 1)
        return cls(ideal, rank - 1) if ideal == "boundary" else cls("cycle", rank)


class Solver:
    layout: str
    """The kind under which its sets of completions are saved."""
    has_optima = False
    """Whether it finds the completions that are nearest to a target."""
    infinite_set = ""
    """A sentence that describes each infinite set of completions that it finds, if one does."""

    def __init__(self, model: Model) -> None:
        self.model = model

    # Given data

    def certificate(self, table: PartialTable) -> Certificate:
        """The reason why the data is completable or not. It may raise `GaveUpError`."""
        raise NotImplementedError

    def decide(self, table: PartialTable) -> Decision:
        try:
            certificate = self.certificate(table)
        except GaveUpError as error:
            return Decision(None, note=str(error))
        return Decision(certificate.answer, certificate, self.model.note(table.shape))

    def decide_within(self, table: PartialTable, tolerance: fmpq) -> Decision:
        """Whether some completable table lies that near to each entry."""
        raise self.only_for_rank_one_matrices("a tolerance")

    def only_for_rank_one_matrices(self, what: str) -> InputError:
        other = "" if self.model.holds_independence else f" (independence), not {self.model.title}"
        return InputError(f"{what} is for rank-one matrices{other}")

    def decided(self, table: PartialTable) -> Certificate:
        """The certificate, for work that cannot go on without an answer."""
        return self._answered(table).certificate or self.certificate(table)

    def is_completable(self, table: PartialTable) -> bool:
        """The bare answer. It may raise `UndecidedError`."""
        return bool(self._answered(table).answer)

    def _answered(self, table: PartialTable) -> Decision:
        if (decision := self.decide(table)).answer is None:
            raise UndecidedError(f"undecided: {decision.note}")
        return decision

    def completions(self, table: PartialTable) -> Solutions:
        raise NotImplementedError

    def least_mass(self, table: PartialTable) -> LeastMass | None:
        """For data with a positive entry. None if no mass will do."""
        raise NotImplementedError

    # Descriptions

    def lifting(self, pattern: Pattern, positive: bool) -> Lifting:
        """A description with auxiliary variables, for a pattern with an entry."""
        raise NotImplementedError

    def require_description(self, pattern: Pattern, positive: bool) -> None:
        """Give up at once on a pattern that is out of reach."""

    def describes_all(self, pattern: Pattern) -> bool:
        """Whether `conditions` never gives up on a part of the pattern, so that none is tried."""
        return True

    def zero_sets(self, pattern: Pattern) -> list[tuple[Entry, ...]]:
        """Those that completable data can have, and perhaps that of all the entries."""
        raise NotImplementedError

    def has_room(self, pattern: Pattern, zeros: tuple[Entry, ...]) -> bool | None:
        """Whether data with just these zeros can take spare mass. None if there is no such data.

        It may say no where the positive entries leave a parameter.
        """
        raise NotImplementedError

    def cell_types(self, pattern: Pattern, positive: bool) -> CellTypes | None:
        """The `glued_cells` by type, if they have such."""
        return None

    def glued_cells(self, pattern: Pattern, positive: bool) -> list[Cell] | None:
        """A few cells for all zero sets together, if there are such."""
        return None

    def cells(
        self, pattern: Pattern, zeros: tuple[Entry, ...], free: bool | None = None
    ) -> list[Cell]:
        """The cells of the data with these zeros. ``free`` stands in for `has_room`."""
        support, room = Cell(pattern, (), zeros).support, self.has_room(pattern, zeros)
        if room is None or not (support or room):
            return []
        found = (
            self.conditions(pattern, support, room if free is None else free) if support else [()]
        )
        return [Cell(pattern, conditions, zeros, model=self.model) for conditions in found]

    def conditions(self, pattern: Pattern, support: tuple[Entry, ...], free: bool) -> Alternatives:
        """When data is completable whose positive entries are ``support``, of which there is one.

        ``free`` says if a larger face can take spare mass. It may raise `GaveUpError`.
        """
        raise NotImplementedError

    # Ideals, each called "cycle", "elimination" or "boundary"

    def require_ideal(self, pattern: Pattern, ideal: str) -> None:
        """Refuse an ideal that the model does not have."""

    def ideal_facts(self, pattern: Pattern, ideal: str) -> IdealFacts:
        return IdealFacts(ideal)

    def ideal_title(self, ideal: str) -> str:
        """The word by which people know the ideal."""
        return ideal

    def why_zero(self, pattern: Pattern, ideal: str) -> str:
        """The reason to give for an ideal that is zero."""
        return "its entries are algebraically independent"

    def sure_commands(self, pattern: Pattern) -> list[str]:
        """The commands that give the inequalities of a pattern, and are sure to finish."""
        return []

    def has_short_generators(self, pattern: Pattern, ideal: str) -> bool:
        """Whether they are few, short and quick to find, so that the prompt can show them."""
        return False

    def closed_form(
        self, pattern: Pattern, ideal: str, is_minimal: bool
    ) -> Iterable[Expression] | None:
        """Generators, if they are known. With ``is_minimal``, none lies in the ideal of others."""
        return None

    def circuit_relation(self, circuit: Pattern) -> Expression:
        """The one irreducible polynomial that relates the entries of a circuit of the matroid."""
        form = self.ideal_facts(circuit, "elimination").form
        if (known := self.closed_form(circuit, form, is_minimal=False)) is None:
            known = map(FlintExpanded, self.eliminate(circuit, form, literally=False))
        return next(iter(known))

    def parametrisation(self, pattern: Pattern, ideal: str) -> list[fmpz_mpoly]:
        """The polynomial map whose kernel is the ideal."""
        from semialg.models.shared import parametrisation

        return parametrisation.images(pattern, ideal, self.model.rank)

    def membership(self, pattern: Pattern, ideal: str) -> Callable[[object], bool]:
        """The test whether the ideal holds a polynomial, or anything that makes one."""
        from semialg.models.shared.parametrisation import vanishes

        return partial(vanishes, pattern=pattern, values=self.parametrisation(pattern, ideal))

    def eliminate(self, pattern: Pattern, ideal: str, literally: bool) -> list[fmpz_mpoly]:
        """Generators by a search. With ``literally``, that is elimination from the definition."""
        from semialg.models.shared import parametrisation

        return parametrisation.kernel(pattern.variables, self.parametrisation(pattern, ideal))
