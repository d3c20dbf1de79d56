import pytest


@pytest.fixture(scope="session", params=["direct", "indirect"])
def method(request):
    return request.param
