"""Large work is refused before it starts, or can be interrupted. It never ends the process."""

import math
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from flint import arb, fmpq, fmpz

import semialg as sa
from semialg.algebra import quotients, tower
from semialg.base.precision import ball_power, ball_root, precision
from semialg.engines import child, pari
from semialg.notation import heights
from tests.oracles.programs import run

P, R = sa.Polynomial, sa.RealAlgebraic
HUGE = R("sqrt(2) + sqrt(3)") ** 10**9


def squared(x, times):
    for _ in range(times):
        x = x * x
    return x


@pytest.fixture
def children(monkeypatch):
    """The names of the work that went to a child process."""
    names, start = [], child.run
    monkeypatch.setattr(child, "run", lambda name, *rest: names.append(name) or start(name, *rest))
    return names


REFUSED = {
    "power": (lambda: P("x + y + 1") ** 4000, "gigabytes"),
    "expansion": (lambda: P("(x + y + 1)^4000").degree, "gigabytes"),
    "export": (lambda: sa.export(P("(x + y + 1)^4000"), "msolve"), "gigabytes"),
    "product": (lambda: P("x + 1") ** 3000 * P("y + 1") ** 3000, "gigabytes"),
    "sum": (lambda: P("x + y + 1") ** 200 + fmpq(1, 3) ** 10**6, "gigabytes"),
    "substitution": (lambda: P("x^4000").subs(x="y + z + 1"), "gigabytes"),
    "substituted number": (lambda: P("x^100000").subs(x=10**50000), "precision"),
    "value": (lambda: P("x^100000")(10**50000), "gigabytes"),
    "irrational value": (lambda: P("x^100000 + y")(10**50000, R(2).sqrt()), "precision"),
    "hash": (lambda: hash(squared(P("x"), 60)), "gigabytes"),
    "coefficient": (lambda: squared(P("2*x"), 60), "precision"),
    "number": (lambda: squared(R("1/2"), 60), "precision"),
    "round": (lambda: round(R(2).sqrt(), 10**8), "precision"),
    "enclosure": (HUGE.enclosure, "precision"),
    "format": (lambda: f"{HUGE:.3f}", "precision"),
    "factorial": (lambda: sa.orbit_polynomial(10**9, 2).coefficient([1, 0]), "precision"),
    "ring": (lambda: sa.orbit_polynomial(2, 50_000).graded_part(1), "gigabytes"),
    "orbit value": (lambda: sa.orbit_polynomial(2048, 2).at(["1/3", "1/5"]), "gigabytes"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_before_the_work(name, children):
    call, limit = REFUSED[name]
    with pytest.raises(sa.LimitError, match=f"limit {limit}="):
        call()
    assert not children


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")
def test_memory_that_the_system_withholds():
    program = """
import semialg as sa
try:
    sa.Polynomial("x + y + 1") ** 2000
except sa.GaveUpError as error:
    print(error)
"""
    assert "does not grant" in run([sys.executable, "-c", program], gigabytes=1)


def test_one_long_number_does_not_count_for_every_term():
    long, f = fmpz(3) ** 10**6, P("x + y + 1") ** 200
    assert (f + long).term_count() == f.term_count()
    assert P("x^100000 + y")(1, 10**50000) == 10**50000 + 1


def test_huge_and_tiny_numbers_need_no_digits():
    assert (float(HUGE), float(-HUGE), float(1 / HUGE)) == (math.inf, -math.inf, 0)
    assert repr(HUGE) == "(sqrt(2) + sqrt(3))^1000000000"
    assert (math.floor(1 / HUGE), math.floor(-1 / HUGE), round(1 / HUGE, 3)) == (0, -1, 0)
    # The root is 1.2435963905735..., whose logarithm is 0.094679452872386...
    assert repr(R.zero_of({5: 1, 1: -4, 0: 2}, (1, 2)) ** 10**12).endswith("e+94679452872")


@pytest.mark.parametrize("n", [3, 1001, 10**30])
def test_roots_and_powers_of_long_balls(n):
    with precision(70_000):
        root = ball_root(arb(3) / 7, n)
        assert root.overlaps(((arb(3) / 7).log() / n).exp()) and root.rel_accuracy_bits() > 69_900
        assert ball_power(root, n).overlaps(arb(3) / 7)


SEARCHES = {
    "factoring": lambda: P("x^5040 - 1").factor(),
    "common factor": lambda: P("(x^60000 - 1)*(y^60000 - 1)") / P("(x - 1)*(y - 1)"),
    "the value": lambda: P("x^100000")(10**5000),
    "exact form": lambda: (R(2).root(3) + R(10**30000 + 1).root(7)).minimal_polynomial(),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_what_cannot_be_interrupted_is_under_seconds(name):
    with sa.limits(seconds=0.01), pytest.raises(sa.LimitError, match=f"{name}.*limit seconds="):
        SEARCHES[name]()


ANSWERS = {
    "factor": lambda: P("x^4*y/3 - y^5/3").factor(),
    "quotient": lambda: P("x^3 - y^3") / P("2*x^2 - 2*y^2"),
    "value": lambda: sa.RationalFunction("x^3/(y + 1)")("2/3", 5),
    "minimal polynomial": lambda: R("sqrt(2) + 2^(1/3)").minimal_polynomial(),
    "tie": lambda: R("sqrt(2) + sqrt(3)") == R("sqrt(5 + sqrt(24))"),
    "rational": lambda: (R(2).root(3) ** 3 / 7).to_fraction(),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_child_answers_as_this_process_does(name, children, monkeypatch):
    expected = ANSWERS[name]()
    assert not children
    for module in quotients, tower:
        monkeypatch.setattr(module, "QUICK", 0)
    monkeypatch.setattr(heights.ValueSize, "is_short", lambda *_: name != "value")
    assert repr(ANSWERS[name]()) == repr(expected) and children


def test_long_values_and_close_roots(children):
    assert sa.orbit_polynomial(3, 2).at([1 << 100_000, 0]) == (1 - (1 << 100_000)) ** 3
    assert (1 + R("1e-300") * R(2).root(4)).root_index() == 1
    assert {"the value", "isolating the roots"} <= set(children)


def test_a_pole_is_found_in_a_child_too(monkeypatch):
    monkeypatch.setattr(heights.ValueSize, "is_short", lambda *_: False)
    with pytest.raises(ZeroDivisionError, match="denominator"):
        sa.RationalFunction("1/(x - 1)")(1)


def test_a_path_among_the_folders_of_modules(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, Path("elsewhere")])
    assert child.call_unless(False, "a sum", math.fsum, [1, 2]) == 3


@pytest.mark.parametrize(
    "work",
    [
        'P("x^55440 - 1").factor()',
        "(f := P('x + y + z + 1') ** 150) * (f + 1)",
        '(P("(x + y + z + 1)^25") / P("(x - y + 2*z + 3)^25 + x")).to_pari()',
    ],
)
def test_ctrl_c_is_heard(work):
    """Each of these takes many minutes."""
    program = f"""
import signal, semialg as sa
signal.signal(signal.SIGINT, signal.default_int_handler)
P = sa.Polynomial
P("x").to_pari()  # An import can swallow the signal.
try:
    print("started", flush=True)
    {work}
except KeyboardInterrupt:
    print(P("x") + 1)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"started\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=50)[0] == b"x + 1\n"
        finally:
            process.kill()


def test_a_long_coefficient_is_loaded_again(tmp_path):
    sa.save(f := P("x + 1") * fmpz(3) ** 300_000, tmp_path / "long.json")
    assert sa.load(tmp_path / "long.json") == f


def test_an_error_of_pari_is_giving_up():
    with pytest.raises(sa.GaveUpError, match="PARI gave up"), pari.interruptible():
        pari.pari()(1) / 0
