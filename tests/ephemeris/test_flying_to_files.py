"""A flight that the package wrote is a body, and such a body can be flown to."""

from functools import partial

import casadi as ca
import numpy as np
import pytest

from thrustarc import (
    Arrival,
    Body,
    Coast,
    Departure,
    Epoch,
    LowThrust,
    Manoeuvre,
    Mission,
    Stage,
    Thruster,
    load,
    save,
    sweep,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.ephemeris._track import track
from thrustarc.output import write_csv, write_oem
from thrustarc.units import day, km

LAUNCH = Epoch.of("2026-10-01")


def to(target, duration=400 * day):
    return Mission(
        Departure(EARTH, date=LAUNCH, mass=1000),
        LowThrust(Thruster(thrust=0.4, isp=3000), duration=duration),
        Arrival(target),
    )


@pytest.fixture(scope="module")
def flights():
    chemical = Mission(
        Departure(EARTH, date=LAUNCH, mass=1000, vinf=(0, 3 * km)),
        Coast(100.3 * day),
        Manoeuvre(Stage(exhaust_speed=3000)),
        Coast(200 * day),
        Arrival(MARS, vinf=(0, 9 * km)),
    )
    return {"electric": to(MARS).solve(), "chemical": chemical.solve()}


@pytest.mark.filterwarnings("error::thrustarc.ModelWarning")
@pytest.mark.parametrize("kind", ["electric", "chemical"])
@pytest.mark.parametrize("export", [write_csv, write_oem])
def test_an_exported_flight_is_followed_through_its_switches(flights, kind, export, tmp_path):
    export(flight := flights[kind], path := tmp_path / "flight")
    body, times = Body.from_file(path), np.linspace(1, flight.duration - 1, 900)
    expected = flight.state(times)[:, :6]
    t = ca.SX.sym("t")
    fitted = track(body, *body.span)
    function = ca.Function("f", [t], [fitted(t), fitted.compact(t)])
    dates = LAUNCH.seconds + times
    for found in body.states(dates), *(np.array(each).T for each in function(dates[None])):
        assert (abs(found - expected).max(axis=0) < np.repeat([200, 0.02], 3)).all()


def test_a_body_of_segments_is_solved_saved_and_swept_like_its_source(flights, tmp_path, write):
    def segment(first, last):
        times = LAUNCH.seconds + np.linspace(first, last, 21) * day
        rows = zip(times, MARS.states(times) / km, strict=True)
        lines = [" ".join([Epoch(t).iso("TDB", 6), *map(str, state)]) for t, state in rows]
        names = "CENTER_NAME = SUN\nREF_FRAME = ECLIPJ2000\nTIME_SYSTEM = TDB"
        return "\n".join(["META_START", names, "META_STOP", *lines, ""])

    source = write(segment(300, 390) + segment(390, 480))
    body, free = Body.from_file(source), (380 * day, 400 * day)
    solution = to(body, free).solve()
    assert solution.final_mass == pytest.approx(to(MARS, free).solve().final_mass, abs=1e-4)
    save(solution, path := tmp_path / "flight.json")
    assert load(path).final_mass == solution.final_mass

    store, stored = tmp_path / "store.jsonl", []
    for each in body, Body.from_file(source):
        found = sweep(partial(to, each), duration=[400 * day], store=store)
        assert found.final_mass[0] == pytest.approx(flights["electric"].final_mass, abs=1e-4)
        stored.append(store.read_text())
    assert stored[0] == stored[1]
