"""Fits against published values, statsmodels, z3 and plain EM."""

import math
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2

import semialg as sa
from tests.oracles import counts as oracle

pytestmark = pytest.mark.filterwarnings("ignore::semialg.SmallCountWarning")

# Bishop, Fienberg and Holland (1975), Table 5.2-6, with the figures that R's cvam tests.
STROKE = "5,?,?,?,?;4,5,?,?,?;6,4,4,?,?;9,10,4,1,?;11,23,12,15,8"
# Hauser (1979) without its diagonal, with the figures that R's vcdExtra prints.
MOBILITY = (
    "?,521,302,643,40;724,?,254,703,48;798,648,?,1676,108;756,914,771,?,237;409,357,441,1611,?"
)


def array(nested):
    return np.array(nested, float)


def margins(table):
    axes = range(table.ndim)
    return [np.nansum(table, tuple(b for b in axes if b != a)) for a in axes]


def test_stroke_patients():
    result = sa.fit(STROKE)
    assert (result.G2, result.X2, result.df) == approx((9.595791, 8.369062, 6), abs=1e-6)
    assert result.fitted[4] == approx([15.660702, 21.924982, 11.931963, 11.482353, 8], abs=1e-6)
    assert result.p_value == approx(0.14, abs=0.005)


def test_mobility():
    result = sa.fit(MOBILITY)
    assert (round(result.G2, 1), result.df, result.certified) == (683.3, 11, True)
    result = sa.fit(MOBILITY, 19912)  # By EM from many starts.
    assert (round(result.G2, 5), result.df, result.certified) == (2245.68584, 12, False)
    assert (result.G2_cycles, result.G2_mass) == approx((683.3, 1562.3), abs=0.05)


def test_lincoln_and_petersen():
    result = sa.fit("20,180;80,?")
    assert (result.fitted[1][1], result.least_total) == approx((720, 1000))
    assert (result.G2, result.X2, result.df, result.p_value) == (0, 0, 0, 1)


def test_a_diagonal_has_only_the_inequality():
    result = sa.fit("30,?;?,30", 100)
    assert (result.G2, result.p_value) == approx((4.027103, 0.022387), abs=1e-6)
    assert (result.df, result.is_mixture, result.certified) == (0, True, True)
    assert array(result.fitted) == approx(np.full((2, 2), 25))
    assert (result.X2, result.least_total) == approx((1 + 1 + 2, 120))


def test_the_best_of_three_local_optima():
    table = array([[None, 10, 9], [12, None, 10], [8, 11, None]])
    optima = {round(x, 4) for x in oracle.local_optima(table, 400, 30)}
    assert optima == {57.2759, 79.6951, 85.4005}
    assert round(sa.fit(table, 400).G2, 4) == 57.2759


@pytest.mark.parametrize("seed", range(120))
def test_quasi_independence_is_the_poisson_glm_on_the_face(seed):
    table = oracle.random_counts(seed)
    result, face = sa.fit(table), oracle.face(table)
    fitted = array(result.fitted)
    assert oracle.cells_of((fitted > 0) & ~np.isnan(table)) == face
    means, G2, X2, df = oracle.poisson_glm(table, face)
    assert [fitted[cell] for cell in face] == approx(means, rel=1e-6)
    assert (result.G2, result.X2, result.df) == approx((G2, X2, df), rel=1e-6, abs=1e-8)
    assert result.p_value == approx(chi2.sf(G2, df) if df else 1, rel=1e-4)
    residuals = [array(result.residuals)[cell] for cell in face]
    assert residuals == approx(
        [(table[c] - m) / m**0.5 for c, m in zip(face, means, strict=True)], abs=1e-5
    )
    assert len(result.fitted_zeros) == np.isfinite(table).sum() - len(face)


@pytest.mark.parametrize("seed", range(120))
def test_the_unobserved_counts_are_those_of_every_limit(seed):
    table = oracle.random_counts(seed + 1000, mean=1.2)
    result, face = sa.fit(table), oracle.face(table)
    fitted, design = array(result.fitted), oracle.incidence(table.shape, face)
    logs = np.linalg.lstsq(design, np.log([fitted[cell] for cell in face]), rcond=None)[0]
    live = {line for cell in face for line in enumerate(cell)}
    zeros = [set(enumerate(c)) - live for c in oracle.cells_of(table == 0) if c not in face]
    assert (result.least_total < math.inf) == all(zeros)
    for cell in oracle.cells_of(np.isnan(table)):
        limit = oracle.limit_of(table, face, cell)
        if limit == "fixed":
            assert fitted[cell] == approx(
                math.exp((oracle.incidence(table.shape, [cell]) @ logs)[0])
            )
        elif limit == "zero" or (all(zeros) and any(z <= set(enumerate(cell)) for z in zeros)):
            assert fitted[cell] == 0
        else:
            assert np.isnan(fitted[cell])


def rank_one_counts(seed):
    rng, pattern = np.random.default_rng(seed), oracle.random_counts(seed)
    table = reduce(np.multiply.outer, [rng.choice([0, 1, 2, 3, 5, 8], n) for n in pattern.shape])
    table = np.where(np.isnan(pattern), np.nan, table)
    return table if np.nansum(table) else rank_one_counts(seed + 10**6)


@pytest.mark.parametrize("seed", range(60))
def test_counts_of_rank_one_agree_with_the_exact_commands(seed):
    table = rank_one_counts(seed)
    least, observed = sa.fit(table).least_total, np.nansum(table)
    assert least == approx(float(sa.least_mass(table)), rel=1e-10)
    for total in {observed, math.floor(least + 1e-6), math.ceil(least) + 7}:
        if total == observed or np.isnan(table).any():
            result, found = sa.fit(table, total), sa.completions(table, total=total)
            assert (result.G2 == 0) == bool(found)
            if found.count == 1:
                cells = [float(found[0][tuple(i + 1 for i in c)]) for c in np.ndindex(table.shape)]
                assert array(result.fitted).ravel() == approx(total * array(cells), abs=1e-6)
            elif found:
                assert np.isnan(array(result.fitted)).any()


@pytest.mark.parametrize("seed", range(90))
def test_with_a_total_no_start_of_em_does_better(seed):
    table = oracle.random_counts(seed + 2000)
    factor = [1, 1.1, 1.5, 3, 20][seed % 5] if np.isnan(table).any() else 1
    total = math.ceil(np.nansum(table) * factor)
    result = sa.fit(table, total)
    fitted = array(result.fitted)
    assert oracle.deviance(table, total, fitted) == approx(result.G2, rel=1e-8, abs=1e-8)
    best = min(oracle.local_optima(table, total, 6))
    assert best + 1e-7 >= result.G2
    if result.certified:
        assert best == approx(result.G2, abs=1e-3)
    if result.G2_mass:
        assert fitted == approx(
            total * reduce(np.multiply.outer, [x / total for x in margins(fitted)])
        )
    assert result.G2_cycles == sa.fit(table).G2


@pytest.mark.parametrize(
    "data, total, df, is_mixture",
    [
        ("9,8;7,6", 30, 1, False),  # Full.
        ("9,8;7,6;?,?", 50, 1, False),  # A box.
        ("9,8,?", 50, 0, False),
        ("9,8;7,?", 50, 1, False),  # Rigid.
        ("9,8;7,?;?,?", 50, 0, True),  # An empty line.
        ("9,8,?;7,6,?;?,?,5", 50, 1, True),  # Two blocks.
        ("9,8,0;7,?,0", 50, 1, False),  # A dead line does not count.
        ("0,180;80,?", 300, 1, False),  # The total takes the fit off the face.
        ("10,10;0,?", 1000, 1, False),  # It revives the dead row.
        ([[[9, 8], [7, 6]], [[5, 6], [7, None]]], 60, 4, False),
        ([[[9, None], [None, None]], [[None, None], [None, 9]]], 30, 0, True),
    ],
)
def test_the_law_for_a_known_total(data, total, df, is_mixture):
    result = sa.fit(data, total)
    assert (result.df, result.is_mixture) == (df, is_mixture)
    tails = [chi2.sf(result.G2, k) if k else 0 for k in range(df, df + 1 + is_mixture)]
    assert result.p_value == approx(np.mean(tails) if result.G2 else 1)


def test_with_mass_to_spare_the_fit_is_quasi_independence():
    result = sa.fit("30,?;?,30", 200)
    assert (result.G2, result.p_value, result.fitted) == (0, 1, [[30, None], [None, 30]])
    assert sa.fit("0,?;?,0", 5).fitted == [[0, None], [None, 0]]
    assert sa.fit("0,0;0,?", 5).fitted == [[0, 0], [0, 5]]


@pytest.mark.parametrize("power", [3, 6, 9, 12])
@pytest.mark.parametrize("a, b, c", [(1, 1, 1), (30, 50, 1), (300, 500, 4), (10**6, 10**6, 1)])
def test_a_small_surplus_of_a_large_total_is_not_lost(power, a, b, c):
    """The last cell is observed in effect, so this is independence in a full table."""
    full = np.array([[10.0**power, a], [b, c]])
    expected = np.outer(full.sum(1), full.sum(0)) / full.sum()
    result = sa.fit([[10**power, a], [b, None]], int(full.sum()))
    assert array(result.fitted) == approx(expected, rel=1e-7) and result.certified
    assert approx(((full - expected) ** 2 / expected).sum(), rel=1e-6) == result.X2
    # With a zero column, there are two unobserved cells and a search. The column stays dead.
    result = sa.fit([[10**power, a, 0], [b, None, None]], int(full.sum()))
    assert array(result.fitted)[:, :2] == approx(expected, rel=1e-6)


def test_weighted_counts_scale():
    whole, weighted = sa.fit("30,10,?;?,20,25;7,?,40", 150), sa.fit("3,1,?;?,2,2.5;.7,?,4", "15")
    assert array(weighted.fitted) * 10 == approx(array(whole.fitted))
    assert approx(whole.G2) == weighted.G2 * 10


def path(length, value):
    return {(k // 2 + 1, (k + 1) // 2 + 1): value(k) for k in range(length)}


def test_a_long_path_converges():
    rng = np.random.default_rng(0)
    counts = path(3000, lambda _: int(rng.integers(5, 50)))
    result = sa.fit(counts)
    assert result.least_total == approx(float(sa.least_mass(counts)), rel=1e-8)
    assert result.expected == counts and result.G2 == 0
    total = 2 * sum(counts.values())
    assert_stationary(sa.fit(counts, total), total)


def assert_stationary(result, total):
    """The margins are those of the counts, with the surplus shared as the fit shares it."""
    fitted = array(result.fitted)
    completed = np.where(np.isnan(array(result.residuals)), fitted, 0)
    completed *= (total - float(sum(map(int, result.table.values.values())))) / completed.sum()
    for entry, count in result.table.values.items():
        completed[tuple(i - 1 for i in entry)] = int(count)
    assert np.concatenate(margins(completed)) == approx(np.concatenate(margins(fitted)), rel=1e-7)


def test_a_long_cycle_has_its_closed_form():
    """Along the cycle the counts move by +t and -t, to where the two products agree."""
    counts = path(1999, lambda k: 10 + 20 * (k % 2)) | {(1000, 1): 30}
    result = sa.fit(counts)
    assert result.df == 1 and list(result.expected.values()) == approx([20] * 2000, rel=1e-9)


@pytest.mark.parametrize("size", [30, 150])
def test_a_triangle_has_its_closed_form(size):
    """Each column takes the same share of what the rows that reach it have left."""
    rng = np.random.default_rng(size)
    table = np.where(
        np.tri(size) > 0, 1 + rng.poisson(np.geomspace(1, 1e4, size), (size, size)), np.nan
    )
    left, expected = np.nansum(table, 1), np.full_like(table, np.nan)
    for j in reversed(range(size)):
        expected[j:, j] = left[j:] * np.nansum(table[:, j]) / left[j:].sum()
        left[j:] -= expected[j:, j]
    seen = ~np.isnan(table)
    assert array(sa.fit(table).fitted)[seen] == approx(expected[seen], rel=1e-8)
    total = int(1.05 * np.nansum(table))
    assert_stationary(sa.fit(table, total), total)


def test_a_total_past_the_range_of_floats_is_still_printed():
    result = sa.fit(path(1000, lambda k: 1 + 9 * (k % 2)))
    digits = len(str(Fraction(str(sa.least_mass(result.table))) // 1))
    assert result.least_total == math.inf and f"e+{digits - 1}." in repr(result)


def test_counts_of_very_different_sizes():
    table = np.outer([1, 1e4, 1e9], [3, 1e3, 7])
    hidden = np.where(np.eye(3) > 0, np.nan, table)
    assert array(sa.fit(hidden).fitted) == approx(table, rel=1e-9)


@pytest.mark.parametrize(
    "data, total",
    [
        ("0,0,?,?,?;?,0,?,1,?;0,1,?,?,1;0,1,0,0,1", 542),  # The optimum is not isolated.
        (
            "67085,?,?;3823,20682536,674035;514895931,2990071,7118991;"
            "43393414391,3960166,5578525895;368632,808,33619",
            49522735984,
        ),
    ],
)
def test_a_flat_likelihood_converges(data, total):
    table = array([row.split(",") for row in data.replace("?", "nan").split(";")])
    assert approx(min(oracle.local_optima(table, total, 8)), rel=1e-8) == sa.fit(table, total).G2


def test_a_fit_that_does_not_converge_gives_up(cli, monkeypatch):
    monkeypatch.setattr("semialg.statistics.linear.Solver.solve", lambda *_: None)
    done = cli("fit", STROKE)
    assert (done.status, done.out) == (3, "") and "did not converge" in done.err
