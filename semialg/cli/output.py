"""The options that say where and how a result is written."""

import argparse
import sys

from semialg.formats.export import FORMATS, choose_format, save, stream
from semialg.formats.result import Result

PATTERN_HELP = "a picture (xx./.xx), a shape with entries (2x3:11,12 or 4x4:diag), or a file"


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", help=f"one of {', '.join(FORMATS)} (default: text)")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write to a file, whose extension implies the format; .gz compresses",
    )
    parser.add_argument("--standalone", action="store_true", help="make LaTeX a whole document")


def output_format(arguments: argparse.Namespace) -> str:
    """The format asked for. Call it before long work, so that a bad one fails at once."""
    return choose_format(arguments.format, arguments.output)


def emit(result: Result, arguments: argparse.Namespace) -> None:
    format = output_format(arguments)
    if arguments.output in (None, "-"):
        sys.stdout.writelines(stream(result, format, arguments.standalone))
    else:
        save(result, arguments.output, format, standalone=arguments.standalone)
