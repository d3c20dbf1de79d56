"""A stored or reused result always belongs to the mission asked for."""

import importlib
import sys

import casadi as ca
import pytest

from thrustarc import InputError, ModelWarning, compare, outage, save, sweep
from thrustarc.phases._identity import identify
from thrustarc.units import day

MINE = """
from thrustarc import Arrival, Departure, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.units import au
import my_config
from my_config import helper

def trip(duration, engine):
    departure = Departure(EARTH, date="2026-10-01", mass={mass})
    return Mission(departure, LowThrust(engine, duration), Arrival(MARS))

def plain(duration):
    return trip(duration, Thruster(thrust=0.4, isp=3000))

def powered(power):
    return lambda duration: trip(duration, Thruster(power=power, isp=3000))

def imported_inside(point):
    from my_config import POWER
    return POWER * au / point.distance

by_module = powered(lambda point: my_config.POWER * au / point.distance)
by_helper = powered(lambda point: helper(point))
by_import = powered(imported_inside)
"""
CONFIG = """
from thrustarc.units import au
POWER = 7000
def helper(point):
    return POWER * au / point.distance
"""
DURATIONS = [400 * day]


@pytest.fixture
def mine(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE.format(mass=1000))
    (tmp_path / "my_config.py").write_text(CONFIG)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("mine")
    del sys.modules["mine"], sys.modules["my_config"]


def final_mass(make, **options):
    return sweep(make, duration=DURATIONS, **options).final_mass[0]


@pytest.mark.parametrize("way", ["by_module", "by_helper", "by_import"])
def test_a_store_is_refused_once_a_value_that_the_power_reads_has_changed(mine, way, tmp_path):
    make, store = getattr(mine, way), tmp_path / "store"
    assert final_mass(make, store=store) == pytest.approx(824.226, abs=1e-3)
    before = store.read_bytes()
    assert final_mass(make, store=store) == pytest.approx(824.226, abs=1e-3)
    mine.my_config.POWER = 12_000
    with pytest.raises(InputError, match="different mission"):
        final_mass(make, store=store)
    assert store.read_bytes() == before


@pytest.mark.parametrize("way", ["by_module", "by_helper", "by_import"])
def test_workers_see_a_value_that_was_set_after_the_import(mine, way):
    assert final_mass(getattr(mine, way), workers=2) == pytest.approx(824.226, abs=1e-3)
    mine.my_config.POWER = 12_000
    assert final_mass(getattr(mine, way), workers=2) == pytest.approx(826.181, abs=1e-3)


def test_workers_run_a_module_as_it_is_after_a_reload(mine, tmp_path):
    assert final_mass(mine.plain, workers=2) > 800
    (tmp_path / "mine.py").write_text(MINE.format(mass=800))
    importlib.reload(mine)
    expected = mine.plain(DURATIONS[0]).solve().final_mass
    assert final_mass(mine.plain, workers=2) == pytest.approx(expected)


def test_a_module_that_cannot_travel_is_imported_afresh_with_a_warning(mine, tmp_path):
    for power, expected in (7000, 824.226), (12_000, 826.181):
        text = CONFIG.replace("7000", str(power)) + "import threading; LOCK = threading.Lock()\n"
        (tmp_path / "my_config.py").write_text(text)
        importlib.reload(mine.my_config)
        with pytest.warns(ModelWarning, match="import them from disk"):
            assert final_mass(mine.by_module, workers=2) == pytest.approx(expected, abs=1e-3)


def test_functions_that_compute_the_same_share_a_store_whatever_their_names(mine, tmp_path):
    final_mass(mine.by_module, store=(store := tmp_path / "store"))
    before = store.read_bytes()
    assert final_mass(mine.by_helper, store=store) == pytest.approx(824.226, abs=1e-3)
    assert store.read_bytes() == before


def test_a_change_deep_in_a_table_changes_the_mission(mine):
    def tabled(last):
        table = ca.interpolant("power", "linear", [[0, 1e11, 3e11, 9e11]], [9e3, 8e3, 6e3, last])
        return identify(mine.powered(lambda point: table(point.distance))(400 * day)).digest

    assert tabled(1000) == tabled(1000) != tabled(1000.001)


def test_a_solution_whose_function_has_changed_is_not_analysed_or_saved(mine, tmp_path):
    solution = mine.by_module(400 * day).solve()
    mine.my_config.POWER = 12_000
    for use in compare, lambda each: outage.scan(each, day, day), lambda e: save(e, tmp_path / "f"):
        with pytest.raises(InputError, match="has changed since the solve"):
            use(solution)
