"""A script for an algebra system. It defines a polynomial, an ideal, or a list ``cells``."""

import re
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import chain, islice

from semialg.base.errors import InputError
from semialg.base.limits import SCRIPT_TERMS
from semialg.formats.dialects import DIALECTS, Dialect
from semialg.formats.reserved import WORDS, require_free
from semialg.notation.documents import comment
from semialg.notation.formulas import Expression, names_in, signed_terms, unsigned
from semialg.notation.names import SPARE, UNDERSCORES, Names, renamed_system
from semialg.notation.systems import (
    Conjunction,
    Definition,
    IdealSystem,
    PolynomialSystem,
    SetSystem,
    System,
)

# Plurals, to keep clear of the names of Maple's types, which are protected.
_GROUPS = {"=": "equations", ">=": "nonnegatives", ">": "positives", "!=": "nonzeros"}
_OWN_NAMES = ("p", "R", "I", "vars")
# Parsers recurse on the terms of a sum, and add them in quadratic time.
_CHUNK = 200
# The limit on one cell's terms, times this, is that on all cells together.
_CELLS_HELD = 5
_ABOUT_MAPS = [
    "Multiplied out, these polynomials would be too large. So the ring has the entries, and then",
    "the abbreviations. A cell has a fifth member: the map that sends each abbreviation to its",
    "value, in earlier variables. inside(point) decides a list of rational values of the entries.",
]


class _Script:
    def __init__(self, dialect: Dialect, stem: str) -> None:
        self.dialect, self.stem = dialect, stem
        self.declared: set[str] = set()

    def _assign(self, name: str, value: str, declaration: str) -> str:
        line = self.dialect.assign.format(name, value) + "\n"
        if name in self.declared or not declaration:
            return line
        self.declared.add(name)
        return f"{declaration.format(name)}\n{line}"

    def polynomial(self, name: str, formula: Expression) -> Iterator[str]:
        terms = chain.from_iterable(signed_terms(formula))
        chunks = iter(lambda: " ".join(islice(terms, _CHUNK)), "")
        yield from self._sum(name, [next(chunks, ""), *islice(chunks, _CHUNK - 1)])
        while more := list(islice(chunks, _CHUNK)):
            part = f"{self.stem}0"
            yield from self._sum(part, more)
            yield self._assign(name, f"{name} + {part}", "")

    def _sum(self, name: str, chunks: list[str]) -> Iterator[str]:
        first, *rest = map(unsigned, chunks)
        yield self._assign(name, self.dialect.coerce.format(first), self.dialect.declare_polynomial)
        yield from (self._assign(name, f"{name} + ({chunk})", "") for chunk in rest)

    def items(self, name: str, items: Iterable[str]) -> str:
        return self._assign(
            name, self.dialect.items.format(", ".join(items)), self.dialect.declare_list
        )

    def polynomials(self, formulas: Iterable[Expression]) -> Generator[str, None, list[str]]:
        """Assign them to numbered names, such as f1 and f2, and return those names."""
        count = 0
        for count, formula in enumerate(formulas, 1):
            yield from self.polynomial(f"{self.stem}{count}", formula)
        return [f"{self.stem}{k}" for k in range(1, count + 1)]

    def cell(self, number: int, cell: Conjunction) -> Iterator[str]:
        yield "\n" + self.dialect.comment.format(cell.label[:500]) + "\n"
        if cell.note:
            yield self.dialect.comment.format(cell.note) + "\n"
        more = yield from self.abbreviations(number, cell.definitions)
        relations = [relation.against_zero() for relation in cell.relations]
        for sign, group in _GROUPS.items():
            names = yield from self.polynomials(r.left for r in relations if r.sign == sign)
            yield self.items(group, names)
        yield self.items(f"cell{number}", [*_GROUPS.values(), *more])

    def abbreviations(
        self, number: int, definitions: Sequence[Definition]
    ) -> Generator[str, None, list[str]]:
        """Write those of a cell, and return what the cell holds besides its four lists."""
        for definition in definitions:
            yield from self.polynomial(definition.name, definition.value)
        return []

    def union(self, cells: Iterable[Conjunction]) -> Iterator[str]:
        lists = ", ".join(_GROUPS.values())
        meaning = f"The set is the union of cells. Each is four lists: {lists}."
        yield self.dialect.comment.format(meaning) + "\n"
        count = 0
        for count, cell in enumerate(cells, 1):
            yield from self.cell(count, cell)
        yield self.items("cells", (f"cell{k}" for k in range(1, count + 1)))


class _ScriptWithMaps(_Script):
    """The abbreviations are variables of the ring, so the reader multiplies nothing out."""

    def __init__(self, dialect: Dialect, stem: str, system: SetSystem) -> None:
        super().__init__(dialect, stem)
        self.entries = system.variables
        self.variables = (*self.entries, *_abbreviations(system.cells()))
        self.images: dict[Expression, str] = {}

    def abbreviations(
        self, number: int, definitions: Sequence[Definition]
    ) -> Generator[str, None, list[str]]:
        for definition in definitions:
            # Cells have their longest polynomials in common.
            if definition.value not in self.images:
                self.images[definition.value] = f"image{len(self.images) + 1}"
                yield self.dialect.comment.format(f"for {definition.name}") + "\n"
                yield from self.polynomial(self.images[definition.value], definition.value)
        image = {definition.name: self.images[definition.value] for definition in definitions}
        name, images = f"substitution{number}", (image.get(x, x) for x in self.variables)
        yield self.dialect.substitution.format(name, ", ".join(images)) + "\n"
        return [name]

    def union(self, cells: Iterable[Conjunction]) -> Iterator[str]:
        yield comment(self.dialect.comment, _ABOUT_MAPS)
        yield from super().union(cells)
        yield self._assign("entryCount", str(len(self.entries)), self.dialect.declare_integer)
        yield self.dialect.inside


def _is_too_large(system: SetSystem) -> bool:
    """Whether one cell, or all together, would be too much for a reader that multiplies out."""
    sizes, limit = list(system.multiplied_terms()), SCRIPT_TERMS.value
    return max(sizes, default=0) > limit or sum(sizes) > _CELLS_HELD * limit


def _abbreviations(cells: Iterable[Conjunction]) -> list[str]:
    """Those of all the cells, each after those that it uses."""
    uses: dict[str, set[str]] = defaultdict(set)
    for cell in cells:
        for definition in cell.definitions:
            uses[definition.name] |= names_in(definition.value)
    order = TopologicalSorter({name: sorted(used & uses.keys()) for name, used in uses.items()})
    return list(order.static_order())


def _require_names(system: System, format: str, names: Names | None) -> None:
    new = {name: names(name) if names else name for name in system.variables}
    taken = [*_OWN_NAMES, *(new[name] for name in new if not name.isalnum())]
    if isinstance(system, SetSystem):
        taken += [*_GROUPS.values(), *(x for x in new.values() if re.fullmatch(r"cell(s|\d+)", x))]
    require_free(new.values(), format, taken)
    dialect, indexed = DIALECTS[format], names.indexed_letters() if names else set()
    # With an underscore a name and its indices are one new word.
    words = () if dialect.index == UNDERSCORES else (*dialect.reserved, *WORDS[format])
    for letter in sorted(indexed.intersection(words)):
        raise InputError(
            f"{letter} cannot take indices in a {format} script; choose another letter"
        )


def write(system: System, format: str, names: Names | None) -> Iterator[str]:
    _require_names(system, format, names)
    dialect, indexed = DIALECTS[format], names.indexed_letters() if names else set()
    system = renamed_system(system, names) if names else system
    letters = {name.rstrip("0123456789x") for name in system.variables} | indexed
    stems = chain(["f", SPARE], (f"form{'s' * k}" for k in range(len(letters))))
    stem = next(stem for stem in stems if stem not in letters)
    # A ring needs a variable even when no entry is observed.
    script, variables = _Script(dialect, stem), system.variables or ("unused",)
    if isinstance(system, SetSystem) and dialect.substitution and _is_too_large(system):
        script = _ScriptWithMaps(dialect, stem, system)
        variables = script.variables
    yield comment(dialect.comment, system.notes)
    yield dialect.ring.format(names=", ".join(variables), count=len(variables)) + "\n"
    for name in variables:
        if re.fullmatch(dialect.doubtful, name):
            yield dialect.guard.format(name) + "\n"
    if isinstance(system, PolynomialSystem):
        name = system.name
        if name in indexed and dialect.index != UNDERSCORES:
            clash, name = f"The variables are {name}", script.stem
            yield comment(dialect.comment, [f"{clash}, so the polynomial is {name}."])
        yield from script.polynomial(name, system.polynomial)
    elif isinstance(system, IdealSystem):
        generators = yield from script.polynomials(system.generators())
        yield dialect.ideal.format(", ".join(generators) or dialect.coerce.format(0)) + "\n"
    else:
        yield from script.union(system.cells())
