"""Descriptions by the norm form, and the scripts that do not multiply them out."""

import itertools
import json
import math
import random
import re
import warnings
from fractions import Fraction as F

import pytest
from flint import acb, acb_poly, ctx, fmpq

import semialg as sa
from tests.oracles.points import near_the_boundary, points
from tests.oracles.programs import singular
from tests.oracles.readers import json_set, smtlib_set, text_set
from tests.oracles.systems import by_their_own_test


def roots(n, draw):
    """On the boundary, beside it, inside, on other branches and with zeros."""
    for scale in 1, F(999, 1000), F(1001, 1000), F(1, 2), 2, 5, 30:
        sizes = [draw.randint(0, 9) ** draw.choice([1, 3]) for _ in range(n - 1)] + [1]
        yield [F(size, sum(sizes)) * scale for size in sizes]
    yield [F(n)] + [F(1)] * (n - 1)


def with_a_corner(n):
    """n blocks, the first of which is xx/x. and so has a denominator."""
    entries = [(1, 1), (1, 2), (2, 1), *((k, k) for k in range(3, n + 2))]
    return sa.Pattern((n + 1, n + 1), entries)


def cases(n, has_corner):
    """Points with known square roots of their block sums, and the answers."""
    chosen = [y for y in roots(n, random.Random(n)) if all(y) or not has_corner]
    first = [F(1, 12), F(1, 4), F(1, 6)] if has_corner else [1]
    values = [[y[0] ** 2 * x for x in first] + [x * x for x in y[1:]] for y in chosen]
    return values, [sum(y) <= 1 for y in chosen]


def description(n, has_corner):
    return sa.describe(with_a_corner(n), True) if has_corner else sa.describe(f"{n}x{n}:diag")


@pytest.mark.parametrize("has_corner", [False, True])
@pytest.mark.parametrize("n", [3, 4, 5, 6, 7])
def test_the_last_polynomial_is_p(n, has_corner):
    y = [F(k * k + 1, 7) for k in range(n)]
    first = [F(1, 12), F(1, 4), F(1, 6)] if has_corner else [1]
    point = [y[0] ** 2 * x for x in first] + [x * x for x in y[1:]]
    signs = itertools.product((1, -1), repeat=n)
    p = math.prod(1 - sum(s * x for s, x in zip(e, y, strict=True)) for e in signs)
    cleared = point[0] ** 2 ** (n - 1) if has_corner else 1
    assert description(n, has_corner).inequalities[-1].polynomial(point) == p * cleared


@pytest.mark.parametrize("has_corner", [False, True])
@pytest.mark.parametrize("n", [4, 5, 6])
def test_the_written_forms_hold_at_the_right_points(n, has_corner):
    D, (values, expected) = description(n, has_corner).in_full(), cases(n, has_corner)
    for format, reader in ("json", json_set), ("smtlib", smtlib_set), ("text", text_set):
        holds = reader(sa.export(D, format), D.pattern.variables)
        assert list(map(holds, values)) == expected


@pytest.mark.parametrize("n", [8, 10, 12])
def test_n_inequalities_are_enough(n):
    """From the definition of q_k, as a product over the roots of a truncated polynomial."""

    def q(e):
        w = [
            x.sqrt() for x in acb_poly([(-1) ** j * x for j, x in enumerate(e)][::-1]).roots(1e-60)
        ]
        forms = [acb(1)]
        for root in w[1:]:
            forms = [form + sign * root for form in forms for sign in (1, -1)]
        return math.prod(form * form - w[0] ** 2 for form in forms).real

    draw = random.Random(n)
    for scale in "99/100", "101/100", "11/10", "3/2", "3":
        sizes = draw.sample(range(10, 40), n)
        y = [fmpq(size, sum(sizes)) * fmpq(scale) for size in sizes]
        with ctx.workprec(600):
            e = math.prod(acb_poly([1, x * x]) for x in y).coeffs()
            signs = [q(e[: k + 1]) for k in range(1, n + 1)]
        assert all(x > 0 for x in signs) if sum(y) < 1 else any(x < 0 for x in signs)


@pytest.mark.parametrize("has_corner", [False, True])
def test_polynomials_that_are_only_named_are_the_right_ones(has_corner):
    D, (values, expected) = description(6, has_corner), cases(6, has_corner)
    text = sa.export(D)
    sums = re.findall(r"\w+", re.search(r"of those of (.*?)\. For", " ".join(text.split()))[1])
    sizes = range(1, 7)
    lines = [
        f"  e{k} = " + " + ".join(map("*".join, itertools.combinations(sums, k))) for k in sizes
    ]
    lines += [f"  q{k} = {sa.orbit_polynomial(2, k, 'elementary').polynomial()}" for k in sizes]
    holds = text_set(
        text.partition("Here qk")[0] + "where\n" + "\n".join(lines), D.pattern.variables
    )
    assert list(map(holds, values)) == expected


def test_five_blocks_fit_on_a_page():
    text = sa.export(sa.describe("5x5:diag"))
    assert "q5 = A5^2 - e5*B5^2" in text and len(text.splitlines()) < 40 and "--all" not in text


@pytest.mark.parametrize("has_corner", [False, True])
def test_seven_blocks_are_small(has_corner):
    for format in "singular", "macaulay2", "sage", "gp", "mathematica", "maple", "smtlib", "json":
        assert len(sa.export(description(7, has_corner), format)) < 3 * 10**6


@pytest.mark.parametrize("extension", ["sing", "m2", "gp"])
@pytest.mark.parametrize("has_corner", [False, True])
@pytest.mark.slow
def test_seven_blocks_in_the_real_systems(tmp_path, extension, has_corner):
    sa.save(description(7, has_corner), path := tmp_path / f"seven.{extension}")
    values, expected = cases(7, has_corner)
    assert by_their_own_test(path, values) == expected and len(set(expected)) == 2


@pytest.mark.parametrize("extension", ["sing", "m2", "gp"])
@pytest.mark.parametrize(
    "spelling, rank, names",
    [
        ("xx../x.../..x./...x", 1, {}),
        ("xx../x.../..x./...x", 1, {"letter": "e", "indexed": True}),
        ("3x3x3:diag", 1, {"letter": "f"}),
        ("2x2x2:112,121,211", 1, {}),
        (".xx/x.x/xxx", 2, {"letter": "a"}),
    ],
)
def test_any_description_can_keep_its_abbreviations(tmp_path, extension, spelling, rank, names):
    D, draw = sa.describe(spelling, rank=rank), random.Random(2)
    with sa.limits(script_terms=1):
        sa.save(D, path := tmp_path / f"set.{extension}", **names)
    values = [*points(D.pattern, draw), *near_the_boundary(D.pattern, draw)]
    expected = [bool(sa.check(table(D.pattern, x), rank=rank)) for x in values]
    assert by_their_own_test(path, values) == expected and len(set(expected)) == 2


def table(pattern, values):
    return sa.PartialTable(pattern.shape, dict(zip(pattern, values, strict=True)))


def test_the_map_gives_back_the_polynomial_in_the_entries(tmp_path):
    with sa.limits(script_terms=1):
        sa.save(sa.describe("4x4:diag"), path := tmp_path / "four.sing")
    p = str(sa.orbit_polynomial(2, 4).polynomial().subs({f"x{k}": f"m{k}{k}" for k in range(1, 5)}))
    script = f"""< "{path}"; poly last = cells[1][2][8];
        while (substitution1(last) != last) {{ last = substitution1(last); }} last == {p};"""
    assert singular(script).split() == ["1"]


def test_scripts_that_a_reader_can_hold_stay_in_the_entries():
    assert "substitution" not in sa.export(sa.describe("5x5:diag"), "singular")
    assert "substitution" not in sa.export(sa.describe(with_a_corner(5)), "singular")
    for result in (D := sa.describe("6x6:diag")), next(D.cells()), sa.strata("6x6:diag")[[], []]:
        assert "substitution1" in sa.export(result, "singular")


def test_cells_share_their_long_polynomials():
    assert len(sa.export(sa.describe(with_a_corner(7)), "macaulay2")) < 4 * 10**6


def test_too_many_long_cells_are_refused_at_once():
    with pytest.raises(sa.LimitError, match=r"terms together.*--lifted"):
        sa.export(sa.describe(with_a_corner(8)), "smtlib")


def test_a_file_with_other_abbreviations_opens_confirmed(loaded):
    """Version 0.1 wrote each q_k multiplied out in the e."""
    fields = json.loads(sa.export(D := sa.describe("6x6:diag"), "json"))
    (cell,) = fields["cells"]
    cell["definitions"] = [d for d in cell["definitions"] if d["name"][0] == "e"] + [
        {"name": f"q{k}", "value": str(sa.orbit_polynomial(2, k, "elementary").polynomial())}
        for k in range(1, 7)
    ]
    with sa.limits(seconds=1e-9), warnings.catch_warnings(action="error"):
        assert loaded(fields) == D
