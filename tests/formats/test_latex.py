"""LaTeX compiles, fits the page, and reads back as the mathematics that it came from."""

import random
import re
from fractions import Fraction
from functools import cache

import pytest
from flint import fmpq

import semialg as sa
from tests.formats.gallery import GALLERY
from tests.oracles.programs import run
from tests.oracles.readers import infix, value

pytestmark = pytest.mark.xdist_group("latex")
# One formula cannot run over the end of a page, as these would.
TOO_TALL = {
    "six blocks in full",
    "long polynomial",
    "partial",
    "description",
    "description-tensor",
}


@cache
def results():
    return {name: make() for name, make in GALLERY.items()}


def bare(result, **options):
    return sa.export(result, "latex", bare=True, **options)


def faults(source, folder):
    (folder / "a.tex").write_text(source)
    log = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"], cwd=folder)
    assert "Output written" in log
    return re.findall(r"^(?:Overfull \\hbox|Missing character|LaTeX Warning).*", log, re.M)


def document(body, kind):
    preamble = f"\\documentclass{kind}\\usepackage{{amsmath,amssymb}}"
    return f"{preamble}\\begin{{document}}\n{body}\\end{{document}}"


@pytest.mark.parametrize("kind", ["{article}", "[12pt]{article}", "[11pt]{amsart}"])
@pytest.mark.slow
def test_every_result_fits_a_page_and_an_equation(kind, tmp_path):
    pages = [sa.export(result, "latex") for result in results().values()]
    formulas = [bare(result) for name, result in results().items() if name not in TOO_TALL]
    equations = [f"\\begin{{equation}}\n{formula}\\end{{equation}}\n" for formula in formulas]
    assert faults(document("\n".join(pages + equations), kind), tmp_path) == []


@pytest.mark.parametrize(
    "make",
    [
        lambda: sa.orbit_polynomial(2, 5),
        lambda: sa.describe("xx./x../..x").in_full(),
        lambda: sa.describe("12x12:(1,11),(1,12),(11,1),(11,11),(11,12)", True).with_roots(),
        lambda: sa.strata("xx.../.xx.x"),
        lambda: sa.completions({(i, i): "1/1600" for i in range(1, 41)}).closest(),
        lambda: sa.PartialTable((1, 1), {}, (("\\input{x} $_%&#~^<é漢",), ("[a]",))),
    ],
)
def test_standalone(make, tmp_path):
    assert faults(sa.export(make(), "latex", standalone=True), tmp_path) == []


def test_nothing_is_left_of_the_terminal():
    for name, result in results().items():
        for source in sa.export(result, "latex"), bare(result):
            body = re.sub(r"\A%.*", "", source)
            assert not re.findall(r"-\{?\}?-|semialg|Python|\(\)|x\./|/x|\dx\d|<=|>=", body), name


def test_table_1_is_the_papers():
    source = sa.export(sa.strata(sa.examples.EXAMPLE_2_19), "latex")
    grid = re.search(r"ccc\|\} \\hline(.*)\\end\{array", source, re.S)[1].replace("\\hline", "")
    rows = ["".join(row.split()).split("&") for row in grid.split("\\\\")[:-1]]
    sets = [r"\varnothing", *(rf"\{{{J}\}}" for J in ["1", "2", "3", "1,2", "1,3", "2,3"])]
    assert rows[0] == [r"I\backslashJ", *sets] and [row[0] for row in rows[1:]] == sets[:3]
    assert ["".join(row[1:]) for row in rows[1:]] == ["ABCBDED", "FEDDGG{-}", "FDDE{-}GG"]
    legend = source.partition("{align*}")[2]
    assert legend.count("\\\\") + 1 == 4
    assert re.findall(r"(\w)\\colon", legend) == list("ABCDEFG")
    assert r"F\colon m_{22} + m_{23} \le 1" in legend


def matrix(source):
    body = re.search(r"\\begin\{bmatrix\}(.*?)\\end\{bmatrix\}", source, re.S)[1]
    return [[cell.strip() for cell in row.split("&")] for row in re.split(r"\\\\\S*", body)]


def test_patterns_are_stars():
    star, dot = r"\ast", r"\cdot"
    assert matrix(bare(sa.Pattern("xx./.xx"))) == [[star, star, dot], [dot, star, star]]
    sentence = " ".join(sa.export(sa.cycle_ideal("x./xx"), "latex").split())
    assert r"\begin{smallmatrix} \ast & \cdot \\ \ast & \ast \end{smallmatrix}" in sentence


def test_a_surd_is_one_fraction():
    low, high = r"\frac{7 - \sqrt{41}}{20}", r"\frac{7 + \sqrt{41}}{20}"
    first = sa.completions(".1,?;?,.2")[0]
    assert matrix(bare(first)) == [[r"\frac{1}{10}", low], [high, r"\frac{1}{5}"]]
    assert bare(sa.RealAlgebraic("-sqrt(41)/20")) == "-\\frac{\\sqrt{41}}{20}\n"


def formula(source):
    return infix(re.sub(r"\\(begin|end)\{aligned\}", "", source))


@pytest.mark.parametrize("seed", range(12))
def test_a_printed_matrix_is_a_completion(seed):
    """Wide ones name their long entries, which stand below."""
    rng = random.Random(seed)
    data = {(i, i): Fraction(rng.randint(1, 30), rng.choice([997, 1000])) for i in (1, 2, 3, 4)}
    data = dict(list(data.items())[: 2 + seed % 3])
    source = bare(sa.completions(data).completions[0])
    names = {
        f"m{entry}": value(formula(text).rstrip(", "), {})
        for entry, text in re.findall(r"m_\{(\d\d)\} &= (.*)", source)
    }
    rows = [[value(formula(cell), names) for cell in row] for row in matrix(source)]
    errors = [
        sum(map(sum, rows)) - 1,
        *(rows[i - 1][i - 1] - fmpq(str(x)) for (i, _), x in data.items()),
    ]
    errors += [
        x * rows[0][0] - row[0] * y for row in rows for x, y in zip(row, rows[0], strict=True)
    ]
    assert max(map(abs, errors)) < fmpq(1, 10**50) and min(map(min, rows)) > 0


def test_a_rounded_matrix_says_so():
    assert r"M \approx" in bare(results()["optima"])
    assert r"\approx" not in bare(results()["optima-finite"])
    assert "not certified" in bare(results()["optima-numerical"])
    assert "PARTIAL" in bare(results()["partial"])


def random_text(rng, depth):
    if not depth:
        number = rng.choice([1, 7, 10**15, 3**120])
        return rng.choice(["m11", "m12", "x3", f"{number}", f"({number}/{rng.choice([2, 7**70])})"])
    parts = [random_text(rng, rng.randrange(depth)) for _ in range(rng.randint(2, 7))]
    signed = "".join(rng.choice("+-") + part for part in parts)
    return rng.choice([f"({signed})", "*".join(parts), f"({signed})^2", f"({signed})/(m11 + x3)"])


@pytest.mark.slow
def test_broken_lines_keep_the_value_and_fit(tmp_path):
    rng, point = random.Random(0), {"m11": fmpq(2, 3), "m12": fmpq(-5, 7), "x3": fmpq(11)}
    pages = []
    for _ in range(60):
        text = random_text(rng, 3)
        composed = sa.RationalFunction(text)
        for f in composed, composed.expand():
            assert value(formula(bare(f)), point) == value(text, point), text
            pages.append(sa.export(f, "latex"))
    assert faults(document("\n".join(pages), "{article}"), tmp_path) == []


def test_a_bare_ideal_has_angle_brackets():
    assert bare(sa.cycle_ideal("xx/xx")) == "\\langle m_{11} m_{22} - m_{12} m_{21} \\rangle\n"
    assert bare(sa.cycle_ideal("xx/x.")) == "\\langle 0 \\rangle\n"


def test_a_notebook_gets_sentences_that_wrap_and_ruled_tables():
    first, table, sentence, legend = sa.strata("xx./.xx")._repr_markdown_().split("\n\n")
    assert first.startswith("The strata") and sentence.startswith("Entries in zeroed rows")
    assert "{|c|ccccccc|}" in table and table.count(r"\hline") == 3
    assert all(x[0] == x[-1] == "$" and "\n" not in x for x in (table, legend))


def test_the_bare_symmetric_basis_says_what_it_is():
    assert "distinct monomials" in bare(sa.orbit_polynomial(2, 3, "symmetric"))
