"""Refusals of arguments of a wrong type."""

from types import NoneType, UnionType
from typing import get_args

from semialg.base.errors import InputError

Kind = type | UnionType | tuple[type, ...]


def _with_article(kind: type) -> str:
    name = kind.__name__
    return "None" if kind is NoneType else f"{'an' if name[0] in 'aeiouAEIOU' else 'a'} {name}"


def require_type(value: object, kind: Kind, wanted: str, advice: str = "") -> None:
    """Refuse a value of another kind. ``wanted`` says what would work.

    >>> require_type([], str, "a label is text")
    Traceback (most recent call last):
    semialg.base.errors.InputError: a label is text, not a list
    """
    if not isinstance(value, kind):
        message = f"{wanted}, not {_with_article(type(value))}"
        raise InputError(f"{message}; {advice}" if advice else message)


def require_fields(result: object, maker: str, **kinds: type | UnionType) -> None:
    """Refuse a new result whose fields are of other kinds, and name the function that makes one."""
    for name, kind in kinds.items():
        if not isinstance(value := getattr(result, name), kind):
            choices = " or ".join(map(_with_article, get_args(kind) or [kind]))
            wanted = f"{type(result).__name__} takes {choices} as its {name}"
            require_type(value, kind, wanted, f"to make one, use {maker}")
