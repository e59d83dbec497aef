"""Sections 4 and 5: tensors, rank two, and the polynomials p_{d,n}."""

import numpy
from claims import claim, claim_formula, run

import semialg as sa
from semialg import examples


def cubic_has_root(a, b, c):
    roots = numpy.roots([1, float(a + b + c - 1), float(a * b + a * c + b * c), float(a * b * c)])
    return any(x.imag == 0 and 0 <= x.real <= 1 for x in roots)


CONDITIONS = {
    "1": lambda a: a <= 1,
    "2a": lambda a, b: a + b <= 1,
    "2b": lambda a, b: a**0.5 + b**0.5 <= 1,
    "2c": lambda a, b: a ** (1 / 3) + b ** (1 / 3) <= 1,
    "3a": lambda a, b, c: a + b + c + b * c / a <= 1,
    "3b": lambda a, b, c: (a + b) ** 0.5 + (c + b * c / a) ** 0.5 <= 1,
    "3c": cubic_has_root,
}


def main(folder):
    for case, pattern in examples.EXAMPLE_4_2.items():
        description = claim_formula(f"Example 4.2, {case}", pattern, CONDITIONS[case])
        sa.save(description, folder / f"example_4_2_{case}.tex")
    for name, data, answer in [
        ("A", examples.EXAMPLE_4_3_A, True),
        ("B", examples.EXAMPLE_4_3_B, False),
    ]:
        verdict = sa.check(data, rank=2)
        claim(f"Example 4.3: {name} is completable in rank two", answer, bool(verdict))
        sa.save(verdict, folder / f"example_4_3_{name}.tex")
    for d, n in (2, 2), (2, 3), (2, 4), (3, 2), (3, 3):
        p = sa.orbit_polynomial(order=d, size=n)
        degree = p.to_flint().total_degree()
        claim(f"Proposition 5.2: the degree of p_{d},{n}", d ** (n - 1), degree)
        for format, extension in ("latex", "tex"), ("singular", "sing"):
            sa.save(p, folder / f"p_{d}_{n}.{extension}", format)


if __name__ == "__main__":
    run(main)
