import pytest

from thrustarc import (
    Arrival,
    Departure,
    Infeasible,
    InputError,
    LowThrust,
    Mission,
    Thruster,
    find_optima,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions.benchmarks import earth_mars, earth_venus
from thrustarc.units import day, km


def to_mars(date, thrust=0.3, days=350):
    return Mission(
        Departure(EARTH, date=date, mass=1000, vinf=(0, 1 * km)),
        LowThrust(Thruster(thrust=thrust, isp=3000), days * day),
        Arrival(MARS),
    )


def masses(solutions):
    return [each.final_mass for each in solutions]


def test_venus_has_its_published_optimum_for_each_count_of_revolutions():
    found = find_optima(earth_venus(), starts=4, workers=1)
    assert masses(found) == pytest.approx([1290.570, 1259.688, 1036.325, 1006.549], abs=0.01)


def test_six_years_hold_the_best_flight_of_each_of_three_mars_windows():
    found = find_optima(to_mars(("2026-01-01", "2031-12-31")), starts=6, workers=1)
    assert masses(found) == sorted(masses(found), reverse=True)
    for year in 2026, 2028, 2030:
        alone = to_mars((f"{year}-07-01", f"{year + 1}-03-01")).solve()
        assert masses(found).count(pytest.approx(alone.final_mass, abs=1e-3)) == 1


def test_workers_and_a_store_change_nothing(tmp_path):
    mission, store = to_mars(("2026-01-01", "2029-12-31")), tmp_path / "starts"
    here = masses(find_optima(mission, starts=2, seed=3, workers=1))
    for workers in 2, 1:
        again = find_optima(mission, starts=2, seed=3, workers=workers, store=store)
        assert masses(again) == pytest.approx(here, abs=1e-6)
    with pytest.raises(InputError, match="different"):
        find_optima(mission, starts=2, seed=4, workers=1, store=store)


def test_an_impossible_mission_has_no_optima():
    with pytest.raises(Infeasible, match="least thrust"):
        find_optima(to_mars("2020-07-30", thrust=0.001, days=100), starts=1, workers=1)


@pytest.mark.parametrize("bad", [{"starts": 0}, {"starts": 2.5}, {"starts": 10**6}, {"seed": -1}])
def test_counts_must_be_whole_and_in_range(bad):
    with pytest.raises(InputError, match="whole number"):
        find_optima(earth_mars(), **bad)
