"""Questions about the exact form of a number, answered here if that is quick, or else in a child.

A number is small as steps, and so is each answer, however large the work between them is.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from flint import fmpq, fmpz_poly

from semialg.algebra.steps import Step, in_order
from semialg.algebra.tower import SlowWorkError, Tower, root_index
from semialg.base.progress import Deadline
from semialg.base.sizes import within_bits
from semialg.engines import child

Answer = TypeVar("Answer")
Flattened = list[tuple[str, list[int], Any]]
"""Each step with the positions of its operands, since pickle would recurse along a chain."""


class ExactForm:
    def __init__(self, number: Step) -> None:
        self._number = number

    @cached_property
    def _tower(self) -> Tower:
        return Tower(self._number)

    def _ask(self, question: Callable[[Tower], Answer]) -> Answer:
        try:
            return question(self._tower)
        except SlowWorkError:
            position = {step: k for k, step in enumerate(in_order([self._number]))}
        steps = [(x.operation, [position[y] for y in x.operands], x.detail) for x in position]
        return child.call("the exact form of a number", Deadline(), _answer, steps, question)

    def is_zero(self, only_if_quick: bool) -> bool:
        """With ``only_if_quick`` it raises `SlowWorkError` rather than start a child."""
        return self._tower.is_zero() if only_if_quick else self._ask(Tower.is_zero)

    def longest_rational(self) -> int:
        """The bits of the longest one in its steps."""
        steps = in_order([self._number])
        return max(x.detail.height_bits() for x in steps if x.operation == "rational")

    def rational_clues(self) -> tuple[fmpq | None, int | None]:
        """`Tower.constant`, or failing that `Tower.denominator`."""
        return self._ask(_rational_clues)

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        return fmpz_poly(self._ask(_minimal_coefficients))

    def root_index(self) -> int:
        return root_index(self.minimal_polynomial, self._number)


def _answer(steps: Flattened, question: Callable[[Tower], Answer]) -> Answer:
    built: list[Step] = []
    for operation, operands, detail in steps:
        built.append(Step(operation, tuple(built[k] for k in operands), detail))
    return question(Tower(built[-1]))


def _rational_clues(tower: Tower) -> tuple[fmpq | None, int | None]:
    constant = tower.constant()
    return (None, tower.denominator()) if constant is None else (within_bits(constant), None)


def _minimal_coefficients(tower: Tower) -> list[int]:
    return [int(within_bits(fmpq(c)).p) for c in tower.minimal_polynomial.coeffs()]
