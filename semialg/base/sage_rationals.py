"""The rationals that users receive: a `Fraction` and an ``fmpq`` that also work inside Sage.

Sage finds the plain ones unequal to all its numbers, silently. Beside an object of Sage these turn
into Sage's own rational, and otherwise they keep their class. They are pickled as the plain ones.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from importlib import import_module
from typing import Any

from flint import fmpq

_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "truediv", "pow")},
    # As for a Fraction. In Sage's field of rationals every division would leave no remainder.
    "floordiv": lambda x, y: (x / y).floor(),
    "mod": lambda x, y: x - (x / y).floor() * y,
    "divmod": lambda x, y: ((n := (x / y).floor()), x - n * y),
}
_OTHERS = ("__neg__", "__pos__", "__abs__", "__round__")


def library_of(value: object) -> str:
    """The package that defines its class, such as "sage" or "sympy". Nothing is imported."""
    return type(value).__module__.partition(".")[0]


def _method(kind: type, name: str, in_sage: Callable[[Any, Any], Any] | None = None) -> Any:
    """The inherited method, with its rationals in this class, or ``in_sage`` for Sage's operand."""
    plain = kind.__bases__[-1]
    inherited = getattr(plain, name)

    def kept(result: Any) -> Any:
        if type(result) is tuple:
            return tuple(map(kept, result))
        return kind(result) if type(result) is plain else result

    def method(self: Any, *operands: Any, **options: Any) -> Any:
        if in_sage and library_of(operands[0]) == "sage":
            return in_sage(self._sage_(), operands[0])
        return kept(inherited(self, *operands, **options))

    return method


def _reflected(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda x, y: operation(y, x)


class _KnownToSage:
    """Goes before the plain class among the bases, and takes over its operators."""

    __slots__ = ()
    numerator: Any
    denominator: Any

    def __init_subclass__(cls) -> None:
        methods: dict[str, Any] = dict.fromkeys([*_OTHERS, "limit_denominator"])
        methods |= {f"__{x}__": getattr(operator, x) for x in _COMPARISONS}
        methods |= {f"__{x}__": operation for x, operation in _ARITHMETIC.items()}
        methods |= {f"__r{x}__": _reflected(operation) for x, operation in _ARITHMETIC.items()}
        for name, in_sage in methods.items():
            if hasattr(cls, name):
                setattr(cls, name, _method(cls, name, in_sage))

    def _sage_(self) -> Any:
        return import_module("sage.all").QQ((int(self.numerator), int(self.denominator)))

    def _in_ring(self, ring: Any) -> Any:
        return ring(self._sage_())

    _rational_ = _sage_
    _integer_ = _mpfr_ = _algebraic_ = _symbolic_ = _in_ring


class SageFraction(_KnownToSage, Fraction):
    __slots__ = ()

    def __repr__(self) -> str:
        return f"Fraction({self.numerator}, {self.denominator})"

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return Fraction, (self.numerator, self.denominator)


class SageFmpq(_KnownToSage, fmpq):
    __slots__ = ()
