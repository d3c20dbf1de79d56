"""Burns so brief that the relaxed solve's smoothing gives their impulse for nothing."""

import pytest

from thrustarc import SolveError
from thrustarc.missions.benchmarks import earth_mars
from thrustarc.ocp import _solve


def failing(*_):
    raise SolveError("IPOPT did not converge.")


def test_a_sharper_relaxed_solve_that_fails_leaves_the_first_to_start_from(monkeypatch):
    monkeypatch.setattr(_solve, "_CLEAR_PEAK", 1e6)  # Every throttle now counts as faint.
    monkeypatch.setattr(_solve, "relaxed_again", failing)
    assert earth_mars().solve().final_mass == pytest.approx(603.940, abs=1e-3)
