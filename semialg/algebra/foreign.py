"""Polynomials and numbers of SymPy, Sage and PARI, read from their structure.

What they print would mislead: I may be a symbol or the imaginary unit, and (-8)^(1/3) is not -2.
"""

import math
import operator
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from semialg.algebra.tower import real_roots
from semialg.base.errors import InputError, quoted
from semialg.base.precision import precision
from semialg.base.rationals import as_rational, rational
from semialg.base.sage_rationals import library_of
from semialg.notation.formulas import Expression, Number, Quotient, Symbol, product
from semialg.notation.parsing import added, raised


class _Node(NamedTuple):
    """One level of an expression. Its operands are foreign objects, or nodes already.

    operation       operands
    number          the rational
    name            the text, and the variable itself
    sum, product    any number of expressions
    power           the base, and the exponent, which means the principal value
    zero            the coefficients of a polynomial, and the position among its real roots
    other           none: this is neither a polynomial nor a real algebraic number
    """

    operation: str
    operands: tuple[Any, ...] = ()


def _node_of(source: Any) -> _Node:
    if isinstance(source, _Node):
        return source
    if isinstance(source, (fmpz_poly, fmpq_poly)):
        return _in_powers(_Node("name", ("x", "x")), source.coeffs())
    reader = {"sympy": _of_sympy, "sage": _of_sage, "cypari2": _of_pari}.get(library_of(source))
    if reader and (node := reader(source)):
        return node
    number = as_rational(source)
    return _Node("other") if number is None else _Node("number", (number,))


def _in_powers(variable: Any, coefficients: list[Any]) -> _Node:
    """The polynomial with these coefficients, the constant one first."""
    powers = ((c, _Node("power", (variable, k))) for k, c in enumerate(coefficients) if c)
    return _Node("sum", tuple(_Node("product", term) for term in powers)[::-1])


def _quotient(above: Any, below: Any) -> _Node:
    return _Node("product", (above, _Node("power", (below, -1))))


def _of_sympy(source: Any) -> _Node | None:
    import sympy

    if isinstance(source, (sympy.Poly, sympy.polys.rings.PolyElement)):
        domain = source.domain if isinstance(source, sympy.Poly) else source.ring.domain
        return _Node("other") if domain.is_FiniteField else _node_of(source.as_expr())
    if isinstance(source, (sympy.AlgebraicNumber, sympy.polys.fields.FracElement)):
        return _node_of(source.as_expr())
    if isinstance(source, sympy.Symbol) and source.is_commutative:
        return _Node("name", (str(source), source))
    if isinstance(source, sympy.Add):
        return _Node("sum", tuple(source.as_ordered_terms()))
    if isinstance(source, sympy.Mul):
        return _Node("product", tuple(source.as_ordered_factors()))
    if isinstance(source, sympy.Pow):
        return _Node("power", source.args)
    if isinstance(source, sympy.CRootOf) and source.is_real:
        return _Node("zero", (source.poly.all_coeffs()[::-1], source.index))
    return None


def _of_sage(source: Any) -> _Node | None:
    sage = import_module("sage.all")
    if not isinstance(source, import_module("sage.structure.element").RingElement):
        return _Node("other")
    ring = source.parent()
    if ring is sage.SR:
        return _of_symbolic(source)
    if (ring is sage.AA or ring is sage.QQbar) and not source.imag():
        f, x = source.minpoly(), sage.AA(source)
        return _Node("zero", (f.list(), f.roots(sage.AA, multiplicities=False).index(x)))
    kinds = {kind.__name__ for kind in type(source).__mro__}
    if "FractionFieldElement" in kinds:
        return _quotient(source.numerator(), source.denominator())
    is_exact_series = "PowerSeries" in kinds and source.prec() == sage.infinity
    if is_exact_series or kinds & {"InfinitePolynomial", "InfinitePolynomial_sparse"}:
        return _node_of(source.polynomial())
    if kinds & {"Polynomial", "MPolynomial", "LaurentPolynomial"}:
        return _Node("sum", tuple(_sage_terms(source)))
    return None


def _sage_terms(source: Any) -> Iterator[_Node]:
    ring = source.parent()
    names = [_Node("name", (name, (name, ring))) for name in ring.variable_names()]
    terms = list(zip(source.exponents(), source.coefficients(), strict=True))
    if ring.ngens() == 1 and not any(hasattr(a, "__len__") for a, _ in terms):
        terms = [((k,), c) for k, c in reversed(terms)]
    for exponents, c in terms:
        powers = (_Node("power", (x, k)) for x, k in zip(names, exponents, strict=True) if k)
        yield _Node("product", (c, *powers))


def _of_symbolic(source: Any) -> _Node:
    if source.is_symbol():
        return _Node("name", (str(source), str(source)))
    if source.is_numeric():
        return _node_of(source.pyobject())
    known = import_module("sage.symbolic.operators")
    operations = {known.add_vararg: "sum", known.mul_vararg: "product", operator.pow: "power"}
    return _Node(operations.get(source.operator(), "other"), tuple(source.operands()))


def _of_pari(source: Any) -> _Node | None:
    match source.type():
        case "t_POL":
            x = source.variable()
            return _in_powers(_Node("name", (str(x), x)), list(source.Vecrev()))
        case "t_RFRAC":
            return _quotient(source.component(1), source.component(2))
    return None


def _exponent_of(source: Any) -> fmpq | None:
    node = _node_of(source)
    return node.operands[0] if node.operation == "number" else None


def formula_of(source: Any, quotients: bool) -> Expression:
    """A polynomial with rational coefficients, or perhaps a quotient, in the form that it has."""
    variables: dict[str, Any] = {}

    def walk(part: Any) -> Expression:
        match _node_of(part):
            case _Node("number", (value,)):
                return Number(value)
            case _Node("zero", ((constant, leading), _)):
                return product([-1, walk(constant), raised(walk(leading), fmpq(-1))])
            case _Node("name", (name, variable)):
                if variables.setdefault(name, variable) != variable:
                    raise InputError(f"two different variables are called {quoted(name)}")
                return Symbol(name)
            case _Node("sum", terms):
                return added([walk(term) for term in terms])
            case _Node("product", factors):
                return _over_one_denominator([walk(factor) for factor in factors])
            case _Node("power", (base, exponent)):
                if (n := _exponent_of(exponent)) is not None and n.q == 1:
                    return raised(walk(base), n, quotients)
        raise InputError(f"{quoted(source)} is not a polynomial with rational coefficients")

    return walk(source)


def _over_one_denominator(factors: list[Expression]) -> Expression:
    above = [x.numerator if isinstance(x, Quotient) else x for x in factors]
    return product(above) / product(x.denominator for x in factors if isinstance(x, Quotient))


def number_of(source: Any, number: Callable[[fmpq], Any], zero_of: Callable[..., Any]) -> Any:
    """A real algebraic number, built from rationals and from zeros in intervals by these two."""

    def walk(part: Any) -> Any:
        match _node_of(part):
            case _Node("number", (value,)):
                return number(value)
            case _Node("sum", terms):
                return sum(map(walk, terms), number(0))
            case _Node("product", factors):
                return math.prod(map(walk, factors), start=number(1))
            case _Node("power", (base, exponent)) if (n := _exponent_of(exponent)) is not None:
                x = walk(base)
                if n.q > 1 and x < 0:
                    raise InputError(f"{quoted(part)} is a root of a negative number, and not real")
                return x**n
            case _Node("zero", (coefficients, index)):
                f = fmpq_poly(list(map(rational, coefficients))).numer()
                if f.degree() == 1:
                    return number(fmpq(-f[0], f[1]))
                with precision():
                    interval = real_roots(f)[index]
                return zero_of(dict(enumerate(map(number, f.coeffs()))), interval)
        raise InputError(f"cannot read {quoted(source)} as a real algebraic number")

    return walk(source)
