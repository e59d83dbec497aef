from types import SimpleNamespace

import pytest

from semialg.cli.main import main


@pytest.fixture
def cli(capsys):
    """Run the command in this process: ``cli("describe", "x./.x").out``."""

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
