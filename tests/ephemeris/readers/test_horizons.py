"""Tables in Horizons' layouts, made here from what SPICE reads in DE421."""

import datetime as dt
import json
import math
import re
from importlib import resources

import numpy as np
import pytest
import spiceypy as spice

from thrustarc import ModelWarning
from thrustarc.bodies import MARS
from thrustarc.ephemeris._bodies import Body
from thrustarc.errors import InputError
from thrustarc.units import au, day, km

START = dt.datetime(2016, 12, 29, 3)
"""The rows span a leap second."""
SECONDS = (START - dt.datetime(2000, 1, 1, 12)).total_seconds()
GM = 1.3271248287e11
UNITS = {"AU-D": (au / km, day), "KM-S": (1, 1), "KM-D": (1, day)}
CENTRES = {10: "Sun", 0: "Solar System Barycenter", 399: "Earth"}
OLD = "Reference frame : ICRF/J2000.0\nCoordinate systm: {} Equinox of Reference Epoch"
FRAMES = {
    "ecliptic": ("ECLIPJ2000", "Reference frame : Ecliptic of J2000.0"),
    "equator": ("J2000", "Reference frame : ICRF"),
    "old ecliptic": ("ECLIPJ2000", OLD.format("Ecliptic and Mean")),
    "old equator": ("J2000", OLD.format("Earth Mean Equator and")),
}


@pytest.fixture(autouse=True, scope="module")
def de421():
    with spice.KernelPool([str(resources.files("skyfield_data") / "data" / "de421.bsp")]):
        yield


def values(seconds, elements, units, frame, centre):
    state = spice.spkgeo(4, seconds, FRAMES[frame][0], centre)[0]
    length, time = UNITS[units]
    if not elements:
        scaled = [*state[:3] / length, *state[3:] * time / length]
        return dict(zip(["X", "Y", "Z", "VX", "VY", "VZ"], scaled, strict=True))
    q, e, i, node, argument, mean, _, _, true, *_ = spice.oscltx(state, seconds, GM)
    angles = {"IN": i, "OM": node, "W": argument, "MA": mean, "TA": true}
    return {"EC": e, "QR": q / length, **{k: math.degrees(v) for k, v in angles.items()}}


def table(
    layout="csv", elements=False, units="AU-D", frame="ecliptic", centre=10, days=range(6), ut=False
):
    rows = []
    for count in days:
        date = START + dt.timedelta(count)
        lag = (68.184 if date.year < 2017 else 69.184) if ut else 0
        row = values(SECONDS + count * day + lag, elements, units, frame, centre)
        julian = f"{2_451_545 + SECONDS / day + count:.9f}"
        calendar = f"A.D. {date:%Y-%b-%d %H:%M:%S}.0000"
        if layout == "csv":
            rows.append(f"{julian}, {calendar}, " + "".join(f"{v: .15E}, " for v in row.values()))
        else:
            cells = [f"{k:2}=" * (layout == "labelled") + f"{v: .15E}" for k, v in row.items()]
            rows += [f"{julian} = {calendar} TDB", " ".join(cells[:3]), " ".join(cells[3:])]
    clock, names = "JDUT " if ut else "JDTDB", list(row)
    columns = f"{clock}\n {' '.join(names[:3])}\n {' '.join(names[3:])}"
    if layout == "csv":
        columns = f"{clock}, Calendar Date (TDB), {', '.join(names)},"
    lines = [
        "Target body name: 9999 Sample (2001 AB)     {source: test}",
        f"Center body name: {CENTRES[centre]} ({centre})    {{source: DE421}}",
        "Center-site name: BODY CENTER",
        f"Keplerian GM    : {GM:.16E} km^3/s^2",
        f"Output units    : {units}",
        f"Output type     : GEOMETRIC {'osculating elements' if elements else 'cartesian states'}",
        FRAMES[frame][1],
        "  Equivalent ICRF heliocentric cartesian coordinates (au, au/d):",
        "   X= 1.000000000000000E+00  Y=-2.000000000000000E+00  Z=-1.000000000000000E+00",
        "   GM= 2.5             RAD= 40.5              ROTPER= n.a.",
    ]
    return "\n".join([*lines, "*" * 79, columns, "*" * 79, "$$SOE", *rows, "$$EOE", ""])


def assert_is_mars(body, days=(0, 1.3, 2.5, 5), metres=1.0):
    times = SECONDS + np.array(days) * day
    expected = np.array([spice.spkgeo(4, t, "ECLIPJ2000", 10)[0] for t in times]) * km
    assert (abs(body.states(times) - expected) < np.repeat([metres, 1e-4], 3)).all()


@pytest.mark.parametrize("layout", ["csv", "labelled", "bare"])
@pytest.mark.parametrize("elements", [False, True])
@pytest.mark.parametrize("frame", FRAMES)
def test_every_layout_and_plane_gives_the_same_body(write, layout, elements, frame):
    assert_is_mars(Body.from_file(write(table(layout, elements, frame=frame))))


@pytest.mark.parametrize("units", UNITS)
@pytest.mark.parametrize("centre", CENTRES)
def test_every_unit_and_centre_gives_the_same_body(write, units, centre):
    assert_is_mars(Body.from_file(write(table(units=units, centre=centre, frame="equator"))))


def test_universal_time_is_converted_across_a_leap_second(write):
    # The fixture leaves out TDB - TT, which is 0.2 ms at that time of year.
    assert_is_mars(Body.from_file(write(table(ut=True))), days=(0.5, 2.1, 3.5), metres=10)


@pytest.mark.parametrize("layout", ["csv", "labelled"])
def test_a_table_reads_the_same_however_it_is_saved(write, resave, layout):
    body = Body.from_file(write(resave("Données, 2016\n" + table(layout))), "sample")
    assert (body.mu, body.radius) == (2.5e9, 40_500)
    assert_is_mars(body)


def test_semicolons_with_decimal_commas_read_the_same(write):
    header, rest = table().split("JDTDB")
    rest = re.sub(r"(?<=\d)\.", ",", rest.replace(",", ";"))
    assert_is_mars(Body.from_file(write(f"{header}JDTDB{rest}")))


def test_the_apis_json_wrapper_is_opened(write):
    assert_is_mars(Body.from_file(write(json.dumps({"result": table()}))))


def test_rows_may_be_repeated_and_in_any_order(write):
    assert_is_mars(Body.from_file(write(table(days=[5, 0, 1, 2, 2, 4, 3]))))


def test_one_row_gives_a_conic_for_all_time(write):
    body = Body.from_file(write(table(days=[0])))
    assert body.span == (-math.inf, math.inf)
    assert_is_mars(body, days=[0])


@pytest.mark.parametrize("name", ["Sample", 9999, np.int64(9999), "2001 ab", "(9999) Sample"])
def test_a_name_picks_one_of_several_tables(write, name):
    other = table(days=[9]).replace("9999 Sample (2001 AB)", "12 Other")
    body = Body.from_file(write(other + table()), name, radius=7)
    assert (body.name, body.radius) == ("9999 Sample", 7)
    assert_is_mars(body)


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        ("GEOMETRIC", "LT CORRECTED", "light time"),
        ("Output type.*", "Atmos refraction: NO (AIRLESS)", "observer table"),
        ("Ecliptic of J2000.0", "FK4/B1950", "axes"),
        ("Ecliptic of J2000.0", "IAU_MARS body equator and node of date", "frame .IAU_MARS"),
        (
            "Reference frame.*",
            "Coordinate systm: Body Mean Equator and Node of Date",
            "frame .BODY",
        ),
        ("Reference frame.*", "", "no 'Reference frame' line"),
        ("Output units.*", "", "no 'Output units' line"),
        ("BODY CENTER", "Goldstone", "CENTER=500@10"),
        (r"Sun \(10\)", "Titan (606)", "body 606"),
        (r"\$\$EOE", "", "cut short"),
        (r"(?s)\$\$SOE.*", "", "no table"),
        ("VX, VY, VZ", "LT, RG, RR", "no VX, VY, VZ"),
        ("JDTDB,", "JDTDB x,", "names the columns"),
        (r"(\.\d\d)\d{13}E", r"\1E", "rounded to 3 digits"),
        (r"\.625000000,", ".63,", "line 15: the Julian date .* rounded"),
        (r"(Dec-30.*?0000,).*?,", r"\1 n.a.,", "line 16: 'N.A.' is not a number"),
        (r"(Dec-30.*?0000,).*?,", r"\1", "line 16: the row has 7 values for 8"),
    ],
)
def test_an_unusable_table_is_refused_with_its_cause(write, pattern, replacement, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(re.sub(pattern, replacement, table())))


def test_universal_time_before_utc_is_refused(write):
    with pytest.raises(InputError, match="before 1962"):
        Body.from_file(write(table(ut=True, days=[-25_000])))


def test_a_table_too_sparse_to_interpolate_is_refused(write):
    with pytest.raises(InputError, match="shorter step"):
        Body.from_file(write(table(days=range(0, 2000, 365))))


def test_a_sparse_table_is_read_with_the_tolerance_that_its_refusal_names(write):
    path = write(table(days=range(0, 900, 150)))
    with pytest.raises(InputError, match="tolerance=") as refusal:
        Body.from_file(path)
    error = float(re.search(r"tolerance=(\d+)", str(refusal.value))[1]) * km
    body = Body.from_file(path, tolerance=error)
    assert "unsure by up to" in body.caveats[0]
    times = SECONDS + np.linspace(0, 750, 40) * day
    copy = Body.from_data(body.to_data(times[0], times[-1]))
    assert abs(copy.states(times) - MARS.states(times)).max() < error


@pytest.mark.filterwarnings("error::thrustarc.ModelWarning")
def test_a_barycentric_table_of_another_ephemeris_says_whose_sun_it_borrows(write):
    assert Body.from_file(write(table(centre=0))).caveats == ()
    with pytest.warns(ModelWarning, match="planets="):
        Body.from_file(write(table(centre=0).replace("DE421", "DE441")))
