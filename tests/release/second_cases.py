"""What the files in ``0.1-second/`` hold, as calls that the second release understands.

That release, commit a21c21c, also called itself 0.1.0. It moved every class and changed what its
pickles hold, so the folder has the cases of the first release again, and these beside them.
"""

import pickle
import sys
import warnings
from pathlib import Path

import semialg as sa
from tests.release import cases
from tests.release.cases import raised, tensor

LABELLED = "sex,no,yes\nf,30,?\nm,?,30"
SMALL = "3,1;1,3"
DOMINATED = "2x3x3:111,122,233"
CUBIC = "2x2x2:111,122,212"


def quiet(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments, **options)


def mass_report(data, has_polynomial=True):
    from semialg.results.mass import MassReport

    return MassReport(sa.read_table(data), has_polynomial)


def cubic_completion():
    return sa.completions(tensor(CUBIC, "1/20", "1/20", "1/25"))[0]


NEW_RESULTS = {
    "table-counts": lambda: sa.read_table(LABELLED, total=100),
    "polynomial": lambda: sa.Polynomial("(x + y/2)^2 - 1", "y x z"),
    "polynomial-abbreviated": lambda: sa.describe("3x3:diag").inequalities[-1].polynomial,
    "rational-function": lambda: sa.block_sums("xx/x.")[0],
    "number-rational": lambda: sa.RealAlgebraic("2/3"),
    "number-quadratic": lambda: sa.RealAlgebraic("(1 + sqrt(5))/2"),
    "number-radicals": lambda: sa.RealAlgebraic("sqrt(2) + sqrt(3)"),
    "number-root": lambda: cubic_completion()[1, 1, 2],
    "completion": lambda: sa.completions(".1,?;?,.2")[0],
    "completion-tensor": cubic_completion,
    "completion-rank-two": lambda: sa.completions(cases.IRRATIONAL, rank=2)[0],
    "description-dominated": lambda: sa.describe(DOMINATED, positive=True),
    "description-quartic": lambda: sa.describe("2x2x3:111,122,213", positive=True),
    "lifted": lambda: sa.describe("xx./x../..x", lifted=True),
    "lifted-tensor": lambda: sa.describe("2x2x2:diag", positive=True, lifted=True),
    "lifted-rank-two": lambda: sa.describe("3x3:diag", rank=2, lifted=True),
    "ideal-minimal": lambda: sa.elimination_ideal("xxx/xx./x..").minimal().with_degree(),
    "ideal-tensor-boundary": lambda: sa.boundary_ideal("2x2x2:112,121,211"),
    "ideal-rank-two": lambda: sa.elimination_ideal("xxx/xxx/xxx", rank=2),
    "orbit-norm": lambda: sa.orbit_polynomial(2, 3, "norm"),
    "mass": lambda: mass_report("1,?;?,2"),
    "mass-none": lambda: mass_report("1,2;3,4", has_polynomial=False),
    "mass-tensor": lambda: mass_report({(1, 1, 2): 1, (1, 2, 1): 2, (2, 1, 1): 3}),
    "fit": lambda: sa.fit("20,180;80,?"),
    "fit-total": lambda: sa.fit(LABELLED, total=100),
    "fit-search": lambda: sa.fit("?,20,30;25,?,35;40,15,?", total=400),
    "fit-face": lambda: sa.fit("0,180,40;80,?,?;0,70,90"),
    "fit-listed": lambda: sa.fit(SMALL, exact=True),
    "fit-chains": lambda: sa.fit("9000,8900;8800,9000", exact=True, seed=1, draws=500),
    "fit-bootstrap": lambda: sa.fit("3,?;?,3", total=10, exact=True, draws=50),
    "fit-tensor": lambda: sa.fit({(1, 1, 1): 8, (2, 2, 2): 8}),
    "verdict-counts": lambda: sa.check(LABELLED, total=100),
    "verdict-tolerance": lambda: sa.check("0.11,0.22;0.22,0.44", tolerance="0.005"),
}
RESULTS = cases.RESULTS | NEW_RESULTS
RESULTS |= {cases.file_name(kind): make for kind, make in cases.VERDICTS.items()}


# A pattern for each kind of condition that a cell can hold, with a point inside and one outside.
CELLS = {
    "3x3:diag": ("1/9 1/9 1/9", "1/9 1/9 1/8"),
    "xx/x.": ("1/4 1/4 1/4", "1/4 1/4 1/5"),
    "2x2x2:111,112": ("1/2 1/2", "1/2 2/3"),
    "2x2x2:111,112,221": ("1/16 1/16 1/100", "1/4 1/4 1/4"),
    CUBIC: ("4/27 4/27 4/27", "4/27 4/27 5/27"),
    DOMINATED: ("1/100 1/100 1/100", "1/4 1/4 1/4"),
    "2x2x3:111,122,213": ("1/20 1/20 1/20", "1/4 1/4 1/4"),
}


def first_cell(pattern, rank=1):
    return next(sa.describe(pattern, positive=rank == 1, rank=rank).cells())


def parts():
    """Objects that results hand out. They have no JSON, but users can pickle them."""
    return cases.parts() | {
        "condition": sa.describe("2x2:diag").inequalities[-1],
        "factorisation": sa.Polynomial("2*x^3 - 2*x*y^2").factor(),
        "value": sa.orbit_polynomial(2, 2)("1/4", "1/9"),
        "optimum": sa.completions(".3,?,?").closest()[0],
        "with roots": sa.describe("3x3:diag").with_roots(),
        **{f"cell of {pattern}": first_cell(pattern) for pattern in CELLS},
        "cell of rank two": first_cell("xxx/x.x/xx.", rank=2),
        "term array": sa.orbit_polynomial(2, 3, "elementary", "interpolation").polynomial(),
        "graded part": sa.orbit_polynomial(2, 3).graded_part(1),
        "limit error": raised(sa.Pattern, "99999999x99999999:diag"),
        "question": raised(sa.read_table, "A,x,y,All\na,8,12,20\nb,12,?,30"),
    }


def save_all(folder):
    folder.mkdir()
    for name, make in RESULTS.items():
        result = quiet(make)
        sa.save(result, folder / f"{name}.json")
        # Saving came first, so the pickle also holds what the result has cached.
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
    sa.save(sa.describe("xx./.xx"), folder / "renamed.json", letter="p", indexed=True)
    (folder / "parts.pickle").write_bytes(pickle.dumps(parts()))
    atlas = folder / "half.jsonl"
    sa.write_atlas("2x2x2", atlas, workers=1)
    atlas.write_bytes(atlas.read_bytes()[: atlas.stat().st_size // 2])


if __name__ == "__main__":
    save_all(Path(sys.argv[1]))
