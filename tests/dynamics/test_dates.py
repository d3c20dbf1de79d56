"""Dates in every accepted form, against astropy and the table of leap seconds."""

import datetime as dt
import warnings

import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers

from thrustarc.dynamics._dates import Epoch, seconds_of
from thrustarc.errors import InputError

NOON = "2018-05-18T12:00:00"
MIDNIGHT = "2018-05-18T00:00:00"


@pytest.fixture(autouse=True)
def offline():
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        yield


def astropy_seconds(text, scale="utc"):
    time = Time(text, scale=scale).tdb
    return (time.jd1 - 2_451_545) * 86_400 + time.jd2 * 86_400


@pytest.mark.parametrize(
    ("date", "utc"),
    [
        ("2018-05-18", MIDNIGHT),
        ("2018-May-18", MIDNIGHT),
        (" 2018-MAY-18 utc ", MIDNIGHT),
        ("18.05.2018", MIDNIGHT),
        ("18 May 2018", MIDNIGHT),
        ("May 18, 2018", MIDNIGHT),
        ("20180518", MIDNIGHT),
        ("JD 2458256.5", MIDNIGHT),
        ("MJD 58256", MIDNIGHT),
        ("mjd 58256,5", NOON),
        ("2018-05-18 12:00", NOON),
        ("2018-05-18T12:00:00Z", NOON),
        ("2018-05-18T17:30:00+05:30", NOON),
        ("2018-05-19T01:00+13", NOON),
        ("2018-05-18T05:00:00-0700", NOON),
        ("A.D. 2018-May-18 12:00:00.0000", NOON),
        ("2018-138", MIDNIGHT),
        ("2018-138T12:00:00", NOON),
        ("2018-138 // 12:00", NOON),
        ("2018-138.5", NOON),
        ("2018-W20-5", MIDNIGHT),
        ("2018-05-18.5", NOON),
        ("2018 May 18.50 UT", NOON),
        ("2018 Sept. 1.5", "2018-09-01T12:00:00"),
        ("2018-MAY-18/12:00:00", NOON),
        ("18 May 2018 12:00:00.000 UTCG", NOON),
        ("May 18th, 2018, 1:07 PM", "2018-05-18T13:07:00"),
        ("2018-05-18 12:00 AM", MIDNIGHT),
        ("2018-05-18 14:00 UTC+02:00", NOON),
        ("MJD2000 6712.5", NOON),
        ("MJD2000 -0.25", "1999-12-31T18:00:00"),
        ("2458257.0 JD", NOON),
        ("2016-12-31T23:59:60.5", "2016-12-31T23:59:60.5"),
        (dt.date(2018, 5, 18), MIDNIGHT),
        (dt.datetime(2018, 5, 18, 12), NOON),
        (dt.datetime(2018, 5, 18, 14, tzinfo=dt.timezone(dt.timedelta(hours=2))), NOON),
        (np.datetime64("2018-05-18"), MIDNIGHT),
        (np.datetime64(NOON, "ns"), NOON),
    ],
)
def test_every_form_of_a_date_is_the_same_instant(date, utc):
    assert Epoch.of(date).seconds == pytest.approx(astropy_seconds(utc), abs=1e-6)


@pytest.mark.parametrize("scale", ["utc", "tt", "tdb", "tai", "tcb"])
def test_an_astropy_time_keeps_its_scale(scale):
    seconds = Epoch.of(Time(NOON, scale=scale)).seconds
    assert seconds == pytest.approx(astropy_seconds(NOON, scale), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "scale"),
    [("TAI", "tai"), ("ET", "tdb"), ("UT", "utc"), ("TDT", "tt"), ("TCB", "tcb"), ("TCG", "tcg")],
)
@pytest.mark.parametrize(
    "form",
    ["2018 MAY 18 12:00 ({})", "2018-05-18T12:00:00{}", "2018-05-18.5 {}", "JD{} 2458257"],
)
def test_a_scale_may_be_named_in_any_usual_place(form, name, scale):
    seconds = Epoch.of(form.format(name)).seconds
    assert seconds == pytest.approx(astropy_seconds(NOON, scale), abs=1e-6)


def test_gps_time_was_utc_when_it_began():
    assert Epoch.of("1980-01-06 GPS") - Epoch.of("1980-01-06") == pytest.approx(0, abs=1e-6)


def test_many_dates_are_read_as_each_is_alone():
    texts = ["2016-12-31T23:59:60.5", NOON]
    for dates in texts, np.array(texts), Time(texts), [Epoch.of(texts[0]), "MJD 58256.5"]:
        assert seconds_of(dates) == pytest.approx(astropy_seconds(texts), abs=1e-6)


def test_time_scales_differ_by_their_definitions():
    assert Epoch.of("2000-01-01T12:00 TDB").seconds == 0
    assert Epoch.of(NOON) - Epoch.of(f"{NOON} TT") == pytest.approx(37 + 32.184, abs=1e-6)
    assert 0 < abs(Epoch.of(f"{NOON} TT") - Epoch.of(f"{NOON} TDB")) < 0.002


def test_a_day_with_a_leap_second_is_longer():
    assert Epoch.of("2017-01-01") - Epoch.of("2016-12-31") == pytest.approx(86_401, abs=1e-4)


def test_a_future_date_raises_no_warning():
    with warnings.catch_warnings(action="error"):
        assert Epoch.of("2150-03-01T04:05:06").iso() == "2150-03-01T04:05:06"


@pytest.mark.parametrize("scale", ["UTC", "TT", "TDB"])
def test_a_date_is_written_as_it_was_read(scale):
    text = "2031-02-28T23:59:59.125"
    assert Epoch.of(f"{text} {scale}").iso(scale, 3) == text


@pytest.mark.parametrize(
    ("date", "message"),
    [
        ("03/04/2020", "ambiguous"),
        ("03-04-20", "ambiguous"),
        (2458256.5, "bare number"),
        ("2458256.5", "bare number"),
        ("JD 58256", "thousands of years"),
        ("MJD 2458256.5", "thousands of years"),
        ("2019-02-29", "not in the calendar"),
        ("05.18.2018", "not in the calendar"),
        ("2018-05-18T23:59:60", "more seconds"),
        ("2018-05-18T12:00Z TDB", "both a UTC offset and TDB"),
        ("2018-05-18 13:07 PM", "not in the calendar"),
        ("2018-366", "not in the calendar"),
        ("2018-000", "not in the calendar"),
        ("2018.138", "bare number"),
        ("2018-05-18.5 12:00", "both a fraction of a day and a time"),
        ("JDTT 2458257 TDB", "in TDB and in TT"),
        ("2018-05-18 UT1", "Earth's rotation"),
        ("2018-05-18 12:00 CET", "cannot be read"),
        (np.datetime64("NaT", "s"), "cannot be read"),
        (Time([NOON, NOON]), "One date"),
        (None, "not a date"),
    ],
)
def test_a_doubtful_date_is_refused_with_its_cause(date, message):
    with pytest.raises(InputError, match=message):
        Epoch.of(date)
