"""A first try that is wrong gets one line that leads to what works."""

import re
import shlex

import pytest

from semialg.cli.main import COMMANDS, EXAMPLES


@pytest.mark.parametrize(
    "words, advice",
    [
        ("describe 3x3", "3x3:diag"),
        ("ideal 2x2x2", "2x2x2:diag"),
        ("check xx./.xx", "describe"),
        ("fit 3x3:diag", "describe"),
        ("describe .1,?;?,.2", "check, complete and fit"),
        ("describe xx --latex", "--format latex"),
        ("ideal xx --m2", "--format macaulay2"),
        ("plot region x.x --png", "--format png"),
        ("check 1,? --totl 3", "--total"),
    ],
)
def test_advice(cli, words, advice):
    done = cli(*words.split())
    assert done.status == 2 and advice in done.err and done.err.count("\n") == 1


def test_a_shape_that_is_a_picture_too(cli):
    with pytest.warns(UserWarning, match="10x10:diag"):
        assert "x.xx." in cli("describe", "10x10").out


def test_the_letters_of_the_paper(cli):
    assert cli("diagonal", "-d", 2, "-n", 3) == cli("diagonal", "--order", 2, "--size", 3)


@pytest.mark.parametrize("command", sorted({*COMMANDS, *EXAMPLES}))
def test_each_help_shows_whole_commands_that_work(cli, capsys, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        cli(*command.split(), "--help")
    shown = re.findall(rf"^  semialg ({command}.*)", capsys.readouterr().out, re.M)
    assert shown and all(cli(*shlex.split(line)).status == 0 for line in shown)
