"""``semialg ideal``."""

import argparse

from semialg.cli.output import PATTERN_HELP, add_output_arguments, emit
from semialg.ideals import cycle_ideal, elimination_ideal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", metavar="PATTERN", help=PATTERN_HELP)
    parser.add_argument("--cycles", action="store_true", help="the binomial cycle ideal")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    emit((cycle_ideal if arguments.cycles else elimination_ideal)(arguments.pattern), arguments)
    return 0
