"""The polynomial maps whose kernels are our prime ideals."""

import math
import random
from collections.abc import Callable, Sequence

from flint import fmpq_mpoly, fmpz_mat, fmpz_mpoly

from semialg.algebra.polynomial import Polynomial
from semialg.base.errors import InputError, quoted
from semialg.base.limits import TERMS, is_allowed
from semialg.base.progress import Search, timed
from semialg.base.shapes import Entry
from semialg.engines import child
from semialg.engines.groebner import eliminate
from semialg.notation.evaluation import composed, evaluate, integer_multiple
from semialg.notation.expansion import Size, unit_sizes
from semialg.notation.formulas import Expression, FlintExpanded, rational_ring, ring
from semialg.orbit.polynomial import orbit_polynomial
from semialg.tables.design import margins
from semialg.tables.lattice import independent_entries
from semialg.tables.pattern import Pattern

# FLINT cannot be interrupted, so a substitution that may have more terms gets its own process.
_QUICK_TERMS = 10**6


def has_blocks(pattern: Pattern) -> bool:
    """Whether it is a matrix, or has no two entries in one slice."""
    return pattern.order == 2 or pattern.is_diagonal


def boundary_blocks(pattern: Pattern) -> list[tuple[Entry, ...]]:
    """The entries of each block whose sum b_l enters Σ b_l^(1/d) = 1."""
    if pattern.order == 2:
        return [component.entries for component in pattern.components]
    return [(entry,) for entry in pattern]


def images(pattern: Pattern, name: str, rank: int) -> list[fmpz_mpoly]:
    """Each observed entry as a polynomial in free parameters."""
    rank = min(rank, math.prod(pattern.shape) // max(pattern.shape))
    size = rank * (len(pattern.used_slices) + 1)
    TERMS.require(size * (size + len(pattern)), "the parametrisation has {} exponents")
    context = ring([f"u{k}" for k in range(size + 1)])
    fresh, one = iter(context.gens()), context.constant(1)

    def vector(indices: Sequence[int], sums_to_one: bool = True) -> dict[int, fmpz_mpoly]:
        if not sums_to_one:
            return {index: next(fresh) for index in indices}
        free = [next(fresh) for _ in indices[1:]]
        return dict(zip(indices, [*free, one - sum(free)], strict=True))

    def outer(entries: Sequence[Entry], weight: fmpz_mpoly) -> dict[Entry, fmpz_mpoly]:
        used = [sorted(set(axis)) for axis in zip(*entries, strict=True)]
        # An empty slice takes up the rest of its axis, which leaves the others free.
        factors = [
            vector(axis, name == "boundary" or (name == "elimination" and len(axis) == n))
            for axis, n in zip(used, pattern.shape, strict=False)
        ]
        return {e: weight * math.prod(map(dict.__getitem__, factors, e)) for e in timed(entries)}

    if name == "boundary" and not has_blocks(pattern):
        # The table of least mass has the marginals of some weights on the entries.
        basis = independent_entries(pattern.entries)
        shares = margins(zip(basis, vector(range(len(basis))).values(), strict=True))
        return [math.prod(shares[line] for line in enumerate(entry)) for entry in timed(pattern)]
    if name == "boundary":
        blocks = boundary_blocks(pattern)
        values: dict[Entry, fmpz_mpoly] = {}
        for block, root in zip(blocks, vector(range(len(blocks))).values(), strict=True):
            values |= outer(block, root**pattern.order)
        return [values[entry] for entry in pattern]
    terms = [outer(pattern.entries, weight) for weight in vector(range(rank)).values()]
    return [sum(term[entry] for term in terms) for entry in pattern]


def kernel(variables: Sequence[str], values: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """The relations among the values, by elimination."""
    if not values:
        return []
    context = ring([*values[0].context().names(), *variables])
    graph = timed(zip(context.gens()[-len(values) :], values, strict=True))
    return eliminate([x - value.project_to_context(context) for x, value in graph], variables)


def _only_entries(polynomial: object, pattern: Pattern) -> Polynomial:
    f = Polynomial(polynomial)
    for name in sorted(set(f.variables) - set(pattern.variables)):
        if f.diff(name):
            raise InputError(f"{quoted(name)} is not an observed entry")
    return f


def in_entries(polynomial: object, pattern: Pattern) -> fmpz_mpoly:
    """A multiple of anything that makes a polynomial, in the ring of the entries."""
    f = integer_multiple(_only_entries(polynomial, pattern).to_flint())
    return f.project_to_context(ring(pattern.variables))


def vanishes(
    polynomial: object,
    pattern: Pattern,
    values: Sequence[fmpz_mpoly],
    generator: Callable[[], fmpz_mpoly | None] = lambda: None,
) -> bool:
    """Whether the polynomial becomes zero when each entry is replaced by its image.

    If one ``generator`` gives all such polynomials, a division by it is far quicker.
    """
    f = _only_entries(polynomial, pattern)
    image = dict(zip(pattern.variables, values, strict=True))
    draw = random.Random(0)
    point = [draw.getrandbits(30) for _ in (values[0].context().names() if values else ())]
    # One value that is not zero proves a no, at far less cost than the substitution.
    if f({x: image[x](*point) if x in image else 0 for x in f.variables}):
        return False
    if not values:
        return True
    if (divisor := generator()) is not None:
        return not divmod(in_entries(f, pattern), divisor)[1]
    # FLINT substitutes fastest into terms, but a product of few factors can have too many.
    formula = f.formula()
    with Search(what := "the test of membership"):
        terms = evaluate(formula, unit_sizes(f.variables), lambda _: Size(1)).terms
        if terms <= len(str(formula)):
            formula = f.expand().formula()
        used = {x: FlintExpanded(image.get(x, 0 * values[0])) for x in f.variables}
        sizes = {x: Size.of(value.value) for x, value in used.items()}
        is_quick = evaluate(formula, sizes, lambda _: Size(1)).terms <= _QUICK_TERMS
        names = values[0].context().names()
        return child.call_unless(is_quick, what, _becomes_zero, formula, used, names)


def _becomes_zero(
    formula: Expression, images: dict[str, FlintExpanded], parameters: Sequence[str]
) -> bool:
    values = {x: fmpq_mpoly(image.value) for x, image in images.items()}
    return not evaluate(formula, values, rational_ring(parameters).constant)


def _require_small_boundary(pattern: Pattern) -> None:
    p = orbit_polynomial(pattern.order, len(boundary_blocks(pattern)))
    degree = min(p.degree, 2**64)
    size = math.comb(degree + len(pattern), min(degree, len(pattern), 200))
    TERMS.require(size, "the boundary may have {} terms", "use describe --positive")
    p.require_terms()


def has_quick_boundary(pattern: Pattern) -> bool:
    """Whether the boundary ideal has a closed form that is within the limits."""
    is_closed = pattern.order > 2 or all(block.is_complete for block in pattern.components)
    is_known = bool(pattern.entries) and has_blocks(pattern) and is_closed
    return is_known and is_allowed(_require_small_boundary, pattern)


def block_boundary(pattern: Pattern) -> Expression:
    """p_{d,s} at the sums of complete blocks. Its constant term makes saturation needless."""
    _require_small_boundary(pattern)
    blocks = boundary_blocks(pattern)
    p = orbit_polynomial(pattern.order, len(blocks))
    x = dict(zip(pattern, ring(pattern.variables).gens(), strict=True))
    sums = [sum(x[entry] for entry in block) for block in blocks]
    return FlintExpanded(composed(p.to_flint(), sums), ascending=True)


def image_dimension(values: list[fmpz_mpoly], relations: list[fmpz_mpoly]) -> int:
    """The dimension of a map's image, given generators of its kernel.

    At any point the map's Jacobian bounds it below and that of the relations bounds it above.
    At a general point the bounds meet, so the answer is proved.
    """
    if not relations:
        return len(values)

    def gradient(f: fmpz_mpoly, at: list[int]) -> list[int]:
        return [f.derivative(k)(*at) if degree > 0 else 0 for k, degree in enumerate(f.degrees())]

    def jacobian_rank(functions: list[fmpz_mpoly], at: list[int]) -> int:
        return fmpz_mat([gradient(f, at) for f in timed(functions)]).rank()

    draw = random.Random(0)
    with Search("the search for the dimension", "use a smaller pattern"):
        while True:
            point = [draw.getrandbits(30) for _ in values[0].context().names()]
            lower = jacobian_rank(values, point)
            if lower == len(values) - jacobian_rank(relations, [f(*point) for f in values]):
                return lower
