"""States of Mars as arrays, and in tables as people, astropy and astroquery write them."""

import numpy as np
import pytest
import spiceypy as spice
from astropy import units
from astropy.table import QTable
from astropy.time import Time

from thrustarc import Body, Epoch, InputError, ModelWarning
from thrustarc.bodies import EARTH, MARS
from thrustarc.dynamics import EQUATOR_TO_ECLIPTIC, MU_SUN
from thrustarc.units import au, day, km

pytestmark = pytest.mark.filterwarnings("ignore:.*taken to be")

DAYS = 9000 + np.arange(6.0)
TIMES = DAYS * day
STATES = MARS.states(TIMES)
ISO = [Epoch(each).iso("TDB") for each in TIMES]
KM = "x (km),y (km),z (km),vx (km/s),vy (km/s),vz (km/s)"
AU_D = np.repeat([au, au / day], 3)


def table(headings=f"date (TDB),{KM}", dates=ISO, states=STATES / km):
    rows = [",".join(map(str, [date, *row])) for date, row in zip(dates, states, strict=True)]
    return "\n".join([headings, *rows, ""])


def assert_is_mars(body):
    times = TIMES[0] + np.array([0.1, 1.3, 2.5, 4.9]) * day
    assert (abs(body.states(times) - MARS.states(times)) < np.repeat([1, 1e-4], 3)).all()


@pytest.mark.parametrize(
    "dates",
    [
        [f"{each} TDB" for each in ISO],
        [Epoch(each) for each in TIMES],
        Time(ISO, scale="tdb"),
        np.array([Epoch(each).iso("UTC", 6) for each in TIMES], "datetime64[us]"),
    ],
    ids=["text", "epochs", "astropy", "numpy"],
)
def test_arrays_give_a_body_with_dates_of_any_form(dates):
    assert_is_mars(Body.from_states("Mars", dates[::-1], STATES[::-1]))


def test_one_state_gives_a_conic():
    body = Body.from_states("Mars", [Epoch(TIMES[0])], STATES[:1])
    expected = spice.prop2b(MU_SUN, STATES[0], 900 * day)
    assert body.states(TIMES[0] + 900 * day) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dates": TIMES}, "bare number"),
        ({"dates": ISO[0]}, "sequence of dates"),
        ({"dates": ISO[:5]}, "5 dates for 6 states"),
        ({"dates": ISO[:1] * 6}, "repeated with another state"),
        ({"states": STATES / km}, "multiply by km"),
        ({"states": STATES / np.repeat([1, km], 3)}, "km/s"),
        ({"states": STATES[:, :3]}, "row of six"),
        ({"states": STATES * units.m}, "plain numbers"),
        ({"states": np.where(np.eye(6)[3][:, None], np.nan, STATES)}, r"states\[3\] has a NaN"),
        ({"tolerance": 0}, "positive"),
    ],
)
def test_a_slip_in_the_arrays_is_refused(change, message):
    with pytest.raises(InputError, match=f"^Mars: .*{message}"):
        Body.from_states("Mars", **{"dates": ISO, "states": STATES} | change)


@pytest.mark.parametrize(
    "text",
    [
        table("jd_tdb,x_au,y_au,z_au,vx_au_d,vy_au_d,vz_au_d", DAYS + 2_451_545, STATES / AU_D),
        table(f"MJD (TDB),{KM}", DAYS + 51_544.5),
        table(f"MJD2000 [TDB],{KM}", DAYS + 0.5),
        table(f"ET,{KM}", TIMES),
        table(f"Epoch,{KM}", [Epoch(each).iso("UTC", 6) for each in TIMES]),
        table(f"date,time (TDB),{KM}", [each.replace("T", ",") for each in ISO]),
        table("t,x,y,z,vx,vy,vz", [f"{each} TDB" for each in ISO], STATES),
        table("date,rx,ry,rz,X_DOT,Y_DOT,Z_DOT\nTDB,km,km,km,km/s,km/s,km/s"),
        table("# Units: km, km/s\n# Time system: TDB\n# date,x,y,z,vx,vy,vz"),
        table(f"# Frame: EME2000\ndate (TDB),{KM}", states=STATES @ EQUATOR_TO_ECLIPTIC / km),
        table(f"Geocentric\ndate (TDB),{KM}", states=(STATES - EARTH.states(TIMES)) / km),
        table().replace(",", ";").replace(".", ",") + "Source: a test\n",
        table().replace(",", "   "),
        table(states=[[f'"{each:,}"' for each in row] for row in STATES / km]),
    ],
    ids=lambda text: text[:24],
)
def test_every_way_to_give_dates_units_and_axes_gives_the_same_body(write, text):
    assert_is_mars(Body.from_file(write(text)))


def test_a_table_reads_the_same_however_it_is_saved(write, resave):
    body = Body.from_file(write(resave("Données, 2024\n" + table())), "Target")
    assert body.name == "Target"
    assert_is_mars(body)


@pytest.mark.filterwarnings("error::thrustarc.ModelWarning")
def test_what_a_table_leaves_unsaid_is_warned_of_until_it_is_given(write):
    with pytest.warns(ModelWarning, match="taken to be about the Sun, in the ecliptic of J2000"):
        Body.from_file(write(table()))
    geocentric = write(table(states=(STATES - EARTH.states(TIMES)) @ EQUATOR_TO_ECLIPTIC / km))
    assert_is_mars(Body.from_file(geocentric, centre="Earth", frame="ICRF"))
    with pytest.raises(InputError, match="do not follow an orbit about the Sun"):
        Body.from_file(geocentric)


def test_a_name_picks_one_of_several_bodies(write):
    other = table(dates=[f"Other,{each}" for each in ISO], states=EARTH.states(TIMES) / km)
    path = write(table(f"body,TDB,{KM}", [f"Mars,{k}" for k in ISO]) + other.partition("\n")[2])
    assert_is_mars(Body.from_file(path, "mars"))
    with pytest.raises(InputError, match="several bodies: Mars, Other"):
        Body.from_file(path)


@pytest.mark.parametrize("suffix", ["ecsv", "csv"])
@pytest.mark.parametrize("kind", ["vectors", "elements"])
def test_astroquerys_tables_are_read_as_astropy_saves_them(tmp_path, kind, suffix):
    columns = {
        "targetname": ["9999 Sample (2001 AB)"] * 6,
        "datetime_jd": (DAYS + 2_451_545) * units.day,
        "datetime_str": [f"A.D. {Time(each).strftime('%Y-%b-%d %H:%M:%S')}.0000" for each in ISO],
    }
    if kind == "vectors":
        for name, values in zip(["x", "y", "z", "vx", "vy", "vz"], (STATES / AU_D).T, strict=True):
            columns[name] = values * (units.au / units.day if "v" in name else units.au)
        columns["lighttime"] = np.ones(6) * units.day
    else:
        mu = 1.001 * MU_SUN
        q, e, i, node, w, _, _, _, nu, a, _ = np.array([spice.oscltx(s, 0, mu) for s in STATES]).T
        angles = {"incl": i, "Omega": node, "w": w, "nu": nu, "n": np.sqrt(mu / a**3) * day}
        columns |= {"Q": (2 * a - q) / au, "q": q / au, "a": a / au, "e": e, "Tp_jd": DAYS * 300}
        columns |= {name: np.degrees(each) for name, each in angles.items()}
    QTable(columns).write(path := tmp_path / f"table.{suffix}")
    assert_is_mars(Body.from_file(path, 9999))


@pytest.mark.parametrize("form", ["isot", "mjd"])
def test_ecsv_gives_the_units_and_the_time_scale(tmp_path, form):
    time = Time(Time(ISO, scale="tdb"), format=form)
    vectors = [*STATES.T[:3] / km * units.km, *STATES.T[3:] * units.m / units.s]
    QTable([time, *vectors], names=["time", "x", "y", "z", "vx", "vy", "vz"]).write(
        path := tmp_path / "Target.ecsv"
    )
    assert_is_mars(body := Body.from_file(path))
    assert body.name == "Target"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("date,x,y,z,vx,vy,vz"), "read in m and m/s.* Give the headings units"),
        (table().replace("x (km)", "x (1000 km)"), r"unit of the column 'x \(1000 km\)'"),
        (table().replace("vz (km/s)", "vz (km)"), "does not fit"),
        (table().replace("vz", "speed"), "no columns for vz"),
        (table(f"time (s),{KM}", TIMES), "no column of dates"),
        (table(dates=["03/04/2020"] * 6), "line 2: .*ambiguous"),
        (table(dates=[f"{each} UTC" for each in ISO]), "line 2: .*in TDB and in UTC"),
        (table(f"JD,date,{KM}", [f"2460000,{each}" for each in ISO]), "'JD' and 'date' differ"),
        ("# Ecliptic of date\n" + table(), "frame="),
        ("# Heliocentric or barycentric\n" + table(), "centre="),
        (table().replace(ISO[2], f"{ISO[2]},1"), "line 4: the row has 8 cells under 7"),
        (table().rpartition(",")[0], "line 7: '' is not a number"),
        (table().replace(ISO[2], "#REF!"), "line 4: The date '#REF!'"),
        (table().partition("\n")[0], "no rows"),
        (table() + "1\n" * 1_000_000, "limit of 1,000,000 rows"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_doubtful_table_is_refused_with_its_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(text))


def test_a_centre_is_refused_for_a_file_that_has_its_own(write):
    orbit = '[{"name": "X", "e": 0.1, "i": 1, "node": 2, "peri": 3, "q": 1, "tp": 2460000}]'
    with pytest.raises(InputError, match="Leave out centre="):
        Body.from_file(write(orbit), centre="Earth")
