"""Problem 1.1: from a pattern to the description of its completable data."""

from __future__ import annotations

from typing import Any

from semialg.core.numbers import integer
from semialg.core.pattern import as_pattern
from semialg.derive.description import Description
from semialg.derive.matrices import BlockDescription, DiagonalDescription, MatrixDescription


def describe(pattern: Any, positive: bool = False, rank: Any = 1) -> Description:
    """Polynomial equations and inequalities that hold exactly on the completable data.

    They cover all nonnegative data, or with ``positive`` the data without zeros. The call itself
    is instant for rank-one matrices: cells and polynomials are derived when they are needed.

    >>> import semialg as sa
    >>> sa.describe("xx./x../..x", positive=True)  # Example 2.13
    Data with positive entries on xx./x../..x is completable exactly when
      m11, m12, m21, m33 > 0
      b1 + m33 <= 1
      (1 - b1 - m33)^2 - 4*b1*m33 >= 0
    where
      b1 = m11 + m12 + m21 + m12*m21/m11
    """
    pattern, positive, rank = as_pattern(pattern), bool(positive), integer(rank, "the rank")
    if rank > 1:
        from semialg.low_rank.describe import describe_low_rank

        return describe_low_rank(pattern, rank, positive)
    if len(pattern.used_slices) == pattern.order * len(pattern):
        return DiagonalDescription(pattern, positive)
    if pattern.order > 2:
        from semialg.tensors.describe import describe_tensor

        return describe_tensor(pattern, positive)
    if not positive and all(component.is_complete for component in pattern.components):
        return BlockDescription(pattern)
    return MatrixDescription(pattern, positive)
