"""The examples of K. Kubjas and Z. Rosen, *Matrix completion for the independence model*.

They are named by their numbers in arXiv:1407.3254, and any function takes them as they are.

>>> import semialg as sa
>>> from semialg.examples import EXAMPLE_1_UNIQUE
>>> sa.completions(EXAMPLE_1_UNIQUE).count
1
"""

EXAMPLE_1_UNIQUE = "0.16,?,?,?;?,0.09,?,?;?,?,0.04,?;?,?,?,0.01"
"""The data of the introduction, which has one completion."""

EXAMPLE_2_1 = "2x2:diag"
"""The smallest pattern whose condition has square roots."""

EXAMPLE_2_13 = "xx./x../..x"
"""A pattern with two blocks."""

EXAMPLE_2_19 = "xx./.xx"
"""The pattern of Table 1."""

EXAMPLE_3_4 = EXAMPLE_3_5 = "1/4,?,?;?,1/25,?;?,?,1/36"
"""Data with a curve of completions."""

EXAMPLE_3_8 = "0.16,?,?;?,0.16,?;?,?,0"
"""Data whose zero gives two curves of completions."""

EXAMPLE_4_2 = {
    "1": "2x2x2:111",
    "2a": "2x2x2:111,112",
    "2b": "2x2x2:111,122",
    "2c": "2x2x2:111,222",
    "3a": "2x2x2:111,112,121",
    "3b": "2x2x2:111,112,221",
    "3c": "2x2x2:111,122,212",
}
"""The seven tensor patterns, with indices from 1 where the paper starts at 0."""

EXAMPLE_4_3_A = "0.07,0.09,0.09;0.12,0.15,0.04;0.16,?,?"
"""Data with a completion of rank two."""

EXAMPLE_4_3_B = "0.07,0.09,0.09;0.12,?,0.04;0.16,0.15,?"
"""The same values in other places, with no completion of rank two."""
