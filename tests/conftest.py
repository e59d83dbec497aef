import json
from types import SimpleNamespace

import pytest

import semialg as sa
from semialg.cli.main import main


@pytest.fixture
def cli(capsys):
    """Run the command in this process: ``cli("describe", "x./.x").out``."""

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def loaded(tmp_path):
    """Load a result from its JSON fields, by way of a file."""

    def load(fields):
        (tmp_path / "edited.json").write_text(json.dumps(fields))
        return sa.load(tmp_path / "edited.json")

    return load
