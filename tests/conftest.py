"""Tests neither read nor fill the user's cache, and each process keeps to one thread."""

import os

os.environ["THRUSTARC_COMPILE"] = "0"
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MPLBACKEND"] = "Agg"

pytest_plugins = ["tests.fixtures.flying", "tests.fixtures.saving"]
