"""The bipartite graph of a pattern (Definition 2.6), as a picture and as TikZ."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("figure_3.pdf", "figure_3.tex"):
        sa.plot_graph("xx./.x./..x", folder / name)


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
