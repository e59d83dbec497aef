"""The rank-one completions of a tensor: their dimension, and all of them or samples."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from flint import fmpq

from semialg.core.errors import UndecidedError
from semialg.core.limits import CELLS
from semialg.core.table import PartialTable
from semialg.tensors.certificates import ProbabilityVectors, SpareMass
from semialg.tensors.check import check_tensor
from semialg.tensors.completion import TensorCompletion, TensorCompletions
from semialg.tensors.lattice import Lattice
from semialg.tensors.mass import Mass
from semialg.tensors.samples import Factors, on_ray, with_free_slice
from semialg.tensors.support import Support

_SAMPLES = 2


def complete_tensor(table: PartialTable) -> TensorCompletions:
    """Every completion if they are finitely many, and otherwise samples."""
    verdict, support = check_tensor(table), Support(table)
    certificate, one = verdict.certificate, fmpq(1)
    found: Iterator[Factors]
    if verdict.completable is None:
        raise UndecidedError(f"undecided: {verdict.note}")
    if not verdict.completable:
        return TensorCompletions(verdict, -1, ())
    if isinstance(certificate, SpareMass):
        mass = Mass(Lattice(support.positive), table.values)
        point = list(certificate.numbers.values())
        # The parameters and the masses of the free slices, with one equation for the sum.
        dimension = len(point) + support.most_slices() - len(support.live) - 1
        if point:
            found = (on_ray(mass, point, direction) for direction in (-1, 1))
        else:
            found = (with_free_slice(mass, point, free) for free in support.free_slices())
    elif support.positive:
        assert isinstance(certificate, ProbabilityVectors)
        dimension, found = 0, iter([{s: (u, u) for s, u in certificate.numbers.items()}])
    else:
        dimension = support.most_slices() - len(table.shape)
        found = (dict.fromkeys(enumerate(cell), (one, one)) for cell in support.unobserved())
    listed: list[TensorCompletion] = []
    for factors in islice(found, _SAMPLES if dimension else None):
        listed.append(TensorCompletion(table.shape, factors))
        CELLS.require(len(listed), "there are at least {} completions", "use semialg check")
    return TensorCompletions(verdict, dimension, tuple(listed))
