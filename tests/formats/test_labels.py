"""Labels stay text, in pdflatex and in a notebook."""

import html
import re

import pytest
from markdown_it import MarkdownIt

import semialg as sa
from tests.oracles.programs import run


def labelled(label):
    return sa.PartialTable((1, 1), {}, ((label,), ("a",)))


def test_accents_are_typeset():
    assert r"Caf\'{e} Gr\"{o}{\ss}e $\le$ [U+6F22]" in sa.export(
        labelled("Cafe\u0301 Größe ≤ 漢"), "latex"
    )


def test_every_latin_character_compiles(tmp_path):
    label = "".join(map(chr, range(0x20, 0x250))) + "≤≥≠"
    sa.save(labelled(label), tmp_path / "a.tex", standalone=True)
    log = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path)
    assert "Output written" in log


def test_notebooks_keep_unicode():
    assert r"\text{é漢}\_\lt \text{5}" in labelled("é漢_<5")._repr_latex_()


def test_no_two_characters_join_into_a_third(tmp_path):
    """TeX's own list of what it set shows a ligature as one."""
    label = "!` ?` `` '' ,, -- --- << >>"
    body = sa.export(labelled(label), "latex", standalone=True)
    (tmp_path / "a.tex").write_text(
        body.replace(r"\begin{document}", r"\showoutput\begin{document}")
    )
    log = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path)
    assert "Output written" in log and "/10 !" in log and "ligature" not in log


def test_a_label_in_a_sentence_of_a_notebook_is_no_markup():
    label = "*a* _b_ `c` <i>d</i> [e](f) $g$ \\(h\\) &amp; ~~i~~ http://j.k"
    zero = sa.read_table("1/2,0;0,1/2")
    verdict = sa.check(sa.PartialTable((2, 2), zero.values, ((label, "x"), ("y", "z"))))
    page = MarkdownIt().enable("strikethrough").render(verdict._repr_markdown_())
    assert set(re.findall(r"<(\w+)", page)) == {"p", "span"}
    assert label in html.unescape(re.sub("</?span>", "", page))


@pytest.mark.filterwarnings("ignore::semialg.SmallCountWarning")
def test_a_label_cannot_steer_the_terminal(cli, tmp_path):
    steering = "\u2028\u2029\u202e\u2066\u200f\x1b"
    (tmp_path / "data").write_text(f"g,a,b\nx{steering}x,1/2,0\ny,0,1/2\nz{steering}z,,")
    for words in ["check"], ["fit"], ["fit", "--unobserved", "q,q"]:
        done = cli(*words, tmp_path / "data", "--total", 1)
        assert "x" in done.err and not set(steering) & set(done.out + done.err)
