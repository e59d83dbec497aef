"""Arithmetic that is cut into steps gives what FLINT gives in one call, within its bounds."""

import random

import pytest
from flint import fmpq

import semialg as sa
from semialg.notation import arithmetic
from semialg.notation.arithmetic import Bounded, from_terms, terms_of, value_of
from semialg.notation.formulas import rational_ring, ring


@pytest.fixture(autouse=True)
def nothing_is_quick(monkeypatch):
    monkeypatch.setattr(arithmetic, "QUICK", 3000)
    monkeypatch.setattr(Bounded, "_is_slight", lambda *_: False)


def random_polynomial(draw, context, terms):
    largest = 4 if context is rational_ring(context.names()) else 1
    step, f = draw.choice([1, 1, 3]), context.constant(0)
    for _ in range(terms):
        c = fmpq(draw.randint(-9, 9), draw.randint(1, largest))
        exponents = tuple(step * draw.randint(0, 3) for _ in context.names())
        f += context.from_dict({exponents: c if largest > 1 else c.p})
    return f


def agrees(found, expected):
    sharp = Bounded.of(expected)
    is_within = sharp.above <= found.above + 1e-6 and sharp.below <= found.below + 1e-6
    return found.value == expected and is_within


@pytest.mark.parametrize("seed", range(40))
def test_against_flint(seed, monkeypatch):
    draw = random.Random(seed)
    context = draw.choice([ring, rational_ring])("xyz"[: draw.randint(1, 3)])
    f, g = (random_polynomial(draw, context, draw.randint(0, 12)) for _ in range(2))
    F, G, n = Bounded.of(f), Bounded.of(g), draw.randint(0, 5)
    assert agrees(F * G, f * g) and agrees(F - G, f - g) and agrees(F**2, f * f)
    assert agrees(F**n, f**n) and agrees(F.derivative("x"), f.derivative("x"))
    monkeypatch.setattr(arithmetic, "_SHORT_BASE", 0)
    assert agrees(F**n, f**n)
    images = [random_polynomial(draw, context, draw.randint(0, 2)) for _ in context.names()]
    assert agrees(F.at(list(map(Bounded.of, images))), f.compose(*images))
    point = [fmpq(draw.randint(-3, 3), draw.randint(1, 3)) for _ in context.names()]
    exact = rational_ring(context.names()).from_dict((f * g).to_dict())
    assert value_of(f * g, point) == exact(*point)


@pytest.mark.parametrize("count, degree", [(4, 16), (120, 1)])
def test_a_long_polynomial_changes_its_ring(count, degree, monkeypatch):
    names = [f"x{k}" for k in range(count)]
    f = (sum(k * x for k, x in enumerate(rational_ring(names).gens(), 1)) + 1) ** degree / 3
    wider = rational_ring(["y", *reversed(names), *(f"z{k}" for k in range(40))])
    monkeypatch.setattr(arithmetic, "QUICK", 10**6)
    assert Bounded.of(f).in_ring(wider).value == f.project_to_context(wider)
    assert from_terms(f.context(), terms_of(f)) == f


def test_a_power_on_a_line_is_not_taken_for_one_in_the_plane():
    x, y = ring("xy").gens()
    with sa.limits(gigabytes=0.002):
        assert len(Bounded.of(x * x + x * y + y * y) ** 300) == 601
        assert len(Bounded.of(1 + x**100 + x**200) ** 300) == 601
        with pytest.raises(sa.LimitError, match="gigabytes"):
            Bounded.of(x + y + 1) ** 300
