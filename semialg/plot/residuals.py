"""The residuals of a fit, as a table of colours."""

import math
from typing import Any

from semialg.base.arguments import require_type
from semialg.base.files import PathLike
from semialg.base.limits import DRAWN
from semialg.notation.documents import printable
from semialg.plot.canvas import ACCENT, COLOURS, Axes, Figure, axes_for, finish
from semialg.statistics.result import Fit

# The scale reaches at least this far, so that a good fit looks pale.
_LEAST_RANGE = 4
# Up to so many rows and columns, each has a label and each cell its number.
_WRITTEN = 20


def plot_residuals(result: Fit, path: PathLike | None = None, *, ax: Axes | None = None) -> Figure:
    """A picture of Pearson's residuals: blue for more counts than fitted, orange for fewer.

    Unobserved cells are hatched. The columns of a tensor are the slices of its last axis.

    Parameters
    ----------
    result
        What `fit` gave.
    path
        A file to save the picture in: .png, .svg or .pdf.
    ax
        matplotlib axes to draw on, in place of a new figure.

    Returns
    -------
    Figure
        The matplotlib figure.

    Raises
    ------
    InputError
        If it is no fit, or matplotlib is missing, or the file cannot be written.

    Notes
    -----
    The size is bounded by the limit ``drawn``.

    Examples
    --------
    >>> import semialg as sa
    >>> [text.get_text() for text in sa.plot_residuals(sa.fit("20,10;10,20")).axes[0].texts]
    ['1.3', '−1.3', '−1.3', '1.3']
    """
    import numpy as np

    require_type(result, Fit, "plot_residuals takes the result of fit")
    table = result.table
    rows, columns = math.prod(table.shape[:-1]), table.shape[-1]
    DRAWN.require(rows + columns, "the table has {} rows and columns")
    residuals = np.array(result.residuals, float).reshape(rows, columns)
    side = 0.55 * min(1, _WRITTEN / max(rows, columns))
    axes = axes_for(2, ax, (2 + side * columns, 1.2 + side * rows))
    reach = max(_LEAST_RANGE, np.nanmax(abs(residuals)))
    _colour(axes, residuals, reach)
    if max(rows, columns) <= _WRITTEN:
        _write(axes, residuals, reach)
    labels = table.grid({}).as_table()
    _label(axes.yaxis, [str(row[0]) for row in labels.rows])
    _label(axes.xaxis, list(map(str, labels.header[1:])))
    if result.pooled_residual:
        axes.set_title(f"unobserved cells together: {_number(result.pooled_residual)}", size=9)
    return finish(axes, path)


def _colour(axes: Any, residuals: Any, reach: float) -> None:
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Rectangle

    rows, columns = residuals.shape
    axes.add_patch(
        Rectangle(
            (0, 0), columns, rows, fill=False, hatch="///", color="0.75", linewidth=0, zorder=0
        )
    )
    scale = LinearSegmentedColormap.from_list("residuals", [ACCENT, "#F7F7F7", COLOURS[0]])
    mesh = axes.pcolormesh(residuals, cmap=scale, vmin=-reach, vmax=reach)
    axes.set(xlim=(0, columns), ylim=(rows, 0))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    axes.figure.colorbar(mesh, ax=axes, label="Pearson's residual")


def _write(axes: Any, residuals: Any, reach: float) -> None:
    for i, row in enumerate(residuals):
        for j, x in enumerate(row):
            if not math.isnan(x):
                colour = "white" if abs(x) > 0.7 * reach else "black"
                axes.text(
                    j + 0.5, i + 0.5, _number(x), ha="center", va="center", size=8, color=colour
                )


def _number(residual: float) -> str:
    text = f"{round(residual, 1) + 0.0:.1f}" if abs(residual) < 1000 else f"{residual:.0e}"
    return text.replace("-", "\N{MINUS SIGN}")


def _label(axis: Any, names: list[str]) -> None:
    places = range(0, len(names), math.ceil(len(names) / _WRITTEN))
    is_slanted = axis.axis_name == "x" and max(map(len, names)) > 5
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_slanted else {}
    labels = [printable(names[k]) for k in places]
    axis.set_ticks([k + 0.5 for k in places], labels, parse_math=False, **slant)
