"""Figure 2: the completable 3×3 diagonals."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    sa.plot_region("3x3:diag", folder / "figure_2.pdf")


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
