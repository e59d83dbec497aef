"""What all pictures share: the door to matplotlib, the colours, and saving."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

from semialg.base.errors import InputError, quoted
from semialg.base.files import PathLike, path_text, replacing
from semialg.base.shapes import Entry

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:
    Axes = Figure = object  # matplotlib is optional.

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#555555")
ACCENT = "#D55E00"
# Without a date, every run gives the same file.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# matplotlib has one set of settings, which overlapping changes would leave changed.
_SETTINGS = threading.Lock()


def image_format(path: PathLike) -> str:
    format = Path(name := path_text(path)).suffix.lower()[1:]
    if format not in _METADATA:
        raise InputError(f"{quoted(name)} must end in .png, .svg or .pdf")
    return format


def axes_for(dimension: int, given: Any = None, size: tuple[float, float] = (4.5, 4.5)) -> Any:
    """The ``given`` axes, or else new ones on a figure of their own, which needs no display."""
    if given is not None:
        if not hasattr(given, "plot"):
            raise InputError(f"ax takes one set of axes, not a {type(given).__name__}")
        if hasattr(given, "zaxis") != (dimension == 3):
            kind = 'with projection="3d"' if dimension == 3 else "in the plane"
            raise InputError(f"this picture has {dimension} coordinates, and needs axes {kind}")
        return given
    try:
        from semialg.plot.figure import NotebookFigure
    except ImportError:
        raise InputError(
            'pictures need matplotlib: in the clone, run pip install ".[plot]"'
        ) from None
    if dimension == 2:
        axes: Any = NotebookFigure(size).add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        return axes
    axes = NotebookFigure(size).add_subplot(projection="3d")
    axes.view_init(elev=22, azim=35)
    axes.set_box_aspect((1, 1, 1), zoom=0.86)
    axes.tick_params(labelsize=8)
    axes.locator_params(nbins=4)
    axes.zaxis.labelpad = 9
    axes.zaxis.set_rotate_label(False)
    return axes


def entry_label(entry: Entry) -> str:
    indices = ("," if max(entry) > 9 else "").join(map(str, entry))
    return f"${'m' if len(entry) == 2 else 't'}_{{{indices}}}$"


def finish(axes: Any, path: PathLike | None) -> Figure:
    """The figure, saved first if there is a path."""
    import matplotlib

    figure = axes.figure.figure  # The axes may lie in a subfigure.
    if path is not None:
        format = image_format(path)
        settings: Any = {"pdf.fonttype": 42, "svg.hashsalt": "semialg"}
        with _SETTINGS, matplotlib.rc_context(settings), replacing(path) as stream:
            figure.savefig(
                stream, format=format, dpi=250, bbox_inches="tight", metadata=_METADATA[format]
            )
    return figure
