"""The introduction and section 2: conditions for completability, and Table 1."""

from math import sqrt

from claims import claim, claim_formula, run

import semialg as sa
from semialg import examples

# One condition for each letter of the paper's legend, with the stratum at which it is written.
# Every type is probed at a point that meets its condition, and at one that does not.
LEGEND = {
    "A": ([], [], ["1/6", "1/6", "1/6", "1/6"], ["1/6", "1/6", "1/6", "1/7"]),
    "B": ([], [1], [0, "1/4", "1/4", "1/4"], [0, "1/4", "1/4", "1/5"]),
    "C": ([], [2], ["1/4", 0, 0, "1/4"], ["1/4", 0, 0, "1/3"]),
    "D": ([], [1, 2], [0, 0, 0, "1/2"], [0, 0, 0, 2]),
    "E": ([], [1, 3], [0, "1/3", "2/3", 0], [0, "1/3", "1/3", 0]),
    "G": ([1], [1, 2], [0, 0, 0, 1], [0, 0, 0, "1/2"]),
}


def main(folder):
    unique = sa.completions(examples.EXAMPLE_1_UNIQUE)
    factors = [[str(c.factor(axis)) for axis in (0, 1)] for c in unique]
    claim("Introduction: the one completion", [["[2/5, 3/10, 1/5, 1/10]"] * 2], factors)
    above, below = (examples.EXAMPLE_1_UNIQUE.replace("0.16", x) for x in ("0.161", "0.159"))
    claim("Introduction: completions after an increase", 0, sa.completions(above).count)
    claim(
        "Introduction: infinitely many after a decrease", True, sa.completions(below).dimension > 0
    )
    sa.save(unique, folder / "introduction.tex")

    diagonal = claim_formula(
        "Example 2.1",
        examples.EXAMPLE_2_1,
        lambda a, b: (a + b - 1) ** 2 >= 4 * a * b and a + b <= 1,
    )
    sa.save(diagonal, folder / "example_2_1.tex")
    blocks = claim_formula(
        "Example 2.13",
        examples.EXAMPLE_2_13,
        lambda a, b, c, d: sqrt(a + b + c + b * c / a) + sqrt(d) <= 1,
    )
    sa.save(blocks, folder / "example_2_13.tex")

    strata = sa.strata(examples.EXAMPLE_2_19)
    letters = " ".join(letter or "--" for _, letter in strata.typed())
    claim("Table 1", "A B C B D E D F E D D G G -- F D D E -- G G", letters)
    for letter, (rows, columns, *points) in LEGEND.items():
        inside = [strata[rows, columns].contains(point) for point in points]
        claim(f"Table 1, type {letter}: a point inside and one outside", [True, False], inside)
    condition = sa.export(strata[[1], []], "text").strip().splitlines()[-1].strip()
    claim("Table 1, type F", "m22 + m33 <= 1", condition, corrected="m22 + m23 <= 1")
    sa.save(strata, folder / "table_1.tex")


if __name__ == "__main__":
    run(main)
