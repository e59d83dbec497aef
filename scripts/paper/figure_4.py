"""Figure 4: the two curves of completions of diag(0.16, 0.16, 0) (Example 3.8)."""

import sys
from pathlib import Path

import semialg as sa


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    data = "0.16,?,?;?,0.16,?;?,?,0"
    sa.plot_completions(data, folder / "figure_4.pdf", coordinates="m12,m23,m31")


if __name__ == "__main__":
    main(Path(*sys.argv[1:2]))
