from semialg.notation.evaluation import evaluate
from semialg.notation.formulas import FlintExpanded, Symbol, ring


def test_long_polynomials_are_squared_and_composed_as_flint_does_in_one_step():
    x, y, z = ring("xyz").gens()
    long = (1 + x - 2 * y + 3 * z) ** 38
    assert len(long) > 10_000 and evaluate(Symbol("f") ** 2, {"f": long}) == long * long
    short, images = (x * x - y + 5) ** 3 * z, {"x": y + z, "y": x * z, "z": 1 - x}
    assert evaluate(FlintExpanded(short), images) == short.compose(*images.values())
