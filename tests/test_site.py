"""The site links to the companion note's PDF, and still builds where that cannot be made."""

import os
import runpy
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("note_pdf", ["", "companion.pdf"])
def test_every_link_to_the_note_leads_to_the_pdf_if_there_is_one(note_pdf):
    settings = runpy.run_path(str(ROOT / "docs" / "conf.py"))
    app = SimpleNamespace(config=SimpleNamespace(note_pdf=note_pdf, html_extra_path=[]))
    pages = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    source = [pages]
    settings["copy_note"](app, app.config)
    settings["link_note"](app, "page", source)
    if note_pdf:
        assert source[0].count('<a href="companion.pdf">') == pages.count("companion.tex)") > 0
        assert "companion.tex" not in source[0] and app.config.html_extra_path == [note_pdf]
    else:
        assert source == [pages] and not app.config.html_extra_path


@pytest.mark.parametrize("has_pdflatex", [True, False])
def test_the_script_hands_sphinx_the_pdf_if_it_can_make_it(tmp_path, has_pdflatex):
    """Python and pdflatex are stand-ins. The first says whether Sphinx was given a file."""
    for program in "bash", "dirname", "mkdir", "mktemp", "rm":
        (tmp_path / program).symlink_to(shutil.which(program))
    programs = {"python": 'for x; do [ ! -f "${x#note_pdf=}" ] || echo "given ${x##*/}"; done'}
    if has_pdflatex:
        programs["pdflatex"] = ": >companion.pdf"
    for name, body in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    done = subprocess.run(
        [ROOT / "scripts" / "manual", "site"],
        env={**os.environ, "PATH": str(tmp_path), "MANUAL_PYTHON": str(tmp_path / "python")},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 0 and done.stdout.endswith("Open site/index.html\n")
    assert ("given companion.pdf" in done.stdout) == has_pdflatex
    assert ("link to the note's source" in done.stderr) != has_pdflatex
