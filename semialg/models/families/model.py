"""What every model is: an immutable value that prints, compares and saves."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar

from semialg.base.errors import InputError, quoted
from semialg.base.limits import ENTRIES
from semialg.base.shapes import Entry, Shape, all_entries
from semialg.base.stored import Fields, expect
from semialg.formats.result import Result
from semialg.notation.documents import Paragraph, Passage

if TYPE_CHECKING:
    from semialg.algebra.real_algebraic import RealAlgebraic
    from semialg.tables.partial_table import PartialTable

FAMILIES: dict[str, type[Model]] = {}


class Model(Result):
    """A set of probability tables for each shape that it fits. A result has its own as ``model``.

    Pass it on as ``model=``. Two are equal if they are of one family and have the same definition.

    Attributes
    ----------
    rank
        The bound that ``rank=`` sets, which is 1 for every log-linear model.

    Examples
    --------
    >>> import semialg as sa
    >>> model = sa.check([[[0.1, None]], [[None, 0.2]]], model="(1 + 2) * 3").model
    >>> model, model.dimension("2x2x2")
    (13,23, 5)
    """

    kind = "model"
    family: ClassVar[str]
    """Its name in saved files. A subclass is a frozen dataclass that sets this."""

    rank = 1
    is_named_by_rank: ClassVar[bool] = False
    """Whether ``rank=`` says all about it. Output and files then give only the rank."""
    holds_independence: ClassVar[bool] = False
    """Whether it is independence, or has all the sums of ``rank`` tables of rank one."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "family" in vars(cls):
            FAMILIES[cls.family] = cls

    # The mathematics

    def require_shape(self, shape: Shape) -> None:
        """Refuse a shape for which it is not defined."""

    def for_shape(self, shape: Shape) -> Model:
        """The value that stands for it on this shape, where two can mean the same."""
        return self

    def arranged(self, table: PartialTable) -> PartialTable:
        """The same data, with its slices in the order in which the model takes them."""
        return table

    def dimension(self, shape: Shape | str) -> int:
        """The dimension of its set of probability tables of this shape."""
        raise NotImplementedError

    def has_table(self, shape: Shape, cells: Mapping[Entry, RealAlgebraic]) -> bool:
        """Whether a multiple of this full, nonnegative table is in the model, exactly."""
        raise NotImplementedError

    def has_product(self, factors: Sequence[Sequence[RealAlgebraic]]) -> bool:
        """Whether the outer product of these probability vectors is in the model."""
        shape = tuple(map(len, factors))
        products = (reduce(operator.mul, weights) for weights in product(*factors))
        ENTRIES.require(math.prod(shape), "the dense table has {} cells")
        return self.has_table(shape, dict(zip(all_entries(shape), products, strict=True)))

    # What it can do

    def is_conditional_independence(self, shape: Shape) -> bool:
        """Whether it says that two sets of axes are independent, given all the others."""
        return False

    def require_independence(self, what: str) -> None:
        """Refuse ``what``, which is not available for other models."""
        raise InputError(f"{what} is for independence only, not for {self.title}")

    # Wording

    def __repr__(self) -> str:
        return self.family

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        return f"the model {self}"

    @property
    def qualifier(self) -> str:
        """What follows a noun such as "completions", with its leading space."""
        return f" under {self.title}"

    @property
    def scope(self) -> str:
        """What follows a noun that has no rank of its own, such as "the least mass"."""
        return self.qualifier

    def aim(self, shape: Shape) -> str:
        """What follows "completable", with its leading space."""
        return self.qualifier

    def note(self, shape: Shape) -> str:
        """What every answer must add, so that it is not misread."""
        return ""

    def command_with(self, *words: str) -> list[str] | None:
        """A command with the option that names the model. None if that would take a file."""
        return [*words, "--model", str(self)]

    def document(self) -> Iterator[Passage]:
        yield Paragraph(f"{self.title[0].upper()}{self.title[1:]}.")

    # Saving

    def definition(self) -> dict[str, Any]:
        """The JSON fields that tell it from others of its family."""
        return {}

    @classmethod
    def from_definition(cls, fields: Fields) -> Model:
        return cls()

    def to_json(self) -> dict[str, Any]:
        return {"family": self.family, **self.definition()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Model:
        expect(fields["family"] in FAMILIES, f"{quoted(fields['family'])} is no family of models")
        return FAMILIES[fields["family"]].from_definition(fields)

    def as_field(self, has_rank: bool = True) -> dict[str, Any]:
        """The field that names it in the JSON of a result, unless a field for the rank does."""
        is_implied = self.is_named_by_rank and (has_rank or self.rank == 1)
        return {} if is_implied else {"model": self.to_json()}
