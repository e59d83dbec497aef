"""Example 2.7: the bipartite graph of a pattern, as a picture and as TikZ."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("example_2_7.pdf", "example_2_7.tex"):
        sa.plot_graph("xx./.x./..x", folder / name)


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
