"""A phase that is written outside the package is solved, verified, compared and saved."""

from dataclasses import dataclass, replace

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Coast,
    Departure,
    Flyby,
    InputError,
    LowThrust,
    Manoeuvre,
    Mission,
    Phase,
    Stage,
    Thruster,
    compare,
    load,
    outage,
    save,
    sensitivities,
)
from thrustarc.bodies import EARTH, MARS, VENUS, VESTA
from thrustarc.output import plot_trajectory, write_csv
from thrustarc.phases._identity import identify
from thrustarc.phases._specification import specification_of
from thrustarc.solution._record import Record
from thrustarc.solution._solution import record_of
from thrustarc.solution._verification import verify
from thrustarc.units import day, deg, km

ENGINE = Thruster(thrust=0.2, isp=3000)


@dataclass(frozen=True)
class AerogravityAssist(Phase):
    body: object
    date: object = None
    most: float = 60 * deg
    lift_to_drag: float = 5.0

    def formulate(self, builder):
        incoming, outgoing = builder.arrive(), builder.depart()
        before, after = ca.norm_2(incoming), ca.norm_2(outgoing)
        circular = self.body.mu / (self.body.radius + 500 * km)
        glide = builder.unknown("glide", (0, self.most))
        kept = (before**2 + circular) * ca.exp(-2 * glide / self.lift_to_drag)
        builder.require("speed", after**2 + circular - kept, 0)
        turn = glide + sum(ca.asin(1 / (1 + each**2 / circular)) for each in (before, after))
        builder.require(
            "turn", ca.dot(incoming, outgoing) / (before * after) - ca.cos(turn), (0, None)
        )


class Burn(Phase):
    """A `Manoeuvre`, written anew."""

    def formulate(self, builder):
        speed = builder.unknown("speed", (0, 5 * km))
        builder.kick(speed * builder.direction("heading"))
        builder.set_mass(builder.point.mass * ca.exp(-speed / 3000))


def to_vesta(middle):
    launch = Departure(EARTH, date="2007-09-27", mass=1200, vinf=3.3 * km)
    cruise = LowThrust(ENGINE)
    return Mission(launch, cruise, middle, cruise, Arrival(VESTA, date="2011-07-16"))


@pytest.fixture(scope="module")
def plain():
    return to_vesta(Flyby(MARS, 500 * km, "2009-02-17")).solve()


@pytest.fixture(scope="module")
def glided():
    return to_vesta(AerogravityAssist(MARS, "2009-02-17", lift_to_drag=20)).solve()


def test_an_assist_that_may_not_glide_is_a_plain_flyby(plain):
    found = to_vesta(AerogravityAssist(MARS, "2009-02-17", most=0)).solve()
    assert found.final_mass == pytest.approx(plain.final_mass, abs=1e-4)
    assert found.events[1].turn == pytest.approx(plain.events[1].turn, abs=1e-5)


def test_an_aerogravity_assist_turns_further_loses_speed_and_passes_the_comparison(plain, glided):
    event = glided.events[1]
    assert (event.kind, event.body) == ("AerogravityAssist", "Mars")
    assert event.turn > plain.events[1].turn
    assert np.linalg.norm(event.outgoing) < np.linalg.norm(event.incoming) - 10
    assert glided.final_mass > plain.final_mass
    assert compare(glided).agrees
    assert sensitivities(glided)["thrust"] > 0


def test_it_is_saved_and_then_needs_none_of_its_code(glided, tmp_path):
    save(glided, tmp_path / "flight.json")
    loaded = load(tmp_path / "flight.json")
    assert not isinstance(loaded.mission.phases[2], AerogravityAssist)
    assert str(loaded) == str(glided)
    assert compare(loaded).agrees
    assert loaded.mission.solve().final_mass == pytest.approx(glided.final_mass, abs=1e-4)
    save(loaded, tmp_path / "again.json")


def test_it_is_drawn_exported_and_flown_through_an_outage(glided, tmp_path):
    assert "AerogravityAssist Mars" in str(list(plot_trajectory(glided).legends[0].get_texts()))
    write_csv(glided, tmp_path / "flight.csv")
    assert "AerogravityAssist Mars" in (tmp_path / "flight.csv").read_text()
    assert outage.recover(glided, glided.burns[0][0], day).propellant > glided.propellant


def test_verification_runs_the_phase_again(glided):
    draggier = to_vesta(replace(glided.mission.phases[2], lift_to_drag=19))
    record = Record(specification_of(draggier), record_of(glided).flight)
    assert "phase 3 (AerogravityAssist): 'speed' is" in str(verify(record, 150 * km))


def test_a_mission_is_known_by_what_its_own_phase_computes():
    one, same, other = (to_vesta(AerogravityAssist(MARS, "2009-02-17", deg * n)) for n in (9, 9, 8))
    assert identify(one).digest == identify(same).digest != identify(other).digest


def test_an_assist_joins_two_ballistic_legs_with_free_dates():
    solution = Mission(
        Departure(EARTH, date=("2028-02-01", "2028-05-01"), mass=1000, vinf=(0, 9 * km)),
        Coast((80 * day, 200 * day)),
        AerogravityAssist(VENUS),
        Coast((100 * day, 300 * day)),
        Arrival(MARS, vinf=None),
        objective=lambda totals: -totals.departure_speed,
    ).solve()
    assert solution.events[0].excess_speed < 6 * km
    assert compare(solution).agrees


def test_an_own_impulse_flies_as_the_built_in_manoeuvre(tmp_path):
    def to_mars(burn):
        launch = Departure(EARTH, date="2026-11-01", mass=1000, vinf=(0, 2 * km))
        return Mission(
            launch, Coast(60 * day), burn, Coast(240 * day), Arrival(MARS, vinf=None)
        ).solve()

    own, built_in = to_mars(Burn()), to_mars(Manoeuvre(Stage(exhaust_speed=3000)))
    assert own.final_mass == pytest.approx(built_in.final_mass, abs=1e-4)
    assert own.events[1].delta_v == pytest.approx(built_in.events[1].delta_v, abs=1e-2)
    assert compare(own).agrees
    save(own, tmp_path / "flight.json")
    assert load(tmp_path / "flight.json").final_mass == own.final_mass


MISTAKES = {
    "call `arrive` and `depart`": lambda b: b.arrive(),
    "not by `kick`": lambda b: b.kick([1, 0, 0]),
    "'x' is taken": lambda b: [b.unknown("x", (0, 1)) for _ in "12"],
    "must be finite": lambda b: b.unknown("x", (0, np.inf)),
    "3 components, not 2": lambda b: b.depart([1, 2]),
    "low <= high": lambda b: b.require("c", 1, (2, 1)),
    "use casadi's functions": lambda b: max(b.arrive()[0], 1),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_mistake_in_a_phase_is_named_with_its_place(words):
    class Mistaken(Phase):
        body = MARS

        def formulate(self, builder):
            MISTAKES[words](builder)

    with pytest.raises(InputError, match=rf"phase 3 \(Mistaken\): .*{words}"):
        to_vesta(Mistaken())
