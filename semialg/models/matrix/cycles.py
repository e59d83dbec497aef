"""The binomials of the chordless cycles of G(S), which generate the cycle ideal."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from semialg.base.limits import GENERATORS
from semialg.base.progress import Search, checkpoint, timed
from semialg.base.shapes import Entry
from semialg.notation.formulas import Expression, product
from semialg.tables.pattern import Pattern

Cycle = tuple[tuple[Entry, ...], tuple[Entry, ...]]
"""The two alternating halves of a cycle, the one with the first entry first."""

_POSITIVE = "use describe --positive, which needs only a cycle basis"


def _square_count(pattern: Pattern) -> int:
    columns: dict[int, int] = {}
    for i, j in timed(pattern):
        columns[i] = columns.get(i, 0) | 1 << j
    rows = [mask for mask in columns.values() if mask.bit_count() > 1][:2000]
    shared = ((a & b).bit_count() for k, a in timed(enumerate(rows)) for b in rows[:k])
    return sum(n * (n - 1) // 2 for n in shared)


def _closed_paths(pattern: Pattern) -> Iterator[list[int]]:
    """The lines of each chordless cycle, with row i as i and column j as -j."""
    adjacent: dict[int, set[int]] = defaultdict(set)
    for i, j in timed(pattern):
        adjacent[i].add(-j)
        adjacent[-j].add(i)

    def remove(lines: list[int]) -> None:
        """Delete the lines, and then whatever is left as a leaf."""
        for line in lines:
            for other in adjacent.pop(line, ()):
                adjacent[other].remove(line)
                if len(adjacent[other]) == 1:
                    lines.append(other)

    def can_close(line: int, free: set[int], ends: set[int]) -> bool:
        checkpoint()
        seen, queue = {line}, [line]
        for reached in queue:
            new = (adjacent[reached] & free) - seen
            if new & ends:
                return True
            seen |= new
            queue += new
        return False

    remove([line for line, others in adjacent.items() if len(others) == 1])
    for row in sorted(line for line in adjacent if line > 0):
        ends = set(adjacent.get(row, ()))
        for first in sorted(ends, reverse=True)[:-1]:
            ends.remove(first)
            # A line is free while a step to it makes no chord.
            stack = [([row, first], (adjacent.keys() - adjacent[row] - {row}) | ends)]
            while stack:
                checkpoint()
                path, free = stack.pop()
                steps = adjacent[path[-1]] & free
                yield from ([*path, end] for end in sorted(steps & ends, reverse=True))
                free, onward = free - steps, sorted(steps - ends, key=abs, reverse=True)
                if free & ends:
                    # Dead ends are cut at each fork, so the time per cycle is polynomial.
                    alive = (x for x in onward if len(onward) == 1 or can_close(x, free, ends))
                    stack += [([*path, line], free) for line in alive]
        remove([row])


def chordless_cycles(pattern: Pattern, instead: str = _POSITIVE) -> Iterator[Cycle]:
    """Every chordless cycle, as a stream in a fixed order. A refusal advises ``instead``."""

    def cycles() -> Iterator[Cycle]:
        what = "the pattern has at least {} cycles"
        GENERATORS.require(_square_count(pattern), what, instead)
        for count, lines in enumerate(_closed_paths(pattern), 1):
            GENERATORS.require(count, what, instead)
            pairs = zip(lines, lines[1:] + lines[:1], strict=True)
            edges = [(i, -j) if i > 0 else (j, -i) for i, j in pairs]
            first, second = tuple(sorted(edges[::2])), tuple(sorted(edges[1::2]))
            yield (first, second) if first < second else (second, first)

    return Search("the search for cycles", instead).stream(cycles())


def cycle_binomials(pattern: Pattern) -> Iterator[Expression]:
    symbol = cache(pattern.symbol)
    for first, second in chordless_cycles(pattern):
        yield product(map(symbol, first)) - product(map(symbol, second))
