"""Old module paths, and tensor completions that were saved as enclosures alone."""

import importlib
import json
import pickle
from pathlib import Path

import numpy
import pytest

import semialg as sa
from tests.oracles.tensors import table

RELEASED = Path(__file__).parent / "release" / "0.1"


def test_an_old_path_gives_todays_object():
    from semialg.core.errors import InputError
    from semialg.ideals import Ideal, __all__

    assert (InputError, Ideal) == (sa.InputError, sa.Ideal) and "cycle_ideal" in __all__
    with pytest.raises(ImportError):
        from semialg.reading import nothing  # noqa: F401
    with pytest.raises(ImportError):
        importlib.import_module("semialg.core.nothing")


def test_finitely_many_enclosures_become_exact():
    saved = pickle.loads((RELEASED / "tensor-completions.pickle").read_bytes())
    for found in saved, sa.load(RELEASED / "tensor-completions.json"):
        assert list(found) == list(sa.completions(found.table))
        assert all(sum(u) == 1 for c in found for u in c.factors)


def test_enclosed_samples_stay_rounded_and_are_still_checked(loaded):
    found = sa.completions(table("2x2x2:diag", "1/9", "1/10"))
    fields = json.loads(sa.export(found, "json"))
    for item in fields["completions"]:
        del item["algebraic"]
    old = loaded(fields)
    for sample, exact in zip(old.completions, found.completions, strict=True):
        assert sample.is_rounded and type(sample[1, 1, 2]) is float and sample != exact
        assert sample.meets(exact) and numpy.allclose(sample.to_numpy(), exact.to_numpy())
    assert loaded(json.loads(sa.export(old, "json"))).completions == old.completions
    fields["completions"][0]["factors"][0].reverse()
    with pytest.raises(sa.InputError, match="no completion"):
        loaded(fields)


def test_the_exact_form_of_a_sample_is_checked(loaded):
    fields = json.loads(sa.export(sa.completions(table("2x2x2:diag", "1/9", "1/10")), "json"))
    steps = fields["completions"][0]["algebraic"]["steps"]
    step = next(step for step in steps if step[0] == "rational" and "/" in step[2])
    # Far too small a change for the enclosures to show.
    step[2] = str(sa.RealAlgebraic(step[2]) + sa.RealAlgebraic("1e-60"))
    with pytest.raises(sa.InputError, match="no completion"):
        loaded(fields)
