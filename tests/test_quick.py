"""The quick run leaves out most cases, but no file and no page of the manual."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = """
import pytest

@pytest.mark.parametrize("n", range(10))
def test_many(n): ...

@pytest.mark.every_case
@pytest.mark.parametrize("n", range(3))
def test_pages(n): ...

@pytest.mark.slow
def test_long(): ...
"""


def test_what_is_selected(tmp_path):
    (tmp_path / "test_a.py").write_text(CASES)
    (tmp_path / "test_b.py").write_text("import pytest\n@pytest.mark.slow\ndef test_only(): ...")

    def selected(*words):
        command = [sys.executable, "-m", "pytest", "-p", "tests.quick", "--collect-only", "-q"]
        done = subprocess.run([*command, *words], cwd=ROOT, capture_output=True, text=True)
        return [line.partition("::test_")[2] for line in done.stdout.split("\n") if "::" in line]

    quick = ["many[0]", "many[5]", "pages[0]", "pages[1]", "pages[2]", "only"]
    assert selected("--quick", tmp_path) == quick and len(selected(tmp_path)) == 15
    assert selected("--quick", f"{tmp_path}/test_a.py::test_long") == ["long"]
