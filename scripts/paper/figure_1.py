"""Figure 1: the completable 2×2 diagonals, and the false branches of their boundary."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    sa.plot_region("2x2:diag", folder / "figure_1.pdf")
    sa.plot_region("2x2:diag", folder / "figure_1_branches.pdf", false_branches=True)


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
