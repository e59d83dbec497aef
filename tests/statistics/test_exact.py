"""The tests for small counts, against listing every table."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.special import xlogy
from scipy.stats import hypergeom

import semialg as sa
from semialg.statistics.moves import markov_basis
from tests.oracles import counts as oracle

N = None
TABLES = [
    [[3, 1], [1, 3]],
    [[N, 3, 0], [1, N, 4], [4, 0, N]],  # Its only move is a cycle of length six.
    [[2, 0, 1], [0, 3, 0], [1, 0, 2]],
    [[3, 0, N, N], [N, 2, 1, N], [N, N, 3, 0], [0, N, N, 2]],
    [[4, 0, 0, N], [1, 3, 0, N], [N, 1, 3, 0], [N, N, 1, 4]],  # On a face.
    [[[3, 0], [0, 1]], [[1, 1], [3, N]]],
    [[[3, 0], [0, 1], [N, N]], [[0, 1], [1, 2], [N, N]]],  # A box.
    [[[2, N], [N, 0]], [[N, 2], [0, N]], [[0, 1], [2, 3]]],
]


def walked(table, **options):
    """By the chains, however few tables have these margins."""
    with sa.limits(listed=1):
        return sa.fit(table, exact=True, **options)


def assert_near_enumeration(table, seed):
    truth, result = oracle.conditional_p_value(table), walked(table, seed=seed, draws=4000)
    assert result.p_value == approx(truth, abs=4 * result.monte_carlo_error + 1e-3)
    assert result.monte_carlo_error < 0.02
    result = sa.fit(table, exact=True)
    assert (result.p_value, result.monte_carlo_error) == approx((truth, 0))


@pytest.mark.parametrize("table", TABLES, ids=str)
def test_the_conditional_test(table):
    assert_near_enumeration(np.array(table, float), 1)


@pytest.mark.parametrize("seed", range(24))
def test_the_conditional_test_on_random_tables(seed):
    tables = (oracle.random_counts(100 * seed + k, 2 + seed % 2, 1) for k in range(100))
    table = next(x for x in tables if np.nansum(x) <= 13 and sa.fit(x, exact=True, draws=1).G2)
    assert_near_enumeration(table, seed)


@pytest.mark.parametrize("large", [2000, 100_000])
def test_a_chord_that_is_hardly_ever_filled(large):
    """Both generators pass through the first cell."""
    assert_near_enumeration(np.array([[0, 4, 0], [4, large, N], [0, N, large]], float), 0)


def test_chains_that_cannot_spread_give_up(monkeypatch):
    monkeypatch.setattr("semialg.statistics.moves.Moves.with_shortcuts", lambda moves, _: moves)
    with sa.limits(seconds=1), pytest.raises(sa.LimitError, match="mixing"):
        walked([[0, 4, 0], [4, 10**8, N], [0, N, 10**8]])


def test_data_in_a_rare_state():
    assert sa.fit("1,0;0,100000", exact=True).p_value == approx(1 / 100_001)
    assert walked("1,0;0,100000").p_value < 1e-3


@pytest.mark.slow
def test_hopeless_data_is_left_behind():
    result = sa.fit("1000000,1000;1,1;0,1000000", exact=True, draws=500)
    assert result.p_value == 1 / 501


def test_a_sparse_table_against_shuffling():
    """In a full table, shuffling the columns of the individuals draws from the same law."""
    rng = np.random.default_rng(0)
    table = rng.poisson(0.9, (7, 7))
    rows, columns = np.repeat(np.indices(table.shape).reshape(2, -1), table.ravel(), axis=1)
    drawn = np.array(
        [np.bincount(7 * rows + rng.permutation(columns), minlength=49) for _ in range(20_000)]
    )
    truth = (xlogy(drawn, drawn).sum(axis=1) >= xlogy(table, table).sum() - 1e-9).mean()
    result = sa.fit(table, exact=True)
    assert 0.05 < truth < 0.95 and result.p_value == approx(truth, abs=5 * result.monte_carlo_error)


def test_large_counts_mix():
    """On a 2x2 table the law is hypergeometric, and here symmetric."""
    result = sa.fit("50150,49850;49850,50150", exact=True)
    truth = 2 * hypergeom.sf(50149, 200_000, 100_000, 100_000)
    assert result.p_value == approx(truth, abs=4 * result.monte_carlo_error)


def test_the_error_is_the_spread_between_seeds():
    results = [walked(TABLES[2], seed=seed, draws=1000) for seed in range(40)]
    stated = np.mean([result.monte_carlo_error for result in results])
    assert np.std([result.p_value for result in results]) == approx(stated, rel=0.35)


def test_the_only_table_with_its_margins():
    """Its fit has halves, so it differs from the data, but no move can be made."""
    table = {(1, 1, 1): 1, (1, 2, 2): 1, (2, 1, 2): 0, (2, 2, 1): 0}
    table |= {(1, 3, 3): 0, (2, 3, 4): 1, (2, 4, 3): 1, (1, 4, 4): 0}
    result = sa.fit(table, exact=True)
    assert result.G2 > 0 and result.p_value == 1 == oracle.conditional_p_value(dense(table))
    assert result.monte_carlo_error == 0


def dense(cells):
    table = np.full(np.max(list(cells), axis=0), np.nan)
    for entry, count in cells.items():
        table[tuple(i - 1 for i in entry)] = count
    return table


@pytest.mark.parametrize("table, total", [([[3, N], [N, 3]], 8), ([[3, 1], [1, N]], 8)])
def test_the_bootstrap(table, total):
    table = np.array(table, float)
    result, seen = sa.fit(table, total, exact=True, seed=3), ~np.isnan(table)
    shares = np.array(result.fitted)[seen] / total
    truth = 0
    for counts, probability in oracle.multinomial_outcomes(total, [*shares, 1 - shares.sum()]):
        table[seen] = counts[:-1]
        truth += probability * (min(oracle.local_optima(table, total, 3)) >= result.G2 - 1e-4)
    assert 0.02 < truth < 0.9
    assert result.p_value == approx(truth, abs=4 * result.monte_carlo_error)


@pytest.mark.parametrize("total", [None, 40_000])
@pytest.mark.slow
def test_a_seed_fixes_the_result_whatever_the_order_of_the_cells(total):
    cells = {(1, 1): 9000, (1, 2): 8800, (2, 1): 8900, (2, 2): 9000, (3, 3): 5}
    first, again, other = (
        sa.fit(data, total, True, seed, 500)
        for data, seed in [(cells, 5), (dict(reversed(cells.items())), 5), (cells, 6)]
    )
    assert first == again and first.p_value == again.p_value != other.p_value


def test_the_moves_of_a_box_generate_its_cycle_ideal(loaded):
    pattern = sa.Pattern(np.ones((2, 3, 2)))
    sides = (
        ["*".join(pattern.name(e) for e in move if move[e] == sign) for sign in (1, -1)]
        for move in markov_basis(pattern)
    )
    fields = json.loads(sa.export(ideal := sa.cycle_ideal(pattern), "json"))
    # Loading confirms, by a Gröbner basis, that they generate the ideal.
    assert loaded(fields | {"generators": list(map(" - ".join, sides))}) == ideal


def test_too_many_moves_are_refused_at_once():
    with pytest.raises(sa.LimitError, match=r"cycles.*leave out --exact"):
        sa.fit(np.eye(60) + 1, exact=True)


@pytest.mark.parametrize("total", [None, 100])
def test_too_many_draws_give_up(total):
    with sa.limits(seconds=0.5, listed=1), pytest.raises(sa.LimitError, match="seconds"):
        sa.fit("30,10,?;10,20,?;?,?,9", total, exact=True, draws=10**12)
