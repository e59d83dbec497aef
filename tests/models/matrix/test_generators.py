"""Ideals against Singular's elimination."""

import itertools
import random

import pytest

import semialg as sa
from tests.oracles.programs import singular


def patterns():
    rng = random.Random(5)
    for shape in (1, 3), (2, 2), (2, 3), (3, 3), (3, 4):
        yield from (sa.Pattern(shape, e) for e in subsets(shape, rng) if e)


def subsets(shape, rng):
    cells = list(itertools.product(*(range(1, n + 1) for n in shape)))
    if len(cells) > 9:
        return [rng.sample(cells, rng.randint(5, 11)) for _ in range(40)]
    return [
        list(itertools.compress(cells, m)) for m in itertools.product([0, 1], repeat=len(cells))
    ]


@pytest.mark.parametrize("ideal", ["cycle_ideal", "elimination_ideal"])
def test_equal_as_ideals(ideal):
    script, cases = [], list(patterns())
    for pattern in cases:
        u, v = (
            [f"{x}{i}" for i in range(1, n + 1)] for x, n in zip("uv", pattern.shape, strict=True)
        )
        relations = [f"m{i}{j} - u{i}*v{j}" for i, j in pattern]
        if ideal == "elimination_ideal":
            relations += ["+".join(u) + "-1", "+".join(v) + "-1"]
        ours = getattr(sa, ideal)(pattern)
        script.append(
            f"{sa.export(ours, 'singular')}"
            f"ring S = 0, ({','.join([*u, *v, *pattern.variables])}), dp;"
            f"ideal J = eliminate(ideal({','.join(relations)}), {'*'.join(u + v)});"
            "setring R; ideal J = std(imap(S, J));"
            f"size(reduce(I, J)) + size(reduce(J, std(I))) + (dim(J) != {ours.dimension});"
            "kill R, S;"
        )
    assert singular("\n".join(script)).split() == ["0"] * len(cases)


def test_the_full_4x4_pattern_has_36_quadrics():
    # The count of 4ti2's Markov basis for 4x4 tables.
    assert sa.cycle_ideal("/".join(["xxxx"] * 4)).degrees() == [2] * 36
