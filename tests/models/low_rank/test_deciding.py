"""The searches above rank one, and their certificates. z3 is only the judge here."""

import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy
import pytest
from flint import fmpq

import semialg as sa
from semialg.models.low_rank import deciding
from semialg.models.low_rank.box_tree import GRID_BITS, BoxTree, _Leaves
from semialg.models.low_rank.certificates import LowRankWitness
from semialg.models.low_rank.certified_terms import certified_terms
from semialg.models.low_rank.descent import Descent
from semialg.models.shared.completion import mixture
from tests.oracles.edits import edits
from tests.oracles.mixtures import (
    assert_is_mixture,
    completable,
    random_values,
    seeded_mixture,
    some_of,
)

HEXAGON_NO = ".2,.1,?;?,.2,.1;.1,?,.2"
POOLS = [range(1, 30), [0, 0, 1, 1, 2, 5], [1, 2], [1, 30, 1000]]


@pytest.fixture(autouse=True)
def without_z3(monkeypatch):
    def refuse(*question):
        raise sa.GaveUpError("z3 is not asked")

    monkeypatch.setattr(deciding, "completion_by_z3", refuse)


def kind(verdict):
    return verdict.certificate and verdict.certificate.kind


@pytest.mark.parametrize(
    ("shape", "rank"),
    [
        ((3, 3), 2),
        ((4, 5), 2),
        ((6, 6), 2),
        ((7, 3), 2),
        ((5, 5), 3),
        ((2, 2, 3), 2),
        ((3, 3, 3), 2),
    ],
)
@pytest.mark.parametrize("pool", POOLS, ids=["plain", "zeros", "ties", "uneven"])
def test_a_table_that_is_completable_by_construction_is_completed(shape, rank, pool):
    draw, model, answers = random.Random(f"{shape}{pool}"), sa.Mixture(rank), []
    for _ in range(8):
        values = some_of(draw, seeded_mixture(draw, shape, rank, pool), draw.uniform(0.3, 0.9))
        with sa.limits(boxes=20_000):
            verdict = sa.check(table := sa.PartialTable(shape, values), model=model)
        answers.append(verdict.completable)
        if verdict.completable:
            found = sa.completions(table, model=model)
            assert sa.verify(verdict) and found.completions[0] in found
            assert_is_mixture(found.completions[0], table, rank)
    assert False not in answers and answers.count(None) <= 1


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 3)])
@pytest.mark.slow
def test_agreement_with_z3(shape):
    draw, kinds, judged = random.Random(shape[0]), Counter(), 0
    for number in range(40):
        values = some_of(draw, seeded_mixture(draw, shape, 3), draw.uniform(0.4, 0.75))
        if number % 2:
            values = random_values(draw, sa.Pattern(shape, values), 2)
        scale = fmpq(draw.randint(60, 95), 100) / (sum(values.values()) or 1)
        values = {entry: x * scale for entry, x in values.items()}
        verdict = sa.check(sa.PartialTable(shape, values), rank=2)
        assert sa.verify(verdict), values
        answer = completable(shape, values, 2, 0.5)
        assert answer in (None, verdict.completable), values
        kinds[kind(verdict)] += 1
        judged += answer is not None
    assert judged >= 10 and kinds["tree of boxes"] and kinds["low-rank completion"]


@pytest.mark.parametrize(
    ("data", "expected", "inner"),
    [
        (".1,0,0,?;0,.1,0,?;0,0,.1,?", "nonzero minors", None),
        ("1/20,1/20,0,?;1/20,0,1/20,?;0,1/20,?,?", "forced entries", None),
        (".01,.02,.03,?;.02,.01,.03,.04;.03,.03,?,.05;?,.01,.02,.02", "forced entries", "minors"),
        (".1,.2,.1,?;.2,.1,.05,?;.1,.1,?,.02", "forced entries", "wrong sum"),
        (".3,.01,?;?,.3,?;.01,?,.1", "heavy blocks", None),
        (HEXAGON_NO, "tree of boxes", None),
    ],
)
def test_the_shortest_no_is_given(data, expected, inner):
    verdict = sa.check(data, rank=2)
    then = getattr(verdict.certificate, "then", None)
    assert kind(verdict) == expected and (inner in then.kind if inner else then is None)
    table = verdict.table
    assert sa.verify(verdict) and not completable(table.shape, table.values, 2, 0.3)


def test_a_tensor_is_refuted_by_a_flattening():
    values = {(1, 1, 1): 0.2, (2, 1, 2): 0.2, (3, 2, 1): 0.2}
    zeros = {(i, *rest): 0 for i in (1, 2, 3) for rest in ((1, 1), (1, 2), (2, 1))}
    verdict = sa.check(zeros | values, rank=2)
    assert kind(verdict) == "flattening" and sa.verify(verdict) and "3x4 matrix" in str(verdict)
    assert sa.check(zeros | values, rank=3) and not sa.verify(replace(verdict, rank=3))


@pytest.mark.parametrize("pool", POOLS[:2], ids=["plain", "zeros"])
def test_half_of_a_large_matrix_is_completed_by_linear_algebra(pool, monkeypatch):
    monkeypatch.setattr(deciding._Searches, "certificate", None)
    draw = random.Random(0)
    full = seeded_mixture(draw, (100, 100), 2, pool)
    values = some_of(draw, full, 0.5)
    (completion,) = sa.completions(sa.PartialTable((100, 100), values), rank=2)
    assert all(completion[entry] == x for entry, x in full.items())
    values[max(values, key=values.get)] *= fmpq(1001, 1000)
    assert kind(sa.check(sa.PartialTable((100, 100), values), rank=2)) == "nonzero minors"


def test_exact_data_without_a_short_cycle_is_completed():
    """The incidences of the projective plane of order 4: no minor of size two is observed."""
    full = seeded_mixture(random.Random(0), (21, 21), 2)
    entries = [(i + 1, (i + k) % 21 + 1) for i in range(21) for k in (0, 1, 4, 14, 16)]
    found = sa.completions(sa.PartialTable((21, 21), {e: full[e] for e in entries}), rank=2)
    assert found.count is None and all(found.completions[0][e] == x for e, x in full.items())


def in_balls():
    """A verdict on a full 2×2×2 block whose two terms are irrational."""
    block = sa.read_table([[[30, 11], [12, 9]], [[10, 8], [7, 13]]], total=200)
    descent = Descent(table := sa.PartialTable((2, 2, 3), block.values), 2)
    terms = certified_terms(descent, next(descent.solutions()))
    return sa.Verdict(table, True, LowRankWitness(mixture(terms, sa.Mixture(2))), rank=2)


def test_a_completion_in_balls(tmp_path):
    verdict = in_balls()
    completion = verdict.certificate.filling
    assert completion.is_rounded and not completion.is_exact and sa.verify(verdict)
    assert_is_mixture(completion, verdict.table, 2)
    bounds = [completion.enclosure(entry) for entry in verdict.table.pattern.unobserved()]
    lows, highs = zip(*bounds, strict=True)
    assert sum(lows) < fmpq(1, 2) < sum(highs) < sum(lows) + fmpq(1, 10**15)
    assert "Krawczyk" in sa.export(verdict) and "Krawczyk" in sa.export(verdict, "latex")
    sa.save(completion, tmp_path / "c.json")
    assert sa.load(tmp_path / "c.json") == completion == pickle.loads(pickle.dumps(completion))
    for entry, x in verdict.table.values.items():
        moved = sa.PartialTable((2, 2, 3), verdict.table.values | {entry: x + fmpq(1, 10**15)})
        assert not sa.verify(replace(verdict, table=moved))


def test_a_mixture_is_more_than_a_rank():
    """This matrix has rank 3, and takes four nonnegative terms."""
    data = "1/8,1/8,0,0;0,1/8,1/8,0;0,0,1/8,1/8;1/8,0,0,1/8"
    by_rank = sa.check(data, rank=3)
    assert by_rank and sa.check(data, model="mixture:4")
    assert sa.check(data, model="mixture:3").completable is not True
    assert not sa.verify(replace(by_rank, model=sa.Mixture(3)))
    heavy = sa.check(numpy.where(numpy.eye(4), 0.2, numpy.nan), model="mixture:3")
    assert not heavy and sa.verify(replace(heavy, model=None, rank=2))
    assert not sa.verify(replace(heavy, model=None, rank=3))


def test_a_table_without_terms_is_no_proof_of_a_mixture(loaded):
    data = "1/8,1/8,0,0;0,1/8,1/8,0;0,0,1/8,1/8;1/8,0,0,1/8"
    found = sa.completions(data, rank=3)
    for result in found.verdict, found, found[0]:
        fields = json.loads(sa.export(result, "json"))
        with pytest.raises(sa.InputError):
            loaded(fields | {"model": {"family": "mixture", "rank": 3}})


def test_a_false_no_of_z3_is_refused_without_z3(loaded):
    fields = json.loads(sa.export(sa.check(".1,.05,?;?,.1,.07;.06,?,.12", rank=2), "json"))
    with pytest.raises(sa.InputError, match="does not prove"):
        loaded(fields | {"completable": False, "certificate": {"kind": "unsatisfiable by z3"}})


def test_a_completion_belongs_to_the_sets_of_other_data():
    (exact,) = sa.completions(sa.examples.EXAMPLE_4_3_A, rank=2)
    assert exact in sa.completions(".07,?,?;?,?,?;?,?,?", rank=2)
    assert exact not in sa.completions(".08,?,?;?,?,?;?,?,?", rank=2)
    (symmetric,) = sa.completions(".1,.2;?,?", model="symmetry")
    assert symmetric in sa.completions("?,?;.2,?", model="symmetry")
    rounded = in_balls().certificate.filling
    for value, answer in ("30/200", True), ("31/200", False):
        assert rounded.completes(sa.read_table({(1, 1, 1): value}, shape=(2, 2, 3)), 2) == answer


@pytest.mark.parametrize(
    ("data", "model"),
    [
        ("1/4,1/4,0,0;0,0,1/4,0;0,0,0,1/8;0,0,0,1/8", "mixture:3"),
        ("1/4,1/4,0,0;0,0,1/4,0;0,0,0,1/8;0,0,0,?", "mixture:3"),
        ([[[0.3, 0.11], [0.12, 0.09]], [[0.1, 0.08], [0.07, None]]], "mixture:2"),
    ],
)
def test_one_candidate_is_the_whole_set(data, model):
    (completion,) = sa.completions(data, model=model)
    assert_is_mixture(completion, sa.read_table(data), int(model[-1]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("tiny", ["1e-30", "1e-200", "1e-400"])
def test_entries_beyond_floats_are_never_refuted(tiny):
    draw, pool = random.Random(0), [1, 2, int(1 / Fraction(tiny))]
    for _ in range(4):
        table = sa.PartialTable((4, 4), some_of(draw, seeded_mixture(draw, (4, 4), 2, pool), 0.6))
        with sa.limits(boxes=2000):
            verdict = sa.check(table, rank=2)
        assert verdict.completable is None or (verdict and sa.verify(verdict))
    small = sa.read_table(HEXAGON_NO, total=1 / Fraction(tiny))
    with sa.limits(boxes=2000):
        assert sa.check(small, rank=2).completable is not False


def test_an_undecided_case_says_how_near_the_search_came(cli):
    done = cli("check", HEXAGON_NO, "--rank", 2, "--limit", "boxes=5")
    said = " ".join(done.out.split())
    assert done.status == 3 and "misses an entry or the sum 1 by" in said and "still open" in said


@pytest.mark.parametrize("bits", [GRID_BITS, 256])
@pytest.mark.parametrize("pool", POOLS, ids=["plain", "zeros", "ties", "uneven"])
def test_no_box_around_a_true_pair_is_a_leaf(bits, pool):
    draw, one = random.Random(bits), 2**GRID_BITS
    for _ in range(60):
        m, n = draw.randint(2, 5), draw.randint(1, 5)
        edges = [
            [Fraction(x + (i == k)) for i, x in enumerate(draw.choices(pool, k=m))] for k in (0, 1)
        ]
        a, c = ([x / sum(edge) for x in edge] for edge in edges)
        columns = [draw.choices(pool, k=2) for _ in range(n)]
        mass = sum(map(sum, columns)) or 1
        full = {
            (i + 1, j): fmpq(str((x * a[i] + y * c[i]) / mass))
            for i in range(m)
            for j, (x, y) in enumerate(columns, 1)
        }
        shape = m, n + (not any(full.values()))
        table = sa.PartialTable(shape, some_of(draw, full, draw.uniform(0.3, 1)))
        corner = numpy.array([[int(x * one) for x in edge] for edge in (a, c)])[:, :, None]
        widths = numpy.random.default_rng(m).integers(0, 2 ** numpy.arange(30), (2, 2, m, 30))
        low, high = (corner - widths[0]).clip(0), (corner + 1 + widths[1]).clip(0, one)
        leaves = _Leaves(BoxTree(0, tuple(range(1, m + 1)), ()), table, bits)
        assert leaves.open_ones(low, high)[0].shape == low.shape


def changed_trees(tree, draw):
    yield tree
    yield replace(tree, axis=1 - tree.axis)
    yield replace(tree, lines=tree.lines[::-1])
    yield replace(tree, lines=tree.lines[:2], levels=(".",))
    yield replace(tree, levels=())
    for depth, level in enumerate(tree.levels):
        yield replace(tree, levels=(*tree.levels[:depth], "." * len(level)))
        yield replace(tree, levels=tree.levels[: depth + 1])
        k = draw.randrange(len(level))
        edited = level[:k] + draw.choice(".abcABCz") + level[k + 1 :]
        yield replace(tree, levels=(*tree.levels[:depth], edited, *tree.levels[depth + 1 :]))


@pytest.mark.parametrize("shape", [(3, 3), (3, 5), (4, 4)])
def test_no_tree_refutes_completable_data(shape):
    """Each tree is for a multiple of the data, and as near to it as makes a no."""
    draw, trees = random.Random(shape[1]), 0
    for _ in range(12):
        values = some_of(draw, seeded_mixture(draw, shape, 2), 0.6)
        table = sa.PartialTable(shape, values)
        for mass in range(60, 100, 8):
            scale = fmpq(mass, 100) / sum(values.values())
            heavier = sa.PartialTable(shape, {e: x * scale for e, x in values.items()})
            if kind(no := sa.check(heavier, rank=2)) == "tree of boxes":
                trees += 1
                for tree in changed_trees(no.certificate, draw):
                    assert not sa.verify(replace(no, table=table, given=tree))
                break
    assert trees >= 2


SAVED = {
    "tree": lambda: sa.check(HEXAGON_NO, rank=2),
    "blocks": lambda: sa.check(".3,?,?;?,.3,?;?,?,.1", rank=2),
    "forced": lambda: sa.check(".1,.2,.1,?;.2,.1,.05,?;.1,.1,?,.02", rank=2),
    "terms": lambda: sa.check("1/4,?,?;?,1/4,?;?,?,1/9", rank=2),
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.slow
def test_every_edit_of_a_file_is_refused_or_true(name, loaded):
    saved, refused = json.loads(sa.export(SAVED[name](), "json")), 0
    for _, fields in (changes := list(edits(saved))):
        try:
            verdict = loaded(fields)
        except (sa.InputError, sa.LimitError):
            refused += 1
            continue
        table = verdict.table
        if fields["data"] != saved["data"] or verdict.rank != 2:
            answer = completable(table.shape, table.values, verdict.rank, 0.2)
            assert answer in (None, verdict.completable), fields
        else:
            assert verdict.completable == saved["completable"]
        assert sa.export(verdict) and sa.export(verdict, "latex")
    assert refused > len(changes) // 2


def test_no_edit_of_an_enclosure_proves_data_that_is_no_mixture(loaded):
    saved = json.loads(sa.export(in_balls(), "json"))
    # A sum above 1 has no completion, whatever the balls.
    saved["data"]["values"][0] = "3/4"
    for _, certificate in edits(saved["certificate"]):
        with pytest.raises((sa.InputError, sa.LimitError)):
            loaded(saved | {"certificate": certificate})


@pytest.mark.parametrize(
    "make",
    [
        lambda: sa.completions(".1,.05,?;?,.1,.07;.06,?,.12", rank=2),
        lambda: sa.completions({(1, 1, 1): 0.2, (2, 2, 2): 0.3}, rank=2),
        lambda: sa.completions({(1, 1, 1): 0.01, (2, 2, 2): 0.03}, rank=2),
        lambda: sa.completions(numpy.where(numpy.eye(4), 0.15, numpy.nan), model="mixture:3"),
    ],
)
def test_samples_say_so_and_load_back(make, tmp_path):
    found = make()
    assert found and (found.dimension, found.count) == (None, None)
    assert "not known how many" in " ".join(sa.export(found).split())
    with pytest.raises(TypeError, match="not known"):
        len(found)
    with pytest.warns(sa.PartialWarning, match="only samples"):
        (sample,) = iter(found)
    for result in found, sample:
        sa.save(result, tmp_path / "r.json")
        for again in sa.load(tmp_path / "r.json"), pickle.loads(pickle.dumps(result)):
            assert again == result and again.model == found.model
