"""What all pictures share: the door to matplotlib, the colours, and saving."""

from __future__ import annotations

import os
import threading
from pathlib import Path
from typing import Any

from semialg.core.errors import InputError, quoted
from semialg.core.files import PathLike, replacing
from semialg.core.graph import Entry

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#555555")
ACCENT = "#D55E00"
# Without a date, every run gives the same file.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# matplotlib has one set of settings, which overlapping changes would leave changed.
_SETTINGS = threading.Lock()


def image_format(path: PathLike) -> str:
    format = Path(path).suffix.lower()[1:]
    if format not in _METADATA:
        raise InputError(f"{quoted(os.fspath(path))} must end in .png, .svg or .pdf")
    return format


def new_axes(dimension: int, size: tuple[float, float] = (4.5, 4.5)) -> Any:
    """Axes on a figure of their own, which needs no display."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("pictures need matplotlib: install semialg-completion[plot]") from None
    if dimension == 2:
        axes: Any = Figure(size).add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        return axes
    axes = Figure(size).add_subplot(projection="3d")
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


def finish(axes: Any, path: PathLike | None) -> Any:
    """The figure, saved first if there is a path."""
    import matplotlib

    if path is not None:
        format = image_format(path)
        settings: Any = {"pdf.fonttype": 42, "svg.hashsalt": "semialg"}
        with _SETTINGS, matplotlib.rc_context(settings), replacing(path) as stream:
            axes.figure.savefig(
                stream, format=format, dpi=250, bbox_inches="tight", metadata=_METADATA[format]
            )
    return axes.figure
