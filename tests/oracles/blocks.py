"""Theorem 2.12 as the paper states it, for the points with many blocks on which z3 gives up."""

import sympy


def roots_fit(values):
    """For a forest of positive entries with two or more blocks, whether Σ √b ≤ 1. Else None."""
    left, roots = {e: sympy.Rational(x) for e, x in values.items() if x}, []
    while left:
        u, v = {min(left)[0]: 1}, {}
        while entry := next(((i, j) for i, j in left if i in u or j in v), None):
            (i, j), x = entry, left.pop(entry)
            if i in u and j in v:
                return None
            if i in u:
                v[j] = x / u[i]
            else:
                u[i] = x / v[j]
        roots.append(sympy.sqrt(sum(u.values()) * sum(v.values())))
    rows, columns = ({e[axis] for e, x in values.items() if x} for axis in (0, 1))
    if len(roots) < 2 or any(i in rows and j in columns for (i, j), x in values.items() if not x):
        return None
    return bool(sum(roots) <= 1)
