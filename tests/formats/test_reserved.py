"""A variable that is a word of the other system is refused, and every other keeps its name."""

import keyword
import string
import sys

import pytest
import z3

import semialg as sa
from tests.oracles.programs import require_module, run, singular

GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma omega"
ORDINARY = ["x", "y", "alpha", "m12", "rate", "N", "AB", "Mass", "probability", "birthRate"]
NAMES = [*string.ascii_letters, *GREEK.split(), *GREEK.title().split(), *ORDINARY]


def exported(name, format):
    """A polynomial whose value at 2 and 5 is 35."""
    return sa.export(sa.Polynomial(f"{name}^2 + 3*{name}*zz + 1", [name, "zz"]), format)


def accepted(names, format):
    scripts = {}
    for name in names:
        try:
            scripts[name] = exported(name, format)
        except sa.InputError as error:
            assert f"variable {name}; rename it by subs" in str(error)
    return scripts


@pytest.mark.parametrize(
    "format, words",
    {
        "gp": "Euler Pi Catalan O oo theta random",
        "mathematica": "E I Pi Degree GoldenRatio Null",
        "maple": "Pi gamma Catalan infinity end",
        "sage": "lambda None in Integer",
        "singular": "deg ring std QQ",
        "macaulay2": "pi ii rank promote",
        "smtlib": "true and let distinct p",
    }.items(),
)
def test_words_are_refused_and_ordinary_names_stay(format, words):
    assert not accepted(words.split(), format)
    scripts = accepted(ORDINARY, format)
    assert list(scripts) == ORDINARY and all(name in scripts[name] for name in ORDINARY)


def test_gp(tmp_path):
    scripts = accepted(NAMES, "gp")
    questions = (f"{x}print(substvec(p, vars, [2, 5]))\n" for x in scripts.values())
    assert run(["gp", "-q", "-f"], "".join(questions)).split() == ["35"] * len(scripts)
    # This word is not listed, and GP would read it as a number.
    (tmp_path / "a.gp").write_text(exported("getwalltime", "gp"))
    said = run(["gp", "-q", "-f"], 'read("a.gp");\nprint(type(p), poldegree(p))\n', cwd=tmp_path)
    assert "getwalltime is not free" in said and "t_POL1" in said.split()


def test_singular_with_all_its_short_words():
    words = singular("list l = reservedNameList(); for (int i = size(l); i; i--) { l[i]; }").split()
    scripts = accepted([*NAMES, *(x for x in words if x.isalnum() and len(x) < 8)], "singular")
    questions = (f"{x}subst(p, var(1), 2, var(2), 5); kill R;\n" for x in scripts.values())
    assert len(words) > 200 and singular("".join(questions)).split() == ["35"] * len(scripts)


def test_macaulay2(tmp_path):
    scripts = accepted(dict.fromkeys(NAMES), "macaulay2")
    questions = (f"zz = symbol zz;\n{x}print((map(QQ, R, {{2, 5}})) p)\n" for x in scripts.values())
    (tmp_path / "a.m2").write_text("".join(questions))
    assert run(["M2", "--script", tmp_path / "a.m2"]).split() == ["35"] * len(scripts)


def test_mathics(tmp_path):
    require_module("mathics")
    scripts = accepted(NAMES, "mathematica")
    questions = (f"{x}Print[p /. Thread[vars -> {{2, 5}}]];\n" for x in scripts.values())
    (tmp_path / "a.wl").write_text("".join(questions) + exported("LightBlue", "mathematica"))
    said = run([sys.executable, "-m", "mathics", "-q", "--no-readline", "-f", tmp_path / "a.wl"])
    assert said.split()[: len(scripts)] == ["35"] * len(scripts)
    assert "LightBlue is not free" in said


def test_z3():
    for name, text in accepted([*NAMES, "sin", "abs", "div"], "smtlib").items():
        (equation,) = z3.parse_smt2_string(text)
        point = (z3.Real(name), z3.RealVal(2)), (z3.Real("zz"), z3.RealVal(5))
        assert z3.simplify(z3.substitute(equation.arg(0), *point)).as_fraction() == 35


def test_sage_scripts_are_python():
    for text in accepted([*NAMES, *keyword.kwlist, *keyword.softkwlist[1:]], "sage").values():
        compile(text, "script", "exec")


def test_the_names_of_the_script_itself():
    for name in "cells", "cell1", "equations":
        assert name in sa.export(sa.Polynomial(name), "gp")
        with pytest.raises(sa.InputError, match=name):
            sa.export(sa.SignCondition(sa.Polynomial(name), ">"), "gp")
    condition = sa.SignCondition(sa.Polynomial("f1 + g1 + form1"), ">")
    assert "forms1 = f1 + g1 + form1;" in sa.export(condition, "gp")
    with pytest.raises(sa.InputError, match="rank cannot take indices"):
        sa.export(sa.Polynomial("rank1"), "macaulay2", indexed=True)


@pytest.mark.parametrize("text, cause", [("3", "needs a variable"), ("x - x", "needs an equation")])
def test_msolve_needs_a_variable_and_a_polynomial(text, cause):
    with pytest.raises(sa.InputError, match=cause):
        sa.export(sa.Polynomial(text), "msolve")
