"""Parse the command line, run one command, and turn its end into an exit status."""

from __future__ import annotations

import argparse
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from semialg import __version__
from semialg.core.errors import InputError, SemialgError, quoted
from semialg.core.limits import limits

# Each command is a module here with `add_arguments(parser)` and `run(arguments) -> status`.
COMMANDS = {
    "describe": "polynomial equations and inequalities of the completable data",
    "ideal": "the elimination, cycle or boundary ideal of a pattern",
    "diagonal": "the Galois-orbit polynomial p_{d,n}",
    "strata": "the X(I,J;S) table and its legend",
    "check": "whether data can be completed, with a certificate",
    "complete": "the set of completions, or the nearest to a target",
    "plot": "regions, graphs and completion curves",
    "atlas": "one line for each class of patterns of a shape",
}
_STATUS = "exit status: 0 done or yes, 1 not completable, 2 bad input, 3 gave up at a limit"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, epilog=_STATUS, **options)
        # So that data such as -1/2,? is reported as a negative cell, not as an unknown option.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]|-inf", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="semialg", description="Rank-one completion of probability tables.")
    parser.add_argument("--version", action="version", version=f"semialg {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        if name == chosen:
            module = import_module(f"semialg.cli.{name}")
            module.add_arguments(command)
            command.add_argument(
                "--limit",
                action="append",
                default=[],
                metavar="NAME=N",
                help="change a limit, such as terms=1e8 or seconds=600; may be repeated",
            )
            command.set_defaults(run=module.run)
    return parser


def _run(words: Sequence[str]) -> int:
    arguments = _parser(words[0] if words else None).parse_args(words)
    for setting in arguments.limit:
        if "=" not in setting:
            raise InputError(f"--limit takes NAME=N, as in terms=1e8, not {quoted(setting)}")
    if not arguments.limit:
        return arguments.run(arguments)
    with limits(**dict(setting.split("=", 1) for setting in arguments.limit)):
        return arguments.run(arguments)


def main(words: Sequence[str] | None = None) -> int:
    """The ``semialg`` command."""
    if words is None:
        words = sys.argv[1:]
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        if threading.current_thread() is threading.main_thread():
            # Unwinding removes drafts and stops workers.
            signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        status = _run(words)
        sys.stdout.flush()
        return status
    except SemialgError as error:
        return _fail(str(error), error.exit_status)
    except MemoryError:
        return _fail("gave up: out of memory", 3)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(str(error), 2)
    except Exception:
        # Python's own status for a crash is 1, which a script would read as "not completable".
        import traceback

        traceback.print_exc()
        return _fail("internal error; please report it with the lines above", 70)


def _fail(message: str, status: int) -> int:
    print("semialg:", " ".join(message.splitlines()), file=sys.stderr)
    return status
