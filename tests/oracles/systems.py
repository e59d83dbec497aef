"""Load an exported set in a real algebra system, and ask it which points lie in it."""

from tests.oracles.programs import run, singular


def _rows(points, opening, closing):
    return ", ".join(opening + ", ".join(map(str, point)) + closing for point in points)


def in_singular(path, points):
    script = f"""< "{path}";
        proc fits(list cell, map at) {{
          int g; int k; poly f; number x;
          for (g = 1; g <= 4; g++) {{ for (k = 1; k <= size(cell[g]); k++) {{
            f = cell[g][k]; x = leadcoef(at(f));
            if ((g == 1 && x != 0) || (g == 2 && x < 0)) {{ return(0); }}
            if ((g == 3 && x <= 0) || (g == 4 && x == 0)) {{ return(0); }}
          }} }}
          return(1);
        }}
        int which; int found; map point;"""
    for point in points:
        values = ", ".join(f"number({x.numerator})/{x.denominator}" for x in point)
        script += f"""point = R, {values}; found = 0;
            for (which = 1; which <= size(cells); which++) {{
              if (fits(cells[which], point)) {{ found = 1; }}
            }}
            found;"""
    return [{"0": False, "1": True}[word] for word in singular(script).split()]


def in_macaulay2(path, points):
    script = path.with_name("ask.m2")
    script.write_text(
        f"""load "{path}";
        allowed = {{x -> x == 0, x -> x >= 0, x -> x > 0, x -> x != 0}};
        fits = (cell, at) -> all(4, g -> all(cell#g, f -> (allowed#g)(at f)));
        for point in {{{_rows(points, "{", "}")}}} do (
          at := map(QQ, R, apply(point, x -> promote(x, QQ)));
          print any(cells, cell -> fits(cell, at)));
        """
    )
    answers = run(["M2", "--script", script]).split()
    return [{"false": False, "true": True}[word] for word in answers]


def in_gp(path, points):
    script = f"""read("{path}");
        at(f, point) = sign(substvec(f, vars, point));
        allowed = [[0], [0, 1], [1], [-1, 1]];
        fits(c, p) = prod(g = 1, 4, prod(k = 1, #c[g], setsearch(allowed[g], at(c[g][k], p)) > 0));
        foreach([{_rows(points, "[", "]")}], p, print(sum(k = 1, #cells, fits(cells[k], p)) > 0));
        """
    answers = run(["gp", "-q", "-f", "-s", "400M"], script).split()
    return [{"0": False, "1": True}[word] for word in answers]
