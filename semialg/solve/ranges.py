"""The least and greatest value that the completions give to one entry."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq

from semialg.core.document import Inline
from semialg.core.expressions import ZERO, Expression, Number, Root, evaluate, total
from semialg.core.graph import Entry
from semialg.core.parsing import parse
from semialg.core.precision import precision
from semialg.solve.components import Component
from semialg.solve.quadratic import Quadratic


@dataclass(frozen=True)
class Range:
    """Exact ends, both attained, and their decimals."""

    low: Expression
    high: Expression
    decimals: tuple[float, float]

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    def has_ends(self, low: str, high: str) -> bool:
        """Whether these formulas have the same values, to thousands of bits."""

        def agree(text: str, end: Expression) -> bool:
            with precision(4096):
                given, right = (evaluate(x, {}, arb) for x in (parse(text, roots=True), end))
            return given.is_finite() and given.overlaps(right)

        pairs = (low, self.low), (high, self.high)
        return all(text == str(end) or agree(text, end) for text, end in pairs)

    def parts(self) -> list[Inline]:
        if self.is_constant:
            return [" is always ", self.low]
        return [
            " from {:.6g} to {:.6g}, that is from ".format(*self.decimals),
            self.low,
            " to ",
            self.high,
        ]


def _between(values: Sequence[Quadratic]) -> Range:
    low = next(x for x in values if all((y - x).sign() >= 0 for y in values))
    high = next(x for x in values if all((y - x).sign() <= 0 for y in values))
    return Range(low.formula(), high.formula(), (float(low), float(high)))


def entry_range(parts: Sequence[Component], entry: Entry) -> Range:
    """With R the sum of √b over the blocks that the entry does not touch, its own blocks and
    lines share a mass of at most (1 - R)^2, which is Theorem 2.2 for them merged into one."""
    structure, lines = parts[0].structure, list(enumerate(entry))
    if all(part.dimension == 0 for part in parts):
        return _between([sample[entry] for part in parts for sample in part.samples()])
    open_lines = [line for line in lines if line not in structure.live]
    if not any(all(line in part.free for line in open_lines) for part in parts):
        return _between([Quadratic.of(0)])
    blocks = [structure.block_of[line] for line in lines if line in structure.live]
    scale = fmpq(1)
    for line in set(lines) - set(open_lines):
        scale *= structure.share(line)
    own = [structure.sums[l] for l in set(blocks)]
    if len(blocks) == 2 and len(own) == 1:
        return _between([Quadratic(own[0] * scale)])
    others = [Quadratic.sqrt(b) for l, b in enumerate(structure.sums) if l not in blocks]
    if not any(root.b for root in others):
        room = (1 - sum((root.a for root in others), fmpq(0))) ** 2 - sum(own)
        if len(own) < 2:
            return _between([Quadratic.of(0), Quadratic(room * scale)])
        root = Quadratic.sqrt(room**2 - 4 * own[0] * own[1])
        return _between([(root * sign + room) * (scale / 2) for sign in (-1, 1)])
    formula = (1 - total(root.formula() for root in others)) ** 2 - sum(own, fmpq(0))
    with precision(128 + 8 * max(b.height_bits() for b in structure.sums)):
        ball = (1 - sum(arb(root.a) + root.b * arb(root.D).sqrt() for root in others)) ** 2 - sum(
            own
        )
        if len(own) < 2:
            return Range(ZERO, formula * scale, (0.0, float(ball * scale)))
        product = 4 * own[0] * own[1]
        low, high = (float((ball + k * (ball**2 - product).sqrt()) * scale / 2) for k in (-1, 1))
    radical, half = Root(formula**2 - product), Number(scale / 2)
    return Range(half * (formula - radical), half * (formula + radical), (low, high))
