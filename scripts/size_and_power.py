"""How often `fit` rejects at the 5% level, with the total and without it, in seeded simulations.

Usage: size_and_power.py [TABLES]. Each case draws that many tables, 4,000 by default.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import reduce
from itertools import repeat

import numpy as np

import semialg as sa

TOTAL, LEVEL = 1000, 0.05
U, V = (0.5, 0.3, 0.2), (0.2, 0.3, 0.5)


def independent(*factors):
    return reduce(np.multiply.outer, map(np.array, factors))


def tilted(table, cells, factor):
    """With these cells, counted from 0, so many times as likely as independence makes them."""
    table = table.copy()
    table[tuple(zip(*cells, strict=True))] *= factor
    return table / table.sum()


DIAGONAL, BLOCKS, OFF_DIAGONAL = "3x3:diag", "xx./xx./..x", ".xx/x.x/xx."
THREE_LISTS = "2x2x2:111,112,121,122,211,212,221"
STAYERS = [(0, 0), (1, 1), (2, 2)]
# The truth is on the boundary when each block has as much weight in its rows as in its columns.
ON_DIAGONAL, ON_BLOCKS = independent(U, U), independent(U, (0.35, 0.45, 0.2))
CASES = [
    ("size", DIAGONAL, "on the boundary", ON_DIAGONAL),
    ("size", BLOCKS, "on the boundary", ON_BLOCKS),
    ("size", "3x3x3:diag", "on the boundary", independent(U, U, U)),
    ("size", DIAGONAL, "inside", independent(U, V)),
    ("size", BLOCKS, "inside", independent(U, V)),
    ("size", OFF_DIAGONAL, "rigid", independent(U, V)),
    ("size", THREE_LISTS, "rigid", independent((0.4, 0.6), (0.3, 0.7), (0.5, 0.5))),
    ("size", "xx./xx./...", "a box", independent(U, V)),
    ("power", DIAGONAL, "diagonal × 1.2", tilted(ON_DIAGONAL, STAYERS, 1.2)),
    ("power", BLOCKS, "last cell × 1.75", tilted(ON_BLOCKS, [(2, 2)], 1.75)),
    ("power", OFF_DIAGONAL, "diagonal × 1.25", tilted(independent(U, V), STAYERS, 1.25)),
    ("power", OFF_DIAGONAL, "cell 12 × 1.75", tilted(independent(U, V), [(0, 1)], 1.75)),
    ("power", BLOCKS, "cell 12 × 1.5", tilted(ON_BLOCKS, [(0, 1)], 1.5)),
]


def rejections(case, tables):
    """The shares of rejections with the total known, and with it unknown."""
    _, pattern, _, truth = CASES[case]
    rng, observed = np.random.default_rng(case), sa.Pattern(pattern).to_mask()
    p_values = []
    with warnings.catch_warnings(action="ignore", category=sa.SmallCountWarning):
        for drawn in rng.multinomial(TOTAL, truth.ravel(), tables):
            counts = np.where(observed, drawn.reshape(truth.shape), np.nan)
            p_values.append([sa.fit(counts, total).p_value for total in (TOTAL, None)])
    return (np.array(p_values) <= LEVEL).mean(axis=0)


def main():
    tables = int(sys.argv[1]) if len(sys.argv) > 1 else 4000
    print("| | pattern | truth | with the total | quasi-independence |\n|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        shares = pool.map(rejections, range(len(CASES)), repeat(tables))
        for (kind, pattern, truth, _), (known, unknown) in zip(CASES, shares, strict=True):
            print(f"| {kind} | `{pattern}` | {truth} | {known:.1%} | {unknown:.1%} |", flush=True)
    error = (LEVEL * (1 - LEVEL) / tables) ** 0.5
    print(f"\n{tables:,} tables of {TOTAL:,} counts each. At 5% the standard error is {error:.2%}.")


if __name__ == "__main__":
    main()
