"""Polynomials, ideals and sets as objects of SymPy, python-flint, cypari2 and Sage."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from itertools import starmap
from typing import Any

from flint import fmpz_mpoly

from semialg.core.errors import InputError
from semialg.core.expansion import expanded
from semialg.core.expressions import Expression, Relation, flint_polynomial, in_pairs
from semialg.core.progress import progress
from semialg.core.systems import Conjunction, IdealSystem, PolynomialSystem, SetSystem, System
from semialg.engines.pari import PARI_VARIABLES, pari


def _converted(system: System, convert: Callable[[fmpz_mpoly], Any]) -> Any:
    def polynomial(formula: Expression) -> Any:
        return convert(flint_polynomial(formula, system.variables))

    def cell(conjunction: Conjunction) -> list[tuple[Any, str]]:
        relations = map(Relation.against_zero, expanded(conjunction, system.variables).relations)
        return [(polynomial(relation.left), relation.sign) for relation in relations]

    if isinstance(system, PolynomialSystem):
        return polynomial(system.polynomial)
    if isinstance(system, IdealSystem):
        return [polynomial(generator) for generator in system.generators()]
    return [cell(conjunction) for conjunction in system.cells()]


def _terms(polynomial: fmpz_mpoly) -> dict[tuple[int, ...], int]:
    return {tuple(map(int, exponents)): int(c) for exponents, c in polynomial.terms()}


def to_flint(system: System) -> Any:
    return _converted(system, lambda polynomial: polynomial)


def _built(polynomial: fmpz_mpoly, variables: list[Any]) -> Iterator[list[Any]]:
    """The factors of each term. Libraries' own constructors recurse on the variables."""
    for exponents, coefficient in progress(polynomial.terms(), "terms", len(polynomial)):
        powers = (x ** int(e) for x, e in zip(variables, exponents, strict=True) if e)
        yield [int(coefficient), *powers]


def to_sympy(system: System) -> Any:
    import sympy

    symbols = [sympy.Symbol(name) for name in system.variables]
    result = _converted(system, lambda p: sympy.Add(*starmap(sympy.Mul, _built(p, symbols))))
    if not isinstance(system, SetSystem):
        return result
    cells = (
        [sympy.Rel(p, 0, "==" if sign == "=" else sign) for p, sign in cell] for cell in result
    )
    return sympy.Or(*(sympy.And(*cell) for cell in cells))


def sympy_hook(system: System) -> Any:
    import sympy

    result = to_sympy(system)
    return sympy.Tuple(*result) if isinstance(result, list) else result


def to_pari(system: System) -> Any:
    gp = pari()
    PARI_VARIABLES.require(len(system.variables), "PARI would get {} variables", "use to_flint")
    # The names are the package's own, never a user's text.
    variables = [gp.Pol([1, 0], name) for name in system.variables]
    return _converted(
        system, lambda p: in_pairs(operator.add, [gp(0), *map(math.prod, _built(p, variables))])
    )


def to_sage(system: System) -> Any:
    try:
        from sage.all import QQ, PolynomialRing
    except ImportError:
        raise InputError("to_sage works only inside Sage; export the sage format instead") from None
    R = PolynomialRing(QQ, len(system.variables), list(system.variables))
    result = _converted(system, lambda p: R(_terms(p)))
    return R.ideal(result) if isinstance(system, IdealSystem) else result
