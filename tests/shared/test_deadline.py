from concurrent.futures import ThreadPoolExecutor

import pytest

from thrustarc._shared.deadline import check_deadline, expired, time_limit
from thrustarc.errors import OutOfTime


@pytest.mark.parametrize("seconds", [None, 3600])
def test_a_distant_limit_has_not_expired(seconds):
    with time_limit(seconds):
        check_deadline()
        assert not expired()


def test_a_passed_limit_raises_names_itself_and_ends_with_its_block():
    with pytest.raises(OutOfTime, match="limit of 0 s"), time_limit(0):
        check_deadline()
    assert not expired()


@pytest.mark.parametrize(("outer", "inner"), [(0, 3600), (3600, 0), (0, None)])
def test_nested_limits_keep_the_earliest(outer, inner):
    with time_limit(outer):
        with time_limit(inner):
            assert expired()
        assert expired() == (outer == 0)


def test_a_limit_does_not_bind_another_thread():
    with ThreadPoolExecutor(1) as other:
        other.submit(expired).result()
        with time_limit(0):
            assert not other.submit(expired).result()
