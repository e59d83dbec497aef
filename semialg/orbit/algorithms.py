"""The choice of an algorithm for p_{d,n} in the elementary basis, and for its norm form."""

from functools import lru_cache

from flint import fmpz, fmpz_mpoly

from semialg.base.errors import InputError, quoted
from semialg.notation.arithmetic import Bounded
from semialg.notation.evaluation import multiplied_out
from semialg.notation.formulas import Expanded, FlintExpanded, ring
from semialg.orbit.forms import Form
from semialg.orbit.power_sums import graded_parts
from semialg.orbit.self_check import check_form

ALGORITHMS = ("power-sums", "interpolation")
# Up to here FLINT is done before NumPy would have been imported and the grid evaluated.
_POWER_SUM_TERMS = 4000
# Up to so many terms of p, taking the norm of R is faster than interpolating p.
_NORM_TERMS = 40_000


def require_algorithm(algorithm: str | None, scheduler: str | None) -> None:
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise InputError(
            f"unknown algorithm {quoted(algorithm)}; choose from {', '.join(ALGORITHMS)}"
        )
    if algorithm == "power-sums" and scheduler is not None:
        raise InputError("a scheduler shares out primes, and power-sums has none; leave one out")


@lru_cache(maxsize=16)
def computed(form: Form, algorithm: str | None = None, scheduler: str | None = None) -> Expanded:
    """Its terms from the lowest degree, checked against its definition. Do not change them."""
    d, n = form.order, form.size
    if n == 1:
        return FlintExpanded(sum(graded_parts(form)), ascending=True)
    is_ours_to_choose = algorithm is None and scheduler is None
    result: Expanded
    if is_ours_to_choose and _has_quick_norm(form):
        R = computed(Form(d, n, is_norm=True))
        result = FlintExpanded(norm(multiplied_out(R, R.variables), d), ascending=True)
    elif (
        algorithm == "power-sums"
        or d == 1
        or (is_ours_to_choose and (n == 2 or form.term_count() <= _POWER_SUM_TERMS))
    ):
        result = FlintExpanded(sum(graded_parts(form)), ascending=True)
    else:
        from semialg.orbit.interpolation import by_interpolation

        result = by_interpolation(form, scheduler)
    check_form(result, form)
    return result


def _has_quick_norm(form: Form) -> bool:
    has_formula = form.order > 1 and all(q <= 3 for q, _ in fmpz(form.order).factor())
    return has_formula and not form.is_norm and form.term_count() <= _NORM_TERMS


def norm(R: fmpz_mpoly, d: int) -> fmpz_mpoly:
    """∏ R(ωz) over ω^d = 1, with e_n for z^d. The prime factors of d are 2 and 3."""
    context = ring(Form(d, R.context().nvars()).variables)
    z, three = Bounded.of(context.gens()[-1]), Bounded.of(context.constant(3))
    for q in (int(q) for q, power in fmpz(d).factor() for _ in range(power)):
        # Each step takes the norm over the q-th roots of unity, and calls z^q by the name z.
        parts: list[dict[tuple[int, ...], fmpz]] = [{} for _ in range(q)]
        for (*rest, power), coefficient in R.terms():
            parts[power % q][(*rest, power // q)] = coefficient
        a, b, *more = (Bounded.of(context.from_dict(part)) for part in parts)
        if q == 2:
            R = (a**2 - z * b**2).value
        else:
            (c,) = more
            R = (a * (a**2 - three * z * b * c) + z * b**3 + z**2 * c**3).value
    return R
