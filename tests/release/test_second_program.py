"""What the second release (commit a21c21c) added. It passes there, and must pass ever after."""

import json
import math
import re
from fractions import Fraction as F

import pandas
import pytest
import sympy

import semialg as sa
from tests.release.test_program import assert_flags, assert_offered

OFFERED = {
    "semialg": """
        PartialWarning ReadingWarning SmallCountWarning Cell Completion Completions Fit NormForm
        LiftedDescription Polynomial(source,variables) RationalFunction(source,variables)
        RealAlgebraic(value) SignCondition(polynomial,sign) restore(name) least_mass(data)
        PartialTable(shape,values,labels,rounding,total,frame_axes)
        describe(pattern,positive,rank,*lifted) fit(counts,total,exact,seed,draws)
        orbit_polynomial(order,size,basis,algorithm,scheduler) plot_residuals(result,path,*ax)
        export(result,format,*bare,*letter,*indexed) save(result,path,format,*bare,*letter,*indexed)
        plot_region(pattern,path,*ax) plot_graph(source,path,*ax) plot_completions(data,path,*ax)
        write_atlas(shape,path,*letter,*indexed)""",
    # The reference lists these with their modules.
    "semialg.algebra.polynomial": "Factorisation",
    "semialg.atlas.classes": "PatternClass",
    "semialg.atlas.summary": "AtlasSummary",
    "semialg.base.errors": "PartialAnswerError InputError LimitError",
    "semialg.formats.result": "Result",
    "semialg.models.matrix.optima.optimum": "Optimum",
    "semialg.models.matrix.vertex_covers": "Component",
    "semialg.models.shared.certificates": "Certificate",
    "semialg.models.tensor.partial": "PartialResult",
    "semialg.readers.doubts": "Question",
    "semialg.results.completions": "Range",
    "semialg.results.matroid": "Matroid",
    "semialg.results.optima": "Optima",
    "semialg.tables.graph": "Block",
}
LIMITS = """discriminant field_bits field_degree listed pari_variables script_terms starts unknowns
    workers"""
FIT_FIELDS = """G2 X2 df p_value G2_cycles G2_mass is_mixture certified has_tie has_small_counts
    asymptotic_p_value monte_carlo_error fitted residuals pooled_residual fitted_zeros
    least_total"""
OUTPUT = "--format -o --output --standalone --limit --bare --letter --indexed "
READING = """--total --long --no-long --value --margins --shape --header --no-header --row-labels
    --no-row-labels --skip --blank-lines --delimiter --decimal --encoding --sheet """
FLAGS = {
    "describe": OUTPUT + "--lifted",
    "ideal": OUTPUT + "--minimal --degree",
    "diagonal": OUTPUT + "--scheduler",
    "strata": OUTPUT,
    "check": OUTPUT + READING,
    "complete": OUTPUT + READING,
    "mass": OUTPUT + READING + "--minimal-polynomial",
    "fit": OUTPUT + READING + "--exact --seed --draws",
    "atlas": "--letter --indexed",
    "plot residuals": READING + "-o --output --format --limit",
}


@pytest.mark.parametrize("module", OFFERED)
def test_names_and_parameters(module):
    assert_offered(module, OFFERED[module])


@pytest.mark.parametrize("command", FLAGS)
def test_flags(cli, capsys, command):
    assert_flags(cli, capsys, command, FLAGS[command])


def test_limits():
    assert set(LIMITS.split()) <= set(repr(sa.limits()).split())


@pytest.mark.parametrize(
    "words, status",
    [
        ("mass 1,?;?,2 --minimal-polynomial", 0),
        ("mass 1,2;3,4", 1),
        ("fit 90,1;1,90", 0),
        ("fit 30,?;?,30 --total 50", 2),
        ("describe 3x3:diag --rank 2 --lifted", 0),
        ("diagonal --order 2 --size 3 --basis norm", 0),
        ("ideal xxx/xx./x.. --minimal --degree", 0),
    ],
)
def test_exit_statuses(cli, words, status):
    assert cli(*words.split()).status == status


def test_polynomials():
    (f,) = sa.elimination_ideal("xx/x.").gens()
    assert (f.degree, f.variables, f.term_count()) == (2, ("m11", "m12", "m21"), 5)
    value = f(1, 2, 3)
    assert isinstance(value, F) and repr(value) == "Fraction(11, 1)" and hash(value) == hash(11)
    assert f(m11="1/2", m12=0.25, m21=0) == f(["1/2", "1/4", 0]) == F(-1, 8)
    assert f == sa.Polynomial("(m11 + m21)*(m11 + m12) - m11") == sa.Polynomial(sympy.sympify(f))
    assert f - f == 0 and (f**2 / f).expand() == f and len({f, f + 0, -f}) == 2
    assert f.diff("m12") == sa.Polynomial("m11 + m21") and f.coefficient([1, 0, 0]) == -1
    constant, factors = (2 * f.subs(m12=0)).factor()
    assert (constant, [(str(g), n) for g, n in factors]) == (2, [("m11", 1), ("m11 + m21 - 1", 1)])
    (b,) = sa.block_sums("xx/x.")
    assert (b - 1).numerator == f and str(b.denominator) == "m11"
    assert sa.orbit_polynomial(2, 2) == sa.Polynomial("(1 - x1 - x2)^2 - 4*x1*x2")
    assert len({sa.orbit_polynomial(2, 2), sa.Polynomial("(1 - x1 - x2)^2 - 4*x1*x2")}) == 1


def test_numbers_and_completions():
    c, other = found = sa.completions(".1,?;?,.2")
    x = c[1, 2]
    assert x == sa.RealAlgebraic("7/20 - sqrt(41)/20") and x * other[1, 2] == F(1, 50)
    assert (f"{x:.6f}", round(x, 2), x.root_index()) == ("0.029844", F(3, 100), 0)
    assert not x.is_rational and (x**2).sqrt() == x == (x**3).root(3)
    assert (x + other[1, 2]).to_fraction() == F(7, 10)
    low, high = x.enclosure(50)
    assert low < x < high and x.minimal_polynomial()(x) == 0
    u, v = c.factors
    assert sum(u) == 1 and u[0] * v[1] == x == c.tolist()[0][1] and c in found
    assert c.to_sympy().det() == 0 and c.to_pandas().shape == c.to_numpy().shape == (2, 2)
    assert sa.least_mass("1,?;?,2") == sa.RealAlgebraic("3 + 2*sqrt(2)")
    assert sa.least_mass("1,2;3,4") == math.inf


def test_descriptions_and_ideals():
    D = sa.describe("xx./x../..x", positive=True)
    condition = D.inequalities[-1]
    assert (condition.sign, condition.polynomial.term_count(), D.equations) == (">=", 20, ())
    assert condition.polynomial in D.polynomials() and D.contains(".06,.08,?;.09,?,?;?,?,.15")
    L = sa.describe("2x2x3:111,122,213", positive=True, lifted=True)
    assert L.auxiliary and L.contains(["1/20"] * 3)
    I = sa.elimination_ideal("xx/xx")
    assert (I.codimension, I.degree, len(I.minimal().gens())) == (2, 2, 2)
    assert "p_(1,2)" in sa.export(I, "m2", letter="p", indexed=True)
    assert "begin{document}" not in sa.export(I, "tex", bare=True)


@pytest.mark.filterwarnings("error::semialg.ReadingWarning")
def test_reading():
    counts = sa.read_table("8,12;30,?").values
    tidy = pandas.DataFrame({"A": [*"aab"], "B": [*"xyx"], "n": [8, 12, 30]})
    for data, options in [
        (tidy, {"long": True}),
        (tidy, {"value": "n"}),
        (tidy.groupby(["A", "B"]).n.sum(), {}),
        (tidy.to_dict("records"), {}),
        ("A,x,y,All\na,8,12,20\nb,30,?,41", {"margins": "drop"}),
        ("   x  y\na  8 12\nb 30", {"delimiter": "aligned", "counts": True}),
        ("| | x | y |\n|-|-|-|\n| a | 8 | 12 |\n| b | 30 | |", {}),
        (r"\begin{pmatrix} 8 & 12 \\ 30 & * \end{pmatrix}", {}),
        ("matrix{{8, 12}, {30, ?}}", {}),
    ]:
        assert sa.read_table(data, **options).values == counts


def test_fits(cli):
    result = sa.fit("30,?;?,30", total=100)
    assert (round(result.G2, 6), result.df, result.is_mixture) == (4.027103, 0, True)
    assert round(result.p_value, 6) == 0.022387 and result.expected[1, 1] == pytest.approx(25)
    assert sa.fit("20,180;80,?").fitted[1][1] == pytest.approx(720)
    with pytest.warns(sa.SmallCountWarning):
        sa.fit("3,1;1,3")
    assert sa.fit("3,1;1,3", exact=True).p_value == pytest.approx(34 / 70)
    names = FIT_FIELDS.split()
    assert json.loads(cli("fit", "20,180;80,?", "--format", "json").out).keys() >= {*names}
    assert all(hasattr(result, name) for name in names)


def test_the_names_in_large_scripts():
    with sa.limits(script_terms=1):
        for format in "singular", "macaulay2", "sage", "gp":
            script = sa.export(sa.describe("3x3:diag"), format)
            assert {"inside", "cells", "substitution1"} <= set(re.findall(r"\w+", script))
