"""Polynomials, ideals and sets as objects of SymPy, python-flint, cypari2 and Sage."""

import math
import operator
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import starmap
from typing import Any

from flint import fmpq, fmpz_mpoly

from semialg.base.errors import InputError
from semialg.base.limits import PARI_VARIABLES
from semialg.base.progress import progress
from semialg.base.rationals import fraction
from semialg.engines.pari import pari
from semialg.notation.arithmetic import terms_of
from semialg.notation.evaluation import in_pairs, multiplied_out
from semialg.notation.expansion import expanded
from semialg.notation.formulas import Expression
from semialg.notation.systems import (
    Conjunction,
    IdealSystem,
    PolynomialSystem,
    Relation,
    SetSystem,
    System,
)


def _converted(system: System, convert: Callable[[fmpz_mpoly], Any]) -> Any:
    def polynomial(formula: Expression) -> Any:
        return convert(multiplied_out(formula, system.variables))

    def cell(conjunction: Conjunction) -> list[tuple[Any, str]]:
        relations = map(Relation.against_zero, expanded(conjunction, system.variables).relations)
        return [(polynomial(relation.left), relation.sign) for relation in relations]

    if isinstance(system, PolynomialSystem):
        return polynomial(system.polynomial)
    if isinstance(system, IdealSystem):
        return [polynomial(generator) for generator in system.generators()]
    return [cell(conjunction) for conjunction in system.cells()]


def to_flint(system: System) -> Any:
    return _converted(system, lambda polynomial: polynomial)


def _built(
    polynomial: fmpz_mpoly, variables: list[Any], number: Callable[[int], Any]
) -> Iterator[list[Any]]:
    """The factors of each term. Libraries' own constructors recurse on the variables."""
    for exponents, coefficient in progress(terms_of(polynomial), "terms", len(polynomial)):
        powers = (x ** int(e) for x, e in zip(variables, exponents, strict=True) if e)
        yield [number(int(coefficient.numerator)) / int(coefficient.denominator), *powers]


def to_sympy(system: System) -> Any:
    import sympy

    symbols = [sympy.Symbol(name) for name in system.variables]
    result = _converted(
        system, lambda p: sympy.Add(*starmap(sympy.Mul, _built(p, symbols, sympy.Integer)))
    )
    if not isinstance(system, SetSystem):
        return result
    cells = (
        [sympy.Rel(p, 0, "==" if sign == "=" else sign) for p, sign in cell] for cell in result
    )
    return sympy.Or(*(sympy.And(*cell) for cell in cells))


def to_pari(system: System) -> Any:
    gp = pari()
    PARI_VARIABLES.require(len(system.variables), "PARI would get {} variables", "use to_flint")
    try:
        # PARI looks each name up, and runs none.
        variables = [gp.Pol([1, 0], name) for name in system.variables]
    except RuntimeError as error:
        raise InputError(f"PARI refuses the name of a variable: {error}") from None
    return _converted(
        system, lambda p: in_pairs(operator.add, [gp(0), *map(math.prod, _built(p, variables, gp))])
    )


def sage() -> Any:
    try:
        return import_module("sage.all")
    except ImportError:
        raise InputError("to_sage works only inside Sage; export the sage format instead") from None


def to_sage(system: System) -> Any:
    R = sage().PolynomialRing(sage().QQ, len(system.variables), list(system.variables))
    result = _converted(
        system, lambda p: R({tuple(map(int, a)): fraction(fmpq(c)) for a, c in terms_of(p)})
    )
    if isinstance(system, PolynomialSystem) and len(system.variables) == 1:
        return sage().QQ[system.variables[0]](result)
    return R.ideal(result) if isinstance(system, IdealSystem) else result
