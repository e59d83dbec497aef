"""A program written against version 0.1. It passes there, and must pass in every later release."""

import importlib
import inspect
import json
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import pytest
from flint import fmpq

import semialg as sa
from semialg import examples
from semialg.core.result import Result

# Each public name with its parameters, in order. A star marks those that are keywords only.
OFFERED = {
    "semialg": """
        SemialgError InputError GaveUpError LimitError UndecidedError limits Description Ideal
        OrbitPolynomial Stratification Stratum Pattern(source,entries)
        PartialTable(shape,values,labels,rounding) read_table(data) describe(pattern,positive,rank)
        Verdict(table,completable,given,rank,note,tolerance) verify(verdict) strata(pattern,roots)
        check(data,rank,tolerance) completions(data,rank) entry_formulas(pattern) contract(data)
        block_sums(pattern) orbit_polynomial(order,size,basis,algorithm) algebraic_matroid(pattern)
        compare_root_sum(values,order,bound) cycle_ideal(pattern,*method) load(path)
        elimination_ideal(pattern,rank,*method) boundary_ideal(pattern,*method)
        export(result,format,*standalone) save(result,path,format,*standalone)
        plot_region(pattern,path,*false_branches) plot_graph(source,path) pattern_classes(shape)
        plot_completions(data,path,*coordinates,*closest,*label,*onto)
        write_atlas(shape,path,*workers,*scheduler,*polynomials,*format)""",
    "semialg.atlas": "AtlasSummary PatternClass pattern_classes write_atlas",
    "semialg.ideals": "Ideal algebraic_matroid boundary_ideal cycle_ideal elimination_ideal",
    "semialg.orbit": "OrbitPolynomial compare_root_sum orbit_polynomial",
    "semialg.plot": "graph_tikz(source) plot_completions plot_graph plot_region",
    "semialg.reading": "read_pattern(path) read_table",
    "semialg.cli.main": "main(words)",
    "semialg.core.errors": "InputError LimitError",
    "semialg.examples": """
        EXAMPLE_1_UNIQUE EXAMPLE_2_1 EXAMPLE_2_13 EXAMPLE_2_19 EXAMPLE_3_4 EXAMPLE_3_5 EXAMPLE_3_8
        EXAMPLE_4_2 EXAMPLE_4_3_A EXAMPLE_4_3_B""",
}
LIMITS = """atlas_cells boundary_seconds bytes cells classes conjugates degree digits drawn entries
    generators gigabytes incidence nesting precision root_degree rounded seconds slices submatrices
    terms tie work z3_terms"""
OUTPUT = "--format -o --output --standalone --limit "
READING = """--total --long --shape --header --no-header --row-labels --no-row-labels --skip
    --blank-lines --delimiter --decimal --encoding --sheet """
FLAGS = {
    "describe": OUTPUT + "--positive --rank --all --expand --roots",
    "ideal": OUTPUT + "--cycles --boundary --rank --method",
    "diagonal": OUTPUT + "--order --size --basis --algorithm --at",
    "strata": OUTPUT + "--roots",
    "check": OUTPUT + READING + "--rank --tolerance --certificate",
    "complete": OUTPUT + READING + "--rank --closest",
    "atlas": "-o --output --polynomials --format --summary --workers --scheduler --limit",
    "plot region": "-o --output --format --limit --false-branches",
    "plot graph": READING + "-o --output --format --limit --pattern",
    "plot completions": READING + "-o --output --format --limit --coordinates --closest",
}


def assert_offered(module, names):
    for name, listed in re.findall(r"(\w+)(?:\((.*?)\))?", names):
        offered = getattr(importlib.import_module(module), name)
        if listed:
            words, signature = listed.split(","), inspect.signature(offered)
            positional = [word for word in words if word[0] != "*"]
            assert list(signature.parameters)[: len(positional)] == positional
            assert {word.lstrip("*") for word in words} <= signature.parameters.keys()


def assert_flags(cli, capsys, command, flags):
    with pytest.raises(SystemExit):
        cli(*command.split(), "--help")
    assert set(flags.split()) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("module", OFFERED)
def test_names_and_parameters(module):
    assert_offered(module, OFFERED[module])


@pytest.mark.parametrize("command", FLAGS)
def test_flags(cli, capsys, command):
    assert_flags(cli, capsys, command, FLAGS[command])


def test_limits_hold_for_one_block_and_for_its_threads():
    assert set(LIMITS.split()) <= set(repr(sa.limits()).split())
    with sa.limits(entries=3), ThreadPoolExecutor(1) as pool, pytest.raises(sa.LimitError):
        pool.submit(sa.Pattern, "4x4:diag").result()
    assert len(sa.Pattern("4x4:diag")) == 4


@pytest.mark.parametrize(
    "words, status",
    [
        ("check 1/4,?;?,0.04", 0),
        ("check 1/2,?;?,1/2", 1),
        ("complete 1/2,?;?,1/2", 1),
        ("check 25,?;?,4 --total 100 --tolerance 0.01", 0),
        ("check 1/4,x;?,0.04", 2),
        ("describe xx./.xx/x.x --rank 2", 3),
        ("strata xx./.xx --limit cells=5", 3),
    ],
)
def test_exit_statuses(cli, words, status):
    assert cli(*words.split()).status == status


def test_patterns_and_tables():
    P = sa.Pattern(examples.EXAMPLE_2_13)
    assert (P.shape, P.order, P.variables) == ((3, 3), 2, ("m11", "m12", "m21", "m33"))
    assert [(c.rows, c.columns) for c in P.blocks] == [((1, 2), (1, 2)), ((3,), (3,))]
    assert (P.closure(), P.contraction()) == (sa.Pattern("xx./xx./..x"), sa.Pattern("2x2:diag"))
    assert sa.Pattern(P.to_networkx()) == sa.Pattern(P.to_mask()) == P
    assert list(sa.entry_formulas(P)) == [(2, 2)] and len(sa.block_sums(P)) == 2
    table = sa.read_table({(1, 1): 25, (2, 2): 4}, shape=(2, 3), total=100)
    assert table.values == {(1, 1): fmpq(1, 4), (2, 2): fmpq(1, 25)} and table.labels is None
    assert sa.contract(".06,.08,?;.09,?,?;?,?,.15").values[1, 1] == fmpq(7, 20)


def test_descriptions_and_strata():
    D = sa.describe("2x2:diag")
    assert isinstance(D, Result) and (D.positive, D.rank) == (False, 1)
    for form in D, D.expand(), D.in_full(), D.with_roots():
        assert form == D and ["1/4", 0.25] in form and not form.contains({"m11": 4, "m22": 1})
    ((*signs, (boundary, sign)),) = D.to_flint()
    assert (len(signs), boundary(4, 1), sign) == (3, 0, ">=")
    (cell,) = D.cells()
    assert (cell.zeros, cell.support, cell.closed) == ((), ((1, 1), (2, 2)), True)
    table = sa.strata(examples.EXAMPLE_2_19)
    assert (len(table), table.count, list(table.legend)) == (21, 21, list("ABCDEFG"))
    stratum = table[[1], []]
    assert (stratum.rows, stratum.columns, stratum.support) == ((1,), (), ((2, 2), (2, 3)))
    with pytest.raises(sa.GaveUpError) as caught:
        sa.describe("2x3x3:111,122,133,231", positive=True)
    assert caught.value.partial().equations == ()


def test_polynomials_and_ideals():
    p = sa.orbit_polynomial(order=2, size=2)
    assert (p.degree, p.term_count(), p.at(["1/4", "1/9"])) == (2, 6, F(385, 1296))
    assert p.coefficient([1, 1]) == dict(p.terms())[1, 1] == -2
    assert str(p.graded_part(1)) == "-2*x1 - 2*x2" and "T" in str(p.derivative())
    assert [r.sign for r in p.inequalities()] == [">=", ">="]
    assert p.to_flint()(2, 5) == p.to_pari().substvec(["x1", "x2"], [2, 5]) == -4
    assert p.to_sympy().subs({"x1": 2, "x2": 5}) == -4
    assert sa.compare_root_sum(["1/8", "1/8"], order=3) == 0
    I = sa.elimination_ideal("xx/xx")
    assert (I.dimension, I.degrees(), len(list(I.generators()))) == (2, [2, 1], 2)
    assert "(m11 + m12)*(m11 + m21) - m11" in I and "m11/2 - 0.5" not in I
    assert all(g in I for g in [*I.generators(), *I.to_sympy(), *I.to_flint()])
    assert sa.elimination_ideal("xx/xx", method="groebner") == I != sa.cycle_ideal("xx/xx")
    assert str(sa.algebraic_matroid("xxx/xxx").circuit_polynomial("xx./xx.")) == "m11*m22 - m12*m21"


def test_verdicts_and_completions():
    verdict = sa.check([[0.5, 0], [0, 0.5]])
    assert (verdict.completable, verdict.exit_status, verdict.rank) == (False, 1, 1)
    assert verdict.certificate.entries[0] == (1, 2) and sa.verify(verdict)
    assert "--tolerance 1/200" in sa.check("0.11,0.22;0.22,0.44").note
    (only,) = sa.completions([[0.05, 0.1, None], [None, 0.03, None]])
    assert only.factor(0) == [F(10, 13), F(3, 13)] and only[2, 1] == F(3, 200)
    assert only.floats()[0][:2] == pytest.approx([0.05, 0.1])
    found = sa.completions(examples.EXAMPLE_3_8)
    first, second = found.components()
    assert (found.dimension, found.count, first.meet(second).dimension) == (1, None, 0)
    assert first.conjunction().relations and first.samples()[0][1, 1] == F(4, 25)
    assert str(found.ranges()[3, 1].high) == "1/5" and found.shared() == {}
    assert found.minimise(lambda t: -t[2].sum()).completions[0].distance == pytest.approx(-0.36)
    curve = sa.completions(examples.EXAMPLE_3_5)
    near, far = curve.closest("uniform"), curve.farthest()
    assert [near.critical[k] for k in ("complex", "real", "feasible")] == [18, 10, 4]
    assert near.completions[0].u == pytest.approx([0.514099, 0.419504, 0.0663966], abs=1e-6)
    # Both other entries are 7/20, at the squared distance 2/3600 + 1/900.
    (even,) = sa.completions(".3,?,?").closest().completions
    assert even.exact == {"squared_distance_polynomial": ["-1", "600"], "real_root": 0}
    assert far.certified and far.completions[0].distance == pytest.approx(0.352255128427)
    assert "9295" in str(next(curve.components()).walk())
    (corner,) = sa.completions([[["1/8", None], [None, None]], [[None, None], [None, "1/8"]]])
    assert corner.is_exact and corner.to_numpy().sum() == 1
    (filling,) = sa.completions(examples.EXAMPLE_4_3_A, rank=2)
    assert filling.values[3, 2] == fmpq(417, 2075)


def test_the_names_in_files(cli, tmp_path):
    ideal, p, D = sa.cycle_ideal("xx/xx"), sa.orbit_polynomial(2, 2), sa.describe("2x2:diag")
    scripts = {"singular": "I", "macaulay2": "I", "sage": "I", "gp": "J", "mathematica": "J"}
    for format, name in (scripts | {"maple": "J"}).items():
        for result, defined in (ideal, name), (p, "p"), (D, "cells"):
            assert re.search(rf"\b{defined} :?= ", sa.export(result, format))
    assert sa.export(ideal, "4ti2") == "1 4\n1 -1 -1 1\n"
    assert sa.export(ideal, "msolve").startswith("m11,m12,m21,m22\n0\n")
    fields = json.loads(cli("complete", ".1,?;?,.2", "--format", "json").out)
    assert (fields["format"], fields["dimension"], fields["count"]) == ("semialg/1", 0, 2)
    assert {"table", "u", "v"} <= fields["completions"][0].keys()
    assert cli("atlas", "2x2", "-o", tmp_path / "a.jsonl", "--workers", 1).status == 0
    line = json.loads((tmp_path / "a.jsonl").read_text().splitlines()[0])
    assert line.keys() >= {"number", "shape", "pattern", "size", "orbit_size", "dimension"}
    assert line.keys() >= {"blocks", "empty_lines", "completion_dimension", "completion_count"}
    assert line.keys() >= {"generator_degrees", "zero_sets", "gave_up"}
