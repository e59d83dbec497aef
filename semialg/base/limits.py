"""Stated limits on size and time. Work is estimated first and refused before it starts."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from types import TracebackType
from typing import Any

from semialg.base.errors import InputError, LimitError, quoted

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


LIFTED = "use describe --lifted (in Python, lifted=True)"
"""The advice of every refusal of a description."""

ATLAS_CELLS = Limit("atlas_cells", 200, "cells of the shape of an atlas")
BOUNDARY = Limit("boundary_seconds", 5, "time for the boundary in a partial result")
BOXES = Limit("boxes", 2 * 10**6, "boxes in the search for a proof that rank two is impossible")
BYTES = Limit("bytes", 2**28, "size of a data file, after decompression")
CELLS = Limit("cells", 10**5, "strata, cells or components that are listed")
CLASSES = Limit("classes", 10**6, "classes of patterns in one atlas")
CONJUGATES = Limit("conjugates", 8, "conjugates of the total mass of a tensor")
CONNECT = Limit("connect_seconds", 10, "time for the scheduler of a cluster to answer")
DEGREE = Limit("degree", 2048, "degree of an orbit polynomial, or of a monomial in a formula")
DIGITS = Limit("digits", 10**5, "digits of one number that is read, its exponent included")
DISCRIMINANT = Limit("discriminant", 10**6, "estimated terms of one discriminant of the total mass")
DRAWN = Limit("drawn", 200, "rows and columns of a table that is drawn")
ENTRIES = Limit("entries", 10**7, "observed entries, and cells of a table that is written out")
FIELD_BITS = Limit("field_bits", 60_000, "bits of a number field in which a distance is exact")
FIELD_DEGREE = Limit("field_degree", 256, "degree of the field in which a real number is exact")
GENERATORS = Limit("generators", 10**6, "generators, cycles or bases that are listed")
LISTED = Limit("listed", 5000, "tables that an exact test or a mixture lists before it samples")
MEMORY = Limit("gigabytes", 4, "memory for one polynomial, Gröbner basis or call of a solver")
INCIDENCE = Limit("incidence", 10**7, "rows times columns of the matrix of a log-linear model")
NESTING = Limit("nesting", 64, "depth of the nested lists that are read")
NEWTON_STEPS = Limit("newton_steps", 500, "steps of Newton's method in one fit")
OPTIMA = Limit("optima", 100, "equally good optima that a numerical search lists")
PARI_VARIABLES = Limit(
    "pari_variables", 5000, "variables of a polynomial in PARI, which nests them"
)
PARTITIONS = Limit("partitions", 10**6, "steps of the search for the best partition into terms")
PIECES = Limit("pieces", 100, "pieces of a cell whose mass has one parameter and a square root")
PRECISION = Limit("precision", 2**22, "bits of ball arithmetic spent on one comparison")
ROOT_DEGREE = Limit("root_degree", 6, "degree of the equation of a mass with one parameter")
ROUNDED = Limit("rounded", 500, "entries and lines of a table that is searched within a tolerance")
SCRIPT_TERMS = Limit("script_terms", 2 * 10**6, "terms that a script has its reader multiply out")
SECONDS = Limit("seconds", 60, "time for all the searches and solvers of one job")
SLICES = Limit("slices", 10**7, "rows, columns and other slices of a shape, added up")
STARTS = Limit("starts", 4 * 10**6, "starts of the search for a fit, times the cells each visits")
SUBMATRICES = Limit(
    "submatrices", 10**5, "submatrices tried for a nonzero minor or a negative weight"
)
TERMS = Limit("terms", 10**7, "terms of an expanded polynomial, or of one export")
TIE = Limit("tie", 2**14, "bits spent on telling the least mass from 1")
TIE_DEGREE = Limit("tie_degree", 16, "degree of the one completion of data with least mass 1")
UNKNOWNS = Limit("unknowns", 600, "unknowns of a numerical search for an optimum or a mixture")
WORK = Limit("work", 10**13, "estimated word operations for one orbit polynomial")
WORKERS = Limit("workers", 512, "local processes that are asked for")
Z3_TERMS = Limit("z3_terms", 10**5, "terms of the minors that are handed to z3")


class limits:
    """Change limits, for good or for one ``with`` block. ``limits()`` prints them all.

    A change holds in every thread, but a block outside the main thread keeps it to itself.

    Parameters
    ----------
    **values
        A positive number for each limit that is to change, such as ``terms=1e8``.

    Raises
    ------
    InputError
        If a name is unknown, or a value is not positive.

    Examples
    --------
    >>> import semialg as sa
    >>> with sa.limits(entries=3):
    ...     sa.Pattern("4x4:diag")
    Traceback (most recent call last):
    semialg.base.errors.LimitError: the pattern has 4 entries, past the limit entries=3; ...
    """

    def __init__(self, **values: float | str) -> None:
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
    with limits(**bounds):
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


def is_allowed(requirement: Callable[..., object], *arguments: object) -> bool:
    """Whether a test of size passes. Advice asks, so as not to name what would be refused."""
    try:
        requirement(*arguments)
    except LimitError:
        return False
    return True
