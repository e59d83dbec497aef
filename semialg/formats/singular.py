"""Singular: a ring and a polynomial ``p``, an ideal ``I``, or a list ``cells``."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from semialg.core.expressions import Expression, Relation
from semialg.core.result import Result
from semialg.core.systems import Conjunction, IdealSystem, PolynomialSystem
from semialg.formats.header import header
from semialg.formats.infix import signed_terms, unsigned

_GROUPS = {"=": "equations", ">=": "nonnegative", ">": "positive", "!=": "nonzero"}


def _assign(name: str, formula: Expression) -> Iterator[str]:
    """Short statements, because Singular adds the terms of a long one in quadratic time."""
    terms = chain.from_iterable(signed_terms(formula))
    yield f"{name} = {unsigned(' '.join(islice(terms, 100)))};\n"
    while batch := list(islice(terms, 100)):
        yield f"{name} = {name} + ({unsigned(' '.join(batch))});\n"


def _against_zero(relation: Relation) -> tuple[str, Expression]:
    if "<" in relation.sign:
        return relation.sign.replace("<", ">"), relation.right - relation.left
    return relation.sign, relation.left - relation.right


def _cell(number: int, cell: Conjunction) -> Iterator[str]:
    yield f"\n// cell {number}: {cell.label}\n"
    for definition in cell.definitions:
        yield f"poly {definition.name};\n"
        yield from _assign(definition.name, definition.value)
    relations = [_against_zero(relation) for relation in cell.relations]
    for sign, group in _GROUPS.items():
        yield f"{group} = list();\n"
        for k, formula in enumerate((f for s, f in relations if s == sign), 1):
            yield from _assign("f", formula)
            yield f"{group}[{k}] = f;\n"
    yield f"cells[{number}] = list({', '.join(_GROUPS.values())});\n"
    yield from (f"kill {definition.name};\n" for definition in cell.definitions)


def write(result: Result) -> Iterator[str]:
    system = result.system()
    yield header(result, "singular", "//", system.notes)
    # A ring needs a variable even when no entry is observed.
    yield f"ring R = 0, ({', '.join(system.variables) or 'unused'}), dp;\n"
    if isinstance(system, PolynomialSystem):
        yield "poly p;\n"
        yield from _assign("p", system.polynomial)
    elif isinstance(system, IdealSystem):
        yield "ideal I;\n"
        for k, generator in enumerate(system.generators(), 1):
            yield from _assign(f"I[{k}]", generator)
    else:
        groups = ", ".join(_GROUPS.values())
        yield f"// The set is the union of the cells. Each is a list of four lists: {groups}.\n"
        yield f"list cells, {groups};\npoly f;\n"
        for number, cell in enumerate(system.cells(), 1):
            yield from _cell(number, cell)
