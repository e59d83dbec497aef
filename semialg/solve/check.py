"""Decide whether data is completable: Algorithm 2.20, with empty and free lines put right."""

from __future__ import annotations

import gc
from itertools import islice, product
from typing import Any

from semialg.core.errors import InputError
from semialg.core.graph import Entry, Slice
from semialg.core.numbers import integer, rational
from semialg.core.table import PartialTable
from semialg.reading import read_table
from semialg.solve.certificates import BadCycle, BadMass, BadZero
from semialg.solve.structure import Structure
from semialg.solve.verdict import Certificate, Verdict
from semialg.solve.witness import witnesses


def check(data: Any, rank: Any = 1, tolerance: Any = None, **options: Any) -> Verdict:
    """Whether the data has a completion of rank at most ``rank``, exactly and with a certificate.

    With ``tolerance``, whether some completable matrix lies that near to each entry. The
    ``options`` are those of `read_table`. A matrix takes O(|S|) arithmetic operations.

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
    if _is_completable(table):
        return Verdict(table, True)
    if table.rounding is None:
        return Verdict(table, False)
    hint = f"If the entries were rounded, allow for that with --tolerance {table.rounding}."
    return Verdict(table, False, note=hint)


def _is_completable(table: PartialTable) -> bool:
    # The graph has no reference cycles, and scanning it for some makes the cost grow too fast.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return Structure(table).is_completable()
    finally:
        if collecting:
            gc.enable()


def _cycle(structure: Structure, entry: Entry) -> tuple[Entry, ...]:
    tree = list(structure.trees.values())[structure.block_of[0, entry[0]]]

    def to_root(line: Slice) -> list[Entry]:
        path = []
        while line in tree:
            line, edge = tree[line]
            path.append(edge)
        return path

    up, down = map(to_root, enumerate(entry))
    while up and down and up[-1] == down[-1]:
        del up[-1], down[-1]
    return (entry, *up, *reversed(down))


def matrix_certificate(table: PartialTable) -> Certificate:
    """A completion, or the obstruction."""
    structure = Structure(table)
    if zero := structure.bad_zero():
        return BadZero((zero, *(structure.live[line][0][1] for line in enumerate(zero))))
    if entry := structure.bad_entry():
        return BadCycle(_cycle(structure, entry))
    if not structure.is_completable():
        return BadMass(tuple(e for tree in structure.trees.values() for _, e in tree.values()))
    if structure.trees:
        return witnesses(structure, list(islice(structure.free_lines(), 1)))[0]
    cells = product(*(range(1, n + 1) for n in table.shape))
    return witnesses(structure, list(enumerate(next(e for e in cells if e not in table.values))))[0]
