"""Figure 3: the curves of completions of diag(c, c, c), in the first two coordinates of u."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    figure = None
    for n in (9, 10, 16, 36, 64, 150):
        data = {(i, i): f"1/{n}" for i in (1, 2, 3)}
        figure = sa.plot_completions(data, coordinates="u1,u2", label=f"$c = 1/{n}$", onto=figure)
    axes = figure.axes[0]
    axes.plot([0, 1], [1, 0], color="black", linewidth=0.8)
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    figure.savefig(folder / "figure_3.pdf", bbox_inches="tight", metadata={"CreationDate": None})


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
