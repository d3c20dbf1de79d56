"""Orbit Ephemeris Messages of Mars, made here from what SPICE and astropy give."""

import re
from importlib import resources

import numpy as np
import pytest
import spiceypy as spice
from astropy.time import Time
from astropy.utils import iers
from oem import OrbitEphemerisMessage

from thrustarc import Body, InputError
from thrustarc.bodies import EARTH, MARS
from thrustarc.dynamics import to_ecliptic
from thrustarc.ephemeris import _table
from thrustarc.units import day, km

START = 536_241_600.0
"""The rows after this date, in the last days of 2016, span a leap second."""
HEAD = "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2020-001T00:00:00\nORIGINATOR = TEST\n"
COVARIANCE = "COVARIANCE_START\nEPOCH = 2017-01-01T00:00:00\n1e-4\n2e-4 3e-4\nCOVARIANCE_STOP\n"


@pytest.fixture(autouse=True, scope="module")
def de421():
    kernel = str(resources.files("skyfield_data") / "data" / "de421.bsp")
    with spice.KernelPool([kernel]), iers.conf.set_temp("auto_download", False):
        yield


def time(days):
    return Time(2_451_545, START / day + np.array(days, float), format="jd", scale="tdb")


def segment(days=range(6), centre="SUN", frame="ICRF", scale="TDB", more="", shift=0.0):
    axes = {"ICRF": "J2000", "EME2000": "J2000", "MCI": "MARSIAU"}.get(frame, frame)
    dates = Time(getattr(time(days), scale.lower()), precision=6).isot
    states = [spice.spkezr("4", START + k * day, axes, "NONE", centre)[0] + shift for k in days]
    rows = [" ".join([t, *map(str, state)]) for t, state in zip(dates, states, strict=True)]
    return (
        f"META_START\nOBJECT_NAME = PROBE\nOBJECT_ID = 2016-001A\nCENTER_NAME = {centre}\n"
        f"REF_FRAME = {frame}\nTIME_SYSTEM = {scale}\nSTART_TIME = {dates[0]}\n{more}"
        f"STOP_TIME = {dates[-1]}\nMETA_STOP\nCOMMENT Rows\n" + "\n".join(rows) + "\n"
    )


def assert_is_mars(body, days=(0.1, 1.3, 2.5, 4.9)):
    times = START + np.array(days) * day
    assert (abs(body.states(times) - MARS.states(times)) < np.repeat([1, 1e-4], 3)).all()


@pytest.mark.parametrize(
    "options",
    [
        *({"scale": each} for each in ("UTC", "TAI", "TT", "TCB", "TCG")),
        *({"frame": each} for each in ("EME2000", "ECLIPJ2000", "MCI")),
        *({"centre": each} for each in ("EARTH", "MOON", "EARTH BARYCENTER", "VENUS")),
    ],
    ids=str,
)
def test_every_time_system_frame_and_centre_gives_the_same_body(write, options):
    assert_is_mars(Body.from_file(write(HEAD + segment(**options))))


@pytest.mark.parametrize(
    ("frame", "position"),
    [
        ("MOD", "5094.0283745 6127.8708164 6380.2485164"),
        ("TOD", "5094.5162030 6127.3652784 6380.3445327"),
        ("TEME", "5094.1801621 6127.6446595 6380.3445327"),
    ],
)
def test_a_frame_of_date_agrees_with_vallados_example(write, frame, position):
    date = "2004-04-06T07:51:28.386009"
    metadata = f"CENTER_NAME = EARTH\nREF_FRAME = {frame}\nTIME_SYSTEM = UTC"
    body = Body.from_file(write(f"META_START\n{metadata}\nMETA_STOP\n{date} {position} 1 0 0"))
    gcrf = to_ecliptic(np.array([5102.508958, 6123.011401, 6378.136928, 0, 0, 0]) * km)
    # The example corrects the nutation by observation, which moves it by over 2 m.
    assert np.linalg.norm((body.state(date) - EARTH.state(date) - gcrf)[:3]) < 3


def test_a_message_reads_the_same_however_it_is_saved(write, resave):
    assert_is_mars(Body.from_file(write(resave(HEAD + segment())), "2016-001A"))


def test_days_of_the_year_accelerations_and_covariances_are_understood(write):
    text = re.sub(r"(?m)^(\d{4}-\S+)(.*)", r"\1Z\2 1e-6 0 0", segment())
    text = text.replace("2016-12-29", "2016-364").replace("2017-01-0", "2017-00")
    assert_is_mars(Body.from_file(write(HEAD + text + COVARIANCE)))


def test_version_1_may_have_julian_dates(write):
    text = re.sub(
        r"\d{4}-\d\d-\d\dT\S+", lambda date: str(Time(date[0], scale="tdb").jd), segment()
    )
    assert_is_mars(Body.from_file(write(HEAD.replace("2.0", "1.0") + text)))


def test_xml_from_another_library_is_the_same_body(write, tmp_path):
    path = write(HEAD + segment(range(6)) + segment(range(5, 11), "EARTH"))
    OrbitEphemerisMessage.open(path).save_as(xml := tmp_path / "message", file_format="xml")
    assert_is_mars(Body.from_file(xml), [1.5, 7.5])
    for text, message in [
        (xml.read_text()[:-30], "cut short"),
        (xml.read_text().replace("<X>", '<X units="m">'), "only km"),
        (re.sub(r"<Z_DOT>.*?</Z_DOT>", "", xml.read_text()), "no Z_DOT"),
    ]:
        with pytest.raises(InputError, match=message):
            Body.from_file(write(text))


def test_segments_are_not_interpolated_across_a_jump_or_a_gap(write):
    shift = [100, 0, 0, 0, 0, 0]
    later = segment(range(5, 11), frame="ECLIPJ2000", shift=shift)
    body = Body.from_file(write(HEAD + segment() + COVARIANCE + later + segment(range(20, 26))))
    for each in body, Body.from_data(body.to_data(*body.span)):
        assert_is_mars(each, [4.9, 22.5])
        assert each.states(START + 5.1 * day)[0] - MARS.states(START + 5.1 * day)[0] == (
            pytest.approx(100 * km, abs=500)
        )
        with pytest.raises(InputError, match=r"gap from 2017-01-08.* to 2017-01-18"):
            each.states(START + 15 * day)


def test_rows_outside_the_useable_span_serve_only_to_interpolate(write):
    more = f"USEABLE_START_TIME = {time(1).isot}\nUSEABLE_STOP_TIME = {time(4).isot}\n"
    body = Body.from_file(write(HEAD + segment(more=more)))
    assert body.span == pytest.approx((START + day, START + 4 * day), abs=1e-3)
    assert_is_mars(body, [1.1, 3.9])


def test_a_row_that_crowds_its_neighbour_does_not_magnify_the_rounding(write):
    text = re.sub(r"( -?\d{7,}\.\d{3})\d+", r"\1", segment([0, 1, 2, 2.0001, 3, 4, 5, 5.0001]))
    body = Body.from_file(write(HEAD + text))
    times = START + np.linspace(0, 5, 21) * day
    assert abs(body.states(times) - MARS.states(times)).max() < 5


def test_a_name_picks_one_of_several_objects(write):
    path = write(HEAD + segment(shift=9).replace("PROBE", "OTHER") + segment())
    assert_is_mars(Body.from_file(path, "probe"))
    with pytest.raises(InputError, match="several bodies: OTHER, PROBE"):
        Body.from_file(path)


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        ("ICRF", "ITRF2000", "'ITRF2000', is not a known inertial"),
        ("= TDB", "= MET", "TIME_SYSTEM, MET"),
        ("= SUN", "= ISS", "'ISS', whose motion is unknown"),
        ("= SUN", "= JUPITER", "JUPITER.*planets="),
        ("REF_FRAME.*", "", "no REF_FRAME"),
        ("REF_FRAME.*", r"\g<0>\nREF_FRAME = TOD", "two values"),
        ("META_STOP", "", "line 14: .*META_STOP"),
        (r"(?m)^(2016-12-30\S+) \S+", r"\1", "line 15: a date and six or nine"),
        (r"(?m)^(2016-12-30\S+) \S+", r"\1 nan", "line 15: 'nan' is not a number"),
        (r"(?m)^2016-12-30", "2016-13-30", "line 15: .*not in the calendar"),
        (r"(?s)\n2016-12-30.*", "", "cut short"),
        (r"(?s)OEM.*", "OPM_VERS = 2.0", "an OEM is read"),
        (r"(?s)(META_START.*\n)2017-01-03.*", r"\g<0>\1", "Two segments both cover"),
    ],
)
def test_an_unusable_message_is_refused_with_its_cause(write, pattern, replacement, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(re.sub(pattern, replacement, HEAD + segment())))


def test_too_many_rows_are_refused_before_any_is_read(write):
    with pytest.raises(InputError, match="limit of 1,000,000 rows"):
        Body.from_file(write(HEAD + segment() + "2020-0\n" * _table.MAX_ROWS))
