"""Descriptions and strata against z3 on the parametrisation, and against the paper."""

import itertools
import json
import random
import subprocess
import sys
from fractions import Fraction as F

import pytest
from flint import fmpq

import semialg as sa
from tests.oracles.parametrisation import answer
from tests.oracles.points import points
from tests.oracles.readers import smtlib_set


def exported(description):
    """Membership as z3 reads it from the SMT-LIB export."""
    return smtlib_set(sa.export(description, "smtlib"), description.pattern.variables)


def agree(patterns, rng):
    verdicts = []
    for pattern in patterns:
        everything, positive = sa.describe(pattern), sa.describe(pattern, positive=True)
        in_file, in_positive_file = exported(everything), exported(positive)
        for values in points(pattern, rng):
            truth = answer(pattern.shape, dict(zip(pattern, values, strict=True)))
            verdicts.append(truth)
            found = everything.contains(values)
            assert truth == found == in_file(values), (pattern, values)
            assert positive.contains(values) == in_positive_file(values) == (found and all(values))
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("shape", list(itertools.product([1, 2, 3], repeat=2)), ids=str)
@pytest.mark.slow
def test_every_small_pattern(shape):
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    masks = itertools.product([0, 1], repeat=len(cells))
    agree([sa.Pattern(shape, itertools.compress(cells, m)) for m in masks], random.Random(1))


@pytest.mark.slow
def test_random_patterns():
    rng = random.Random(2)
    shapes = [(3, 4), (4, 4), (4, 5), (5, 5)] * 3
    cells = (list(itertools.product(range(1, m + 1), range(1, n + 1))) for m, n in shapes)
    agree([sa.Pattern(c[-1], rng.sample(c, rng.randint(4, 8))) for c in cells], rng)


@pytest.mark.parametrize("d, n", [(2, 2), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (4, 2), (4, 3)])
def test_diagonals_at_perfect_powers(d, n):
    description, rng = sa.describe("x".join([str(n)] * d) + ":diag"), random.Random(3)
    in_file = exported(description)
    samples = [[F(rng.randint(0, 4), 2 * n) for _ in range(n)] for _ in range(30)]
    for roots in [*samples, [F(1, n)] * n, [2, 1, 0, 0, 0][:n], [2, 1, 1, 1, 1][:n]]:
        values = [y**d for y in roots]
        assert description.contains(values) == in_file(values) == (sum(roots) <= 1)


def test_six_blocks_on_and_beside_the_boundary():
    (cell,) = sa.describe("6x6:diag").conjunctions()
    for last, inside in (fmpq(5, 20), True), (fmpq(6, 20), False), (fmpq(35, 20), False):
        roots = [*(fmpq(k, 20) for k in range(1, 6)), last]
        assert cell.holds({f"m{k}{k}": y**2 for k, y in enumerate(roots, 1)}) == inside


def test_three_blocks_with_denominators():
    description = sa.describe("xx.../x..../..xx./..x../....x", positive=True)
    in_file = exported(description)
    # Blocks with four equal entries c sum to 4c, so the roots are 1/4, 1/2 and the last.
    for root in F(1, 5), F(1, 4), F(1, 3), F(7, 4):
        assert in_file([F(1, 64)] * 3 + [F(1, 16)] * 3 + [root**2]) == (root <= F(1, 4))


@pytest.mark.parametrize("pattern", ["2x2x2:111,122,212", "2x2x2:111,112,221", "2x2x2:diag"])
def test_tensor_strata_against_z3(pattern):
    table = sa.strata(pattern)
    for values in points(table.pattern, random.Random(5)):
        truth = answer((2, 2, 2), dict(zip(table.pattern, values, strict=True)))
        assert any(stratum.contains(values) for stratum in table) == truth


def test_a_partial_result_says_so(cli):
    command = "describe", "2x3x3:111,122,133,231", "--limit", "boundary_seconds=0.5"
    text, machine = cli(*command), cli(*command, "--format", "smtlib")
    assert (text.status, machine.status, machine.out) == (3, 3, "") and "PARTIAL" in text.out


def test_small_commands_import_no_large_library():
    script = (
        "import sys; from semialg.cli.main import main;"
        "[main([c, 'xx./.xx']) for c in ('describe', 'strata', 'ideal')];"
        "sys.exit(bool({'sympy', 'cypari2', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_failed_write_leaves_the_old_file(cli, tmp_path):
    (path := tmp_path / "set.ms").write_text("old")
    assert cli("describe", "xx", "-o", path).status == 2
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_floats_cannot_tell_these_apart():
    description, tiny = sa.describe("2x2:diag"), F(1, 10**40)
    assert [description.contains([0.25, F(1, 4) + k * tiny]) for k in (-1, 0, 1)] == [1, 1, 0]


def test_table_1(cli):
    strata = json.loads(cli("strata", "xx./.xx", "--format", "json").out)["strata"]
    assert "".join(s["type"] or "-" for s in strata) == "ABCBDED" + "FEDDGG-" + "FDDE-GG"


@pytest.mark.parametrize(
    "command, status, words",
    [
        ("describe xx/x", 2, "row 2"),
        ("describe xx/xq", 2, "row 2, column 2"),
        ("describe 2x2:13", 2, "(1,3) is out of range"),
        ("describe 2x2:11,11", 2, "twice"),
        ("describe xx --format pdf", 2, "unknown format"),
        ("describe 2x2:diag --roots --format smtlib", 2, "roots"),
        ("describe 999999999x9:diag", 3, "slices"),
        ("describe 12x12:diag --format smtlib", 3, "terms"),
        ("strata 40x40:diag", 3, "1.2e24 strata"),
    ],
)
def test_refusals(cli, command, status, words):
    done = cli(*command.split())
    assert (done.status, done.out, done.err.count("\n")) == (status, "", 1) and words in done.err
