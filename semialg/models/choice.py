"""From the arguments of a question to its model, and from a model to its solver.

Each solver is imported when it is needed, so that commands start fast.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq

from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike
from semialg.base.rationals import integer
from semialg.base.shapes import Shape
from semialg.base.stored import Fields, typed
from semialg.models.families.model import Model
from semialg.models.families.ranks import INDEPENDENCE, LowRank, Mixture, of_rank
from semialg.models.shared.solver import Solver
from semialg.readers.doubts import tell
from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern, PatternLike, pattern_and_source

ModelLike: TypeAlias = Model | PathLike | None
"""A model, its spelling, or a file. None is independence, or the model that the rank names."""

UNSTATED: Any = None
"""The default of a result's ``rank`` and ``model``, each of which is then filled in."""


def chosen_model(
    model: ModelLike, shape: Shape, rank: Any = 1, axis_names: Sequence[str] = ()
) -> Model:
    """The model that the arguments ``model=`` and ``rank=`` name, for tables of this shape."""
    rank = integer(rank, "the rank")
    if model is None:
        return of_rank(rank).for_shape(shape)
    if not isinstance(model, Model):
        from semialg.models.families.spelling import read_model

        model = read_model(model, shape, axis_names)
    if rank not in (1, model.rank):
        raise InputError(f"give a rank or a model, not both the rank {rank} and {model.title}")
    model.require_shape(shape)
    return model.for_shape(shape)


def with_model(table: PartialTable, model: ModelLike, rank: Any = 1) -> tuple[PartialTable, Model]:
    """Data as its `chosen_model` arranges it, and that model."""
    chosen = chosen_model(model, table.shape, rank, table.axis_names)
    return chosen.arranged(table), chosen


def pattern_with_model(
    source: PatternLike, model: ModelLike, rank: Any = 1
) -> tuple[Pattern, Model]:
    """`with_model` for whatever makes a pattern, which may be data with labels and names."""
    pattern, data = pattern_and_source(source)
    if model is None or data is None:
        return pattern, chosen_model(model, pattern.shape, rank)
    marks = dict.fromkeys(pattern, fmpq(1))
    table = PartialTable(pattern.shape, marks, data.labels, axis_names=data.axis_names)
    arranged, chosen = with_model(table, model, rank)
    if arranged.labels != table.labels:
        states = (f"{i} = {quoted(arranged.label(0, i))}" for i in range(1, pattern.shape[0] + 1))
        tell(f"Every axis is put in the order of the first: {', '.join(states)}.")
    return arranged.pattern, chosen


def saved_model(fields: Fields, rank: Any = ...) -> Model:
    """The model of a saved result. One without the field is named by its rank, if it has one."""
    if "model" not in fields:
        return INDEPENDENCE if rank is ... else of_rank(integer(rank, "the rank"))
    import_models()
    model = Model.from_json(typed(fields, "model", dict))
    if rank not in (..., model.rank):
        raise ValueError("its rank is not that of its model")
    return model


class UnderModel:
    """A result with the fields ``model`` and ``rank``, the second a short way to name the first."""

    model: Model
    rank: int

    def _settle_model(self, shape: Shape) -> None:
        """Fill in the one that is not stated, once the result is made."""
        rank = 1 if self.rank is None else self.rank
        # `dataclasses.replace` passes the old model on beside a new rank, which must then win.
        old = self.model
        is_by_rank = isinstance(old, Model) and old == of_rank(old.rank).for_shape(shape)
        is_replaced = self.rank is not None and is_by_rank
        model = chosen_model(None if is_replaced else self.model, shape, rank)
        vars(self).update(model=model, rank=model.rank)

    def _settle_data(self, table: PartialTable) -> None:
        """The same for a result about a ``table``, which the model then arranges."""
        self._settle_model(table.shape)
        vars(self).update(table=self.model.arranged(table))

    def __setstate__(self, state: dict[str, Any]) -> None:
        shape = (state["pattern"] if "pattern" in state else state["table"]).shape
        model = state.get("model", of_rank(state.get("rank", 1)))
        vars(self).update(state, model=model.for_shape(shape))


def solver_for(model: Model, shape: Shape) -> Solver:
    if isinstance(model, Mixture):
        from semialg.models.low_rank.mixtures import MixtureSolver

        return MixtureSolver(model, solver_for(INDEPENDENCE, shape))
    if isinstance(model, LowRank):
        from semialg.models.low_rank.matrices import LowRankSolver

        return LowRankSolver(model, solver_for(INDEPENDENCE, shape))
    if model.family == "iid" and len(shape) == 2:
        from semialg.models.matrix.iid import IidMatrixSolver

        return IidMatrixSolver(model)
    if model.family == "iid":
        from semialg.models.log_linear.iid import IidSolver

        return IidSolver(model)
    if model.is_conditional_independence(shape):
        from semialg.models.matrix.conditional import ConditionalSolver

        return ConditionalSolver(model)
    if model != INDEPENDENCE:
        from semialg.models.log_linear.solver import LogLinearSolver

        return LogLinearSolver(model)
    if len(shape) > 2:
        from semialg.models.tensor.solver import TensorSolver

        return TensorSolver(model)
    from semialg.models.matrix.solver import MatrixSolver

    return MatrixSolver(model)


def import_models() -> None:
    """Define every class of model, condition and certificate, for reading files."""
    from semialg.models.families import spelling  # noqa: F401
    from semialg.models.low_rank import box_tree, matrices, mixtures  # noqa: F401
    from semialg.models.matrix import certificates, conditional, conditions, iid  # noqa: F401
    from semialg.models.matrix.rounded import tolerance  # noqa: F401
    from semialg.models.tensor import conditions as _cores, solver as _tensor  # noqa: F401
