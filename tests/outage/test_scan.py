"""Scans: their cells against single recoveries, and the same wherever they are run."""

import json

import numpy as np
import pytest
from distributed import Client, LocalCluster
from pytest import approx

from thrustarc import InputError, load, outage, save
from thrustarc.units import day

STARTS, DURATIONS = np.array([300, 10, 90]) * day, np.array([0.5, 5, 1]) * day
# Enough cells for two chains, so that two workers each get one.
WIDE = np.linspace(5, 40, 12) * day, np.linspace(0.5, 5, 10) * day


@pytest.fixture(scope="module")
def grid(planned):
    return outage.scan(planned, STARTS, DURATIONS, workers=1)


@pytest.fixture(scope="module")
def wide(bare):
    return outage.scan(bare, *WIDE, workers=1)


def cases_in(store):
    return [json.loads(line)["case"] for line in store.read_text().splitlines()[1:]]


@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 2), (1, 1), (2, 0), (2, 1)])
def test_a_cell_is_the_direct_recovery_of_its_start_and_duration(planned, grid, row, column):
    direct = outage.recover(planned, STARTS[row], DURATIONS[column])
    assert grid.propellant[row, column] == approx(direct.propellant, abs=0.02)


def test_the_cells_beyond_the_margin_are_unrecoverable(planned, grid):
    longest = outage.margins(planned, 999, STARTS[:1], workers=1).worst
    assert list(grid.status[0] == "unrecoverable") == list(longest < DURATIONS) == [0, 1, 0]
    assert (np.isnan(grid.propellant) == (grid.status != "recovered")).all()
    assert "9 outages: 8 recovered, 1 unrecoverable, 0 unsolved." in str(grid)


def test_a_longer_outage_never_costs_less(wide):
    assert (np.diff(wide.propellant, axis=1) > 0).all()


def test_a_cell_that_runs_out_of_time_is_neither_recovered_nor_unrecoverable(planned):
    found = outage.scan(planned, STARTS, DURATIONS, workers=1, budget=1e-9)
    assert (found.status == "unsolved").all() and np.isnan(found.propellant).all()
    assert "0 recovered, 0 unrecoverable, 9 unsolved" in str(found)


def test_two_workers_find_what_one_does(bare, wide):
    assert outage.scan(bare, *WIDE, workers=2).propellant == approx(wide.propellant, abs=1e-6)


def test_a_dask_cluster_finds_what_one_process_does(bare, wide):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        found = outage.scan(bare, *WIDE, client=client)
    assert found.propellant == approx(wide.propellant, abs=1e-6)


def test_an_interrupted_scan_solves_only_what_is_missing(bare, wide, tmp_path):
    store, starts = tmp_path / "scan.jsonl", WIDE[0][:2]
    outage.scan(bare, starts, WIDE[1], workers=1, store=store)
    lines = store.read_text().splitlines(keepends=True)
    store.write_text("".join(lines[:14]))
    save(bare, tmp_path / "flight.json")
    found = outage.scan(load(tmp_path / "flight.json"), starts, WIDE[1], workers=1, store=store)
    assert found.propellant == approx(wide.propellant[:2], abs=1e-3)
    assert sorted(cases_in(store)) == [[a, b] for a in starts for b in WIDE[1]]


def test_a_store_refuses_another_flight_and_another_question(bare, planned, tmp_path):
    store, cell = tmp_path / "scan.jsonl", ([10 * day], [day])
    outage.scan(bare, *cell, workers=1, store=store)
    kept = store.read_bytes()
    recovered = outage.recover(bare, 2 * day, day, method="indirect")
    for other, level in (planned, 0), (recovered, 0), (bare, 0.5):
        with pytest.raises(InputError, match=r"scan\.jsonl"):
            outage.scan(other, *cell, level=level, workers=1, store=store)
    with pytest.raises(InputError, match=r"scan\.jsonl"):
        outage.margins(bare, 400, cell[0], workers=1, store=store)
    assert store.read_bytes() == kept
