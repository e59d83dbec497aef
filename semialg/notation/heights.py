"""How many bits the value of a formula has, from the bits of the numbers that are put in."""

from collections.abc import Iterable, Mapping

from flint import fmpq, fmpz

from semialg.base.sizes import SHORT, require_room
from semialg.notation.formulas import Expanded, Expression, Number, Power, Sum, Symbol, parts_of
from semialg.notation.systems import Definition


def height(
    formula: Expression,
    bits: Mapping[str, int],
    definitions: Iterable[Definition] = (),
    with_denominators: bool = False,
) -> int:
    """About the bits of the largest term, without the coefficients of an expanded polynomial.

    ``with_denominators`` adds those of the formula's fractions, which a sum multiplies together.
    """
    defined: dict[str, int] = {}
    denominators: set[fmpz] = set()

    def of(name: str) -> int:
        return defined[name] if name in defined else bits[name]

    def walk(node: Expression) -> int:
        match node:
            case Symbol(name):
                return of(name)
            case Number(value):
                denominators.add(value.q)
                return value.height_bits()
            case Sum(terms):
                return max(map(walk, terms)) + 1
            case Power(base, exponent):
                return walk(base) * exponent
            case Expanded():
                return sum(of(x) * k for x, k in zip(node.variables, node.degrees(), strict=True))
        return sum(map(walk, parts_of(node)))

    for definition in definitions:
        defined[definition.name] = walk(definition.value)
    largest = walk(formula)
    return largest + sum(q.bit_length() for q in denominators) if with_denominators else largest


class ValueSize:
    """That of one formula, at many points."""

    def __init__(
        self, formula: Expression, variables: Iterable[str], definitions: Iterable[Definition]
    ) -> None:
        self._formula, self._definitions = formula, definitions
        self._growth = height(formula, dict.fromkeys(variables, 1), definitions, True)

    def is_short(self, point: Mapping[str, fmpq]) -> bool:
        """Whether each operation in the value is quick. One too long for the memory is refused."""
        if self._growth * sum(map(fmpq.height_bits, point.values())) <= SHORT:
            return True
        bits = {name: x.height_bits() for name, x in point.items()}
        # An operation takes about eight times the memory of its result.
        require_room(height(self._formula, bits, self._definitions), "the value")
        # Sums bring in the denominators of the other numbers, and fractions are slower.
        common = sum(q.bit_length() for q in {x.q for x in point.values()} if q != 1)
        bits |= {name: bits[name] + common for name, x in point.items() if x.q != 1}
        return height(self._formula, bits, self._definitions, True) <= (2 if common else 4) * SHORT
