"""`load` compares a file with the object that it names, by meaning."""

import gzip
import json
import random
from pathlib import Path

import pytest

import semialg as sa
from tests.oracles.edits import edits
from tests.release.cases import RESULTS

RELEASED = Path(__file__).parent / "release" / "0.1"
pytestmark = pytest.mark.filterwarnings("error::semialg.PartialWarning")


def saved(result):
    return json.loads(sa.export(result, "json"))


def changed(fields, place, value):
    """A copy with a new value at a place such as "cells 0 relations". A function gets the old."""
    key, _, rest = place.partition(" ")
    copy, key = fields.copy(), int(key) if isinstance(fields, list) else key
    if rest:
        copy[key] = changed(fields[key], rest, value)
    else:
        copy[key] = value(fields[key]) if callable(value) else value
    return copy


@pytest.mark.filterwarnings("ignore::semialg.PartialWarning")
@pytest.mark.parametrize("name", [name for name in RESULTS if name != "optima"])
def test_no_edit_crashes_and_most_are_refused(name, loaded):
    changes = list(edits(json.loads((RELEASED / f"{name}.json").read_text())))
    refused, tried = 0, random.Random(name).sample(changes, min(len(changes), 60))
    for place, fields in tried:
        try:
            result = loaded(fields)
        except sa.SemialgError as error:
            assert "\n" not in str(error), place
            refused += 1
        else:
            assert repr(result), place
    assert refused > len(tried) // 2


DAMAGE = [
    ("table", "values 0", "-1/4"),
    ("table", "labels 0", ["only one"]),
    ("table", "entries 1", [3, 3]),
    ("table", "entries 1", [1, 1]),
    ("description", "cells", lambda cells: cells[:-1]),
    ("description", "cells", lambda cells: cells[:3] + cells[4:]),
    ("description", "cells", lambda cells: [*cells, {"definitions": [], "relations": []}]),
    ("description", "cells 0 relations", lambda relations: relations[:-1]),
    ("description", "cells 0 relations", lambda relations: relations[:-2] + relations[-1:]),
    ("description", "cells 0 relations 5 sign", ">"),
    ("description", "cells 0 relations 5 left", lambda f: f + " + 1/10^20"),
    ("description", "cells 0 relations 3 sign", "!="),
    ("description", "cells 0 definitions", []),
    ("description", "positive", True),
    ("description", "cells 0 relations", lambda relations: relations[1:]),
    ("description", "pattern shape", [3, 4, 1]),
    ("description", "variables", ["a", "b", "c", "d"]),
    ("description-blocks", "cells 0 relations", lambda relations: relations[:5] + relations[6:]),
    ("description-diagonal", "cells 0 relations", lambda relations: relations[:4] + relations[5:]),
    ("description-diagonal", "cells 0 definitions 5 value", "q2^2 - 63*e3"),
    ("description-diagonal", "cells 0 relations", lambda relations: relations[1:]),
    ("description-tensor", "cells 0 relations", lambda relations: relations[:-1]),
    ("description-rank-two", "cells", lambda cells: cells[:1]),
    ("description-rank-two", "cells", lambda cells: cells[1:]),
    ("description-rank-two", "rank", 3),
    ("faulty-diagonal", "cells 0 relations 0 sign", "<="),
    ("faulty-diagonal", "cells 0 relations 3 left", "zeta"),
    ("faulty-diagonal", "form", "composed"),
    ("stratum", "columns", [1]),
    ("stratum", "cells 0 relations", lambda relations: relations[:-1]),
    ("strata", "strata 1 type", "A"),
    ("strata", "strata", lambda strata: strata[1:]),
    ("strata", "legend", lambda legend: legend[1:]),
    ("strata", "legend 0 cells 0 relations 4 sign", "<="),
    ("ideal-elimination", "generators", ["m11"]),
    ("ideal-elimination", "generators", []),
    ("ideal-elimination", "generators", lambda g: g[:1]),
    ("ideal-elimination", "generators", lambda g: [g[0], f"({g[1]})^2"]),
    ("ideal-elimination", "ideal", "cycle"),
    ("ideal-boundary", "generators 0", lambda g: g + " + 1"),
    ("matroid", "rank", 4),
    ("orbit-monomial", "terms 5 1", "7"),
    ("orbit-symmetric", "terms", lambda terms: terms[:-1]),
    ("orbit-elementary", "terms", lambda terms: [*terms, [[9, 0, 0], "1"]]),
    ("orbit-elementary", "order", 3),
    ("completions", "count", 1),
    ("completions", "completions", lambda listed: listed[:1] * 2),
    ("completions", "completions 0 table 0 2", 0.5),
    ("completions", "completions 0 u 0", "1/4"),
    ("completions", "ranges 0 high", "1/7"),
    ("completions-curves", "components", lambda parts: parts[:1]),
    ("completions-curves", "ranges 0 low", "sqrt(-1)"),
    ("completions-none", "dimension", 0),
    ("optima", "completions 0 u", lambda u: u[::-1]),
    ("optima", "completions 0 exact real_root", lambda k: k + 1),
    ("optima", "critical real", 30),
    ("optima-finite", "completions 0 exact u 0", "1/4"),
    ("optima-numerical", "certified", True),
    ("tensor-completions", "completions", lambda listed: listed[:1] * 2),
    ("tensor-completions", "dimension", 1),
    ("tensor-completions", "check data values 0", "1/21"),
    ("tensor-completion", "factors 0 0", ["1/3", "1/3"]),
    ("tensor-completion", "factors 0 0", ["0", "1"]),
    ("tensor-completion", "exact", False),
    ("low-rank-completions", "completions", lambda listed: listed[:1] * 2),
    ("low-rank-completions", "rank", 1),
    ("low-rank-completions", "completions 0 exact radicand", "1/18"),
    ("partial", "boundary 0 0 1", "12345"),
    ("partial", "boundary", []),
    ("partial", "equations", ["t1111 = t1122"]),
    ("atlas", "rows 2", [2, 6, 2, 0, 0, 0]),
    ("atlas", "shape", [2, 3]),
    ("verdict-total-mass", "completable", True),
    ("verdict-total-mass", "certificate", None),
    ("verdict-completion", "completable", 1),
    ("verdict-completion", "data values 0", "1/3"),
    ("undecided", "completable", True),
]


@pytest.mark.parametrize("name, place, value", DAMAGE, ids=[f"{n}: {p}" for n, p, _ in DAMAGE])
def test_damage_is_refused(name, place, value, loaded):
    fields = json.loads((RELEASED / f"{name}.json").read_text())
    with pytest.raises(sa.InputError, match="damaged"):
        loaded(changed(fields, place, value))


@pytest.mark.parametrize(
    "place, value",
    [
        ("goal", "farthest from the target"),
        ("completions", lambda listed: listed[:1]),
        ("critical complex", 20),
        ("critical points 0 distance", 0.01),
        ("certified", False),
        ("completions 1 exact real_root", 5),
        ("target", saved(sa.read_table("1,0,0;0,0,0;0,0,0"))),
    ],
)
def test_a_certified_optimum_is_found_again(place, value, loaded):
    with pytest.raises(sa.InputError, match="damaged"):
        loaded(changed(saved(RESULTS["optima"]()), place, value))


def test_what_is_exact_in_an_uncertified_optimum_is_confirmed(loaded):
    with sa.limits(field_bits=1):
        fields = saved(RESULTS["optima"]())
    assert not loaded(fields).certified
    half = {"squared_distance_polynomial": ["1", "-2"], "real_root": 0}
    for place, value in ("critical real", 12), ("completions 0 exact", half):
        with pytest.raises(sa.InputError, match="damaged"):
            loaded(changed(fields, place, value))


def test_optima_without_a_target_say_that_they_are_not_confirmed():
    assert "not confirmed" in " ".join(repr(sa.load(RELEASED / "optima.json")).split())
    assert "confirmed" not in repr(RESULTS["optima-finite"]())


@pytest.mark.parametrize("k", range(4))
def test_a_lost_sign_condition_is_found_on_the_variety(k, loaded):
    fields = saved(sa.describe("xx./.xx", positive=True))
    with pytest.raises(sa.InputError, match="wrongly hold"):
        loaded(changed(fields, "cells 0 relations", lambda old: old[:k] + old[k + 1 :]))


def test_the_same_strata_by_other_letters_open(loaded):
    table = sa.strata("xx./.xx")
    text = sa.export(table, "json").replace('"A"', '"first"').replace('"B"', '"A"')
    assert loaded(json.loads(text)) == table
    with pytest.raises(sa.InputError, match="damaged"):
        loaded(json.loads(text.replace('"first"', '"A"')))


def rewritten(cell):
    """The same cell by other polynomials, in another order and with other names."""

    def renamed(text):
        return text.replace("b1", "first").replace("q", "other")

    return {
        "definitions": [{key: renamed(x) for key, x in d.items()} for d in cell["definitions"]],
        "relations": [
            {
                "left": renamed(f"3*(({r['left']}) - ({r['right']}))^3"),
                "sign": r["sign"],
                "right": "0",
            }
            for r in cell["relations"][::-1]
        ],
    }


@pytest.mark.parametrize("name", [n for n in RESULTS if n.startswith(("description", "stratum"))])
def test_the_same_set_by_other_polynomials_opens(name, loaded):
    result = RESULTS[name]()
    fields = changed(saved(result), "cells", lambda cells: list(map(rewritten, cells[::-1])))
    assert loaded(fields) == result


def test_the_same_set_by_other_cells_opens(loaded):
    # One closed cell, against one for each stratum.
    description = sa.describe("3x3:diag")
    cells = [cell for stratum in sa.strata("3x3:diag") for cell in saved(stratum)["cells"]]
    assert loaded(saved(description) | {"cells": cells}) == description


@pytest.mark.parametrize("engine", ["Singular", "FLINT"])
def test_the_same_ideal_by_other_generators_opens(engine, loaded, monkeypatch):
    if engine == "FLINT":
        monkeypatch.setenv("PATH", "")
    ideal = sa.elimination_ideal("xx/xx")
    generators = ["(1 - m11 - m12 - m21 - m22)/2", "(m11 + m12)*(m11 + m21) - m11", "0"]
    assert loaded(saved(ideal) | {"generators": generators}) == ideal
    with pytest.raises(sa.InputError, match="only a part"):
        loaded(saved(ideal) | {"generators": generators[1:]})


def test_the_same_numbers_in_other_forms_open(loaded):
    found = sa.completions(".1,?;?,.2")
    fields = changed(saved(found), "completions", lambda listed: listed[::-1])
    assert loaded(changed(fields, "ranges 0 low", "(7 - sqrt(164)/2)/20")) == found
    p = sa.orbit_polynomial(2, 3)
    assert loaded(changed(saved(p), "terms", lambda terms: terms[::-1])) == p


def test_a_file_too_large_to_compare_opens_with_a_warning(loaded):
    fields = saved(p := sa.orbit_polynomial(2, 4))
    with sa.limits(terms=100), pytest.warns(sa.PartialWarning, match="not confirmed.*terms=100"):
        assert loaded(fields) == p


def test_a_formula_in_a_file_is_never_run_nor_allowed_to_explode(loaded, tmp_path):
    fields, place = saved(sa.describe("2x2:diag")), "cells 0 relations 0 left"
    with pytest.raises(sa.InputError, match="cannot read"):
        loaded(changed(fields, place, f"open({str(tmp_path / 'made')!r}, 'w')"))
    assert not (tmp_path / "made").exists()
    with pytest.warns(sa.PartialWarning, match="precision"):
        loaded(changed(fields, place, "((m11^9999)^9999)^9999"))


def test_only_unpacking_is_held_to_the_limit_bytes(tmp_path):
    for name in "a.json", "a.json.gz":
        sa.save(pattern := sa.Pattern("30x30:diag"), tmp_path / name)
    size = (tmp_path / "a.json").stat().st_size
    with sa.limits(bytes=size):
        assert sa.load(tmp_path / "a.json.gz") == pattern
    with sa.limits(bytes=size - 1):
        assert sa.load(tmp_path / "a.json") == pattern
        with pytest.raises(sa.LimitError, match=f"a.json.gz.*bytes={size - 1}.*gunzip"):
            sa.load(tmp_path / "a.json.gz")


def test_unpacking_stops_at_the_limit(tmp_path):
    """The damage at the end is never reached."""
    (path := tmp_path / "a.json.gz").write_bytes(gzip.compress(b" " * 2**23)[:-20])
    with sa.limits(bytes=2**20), pytest.raises(sa.LimitError):
        sa.load(path)
    with pytest.raises(sa.InputError, match="cannot read"):
        sa.load(path)
