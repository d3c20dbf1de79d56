import numpy as np
import pytest

from thrustarc import (
    Budget,
    IdealEngine,
    InputError,
    SolarPower,
    Thruster,
    ideal_cost,
    ideal_payload,
    least_power,
    least_thrust,
    sensitivities,
    trade_engines,
)
from thrustarc.missions.sample_return import MARS_BUDGET, engine, phobos, vesta
from thrustarc.output import plot_engine_trade
from thrustarc.units import au, km, kW

ARRAYS = SolarPower(3.84 * kW)


@pytest.fixture(scope="module")
def ideal():
    return phobos("B").replace(objective="payload").solve()


@pytest.fixture(scope="module")
def trade(ideal):
    return trade_engines(ideal, {c: engine(ARRAYS, int(c) * km) for c in ("16", "50")})


def test_solar_cost_is_the_integral_weighted_by_distance(ideal):
    times = np.linspace(0, ideal.duration, 4000)
    states = ideal.state(times)
    squares = (ideal.thrust(times) ** 2).sum(1) / states[:, 6] ** 2
    weights = (states[:, :3] ** 2).sum(1) / au**2
    assert ideal_cost(ideal) == pytest.approx(np.trapezoid(squares * weights, times), rel=1e-5)


def test_cost_depends_on_no_power():
    weak, strong = (ideal_cost(vesta("II", engine(power * kW)).solve()) for power in (5, 50))
    assert weak == pytest.approx(strong, rel=1e-6)


def test_closed_form_payload_and_slopes_match_the_solution_and_its_costates(ideal):
    found = ideal_payload(MARS_BUDGET, mass=2326, cost=ideal_cost(ideal), power=ideal.power)
    slopes = sensitivities(ideal)
    assert found.payload == pytest.approx(ideal.payload)
    assert found.final_mass == pytest.approx(ideal.final_mass)
    assert found.by_mass == pytest.approx(slopes["mass"], rel=1e-4)
    assert found.by_power == pytest.approx(slopes["power"], rel=1e-4)


def test_payload_slopes_are_the_papers_formulas():
    found = ideal_payload(MARS_BUDGET, mass=2270, cost=0.65, power=3.75 * kW)
    slopes = [found.by_mass, found.by_cost / 1000, found.by_power]
    assert slopes == pytest.approx([0.638, -0.576, 0.020], abs=5e-4)


def test_a_plant_may_weigh_any_function_of_its_power():
    budget = Budget(plant=lambda power: 2 * power**0.5)
    found = ideal_payload(budget, mass=1000, cost=0, power=10 * kW)
    assert (found.payload, found.by_power) == pytest.approx((800, -0.01))


def test_a_trade_gives_the_loss_or_the_power_that_is_lacking(trade):
    slow, fast = trade.candidates.values()
    assert (slow.status, fast.status) == ("solved", "infeasible")
    assert slow.mass_lost == pytest.approx(1815.2 - 1784.7, abs=0.2)
    assert slow.least_power < 3.84 * kW < fast.least_power
    assert np.isnan(fast.mass_lost)
    assert "infeasible" in str(trade)


def test_a_trade_is_drawn_with_each_verdict(trade, tmp_path):
    figure = plot_engine_trade(trade)
    figure.savefig(tmp_path / "trade.png")
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert labels[1] == "16: loses 31 kg"
    assert labels[2].startswith("50: infeasible, needs")


def test_just_above_the_least_thrust_the_engine_hardly_rests():
    least = least_thrust(phobos("A", Thruster(thrust=0.3, isp=2000)))
    flight = phobos("A", Thruster(thrust=1.001 * least, isp=2000)).solve()
    assert 0.9 < sum(end - start for start, end in flight.burns) / flight.duration < 1


def test_least_power_does_not_depend_on_the_power_given():
    for power in (0.5 * kW, 20 * kW):
        found = least_power(phobos("A", engine(SolarPower(power), 16 * km)))
        assert found / kW == pytest.approx(3.13, abs=0.005)


def test_questions_that_do_not_fit_the_engine_are_refused(ideal, trade):
    real = trade.candidates["16"].solution
    with pytest.raises(InputError, match="one IdealEngine"):
        ideal_cost(real)
    with pytest.raises(InputError, match="Solve it first"):
        ideal_cost(ideal.mission)
    with pytest.raises(InputError, match="flies on any power"):
        least_power(ideal.mission)
    with pytest.raises(InputError, match="Use least_power"):
        least_thrust(real.mission)
    with pytest.raises(InputError, match="by name"):
        trade_engines(ideal, {"ideal": IdealEngine(power=ARRAYS)})
    with pytest.raises(InputError, match=r"3.75 \* kW"):
        ideal_payload(MARS_BUDGET, mass=2270, cost=0.65, power=3.75)
