"""A result of every kind, and awkward ones: long, wide, labelled, tiny, empty."""

import semialg as sa
from semialg import examples
from semialg.results.mass import MassReport
from tests.release.cases import RESULTS, VERDICTS, parts, tensor

PATH = "xx..../.xx.../..xx../...xx./....xx"
LABELS = ("50% & $5", "_a*b_ <i>"), ("[x]", "Größe")
WEIGHTED = sa.LogLinear([[2, 1, 0], [0, 1, 2]], [1, 2, "1/3"])


def labelled(data):
    table = sa.read_table(data)
    return sa.PartialTable(table.shape, table.values, LABELS)


def diagonal(size, value):
    return {(i, i): value for i in range(1, size + 1)}


GALLERY = {
    **{name: make for name, make in RESULTS.items() if not name.startswith("faulty")},
    **{f"verdict {name}": make for name, make in VERDICTS.items()},
    **{name: lambda name=name: parts()[name] for name in ("formula", "cell", "component", "range")},
    "stars": lambda: sa.Pattern("xx./.xx"),
    "tensor stars": lambda: sa.Pattern("2x2x2:111,122,212"),
    "large pattern": lambda: sa.Pattern("40x40:diag"),
    "no entry": lambda: sa.describe("../.."),
    "five blocks": lambda: sa.describe("5x5:diag"),
    "six blocks in full": lambda: sa.describe("6x6:diag").in_full(),
    "lifted": lambda: sa.describe("xx./x../..x", True).lifted(),
    "least mass": lambda: MassReport(sa.read_table("1,?,?;?,2,?;?,?,3", total=7), True),
    "fit": lambda: sa.fit("?,100,90;120,?,100;80,110,?", total=4000),
    "exact fit": lambda: sa.fit(labelled("3,1;1,3"), exact=True, draws=500),
    "fit on a face": lambda: sa.fit([[[0, 80], [0, 61]], [[0, 26], [None, 70]]]),
    "large fit": lambda: sa.fit(diagonal(60, 10**9), total=10**11),
    "dominated": lambda: sa.describe("2x2x2x2:1111,1122,2212,2221", positive=True),
    "one parameter": lambda: sa.describe("2x2x3:111,122,212,223", positive=True),
    "lifted mixture": lambda: sa.describe("2x2x3:111,122,213", rank=2, lifted=True),
    "mixture by types": lambda: sa.describe("xx..../..x.../...x../....x./.....x", rank=2),
    "mixture boundary": lambda: sa.boundary_ideal("3x3:diag", model="mixture:2"),
    "heavy blocks": lambda: sa.check(".3,?,?;?,.3,?;?,?,.1", rank=2),
    "tree of boxes": lambda: sa.check(".2,.1,?;?,.2,.1;.1,?,.2", rank=2),
    "rational terms": lambda: sa.check("1/4,?,?;?,1/4,?;?,?,1/9", rank=2),
    "irrational terms": lambda: sa.completions(".1,.05,?;?,.1,.07;.06,?,.12", rank=2),
    "lifted rank three": lambda: sa.describe("xxxx/xxx./xx.x/x.xx", rank=3, lifted=True),
    "norm form": lambda: sa.orbit_polynomial(3, 3, "norm"),
    "minimal ideal": lambda: sa.elimination_ideal("xxx/xx./x..").minimal().with_degree(),
    "nine blocks": lambda: sa.describe("9x9:diag"),
    "cubes": lambda: sa.describe("3x3x3:diag"),
    "path": lambda: sa.describe(PATH, positive=True),
    "long roots": lambda: sa.describe(f"{PATH.replace('/', './')}./......x", True).with_roots(),
    "table 1 with roots": lambda: sa.strata(examples.EXAMPLE_2_19, roots=True),
    "wide strata": lambda: sa.strata("xx../..xx"),
    "tensor strata": lambda: sa.strata("2x2x2:111,122,212"),
    "zero ideal": lambda: sa.elimination_ideal("2x2:diag"),
    "long ideal": lambda: sa.elimination_ideal("xxx/xx./x.."),
    "long polynomial": lambda: sa.orbit_polynomial(2, 4),
    "named variables": lambda: sa.Polynomial("(theta - rate_a_b/3)^2*x_12 - 10^30*y"),
    "sign condition": lambda: sa.describe("2x2:diag").inequalities[-1],
    "number": lambda: sa.RealAlgebraic("7/20 - sqrt(41)/20"),
    "long number": lambda: sa.RealAlgebraic("3^200/7^90"),
    "root": lambda: sa.completions(examples.EXAMPLE_3_5).closest()[0][1, 2],
    "surds": lambda: sa.completions(".1,?;?,.2"),
    "walk": lambda: sa.completions(examples.EXAMPLE_3_4),
    "walk with roots": lambda: sa.completions(diagonal(3, "1/10")),
    "tiny": lambda: sa.completions("1e-40,?;?,?"),
    "wide matrix": lambda: sa.completions(diagonal(12, "1/144")),
    "long weights": lambda: sa.check(
        {(1, j): f"1/{99 + j}" for j in range(1, 9)} | {(2, j): f"1/{99 + j}" for j in range(9, 17)}
    ),
    "thirty blocks": lambda: sa.describe("30x30:diag"),
    "labels": lambda: sa.completions(labelled(".1,?;?,.2")),
    "labelled cycle": lambda: sa.check(labelled("1/10,2/5;2/5,1/10")),
    "a matrix as a model": lambda: WEIGHTED,
    "margins as a model": lambda: sa.check(tensor("2x2x2:diag", 1, 1), model="13,23").model,
    "iid mass": lambda: sa.check("1/9,?;?,1/9", model="iid"),
    "iid completions": lambda: sa.completions("?,1/5;?,?", model="iid"),
    "weighted binomial": lambda: sa.check(".1,.2,.3", model=WEIGHTED),
    "means bound": lambda: sa.check("?,.6,?", model=WEIGHTED),
    "room to grow": lambda: sa.check(diagonal(9, "1/99"), model="symmetry"),
    "fixed mass": lambda: sa.check(labelled(".3,.3;0,?"), model="1"),
    "filled tensor": lambda: sa.completions(tensor("2x2x2:111,221", ".1", ".2"), model="13,23"),
    "lifted closure": lambda: sa.describe("2x2x2:diag", lifted=True, model="12,13,23"),
    "iid description": lambda: sa.describe("xx../..../...x/....", model="iid"),
    "iid roots": lambda: sa.describe("xx../..../...x/....", True, model="iid").with_roots(),
    "rigid diagonal": lambda: sa.describe("7x7:diag", model="iid"),
    "layers": lambda: sa.describe("3x3x2:111,221,331,112,222", model="13,23"),
    "layers in full": lambda: sa.describe("3x3x2:111,221,331,112,222", model="13,23").in_full(),
    "weighted description": lambda: sa.describe(".x.", model=WEIGHTED),
    "weighted ideal": lambda: sa.elimination_ideal("xxx", model=WEIGHTED),
    "faces": lambda: sa.strata("2x2x2:111,122,212", roots=True, model="12,13,23"),
    "face": lambda: sa.strata("xx/..", model="iid")["xx/xx"],
    "four axes": lambda: sa.completions(tensor("2x2x2x2:diag", "1/16", "1/16")),
}
