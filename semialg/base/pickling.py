"""Pickles that name no module of ours, so that a class can move without breaking them."""

from collections.abc import Callable
from typing import Any, ClassVar

CLASS_BY_NAME: dict[str, type] = {}


class Portable:
    """Pickled under its class's name alone, which is therefore unique in the package."""

    _restore: ClassVar[Callable[[str], object]]
    """`semialg.restore`, which the package sets here, since only it knows every module."""

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("semialg."):
            CLASS_BY_NAME[cls.__name__] = cls

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        if CLASS_BY_NAME.get(kind.__name__) is kind:
            return Portable._restore, (kind.__name__,), self.__getstate__()
        return kind.__new__, (kind,), self.__getstate__()
