"""Kernels written by SPICE, of bodies whose motion is known in closed form."""

import base64
import json
import os
import pickle
import struct
import subprocess
import sys
from importlib import resources

import numpy as np
import pytest
import spiceypy as spice

from thrustarc import ModelWarning
from thrustarc.bodies import MARS, from_kernel
from thrustarc.ephemeris._bodies import Body
from thrustarc.errors import InputError
from thrustarc.units import day, km

DE421 = str(resources.files("skyfield_data") / "data" / "de421.bsp")
POSITION, VELOCITY = np.array([2e8, 1e8, 3e7]), np.array([-8.0, 17.0, 1.0])
LATE = 40_000
"""A day beyond the end of DE421."""


def line(seconds, shift=0.0):
    return np.array([*(POSITION + shift + VELOCITY * seconds), *VELOCITY])


@pytest.fixture
def kernel(tmp_path):
    """Writes a kernel of bodies in straight motion, with a segment for each set of options."""

    def add(handle, body=2_000_433, centre=10, frame="ECLIPJ2000", kind=2, days=(0, 10), shift=0):
        start, end = (each * day for each in days)
        head = handle, body, centre, frame, start, end, "test"
        if kind == 9:
            spice.spkw09(*head, 1, 2, [line(start, shift), line(end, shift)], [start, end])
            return
        slopes = [*VELOCITY * (end - start) / 2, 0, 0, 0]
        series = np.column_stack([line((start + end) / 2, shift), slopes])
        writer, count = (spice.spkw02, 3) if kind == 2 else (spice.spkw03, 6)
        writer(*head, end - start, 1, 1, series[:count].ravel(), start)

    def kernel(*segments):
        path = tmp_path / f"kernel{len(list(tmp_path.iterdir()))}"
        handle = spice.spkopn(str(path), "test", 0)
        for segment in segments:
            add(handle, **segment)
        spice.spkcls(handle)
        return path

    return kernel


@pytest.mark.parametrize("kind", [2, 3, 9])
@pytest.mark.parametrize("frame", ["J2000", "ECLIPJ2000"])
@pytest.mark.parametrize("centre", [10, 0, 399])
def test_every_type_frame_and_centre_agrees_with_spice(kernel, kind, frame, centre):
    path = kernel({"kind": kind, "frame": frame, "centre": centre})
    times = np.array([0, 3.7, 10]) * day
    found = Body.from_file(path).states(times)
    with spice.KernelPool([DE421, str(path)]):
        expected = np.array([spice.spkgeo(2_000_433, t, "ECLIPJ2000", 10)[0] for t in times]) * km
    assert (abs(found - expected) < np.repeat([1e-2, 1e-8], 3)).all()


def test_the_later_segment_counts_and_a_gap_is_refused(kernel):
    body = Body.from_file(kernel({}, {"days": (5, 15), "shift": 100}, {"days": (20, 30)}))
    assert body.span == (0, 30 * day)
    expected = np.array([line(2 * day), line(7 * day, 100), line(25 * day)]) * km
    assert body.states(np.array([2, 7, 25]) * day) == pytest.approx(expected, rel=1e-13)
    with pytest.raises(InputError, match="gap"):
        body.states(17 * day)


@pytest.mark.parametrize("name", ["Eros", 433, 2_000_433, "20000433"])
def test_an_asteroid_answers_to_its_name_number_or_either_code(kernel, name):
    body = Body.from_file(kernel({}, {"body": 2_000_001, "shift": 100}), name)
    assert body.states(0) == pytest.approx(line(0) * km, rel=1e-13)


@pytest.mark.parametrize("code", [2_101_955, 20_101_955])
def test_a_missions_target_is_named_though_its_kernel_has_only_its_number(kernel, code):
    assert Body.from_file(kernel({"body": code}), "Bennu").name == "101955 Bennu"


@pytest.mark.parametrize("kind", [2, 9])
@pytest.mark.parametrize("form", ["json", "escaped slashes", "text"])
def test_a_kernel_in_base64_is_the_same_body(kernel, write, kind, form):
    letters = base64.encodebytes(kernel({"kind": kind}, {"body": 2_000_001}).read_bytes()).decode()
    text = json.dumps({"spk_file_id": "2000433", "spk": letters, "result": "Target body name: x"})
    if form == "text":
        text = f"API SOURCE: NASA/JPL Horizons API\n\nbase64 encoded:\n\n{letters}"
    text = text.replace("/", "\\/") if form == "escaped slashes" else text
    body = pickle.loads(pickle.dumps(Body.from_file(write(text), "Eros")))
    assert body.states(day) == pytest.approx(line(day) * km, rel=1e-13)
    with pytest.raises(InputError, match="cut short"):
        Body.from_file(write(text[: len(text) // 2]), "Eros")


def test_another_kernel_gives_planets_and_centres_after_2053(kernel):
    late = {"centre": 0, "days": (LATE, LATE + 10)}
    planets = kernel({"body": 10, "frame": "J2000", **late}, {"body": 4, **late})
    mars = from_kernel(planets)["Mars"]
    assert (mars.mu, mars.radius) == (MARS.mu, MARS.radius)
    sun = spice.sxform("J2000", "ECLIPJ2000", 0) @ line(LATE * day)
    assert mars.states(LATE * day) == pytest.approx((line(LATE * day) - sun) * km, abs=0.1)
    assert Body.from_file(planets, 499).name == "Mars"

    asteroid = kernel({"shift": 1e8, **late})
    with pytest.raises(InputError, match="planets="):
        Body.from_file(asteroid)
    found = Body.from_file(asteroid, planets=planets).states(LATE * day)
    assert found == pytest.approx((line(LATE * day, 1e8) - sun) * km, abs=0.1)
    with pytest.raises(InputError, match="no planet"):
        from_kernel(asteroid)


def test_a_saved_body_needs_its_kernel_no_more(kernel):
    path = kernel({})
    data = Body.from_file(path).to_data(2 * day, 8 * day)
    path.unlink()
    assert Body.from_data(data).states(4.321 * day) == pytest.approx(line(4.321 * day) * km, abs=2)


@pytest.mark.parametrize("kind", [2, 9])
@pytest.mark.parametrize("in_place", [False, True])
def test_a_replaced_kernel_is_refused_until_the_body_is_read_again(kernel, kind, in_place):
    path, other = kernel({"kind": kind}), kernel({"kind": kind, "shift": 100})
    os.utime(path, (1e9, 1e9))
    body = Body.from_file(path)
    if in_place:
        path.write_bytes(other.read_bytes())
    else:
        other.replace(path)
    with pytest.raises(InputError, match="contents have changed"):
        body.states(day)
    assert Body.from_file(path).states(day) == pytest.approx(line(day, 100) * km, rel=1e-13)


def test_another_process_refuses_a_replaced_kernel(kernel):
    path = kernel({})
    sent = pickle.dumps(Body.from_file(path))
    kernel({"shift": 100}).replace(path)
    code = "import pickle, sys; pickle.load(sys.stdin.buffer).states(0)"
    worker = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True)
    assert b"contents have changed" in worker.stderr


def test_a_pickled_body_needs_a_copy_of_its_kernel_at_the_same_path(kernel):
    path = kernel({})
    sent, contents = pickle.dumps(Body.from_file(path)), path.read_bytes()
    path.unlink()
    with pytest.raises(InputError, match="each machine of a cluster needs a copy"):
        pickle.loads(sent).states(day)
    path.write_bytes(contents)
    assert pickle.loads(sent).states(day) == pytest.approx(line(day) * km, rel=1e-13)


def test_a_type_that_needs_spice_names_the_extra(kernel, monkeypatch):
    path = kernel({"kind": 9})
    monkeypatch.setitem(sys.modules, "spiceypy", None)
    with pytest.raises(InputError, match=r"thrustarc\[spice\]"):
        Body.from_file(path)


def test_an_unknown_frame_is_refused(kernel):
    with pytest.raises(InputError, match="J2000 or ECLIPJ2000"):
        Body.from_file(kernel({"frame": "B1950"}))


@pytest.mark.parametrize("damage", ["cut", "summary size", "loop", "address"])
def test_a_damaged_kernel_is_refused(kernel, write, damage):
    data = bytearray(kernel({}).read_bytes())
    record = struct.unpack_from("i", data, 76)[0]
    directory = (record - 1) * 1024
    if damage == "cut":
        del data[-1024:]
    elif damage == "summary size":
        struct.pack_into("i", data, 8, 2**31 - 1)
    elif damage == "loop":
        struct.pack_into("d", data, directory, record)
    else:
        struct.pack_into("i", data, directory + 60, 99_999)
    with pytest.raises(InputError, match="damaged or cut short"):
        Body.from_file(write(bytes(data)))


@pytest.mark.filterwarnings("error::thrustarc.ModelWarning")
def test_a_barycentric_kernel_says_whose_sun_it_borrows(kernel):
    with pytest.warns(ModelWarning, match="planets="):
        Body.from_file(kernel({"centre": 0}))
    assert Body.from_file(kernel({"centre": 0}), planets=DE421).caveats == ()
    assert Body.from_file(kernel({})).caveats == ()


def test_a_major_moon_has_its_size_and_any_moon_a_caveat(kernel):
    europa, amalthea = (Body.from_file(kernel({"body": code, "centre": 5})) for code in (502, 505))
    assert (europa.mu / km**3, europa.radius / km) == pytest.approx((3202.7, 1560.8), abs=0.1)
    assert amalthea.mu == 0
    assert all("the pull of Jupiter" in each.caveats[0] for each in (europa, amalthea))
    assert Body.from_data(europa.to_data(day, 2 * day)).caveats == europa.caveats


def test_a_segment_of_type_21_follows_its_differences(kernel):
    """Horizons writes small bodies so. Here the one record has a constant acceleration."""
    from jplephem.daf import DAF

    path, end, size, pull = kernel({"body": 2_000_001}), 10 * day, 15, np.array([1e-6, -2e-6, 3e-7])
    differences = np.zeros((3, size))
    differences[:, 0] = pull
    state = line(end).reshape(2, 3).T.ravel()
    record = [end, *np.full(size, day), *state, *differences.ravel(), 2, 1, 1, 1]
    with path.open("r+b") as file:
        DAF(file).add_array(b"test", (0, end, 2_000_433, 10, 17, 21), [*record, end, size, 1])
    lag = 3.7 * day - end
    expected = line(3.7 * day) + np.r_[pull * lag**2 / 2, pull * lag]
    np.testing.assert_allclose(Body.from_file(path, 433).states(3.7 * day), expected * km, 1e-13)
