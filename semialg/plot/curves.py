"""Curves of completions, with their components and the points nearest to a target."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

from semialg.core.document import printable
from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike
from semialg.core.numbers import to_float
from semialg.core.spelling import shape_text
from semialg.core.table import PartialTable
from semialg.plot.canvas import COLOURS, entry_label, finish, new_axes
from semialg.plot.tracing import Trace, traces
from semialg.reading import read_table
from semialg.solve.distance import read_target


def plot_completions(
    data: Any,
    path: PathLike | None = None,
    *,
    coordinates: str | Sequence[str] | None = None,
    closest: Any = None,
    label: str | None = None,
    onto: Any = None,
) -> Any:
    """A matplotlib figure of a matrix's completions, if they form curves or points.

    ``coordinates`` names two or three of u1, u2, ..., v1, ... and entries such as m12. ``closest``
    is ``"uniform"`` or a full table, and stars the drawn points nearest to it. ``onto`` is an
    earlier figure to add to, and ``label`` names this data in its legend.

    >>> import semialg as sa
    >>> sa.plot_completions("1/16,?,?;?,1/16,?;?,?,1/16").axes[0].get_ylabel()
    '$u_{2}$'
    """
    table = read_table(data)
    found = traces(table)
    if isinstance(coordinates, str):
        coordinates = coordinates.replace(",", " ").split()
    names = coordinates or _varying(table, found)
    if len(names) not in (2, 3):
        raise InputError("give two or three coordinates, such as u1,u2 or m12,m23,m31")
    indices = [_indices(table, name) for name in names]
    axes = onto.axes[0] if onto else new_axes(len(names))
    if hasattr(axes, "zaxis") != (len(names) == 3):
        raise InputError("the earlier figure has another number of coordinates")
    for trace in found:
        dead = (f"{('row', 'column')[axis]} {table.label(axis, i)}" for axis, i in trace.dead)
        cover = f"zero in {', '.join(dead)}" if len(found) > 1 else None
        axes.plot(
            *(_values(trace, *pair) for pair in indices),
            "-" if len(trace.u) > 2 else "o",
            color=COLOURS[len(axes.lines) % len(COLOURS)],
            label=printable(", ".join(filter(None, [label, cover and cover.replace("$", r"\$")]))),
        )
    if closest is not None:
        nearest = _nearest(table, found, closest)
        stars = (_values(nearest, *pair) for pair in indices)
        axes.plot(*stars, "*", color="black", markersize=10, label="closest (numerical)")
    for axis, (i, j) in zip("xyz", indices, strict=False):
        name = entry_label((i, j)) if i and j else f"${'u' if i else 'v'}_{{{i or j}}}$"
        axes.set(**{f"{axis}label": name})
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=9)
    return finish(axes, path)


def _indices(table: PartialTable, name: str) -> tuple[int, int]:
    """The coordinate u_i v_j, where the index 0 stands for a missing factor."""
    rows, columns = table.shape
    i = j = -1
    if match := re.fullmatch(r"([uv])([1-9][0-9]{0,8})", name):
        i, j = (int(match[2]), 0) if match[1] == "u" else (0, int(match[2]))
    elif match := re.fullmatch(r"m([1-9])([1-9])|m([1-9][0-9]{0,8})x([1-9][0-9]{0,8})", name):
        i, j = map(int, filter(None, match.groups()))
    if not (0 <= i <= rows and 0 <= j <= columns):
        shape = shape_text(table.shape)
        raise InputError(
            f"{quoted(name)} is not a coordinate like u1, v1 or m11 of a {shape} table"
        )
    return i, j


def _values(trace: Trace, i: int, j: int) -> Any:
    return (trace.u[:, i - 1] if i else 1) * (trace.v[:, j - 1] if j else 1)


def _varying(table: PartialTable, found: list[Trace]) -> list[str]:
    """The first coordinates of u and v that are affinely independent on the completions."""
    import numpy

    names = [f"{x}{i + 1}" for x, n in zip("uv", table.shape, strict=True) for i in range(n)]
    points = numpy.vstack([numpy.hstack([trace.u, trace.v]) for trace in found])
    points -= points[0].copy()
    chosen: list[int] = []
    for k in range(len(names)):
        if numpy.linalg.matrix_rank(points[:, [*chosen, k]], tol=1e-9) > len(chosen):
            chosen.append(k)
    chosen = chosen[: 3 if len(found) > 1 else 2]
    spare = (k for k in range(len(names)) if k not in chosen)
    return [names[k] for k in [*chosen, *itertools.islice(spare, max(0, 2 - len(chosen)))]]


def _nearest(table: PartialTable, found: list[Trace], closest: Any) -> Trace:
    """The local minima of the distance that tie with the least, to the accuracy of the drawing."""
    import numpy

    target = numpy.full(table.shape, 1 / (table.shape[0] * table.shape[1]))
    if given := read_target(closest, table):
        for (i, j), value in given.values.items():
            target[i - 1, j - 1] = to_float(value)
    u, v = numpy.vstack([t.u for t in found]), numpy.vstack([t.v for t in found])
    # The squared distance, less the constant |target|^2.
    cost = (u**2).sum(axis=1) * (v**2).sum(axis=1) - 2 * ((u @ target) * v).sum(axis=1)
    padded = numpy.pad(cost, 1, constant_values=numpy.inf)
    is_dip = (cost <= padded[:-2] + 1e-15) & (cost <= padded[2:] + 1e-15)
    best = is_dip & (cost <= cost.min() + 1e-4 * numpy.ptp(cost) + 1e-15)
    return Trace(u[best], v[best], ())
