"""Which sums of integer vectors lie in a cone, decided exactly by the simplex method.

The tableau writes each vector in a basis of rays. Only the signs of coordinates matter, so each
row keeps a positive scale of its own, and stays integral. A basis in which one sum has no negative
coordinate holds others too, and a row that shuts one sum out shuts out others. So few are needed.
"""

import math

import numpy as np
from flint import fmpz_mat

from semialg.algebra.minors import pivot_columns
from semialg.base.progress import checkpoint, timed
from semialg.statistics.design import Array


def sums_in_cone(rays: Array, summands: list[Array]) -> Array:
    """For each choice of one row from each array, whether their sum is in the cone of the rays.

    >>> first, second = np.array([[0, 0], [1, -1]]), np.array([[1, 0], [0, 1], [1, 2]])
    >>> sums_in_cone(np.array([[1, 0], [1, 1]]), [first, second]).tolist()
    [[True, False, False], [False, True, True]]
    """
    echelon, scale, rank = fmpz_mat(np.vstack([rays, *summands]).T.tolist()).rref()
    basis = [k for k in pivot_columns(echelon, rank) if k < len(rays)]
    tableau = [_primitive(np.array(list(map(int, row)), object)) for row in echelon.tolist()[:rank]]
    tableau = [row if scale > 0 else -row for row in tableau]
    shape = tuple(map(len, summands))
    firsts = np.cumsum([len(rays), *shape[:-1]], dtype=np.int32)[:, None]
    # Each sum that is still open, as the columns of its summands.
    sums = np.indices(shape, np.int32).reshape(len(shape), -1) + firsts
    for equation in timed(tableau[len(basis) :]):
        sums = sums[:, _coordinates(equation, sums) == 0]
    del tableau[len(basis) :]
    is_inside = np.zeros(shape, bool)
    while sums.size:
        if (separating := _separating_row(tableau, basis, len(rays), sums[:, 0])) is not None:
            sums = sums[:, _coordinates(separating, sums) >= 0]
            continue
        held = np.arange(sums.shape[1])
        for row in tableau:
            held = held[_coordinates(row, sums[:, held]) >= 0]
        is_inside[tuple(sums[:, held] - firsts)] = True
        sums = np.delete(sums, held, axis=1)
    return is_inside


def _separating_row(tableau: list[Array], basis: list[int], rays: int, columns: Array) -> Array:
    """A row that is negative at the sum and at no ray, or None once the basis holds the sum.

    It pivots in place. Bland's rule of the least index keeps it from cycling.
    """
    while True:
        checkpoint()
        negative = [i for i, row in enumerate(tableau) if row[columns].sum() < 0]
        if not negative:
            return None
        i = min(negative, key=basis.__getitem__)
        if not len(entering := np.flatnonzero(tableau[i][:rays] < 0)):
            return tableau[i]
        basis[i] = j = entering[0]
        tableau[i] = pivot = -tableau[i]
        for k, row in enumerate(tableau):
            if k != i and row[j]:
                tableau[k] = _primitive(row * pivot[j] - pivot * row[j])


def _primitive(row: Array) -> Array:
    return row // math.gcd(*row)


def _coordinates(row: Array, sums: Array) -> Array:
    """Those of the sums, in machine integers where that is quicker and cannot overflow."""
    if sums.size > len(row) and abs(row).max() * len(sums) < 2**63:
        row = row.astype(np.int64)
    return row[sums].sum(axis=0)
