from random import Random

import pytest
import sympy
from flint import fmpq_mat

from semialg.algebra.minors import nonzero_minor


@pytest.mark.parametrize("seed", range(20))
def test_the_minor_has_the_first_independent_lines(seed):
    draw = Random(seed)
    rank, size = draw.randint(1, 4), draw.randint(1, 3)
    left, right = (
        sympy.Matrix(*shape, lambda i, j: draw.choice([0, 0, 0, 1, 2]))
        for shape in ((15, rank), (rank, 17))
    )
    matrix = left * right
    minor = nonzero_minor(fmpq_mat(15, 17, list(map(int, matrix))), size)
    if matrix.rank() < size:
        assert minor is None
    else:
        columns = list(matrix.rref()[1][:size])
        rows = matrix[:, columns].T.rref()[1]
        assert (minor.rows, minor.columns) == tuple(
            tuple(k + 1 for k in x) for x in (rows, columns)
        )
