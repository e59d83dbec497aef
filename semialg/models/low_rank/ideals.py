"""The equations of sums of R tables of rank one, by elimination.

The sum 1 relates only entries that span the model. Without it the ideal is that of a cone, and is a
sum over the components of the matroid, each of which needs only its own slices.
"""

import math

from flint import fmpz_mpoly

from semialg.algebra.minors import all_minors, minor_count
from semialg.base.errors import LimitError
from semialg.base.limits import TERMS
from semialg.base.progress import timed
from semialg.base.shapes import all_entries, box
from semialg.engines.groebner import eliminate
from semialg.models.families.ranks import HigherRank
from semialg.models.shared import parametrisation
from semialg.models.shared.solver import IdealFacts
from semialg.notation.formulas import ring
from semialg.tables.pattern import Pattern
from semialg.tables.secants import Tangents, most_parameters


def facts(pattern: Pattern, model: HigherRank) -> IdealFacts:
    """The form is "cone" where it is proved that the entries do not span."""
    try:
        tangents = Tangents(pattern.entries, model.rank)
        dimension = model.dimension(pattern.shape)
    except LimitError:
        return IdealFacts("elimination")
    if tangents.bound <= dimension:
        return IdealFacts("cone", tangents.rank if tangents.rank == tangents.bound else None)
    spans = tangents.rank == most_parameters(pattern.shape, model.rank)
    return IdealFacts("elimination", dimension if spans else None)


def of_cone(pattern: Pattern, rank: int) -> list[fmpz_mpoly]:
    tangents, context = Tangents(pattern.entries, rank), ring(pattern.variables)
    parts = tangents.components if tangents.rank == tangents.bound else [list(pattern)]
    found = (f for part in parts for f in _relations(Pattern(pattern.shape, part), rank, "cone"))
    return [f.project_to_context(context) for f in found]


def with_sum(pattern: Pattern, rank: int) -> list[fmpz_mpoly]:
    return _relations(pattern, rank, "elimination")


def _relations(pattern: Pattern, rank: int, form: str) -> list[fmpz_mpoly]:
    """For a matrix, eliminate the unobserved entries from the minors, and perhaps the sum."""
    if pattern.order > 2:
        return parametrisation.kernel(
            pattern.variables, parametrisation.images(pattern, form, rank)
        )
    lines = [range(1, n + 1) for n in pattern.shape]
    rows, columns = map(sorted, map(set, zip(*pattern, strict=True)) if form == "cone" else lines)
    shape = len(rows), len(columns)
    size = min(rank, *shape) + 1
    terms = minor_count(shape, size) * math.factorial(min(size, 20)) + math.prod(shape)
    TERMS.require(terms * math.prod(shape), "the minors have {} exponents", "use a smaller shape")
    variables = ring(list(map(pattern.name, box([rows, columns])))).gens()
    x = dict(zip(all_entries(shape), variables, strict=True))
    minors = [
        sum(sign * math.prod(x[entry] for entry in entries) for sign, entries in minor.terms())
        for minor in timed(all_minors(shape, size))
    ]
    equations = minors if form == "cone" else [sum(variables) - 1, *minors]
    if len(pattern) == len(x) or not equations:
        return equations
    return eliminate(equations, pattern.variables)
