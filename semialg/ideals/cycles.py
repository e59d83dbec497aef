"""The binomials of the chordless cycles of G(S), which generate the cycle ideal."""

from __future__ import annotations

from collections.abc import Iterator

from semialg.core.expressions import Expression, product
from semialg.core.graph import Entry
from semialg.core.limits import GENERATORS, amount
from semialg.core.pattern import Pattern
from semialg.core.progress import progress

Cycle = tuple[tuple[Entry, ...], tuple[Entry, ...]]
"""The two alternating halves of a cycle, the one with the first entry first."""


def _square_count(pattern: Pattern) -> int:
    columns: dict[int, int] = {}
    for i, j in pattern:
        columns[i] = columns.get(i, 0) | 1 << j
    rows = [mask for mask in columns.values() if mask.bit_count() > 1][:2000]
    shared = ((a & b).bit_count() for k, a in enumerate(rows) for b in rows[:k])
    return sum(n * (n - 1) // 2 for n in shared)


def chordless_cycles(pattern: Pattern) -> list[Cycle]:
    """Every chordless cycle, the shortest first."""
    import networkx

    pattern.require_matrix("the cycle ideal")
    instead = "use describe --positive, which needs only a cycle basis"
    GENERATORS.require(_square_count(pattern), "the pattern has at least {} cycles", instead)
    cycles = []
    core = networkx.k_core(networkx.Graph((i, -j) for i, j in pattern), 2)
    for lines in progress(networkx.chordless_cycles(core), "cycles"):
        edges = [(max(pair), -min(pair)) for pair in zip(lines, lines[1:] + lines[:1], strict=True)]
        first, second = sorted(tuple(sorted(edges[k::2])) for k in (0, 1))
        cycles.append((first, second))
        if len(cycles) > GENERATORS.value:
            raise GENERATORS.refusal(
                f"the pattern has at least {amount(len(cycles))} cycles", instead
            )
    return sorted(cycles, key=lambda cycle: (len(cycle[0]), cycle))


def cycle_binomials(pattern: Pattern) -> Iterator[Expression]:
    for first, second in chordless_cycles(pattern):
        yield product(map(pattern.symbol, first)) - product(map(pattern.symbol, second))
