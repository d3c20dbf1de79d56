"""SBDB records and MPC lines of made-up bodies, against SPICE's conics."""

import json
import math

import numpy as np
import pytest
import spiceypy as spice

from thrustarc.dynamics._constants import MU_SUN
from thrustarc.ephemeris._bodies import Body
from thrustarc.errors import InputError
from thrustarc.units import au, day, deg

A, E, TILT, NODE, ARGUMENT, ANOMALY = 2.5, 0.1234567, 10.54321, 80.12345, 73.98765, 162.13579
MOTION = math.sqrt(MU_SUN / (A * au) ** 3) * day / deg
EPOCH = 2_459_000.5


def assert_on_orbit(body, q=A * (1 - E), e=E, anomaly=ANOMALY, epoch=EPOCH):
    """To 100 m, which is the 2 ms between TT and TDB."""
    angles = np.radians([TILT, NODE, ARGUMENT, anomaly])
    expected = spice.conics([q * au, e, *angles, (epoch - 2_451_545) * day, MU_SUN], 7e8)
    assert (abs(body.states(7e8) - expected) < np.repeat([100, 1e-4], 3)).all()


def asteroid(code="00433", title="(433) Sample", anomaly=ANOMALY, computer="MPCW"):
    return (
        f"{code:7} 10.4   0.15 K205V {anomaly:9.5f}  {ARGUMENT:9.5f}  {NODE:9.5f}  {TILT:9.5f}  "
        f"{E:9.7f} {MOTION:11.8f} {A:11.7f}  0 MPO000000  1000  10 1990-2020 0.50 M-v 30h "
        f"{computer:10} 0000 {title:28}20200101\n"
    )


def comet(code, title, e):
    return (
        f"{code:12}  2020 05 31.2500  1.250000  {e:8.6f} {ARGUMENT:9.5f} {NODE:9.5f} {TILT:9.5f}  "
        f"20200101  -2.0  4.0  {title:56} MPC 00000\n"
    )


CATALOGUE = (
    "Données, 2020\nDes'n     H     G   Epoch     M\n"
    + "-" * 160
    + "\n"
    + asteroid("00043", "(43) Sampler", 1.0, computer="Sample")
    + asteroid(computer="Sample")
    + asteroid("02019", "(2019) Other", 2.0)
    + asteroid("K19A00B", "2019 AB", 3.0)
    + asteroid("A1955", "(101955) Large", 4.0)
)


@pytest.mark.parametrize(
    ("name", "anomaly"),
    [
        ("sample", ANOMALY),
        (433, ANOMALY),
        ("(433) Sample", ANOMALY),
        ("433 Sample", ANOMALY),
        ("43", 1),
        (2019, 2),
        ("2019 AB", 3),
        ("K19A00B", 3),
        (101955, 4),
    ],
)
def test_an_asteroid_answers_to_its_name_number_or_designation(write, name, anomaly):
    assert_on_orbit(Body.from_file(write(CATALOGUE), name), anomaly=anomaly)


def test_a_thermal_inertia_is_not_taken_for_the_inclination(write):
    elements = {"a": A, "e": E, "i": TILT, "om": NODE, "w": ARGUMENT, "ma": ANOMALY}
    units = {"a": "au", "e": None}
    rows = [{"name": k, "value": str(v), "units": units.get(k, "deg")} for k, v in elements.items()]
    physical = [
        {"name": "I", "value": "310", "units": "J m^-2 s^-1/2 K^-1"},
        {"name": "diameter", "value": "0.48", "units": "km"},
    ]
    orbit = {"equinox": "J2000", "epoch": str(EPOCH), "elements": rows}
    record = {"object": {"fullname": "1 Sample"}, "orbit": orbit, "phys_par": physical}
    assert_on_orbit(body := Body.from_file(write(json.dumps(record))))
    assert body.radius == 240


def test_mpc_lines_read_the_same_however_they_are_saved(write, resave):
    assert_on_orbit(Body.from_file(write(resave(CATALOGUE)), "Sample"))


def test_an_asteroid_is_found_in_a_file_of_many_blocks(write):
    filler = asteroid("00001", "(1) Filler", 9.0, computer="Sample") * 12_000
    assert_on_orbit(Body.from_file(write(filler + CATALOGUE), "Sample"))


@pytest.mark.parametrize(("name", "e"), [("9P", 0.6), ("C/2020 K1", 1), ("Open", 3.5)])
def test_a_comet_may_be_on_any_conic(write, name, e):
    lines = (
        comet("0009P", "9P/Closed", 0.6)
        + comet("    CK20K010", "C/2020 K1 (Parabolic)", 1)
        + comet("0004I", "4I/Open", 3.5)
    )
    assert_on_orbit(Body.from_file(write(lines), name), 1.25, e, 0, EPOCH + 0.25)


@pytest.mark.parametrize(
    "name", ["Oumuamua", "'oumuamua", "\u02bbOumuamua", "1I", "Kaepa", "\u0160tein"]
)
def test_marks_and_accents_do_not_count_in_a_name(write, name):
    titles = {"Kaepa": "1I/Ka`epa", "\u0160tein": "1I/Stein"}
    lines = comet("0009P", "9P/d'Other", 0.6) + comet(
        "0001I", titles.get(name, "1I/`Oumuamua"), 1.2
    )
    assert_on_orbit(Body.from_file(write(lines), name), 1.25, 1.2, 0, EPOCH + 0.25)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (CATALOGUE, None, "several bodies: 43 Sampler, 433 Sample"),
        (CATALOGUE, "Vulcan", "no 'Vulcan'"),
        (asteroid() + asteroid(anomaly=5), 433, "more than once"),
        (asteroid().replace("2.5000000", "2.6000000"), None, "daily motion"),
        (CATALOGUE.replace("162.13579", "162.1x579"), "Sample", "damaged"),
    ],
    ids=["no name", "wrong name", "twice", "wrong a", "damaged"],
)
def test_doubtful_mpc_lines_are_refused(write, text, name, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(text), name)


def record(**changes):
    elements = {
        "e": (str(E).lstrip("0"), None),
        "a": (A, "au"),
        "q": (A * (1 - E), "au"),
        "i": (TILT, "deg"),
        "om": (NODE, "deg"),
        "w": (ARGUMENT, "deg"),
        "ma": (ANOMALY, "deg"),
        "tp": (EPOCH - ANOMALY / MOTION, "TDB"),
        **changes,
    }
    physical = {"GM": ("2.5", "km^3/s^2"), "diameter": ("81", "km"), "albedo": (None, None)}

    def listed(items):
        return [{"name": k, "value": v and str(v), "units": unit} for k, (v, unit) in items.items()]

    document = {
        "object": {"fullname": "433 Sample (A898 PA)", "des": "433", "spkid": "20000433"},
        "orbit": {"equinox": "J2000", "epoch": str(EPOCH), "elements": listed(elements)},
        "phys_par": listed(physical),
    }
    return json.dumps(document, indent=1)


def test_an_sbdb_record_reads_the_same_however_it_is_saved(write, resave):
    body = Body.from_file(write(resave(record())), 20_000_433)
    assert (body.mu, body.radius) == (2.5e9, 40_500)
    assert_on_orbit(body)


@pytest.mark.parametrize("missing", ["tp", "ma"])
def test_sbdb_needs_only_one_of_perihelion_time_and_mean_anomaly(write, missing):
    assert_on_orbit(Body.from_file(write(record(**{missing: (None, None)}))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (record(om=(None, "deg")), "no value for om"),
        (record(i=(0.18, "rad")), "'rad', is not SBDB's"),
        (record(e=(0.12, None), i=(10.5, "deg"), om=(80.1, "deg"), w=(74, "deg")), "full-prec"),
        (record().replace("J2000", "B1950"), "equinox"),
        (record()[:-9], "JSON is damaged"),
        ('{"message": "specified object was not found"}', "object was not found"),
        ('{"list": []}', "match a search"),
    ],
    ids=["null", "unit", "rounded", "equinox", "cut", "refusal", "list"],
)
def test_an_unusable_sbdb_record_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(text))


def test_a_name_that_is_not_the_records_is_refused(write):
    with pytest.raises(InputError, match="no 'Ceres', only 433 Sample"):
        Body.from_file(write(record()), "Ceres")
