"""Print a claim of the paper beside the computed value, and keep the score."""

import itertools
import sys
from fractions import Fraction
from pathlib import Path

import semialg as sa

CLAIMS = []


def claim(what, paper, computed, corrected=None):
    """``corrected`` is the right value where the paper has a known erratum."""
    if corrected is None:
        status = "ok" if computed == paper else "DIFFERS"
    else:
        status = "erratum" if computed == corrected != paper else "DIFFERS"
    CLAIMS.append({"claim": what, "paper": str(paper), "computed": str(computed), "status": status})
    print(f"{status:8}{what}\n          paper:    {paper}\n          computed: {computed}")


def claim_formula(what, pattern, formula):
    """Compare the paper's condition with ours on a grid of positive rationals."""
    description = sa.describe(pattern, positive=True)
    steps = [Fraction(1, n) for n in (101, 29, 11, 5, 2)]
    grid = list(itertools.product(steps, repeat=len(sa.Pattern(pattern))))
    agreeing = sum(description.contains(point) == formula(*point) for point in grid)
    claim(f"{what}: grid points where the conditions agree", len(grid), agreeing)
    return description


def run(main):
    """Run one part into the folder named on the command line, and fail on any difference."""
    folder = Path(sys.argv[1] if sys.argv[1:] else "reproduction")
    folder.mkdir(parents=True, exist_ok=True)
    main(folder)
    differing = sum(c["status"] == "DIFFERS" for c in CLAIMS)
    print(f"{len(CLAIMS)} claims, of which {differing} differ. The files are in {folder}.")
    sys.exit(bool(differing))
