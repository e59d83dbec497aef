"""Both engines, and the ideals that go through them, against Singular on the definition."""

import itertools
import pickle
import random

import networkx
import pytest
import sympy

import semialg as sa
from semialg import algebraic_matroid, boundary_ideal
from semialg.models.matrix.cycles import chordless_cycles
from tests.oracles.programs import require, singular

CUBE = list(itertools.product((1, 2), repeat=3))


def assert_is_elimination(ideal, generators):
    pattern = ideal.pattern
    axes = [[f"u{a}x{i}" for i in range(1, n + 1)] for a, n in enumerate(pattern.shape)]
    equations = [
        pattern.name(e) + "-" + "*".join(u[i - 1] for u, i in zip(axes, e, strict=True))
        for e in pattern
    ] + ["+".join(u) + "-1" for u in axes if ideal.name != "cycle"]
    u = list(itertools.chain(*axes))
    answer = singular(
        f"ring r=0,({','.join([*u, *pattern.variables])}),dp;"
        f"ideal J={','.join(['0', *equations])}; J=std(eliminate(J,{'*'.join(u)}));"
        f"ideal I=0{''.join(f',{g}' for g in generators)};"
        f"size(reduce(I,J)); size(reduce(J,std(I))); dim(J)-{len(u)};"
    )
    assert answer.split() == ["0", "0", str(ideal.dimension)], pattern


@pytest.mark.parametrize("engine", ["Singular", "FLINT"])
@pytest.mark.slow
def test_every_class_of_2x2x2(engine, monkeypatch):
    classes = {
        min(
            tuple(sorted(tuple(1 + (e[a] + flip[a]) % 2 for a in axes) for e in subset))
            for axes in itertools.permutations(range(3))
            for flip in CUBE
        )
        for size in range(1, 9)
        for subset in itertools.combinations(CUBE, size)
    }
    assert len(classes) == 21
    for entries in sorted(classes):
        for make in (sa.elimination_ideal, sa.cycle_ideal):
            ideal = make(sa.Pattern((2, 2, 2), entries))
            with monkeypatch.context() as patch:
                if engine == "FLINT":
                    patch.setenv("PATH", "")
                generators = list(ideal.generators())
            assert_is_elimination(ideal, generators)
            assert all(g in ideal for g in generators)


def test_cycles_agree_with_networkx():
    draw = random.Random(1)
    for _ in range(150):
        cells = itertools.product(range(1, 8), repeat=2)
        pattern = sa.Pattern((7, 7), [e for e in cells if draw.random() < 0.4])
        expected = sorted(map(sorted, networkx.chordless_cycles(pattern.to_networkx())))
        found = [
            [f"c{j}" for _, j in a] + [f"r{i}" for i, _ in a] for a, _ in chordless_cycles(pattern)
        ]
        assert sorted(map(sorted, found)) == expected


@pytest.mark.parametrize("pattern", ["3x3:diag", "2x2x2:diag", "xx./..x", "xx.", "xx/x."])
def test_boundary_by_both_methods(pattern):
    (ours,), (literal,) = (
        boundary_ideal(pattern, method=m).generators() for m in ("auto", "groebner")
    )
    assert ours.value in (literal.value, -literal.value)


def test_boundary_of_an_incomplete_block():
    ideal = boundary_ideal("xx./x../..x")
    b = "(m11 + m12)*(m11 + m21)"
    expected = f"(m11 - {b} - m11*m33)^2 - 4*m11*m33*{b}"
    assert expected in ideal and "m11/2" not in ideal and ideal.degrees() == [4]


def test_rank_two():
    require("Singular")
    ideals = [
        sa.elimination_ideal(p, rank=2) for p in ("xxx/xxx/xxx", "xxx/xxx/xx.", "xxx/xxx/x..")
    ]
    assert [(i.dimension, sorted(i.degrees())) for i in ideals] == [(7, [1, 3]), (7, [3]), (7, [])]
    assert all(g in ideal for ideal in ideals for g in ideal.generators())
    assert ideals[0] != sa.elimination_ideal("xxx/xxx/xxx")


def test_round_trips(tmp_path):
    for value in (boundary_ideal("2x2:diag", method="groebner"), algebraic_matroid("xx/xx")):
        sa.save(value, tmp_path / "a.json")
        assert sa.load(tmp_path / "a.json") == value == pickle.loads(pickle.dumps(value))


def test_matroid():
    # K_{2,3} has 12 spanning trees and 3 squares; a tree's polynomial has mn + 1 terms (Rosen).
    matroid = algebraic_matroid("xxx/xxx")
    circuits = list(matroid.circuits())
    trees = [c for c in circuits if not c.empty_slice_count]
    assert (matroid.rank, len(list(matroid.bases())), len(circuits)) == (3, 20, 15)
    assert [matroid.circuit_polynomial(c).term_count() for c in trees] == [7] * 12


def test_giving_up(cli):
    done = cli("ideal", "6x6:diag", "--boundary", "--method", "groebner", "--limit", "seconds=0.3")
    assert (done.status, done.out) == (3, "") and "seconds=0.3" in done.err


def test_an_error_is_no_answer(cli, tmp_path, monkeypatch):
    (tmp_path / "Singular").write_text("#!/bin/sh\necho '   ? error'\necho done\n")
    (tmp_path / "Singular").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("ideal", "xx/x.", "--method", "groebner")
    assert (done.status, done.out) == (3, "") and "? error" in done.err


@pytest.mark.parametrize(
    "words", ["xx --rank 0", "xx --method f4", "xx --cycles --rank 2", "2x2: --boundary"]
)
def test_bad_input(cli, words):
    assert cli("ideal", *words.split()).status == 2


@pytest.mark.parametrize("shape", [(m, n) for m in (1, 2, 3) for n in range(m, 5)])
def test_closed_form_on_every_class(shape):
    for found in sa.pattern_classes(shape):
        ideal = sa.elimination_ideal(found.pattern)
        assert_is_elimination(ideal, ideal.generators())


def test_closed_form_on_larger_patterns():
    draw = random.Random(2)
    for shape in [(4, 4), (4, 5), (5, 5)] * 6:
        cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
        ideal = sa.elimination_ideal(sa.Pattern(shape, draw.sample(cells, sum(shape) + 1)))
        assert_is_elimination(ideal, ideal.generators())


@pytest.mark.parametrize("spelling", ["xxx/xx./x..", "xx/xx", "xxx/xxx", "xx./xx./..x", "x./.x"])
def test_gens_generate_and_none_is_redundant(spelling):
    ideal = sa.elimination_ideal(spelling)
    gens, symbols = [f.to_sympy() for f in ideal.gens()], sympy.symbols(ideal.pattern.variables)

    def basis(polynomials):
        return sympy.groebner(polynomials, *symbols, order="grevlex")

    assert basis(gens) == basis([f.to_sympy() for f in ideal])
    assert all(basis(gens[:k] + gens[k + 1 :]) != basis(gens) for k in range(len(gens)))
