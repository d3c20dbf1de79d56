"""CSV, OEM and SPK, each read back by another program."""

import csv
import dataclasses
import re
import sys
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import pytest
import spiceypy as spice
from astropy.time import Time, TimeDelta
from oem import OrbitEphemerisMessage

from thrustarc import Body, InputError, Solution, load
from thrustarc.bodies import EARTH
from thrustarc.output import write_csv, write_oem, write_spk
from thrustarc.phases import specification_of
from thrustarc.solution._solution import record_of
from thrustarc.units import day, km

EPOCH = "2030-01-01T00:00:00"
J2000 = Time("2000-01-01T12:00:00", scale="tdb")
AWKWARD = '=1+1;@SUM(A1),"x"\nMETA_START\tŠteins 火星'


def dated(solution):
    """The option that dates a flight if it needs it, and its departure in seconds since J2000."""
    if date := solution.events[0].date:
        return {}, date.seconds
    return {"epoch": f"{EPOCH} TDB"}, (Time(EPOCH, scale="tdb") - J2000).sec


def probes(solution, count):
    """Times all along the flight, and close to each side of every switch and event."""
    jumps = [*np.ravel(solution.burns), *(event.time for event in solution.events)]
    near = np.add.outer(jumps, [-3000, -1, 1, 3000]).ravel()
    times = np.r_[near, np.random.default_rng(0).uniform(0, solution.duration, count)]
    return times[(times > 0) & (times < solution.duration)]


def assert_within(states, expected, metres):
    misses = np.linalg.norm(np.reshape(states * km - expected[:, :6], (-1, 2, 3)), axis=2).max(0)
    assert misses[0] < metres
    assert misses[1] < 1e-5 * metres


def rows_of(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **options))


@contextmanager
def furnished(path):
    spice.furnsh(str(path))
    try:
        yield
    finally:
        spice.unload(str(path))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


@pytest.fixture(scope="module")
def awkward(version_1):
    """A flight whose mission and target have a name that is trouble in every format."""
    solution = load(version_1)
    *phases, arrival = solution.mission.phases
    arrival = dataclasses.replace(arrival, body=dataclasses.replace(arrival.body, name=AWKWARD))
    mission = solution.mission.replace(*phases, arrival, name=AWKWARD * 20)
    record = dataclasses.replace(record_of(solution), mission=specification_of(mission))
    return Solution(record, "direct", solution.verification, solution.statistics)


def test_csv_rows_are_the_solutions_own_at_rising_times(solution, path):
    write_csv(solution, path, step=10 * day, **dated(solution)[0])
    table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=[0, *range(2, 13)])
    times = table[:, 0]
    assert np.diff(times).min() > 1e-4
    assert np.diff(times).max() < 10 * day + 1e-2
    assert times[[0, -1]] == pytest.approx([0, solution.duration], abs=1e-3)
    np.testing.assert_array_equal(table[:, 1:8], solution.state(times))
    np.testing.assert_array_equal(table[:, 8:11], solution.thrust(times))


def test_csv_has_a_row_at_each_switch_and_event_with_the_values_after_it(solution, path):
    write_csv(solution, path, step=1000 * day)
    rows = rows_of(path)[1:]
    on, off = ([row for row in rows if f"engine {word}" in row[-1]] for word in ("on", "off"))
    starts, ends = np.transpose(solution.burns)
    assert [float(row[0]) for row in on] == pytest.approx(starts, abs=1e-3)
    assert [float(row[0]) for row in off] == pytest.approx(ends[ends < solution.duration - 1])
    assert all(float(row[-2]) > 0 for row in on)
    assert all(float(row[-2]) == 0 for row in off)
    for event in solution.events:
        (row,) = (row for row in rows if abs(float(row[0]) - event.time) < 1e-3)
        assert f"{event.kind} {event.body}".strip() in row[-1]


def test_csv_headings_give_units_and_dates_only_if_there_are_any(flyby, rendezvous, path):
    write_csv(flyby, path)
    headings, first, *_ = rows_of(path)
    assert headings[:4] == ["time (s)", "date (TDB)", "x (m)", "y (m)"]
    assert all(re.search(r"\(.+\)$", each) for each in headings[:-1])
    assert (first[1], first[-1]) == ("2018-05-18T13:07:12.000000", "Departure Earth")
    write_csv(rendezvous, path)
    assert path.read_bytes().startswith(b"time (s),x (m),")


def test_csv_marks_an_outage(recovered, path):
    write_csv(recovered, path)
    notes = {round(float(row[0]) / day, 6): row[-1] for row in rows_of(path)[1:]}
    assert "outage starts" in notes[100]
    assert "outage ends" in notes[110]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_name_becomes_a_formula_however_the_csv_is_split(delimiter, awkward, path):
    write_csv(awkward, path)
    assert not any(cell[:1] in ("=", "@") for r in rows_of(path, delimiter=delimiter) for cell in r)
    assert rows_of(path)[-1][-1].endswith("Šteins 火星")


@pytest.mark.parametrize(("step", "message"), [(1, r"write 1 \* day"), (0, "positive")])
def test_a_step_that_cannot_be_meant_is_refused(step, message, flyby, path):
    with pytest.raises(InputError, match=message):
        write_csv(flyby, path, step)


def test_an_oem_read_by_another_program_follows_the_flight(solution, path):
    options, departure = dated(solution)
    write_oem(solution, path, **options)
    message, times = OrbitEphemerisMessage.open(path), probes(solution, 10)[::2]
    rotation = spice.sxform("J2000", "ECLIPJ2000", 0)
    dates = J2000 + TimeDelta(departure, times, format="sec")
    states = np.array([rotation @ message(date).vector for date in dates])
    assert_within(states, solution.state(times), 100)


def test_an_oem_starts_at_the_earth_in_the_frame_and_time_that_it_declares(flyby, path):
    write_oem(flyby, path, tolerance=10 * km, object_id="2018-999A")
    first = next(iter(OrbitEphemerisMessage.open(path)))
    keys = "OBJECT_NAME", "OBJECT_ID", "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM"
    values = [first.metadata[key] for key in keys]
    assert values == ["EARTH-EARTH-JUPITER", "2018-999A", "SUN", "ICRF", "TDB"]
    state = next(iter(first))
    assert state.epoch.isot == "2018-05-18T13:07:12.000000"
    earth = spice.pxform("ECLIPJ2000", "J2000", 0) @ EARTH.state("2018-05-18T13:07:12 TDB")[:3]
    assert state.position == pytest.approx(earth / km, abs=1e-3)


@pytest.mark.parametrize(("name", "kind"), [("flyby", "Flyby"), ("round_trip", "Manoeuvre")])
def test_oem_segments_meet_in_place_and_the_velocity_jumps_between(name, kind, path, request):
    solution = request.getfixturevalue(name)
    options, departure = dated(solution)
    write_oem(solution, path, tolerance=10 * km, **options)
    segments = [list(segment) for segment in OrbitEphemerisMessage.open(path)]
    jumps = {}
    for before, after in pairwise(segments):
        assert before[-1].epoch == after[0].epoch
        assert before[-1].position == pytest.approx(after[0].position, abs=1)
        time = round((after[0].epoch - J2000).sec - departure)
        jumps[time] = np.linalg.norm(after[0].velocity - before[-1].velocity) * km
    (event,) = (each for each in solution.events if each.kind == kind)
    expected = event.delta_v or np.linalg.norm(event.outgoing - event.incoming)
    assert jumps[round(event.time)] == pytest.approx(expected, abs=1e-3)


def test_an_oem_keeps_to_the_standards_syntax_whatever_the_names(awkward, path):
    write_oem(awkward, path, originator="\n")
    lines = path.read_text("ascii").splitlines()
    assert all(len(line) <= 254 and line.isprintable() for line in lines)
    numbers = [word for line in lines if line[:1].isdigit() for word in line.split()[1:]]
    assert all(re.fullmatch(r"-?\d\.\d{1,15}e[-+]\d+", each) for each in numbers)
    message = OrbitEphemerisMessage.open(path)
    assert message.header["ORIGINATOR"] == "UNKNOWN"
    assert "META_START STEINS ??" in next(iter(message)).metadata["OBJECT_NAME"]


def test_a_kernel_read_by_spice_follows_the_flight_with_no_gap(solution, path):
    options, departure = dated(solution)
    write_spk(solution, path, naif_id=-77, **options)
    times = probes(solution, 2000)
    with furnished(path):
        states = np.array([spice.spkgeo(-77, departure + t, "ECLIPJ2000", 10)[0] for t in times])
    assert_within(states, solution.state(times), 100)
    covered = list(spice.spkcov(str(path), -77))
    assert covered == pytest.approx([departure, departure + solution.duration], abs=1e-4, rel=0)


def test_a_kernel_holds_to_a_metre_even_on_a_coast_with_a_coarse_mesh(flyby, path):
    write_spk(flyby, path, tolerance=1)
    departure, times = dated(flyby)[1], probes(flyby, 2000)
    with furnished(path):
        states = np.array([spice.spkgeo(-999, departure + t, "ECLIPJ2000", 10)[0] for t in times])
    assert_within(states, flyby.state(times), 1)
    assert path.stat().st_size < 200_000


def test_a_kernel_can_be_read_as_a_body_whatever_the_names(awkward, path):
    write_spk(awkward, path)
    state = Body.from_file(path).state(awkward.events[0].date + 50 * day)
    assert state == pytest.approx(awkward.state(50 * day)[:6], abs=100, rel=0)


@pytest.mark.parametrize("write", [write_oem, write_spk])
def test_an_epoch_is_needed_without_dates_and_refused_with_them(write, flyby, rendezvous, path):
    with pytest.raises(InputError, match=r"has no dates.*epoch='2030-01-01'"):
        write(rendezvous, path)
    with pytest.raises(InputError, match=r"departs on 2018-05-18.*Leave out epoch="):
        write(flyby, path, epoch=EPOCH)
    with pytest.raises(InputError, match="is in metres"):
        write(flyby, path, tolerance=0.1)
    assert not path.exists()


@pytest.mark.parametrize("number", [399, 0, -1.5, "-5", -(2**40)])
def test_a_spacecrafts_number_is_a_negative_integer(number, flyby, path):
    with pytest.raises(InputError, match="negative whole number"):
        write_spk(flyby, path, naif_id=number)


def test_without_spice_the_error_names_the_extra(flyby, path, monkeypatch):
    monkeypatch.setitem(sys.modules, "spiceypy", None)
    with pytest.raises(InputError, match=r"thrustarc\[spice\]"):
        write_spk(flyby, path)
