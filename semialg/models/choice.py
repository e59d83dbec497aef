"""The one place that picks a model. Each is imported when it is needed, so commands start fast."""

from semialg.base.errors import InputError
from semialg.base.shapes import Shape, shape_text
from semialg.models.shared.model import Model


def model_for(shape: Shape, rank: int = 1) -> Model:
    if len(shape) > 2:
        from semialg.models.tensor.model import TensorModel

        if rank > 1:
            raise InputError(f"a rank above one needs a matrix, not the shape {shape_text(shape)}")
        return TensorModel()
    from semialg.models.matrix.model import MatrixModel

    if rank > 1:
        from semialg.models.low_rank.model import LowRankModel

        return LowRankModel(rank, MatrixModel())
    return MatrixModel()


def import_models() -> None:
    """Define every class of condition and certificate, for reading files."""
    from semialg.models.low_rank import model as _low_rank  # noqa: F401
    from semialg.models.matrix import certificates, conditions  # noqa: F401
    from semialg.models.matrix.rounded import tolerance  # noqa: F401
    from semialg.models.tensor import model as _tensor  # noqa: F401
