"""Curves of completions, with their components and the points nearest to a target."""

import itertools
import re
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import Any

from semialg.base.arguments import require_type
from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike
from semialg.base.shapes import shape_text
from semialg.notation.documents import printable
from semialg.plot.canvas import COLOURS, Axes, Figure, axes_for, entry_label, finish
from semialg.plot.tracing import Trace, traces
from semialg.results.completions import Completions
from semialg.results.optima import Optima
from semialg.tables.partial_table import Data, PartialTable, read_table


def plot_completions(
    data: Data | Completions,
    path: PathLike | None = None,
    *,
    coordinates: str | Sequence[str] | None = None,
    closest: Data | None = None,
    label: str | None = None,
    onto: Figure | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A picture of a matrix's completions, if they form curves or points.

    Parameters
    ----------
    data
        A partial matrix, or its set of completions.
    path
        A file to save the picture in, ending in .png, .svg or .pdf.
    coordinates
        Two or three of u1, u2, ..., v1, ... and entries such as m12.
    closest
        ``"uniform"`` or a full table. The completions nearest to it get stars.
    label
        The name of this data in the legend.
    onto
        An earlier figure to add to.
    ax
        matplotlib axes to draw on. Three coordinates need 3-d axes.

    Returns
    -------
    Figure
        The matplotlib figure, which Jupyter shows.

    Raises
    ------
    InputError
        If this cannot be drawn, or matplotlib is missing, or the file cannot be written.

    Notes
    -----
    Each curve has 1,201 points, in floats. The size is bounded by the limit ``drawn``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Examples 3.4, 3.5 and 3.8.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.plot_completions("1/16,?,?;?,1/16,?;?,?,1/16").axes[0].get_ylabel()
    '$u_{2}$'
    """
    require_type(label, str | None, "a label is a string")
    whole = data if isinstance(data, Completions) else Completions(read_table(data))
    table, found = whole.table, traces(whole)
    if isinstance(coordinates, str):
        coordinates = coordinates.replace(",", " ").split()
    require_type(coordinates, Iterable | None, 'coordinates are names, as in "u1,u2"')
    names = [] if coordinates is None else list(coordinates)
    names = names or _varying(table, found)
    if len(names) not in (2, 3):
        raise InputError("give two or three coordinates, such as u1,u2 or m12,m23,m31")
    indices = [_indices(table, str(name)) for name in names]
    axes = axes_for(len(names), ax if onto is None else _first_axes(onto))
    for trace in found:
        dead = starmap(table.slice_name, trace.dead)
        cover = f"zero in {', '.join(dead)}" if len(found) > 1 else None
        axes.plot(
            *(_values(trace, *pair) for pair in indices),
            "-" if len(trace.u) > 2 else "o",
            color=COLOURS[len(axes.lines) % len(COLOURS)],
            label=printable(", ".join(filter(None, [label, cover and cover.replace("$", r"\$")]))),
        )
    if closest is not None:
        nearest = _nearest(whole.closest(closest))
        stars = (_values(nearest, *pair) for pair in indices)
        axes.plot(*stars, "*", color="black", markersize=10, label="closest")
    for axis, (i, j) in zip("xyz", indices, strict=False):
        name = entry_label((i, j)) if i and j else f"${'u' if i else 'v'}_{{{i or j}}}$"
        axes.set(**{f"{axis}label": name})
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=9)
    return finish(axes, path)


def _first_axes(figure: Any) -> Any:
    if not isinstance(getattr(figure, "axes", None), list) or not figure.axes:
        raise InputError("onto takes the figure of an earlier picture; for axes, use ax=")
    return figure.axes[0]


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


def _nearest(best: Optima) -> Trace:
    import numpy

    return Trace(numpy.array([x.u for x in best]), numpy.array([x.v for x in best]), ())
