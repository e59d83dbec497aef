"""From a mixture in floats to a proved one, where `exact_terms` does not reach.

As many weights are unknowns as the equations determine, and the others are rounded. Newton's method
finds the unknowns to many digits. They may be rationals, and otherwise balls can hold them.
"""

from dataclasses import replace

import numpy
from flint import arb, fmpq

from semialg.base.precision import precision
from semialg.base.progress import timed
from semialg.base.rationals import simple_fraction, to_float
from semialg.models.low_rank.descent import Descent, Floats
from semialg.models.low_rank.exact_terms import rounded
from semialg.models.shared.mixed import Mixed, entry_of, mass_of

# Newton's method has exact errors and a Jacobian in floats, so a step gains about 40 bits.
_STEPS, _BITS = 14, 400
_RADIUS, _CENTRE_BITS = fmpq(1, 10**20), 50


def certified_terms(descent: Descent, point: Floats) -> Mixed | None:
    """A completion near the point, which has passed its test."""
    table, chosen = descent.table, _independent_weights(descent, point)
    unknowns = tuple((n % descent.rank, descent.slices[n // descent.rank]) for n in chosen)
    for digits in 4, 10:
        terms = [
            {s: rounded(w, digits) for s, w in zip(descent.slices, column, strict=True) if w}
            for column in point.T.tolist()
        ]
        for _ in timed(range(_STEPS)):
            near = numpy.array(
                [[to_float(t.get(s, fmpq(0))) for t in terms] for s in descent.slices]
            )
            errors = [entry_of(terms, entry) - table.values[entry] for entry in descent.entries]
            errors.append(mass_of(terms, len(table.shape)) - 1)
            steps = numpy.linalg.lstsq(
                _relative_slopes(descent, near)[:, chosen],
                numpy.array(list(map(to_float, errors))) / descent.sizes,
                rcond=None,
            )[0]
            for (k, line), step in zip(unknowns, steps.clip(-0.5, 0.5).tolist(), strict=True):
                terms[k][line] -= rounded(step * to_float(terms[k][line]), 15)
        # A true fraction shows among short ones, and the centre of a ball need not be long.
        for bits, balls in (_BITS // 3, ()), (_CENTRE_BITS, unknowns):
            with precision(_BITS):
                short = [{s: _shortened(w, bits) for s, w in term.items()} for term in terms]
            found = Mixed.of(table.shape, short)
            if len(found.terms) == len(terms) or not balls:
                found = replace(found, unknowns=balls, radius=_RADIUS if balls else fmpq(0))
                if found.completes(table):
                    return found
    return None


def _shortened(x: fmpq, bits: int) -> fmpq:
    return simple_fraction(arb(x), bits + max(0, x.q.bit_length() - x.p.bit_length()))


def _relative_slopes(descent: Descent, point: Floats) -> Floats:
    return descent.jacobians(point[None])[0] * point.ravel() / descent.sizes[:, None]


def _independent_weights(descent: Descent, point: Floats) -> list[int]:
    """The places of a basis of the Jacobian's columns, by Gram and Schmidt with pivoting.

    Later axes go first. Fixing weights of the first axis only keeps a rational matrix rational.
    """
    columns, chosen = _relative_slopes(descent, point), []
    axes = descent.axis_of.repeat(descent.rank)
    for least in 1e-3, 1e-8:
        for axis in reversed(range(len(descent.table.shape))):
            while (lengths := numpy.linalg.norm(columns, axis=0) * (axes == axis)).max() > least:
                chosen.append(place := int(lengths.argmax()))
                unit = columns[:, place] / lengths[place]
                columns = columns - numpy.outer(unit, unit @ columns)
    return sorted(chosen)
