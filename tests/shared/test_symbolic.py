"""Functions evaluated on many rows at once."""

from concurrent.futures import ThreadPoolExecutor

import casadi as ca
import numpy as np
import pytest

from thrustarc._shared.symbolic import batch


@pytest.fixture
def scaled():
    vector, factor = ca.SX.sym("v", 2), ca.SX.sym("k")
    return batch([vector, factor], [factor * vector])


@pytest.mark.parametrize("count", [0, 1, 7, 512, 1300])
def test_any_count_of_rows_is_evaluated_with_one_row_shared(scaled, count):
    rows = np.arange(2.0 * count).reshape(count, 2)
    np.testing.assert_array_equal(scaled(rows, np.array([3.0]))[0], 3 * rows)


def test_a_later_call_leaves_an_earlier_result_alone(scaled):
    (first,) = scaled(np.ones((4, 2)), 2.0)
    scaled(np.ones((4, 2)), 5.0)
    np.testing.assert_array_equal(first, np.full((4, 2), 2.0))


def test_threads_get_their_own_results(scaled):
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda k: scaled(np.ones((400, 2)), float(k))[0], range(200))
    assert all((each == k).all() for k, each in enumerate(found))
