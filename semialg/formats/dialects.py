"""How each algebra system writes a ring, an assignment, a list and an ideal."""

from dataclasses import dataclass

from semialg.notation.names import BRACKETS, UNDERSCORES, IndexStyle


@dataclass(frozen=True)
class Dialect:
    """Templates for `str.format`. ``coerce`` puts a formula, even a constant, into the ring.

    The ``reserved`` letters name something of the system or of the script, so they take no indices.
    A system that multiplies out as it reads has a ``substitution``, which names a map by its
    images, and the program ``inside``, which tests a point against cells with such maps.
    A name that matches ``doubtful`` may be a word of the system that we have not listed,
    and which it would read as a number. For each the script has a ``guard``, which stops it then.
    """

    comment: str
    ring: str
    assign: str
    items: str
    ideal: str
    coerce: str = "{}"
    declare_polynomial: str = ""
    declare_list: str = ""
    declare_integer: str = ""
    index: IndexStyle = UNDERSCORES
    reserved: str = ""
    substitution: str = ""
    inside: str = ""
    doubtful: str = ""
    guard: str = ""


_SINGULAR_INSIDE = """
proc valueAt(poly given, ideal place) { map at = R, place; return(leadcoef(at(given))); }
proc inside(list point) {
  if (size(point) != entryCount) { ERROR("give one value for each entry"); }
  int ic, iv, ig, holds; ideal place, images; list cell; number value;
  for (ic = 1; ic <= size(cells); ic++) {
    cell = cells[ic]; images = ideal(cell[5]); place = 0; place[nvars(R)] = 0; holds = 1;
    for (iv = 1; iv <= entryCount; iv++) { place[iv] = point[iv]; }
    for (iv = entryCount + 1; iv <= nvars(R); iv++) { place[iv] = valueAt(images[iv], place); }
    for (ig = 1; ig <= 4; ig++) { for (iv = 1; iv <= size(cell[ig]); iv++) {
      value = valueAt(cell[ig][iv], place);
      holds = holds && intvec(value == 0, value >= 0, value > 0, value != 0)[ig];
    } }
    if (holds) { return(1); }
  }
  return(0);
}
"""
_MACAULAY2_INSIDE = """
inside = point -> (
  if #point != entryCount then error "give one value for each entry";
  any(cells, cell -> (
    place := new MutableList from join(point, numgens R - #point : 0);
    at := given -> (map(QQ, R, toList place)) given;
    scan(#point .. numgens R - 1, k -> place#k = at (cell#4) R_k);
    all(cell#0, x -> at x == 0) and all(cell#1, x -> at x >= 0)
      and all(cell#2, x -> at x > 0) and all(cell#3, x -> at x != 0))));
"""
_SAGE_INSIDE = """
def inside(point):
    if len(point) != entryCount:
        raise ValueError("give one value for each entry")
    for zero, nonnegative, positive, nonzero, substitution in cells:
        place = [QQ(x) for x in point] + [QQ(0)] * (R.ngens() - len(point))
        for k in range(len(point), R.ngens()):
            place[k] = substitution.im_gens()[k](*place)
        if (all(x(*place) == 0 for x in zero) and all(x(*place) >= 0 for x in nonnegative)
                and all(x(*place) > 0 for x in positive) and all(x(*place) != 0 for x in nonzero)):
            return True
    return False

"""
_GP_INSIDE = """
inside(point) = {
  if (#point != entryCount, error("give one value for each entry"));
  foreach(cells, cell,
    my(place = Vec(point, #vars), at);
    for (k = #point + 1, #vars, place[k] = simplify(substvec(cell[5][k], vars, place)));
    at = [simplify(substvec(cell[k], vars, place)) | k <- [1..4]];
    if (!#[x | x <- at[1], x != 0] && !#[x | x <- at[2], x < 0]
      && !#[x | x <- at[3], x <= 0] && !#[x | x <- at[4], x == 0], return(1)));
  0;
}
"""


DIALECTS = {
    "singular": Dialect(
        "// {}",
        "ring R = 0, ({names}), dp;",
        "{} = {};",
        "list({})",
        "ideal I = {};",
        declare_polynomial="poly {};",
        declare_list="list {};",
        declare_integer="int {};",
        index=IndexStyle("{}({})", "{}({})", ")("),
        reserved="RI",
        substitution="map {} = R, {};",
        inside=_SINGULAR_INSIDE,
    ),
    "macaulay2": Dialect(
        "-- {}",
        "R = QQ[{names}];",
        "{} = {};",
        "{{{}}}",
        "I = ideal({});",
        coerce="promote({}, R)",
        index=IndexStyle("{}_{}", "{}_({})", ","),
        reserved="RI",
        substitution="{} = map(R, R, {{{}}});",
        inside=_MACAULAY2_INSIDE,
    ),
    "sage": Dialect(
        "# {}",
        "R = PolynomialRing(QQ, {count}, '{names}')\n({names},) = R.gens()",
        "{} = {}",
        "[{}]",
        "I = R.ideal([{}])",
        coerce="R({})",
        substitution="{} = R.hom([{}], R)",
        inside=_SAGE_INSIDE,
    ),
    # In these three I is the imaginary unit, so the generators are the list J.
    "gp": Dialect(
        "\\\\ {}",
        "vars = [{names}];",
        "{} = {};",
        "[{}]",
        "J = [{}];",
        substitution="{} = [{}];",
        inside=_GP_INSIDE,
        doubtful="[A-Za-z]{2}[A-Za-z0-9]{6,}",
        guard='if (type({0}) != "t_POL", error("{0} is not free to be a variable"));',
    ),
    "mathematica": Dialect(
        "(* {} *)",
        "vars = {{{names}}};",
        "{} = {};",
        "{{{}}}",
        "J = {{{}}};",
        index=BRACKETS,
        reserved="CDEIJKNO",
        doubtful="[A-Z][A-Za-z][A-Za-z0-9]+",
        guard=(
            "If[Head[{0}] =!= Symbol || NumericQ[{0}], "
            'Print["{0} is not free to be a variable"]; Abort[]];'
        ),
    ),
    "maple": Dialect(
        "# {}",
        "vars := [{names}]:",
        "{} := {}:",
        "[{}]",
        "J := [{}]:",
        index=BRACKETS,
        reserved="DIJO",
    ),
}
