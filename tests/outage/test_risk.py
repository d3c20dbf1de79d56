"""Random outages, against fixed ones and against SciPy's statistics."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from thrustarc import outage
from thrustarc.units import day


def in_turn(*days):
    """Not random at all: these times, and then none within the flight."""
    times = itertools.chain(days, itertools.repeat(1e4))
    return lambda _: next(times) * day


def one_flight(solution, tank, gaps, durations):
    options = {"between": in_turn(*gaps), "duration": in_turn(*durations), "workers": 1}
    return outage.risk(solution, tank, samples=1, **options)


def test_a_flight_is_replanned_after_each_outage(bare):
    found = one_flight(bare, 450, gaps=[10, 85], durations=[5, 3])
    expected = outage.recover(bare, [10 * day, 100 * day], [5 * day, 3 * day])
    assert found.propellant == approx([expected.propellant], abs=0.01)


def test_an_outage_in_a_coast_leaves_the_reserve_for_a_later_one(planned):
    found = one_flight(planned, 450, gaps=[200, 95], durations=[5, 1])
    assert found.propellant == approx(
        [outage.recover(planned, 300 * day, day).propellant], abs=0.01
    )


@pytest.mark.parametrize(("tank", "start"), [(397, 10), (900, 340)], ids=["propellant", "thrust"])
def test_a_flight_is_lost_for_want_of(bare, tank, start):
    found = one_flight(bare, tank, gaps=[start], durations=[5])
    assert (list(found.status), found.success_rate, found.percentiles) == (["lost"], 0, {})


def test_a_seed_fixes_each_flight_whatever_the_number_of_samples(to_mars):
    few, more, other = (
        outage.risk(to_mars, 200, samples=samples, seed=seed, workers=1)
        for samples, seed in [(6, 0), (12, 0), (6, 1)]
    )
    assert "unsolved" not in more.status
    assert few.propellant == approx(more.propellant[:6], abs=1e-6, nan_ok=True)
    assert few.propellant != approx(other.propellant, abs=1e-3, nan_ok=True)


def test_a_flight_that_runs_out_of_time_is_neither_lost_nor_arrived(bare):
    options = {"between": lambda _: 10 * day, "workers": 1, "budget": 1e-9}
    found = outage.risk(bare, 450, samples=3, **options)
    assert list(found.status) == ["unsolved"] * 3
    assert math.isnan(found.success_rate) and found.interval() == approx((0, 1))


@pytest.mark.parametrize("confidence", [0.95, 0.6])
def test_the_interval_is_wilsons_with_the_unsolved_counted_either_way(bare, confidence):
    status = np.repeat(["arrived", "lost", "unsolved"], [101, 16, 3])
    found = outage.Risk(bare, 500, status, np.r_[400:501, [np.nan] * 19])
    low, high = (stats.binomtest(k, 120).proportion_ci(confidence, "wilson") for k in (101, 104))
    assert found.interval(confidence) == approx((low.low, high.high))
    assert found.success_rate == approx(101 / 117)
    assert found.percentiles == approx({5: 405, 50: 450, 95: 495, 99: 499})


def test_weibull_times_follow_their_distribution():
    random, weibull = np.random.default_rng(0), outage.Weibull(1.144, 2.459 * day)
    drawn = [weibull(random) for _ in range(4000)]
    assert stats.kstest(drawn, stats.weibull_min(1.144, scale=2.459 * day).cdf).pvalue > 0.01
