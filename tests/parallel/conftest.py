"""The places where a sweep can run."""

import os

import pytest
from distributed import Client

from tests.parallel.toys import loopback_cluster


@pytest.fixture(scope="module")
def client():
    with loopback_cluster(n_workers=2) as dask, Client(dask, set_as_default=False) as client:
        yield client


@pytest.fixture(params=["here", "processes", "dask"])
def anywhere(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"workers": 1 if request.param == "here" else 2}


@pytest.fixture(params=["processes", "dask"])
def elsewhere(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"workers": 2}


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
