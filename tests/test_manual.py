"""The examples in the README and the manual run as written."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def pages(language):
    found = [
        p for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if blocks(p, language)
    ]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


@pages("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, "", 0
    )
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pages("console")
def test_commands(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        program, *words = shlex.split(command, comments=True)
        assert program in ("semialg", "scripts/run")
        done = cli(*words)
        shown = (done.out + done.err).strip()
        assert doctest.OutputChecker().check_output(expected.strip(), shown, doctest.ELLIPSIS), (
            shown
        )
