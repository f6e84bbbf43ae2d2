"""`from_arrays`, against prices and times worked out by hand."""

import doctest
import math
from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters import arrays

# Five places on a line, at 0, 10, 20, 30 and 40. The way back costs 1 more.
PLACES = 10 * np.arange(5)
LEGS = abs(PLACES[:, None] - PLACES) + (PLACES[:, None] > PLACES)


def plan_of(problem, *days):
    """The plan in which each driver makes these trips, given as nodes."""
    position = problem.request_ids.index
    trips = [[list(map(position, trip)) for trip in day] for day in days]
    return fa.audit(problem, trips, fairness="none").plan


def causes(plan):
    return [(violation.cause, violation.amount) for violation in plan.violations]


def test_the_docstring_example():
    assert doctest.testmod(arrays) == (0, 1)


def test_depots_anywhere_and_ends_of_each_kind():
    problem = fa.from_arrays(
        LEGS, starts=[4, 1, 1], ends=[1, "open", 1], fixed_costs=[100, 0, 7], unit_costs=[1, 2.5, 1]
    )
    assert (problem.driver_ids, problem.request_ids) == ((1, 2, 3), (0, 2, 3))
    plan = plan_of(problem, [[3]], [[0, 2]], [])
    assert plan.valid and plan.cost == 100 + (11 + 21) + 2.5 * (11 + 20)


def test_arrays_by_node_follow_their_requests_past_the_depot():
    problem = fa.from_arrays(
        LEGS,
        depot=2,
        drivers=["van", "truck"],
        demands=[1, 2, 0, 8, 9],
        capacities=[5, 8],
        allowed=[[1, 0, 0, 1, 1], [1, 1, 0, 1, 1]],
        profit=[[0.1, 0.2, 0, 3, 4], [5, 6, 0, 7, 8]],
    )
    assert problem.feasible.dense().tolist() == [[1, 0, 0, 0], [1, 1, 1, 0]]
    assert list(problem.unservable) == [3]
    assert (problem.profit(0, [0, 1]), problem.profit(1, [2])) == (Fraction(3, 10), 7)


def test_several_load_dimensions():
    demands = [[0, 0], [1, 5], [1, 5], [3, 0], [3, 0]]
    problem = fa.from_arrays(LEGS, demands=demands, capacities=[5, 8], drivers=2)
    assert plan_of(problem, [[1, 3]], [[2, 4]]).valid
    assert causes(plan_of(problem, [[1, 2]], [[3, 4]])) == [("overload", 2), ("overload", 1)]


def test_times_come_from_speed_service_windows_and_the_depot():
    windows = [(5, 52), (0, 99), (30, 99), (0, 30), (0, 99)]
    problem = fa.from_arrays(LEGS, drivers=2, speed=2, service_times=2, time_windows=windows)
    plan = plan_of(problem, [[1, 2, 3]], [[4]])
    assert [visit.start for visit in plan.schedules[0].visits][1:] == [30, 37]
    assert causes(plan) == [("late", 7), ("overtime", 2.5)]


def test_shifts_and_limits_by_driver():
    limits = {"max_distance": [45, math.inf, 99], "max_duration": [99, 130, 99]}
    problem = fa.from_arrays(
        LEGS, durations=2 * LEGS, shifts=[(0, 999), (0, 999), (8, 50)], **limits
    )
    assert problem.feasible.dense().sum(axis=1).tolist() == [2, 3, 1]
    assert not problem.instance.may_reload


def test_a_request_may_lie_at_a_depot():
    problem = fa.from_arrays(LEGS, drivers=1, requests=[0, 3], demands=[4, 0, 0, 5, 0])
    plan = fa.solve(problem, method="paper")
    assert (plan.cost, plan.profits) == (61, (9,))


@pytest.mark.parametrize(
    ("options", "cost"),
    [({}, 2 * 2**0.5), ({"rounding": "nearest"}, 2), ({"metric": "great_circle"}, 2 * 157.25)],
)
def test_coordinates(options, cost):
    problem = fa.from_arrays(coordinates=[(0, 0), (1, 1)], drivers=1, **options)
    assert plan_of(problem, [[1]]).cost == pytest.approx(cost, rel=1e-4)


def test_the_callers_arrays_are_neither_changed_nor_shared():
    legs, values = LEGS + np.eye(5), np.arange(5)
    problem = fa.from_arrays(legs, drivers=1, profit=values)
    assert legs[0, 0] == 1
    legs *= 2
    values *= 2
    plan = plan_of(problem, [[1, 2, 3, 4]])
    assert (plan.cost, plan.profits) == (81, (10,))


@pytest.mark.parametrize(
    "options",
    [
        {"capacities": np.array([9, 9]), "demands": np.arange(5)},
        {"capacities": (9, 9), "demands": range(5)},
        {"starts": np.array([0, 0])},
        {"shares": [1, 2]},
        {"shares": (1, 2)},
        {"shares": np.array([1, 2])},
        {"carry": (0, 2)},
        {"profit": np.ones((2, 5))},
        {"drivers": np.int64(2)},
    ],
    ids=str,
)
def test_any_array_by_driver_tells_the_fleet(options):
    assert fa.from_arrays(LEGS, **options).driver_ids == (1, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distances": None}, "needs coordinates or a distance matrix"),
        ({"distances": LEGS[1:]}, "square matrix"),
        ({"distances": [[0, 1], [1]]}, "all of one length"),
        ({"distances": -LEGS}, r"distances\[0\]\[1\] is -10"),
        ({"drivers": None}, "pass drivers="),
        ({"drivers": -1}, "drivers is -1"),
        ({"drivers": ["a", "a"]}, "two drivers have the id a"),
        ({"demands": [1, 2, 3, 4]}, "demands has length 4; expected 5"),
        ({"demands": [1, 2, 3, 4, 5]}, r"demands\[0\] must be 0"),
        ({"demands": [0, 2, -3, 4, 5]}, "demand of request 2"),
        ({"demands": [0, 2, None, 4, 5]}, "demand of request 2"),
        ({"demands": [0, 2, "x", 4, 5]}, "demands must be numbers"),
        ({"demands": 1, "capacities": [1, 2, 3]}, "capacities has length 3; expected 2"),
        ({"capacities": 5}, "capacities need demands"),
        ({"service_times": [5] * 5}, r"service_times\[0\] must be 0"),
        ({"starts": [0, 5]}, "starts holds 5; expected a node from 0 to 4"),
        ({"starts": 0, "depot": 0}, "not both"),
        ({"ends": [0, None]}, 'ends holds None.*or "open"'),
        ({"requests": [1, 1]}, "two requests have the id 1"),
        ({"requests": 4}, "expected a list of the nodes"),
        ({"time_windows": [1, 2, 3]}, r"expected \(earliest, latest\) pairs"),
        ({"time_windows": [(0, 5), *[(7, 9)] * 4]}, "closes the depot at 5"),
        ({"time_windows": [*[(0, 99)] * 4, (9, 7)]}, "request 4 ends at 7"),
        ({"profit": [1, 2, 3, 4]}, "5 nodes, depots included"),
        ({"profit": np.ones((3, 5))}, "3"),
        ({"allowed": np.ones((3, 5))}, r"shape \(3, 4\)"),
        ({"allowed": [0, 1, 2, 1, 1]}, "true or false"),
        ({"speed": 0}, "speed is 0"),
        ({"speed": 1, "durations": LEGS}, "not both"),
        ({"rounding": "up"}, "unknown rounding"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays_are_refused_by_name(options, message):
    with pytest.raises(fa.InputError, match=message):
        fa.from_arrays(**{"distances": LEGS, "drivers": 2, **options})
