"""Lists of made-up bodies in the layouts of SBDB's queries and the MPC's JSON."""

import json

import pytest

from tests.ephemeris.readers.test_orbit_records import (
    ANOMALY,
    ARGUMENT,
    EPOCH,
    MOTION,
    NODE,
    TILT,
    A,
    E,
    assert_on_orbit,
)
from thrustarc import Body, InputError

Q, PASSAGE = A * (1 - E), EPOCH - ANOMALY / MOTION
ANGLES = {"i": TILT, "om": NODE, "w": ARGUMENT}
SBDB = [
    {"full_name": "    43 Sampler (A857 GA)", "pdes": "43", "spkid": 20000043, "ma": 1.5},
    {"full_name": "   433 Sample (A898 PA)", "pdes": "433", "spkid": 20000433, "ma": ANOMALY},
    {"full_name": "       (2019 AB)", "pdes": "2019 AB", "spkid": 3837000, "ma": 433},
]
SBDB = [each | ANGLES | {"epoch": EPOCH, "e": E, "a": A, "diameter": 81} for each in SBDB]
SERVICE = {
    "eccentricity": str(E),
    "inclination": str(TILT),
    "ascending_node": str(NODE),
    "argument_of_perihelion": str(ARGUMENT),
    "perihelion_distance": str(Q),
    "perihelion_date_jd": str(PASSAGE),
    "semimajor_axis": None,
}
CATALOGUE = {"e": E, "i": TILT, "Node": NODE, "Peri": ARGUMENT}


def as_csv(records, delimiter=","):
    rows = [records[0], *(each.values() for each in records)]
    return "".join(delimiter.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def as_query(records):
    data = [[str(cell) for cell in each.values()] for each in records]
    return json.dumps({"signature": {}, "fields": list(records[0]), "data": data}, indent=1)


def as_extended(records):
    def record(each):
        number, name = each["pdes"], each["full_name"].split()[1]
        names = {"Number": f"({number})", "Name": name} if number.isdigit() else {}
        others = {"Principal_desig": each["full_name"][-8:-1], "Other_desigs": ["1956 PC"]}
        return names | others | CATALOGUE | {"a": A, "M": each["ma"], "Epoch": EPOCH}

    return json.dumps([record(each) for each in records], indent=0)


LAYOUTS = pytest.mark.parametrize("layout", [as_csv, as_query, as_extended])


@LAYOUTS
@pytest.mark.parametrize("name", ["sample", 433, "A898 PA", "(433) Sample"])
def test_a_body_of_a_list_answers_to_its_name_number_or_designation(write, layout, name):
    body = Body.from_file(write(layout(SBDB)), name)
    assert body.name == "433 Sample"
    assert_on_orbit(body)


@LAYOUTS
def test_a_list_reads_the_same_however_it_is_saved(write, resave, layout):
    assert_on_orbit(Body.from_file(write(resave(layout(SBDB))), "2019 AB"), anomaly=73)


@pytest.mark.parametrize("layout", [as_csv, as_extended])
def test_a_body_is_found_in_a_list_of_many_blocks(write, layout):
    assert_on_orbit(
        Body.from_file(write(layout([SBDB[0] | {"pdes": "43" * 500}] * 1500 + SBDB)), "Sample")
    )


def test_a_query_may_have_a_title_semicolons_and_decimal_commas(write):
    text = "Targets, 2020\n" + as_csv(SBDB, ";").replace(".", ",") + "Source: a test\n"
    assert_on_orbit(body := Body.from_file(write(text), 20_000_433))
    assert body.radius == 40_500


@pytest.mark.parametrize(
    "fields",
    [
        {"q": Q, "tp": PASSAGE},
        {"a": A, "tp": PASSAGE},
        {"q": Q, "ma": ANOMALY, "epoch.mjd": 59000},
        {"a": A, "ma": ANOMALY, "epoch_cal": "2020-05-31.0"},
        {"a": A, "ma": ANOMALY, "epoch_cal": "20200531.0000000"},
    ],
    ids=" ".join,
)
def test_any_fields_that_fix_the_orbit_will_do(write, fields):
    assert_on_orbit(Body.from_file(write(as_csv([{"pdes": "433", "e": E} | ANGLES | fields]))))


@pytest.mark.parametrize(
    ("names", "title"),
    [
        ({"designation": "C/2020 K1", "number": None, "object_type": "C"}, "C/2020 K1"),
        ({"designation": "0000433", "number": 433, "name": "Sample"}, "433 Sample"),
        ({"number": 9, "object_type": "P", "one_line_format": " " * 80 + "Closed"}, "9P/Closed"),
    ],
)
def test_the_mpcs_web_service_gives_comets_and_asteroids(write, names, title):
    body = Body.from_file(write(json.dumps([SERVICE | names, SERVICE | {"name": "Other"}])), title)
    assert body.name == title
    assert_on_orbit(body)


def test_the_mpcs_comets_count_from_a_calendar_date(write):
    date = {"Year_of_perihelion": 2020, "Month_of_perihelion": 5, "Day_of_perihelion": 31.25}
    comet = CATALOGUE | date | {"Perihelion_dist": 1.25, "e": 1.2}
    path = write(json.dumps([comet | {"Designation_and_name": "1I/\u02bbOumuamua"}]))
    assert_on_orbit(Body.from_file(path, "Oumuamua"), 1.25, 1.2, 0, EPOCH + 0.25)


def test_the_mpcs_orbit_format_is_read_by_its_cometary_elements(write):
    orbit = {
        "COM": {
            "coefficient_names": ["q", "e", "i", "node", "argperi", "peri_time"],
            "coefficient_values": [Q, E, TILT, NODE, ARGUMENT, PASSAGE - 2_400_000.5],
        },
        "designation_data": {"permid": "433", "name": "Sample"},
        "system_data": {"refsys": "Ecliptic"},
    }
    for document in orbit, [{"mpc_orb": [orbit]}, 200]:
        assert_on_orbit(Body.from_file(write(json.dumps(document)), "Sample"))


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (as_csv(SBDB), None, "several bodies: 43 Sampler, 433 Sample, 2019 AB"),
        (as_query(SBDB), "Vulcan", "no 'Vulcan'"),
        (as_csv([*SBDB, SBDB[1] | {"ma": 5}]), 433, "more than once"),
        (as_csv(SBDB).replace('"epoch"', '"x"'), 433, "needs a, ma and epoch, or q and tp"),
        (as_csv(SBDB).replace('"om"', '"x"'), 433, "no value for om"),
        (as_csv(SBDB).replace('"diameter"', '"a"'), 433, "two columns 'a'"),
        (as_csv([SBDB[1] | {"e": 0.1235, "i": 10.54, "om": 80.1, "w": 74}]), 433, "full-prec"),
        (as_csv([SBDB[1] | {"equinox": "B1950"}]), 433, "equinox"),
        (as_csv([SBDB[1] | {"a": "#REF!"}]), 433, "a: '#REF!' is not a number"),
        (as_extended(SBDB)[:-40], 433, "cut short"),
    ],
    ids=lambda value: str(value)[-20:].strip(),
)
def test_a_doubtful_list_is_refused_with_its_cause(write, text, name, message):
    with pytest.raises(InputError, match=message):
        Body.from_file(write(text), name)
