"""The package inside Sage, on Sage's own cypari2, and the exported Sage scripts."""

import os
import shutil
from pathlib import Path

import flint
import pytest

import semialg as sa
from tests.oracles.programs import run

pytestmark = pytest.mark.skipif(shutil.which("sage") is None, reason="sage is not installed")

SESSION = """
import cypari2
import semialg as sa

assert not cypari2.__file__.startswith(os.getcwd())
diagonal = sa.describe("2x2:diag")
assert diagonal.contains(vector([1/4, 1/4])) and not diagonal.contains([1/4, 1/4 + 1/10^30])
assert sa.read_table(matrix(QQ, [[1/6, 1/3], [1/6, 1/3]])) == sa.read_table(
    [["1/6", "1/3"], ["1/6", "1/3"]]
)

polynomial = sa.orbit_polynomial(2, 2)
a, b = polynomial.to_sage().parent().gens()
assert polynomial.to_sage() == (a + b - 1)^2 - 4*a*b  # Example 2.1
assert pari(polynomial).substvec(["x1", "x2"], [2, 5]) == -4
assert latex(polynomial) == (
    "p_{2,2} = 1 - 2 x_{1} - 2 x_{2} + x_{1}^{2} - 2 x_{1} x_{2} + x_{2}^{2}"
)

load("polynomial.sage")
assert p.number_of_terms() == 20349  # OEIS A247209
load("words.sage")
assert p(2, 3, 4) == 14
load("ideal.sage")
assert I == sa.cycle_ideal("xxx/xxx").to_sage() and I.dimension() == 4
load("named.sage")
assert p_1_1*p_2_2 - p_1_2*p_2_1 in I and I.dimension() == 4
load("cells.sage")
assert len(cells) == len(sa.describe("xx./x../..x").to_sage()) == 14
load("maps.sage")
assert inside([1/36] * 6) and not inside([1/35] + [1/36] * 5) and not inside([36] + [1] * 5)
load("expanded.sage")
for found in cells[0][1], [f for f, _ in sa.describe("3x3:diag").to_sage()[0]]:
    inside = [all(f(x, 1/9, 1/9) >= 0 for f in found) for x in (0, 1/9, 1/8, 25/9)]
    assert inside == [True, True, False, False]

near = sa.completions([[1/4, None, None], [None, 1/25, None], [None, None, 1/36]]).closest()
assert near.certified and abs(near.completions[0].distance - 0.275541164823) < 1e-11

(f,) = sa.elimination_ideal("xx/x.")
assert (f/3).to_sage() == f.to_sage()/3 and sa.Polynomial(f.to_sage()/3) == f/3
assert QQ(f(1/2, 0.25, 3)) == 17/8 and (f^2).degree == 4

# Every rational that a value gives behaves as Sage's own.
import builtins, operator
from fractions import Fraction
quarter, root = sa.RealAlgebraic(1/4), sa.RealAlgebraic(2).sqrt()
zero, v = polynomial(1/4, 1/4), sa.Polynomial("x")(1/4)
assert zero == 0 and 0 == zero and zero >= 0 and zero + 1 == 1 and not zero != 0
quarters = [v, -(-v), abs(v), v * 2 / 2, v * 2r / 2r, 1r - 3r * v, Fraction(1r, 2r) - v, 4 * v^2]
quarters += [quarter.to_fraction(), builtins.round(quarter, 2), quarter.enclosure()[0]]
quarters += [polynomial.at([1/2, 0]), sa.RationalFunction("1/x")(4)]
quarters += [sa.Polynomial("x/4").coefficient([1]), sa.Polynomial("x/4").factor().constant]
quarters += [next(sa.Polynomial("x/4").terms())[1], quarter.approximation() * 2r / 2r]
for ours in quarters:
    for other in 0, 1, 1/4, 1/3, 0.25, 0.3, AA(1/4), AA(2).sqrt(), RDF(0.25), sqrt(2):
        for compare in operator.eq, operator.ne, operator.lt, operator.ge:
            assert bool(compare(ours, other)) == bool(compare(1/4, other)), (ours, other)
            assert bool(compare(other, ours)) == bool(compare(other, 1/4)), (ours, other)
    assert QQ(ours) == AA(ours) == RR(ours) == 1/4 and matrix(QQ, [[ours]]).det() == 1/4
low, high = root.enclosure()
assert 7/5 < low < AA(2).sqrt() < high < 3/2 and isinstance(v, Fraction)

# Inputs are read from their structure, whatever they print.
def is_refused(read, source):
    try:
        read(source)
    except sa.InputError:
        return True

S.<s, t> = QQ[]
U.<u> = S[]
L.<l> = LaurentPolynomialRing(QQ)
K.<w> = NumberField(polygen(QQ)^2 - 2)
A.<g, h> = FreeAlgebra(QQ)
for source, text in [
    (s^2/3 - t, "s^2/3 - t"), (u^2 * s + 1, "u^2*s + 1"), (s / (t + 1), "s/(t + 1)"), (S(0), "0"),
    (l + 2/l, "l + 2/l"), ((x + 1)^2/x, "(x + 1)^2/x"), (RR["y"]([0.1, 2]), "2*y + 1/10"),
    (K["y"]([1, 2]), "2*y + 1"), (AA["y"]([1/2, 2]), "2*y + 1/2"), (pari(s/(t + 1)), "s/(t + 1)"),
    (InfinitePolynomialRing(QQ, "y").gen()[2]^2, "y_2^2"), (ZZ[["y"]]([1, 2]), "1 + 2*y"),
]:
    assert sa.RationalFunction(source) == sa.RationalFunction(text), source
assert sa.Polynomial(10^200000 * s)(1) == 10^200000 == sa.RealAlgebraic(10^200000)
for source in SR.var("I") + QQbar(-1).sqrt(), SR.symbol("pi") * pi, w, w * K["y"].gen(), g*h - h*g:
    assert is_refused(sa.Polynomial, source), source
for source in GF(5)(3), GF(5)["y"].gen(), S.quotient(s^2).gen(0), ZZ[["y"]]([1, 2], 5):
    assert is_refused(sa.Polynomial, source), source
for source in SR(-8)^(1/3), QQbar(-8)^(1/3), GF(5)(3), pi, w:
    assert is_refused(sa.RealAlgebraic, source), source
assert sa.RealAlgebraic(sqrt(2) + 2^(1/3)) == root + sa.RealAlgebraic("2^(1/3)")
for theirs in (polygen(QQ)^5 - 4*polygen(QQ) + 2).roots(AA, multiplicities=False):
    assert AA(sa.RealAlgebraic(theirs)) == theirs
assert sa.Polynomial("x^360 - 1").factor().factors[0][0].degree == 1  # It is found in a child.

c = sa.completions([[1/10, None], [None, 1/5]])[0]
assert AA(c[1, 2]) == (7 - AA(41).sqrt())/20 and QQ(c[1, 1]) == 1/10 and c[1, 2] < 1/2
assert c.to_sage().base_ring() is AA and c.to_sage().rank() == 1 and matrix(c) == c.to_sage()
# These use FLINT's matrices, of which Sage has an older copy.
cube = sa.completions({(1, 1, 1): 1/20, (1, 2, 2): 1/20, (2, 1, 2): 1/25})[0]
assert sum(flatten(cube.to_sage())) == 1 and AA(cube[1, 1, 2]).degree() == 3
assert sa.completions(sa.examples.EXAMPLE_4_3_A, rank=2)[0].to_sage().rank() == 2
# Its SciPy is old, and a large table takes other routines than a small one.
assert abs(sa.fit([[30, None], [None, 30]], total=100).p_value - 0.022387) < 1e-6
assert sa.fit([[9000, 8900], [8800, 9000]], exact=True, seed=1, draws=500).simulation.draws == 500
assert sa.fit(matrix(150, 150, lambda i, j: 10 + (i*j) % 7)).df == 149^2
assert abs(sa.fit({(1, 1, 1): 8, (2, 2, 2): 8}).least_total - 64) < 1e-9
assert sa.fit({(1, 1, 1): 8, (2, 2, 2): 8, (1, 1, 2): 0}).fitted_zeros == [(1, 1, 2)]
v = sa.Polynomial("x^2")(5/2)
assert (v // 2, v % 1, v % 2, divmod(v, 3/2)) == (3, 1/4, 1/4, (4, 1/4))
print("finished")
"""


def test_a_sage_session(tmp_path):
    sa.save(sa.orbit_polynomial(2, 5), tmp_path / "polynomial.sage")
    sa.save(sa.Polynomial("alpha + gamma*rate"), tmp_path / "words.sage")
    sa.save(sa.cycle_ideal("xxx/xxx"), tmp_path / "ideal.sage")
    sa.save(sa.cycle_ideal("xxx/xxx"), tmp_path / "named.sage", letter="p", indexed=True)
    sa.save(sa.describe("xx./x../..x"), tmp_path / "cells.sage")
    sa.save(sa.describe("3x3:diag").expand(), tmp_path / "expanded.sage")
    sa.save(sa.describe("6x6:diag"), tmp_path / "maps.sage")
    (tmp_path / "session.sage").write_text(SESSION)
    # Lend Sage only what it lacks, so that every other import is its own.
    packages = Path(flint.__file__).parent.parent
    lent = [Path(sa.__file__).parent, packages / "flint", *packages.glob("python_flint*")]
    for path in [*lent, packages / "tqdm"]:
        (tmp_path / path.name).symlink_to(path)
    environment = {**os.environ, "PATH": os.defpath, "DOT_SAGE": str(tmp_path / "dot_sage")}
    output = run([shutil.which("sage"), "session.sage"], cwd=tmp_path, env=environment)
    assert "finished" in output
