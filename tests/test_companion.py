from pathlib import Path

from tests.oracles.programs import run


def test_the_note_builds(cli, tmp_path):
    cli("strata", "xx./.xx", "--roots", "-o", tmp_path / "table.tex")
    source = Path(__file__).parent.parent / "papers" / "companion.tex"
    log = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", source], cwd=tmp_path)
    assert "Output written on companion.pdf" in log
