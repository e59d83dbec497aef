"""Polynomials over the rationals and their quotients, as values over FLINT."""

from __future__ import annotations

import numbers
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, Self, TypeVar, cast

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly

from semialg.algebra.foreign import formula_of
from semialg.algebra.hashing import resembles_large_orbit_polynomial
from semialg.algebra.quotients import (
    TRIAL_BITS,
    Parts,
    add,
    factors,
    lowest_terms,
    multiply,
    power,
    require_size,
    times,
)
from semialg.base.arguments import require_type
from semialg.base.errors import InputError, quoted
from semialg.base.limits import DIGITS, TERMS, limits
from semialg.base.rationals import LowestTerms, as_rational, fraction, integer, rational
from semialg.base.shapes import is_list
from semialg.base.sizes import require_bits
from semialg.base.stored import expect, typed
from semialg.engines import child
from semialg.engines.pari import interruptible
from semialg.formats.result import Result
from semialg.notation.arithmetic import Bounded, generators
from semialg.notation.documents import Display, Paragraph, Passage
from semialg.notation.evaluation import evaluate, in_flint
from semialg.notation.expansion import Size, unit_sizes
from semialg.notation.formulas import (
    Expanded,
    Expression,
    FlintExpanded,
    Number,
    Quotient,
    Symbol,
    Term,
    names_in,
    parts_of,
    product,
    rational_ring,
)
from semialg.notation.heights import ValueSize, height
from semialg.notation.parsing import parse, value_bits
from semialg.notation.systems import Definition, PolynomialSystem, with_definitions

# The REPL shows a formula of up to so many variables and numbers.
_SHOWN_LENGTH = 3000
_UNSAVED = ("_parts", "_value_size")

Same = TypeVar("Same", bound="RationalFunction")


def _operator(combine: Callable[[Parts, Parts], Parts]) -> Callable[[Same, object], Same]:
    """An operator on two values in one ring. It leaves a strange operand to its own class."""

    def method(self: RationalFunction, other: object) -> Any:
        if (operand := _operand(other)) is None:
            return NotImplemented
        return _from_parts(*combine(*_in_one_ring(self, operand)))

    return method


class RationalFunction(Result):
    """A quotient of polynomials, such as a block sum. Each `Polynomial` is one too.

    It has the same arithmetic, equality, values, substitution and derivatives. A result with no
    denominator is a `Polynomial`.

    Parameters
    ----------
    source
        As for `Polynomial`, but the text may divide.
    variables
        The names of its arguments, in order. By default those that occur, sorted.

    Raises
    ------
    InputError
        If the source is no such quotient.
    ZeroDivisionError
        On dividing by zero, or for a value where the denominator vanishes.

    Notes
    -----
    Each operation brings its result to lowest terms, by a greatest common divisor in FLINT.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Algorithm 2.10 and Theorem 2.12.

    Examples
    --------
    >>> import semialg as sa
    >>> (b,) = sa.block_sums("xx/x.")
    >>> b, b(1, 2, 3)
    (m11 + m12 + m21 + m12*m21/m11, Fraction(12, 1))
    >>> b.numerator.factor(), b.denominator
    ((m11 + m12)*(m11 + m21), m11)
    """

    kind = "rational function"

    _variables: tuple[str, ...]
    _formula: Expression
    _definitions: tuple[Definition, ...] = ()

    def __new__(cls, source: object = 0, variables: Iterable[str] | None = None) -> Self:
        value = _read(source, quotients=cls is RationalFunction)
        if not isinstance(value, cls):
            raise InputError(f"{quoted(value)} is not a polynomial")
        if variables is None:
            return value.written(value._formula, value.variables, value._definitions)
        require_type(variables, Iterable, 'the variables are names, as in "x y"')
        names = _checked_names(
            re.findall(r"[^\s,]+", variables) if isinstance(variables, str) else variables
        )
        used = set().union(*(Size.of(f.value).variables for f in value._parts))
        for name in sorted(used - {*names}):
            raise InputError(f"{name} is not among the variables {', '.join(names)}")
        return _from_parts(*(f.in_ring(rational_ring(names)) for f in value._parts))

    @classmethod
    def written(
        cls, formula: Expression, variables: tuple[str, ...], definitions: Sequence[Definition] = ()
    ) -> Self:
        """The value of a formula that may use abbreviations. Nothing is multiplied out yet."""
        value: Any = object.__new__(Polynomial if issubclass(cls, Polynomial) else RationalFunction)
        value._formula, value._variables = formula, variables
        if definitions:
            names = names_in(formula)
            for definition in reversed(definitions):
                if definition.name in names:
                    names |= names_in(definition.value)
                    value._definitions = (definition, *value._definitions)
        return value

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its arguments, in order. Some of them may not occur in it."""
        return self._variables

    def _at(self, values: Mapping[str, Any], number: Callable[[fmpq], Any] | None = None) -> Any:
        return evaluate(self._formula, with_definitions(values, self._definitions, number), number)

    def _require_expandable(self) -> None:
        """An early abbreviation that is too large saves the estimate of a long later one."""
        sizes = unit_sizes(self.variables)
        for step in *self._definitions, Definition("", self._formula):
            sizes[step.name] = evaluate(step.value, sizes, lambda _: Size(1))
            require_size(sizes[step.name])

    @cached_property
    def _parts(self) -> Parts:
        """In lowest terms, and with a monic denominator."""
        self._require_expandable()
        context = rational_ring(self.variables)
        named = dict(zip(self.variables, map(_from_parts, generators(context)), strict=True))
        return self._at(named, partial(_constant, context))._parts

    @property
    def numerator(self) -> Polynomial:
        """In lowest terms."""
        return _from_parts(self._parts[0])

    @property
    def denominator(self) -> Polynomial:
        """In lowest terms, and with the leading coefficient 1."""
        return _from_parts(self._parts[1])

    # Arithmetic

    __add__ = __radd__ = _operator(add)
    __mul__ = __rmul__ = _operator(multiply)
    __sub__ = _operator(lambda x, y: add(x, (-y[0], y[1])))
    __rsub__ = _operator(lambda x, y: add((-x[0], x[1]), y))

    def __truediv__(self, other: object) -> RationalFunction:
        return _operator(lambda x, y: multiply(x, y[::-1]))(self, other)

    def __rtruediv__(self, other: object) -> RationalFunction:
        return _operator(lambda x, y: multiply(x[::-1], y))(self, other)

    def __neg__(self) -> Self:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: int) -> Self:
        signed = rational(exponent, "the exponent")
        n = integer(abs(signed), "the exponent", least=0)
        above, below = (power(f, n) for f in self._parts)
        return _from_parts(*((below, above) if signed < 0 else (above, below)), are_coprime=True)

    def __bool__(self) -> bool:
        return self != 0

    @cached_property
    def trial_value(self) -> fmpq:
        """The value at a fixed point, which is the same for equal functions."""
        point = {x: fmpq(2**32 + zlib.crc32(x.encode())) for x in self.variables}
        return rational(self._rational_value(point))

    def __eq__(self, other: object) -> bool:
        if (operand := _operand(other)) is None:
            return NotImplemented
        if self.trial_value != operand.trial_value:
            return False
        if (self._formula, self._definitions) == (operand._formula, operand._definitions):
            return True
        # A denominator is monic for its own order of the variables only.
        (f, g), (other_f, other_g) = _in_one_ring(self, operand)
        if g.value == other_g.value:
            return f.value == other_f.value
        return times(f, other_g).value == times(other_f, g).value

    def __hash__(self) -> int:
        return hash(self.trial_value)

    # Evaluation

    @cached_property
    def _value_size(self) -> ValueSize:
        return ValueSize(self._formula, self.variables, self._definitions)

    def _rational_value(self, point: Mapping[str, fmpq]) -> fmpq | LowestTerms:
        if self._value_size.is_short(point):
            return self._value(point)
        sent = {name: LowestTerms.of(x) for name, x in point.items()}
        return child.call_unless(False, "the value", _long_value, self, sent)

    def _value(self, point: Mapping[str, Any], number: Any = None) -> Any:
        with suppress(ZeroDivisionError):
            return self._at(point, number or fmpq)
        # The formula may divide by zero where the lowest terms do not.
        above, below = (f._at(point, number or fmpq) for f in (self.numerator, self.denominator))
        if not below:
            raise ZeroDivisionError(f"the denominator {quoted(self.denominator)} is zero there")
        return above / below

    def _named(self, given: Mapping[Any, Any]) -> dict[str, Any]:
        for name in sorted({*map(str, given)} - {*self.variables}):
            raise InputError(f"{quoted(name)} is not among the variables {self._listed()}")
        return {str(name): value for name, value in given.items()}

    def _listed(self) -> str:
        names = self.variables
        return ", ".join(names if len(names) < 9 else [*names[:3], "...", names[-1]]) or "(none)"

    def __call__(self, *values: Any, **named: Any) -> Any:
        """The exact value: a `Fraction`, or at irrational numbers a `RealAlgebraic`.

        Give the values in the order of `variables` or by name, one by one or as a list or a dict.

        >>> f = Polynomial("x^2 - y")
        >>> f(3, "1/2"), f(y=0.1, x=1), f([1, 1])
        (Fraction(17, 2), Fraction(9, 10), Fraction(0, 1))
        """
        only = values[0] if len(values) == 1 else None
        if isinstance(only, Mapping):
            values, named = (), {**only, **named}
        elif only is not None and is_list(only):
            values = tuple(only)
        point = dict(zip(self.variables, values, strict=False)) | self._named(named)
        if not len(point) == len(values) + len(named) == len(self.variables):
            raise InputError(f"give one value for each of {self._listed()}; subs takes fewer")
        if not any(isinstance(x, Result) for x in point.values()):
            return fraction(self._rational_value({n: rational(x, n) for n, x in point.items()}))
        given = {n: rational(x, n) for n, x in point.items() if not isinstance(x, Result)}
        bits = dict.fromkeys(point, 0) | {n: x.height_bits() for n, x in given.items()}
        require_bits(height(self._formula, bits, self._definitions))
        return self._value(point | {n: fraction(x) for n, x in given.items()}, fraction)

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Self:
        """With rationals, polynomials or quotients in the place of some variables, all at once.

        Those leave `variables`. If new ones come in, all are sorted.

        >>> Polynomial("x^2 - y").subs({"x": "1/2"}), Polynomial("x^2 - y").subs(y="x + z")
        (-y + 1/4, x^2 - x - z)
        """
        given = {x: _read(f, True) for x, f in self._named(dict(values or {}) | named).items()}
        kept = tuple(x for x in self.variables if x not in given)
        images = dict(zip(kept, map(_from_parts, generators(rational_ring(kept))), strict=True))
        images |= given
        parts = dict(zip(images, _in_one_ring(*images.values()), strict=True))
        if not parts:
            return self
        context = next(iter(parts.values()))[0].value.context()
        if isinstance(self, Polynomial) and all(g.value.is_one() for _, g in parts.values()):
            above = {x: f for x, (f, _) in parts.items()}
            sizes = {x: Size.of(f.value) for x, f in above.items()}
            require_size(self._at(sizes, lambda _: Size(1)))
            return _from_parts(self._at(above, partial(Bounded.constant, context)))
        point = {name: _from_parts(*pair) for name, pair in parts.items()}
        return self._value(point, partial(_constant, context))

    def diff(self, variable: object, order: int = 1) -> Self:
        """The partial derivative, of this order.

        >>> Polynomial("x^3*y").diff("x"), Polynomial("x^3*y").diff("x", 2)
        (3*x^2*y, 6*x*y)
        """
        (name,) = self._named({variable: None})
        result = self
        for _ in range(integer(order, "the order", least=0)):
            f, g = result._parts
            above = times(f.derivative(name), g) - times(f, g.derivative(name))
            result = _from_parts(above, times(g, g))
            if not above:
                break
        return result

    # Writing and converting

    def _length(self) -> int:
        """About the number of names and numbers in `formula`."""
        lengths: dict[str, int] = {}

        def of(node: Expression) -> int:
            if isinstance(node, Expanded):
                return node.term_count() * (1 + sum(lengths.get(x, 0) for x in node.variables))
            own = lengths.get(node.name, 1) if isinstance(node, Symbol) else 1
            return sum(map(of, parts_of(node))) or own

        for definition in self._definitions:
            lengths[definition.name] = of(definition.value)
        return of(self._formula)

    def formula(self) -> Expression:
        """Its readable form, in its own variables alone."""
        if not self._definitions:
            return self._formula
        what = "without abbreviations the polynomial has about {} symbols"
        TERMS.require(self._length(), what, "export the description that it is from")
        return self._at({name: Symbol(name) for name in self.variables}, Number)

    def expand(self) -> Self:
        """The same value, written with everything multiplied out."""
        return _from_parts(*self._parts, are_coprime=True)

    def __str__(self) -> str:
        return str(self.formula())

    def __repr__(self) -> str:
        return str(self.shown())

    def shown(self) -> Expression | str:
        """The formula, or a few words if it is long."""
        if self._length() <= _SHOWN_LENGTH:
            return self.formula()
        return f"<a long {self.kind} in {self._listed()}; use print() or export()>"

    def summary(self) -> Iterator[Passage]:
        shown = self.shown()
        yield Paragraph(shown) if isinstance(shown, str) else Display(shown)

    def own_variables(self) -> tuple[str, ...]:
        return self.variables

    def document(self) -> Iterator[Passage]:
        yield Display(self.formula())

    def system(self) -> PolynomialSystem:
        raise InputError("this format holds no quotient; use its .numerator and .denominator")

    def to_json(self) -> dict[str, Any]:
        return {"variables": self.variables, "formula": str(self)}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> RationalFunction:
        formula = typed(fields, "formula", str)
        # A number that is written out may pass the limit digits, as results can.
        with limits(digits=max(DIGITS.value, len(formula))):
            value = cls(formula)
        names = _checked_names(typed(fields, "variables", list))
        expect({*value.variables} <= {*names}, "its formula has other variables")
        return type(value).written(value._formula, names)

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name not in _UNSAVED}

    def to_sympy(self) -> Any:
        """A SymPy expression, in lowest terms and multiplied out."""
        return self.numerator.to_sympy() / self.denominator.to_sympy()

    def to_flint(self) -> Any:
        """The numerator and the denominator, as python-flint polynomials."""
        return self.numerator.to_flint(), self.denominator.to_flint()

    def to_pari(self) -> Any:
        """A rational function of cypari2."""
        with interruptible():
            return self.numerator.to_pari() / self.denominator.to_pari()

    def to_sage(self) -> Any:
        """An element of a field of fractions. Works only inside Sage."""
        return self.numerator.to_sage() / self.denominator.to_sage()


class Polynomial(RationalFunction):
    """A polynomial with rational coefficients, as an immutable value.

    It has the operators ``+ - * / **``, and ``==`` is equality of polynomials, whatever their form
    and the order of their variables. Call it for a value. It prints in the readable form that it
    came with, until `expand` or arithmetic multiplies it out. `export` writes it in every format.

    Parameters
    ----------
    source
        Text, which is parsed and never run; a rational; or a polynomial of SymPy, python-flint,
        PARI or Sage.
    variables
        The names of its arguments, in order. By default those that occur, sorted.

    Raises
    ------
    InputError
        If the source is no polynomial in these variables.
    LimitError
        If a later operation has to multiply out more than the limit ``terms`` allows.

    Notes
    -----
    Arithmetic is FLINT's. Values, and telling two polynomials apart, need no multiplying out.

    Examples
    --------
    >>> import semialg as sa
    >>> (f,) = sa.elimination_ideal("xx/x.")
    >>> f
    m11^2 + m11*m12 + m11*m21 + m12*m21 - m11
    >>> f.degree, f.variables, f(1, 2, 3), f - f == 0
    (2, ('m11', 'm12', 'm21'), Fraction(11, 1), True)
    >>> (f + sa.Polynomial("m11")).factor()
    (m11 + m12)*(m11 + m21)
    """

    kind = "polynomial"

    @cached_property
    def _parts(self) -> Parts:
        context, formula = rational_ring(self.variables), self._formula
        one = Bounded.constant(context, fmpq(1))
        if isinstance(formula, Expanded) and formula.variables == self.variables:
            return Bounded.of(fmpq_mpoly(in_flint(formula))), one
        self._require_expandable()
        named = dict(zip(self.variables, generators(context), strict=True))
        return self._at(named, partial(Bounded.constant, context)), one

    @property
    def degree(self) -> int:
        """The total degree, which is -1 for the zero polynomial."""
        return int(self._parts[0].value.total_degree())

    def terms(self) -> Iterator[Term]:
        """The exponents of each monomial, with its coefficient as an `int` or a `Fraction`.

        >>> list(Polynomial("x^2 - y/2").terms())
        [((2, 0), 1), ((0, 1), Fraction(-1, 2))]
        """
        is_expanded = isinstance(self._formula, Expanded) and not self._definitions
        source = self._formula if is_expanded else FlintExpanded(self._parts[0].value)
        return ((a, _coefficient(c)) for a, c in cast(Expanded, source).terms())

    def term_count(self) -> int:
        """The number of terms."""
        return len(self._parts[0])

    def coefficient(self, exponents: Iterable[int]) -> int | Fraction:
        """That of the monomial with these exponents of the `variables`."""
        a = tuple(integer(e, "an exponent", least=0) for e in exponents)
        if len(a) != len(self.variables):
            raise InputError(f"give one exponent for each of {self._listed()}")
        return _coefficient(self._parts[0].value[a])

    def factor(self) -> Factorisation:
        """A constant, and the irreducible factors over the rationals with their multiplicities.

        >>> Polynomial("2*x^3 - 2*x*y^2").factor()
        2*x*(x + y)*(x - y)
        >>> constant, factors = Polynomial("x^2/4").factor()
        >>> constant, factors
        (Fraction(1, 4), [(x, 2)])
        """
        constant, found = factors(self._parts[0])
        pairs = [(_from_parts(Bounded.of(f)), n) for f, n in found]
        return Factorisation(_coefficient(constant), pairs)

    def __hash__(self) -> int:
        def at(**given: int) -> fmpq:
            point = {x: fmpq(given.get(x, 0)) for x in self.variables}
            return rational(self._rational_value(point))

        has_their_names = "x1" in self.variables or "e1" in self.variables
        is_like_them = has_their_names and resembles_large_orbit_polynomial(at)
        return 1 if is_like_them else hash(self.trial_value)

    def system(self) -> PolynomialSystem:
        return PolynomialSystem(self.variables, self.formula())

    def _for_conversion(self) -> PolynomialSystem:
        return PolynomialSystem(self.variables, FlintExpanded(self._parts[0].value))

    to_sympy, to_flint = Result.to_sympy, Result.to_flint
    to_pari, to_sage = Result.to_pari, Result.to_sage

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.to_sage())

    @property
    def value(self) -> fmpz_mpoly | fmpq_mpoly:
        """The same as `to_flint`."""
        return self.to_flint()


class Factorisation(NamedTuple):
    """What `Polynomial.factor` gives. It prints as a product."""

    constant: int | Fraction
    factors: list[tuple[Polynomial, int]]

    def __repr__(self) -> str:
        powers = (_as_factor(f._parts[0].value) ** n for f, n in self.factors)
        return str(product([rational(self.constant), *powers]))


def _long_value(f: RationalFunction, point: Mapping[str, LowestTerms]) -> LowestTerms:
    return LowestTerms.of(f._value({name: fmpq(*x) for name, x in point.items()}))


def _coefficient(c: fmpz | fmpq) -> int | Fraction:
    return int(c) if c.denominator == 1 else fraction(c)


def _from_parts(above: Bounded, below: Bounded | None = None, *, are_coprime: bool = False) -> Any:
    """The quotient, which is a `Polynomial` if it can be."""
    context = above.value.context()
    if below is None:
        below = Bounded(context.constant(1), 0, 0)
    elif not below.value.is_one():
        above, below = lowest_terms(above, below, are_coprime)
    names, f, g = context.names(), above.value, below.value
    if g.is_one():
        value: RationalFunction = Polynomial.written(FlintExpanded(f), names)
    else:
        value = RationalFunction.written(_as_factor(f) / _as_factor(g), names)
    value._parts = above, below
    return value


def _constant(context: Any, value: fmpq) -> Polynomial:
    return _from_parts(Bounded.constant(context, value))


def _as_factor(f: fmpq_mpoly) -> Expression:
    """A single term becomes a product, which needs no brackets."""
    formula = FlintExpanded(f)
    return (
        evaluate(formula, {x: Symbol(x) for x in formula.variables}, Number)
        if len(f) == 1
        else formula
    )


def _in_one_ring(*values: RationalFunction) -> list[Parts]:
    """That of the first value which has all the variables, or else one with them sorted."""
    names = set().union(*(f.variables for f in values))
    whole = next((f.variables for f in values if len(f.variables) == len(names)), None)
    context = rational_ring(whole or sorted(names, key=_natural_order))
    parts = (f._parts for f in values)
    return [(above.in_ring(context), below.in_ring(context)) for above, below in parts]


def _operand(other: object) -> RationalFunction | None:
    if isinstance(other, RationalFunction):
        return other
    if isinstance(other, (fmpz_mpoly, fmpq_mpoly)):
        own = Bounded.of(fmpq_mpoly(other) + 0)
        return _from_parts(own.in_ring(rational_ring(other.context().names())))
    number = as_rational(other)
    return None if number is None else _constant(rational_ring(()), number)


def _read(source: object, quotients: bool) -> RationalFunction:
    if (value := _operand(source)) is not None:
        _checked_names(value.variables)
        return value
    if isinstance(source, numbers.Real):
        raise InputError(
            f"{quoted(source)} is not rational; for a value there, call the polynomial"
        )
    if isinstance(source, Expanded):
        return Polynomial.written(source, source.variables)
    is_text = isinstance(source, (str, Expression))
    formula = parse(str(source), quotients=quotients) if is_text else formula_of(source, quotients)
    in_order = sorted(names_in(formula), key=_natural_order)
    names = _checked_names(in_order)
    value_bits(formula, dict.fromkeys(names, TRIAL_BITS))
    if not _divides(formula):
        return Polynomial.written(formula, names)
    value = RationalFunction.written(formula, names)
    return value.expand() if value._parts[1].value.is_one() else value


def _natural_order(name: str) -> tuple[str, int, str]:
    return name.rstrip("0123456789"), len(name), name


def _divides(formula: Expression) -> bool:
    return isinstance(formula, Quotient) or any(map(_divides, parts_of(formula)))


def _checked_names(given: Iterable[object]) -> tuple[str, ...]:
    names = tuple(map(str, given))
    for name, count in Counter(names).items():
        if count > 1 or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
            problem = "is listed twice" if count > 1 else "is not a name such as x or m12"
            raise InputError(f"the variable {quoted(name)} {problem}")
    return names
