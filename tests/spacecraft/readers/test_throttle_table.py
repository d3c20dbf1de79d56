"""A thruster's levels, from EMTG's files and from tables as people write them."""

import numpy as np
import pytest

from thrustarc.errors import InputError, ModelWarning
from thrustarc.spacecraft.readers import read_throttle_table

LEVELS = [(1250, 0.0455, 2000), (2500, 0.09, 3100.5)]
HEADER = "Power (kW), Thrust (mN), Isp (s)\n"
ROWS = "1.25, 45.5, 2000\n2.5, 90, 3100.5\n"
# Thrust over isp and 9.80665 m/s^2, in mg/s.
FLOWS = 2.31985439, 2.95998901
EMTG_HEADER = "Throttle level,Flow (mg/s),I (A),U (V),Thrust (mN),Isp (s),Eta,Input power (kW)\n"
EMTG_ROWS = f"TL1,{FLOWS[0]},1,900,45.5,2000,0.4,1\nETL2.1,{FLOWS[1]},2,0,90,3100,0.6,2\n"
SETTINGS = "PPU efficiency,0.8\nPPU min power (kW),0.5\nPPU max power (kW),7\n"
FITS = "high_thrust_Thrust,1,2,3,4,5\nhigh_Isp_Mdot,1,2,3,4,5\n2Dpolyrow1,1,2,3,4,5\n"


def assert_levels(path):
    np.testing.assert_allclose(read_throttle_table(path), LEVELS, rtol=1e-7)


def test_a_table_reads_the_same_however_it_is_saved(write, resave):
    assert_levels(write(resave(HEADER + ROWS)))
    assert_levels(write(resave(f"#A thruster\n{SETTINGS}#{EMTG_HEADER}{EMTG_ROWS}{FITS}")))


@pytest.mark.parametrize("header", ["", EMTG_HEADER, "Throttle level,a,b,c,thrust,isp,e,f\n"])
def test_emtgs_levels_need_their_power_over_the_ppu_efficiency(write, header):
    smoothing = "power smoothing radius (kW),0.01\nMdot smoothing radius (mg/s),0.01\n"
    assert_levels(write(SETTINGS + smoothing + header + EMTG_ROWS + FITS))


def test_a_remark_after_one_of_emtgs_levels_is_ignored(write):
    assert_levels(write(SETTINGS + EMTG_ROWS.replace("\n", ",tested, 2024\n")))


def test_a_column_that_may_be_a_part_of_its_quantity_is_warned_of(write):
    with pytest.warns(ModelWarning, match="taken for the whole power"):
        assert_levels(write("Discharge " + HEADER + ROWS))


def test_the_mass_flow_outweighs_an_isp_that_contradicts_it(write):
    with pytest.warns(ModelWarning, match="line 4 has an isp of 2200 s, but 2000 s"):
        assert_levels(write(SETTINGS + EMTG_ROWS.replace("2000", "2200")))


@pytest.mark.parametrize(
    "text",
    [
        "Test of 2024\n" + HEADER + "0, 0, 0\n" + ROWS + "Source: the maker, 2024\n",
        "Isp [s];Level;F [N];P_in [W]\n2.000;a;0,0455;1.250\n3.100,5;b;0,09;2.500\n",
        f"power_w\tthrust_mN\tmdot_mg_s\n1250\t45.5\t{FLOWS[0]}\n2500\t90\t{FLOWS[1]}\n",
        f"Level,{HEADER}A,1.25,45.5,2000\nB,2.5,90,3100.5\nTotal,3.75,135.5,5100.5\n",
        "Power,Thrust,Specific impulse\nkW,mN,sec\n" + ROWS,
        "Input power (kW)  Thrust (mN)  Isp (s)\n" + ROWS.replace(",", " "),
        "Power (MW),Thrust (µN),Exhaust speed (km/s)\n"
        "0.00125,45500,19.6133\n0.0025,90000,30.405518\n",
        "Thruster power (kW),PPU input power (kW),Thrust (mN),Isp (s),Anode flow (mg/s),"
        "Thrust/power (mN/kW)\n1,1.25,45.5,2000,2,36\n2,2.5,90,3100.5,2.5,36\n",
        "Power (kW),Thrust (mN),Isp (s),Flow (mg/s)\n1.25,45.5,2000,2.3\n2.5,90,3100.5,3.0\n",
    ],
)
def test_every_layout_gives_the_same_levels(write, text):
    assert_levels(write(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS, "no header"),
        (HEADER, "no throttle level"),
        ("Power, Thrust (mN), Isp (s)\n" + ROWS, "'Power' must end in its unit"),
        ("Power (kW), Thrust (mN), Flow (sccm)\n" + ROWS, "sccm.* must end in its unit"),
        ("Power (kW), Thrust (mN), Voltage (V)\n" + ROWS, "no column of (isp or flow)"),
        ("Power (W), Thrust (mN), Isp (s)\n" + ROWS, "line 2: .* from an input of only 1.25 W"),
        ("Power A (kW),Power B (kW),Thrust (N),Isp (s)\n1,2,3,4\n", "may both be the power"),
        ("Power (W);Thrust (mN);Isp (s)\n1,250;45;2000\n", "'1,250' may have a decimal mark"),
        (HEADER + ROWS + "3, 100\n", "line 4: the cell under 'Isp .s.' is empty"),
        (HEADER + ROWS + "3, -100, 3000\n", "line 4: .*'Thrust .mN.' must be positive"),
        ("Power (kW), Thrust (mN), Flow (kg/s)\n2.5, 90, 3\n", "0.00306 s is no thruster's"),
        pytest.param(HEADER + "x\n" * 50_000, "limit of 50,000 lines", id="long"),
        ("PPU efficiency,93\n" + EMTG_ROWS, "line 1: the PPU efficiency"),
        pytest.param(HEADER + ROWS * 40_000, "limit of 1 MB", id="large"),
        pytest.param("1," * 9000, "line 1 has over 5000 characters", id="wide"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        read_throttle_table(write(text))
