"""The models that a rank names: independence, matrices of a higher rank, and mixtures."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any

from semialg.base.errors import InputError, UndecidedError
from semialg.base.limits import ENTRIES
from semialg.base.rationals import integer
from semialg.base.shapes import Entry, Shape, all_entries, all_slices, box, read_shape
from semialg.base.stored import Fields
from semialg.models.families.log_linear import LogLinearFamily
from semialg.models.families.model import Model
from semialg.tables.design import Column, slice_column

if TYPE_CHECKING:
    from semialg.algebra.real_algebraic import RealAlgebraic


@dataclass(frozen=True, repr=False)
class Independence(LogLinearFamily):
    """Tables of rank one. The rows of its matrix are the slices."""

    family = "independence"
    is_named_by_rank = holds_independence = has_parameters = True
    title, qualifier = "independence", ""

    def column(self, shape: Shape, cell: Entry) -> Column:
        return slice_column(cell)

    def row_count(self, shape: Shape) -> int:
        return sum(shape)

    def column_rank(self, shape: Shape, cells: Sequence[Entry]) -> int:
        from semialg.tables.lattice import incidence_rank

        return incidence_rank(cells)

    def dimension(self, shape: Shape | str) -> int:
        return sum(n - 1 for n in read_shape(shape))

    def smallest_face(self, shape: Shape, cells: Sequence[Entry]) -> list[Entry]:
        return box([set(axis) for axis in zip(*cells, strict=True)]) if cells else []

    def has_table(self, shape: Shape, cells: Mapping[Entry, RealAlgebraic]) -> bool:
        """Whether it is the product of its lines through a positive cell."""
        if (corner := next((cell for cell, x in cells.items() if x), None)) is None:
            return True
        ratios = {
            (axis, i): cells[(*corner[:axis], i, *corner[axis + 1 :])] / cells[corner]
            for axis, i in all_slices(shape)
        }
        return all(
            x == reduce(operator.mul, map(ratios.__getitem__, enumerate(cell)), cells[corner])
            for cell, x in cells.items()
        )

    def has_product(self, factors: Sequence[Sequence[RealAlgebraic]]) -> bool:
        return True

    def require_independence(self, what: str) -> None:
        """It is that."""

    def command_with(self, *words: str) -> list[str]:
        return list(words)


@dataclass(frozen=True, repr=False, eq=False)
class HigherRank(Model):
    """A model with the same equations as the sums of ``rank`` tables of rank one."""

    holds_independence = True
    rank: int

    @property
    def is_mixture(self) -> bool:
        """Whether it has no other tables. A nonnegative matrix of rank two is such a sum."""
        return self.rank <= 2

    def only_for_mixtures(self, what: str) -> InputError:
        """The refusal of a question that a bound on the rank alone does not have."""
        kinds = f"log-linear models and mixtures, such as --model mixture:{self.rank}"
        return InputError(f"{what} is for {kinds}, not for {self.title}")

    def __eq__(self, other: object) -> bool:
        is_same_rank = isinstance(other, HigherRank) and self.rank == other.rank
        return is_same_rank and self.is_mixture == other.is_mixture  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self.rank)

    def dimension(self, shape: Shape | str) -> int:
        """For a tensor it is found at a random point, so that it may be too low."""
        from semialg.tables.secants import Tangents, most_parameters

        if len(lengths := read_shape(shape)) == 2:
            return most_parameters(lengths, self.rank) - 1
        ENTRIES.require(math.prod(lengths), "the dense table has {} cells")
        return Tangents(list(all_entries(lengths)), self.rank).rank - 1

    def has_product(self, factors: Sequence[Sequence[RealAlgebraic]]) -> bool:
        return True

    def definition(self) -> dict[str, Any]:
        return {"rank": self.rank}

    @classmethod
    def from_definition(cls, fields: Fields) -> Model:
        return cls(integer(fields["rank"], "the rank", least=2))


class LowRank(HigherRank):
    """Nonnegative matrices of at most this rank."""

    family = "low rank"
    is_named_by_rank = True

    def for_shape(self, shape: Shape) -> Model:
        return self if len(shape) == 2 else Mixture(self.rank)

    def has_table(self, shape: Shape, cells: Mapping[Entry, RealAlgebraic]) -> bool:
        return len(shape) == 2 and table_rank(shape, cells) <= self.rank

    def __repr__(self) -> str:
        return f"rank at most {self.rank}"

    @property
    def title(self) -> str:
        return str(self)

    @property
    def qualifier(self) -> str:
        return f" of {self}"

    @property
    def scope(self) -> str:
        return f" for {self}"

    def aim(self, shape: Shape) -> str:
        return f" to {self}"

    def note(self, shape: Shape) -> str:
        if self.is_mixture:
            return ""
        return f"The bound {self.rank} is on the rank, not on the nonnegative rank."

    def command_with(self, *words: str) -> list[str]:
        return [*words, "--rank", str(self.rank)]


class Mixture(HigherRank):
    """Mixtures of so many independence models: sums of nonnegative tables of rank one.

    Parameters
    ----------
    rank
        The number R of terms. ``"mixture:R"`` spells the same, and one term gives independence.

    Raises
    ------
    InputError
        If that is no positive whole number.

    Notes
    -----
    For a tensor ``rank=R`` means this model. For a matrix it does only up to R = 2, and above that
    bounds the rank, which can be less than the number of terms.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, section 4.3.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.least_mass("1/4,?,?;?,1/4,?;?,?,1/9", model=sa.Mixture(2))
    17/18
    """

    family = "mixture"
    is_mixture = True

    def __new__(cls, rank: int) -> Any:
        return INDEPENDENCE if _term_count(rank) == 1 else super().__new__(cls)

    def __init__(self, rank: int) -> None:
        super().__init__(_term_count(rank))

    def for_shape(self, shape: Shape) -> Model:
        return LowRank(2) if (self.rank, len(shape)) == (2, 2) else self

    def has_every_table(self, shape: Shape) -> bool:
        """Whether there is a term for each line along the longest axis."""
        return self.rank * max(shape) >= math.prod(shape)

    def has_table(self, shape: Shape, cells: Mapping[Entry, RealAlgebraic]) -> bool:
        if self.has_every_table(shape) or INDEPENDENCE.has_table(shape, cells):
            return True
        if len(shape) == 2 and not 2 < (rank := table_rank(shape, cells)) <= self.rank:
            return rank <= self.rank
        raise UndecidedError(f"undecided: a table shows that it is in {self} only by its terms")

    def __repr__(self) -> str:
        return f"mixture:{self.rank}"

    def aim(self, shape: Shape) -> str:
        return f" to a mixture of {self.rank} tables of rank one"


INDEPENDENCE = Independence()


def _term_count(rank: int) -> int:
    return integer(rank, "the number of terms of a mixture")


def of_rank(rank: int) -> Model:
    return INDEPENDENCE if rank == 1 else LowRank(rank)


def table_rank(shape: Shape, cells: Mapping[Entry, RealAlgebraic]) -> int:
    """The rank of a full matrix."""
    from semialg.algebra.minors import algebraic_rank

    rows, columns = (range(1, n + 1) for n in shape)
    return algebraic_rank([[cells[i, j] for j in columns] for i in rows])
