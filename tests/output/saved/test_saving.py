"""What is loaded is what was saved, and does all that it did."""

import dataclasses
import json
import math
import pickle
import shutil
import subprocess
import sys
from importlib import resources

import casadi as ca
import numpy as np
import pytest
import spiceypy as spice

import thrustarc
from thrustarc import (
    Arrival,
    Body,
    Budget,
    CircularPlanet,
    Coast,
    Constraint,
    Departure,
    Engine,
    Epoch,
    Flyby,
    IdealEngine,
    InputError,
    Jettison,
    Launcher,
    LowThrust,
    Mission,
    MultiMode,
    Requirement,
    SolarPower,
    Solution,
    Stage,
    Tether,
    ThirdBody,
    Thruster,
    compare,
    load,
    outage,
    save,
)
from thrustarc._shared.json_text import Node, parsed
from thrustarc.bodies import EARTH, JUPITER, MARS, VENUS, VESTA, from_kernel
from thrustarc.ocp.model._path import Mesh, Path
from thrustarc.output.saved._kinds import KINDS
from thrustarc.output.saved._mission import mission_data, read_mission
from thrustarc.phases import specification_of
from thrustarc.phases._identity import identify
from thrustarc.phases._phase import Phase
from thrustarc.solution._record import Record
from thrustarc.solution._solution import record_of
from thrustarc.spacecraft._stages import BurnSite
from thrustarc.units import au, day, km, kW, year

LAUNCH = Epoch.of("2020-07-20")
ENGINE = Thruster(thrust=0.5, isp=3000)


@pytest.fixture
def reloaded(tmp_path):
    def reloaded(solution):
        save(solution, tmp_path / "solution.json")
        return load(tmp_path / "solution.json")

    return reloaded


def rewritten(mission):
    """The mission alone through its JSON, which needs no solve."""
    text = json.dumps(mission_data(Record(specification_of(mission), None)), allow_nan=False)
    return read_mission(Node(parsed(text), "solution"))


def to_mars(engine=ENGINE, *, earth=EARTH, mars=MARS, date=LAUNCH, **options):
    return Mission(
        Departure(earth, date=date, mass=1000, vinf=(0, 3 * km)),
        LowThrust(engine, 300 * day),
        Arrival(mars),
        **options,
    )


def assert_same_flight(one, other):
    times = np.linspace(0, one.duration, 301)
    for name in ("state", "thrust", "switching", "primer"):
        np.testing.assert_array_equal(getattr(one, name)(times), getattr(other, name)(times))
    assert (one.burns, one.outages, one.payload) == (other.burns, other.outages, other.payload)


def test_a_loaded_solution_is_the_same_to_the_last_bit(solution, reloaded):
    loaded = reloaded(solution)
    assert_same_flight(loaded, solution)
    assert loaded.mission == solution.mission
    assert (loaded.statistics, loaded.verification) == (solution.statistics, solution.verification)
    assert str(loaded) == str(solution)


def test_a_solution_pickles(solution):
    assert_same_flight(pickle.loads(pickle.dumps(solution)), solution)


def test_saving_a_loaded_solution_gives_the_same_file(version_1, tmp_path):
    save(load(version_1), tmp_path / "first")
    save(load(tmp_path / "first"), tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


def test_the_file_is_strict_json_in_ascii(round_trip, tmp_path):
    save(round_trip, tmp_path / "file")
    data = json.loads((tmp_path / "file").read_text("ascii"), parse_constant=pytest.fail)
    assert (data["format"], data["version"]) == ("thrustarc-solution", 1)
    assert data["solution"]["mission"]["phases"][0]["orbit"]["kind"] == "parking_orbit"


def test_a_loaded_solution_serves_for_comparison_outages_and_warm_starts(
    flyby, recovered, reloaded
):
    loaded = reloaded(flyby)
    assert abs(compare(loaded).mass_gap) < 1e-3
    again = outage.recover(loaded, start=100 * day, duration=10 * day)
    assert again.propellant == pytest.approx(recovered.propellant, abs=1e-6)
    warm = loaded.mission.solve(warm_start=loaded)
    assert warm.statistics.nlp_iterations < flyby.statistics.nlp_iterations / 4


def test_a_flight_at_part_thrust_keeps_its_outage(flyby, reloaded):
    weakened = outage.recover(flyby, start=100 * day, duration=20 * day, level=0.5)
    assert_same_flight(reloaded(weakened), weakened)


def test_a_recovery_that_arrives_late_keeps_its_lateness(reloaded):
    nominal = to_mars().solve()
    late = outage.recover(nominal, start=nominal.burns[-1][0], duration=10 * day, slip=60 * day)
    loaded = reloaded(late)
    assert loaded.lateness == late.lateness > day
    assert_same_flight(loaded, late)


def test_a_hardened_flight_keeps_its_method(flyby, reloaded):
    hardened = Solution(record_of(flyby), "hardened", flyby.verification, flyby.statistics)
    assert reloaded(hardened).method == "hardened"


def test_a_version_1_file_still_opens_and_still_starts_a_solve(version_1):
    loaded = load(version_1)
    stored = json.loads(version_1.read_text())["solution"]["flight"]["loads"][-1]["after"]["mass"]
    assert loaded.final_mass == stored
    assert [event.body for event in loaded.events] == ["Earth", "Nearby"]
    again = loaded.mission.solve(warm_start=loaded)
    assert again.final_mass == pytest.approx(stored, abs=1e-4)
    assert again.statistics.nlp_iterations < 20


EVERY_PART = [
    Mission(
        Departure(
            EARTH,
            date=(LAUNCH, LAUNCH + 30 * day),
            vinf=None,
            launcher=Launcher(c3=[0, 20 * km**2], masses=[3000, 2000]),
        ),
        LowThrust(
            MultiMode(ENGINE, Thruster(power=(2 * kW, 9 * kW), isp=(2e3, 4e3), duty_cycle=0.9)),
            (200 * day, 300 * day),
            coasts=[(0, 10 * day), (50 * day, 60 * day)],
            final_coast=5 * day,
            revolutions=0,
            forces=[ThirdBody(JUPITER)],
        ),
        Flyby(VENUS, 300 * km, vinf=(1 * km, math.inf)),
        Jettison(20),
        LowThrust(IdealEngine(power=SolarPower(9 * kW, cap=8 * kW, degradation=0.02)), year),
        Arrival(VESTA, vinf=(0, km), stage=Stage(exhaust_speed=3 * km, carried=True, losses=9)),
        name="inf",
        objective="time",
        budget=Budget(tank_fraction=0.1, specific_mass=0.03, plant=10, bus=200),
    ),
    Mission(
        Departure(
            CircularPlanet("Zemľa", au, mu=EARTH.mu, radius=EARTH.radius, longitude=0.3),
            mass=(1000, 2000),
            vinf=(0, 5 * km),
            stage=Stage(isp=320, dry_mass=50),
            orbit=Tether(8000 * km, 9000 * km, variant=3, parking_altitude=250 * km),
        ),
        Coast((100 * day, 300 * day), revolutions=0),
        Arrival(CircularPlanet("Mars", 1.5 * au), vinf=None),
        objective="payload",
    ),
    to_mars(Thruster(power=SolarPower((5 * kW, 9 * kW), exponent=1.7), isp=3000)),
    to_mars(Thruster(thrust=1, isp=3000), mars=Body("Mars", MARS.ephemeris, 1e13, 3e6)),
]


@pytest.mark.parametrize("mission", EVERY_PART)
def test_every_built_in_part_comes_back_equal(mission):
    assert rewritten(mission) == mission


def test_the_format_knows_every_public_part_and_all_its_fields():
    public = [getattr(thrustarc, name) for name in thrustarc.__all__]
    parts = {c for c in public if isinstance(c, type) and issubclass(c, Phase | Engine | BurnSite)}
    assert parts - {Engine, BurnSite, Phase} <= {kind.make for kind in KINDS.values()}
    for make, names, _ in KINDS.values():
        assert set(names.split()) == {field.name for field in dataclasses.fields(make)}


def test_the_format_holds_every_field_of_a_flight(flyby, reloaded):
    def assert_same(one, other):
        if isinstance(one, Path | Mesh) or type(one).__name__ in (
            "Flight",
            "SharedParameters",
            "Segment",
        ):
            for field in dataclasses.fields(one):
                assert_same(getattr(one, field.name), getattr(other, field.name))
        elif isinstance(one, tuple):
            for pair in zip(one, other, strict=True):
                assert_same(*pair)
        else:
            np.testing.assert_equal(one, other)

    assert_same(record_of(reloaded(flyby)).flight, record_of(flyby).flight)
    kept = [field.name for field in dataclasses.fields(Record) if field.init]
    assert kept == ["mission", "flight", "outages", "delays"]


class Throttled(Engine):
    def modes(self, point):
        return [(0.6 * ca.tanh(1.5 * au / point.distance), 29_000), (0.2, 40_000 + point.mass)]


class Spiral(BurnSite):
    def delta_v(self, excess_speed, mu, radius):
        return math.sqrt(mu / (30 * radius)) + ca.hypot(excess_speed, 100)

    def least_speed(self, mu, radius):
        return 50.0


def test_a_users_own_code_is_saved_and_solves_to_the_same_optimum(reloaded):
    def drag(point):
        towards = point.position_of(JUPITER) - point.position
        return JUPITER.mu * towards / ca.norm_2(towards) ** 3 - 1e-12 * point.velocity

    solution = Mission(
        Departure(
            EARTH, date=LAUNCH, mass=2000, vinf=(0, 3 * km), stage=Stage(isp=450), orbit=Spiral()
        ),
        LowThrust(Throttled(), 300 * day, forces=[drag]),
        Arrival(MARS),
        objective=lambda totals: totals.payload - 0.01 * totals.departure_speed,
        budget=Budget(plant=lambda power: 0.5 * power**0.6),
        constraints=[
            Constraint("cool", lambda point: point.distance / au, low=0.8),
            Requirement("tank", lambda totals: totals.propellant, high=500),
        ],
    ).solve()
    loaded = pickle.loads(pickle.dumps(reloaded(solution)))
    times = np.linspace(0, solution.duration, 50)
    assert loaded.thrust(times) == pytest.approx(solution.thrust(times), rel=1e-14)
    assert loaded.payload == pytest.approx(solution.payload, rel=1e-14)
    assert loaded.mission.solve(warm_start=loaded).payload == pytest.approx(solution.payload)
    assert str(reloaded(loaded)) == str(loaded)


def test_engines_that_were_one_stay_one_and_two_stay_two():
    def arrays(point):
        return 5 * kW * au / point.distance

    shared = Throttled()
    twins = [Thruster(power=arrays, isp=3000) for _ in range(2)]
    arcs = [LowThrust(each, 60 * day) for each in (shared, Throttled(), shared, *twins)]
    mission = Mission(Departure(EARTH, date=LAUNCH, mass=1000), *arcs, Arrival(MARS))
    for each in mission, rewritten(mission):
        assert list(specification_of(each).engines) == [1, 2, 4]


def test_a_sweep_tells_loaded_functions_apart_by_their_numbers():
    missions = (to_mars(budget=Budget(plant=lambda power, k=k: k * power)) for k in (2, 3, 2))
    first, second, third = (identify(rewritten(mission)) for mission in missions)
    assert first == third != second


UNARY = "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh atanh erf erfinv"
BINARY = "plus minus times rdivide power fmin fmax atan2 hypot fmod remainder copysign lt le eq ne"


def test_every_elementary_operation_replays_on_numbers_and_on_symbols():
    def everything(x):
        terms = [getattr(ca, name)(x) for name in f"{UNARY} fabs sign floor ceil".split()]
        terms += [getattr(ca, name)(x, x**2 + 0.1) for name in BINARY.split()]
        terms += [ca.acosh(1 + x), -x, 1 / x, 2 * x, x**2.5, ca.fmin(x, ca.inf)]
        terms += [ca.if_else(ca.logic_or(x < 0.2, ca.logic_and(x > 0.5, x < 0.9)), x, 3)]
        terms += [ca.pw_lin(x, ca.SX([0, 0.5, 1]), ca.SX([1, 4, 2]))]
        return sum(k * term for k, term in enumerate(terms, 1))

    plant = rewritten(to_mars(budget=Budget(plant=everything))).budget.plant
    x, values = ca.SX.sym("x"), np.array([0.1, 0.3, 0.7])
    original, replayed = (
        ca.Function("f", [x], [f(x), ca.gradient(f(x), x)]) for f in (everything, plant)
    )
    assert plant(values) == pytest.approx([float(original(v)[0]) for v in values], rel=1e-14)
    assert isinstance(plant(0.3), float)
    assert float(replayed(0.3)[1]) == pytest.approx(float(original(0.3)[1]), rel=1e-13)


def test_a_preset_of_a_built_in_class_is_saved_as_that_class():
    class Ion(Thruster):
        def __init__(self):
            super().__init__(thrust=0.5, isp=3000)

    assert rewritten(to_mars(Ion())) == to_mars(ENGINE)


def test_a_force_that_extends_a_built_in_one_keeps_its_own_arithmetic():
    class Doubled(ThirdBody):
        def __call__(self, point):
            return 2 * super().__call__(point)

    (force,) = rewritten(to_mars(forces=[Doubled(JUPITER)])).forces
    window = LAUNCH.seconds + 9 * year, LAUNCH.seconds + 10 * year
    point = thrustarc.Point(ca.DM([au, 0, 0]), ca.DM(3, 1), au, 1.0, 0.0, window[0], window)
    assert force(point).full() == pytest.approx(2 * ThirdBody(JUPITER)(point).full(), abs=1e-20)


def test_code_that_no_graph_can_hold_is_refused_by_name():
    table = ca.interpolant("table", "linear", [[0, 1e4]], [0, 100])

    def looked_up(power):
        return table(power)

    with pytest.raises(InputError, match=r"the plant looked_up: .*interpolant.*pw_lin"):
        rewritten(to_mars(budget=Budget(plant=looked_up)))


def test_a_saved_orbit_is_not_used_at_another_body():
    start = Departure(EARTH, date=LAUNCH, mass=900, vinf=km, stage=Stage(isp=320), orbit=Spiral())
    mission = rewritten(Mission(start, *to_mars().phases[1:]))
    with pytest.raises(InputError, match="Spiral was saved for another body"):
        mission.replace(dataclasses.replace(mission.phases[0], body=VENUS), *mission.phases[1:])


def test_a_function_that_has_changed_since_the_solve_is_not_saved(rendezvous, tmp_path):
    watts = [4903.325]
    first, _, last = rendezvous.mission.phases
    cruise = LowThrust(Thruster(power=lambda point: watts[0], isp=2000), rendezvous.duration)
    solution = Mission(first, cruise, last).solve(warm_start=rendezvous)
    watts[0] *= 2
    with pytest.raises(InputError, match="changed since the solve"):
        save(solution, tmp_path / "file")
    assert not list(tmp_path.iterdir())


def test_a_solution_outlives_the_kernel_that_it_was_made_with(tmp_path):
    kernel = shutil.copy(resources.files("skyfield_data") / "data" / "de421.bsp", tmp_path / "k")
    planets = from_kernel(kernel)
    window = LAUNCH - 5 * day, LAUNCH + 5 * day
    solution = to_mars(earth=planets["Earth"], mars=planets["Mars"], date=window).solve()
    save(solution, tmp_path / "file")
    kernel.unlink()
    assert str(tmp_path) not in (tmp_path / "file").read_text()

    loaded = load(tmp_path / "file")
    dates = LAUNCH.seconds + np.linspace(-year, 300 * day + 3 * year, 500)
    for phase, planet in (loaded.mission.phases[0], EARTH), (loaded.mission.phases[-1], MARS):
        assert np.abs(phase.body.states(dates) - planet.states(dates))[:, :3].max() < 3
    again = loaded.mission.solve("indirect", warm_start=loaded)
    assert again.final_mass == pytest.approx(solution.final_mass, abs=1e-4)


@pytest.mark.parametrize("spans", [[(-5, 305)], [(-5, 305), (500, 900)]], ids=["short", "gap"])
def test_a_body_visited_twice_is_one_body_even_if_its_kernel_leaves_no_room(spans, tmp_path):
    handle = spice.spkopn(str(tmp_path / "k"), "test", 0)
    for first, last in spans:
        dates = LAUNCH.seconds + np.arange(first, last + 1) * day
        head = handle, 2_000_004, 10, "ECLIPJ2000", dates[0], dates[-1], "test"
        spice.spkw09(*head, 7, len(dates), VESTA.states(dates) / km, dates)
    spice.spkcls(handle)
    mission = to_mars(earth=Body.from_file(tmp_path / "k"), mars=Body.from_file(tmp_path / "k"))
    first, _, last = rewritten(mission).phases
    assert first.body == last.body
    assert last.body.state(LAUNCH + 300 * day) == pytest.approx(VESTA.state(LAUNCH + 300 * day))


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, thrustarc; print({'scipy', 'matplotlib', 'spiceypy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
