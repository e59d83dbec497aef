"""The bipartite graph G(S) (Definition 2.6), with its components and an obstruction."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from semialg.base.files import PathLike, path_text, write_text
from semialg.base.limits import DRAWN
from semialg.base.shapes import Entry, Slice
from semialg.formats.latex.words import escaped
from semialg.models.matrix.certificates import BadCycle, BadZero
from semialg.notation.documents import printable
from semialg.plot.canvas import ACCENT, COLOURS, Axes, Figure, axes_for, finish
from semialg.readers.spelling import is_spelling
from semialg.results.verdict import check
from semialg.tables.partial_table import Data, PartialTable, read_table
from semialg.tables.pattern import Pattern, PatternLike

_WIDTH = 3.0


@dataclass(frozen=True)
class _Drawing:
    """Rows on the left and columns on the right. A colour is an index, or None if isolated."""

    places: dict[Slice, tuple[float, float]]
    names: dict[Slice, str]
    colours: dict[Slice, int | None]
    edges: tuple[Entry, ...]
    zeros: set[Entry]
    marked: set[Entry]

    def ends(self, entry: Entry) -> tuple[tuple[float, float], ...]:
        return tuple(self.places[line] for line in enumerate(entry))


def plot_graph(
    source: PatternLike | Data, path: PathLike | None = None, *, ax: Axes | None = None
) -> Figure | None:
    """A picture of the bipartite graph of a pattern or of data.

    Each component has a colour, and empty lines are hollow. In data, zeros are dashed, and a 3-line
    or a cycle that rules out rank one is thick and red.

    Parameters
    ----------
    source
        A matrix pattern, or data.
    path
        A file to save the picture in: .png, .svg or .pdf, or .tex for TikZ, which needs no
        matplotlib.
    ax
        matplotlib axes to draw on, in place of a new figure.

    Returns
    -------
    Figure
        The matplotlib figure, or None for TikZ.

    Raises
    ------
    InputError
        If this cannot be drawn, or matplotlib is missing, or the file cannot be written.

    Notes
    -----
    The size is bounded by the limit ``drawn``.

    References
    ----------
    Kubjas and Rosen, arXiv:1407.3254, Definitions 2.6 and 2.15.

    Examples
    --------
    >>> import semialg as sa
    >>> [text.get_text() for text in sa.plot_graph("x./.x").axes[0].texts]
    ['r1', 'r2', 'c1', 'c2']
    """
    if path is not None and path_text(path).lower().endswith((".tex", ".tikz")):
        write_text(path, [graph_tikz(source)])
        return None
    drawing = _drawing(source)
    height = max(y for _, y in drawing.places.values()) + 0.5
    axes = axes_for(2, ax, (3.2, 1.3 * height))
    axes.set(xlim=(-0.4, _WIDTH + 0.4), ylim=(-height, height))
    axes.set_axis_off()
    for entry in drawing.edges:
        marked = entry in drawing.marked
        axes.plot(
            *zip(*drawing.ends(entry), strict=True),
            color=ACCENT if marked else COLOURS[drawing.colours[0, entry[0]] or 0],
            linewidth=3 if marked else 1.3,
            linestyle="--" if entry in drawing.zeros else "-",
        )
    for line, (x, y) in drawing.places.items():
        colour = drawing.colours[line]
        fill = "white" if colour is None else COLOURS[colour]
        axes.plot(x, y, "o", markersize=9, markerfacecolor=fill, markeredgecolor="black")
        shift, side = (0.25, "left") if line[0] else (-0.25, "right")
        axes.text(x + shift, y, drawing.names[line], ha=side, va="center", parse_math=False)
    return finish(axes, path)


def graph_tikz(source: PatternLike | Data) -> str:
    r"""The picture of `plot_graph` as a ``tikzpicture``, which needs only the package tikz.

    >>> print(graph_tikz("x").splitlines()[0])
    \begin{tikzpicture}[y=8mm, line/.style={circle, draw, inner sep=2pt}]
    """
    drawing = _drawing(source)
    lines = [r"\begin{tikzpicture}[y=8mm, line/.style={circle, draw, inner sep=2pt}]"]
    palette = {**{f"part{k}": code for k, code in enumerate(COLOURS)}, "obstruction": ACCENT}
    lines += [rf"\definecolor{{{name}}}{{HTML}}{{{code[1:]}}}" for name, code in palette.items()]
    for line, (x, y) in drawing.places.items():
        colour = drawing.colours[line]
        fill = "white" if colour is None else f"part{colour}"
        node, side = f"{'rc'[line[0]]}{line[1]}", "right" if line[0] else "left"
        lines.append(rf"\node[line, fill={fill}] ({node}) at ({x:g}, {y:g}) {{}};")
        lines.append(rf"\node[{side}=4pt] at ({node}) {{{escaped(drawing.names[line])}}};")
    for entry in drawing.edges:
        style = f"part{drawing.colours[0, entry[0]]}, thick"
        style = "obstruction, line width=2pt" if entry in drawing.marked else style
        dashes = ", dashed" if entry in drawing.zeros else ""
        lines.append(rf"\draw[{style}{dashes}] (r{entry[0]}) -- (c{entry[1]});")
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _drawing(source: Any) -> _Drawing:
    if isinstance(source, Pattern) or (isinstance(source, str) and is_spelling(source)):
        pattern = Pattern(source)
        table = PartialTable(pattern.shape, dict.fromkeys(pattern, fmpq(1)))
    else:
        table = read_table(source)
    table.pattern.require_matrix("the bipartite graph")
    DRAWN.require(sum(table.shape), "the graph has {} vertices")
    places, names = {}, {}
    for axis, n in enumerate(table.shape):
        is_named = table.labels and table.labels[axis]
        for i in range(1, n + 1):
            places[axis, i] = (axis * _WIDTH, (n + 1) / 2 - i)
            names[axis, i] = printable(table.label(axis, i)) if is_named else f"{'rc'[axis]}{i}"
    colours: dict[Slice, int | None] = dict.fromkeys(places)
    for k, component in enumerate(table.pattern.components):
        for entry in component.entries:
            colours |= dict.fromkeys(enumerate(entry), k % len(COLOURS))
    zeros = {entry for entry, value in table.values.items() if not value}
    return _Drawing(places, names, colours, table.pattern.entries, zeros, obstruction(table))


def obstruction(table: PartialTable) -> set[Entry]:
    """The edges of a 3-line (Definition 2.15) or of a cycle with unequal products, or none."""
    verdict = check(table)
    found = None if verdict else verdict.certificate
    return set(found.entries) if isinstance(found, (BadCycle, BadZero)) else set()
