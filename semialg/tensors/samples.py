"""Probability vectors that complete a tensor: exact if rational, and otherwise enclosed."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from flint import arb, ctx, fmpq

from semialg.core.graph import Slice
from semialg.core.numbers import midpoint
from semialg.core.precision import precision
from semialg.tensors.mass import Mass, precisions, simple_fraction

Enclosure = tuple[fmpq, fmpq]
"""Lower and upper bounds, which are equal for an exact value."""

Factors = Mapping[Slice, Enclosure]
"""The slices that have mass."""

_ACCURACY = 100


def with_free_slice(mass: Mass, point: Sequence[fmpq], free: Slice) -> Factors:
    """The completion in which ``free`` takes the mass that is missing at ``point``."""

    def balls() -> dict[Slice, arb]:
        log_mass, shares = mass.at(point)
        pairs = zip(mass.lattice.slices, shares, strict=True)
        scaled = {s: u * log_mass.exp() if s[0] == free[0] else u for s, u in pairs}
        return {**scaled, free: -log_mass.expm1()}

    return _settled(mass, balls)


def on_ray(mass: Mass, point: Sequence[fmpq], direction: int) -> Factors:
    """The one completion on a ray along the first parameter, from a point of mass below 1."""

    def at(distance: arb) -> tuple[arb, list[arb]]:
        return mass.at([point[0] + direction * distance, *point[1:]])

    def balls() -> dict[Slice, arb]:
        # By convexity the mass crosses 1 once, so any proved change of sign brackets the crossing.
        low, high = arb(0), arb(1)
        while not at(high)[0] > 0:
            high *= 2
        for _ in mass.deadline.steps(range(ctx.prec), "the search for a completion"):
            middle = ((low + high) / 2).mid()
            if (value := at(middle)[0]).contains(0):
                margin = (high - low) / 4
                low = inner if at(inner := (middle - margin).mid())[0] < 0 else low
                high = outer if at(outer := (middle + margin).mid())[0] > 0 else high
            else:
                low, high = (middle, high) if value < 0 else (low, middle)
        return dict(zip(mass.lattice.slices, at(low.union(high))[1], strict=True))

    return _settled(mass, balls)


def _settled(mass: Mass, balls: Callable[[], dict[Slice, arb]]) -> Factors:
    for bits in precisions():
        if bits > _ACCURACY:
            with precision(bits):
                factors = balls()
                if all(u.rel_accuracy_bits() > _ACCURACY for u in factors.values()):
                    return _rational(mass, factors) or {
                        s: (midpoint(u.lower()), midpoint(u.upper())) for s, u in factors.items()
                    }
    raise AssertionError("precisions() ends by giving up")


def _rational(mass: Mass, balls: dict[Slice, arb]) -> Factors:
    guess = {s: simple_fraction(u, ctx.prec // 3) for s, u in balls.items()}
    axes = range(len(mass.lattice.axes))
    fits = (
        all(balls[s].overlaps(arb(u)) for s, u in guess.items())
        and all(sum(u for s, u in guess.items() if s[0] == axis) == 1 for axis in axes)
        and all(
            math.prod(guess[s] for s in enumerate(e)) == mass.values[e]
            for e in mass.lattice.entries
        )
    )
    return {s: (u, u) for s, u in guess.items()} if fits else {}
