"""A real algebraic number as the steps that build it from rationals, and balls around it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq

from semialg.base.errors import quoted
from semialg.base.precision import ball_power, ball_root
from semialg.base.progress import Deadline
from semialg.base.rationals import Interval, ends_of, midpoint
from semialg.base.sizes import require_room
from semialg.base.stored import Fields, exact, indices, typed


@dataclass(eq=False)
class Step:
    """An operation on earlier steps, which several later ones may share.

    operation                operands            detail
    rational                                     the number
    sum, product, quotient   two numbers
    power, root              one number          the exponent or the degree
    zero                     the coefficients    their exponents, and an interval

    A divisor is not zero, and a radicand is positive. For "zero" the polynomial passes from
    negative to positive on the interval, where its derivative does not vanish.
    """

    operation: str
    operands: tuple[Step, ...] = ()
    detail: Any = None
    ball: arb = None
    bits: int = 0


def in_order(ends: Iterable[Step], bits: float = math.inf) -> list[Step]:
    """Each step once, after its operands, but none that has a ball of so many bits already."""
    # A long sum is a deep chain, so there is no recursion.
    found: dict[Step, None] = {}
    stack = list(ends)[::-1]
    while stack:
        if waiting := [x for x in stack[-1].operands if x not in found and x.bits < bits]:
            stack += reversed(waiting)
        else:
            found[stack.pop()] = None
    return list(found)


@dataclass(frozen=True)
class Arithmetic:
    """Some kind of number, by what the operators do not give: rationals, roots and zeros."""

    rational: Callable[[fmpq], Any]
    root: Callable[..., Any]
    zero: Callable[[dict[int, Any], Interval], Any] | None = None
    power: Callable[[Any, int], Any] = operator.pow

    def apply(self, operation: str, operands: Sequence[Any], detail: Any) -> Any:
        match operation, *operands:
            case ("rational",):
                return self.rational(detail)
            case "sum", x, y:
                return x + y
            case "product", x, y:
                return x * y
            case "quotient", x, y:
                return x / y
            case "power", x:
                return self.power(x, detail)
            case "root", x:
                return self.root(x, detail)
            case "zero", *coefficients if self.zero:
                return self.zero(dict(zip(detail[0], coefficients, strict=True)), detail[1])
        raise ValueError(f"{quoted(operation)} is no operation on {len(operands)} numbers")

    def value(self, end: Step) -> Any:
        values: dict[Step, Any] = {}
        for step in in_order([end]):
            values[step] = self.apply(
                step.operation, [values[x] for x in step.operands], step.detail
            )
        return values[end]


def narrowed(terms: Mapping[int, arb], interval: Interval) -> tuple[Interval, bool]:
    """A part of the interval with a zero, as short as the precision in force allows.

    The polynomial must be negative at the lower end and positive at the upper one. The second value
    says if the zero is proved to be the only one there.
    """
    (low, high), deadline = interval, Deadline()
    while True:
        deadline.require("narrowing down a root")
        width, span = high - low, arb(low).union(arb(high))
        middle = span.mid()
        value = sum(c * middle**k for k, c in terms.items())
        slope = sum(k * c * span ** (k - 1) for k, c in terms.items() if k)
        if (newton := middle - value / slope).is_finite():
            least, most = ends_of(newton)
            low, high = max(low, least), min(high, most)
        if value < 0:
            low = max(low, midpoint(middle))
        elif value > 0:
            high = min(high, midpoint(middle))
        if 4 * (high - low) >= 3 * width:
            return (low, high), slope > 0


def _ball_at_zero(terms: Mapping[int, arb], interval: Interval) -> arb:
    low, high = narrowed(terms, interval)[0]
    return arb(low).union(arb(high))


_BALLS = Arithmetic(arb, ball_root, _ball_at_zero, ball_power)


def ball(end: Step) -> arb:
    """At the precision in force or a higher one. It is not finite while that is too low."""
    if end.bits < ctx.prec:
        steps = in_order([end], ctx.prec)
        require_room(len(steps) * ctx.prec // 8, "keeping a ball for each step of a number")
        for step in steps:
            step.ball = _BALLS.apply(step.operation, [x.ball for x in step.operands], step.detail)
            step.bits = ctx.prec
    return end.ball


def steps_to_json(ends: Sequence[Step]) -> dict[str, Any]:
    """Each step as its operation, the positions of its operands, and its detail."""
    position = {step: k for k, step in enumerate(in_order(ends))}

    def detail(step: Step) -> Any:
        if step.operation == "zero":
            return [list(step.detail[0]), list(map(str, step.detail[1]))]
        return str(step.detail) if step.operation == "rational" else step.detail

    steps = [[x.operation, [position[y] for y in x.operands], detail(x)] for x in position]
    return {"steps": steps, "values": [position[end] for end in ends]}


def steps_from_json(fields: Fields, arithmetic: Arithmetic) -> list[Any]:
    """The values of saved steps. The arithmetic must test what a step takes for granted."""
    values: list[Any] = []
    for operation, operands, detail in typed(fields, "steps", list):
        if operation == "rational":
            detail = exact(detail)
        elif operation == "zero":
            detail = indices(detail[0]), tuple(map(exact, detail[1]))
        values.append(arithmetic.apply(operation, [values[k] for k in operands], detail))
    return [values[k] for k in fields["values"]]
