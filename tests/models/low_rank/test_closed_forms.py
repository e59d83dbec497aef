"""Mixtures on diagonals and on fully observed blocks."""

import itertools
import math
import pickle
import random
import re
from fractions import Fraction

import pytest
import sympy
from flint import fmpq

import semialg as sa
from tests.oracles import readers, systems
from tests.oracles.mixtures import (
    assert_is_mixture,
    numerical_mass,
    partition_mass,
    seeded_mixture,
)


def diagonal(values, order=2, spare=0):
    entries = {(i,) * order: fmpq(str(Fraction(x))) for i, x in enumerate(values, 1)}
    return sa.PartialTable((len(values) + spare,) * order, entries)


def scaled(table, factor):
    return sa.PartialTable(table.shape, {e: x * factor for e, x in table.values.items()})


def test_known_values():
    for values, mass in [
        (["1/4", "1/4", "1/9"], "17/18"),
        (["0.3", "0.3", "0.1"], "7/10 + 2*sqrt(3/100)"),
        (["1/8"] * 4, "1"),
    ]:
        table, mass = diagonal(values), sa.RealAlgebraic(mass)
        assert sa.least_mass(table, model="mixture:2") == mass
        assert bool(verdict := sa.check(table, rank=2)) == (mass <= 1) and sa.verify(verdict)
    assert sa.check(diagonal(["0.3", "0.3", "0.1"]), rank=2).certificate.kind == "heavy blocks"


@pytest.mark.parametrize(("order", "rank"), [(2, 2), (2, 3), (3, 2), (4, 3)])
def test_diagonals_on_both_sides_of_the_least_mass(order, rank):
    draw, model = random.Random(order * rank), sa.Mixture(rank)
    for _ in range(12):
        values = draw.choices([0, 1, 1, 2, 4, 8, 9, 27, 50], k=draw.randint(1, 5))
        table = diagonal([*values, 3], order, draw.randint(0, 1))
        mass = sa.least_mass(table, model=model)
        expected = partition_mass(table.values.values(), order, rank)
        assert float(mass) == pytest.approx(float(expected), rel=1e-13)
        low, high = mass.enclosure(80)
        inside = scaled(table, 1 / fmpq(high))
        assert sa.check(inside, model=model)
        no = sa.check(scaled(table, (1 + fmpq(1, 10**20)) / low), model=model)
        assert not no and sa.verify(no) and sa.verify(sa.check(inside, model=model))
        for completion in sa.completions(inside, model=model).completions:
            assert_is_mixture(completion, inside, rank)


def block_table(draw, shapes, ranks, pool):
    values, corner = {}, [0] * len(shapes[0])
    for shape, rank in zip(shapes, ranks, strict=True):
        size = draw.randint(1, 9)
        for entry, x in seeded_mixture(draw, shape, rank, pool).items():
            values[tuple(map(sum, zip(entry, corner, strict=True)))] = x * size / 20
        corner = list(map(sum, zip(shape, corner, strict=True)))
    return sa.PartialTable(tuple(corner), values)


@pytest.mark.parametrize(
    ("shapes", "ranks", "terms"),
    [
        ([(2, 2), (2, 2)], [2, 2], 2),
        ([(2, 3), (1, 1), (1, 2)], [2, 1, 1], 2),
        ([(1, 2), (2, 1), (1, 1), (1, 1)], [1, 1, 1, 1], 3),
        ([(1, 2, 2), (1, 1, 1), (1, 1, 1)], [1, 1, 1], 2),
    ],
)
@pytest.mark.parametrize("pool", [range(1, 9), [0, 1, 2, 5]], ids=["positive", "zeros"])
@pytest.mark.slow
def test_blocks_against_numerical_minimisation(shapes, ranks, terms, pool):
    table, model = block_table(random.Random(1), shapes, ranks, pool), sa.Mixture(terms)
    mass = sa.least_mass(table, model=model)
    assert float(mass) == pytest.approx(numerical_mass(table.shape, table.values, terms), rel=1e-4)
    low, high = mass.enclosure(40)
    for inside in scaled(table, 1 / fmpq(high)), scaled(table, 1 / (2 * fmpq(high))):
        (completion, *_) = sa.completions(inside, model=model).completions
        assert_is_mixture(completion, inside, terms)
        assert not completion.is_rounded and completion.completes(inside, model=model)
    assert not sa.check(scaled(table, fmpq(1001, 1000) / low), model=model)


def test_the_mass_of_what_has_no_closed_form_or_no_table(cli):
    assert sa.least_mass("1,0,0;0,1,0;0,0,1", model="mixture:2") == math.inf
    assert sa.least_mass("1,0,0;0,1,0;0,0,1", model="mixture:3") == 3
    assert sa.least_mass("1,2,3;2,3,4;3,4,?", model="mixture:2") == 27
    assert cli("mass", ".1,.1,?;?,.1,.1;.1,?,.1", "--rank", 2).status == 3
    assert cli("mass", ".1,?;?,.1", "--rank", 3).status == 2


def test_a_no_by_mass_names_the_total(cli):
    done = cli("check", "30,?,?;?,30,?;?,?,10", "--total", 100, "--rank", 2)
    assert "changes at the total ≈104.641" in done.out
    assert sa.least_mass("30,?;?,30", rank=2) == 60


def test_every_best_partition_gives_a_completion():
    found = sa.completions(table := diagonal(["1/8"] * 4), rank=2)
    pairs = {tuple(j for j in range(1, 5) if c[1, j]) for c in found}
    assert (found.dimension, len(found), pairs) == (0, 3, {(1, 2), (1, 3), (1, 4)})
    assert sa.completions(scaled(table, fmpq(99, 100)), rank=2).count is None
    assert len(sa.completions(diagonal(["1/18"] * 6), rank=2)) == 10
    assert len(sa.completions(diagonal(["1/16"] * 4, order=3), rank=2)) == 3


def test_the_search_over_partitions_has_a_limit_and_equal_blocks_are_cheap():
    draw = random.Random(0)
    table = diagonal([Fraction(draw.randint(100, 999), 10**6) for _ in range(40)])
    assert sa.check(table, rank=2) and not sa.check(scaled(table, 3), rank=2)
    with sa.limits(partitions=5000):
        with pytest.raises(sa.LimitError, match=r"least mass lies in \[0\.4.*limit partitions"):
            sa.least_mass(table, model="mixture:2")
        assert sa.least_mass(diagonal([2] * 41), model="mixture:2") == 2 * (20**2 + 21**2)
        squares = diagonal([k * k for k in range(1, 17)])
        assert sa.least_mass(squares, model="mixture:2") == 2 * 68**2


DESCRIBED = [
    ("3x3:diag", 2),
    ("4x4:diag", 2),
    ("5x5:diag", 2),
    ("5x5:diag", 3),
    ("xx.../..x../..x../...x./.....", 2),
    ("3x3x3:diag", 2),
    ("4x4x4:diag", 2),
    ("3x3x4:111,112,223,334", 2),
    ("2x2x2:diag", 2),
]


def block_sums(pattern, values):
    """Entries that share a slice are of one block, in the patterns above."""
    blocks = []
    for entry, x in zip(pattern, values, strict=True):
        own = next((b for b in blocks if set(enumerate(entry)) & set(enumerate(b[0]))), None)
        if own is None:
            blocks.append(own := [entry, 0])
        own[1] += x
    return [b for _, b in blocks]


def judged_points(pattern, rank):
    """Beside the boundary, far from it, with zeros, and on it. The last has a negative entry."""
    draw, points, truth = random.Random(len(pattern)), [], []
    for _ in range(6):
        ray = [Fraction(draw.choice([0, 1, 2, 3, 7, 20])) for _ in pattern]
        ray[draw.randrange(len(ray))] += 1
        mass = Fraction(float(partition_mass(block_sums(pattern, ray), pattern.order, rank)))
        for scale in "0.3", "0.999999", "1.000001", "1.5", "40":
            points.append([(x * Fraction(scale) / mass).limit_denominator(10**12) for x in ray])
            truth.append(Fraction(scale) < 1)
    ones = [Fraction(1)] * len(pattern)
    mass = partition_mass(block_sums(pattern, ones), pattern.order, rank)
    if abs(mass - round(mass)) < 1e-30:
        points, truth = [*points, [x / round(mass) for x in ones]], [*truth, True]
    return [*points, [Fraction(-1, 99), *[Fraction(0)] * (len(pattern) - 1)]], [*truth, False]


@pytest.mark.parametrize(("spelling", "rank"), DESCRIBED)
def test_every_form_of_a_description(spelling, rank, tmp_path):
    description = sa.describe(spelling, model=sa.Mixture(rank))
    pattern = description.pattern
    points, truth = judged_points(pattern, rank)
    assert list(map(description.contains, points)) == truth
    cells = list(description.cells())
    assert [any(cell.contains(x) for cell in cells) for x in points] == truth
    people = {"text": readers.text_set, "latex": readers.latex_set}
    machines = {"json": readers.json_set, "smtlib": readers.smtlib_set, "sage": readers.script_set}
    forms = [(description.in_full(), people), (description, machines)]
    if len(cells) <= 3:
        forms.append((description.expand(), people | machines))
    for form, formats in forms:
        for format, read in formats.items():
            holds = read(sa.export(form, format), pattern.variables)
            assert list(map(holds, points)) == truth, format
    sa.save(description, tmp_path / "d.json")
    assert sa.load(tmp_path / "d.json") == description == pickle.loads(pickle.dumps(description))
    positive = sa.describe(spelling, positive=True, model=sa.Mixture(rank))
    expected = [t and all(x) for x, t in zip(points, truth, strict=True)]
    assert list(map(positive.contains, points)) == expected


@pytest.mark.parametrize(("spelling", "rank"), [DESCRIBED[1], DESCRIBED[5]])
@pytest.mark.parametrize("format", ["singular", "gp"])
def test_a_description_in_real_systems(spelling, rank, format, tmp_path):
    description = sa.describe(spelling, model=sa.Mixture(rank))
    points, truth = judged_points(description.pattern, rank)
    sa.save(description, tmp_path / "set", format)
    assert getattr(systems, f"in_{format}")(tmp_path / "set", points) == truth


@pytest.mark.parametrize(("spelling", "rank"), [DESCRIBED[k] for k in (0, 1, 3, 4, 5)])
@pytest.mark.parametrize("roots", [False, True])
def test_the_types_in_some_order_are_the_set(spelling, rank, roots):
    description = sa.describe(spelling, model=sa.Mixture(rank))
    pattern = description.pattern
    text = sa.export(description.with_roots() if roots else description)
    body = text.partition("for some order")[2].partition("The sums of the blocks")[0]
    names = [f"b{l + 1}" for l in range(len(block_sums(pattern, [0] * len(pattern))))]
    parts = re.split(r"^Type \d.*", body, flags=re.M)
    types = [readers.text_set(part, names) for part in parts if "\n  " in part]
    points, truth = judged_points(pattern, rank)
    for point, answer in list(zip(points, truth, strict=True))[:-1:2]:
        orders = itertools.permutations(block_sums(pattern, point))
        assert any(holds(order) for order in orders for holds in types) == answer


def test_many_blocks_are_described_by_type_and_refused_by_cell(cli):
    done = cli("describe", "30x30:diag", "--rank", 2)
    assert done.status == 0 and done.out.count("Type") == 15 and "77,558,760 cells" in done.out
    assert sa.describe("30x30:diag", rank=2).contains([Fraction(1, 450)] * 30)
    assert not sa.describe("30x30:diag", rank=2).contains([Fraction(1, 449)] * 30)
    assert "rank at most 2" in str(sa.describe("30x30:diag", rank=2))
    refused = cli("describe", "30x30:diag", "--rank", 2, "--format", "smtlib")
    assert refused.status == 3 and "--lifted" in refused.err


@pytest.mark.parametrize(
    ("spelling", "rank", "count"),
    [("3x3:diag", 2, 3), ("4x4:diag", 2, 7), ("4x4:diag", 3, 6), ("3x3x3:diag", 2, 3)],
)
def test_the_boundary_has_a_hypersurface_for_each_partition(spelling, rank, count, tmp_path):
    ideal, draw = sa.boundary_ideal(spelling, model=sa.Mixture(rank)), random.Random(0)
    factors, order, n = ideal.factors(), ideal.pattern.order, len(ideal.pattern)
    assert len(set(factors)) == count
    assert all(sympy.Poly(f.to_sympy()).is_irreducible for f in factors)
    hit = set()
    for terms in itertools.product(range(rank), repeat=n):
        if len(set(terms)) == rank:
            roots = [draw.randint(1, 999) for _ in terms]
            loads = [
                sum(x for x, t in zip(roots, terms, strict=True) if t == k) for k in range(rank)
            ]
            point = [Fraction(x**order, sum(load**order for load in loads)) for x in roots]
            (vanishing,) = (f for f in factors if not f(*point))
            hit.add(vanishing)
    assert hit == set(factors)
    (generator,) = ideal
    assert generator == math.prod(factors) and generator in ideal and factors[0] not in ideal
    assert ideal.degree == generator.degree and "prime" not in sa.export(ideal.with_degree())
    sa.save(ideal, tmp_path / "i.json")
    assert sa.load(tmp_path / "i.json") == ideal != sa.boundary_ideal(spelling)


def test_a_boundary_with_a_term_for_each_block_is_the_sum():
    ideal = sa.boundary_ideal("xx./..x", rank=2)
    assert ideal.factors() == ideal.gens() == (sa.Polynomial("1 - m11 - m12 - m23"),)
    with pytest.raises(sa.GaveUpError, match="single lines"):
        sa.boundary_ideal("xx./.xx/x.x", model="mixture:2")
