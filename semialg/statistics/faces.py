"""The face of a fit, found exactly: the entries that some table with the same margins can fill.

The likelihood has a maximum on those. It only grows as the other fitted counts tend to zero.
"""

from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from semialg.algebra.minors import pivot_columns
from semialg.base.errors import GaveUpError
from semialg.base.progress import Deadline
from semialg.statistics.design import Array, Design


def in_live_slices(design: Design, is_positive: Array) -> Array:
    """The entries each of whose slices has a positive count."""
    return (design.margins(is_positive) > 0)[design.slices].all(axis=0)


def face_of(design: Design, is_positive: Array, deadline: Deadline) -> Array:
    """For each entry, whether it is on the face.

    >>> corner = Design(np.array([[0, 0, 1], [0, 1, 0]]))
    >>> face_of(corner, np.array([False, True, True]), Deadline()).tolist()
    [False, True, True]
    """
    if is_positive.all():
        return is_positive
    if design.order == 2:
        labels = connected_components(flow_graph(design, is_positive), connection="strong")[1]
        return np.equal(*labels[design.slices])
    on_face = in_live_slices(design, is_positive)
    zeros, positive = on_face & ~is_positive, design.part(is_positive)
    if zeros.any() and positive.parameters:
        # The positive part has the same slices, and so the same numbers for them.
        slices = design.part(on_face).slices[:, zeros[on_face]]
        slopes = list(map(tuple, positive.kernel[slices].sum(axis=0)))
        distinct = sorted(set(slopes))
        is_level = dict(zip(distinct, _level_rows(distinct, deadline), strict=True))
        on_face[zeros] = [is_level[row] for row in slopes]
    return on_face


def flow_graph(design: Design, is_positive: Array) -> Any:
    """For a matrix: an arc from row to column for each entry, and one back if it is positive."""
    arcs = np.hstack([design.slices, design.slices[::-1, is_positive]])
    return sparse.csr_matrix((np.ones(arcs.shape[1]), tuple(arcs)), (design.slice_count,) * 2)


def _level_rows(rows: list[tuple[int, ...]], deadline: Deadline) -> Array:
    """The rows of B that vanish at every z with Bz ≥ 0.

    A linear programme in floats proposes them. The proof is in rationals: a z at which they vanish
    and all others are positive, and a positive combination of them that is zero.
    """
    from scipy.optimize import linprog

    matrix = np.array(rows, object)
    count, size = matrix.shape
    found = linprog(
        np.r_[np.zeros(size), -np.ones(count)],
        A_ub=sparse.hstack([sparse.csr_matrix(-matrix.astype(float)), sparse.identity(count)]),
        b_ub=np.zeros(count),
        bounds=[(None, None)] * size + [(0, 1)] * count,
        options={"time_limit": deadline.left},
    )
    deadline.require("the search for the face of the fit")
    if found.success:
        is_level = found.x[size:] < 0.5
        level = matrix[is_level]
        z = _into_kernel(level, found.x[:size])
        combination = _into_kernel(level.T, -found.ineqlin.marginals[is_level])
        slopes = (fmpq_mat(matrix.tolist()) * fmpq_mat(size, 1, z)).entries()
        has_signs = all(x == 0 if flat else x > 0 for x, flat in zip(slopes, is_level, strict=True))
        if has_signs and all(y > 0 for y in combination):
            return is_level
    raise GaveUpError("the face of the fit could not be proved")


def _into_kernel(matrix: Array, guess: Array) -> list[fmpq]:
    """The vector of the exact kernel that has the guess's free coordinates."""
    vector = [fmpq(*float(x).as_integer_ratio()) for x in guess]
    if matrix.size:
        echelon, scale, rank = fmpz_mat(matrix.tolist()).rref()
        errors = (fmpq_mat(echelon) * fmpq_mat(len(vector), 1, vector)).entries()
        for pivot, error in zip(pivot_columns(echelon, rank), errors, strict=False):
            vector[pivot] -= error / scale
    return vector
