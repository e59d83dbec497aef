"""No change to a verdict, saved or in memory, makes a false claim verify. z3 says what is false."""

import itertools
import json
import random
from dataclasses import replace
from functools import cache

import pytest
from flint import fmpq

import semialg as sa
from semialg.tables.lattice import SliceLattice
from tests.oracles import mixtures, parametrisation
from tests.oracles.edits import edits
from tests.release.cases import VERDICTS as RELEASED, tensor


def refuted_by_z3():
    with sa.limits(boxes=1):
        return sa.check(".2,.1,?;?,.2,.1;.1,?,.2", rank=2)


# The same kinds again, where they take another branch, and the later kinds.
VERDICTS = RELEASED | {
    "unsatisfiable by z3": refuted_by_z3,
    "a forced negative entry": RELEASED["unsatisfiable by z3"],
    "one light block": lambda: sa.check("0.2,0.2;0.2,?"),
    "one heavy block": lambda: sa.check("0.6,0.6,?"),
    "a free slice": lambda: sa.check(tensor("2x2x2:111,112,211", "1/9", "1/9", 0)),
    "an observed minor": lambda: sa.check("0.1,0,0,?;0,0.1,0,?;0,0,0.1,?", rank=2),
    "within a tolerance": lambda: sa.check("0.11,0.22;0.22,0.44", tolerance="0.005"),
}


@cache
def truth(shape, cells, rank, tolerance):
    if rank == 1:
        return parametrisation.completable(shape, dict(cells), 3, tolerance)
    if len(shape) == 2:
        return mixtures.completable(shape, dict(cells), rank, 3, tolerance)
    return parametrisation.completable(shape, dict(cells), 3, tolerance) or None


def is_true(verdict):
    """True or False, or None if z3 gives up."""
    table, tolerance = verdict.table, verdict.tolerance or 0
    answer = truth(table.shape, tuple(table.values.items()), min(verdict.rank, 9), tolerance)
    return None if answer is None else answer == verdict.completable


@pytest.mark.filterwarnings("ignore::semialg.PartialWarning")
@pytest.mark.parametrize("kind", VERDICTS)
@pytest.mark.slow
def test_every_edit_of_a_file_is_refused_or_true(kind, loaded):
    saved, refused, outcomes = json.loads(sa.export(VERDICTS[kind](), "json")), 0, []
    changes = [fields for _, fields in edits(saved)]
    if "z3" in kind:  # Each of these starts z3.
        changes = changes[::5]
    changes += [
        saved | {"rank": rank, "tolerance": tolerance}
        for rank, tolerance in itertools.product([1, 2, 3], [None, "0.005", "1/2"])
    ]
    for fields in changes:
        try:
            verdict = loaded(fields)
        except sa.InputError:
            refused += 1
        except sa.LimitError:
            assert 10**30 in fields["data"]["shape"]
        else:
            outcomes.append(is_true(verdict))
            assert outcomes[-1] is not False, fields
            assert sa.export(verdict) and sa.export(verdict, "latex")
    assert refused > len(changes) // 2 and outcomes.count(True) > len(outcomes) // 2


def near_tables(table, draw):
    yield table
    yield sa.PartialTable((table.shape[0] + 1, *table.shape[1:]), table.values)
    for _ in range(12):
        scale = draw.choice([1, 1, fmpq(1, 2), fmpq(9, 10), fmpq(11, 10), 2])
        values = {entry: scale * x for entry, x in table.values.items()}
        entry = draw.choice(list(values))
        values[entry] = draw.choice([values[entry], fmpq(0), fmpq(draw.randint(1, 9), 20)])
        if draw.random() < 0.3:
            del values[draw.choice(list(values))]
        shape = (table.shape[0] + (draw.random() < 0.3), *table.shape[1:])
        yield sa.PartialTable(shape, values)


@pytest.mark.parametrize("kind", [kind for kind in VERDICTS if "z3" not in kind])
def test_a_certificate_proves_no_false_claim_about_other_questions(kind):
    verdict, draw, outcomes, failed = VERDICTS[kind](), random.Random(kind), [], 0
    tables = [
        *near_tables(verdict.table, draw),
        *(make().table for make in list(VERDICTS.values())[:15]),
    ]
    for table, rank, tolerance in itertools.product(
        tables, [1, 2], [None, fmpq(1, 200), fmpq(1, 5)]
    ):
        other = replace(
            verdict, table=table, rank=rank, tolerance=tolerance, given=verdict.certificate
        )
        if sa.verify(other):
            outcomes.append(is_true(other))
            assert outcomes[-1] is not False, (table, rank, tolerance)
        else:
            failed += 1
    assert True in outcomes and failed


def test_a_no_for_rank_two_is_no_no_within_a_tolerance():
    no = sa.check("0.11,0.22;0.22,0.44", rank=2)
    assert sa.verify(no) and not sa.verify(replace(no, rank=1, tolerance=fmpq(1, 200)))
    no = VERDICTS["unsatisfiable by z3"]()
    assert not no.certificate.is_independent and not sa.verify(replace(no, tolerance=fmpq(1, 2)))


@pytest.mark.parametrize("change", [{"rank": 0}, {"tolerance": fmpq(-1)}, {"completable": False}])
def test_a_senseless_question_has_no_proof(change):
    assert not sa.verify(replace(sa.check("1/4,?;?,0.04"), **change))


def test_complex_factors_are_no_completion(loaded):
    plus, minus = (["1/2", sign + "1/2", "-1"] for sign in ("", "-"))
    fields = json.loads(sa.export(sa.check("1/2,?;?,1/2"), "json")) | {"completable": True}
    fields["certificate"] = {"kind": "completion", "u": [plus, minus], "v": [minus, plus]}
    with pytest.raises(sa.InputError, match="not real"):
        loaded(fields)
    # Nor can such a number be made in memory.
    with pytest.raises(sa.InputError, match="not real"):
        sa.RealAlgebraic("1/2 + sqrt(-1)/2")


def test_negative_data_is_bad_input_however_it_comes(cli, tmp_path):
    values = {(1, 1): fmpq(-1, 2), (1, 2): fmpq(1), (2, 1): fmpq(-1, 2), (2, 2): fmpq(1)}
    table = sa.PartialTable((2, 2), values)
    sa.save(table, tmp_path / "negative.json")
    done = cli("check", tmp_path / "negative.json")
    assert done.status == 2 and "(1,1): '-1/2' is negative" in done.err
    for function in sa.check, sa.completions, sa.contract:
        with pytest.raises(sa.InputError, match="negative"):
            function(table)
    with pytest.raises(sa.InputError, match="out of range"):
        sa.check(sa.PartialTable((2, 2), {(3, 1): fmpq(1)}))
    assert not sa.verify(sa.Verdict(table, True))


@pytest.mark.parametrize("kind", ["tensor spare mass", "tensor deficit"])
def test_the_solvers_lattice_is_not_trusted(kind, monkeypatch):
    verdict, solution = VERDICTS[kind](), SliceLattice.solution.func
    # With twice the exponents, the lattice gives the squares of the data, whose mass is small.
    wrong = property(lambda lattice: (solution(lattice)[0] * 2, solution(lattice)[1]))
    heavy = {entry: fmpq(1, 5) for entry in verdict.table.values}
    monkeypatch.setattr(SliceLattice, "solution", wrong)
    assert not sa.verify(replace(verdict, table=sa.PartialTable((2, 2, 2), heavy)))


def test_a_verdict_from_a_raised_limit_still_verifies(loaded):
    with sa.limits(tie=2**17):
        verdict = sa.check(tensor("2x2x2:diag", "1/8", fmpq(1, 8) + fmpq(1, 10**6000)))
    assert verdict.completable is False and sa.verify(
        loaded(json.loads(sa.export(verdict, "json")))
    )
