"""Completability of a tensor: the zeros, then the binomials, then the least total mass."""

from __future__ import annotations

from flint import fmpq

from semialg.core.errors import GaveUpError
from semialg.core.table import PartialTable
from semialg.solve.verdict import Certificate, Verdict
from semialg.tensors import certificates
from semialg.tensors.lattice import Lattice
from semialg.tensors.mass import Mass
from semialg.tensors.support import Support


def check_tensor(table: PartialTable) -> Verdict:
    """Decide rank one exactly. A tie that is not settled within the limit is undecided."""
    try:
        certificate = _certificate(table)
    except GaveUpError as error:
        return Verdict(table, None, note=str(error))
    return Verdict(table, certificate.answer, certificate)


def _certificate(table: PartialTable) -> Certificate:
    support = Support(table)
    if support.impossible_zero:
        return certificates.ImpossibleZeros({support.impossible_zero: fmpq(0)})
    if not support.positive:
        if cell := next(support.unobserved(), None):
            return certificates.ProbabilityVectors(dict.fromkeys(enumerate(cell), fmpq(1)))
        return certificates.ImpossibleZeros({})
    lattice = Lattice(support.positive)
    if binomial := certificates.failed_binomial(lattice, table.values):
        return binomial
    least = Mass(lattice, table.values).compare()
    if least.sign > 0:
        return certificates.TooMuchMass(least.weights)
    if least.sign == 0:
        return certificates.ProbabilityVectors(least.factors)
    if lattice.parameters or any(support.free_slices()):
        return certificates.SpareMass({(j,): z for j, z in enumerate(least.point, 1)})
    return certificates.TooLittleMass({})
