"""``letter`` and ``indexed`` change the names and nothing else, in the real systems too."""

import json
import re
from fractions import Fraction

import pytest

import semialg as sa
from tests.formats.gallery import GALLERY
from tests.oracles import readers, systems
from tests.oracles.parametrisation import completable
from tests.oracles.programs import run, singular

# Its names m1x11 and m11x1 would both be m111 if their indices ran together.
LONG = "12x12:(1,1),(1,11),(11,1),(11,11)"
F = Fraction
SETS = {
    "xx./x../..x": [[F(6, 100), F(8, 100), F(9, 100), x] for x in (0, F(3, 20), F(1, 5))],
    "3x3:diag": [[F(1, 9), F(1, 9), x] for x in (0, F(1, 9), F(1, 8), F(25, 9))],
    "2x2x2:diag": [[F(1, 8), x] for x in (0, F(1, 8), F(1, 7))],
    LONG: [[F(1, 20), F(1, 10), F(1, 10), x] for x in (F(1, 5), F(1, 4))],
}
# Each of these letters is also that of an abbreviation, in one of the sets or in the script.
NAMINGS = [("p", False), ("p", True), ("b", True), ("e", True), ("f", False), ("q", False)]
NAMINGS += [("f", True), ("T", True), (None, True)]
ASK = {
    "singular": systems.in_singular,
    "macaulay2": systems.in_macaulay2,
    "gp": systems.in_gp,
    "smtlib": systems.in_cvc5,
}


def truth(spelling):
    pattern = sa.Pattern(spelling)
    data = (dict(zip(pattern, point, strict=True)) for point in SETS[spelling])
    answers = [completable(pattern.shape, values) for values in data]
    assert set(answers) == {True, False}
    return answers


@pytest.mark.parametrize("format", ASK)
@pytest.mark.parametrize("spelling", SETS)
@pytest.mark.slow
def test_real_systems_read_the_same_set(spelling, format, tmp_path):
    expected = truth(spelling)
    for letter, indexed in NAMINGS:
        sa.save(sa.describe(spelling), tmp_path / "set", format, letter=letter, indexed=indexed)
        assert ASK[format](tmp_path / "set", SETS[spelling]) == expected, (letter, indexed)


@pytest.mark.slow
def test_mathics_reads_the_same_sets(tmp_path):
    questions, expected = [], []
    for k, (letter, indexed) in enumerate([(None, False), *NAMINGS]):
        for n, spelling in enumerate(SETS):
            path = tmp_path / f"{k}-{n}.wl"
            sa.save(sa.describe(spelling), path, letter=letter, indexed=indexed)
            questions.append((path, SETS[spelling]))
            expected += truth(spelling)
    assert systems.in_mathics(questions) == expected


@pytest.mark.parametrize("spelling", SETS)
@pytest.mark.parametrize("letter", "pbeqT")
def test_people_and_json_read_the_same_set(spelling, letter):
    description = sa.describe(spelling).in_full()
    variables = [letter + name[1:] for name in description.pattern.variables]
    forms = {"text": readers.text_set, "latex": readers.latex_set, "json": readers.json_set}
    for format, read in (forms | {"maple": readers.script_set}).items():
        holds = read(sa.export(description, format, letter=letter), variables)
        assert list(map(holds, SETS[spelling])) == truth(spelling), format


@pytest.mark.parametrize(
    "format, binomial",
    {
        "text": "p[1,1]*p[11,11] - p[1,11]*p[11,1]",
        "latex": "p_{1,1} p_{11,11} - p_{1,11} p_{11,1}",
        "maple": "p[1,1]*p[11,11] - p[1,11]*p[11,1]",
        "sage": "p_1_1*p_11_11 - p_1_11*p_11_1",
    }.items(),
)
def test_indices(format, binomial):
    assert binomial in sa.export(sa.cycle_ideal(LONG), format, letter="p", indexed=True)


def test_a_session_uses_the_indexed_names(tmp_path):
    for extension in "m2", "sing":
        sa.save(sa.cycle_ideal(LONG), tmp_path / f"ideal.{extension}", indexed=True)
        p = sa.orbit_polynomial(2, 4)  # It has 495 terms, which come in several statements.
        sa.save(p, tmp_path / f"p.{extension}", letter="p", indexed=True)
    (tmp_path / "ask.m2").write_text(
        'load "ideal.m2"; print(I == ideal(m_(1,1)*m_(11,11) - m_(1,11)*m_(11,1)))\n'
        'load "p.m2"; print size f; print degree(p_4, f)\n'
    )
    assert run(["M2", "--script", "ask.m2"], cwd=tmp_path).split() == ["true", "495", "8"]
    question = "reduce(m(1)(1)*m(11)(11) - m(1)(11)*m(11)(1), std(I));"
    assert singular(f'< "{tmp_path}/ideal.sing"; {question}').split() == ["0"]
    assert singular(f'< "{tmp_path}/p.sing"; size(f); deg(p(4));').split() == ["495", "1"]


@pytest.mark.parametrize("letter, indexed", [(None, False), ("e", False), ("p", True)])
def test_msolve_finds_the_same_basis(letter, indexed, tmp_path):
    """The model of 2×2 tables is cut out by the sum and the determinant."""
    sa.save(sa.elimination_ideal("xx/xx"), tmp_path / "a.ms", letter=letter, indexed=indexed)
    names = [f"{letter or 'm'}{'_' * indexed}{i}{'_' * indexed}{j}" for i in "12" for j in "12"]
    a, b, c, d = names
    (tmp_path / "b.ms").write_text(f"{','.join(names)}\n0\n{a}*{d}-{b}*{c},\n{a}+{b}+{c}+{d}-1\n")
    ours, theirs = (run(["msolve", "-g", "2", "-f", tmp_path / x]) for x in ("a.ms", "b.ms"))
    assert ours == theirs and "2 elements" in ours


@pytest.mark.parametrize("name", GALLERY)
def test_no_entry_keeps_its_letter_and_json_loads_back(name, tmp_path):
    result = GALLERY[name]()
    if name == "named variables":
        with pytest.raises(sa.InputError, match="one letter cannot replace"):
            sa.export(result, letter="y")
        return
    if name != "orbit-symmetric":
        for format, entry in ("text", r"\b(m\d[\dx]+|t\d{3})"), ("latex", r"m_\{\d\d|t_\{\d{3}"):
            assert not re.search(entry, sa.export(result, format, letter="y"))
    try:
        plain = json.loads(sa.export(result, "json"))
    except sa.SemialgError:
        return  # A part of a result has no JSON, and nine blocks have too many terms.
    sa.save(result, tmp_path / "a.json", letter="c", indexed=True)
    assert json.loads(sa.export(sa.load(tmp_path / "a.json"), "json")).keys() == plain.keys()
    assert sa.load(tmp_path / "a.json") == result


def test_an_abbreviation_gives_way():
    """Here the eleventh minor has the coefficient b11."""
    description = sa.describe("xxxxx/xxxxx/xxxxx/xxx..", rank=2)
    assert "\nb11 = " in sa.export(description, "gp")
    script = sa.export(description, "gp", letter="b")
    assert "\ng11 = " in script and "\nb11 = " not in script


def test_labels_are_not_renamed():
    table = sa.PartialTable((1, 1), {}, (("m11",), ("m12",)))
    for format in "text", "latex", "json":
        assert "m12" in sa.export(table, format, letter="p")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--letter pp", "one of a to z"),
        ("--letter 1", "one of a to z"),
        ("--letter é", "one of a to z"),
        ("--letter=", "one of a to z"),
        ("--letter R --indexed --format m2", "R cannot take indices"),
        ("--letter E --indexed --format wl", "E cannot take indices"),
        ("--bare", "applies to latex"),
        ("--bare --standalone --format latex", "cannot be standalone"),
    ],
)
def test_bad_options(cli, words, cause):
    done = cli("ideal", "xx/xx", *words.split())
    assert (done.status, done.out) == (2, "") and cause in done.err and done.err.count("\n") == 1


def test_the_variables_of_a_user_stay_apart():
    with pytest.raises(sa.InputError, match="taken by another variable"):
        sa.export(sa.Polynomial("m11 - p11"), letter="p")
    with pytest.raises(sa.InputError, match="share a name"):
        sa.export(sa.Polynomial("y - y1"), "macaulay2", indexed=True)
    assert "QQ[m_(1,1), y_12]" in sa.export(sa.Polynomial("m11 - y12"), "m2", indexed=True)


def test_the_comment_of_a_file_makes_it_again(cli):
    text = sa.export(sa.describe("xx/x."), "macaulay2", letter="p", indexed=True)
    assert cli(*text.splitlines()[0].split()[2:]).out == text


def test_the_ideals_of_an_atlas(cli, tmp_path):
    options = ["--format", "m2", "--letter", "p", "--indexed", "--workers", "2"]
    cli("atlas", "2x2", "-o", tmp_path / "a.jsonl", "--polynomials", tmp_path, *options)
    full = sa.export(sa.elimination_ideal("xx/xx"), "m2", letter="p", indexed=True)
    assert full in {path.read_text() for path in tmp_path.glob("*.m2")}
