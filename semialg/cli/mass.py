"""``semialg mass``."""

import argparse
import sys

from semialg.cli.data import add_data_arguments, read_data
from semialg.cli.output import add_model_argument, add_output_arguments, emit, output_format
from semialg.models.choice import with_model
from semialg.results.mass import MassReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_arguments(parser)
    parser.add_argument("--rank", default=1, metavar="R", help="rank at most R (default: 1)")
    parser.add_argument("--minimal-polynomial", action="store_true", help="state that too")
    add_model_argument(parser)
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    format = output_format(arguments)
    table, model = with_model(read_data(arguments), arguments.model, arguments.rank)
    report = MassReport(table, arguments.minimal_polynomial, model)
    if report.value is None and format not in ("text", "latex", "json"):
        print(f"semialg: {report}", file=sys.stderr)
        return 1
    emit(report, arguments)
    return int(report.value is None)
