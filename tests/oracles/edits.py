"""Every way to change a JSON value in one place."""

from fractions import Fraction


def _others(value):
    """Values that could stand for this one: near ones first, then ones of the wrong kind."""
    if isinstance(value, bool) or value is None:
        yield from (x for x in (True, False, None, "1/100") if x is not value)
    elif isinstance(value, (int, float)):
        yield from (value + 1, value - 1, -value, 10**30)
    elif isinstance(value, str):
        try:
            x = Fraction(value)
            yield from map(str, (x + Fraction(1, 1000), 2 * x, x / 3, -x, 0, 1))
        except ValueError:
            yield value + "2"
    yield from ([], "?")


def edits(value, path=()):
    """Pairs of the place that changed and the whole new value."""
    if path:
        yield from ((path, other) for other in _others(value) if other != value)
    if isinstance(value, dict):
        for key, item in value.items():
            yield (*path, key), {k: x for k, x in value.items() if k != key}
            yield from ((at, {**value, key: new}) for at, new in edits(item, (*path, key)))
    elif isinstance(value, list):
        for k, item in enumerate(value):
            yield (*path, k), value[:k] + value[k + 1 :]
            yield (*path, k), value[: k + 1] + value[k:]
            for at, new in edits(item, (*path, k)):
                yield at, [*value[:k], new, *value[k + 1 :]]
