"""``semialg diagonal``."""

import argparse

from semialg.base.errors import InputError
from semialg.base.files import write_text
from semialg.base.rationals import rational
from semialg.cli.output import add_output_arguments, emit, output_format
from semialg.orbit.polynomial import orbit_polynomial


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-d", "--order", required=True, metavar="D", help="the number of axes")
    parser.add_argument("-n", "--size", required=True, metavar="N", help="the diagonal's length")
    parser.add_argument(
        "--basis", default="monomial", help="monomial (the default), symmetric, elementary or norm"
    )
    parser.add_argument("--algorithm", help="power-sums or interpolation (default: by size)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="interpolate on this Dask cluster")
    parser.add_argument("--at", metavar="X1,X2,...", help="print the exact value of p there")
    add_output_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    polynomial = orbit_polynomial(
        arguments.order, arguments.size, arguments.basis, arguments.algorithm, arguments.scheduler
    )
    if arguments.at is None:
        emit(polynomial, arguments)
        return 0
    if output_format(arguments) != "text":
        raise InputError("--at gives a bare number, so its only format is text")
    value = f"{rational(polynomial.at(arguments.at.split(',')))}\n"
    if arguments.output in (None, "-"):
        print(value, end="")
    else:
        write_text(arguments.output, [value])
    return 0
