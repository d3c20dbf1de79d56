"""A launcher's table, as spreadsheets and people write it."""

import pytest

from thrustarc.errors import InputError
from thrustarc.spacecraft._launchers import Launcher

HEADER = "C3 (km²/s²), Mass (kg)\n"
ROWS = " -2.5, 6350.5\n0, 6105\n20, 4140\n"
EXPECTED = Launcher(c3=[-2.5e6, 0, 20e6], masses=[6350.5, 6105, 4140])


def test_a_table_reads_the_same_however_it_is_saved(write, resave):
    assert Launcher.from_csv(write(resave(HEADER + ROWS))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "Performance, 2024\n" + HEADER + ROWS,
        "Edition 1,5\nMass (kg), against C3 (km^2/s^2)\n" + HEADER + ROWS,
        "# c3_km2_s2, mass_kg\n" + ROWS + "# From the user's guide, 2024\n",
        "C3, Payload\nkm^2/s^2, kg\n" + ROWS,
        '"C3\n(km^2/s^2)","Mass\n(kg)"\n' + ROWS,
        "sep=;\nC3 [km2 s-2];Mass [kg]\n-2,5;6.350,5\n0;6.105\n;\n20;4.140\n",
        'C3 (km/s)^2,Mass (kg)\n-2.5,"6,350.5"\n0,"6,105"\n20,"4,140"\n',
        "Mass (kg)\tC3 (m2/s2)\tNote\n4140\t2E7\tlast\n6105\t0\n6350.5\t-2500000\n",
    ],
)
def test_every_layout_gives_the_same_launcher(write, text):
    assert Launcher.from_csv(write(text)) == EXPECTED


@pytest.mark.parametrize(
    ("header", "speed", "mass"),
    [("Vinf (km/s),Mass (t)", 1000, 1000), ("Excess speed [m/s],Payload [lb]", 1, 0.45359237)],
)
def test_units_come_from_the_headings(write, header, speed, mass):
    launcher = Launcher.from_csv(write(f"{header}\n0,9\n60,4\n"))
    assert (launcher.vinf, launcher.masses) == ((0, 60 * speed), (9 * mass, 4 * mass))


def test_a_column_picks_one_of_several_launchers(write):
    path = write("C3 (km2/s2),Atlas (kg),Atlas Heavy (kg)\n0,3000,6000\n10,2000,5000\n20,,4000\n")
    assert Launcher.from_csv(path, "atlas").masses == (3000, 2000)
    assert Launcher.from_csv(path, "heavy").masses == (6000, 5000, 4000)
    with pytest.raises(InputError, match="Pick one with column="):
        Launcher.from_csv(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS, "no header"),
        ("C3,Mass (kg)\n" + ROWS, "'C3' must end in a unit"),
        ("C3 (km/s),Mass (kg)\n" + ROWS, "a unit that fits"),
        ("C3 (km2/s2),Mass\n" + ROWS, "unit of mass"),
        ("C3 (km2/s2),Mass (tons)\n" + ROWS, "unit of mass"),
        ("C3 (km2/s2),Mass (x1000 kg)\n" + ROWS, "unit of mass"),
        ("C3 (km2/s2),Mass ('000 kg)\n" + ROWS, "unit of mass"),
        ("C3 (km2/s2),Mass (10^3 kg)\n" + ROWS, "unit of mass"),
        ("C3 (km2/s2);Mass (kg)\n0;6.105\n20;4.140\n", "line 2: '6.105' may have a decimal mark"),
        (HEADER + "0,6,105\n20,4,140\n", "line 2: the row has 3 cells"),
        (HEADER + "-3,n/a\n" + ROWS, "line 2: 'n/a' is not a number"),
        (HEADER + ROWS + "#REF!,100\n", "line 5: '#REF!' is not a number"),
        (HEADER + ROWS + HEADER + ROWS, "line 5"),
        (HEADER, "0 masses"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        Launcher.from_csv(write(text))


@pytest.mark.parametrize(
    "foot", ["Source: the guide, 2024\n", "Notes\nFrom the maker, by letter, in May\n"]
)
def test_notes_at_the_foot_are_left_out(write, foot):
    assert Launcher.from_file(write(HEADER + ROWS + foot)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [ROWS, "Our rocket\n" + ROWS, "C3, Mass\n" + ROWS, HEADER + ROWS, ROWS.replace(",", " ")],
)
def test_a_table_with_no_units_is_read_once_they_are_given(write, text):
    assert Launcher.from_file(write(text), units=("km^2/s^2", "kg")) == EXPECTED


@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        (ROWS, None, "no header.*units="),
        (ROWS, ("km/h", "kg"), "'km/h' in units= is none of"),
        (ROWS, ("kg", "kg"), "needs a C3 or a speed"),
        (ROWS, ("", "km/s", "kg"), "line 1 has 2 cells, but units= has 3"),
        (HEADER + ROWS, ("km2/s2", "lb"), "contradicts 'lb'"),
        ("C3, Mass\n" + ROWS, ("km/s", "kg"), "contradicts 'km/s'"),
        ("-3,n/a\n" + ROWS, ("km2/s2", "kg"), "line 1: 'n/a' is not a number"),
    ],
)
def test_units_that_do_not_fit_the_table_are_refused(write, text, units, message):
    with pytest.raises(InputError, match=message):
        Launcher.from_file(write(text), units=units)
