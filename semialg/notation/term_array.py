"""A polynomial with millions of terms, held in NumPy arrays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpz

from semialg.base.progress import progress_bar
from semialg.base.sizes import QUICK, gcd_work
from semialg.notation.formulas import Expanded, Spelling, Term, expanded_from_terms

_BATCH = 2**14
_SHORT = 10**600


@dataclass(frozen=True, repr=False, eq=False)
class TermArray(Expanded):
    """A row of ``exponents`` for each of the nonzero ``coefficients``, which are Python's integers.

    FLINT's own polynomials pass to and from Python far more slowly.
    """

    variables: tuple[str, ...]
    exponents: Any
    coefficients: Any

    def term_count(self) -> int:
        return len(self.coefficients)

    def degrees(self) -> Sequence[int]:
        return self.exponents.max(axis=0, initial=0).tolist()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TermArray)
            and (self.variables, self.term_count()) == (other.variables, other.term_count())
            and bool((self.exponents == other.exponents).all())
            and bool((self.coefficients == other.coefficients).all())
        )

    def __hash__(self) -> int:
        return hash((self.variables, self.term_count()))

    def _batches(self, label: str, size: int = _BATCH) -> Iterator[tuple[Any, Any]]:
        with progress_bar(label, self.term_count()) as advance:
            for start in range(0, self.term_count(), size):
                coefficients = self.coefficients[start : start + size]
                yield self.exponents[start : start + size], coefficients
                advance(len(coefficients))

    def terms(self) -> Iterator[Term]:
        for exponents, coefficients in self._batches("terms"):
            yield from zip(map(tuple, exponents.tolist()), map(fmpz, coefficients), strict=True)

    def _tables(self, powers: Sequence[Any], combine: Any, width: int = 2) -> list[tuple[int, Any]]:
        """For each two variables, every product of their powers. That halves the work on terms."""
        import numpy

        columns = zip(powers, self.degrees(), strict=True)
        lists = [numpy.array([*map(power, range(top + 1))], object) for power, top in columns]
        pairs = ((k, lists[k : k + width]) for k in range(0, len(lists), width))
        return [(k, combine(x[0][:, None], x[1]) if x[1:] else x[0]) for k, x in pairs]

    def spelled(self, spelling: Spelling) -> Iterator[list[str]]:
        times = spelling.times
        powers = [lambda e, x=x: times + spelling.power(x, e) if e else "" for x in self.variables]
        tables = self._tables(powers, lambda x, y: x + y)
        for exponents, coefficients in self._batches("terms"):
            columns = [table[tuple(exponents.T[k : k + 2])].tolist() for k, table in tables]
            sizes = abs(coefficients)
            # Python is the quicker at writing short integers, but refuses very long ones.
            digits = map(str, sizes if sizes.max() < _SHORT else map(fmpz, sizes))
            signs = ["- " if is_negative else "+ " for is_negative in (coefficients < 0).tolist()]
            batch = list(map("".join, zip(signs, digits, *columns, strict=True)))
            for k in (sizes == 1).nonzero()[0]:
                batch[k] = batch[k][:2] + batch[k][2:].removeprefix("1" + times)
            yield batch

    def at(self, point: Sequence[Any], modulus: int | None = None) -> Any:
        """The value at numbers. With a modulus they are integers, and it is only a residue."""
        powers = [lambda e, x=x: pow(x, e, modulus) if modulus else x**e for x in point]
        # NumPy does not stop for Ctrl-C, so long numbers go in smaller batches and tables.
        heights = (fmpq(x).height_bits() for x in point)
        bits = 64 if modulus else sum(map(operator.mul, self.degrees(), heights))
        size = min(int(QUICK / gcd_work(bits)) + 1, _BATCH)
        width = 2 if size > 1000 else 1
        tables = self._tables(powers, lambda x, y: x * y % modulus if modulus else x * y, width)
        value = 0
        for exponents, terms in self._batches("evaluating", size):
            for k, table in tables:
                terms = terms * table[tuple(exponents.T[k : k + width])]
            value += terms.sum()
        return value


def reindexed(
    polynomial: Expanded, variables: Sequence[str], rule: Callable[..., tuple[Any, Sequence[Any]]]
) -> Expanded:
    """Some of the terms, with new exponents.

    The ``rule`` takes the exponents of a term, and gives whether it stays and its new ones. It is
    plain arithmetic, so that it can take whole columns too.
    """
    if not isinstance(polynomial, TermArray):
        ruled = ((rule(*a), c) for a, c in polynomial.terms())
        terms = ((tuple(a), c) for (stays, a), c in ruled if stays)
        return expanded_from_terms(variables, terms, ascending=True)
    import numpy

    stays, columns = rule(*polynomial.exponents.T)
    exponents = numpy.column_stack(columns)[stays]
    return TermArray(tuple(variables), exponents, polynomial.coefficients[stays])
