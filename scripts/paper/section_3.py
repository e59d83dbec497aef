"""Section 3: sets of completions, and the nearest to the uniform table."""

from fractions import Fraction
from math import sqrt

from claims import claim, run

import semialg as sa
from semialg import examples


def rounded(rows):
    return [[round(x, 3) for x in row] for row in rows]


def main(folder):
    curve = sa.completions(examples.EXAMPLE_3_4)
    walk = next(curve.components()).walk()
    coefficients = [c for _, c in walk.polynomial.terms()]
    claim("Example 3.4: the walk's coefficients, after scaling", [9295, 936, -360], coefficients)
    t = (6 * sqrt(586) - 36) / 715
    u = [15 / 26 + t, 3 / 13 - t, 5 / 26]
    v = [a / x for a, x in zip([1 / 4, 1 / 25, 1 / 36], u, strict=True)]
    table = rounded([[x * y for y in v] for x in u])
    start = [[0.25, 0.374, 0.105], [0.027, 0.04, 0.011]]
    printed, right = ([*start, [0.066, x, 0.028]] for x in (0.098, 0.099))
    claim("Example 3.4: the completion", printed, table, corrected=right)
    sa.save(curve, folder / "example_3_4.tex")

    closest = sa.completions(examples.EXAMPLE_3_5).closest()
    counts = [(closest.critical or {}).get(kind) for kind in ("complex", "real", "feasible")]
    claim("Example 3.5: complex, real and feasible critical points", [18, 10, 4], counts)
    best = [[0.25, 0.049, 0.215], [0.204, 0.04, 0.176], [0.032, 0.006, 0.028]]
    both = [best, [list(column) for column in zip(*best, strict=True)]]
    claim("Example 3.5: minimisers", both, sorted(rounded(c.table) for c in closest.completions))
    claim("Example 3.5: distance", 0.276, round(closest.completions[0].distance, 3))
    sa.save(closest, folder / "example_3_5.tex")

    curves = sa.completions(examples.EXAMPLE_3_8)
    claim("Example 3.8: dimensions", [1, 1], [part.dimension for part in curves.components()])
    matrices = {
        "A": ".16,.64,0;.04,.16,0;0,0,0",
        "B": ".16,.16,0;.16,.16,0;.18,.18,0",
        "C": ".16,8/75,0;6/25,.16,0;.2,2/15,0",
        "D": ".16,.04,0;.64,.16,0;0,0,0",
    }
    for name, matrix in matrices.items():
        claim(f"Example 3.8: {name} is a completion", True, bool(sa.check(matrix)))
    claim("Example 3.8: the largest z", str(Fraction(".2")), str(curves.ranges()[3, 1].high))
    heaviest = curves.minimise(lambda table: -table[2].sum()).completions[0]
    claim(
        "Example 3.8: the largest last row (numerical)", [0.18, 0.18, 0], rounded(heaviest.table)[2]
    )
    sa.save(curves, folder / "example_3_8.tex")


if __name__ == "__main__":
    run(main)
