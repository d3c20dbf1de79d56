"""A model that is used outside its range says so, in a warning and in the summary."""

import json
from dataclasses import replace

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Body,
    CircularPlanet,
    Coast,
    Constraint,
    Departure,
    Epoch,
    Flyby,
    IdealEngine,
    InputError,
    LowThrust,
    Mission,
    ModelWarning,
    ParkingOrbit,
    Stage,
    State,
    load,
    save,
    sweep,
)
from thrustarc._shared.json_text import checksum, parsed
from thrustarc.bodies import EARTH, MARS
from thrustarc.dynamics._kepler import propagate
from thrustarc.missions import jupiter, sample_return
from thrustarc.outage import _harden
from thrustarc.output import report
from thrustarc.output.saved._mission import mission_data
from thrustarc.phases._specification import specification_of
from thrustarc.solution._solution import record_of
from thrustarc.units import au, day, deg, km

pytestmark = pytest.mark.filterwarnings("error::thrustarc.ModelWarning")

PASS = Epoch.of("2029-04-13T21:46 TDB")


def grazing(epoch):
    """A body that passes the Earth as Apophis does, by its state at `epoch`."""
    state = EARTH.state(PASS) + np.array([0, 0, 38_000 * km, 5 * km, 3 * km, 0])
    then = propagate(state, Epoch.of(epoch) - PASS)
    conic = {"kind": "conic", "epoch": Epoch.of(epoch).seconds, "state": then.tolist()}
    return Body.from_data({"name": "Grazer", "mu": 0, "radius": 0, "ephemeris": conic})


def visit(body, date="2030-05-01", **launch):
    departure = Departure(EARTH, date=Epoch.of(date) - 200 * day, mass=1000, vinf=None, **launch)
    return Mission(departure, Coast(), Arrival(body, vinf=None, date=date))


def test_a_conic_across_a_close_pass_is_named_everywhere_that_the_flight_is_shown(tmp_path):
    with pytest.warns(ModelWarning, match="passes 38,000 km from Earth on 2029-04-13") as caught:
        solution = visit(grazing("2025-01-01")).solve()
    assert [each.filename for each in caught] == [__file__]
    for shown in str(solution), solution._repr_html_(), str(report(solution)):
        assert "38,000 km from Earth" in shown
    save(solution, tmp_path / "flight.json")
    with pytest.warns(ModelWarning, match="38,000 km"):
        assert load(tmp_path / "flight.json").caveats == solution.caveats


@pytest.mark.parametrize(
    "mission",
    [
        visit(grazing("2025-01-01"), "2028-05-01"),
        visit(grazing("2029-10-01")),
        sample_return.vesta(),
    ],
    ids=["before the pass", "from after the pass", "in the main belt"],
)
def test_a_conic_that_crosses_no_close_pass_has_no_caveat(mission):
    assert mission.solve().caveats == []


def test_a_sweep_repeats_its_cells_warnings_also_from_a_store(tmp_path):
    for _ in range(2):
        with pytest.warns(ModelWarning, match="38,000 km"):
            result = sweep(
                lambda date: visit(grazing("2025-01-01"), date),
                date=["2030-05-01", "2030-06-01"],
                store=tmp_path / "store",
                workers=2,
            )
    assert "warning: Grazer" in str(result)


def test_a_least_altitude_at_a_body_with_no_mass_is_said_to_do_nothing():
    rock = replace(MARS, name="Rock", mu=0, radius=0)
    start, coast, end = visit(rock, "2029-07-01").phases
    rest = LowThrust(IdealEngine(power=1e5), 400 * day), Arrival(EARTH, vinf=None)
    with pytest.warns(ModelWarning, match="min_altitude has no effect"):
        Mission(start, coast, Flyby(rock, 50 * km, end.date), *rest).solve()


def test_a_parking_orbit_beyond_the_sphere_of_influence_is_named():
    with pytest.warns(ModelWarning, match="beyond its sphere of influence"):
        visit(MARS, "2029-07-01", stage=Stage(isp=900), orbit=ParkingOrbit(2e6 * km)).solve()


ELEMENTS = {"epoch": "2020-01-01", "e": 0.1, "i": deg, "node": 0, "argument": 0, "mean_anomaly": 0}
SLIPS = {
    r"Epoch.of\('JD 2459000.5 TDB'\)": lambda: Epoch(2459000.5),
    r"Epoch.of\('MJD 59000 TDB'\)": lambda: Epoch(59000),
    "JD 2459000.5": lambda: MARS.states(2459000.5),
    r"write 4.5e\+09 \* km": lambda: Body.from_elements("Far", a=4.5e9, **ELEMENTS),
    "Neptune: the distance": lambda: CircularPlanet("Neptune", 4.5e9),
    "State: the distance": lambda: State([4.5e9, 0, 0], [0, 5400, 0]),
    "density": lambda: Body.from_elements("Big", a=au, mu=EARTH.mu, radius=6371, **ELEMENTS),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_likely_slip_is_named(words):
    with pytest.warns(ModelWarning, match=words):
        SLIPS[words]()


def test_a_real_date_in_january_2000_is_no_slip():
    date = Epoch.of("2000-01-29T23:03:20.5 TDB")
    assert (date + 1).seconds == pytest.approx(2459001.5)
    assert MARS.state(date).shape == (6,)


def test_hardening_says_how_much_of_the_spacecraft_it_gives_up():
    """The whole of `harden` takes minutes here, so a faster launch stands in for its result."""
    launch, *rest = (mission := jupiter.free_launch()).phases
    best, light = mission.solve(), mission.replace(replace(launch, vinf=2 * km), *rest).solve()
    (caveat,) = _harden._mass_given_up(best, light)
    assert f"gives up {best.final_mass - light.final_mass:.0f} kg of the spacecraft" in caveat
    assert _harden._mass_given_up(best, best) == []


def test_an_older_file_that_breaks_a_constraint_between_its_samples_opens_unverified(tmp_path):
    solution = visit(MARS, "2029-07-01").solve()
    spot = solution.state(63.3 * day)[:3]
    zone = Constraint("out", lambda point: ca.norm_2(point.position - spot), low=1e4 * km)
    record = replace(
        record_of(solution), mission=specification_of(solution.mission.replace(constraints=[zone]))
    )
    save(solution, path := tmp_path / "flight.json")
    document = json.loads(path.read_text())
    document["solution"] |= mission_data(record)

    def rewritten():
        document["checksum"] = checksum(parsed(json.dumps(document["solution"])))
        path.write_text(json.dumps(document))
        return load(path)

    with pytest.raises(InputError, match="'out' is passed"):
        rewritten()
    del document["solution"]["caveats"]
    with pytest.warns(ModelWarning, match="'out' is passed .* Solve the mission again"):
        assert "NOT verified" in str(rewritten())
