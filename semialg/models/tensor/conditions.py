"""Square-root-free conditions on positive entries, in the three cases that have them here."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpz_mat, fmpz_mpoly

from semialg.base.errors import GaveUpError
from semialg.base.limits import CONJUGATES, TERMS
from semialg.base.shapes import Entry
from semialg.models.shared.cells import Alternatives, Relations
from semialg.models.shared.mass import Diagonal
from semialg.models.tensor.positive_root import has_positive_root
from semialg.notation.formulas import ONE, Expression, FlintExpanded, Symbol, product, ring, total
from semialg.notation.systems import Definition, Relation
from semialg.orbit.power_sums import newton, taylor_coefficient
from semialg.tables.lattice import Lattice
from semialg.tables.pattern import Pattern


def positive_conditions(pattern: Pattern, support: tuple[Entry, ...], free: bool) -> Alternatives:
    """The conditions on the positive entries ``support``."""
    lattice = Lattice(support)
    symbols = tuple(map(pattern.symbol, support))
    varying = [len(axis) for axis in lattice.axes if len(axis) > 1]
    if len(varying) > 1 and set(varying) == {len(support)}:
        return [(Diagonal(len(varying), symbols),)]
    if lattice.parameters > 1:
        raise GaveUpError(f"the positive entries leave {lattice.parameters} free parameters")
    equations = binomial_equations(pattern, lattice)
    binomials = (Relations(equations),) if equations else ()
    powers, kernel = lattice.integral_solution()
    numerators, degree = powers.numer_denom()
    rows = [[int(a) for a in row] for row in numerators.tolist()]
    if not lattice.parameters:
        return [(*binomials, _constant_mass(lattice, symbols, rows, int(degree), free))]
    if degree > 1:
        raise GaveUpError("the positive entries leave a free parameter and need roots")
    slopes = [int(a) for a in kernel.entries()]
    return [(*binomials, c) for c in _one_parameter(lattice, symbols, rows, slopes)]


def binomial_equations(pattern: Pattern, lattice: Lattice) -> tuple[Relation, ...]:
    """The equations that positive data of rank one satisfies."""
    return tuple(
        Relation(
            product(pattern.symbol(e) ** a for e, a in binomial.items() if a > 0),
            "=",
            product(pattern.symbol(e) ** -a for e, a in binomial.items() if a < 0),
        )
        for binomial in lattice.binomials()
    )


def _monomial(symbols: Sequence[Symbol], exponents: Sequence[int]) -> Expression:
    return product(t**a for t, a in zip(symbols, exponents, strict=True))


def _cleared(lattice: Lattice, rows: list[list[int]]) -> tuple[list[list[list[int]]], list[int]]:
    """Each axis' monomials over their gcd, and the product of these gcds."""
    axes = [[rows[s] for s in axis] for axis in lattice.axes]
    least = [list(map(min, zip(*axis, strict=True))) for axis in axes]
    cleared = [
        [[a - b for a, b in zip(row, low, strict=True)] for row in axis]
        for axis, low in zip(axes, least, strict=True)
    ]
    return cleared, list(map(sum, zip(*least, strict=True)))


def _expanded_mass(
    lattice: Lattice, rows: list[list[int]], names: Sequence[str], degree: int = 1
) -> tuple[fmpz_mpoly, list[int]]:
    """A polynomial and the exponents of a denominator, which are multiples of ``degree``."""
    TERMS.require(math.prod(map(len, lattice.axes)), "the total mass has {} terms")
    axes, shift = _cleared(lattice, rows)
    below = [max(0, -(a // degree) * degree) for a in shift]
    context = ring(names)
    mass = context.from_dict({tuple(a + b for a, b in zip(shift, below, strict=True)): 1})
    for axis in axes:
        mass *= context.from_dict(dict(Counter(map(tuple, axis))))
    return mass, below


def _constant_mass(
    lattice: Lattice, symbols: Sequence[Symbol], rows: list[list[int]], degree: int, free: bool
) -> Relations:
    label = "the total mass is " + ("at most 1" if free else "1")
    if degree == 1:
        axes, shift = _cleared(lattice, rows)
        sums = (total(_monomial(symbols, row) for row in axis) for axis in axes)
        above = product([_monomial(symbols, [max(a, 0) for a in shift]), *sums])
        unit = _monomial(symbols, [max(-a, 0) for a in shift])
        return Relations((Relation(above, "<=" if free else "=", unit),), type=label)
    # The mass has positive terms, so no conjugate is larger, and the derivatives of Q decide.
    count = _conjugate_count(rows, degree)
    names = [t.name for t in symbols]
    mass, below = _expanded_mass(lattice, rows, names, degree)
    bound = math.comb(len(mass) + count - 1, count)
    TERMS.require(bound, "the norm of the total mass has up to {} terms")
    context = mass.context()
    traces = [context.constant(1)]
    for k in range(1, count + 1):
        kept = ((a, c) for a, c in (mass**k).terms() if not any(x % degree for x in a))
        traces.append(
            context.from_dict({tuple(x // degree for x in a): c * count for a, c in kept})
        )
    parts = enumerate(newton(traces)[1:], 1)
    definitions = tuple(Definition(f"p{j}", FlintExpanded(part)) for j, part in parts)
    p = [ONE, *(Symbol(part.name) for part in definitions)]
    unit = _monomial(symbols, [a // degree for a in below])
    relations = tuple(
        Relation(taylor_coefficient(p, k, unit), ">=" if k or free else "=")
        for k in reversed(range(count))
    )
    return Relations(relations, definitions, f"{label}, with roots of entries")


def _conjugate_count(rows: list[list[int]], degree: int) -> int:
    """The order of the group that the exponents generate modulo the integers."""
    size = len(rows[0])
    periods = [[degree * (i == j) for j in range(size)] for i in range(size)]
    hermite = fmpz_mat(rows + periods).hnf()
    count = int(math.prod(fmpq(degree, hermite[i, i]) for i in range(size)))
    CONJUGATES.require(count, "the total mass has {} conjugates")
    return count


def _one_parameter(
    lattice: Lattice, symbols: Sequence[Symbol], rows: list[list[int]], slopes: list[int]
) -> Iterator[Relations]:
    """M(x) = 1 has a positive root. M is unbounded, so a free slice changes nothing."""
    names = [t.name for t in symbols]
    extended = [[*row, slope] for row, slope in zip(rows, slopes, strict=True)]
    mass, below = _expanded_mass(lattice, extended, [*names, "x"])
    equation = mass - mass.context().from_dict({tuple(below): 1})
    step = math.gcd(*(int(a[-1]) for a in equation.monoms()))
    degree = int(equation.degrees()[-1]) // step
    alternatives = has_positive_root(degree, below[-1] // step)
    coefficients: list[dict[tuple[int, ...], int]] = [{} for _ in range(degree + 1)]
    for (*exponents, power), c in equation.terms():
        coefficients[power // step][tuple(exponents)] = c
    definitions = tuple(
        Definition(f"c{j}", FlintExpanded(ring(names).from_dict(terms)))
        for j, terms in enumerate(coefficients)
    )
    label = f"an equation of degree {degree} has a positive root"
    for signs in alternatives:
        yield Relations(signs.relations, definitions + signs.definitions, label)
