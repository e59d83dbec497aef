"""What a user meets at the prompt and in an editor, and what pickles and small commands load."""

import ast
import base64
import inspect
import io
import pickle
import subprocess
import sys
import typing
from pathlib import Path

import jedi
import pytest

import semialg as sa
from tests.release.cases import RESULTS, VERDICTS, parts

FUNCTIONS = [n for n in sa.__all__ if inspect.isfunction(getattr(sa, n)) and n != "restore"]


def fresh(program):
    return subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_types_and_a_whole_docstring(name):
    function = getattr(sa, name)
    hints, parameters = typing.get_type_hints(function), inspect.signature(function).parameters
    assert hints.keys() == {*parameters, "return"} and typing.Any not in hints.values()
    lines = [line.strip().lstrip("*") for line in function.__doc__.splitlines()]
    assert {"Parameters", "Returns", "Raises", "Notes", "Examples", *parameters} <= set(lines)


def test_editors_see_the_same_names():
    stub = ast.parse(Path(sa.__file__).with_suffix(".pyi").read_text())
    imported = {a.asname for node in stub.body for a in getattr(node, "names", ())}
    assert imported | {"restore"} == {*sa.__all__, "examples"}
    for source, expected in {
        "sa.describe('x').": "polynomials",
        "sa.completions('1')[0][1, 1].": "minimal_polynomial",
        "sa.cycle_ideal('x').gens()[0].": "factor",
    }.items():
        script = jedi.Script(
            f"import semialg as sa\n{source}", environment=jedi.InterpreterEnvironment()
        )
        assert expected in {completion.name for completion in script.complete()}


def test_examples_after_a_plain_import():
    assert fresh("import semialg as sa; print(sa.examples.EXAMPLE_2_1)") == "2x2:diag\n"


@pytest.mark.parametrize(
    "words", ["check .1,?;?,.2", "complete .1,?,?;?,.2,?;?,?,.02", "describe xx/x.", "ideal xx/x."]
)
def test_small_commands_import_no_large_library(words):
    program = (
        f"import sys; from semialg.cli.main import main; main({words.split()}); print(*sys.modules)"
    )
    assert not {"sympy", "cypari2", "numpy", "semialg.legacy"} & set(fresh(program).split())


def test_a_first_plot_shows_in_a_fresh_shell():
    program = """
import semialg as sa
from IPython.core.formatters import DisplayFormatter
shown = DisplayFormatter().format(sa.plot_region("2x2:diag"))[0]["image/png"]
print(shown if isinstance(shown, str) else __import__("base64").b64encode(shown).decode())
"""
    assert base64.b64decode(fresh(program)).startswith(b"\x89PNG")


def test_pickles_hold_one_public_name():
    names = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            names.add((module, name))
            return super().find_class(module, name)

    for value in [make() for make in (RESULTS | VERDICTS).values()] + list(parts().values()):
        text = repr(value)
        assert repr(Recorder(io.BytesIO(pickle.dumps(value))).load()) == text
    assert {name for name in names if name[0].startswith("semialg")} == {("semialg", "restore")}


def test_every_class_that_a_pickle_can_name_is_found_again():
    program = """
import importlib, pkgutil, semialg as sa
from semialg.base.pickling import CLASS_BY_NAME, Portable
sa.restore("Pattern")
known = set(CLASS_BY_NAME)
for module in pkgutil.walk_packages(sa.__path__, "semialg."):
    importlib.import_module(module.name)
below = lambda kind: {kind}.union(*map(below, kind.__subclasses__()))
found = {CLASS_BY_NAME[name] for name in known}
print(*(kind.__name__ for kind in below(Portable) - found))
"""
    assert set(fresh(program).split()) == {"Portable"}
