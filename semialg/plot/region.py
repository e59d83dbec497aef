"""The completable region of a pattern with two or three entries (Theorem 2.12).

The block sums b_l are homogeneous of degree 1, so the ray through x meets the boundary at
x / (Σ b_l(x)^(1/d))^d. The other signs in that sum give the false branches.
"""

import itertools
from typing import Any

from flint import fmpq

from semialg.base.errors import InputError
from semialg.base.files import PathLike
from semialg.models.matrix.block_sums import TreeWeights
from semialg.plot.canvas import ACCENT, COLOURS, Axes, Figure, axes_for, entry_label, finish
from semialg.tables.pattern import Pattern, PatternLike, as_pattern


def plot_region(
    pattern: PatternLike,
    path: PathLike | None = None,
    *,
    false_branches: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """A picture of the closure of the positive completable data.

    Parameters
    ----------
    pattern
        One with two or three entries, in a matrix or on the diagonal of a tensor.
    path
        A file to save the picture in, ending in .png, .svg or .pdf.
    false_branches
        Add the other curves or surfaces on which the boundary polynomial vanishes.
    ax
        matplotlib axes to draw on, in place of a new figure. Three entries need 3-d axes.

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
    It follows a fixed grid of rays, in floats.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Example 2.1 and Theorem 2.12.

    Examples
    --------
    >>> import semialg as sa
    >>> sa.plot_region("2x2:diag").axes[0].get_xlabel()
    '$m_{11}$'
    """
    pattern = as_pattern(pattern)
    if len(pattern) not in (2, 3):
        raise InputError(f"a region needs 2 or 3 entries, but {pattern.title} has {len(pattern)}")
    if pattern.order > 2 and not pattern.is_diagonal:
        raise InputError("the region of a tensor is drawn only if no two entries share a slice")
    axes = axes_for(len(pattern), ax)
    grid, (boundary, *others) = branches(pattern, 600 if len(pattern) == 2 else 72)
    others = others if false_branches else []
    reach = 2 if others else 1
    if len(pattern) == 2:
        is_thin = pattern.order == 2 and len(pattern.components) == 1
        if not is_thin or pattern.empty_slice_count:
            x, y = boundary.T
            axes.fill([0, *x], [0, *y], color=COLOURS[0], alpha=0.25, lw=0, label="completable")
        axes.plot(*boundary.T, color=COLOURS[0], label="boundary", clip_on=False)
        for k, branch in enumerate(others):
            axes.plot(*branch.T, "--", color=ACCENT, label=None if k else "false branches")
        axes.set_aspect("equal")
        if others:
            axes.legend(frameon=False, loc="upper right")
    else:
        _surfaces(axes, grid, [boundary, *others], reach)
    for name, entry in zip("xyz", pattern, strict=False):
        # In space, the last ticks of the first two axes would print on top of each other.
        count = 4 if name == "x" and len(pattern) == 3 else 5
        ticks = [reach * k / 4 for k in range(count)]
        axes.set(**{f"{name}lim": (0, reach), f"{name}label": entry_label(entry)})
        axes.set(**{f"{name}ticks": ticks})
    return finish(axes, path)


def branches(pattern: Pattern, steps: int) -> tuple[Any, list[Any]]:
    """A grid of rays, and where they meet each branch, the true one first. Far points are NaN."""
    import numpy

    d = pattern.order
    corner = itertools.product(range(steps + 1), repeat=len(pattern) - 1)
    grid = [(*k, steps - sum(k)) for k in corner if sum(k) <= steps]
    # The powers spread the points evenly along the boundary; the offset keeps them positive.
    rays = [[fmpq(1000 * k + 1, 1000 * steps) ** d for k in point] for point in grid]
    sums: Any = rays
    if d == 2:
        blocks = [TreeWeights(pattern, component) for component in pattern.components]
        points = (dict(zip(pattern.variables, ray, strict=True)) for ray in rays)
        sums = [[block.values(point) for block in blocks] for point in points]
    roots = numpy.array(sums, dtype=float) ** (1 / d)
    found = []
    for signs in itertools.product([1] if d % 2 else [1, -1], repeat=roots.shape[1] - 1):
        scale = (roots @ (1, *signs)) ** d
        scale[scale < 1e-12] = numpy.nan
        found.append(numpy.array(rays, dtype=float) / scale[:, None])
    return numpy.array(grid), found


def _surfaces(axes: Any, grid: Any, surfaces: list[Any], reach: int) -> None:
    import numpy
    from matplotlib.colors import to_rgb
    from matplotlib.tri import Triangulation
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    triangles = Triangulation(grid[:, 0], grid[:, 1]).triangles
    polygons, colours = [], []
    for k, points in enumerate(surfaces):
        for face in points[triangles]:
            if not (face <= 20 * reach).all() or len(inside := _clipped(face, reach)) < 3:
                continue
            normal = numpy.cross(face[1] - face[0], face[2] - face[0])
            light = abs(normal @ (0.75, 0.15, 0.64)) / (numpy.linalg.norm(normal) or 1)
            tint = numpy.array(to_rgb(ACCENT if k else COLOURS[0]))
            polygons.append(inside)
            colours.append((*(tint + (1 - tint) * 0.7 * light**3), 0.25 if k else 1))
    # As vectors, the thousands of faces would show seams in PDF viewers.
    faces = Poly3DCollection(
        polygons, facecolors=colours, linewidths=0, antialiased=False, rasterized=True
    )
    axes.add_collection3d(faces)


def _clipped(polygon: Any, reach: int) -> list[Any]:
    """The part of a convex polygon where no coordinate passes ``reach``."""
    corners = list(polygon)
    for axis in range(3):
        kept = []
        for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
            if a[axis] <= reach:
                kept.append(a)
            if (a[axis] <= reach) != (b[axis] <= reach):
                kept.append(a + (b - a) * (reach - a[axis]) / (b[axis] - a[axis]))
        corners = kept
    return corners
