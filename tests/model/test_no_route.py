"""Which numbers in a matrix mean that there is no route, and what such a leg does."""

import math

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.no_route import mark_no_routes


def marked(odd, usual, diagonal=0):
    matrix = np.array([[diagonal, usual, odd], [usual, diagonal, 1], [usual, 1, diagonal]], float)
    result, warning = mark_no_routes(matrix, "m")
    gaps = np.argwhere(np.isinf(result) & ~np.eye(3, dtype=bool)).tolist()
    assert gaps == ([[0, 2]] if warning else [])
    return bool(warning)


@pytest.mark.parametrize(
    ("odd", "usual"),
    [
        *[(math.nan, 5), (math.inf, 5), (2**31 - 1, 10**9 + 7), (2**32 - 1, 5), (2**63 - 1, 5)],
        *[(99999999, 50000), (9999, 40), (65535, 40), (1e6, 900), (1e30, 5), (1.7e308, 5)],
    ],
)
def test_markers(odd, usual):
    assert marked(odd, usual)


@pytest.mark.parametrize(
    ("odd", "usual"), [(9999, 3000), (99999999, 2e7), (1e6, 40000), (123456789, 5), (1e5, 5)]
)
def test_long_legs_that_are_real(odd, usual):
    assert not marked(odd, usual)


@pytest.mark.parametrize("diagonal", [9999, 99999999, math.inf, math.nan, 123456789])
def test_the_diagonal_counts_for_nothing(diagonal):
    assert not marked(7, 5, diagonal) and marked(99999, 5, diagonal)


def test_an_impossible_leg_costs_no_precision():
    problem = fa.from_arrays([[0, 0.125, math.inf], [0.5, 0, 0.001], [0.25, 1, 0]], drivers=1)
    assert fa.audit(problem, [[0, 1]]).plan.cost == 0.376


@pytest.mark.parametrize(
    ("point", "message"),
    [((37.8, -122.4), "latitude of location 1 is -122.4.*look swapped"), ((181, 0), "longitude")],
)
def test_a_place_off_the_globe_is_refused(point, message):
    with pytest.raises(fa.InputError, match=message):
        fa.from_arrays(coordinates=[(0, 0), point], metric="great_circle", drivers=1)
