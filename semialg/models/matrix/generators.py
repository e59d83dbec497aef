"""The generators that the total mass adds to the cycle ideal of a connected matrix pattern.

Each entry is an arc from its row to its column, and each entry of a set F is also an arc back. For
every minimal F that lets each row reach each column there is the polynomial
(∏_F m_e)(Σ w_ij - 1), where w_ij is the quotient of the entries along a shortest directed path
from i to j.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from semialg.base.limits import GENERATORS, TERMS
from semialg.base.progress import Search, checkpoint, progress, timed
from semialg.base.shapes import Entry
from semialg.notation.formulas import FlintExpanded, expanded_from_terms
from semialg.tables import graph
from semialg.tables.pattern import Pattern


def _arcs(entries: tuple[Entry, ...], back: frozenset[int]) -> dict[int, list[tuple[int, int]]]:
    """For row i or column -j: the lines that it points to, each with the position of the entry."""
    arcs = defaultdict(list)
    for k, (i, j) in enumerate(entries):
        arcs[i].append((-j, k))
        if k in back:
            arcs[-j].append((i, k))
    return arcs


def _cuts(pattern: Pattern, back: frozenset[int]) -> Iterator[list[int]]:
    """For each row that misses a column, the entries of which F must gain one."""
    arcs, columns = _arcs(pattern.entries, back), set(range(-pattern.shape[1], 0))
    for row in range(1, pattern.shape[0] + 1):
        checkpoint()
        tree = graph.spanning_tree(arcs, row)
        if not tree.keys() >= columns:
            reached = {row, *tree}
            yield [k for k, (i, j) in enumerate(pattern) if -j in reached and i not in reached]


def minimal_sets(pattern: Pattern) -> Iterator[frozenset[int]]:
    """Each minimal F once, by branching on the arcs that leave a cut."""
    everything = frozenset(range(len(pattern)))

    def works(back: frozenset[int]) -> bool:
        return next(_cuts(pattern, back), None) is None

    stack = [(frozenset[int](), everything)]
    while stack:
        chosen, allowed = stack.pop()
        cut = next(_cuts(pattern, chosen), None)
        if cut is None:
            if not any(works(chosen - {k}) for k in chosen):
                yield chosen
            continue
        for k in cut:
            if k in allowed:
                stack.append((chosen | {k}, allowed))
                allowed -= {k}
                if not works(allowed):
                    break


def _line_degrees(pattern: Pattern, back: frozenset[int]) -> Counter[int]:
    """They determine the monomial of a set, up to cycle binomials."""
    return Counter(line for k in back for line in (pattern.entries[k][0], -pattern.entries[k][1]))


def _distinct_sets(pattern: Pattern) -> Iterator[frozenset[int]]:
    seen = set()
    for back in Search("the search for generators", "use describe").stream(minimal_sets(pattern)):
        if (degrees := frozenset(_line_degrees(pattern, back).items())) not in seen:
            seen.add(degrees)
            GENERATORS.require(len(seen), "the ideal has at least {} generators", "use describe")
            yield back


def _is_monomial(pattern: Pattern, degrees: Counter[int]) -> bool:
    """Whether some monomial has these degrees, whose rows and columns have the same total.

    That is a maximum flow, found by augmenting paths.
    """
    lacking, flow = degrees.copy(), Counter[int]()
    for row in [line for line in degrees.elements() if line > 0]:
        tree = graph.spanning_tree(_arcs(pattern.entries, frozenset(+flow)), row)
        line = next((column for column in tree if column < 0 and lacking[column]), None)
        if line is None:
            return False
        lacking[line] -= 1
        while line != row:
            parent, k = tree[line]
            flow[k] += 1 if line < 0 else -1
            line = parent
    return True


def _irredundant_sets(pattern: Pattern) -> list[frozenset[int]]:
    """Those whose monomial no other divides, modulo cycles. papers/companion.tex has the proof."""
    kept: list[tuple[frozenset[int], Counter[int]]] = []
    with Search("the search for minimal generators", "take them all"):
        for back in timed(sorted(_distinct_sets(pattern), key=len)):
            degrees = _line_degrees(pattern, back)
            smaller = (other for F, other in kept if len(F) < len(back) and other <= degrees)
            if not any(_is_monomial(pattern, degrees - other) for other in timed(smaller)):
                kept.append((back, degrees))
    return [back for back, _ in kept]


def mass_polynomials(pattern: Pattern, is_minimal: bool = False) -> Iterator[FlintExpanded]:
    m, n = pattern.shape
    TERMS.require(m * n * len(pattern), "a generator has {} exponents", "use describe --positive")

    def across(k: int, weight: tuple[list[int], int]) -> tuple[list[int], int]:
        exponents, sign = weight[0].copy(), weight[1]
        exponents[k] += sign
        return exponents, -sign

    sets = _irredundant_sets(pattern) if is_minimal else _distinct_sets(pattern)
    for back in progress(sets, "generators"):
        arcs, base = _arcs(pattern.entries, back), [int(k in back) for k in range(len(pattern))]
        terms = [(tuple(base), -1)]
        for row in timed(range(1, m + 1)):
            # The weight of a line is the exponents along the path to it, and the next one's sign.
            weights = graph.propagate(row, graph.spanning_tree(arcs, row), (base, 1), across)
            terms += ((tuple(a), 1) for line, (a, _) in weights.items() if line < 0)
        yield expanded_from_terms(pattern.variables, terms)
