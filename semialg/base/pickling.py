"""Pickles that name no module of ours, so that a class can move without breaking them."""

from typing import Any

_BY_NAME: dict[str, type] = {}


class Portable:
    """Pickled under its class's name alone, which is therefore unique in the package."""

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("semialg."):
            _BY_NAME[cls.__name__] = cls

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        if _BY_NAME.get(kind.__name__) is kind:
            return restore, (kind.__name__,), self.__getstate__()
        return kind.__new__, (kind,), self.__getstate__()


def restore(name: str) -> object:
    """A blank object of a class of this package, for `pickle` to fill.

    This is the only name of semialg that a pickle holds. There is no need to call it.

    >>> import pickle, semialg as sa
    >>> pickle.loads(pickle.dumps(sa.Pattern("x./.x")))
    Pattern('2x2:diag')
    """
    kind: Any = _BY_NAME[name]
    return (Exception if issubclass(kind, Exception) else object).__new__(kind)


restore.__module__ = "semialg"
