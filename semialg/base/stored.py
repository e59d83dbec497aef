"""Strict readers for the fields of a saved result. Each raises `ValueError` on a damaged one."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from flint import fmpq

from semialg.base.errors import quoted
from semialg.base.rationals import rational

Fields = Mapping[str, Any]


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def expect_field(fields: Fields, name: str, value: Any) -> None:
    """That a field which follows from the others has its value."""
    stored, right = json.dumps(fields[name]), json.dumps(value)
    expect(stored == right, f'"{name}" is {quoted(stored)}, but must be {quoted(right)}')


def typed(fields: Fields, name: str, *kinds: type) -> Any:
    """A field of exactly one of these types, so that 1 is not true and "12" is no list."""
    expect(type(fields[name]) in kinds, f'"{name}" cannot be {quoted(json.dumps(fields[name]))}')
    return fields[name]


def indices(item: Any) -> tuple[int, ...]:
    expect(all(type(i) is int for i in item), f"{quoted(item)} is not a list of whole numbers")
    return tuple(item)


def exact(item: Any) -> fmpq:
    """A rational. One that is written out may pass the limit ``digits``, as results can."""
    if isinstance(item, str) and re.fullmatch("-?[0-9]+(/0*[1-9][0-9]*)?", item):
        return fmpq(item)
    return rational(item)


def are_close(stored: Any, right: Any, relative: float = 1e-9, absolute: float = 1e-300) -> bool:
    """Whether two nested lists of decimals have one shape, and agree up to rounding."""
    if isinstance(right, list):
        same_shape = isinstance(stored, list) and len(stored) == len(right)
        return same_shape and all(
            are_close(x, y, relative, absolute) for x, y in zip(stored, right, strict=True)
        )
    if stored is None or right is None:
        return stored is right
    return math.isclose(stored, right, rel_tol=relative, abs_tol=absolute)
