"""How each algebra system writes a ring, an assignment, a list and an ideal."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    """Templates for `str.format`. ``coerce`` puts a formula, even a constant, into the ring."""

    comment: str
    ring: str
    assign: str
    items: str
    ideal: str
    coerce: str = "{}"
    declare_polynomial: str = ""
    declare_list: str = ""


DIALECTS = {
    "singular": Dialect(
        "// {}",
        "ring R = 0, ({names}), dp;",
        "{} = {};",
        "list({})",
        "ideal I = {};",
        declare_polynomial="poly {};",
        declare_list="list {};",
    ),
    "macaulay2": Dialect(
        "-- {}",
        "R = QQ[{names}];",
        "{} = {};",
        "{{{}}}",
        "I = ideal({});",
        coerce="promote({}, R)",
    ),
    "sage": Dialect(
        "# {}",
        "R = PolynomialRing(QQ, {count}, '{names}')\n({names},) = R.gens()",
        "{} = {}",
        "[{}]",
        "I = R.ideal([{}])",
        coerce="R({})",
    ),
    # In these three I is the imaginary unit, so the generators are the list J.
    "gp": Dialect("\\\\ {}", "vars = [{names}];", "{} = {};", "[{}]", "J = [{}];"),
    "mathematica": Dialect("(* {} *)", "vars = {{{names}}};", "{} = {};", "{{{}}}", "J = {{{}}};"),
    "maple": Dialect("# {}", "vars := [{names}]:", "{} := {}:", "[{}]", "J := [{}]:"),
}
