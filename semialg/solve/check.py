"""Decide whether data is completable: Algorithm 2.20, with empty and free lines put right."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from typing import Any

from semialg.core.errors import InputError
from semialg.core.numbers import integer, rational
from semialg.core.table import PartialTable
from semialg.reading import read_table
from semialg.solve.certificates import BadCycle, BadMass, BadZero
from semialg.solve.nearby import rounding_hint
from semialg.solve.structure import Structure
from semialg.solve.verdict import Certificate, Verdict
from semialg.solve.witness import witnesses


def check(data: Any, rank: Any = 1, tolerance: Any = None, **options: Any) -> Verdict:
    """Whether the data has a completion of rank at most ``rank``, exactly and with a certificate.

    With ``tolerance``, whether some completable matrix lies that near to each entry; it is a
    probability, even where ``total`` makes the cells counts. The ``options`` are those of
    `read_table`. A matrix takes O(|S|) arithmetic operations.

    >>> import semialg as sa
    >>> bool(sa.check([["1/4", None], [None, 0.04]])), bool(sa.check("4,?;?,1"))
    (True, False)
    """
    table, rank = read_table(data, **options), integer(rank, "the rank")
    if tolerance is not None:
        if rank > 1 or len(table.shape) > 2 or rational(tolerance, "the tolerance") < 0:
            raise InputError("a tolerance is a nonnegative number, and is for rank-one matrices")
        if slack := rational(tolerance):
            from semialg.solve.tolerance import check_within

            return check_within(table, slack)
    if rank > 1:
        from semialg.low_rank.check import check_low_rank

        return check_low_rank(table, rank)
    if len(table.shape) > 2:
        from semialg.tensors.check import check_tensor

        return check_tensor(table)
    with _no_collection():
        return _verdict(table)


def _verdict(table: PartialTable) -> Verdict:
    """Its own function, so that the graph is freed before the collector resumes."""
    structure = Structure(table)
    if structure.is_completable():
        return Verdict(table, True)
    return Verdict(table, False, note=rounding_hint(structure))


@contextmanager
def _no_collection() -> Iterator[None]:
    """The graph has no reference cycles, and scanning it for some makes the cost grow too fast."""
    # Only the thread that finds the collector on touches it, so it is never left off.
    if collecting := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def matrix_certificate(table: PartialTable) -> Certificate:
    """A completion, or the obstruction."""
    structure = Structure(table)
    if zero := structure.bad_zero():
        return BadZero((zero, *(structure.live[line][0][1] for line in enumerate(zero))))
    if entry := structure.bad_entry():
        return BadCycle(structure.cycle(entry))
    if not structure.is_completable():
        return BadMass(tuple(e for tree in structure.trees.values() for _, e in tree.values()))
    if structure.trees:
        return witnesses(structure, list(islice(structure.free_lines(), 1)))[0]
    cells = product(*(range(1, n + 1) for n in table.shape))
    return witnesses(structure, list(enumerate(next(e for e in cells if e not in table.values))))[0]
