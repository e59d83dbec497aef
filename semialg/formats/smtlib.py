"""SMT-LIB in QF_NRA: one Real for each entry, and one assertion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from semialg.core.expressions import (
    Expression,
    Number,
    Polynomial,
    Power,
    Product,
    Sum,
    Symbol,
)
from semialg.core.result import Result
from semialg.core.systems import Conjunction, IdealSystem, PolynomialSystem
from semialg.formats.header import header


def _apply(operator: str, operands: Iterable[str], empty: str, gap: str = " ") -> str:
    items = list(operands)
    return f"({operator} {gap.join(items)})" if len(items) > 1 else items[0] if items else empty


def _integer(value: object) -> str:
    text = str(value)
    return f"(- {text[1:]})" if text.startswith("-") else text


def _terms(polynomial: Polynomial) -> Iterator[str]:
    for exponents, coefficient in polynomial.terms():
        powers = (x for x, e in zip(polynomial.variables, exponents, strict=True) for _ in range(e))
        yield _apply("*", [_integer(coefficient), *powers], "1")


def _term(formula: Expression) -> str:
    match formula:
        case Symbol(name):
            return name
        case Number(value) if value.q == 1:
            return _integer(value)
        case Sum(terms):
            return _apply("+", map(_term, terms), "0")
        case Product(factors):
            return _apply("*", map(_term, factors), "1")
        case Power(base, exponent):
            return _apply("*", [_term(base)] * exponent, "1")
        case Polynomial():
            return _apply("+", _terms(formula), "0", "\n    ")
    raise TypeError(f"{formula} is not an integer polynomial")


def _cell(cell: Conjunction) -> str:
    relations = (
        f"({r.sign.replace('!=', 'distinct')} {_term(r.left)} {_term(r.right)})"
        for r in cell.relations
    )
    bindings = "".join(f"(let (({d.name} {_term(d.value)}))\n  " for d in cell.definitions)
    note = f"; {cell.note}\n  " if cell.note else ""
    return (
        note + bindings + _apply("and", relations, "true", "\n    ") + ")" * len(cell.definitions)
    )


def write(result: Result) -> Iterator[str]:
    system = result.system()
    yield header(result, "smtlib", "; {}", system.notes) + "(set-logic QF_NRA)\n"
    yield from (f"(declare-fun {name} () Real)\n" for name in system.variables)
    if isinstance(system, PolynomialSystem):
        yield f"(define-fun p () Real {_term(system.polynomial)})\n(assert (= p 0))\n"
    elif isinstance(system, IdealSystem):
        yield from (f"(assert (= {_term(generator)} 0))\n" for generator in system.generators())
    else:
        # The two constants keep `or` well formed for any number of cells.
        yield "(assert (or false false"
        yield from (f"\n  ; {cell.label}\n  {_cell(cell)}" for cell in system.cells())
        yield "))\n"
    yield "(check-sat)\n"
