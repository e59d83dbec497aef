"""Stated limits on size and time. Work is estimated first and refused before it starts."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from types import TracebackType
from typing import Any

from semialg.core.errors import InputError, LimitError, quoted
from semialg.core.modules import import_everything

ALL: dict[str, Limit] = {}
_CHANGING = threading.Lock()


@dataclass
class Limit:
    """One named bound."""

    name: str
    default: float
    meaning: str
    settings: tuple[limits, ...] = ()

    def __post_init__(self) -> None:
        ALL[self.name] = self

    @property
    def value(self) -> float:
        """The bound in force: that of the latest setting which applies to this thread."""
        for setting in reversed(self.settings):
            if setting.thread in (None, threading.get_ident()):
                return setting.bounds[self.name]
        return self.default

    def require(self, size: float, what: str, instead: str = "") -> None:
        """Refuse a size past the bound. ``{}`` in ``what`` stands for the size."""
        if size > self.value:
            raise self.refusal(what.replace("{}", amount(size)), instead)

    def bad_input(self, what: str) -> InputError:
        """The refusal of input that is more likely a mistake than a large job."""
        return InputError(str(self.refusal(what)))

    def refusal(self, what: str, instead: str = "") -> LimitError:
        """The error for ``what``, with the advice ``instead`` and the way to raise the bound."""
        advice = f"{instead}, or raise" if instead else "raise"
        return LimitError(
            f"{what}, past the limit {self.name}={amount(self.value)}; "
            f"{advice} it with --limit {self.name}=N (in Python, limits({self.name}=N))"
        )


def amount(size: float) -> str:
    """A count for people: in full when short, and otherwise to two digits.

    >>> amount(20349), amount(3**100)
    ('20,349', '5.2e47')
    """
    if size < 10**15 or size == math.inf:
        return f"{int(size):,}" if size != math.inf and size == int(size) else f"{size:g}"
    exponent, fraction = divmod(math.log10(size), 1)
    return f"{min(10**fraction, 9.9):.1f}e{int(exponent)}"


SLICES = Limit("slices", 10**7, "rows, columns and other slices of a shape, added up")
ENTRIES = Limit("entries", 10**7, "observed entries, and cells of a table that is written out")
DIGITS = Limit("digits", 10**5, "digits of one number that is read, its exponent included")
TERMS = Limit("terms", 10**7, "terms of an expanded polynomial, or of one export")
CELLS = Limit("cells", 10**5, "strata, cells or components that are listed")
GENERATORS = Limit("generators", 10**6, "generators, cycles or bases that are listed")
SECONDS = Limit("seconds", 60, "time for one search, Gröbner basis or call of a solver")
PRECISION = Limit("precision", 2**22, "bits of ball arithmetic spent on one comparison")


class limits:
    """Change limits, for good or for one ``with`` block. ``limits()`` prints them all.

    A change holds in every thread, but a block outside the main thread keeps it to itself.

    >>> import semialg as sa
    >>> with sa.limits(entries=3):
    ...     sa.Pattern("4x4:diag")
    Traceback (most recent call last):
    semialg.core.errors.LimitError: the pattern has 4 entries, past the limit entries=3; ...
    """

    def __init__(self, **values: object) -> None:
        if not values or values.keys() - ALL.keys():
            import_everything()
        self.bounds = {name: _bound(name, value) for name, value in values.items()}
        self.thread: int | None = None
        with _CHANGING:
            for name in self.bounds:
                ALL[name].settings += (self,)

    def __enter__(self) -> limits:
        if threading.current_thread() is not threading.main_thread():
            self.thread = threading.get_ident()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        # Blocks in different threads end in any order, so each takes away only its own setting.
        with _CHANGING:
            for name in self.bounds:
                ALL[name].settings = tuple(x for x in ALL[name].settings if x is not self)

    def __repr__(self) -> str:
        return "\n".join(
            f"{x.name:<16}{amount(x.value):>19}  {x.meaning}" for _, x in sorted(ALL.items())
        )


def current_limits() -> dict[str, float]:
    """The bounds that have been changed, to hand to another process."""
    return {name: limit.value for name, limit in list(ALL.items()) if limit.settings}


def under_limits(bounds: dict[str, float], function: Callable[..., Any], *arguments: Any) -> Any:
    """In the other process: call a function with those bounds."""
    with limits(**bounds) if bounds else nullcontext():
        return function(*arguments)


def _bound(name: str, value: object) -> float:
    if name not in ALL:
        raise InputError(f"unknown limit {quoted(name)}; the limits are {', '.join(sorted(ALL))}")
    try:
        bound = float(value)  # type: ignore[arg-type]
    except OverflowError:
        bound = math.inf
    except (TypeError, ValueError):
        bound = math.nan
    if not bound > 0:
        raise InputError(f"the limit {name} must be a positive number, not {quoted(value)}")
    return int(bound) if bound.is_integer() else bound
